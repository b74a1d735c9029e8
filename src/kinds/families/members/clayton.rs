//! Clayton's copula, with the generator (1 + t)^(−1/θ).

use libm::{exp, expm1, log, log1p};

use crate::kinds::families::archimedean::Archimedean;
use crate::kinds::families::generator::{FRAILTY_TOLERANCE, Frailty, Generator, MarshallOlkin};
use crate::kinds::families::inverse::Law;
use crate::kinds::families::pair::{Bivariate, Pair};
use crate::kinds::families::theta::{GREATEST, OneParameter};
use crate::kinds::families::{BulkSampler, Rotation};
use crate::marginal::Marginal;
use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::logs::{log_exp_minus_one, softplus};
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{Column, monotone};
use crate::support::error::Result;

pub static FAMILY: OneParameter = OneParameter {
    independence: 0.0,
    range: (-1.0, GREATEST),
    range_beyond_pairs: Some((0.0, GREATEST)),
    rotates: true,
    has_edge: true,
    tau: |theta| theta / (theta + 2.0),
    copula: |size, theta, rotation| match theta > 0.0 {
        true => Box::new(Archimedean::new(size, Clayton(theta), rotation)),
        false => Box::new(Bivariate::new(Negative(-theta))),
    },
};

#[derive(Clone, Copy)]
struct Clayton(f64);

impl Generator for Clayton {
    fn at(&self, log_t: f64) -> Level {
        Level::from_log(-softplus(log_t) / self.0)
    }

    fn log_inverse(&self, level: Level) -> f64 {
        log_exp_minus_one(-self.0 * level.log())
    }

    fn coefficients(&self, order: usize, previous: &[f64]) -> Result<Vec<f64>> {
        Ok(vec![previous[0] + log(1.0 / self.0 + (order - 1) as f64)])
    }

    fn log_derivative(&self, order: usize, coefficients: &[f64], log_t: f64) -> f64 {
        coefficients[0] - (1.0 / self.0 + order as f64) * softplus(log_t)
    }

    fn log_step(&self, order: usize, log_sum: f64, share: Level) -> Option<f64> {
        Some(softplus(log_sum) + log_exp_minus_one(-share.log() / (1.0 / self.0 + order as f64)))
    }

    fn levels<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> Column<N> {
        let (logs, power) = (simd.ln_1p(|i| t[i]), -1.0 / self.0);
        simd.levels_from_logs(&simd.column(|i| power * logs[i]))
    }

    fn inverses<const N: usize>(
        &self,
        simd: Simd<N>,
        u: &Column<N>,
        is_flipped: bool,
    ) -> Column<N> {
        let logs = simd.ln_share(u, is_flipped);
        simd.exp_m1(|i| -self.0 * logs[i])
    }

    fn log_derivatives<const N: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        coefficients: &[f64],
        t: &Column<N>,
    ) -> Column<N> {
        let (logs, constant, power) =
            (simd.ln_1p(|i| t[i]), coefficients[0], 1.0 / self.0 + order as f64);
        simd.column(|i| constant - power * logs[i])
    }

    fn has_steps(&self, flips: bool) -> bool {
        !flips
    }

    fn steps(&self, simd: Simd, mut t: f64, shares: &Column, _: bool) -> Column {
        let (logs, power) = (simd.ln_share(shares, false), -1.0 / (1.0 / self.0 + 1.0));
        let mut ts = simd.exp_m1(|i| power * logs[i]);
        for factor in &mut ts {
            t = (1.0 + t) * *factor;
            *factor = t;
        }
        ts
    }

    fn frailty_mean(&self, function: &dyn Fn(f64) -> f64) -> Result<f64> {
        let shape = 1.0 / self.0;
        if shape > 1e8 {
            return Ok(function(log(shape)));
        }
        let gamma = Marginal::law("gamma", &[1.0 + shape, 1.0])?;
        Ok(monotone::integral(FRAILTY_TOLERANCE, &|share| {
            let log_gamma = log(gamma.quantile(share));
            monotone::integral(FRAILTY_TOLERANCE, &|u| function(log_gamma + self.0 * log(u)))
        }))
    }

    fn inverse(&self, _: usize) -> Result<Option<Law>> {
        // Nearer to independence, 1/θ would swamp the order of a derivative.
        Ok((self.0 > 1e-8).then_some(Law::Clayton(self.0)))
    }

    fn bulk_sampler(&self, rotation: Rotation) -> Result<Option<Box<dyn BulkSampler>>> {
        // Below this the frailty is too narrow for a table.
        if self.0 < 1e-8 {
            return Ok(None);
        }
        let gamma = Marginal::law("gamma", &[1.0 + 1.0 / self.0, 1.0])?;
        Ok(Some(Box::new(MarshallOlkin(Gamma { theta: self.0, gamma }, rotation))))
    }
}

