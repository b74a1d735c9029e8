//! How a column's values become classes and keys.
//!
//! A *class* is a blank, a category, a value that many rows share, or the *body*: all other values.
//! A *key* is what later columns see of a value: a category's class, or the normal score of a
//! number's mid-rank.

use std::hint::select_unpredictable;

use crate::marginal::{Marginal, Rule};
use crate::numeric::level::Level;
use crate::numeric::{BLOCK, lanes, normal};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The key of a blank number, below every score.
pub const BLANK: f32 = -100.0;
/// With up to this many values all are classes, and else those that this share of the rows have.
const FEW: usize = 12;
const HEAP: f64 = 0.08;
/// So is a value that stands out, as round numbers do: one with this share of the rows and this many,
/// and so many times the median count of its six neighbours. That gained 0.006 of AUC on ten tables.
const SPIKE: f64 = 0.004;
const SPIKE_ROWS: u32 = 8;
const SPIKE_FACTOR: u32 = 3;

/// A longer column shares this many keys among its ranks, so that they stay in the cache.
const MOST_KEYS: usize = 1 << 17;

/// A class that is one value.
#[derive(Clone, Copy)]
pub struct Atom {
    /// Its place among the column's distinct values.
    pub tie: u32,
    pub low: f64,
    pub high: f64,
    pub key: f32,
}

/// Classes are numbered: the atoms, then any body.
pub struct Coding {
    /// For each distinct value, how many values are at or below it.
    ends: Vec<u32>,
    pub is_category: bool,
    /// Whether the least value stands for a blank.
    has_blanks: bool,
    /// A number's are in ascending order.
    pub atoms: Vec<Atom>,
    /// The probability of the body.
    pub body: f64,
    /// The probability of the body below each atom, and that of the atoms before each and of all.
    body_below: Vec<f64>,
    atoms_below: Vec<f64>,
    /// The key of each rank, if there is a body.
    keys: Vec<f32>,
}

impl Coding {
    /// `ties` lists the atoms by their places in `ends`.
    pub fn new(ends: Vec<u32>, ties: &[u32], is_category: bool, has_blanks: bool) -> Result<Self> {
        let count = ends.last().map_or(0, |&count| count as usize);
        let mut coding = Self {
            ends,
            is_category,
            has_blanks,
            atoms: Vec::new(),
            body: 0.0,
            body_below: Vec::new(),
            atoms_below: vec![0.0],
            keys: Vec::new(),
        };
        let mut rest = count as u32;
        coding.atoms = memory::collect(ties.iter().enumerate().map(|(class, &tie)| {
            let (start, end) = coding.span(tie as usize);
            let key = if is_category { class as f32 } else { coding.score(tie as usize) };
            rest -= end - start;
            let [low, high] = [start, end].map(|rank| f64::from(rank) / count as f64);
            Atom { tie, low, high, key }
        }))?;
        coding.body = f64::from(rest) / count as f64;
        if rest > 0 {
            for atom in &coding.atoms {
                let before = coding.atoms_below[coding.body_below.len()];
                memory::push(&mut coding.body_below, atom.low - before)?;
                memory::push(&mut coding.atoms_below, before + (atom.high - atom.low))?;
            }
            let slots = count.min(MOST_KEYS);
            coding.keys = memory::reserve(slots)?;
            for tie in 0..coding.ends.len() {
                let end = (u64::from(coding.ends[tie]) * slots as u64 / count as u64) as usize;
                if end > coding.keys.len() {
                    coding.keys.resize(end, coding.score(tie));
                }
            }
        }
        Ok(coding)
    }

    pub fn copy(&self) -> Result<Self> {
        let (ends, atoms) = (memory::copy(&self.ends)?, memory::copy(&self.atoms)?);
        let (body_below, atoms_below) =
            (memory::copy(&self.body_below)?, memory::copy(&self.atoms_below)?);
        Ok(Self { ends, atoms, body_below, atoms_below, keys: memory::copy(&self.keys)?, ..*self })
    }

    /// The atoms of a column of numbers.
    pub fn heaps(ends: &[u32], has_blanks: bool) -> Vec<u32> {
        let count = f64::from(ends[ends.len() - 1]);
        let size = |tie: usize| ends[tie] - tie.checked_sub(1).map_or(0, |last| ends[last]);
        let usual = |tie: usize| {
            let near = (tie.saturating_sub(3)..ends.len().min(tie + 4)).filter(|&own| own != tie);
            let mut sizes: Vec<_> = near.map(size).collect();
            sizes.sort_unstable();
            sizes.get(sizes.len() / 2).copied().unwrap_or(0)
        };
        let is_heap = |&tie: &usize| match size(tie) {
            rows if f64::from(rows) >= HEAP * count => rows > 1,
            rows => {
                f64::from(rows) >= SPIKE * count
                    && rows >= SPIKE_ROWS
                    && rows / SPIKE_FACTOR > usual(tie)
            }
        };
        let are_few = ends.len() <= FEW && 2.0 * ends.len() as f64 <= count || ends.len() == 1;
        (0..ends.len())
            .filter(|tie| are_few || is_heap(tie) || has_blanks && *tie == 0)
            .map(|tie| tie as u32)
            .collect()
    }

    pub fn count(&self) -> usize {
        self.ends[self.ends.len() - 1] as usize
    }

    fn span(&self, tie: usize) -> (u32, u32) {
        (tie.checked_sub(1).map_or(0, |last| self.ends[last]), self.ends[tie])
    }

    fn middle(&self, tie: usize) -> f64 {
        let (start, end) = self.span(tie);
        f64::from(start).midpoint(end.into()) / self.count() as f64
    }

