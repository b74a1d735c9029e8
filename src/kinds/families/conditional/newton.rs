//! The inverse h-functions of Gumbel's and Frank's copulas for a whole column, by Newton's method.
//!
//! The derivative of order k of either generator is a simple factor times a polynomial Q in some
//! x: (Σt)^(1/θ) for Gumbel's, and z/(1 − z) with z = (1 − e^−θ)·e^−Σt for Frank's. Inverting is
//! finding how far log x moves, d, from −log u = a·x·(e^d − 1) + b·d − log(Q(x·e^d)/Q(x)).

use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::solve::root;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::memory;

/// Beyond this many columns, or this θ times their number for Frank's, Q might overflow.
const WIDEST: usize = 40;
const STRONGEST: f64 = 500.0;
const STEPS: usize = 5;

pub struct Newton {
    is_gumbel: bool,
    theta: f64,
    /// The coefficients of Q for each order from 1 on, lowest first.
    polynomials: Vec<Vec<f64>>,
}

impl Newton {
    pub fn new(is_gumbel: bool, theta: f64, dim: usize) -> Result<Option<Self>> {
        let suits = if is_gumbel {
            theta > 1.0001
        } else {
            theta > 1e-4 && theta * (dim as f64) < STRONGEST
        };
        if !suits || dim > WIDEST {
            return Ok(None);
        }
        let mut polynomials = vec![vec![1.0]];
        for order in 1..dim - 1 {
            let entry = |place: usize| polynomials[order - 1].get(place).copied().unwrap_or(0.0);
            let next = memory::collect((0..order + 1).map(|place| {
                let (earlier, same, power) =
                    (entry(place.wrapping_sub(1)), entry(place), place as f64);
                match is_gumbel {
                    true => (earlier + (order as f64 * theta - power - 1.0) * same) / theta,
                    false => power * earlier + (power + 1.0) * same,
                }
            }))?;
            polynomials.push(next);
        }
        Ok(Some(Self { is_gumbel, theta, polynomials }))
    }

    /// Turns log Σt into x.
    #[inline(always)]
    pub fn start(&self, x: &mut Column) {
        let theta = self.theta;
        if self.is_gumbel {
            map(x, |log| log / theta);
            return lanes::exp(x);
        }
        lanes::exp(x);
        map(x, |sum| -sum);
        let (mut fall, p, least) = (*x, -libm::expm1(-theta), libm::exp(-theta));
        lanes::exp_m1(&mut fall);
        lanes::exp(x);
        map_with(x, &fall, |power, fall| p * power / (least - p * fall));
    }

    /// Turns the uniforms of coordinate `order` into its levels, and moves `x` past it.
    #[inline(always)]
    pub fn invert(&self, order: usize, x: &mut Column, values: &mut Column) {
        let theta = self.theta;
        lanes::ln(values);
        map(values, |log| -log);
        let moved = self.solve(order, x, values);
        let (before, mut other) = (*x, moved);
        lanes::exp(&mut other);
        map_with(x, &other, |x, factor| x * factor);
        if self.is_gumbel {
            // The level is exp(−x·(1 − e^−θd)^(1/θ)).
            map_with(values, &moved, |_, d| -theta * d);
            lanes::exp_m1(values);
            map(values, |fall| lanes::max(-fall, f64::MIN_POSITIVE));
            lanes::ln(values);
            map(values, |log| log / theta);
            lanes::exp(values);
            map_with(values, x, |share, x| -share * x);
            other = *values;
            lanes::exp(values);
            lanes::exp_m1(&mut other);
            return map_with(values, &other, |below, less| Level::from_tails((below, -less)).0);
        }
        // With r = e^t − 1, the tails are log(1 + p/(r + e^−θ))/θ and log(1 + (e^θ − 1)·r/(1 + r))/θ.
        let (p, least, rise) = (-libm::expm1(-theta), libm::exp(-theta), libm::expm1(theta));
        map_with(values, &moved, |_, d| -d);
        lanes::exp_m1(values);
        map_with(values, &before, |rise, x| rise / (1.0 + x));
        map_with(&mut other, values, |_, r| rise * r / (1.0 + r));
        map(values, |r| p / (r + least));
        lanes::ln_1p(values);
        lanes::ln_1p(&mut other);
        map_with(values, &other, |below, above| {
            Level::from_tails((below / theta, above / theta)).0
        });
    }

