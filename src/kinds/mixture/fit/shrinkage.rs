//! How far correlations are drawn toward 0.

use super::moments::{Moments, present};
use super::sample::{FOLDS, Sample};
use super::scores::{Scores, TILE};
use crate::kinds::mixture::precision::Precisions;
use crate::numeric::random::Rng;
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The λ for which correlations times n / (n + λ) give held-out rows their greatest normal
/// likelihood. Gaps are drawn from `start`.
pub fn choose(sample: &Sample, start: &Precisions, rng: &mut Rng) -> Result<f64> {
    let dim = sample.dim();
    let folds = memory::try_collect((0..FOLDS).map(|fold| {
        let scores = Scores::new(sample, sample.held(fold), start, rng)?;
        let mut moments = Moments::new(dim)?;
        for number in 0..scores.len().div_ceil(TILE) {
            Simd::detect(true).run(
                #[inline(always)]
                || moments.add(scores.tile(number), &present(number, scores.len())),
            );
        }
        Ok((moments.weight, Square::symmetric(dim, |i, j| moments.product(i, j))?))
    }))?;
    let total = Square::symmetric(dim, |i, j| folds.iter().map(|fold| fold.1[i][j]).sum())?;
    let cost = |lambda: f64| -> Result<f64> {
        let mut cost = 0.0;
        for (held, products) in &folds {
            let rows = sample.len() as f64 - held;
            let kept = |i: usize, j: usize| total[i][j] - products[i][j];
            let entry = |i: usize, j: usize| match i == j {
                true => 1.0,
                false => {
                    kept(i, j) / (kept(i, i) * kept(j, j) + 1e-9).sqrt() * rows / (rows + lambda)
                }
            };
            let factor = Square::symmetric(dim, entry)?.cholesky()?;
            let inverse = factor.inverse()?;
            let squares = dot(inverse.times_transposed(products)?.values(), inverse.values());
            cost += held * factor.log_determinant() + squares;
        }
        Ok(if cost.is_finite() { cost } else { f64::MAX })
    };
    // The cost has one valley, so the walk down from λ = 4n ends where it rises.
    let mut best = (4.0 * sample.len() as f64, f64::MAX);
    for lambda in std::iter::successors(Some(best.0), |lambda| Some(lambda / 2.5)) {
        match cost(lambda)? {
            cost if cost <= best.1 && lambda > 1e-7 * sample.len() as f64 => best = (lambda, cost),
            _ => break,
        }
    }
    Ok(best.0)
}
