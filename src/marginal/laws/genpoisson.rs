//! Consul and Jain's generalised Poisson distribution, with mean μ and variance μφ².

use super::{Discrete, Law, Make, Role};
use crate::marginal::sample::Sample;
use crate::numeric::special::log_poisson;
use crate::support::error::{Result, ensure};

pub static LAW: Law = Law {
    name: "genpoisson",
    parameters: &[("mu", Role::Positive), ("phi", Role::Positive)],
    defaults: &[],
    make: Make::Discrete(|p| Ok(Box::new(GeneralisedPoisson::new(p[0], p[1])?))),
    estimate,
    exact: false,
};

pub struct GeneralisedPoisson {
    mu: f64,
    phi: f64,
}

/// Below φ = 1 the masses end, and within this bound they sum to 1 within half a percent.
fn least_phi(mu: f64) -> f64 {
    (1.0 - 0.25 * mu).max(0.5)
}

impl GeneralisedPoisson {
    pub fn new(mu: f64, phi: f64) -> Result<Self> {
        ensure!(
            phi >= least_phi(mu),
            Option,
            "phi must be at least {:?}, not {phi:?}",
            least_phi(mu)
        );
        Ok(Self { mu, phi })
    }
}

impl Discrete for GeneralisedPoisson {
    fn centre(&self) -> f64 {
        self.mu
    }

    fn log_pmf(&self, k: f64) -> f64 {
        match self.mu + (self.phi - 1.0) * k {
            rate if rate > 0.0 => log_poisson(k, rate / self.phi) + libm::log(self.mu / rate),
            _ => f64::NEG_INFINITY,
        }
    }
}

/// By moments, with a support that has no end.
fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    Ok(vec![sample.mean(), (sample.spread()? / sample.mean().sqrt()).max(1.0)])
}
