//! Copulas that exist in two dimensions only.

use super::inverse::Law;
use super::{BulkSampler, Copula, Formulas, Frame, Points};
use crate::numeric::Column;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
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

    /// The same copula in a form that has formulas for blocks, and a chain.
    fn for_blocks(&self) -> Option<Box<dyn Copula>> {
        None
    }

    /// A faster way to vectors than inversion.
    fn bulk_sampler(&self) -> Option<Box<dyn BulkSampler>> {
        None
    }
}

pub struct Bivariate<P>(P, Option<Box<dyn Copula>>);

impl<P: Pair> Bivariate<P> {
    pub fn new(pair: P) -> Self {
        let for_blocks = pair.for_blocks();
        Self(pair, for_blocks)
    }
}

impl<P: Pair, const N: usize> Formulas<N> for Bivariate<P>
where
    dyn Copula: Formulas<N>,
{
    fn cdfs(&self, points: Points<N>) -> Result<Column<N>> {
        self.1.as_ref().map_or(Ok([f64::NAN; N]), |twin| Formulas::<N>::cdfs(&**twin, points))
    }

    fn log_pdfs(&self, points: Points<N>) -> Result<Column<N>> {
        self.1.as_ref().map_or(Ok([f64::NAN; N]), |twin| Formulas::<N>::log_pdfs(&**twin, points))
    }

    fn first_log_ts(&self, simd: Simd<N>, u: &Column<N>) -> Column<N> {
        self.1.as_ref().map_or([f64::NAN; N], |twin| Formulas::<N>::first_log_ts(&**twin, simd, u))
    }
}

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

    fn prepare(&self) -> Result<()> {
        self.1.as_ref().map_or(Ok(()), |twin| twin.prepare())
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

    fn inverse(&self) -> Result<Option<Law>> {
        self.1.as_ref().map_or(Ok(None), |twin| twin.inverse())
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        match &self.1 {
            _ if frame.window == 1 => Ok(self.0.bulk_sampler()),
            Some(twin) => twin.bulk_sampler(frame),
            None => Ok(None),
        }
    }
}
