//! The exponential distribution, by its mean.

use super::{Continuous, Law, Make, POSITIVE, Role, tails_at_hazard};
use crate::numeric::level::Level;

pub static LAW: Law = Law {
    name: "exponential",
    parameters: &[("mean", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Exponential(p[0])))),
    estimate: |sample, _| sample.positive().map(|_| vec![sample.mean_of(|x| x.max(0.0))]),
    exact: true,
};

struct Exponential(f64);

impl Continuous for Exponential {
    fn support(&self) -> (f64, f64) {
        POSITIVE
    }

    fn log_pdf(&self, x: f64) -> f64 {
        -x / self.0 - libm::log(self.0)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        tails_at_hazard(x / self.0)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(-self.0 * level.flipped().log())
    }
}
