//! The Gaussian and t copulas of data with few rows for so many columns.
//!
//! The correlations of the normal scores are shrunk toward their mean, as Ledoit and Wolf do. The
//! weight of that mean, and ν, are those under which held-out rows are likeliest.

use super::Scores;
use super::fit::{NU, estimate, rebuilt, scores, squared_lengths};
use crate::kinds::families::ranks::Source;
use crate::kinds::families::{Estimate, Frame, Ranks};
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
    let held_out = |nu: Option<f64>, weight: f64| -> Result<f64> {
        let (law, own) = (Scores::new(nu), scores(ranks, columns, Scores::new(nu))?);
        let terms = folds.iter().enumerate().map(|(fold, matrix)| {
            log_likelihood(&part(&own, fold, true)?, law, &shrunk(matrix, weight)?.cholesky()?)
        });
        terms.sum()
    };
    let (log_weight, mut score) =
        climb(-0.7, (-7.0, 0.0), (0.7, 0.02), |x| held_out(fixed_nu, libm::exp(x)))?;
    let (weight, mut nu, seeks_nu) =
        (libm::exp(log_weight), fixed_nu, has_nu && fixed_nu.is_none());
    if seeks_nu {
        let found =
            climb(0.1, (1.0 / NU.1, 1.0 / NU.0), (0.1, 1e-3), |x| held_out(Some(1.0 / x), weight))?;
        (nu, score) = (Some(1.0 / found.0), found.1);
    }
    let (matrix, law) = (shrunk(&correlations(&normal)?, weight)?, Scores::new(nu));
    let likelihood = log_likelihood(&scores(ranks, columns, law)?, law, &matrix.cholesky()?)?;
    estimate(
        rebuilt(&matrix, sources)?,
        nu,
        likelihood,
        likelihood - score + 1.0 + f64::from(seeks_nu),
    )
}
