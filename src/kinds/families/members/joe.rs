//! Joe's copula, with the generator 1 − y^α, where y = 1 − e^−t and α = 1/θ.

use libm::{exp, lgamma, log};

use crate::kinds::families::archimedean::Archimedean;
use crate::kinds::families::generator::{
    FRAILTY_TOLERANCE, Frailty, Generator, MarshallOlkin, log_polynomial, next_row,
    times_polynomial,
};
use crate::kinds::families::inverse::Law;
use crate::kinds::families::newton::{Member, Newton};
use crate::kinds::families::theta::{GREATEST, OneParameter};
use crate::kinds::families::{BulkSampler, Rotation};
use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::logs::{log_exp_minus_one, log_one_minus_exp, softplus};
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::special::{log_minus_digamma, polynomial};
use crate::numeric::{Column, monotone};
use crate::support::error::Result;

pub static FAMILY: OneParameter = OneParameter {
    independence: 1.0,
    range: (1.0, GREATEST),
    range_beyond_pairs: Some((1.0, GREATEST)),
    rotates: true,
    has_edge: false,
    tau,
    copula: |size, theta, rotation| Box::new(Archimedean::new(size, Joe(theta), rotation)),
};

/// 1 − a·(ψ(1 + a) − ψ(2)) / (a − 1) for a = 2/θ and the digamma function ψ. Near a = 1 the
/// quotient is a series in ζ(k) − 1.
fn tau(theta: f64) -> f64 {
    const ZETAS: [f64; 5] = [
        0.644_934_066_848_226_4,
        0.202_056_903_159_594_3,
        0.082_323_233_711_138_2,
        0.036_927_755_143_37,
        0.017_343_061_984_45,
    ];
    let (a, digamma) = (2.0 / theta, |x: f64| log(x) - log_minus_digamma(x));
    match a - 1.0 {
        1.0 => 0.0,
        excess if excess.abs() < 0.005 => 1.0 - a * polynomial(&ZETAS, -excess),
        excess => 1.0 - a * (digamma(1.0 + a) - digamma(2.0)) / excess,
    }
}

/// Where log x is below this, log(1 + x) and 1 − e⁻ˣ both round to x.
const SMALL: f64 = -37.0;

fn log_y(log_t: f64) -> f64 {
    if log_t < SMALL { log_t } else { log_one_minus_exp(exp(log_t)) }
}

/// The odds e^−t / y for a block, and −log y.
fn odds<const N: usize>(simd: Simd<N>, t: &Column<N>) -> (Column<N>, Column<N>) {
    let rises = simd.exp_m1(|i| t[i]);
    let odds = simd.column(|i| 1.0 / rises[i]);
    (odds, simd.ln_1p(|i| odds[i]))
}

#[derive(Clone, Copy)]
struct Joe(f64);

impl Generator for Joe {
    fn at(&self, log_t: f64) -> Level {
        Level::from_log(log_y(log_t) / self.0).flipped()
    }

    fn log_inverse(&self, level: Level) -> f64 {
        match self.0 * level.flipped().log() {
            log_y if log_y < SMALL => log_y,
            log_y => log(-log_one_minus_exp(-log_y)),
        }
    }

    /// A derivative is y^α times a polynomial in e^−t / y without a constant term.
    fn coefficients(&self, order: usize, previous: &[f64]) -> Result<Vec<f64>> {
        if order == 1 {
            return Ok(vec![-log(self.0)]);
        }
        next_row(previous, order, |place| ((place * self.0 - 1.0) / self.0, place + 1.0))
    }

    fn log_derivative(&self, _: usize, coefficients: &[f64], log_t: f64) -> f64 {
        let log_y = log_y(log_t);
        let log_odds = -exp(log_t) - log_y;
        log_y / self.0 + log_odds + log_polynomial(coefficients, log_odds)
    }

    /// When the log odds fall by δ, t grows by log(1 + y(e^δ − 1)), and −log h is α times that plus
    /// (1 − α)δ. This is convex in δ, so Newton's method converges from above.
    fn log_step(&self, order: usize, log_sum: f64, share: Level) -> Option<f64> {
        (order == 1).then(|| {
            let (log_y, goal, slope) = (log_y(log_sum), -self.0 * share.log(), self.0 - 1.0);
            let mut fall = softplus(log_exp_minus_one(goal) - log_y).min(goal / slope);
            for _ in 0..100 {
                let t = softplus(log_y + log_exp_minus_one(fall));
                let step = (t + slope * fall - goal) / (exp(log_y + fall - t) + slope);
                fall -= step;
                if step <= 1e-9 * fall.min(1.0) {
                    break;
                }
            }
            let log_rise = log_y + log_exp_minus_one(fall);
            if log_rise < SMALL { log_rise } else { log(softplus(log_rise)) }
        })
    }

