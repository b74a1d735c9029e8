//! The distribution function of the Gaussian and t copulas.

use std::f64::consts::TAU;

use super::Scores;
use crate::kinds::families::Correlation;
use crate::marginal::Marginal;
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::solve::integral;
use crate::numeric::statistics::dot;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// Beyond two dimensions, a result is refused unless four of its standard errors are below this.
pub const ERROR: f64 = 1e-4;
/// The work goes on until they meet both aims, or until this many coordinates were visited: a
/// tenth of that once they are below [`ERROR`].
const AIM: f64 = 2e-5;
const RELATIVE_AIM: f64 = 0.002;
const MOST_VISITS: usize = 30_000_000;
const SHIFTS: usize = 12;

pub fn cdf(rho: &Correlation, scores: Scores, u: &[Level]) -> Result<f64> {
    let mut order = memory::collect(0..u.len())?;
    order.retain(|&index| !u[index].is_one());
    // Genz's variable ordering: the least bounds first, which reduces the integrand's variance.
    order.sort_unstable_by(|&a, &b| u[a].below().total_cmp(&u[b].below()).then(a.cmp(&b)));
    let bounds = memory::collect(order.iter().map(|&index| scores.of(u[index])))?;
    match order[..] {
        [a, b] => {
            Ok(u[b].flipped().gap_to(u[a]) + pair(rho.matrix[a][b], scores, bounds[0], bounds[1]))
        }
        _ => many(&rho.select(&order)?, scores, u[order[0]].below(), &bounds),
    }
}

/// C(u, v; ρ) − C(u, v; −1): the integral of Plackett's formula for ∂C/∂ρ, with ρ = −cos(angle).
fn pair(rho: f64, scores: Scores, x: f64, y: f64) -> f64 {
    let slope = |angle: f64| {
        let (sin, cos) = libm::sincos(0.5 * angle);
        let (sum, difference) = ((0.5 * x + 0.5 * y) / sin, (0.5 * x - 0.5 * y) / cos);
        let square = sum * sum + difference * difference;
        libm::exp(match scores {
            Scores::Normal => -0.5 * square,
            Scores::Student(t) => -0.5 * t.nu * libm::log1p(square / t.nu),
        })
    };
    if rho > -1.0 { integral(libm::acos(-rho), slope) / TAU } else { 0.0 }
}

/// Genz's separation of variables, on randomly shifted copies of Richtmyer's sequence. `least` is
/// the probability of the first bound.
fn many(rho: &Correlation, scores: Scores, least: f64, bounds: &[f64]) -> Result<f64> {
    let size = bounds.len();
    // A t vector is a normal one over the root of a gamma value, here drawn given the first score.
    let mixing = match scores {
        Scores::Normal => None,
        Scores::Student(t) => Some((
            t.nu.sqrt(),
            Marginal::law("t", &[t.nu])?,
            Marginal::law("chisq", &[t.nu + 1.0])?,
        )),
    };
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let steps = memory::try_collect(
        (2..).filter(is_prime).take(size).map(|prime| Ok((prime as f64).sqrt().fract())),
    )?;
    let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
    let mut points = memory::collect((0..SHIFTS * size).map(|_| uniform(&mut rng)))?;
    let mut white = memory::filled(size, 0.0)?;
    let mut integrand = |point: &[f64]| {
        let folded = |index: usize| (2.0 * point[index] - 1.0).abs();
        let (share, mut scale, mut product) = (Level::new(least * folded(0)), 1.0, least);
        white[0] = match &mixing {
            None => normal::quantile(share),
            Some((root_nu, student, chi_square)) => {
                let score = student.at(share);
                scale = chi_square.quantile(folded(size - 1)).sqrt() / libm::hypot(*root_nu, score);
                scale * score
            }
        };
        for (index, bound) in bounds.iter().enumerate().skip(1) {
            let row = &rho.factor.lower[index];
            let mass = normal::cdf(
                (scale * bound - dot(row, &white[..index])) / row[index].max(f64::MIN_POSITIVE),
            );
            product *= mass;
            if index + 1 < size {
                white[index] = normal::quantile(Level::new(mass * folded(index)));
            }
        }
        product
    };
    let (mut sums, mut count) = ([0.0; SHIFTS], 0);
    loop {
        let more = (count / 2).max(256);
        for (sum, point) in sums.iter_mut().zip(points.chunks_mut(size)) {
            for _ in 0..more {
                point.iter_mut().zip(&steps).for_each(|(x, step)| *x = (*x + step).fract());
                *sum += integrand(point);
            }
        }
        count += more;
        let estimates = sums.map(|sum| sum / count as f64);
        let mean = estimates.iter().sum::<f64>() / SHIFTS as f64;
        let deviations = estimates.map(|estimate| estimate - mean);
        let error = 4.0 * (dot(&deviations, &deviations) / (SHIFTS * (SHIFTS - 1)) as f64).sqrt();
        let patience = if error <= ERROR { MOST_VISITS / 10 } else { MOST_VISITS };
        if error <= AIM.min(RELATIVE_AIM * mean) || count * SHIFTS * size >= patience {
            ensure!(
                error <= ERROR,
                Limit,
                "the cdf is about {mean:.5}, but its error of {error:.1e} stays above the limit of {ERROR:e}"
            );
            return Ok(mean);
        }
    }
}
