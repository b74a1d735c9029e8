//! The triangular distribution.

use super::{Continuous, Law, Make, Role, columns, width};
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{Column, lanes};
use crate::support::error::{Result, ensure};

pub static LAW: Law = Law {
    name: "triangular",
    parameters: &[("lo", Role::Location), ("mode", Role::Location), ("hi", Role::Location)],
    defaults: &[],
    make: Make::Continuous(make),
    estimate,
    exact: false,
};

struct Triangular {
    low: f64,
    mode: f64,
    high: f64,
}

fn make(p: &[f64]) -> Result<Box<dyn Continuous>> {
    let (low, mode, high) = (p[0], p[1], p[2]);
    width(low, high)?;
    ensure!((low..=high).contains(&mode), Option, "mode must lie from lo to hi");
    Ok(Box::new(Triangular { low, mode, high }))
}

impl Triangular {
    /// The end of the side that holds `x`, and the share of that side between it and `x`.
    #[inline(always)]
    fn side(&self, x: f64) -> (f64, f64) {
        let end = if x < self.mode || self.mode == self.high { self.low } else { self.high };
        (end, (x - end) / (self.mode - end))
    }

    /// The probability between an end and the mode.
    fn mass(&self, end: f64) -> f64 {
        (self.mode - end).abs() / (self.high - self.low)
    }
}

impl Continuous for Triangular {
    fn support(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    fn log_pdf(&self, x: f64) -> f64 {
        libm::log(2.0 * self.side(x).1 / (self.high - self.low))
    }

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        simd.run(
            #[inline(always)]
            || {
                lanes::map(
                    values,
                    #[inline(always)]
                    |x| 2.0 * self.side(x).1 / (self.high - self.low),
                );
                columns::log(values);
            },
        );
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        let (end, share) = self.side(x);
        let tail = self.mass(end) * share * share;
        if end == self.low { (tail, 1.0 - tail) } else { (1.0 - tail, tail) }
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        let (end, tail) = match level.below() <= self.mass(self.low) {
            true => (self.low, level.below()),
            false => (self.high, level.above()),
        };
        Some(end + (self.mode - end) * (tail / self.mass(end)).sqrt().min(1.0))
    }
}

/// Ends a little beyond the data, and the mode that gives its mean.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    let margin = 2.0 * sample.spread()? / sample.size().sqrt();
    let mode = fixed[1].unwrap_or(sample.mean());
    let low = fixed[0].unwrap_or(sample.least().min(mode) - margin);
    let high = fixed[2].unwrap_or(sample.greatest().max(mode) + margin);
    Ok(vec![low, (3.0 * sample.mean() - low - high).max(low).min(high), high])
}
