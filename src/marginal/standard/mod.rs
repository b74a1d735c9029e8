//! A standard distribution, made ready for sampling.

mod atoms;
mod best;
mod checks;
mod counts;
mod estimate;
mod findings;
mod formula;
mod likelihood;
mod mixture;
mod space;
mod tails;

use std::fmt;
use std::sync::Arc;

pub(super) use atoms::Atoms;
use counts::Counts;
pub(super) use estimate::Estimator;
use findings::Findings;
pub use formula::Distribution;
use formula::Member;
pub(super) use tails::Tails;

use super::laws::Continuous;
use crate::numeric::curve::{Bracket, QuantileCurve};
use crate::numeric::lanes;
use crate::numeric::level::Level;
use crate::numeric::solve::{bisect, root};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};

/// With a mean and a standard deviation below this, no normal score makes a value overflow.
const SAFE_NORMAL: f64 = 1e300;

/// A marginal that is neither copula scale nor made of observed values alone.
pub(crate) struct Standard {
    form: Form,
    pub findings: Findings,
    pub table: Table,
}

/// What the option and the file say of it.
#[derive(PartialEq)]
enum Form {
    Formula(Distribution),
    Atoms(Atoms),
    /// Its table holds all.
    Tails,
}

pub(crate) enum Table {
    Continuous(Arc<dyn Continuous>, QuantileCurve),
    Discrete(Counts),
    Tails(Tails),
}

impl Standard {
    /// The distribution has no open parameters.
    pub fn new(distribution: Distribution) -> Result<Self> {
        Self::with_form(Form::Formula(distribution))
    }

    pub fn discrete(atoms: Atoms) -> Result<Self> {
        Self::with_form(Form::Atoms(atoms))
    }

    fn with_form(form: Form) -> Result<Self> {
        let table = match &form {
            Form::Formula(distribution) => distribution.member().and_then(|member| match member {
                Member::Discrete(law) => Counts::new(&*law).map(Table::Discrete),
                Member::Continuous(law) => {
                    let law: Arc<dyn Continuous> = law.into();
                    let shared = law.clone();
                    let curve =
                        QuantileCurve::new(move |level, near| quantile(&*shared, level, near))?;
                    Ok(Table::Continuous(law, curve))
                }
            }),
            Form::Atoms(atoms) => atoms.table().map(Table::Discrete),
            Form::Tails => Err(error!(Internal, "it has no data")),
        };
        Ok(Self { table: table.map_err(|e| e.at(&form))?, form, findings: Findings::default() })
    }

    pub fn tails(tails: Tails) -> Self {
        let findings = Findings::warning(tails.warning());
        Self { form: Form::Tails, findings, table: Table::Tails(tails) }
    }

    /// Whether both are known to be one distribution.
    pub fn is_same(&self, other: &Self) -> bool {
        std::ptr::eq(self, other) || self.form != Form::Tails && self.form == other.form
    }

    #[inline]
    pub fn at(&self, level: Level) -> f64 {
        match &self.table {
            Table::Continuous(_, curve) => curve.at(level),
            Table::Discrete(counts) => counts.at(level),
            Table::Tails(tails) => tails.at(level),
        }
    }

    /// The least and greatest level whose value is `x`.
    pub fn locate(&self, x: f64) -> Result<(Level, Level)> {
        let levels = match &self.table {
            Table::Discrete(counts) => counts.locate(x),
            Table::Tails(tails) => tails.locate(x),
            Table::Continuous(law, _) => {
                let (level, (low, high)) =
                    (Level::from_tails(law.tails_anywhere(x)), law.support());
                (level.tail() > f64::MIN_POSITIVE || x == low || x == high)
                    .then_some((level, level))
            }
        };
        levels.ok_or_else(|| {
            error!(Argument, "{x:?} is not a value of {}, or is too far in its tail", self.form)
        })
    }

    /// The mean and standard deviation, if it is normal and no value overflows.
    pub fn as_normal(&self) -> Option<(f64, f64)> {
        let Table::Continuous(law, _) = &self.table else { return None };
        law.as_normal().filter(|(mean, sd)| mean.abs().max(*sd) < SAFE_NORMAL)
    }

    /// Its parameters, in the order of the option.
    pub fn parameters(&self) -> impl Iterator<Item = f64> {
        let numbers: Box<dyn Iterator<Item = f64>> = match (&self.form, &self.table) {
            (Form::Formula(distribution), _) => Box::new(distribution.numbers()),
            (Form::Atoms(atoms), _) => Box::new(atoms.numbers().iter().copied()),
            (_, Table::Tails(tails)) => Box::new(tails.numbers()),
            _ => Box::new(std::iter::empty()),
        };
        numbers
    }

    pub fn bytes(&self) -> usize {
        match &self.table {
            Table::Continuous(_, curve) => curve.bytes(),
            Table::Discrete(counts) => counts.bytes(),
            Table::Tails(tails) => tails.bytes(),
        }
    }

    /// Writes a word, and then its fields.
    pub fn write(&self, out: &mut Writer) -> Result<()> {
        match (&self.form, &self.table) {
            (Form::Formula(distribution), _) => {
                out.word("standard")?;
                distribution.write(out)?;
                self.findings.write(out)
            }
            (Form::Atoms(atoms), _) => out.word("discrete").and_then(|()| atoms.write(out)),
            (_, Table::Tails(tails)) => out.word("tails").and_then(|()| tails.write(out)),
            _ => Err(error!(Internal, "tails has no table")),
        }
    }

    /// Reads the fields after `word`, if that is one of its own. Shares the tables of `previous`
    /// if they are the same.
    pub fn read(
        word: &str,
        input: &mut Reader,
        previous: Option<&Arc<Self>>,
    ) -> Result<Option<Arc<Self>>> {
        let (form, findings) = match word {
            "standard" => {
                let distribution = Distribution::read(input)?;
                ensure!(distribution.open() == 0, Format, "{distribution} lacks a parameter");
                (Form::Formula(distribution), Findings::read(input)?)
            }
            "discrete" => (Form::Atoms(Atoms::read(input)?), Findings::default()),
            "tails" => return Ok(Some(Arc::new(Self::tails(Tails::read(input)?)))),
            _ => return Ok(None),
        };
        Ok(Some(match previous {
            Some(same) if same.form == form && same.findings == findings => same.clone(),
            _ => Arc::new(Self { findings, ..Self::with_form(form)? }),
        }))
    }
}

/// As the option `marginals` spells it.
impl fmt::Display for Standard {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.form.fmt(f)
    }
}

impl fmt::Display for Form {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Formula(distribution) => distribution.fmt(f),
            Self::Atoms(atoms) => atoms.fmt(f),
            Self::Tails => f.write_str("tails"),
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
