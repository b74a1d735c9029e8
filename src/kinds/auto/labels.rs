//! Trees against the mixture in a table with labels or blanks: by how well a classifier tells each
//! one's rows from held-out ones. Log loss is no guide there. It forgives a mixture that blurs the
//! labels, and preferred one whose rows had an AUC of 0.90 to trees whose had 0.68.

use crate::checks::{FEWEST_CLASSIFIED, Reference, Statistic};
use crate::interface::Schema;
use crate::kinds::{FitKind, MixtureOptions, TreesOptions};
use crate::marginal::Fitting;
use crate::numeric::random::mix;
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::matrix::{Layout, Matrix};
use crate::support::memory;
use crate::support::ranking::Ranking;

/// Both are fitted to at most this many rows, since a mixture's search is slow, and scored on at most
/// this many others.
const FITTED: usize = 200;
const HELD: usize = 1000;
/// The standard errors of a difference that trees are granted. They keep labels apart the better, the
/// more rows they have.
const GRANTED: f64 = 2.0;

/// The two by their AUC, the trees' less what they are granted. It is empty if the rows are too few to tell.
pub fn ranking(data: Matrix, schema: &Schema, fitting: Fitting) -> Result<Ranking> {
    let (dim, is_complete) = (data.dim(), |&row: &usize| !data.row(row).any(f64::is_nan));
    let mut rows = memory::collect(0..data.rows())?;
    rows.retain(is_complete);
    // A random order that rests on the numbers alone, so that neither that of the rows nor the codes matter.
    let hash = |row: usize| {
        let numbers = (0..dim).filter(|&column| !schema.is_category(column));
        numbers.fold(0, |hash, column| mix(hash ^ data.get(row, column).to_bits()))
    };
    let mut order = memory::collect(rows.into_iter().map(|row| (hash(row), row)))?;
    order.sort_unstable();
    // Rows with equal numbers stand together, so each part takes its share of them.
    let (count, mut parts) = (order.len(), [Vec::new(), Vec::new()]);
    let taken = count.min(FITTED + HELD);
    let fitted = FITTED.min(taken / 2);
    for (index, place) in spaced(count, taken).enumerate() {
        let part = &mut parts[usize::from(mix(index as u64) % taken as u64 >= fitted as u64)];
        memory::grow(part, dim)?;
        part.extend(data.row(order[place].1));
    }
    let (kept, held) = (
        Matrix::new(&parts[0], dim, Layout::RowMajor)?,
        Matrix::new(&parts[1], dim, Layout::RowMajor)?,
    );
    if kept.rows().min(held.rows()) < FEWEST_CLASSIFIED {
        return Ok(Ranking::default());
    }
    // The kinds see blanks as values.
    let types = Schema { blanks: Vec::new(), ..schema.clone() };
    let reference = Reference::for_findings(held, &types, false)?;
    let auc = |kind: FitKind| -> Result<Option<Statistic>> {
        let trial = reference.trial(&kind.fit(kept, fitting)?.kind, held.rows())?;
        let groups = memory::collect(reference.data.columns.iter().map(|_| None))?;
        trial.map_or(Ok(None), |trial| reference.beside(&trial, 0.0).classifier(&groups))
    };
    let trees =
        auc(FitKind::Trees(TreesOptions { marginals: Vec::new(), schema: schema.clone() }))?;
    let Some((trees, mixture)) = trees.zip(auc(FitKind::Mixture(MixtureOptions::default()))?)
    else {
        return Ok(Ranking::default());
    };
    let granted = GRANTED * libm::hypot(trees.error, mixture.error);
    let scores = [("trees", trees.values[1] - granted), ("mixture", mixture.values[1])];
    let entries = scores.map(|(name, auc)| (name, Ok(((), (1e3 * auc).round() / 1e3))));
    Ok(Ranking::choose("a classifier's held-out AUC", entries.into())?.1)
}
