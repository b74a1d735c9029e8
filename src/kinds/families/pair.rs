//! Copulas that exist in two dimensions only.

use super::{BulkSampler, Copula, Frame};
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
    fn hfunc(&self, u: Level, v: Level) -> Level;

    /// Its inverse.
    fn hinv(&self, u: Level, share: Level) -> Level;

    /// A faster way to vectors than inversion.
    fn bulk_sampler(&self) -> Option<Box<dyn BulkSampler>> {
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

    fn hfunc(&self, memory: &[f64], _: usize, level: Level) -> Level {
        self.0.hfunc(Level(memory[0]), level)
    }

    fn hinv(&self, memory: &[f64], _: usize, share: Level) -> Level {
        self.0.hinv(Level(memory[0]), share)
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        Ok(self.0.bulk_sampler().filter(|_| frame.window == 1))
    }
}
