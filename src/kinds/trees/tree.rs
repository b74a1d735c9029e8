//! A binary tree over the keys of earlier columns, and the way of rows through it.

use std::hint::select_unpredictable;

use crate::numeric::BLOCK;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// One column's keys in a block of rows.
pub type Keys = [f32; BLOCK];

const LEAF: u32 = u32::MAX;
const ROWS: [u8; BLOCK] = {
    let (mut rows, mut row) = ([0; BLOCK], 0);
    while row < BLOCK {
        rows[row] = row as u8;
        row += 1;
    }
    rows
};

/// A node's left child follows it.
#[derive(Clone, Copy)]
struct Node {
    /// A place in the order of drawing, or [`LEAF`].
    feature: u32,
    /// The bits of the greatest key that goes left; for a category, where its set starts.
    test: u32,
    is_category: bool,
    /// The right child, or a leaf's number.
    next: u32,
}

/// Which keys go left.
pub enum Test<'a> {
    UpTo(f32),
    /// A flag for each level.
    Among(&'a [bool]),
}

#[derive(Default)]
pub struct Tree {
    nodes: Vec<Node>,
    /// The categories' sets, a bit for each level.
    sets: Vec<u32>,
    pub leaves: usize,
}

/// How far a tree was built.
#[derive(Clone, Copy)]
pub struct Mark(usize, usize, usize);

impl Tree {
    pub fn mark(&self) -> Mark {
        Mark(self.nodes.len(), self.sets.len(), self.leaves)
    }

    /// Starts a split, whose left side is built next.
    pub fn split(&mut self, feature: usize, test: Test) -> Result<()> {
        let (test, is_category) = match test {
            Test::UpTo(key) => (key.to_bits(), false),
            Test::Among(flags) => {
                let start = self.sets.len() as u32;
                for part in flags.chunks(32) {
                    let bits = part.iter().rev().fold(0, |bits, &flag| bits << 1 | u32::from(flag));
                    memory::push(&mut self.sets, bits)?;
                }
                (start, true)
            }
        };
        memory::push(&mut self.nodes, Node { feature: feature as u32, test, is_category, next: 0 })
    }

    /// Starts the right side of the split that was made at `mark`.
    pub fn turn_right(&mut self, mark: Mark) {
        self.nodes[mark.0].next = self.nodes.len() as u32;
    }

    /// Puts a leaf in the place of all that was built since `mark`.
    pub fn leaf(&mut self, mark: Mark) -> Result<()> {
        self.nodes.truncate(mark.0);
        self.sets.truncate(mark.1);
        self.leaves = mark.2 + 1;
        let leaf = Node { feature: LEAF, test: 0, is_category: false, next: mark.2 as u32 };
        memory::push(&mut self.nodes, leaf)
    }

    pub fn features(&self) -> impl Iterator<Item = usize> {
        self.nodes.iter().filter(|node| node.feature != LEAF).map(|node| node.feature as usize)
    }

    /// Gives each of the first `count` rows its leaf.
    pub fn route(&self, keys: &[Keys], count: usize, leaves: &mut [u32; BLOCK]) {
        self.visit(keys, count, &mut |leaf, rows| {
            rows.iter().for_each(|&row| leaves[usize::from(row)] = leaf as u32);
        });
    }

