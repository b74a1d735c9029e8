//! The options of fitting, creating and streams, typed, and their parsing from strings.

use std::fmt;
use std::str::FromStr;

use crate::autoregressive::NgarOptions;
use crate::empirical::EmpiricalOptions;
use crate::families::{BrownianOptions, Family, FamilyFitOptions, FamilyOptions};
use crate::kind::{Draws, Engine};
use crate::marginal::{Estimate, MarginalSpec};
use crate::matching::MatchOptions;
use crate::support::error::{Error, Result};
use crate::support::syntax::{Pairs, Term, word_for};

/// The kind of model to fit, with its own options.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum FitKind {
    /// The empirical copula.
    Empirical(EmpiricalOptions),
    /// A family of copulas, or the best of them.
    Family(FamilyFitOptions),
    /// The Gaussian copula that gives the data's Pearson correlations.
    Norta(MatchOptions),
    /// A non-Gaussian autoregression.
    Ngar(NgarOptions),
}

/// What to do with a row that holds a NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// Refuse the data.
    #[default]
    Error,
    /// Leave the row out. A series is closed up over the gap.
    Drop,
}

/// How to fit a model. Parses from a string such as `"window=2 k=100"`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The kind of model.
    pub model: FitKind,
    /// What to do with a row that holds a NaN.
    pub missing: Missing,
    /// How standard distributions are fitted. Without it they go by likelihood, except for a
    /// noise whose law has an end: an error in a coefficient moves residuals past that.
    pub estimate: Option<Estimate>,
    /// For genetic searches.
    pub seed: u64,
    /// Threads to use; 0 for all cores. The model does not depend on it.
    pub threads: usize,
}

impl From<FitKind> for FitOptions {
    fn from(model: FitKind) -> Self {
        Self { model, missing: Missing::Error, estimate: None, seed: 1, threads: 1 }
    }
}

impl Default for FitOptions {
    fn default() -> Self {
        FitKind::Empirical(EmpiricalOptions::default()).into()
    }
}

impl FromStr for FitOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let name = model_word(&mut pairs, "empirical", &["best", "norta", "ngar"])?;
        let model = match name {
            "empirical" => FitKind::Empirical(EmpiricalOptions::parse(&mut pairs)?),
            "norta" => FitKind::Norta(MatchOptions::parse(&mut pairs, true)?),
            "ngar" => FitKind::Ngar(NgarOptions::parse(&mut pairs, true)?),
            _ => FitKind::Family(FamilyFitOptions::parse(Family::named(name).ok(), &mut pairs)?),
        };
        let estimates = [("likelihood", Estimate::Likelihood), ("distance", Estimate::Distance)];
        let options = Self {
            model,
            missing: pairs
                .choice("missing", &[("error", Missing::Error), ("drop", Missing::Drop)])?,
            estimate: pairs.one("estimate", |term| term.choice(&estimates))?,
            seed: pairs.one("seed", Term::count)?.unwrap_or(1) as u64,
            threads: threads(&mut pairs)?,
        };
        pairs.finish(&format!("fitting model={name}"))?;
        Ok(options)
    }
}

/// How to make a model from parameters. Parses from a string such as `"model=clayton theta=2"`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub enum CreateOptions {
    /// A member of a family.
    Family(FamilyOptions),
    /// The Gaussian copula that gives target Pearson correlations.
    Norta(MatchOptions),
    /// Erhardt and Czado's approximation of it, by a C-vine.
    Cvine(MatchOptions),
    /// The copula of Brownian motion.
    Brownian(BrownianOptions),
    /// A non-Gaussian autoregression.
    Ngar(NgarOptions),
}

impl FromStr for CreateOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let name = model_word(&mut pairs, "independent", &["norta", "cvine", "brownian", "ngar"])?;
        let options = match name {
            "norta" => Self::Norta(MatchOptions::parse(&mut pairs, false)?),
            "cvine" => Self::Cvine(MatchOptions::parse(&mut pairs, false)?),
            "brownian" => Self::Brownian(BrownianOptions::parse(&mut pairs)?),
            "ngar" => Self::Ngar(NgarOptions::parse(&mut pairs, false)?),
            _ => Self::Family(FamilyOptions::parse(Family::named(name)?, &mut pairs)?),
        };
        pairs.finish(&format!("creating model={name}")).map(|()| options)
    }
}

/// The option `model`: the default, a family, or one of the others.
fn model_word(
    pairs: &mut Pairs,
    default: &'static str,
    others: &[&'static str],
) -> Result<&'static str> {
    let families = Family::all().iter().map(|family| family.name()).filter(|&name| name != default);
    let words = [default].into_iter().chain(families).chain(others.iter().copied());
    pairs.choice("model", &words.map(|word| (word, word)).collect::<Vec<_>>())
}

/// How a stream generates. Parses from a string such as `"draws=balanced threads=2"`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct StreamOptions {
    /// How the rows of the sample are drawn.
    pub draws: Draws,
    /// Where the random numbers come from.
    pub engine: Engine,
    /// Threads for large calls on vectors; 0 for all cores. The values do not depend on it.
    pub threads: usize,
    /// Whether to use the CPU's vector instructions. The values do not depend on it.
    pub simd: bool,
}

impl Default for StreamOptions {
    fn default() -> Self {
        Self { draws: Draws::Independent, engine: Engine::Pcg, threads: 1, simd: true }
    }
}

const DRAWS: [(&str, Draws); 2] =
    [("independent", Draws::Independent), ("balanced", Draws::Balanced)];
const ENGINES: [(&str, Engine); 2] = [("pcg", Engine::Pcg), ("pwlcopula", Engine::PwlCopula)];
const SIMD: [(&str, bool); 2] = [("auto", true), ("off", false)];

/// The option string that parses to these options.
impl fmt::Display for StreamOptions {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (draws, engine) = (word_for(&DRAWS, self.draws), word_for(&ENGINES, self.engine));
        write!(
            f,
            "draws={draws} engine={engine} threads={} simd={}",
            self.threads,
            word_for(&SIMD, self.simd)
        )
    }
}

impl FromStr for StreamOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let options = Self {
            draws: pairs.choice("draws", &DRAWS)?,
            engine: pairs.choice("engine", &ENGINES)?,
            threads: threads(&mut pairs)?,
            simd: pairs.choice("simd", &SIMD)?,
        };
        pairs.finish("a stream")?;
        Ok(options)
    }
}

/// How to open pwlCopula's files. Parses from a string such as `"marginals=linear,step"`.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct ImportOptions {
    /// The transform of each column, which the files do not hold. `Linear` means `Pwl` here.
    pub marginals: Vec<MarginalSpec>,
}

impl FromStr for ImportOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let marginals = pairs.list("marginals", MarginalSpec::parse)?;
        // It always holds, and may be said.
        pairs.choice("compat", &[("pwlcopula", ())])?;
        pairs.finish("an import").map(|()| Self { marginals })
    }
}

fn threads(pairs: &mut Pairs) -> Result<usize> {
    Ok(pairs.one("threads", Term::count)?.unwrap_or(1))
}
