//! Copulas that exist in two dimensions only.

use super::{Copula, Frame, Sampler};
use crate::numeric::level::Level;
use crate::support::error::{Result, ensure};

/// A copula of two coordinates that may change places.
pub trait Pair: Send + Sync {
    fn cdf(&self, u: Level, v: Level) -> f64;

    fn has_density(&self) -> bool {
        true
    }

    fn log_pdf(&self, u: Level, v: Level) -> f64;

    /// The distribution function of v given u.
    fn next_cdf(&self, u: Level, v: Level) -> Level;

    /// Its inverse.
    fn next_quantile(&self, u: Level, share: Level) -> Level;

    /// A faster way to vectors than inversion.
    fn sampler(&self) -> Option<Box<dyn Sampler>> {
        None
    }
}

pub struct Bivariate<P>(pub P);

impl<P: Pair> Copula for Bivariate<P> {
    fn cdf(&self, u: &[Level]) -> Result<f64> {
        Ok(self.0.cdf(u[0], u[1]))
    }

    fn log_pdf(&self, u: &[Level], _: &mut [f64]) -> Result<f64> {
        ensure!(
            self.0.has_density(),
            Unsupported,
            "one column determines the other, so there is no density"
        );
        Ok(self.0.log_pdf(u[0], u[1]))
    }

    fn condition(&self, memory: &mut [f64], index: usize, level: Level) {
        memory[index] = level.0;
    }

    fn next_cdf(&self, memory: &[f64], _: usize, level: Level) -> Level {
        self.0.next_cdf(Level(memory[0]), level)
    }

    fn next_quantile(&self, memory: &[f64], _: usize, share: Level) -> Level {
        self.0.next_quantile(Level(memory[0]), share)
    }

    fn sampler(&self, frame: Frame) -> Result<Option<Box<dyn Sampler>>> {
        Ok(self.0.sampler().filter(|_| frame.window == 1))
    }
}
