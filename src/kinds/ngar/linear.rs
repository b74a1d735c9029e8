//! Estimators for all linear terms. They give coefficients for standardised columns, by
//! equation, then lag, then column.

use super::regression::Regression;
use crate::numeric::correlation::lagged_sum;
use crate::numeric::eigen::decompose;
use crate::numeric::square::Square;
use crate::numeric::statistics::{Standardised, dot};
use crate::support::error::Result;
use crate::support::memory;

pub fn yule_walker(regression: &Regression, order: usize) -> Result<Vec<f64>> {
    let (columns, dim) = (&regression.columns, regression.columns.len());
    // The correlation of a column with another `lag` rows earlier.
    let all = (0..(order + 1) * dim * dim).map(|i| {
        let (late, early, lag) = (&columns[i / dim % dim], &columns[i % dim], i / (dim * dim));
        if !regression.sequences.has_gaps() {
            return late.correlation(early, lag);
        }
        // The mean over the pairs that span no gap.
        let (sum, pairs) =
            lagged_sum(late.scores(), early.scores(), lag, regression.sequences.ranges());
        sum / pairs as f64
    });
    let all = memory::collect(all)?;
    let correlation = |lag: usize, late: usize, early: usize| all[(lag * dim + late) * dim + early];
    let factor =
        Square::symmetric(order * dim, |i, j| correlation(j / dim - i / dim, i % dim, j % dim))?
            .cholesky()?;
    let sides = (0..dim * order * dim)
        .map(|i| correlation(i / dim % order + 1, i / (order * dim), i % dim));
    let mut coefficients = memory::collect(sides)?;
    coefficients.chunks_mut(order * dim).for_each(|equation| factor.solve(equation));
    Ok(coefficients)
}

/// The forward or the backward linear predictor of Burg's recursion, with its errors.
struct Predictor {
    /// By column.
    errors: Vec<Vec<f64>>,
    covariance: Square,
    /// By lag.
    coefficients: Vec<Square>,
}

fn products(a: &[Vec<f64>], b: &[Vec<f64>]) -> Result<Square> {
    Square::new(a.len(), |i, j| dot(&a[i], &b[j]))
}

/// a − b·c.
fn less_product(a: &Square, b: &Square, c: &Square) -> Result<Square> {
    let product = b.times(c)?;
    Square::new(a.size(), |i, j| a[i][j] - product[i][j])
}

impl Predictor {
    fn new(columns: &[Standardised]) -> Result<Self> {
        let errors =
            memory::try_collect(columns.iter().map(|column| memory::copy(column.scores())))?;
        Ok(Self { covariance: products(&errors, &errors)?, errors, coefficients: Vec::new() })
    }

    /// Levinson's step to the next order. `own` is this predictor's reflection coefficient, and `theirs` the other's.
    fn reflected(&self, other: &Self, own: &Square, theirs: &Square) -> Result<Self> {
        let errors =
            memory::try_collect(self.errors.iter().enumerate().map(|(column, errors)| {
                let mut errors = memory::copy(errors)?;
                for (weight, others) in own[column].iter().zip(&other.errors) {
                    errors
                        .iter_mut()
                        .zip(others)
                        .for_each(|(error, other)| *error -= weight * other);
                }
                Ok(errors)
            }))?;
        let lower = self.coefficients.iter().zip(other.coefficients.iter().rev());
        let coefficients =
            memory::try_collect(lower.map(|(a, b)| less_product(a, own, b)).chain([own.copy()]))?;
        Ok(Self {
            errors,
            covariance: less_product(&self.covariance, &own.times(theirs)?, &self.covariance)?,
            coefficients,
        })
    }
}

/// Nuttall and Strand's form, which for one column is Burg's own.
pub fn burg(regression: &Regression, order: usize) -> Result<Vec<f64>> {
    let columns = &regression.columns;
    let (dim, mut forward, mut backward) =
        (columns.len(), Predictor::new(columns)?, Predictor::new(columns)?);
    for lag in 1..=order {
        forward.errors.iter_mut().for_each(|errors| _ = errors.remove(0));
        backward.errors.iter_mut().for_each(|errors| _ = errors.pop());
        // Entry i belongs to the rows from i to i + lag, and one more such span now has a gap.
        for &start in &regression.sequences.starts {
            let spans = (start as usize).saturating_sub(lag)..start as usize;
            for errors in forward.errors.iter_mut().chain(&mut backward.errors) {
                errors.iter_mut().take(spans.end).skip(spans.start).for_each(|error| *error = 0.0);
            }
        }
        // In a basis that whitens a predictor's covariance and makes its products diagonal, the
        // equation for the reflection falls apart into one for each entry.
        let basis = |predictor: &Predictor| -> Result<_> {
            let factor = predictor.covariance.cholesky()?;
            let inverse = factor.inverse()?;
            let (values, vectors) = decompose(
                &inverse
                    .times(&products(&predictor.errors, &predictor.errors)?)?
                    .times_transposed(&inverse)?,
            )?;
            Ok((values, vectors.times(&inverse)?, factor.lower.times_transposed(&vectors)?))
        };
        let ((f, into_f, from_f), (b, into_b, from_b)) = (basis(&forward)?, basis(&backward)?);
        let cross = into_f
            .times(&products(&forward.errors, &backward.errors)?)?
            .times_transposed(&into_b)?;
        let reflection = Square::new(dim, |i, j| {
            if f[i] + b[j] > 1e-12 { 2.0 * cross[i][j] / (f[i] + b[j]) } else { 0.0 }
        })?;
        let (ahead, back) = (
            from_f.times(&reflection)?.times(&into_b)?,
            from_b.times_transposed(&reflection)?.times(&into_f)?,
        );
        (forward, backward) = (
            forward.reflected(&backward, &ahead, &back)?,
            backward.reflected(&forward, &back, &ahead)?,
        );
    }
    memory::collect(
        (0..dim * order * dim)
            .map(|i| forward.coefficients[i / dim % order][i / (order * dim)][i % dim]),
    )
}
