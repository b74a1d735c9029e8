//! The scores of a sample, and the correlation matrix under which they are likeliest.

use std::sync::Arc;

use super::Scores;
use crate::kinds::families::ranks::Source;
use crate::kinds::families::{Correlation, Estimate, Frame, Parameters, Ranks};
use crate::numeric::curve::QuantileCurve;
use crate::numeric::level::Level;
use crate::numeric::products::{TILE, WIDTH, dots, weighted_sums};
use crate::numeric::simd::Simd;
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// A table costs some 6000 quantiles, so it pays well from this many calls on.
const MANY: usize = 20_000;
/// The range in which ν is sought.
pub const NU: (f64, f64) = (0.5, 1000.0);
/// Added to a scatter matrix's diagonal, which is singular with fewer rows than columns.
const RIDGE: f64 = 1e-10;

pub fn estimate(
    matrix: Square,
    nu: Option<f64>,
    log_likelihood: f64,
    count: f64,
) -> Result<Estimate> {
    let rho = Some(Arc::new(Correlation::new(matrix)?));
    Ok(Estimate {
        parameters: Parameters { nu, rho, ..Parameters::default() },
        log_likelihood,
        count,
    })
}

/// The quantile function of the scores, as a table if it is to be called this often.
pub fn scorer(law: Scores, calls: usize) -> Result<impl Fn(Level) -> f64 + Sync> {
    let many = calls > MANY;
    let curve = many.then(|| QuantileCurve::new(move |level, _| law.of(level))).transpose()?;
    Ok(move |level| curve.as_ref().map_or_else(|| law.of(level), |curve| curve.at(level)))
}

/// The matrix of all coordinates, from that of the distinct ones and each one's source among these.
pub fn rebuilt(matrix: &Square, sources: &[Source]) -> Result<Square> {
    Frame { dim: sources.len(), window: 1 }.matrix(|early, late| {
        Ok(sources[early].zip(sources[late]).map_or(0.0, |((i, a), (j, b))| a * b * matrix[i][j]))
    })
}

/// The scores of some coordinates, column by column.
pub fn scores(ranks: &Ranks, columns: &[usize], law: Scores) -> Result<Vec<Vec<f64>>> {
    let score = scorer(law, ranks.rows() * columns.len())?;
    memory::try_collect(
        columns.iter().map(|&column| memory::collect(ranks.levels(column).map(&score))),
    )
}

/// Moves `matrix` to the greatest log-likelihood, and returns that. Under the t law this is the
/// EM algorithm, which weighs each row by (ν + d) / (ν + xᵀR⁻¹x).
pub fn maximise(
    scores: &[Vec<f64>],
    law: Scores,
    matrix: &mut Square,
    tolerance: f64,
) -> Result<f64> {
    let (size, rows) = (scores.len(), scores[0].len());
    let mut weights = memory::filled(rows, 1.0)?;
    let (mut factor, mut scatter) = (matrix.cholesky()?, None);
    for _ in 0..500 {
        if let Scores::Student(t) = law {
            squared_lengths(scores, &factor, &mut weights)?;
            weights.iter_mut().for_each(|square| *square = (t.nu + size as f64) / (t.nu + *square));
            scatter = None;
        }
        let scatter = match &mut scatter {
            Some(scatter) => scatter,
            none => none.insert(weighted_scatter(scores, &weights)?),
        };
        let next = likelier(scatter, matrix, &factor)?;
        let settled = next.distance(matrix) < tolerance;
        (factor, *matrix) = (next.cholesky()?, next);
        if settled {
            break;
        }
    }
    squared_lengths(scores, &factor, &mut weights)?;
    let joint = law.log_density(size);
    let margins: f64 = scores.iter().flatten().map(|&score| law.log_pdf(score)).sum();
    Ok(weights.iter().map(|square| joint(square.sqrt())).sum::<f64>()
        - margins
        - 0.5 * rows as f64 * factor.log_determinant())
}

