//! Weibull's distribution.

use libm::{exp, log};

use super::{Continuous, Law, Make, POSITIVE, Role, tails_at_hazard};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::logs::log_ratio;
use crate::numeric::solve::root;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "weibull",
    parameters: &[("shape", Role::Shape), ("scale", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Weibull { shape: p[0], scale: p[1] }))),
    estimate,
    exact: true,
};

struct Weibull {
    shape: f64,
    scale: f64,
}

impl Continuous for Weibull {
    fn support(&self) -> (f64, f64) {
        POSITIVE
    }

    fn log_pdf(&self, x: f64) -> f64 {
        let log_hazard = self.shape * log_ratio(x, self.scale);
        log_ratio(self.shape, x) + log_hazard - exp(log_hazard)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        tails_at_hazard(exp(self.shape * log_ratio(x, self.scale)))
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(self.scale * libm::pow(-level.flipped().log(), 1.0 / self.shape))
    }
}

fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    let sample = sample.positive()?;
    let greatest = sample.greatest();
    let logs = sample.mapped(|x| log_ratio(x, greatest));
    let (mean, guess) = (logs.mean(), -log(logs.spread()?));
    let power = |shape: f64| logs.mean_of(|y| exp(shape * y));
    let score = |shape: f64| shape * (logs.mean_of(|y| y * exp(shape * y)) / power(shape) - mean);
    let shape = exp(root(guess - 12.0, guess + 12.0, 1e-13, |y| log(score(exp(y)).max(1e-300))));
    Ok(vec![shape, greatest * libm::pow(power(shape), 1.0 / shape)])
}
