//! The negative binomial distribution, with mean μ and variance μ + μ²/ψ.

use super::{Discrete, Law, Make, Role};
use crate::marginal::sample::Sample;
use crate::numeric::special::log_binomial;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "negbin",
    parameters: &[("mu", Role::Positive), ("psi", Role::Shape)],
    defaults: &[],
    make: Make::Discrete(|p| Ok(Box::new(NegativeBinomial { mu: p[0], psi: p[1] }))),
    estimate,
    exact: false,
};

struct NegativeBinomial {
    mu: f64,
    psi: f64,
}

impl Discrete for NegativeBinomial {
    fn centre(&self) -> f64 {
        self.mu
    }

    fn log_pmf(&self, k: f64) -> f64 {
        let Self { mu, psi } = *self;
        log_binomial(psi, k, psi / (mu + psi), mu / (mu + psi)) - libm::log1p(k / psi)
    }
}

/// The method of moments.
fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    let (mean, sd) = (sample.mean(), sample.spread()?);
    Ok(vec![mean, (mean / (sd * sd / mean - 1.0).max(1e-3)).clamp(1e-5, 1e9)])
}
