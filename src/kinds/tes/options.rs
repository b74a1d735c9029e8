//! The options of `model=tes`.

use crate::marginal::MarginalSpec;
use crate::support::error::Result;
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term};

/// Which of the two TES processes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Sign {
    /// TES⁺: the walk on the circle as it is.
    Plus,
    /// TES⁻: every second row is mirrored, which makes the autocorrelations alternate.
    Minus,
}

pub(super) const SIGNS: [(&str, Sign); 2] = [("plus", Sign::Plus), ("minus", Sign::Minus)];

/// How to fit or make a TES process. A fit chooses what is not given.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct TesOptions {
    /// The point of the circle, from 0 to 1, that gives the greatest value. A created model has 1
    /// without it, which is no stitching.
    pub stitching: Option<f64>,
    /// A created model has [`Sign::Plus`] without it.
    pub sign: Option<Sign>,
    /// For fitting: the last lag whose autocorrelation is matched.
    pub lags: Option<usize>,
    /// The distribution of the values.
    pub marginals: Vec<MarginalSpec>,
}

impl TesOptions {
    pub(crate) fn parse(pairs: &mut Pairs, from_data: bool) -> Result<Self> {
        // It is always a series, but that may be said as for the others.
        let window = pairs.one("window", |term| match term.count()? {
            0 | 1 => Err(term.unknown(&format!("2 or more: {} is a series", opt!("model=tes")))),
            window => Ok(window),
        })?;
        let spanned = window.filter(|&window| from_data && window > 2).map(|window| window - 1);
        Ok(Self {
            stitching: pairs.one("stitching", Term::number)?,
            sign: pairs.one("sign", |term| term.choice(&SIGNS))?,
            lags: if from_data { pairs.one("lags", Term::count)? } else { None }.or(spanned),
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
        })
    }
}
