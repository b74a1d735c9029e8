//! The uniform distribution.

use super::{Continuous, Law, Make, Role, width};
use crate::numeric::level::Level;

pub static LAW: Law = Law {
    name: "uniform",
    parameters: &[("lo", Role::Location), ("hi", Role::Location)],
    defaults: &[],
    make: Make::Continuous(|p| {
        Ok(Box::new(Uniform { low: p[0], high: p[1], width: width(p[0], p[1])? }))
    }),
    estimate: |sample, _| sample.spread().map(|_| vec![sample.least(), sample.greatest()]),
    exact: true,
};

struct Uniform {
    low: f64,
    high: f64,
    width: f64,
}

impl Continuous for Uniform {
    fn support(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    fn log_pdf(&self, _: f64) -> f64 {
        -libm::log(self.width)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        ((x - self.low) / self.width, (self.high - x) / self.width)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(if level.is_upper() { self.high } else { self.low } + level.0 * self.width)
    }
}
