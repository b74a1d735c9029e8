//! What a kind of model must offer. `Model` and `Stream` see every kind through these traits.

mod bounds;
mod evaluate;
mod finding;
mod nested;
mod notes;
mod schema;
mod sink;
#[cfg(target_arch = "x86_64")]
mod transpose;

use std::any::Any;
use std::sync::Arc;

pub(crate) use bounds::{Bounds, Interval, unseen};
pub(crate) use evaluate::{Function, each_row, gather, pays_for_blocks};
pub use finding::Fault;
pub(crate) use finding::{FEWEST_TOGETHER, Finding, Remedy};
pub(crate) use nested::Nested;
pub(crate) use notes::{Fitted, Notes};
pub(crate) use schema::Schema;
pub(crate) use sink::{Sink, Strip, Target};

use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::random::{Key, Purpose, Rng};
use crate::numeric::simd::Simd;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::message::{Message, opt};
use crate::support::syntax::Pairs;

/// How the rows of the sample are drawn.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Draws {
    /// Each vector is independent of the others.
    #[default]
    Independent,
    /// Every row of the sample is used once in each n draws, in random order. For vectors
    /// from an empirical copula.
    Balanced,
}

/// Where a stream's random numbers come from.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Engine {
    /// PCG64 DXSM.
    #[default]
    Pcg,
    /// pwlCopula's generator and its way of drawing, for an empirical copula. The seed is its
    /// stream number, from 1 to 128, and the stream id is 0.
    PwlCopula,
}

/// What a stream asks of its samplers.
#[derive(Clone, Copy)]
pub(crate) struct Setup {
    pub key: Key,
    pub draws: Draws,
    pub engine: Engine,
    pub simd: Simd,
}

impl Setup {
    /// For the runs by which a fit judges a model.
    pub fn for_trials() -> Self {
        let (key, simd) = (Key { seed: 0, id: 0 }, Simd::detect(true));
        Self { key, draws: Draws::Independent, engine: Engine::Pcg, simd }
    }

    /// Refuses what only an empirical copula offers.
    pub fn check_plain(&self) -> Result<()> {
        ensure!(
            self.draws == Draws::Independent,
            Option,
            "{} is for {}",
            opt!("draws=balanced"),
            opt!("model=empirical")
        );
        ensure!(
            self.engine == Engine::Pcg,
            Option,
            "{} is for {}",
            opt!("engine=pwlcopula"),
            opt!("model=empirical")
        );
        Ok(())
    }
}

/// The path that a series is to go on from.
#[derive(Clone, Copy)]
pub(crate) struct History<'a> {
    /// Its last rows, row-major and finite but for any [blanks](Kind::has_blanks): window − 1, or up to [`Kind::memory`] if it has them.
    pub recent: &'a [f64],
    pub rows: usize,
}

fn no_copula<T>(name: &str) -> Result<T> {
    Err(error!(
        Unsupported,
        "{} has no fixed copula to evaluate or to transform by",
        opt!("model={name}")
    ))
}

/// A kind that model files can hold.
pub(crate) trait Stored {
    /// The word that [`Kind::write`] starts with.
    const TAG: &str;

    /// Reads the fields after that word, with the checks of creating.
    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>>;
}

/// A kind that is learnt from data.
pub(crate) trait Fit<Options>: Stored {
    /// Its words in the option `model`.
    fn words() -> Vec<&'static str> {
        vec![Self::TAG]
    }

    fn parse(word: &str, pairs: &mut Pairs) -> Result<Options>;

    /// Whether these options allow `missing=keep`.
    fn keeps_missing(_: &Options) -> bool {
        false
    }

    /// Whether it is a series without the option `window`.
    fn is_series_by_itself(_: &Options) -> bool {
        false
    }

    /// The most columns that it takes.
    fn most_columns(_: &Options) -> usize {
        usize::MAX
    }

    /// The option `marginals`, if the kind's values follow it.
    fn marginals_option(_: &mut Options) -> Option<&mut Vec<MarginalSpec>> {
        None
    }

    /// Where the kind takes note of the columns' types, if it does.
    fn schema_option(_: &mut Options) -> Option<&mut Schema> {
        None
    }

    /// With a period, the kind is fitted to ranks. This drops or refuses the options that speak of
    /// the data's own values.
    fn suit_to_ranks(_: &mut Options, _periods: &[f64]) -> Result<()> {
        Ok(())
    }

    /// Fits data in which every column has a value. Values are finite, or else NaN for a missing
    /// one if the kind keeps those.
    fn fit(data: Matrix, options: &Options, fitting: Fitting) -> Result<Fitted>;
}