    fn levels<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> Column<N> {
        let (falls, power) = (odds(simd, t).1, -1.0 / self.0);
        let flipped = simd.levels_from_logs(&simd.column(|i| power * falls[i]));
        simd.column(|i| -flipped[i])
    }

    fn inverses<const N: usize>(
        &self,
        simd: Simd<N>,
        u: &Column<N>,
        is_flipped: bool,
    ) -> Column<N> {
        let logs = simd.ln_share(u, !is_flipped);
        let odds = simd.exp_m1(|i| -self.0 * logs[i]);
        simd.ln_1p(|i| 1.0 / odds[i])
    }

    fn log_derivatives<const N: usize>(
        &self,
        simd: Simd<N>,
        _: usize,
        coefficients: &[f64],
        t: &Column<N>,
    ) -> Column<N> {
        let ((odds, falls), power) = (odds(simd, t), -1.0 / self.0);
        let sums = times_polynomial(simd, coefficients, &odds);
        let logs = simd.ln(|i| sums[i]);
        simd.column(|i| logs[i] + power * falls[i])
    }

    fn frailty_mean(&self, function: &dyn Fn(f64) -> f64) -> Result<f64> {
        // Beyond the first values, the sum is an integral over the continued distribution.
        const TERMS: u32 = 2000;
        let (sibuya, mut above, mut sum) = (Sibuya::new(self.0), 1.0, 0.0);
        for value in (1..=TERMS).map(f64::from) {
            let mass = above / (self.0 * value);
            (above, sum) = (above - mass, sum + mass * function(log(value)));
        }
        let shift = 0.5 / self.0;
        let rest = |part: f64| {
            let log_value = sibuya.log_power(log((part * above).max(f64::MIN_POSITIVE)));
            function(log_value + libm::log1p(shift * exp(-log_value)))
        };
        Ok(sum + above * monotone::integral(FRAILTY_TOLERANCE, &rest))
    }

    fn inverse(&self, size: usize) -> Result<Option<Law>> {
        Ok(Newton::new(Member::Joe, self.0, size)?.map(Law::Newton))
    }

    fn bulk_sampler(&self, rotation: Rotation) -> Result<Option<Box<dyn BulkSampler>>> {
        Ok(Some(Box::new(MarshallOlkin(Sibuya::new(self.0), rotation))))
    }
}

/// The frailty V follows Sibuya's law, P(V > k) = Γ(k + 1 − α) / (Γ(1 − α)·k!), and is drawn by
/// inversion. It is held as 1/V, scaled up by e^shift where it would underflow, and that shift.
struct Sibuya {
    theta: f64,
    /// log Γ(1 − α).
    log_gamma: f64,
}

impl Sibuya {
    fn new(theta: f64) -> Self {
        Self { theta, log_gamma: lgamma((theta - 1.0) / theta) }
    }

    /// The logarithm of the x at which x^−α / Γ(1 − α) is a given tail. V is x, rounded up or down.
    fn log_power(&self, log_tail: f64) -> f64 {
        -self.theta * (log_tail + self.log_gamma)
    }

    fn log_value(&self, log_tail: f64) -> f64 {
        let (log_power, rest) = (self.log_power(log_tail), (self.theta - 1.0) / self.theta);
        if log_power > 30.0 {
            return log_power;
        }
        let power = exp(log_power);
        let floor = power.floor().max(1.0);
        let is_above = match floor < 1000.0 {
            true => log_tail < lgamma(floor + rest) - lgamma(floor + 1.0) - self.log_gamma,
            false => power > floor + 0.5 * rest,
        };
        log(floor + f64::from(is_above))
    }
}

impl Frailty for Sibuya {
    #[inline(always)]
    fn draw(&self, _: Simd, rng: &mut Rng, [factor, shift]: &mut [Column; 2]) {
        fill_uniform(rng, shift);
        lanes::ln(shift);
        map(shift, |log_tail| self.log_value(log_tail));
        map_with(factor, shift, |_, log| -lanes::min(log, 600.0));
        lanes::exp(factor);
        map(shift, |log| lanes::max(log - 600.0, 0.0));
    }

    #[inline(always)]
    fn apply(&self, _: Simd, [factor, shift]: &[Column; 2], values: &mut Column) {
        let alpha = 1.0 / self.theta;
        lanes::ln(values);
        map_with(values, factor, |log, factor| log * factor);
        lanes::exp_m1(values);
        map(values, |fall| -fall);
        lanes::ln(values);
        map_with(values, shift, |log_y, shift| alpha * (log_y - shift));
        lanes::exp_m1(values);
        map(values, |fall| -fall);
    }
}
