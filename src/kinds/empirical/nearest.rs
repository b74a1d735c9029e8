//! The windows that agree with a history or with given values, or come nearest to it.

use super::Empirical;
use crate::interface::Interval;
use crate::marginal::Marginal;
use crate::numeric::random::{Rng, uniform};
use crate::support::error::Result;
use crate::support::memory;

/// The positions that one value of a window should cover.
pub struct Condition {
    /// Rows before the window's last.
    lag: usize,
    column: usize,
    low: f64,
    high: f64,
}

impl Empirical {
    /// The conditions that row-major `values` set, where not NaN. Their last row is the
    /// window's last.
    pub(super) fn conditions(&self, values: &[f64]) -> Result<Vec<Condition>> {
        let known = values.iter().enumerate().filter(|(_, value)| !value.is_nan());
        memory::try_collect(known.map(|(index, &value)| {
            let (lag, column) = ((values.len() - 1 - index) / self.dim(), index % self.dim());
            let (low, high) = self.positions_of(value, column).map_err(|e| e.in_column(column))?;
            Ok(Condition { lag, column, low, high })
        }))
    }

    /// The conditions that bounds set on a window's last row.
    pub(super) fn bounded(&self, intervals: &[Option<Interval>]) -> Result<Vec<Condition>> {
        let n = self.rows as f64;
        let bounded = intervals.iter().enumerate().filter_map(|(c, within)| Some((c, (*within)?)));
        memory::try_collect(bounded.map(|(column, within)| {
            let (low, high) = match within.is_fixed() || within.is_point() {
                true => self.positions_of(within.least.max(f64::MIN), column)?,
                false => (within.low.probability() * n, within.high.probability() * n),
            };
            Ok(Condition { lag: 0, column, low, high })
        }))
    }

    /// A value from the cell of a sample value, and within an interval if there is one.
    pub(super) fn value_within(
        &self,
        row: usize,
        column: usize,
        interval: Option<Interval>,
        rng: &mut Rng,
    ) -> f64 {
        let Some(within) = interval else { return self.value_in_cell(row, column, uniform(rng)) };
        if within.is_fixed() {
            return within.least;
        }
        let (start, width) = self.span(row, column);
        let [low, high] = [within.low, within.high].map(|level| {
            ((level.probability() * self.rows as f64 - f64::from(start)) / f64::from(width))
                .clamp(0.0, 1.0)
        });
        within.hold(self.value_in_cell(row, column, low + uniform(rng) * (high - low)))
    }

    /// The conditions that the window in `slot` sets on the context of the next one.
    pub(super) fn context_of(&self, slot: usize, conditions: &mut Vec<Condition>) {
        conditions.clear();
        for lag in 1..self.window {
            conditions.extend((0..self.dim()).map(|column| {
                let (start, width) = self.span(self.row_before(self.last_row(slot), lag), column);
                Condition { lag, column, low: start.into(), high: (start + width).into() }
            }));
        }
    }

    /// A non-empty interval of positions that stands for `value`.
    fn positions_of(&self, value: f64, column: usize) -> Result<(f64, f64)> {
        let n = self.rows as f64;
        match &self.marginals[column] {
            Marginal::Observed(observed) => Ok(match self.grids[column].class_of(value) {
                Some((start, end)) => (start.into(), end.into()),
                None => observed.positions_of(value),
            }),
            other => {
                let (low, high) =
                    other.locate(value).map(|(low, high)| (low.below(), high.below()))?;
                let end = (high * n).ceil().max(1.0);
                Ok(if low * n < high * n { (low * n, high * n) } else { (end - 1.0, end) })
            }
        }
    }
}

/// Slots to draw from, in ascending order.
pub struct Candidates {
    slots: Vec<u32>,
    /// The running sum of their weights.
    sums: Vec<f64>,
}

impl Candidates {
    pub fn with_room(count: usize) -> Result<Self> {
        Ok(Self { slots: memory::reserve(count)?, sums: memory::reserve(count)? })
    }

    pub fn slots(&self) -> &[u32] {
        &self.slots
    }

    /// Keeps those of `slots` whose cells are nearest to the conditions, by the sum of the
    /// distances in ranks. Each weighs the chance that its box meets the conditions it touches.
    pub fn select(
        &mut self,
        model: &Empirical,
        slots: impl Iterator<Item = u32>,
        conditions: &[Condition],
    ) -> Result<()> {
        let mut least = f64::INFINITY;
        'slots: for slot in slots {
            let last_row = model.last_row(slot as usize);
            let (mut distance, mut log_weight) = (0.0, 0.0);
            for &Condition { lag, column, low, high } in conditions {
                let (start, width) = model.span(model.row_before(last_row, lag), column);
                let overlap = high.min((start + width).into()) - low.max(start.into());
                if overlap <= 0.0 {
                    distance += 1.0 - overlap;
                    if distance > least {
                        continue 'slots;
                    }
                } else if overlap < f64::from(width) {
                    log_weight += libm::log(overlap / f64::from(width));
                }
            }
            if distance < least {
                least = distance;
                self.slots.clear();
                self.sums.clear();
            }
            memory::push(&mut self.slots, slot)?;
            memory::push(&mut self.sums, if distance > 0.0 { 0.0 } else { log_weight })?;
        }
        let (heaviest, mut sum) = (self.sums.iter().copied().fold(f64::MIN, f64::max), 0.0);
        for entry in &mut self.sums {
            sum += libm::exp(*entry - heaviest);
            *entry = sum;
        }
        Ok(())
    }

    /// Draws one of the candidates in `slots`, by weight, if there is any.
    pub fn draw(&self, slots: std::ops::Range<usize>, rng: &mut Rng) -> Option<usize> {
        let [start, end] =
            [slots.start, slots.end].map(|at| self.slots.partition_point(|&s| (s as usize) < at));
        let (total, others) = self.sums[start..end].split_last()?;
        let before = start.checked_sub(1).map_or(0.0, |index| self.sums[index]);
        let target = before + uniform(rng) * (total - before);
        Some(self.slots[start + others.partition_point(|&sum| sum <= target)] as usize)
    }
}