    /// Calls `each` with every leaf that some of the first `count` rows reach, and with those rows. They
    /// go down together, parted at each node, so that no branch depends on one row.
    pub fn visit(&self, keys: &[Keys], count: usize, each: &mut dyn FnMut(usize, &[u8])) {
        // Each node moves its rows from one of these lists to the same places of the other.
        let mut lists = [ROWS; 2];
        // The parts that wait are not empty, so they are no more than the rows.
        let (mut waiting, mut depth) = ([(0u32, 0u8, 0u8, false); BLOCK], 0);
        let (mut index, mut start, mut end, mut is_second) = (0, 0, count, false);
        loop {
            let Node { feature, test, is_category, next } = self.nodes[index];
            let [first, second] = &mut lists;
            let (from, to) = if is_second { (second, first) } else { (first, second) };
            let part = &from[start..end];
            if feature == LEAF {
                each(next as usize, part);
                if depth == 0 {
                    return;
                }
                depth -= 1;
                let (node, first, last, side) = waiting[depth];
                (index, start, end) = (node as usize, first.into(), usize::from(last) + 1);
                is_second = side;
                continue;
            }
            let keys = &keys[feature as usize];
            let middle = match is_category {
                true => {
                    let set = &self.sets[test as usize..];
                    let has = |level: usize| set[level / 32] >> (level % 32) & 1 == 1;
                    partition(part, start, to, |row| has(class_of(keys[row])))
                }
                false => partition(part, start, to, |row| keys[row] <= f32::from_bits(test)),
            };
            is_second = !is_second;
            // Without a branch: the right side waits if both have rows, and goes on if it alone has.
            waiting[depth % BLOCK] = (next, middle as u8, end.wrapping_sub(1) as u8, is_second);
            depth += usize::from((start < middle) & (middle < end));
            (index, end) =
                select_unpredictable(start < middle, (index + 1, middle), (next as usize, end));
        }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u32s(self.nodes.iter().map(|node| node.feature))?;
        out.u32s(self.nodes.iter().map(|node| node.test))?;
        out.u32s(self.nodes.iter().map(|node| node.next))?;
        out.u32s(self.sets.iter().copied())
    }

    /// `levels` gives a feature's levels, 0 for a number, if the tree may look at it.
    pub fn read(input: &mut Reader, levels: &dyn Fn(usize) -> Option<usize>) -> Result<Self> {
        let (features, tests, nexts) = (input.u32s()?, input.u32s()?, input.u32s()?);
        let (sets, count) = (input.u32s()?, features.len());
        ensure!(
            count > 0 && tests.len() == count && nexts.len() == count,
            Format,
            "a tree is cut short"
        );
        let mut tree = Self { nodes: memory::reserve(count)?, sets, leaves: 0 };
        for (index, ((feature, test), next)) in
            features.into_iter().zip(tests).zip(nexts).enumerate()
        {
            let own = levels(feature as usize);
            let valid = match feature {
                LEAF => next as usize == tree.leaves,
                _ => {
                    let fits =
                        |levels: usize| test as usize + levels.div_ceil(32) <= tree.sets.len();
                    (index + 2..count).contains(&(next as usize))
                        && own.is_some_and(|levels| levels == 0 || fits(levels))
                }
            };
            ensure!(valid, Format, "node {} of a tree is not valid", index + 1);
            tree.leaves += usize::from(feature == LEAF);
            tree.nodes.push(Node { feature, test, is_category: own.is_some_and(|n| n > 0), next });
        }
        Ok(tree)
    }
}

/// A category's class from its key. Adding 2²³ leaves it in the low bits, which is quicker than a cast.
#[inline(always)]
pub fn class_of(key: f32) -> usize {
    ((key + 8_388_608.0).to_bits() & 0x7f_ffff) as usize
}

/// Copies rows to the places from `start` on, those that go left first. Returns where the others begin.
#[inline(always)]
fn partition(
    rows: &[u8],
    start: usize,
    out: &mut [u8; BLOCK],
    goes_left: impl Fn(usize) -> bool,
) -> usize {
    let (mut left, mut rest) = (start, rows.len());
    let mut put = |row: u8, is_left: bool| {
        rest -= 1;
        (out[left % BLOCK], out[(left + rest) % BLOCK]) = (row, row);
        left += usize::from(is_left);
    };
    // Several are tested before any is stored, since a load may wait for the address of an earlier store.
    let (fours, others) = rows.as_chunks::<4>();
    for &[a, b, c, d] in fours {
        let sides =
            [goes_left(a.into()), goes_left(b.into()), goes_left(c.into()), goes_left(d.into())];
        [a, b, c, d].into_iter().zip(sides).for_each(|(row, is_left)| put(row, is_left));
    }
    others.iter().for_each(|&row| put(row, goes_left(row.into())));
    left
}
