//! Pareto's distribution, which starts at its scale.

use super::{Continuous, Law, Make, Role, tails_at_hazard};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::logs::log_ratio;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "pareto",
    parameters: &[("shape", Role::Shape), ("scale", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Pareto { shape: p[0], scale: p[1] }))),
    estimate,
    exact: true,
};

struct Pareto {
    shape: f64,
    scale: f64,
}

impl Continuous for Pareto {
    fn support(&self) -> (f64, f64) {
        (self.scale, f64::INFINITY)
    }

    fn log_pdf(&self, x: f64) -> f64 {
        log_ratio(self.shape, x) - self.shape * log_ratio(x, self.scale)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        tails_at_hazard(self.shape * log_ratio(x, self.scale))
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(self.scale * libm::exp(-level.flipped().log() / self.shape))
    }
}

fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    let sample = sample.positive()?;
    let least = sample.spread().map(|_| sample.least())?;
    Ok(vec![1.0 / sample.mean_of(|x| log_ratio(x, least)), least])
}
