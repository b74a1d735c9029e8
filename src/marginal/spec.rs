//! The option `marginals`: what a user may ask for, and the marginal that results.

use std::borrow::Cow;
use std::sync::Arc;

use super::standard::{Atoms, Distribution, Estimator, Standard, Tails};
use super::{Fitting, Marginal, Observed, Rule};
use crate::support::error::{Result, ensure, error};
use crate::support::syntax::{Term, per_column};
use crate::support::{memory, parallel};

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
    /// A standard distribution or a mixture, given or fitted.
    Standard(Distribution),
    /// The standard distribution that fits best.
    Best,
    /// Values, each with its probability. Without any, the data's values with their shares.
    Discrete(Vec<(f64, f64)>),
    /// The observed body with fitted generalised Pareto ends.
    Tails,
}

impl MarginalSpec {
    /// `auto` for a table's column: observed values alone for codes, and where so few rows have a value
    /// of their own that a further row would seldom bring a new one (Good 1953).
    pub(crate) fn in_table(&self, sorted: &[f64], is_category: bool) -> Self {
        const RARELY_NEW: f64 = 0.1;
        let single = || sorted.chunk_by(|a, b| a == b).filter(|run| run.len() == 1).count();
        match self {
            Self::Auto if is_category || (single() as f64) < RARELY_NEW * sorted.len() as f64 => {
                Self::Step
            }
            other => other.clone(),
        }
    }

    /// Whether the marginal is learnt from the data, and so has its units.
    pub(crate) fn is_learnt(&self) -> bool {
        match self {
            Self::None => false,
            Self::Standard(distribution) => distribution.open() > 0,
            Self::Discrete(atoms) => atoms.is_empty(),
            _ => true,
        }
    }

    pub(crate) fn parse(term: &Term) -> Result<Self> {
        if let Some(distribution) = Distribution::parse(term) {
            return distribution.map(Self::Standard);
        }
        let word = term.word.to_ascii_lowercase();
        Ok(match (word.as_str(), term.numbers()?.as_slice()) {
            ("best", []) => Self::Best,
            ("tails", []) => Self::Tails,
            ("discrete", numbers) => Self::Discrete(Atoms::pairs(numbers)?),
            ("auto", []) => Self::Auto,
            ("step", []) => Self::Step,
            ("linear", []) => Self::Linear(None),
            ("linear", &[low, high]) => Self::Linear(Some((low, high))),
            ("pwl", []) => Self::Pwl(None),
            ("pwl", &[low]) => Self::Pwl(Some(low)),
            ("none", []) => Self::None,
            _ => {
                let own = "auto, step, linear, linear(lo,hi), pwl, pwl(lo), tails, none, best, discrete(value,probability,...)";
                return Err(term.none_of(&format!("{own}, {}", Distribution::names())));
            }
        })
    }

    /// The list, or `normal(0,1)` if it is empty.
    pub(crate) fn or_normal(list: &[Self]) -> Result<Cow<'_, [Self]>> {
        let normal = Self::Standard(Distribution::new("normal", &[Some(0.0), Some(1.0)])?);
        Ok(if list.is_empty() { vec![normal].into() } else { list.into() })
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
    pub(crate) fn fit(&self, sorted: &[f64], fitting: Fitting) -> Result<Marginal> {
        let shared = |standard| Marginal::Standard(Arc::new(standard));
        let rule = match self {
            Self::Auto => return self.resolve(sorted).fit(sorted, fitting),
            Self::Step => Rule::Step,
            Self::Linear(bounds) => Rule::Linear(*bounds),
            Self::Pwl(low) => Rule::Pwl(*low),
            Self::Best if sorted.first() == sorted.last() => Rule::Step,
            Self::Best => return Estimator::new(sorted, fitting)?.best().map(shared),
            Self::Standard(open) if open.open() > 0 => {
                return Estimator::new(sorted, fitting)?.fit(open).map(shared);
            }
            Self::Tails => return Tails::fit(sorted).map(Standard::tails).map(shared),
            Self::Discrete(pairs) if pairs.is_empty() => {
                return Standard::discrete(Atoms::fit(sorted)?).map(shared);
            }
            Self::None | Self::Standard(_) | Self::Discrete(_) => return self.create(),
        };
        Observed::new(sorted, rule).map(Marginal::Observed)
    }

    /// The marginals that the list under `key` asks for; `sorted` gives a column's values.
    pub(crate) fn fit_all<'a>(
        key: &str,
        list: &[Self],
        dim: usize,
        fitting: Fitting,
        sorted: impl Fn(usize) -> &'a [f64] + Sync,
    ) -> Result<Vec<Marginal>> {
        if matches!(list, [Self::Standard(given)] if given.open() == 0)
            || matches!(list, [Self::Discrete(given)] if !given.is_empty())
        {
            return Self::create_all(key, list, dim);
        }
        let specs = per_column(key, list, &Self::Auto, dim)?;
        parallel::map(fitting.threads, dim, |column| {
            specs[column].fit(sorted(column), fitting).map_err(|e| e.in_column(column))
        })
    }

    pub(super) fn create(&self) -> Result<Marginal> {
        match self {
            Self::None => Ok(Marginal::Uniform),
            Self::Standard(given) => {
                ensure!(
                    given.open() == 0,
                    Option,
                    "without data, {given} needs all its parameters"
                );
                Ok(Marginal::Standard(Arc::new(Standard::new(given.clone())?)))
            }
            Self::Discrete(pairs) if !pairs.is_empty() => {
                Ok(Marginal::Standard(Arc::new(Standard::discrete(Atoms::new(pairs)?)?)))
            }
            _ => Err(error!(
                Option,
                "without data a marginal is none, or a distribution with its parameters such as normal(0,1)"
            )),
        }
    }

    /// The marginals of a model without data; copula scale if the list under `key` is empty.
    pub(crate) fn create_all(key: &str, list: &[Self], dim: usize) -> Result<Vec<Marginal>> {
        let (specs, mut all) = (per_column(key, list, &Self::None, dim)?, memory::reserve(dim)?);
        for (column, spec) in specs.iter().enumerate() {
            let marginal = match all.last() {
                Some(Marginal::Standard(same)) if *spec == specs[column - 1] => {
                    Marginal::Standard(Arc::clone(same))
                }
                _ => spec.create().map_err(|e| e.in_column(column))?,
            };
            all.push(marginal);
        }
        Ok(all)
    }
}
