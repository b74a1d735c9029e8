//! A normal law between two bounds, however far out or near together.

use crate::numeric::level::Level;
use crate::numeric::normal::{self, GREATEST_SCORE, Tables};

/// The least and greatest score that a column may have. Equal ends fix it.
pub type Range = (f64, f64);

pub const FREE: Range = (f64::NEG_INFINITY, f64::INFINITY);

pub struct Truncated {
    /// The standardised bounds, and their levels.
    bounds: Range,
    levels: (Level, Level),
    /// 0 where the levels do not resolve it. The law is then exponential from its nearer end.
    mass: f64,
}

impl Truncated {
    #[inline(always)]
    pub fn new(tables: &Tables, (low, high): Range, mean: f64, inverse_sd: f64) -> Self {
        let bounds = ((low - mean) * inverse_sd, (high - mean) * inverse_sd);
        let level = |x: f64| match x.abs() < GREATEST_SCORE {
            true => tables.cdf.at(x),
            false => Level(f64::MIN_POSITIVE.copysign(-x)),
        };
        let levels = (level(bounds.0), level(bounds.1));
        let mass = levels.0.gap_to(levels.1);
        let resolved = mass > 1e-290 && bounds.1 - bounds.0 > 1e-7;
        Self { bounds, levels, mass: if resolved { mass } else { 0.0 } }
    }

    /// That exponential law's end, its signed rate, and the share of it that is inside.
    fn exponential(&self) -> (f64, f64, f64) {
        let (low, high) = self.bounds;
        let (end, rate) = if low > -high { (low, low.max(1e-9)) } else { (high, high.min(-1e-9)) };
        (end, rate, (-libm::expm1(-rate.abs() * (high - low))).max(f64::MIN_POSITIVE))
    }

    pub fn mass(&self) -> f64 {
        self.mass
    }

    #[inline(always)]
    pub fn log_mass(&self) -> f64 {
        if self.mass > 0.0 {
            return libm::log(self.mass);
        }
        let (end, rate, inside) = self.exponential();
        normal::log_pdf(end) + libm::log(inside) - libm::log(rate.abs())
    }

    /// The standardised value with a `share` in (0, 1) of the mass on one side.
    #[inline(always)]
    pub fn at(&self, tables: &Tables, share: f64) -> f64 {
        let value = if self.mass > 0.0 {
            tables.quantile.at(self.levels.0.toward(self.levels.1, share))
        } else {
            let (end, rate, inside) = self.exponential();
            end - libm::log1p(-share * inside) / rate
        };
        value.max(self.bounds.0).min(self.bounds.1)
    }
}