    /// A number's key.
    pub fn score(&self, tie: usize) -> f32 {
        let blanks =
            if self.has_blanks { f64::from(self.ends[0]) / self.count() as f64 } else { 0.0 };
        match (self.middle(tie) - blanks) / (1.0 - blanks) {
            _ if self.has_blanks && tie == 0 => BLANK,
            level => normal::quick_quantile(Level::new(level)) as f32,
        }
    }

    pub fn has_body(&self) -> bool {
        self.body > 0.0
    }

    pub fn body_class(&self) -> usize {
        self.atoms.len()
    }

    pub fn classes(&self) -> usize {
        self.atoms.len() + usize::from(self.has_body())
    }

    /// The keys of a category, which has no order; 0 for a number.
    pub fn levels(&self) -> usize {
        if self.is_category { self.classes() } else { 0 }
    }

    /// The key of a value of the body.
    #[inline]
    pub fn key_at(&self, level: Level) -> f32 {
        let rank = (level.probability() * self.keys.len() as f64) as usize;
        self.keys[rank.min(self.keys.len() - 1)]
    }

    /// The probabilities between which the distinct value at `u` lies.
    pub fn tie_at(&self, u: f64) -> (f64, f64) {
        let count = self.count() as f64;
        let tie = self.ends.partition_point(|&end| f64::from(end) <= u * count);
        let (start, end) = self.span(tie.min(self.ends.len() - 1));
        (f64::from(start) / count, f64::from(end) / count)
    }

    /// The score within the body of a distinct value that belongs to it.
    pub fn body_score(&self, tie: usize) -> f64 {
        normal::quick_quantile(Level::new(self.share_of_body(self.middle(tie))))
    }

    /// The share of the body that lies below the column's probability `u`.
    fn share_of_body(&self, u: f64) -> f64 {
        let passed = self.atoms.partition_point(|atom| atom.high <= u);
        let u = self.atoms.get(passed).map_or(u, |atom| u.min(atom.low));
        ((u - self.atoms_below[passed]) / self.body).clamp(0.0, 1.0)
    }

    /// The level within the body at a level of the column.
    pub fn body_level(&self, level: Level) -> Level {
        match self.atoms.is_empty() || !self.has_body() {
            true => level,
            false => Level::new(self.share_of_body(level.probability())),
        }
    }

    /// The column's level at a level of its body.
    #[inline]
    pub fn level_of_body(&self, level: Level) -> Level {
        let (below, above) = (self.body * level.below(), self.body * level.above());
        let passed = self.atoms_below[self.body_below.partition_point(|&body| body <= below)];
        Level::from_tails((below + passed, above + (self.atoms_below[self.atoms.len()] - passed)))
    }

    /// Turns levels of the body into the column's, as [`Self::level_of_body`] does, and gives their keys.
    #[inline(always)]
    pub fn to_column(&self, levels: &mut [f64], keys: &mut [f32]) {
        if !self.atoms.is_empty() {
            let (mut belows, mut passed) = ([0.0; BLOCK], [0.0; BLOCK]);
            let (belows, passed) = (&mut belows[..levels.len()], &mut passed[..levels.len()]);
            belows
                .iter_mut()
                .zip(&*levels)
                .for_each(|(x, &level)| *x = self.body * Level(level).below());
            for (&body, &atoms) in self.body_below.iter().zip(&self.atoms_below[1..]) {
                for (passed, &below) in passed.iter_mut().zip(&*belows) {
                    *passed = lanes::max(*passed, select_unpredictable(body <= below, atoms, 0.0));
                }
            }
            let all = self.atoms_below[self.atoms.len()];
            for ((level, below), passed) in levels.iter_mut().zip(&*belows).zip(&*passed) {
                let above = self.body * Level(*level).above();
                *level = Level::from_tails((below + passed, above + (all - passed))).0;
            }
        }
        let (mut places, slots) = ([0.0; BLOCK], self.keys.len() as f64);
        places
            .iter_mut()
            .zip(&*levels)
            .for_each(|(x, &level)| *x = Level(level).probability() * slots);
        for (key, place) in keys.iter_mut().zip(places) {
            *key = self.keys[(place as u32 as usize).min(self.keys.len() - 1)];
        }
    }

    /// Where a level lies within its atom: a share, plus so much of a uniform. A marginal of observed values
    /// gets the one that gives the atom's own, since interpolation would lead out of a heap at its ends.
    pub fn within_atom(marginal: &Marginal) -> (f64, f64) {
        match marginal {
            Marginal::Observed(values) if matches!(values.rule(), Rule::Pwl(_)) => (1.0, 0.0),
            Marginal::Observed(_) => (0.5, 0.0),
            _ => (0.0, 1.0),
        }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u32s(self.ends.iter().copied())?;
        out.u32s(self.atoms.iter().map(|atom| atom.tie))?;
        out.u64(self.is_category.into())?;
        out.u64(self.has_blanks.into())
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (ends, ties) = (input.u32s()?, input.u32s()?);
        let (is_category, has_blanks) = (input.u64()? != 0, input.u64()? != 0);
        let rises = ends.first().is_some_and(|&end| end > 0) && ends.is_sorted_by(|a, b| a < b);
        let mut sorted = memory::copy(&ties)?;
        sorted.sort_unstable();
        let valid = rises
            && sorted.is_sorted_by(|a, b| a < b)
            && sorted.last().is_none_or(|&tie| (tie as usize) < ends.len())
            && if is_category { ties.len() == ends.len() } else { ties == sorted };
        ensure!(valid, Format, "a column's classes are not valid");
        Self::new(ends, &ties, is_category, has_blanks)
    }
}
