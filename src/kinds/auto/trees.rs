//! Trees against the mixture, on the rows that the mixture's folds hold out.

use crate::interface::Schema;
use crate::kinds::mixture::{FOLDS, Search};
use crate::kinds::trees::Trees;
use crate::marginal::Fitting;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::matrix::{Layout, Matrix};
use crate::support::memory;

/// Trees are scored by a fit to at most this many rows.
const MOST_ROWS: usize = 1 << 14;
/// No further fold is scored once either leads by this many standard errors.
const CLEAR_LEAD: f64 = 3.0;
/// The standard errors that trees are granted in a table with labels or blanks, which they alone keep
/// apart, and are charged in one of numbers, where the mixture is the smoother and the quicker.
const DOUBT: f64 = 2.0;

/// The mean log densities of held-out rows.
pub struct Scores {
    pub mixture: f64,
    /// By how much the trees' is greater, with what they are granted or charged.
    pub lead: f64,
}

/// None if hardly a held-out row is complete.
pub fn scores(
    search: &Search,
    data: Matrix,
    schema: &Schema,
    fitting: Fitting,
) -> Result<Option<Scores>> {
    let (columns, mut leads, mut mixture) = (search.varying(), Vec::new(), 0.0);
    let own = Schema {
        categories: memory::collect(columns.iter().map(|&column| schema.is_category(column)))?,
        blanks: memory::collect(columns.iter().map(|&column| schema.has_blanks(column)))?,
    };
    let (mut lead, mut error) = (0.0, f64::NAN);
    for fold in 0..FOLDS {
        let (kept, held) =
            (search.kept(data, Some(fold), MOST_ROWS)?, search.held_rows(data, fold)?);
        let [kept, held] =
            [&kept, &held].map(|rows| Matrix::new(rows, columns.len(), Layout::RowMajor));
        let kept = kept?;
        if (0..kept.dim()).any(|column| kept.column(column).all(f64::is_nan)) {
            continue;
        }
        let trees = Trees::held_out_scores(kept, held?, own.clone(), fitting)?;
        for (own, its) in
            trees.into_iter().zip(search.held(fold)?.scores()).filter(|x| !x.0.is_nan())
        {
            memory::push(&mut leads, own - its)?;
            mixture += its;
        }
        let rows = leads.len() as f64;
        lead = leads.iter().sum::<f64>() / rows;
        error = ((dot(&leads, &leads) / rows - lead * lead).max(0.0) / (rows - 1.0)).sqrt();
        if leads.len() >= 30 && lead.abs() > CLEAR_LEAD * error {
            break;
        }
    }
    let lead = lead + if schema.is_plain() { -DOUBT } else { DOUBT } * error;
    Ok(lead.is_finite().then(|| Scores { mixture: mixture / leads.len() as f64, lead }))
}
