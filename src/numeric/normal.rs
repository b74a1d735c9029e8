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

/// The tail beyond `z` ≥ 0 over the density there, by Hart's rational function. The tail's relative
/// error is 1e-8 at `z` = 8, and far less before.
#[inline(always)]
pub fn mills_ratio(z: f64) -> f64 {
    #[rustfmt::skip]
    const RATIO: ([f64; 7], [f64; 8]) = (
        [220.206867912376, 221.213596169931, 112.079291497871, 33.912866078383, 6.37396220353165,
         0.700383064443688, 0.0352624965998911],
        [440.413735824752, 793.826512519948, 637.333633378831, 296.564248779674, 86.7807322029461,
         16.064177579207, 1.75566716318264, 0.0883883476483184],
    );
    2.506_628_274_631_000_7 * polynomial(&RATIO.0, z) / polynomial(&RATIO.1, z)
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

/// Wichura's rational functions (1988, algorithm AS 241). They are several times quicker than
/// [`quantile`], whose last digits the samplers' tables depend on, and as accurate.
#[expect(clippy::excessive_precision, reason = "the constants are as published")]
pub fn quick_quantile(level: Level) -> f64 {
    #[rustfmt::skip]
    const RATIOS: [[[f64; 8]; 2]; 3] = [
        [[3.387132872796366608, 133.14166789178437745, 1971.5909503065514427, 13731.693765509461125,
          45921.953931549871457, 67265.770927008700853, 33430.575583588128105, 2509.0809287301226727],
         [1.0, 42.313330701600911252, 687.1870074920579083, 5394.1960214247511077,
          21213.794301586595867, 39307.89580009271061, 28729.085735721942674, 5226.495278852545925]],
        [[1.42343711074968357734, 4.6303378461565452959, 5.7694972214606914055, 3.64784832476320460504,
          1.27045825245236838258, 0.24178072517745061177, 0.0227238449892691845833, 7.7454501427834140764e-4],
         [1.0, 2.05319162663775882187, 1.6763848301838038494, 0.68976733498510000455,
          0.14810397642748007459, 0.0151986665636164571966, 5.475938084995344946e-4, 1.05075007164441684324e-9]],
        [[6.6579046435011037772, 5.4637849111641143699, 1.7848265399172913358, 0.29656057182850489123,
          0.026532189526576123093, 0.0012426609473880784386, 2.71155556874348757815e-5, 2.01033439929228813265e-7],
         [1.0, 0.59983220655588793769, 0.13692988092273580531, 0.0148753612908506148525,
          7.868691311456132591e-4, 1.8463183175100546818e-5, 1.4215117583164458887e-7, 2.04426310338993978564e-15]],
    ];
    let ratio =
        |part: usize, x: f64| polynomial(&RATIOS[part][0], x) / polynomial(&RATIOS[part][1], x);
    let size = match 0.5 - level.tail() {
        gap if gap <= 0.425 => gap * ratio(0, 0.180625 - gap * gap),
        _ => match sqrt(-log(level.tail())) {
            root if root <= 5.0 => ratio(1, root - 1.6),
            root => ratio(2, root - 5.0),
        },
    };
    if level.is_upper() { size } else { -size }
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn mills_ratio_gives_the_tail() {
        for z in (0..=800).map(|step| f64::from(step) / 100.0) {
            let error = (mills_ratio(z) * exp(log_pdf(z)) - cdf(-z)).abs();
            assert!(error < 1e-15 && error < 1.1e-8 * cdf(-z), "{z} {error}");
        }
    }

    #[test]
    fn both_quantiles_agree() {
        for step in 0..3000 {
            let tail = 0.5 * exp(-f64::from(step * step) * 7.8e-5);
            for level in [Level(tail), Level(-tail)] {
                let exact = quantile(level);
                assert!(
                    (quick_quantile(level) - exact).abs() < 2e-15 * (1.0 + exact.abs()),
                    "{tail}"
                );
            }
        }
    }
}
