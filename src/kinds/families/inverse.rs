//! The inverse of Rosenblatt's transform on whole columns, coordinate after coordinate.

use super::newton::Newton;
use crate::marginal::Marginal;
use crate::numeric::curve::{CdfCurve, LazyQuantile};
use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::student::Student;
use crate::numeric::{Column, normal};
use crate::support::error::Result;

/// A row with a number beyond this in the copula's memory might overflow here.
const FAR: f64 = 100.0;

/// What a model's inversion needs. Its streams and calls share it.
pub enum Law {
    Independent,
    Gaussian(normal::Tables),
    /// The quantiles of coordinate k have ν + k degrees of freedom.
    Student {
        nu: f64,
        cdf: CdfCurve,
        quantiles: Vec<LazyQuantile>,
    },
    Clayton(f64),
    Newton(Newton),
}

/// The coordinate that is to be inverted.
pub struct Step<'a> {
    pub marginal: &'a Marginal,
    pub is_flipped: bool,
    /// For an elliptical copula, Cholesky's factor in the order of inversion.
    pub lower: Option<&'a Square>,
    /// At least so many rows are done.
    pub used: usize,
}

fn student_quantile(nu: f64, index: usize) -> impl Fn(Level) -> f64 + Send + Sync + 'static {
    move |level| Student::new(nu + index as f64).quantile(level)
}

impl Law {
    /// The bound on a row's numbers in the copula's memory.
    pub fn far(&self) -> f64 {
        if let Self::Newton(newton) = self { newton.far().min(FAR) } else { FAR }
    }

    /// Builds the tables of the coordinates from `first` on.
    pub fn build(&self, first: usize) -> Result<()> {
        let Self::Student { nu, quantiles, .. } = self else { return Ok(()) };
        let mut free = quantiles.iter().enumerate().skip(first);
        free.try_for_each(|(index, quantile)| quantile.build(student_quantile(*nu, index)))
    }

    /// Gets ready for `rows` whole points.
    pub fn expect(&self, rows: usize) -> Result<()> {
        let Self::Student { nu, quantiles, .. } = self else { return Ok(()) };
        let mut all = quantiles.iter().enumerate();
        all.try_for_each(|(index, quantile)| quantile.expect(rows, student_quantile(*nu, index)))
    }

    /// What the known coordinates add up to: for t, ν + Σz²; for Clayton's copula, 1 + Σt; and
    /// the x of [`Newton`].
    pub fn start<const N: usize>(&self, simd: Simd<N>, known: &[Column<N>]) -> Column<N> {
        let mut sum = [1.0; N];
        match (self, known.last()) {
            (Self::Student { nu, .. }, _) => {
                sum.fill(*nu);
                known.iter().for_each(|white| map_with(&mut sum, white, |sum, z| sum + z * z));
            }
            (Self::Clayton(_), Some(log_sum)) => {
                sum = *log_sum;
                lanes::exp(&mut sum);
                map(&mut sum, |sum| 1.0 + sum);
            }
            (Self::Newton(newton), Some(log_sum)) => {
                sum = newton.start(simd, log_sum);
            }
            _ => {}
        }
        sum
    }

    /// Inverts the uniforms in the last of `columns`, and moves `sum` past it.
    pub fn next<const N: usize>(
        &self,
        simd: Simd<N>,
        Step { marginal, is_flipped, lower, used }: Step,
        columns: &mut [Column<N>],
        sum: &mut Column<N>,
        out: &mut Column<N>,
    ) {
        let index = columns.len() - 1;
        let weights = || lower.map_or(&[][..], |lower| &lower[index]);
        // At independence a family's rotation does nothing.
        let is_flipped = is_flipped && !matches!(self, Self::Independent);
        if is_flipped {
            map(&mut columns[index], |u| 1.0 - u);
        }
        let finish = |levels: &mut Column<N>| {
            if is_flipped {
                map(levels, |level| Level(level).flipped().0);
            }
            marginal.apply_to_levels(simd, levels);
        };
        simd.run(
            #[inline(always)]
            || match self {
                Self::Independent => {
                    *out = columns[index];
                    marginal.apply(simd, out);
                }
                Self::Gaussian(tables) => {
                    tables.quantile.apply(simd, &mut columns[index]);
                    simd.mix(weights(), columns, used, out);
                    marginal.apply_to_scores(simd, &tables.cdf, out);
                }
                Self::Student { nu, cdf, quantiles } => {
                    let (white, share) = (&mut columns[index], 1.0 / (nu + index as f64));
                    quantiles[index].apply(simd, white, &student_quantile(*nu, index));
                    map_with(white, sum, |t, sum| t * (share * sum).sqrt());
                    map_with(sum, white, |sum, z| sum + z * z);
                    simd.mix(weights(), columns, used, out);
                    cdf.apply(simd, out);
                    marginal.apply_to_levels(simd, out);
                }
                Self::Newton(newton) => {
                    *out = newton.invert(simd, index, sum, &columns[index]);
                    finish(out);
                }
                Self::Clayton(theta) => {
                    // t = (1 + Σt)·(u^(−1/(1/θ + k)) − 1), and the level is (1 + t)^(−1/θ).
                    let (t, power) = (&mut columns[index], -1.0 / theta);
                    let growth = 1.0 / (power - index as f64);
                    lanes::ln(t);
                    map(t, |log| growth * log);
                    lanes::exp_m1(t);
                    map_with(t, sum, |rise, sum| lanes::min(rise * sum, 1e300));
                    map_with(sum, t, |sum, t| sum + t);
                    lanes::ln_1p(t);
                    map(t, |log| power * log);
                    *out = *t;
                    lanes::exp(out);
                    lanes::exp_m1(t);
                    map_with(out, t, |below, less| Level::from_tails((below, -less)).0);
                    finish(out);
                }
            },
        );
    }
}
