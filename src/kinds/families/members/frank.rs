//! Frank's copula, with the generator −log(1 − z)/θ, where z = (1 − e^−θ)·e^−t.

use std::f64::consts::{LN_2, PI};

use libm::{exp, expm1, log, log1p};

use crate::kinds::families::archimedean::Archimedean;
use crate::kinds::families::generator::{
    Frailty, Generator, MarshallOlkin, log_polynomial, next_row,
};
use crate::kinds::families::inverse::Law;
use crate::kinds::families::newton::{Member, Newton};
use crate::kinds::families::pair::{Bivariate, Pair};
use crate::kinds::families::theta::{GREATEST, OneParameter};
use crate::kinds::families::{BulkSampler, Copula, Rotation};
use crate::numeric::columns::{column, level};
use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::logs::{log_add, log_exp_minus_one, log_one_minus_exp, softplus};
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::solve::integral;
use crate::numeric::special::polynomial;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;

pub static FAMILY: OneParameter = OneParameter {
    independence: 0.0,
    range: (-GREATEST, GREATEST),
    range_beyond_pairs: Some((0.0, GREATEST)),
    rotates: false,
    has_edge: false,
    tau,
    copula: |size, theta, _| {
        let frank = Frank { theta: theta.abs(), log_p: log_one_minus_exp(theta.abs()) };
        match theta > 0.0 {
            true => Box::new(Archimedean::new(size, frank, Rotation::NONE)),
            false => Box::new(Bivariate::new(Mirrored(frank))),
        }
    },
};

/// By Debye's function, or its series where that would cancel.
fn tau(theta: f64) -> f64 {
    let size = theta.abs();
    if size < 0.1 {
        return theta
            * polynomial(
                &[1.0 / 9.0, -1.0 / 900.0, 1.0 / 52920.0, -1.0 / 2_721_600.0],
                size * size,
            );
    }
    let debye = if size > 50.0 { PI * PI / 6.0 } else { integral(size, |t| t / expm1(t)) };
    (1.0 + 4.0 * (debye / size - 1.0) / size).copysign(theta)
}

/// Where log x is below this, log(1 + x) and 1 − e⁻ˣ both round to x.
const SMALL: f64 = -37.0;

fn log_softplus(x: f64) -> f64 {
    if x < SMALL { x } else { log(softplus(x)) }
}

#[derive(Clone, Copy)]
struct Frank {
    theta: f64,
    /// log(1 − e^−θ).
    log_p: f64,
}

impl Frank {
    /// log z, log(1 − z), and the logarithm of what 1 − z exceeds e^−θ by.
    fn logs(&self, log_t: f64) -> [f64; 3] {
        let t = exp(log_t);
        let (log_z, excess) =
            (self.log_p - t, self.log_p + if log_t < SMALL { log_t } else { log_one_minus_exp(t) });
        [
            log_z,
            if log_z < -LN_2 { log1p(-exp(log_z)) } else { log_add(-self.theta, excess) },
            excess,
        ]
    }

    /// The logarithm of the first derivative's size, times θ.
    fn log_odds(&self, log_t: f64) -> f64 {
        let [log_z, rest, _] = self.logs(log_t);
        log_z - rest
    }

    /// For a block: e^t − 1, and the odds z/(1 − z).
    fn odds<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> (Column<N>, Column<N>) {
        let (rises, p, least) = (simd.exp_m1(|i| t[i]), -expm1(-self.theta), exp(-self.theta));
        (rises, simd.column(|i| p / (rises[i] + least)))
    }
}

impl Generator for Frank {
    fn at(&self, log_t: f64) -> Level {
        let [_, rest, excess] = self.logs(log_t);
        let below = -rest / self.theta;
        Level::from_tails((
            below,
            if below < 0.5 { 1.0 } else { softplus(self.theta + excess) / self.theta },
        ))
    }

    fn log_inverse(&self, level: Level) -> f64 {
        log_softplus(
            log_one_minus_exp(self.theta * level.above())
                - log_exp_minus_one(self.theta * level.below()),
        )
    }

    /// A derivative is a polylogarithm of z, whose numerator has Euler's numbers.
    fn coefficients(&self, order: usize, previous: &[f64]) -> Result<Vec<f64>> {
        next_row(previous, order.max(2) - 1, |power| ((order - 1) as f64 - power, power + 1.0))
    }

    fn log_derivative(&self, order: usize, coefficients: &[f64], log_t: f64) -> f64 {
        let [log_z, rest, _] = self.logs(log_t);
        log_z + log_polynomial(coefficients, log_z) - order as f64 * rest - log(self.theta)
    }

    fn log_step(&self, order: usize, log_sum: f64, share: Level) -> Option<f64> {
        (order == 1)
            .then(|| log_softplus(self.logs(log_sum)[1] + share.flipped().log() - share.log()))
    }

    fn levels<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> Column<N> {
        let ((rises, odds), most, scale) =
            (self.odds(simd, t), expm1(self.theta), 1.0 / self.theta);
        let below = simd.ln_1p(|i| odds[i]);
        let above = simd.ln_1p(|i| most * (rises[i] / (1.0 + rises[i])));
        simd.column(|i| level(scale * below[i], scale * above[i]))
    }

    fn inverses<const N: usize>(
        &self,
        simd: Simd<N>,
        u: &Column<N>,
        is_flipped: bool,
    ) -> Column<N> {
        let rest = simd.column(|i| 1.0 - u[i]);
        let (below, above) = if is_flipped { (&rest, u) } else { (u, &rest) };
        let odds = simd.exp_m1(|i| self.theta * below[i]);
        let falls = simd.exp_m1(|i| -self.theta * above[i]);
        simd.ln_1p(|i| -falls[i] / odds[i])
    }

