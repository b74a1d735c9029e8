//! The windows that meet some conditions, or come nearest to them, and a draw among those.

use std::ops::Range;

use super::Empirical;
use super::condition::{Condition, Distance, Role};
use super::index::Index;
use super::tree::{Collector, Run};
use crate::numeric::random::{Rng, uniform};
use crate::support::error::Result;
use crate::support::memory;

/// Where this many windows meet the conditions, no others serve. A 90% interval from fewer
/// covers less than 0.87.
pub const ENOUGH: usize = 30;

/// A run up to this long is listed window by window.
const SHORT: u32 = 64;

/// Of the windows with the least `Given` and then `Context` distance, keeps the nearest.
#[derive(Default)]
struct Nearest {
    wanted: usize,
    limit: Distance,
    runs: Vec<Run>,
    /// At this many runs, the farther ones go.
    crowded: usize,
}

impl Nearest {
    fn start(&mut self, wanted: usize) {
        (self.wanted, self.limit, self.crowded) = (wanted, [f64::INFINITY; 3], wanted);
        self.runs.clear();
    }

    /// Keeps as many runs as windows are wanted, and those that tie with the last.
    fn thin(&mut self) {
        if self.runs.len() >= self.wanted {
            let by_distance = |run: &Run| run.distance[2].to_bits();
            let last = self.runs.select_nth_unstable_by_key(self.wanted - 1, by_distance).1;
            self.limit[2] = self.limit[2].min(last.distance[2]);
        }
        self.runs.retain(|run| run.distance[2] <= self.limit[2]);
        self.crowded = (2 * self.runs.len()).max(self.wanted);
    }

    fn count(&self, counts: impl Fn(f64) -> bool) -> usize {
        self.runs.iter().filter(|run| counts(run.distance[2])).map(|run| run.count as usize).sum()
    }

    /// Keeps the windows that serve, and returns the weight of the farthest: those that tie for
    /// the last places share them.
    fn finish(&mut self) -> f64 {
        if self.count(|distance| distance == 0.0) >= self.wanted.min(ENOUGH) {
            self.limit[2] = 0.0;
        }
        self.thin();
        if self.limit[2] > 0.0 && self.runs.iter().any(|run| run.count > 1) {
            self.runs.sort_unstable_by_key(|run| run.distance[2].to_bits());
            let mut seen = 0;
            let enough = self.runs.iter().position(|run| {
                seen += run.count as usize;
                seen >= self.wanted
            });
            self.limit[2] = enough.map_or(self.limit[2], |last| self.runs[last].distance[2]);
            self.thin();
        }
        self.limit[2] = self.runs.iter().map(|run| run.distance[2]).fold(0.0, f64::max);
        let [nearer, tied] =
            [self.count(|d| d < self.limit[2]), self.count(|d| d == self.limit[2])];
        if nearer == 0 { 1.0 } else { ((self.wanted - nearer) as f64 / tied as f64).min(1.0) }
    }
}

impl Collector for Nearest {
    #[inline]
    fn wants(&self, distance: &Distance) -> bool {
        let ([given, context, near], limit) = (*distance, &self.limit);
        if given != limit[0] || context != limit[1] {
            (given, context) < (limit[0], limit[1])
        } else {
            near <= limit[2]
        }
    }

    #[inline]
    fn take(&mut self, run: Run) -> Result<()> {
        if run.distance[..2] != self.limit[..2] {
            self.start(self.wanted);
            self.limit[..2].copy_from_slice(&run.distance[..2]);
        }
        memory::push(&mut self.runs, run)?;
        if run.count as usize >= self.wanted {
            self.limit[2] = run.distance[2];
        }
        if self.runs.len() >= self.crowded {
            self.thin();
        }
        Ok(())
    }
}

/// Windows side by side, the weight of each, and the sum of the weights up to the last of them.
#[derive(Clone, Copy)]
struct Part {
    start: u32,
    count: u32,
    weight: f64,
    sum: f64,
}

/// The windows to draw from. A draw does not depend on how the index found them.
#[derive(Default)]
pub struct Candidates {
    index: Index,
    nearest: Nearest,
    /// The conditions that they were selected for.
    conditions: Vec<Condition>,
    /// Parts that start at a slot, ascending; and parts that start at a place in the index.
    listed: Vec<Part>,
    indexed: Vec<Part>,
    /// Whether a draw goes by the index's order, instead of the slots'.
    by_place: bool,
}

impl Candidates {
    /// Selects the windows for some conditions, in the order of the coordinates. If fewer than
    /// [`ENOUGH`] meet the `Near` ones, the `wanted` nearest serve.
    pub fn select(
        &mut self,
        model: &Empirical,
        conditions: &[Condition],
        wanted: usize,
    ) -> Result<()> {
        if self.conditions == conditions && self.nearest.wanted == wanted {
            return Ok(());
        }
        self.conditions.clear();
        memory::grow(&mut self.conditions, conditions.len())?;
        // A range may hold most of the sample, which is too much to list for each row.
        let is_near_value = |c: &Condition| c.axis.lag == 0 && matches!(c.role, Role::Near(_));
        self.by_place = conditions.iter().any(Condition::is_strict_range)
            && !conditions.iter().any(is_near_value);
        self.nearest.start(wanted);
        self.index.search(model, conditions, self.by_place, &mut self.nearest)?;
        self.weigh(model, conditions)?;
        self.conditions.extend_from_slice(conditions);
        Ok(())
    }

