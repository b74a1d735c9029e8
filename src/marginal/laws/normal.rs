//! The normal distribution.

use super::{Continuous, Law, Make, Role};
use crate::numeric::level::Level;
use crate::numeric::normal;

pub static LAW: Law = Law {
    name: "normal",
    parameters: &[("mean", Role::Location), ("sd", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Normal::new(p[0], p[1])))),
    estimate: |sample, _| Ok(vec![sample.mean(), sample.spread()?]),
    exact: true,
};

pub struct Normal {
    mean: f64,
    sd: f64,
    log_sd: f64,
}

impl Normal {
    pub fn new(mean: f64, sd: f64) -> Self {
        Self { mean, sd, log_sd: libm::log(sd) }
    }
}

impl Continuous for Normal {
    fn log_pdf(&self, x: f64) -> f64 {
        normal::log_pdf((x - self.mean) / self.sd) - self.log_sd
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        normal::tails((x - self.mean) / self.sd)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(self.mean + self.sd * normal::quantile(level))
    }

    fn as_normal(&self) -> Option<(f64, f64)> {
        Some((self.mean, self.sd))
    }
}