    /// The d for each x and each goal, −log u.
    #[inline(always)]
    fn solve(&self, order: usize, x: &Column, goals: &Column) -> Column {
        let polynomial = &self.polynomials[order - 1][..];
        let (a, b) =
            if self.is_gumbel { (1.0, order as f64 * self.theta - 1.0) } else { (0.0, -1.0) };
        // The root lies between 0 and this.
        let mut far = goals.map(|goal| -goal);
        if self.is_gumbel {
            map_with(&mut far, x, |less, x| -less / x);
            lanes::ln_1p(&mut far);
            let slope = order as f64 * (self.theta - 1.0);
            map_with(&mut far, goals, |far, goal| lanes::min(far, goal / slope));
        }
        let (first, slopes) = evaluate(polynomial, x);
        let (mut moved, mut steps) = ([0.0; BLOCK], [0.0; BLOCK]);
        let inside = |d: f64, far: f64| {
            lanes::min(lanes::max(d, lanes::min(far, 0.0)), lanes::max(far, 0.0))
        };
        for i in 0..BLOCK {
            moved[i] = inside(goals[i] / (a * x[i] + b - x[i] * slopes[i] / first[i]), far[i]);
        }
        for _ in 0..STEPS {
            // e^d − 1 has the digits of a small d, and e^d those of a large negative one.
            let mut rise = moved;
            if self.is_gumbel {
                lanes::exp_m1(&mut rise)
            } else {
                lanes::exp(&mut rise)
            }
            let mut at = rise;
            map_with(&mut at, x, |rise, x| x * (a + rise));
            let (values, slopes) = evaluate(polynomial, &at);
            let mut logs = values;
            map_with(&mut logs, &first, |value, first| value / first);
            lanes::ln(&mut logs);
            for i in 0..BLOCK {
                let excess = a * x[i] * rise[i] + b * moved[i] - logs[i] - goals[i];
                steps[i] = excess * values[i] / ((a * at[i] + b) * values[i] - at[i] * slopes[i]);
                moved[i] = inside(moved[i] - steps[i], far[i]);
            }
        }
        for i in 0..BLOCK {
            let has_converged = steps[i].abs() <= 1e-7 * moved[i].abs() + 1e-15;
            if !has_converged {
                let q = |x: f64| polynomial.iter().rfold(0.0, |sum, c| sum * x + c);
                moved[i] = root(0.0, far[i] * (1.0 + 1e-9), 1e-16, |d| {
                    let log = libm::log(q(x[i] * libm::exp(d)) / first[i]);
                    a * x[i] * libm::expm1(d) + b * d - log - goals[i]
                });
            }
        }
        moved
    }
}

/// A polynomial and its derivative, by Horner's rule, with 16 rows in registers.
#[inline(always)]
fn evaluate(coefficients: &[f64], x: &Column) -> (Column, Column) {
    let (mut values, mut slopes) = ([0.0; BLOCK], [0.0; BLOCK]);
    for (part, x) in x.as_chunks::<16>().0.iter().enumerate() {
        let (mut value, mut slope) = ([0.0; 16], [0.0; 16]);
        for coefficient in coefficients.iter().rev() {
            for i in 0..16 {
                (value[i], slope[i]) = (value[i] * x[i] + coefficient, slope[i] * x[i] + value[i]);
            }
        }
        values.as_chunks_mut().0[part] = value;
        slopes.as_chunks_mut().0[part] = slope;
    }
    (values, slopes)
}
