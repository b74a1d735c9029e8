//! Poisson's distribution.

use super::{Discrete, Law, Make, Role};
use crate::numeric::special::log_poisson;

pub static LAW: Law = Law {
    name: "poisson",
    parameters: &[("mu", Role::Positive)],
    defaults: &[],
    make: Make::Discrete(|p| Ok(Box::new(Poisson(p[0])))),
    estimate: |sample, _| sample.positive().map(|_| vec![sample.mean()]),
    exact: true,
};

struct Poisson(f64);

impl Discrete for Poisson {
    fn centre(&self) -> f64 {
        self.0
    }

    fn log_pmf(&self, k: f64) -> f64 {
        log_poisson(k, self.0)
    }
}
