//! A model of any kind.

mod advice;
mod dropped;
mod evaluate;
mod fit;
mod identity;
mod legacy;
mod shape;
mod storage;

use std::fmt;
use std::sync::{Arc, OnceLock};

use identity::Identity;
pub(crate) use legacy::Match;

use crate::interface::{Fault, Finding, Kind, Notes, Remedy};
use crate::kinds::CreateOptions;
use crate::marginal::Marginal;
use crate::options::creation;
use crate::support::error::{Error, ErrorKind, Result, error};
use crate::support::message::{Col, Message, message};
use crate::support::names::Names;
use crate::support::spelling::Language;
use crate::support::syntax::Term;
use crate::support::text::listed;
use crate::support::types::ColumnType;
use crate::support::{limits, memory};

/// An immutable model. Clones share it, and any number of threads may use it at once.
///
/// Its [`Display`](fmt::Display) form is a description of a few lines.
#[derive(Clone)]
pub struct Model {
    pub(crate) kind: Arc<dyn Kind>,
    notes: Arc<Notes>,
    pub(crate) names: Arc<Names>,
    /// Worked out for the first checkpoint.
    identity: Arc<OnceLock<Identity>>,
    /// What old checkpoints know it by, if it comes from an old file.
    old_fingerprint: Option<u64>,
}

impl Model {
    /// Makes a model of `dim` columns from parameters. `values` holds what the options do not: a
    /// correlation matrix, row-major, a time grid, or coefficients.
    pub fn create(dim: usize, options: &CreateOptions, values: &[f64]) -> Result<Self> {
        limits::check_shape(dim, 1)?;
        options.create(dim, values).map(Self::new)
    }

    /// As [`create`](Self::create), from an option string that may also give `names` and `types`.
    pub fn create_named(dim: usize, options: &str, values: &[f64]) -> Result<Self> {
        let (options, (names, types)) = creation(options, |pairs| {
            Ok((pairs.list("names", Term::name)?, pairs.list("types", ColumnType::parse)?))
        })?;
        limits::check_shape(dim, 1)?;
        let names = Names::new(&names, dim)?.with_types(&types, dim)?;
        // An error in the arguments speaks of the columns of `values`.
        let named =
            |e: Error| if e.kind() == ErrorKind::Argument { e } else { names.put_in_error(e) };
        Ok(Self::create(dim, &options, values).map_err(named)?.named(names))
    }

    fn named(self, names: Names) -> Self {
        Self { names: Arc::new(names), ..self }
    }

    /// The columns' names; none if the model was given none.
    pub fn names(&self) -> &[String] {
        self.names.all()
    }

    /// The columns' types, one for each; none if the model was given none.
    pub fn types(&self) -> &[ColumnType] {
        self.names.types()
    }

    pub(crate) fn new(kind: Arc<dyn Kind>) -> Self {
        let notes = Notes { findings: own_findings(&*kind), ..Notes::default() };
        Self::with_notes(kind, notes)
    }

    fn with_notes(kind: Arc<dyn Kind>, notes: Notes) -> Self {
        Self {
            kind,
            notes: Arc::new(notes),
            names: Arc::default(),
            identity: Arc::default(),
            old_fingerprint: None,
        }
    }

