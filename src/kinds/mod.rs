//! The kinds of model. A new kind is a folder here, and an entry in the list below.

pub(crate) mod auto;
pub(crate) mod blanks;
mod bmap;
mod brownian;
pub(crate) mod empirical;
mod families;
mod list;
mod matching;
mod mixture;
mod multiscale;
mod ngar;
pub(crate) mod periodic;
pub(crate) mod ruled;
mod tes;
mod trees;

pub use auto::AutoOptions;
pub use bmap::options::*;
pub use brownian::{BrownianOptions, Scale};
pub use empirical::{Cells, Compat, EmpiricalOptions, Within};
pub use families::{Family, FamilyFitOptions, FamilyOptions, Measure};
pub use matching::{MatchOptions, Repair};
pub use mixture::MixtureOptions;
pub use multiscale::MultiscaleOptions;
pub use ngar::{Method, NgarOptions, Term, Transform};
pub use tes::options::*;
pub use trees::TreesOptions;

use crate::marginal::Marginal;
use crate::support::memory;

list::kinds! {
    /// The empirical copula.
    Empirical(empirical::Empirical): fit(EmpiricalOptions);
    /// A family of copulas. A fit may choose the best of them.
    Family(families::Parametric): fit(FamilyFitOptions) create(FamilyOptions);
    /// The copula of a Gaussian mixture.
    Mixture(mixture::Mixture): fit(MixtureOptions);
    /// Each column given the earlier ones, by pruned trees.
    Trees(trees::Trees): fit(TreesOptions);
    /// The Gaussian copula that gives the Pearson correlations of the data, or of a target.
    Norta(matching::Norta): fit(MatchOptions) create(MatchOptions);
    /// Erhardt and Czado's approximation of it, by a C-vine.
    Cvine(matching::Cvine): create(MatchOptions);
    /// The copula of Brownian motion.
    Brownian(brownian::Brownian): create(BrownianOptions);
    /// A non-Gaussian autoregression.
    Ngar(ngar::Ngar): fit(NgarOptions) create(NgarOptions);
    /// A series with memory on many time scales.
    Multiscale(multiscale::Multiscale): fit(MultiscaleOptions);
    /// Transform-expand-sample: a walk on a circle, with any marginal.
    Tes(tes::Tes): fit(TesOptions) create(TesOptions);
    /// A batch Markovian arrival process.
    Bmap(bmap::Bmap): fit(BmapOptions) create(BmapOptions);
    /// Any fitted series with the option `period`.
    Periodic(periodic::Periodic): ;
    /// Any fitted model with `missing=imitate`.
    Blanks(blanks::Blanks): ;
    /// Any fitted model with `rules=auto`, if its data has rules.
    Ruled(ruled::Ruled): ;
    /// The best of the kinds that suit the data.
    Auto(auto::Auto): fit(AutoOptions);
}

/// The layers that may stand round a kind, the outermost first.
const LAYERS: [&str; 3] = [ruled::Ruled::TAG, blanks::Blanks::TAG, periodic::Periodic::TAG];

/// A layer's marginals: the next of `own` for each column that `is_own`, and else the inner kind's.
fn layer_marginals(
    inner: &dyn Kind,
    own: Vec<Marginal>,
    is_own: &dyn Fn(usize) -> bool,
) -> Result<Vec<Marginal>> {
    let mut own = own.into_iter();
    memory::try_collect(inner.marginals().iter().enumerate().map(|(column, inner)| {
        is_own(column).then(|| own.next()).flatten().map_or_else(|| inner.copy(), Ok)
    }))
}

/// Reads the kind within a layer. Layers nest in one order, so no file nests them without end.
fn read_inner(input: &mut Reader, layer: &str) -> Result<Arc<dyn Kind>> {
    let (word, place) =
        (Reader { ..*input }.word()?, |tag| LAYERS.iter().position(|own| *own == tag));
    match place(word).is_none_or(|inner| Some(inner) > place(layer)) {
        true => read(input),
        false => Err(error!(Format, "it has the layer '{word}' within '{layer}'")),
    }
}
