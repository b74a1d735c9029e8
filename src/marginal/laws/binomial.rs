//! The binomial distribution.

use super::{Discrete, Law, Make, Role};
use crate::marginal::sample::Sample;
use crate::numeric::solve::minimum;
use crate::numeric::special::log_binomial;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "binomial",
    parameters: &[("n", Role::Whole), ("p", Role::Share)],
    defaults: &[],
    make: Make::Discrete(|p| Ok(Box::new(Binomial { n: p[0], p: p[1] }))),
    estimate,
    exact: true,
};

struct Binomial {
    n: f64,
    p: f64,
}

impl Discrete for Binomial {
    fn centre(&self) -> f64 {
        self.n * self.p
    }

    fn log_pmf(&self, k: f64) -> f64 {
        if k > self.n {
            f64::NEG_INFINITY
        } else {
            log_binomial(k, self.n - k, self.p, 1.0 - self.p)
        }
    }
}

/// Data that varies as much as Poisson's has no best n; it gets a million times its maximum.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    let (mean, least_n) = (sample.mean(), sample.greatest().max(1.0));
    let with = |n: f64| Binomial { n, p: fixed[1].unwrap_or((mean / n.max(1.0)).clamp(0.0, 1.0)) };
    let cost = |n: f64| -sample.mean_of(|k| with(n).log_pmf(k));
    let n = fixed[0].unwrap_or_else(|| {
        let n = least_n
            * libm::exp(minimum((0.0, libm::log(1e6)), 14, 1e-9, |y| cost(least_n * libm::exp(y))));
        if cost(n.floor()) <= cost(n.ceil()) { n.floor() } else { n.ceil() }
    });
    Ok(vec![n, with(n).p])
}