/// A kind that is made from parameters.
pub(crate) trait Create<Options>: Stored {
    /// Its words in the option `model`.
    fn words() -> Vec<&'static str> {
        vec![Self::TAG]
    }

    fn parse(word: &str, pairs: &mut Pairs) -> Result<Options>;

    fn create(dim: usize, options: &Options, values: &[f64]) -> Result<Arc<dyn Kind>>;
}

/// An immutable model of one kind. A *point* has dim × window coordinates, oldest row first.
pub(crate) trait Kind: Any + Send + Sync {
    /// The model's word in the option `model`.
    fn name(&self) -> &'static str;

    /// One for each column.
    fn marginals(&self) -> &[Marginal];

    /// The option that chose them; empty if they only stand for the columns.
    fn marginals_key(&self) -> &'static str {
        "marginals"
    }

    /// Whether [`Self::marginals`] are the distributions of the columns' values.
    fn has_marginals(&self) -> bool {
        self.marginals_key() == "marginals"
    }

    /// Whether it generates NaN in a column, as the data had it.
    fn has_blanks(&self, _column: usize) -> bool {
        false
    }

    /// False for a column that was asked to be independent of the others.
    fn relates(&self, _column: usize) -> bool {
        true
    }

    fn window(&self) -> usize;

    /// The most rows of a history that it can use.
    fn memory(&self) -> usize {
        self.window() - 1
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>>;

    /// Turns each row of independent uniforms in [0, 1] into a point in data units.
    fn transform(&self, _u: Matrix, _out: &mut MatrixMut) -> Result<()> {
        no_copula(self.name())
    }

    /// The copula's distribution function at a point of the closed unit cube.
    fn cdf(&self, _u: &[f64]) -> Result<f64> {
        no_copula(self.name())
    }

    /// The logarithm of the copula's density at a point of the closed unit cube.
    fn log_pdf(&self, _u: &[f64]) -> Result<f64> {
        no_copula(self.name())
    }

    fn pdf(&self, u: &[f64]) -> Result<f64> {
        self.log_pdf(u).map(libm::exp)
    }

    /// One of those three at each row of `u`. A kind may have a quicker way for many points, whose
    /// values are within 1e-9 of theirs.
    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        function.by_points(self, u)
    }

    /// The names that [`Self::quantity`] answers.
    fn quantities(&self) -> Vec<&'static str>;

    /// Numbers by one of those names. Matrices come row-major.
    fn quantity(&self, name: &str) -> Result<Vec<f64>>;

    /// Lines of the description that are particular to the kind.
    fn describe(&self) -> Vec<String>;

    /// Writes a word that tells the reader of model files which kind this is, then the model.
    /// Checkpoints know the model by the same fields, so mark remarks and estimates as such.
    fn write(&self, out: &mut Writer) -> Result<()>;

    /// What the user should know that the model shows by itself, without data or a run.
    fn finding(&self) -> Option<Finding> {
        None
    }
}

/// Makes a model's values for one thread of one stream. It holds scratch space only: what a
/// series remembers is the `state`, a few numbers that the stream keeps. Without a state,
/// blocks may be made in any order and on any thread.
pub(crate) trait Sampler: Send {
    /// The state before the first row. `previous` is the state so far, and is empty for a new
    /// stream.
    fn start(
        &mut self,
        history: Option<History>,
        previous: &[f64],
        rng: &mut Rng,
    ) -> Result<Vec<f64>>;

    /// What to know about the start that was just made from a history.
    fn history_warning(&self) -> Option<Message> {
        None
    }

    /// The time of the next row, in a series whose values depend on it.
    fn time(&self, _state: &[f64]) -> Option<f64> {
        None
    }

    /// Whether a state from a checkpoint, finite and of the right length, is safe to go on from.
    fn accepts(&self, state: &[f64]) -> bool;

    /// Why the series ends, if it is one that can.
    fn failure(&self) -> Option<Error> {
        None
    }

    /// Puts block `number` into `sink` and moves `state` past its first `keep` rows. Allocates
    /// nothing. Returns how many rows are good: all of them, unless the series ends.
    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize;

    /// Fills `out` with rows within `bounds`, each from the next of the `substreams`. Vectors with
    /// one row of bounds and no range fail before they change `out`; otherwise any row may fail.
    /// The first `warning` is kept.
    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()>;
}

/// A stream's independent random substreams for work outside blocks: one for each conditional row,
/// and one for each start of a series.
#[derive(Clone, Copy)]
pub(crate) struct Substreams {
    pub key: Key,
    pub used: u64,
}

impl Substreams {
    pub fn next(&mut self) -> Rng {
        self.used = self.used.wrapping_add(1);
        self.key.rng(Purpose::Substream, self.used)
    }
}
