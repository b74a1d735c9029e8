//! The copula as a function: distribution, density and inversion.

use std::ops::Range;

use super::Empirical;
use crate::support::error::Result;
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

impl Empirical {
    /// The sample row and column at a coordinate of the window in `slot`.
    #[inline]
    fn place(&self, slot: usize, coordinate: usize) -> (usize, usize) {
        if self.window == 1 {
            return (slot, coordinate);
        }
        let lag = self.window - 1 - coordinate / self.dim();
        (self.row_before(self.last_row(slot), lag), coordinate % self.dim())
    }

    /// The code at a coordinate of the window in `slot`.
    #[inline]
    pub(super) fn code_at(&self, slot: usize, coordinate: usize) -> u32 {
        let (row, column) = self.place(slot, coordinate);
        self.codes[row * self.dim() + column]
    }

    /// Binary search: the part of `slots` that has `code` at `coordinate`. All of `slots` must have
    /// the same codes at the earlier coordinates.
    pub(super) fn narrow(&self, slots: Range<usize>, coordinate: usize, code: u32) -> Range<usize> {
        let first_above = |limit: u64, Range { mut start, mut end }: Range<usize>| {
            while start < end {
                let middle = start.midpoint(end);
                match u64::from(self.code_at(middle, coordinate)) < limit {
                    true => start = middle + 1,
                    false => end = middle,
                }
            }
            start
        };
        let start = first_above(code.into(), slots.clone());
        start..first_above(u64::from(code) + 1, start..slots.end)
    }

    /// Inverts the conditional distributions from coordinate `first` on, among `slots`, which
    /// agree before it. Takes a uniform for each of `values`, and returns the window chosen.
    pub(super) fn invert(
        &self,
        mut slots: Range<usize>,
        first: usize,
        mut uniform: impl FnMut(usize) -> f64,
        values: &mut [f64],
    ) -> usize {
        let mut slot = slots.start;
        for (coordinate, value) in (first..).zip(values.iter_mut()) {
            let target = uniform(coordinate) * slots.len() as f64;
            slot = slots.start + (target.ceil() as usize).max(1) - 1;
            let (row, column) = self.place(slot, coordinate);
            let cell = if coordinate == 0 {
                // Margins are uniform, so the windows that start in a cell are its ranks.
                let (start, width) = self.span(row, column);
                start as usize..(start + width) as usize
            } else if slots.len() == 1 {
                slots.clone()
            } else {
                self.narrow(slots.clone(), coordinate, self.code_at(slot, coordinate))
            };
            let fraction = (target - (cell.start - slots.start) as f64) / cell.len() as f64;
            *value = self.value_in_cell(row, column, fraction);
            slots = cell;
        }
        if self.observed.is_some() {
            // The last uniform has chosen among the windows of the box: emit that one whole.
            for (coordinate, value) in (first..).zip(values) {
                let (row, column) = self.place(slot, coordinate);
                *value = self.value_in_cell(row, column, 0.5);
            }
        }
        slot
    }
}

pub fn transform(model: &Empirical, u: Matrix, out: &mut MatrixMut) -> Result<()> {
    let mut values = memory::filled(u.dim(), 0.0)?;
    for row in 0..u.rows() {
        model.invert(0..model.rows, 0, |coordinate| u.get(row, coordinate), &mut values);
        out.set_row(row, &values);
    }
    Ok(())
}

/// The mean, over the windows, of the share of each box that lies below `u`.
pub fn cdf(model: &Empirical, u: &[f64]) -> f64 {
    let n = model.rows as f64;
    let share_below = |slot, coordinate: usize| {
        let (row, column) = model.place(slot, coordinate);
        let (start, width) = model.span(row, column);
        ((u[coordinate] * n - f64::from(start)) / f64::from(width)).clamp(0.0, 1.0)
    };
    let box_share = |slot| {
        (0..u.len())
            .try_fold(1.0, |share, c| Some(share * share_below(slot, c)).filter(|&s| s > 0.0))
    };
    let reached = (0..model.rows).take_while(|&slot| share_below(slot, 0) > 0.0);
    // Compensated summation: the error must not grow with n.
    let (sum, _) = reached.filter_map(box_share).fold((0.0, 0.0), |(sum, lost), share: f64| {
        let next = sum + (share - lost);
        (next, (next - sum) - (share - lost))
    });
    sum / n
}

/// Numbers whose product is the density at `u`: the share of windows in its box, then one over
/// each side. A cell owns its upper end, and the first cell owns 0 too.
pub fn density_factors<'a>(model: &'a Empirical, u: &'a [f64]) -> impl Iterator<Item = f64> + 'a {
    let n = model.rows as f64;
    let cells = u.iter().zip(model.grids.iter().cycle()).map(move |(&u, grid)| {
        // u·n can round across a whole number, so compare u with the rank's own ends.
        let mut end = (u * n).ceil();
        end += f64::from(end / n < u) - f64::from((end - 1.0) / n >= u);
        (grid, grid.code(grid.cell_of((end as u32).max(1) - 1)))
    });
    let coded = cells.clone().enumerate();
    let count =
        coded.fold(0..model.rows, |slots, (c, (_, code))| model.narrow(slots, c, code)).len();
    let sides = cells.map(move |(grid, code)| n / f64::from(grid.span(code).1));
    // An empty box stops at its zero, which an overflowing product of sides could not undo.
    std::iter::once(count as f64 / n).chain(sides.take(if count == 0 { 0 } else { u.len() }))
}
