//! The option `marginals`: what a user may ask for, and the marginal that results.

use super::{Marginal, Observed, Rule};
use crate::support::error::{Result, error};
use crate::support::syntax::Term;

/// How a column's distribution is modelled.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub enum MarginalSpec {
    /// `Step` for a column of whole numbers, else `Linear`.
    #[default]
    Auto,
    /// Only observed values.
    Step,
    /// Interpolates, with the i-th smallest of n values at (i − ½)/n. Flat beyond both ends,
    /// or running on to the given lower and upper bound.
    Linear(Option<(f64, f64)>),
    /// pwlCopula's interpolation, with the i-th smallest value at i/n. Flat below the
    /// smallest, or running on to the given lower bound.
    Pwl(Option<f64>),
    /// Copula scale: values strictly inside (0, 1).
    None,
}

impl MarginalSpec {
    pub(crate) fn parse(term: &Term) -> Result<Self> {
        let word = term.word.to_ascii_lowercase();
        Ok(match (word.as_str(), term.numbers()?.as_slice()) {
            ("auto", []) => Self::Auto,
            ("step", []) => Self::Step,
            ("linear", []) => Self::Linear(None),
            ("linear", &[low, high]) => Self::Linear(Some((low, high))),
            ("pwl", []) => Self::Pwl(None),
            ("pwl", &[low]) => Self::Pwl(Some(low)),
            ("none", []) => Self::None,
            _ => {
                return Err(
                    term.unknown("one of: auto, step, linear, linear(lo,hi), pwl, pwl(lo), none")
                );
            }
        })
    }

    /// The same choice with `Auto` decided for these values.
    pub(crate) fn resolve(&self, values: &[f64]) -> &Self {
        match self {
            Self::Auto if values.iter().all(|value| value.fract() == 0.0) => &Self::Step,
            Self::Auto => &Self::Linear(None),
            other => other,
        }
    }

    /// The choice as pwlCopula means it: its "linear" is `pwl`.
    pub(crate) fn as_in_pwlcopula(&self, values: &[f64]) -> Result<&Self> {
        match self.resolve(values) {
            Self::Linear(None) => Ok(&Self::Pwl(None)),
            Self::Linear(_) => Err(error!(
                Option,
                "in a pwlCopula model linear means pwl, which has no upper bound; use pwl(lo)"
            )),
            other => Ok(other),
        }
    }

    /// The marginal of a column, from its finite values in ascending order.
    pub(crate) fn fit(&self, sorted: &[f64]) -> Result<Marginal> {
        let rule = match *self {
            Self::Auto => return self.resolve(sorted).fit(sorted),
            Self::None => return Ok(Marginal::Uniform),
            Self::Step => Rule::Step,
            Self::Linear(bounds) => Rule::Linear(bounds),
            Self::Pwl(low) => Rule::Pwl(low),
        };
        Observed::new(sorted, rule).map(Marginal::Observed)
    }
}
