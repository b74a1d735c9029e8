//! A standard distribution, made ready for sampling.

mod best;
mod checks;
mod counts;
mod estimate;
mod findings;
mod formula;
mod likelihood;
mod mixture;
mod space;

use std::sync::Arc;

use counts::Counts;
pub use estimate::Estimate;
pub(super) use estimate::Estimator;
use findings::Findings;
pub use formula::Distribution;
use formula::Member;

use super::laws::Continuous;
use crate::numeric::curve::{Bracket, QuantileCurve};
use crate::numeric::lanes;
use crate::numeric::level::Level;
use crate::numeric::solve::{bisect, root};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};

pub(crate) struct Standard {
    pub distribution: Distribution,
    pub findings: Findings,
    pub table: Table,
}

pub(crate) enum Table {
    Continuous(Arc<dyn Continuous>, QuantileCurve),
    Discrete(Counts),
}

impl Standard {
    /// The distribution has no open parameters.
    pub fn new(distribution: Distribution) -> Result<Self> {
        let table = distribution.member().and_then(|member| match member {
            Member::Discrete(law) => Counts::new(&*law).map(Table::Discrete),
            Member::Continuous(law) => {
                let law: Arc<dyn Continuous> = law.into();
                let shared = law.clone();
                let curve = QuantileCurve::new(move |level, near| quantile(&*shared, level, near))?;
                Ok(Table::Continuous(law, curve))
            }
        });
        Ok(Self {
            table: table.map_err(|e| e.at(&distribution))?,
            distribution,
            findings: Findings::default(),
        })
    }

    #[inline]
    pub fn at(&self, level: Level) -> f64 {
        match &self.table {
            Table::Continuous(_, curve) => curve.at(level),
            Table::Discrete(counts) => counts.at(level),
        }
    }

    /// The least and greatest level whose value is `x`.
    pub fn locate(&self, x: f64) -> Result<(Level, Level)> {
        let levels = match &self.table {
            Table::Discrete(counts) => counts.locate(x),
            Table::Continuous(law, _) => {
                let (level, (low, high)) =
                    (Level::from_tails(law.tails_anywhere(x)), law.support());
                (level.tail() > f64::MIN_POSITIVE || x == low || x == high)
                    .then_some((level, level))
            }
        };
        levels.ok_or_else(|| {
            error!(
                Argument,
                "{x:?} is not a value of {}, or is too far in its tail", self.distribution
            )
        })
    }

    /// The mean and standard deviation, if it is normal and no value overflows.
    pub fn as_normal(&self) -> Option<(f64, f64)> {
        let Table::Continuous(law, _) = &self.table else { return None };
        law.as_normal().filter(|(mean, sd)| mean.abs().max(*sd) < 1e300)
    }

    /// Its parameters, in the order of the option.
    pub fn parameters(&self) -> impl Iterator<Item = f64> {
        self.distribution.numbers()
    }

    pub fn bytes(&self) -> usize {
        self.findings.bytes()
            + match &self.table {
                Table::Continuous(_, curve) => curve.bytes(),
                Table::Discrete(counts) => counts.bytes(),
            }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        self.distribution.write(out)?;
        self.findings.write(out)
    }

    /// Shares the tables of `previous` if they are the same.
    pub fn read(input: &mut Reader, previous: Option<&Arc<Self>>) -> Result<Arc<Self>> {
        let (distribution, findings) = (Distribution::read(input)?, Findings::read(input)?);
        ensure!(distribution.open() == 0, Format, "{distribution} lacks a parameter");
        match previous {
            Some(same)
                if same.distribution == distribution && same.findings.is_same(&findings)? =>
            {
                Ok(same.clone())
            }
            _ => Ok(Arc::new(Self { findings, ..Self::new(distribution)? })),
        }
    }
}

/// A finite quantile: by the law's own way, else by bisection, or faster inside a bracket.
fn quantile(law: &(dyn Continuous + 'static), level: Level, bracket: Bracket) -> f64 {
    let (low, high) = law.support();
    let (low, high) = (low.max(f64::MIN), high.min(f64::MAX));
    let excess = |x: f64| match law.tails_anywhere(x) {
        (_, above) if level.is_upper() => level.tail() - above,
        (below, _) => below - level.tail(),
    };
    let x = law.quantile(level).unwrap_or_else(|| match bracket {
        _ if level.tail() == f64::MIN_POSITIVE && !level.is_upper() && low > f64::MIN => low,
        Some((low, high)) if (high - low).is_finite() => root(low, high, f64::MIN_POSITIVE, excess),
        _ => bisect(low, high, |x| excess(x) >= 0.0),
    });
    lanes::min(lanes::max(x, low), high)
}
