//! The Gaussian and t copulas of data with few rows for so many columns.
//!
//! The correlations of the normal scores are shrunk toward their mean, as Ledoit and Wolf (2004) do.
//! The weight of that mean, and ν, are those under which held-out rows are likeliest.

use super::Scores;
use super::likelihood::{NU, estimate, rebuilt, scores, squared_lengths};
use crate::kinds::families::ranks::Source;
use crate::kinds::families::{Estimate, Frame, Ranks};
use crate::numeric::level::Level;
use crate::numeric::peak::climb;
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

const FOLDS: usize = 5;

/// The rows of one fold, or all the others.
fn part(scores: &[Vec<f64>], fold: usize, inside: bool) -> Result<Vec<Vec<f64>>> {
    memory::try_collect(scores.iter().map(|column| {
        let rows = (0..column.len()).filter(|row| (row % FOLDS == fold) == inside);
        memory::try_collect(rows.map(|row| Ok(column[row])))
    }))
}

/// The rows that each fold holds out.
fn held_parts(scores: &[Vec<f64>]) -> Result<Vec<Vec<Vec<f64>>>> {
    memory::try_collect((0..FOLDS).map(|fold| part(scores, fold, true)))
}

fn correlations(scores: &[Vec<f64>]) -> Result<Square> {
    let norms = memory::collect(scores.iter().map(|column| dot(column, column).sqrt().max(1e-9)))?;
    let frame = Frame { dim: scores.len(), window: 1 };
    frame.matrix(|i, j| Ok(dot(&scores[i], &scores[j]) / (norms[i] * norms[j])))
}

fn shrunk(matrix: &Square, weight: f64) -> Result<Square> {
    let frame = Frame { dim: matrix.size(), window: 1 };
    let mean = frame.pairs().map(|(i, j)| matrix[i][j]).sum::<f64>() / frame.pair_count() as f64;
    // Slightly less than the mean, so that the result is never singular.
    frame.matrix(|i, j| Ok(matrix[i][j] + weight * ((1.0 - 1e-4) * mean - matrix[i][j])))
}

fn log_likelihood(scores: &[Vec<f64>], law: Scores, factor: &Factor) -> Result<f64> {
    let mut squares = memory::filled(scores[0].len(), 0.0)?;
    squared_lengths(scores, factor, &mut squares)?;
    let (joint, log_root) = (law.log_density(scores.len()), 0.5 * factor.log_determinant());
    let margins: f64 = scores.iter().flatten().map(|&score| law.log_pdf(score)).sum();
    Ok(squares.iter().map(|square| joint(square.sqrt()) - log_root).sum::<f64>() - margins)
}

/// The t scores of (rank − ½)/n. Those of rank/(n + 1) are too narrow, and over many columns that
/// passes for a small ν.
fn spread_scores(ranks: &Ranks, columns: &[usize], nu: f64) -> Result<Vec<Vec<f64>>> {
    let (law, total) = (Scores::new(Some(nu)), 2 * ranks.rows());
    let table =
        memory::collect((1..total).map(|odd| law.of(Level::new(odd as f64 / total as f64))))?;
    let own = |&index: &usize| {
        memory::collect(ranks.coordinate(index).map(|twice| table[twice as usize - 2]))
    };
    memory::try_collect(columns.iter().map(own))
}

/// Takes the result of [`Ranks::distinct`]. The count of parameters is the effective one: what the
/// likelihood of the fitted rows exceeds that of held-out rows by.
pub fn fit(
    ranks: &Ranks,
    (columns, sources): (&[usize], &[Source]),
    has_nu: bool,
    fixed_nu: Option<f64>,
) -> Result<Estimate> {
    let normal = scores(ranks, columns, Scores::Normal)?;
    let folds =
        memory::try_collect((0..FOLDS).map(|fold| correlations(&part(&normal, fold, false)?)))?;
    let held_out = |parts: &[Vec<Vec<f64>>], nu: Option<f64>, weight: f64| -> Result<f64> {
        let law = Scores::new(nu);
        let terms = folds
            .iter()
            .zip(parts)
            .map(|(matrix, part)| log_likelihood(part, law, &shrunk(matrix, weight)?.cholesky()?));
        terms.sum()
    };
    let at = |nu: Option<f64>| scores(ranks, columns, Scores::new(nu));
    let first = held_parts(&at(fixed_nu)?)?;
    let weight = libm::exp(
        climb(-0.7, (-7.0, 0.0), (0.7, 0.02), |x| held_out(&first, fixed_nu, libm::exp(x)))?.0,
    );
    let (mut nu, seeks_nu) = (fixed_nu, has_nu && fixed_nu.is_none());
    if seeks_nu {
        let score = |x: f64| {
            held_out(&held_parts(&spread_scores(ranks, columns, 1.0 / x)?)?, Some(1.0 / x), weight)
        };
        nu = Some(1.0 / climb(0.1, (1.0 / NU.1, 1.0 / NU.0), (0.1, 1e-3), score)?.0);
    }
    let (matrix, own) = (shrunk(&correlations(&normal)?, weight)?, at(nu)?);
    let score = held_out(&held_parts(&own)?, nu, weight)?;
    let likelihood = log_likelihood(&own, Scores::new(nu), &matrix.cholesky()?)?;
    estimate(
        rebuilt(&matrix, sources)?,
        nu,
        likelihood,
        likelihood - score + 1.0 + f64::from(seeks_nu),
    )
}