/// The weighted mean of x·xᵀ over the rows.
fn weighted_scatter(scores: &[Vec<f64>], weights: &[f64]) -> Result<Square> {
    let (size, rows) = (scores.len(), weights.len());
    let (mut sums, right) =
        (Square::identity(size)?, memory::collect(scores.iter().map(|x| &x[..]))?);
    let mut weighted = memory::filled(TILE.min(size) * rows, 0.0)?;
    for (first, tile) in (0..).step_by(TILE).zip(scores.chunks(TILE)) {
        for (out, column) in weighted.chunks_mut(rows).zip(tile) {
            out.iter_mut().zip(weights).zip(column).for_each(|((out, w), x)| *out = w * x);
        }
        let left = std::array::from_fn(|k| &weighted[k.min(tile.len() - 1) * rows..][..rows]);
        for (j, found) in (first..).zip(dots(left, &right[first..])?) {
            (first..size).zip(found).for_each(|(i, sum)| sums[i][j] = sum);
        }
    }
    Square::symmetric(size, |i, j| sums[i][j] / rows as f64 + if i == j { RIDGE } else { 0.0 })
}

/// Each row's squared Mahalanobis distance, xᵀR⁻¹x.
pub fn squared_lengths(scores: &[Vec<f64>], factor: &Factor, out: &mut [f64]) -> Result<()> {
    let (inverse, size, simd) = (factor.inverse()?, scores.len(), Simd::detect(true));
    let mut strip = memory::filled(size, [0.0; WIDTH])?;
    for (start, out) in (0..).step_by(WIDTH).zip(out.chunks_mut(WIDTH)) {
        for (part, column) in strip.iter_mut().zip(scores) {
            match column[start..].first_chunk() {
                Some(whole) => *part = *whole,
                None => part[..out.len()].copy_from_slice(&column[start..][..out.len()]),
            }
        }
        let mut squares = [0.0; WIDTH];
        for first in (0..size).step_by(TILE) {
            // The weights right of the diagonal are 0, and change no sum.
            let weights = std::array::from_fn(|k| &inverse[(first + k).min(size - 1)]);
            let white = weighted_sums(simd, weights, &strip[..size.min(first + TILE)]);
            for white in white.iter().take(size - first) {
                squares.iter_mut().zip(white).for_each(|(sum, white)| *sum += white * white);
            }
        }
        out.iter_mut().zip(squares).for_each(|(out, square)| *out = square);
    }
    Ok(())
}

/// A correlation matrix under which normal rows with the scatter S are likelier, if there is one.
/// The likeliest solves R = S + R·Λ·R for a diagonal Λ; a step of that is Fisher's scoring.
fn likelier(scatter: &Square, current: &Square, factor: &Factor) -> Result<Square> {
    let size = scatter.size();
    let cost = |factor: &Factor| -> Result<f64> {
        let inverse = factor.inverse()?;
        let product = inverse.times_transposed(scatter)?;
        let cost = factor.log_determinant() + dot(product.values(), inverse.values());
        Ok(if cost.is_finite() { cost } else { f64::INFINITY })
    };
    let frame = Frame { dim: size, window: 1 };
    let plain = frame.matrix(|i, j| Ok(scatter[i][j] / (scatter[i][i] * scatter[j][j]).sqrt()))?;
    let costs = [cost(&plain.cholesky()?)?, cost(factor)?];
    let (matrix, least) =
        if costs[0] < costs[1] { (&plain, costs[0]) } else { (current, costs[1]) };
    let mut lambda = memory::collect((0..size).map(|i| 1.0 - scatter[i][i]))?;
    Square::new(size, |i, j| matrix[i][j] * matrix[i][j])?.cholesky()?.solve(&mut lambda);
    let scaled = Square::new(size, |i, j| matrix[i][j] * lambda[j])?;
    let goal = frame.matrix(|i, j| Ok(scatter[i][j] + dot(&scaled[i], &matrix[j])))?;
    for pace in [1.0, 0.5, 0.1, 0.01] {
        let next = frame.matrix(|i, j| Ok(matrix[i][j] + pace * (goal[i][j] - matrix[i][j])))?;
        if cost(&next.cholesky()?)? < least {
            return Ok(next);
        }
    }
    matrix.copy()
}
