//! The distribution whose logarithm is normal.

use libm::{exp, log};

use super::normal::{self, Normal};
use super::{Continuous, Law, Make, POSITIVE, Role};
use crate::numeric::level::Level;

pub static LAW: Law = Law {
    name: "lognormal",
    parameters: &[("meanlog", Role::Real), ("sdlog", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Lognormal(Normal::new(p[0], p[1]))))),
    estimate: |sample, fixed| (normal::LAW.estimate)(&sample.positive()?.mapped(log), fixed),
    exact: true,
};

struct Lognormal(Normal);

impl Continuous for Lognormal {
    fn support(&self) -> (f64, f64) {
        POSITIVE
    }

    fn log_pdf(&self, x: f64) -> f64 {
        if x > 0.0 { self.0.log_pdf(log(x)) - log(x) } else { f64::NEG_INFINITY }
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        self.0.tails(log(x))
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        self.0.quantile(level).map(exp)
    }
}
