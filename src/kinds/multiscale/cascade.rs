//! The tree of blocks, and the walk through it.
//!
//! Level 0 holds the rows, and a block of each further level holds four of the level below; the
//! last also takes those left over. The walk goes through a block's children in order, but
//! exchanges each for a random member of its group. An exchange leaves all blocks of a level
//! equally likely, so all rows are, and the margins are exact whatever the groups.

use super::groups::Groups;
use crate::numeric::random::Rng;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

pub const BRANCHES: usize = 4;
/// The top level is the last with this many blocks.
const LEAST_BLOCKS: usize = 16;
/// Enough for the most rows that a sample may have.
const MOST_LEVELS: usize = 16;

/// For each level, the block whose turn it is. At the top it has been exchanged already.
pub type Cursor = [u32; MOST_LEVELS];

pub struct Cascade {
    rows: usize,
    /// By level. Rows have none where their cells alone keep runs from being copies.
    levels: Vec<Option<Groups>>,
}

/// The blocks of each level.
pub fn block_counts(rows: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let top = (rows / LEAST_BLOCKS).max(1).ilog(BRANCHES);
    (0..top + 1).map(move |level| rows / BRANCHES.pow(level))
}

impl Cascade {
    /// The levels are the first of the [`block_counts`], and the top one has groups.
    pub fn new(rows: usize, levels: Vec<Option<Groups>>) -> Self {
        Self { rows, levels }
    }

    pub fn rows(&self) -> usize {
        self.rows
    }

    pub fn depth(&self) -> usize {
        self.levels.len()
    }

    /// The rows in a block of each level.
    pub fn scales(&self) -> impl ExactSizeIterator<Item = usize> + use<> {
        (0..self.depth() as u32).map(|level| BRANCHES.pow(level))
    }

    pub fn group_counts(&self) -> impl ExactSizeIterator<Item = usize> {
        self.levels.iter().map(|groups| groups.as_ref().map_or(self.rows, Groups::count))
    }

    #[inline(always)]
    fn blocks(&self, level: usize) -> u32 {
        (self.rows >> (2 * level)) as u32
    }

    /// The cursor that comes to `row` next, inside the blocks that hold it.
    pub fn at_row(&self, row: usize) -> Cursor {
        std::array::from_fn(|level| match level < self.depth() {
            true => ((row >> (2 * level)) as u32).min(self.blocks(level) - 1),
            false => 0,
        })
    }

    /// The cursor that a stream's state holds, if it is one.
    pub fn cursor(&self, state: &[f64]) -> Option<Cursor> {
        let mut cursor = [0; MOST_LEVELS];
        cursor.iter_mut().zip(state).for_each(|(block, &number)| *block = number as u32);
        let is_block = |level: usize| {
            f64::from(cursor[level]) == state[level] && cursor[level] < self.blocks(level)
        };
        (0..self.depth()).all(is_block).then_some(cursor)
    }

    pub fn store(&self, cursor: &Cursor, state: &mut [f64]) {
        state[..self.depth()]
            .iter_mut()
            .zip(cursor)
            .for_each(|(number, &block)| *number = block.into());
    }

    #[inline(always)]
    fn exchanged(&self, level: usize, block: u32, rng: &mut Rng) -> u32 {
        self.levels[level].as_ref().map_or(block, |groups| groups.member(block, rng))
    }

    /// The next row. The top level is a Markov chain: it goes on from the exchanged block.
    #[inline(always)]
    pub fn step(&self, cursor: &mut Cursor, rng: &mut Rng) -> u32 {
        self.step_with(cursor, rng, |last, blocks, _| (last + 1) % blocks)
    }

    /// The next row. `follow` gives the top block after the last one, of so many.
    #[inline(always)]
    pub fn step_with(
        &self,
        cursor: &mut Cursor,
        rng: &mut Rng,
        follow: impl FnOnce(u32, u32, &mut Rng) -> u32,
    ) -> u32 {
        let top = self.depth() - 1;
        let row = match &self.levels[0] {
            // A block that stays is still made anew of its parts, but a row would be a copy.
            Some(groups) if top > 0 => groups.other_member(cursor[0], rng),
            _ => cursor[0],
        };
        // As an odometer: climb while a block is its parent's last, then descend by first children.
        let mut level = 0;
        while level < top && self.is_last_child(level, cursor[level]) {
            level += 1;
        }
        cursor[level] += 1;
        let mut block = cursor[level];
        if level == top {
            block = self.exchanged(top, follow(block - 1, self.blocks(top), rng), rng);
            cursor[top] = block;
        } else if level > 0 {
            block = self.exchanged(level, block, rng);
        }
        for level in (0..level).rev() {
            cursor[level] = BRANCHES as u32 * block;
            if level > 0 {
                block = self.exchanged(level, cursor[level], rng);
            }
        }
        row
    }

    #[inline(always)]
    fn is_last_child(&self, level: usize, block: u32) -> bool {
        let (next, blocks) = (block + 1, self.blocks(level));
        next == blocks || next.is_multiple_of(BRANCHES as u32) && next + BRANCHES as u32 <= blocks
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        self.levels.iter().try_for_each(|groups| match groups {
            Some(groups) => out.u32s(groups.labels()),
            None => out.count(0),
        })
    }

    /// Reads up to `depth` levels.
    pub fn read(input: &mut Reader, rows: usize, depth: usize) -> Result<Self> {
        let levels = memory::try_collect(block_counts(rows).take(depth).map(|blocks| {
            let labels = input.u32s()?;
            let valid =
                labels.len() == blocks && labels.iter().all(|&label| (label as usize) < blocks);
            ensure!(valid || labels.is_empty(), Format, "a level's groups do not match its blocks");
            valid.then(|| Groups::from_labels(&labels)).transpose()
        }))?;
        Ok(Self { rows, levels })
    }
}
