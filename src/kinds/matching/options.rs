//! The options of `model=norta` and `model=cvine`.

use crate::kinds::families::Measure;
use crate::marginal::MarginalSpec;
use crate::support::error::{Result, ensure};
use crate::support::syntax::{Pairs, Term};

const MATRICES: [(&str, Measure); 2] = [("rho", Measure::Rho), ("spearman", Measure::Spearman)];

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

/// How to match Pearson or Spearman correlations.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct MatchOptions {
    /// 1 for vectors; m ≥ 2 for a series with targets up to lag m − 1.
    pub window: usize,
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    /// What to do about a target that cannot be attained.
    pub repair: Repair,
    /// Without data: the Pearson correlation of all pairs, in place of a matrix.
    pub rho: Option<f64>,
    /// Without data: their Spearman correlation, with tied values sharing their mean rank.
    pub spearman: Option<f64>,
    /// What a matrix in `values` holds: `Rho` for Pearson's correlations, or `Spearman`.
    pub matrix: Measure,
}

impl Default for MatchOptions {
    fn default() -> Self {
        Self {
            window: 1,
            marginals: Vec::new(),
            repair: Repair::None,
            rho: None,
            spearman: None,
            matrix: Measure::Rho,
        }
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
            spearman: if from_data { None } else { pairs.one("spearman", Term::number)? },
            matrix: if from_data { Measure::Rho } else { pairs.choice("matrix", &MATRICES)? },
        })
    }

    /// Whether the target is of Spearman's correlations. Refuses options that contradict each other.
    pub(super) fn is_ranked(&self) -> Result<bool> {
        let known = MATRICES.iter().any(|choice| choice.1 == self.matrix);
        ensure!(known, Option, "a matrix of targets holds rho or spearman");
        let ranked = self.spearman.is_some() || self.matrix == Measure::Spearman;
        ensure!(!ranked || self.rho.is_none(), Option, "give one of rho and spearman, not both");
        Ok(ranked)
    }
}
