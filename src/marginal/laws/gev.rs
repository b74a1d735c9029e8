//! The generalised extreme value distribution: exp(−(1 + shape·z)^(−1/shape)) lies below
//! z = (x − location)/scale. Shape 0 is Gumbel's, and a positive one has a heavy upper tail.

use libm::{exp, log};

use super::genpareto::GeneralisedPareto;
use super::{Continuous, Law, Make, Role, tails_at_hazard};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "gev",
    parameters: &[("location", Role::Location), ("scale", Role::Positive), ("shape", Role::Real)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Gev(GeneralisedPareto::new(p[0], p[1], p[2]))))),
    estimate,
    exact: false,
};

/// The cumulative hazard of this law turns a value into a standard Gumbel one.
struct Gev(GeneralisedPareto);

impl Continuous for Gev {
    fn support(&self) -> (f64, f64) {
        (if self.0.shape > 0.0 { self.0.pole() } else { f64::NEG_INFINITY }, self.0.support().1)
    }

    fn log_pdf(&self, x: f64) -> f64 {
        match self.0.hazard(x) {
            f64::NEG_INFINITY => f64::NEG_INFINITY,
            gumbel => self.0.log_pdf_at(gumbel) - exp(-gumbel),
        }
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        let (above, below) = tails_at_hazard(exp(-self.0.hazard(x)));
        (below, above)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(self.0.at_hazard(-log(-level.log())))
    }

    fn is_regular(&self) -> bool {
        self.0.is_regular()
    }
}

/// Gumbel's law by its quartiles, widened or moved until every value has a density.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    let (median, shape) = (sample.quantile(0.5), fixed[2].unwrap_or(0.0));
    let usual = f64::max(1.27 * sample.half_width()?, 0.2 * median - 0.2 * sample.least());
    let location = fixed[0].unwrap_or(median - 0.37 * fixed[1].unwrap_or(usual));
    let extreme = if shape > 0.0 { sample.least() } else { sample.greatest() };
    let needed = 1.25 * shape * (location - extreme);
    Ok(match fixed[1] {
        Some(scale) if scale < needed => vec![extreme + 0.8 * scale / shape, scale, shape],
        _ => vec![location, usual.max(needed), shape],
    })
}
