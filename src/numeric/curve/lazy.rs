//! A quantile curve that is built only once it pays. Until then each value comes from its own cell,
//! fitted for the occasion, and so has the bits that the whole curve will give it.

use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};

use super::{Curve, Mesh, QUANTILE, QuantileCurve};
use crate::numeric::Column;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::support::error::Result;

/// Which cells are refined depends on all the others, so none is.
const MESH: Mesh = Mesh { refines: false, ..QUANTILE };
/// So many single cells cost a tenth of the whole curve, which has 608.
const MOST_ALONE: usize = 64;

/// All calls must pass the same `exact` function.
#[derive(Default)]
pub struct LazyQuantile {
    curve: OnceLock<QuantileCurve>,
    asked: AtomicUsize,
}

impl LazyQuantile {
    pub fn build(&self, exact: impl Fn(Level) -> f64 + Send + Sync + 'static) -> Result<()> {
        if self.curve.get().is_none() {
            _ = self.curve.set(QuantileCurve::with(MESH, move |level, _| exact(level))?);
        }
        Ok(())
    }

    /// Gets ready for `count` more values.
    pub fn expect(
        &self,
        count: usize,
        exact: impl Fn(Level) -> f64 + Send + Sync + 'static,
    ) -> Result<()> {
        let is_due = self.curve.get().is_none()
            && self.asked.fetch_add(count, Ordering::Relaxed) + count > MOST_ALONE;
        if is_due { self.build(exact) } else { Ok(()) }
    }

    /// Replaces each probability by its quantile.
    pub fn apply<const N: usize>(
        &self,
        simd: Simd<N>,
        values: &mut Column<N>,
        exact: &dyn Fn(Level) -> f64,
    ) {
        if let Some(curve) = self.curve.get() {
            return curve.apply(simd, values);
        }
        let exact = |level: Level| exact(if level.tail() == 0.5 { Level::HALF } else { level });
        for value in values {
            let level = Level::new(*value);
            let fitted = Curve::alone(MESH, &|level, _| exact(Level(level)), level.0);
            *value = fitted.unwrap_or_else(|| exact(level));
        }
    }
}
