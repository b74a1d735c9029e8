//! Marginal distributions: what turns copula scale into a column's values.

mod fitting;
mod laws;
mod observed;
mod sample;
mod spec;
mod standard;
mod store;

use std::fmt;
use std::sync::Arc;

pub use fitting::Estimate;
pub(crate) use fitting::Fitting;
pub(crate) use observed::{Observed, Rule};
pub use spec::MarginalSpec;
pub use standard::Distribution;
use standard::{Standard, Table};

use crate::numeric::curve::CdfCurve;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{Column, lanes, open_unit};
use crate::support::error::{Result, ensure};
use crate::support::message::Message;
use crate::support::ranking::Ranking;

/// The distribution of one column.
pub(crate) enum Marginal {
    /// Copula scale: uniform on (0, 1).
    Uniform,
    /// Made of the sample's own values.
    Observed(Observed),
    /// A law, listed values, or `tails`. Columns with the same one share its tables.
    Standard(Arc<Standard>),
}

impl Marginal {
    /// A standard distribution, for samplers that need its tables.
    pub fn law(name: &str, parameters: &[f64]) -> Result<Self> {
        let parameters: Vec<_> = parameters.iter().copied().map(Some).collect();
        MarginalSpec::Standard(Distribution::new(name, &parameters)?).create()
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(match self {
            Self::Uniform => Self::Uniform,
            Self::Observed(own) => Self::Observed(Observed::new(own.sorted(), own.rule())?),
            Self::Standard(standard) => Self::Standard(standard.clone()),
        })
    }

    /// The value at probability `u` in [0, 1].
    pub fn quantile(&self, u: f64) -> f64 {
        match self {
            Self::Uniform => open_unit(u),
            Self::Observed(observed) => observed.at_position(u * observed.len() as f64),
            Self::Standard(standard) => standard.at(Level::new(u)),
        }
    }

    /// The value at a level. It is finite.
    #[inline]
    pub fn at(&self, level: Level) -> f64 {
        match self {
            Self::Standard(standard) => standard.at(level),
            _ => self.quantile(level.below()),
        }
    }

    /// Replaces each probability in (0, 1) by its value.
    pub fn apply<const N: usize>(&self, simd: Simd<N>, values: &mut Column<N>) {
        simd.run(
            #[inline(always)]
            || match self {
                Self::Uniform => {}
                Self::Observed(observed) => observed.apply(values),
                Self::Standard(standard) => match &standard.table {
                    Table::Continuous(_, curve) => curve.apply(simd, values),
                    Table::Discrete(counts) => counts.apply(values),
                    Table::Tails(tails) => {
                        lanes::map(values, |u| Level::new(u).0);
                        tails.apply_to_levels(values);
                    }
                },
            },
        );
    }

    /// Replaces each [`Level`] by its value.
    pub fn apply_to_levels<const N: usize>(&self, simd: Simd<N>, values: &mut Column<N>) {
        match self.standard().map(|standard| &standard.table) {
            Some(Table::Continuous(_, curve)) => return curve.apply_to_levels(simd, values),
            Some(Table::Tails(tails)) => {
                return simd.run(
                    #[inline(always)]
                    || tails.apply_to_levels(values),
                );
            }
            _ => {}
        }
        simd.run(
            #[inline(always)]
            || lanes::map(values, |level| Level(level).below()),
        );
        self.apply(simd, values);
    }

    /// Replaces each normal score by its value; `normal` is their distribution function.
    pub fn apply_to_scores<const N: usize>(
        &self,
        simd: Simd<N>,
        normal: &CdfCurve,
        values: &mut Column<N>,
    ) {
        if let Some(standard) = self.standard() {
            if let Table::Discrete(counts) = &standard.table {
                return simd.run(
                    #[inline(always)]
                    || counts.apply_to_scores(values),
                );
            } else if let Some((mean, sd)) = standard.as_normal() {
                return simd.run(
                    #[inline(always)]
                    || lanes::map(values, |z| mean + sd * z),
                );
            }
        }
        normal.apply(simd, values);
        self.apply_to_levels(simd, values);
    }

    /// The least and greatest level whose value is `x`. A marginal of observed values takes the
    /// nearest that it has.
    pub fn locate(&self, x: f64) -> Result<(Level, Level)> {
        match self {
            Self::Uniform => {
                let inside = (0.0..=1.0).contains(&x);
                ensure!(
                    inside,
                    Argument,
                    "{x:?} is outside [0, 1], but the column is in copula scale"
                );
                Ok((Level::new(x), Level::new(x)))
            }
            Self::Observed(observed) => {
                let ((low, high), n) = (observed.preimage(x), observed.len() as f64);
                Ok((Level::new(low / n), Level::new(high / n)))
            }
            Self::Standard(standard) => standard.locate(x),
        }
    }

    /// Whether no value has a probability of its own.
    pub fn is_continuous(&self) -> bool {
        let table = self.standard().map(|standard| &standard.table);
        matches!(self, Self::Uniform) || matches!(table, Some(Table::Continuous(..)))
    }

    /// The mid-rank of the value at a level: the probability below it, and half of its own.
    pub fn grade(&self, level: Level) -> f64 {
        let tied = (!self.is_continuous()).then(|| self.locate(self.at(level)).ok()).flatten();
        tied.map_or(level.below(), |(low, high)| low.below().midpoint(high.below()))
    }

    fn standard(&self) -> Option<&Arc<Standard>> {
        if let Self::Standard(standard) = self { Some(standard) } else { None }
    }

    /// Whether both are known to be one distribution.
    pub fn is_same(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Standard(a), Self::Standard(b)) => a.is_same(b),
            _ => matches!((self, other), (Self::Uniform, Self::Uniform)),
        }
    }

    /// The parameters of a standard distribution, in the order of the option.
    pub fn parameters(&self) -> impl Iterator<Item = f64> {
        self.standard().into_iter().flat_map(|standard| standard.parameters())
    }

    /// How `best` chose it, if it did.
    pub fn ranking(&self) -> Option<&Ranking> {
        self.standard()
            .map(|standard| &standard.findings.ranking)
            .filter(|ranking| !ranking.places.is_empty())
    }

    /// That it fits its data badly, in the body or in the tails.
    pub fn warning(&self) -> Option<&Message> {
        self.standard()?.findings.warning.as_ref()
    }

    /// The memory held, in bytes.
    pub fn bytes(&self) -> usize {
        match self {
            Self::Uniform => 0,
            Self::Observed(observed) => size_of_val(observed.knots()),
            Self::Standard(standard) => standard.bytes(),
        }
    }
}

/// As the option `marginals` spells it.
impl fmt::Display for Marginal {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Uniform => f.write_str("none"),
            Self::Observed(observed) => observed.rule().fmt(f),
            Self::Standard(standard) => standard.fmt(f),
        }
    }
}
