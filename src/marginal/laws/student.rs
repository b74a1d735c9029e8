//! Student's t distribution with a location and a scale.

use super::{Continuous, Law, Make, Role};
use crate::marginal::sample::Sample;
use crate::numeric::curve::LEAST_TAIL;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::student::Student;
use crate::numeric::{Column, lanes};
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "student",
    parameters: &[("nu", Role::Shape), ("location", Role::Location), ("scale", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| {
        let (location, scale, log_scale) = (p[1], p[2], libm::log(p[2]));
        Ok(Box::new(Scaled { t: Student::new(p[0]), location, scale, log_scale }))
    }),
    estimate,
    exact: false,
};

struct Scaled {
    t: Student,
    location: f64,
    scale: f64,
    log_scale: f64,
}

impl Continuous for Scaled {
    fn log_pdf(&self, x: f64) -> f64 {
        self.t.log_pdf((x - self.location) / self.scale) - self.log_scale
    }

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        lanes::map(values, |x| (x - self.location) / self.scale);
        self.t.log_pdfs(simd, values);
        lanes::map(values, |log| log - self.log_scale);
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        self.t.tails((x - self.location) / self.scale)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        // Past the table, levels 1e-11 apart keep the noise of Newton's method from undoing their order.
        let coarse = Level(f64::from_bits(level.0.to_bits() >> 16 << 16));
        let level = if level.tail() < LEAST_TAIL { coarse } else { level };
        Some(self.location + self.scale * self.t.quantile(level))
    }
}

/// By quartiles, which t(4) has at ±0.74.
fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    Ok(vec![4.0, sample.quantile(0.5), sample.half_width()? / 0.74])
}
