//! The options of `model=ngar`.

use crate::marginal::MarginalSpec;
use crate::support::error::Result;
use crate::support::syntax::{self, Pairs};

/// How the coefficients are estimated.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Method {
    /// Burg's method, for several columns in Nuttall and Strand's form. For all linear terms.
    Burg,
    /// The Yule-Walker equations. For all linear terms.
    YuleWalker,
    /// Those equations, extended to powers and chosen terms.
    Extended,
    /// A genetic search for the residuals that are the most independent by the chi-square test.
    Independence,
}

pub(super) const METHODS: [(&str, Method); 4] = [
    ("burg", Method::Burg),
    ("yule_walker", Method::YuleWalker),
    ("extended", Method::Extended),
    ("independence", Method::Independence),
];

/// What the autoregression describes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Transform {
    /// The values.
    #[default]
    None,
    /// Their logarithms, which keeps the output positive.
    Log,
}

/// A power of an earlier value, in the equation of one column. Columns count from 0 here, and
/// from 1 in option strings.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Term {
    /// The column whose value it goes into.
    pub equation: usize,
    /// How many rows earlier the value is, from 1.
    pub lag: usize,
    /// The earlier value's column.
    pub column: usize,
    /// Its power.
    pub power: f64,
}

impl Term {
    fn parse(term: &syntax::Term) -> Result<Self> {
        let unknown =
            || term.unknown("term(lag,power), or term(equation,lag,column,power), counting from 1");
        let index = |arg: &syntax::Term| arg.count()?.checked_sub(1).ok_or_else(unknown);
        let (equation, lag, column, power) = match &term.args[..] {
            [lag, power] if term.is("term") => (0, lag, 0, power),
            [equation, lag, column, power] if term.is("term") => {
                (index(equation)?, lag, index(column)?, power)
            }
            _ => return Err(unknown()),
        };
        Ok(Self { equation, lag: index(lag)? + 1, column, power: power.number()? })
    }
}

/// How to fit or make a non-Gaussian autoregression.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct NgarOptions {
    /// The order plus 1. Without one it follows from the terms, the coefficients or the data.
    pub window: Option<usize>,
    /// The powers of every earlier value that take part; only 1 without an entry.
    pub powers: Vec<f64>,
    /// A chosen subset of terms, in place of `powers`.
    pub terms: Vec<Term>,
    /// The distribution of each column's noise.
    pub noise: Vec<MarginalSpec>,
    /// What the autoregression describes.
    pub transform: Transform,
    /// For fitting. Without one it is Burg's for all linear terms, else the extended one.
    pub method: Option<Method>,
}

impl NgarOptions {
    pub(crate) fn parse(pairs: &mut Pairs, from_data: bool) -> Result<Self> {
        let window = |term: &syntax::Term| match term.is_bare("auto") {
            true => Ok(None),
            false => term.count().map(Some).map_err(|_| term.unknown("auto, or the order plus 1")),
        };
        Ok(Self {
            window: pairs.one("window", window)?.flatten(),
            powers: pairs.list("powers", syntax::Term::number)?,
            terms: pairs.list("terms", Term::parse)?,
            noise: pairs.list("noise", MarginalSpec::parse)?,
            transform: pairs
                .choice("transform", &[("none", Transform::None), ("log", Transform::Log)])?,
            method: if from_data {
                pairs.one("method", |term| term.choice(&METHODS))?
            } else {
                None
            },
        })
    }
}
