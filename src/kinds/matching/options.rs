//! The options of `model=norta` and `model=cvine`.

use crate::marginal::MarginalSpec;
use crate::support::error::Result;
use crate::support::syntax::{Pairs, Term};

/// What to do about a target that no Gaussian copula attains.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Repair {
    /// Refuse it.
    #[default]
    None,
    /// Go ahead with the nearest feasible matrix.
    Nearest,
}

/// How to match Pearson correlations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatchOptions {
    /// 1 for vectors; m ≥ 2 for a series with targets up to lag m − 1.
    pub window: usize,
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    /// What to do about a target that cannot be attained.
    pub repair: Repair,
    /// Without data: the target of all pairs, in place of a matrix.
    pub rho: Option<f64>,
}

impl Default for MatchOptions {
    fn default() -> Self {
        Self { window: 1, marginals: Vec::new(), repair: Repair::None, rho: None }
    }
}

impl MatchOptions {
    pub(crate) fn parse(pairs: &mut Pairs, from_data: bool) -> Result<Self> {
        Ok(Self {
            window: pairs.one("window", Term::count)?.unwrap_or(1),
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
            repair: pairs
                .choice("repair", &[("none", Repair::None), ("nearest", Repair::Nearest)])?,
            rho: if from_data { None } else { pairs.one("rho", Term::number)? },
        })
    }
}
