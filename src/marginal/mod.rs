//! Marginal distributions: what turns copula scale into a column's values.

mod observed;
mod spec;
mod store;

use std::fmt;

pub(crate) use observed::{Observed, Rule};
pub use spec::MarginalSpec;

use crate::numeric::open_unit;
use crate::support::error::{Result, ensure};

/// The distribution of one column.
pub(crate) enum Marginal {
    /// Copula scale: uniform on (0, 1).
    Uniform,
    /// Made of the sample's own values.
    Observed(Observed),
}

impl Marginal {
    /// The value at probability `u` in [0, 1].
    pub fn quantile(&self, u: f64) -> f64 {
        match self {
            Self::Uniform => open_unit(u),
            Self::Observed(observed) => observed.at_position(u * observed.len() as f64),
        }
    }

    /// Replaces each probability in (0, 1) by its value.
    pub fn apply(&self, values: &mut [f64]) {
        if !matches!(self, Self::Uniform) {
            values.iter_mut().for_each(|u| *u = self.quantile(*u));
        }
    }

    /// The least and greatest probability whose value is `x`, or is nearest to it.
    pub fn locate(&self, x: f64) -> Result<(f64, f64)> {
        match self {
            Self::Uniform => {
                let inside = (0.0..=1.0).contains(&x);
                ensure!(
                    inside,
                    Argument,
                    "{x:?} is outside [0, 1], but the column is in copula scale"
                );
                Ok((x, x))
            }
            Self::Observed(observed) => {
                let ((low, high), n) = (observed.positions_of(x), observed.len() as f64);
                Ok((low / n, high / n))
            }
        }
    }

    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Uniform => 0,
            Self::Observed(observed) => size_of_val(observed.knots()),
        }
    }
}

/// As the option `marginals` spells it.
impl fmt::Display for Marginal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform => f.write_str("none"),
            Self::Observed(observed) => observed.rule().fmt(f),
        }
    }
}