    /// Each window weighs the probability that its box meets the conditions. Where near ones serve,
    /// only ranges count toward that.
    fn weigh(&mut self, model: &Empirical, conditions: &[Condition]) -> Result<()> {
        let farthest = libm::log(self.nearest.finish());
        let (limit, index) = (self.nearest.limit, &self.index);
        let weighs = |c: &&Condition| limit == [0.0; 3] || c.is_strict_range();
        let is_even = !conditions.iter().any(|c| weighs(&c));
        let mut heaviest = f64::MIN;
        self.listed.clear();
        self.indexed.clear();
        for &Run { start, count, distance } in &self.nearest.runs {
            let mut weight = if distance[2] == limit[2] { farthest } else { 0.0 };
            for condition in conditions.iter().take_while(|_| !is_even).filter(weighs) {
                let axis = condition.axis;
                let span = axis.span(model, axis.key(model, index.slot(start as usize)));
                let share = condition.overlap(span) / (span.1 - span.0);
                weight += if share > 0.0 && share < 1.0 { libm::log(share) } else { 0.0 };
            }
            heaviest = heaviest.max(weight);
            if self.by_place || count > SHORT {
                memory::push(&mut self.indexed, Part { start, count, weight, sum: 0.0 })?;
            } else {
                memory::grow(&mut self.listed, count as usize)?;
                let slots = (start..start + count).map(|place| index.slot(place as usize) as u32);
                self.listed.extend(slots.map(|start| Part { start, count: 1, weight, sum: 0.0 }));
            }
        }
        for parts in [&mut self.listed, &mut self.indexed] {
            parts.sort_unstable_by_key(|part| part.start);
            let mut sum = 0.0;
            for part in parts {
                part.weight =
                    if part.weight == heaviest { 1.0 } else { libm::exp(part.weight - heaviest) };
                sum += part.weight * f64::from(part.count);
                part.sum = sum;
            }
        }
        Ok(())
    }

    /// How many there are.
    pub fn count(&self) -> usize {
        self.listed.len() + self.indexed.iter().map(|part| part.count as usize).sum::<usize>()
    }

    /// Whether they meet the `Given` conditions.
    pub fn meet_the_given(&self) -> bool {
        self.nearest.limit[0] == 0.0
    }

    /// Draws among those in some slots, if they are at least `fewest` and quick to find.
    pub fn draw_among(&self, slots: Range<usize>, fewest: usize, rng: &mut Rng) -> Option<usize> {
        let ends = [slots.start as u32, slots.end as u32];
        match (&self.listed[..], &self.indexed[..]) {
            (listed, []) => {
                let [start, end] = ends.map(|at| listed.partition_point(|part| part.start < at));
                let (last, others) =
                    listed[start..end].split_last().filter(|_| end - start >= fewest)?;
                let before = start.checked_sub(1).map_or(0.0, |part| listed[part].sum);
                let target = before + uniform(rng) * (last.sum - before);
                Some(
                    listed[start + others.partition_point(|part| part.sum <= target)].start
                        as usize,
                )
            }
            ([], [part]) if !self.by_place => {
                let order = &self.index.order()?[part.start as usize..][..part.count as usize];
                let [start, end] = ends.map(|at| order.partition_point(|&slot| slot < at));
                let count = Some(end - start).filter(|&count| count >= fewest)?;
                Some(order[start + (uniform(rng) * count as f64) as usize] as usize)
            }
            _ => None,
        }
    }

    /// Draws a slot by weight.
    pub fn draw(&self, rng: &mut Rng) -> usize {
        let total = |parts: &[Part]| parts.last().map_or(0.0, |part| part.sum);
        let target = uniform(rng) * (total(&self.listed) + total(&self.indexed));
        let find = |parts: &[Part]| {
            let part = parts[parts[..parts.len() - 1].partition_point(|part| part.sum <= target)];
            let before = part.sum - part.weight * f64::from(part.count);
            (part.start + (((target - before) / part.weight) as u32).min(part.count - 1)) as usize
        };
        let Some(order) = self.index.order().filter(|_| !self.indexed.is_empty()) else {
            return find(&self.listed);
        };
        if self.by_place || self.listed.is_empty() && self.indexed.len() == 1 {
            return order[find(&self.indexed)] as usize;
        }
        // Bisection for the slot at which the weights of all parts pass the target.
        let up_to = |slot: u32| {
            let listed = &self.listed[..self.listed.partition_point(|part| part.start <= slot)];
            self.indexed.iter().fold(total(listed), |sum, part| {
                let slots = &order[part.start as usize..][..part.count as usize];
                sum + part.weight * slots.partition_point(|&other| other <= slot) as f64
            })
        };
        let (mut low, mut high) = (0, order.len() as u32 - 1);
        let target = target.min(up_to(high).next_down());
        while low < high {
            let middle = low.midpoint(high);
            if up_to(middle) > target { high = middle } else { low = middle + 1 }
        }
        high as usize
    }
}
