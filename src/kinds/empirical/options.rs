//! The options of `model=empirical`.

use crate::marginal::MarginalSpec;
use crate::support::error::Result;
use crate::support::syntax::{Pairs, Term};

/// How a column is cut into cells: the option `k`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum Cells {
    /// ⌈n/4⌉ for vectors. For a series, as many of those as keep `replay_share` ≤ 0.1, but at
    /// least 2.
    #[default]
    Auto,
    /// This many cells of equal share, before ties move their edges.
    Count(usize),
    /// Ascending edges in data units. A value equal to an edge falls below it.
    Edges(Vec<f64>),
}

/// What is emitted from a chosen cell.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Within {
    /// A uniform position in it.
    #[default]
    Uniform,
    /// One of the observed rows in it.
    Observed,
}

/// Whose rules a fit follows.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Compat {
    /// Ours: every row is used, and ties share a cell.
    #[default]
    None,
    /// pwlCopula's: only the first K · `n_by_k` rows, ties in row order, and `pwl` for `linear`.
    PwlCopula,
}

/// How to fit an empirical copula. A list has no entry (the default), one for all columns, or
/// one for each.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct EmpiricalOptions {
    /// 1 for vectors; m ≥ 2 for a series that remembers m − 1 rows.
    pub window: usize,
    /// The cells of each column.
    pub k: Vec<Cells>,
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    /// What is emitted from a chosen cell.
    pub within: Within,
    /// Whose rules to follow.
    pub compat: Compat,
    /// With [`Compat::PwlCopula`], the most rows in a cell; without a number, ⌊rows/K⌋.
    pub n_by_k: Option<usize>,
}

impl Default for EmpiricalOptions {
    fn default() -> Self {
        Self {
            window: 1,
            k: Vec::new(),
            marginals: Vec::new(),
            within: Within::Uniform,
            compat: Compat::None,
            n_by_k: None,
        }
    }
}

impl EmpiricalOptions {
    pub(crate) fn parse(pairs: &mut Pairs) -> Result<Self> {
        let withins = [("uniform", Within::Uniform), ("observed", Within::Observed)];
        Ok(Self {
            window: pairs.one("window", Term::count)?.unwrap_or(1),
            k: pairs.list("k", Cells::parse)?,
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
            within: pairs.choice("within", &withins)?,
            compat: pairs
                .choice("compat", &[("none", Compat::None), ("pwlcopula", Compat::PwlCopula)])?,
            n_by_k: pairs.one("n_by_k", Term::count)?,
        })
    }
}

impl Cells {
    fn parse(term: &Term) -> Result<Self> {
        if term.is_bare("auto") {
            Ok(Self::Auto)
        } else if term.is("edges") && !term.args.is_empty() {
            term.numbers().map(Self::Edges)
        } else {
            let count = term.count().map(Self::Count);
            count.map_err(|_| term.unknown("auto, a count of 1 or more, or edges(a,b,...)"))
        }
    }
}