    /// The word of the option `model` for this kind; after `auto` or `best`, for the one chosen.
    pub fn kind(&self) -> &'static str {
        self.kind.name()
    }

    /// The number of values in a generated row.
    pub fn dim(&self) -> usize {
        self.kind.marginals().len()
    }

    /// 1 for vectors; m for a series that remembers m − 1 rows.
    pub fn window(&self) -> usize {
        self.kind.window()
    }

    /// The width of the points that [`transform`](Self::transform), [`cdf`](Self::cdf) and
    /// [`pdf`](Self::pdf) take: dim × window, oldest row first.
    pub fn coordinates(&self) -> usize {
        self.dim() * self.window()
    }

    /// The names that [`get`](Self::get) answers for this model.
    pub fn quantities(&self) -> Vec<&'static str> {
        let marginal = self.marginal_parameters().next().map(|_| "marginal_parameters");
        [vec!["dim", "window", "coordinates"], self.kind.quantities(), Vec::from_iter(marginal)]
            .concat()
    }

    fn marginal_parameters(&self) -> impl Iterator<Item = f64> {
        self.kind.marginals().iter().flat_map(Marginal::parameters)
    }

    /// The quantity that a user's `name` means.
    fn quantity_named(&self, name: &str) -> Result<&'static str> {
        let names = self.quantities();
        let found = names.iter().copied().find(|known| known.eq_ignore_ascii_case(name.trim()));
        found.ok_or_else(|| {
            error!(Unsupported, "this model has no '{name:.80}'; it has: {}", names.join(", "))
        })
    }

    /// Numbers about the model by name, such as `k` or `replay_share`. Matrices come row-major.
    pub fn get(&self, name: &str) -> Result<Vec<f64>> {
        match self.quantity_named(name)? {
            "dim" => Ok(vec![self.dim() as f64]),
            "window" => Ok(vec![self.window() as f64]),
            "coordinates" => Ok(vec![self.coordinates() as f64]),
            "marginal_parameters" => memory::try_collect(self.marginal_parameters().map(Ok)),
            name => self.kind.quantity(name),
        }
    }

    /// Something to know before trusting the output, such as a series that replays its sample.
    pub fn warning(&self) -> Option<String> {
        self.warning_message().map(|message| message.plain())
    }

    pub(crate) fn warning_message(&self) -> Option<Message> {
        let texts = self.notes.findings.iter().map(|finding| finding.text.clone());
        let all = texts.reduce(|first, second| message!("{first}. Also, {second}"));
        all.map(|text| self.names.put_in(&text))
    }

    /// What [`warning`](Self::warning) tells of, in its order: the worst comes first.
    pub fn faults(&self) -> Vec<Fault> {
        self.notes.findings.iter().map(|finding| finding.fault).collect()
    }

    pub(crate) fn description(&self) -> Message {
        let (name, dim, window) = (self.kind.name(), self.dim(), self.window());
        let mut lines = vec![match window {
            1 => format!("{name} model of vectors, dim {dim}"),
            _ => format!("{name} model of a series, dim {dim}, window {window}"),
        }];
        lines.extend((!self.names().is_empty()).then(|| format!("names: {}", self.names.listed())));
        if self.types().iter().any(|own| *own != ColumnType::Number) {
            lines.push(format!("types: {}", listed(self.types().iter())));
        }
        let (key, marginals) = (self.kind.marginals_key(), self.kind.marginals());
        lines.extend((!key.is_empty()).then(|| format!("{key}: {}", listed(marginals.iter()))));
        lines.extend(marginals.iter().enumerate().filter_map(|(column, marginal)| {
            Some(format!("column {} {}", Col(column), marginal.ranking()?))
        }));
        lines.extend(self.kind.describe());
        let ranking = &self.notes.ranking;
        lines.extend((!ranking.places.is_empty()).then(|| format!("model=auto ranked {ranking}")));
        lines.extend(self.warning_message().map(|warning| format!("warning: {warning}")));
        self.names.put_in(&lines.join("\n  ").into())
    }
}

/// What a model shows by itself: the first fault of a marginal, and the kind's.
fn own_findings(kind: &dyn Kind) -> Vec<Finding> {
    let marginal = kind.marginals().iter().enumerate().find_map(|(column, marginal)| {
        let text =
            message!("{}, column {}: {}", kind.marginals_key(), Col(column), marginal.warning()?);
        Some(Finding::new(Fault::Margin, text).mended_by(&[Remedy::ObservedMarginals]))
    });
    marginal.into_iter().chain(kind.finding()).collect()
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.description().spelled(Language::C).fmt(f)
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
