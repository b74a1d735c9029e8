//! The options of `model=brownian`.

use crate::marginal::MarginalSpec;
use crate::support::error::Result;
use crate::support::syntax::{Pairs, Term};

/// Whether the values of Brownian motion's copula grow with time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Every row follows the marginal.
    #[default]
    None,
    /// A value is multiplied by the root of its time. The marginal is then `normal(0,1)` by
    /// default, which gives true Brownian motion.
    Time,
}

/// How to make `model=brownian`. The times are `values`, or else an even grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BrownianOptions {
    /// The even grid's step; 1 by default.
    pub step: Option<f64>,
    /// Its first time; the step by default.
    pub start: Option<f64>,
    /// Whether values grow with time.
    pub scale: Scale,
    /// The distribution of each column. The columns are independent.
    pub marginals: Vec<MarginalSpec>,
}

impl BrownianOptions {
    pub(crate) fn parse(pairs: &mut Pairs) -> Result<Self> {
        // It always holds, and may be said.
        pairs.choice("window", &[("2", ())])?;
        Ok(Self {
            step: pairs.one("step", Term::number)?,
            start: pairs.one("start", Term::number)?,
            scale: pairs.choice("scale", &[("none", Scale::None), ("time", Scale::Time)])?,
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
        })
    }
}
