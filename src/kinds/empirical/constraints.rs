//! The empirical copula under the check for a broken order or sum.

use super::Empirical;
use crate::interface::constraints::Subject;
use crate::marginal::Marginal;
use crate::numeric::random::{Key, Purpose, pick, uniform};
use crate::support::error::Result;
use crate::support::memory;

impl Subject for Empirical {
    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    /// A column with one cell was asked to be independent.
    fn takes_part(&self, column: usize) -> bool {
        self.grids[column].cells() > 1
    }

    fn holds_categories(&self, column: usize) -> Result<bool> {
        Empirical::holds_categories(self, column)
    }

    fn simulate(&self, column: usize, count: usize) -> Result<Vec<f64>> {
        let key = Key { seed: 0, id: 0 };
        let [mut rows, mut shares] = [0, column as u64 + 1].map(|n| key.rng(Purpose::Search, n));
        memory::collect((0..count).map(|_| {
            let slot = pick(&mut rows, self.windows() as u32).0 as usize;
            self.value_in_cell(self.last_row(slot), column, uniform(&mut shares))
        }))
    }
}
