//! Copula families, and the series that they drive; docs/families.md has the methods.

mod archimedean;
mod chain;
mod choice;
mod conditional;
mod correlation;
mod covariance;
mod elliptical;
mod errors;
mod evaluate;
mod fit;
mod gaps;
mod generator;
mod goodness;
mod intervals;
mod inverse;
mod inversion;
mod members;
mod model;
mod newton;
mod options;
mod pair;
mod parametric;
mod ranks;
mod rotation;
mod sampler;
mod summary;
mod theta;

use std::sync::Arc;

pub(crate) use correlation::{Correlation, Frame, from_partial};
pub use members::Family;
pub use options::{FamilyFitOptions, FamilyOptions, Measure};
pub(crate) use parametric::Parametric;
use ranks::Ranks;
use rotation::Rotation;

use crate::interface::{Create, Fit, Fitted, Kind, Sink, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::level::Level;
use crate::numeric::random::Rng;
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column};
use crate::support::codec::Reader;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::syntax::Pairs;

impl Stored for Parametric {
    const TAG: &str = "family";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::read(input)?.with_statistics(input)?))
    }
}

impl Fit<FamilyFitOptions> for Parametric {
    fn words() -> Vec<&'static str> {
        Family::all().iter().map(|family| family.name()).chain(["best"]).collect()
    }

    fn parse(word: &str, pairs: &mut Pairs) -> Result<FamilyFitOptions> {
        FamilyFitOptions::parse(Family::named(word).ok(), pairs)
    }

    fn keeps_missing(options: &FamilyFitOptions) -> bool {
        options.window > 1 || options.family == Some(Family::GAUSSIAN)
    }

    fn marginals_option(options: &mut FamilyFitOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn fit(data: Matrix, options: &FamilyFitOptions, fitting: Fitting) -> Result<Fitted> {
        fit::fit(data, options, fitting)
    }
}

impl Create<FamilyOptions> for Parametric {
    fn words() -> Vec<&'static str> {
        Family::all().iter().map(|family| family.name()).collect()
    }

    fn parse(word: &str, pairs: &mut Pairs) -> Result<FamilyOptions> {
        FamilyOptions::parse(Family::named(word)?, pairs)
    }

    fn create(dim: usize, options: &FamilyOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::from_parameters(dim, options, values)?))
    }
}

/// What picks a member of a family. Each family has some of them.
#[derive(Clone, Default)]
struct Parameters {
    theta: Option<f64>,
    nu: Option<f64>,
    rho: Option<Arc<Correlation>>,
    rotation: Rotation,
}

/// Ways to an estimate.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
enum Method {
    /// The greatest pseudo-likelihood.
    #[default]
    Likelihood,
    /// The same for θ, but sought only from the data's Kendall's tau on, which is quicker.
    Nearby,
    /// The θ with the data's Kendall's tau, where the likelihood is not to be trusted.
    Inversion,
    /// Correlations that are shrunk toward their mean, for few rows.
    Shrinkage,
}

/// How to estimate them.
#[derive(Clone, Copy, Default)]
struct Request {
    /// A ν that is not to be estimated.
    nu: Option<f64>,
    rotation: Rotation,
    method: Method,
    /// A search from Kendall's tau gives up if the log-likelihood there is below this.
    hopeless: Option<f64>,
    /// Whether the likelihood is all that is needed, in a choice among families.
    score_only: bool,
    threads: usize,
}

/// Parameters that were fitted.
struct Estimate {
    parameters: Parameters,
    log_likelihood: f64,
    /// How many free parameters that likelihood has.
    count: f64,
}

impl Estimate {
    fn aic(&self) -> f64 {
        2.0 * (self.count - self.log_likelihood)
    }
}

