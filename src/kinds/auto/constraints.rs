//! The chosen model under the check for a broken order or sum.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::interface::constraints::{self, Subject};
use crate::interface::{Fitted, Kind, Nested, Setup};
use crate::marginal::Marginal;
use crate::numeric::BLOCK;
use crate::numeric::random::Purpose;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// A column with up to this many values holds categories.
const FEW: usize = 12;

struct Chosen<'a> {
    kind: &'a Arc<dyn Kind>,
    /// Its columns, once any is needed.
    simulated: OnceCell<Vec<Vec<f64>>>,
}

/// Adds the warning, if the choice breaks such a rule.
pub fn check(fitted: &mut Fitted, data: Matrix) -> Result<()> {
    // The empirical copula has checked itself, and a noise's marginals say nothing of the columns.
    if fitted.kind.name() != "empirical" && fitted.kind.marginals_key() == "marginals" {
        let chosen = Chosen { kind: &fitted.kind, simulated: OnceCell::new() };
        fitted.notes.warnings.extend(constraints::warning(
            &chosen,
            data,
            "model=empirical within=observed",
        )?);
    }
    Ok(())
}

impl Subject for Chosen<'_> {
    fn marginals(&self) -> &[Marginal] {
        self.kind.marginals()
    }

    fn holds_categories(&self, column: usize) -> Result<bool> {
        let Marginal::Observed(observed) = &self.marginals()[column] else { return Ok(false) };
        Ok(observed.sorted().chunk_by(|a, b| a == b).nth(FEW).is_none())
    }

    fn simulate(&self, column: usize, count: usize) -> Result<Vec<f64>> {
        if self.simulated.get().is_none() {
            let setup = Setup::for_trials();
            let mut nested = Nested::new(self.kind.clone(), setup)?;
            let mut state =
                nested.sampler.start(None, &[], &mut setup.key.rng(Purpose::Search, 0))?;
            let mut columns = memory::try_collect(
                self.marginals().iter().map(|_| memory::reserve(count + BLOCK)),
            )?;
            for number in 0..count.div_ceil(BLOCK) {
                nested.block(number as u64, &mut state, BLOCK);
                columns
                    .iter_mut()
                    .zip(&nested.columns)
                    .for_each(|(all, block)| all.extend_from_slice(block));
            }
            _ = self.simulated.set(columns);
        }
        memory::copy(self.simulated.get().map_or(&[], |columns| &columns[column][..count]))
    }
}
