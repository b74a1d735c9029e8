//! The generalised Pareto distribution: (1 + shape·z)^(−1/shape) lies above z = (x − location)/scale.

use libm::{exp, expm1, log, log1p};

use super::{Continuous, Law, Make, Role, tails_at_hazard};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::solve::minimum;
use crate::support::error::{Result, ensure};

pub static LAW: Law = Law {
    name: "genpareto",
    parameters: &[("location", Role::Location), ("scale", Role::Positive), ("shape", Role::Real)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(GeneralisedPareto::new(p[0], p[1], p[2])))),
    estimate,
    exact: true,
};

/// Past either of these shapes, the likelihood grows without bound as an end nears a value.
const SHAPES: (f64, f64) = (-1.0, 5.0);

#[derive(Clone, Copy)]
pub struct GeneralisedPareto {
    pub location: f64,
    pub scale: f64,
    pub shape: f64,
    log_scale: f64,
}

impl GeneralisedPareto {
    pub fn new(location: f64, scale: f64, shape: f64) -> Self {
        Self { location, scale, shape, log_scale: log(scale) }
    }

    /// The cumulative hazard log(1 + shape·z)/shape, on either side of the location.
    pub fn hazard(&self, x: f64) -> f64 {
        let z = (x - self.location) / self.scale;
        match self.shape * z {
            product if self.shape == 0.0 || product.abs() < 1e-17 => z,
            product => log1p(product.max(-1.0)) / self.shape,
        }
    }

    /// The inverse of [`Self::hazard`].
    pub fn at_hazard(&self, hazard: f64) -> f64 {
        let z = match self.shape * hazard {
            product if self.shape == 0.0 || product.abs() < 1e-17 => hazard,
            product => expm1(product) / self.shape,
        };
        self.location + self.scale * z
    }

    /// Where 1 + shape·z is 0.
    pub fn pole(&self) -> f64 {
        self.location - self.scale / self.shape
    }

    /// The logarithm of the density where the cumulative hazard is this.
    pub fn log_pdf_at(&self, hazard: f64) -> f64 {
        -self.log_scale - if self.shape == -1.0 { 0.0 } else { (1.0 + self.shape) * hazard }
    }
}

impl Continuous for GeneralisedPareto {
    fn support(&self) -> (f64, f64) {
        (self.location, if self.shape < 0.0 { self.pole() } else { f64::INFINITY })
    }

    fn log_pdf(&self, x: f64) -> f64 {
        self.log_pdf_at(self.hazard(x))
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        tails_at_hazard(self.hazard(x))
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(self.at_hazard(-level.flipped().log()))
    }

    fn is_regular(&self) -> bool {
        (SHAPES.0..=SHAPES.1).contains(&self.shape)
    }
}

/// The location is the least value. Given θ = shape/scale, the best shape is the mean of
/// log(1 + θ·excess), which leaves a profile likelihood of θ alone.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    sample.spread()?;
    let location = fixed[0].unwrap_or(sample.least());
    let reach = sample.greatest() - location;
    ensure!(reach > 0.0, Data, "no value is above {location:?}");
    ensure!(reach.is_finite(), Data, "the range of its values overflows");
    let excess = |x: f64| ((x - location) / reach).max(0.0);
    let profile = |t: f64| {
        let theta = if t == 0.0 { 1e-17 } else { expm1(t) };
        let shape = sample.mean_of(|x| log1p(theta * excess(x))).max(SHAPES.0);
        (shape / theta, shape)
    };
    let cost = |t: f64| match profile(t) {
        (_, shape) if shape > SHAPES.1 => f64::INFINITY,
        (scale, shape) => log(scale) + shape,
    };
    let (scale, shape) = profile(minimum((-24.0, 72.0), 96, 1e-9, cost));
    // The end of the support must lie past the greatest value, also after rounding.
    let past = reach * exp(1e-12) + 4.0 * f64::EPSILON * location.abs();
    Ok(match (fixed[1], fixed[2]) {
        (Some(scale), None) => vec![location, scale, shape.max(-0.9 * scale / past)],
        (_, given) => {
            let shape = given.unwrap_or(shape);
            vec![location, (scale * reach).max(-shape * past), shape]
        }
    })
}
