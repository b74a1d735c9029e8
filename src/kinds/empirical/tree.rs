//! A k-d tree of the windows along some axes. Windows with the same keys stay in one leaf.

use std::ops::Range;

use super::Empirical;
use super::condition::{Axis, BATCH, Condition, Distance, Span};
use crate::support::error::Result;
use crate::support::memory;

/// Heavy ties can make splits uneven; a node this deep is a leaf whatever its size.
const DEEPEST: usize = 96;

/// Windows that lie side by side in some order, equally far from the conditions and equally
/// likely to meet them.
#[derive(Clone, Copy)]
pub struct Run {
    pub start: u32,
    pub count: u32,
    pub distance: Distance,
}

/// Takes the runs that a search finds.
pub trait Collector {
    /// Whether a window this far away may still matter.
    fn wants(&self, distance: &Distance) -> bool;

    fn take(&mut self, run: Run) -> Result<()>;

    /// Measures the windows at some places one by one. `key` takes a condition's number and a place.
    #[inline]
    fn sift(
        &mut self,
        model: &Empirical,
        conditions: &[Condition],
        places: Range<usize>,
        key: impl Fn(usize, usize) -> u32,
    ) -> Result<()> {
        'batches: for first in places.clone().step_by(BATCH) {
            let (count, mut sums) = (BATCH.min(places.end - first), [[0.0; BATCH]; 3]);
            let distance =
                |sums: &[[f64; BATCH]; 3], i: usize| [sums[0][i], sums[1][i], sums[2][i]];
            for (number, condition) in conditions.iter().enumerate() {
                if number % 8 == 7 && !(0..count).any(|i| self.wants(&distance(&sums, i))) {
                    continue 'batches;
                }
                let mut keys = [0; BATCH];
                (0..count).for_each(|i| keys[i] = key(number, first + i));
                condition.measure_all(model, &keys, &mut sums);
            }
            for i in 0..count {
                if self.wants(&distance(&sums, i)) {
                    self.take(Run {
                        start: (first + i) as u32,
                        count: 1,
                        distance: distance(&sums, i),
                    })?;
                }
            }
        }
        Ok(())
    }
}

#[derive(Clone, Copy)]
struct Node {
    start: u32,
    count: u32,
    /// The first of its two children, or 0.
    children: u32,
}

pub struct Tree {
    pub axes: Vec<Axis>,
    /// The windows in the tree's order. Those with the same keys ascend.
    pub slots: Vec<u32>,
    /// Their keys, row-major.
    keys: Vec<u32>,
    nodes: Vec<Node>,
    /// For each node and axis, the least and greatest key.
    boxes: Vec<(u32, u32)>,
}

impl Tree {
    pub fn new(model: &Empirical, axes: Vec<Axis>) -> Result<Self> {
        let count = model.windows();
        let mut keys = memory::reserve(count * axes.len())?;
        for slot in 0..count {
            keys.extend(axes.iter().map(|axis| axis.key(model, slot)));
        }
        let slots = memory::collect(0..count as u32)?;
        let mut tree = Self { axes, slots, keys, nodes: Vec::new(), boxes: Vec::new() };
        tree.add(0..count)?;
        tree.split(model, 0, 0)?;
        Ok(tree)
    }

    /// The number of keys held.
    pub fn size(&self) -> usize {
        self.keys.len()
    }

    fn add(&mut self, places: Range<usize>) -> Result<()> {
        let width = self.axes.len();
        let rows = &self.keys[places.start * width..places.end * width];
        for axis in 0..width {
            let widen = |(least, most): (u32, u32), row: &[u32]| {
                (least.min(row[axis]), most.max(row[axis]))
            };
            memory::push(&mut self.boxes, rows.chunks_exact(width).fold((u32::MAX, 0), widen))?;
        }
        let node = Node { start: places.start as u32, count: places.len() as u32, children: 0 };
        memory::push(&mut self.nodes, node)
    }

    fn sides(&self, node: usize) -> &[(u32, u32)] {
        &self.boxes[node * self.axes.len()..][..self.axes.len()]
    }

