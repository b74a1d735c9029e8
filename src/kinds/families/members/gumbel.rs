//! Gumbel's copula, with the generator exp(−t^(1/θ)).

use libm::{exp, expm1, log, log1p};

use crate::kinds::families::archimedean::Archimedean;
use crate::kinds::families::generator::{
    FRAILTY_TOLERANCE, Frailty, Generator, MarshallOlkin, log_polynomial, next_row,
    times_polynomial,
};
use crate::kinds::families::inverse::Law;
use crate::kinds::families::newton::{Member, Newton};
use crate::kinds::families::theta::{GREATEST, OneParameter};
use crate::kinds::families::{BulkSampler, Rotation};
use crate::marginal::Marginal;
use crate::numeric::lanes::{self, map, map_with, sin_pi};
use crate::numeric::level::Level;
use crate::numeric::logs::log_exp_minus_one;
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BELOW_ONE, Column, monotone};
use crate::support::error::Result;

pub static FAMILY: OneParameter = OneParameter {
    independence: 1.0,
    range: (1.0, GREATEST),
    range_beyond_pairs: Some((1.0, GREATEST)),
    rotates: true,
    has_edge: false,
    tau: |theta| (theta - 1.0) / theta,
    copula: |size, theta, rotation| Box::new(Archimedean::new(size, Gumbel(theta), rotation)),
};

#[derive(Clone, Copy)]
struct Gumbel(f64);

impl Gumbel {
    /// The logarithm of each t, and t^(1/θ).
    fn roots<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> (Column<N>, Column<N>) {
        let (logs, power) = (simd.ln(|i| t[i]), 1.0 / self.0);
        (logs, simd.exp(|i| power * logs[i]))
    }
}

impl Generator for Gumbel {
    fn at(&self, log_t: f64) -> Level {
        Level::from_log(-exp(log_t / self.0))
    }

    fn log_inverse(&self, level: Level) -> f64 {
        self.0 * log(-level.log())
    }

    /// A derivative is the generator, over t to the order, times a polynomial in t^(1/θ).
    fn coefficients(&self, order: usize, previous: &[f64]) -> Result<Vec<f64>> {
        let lower = (order - 1) as f64;
        next_row(previous, order + 1, |power| {
            (1.0 / self.0, (lower * (self.0 - 1.0) + (lower - power)) / self.0)
        })
    }

    fn log_derivative(&self, order: usize, coefficients: &[f64], log_t: f64) -> f64 {
        log_polynomial(coefficients, log_t / self.0) - exp(log_t / self.0) - order as f64 * log_t
    }

    /// Newton's method, from above, on a convex equation for the growth of log t^(1/θ).
    fn log_step(&self, order: usize, log_sum: f64, share: Level) -> Option<f64> {
        (order == 1).then(|| {
            let (root, goal, slope) = (exp(log_sum / self.0), -share.log(), self.0 - 1.0);
            let mut growth = log1p(goal / root).min(goal / slope).min(709.0);
            for _ in 0..100 {
                let rise = root * expm1(growth);
                let step = (rise + slope * growth - goal) / (rise + root + slope);
                growth -= step;
                if step <= 1e-9 * growth {
                    break;
                }
            }
            log_sum + log_exp_minus_one(self.0 * growth)
        })
    }

    fn levels<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> Column<N> {
        let roots = self.roots(simd, t).1;
        simd.levels_from_logs(&simd.column(|i| -roots[i]))
    }

    fn inverses<const N: usize>(
        &self,
        simd: Simd<N>,
        u: &Column<N>,
        is_flipped: bool,
    ) -> Column<N> {
        let logs = simd.ln_share(u, is_flipped);
        let logs = simd.ln(|i| -logs[i]);
        simd.exp(|i| self.0 * logs[i])
    }

    fn log_derivatives<const N: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        coefficients: &[f64],
        t: &Column<N>,
    ) -> Column<N> {
        let (log_t, roots) = self.roots(simd, t);
        let sums = times_polynomial(simd, &coefficients[1..], &roots);
        let logs = simd.ln(|i| sums[i]);
        simd.column(|i| logs[i] - roots[i] - order as f64 * log_t[i])
    }

    fn frailty_mean(&self, function: &dyn Fn(f64) -> f64) -> Result<f64> {
        let (alpha, rest) = (1.0 / self.0, (self.0 - 1.0) / self.0);
        Ok(monotone::integral(FRAILTY_TOLERANCE, &|angle| {
            let [a, b, c] =
                [alpha, rest, 1.0].map(|part| log(sin_pi(part * angle.clamp(1e-20, BELOW_ONE))));
            let kanter = a + (self.0 - 1.0) * b - self.0 * c;
            monotone::integral(FRAILTY_TOLERANCE, &|u| {
                function(kanter - (self.0 - 1.0) * log(-log(u)))
            })
        }))
    }

    fn inverse(&self, size: usize) -> Result<Option<Law>> {
        Ok(Newton::new(Member::Gumbel, self.0, size)?.map(Law::Newton))
    }

    fn bulk_sampler(&self, rotation: Rotation) -> Result<Option<Box<dyn BulkSampler>>> {
        let weibull = Marginal::law("weibull", &[self.0, 1.0])?;
        Ok(Some(Box::new(MarshallOlkin(Stable { theta: self.0, weibull }, rotation))))
    }
}

/// The frailty S is positive stable, by Kanter's formula. It is held as −S^(−1/θ).
struct Stable {
    theta: f64,
    /// An exponential value to the power 1/θ.
    weibull: Marginal,
}

impl Frailty for Stable {
    #[inline(always)]
    fn draw(&self, _: Simd, rng: &mut Rng, [factor, angle]: &mut [Column; 2]) {
        let (alpha, rest) = (1.0 / self.theta, (self.theta - 1.0) / self.theta);
        fill_uniform(rng, factor);
        fill_uniform(rng, angle);
        lanes::ln(factor);
        map_with(factor, angle, |log, angle| -log / sin_pi(rest * angle));
        lanes::ln(factor);
        let mut sine = *angle;
        map(&mut sine, |angle| sin_pi(alpha * angle));
        lanes::ln(&mut sine);
        map_with(factor, &sine, |log_ratio, log_sine| rest * log_ratio - alpha * log_sine);
        lanes::exp(factor);
        map_with(factor, angle, |power, angle| -power * sin_pi(angle));
    }

    #[inline(always)]
    fn apply(&self, simd: Simd, [factor, _]: &[Column; 2], values: &mut Column) {
        self.weibull.apply(simd, values);
        map_with(values, factor, |root, factor| root * factor);
        lanes::exp(values);
    }
}
