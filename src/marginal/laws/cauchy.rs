//! Cauchy's distribution.

use std::f64::consts::PI;

use libm::{atan2, hypot, log, tan};

use super::{Continuous, Law, Make, Role, columns};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{Column, lanes};
use crate::support::error::{Result, ensure};

pub static LAW: Law = Law {
    name: "cauchy",
    parameters: &[("location", Role::Location), ("scale", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Cauchy { location: p[0], scale: p[1] }))),
    estimate,
    exact: false,
};

struct Cauchy {
    location: f64,
    scale: f64,
}

impl Continuous for Cauchy {
    fn log_pdf(&self, x: f64) -> f64 {
        log(self.scale / PI) - 2.0 * log(hypot(self.scale, x - self.location))
    }

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        let front = log(self.scale / PI);
        simd.run(
            #[inline(always)]
            || {
                lanes::map(values, |x| x - self.location);
                columns::hypot(self.scale, values);
                columns::log(values);
                lanes::map(values, |log| front - 2.0 * log);
            },
        );
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        let angle = |offset: f64| atan2(self.scale, offset) / PI;
        (angle(self.location - x), angle(x - self.location))
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        let tail = level.tail();
        let size = if tail < 0.25 { 1.0 / tan(PI * tail) } else { tan(PI * (0.5 - tail)) };
        Some(self.location - self.scale * size.copysign(level.0))
    }
}

/// By quartiles.
fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    let median = sample.quantile(0.5);
    // The likelihood would grow without end as the scale shrinks.
    ensure!(
        sample.mean_of(|x| f64::from(x == median)) < 0.499,
        Data,
        "half of its values are equal"
    );
    Ok(vec![median, sample.half_width()?])
}