    #[inline]
    fn span(model: &Empirical, axis: Axis, (least, greatest): (u32, u32)) -> Span {
        (axis.span(model, least).0, axis.span(model, greatest).1)
    }

    /// Halves a node across its longest side, at the median of a few of its keys.
    fn split(&mut self, model: &Empirical, node: usize, depth: usize) -> Result<()> {
        let (start, count) = (self.nodes[node].start as usize, self.nodes[node].count as usize);
        let (width, sides) = (self.axes.len(), self.sides(node));
        let length = |&axis: &usize| {
            let (low, high) = Self::span(model, self.axes[axis], sides[axis]);
            (high - low) as u64
        };
        let Some(axis) = (0..width).filter(|&a| sides[a].0 < sides[a].1).max_by_key(length) else {
            self.slots[start..][..count].sort_unstable();
            return Ok(());
        };
        if count <= BATCH || depth == DEEPEST {
            return Ok(());
        }
        let mut few: [u32; 15] =
            std::array::from_fn(|i| self.keys[(start + (2 * i + 1) * count / 30) * width + axis]);
        few.sort_unstable();
        let last_left = few[7].min(sides[axis].1 - 1);
        // Lomuto's partition, without a branch.
        let mut middle = start;
        for place in start..start + count {
            let is_left = self.keys[place * width + axis] <= last_left;
            (0..width).for_each(|a| self.keys.swap(place * width + a, middle * width + a));
            self.slots.swap(place, middle);
            middle += usize::from(is_left);
        }
        let children = self.nodes.len();
        self.nodes[node].children = children as u32;
        self.add(start..middle)?;
        self.add(middle..start + count)?;
        self.split(model, children, depth + 1)?;
        self.split(model, children + 1, depth + 1)
    }
}

/// One walk through a tree, nearer child first.
pub struct Search<'a, C> {
    pub model: &'a Empirical,
    pub tree: &'a Tree,
    pub conditions: &'a [Condition],
    /// The place of each condition's axis among the tree's.
    pub places: &'a [usize],
    /// Whether any node inside the conditions may be one run. Otherwise a run's slots ascend.
    pub whole_nodes: bool,
    pub collector: &'a mut C,
    /// The windows looked at one by one.
    pub work: usize,
}

impl<C: Collector> Search<'_, C> {
    pub fn run(&mut self) -> Result<()> {
        self.visit(0, self.least_distance(0))
    }

    fn least_distance(&self, node: usize) -> Distance {
        let (sides, mut distance) = (self.tree.sides(node), [0.0; 3]);
        for (condition, &place) in self.conditions.iter().zip(self.places) {
            condition.measure(Tree::span(self.model, condition.axis, sides[place]), &mut distance);
        }
        distance
    }

    fn is_run(&self, node: usize) -> bool {
        let sides = self.tree.sides(node);
        if !self.whole_nodes {
            return sides.iter().all(|side| side.0 == side.1);
        }
        self.conditions.iter().zip(self.places).all(|(condition, &place)| {
            let (start, end) = Tree::span(self.model, condition.axis, sides[place]);
            sides[place].0 == sides[place].1 || condition.span.0 <= start && end <= condition.span.1
        })
    }

    fn visit(&mut self, node: usize, distance: Distance) -> Result<()> {
        if !self.collector.wants(&distance) {
            return Ok(());
        }
        let Node { start, count, children } = self.tree.nodes[node];
        if self.is_run(node) {
            return self.collector.take(Run { start, count, distance });
        }
        if children > 0 {
            let mut both =
                [0, 1].map(|i| children as usize + i).map(|c| (c, self.least_distance(c)));
            if both[1].1 < both[0].1 {
                both.swap(0, 1);
            }
            return both.into_iter().try_for_each(|(child, distance)| self.visit(child, distance));
        }
        let (keys, width, places) = (&self.tree.keys[..], self.tree.axes.len(), self.places);
        self.work += count as usize;
        let key = |number: usize, place: usize| keys[place * width + places[number]];
        self.collector.sift(
            self.model,
            self.conditions,
            start as usize..(start + count) as usize,
            key,
        )
    }
}
