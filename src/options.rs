//! The options of fitting, creating and streams, typed, and their parsing from strings.

use std::fmt;
use std::str::FromStr;

use crate::interface::{Draws, Engine};
use crate::kinds::{Cells, CreateOptions, EmpiricalOptions, FitKind};
use crate::marginal::{Estimate, MarginalSpec};
use crate::series::clock::Periods;
use crate::support::error::{Error, Result, ensure};
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term, word_for};
use crate::support::types::ColumnType;

/// What to do with a row that holds a NaN.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Missing {
    /// Refuse the data.
    #[default]
    Error,
    /// Leave the row out. A series is closed up over the gap.
    Drop,
    /// Use all that was observed: no window spans a gap, and partly missing rows count.
    Keep,
    /// A blank is a value like any other, and generated rows have NaN as the data does.
    Imitate,
}

/// Whether a model keeps the exact relations among the data's columns.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Rules {
    /// Those that are found in the data.
    Auto,
    /// None but those that the kind keeps by itself.
    None,
}

/// How to fit a model. Parses from a string such as `"window=2 k=100"`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct FitOptions {
    /// The kind of model.
    pub model: FitKind,
    /// For a series: the lengths of up to two cycles, in rows. Time 0 is the data's first row.
    pub period: Vec<f64>,
    /// What to do with a row that holds a NaN.
    pub missing: Missing,
    /// How standard distributions are fitted. Without it they go by likelihood, except for a
    /// noise whose law has an end: an error in a coefficient moves residuals past that.
    pub estimate: Option<Estimate>,
    /// For genetic searches.
    pub seed: u64,
    /// Threads to use; 0 for all cores. The model does not depend on it.
    pub threads: usize,
    /// A name for each column, or none. The model keeps them, and uses them in what it says.
    pub names: Vec<String>,
    /// What each column's numbers stand for; none if all are numbers.
    pub types: Vec<ColumnType>,
    /// Without it, `Auto` under `model=auto` and else `None`.
    pub rules: Option<Rules>,
}

impl From<FitKind> for FitOptions {
    fn from(model: FitKind) -> Self {
        Self {
            model,
            period: Vec::new(),
            missing: Missing::Error,
            estimate: None,
            seed: 1,
            threads: 1,
            names: Vec::new(),
            types: Vec::new(),
            rules: None,
        }
    }
}

impl FitOptions {
    /// Refuses options that do not go together, whatever the data.
    pub(crate) fn check(&self) -> Result<()> {
        ensure!(
            self.missing != Missing::Keep || self.model.keeps_missing(),
            Option,
            "for vectors, {} needs {}, {}, {} or {}; {} suits any",
            opt!("missing=keep"),
            opt!("model=auto"),
            opt!("model=mixture"),
            opt!("model=trees"),
            opt!("model=gaussian"),
            opt!("missing=drop")
        );
        ensure!(
            self.missing != Missing::Imitate || self.model.clone().marginals().is_some(),
            Option,
            "{} needs a model with the option marginals, such as {}",
            opt!("missing=imitate"),
            opt!("model=auto")
        );
        let has_edges = |own: &EmpiricalOptions| own.k.iter().any(|k| matches!(k, Cells::Edges(_)));
        ensure!(
            self.missing != Missing::Imitate
                || !matches!(&self.model, FitKind::Empirical(own) if has_edges(own)),
            Option,
            "under {} the cells hold ranks, which {} does not suit",
            opt!("missing=imitate"),
            opt!("k=edges")
        );
        match Periods::new(&self.period)?.lengths() {
            [] => Ok(()),
            periods => self.model.clone().suit_to_ranks(periods),
        }
    }

    /// Whether the option `rules` is `auto`, as given or by default.
    pub(crate) fn keeps_rules(&self) -> bool {
        self.rules.map_or(matches!(self.model, FitKind::Auto(_)), |rules| rules == Rules::Auto)
    }

    /// The option `marginals`, of any kind that has it.
    pub(crate) fn marginals(&self) -> Vec<MarginalSpec> {
        self.model.clone().marginals().map(std::mem::take).unwrap_or_default()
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
        let name = model_word(&mut pairs, "empirical", FitKind::words())?;
        // That the data is a series, or has a cycle, changes no model that the user has chosen.
        if name != "auto" {
            pairs.drop_default("window");
        }
        let model = FitKind::parse(name, &mut pairs)?;
        if !matches!(&model, FitKind::Auto(auto) if auto.window > 1) {
            pairs.drop_default("period");
        }
        let estimates = [("likelihood", Estimate::Likelihood), ("distance", Estimate::Distance)];
        let options = Self {
            model,
            period: pairs.list("period", Term::number)?,
            missing: pairs.choice(
                "missing",
                &[
                    ("error", Missing::Error),
                    ("drop", Missing::Drop),
                    ("keep", Missing::Keep),
                    ("imitate", Missing::Imitate),
                ],
            )?,
            estimate: pairs.one("estimate", |term| term.choice(&estimates))?,
            seed: pairs.one("seed", Term::count)?.unwrap_or(1) as u64,
            threads: threads(&mut pairs)?,
            names: pairs.list("names", Term::name)?,
            types: pairs.list("types", ColumnType::parse)?,
            rules: pairs.one("rules", |term| {
                term.choice(&[("auto", Rules::Auto), ("none", Rules::None)])
            })?,
        };
        pairs.finish(&format!("fitting {}", opt!("model={name}")))?;
        Ok(options)
    }
}

impl FromStr for CreateOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        creation(text, |_| Ok(())).map(|(options, ())| options)
    }
}

/// The options of creating, and what `more` takes of the others.
pub(crate) fn creation<T>(
    text: &str,
    more: impl FnOnce(&mut Pairs) -> Result<T>,
) -> Result<(CreateOptions, T)> {
    let mut pairs = Pairs::parse(text)?;
    let name = model_word(&mut pairs, "independent", CreateOptions::words())?;
    let taken = (CreateOptions::parse(name, &mut pairs)?, more(&mut pairs)?);
    pairs.finish(&format!("creating {}", opt!("model={name}"))).map(|()| taken)
}

/// The option `model`: one of `words`.
fn model_word(
    pairs: &mut Pairs,
    default: &'static str,
    words: Vec<&'static str>,
) -> Result<&'static str> {
    let words = [default].into_iter().chain(words.into_iter().filter(|&word| word != default));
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
    /// Whether threads may share the stream's C handle. Without the lock a step is quicker.
    pub lock: bool,
}

impl Default for StreamOptions {
    fn default() -> Self {
        Self { draws: Draws::Independent, engine: Engine::Pcg, threads: 1, simd: true, lock: true }
    }
}

const DRAWS: [(&str, Draws); 2] =
    [("independent", Draws::Independent), ("balanced", Draws::Balanced)];
const ENGINES: [(&str, Engine); 2] = [("pcg", Engine::Pcg), ("pwlcopula", Engine::PwlCopula)];
const LOCK: [(&str, bool); 2] = [("on", true), ("off", false)];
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
        )?;
        if self.lock { Ok(()) } else { f.write_str(" lock=off") }
    }
}

impl StreamOptions {
    pub(crate) fn take(pairs: &mut Pairs) -> Result<Self> {
        Ok(Self {
            draws: pairs.choice("draws", &DRAWS)?,
            engine: pairs.choice("engine", &ENGINES)?,
            threads: threads(pairs)?,
            simd: pairs.choice("simd", &SIMD)?,
            lock: pairs.choice("lock", &LOCK)?,
        })
    }
}

impl FromStr for StreamOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let options = Self::take(&mut pairs)?;
        pairs.finish("a stream").map(|()| options)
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
