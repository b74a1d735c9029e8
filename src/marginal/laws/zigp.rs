//! The generalised Poisson distribution with an extra share ω of zeros.

use super::genpoisson::{self, GeneralisedPoisson};
use super::{Discrete, Law, Make, Role};
use crate::marginal::sample::Sample;
use crate::numeric::logs::log_add;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "zigp",
    parameters: &[("mu", Role::Positive), ("phi", Role::Positive), ("omega", Role::Share)],
    defaults: &[],
    make: Make::Discrete(|p| {
        Ok(Box::new(ZeroInflated { rest: GeneralisedPoisson::new(p[0], p[1])?, omega: p[2] }))
    }),
    estimate,
    exact: false,
};

struct ZeroInflated {
    rest: GeneralisedPoisson,
    omega: f64,
}

impl Discrete for ZeroInflated {
    fn centre(&self) -> f64 {
        self.rest.centre()
    }

    fn log_pmf(&self, k: f64) -> f64 {
        let rest = libm::log1p(-self.omega) + self.rest.log_pmf(k);
        if k == 0.0 { log_add(libm::log(self.omega), rest) } else { rest }
    }
}

/// As if most zeros were extra.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    let positive = sample.positive()?;
    let rest = (genpoisson::LAW.estimate)(&positive, fixed).unwrap_or(vec![positive.mean(), 1.0]);
    Ok(vec![rest[0], rest[1], 0.01 + 0.8 * (1.0 - positive.size() / sample.size())])
}
