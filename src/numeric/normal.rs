//! The standard normal distribution. A value of it is called a *score*.

use std::f64::consts::FRAC_1_SQRT_2;

use libm::{erfc, exp, log, sqrt};

use super::curve::{CdfCurve, QuantileCurve};
use super::level::Level;
use super::special::polynomial;
use crate::support::error::Result;

const LOG_ROOT_TAU: f64 = 0.918_938_533_204_672_8;
/// No level has a score beyond this.
pub const GREATEST_SCORE: f64 = 37.6;

pub fn log_pdf(z: f64) -> f64 {
    -0.5 * z * z - LOG_ROOT_TAU
}

pub fn cdf(z: f64) -> f64 {
    0.5 * erfc(-z * FRAC_1_SQRT_2)
}

/// The probabilities below and above `z`.
pub fn tails(z: f64) -> (f64, f64) {
    let tail = cdf(-z.abs());
    if z < 0.0 { (tail, 1.0 - tail) } else { (1.0 - tail, tail) }
}

pub fn level(z: f64) -> Level {
    Level::from_tails(tails(z))
}

/// Halley's method, from formula 26.2.23 of Abramowitz and Stegun.
pub fn quantile(level: Level) -> f64 {
    let tail = level.tail();
    if tail == 0.5 {
        return 0.0;
    }
    let t = sqrt(-2.0 * log(tail));
    let mut z = polynomial(&[2.515517, 0.802853, 0.010328], t)
        / polynomial(&[1.0, 1.432788, 0.189269, 0.001308], t)
        - t;
    for _ in 0..2 {
        let step = (cdf(z) - tail) / exp(log_pdf(z));
        z -= step / (1.0 + 0.5 * z * step);
    }
    if level.is_upper() { -z } else { z }
}

/// Both directions as tables, for whole columns.
pub struct Tables {
    pub quantile: QuantileCurve,
    pub cdf: CdfCurve,
}

impl Tables {
    pub fn new() -> Result<Self> {
        Ok(Self {
            quantile: QuantileCurve::new(|level, _| quantile(level))?,
            cdf: CdfCurve::new(8.0, 1, 7, level)?,
        })
    }
}
