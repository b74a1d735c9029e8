//! The options of the families.

use super::{Family, Rotation};
use crate::marginal::MarginalSpec;
use crate::support::error::{Result, ensure, error};
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term, word_for};

const MAX_REPLICATIONS: usize = 100_000;

/// A way to state the dependence of a pair.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Measure {
    /// The correlation in a Gaussian or t copula.
    #[default]
    Rho,
    /// Kendall's tau.
    Tau,
    /// Spearman's rho.
    Spearman,
    /// In a matrix: a C-vine's partial correlation, given all columns before the pair's first.
    Partial,
    /// The parameter of a family that has one.
    Theta,
}

const MEASURES: [(&str, Measure); 5] = [
    ("rho", Measure::Rho),
    ("tau", Measure::Tau),
    ("spearman", Measure::Spearman),
    ("partial", Measure::Partial),
    ("theta", Measure::Theta),
];

impl Measure {
    pub(super) fn word(self) -> &'static str {
        word_for(&MEASURES, self)
    }
}

/// How to make a member of a family from parameters.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FamilyOptions {
    /// The family.
    pub family: Family,
    /// 1 for vectors; m ≥ 2 for a series that remembers m − 1 rows.
    pub window: usize,
    /// The distribution of each column; copula scale without an entry.
    pub marginals: Vec<MarginalSpec>,
    /// The dependence of all pairs alike, in place of a matrix.
    pub dependence: Option<(Measure, f64)>,
    /// What a matrix in `values` holds.
    pub matrix: Measure,
    /// The t copula's degrees of freedom.
    pub nu: Option<f64>,
    /// The rotation of Clayton's, Gumbel's or Joe's copula in degrees: 0, 90, 180 or 270.
    pub rotate: usize,
}

impl From<Family> for FamilyOptions {
    fn from(family: Family) -> Self {
        Self {
            family,
            window: 1,
            marginals: Vec::new(),
            dependence: None,
            matrix: Measure::Rho,
            nu: None,
            rotate: 0,
        }
    }
}

impl FamilyOptions {
    pub(crate) fn parse(family: Family, pairs: &mut Pairs) -> Result<Self> {
        let (window, marginals) = window_and_marginals(pairs)?;
        let mut options = Self { window, marginals, ..family.into() };
        for &key in family.parametrisation.keys() {
            match MEASURES.iter().find(|(word, _)| *word == key) {
                Some(&(_, measure)) => {
                    let value = pairs.one(key, Term::number)?;
                    if let Some((other, _)) =
                        value.and_then(|value| options.dependence.replace((measure, value)))
                    {
                        return Err(error!(
                            Option,
                            "give one of {} and {key}, not both",
                            other.word()
                        ));
                    }
                }
                None if key == "nu" => options.nu = pairs.one(key, Term::number)?,
                None if key == "rotate" => {
                    options.rotate = pairs.one(key, Term::count)?.unwrap_or(0)
                }
                None => options.matrix = pairs.choice(key, &MEASURES[..4])?,
            }
        }
        Ok(options)
    }

    /// Refuses what parsing would have: a parameter that the family does not have.
    pub(super) fn check(&self) -> Result<()> {
        let matrix = (self.matrix != Measure::Rho).then_some("matrix");
        let used = [
            self.dependence.map(|(measure, _)| measure.word()),
            self.nu.map(|_| "nu"),
            matrix,
            (self.rotate != 0).then_some("rotate"),
        ];
        for key in used.into_iter().flatten() {
            ensure!(self.family.has(key), Option, "it has no {key}");
        }
        ensure!(self.matrix != Measure::Theta, Option, "a matrix cannot hold theta");
        Ok(())
    }
}

/// How to fit a family.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FamilyFitOptions {
    /// The family; without one, the best by AIC.
    pub family: Option<Family>,
    /// 1 for vectors; m ≥ 2 for a series that remembers m − 1 rows.
    pub window: usize,
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    /// The t copula's degrees of freedom, if they are not to be estimated.
    pub nu: Option<f64>,
    /// The rotation of Clayton's, Gumbel's or Joe's copula in degrees: 0, 90, 180 or 270.
    pub rotate: usize,
    /// The replications of a test of fit, which gives `gof_p_value`; 0 for no test.
    pub bootstrap: usize,
}

impl Default for FamilyFitOptions {
    fn default() -> Self {
        Self { family: None, window: 1, marginals: Vec::new(), nu: None, rotate: 0, bootstrap: 0 }
    }
}

impl FamilyFitOptions {
    pub(crate) fn parse(family: Option<Family>, pairs: &mut Pairs) -> Result<Self> {
        let (window, marginals) = window_and_marginals(pairs)?;
        let mut options = Self { family, window, marginals, ..Self::default() };
        if options.takes("nu") {
            options.nu = pairs.one("nu", Term::number)?;
        }
        if options.takes("rotate") {
            options.rotate = pairs.one("rotate", Term::count)?.unwrap_or(0);
        }
        options.bootstrap = pairs.one("bootstrap", Term::count)?.unwrap_or(0);
        Ok(options)
    }

    fn takes(&self, key: &str) -> bool {
        self.family.map_or(key == "nu", |family| family.has(key))
    }

    /// Refuses what parsing would have, and values out of range.
    pub(super) fn check(&self) -> Result<Rotation> {
        let name = self.family.map_or("best", Family::name);
        for (key, used) in [("nu", self.nu.is_some()), ("rotate", self.rotate != 0)] {
            ensure!(!used || self.takes(key), Option, "{} takes no {key}", opt!("model={name}"));
        }
        let count = self.bootstrap;
        ensure!(
            count <= MAX_REPLICATIONS,
            Limit,
            "{} is above the limit of {MAX_REPLICATIONS}",
            opt!("bootstrap={count}")
        );
        self.nu.map_or(Ok(()), super::elliptical::check_nu)?;
        Rotation::new(self.rotate)
    }
}

fn window_and_marginals(pairs: &mut Pairs) -> Result<(usize, Vec<MarginalSpec>)> {
    let window = pairs.one("window", Term::count)?.unwrap_or(1);
    Ok((window, pairs.list("marginals", MarginalSpec::parse)?))
}
