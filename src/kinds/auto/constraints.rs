//! The checks of the chosen model: for a broken order or sum, and for blurred categories.

use std::cell::OnceCell;
use std::sync::Arc;

use crate::interface::constraints::{self, SIMULATED, Subject};
use crate::interface::{Fitted, Kind, Nested, Setup};
use crate::marginal::Marginal;
use crate::numeric::BLOCK;
use crate::numeric::random::Purpose;
use crate::numeric::statistics::spaced;
use crate::series::classes::Classes;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message, opt};

/// A column with up to this many values holds categories.
const FEW: usize = 12;
/// The columns that are looked at for blurred categories.
const MOST_COLUMNS: usize = 48;

struct Chosen<'a> {
    kind: &'a Arc<dyn Kind>,
    /// Its columns, once any is needed.
    simulated: OnceCell<Vec<Vec<f64>>>,
}

/// Adds the warnings that the choice earns.
pub fn check(fitted: &mut Fitted, data: Matrix) -> Result<()> {
    // The empirical copula has checked itself, and a noise's marginals say nothing of the columns.
    if fitted.kind.name() != "empirical" && fitted.kind.marginals_key() == "marginals" {
        let chosen = Chosen { kind: &fitted.kind, simulated: OnceCell::new() };
        fitted.notes.warnings.extend(constraints::warning(
            &chosen,
            data,
            "model=empirical within=observed",
        )?);
        fitted.notes.warnings.extend(chosen.blurred_categories(data)?);
    }
    Ok(())
}

impl Chosen<'_> {
    /// Where the categories of one column differ in another's mean rank, and the model's do not alike.
    fn blurred_categories(&self, data: Matrix) -> Result<Option<Message>> {
        let (rows, tried) = (spaced(data.rows(), SIMULATED), || spaced(data.dim(), MOST_COLUMNS));
        let observed =
            |column: usize| memory::collect(rows.clone().map(|row| data.get(row, column)));
        let levels = |values: Vec<f64>| Classes::new(&values)?.levels(&values);
        let both =
            |other| Ok([levels(observed(other)?)?, levels(self.simulate(other, SIMULATED)?)?]);
        let mut all_levels = Vec::new();
        for column in tried() {
            if !self.holds_categories(column)? {
                continue;
            }
            if all_levels.is_empty() {
                all_levels = memory::try_collect(tried().map(both))?;
            }
            let codes = [observed(column)?, self.simulate(column, SIMULATED)?];
            let mut distinct = memory::copy(&codes[0])?;
            distinct.retain(|code| !code.is_nan());
            distinct.sort_unstable_by(f64::total_cmp);
            distinct.dedup();
            for (other, levels) in tried().zip(&all_levels).filter(|(other, _)| *other != column) {
                let known =
                    levels[0].iter().zip(&codes[0]).filter(|(u, x)| !u.is_nan() && !x.is_nan());
                let (mut within, rows) =
                    known.fold((0.0, 0.0), |(squares, rows), (u, _)| (squares + u * u, rows + 1.0));
                let (mut squares, mut worst) = (0.0, (0.0, 0.0));
                for &code in &distinct {
                    let [(own, count), (made, made_count)] = [0, 1].map(|side| {
                        let members = levels[side]
                            .iter()
                            .zip(&codes[side])
                            .filter(|(u, x)| **x == code && !u.is_nan());
                        members.fold((0.0, 0.0), |(sum, count), (u, _)| (sum + u, count + 1.0))
                    });
                    within -= own * own / f64::max(count, 1.0);
                    if count >= 5.0 && made_count >= 5.0 {
                        let gap = f64::abs(own / count - made / made_count);
                        squares += gap * gap / (1.0 / count + 1.0 / made_count);
                        worst = if gap > worst.0 { (gap, code) } else { worst };
                    }
                }
                // An analysis of variance of the ranks, against the model's means.
                let chi_square = squares / (within / (rows - distinct.len() as f64)).max(0.01);
                if worst.0 > 0.12 && chi_square > 6.0 + distinct.len() as f64 {
                    return Ok(Some(message!(
                        "the model blurs the categories of column {}: where it is {}, column {} is off by {:.0}% of its ranks; {} keeps each category's own values",
                        Col(column),
                        worst.1,
                        Col(other),
                        100.0 * worst.0,
                        opt!("model=empirical")
                    )));
                }
            }
        }
        Ok(None)
    }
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
            let mut columns =
                memory::try_collect(self.marginals().iter().map(|_| memory::reserve(SIMULATED)))?;
            for number in 0..SIMULATED / BLOCK {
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
