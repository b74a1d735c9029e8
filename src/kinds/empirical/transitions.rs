//! A series' counted transition matrix. A row's *state* is the combination of its columns'
//! classes, numbered with the first column varying slowest.

use super::Empirical;
use crate::support::error::Result;
use crate::support::memory;

const MOST_STATES: usize = 2000;

impl Empirical {
    /// The number of states, if this is a series and they are few enough for a matrix.
    pub(super) fn states(&self) -> Option<usize> {
        let count =
            self.grids.iter().try_fold(1usize, |count, grid| count.checked_mul(grid.classes()));
        count.filter(|&count| count <= MOST_STATES && self.window > 1)
    }

    /// For each state, the shares of the states that follow it; zeros if it never occurs.
    pub(super) fn transitions(&self, states: usize) -> Result<Vec<f64>> {
        let state = |row: usize| {
            let grids = self.grids.iter().enumerate();
            grids.fold(0, |state, (column, grid)| {
                state * grid.classes() + grid.class_at(self.span(row, column).0)
            })
        };
        let mut matrix = memory::filled(states * states, 0.0)?;
        (0..self.windows())
            .map(|slot| self.last_row(slot))
            .for_each(|row| matrix[state(self.row_before(row, 1)) * states + state(row)] += 1.0);
        for counts in matrix.chunks_mut(states) {
            let total = counts.iter().sum::<f64>().max(1.0);
            counts.iter_mut().for_each(|count| *count /= total);
        }
        Ok(matrix)
    }
}
