//! The distribution function: a weighted sum of normal ones.

use std::f64::consts::TAU;

use super::truncated::Truncated;
use super::{Component, Mixture};
use crate::numeric::level::Level;
use crate::numeric::normal::{self, Tables};
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::solve::integral;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::support::error::{Result, ensure};
use crate::support::heapsort;
use crate::support::memory;

/// The error for two columns, which is that of the margins' tables.
pub const PAIR_ERROR: f64 = 1e-8;
/// Beyond two, a result is refused unless four of its standard errors are below this.
pub const ERROR: f64 = 1e-4;
/// The work goes on until they meet both aims, or until this many coordinates were visited: a
/// tenth of that once they are below [`ERROR`].
const AIM: f64 = 5e-5;
const RELATIVE_AIM: f64 = 0.002;
const MOST_VISITS: usize = 100_000_000;
const SHIFTS: usize = 12;

pub fn cdf(model: &Mixture, u: &[f64]) -> Result<f64> {
    let (least, prepared) = (u.iter().copied().fold(1.0, f64::min), model.prepared()?);
    let bound =
        |column: usize| Ok((column, prepared.margins[column].score(Level::new(u[column])).0));
    let bounds = memory::try_collect((0..u.len()).filter(|&column| u[column] < 1.0).map(bound))?;
    if least == 0.0 || bounds.len() < 2 {
        return Ok(least);
    }
    let sum = match bounds[..] {
        [a, b] => model.components.iter().map(|one| one.weight * pair(one, a, b)).sum(),
        _ => {
            let orthants = model.components.iter().map(|one| Orthant::new(one, &bounds));
            many(&prepared.normal, &mut memory::try_collect(orthants)?)?
        }
    };
    Ok(sum.clamp(0.0, least))
}

/// A column and its greatest score.
type Bound = (usize, f64);

fn standardised(component: &Component, (column, score): Bound) -> f64 {
    (score - component.mean[column]) / component.sd(column)
}

/// The value at ρ = −1, plus the integral of Plackett's formula with ρ = −cos(angle).
fn pair(component: &Component, a: Bound, b: Bound) -> f64 {
    let (x, y) = (standardised(component, a), standardised(component, b));
    let rho = component.covariance[a.0][b.0] / (component.sd(a.0) * component.sd(b.0));
    let slope = |angle: f64| {
        let (sin, cos) = libm::sincos(0.5 * angle);
        let (sum, difference) = (0.5 * (x + y) / sin, 0.5 * (x - y) / cos);
        libm::exp(-0.5 * (sum * sum + difference * difference))
    };
    normal::level(-y).gap_to(normal::level(x)) + integral(libm::acos(-rho), slope) / TAU
}

/// A component's part of the sum, by Genz's separation of variables (GHK).
struct Orthant {
    weight: f64,
    /// The standardised bounds, least first, and the factor of their correlations.
    bounds: Vec<f64>,
    lower: Square,
    /// For each shift, the sum of the integrand at `count` points.
    sums: [f64; SHIFTS],
    count: usize,
}

impl Orthant {
    fn new(component: &Component, bounds: &[Bound]) -> Result<Self> {
        let standard = |&bound: &Bound| (bound.0, standardised(component, bound));
        let mut order = memory::collect(bounds.iter().map(standard))?;
        heapsort::sort_by(&mut order, |a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        let correlations = Square::symmetric(order.len(), |i, j| {
            let (i, j) = (order[i].0, order[j].0);
            component.covariance[i][j] / (component.sd(i) * component.sd(j))
        })?;
        Ok(Self {
            weight: component.weight,
            bounds: memory::collect(order.iter().map(|bound| bound.1))?,
            lower: correlations.cholesky()?.lower,
            sums: [0.0; SHIFTS],
            count: 0,
        })
    }

    /// Adds `more` points of each randomly shifted copy of Richtmyer's sequence.
    fn refine(&mut self, tables: &Tables, id: u64, steps: &[f64], more: usize) -> Result<()> {
        let mut rng = Key { seed: 0, id }.rng(Purpose::Search, 0);
        let mut white = memory::filled(steps.len(), 0.0)?;
        for sum in &mut self.sums {
            let start = |step: &f64| (uniform(&mut rng) + self.count as f64 * step).fract();
            let mut point = memory::collect(steps.iter().map(start))?;
            for _ in 0..more {
                let mut product = 1.0;
                for (index, (x, step)) in point.iter_mut().zip(steps).enumerate() {
                    *x += step - f64::from(*x + step >= 1.0);
                    let (row, range) =
                        (&self.lower[index], (f64::NEG_INFINITY, self.bounds[index]));
                    let mean = dot(row, &white[..index]);
                    let law = Truncated::new(tables, range, mean, 1.0 / row[index].max(1e-9));
                    product *= law.mass();
                    white[index] = law.at(tables, (2.0 * *x - 1.0).abs().clamp(1e-15, 1.0 - 1e-15));
                }
                *sum += product;
            }
        }
        self.count += more;
        Ok(())
    }

    /// The weighted estimate and its variance.
    fn estimate(&self) -> (f64, f64) {
        let estimates = self.sums.map(|sum| self.weight * sum / self.count as f64);
        let mean = estimates.iter().sum::<f64>() / SHIFTS as f64;
        let deviations = estimates.map(|estimate| estimate - mean);
        (mean, dot(&deviations, &deviations) / (SHIFTS * (SHIFTS - 1)) as f64)
    }
}

/// Doubles the points of the component where each gains most, until the sum is good enough.
fn many(tables: &Tables, orthants: &mut [Orthant]) -> Result<f64> {
    let size = orthants[0].bounds.len();
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let steps = (2..).filter(is_prime).take(size).map(|prime| Ok((prime as f64).sqrt().fract()));
    let (steps, first) = (memory::try_collect(steps)?, (512 / orthants.len()).max(16));
    for (id, orthant) in orthants.iter_mut().enumerate() {
        orthant.refine(tables, id as u64, &steps, first)?;
    }
    loop {
        let (mut sum, mut variance, mut visits, mut neediest) = (0.0, 0.0, 0, (0, 0.0));
        for (id, orthant) in orthants.iter().enumerate() {
            let (mean, own) = orthant.estimate();
            (sum, variance) = (sum + mean, variance + own);
            visits += orthant.count * SHIFTS * size;
            if own / orthant.count as f64 > neediest.1 {
                neediest = (id, own / orthant.count as f64);
            }
        }
        let error = 4.0 * variance.sqrt();
        let patience = if error <= ERROR { MOST_VISITS / 10 } else { MOST_VISITS };
        if error <= AIM.min(RELATIVE_AIM * sum) || visits >= patience {
            ensure!(
                error <= ERROR,
                Limit,
                "the cdf is about {sum:.5}, but its error of {error:.1e} stays above the limit of {ERROR:e}"
            );
            return Ok(sum);
        }
        let orthant = &mut orthants[neediest.0];
        orthant.refine(tables, neediest.0 as u64, &steps, orthant.count)?;
    }
}