    /// In the odds x, Euler's numbers are the coefficients of x^(k + 1)·(1 + x)^(order − 1 − k).
    fn log_derivatives<const N: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        coefficients: &[f64],
        t: &Column<N>,
    ) -> Column<N> {
        let (odds, scale) = (self.odds(simd, t).1, 1.0 / self.theta);
        let mut sums = odds;
        if order > 1 {
            sums = simd.polynomial(
                coefficients.iter().map(|&log| exp(log)),
                &simd.column(|i| odds[i] / (1.0 + odds[i])),
            );
            (1..order).for_each(|_| map_with(&mut sums, &odds, |sum, x| sum * (1.0 + x)));
            map_with(&mut sums, &odds, |sum, x| sum * x);
        }
        simd.ln(|i| scale * sums[i])
    }

    fn has_steps(&self, _: bool) -> bool {
        self.theta < 500.0
    }

    /// The chain runs on r = e^t − 1, whose next value is (1 − z)(1 − w)/w. The r of 1 − u is e^−θ/r.
    fn steps(&self, simd: Simd, t: f64, shares: &Column, flips: bool) -> Column {
        let (mut rise, least) = (expm1(t), exp(-self.theta));
        let mut rises = column(|i| (1.0 - shares[i]) / shares[i]);
        for factor in &mut rises {
            rise = match flips {
                true => *factor * least * (1.0 + rise) / (rise + least),
                false => *factor * (rise + least) / (1.0 + rise),
            };
            *factor = rise;
        }
        simd.ln_1p(|i| rises[i])
    }

    fn inverse(&self, size: usize) -> Result<Option<Law>> {
        Ok(Newton::new(Member::Frank, self.theta, size)?.map(Law::Newton))
    }

    fn bulk_sampler(&self, rotation: Rotation) -> Result<Option<Box<dyn BulkSampler>>> {
        Ok(Some(Box::new(MarshallOlkin(LogSeries(self.theta), rotation))))
    }
}

/// A negative θ: the copula of −θ, rotated by 90°.
struct Mirrored(Frank);

impl Mirrored {
    /// The logarithms of the first coordinate's t, and of the sum with the second's.
    fn sums(&self, u: Level, v: Level) -> (f64, f64) {
        let first = self.0.log_inverse(u.flipped());
        (first, log_add(first, self.0.log_inverse(v)))
    }
}

impl Pair for Mirrored {
    fn cdf(&self, u: Level, v: Level) -> f64 {
        let log = |share: f64| log_exp_minus_one(self.0.theta * share);
        softplus(log(u.below()) + log(v.below()) - log(1.0)) / self.0.theta
    }

    fn log_pdf(&self, u: Level, v: Level) -> f64 {
        let ((first, sum), frank) = (self.sums(u, v), &self.0);
        frank.log_derivative(2, &[0.0], sum) + 2.0 * log(frank.theta)
            - frank.log_odds(first)
            - frank.log_odds(frank.log_inverse(v))
    }

    fn hfunc(&self, u: Level, v: Level) -> Level {
        let (first, sum) = self.sums(u, v);
        Level::from_log(self.0.log_odds(sum) - self.0.log_odds(first))
    }

    fn hinv(&self, u: Level, share: Level) -> Level {
        self.0
            .log_step(1, self.0.log_inverse(u.flipped()), share)
            .map_or(share, |log_t| self.0.at(log_t))
    }

    fn for_blocks(&self) -> Option<Box<dyn Copula>> {
        Some(Box::new(Archimedean::new(2, self.0, Rotation::QUARTER)))
    }

    fn bulk_sampler(&self) -> Option<Box<dyn BulkSampler>> {
        Some(Box::new(MarshallOlkin(LogSeries(self.0.theta), Rotation::QUARTER)))
    }
}

/// The frailty V follows the logarithmic series, by Kemp's mixture of geometric laws. It is held
/// as 1/V, scaled up by e^shift where it would underflow, and that shift.
struct LogSeries(f64);

impl Frailty for LogSeries {
    #[inline(always)]
    fn draw(&self, _: Simd, rng: &mut Rng, [factor, shift]: &mut [Column; 2]) {
        let theta = self.0;
        fill_uniform(rng, factor);
        fill_uniform(rng, shift);
        let mut rate = *shift;
        map(&mut rate, |u| lanes::min(theta * u, 600.0));
        lanes::exp_m1(&mut rate);
        map(&mut rate, f64::recip);
        lanes::ln_1p(&mut rate);
        lanes::ln(factor);
        map_with(factor, &rate, |log, rate| 1.0 / (1.0 + lanes::floor(-log / rate)));
        map(shift, |u| lanes::max(theta * u - 600.0, 0.0));
    }

    #[inline(always)]
    fn apply(&self, _: Simd, [factor, shift]: &[Column; 2], values: &mut Column) {
        let theta = self.0;
        let (p, scale) = (-expm1(-theta), 1.0 / theta);
        lanes::ln(values);
        map_with(values, factor, |log, factor| log * factor);
        if theta < 1.0 {
            lanes::exp(values);
            map(values, |power| -p * power);
            lanes::ln_1p(values);
            map(values, |log| -scale * log);
        } else {
            let mut least = [exp(-theta); BLOCK];
            if theta >= 600.0 {
                map_with(&mut least, shift, |_, shift| shift - theta);
                lanes::exp(&mut least);
            }
            lanes::exp_m1(values);
            map_with(values, &least, |fall, least| least - p * fall);
            lanes::ln(values);
            map_with(values, shift, |log, shift| scale * (shift - log));
        }
    }
}
