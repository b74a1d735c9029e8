//! The chi-square distribution.

use super::gamma::Gamma;
use super::{Law, Make, Role};

pub static LAW: Law = Law {
    name: "chisq",
    parameters: &[("nu", Role::Shape)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Gamma { shape: 0.5 * p[0], scale: 2.0 }))),
    estimate: |sample, _| Ok(vec![sample.positive()?.mean()]),
    exact: false,
};
