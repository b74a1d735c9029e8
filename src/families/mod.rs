//! Copula families, and the series that they drive; docs/families.md has the methods.

mod archimedean;
mod brownian;
mod conditional;
mod correlation;
mod elliptical;
mod fit;
mod generator;
mod members;
mod model;
mod options;
mod pair;
mod ranks;
mod theta;

use std::sync::Arc;

pub(crate) use brownian::Brownian;
pub use brownian::{BrownianOptions, Scale};
pub(crate) use correlation::{Correlation, Frame, from_partial};
pub(crate) use fit::fit;
pub use members::Family;
pub(crate) use model::Parametric;
pub use options::{FamilyFitOptions, FamilyOptions, Measure};
use ranks::Ranks;

use crate::kind::Sink;
use crate::marginal::Marginal;
use crate::numeric::Column;
use crate::numeric::level::Level;
use crate::numeric::random::Rng;
use crate::numeric::simd::Simd;
use crate::support::error::Result;

/// What picks a member of a family. Each family has some of them.
#[derive(Clone, Default)]
struct Parameters {
    theta: Option<f64>,
    nu: Option<f64>,
    rho: Option<Arc<Correlation>>,
}

/// How a family's members are chosen. `size` is the number of coordinates.
trait Form: Sync {
    /// The options that it takes beyond `window` and `marginals`.
    fn keys(&self) -> &'static [&'static str];

    fn create(&self, frame: Frame, options: &FamilyOptions, values: &[f64]) -> Result<Parameters>;

    /// The parameters of the greatest pseudo-likelihood, and their AIC.
    fn fit(&self, ranks: &Ranks, threads: usize) -> Result<(Parameters, f64)>;

    /// Checks the parameters, which may come from a file.
    fn copula(&self, size: usize, parameters: &Parameters) -> Result<Box<dyn Copula>>;

    /// Kendall's tau or Spearman's rho of checked parameters: one for all pairs, or a matrix.
    fn rank_correlation(&self, measure: Measure, parameters: &Parameters) -> Result<Vec<f64>>;
}

/// One member of a family.
///
/// Its coordinates can be taken in turn: `memory` has a number for each, in which
/// [`Self::condition`] notes what the distributions of the later ones need.
trait Copula: Send + Sync {
    /// At a point with two or more coordinates below 1, and none at 0.
    fn cdf(&self, u: &[Level]) -> Result<f64>;

    /// How far that may be off.
    fn cdf_error(&self) -> f64 {
        1e-12
    }

    /// Builds what the density and the distributions given earlier coordinates need.
    fn prepare(&self) -> Result<()> {
        Ok(())
    }

    fn log_pdf(&self, u: &[Level], memory: &mut [f64]) -> Result<f64>;

    /// Notes the level of coordinate `index`, after those of all before it.
    fn condition(&self, memory: &mut [f64], index: usize, level: Level);

    /// The distribution function of coordinate `index` ≥ 1, given those before it.
    fn next_cdf(&self, memory: &[f64], index: usize, level: Level) -> Level;

    /// Its inverse.
    fn next_quantile(&self, memory: &[f64], index: usize, share: Level) -> Level;

    /// The copula of the coordinates in another order, unless that is this one.
    fn reordered(&self, _order: &[usize]) -> Result<Option<Box<dyn Copula>>> {
        Ok(None)
    }

    /// A faster way to blocks than inverting coordinate after coordinate, if there is one.
    fn sampler(&self, _: Frame) -> Result<Option<Box<dyn Sampler>>> {
        Ok(None)
    }
}

/// A model's tables for making blocks. All its streams share them.
trait Sampler: Send + Sync {
    /// The columns of scratch space that it needs.
    fn scratch(&self) -> usize;

    fn fill(&self, block: Block, sink: &mut Sink);
}

/// What a block is made from.
struct Block<'a> {
    rng: Rng,
    simd: Simd,
    marginals: &'a [Marginal],
    scratch: &'a mut [Column],
    /// The levels of a series' last window − 1 rows, to be moved on by `keep` rows.
    state: &'a mut [f64],
    keep: usize,
}