/// The frailty is gamma(1/θ): a gamma(1 + 1/θ) value times U^θ. Its reciprocal is held as a
/// factor, and the logarithm of what would overflow.
struct Gamma {
    theta: f64,
    gamma: Marginal,
}

impl Frailty for Gamma {
    #[inline(always)]
    fn draw(&self, simd: Simd, rng: &mut Rng, [factor, excess]: &mut [Column; 2]) {
        fill_uniform(rng, factor);
        fill_uniform(rng, excess);
        self.gamma.apply(simd, factor);
        lanes::ln(factor);
        lanes::ln(excess);
        map_with(excess, factor, |log_u, log_gamma| -self.theta * log_u - log_gamma);
        map_with(factor, excess, |_, log| lanes::min(log, 600.0));
        lanes::exp(factor);
        map(excess, |log| lanes::max(log - 600.0, 0.0));
    }

    #[inline(always)]
    fn apply(&self, _: Simd, [factor, excess]: &[Column; 2], values: &mut Column) {
        let power = -1.0 / self.theta;
        lanes::ln(values);
        map_with(values, factor, |log, factor| -log * factor);
        lanes::ln_1p(values);
        map_with(values, excess, |log, excess| power * (log + excess));
        lanes::exp(values);
    }
}

/// (uᵃ + vᵃ − 1)^(1/a) for a = −θ, which is 0 where the base is negative.
struct Negative(f64);

impl Negative {
    /// The logarithm of that base, or −∞.
    fn log_base(&self, u: Level, v: Level) -> f64 {
        let (low, high) = (self.0 * u.log().min(v.log()), self.0 * u.log().max(v.log()));
        match exp(low) + expm1(high) {
            base if base > 0.5 => log1p(expm1(low) + expm1(high)),
            base => log(base.max(0.0)),
        }
    }
}

impl Pair for Negative {
    fn cdf(&self, u: Level, v: Level) -> f64 {
        exp(self.log_base(u, v) / self.0)
    }

    fn has_density(&self) -> bool {
        self.0 < 1.0
    }

    fn log_pdf(&self, u: Level, v: Level) -> f64 {
        match self.log_base(u, v) {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            base => {
                log1p(-self.0) + (self.0 - 1.0) * (u.log() + v.log()) + (1.0 / self.0 - 2.0) * base
            }
        }
    }

    fn hfunc(&self, u: Level, v: Level) -> Level {
        match self.log_base(u, v) {
            f64::NEG_INFINITY => Level::new(0.0),
            base => Level::from_log((1.0 - self.0) * (base / self.0 - u.log())),
        }
    }

    fn hinv(&self, u: Level, share: Level) -> Level {
        let (first, second) = (self.0 * u.log(), self.0 / (1.0 - self.0) * share.log());
        let log_power = match exp(first) * expm1(second) {
            drop if drop > -0.5 => log1p(drop),
            _ => log(exp(first + second) - expm1(first)),
        };
        Level::from_log(log_power / self.0)
    }
}
