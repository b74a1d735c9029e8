//! Which columns hold categories, whose neighbours in rank cannot stand in for them.

use super::Empirical;
use crate::marginal::{Marginal, Rule};
use crate::numeric::level::Level;
use crate::support::error::Result;
use crate::support::memory;

/// A column with up to this many values holds categories; and one of codes with up to this many,
/// if they have this many rows each on average.
const FEW: usize = 12;
const CODES: usize = 64;
const ROWS_EACH: usize = 8;
/// The most values that a comparison of neighbours reads.
const WORK: usize = 1 << 22;

impl Empirical {
    pub(super) fn holds_categories(&self, column: usize) -> Result<bool> {
        let observed = match &self.marginals[column] {
            Marginal::Observed(observed) => observed,
            other => {
                let has_mass = other.locate(other.at(Level::HALF)).is_ok_and(|(a, b)| a != b);
                let few = self.grids[column].cells() <= CODES;
                return Ok(has_mass && (few || self.neighbours_differ(column)?));
            }
        };
        let (mut rest, mut values) = (observed.sorted(), 0);
        while !rest.is_empty() && values <= CODES {
            (rest, values) = (&rest[rest.partition_point(|&x| x <= rest[0])..], values + 1);
        }
        let are_many_each = values <= CODES.min(self.rows / ROWS_EACH);
        let repeat = || 2 * observed.sorted().chunk_by(|a, b| a == b).count() <= self.rows;
        Ok(values <= FEW.min(self.rows / 2)
            || observed.rule() == Rule::Step
                && (are_many_each || repeat() && self.neighbours_differ(column)?))
    }

    /// Whether, in some other coordinate, the means of the column's neighbouring cells differ by
    /// more than the rows of one cell do: an analysis of variance of the ranks.
    fn neighbours_differ(&self, column: usize) -> Result<bool> {
        let (grid, own, size) = (&self.grids[column], self.axis(column), self.dim() * self.window);
        let slots = (0..self.windows()).step_by((self.windows() * size).div_ceil(WORK));
        let cell = |slot| grid.cell_of(own.span(self, own.key(self, slot)).0 as u32) as u32;
        let cells = memory::collect(slots.clone().map(cell))?;
        let mut sums = memory::filled(grid.cells(), (0.0, 0.0))?;
        for other in (0..size).filter(|&other| other != column).map(|other| self.axis(other)) {
            sums.fill((0.0, 0.0));
            let mut squares = 0.0;
            for (slot, &cell) in slots.clone().zip(&cells) {
                let (start, end) = other.span(self, other.key(self, slot));
                let (count, sum) = &mut sums[cell as usize];
                (*count, *sum) = (*count + 1.0, *sum + start + end);
                squares += (start + end) * (start + end);
            }
            let filled = sums.iter().filter(|cell| cell.0 > 0.0);
            let (groups, explained) = filled
                .clone()
                .fold((0.0, 0.0), |all, (n, sum)| (all.0 + 1.0, all.1 + sum * sum / n));
            let within = (squares - explained).max(0.0) / (cells.len() as f64 - groups).max(1.0);
            let excess = filled.clone().zip(filled.skip(1)).map(|((n, a), (m, b))| {
                (a / n - b / m) * (a / n - b / m) - within * (1.0 / n + 1.0 / m)
            });
            if excess.sum::<f64>() > within * (groups - 1.0) {
                return Ok(true);
            }
        }
        Ok(false)
    }
}