/// A family's parameters: how they are stated, estimated and turned into a copula. `size` is the
/// number of coordinates.
trait Parametrisation: Sync {
    /// The options that it takes beyond `window` and `marginals`.
    fn keys(&self) -> &'static [&'static str];

    /// Whether it makes a series of any window and number of columns, and not only a chain of pairs.
    fn takes_any_series(&self) -> bool {
        false
    }

    /// Whether strong negative dependence calls for [`Method::Inversion`].
    fn has_edge(&self) -> bool {
        false
    }

    fn create(&self, frame: Frame, options: &FamilyOptions, values: &[f64]) -> Result<Parameters>;

    /// The parameters of the greatest pseudo-likelihood.
    fn fit(&self, ranks: &Ranks, request: Request) -> Result<Estimate>;

    /// The standard errors of such a fit: of θ, or of the correlations at [`Frame::pairs`] and of ν.
    fn standard_errors(
        &self,
        ranks: &Ranks,
        fitted: &Parameters,
        request: Request,
    ) -> Result<Vec<f64>>;

    /// Checks the parameters, which may come from a file.
    fn copula(&self, size: usize, parameters: &Parameters) -> Result<Box<dyn Copula>>;

    /// Kendall's tau or Spearman's rho of checked parameters: one for all pairs, or a matrix.
    fn rank_correlation(&self, measure: Measure, parameters: &Parameters) -> Result<Vec<f64>>;
}

/// One member of a family.
///
/// Its coordinates can be taken in turn, as in Rosenblatt's transform: `memory` has a number for
/// each, in which [`Self::condition`] notes what the distributions of the later ones need.
trait Copula: Formulas<1> + Formulas<BLOCK> + Send + Sync {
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

    /// The h-function: the distribution function of coordinate `index` ≥ 1, given those before it.
    fn hfunc(&self, memory: &[f64], index: usize, level: Level) -> Level;

    /// Its inverse.
    fn hinv(&self, memory: &[f64], index: usize, share: Level) -> Level;

    /// Replaces independent shares by a point: the inverse of Rosenblatt's transform.
    fn transform(&self, memory: &mut [f64], point: &mut [Level]) {
        for index in 1..point.len() {
            self.condition(memory, index - 1, point[index - 1]);
            point[index] = self.hinv(memory, index, point[index]);
        }
    }

    /// The copula of the coordinates in another order, unless that is this one.
    fn reordered(&self, _order: &[usize]) -> Result<Option<Box<dyn Copula>>> {
        Ok(None)
    }

    /// The same copula with tables for the h-functions of its first `count` coordinates, if they help.
    fn tabulated(&self, _count: usize) -> Result<Option<Box<dyn Copula>>> {
        Ok(None)
    }

    /// [`Self::hinv`] for whole columns, if it has that.
    fn inverse(&self) -> Result<Option<inverse::Law>> {
        Ok(None)
    }

    /// A faster way to blocks than inverting coordinate after coordinate, if there is one.
    fn bulk_sampler(&self, _: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        Ok(None)
    }
}

/// A copula's functions of `N` points at once. No row's result depends on `N`, or on the other rows.
trait Formulas<const N: usize> {
    /// The cdf, with NaN for each row that is left to [`Copula::cdf`].
    fn cdfs(&self, _: Points<N>) -> Result<Column<N>> {
        Ok([f64::NAN; N])
    }

    /// The same for [`Copula::log_pdf`].
    fn log_pdfs(&self, _: Points<N>) -> Result<Column<N>> {
        Ok([f64::NAN; N])
    }

    /// For an Archimedean copula, the log t of the first coordinate, or NaN.
    fn first_log_ts(&self, _: Simd<N>, _u: &Column<N>) -> Column<N> {
        [f64::NAN; N]
    }
}

/// Points inside the unit cube, by coordinate. Whoever gets them may overwrite them.
struct Points<'a, const N: usize> {
    simd: Simd<N>,
    columns: &'a mut [Column<N>],
}

/// A model's tables for making blocks. All its streams share them.
trait BulkSampler: Send + Sync {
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
