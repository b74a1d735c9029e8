//! Compares two samples; docs/compare.md defines each statistic.

mod dataset;
mod deviation;
mod distance;
mod scales;
mod summary;
mod text;

use std::str::FromStr;
use std::sync::OnceLock;

use dataset::Dataset;

use crate::interface::Schema;
use crate::series::clock::Periods;
use crate::series::sums;
use crate::support::axis::Axis;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::message::{Message, message};
use crate::support::names::Names;
use crate::support::syntax::{Pairs, Term};
use crate::support::types::ColumnType;
use crate::support::{limits, memory};

/// How to compare. Parses from a string such as `"lags=20 replications=6"`.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct CompareOptions {
    /// The greatest lag of the auto- and cross-correlations, as far as the samples reach.
    pub lags: usize,
    /// How many replications of equal length the generated sample holds, one after another.
    pub replications: usize,
    /// The cycle of the profiles, in rows. Without one, it is sought in the sample.
    pub period: Option<f64>,
    /// Whether the rows have an order. If not, the texts leave out all statistics over time.
    pub series: bool,
    /// A name for each column, or none.
    pub names: Vec<String>,
    /// A type for each column, one for all, or none. A verdict takes a category's codes for unordered.
    pub types: Vec<ColumnType>,
    /// `missing=imitate`: whether NaN is a blank, which both samples may hold. Else it is an error.
    pub blanks: bool,
}

/// No comparison takes a period that is NaN.
impl Eq for CompareOptions {}

impl Default for CompareOptions {
    fn default() -> Self {
        Self {
            lags: 3,
            replications: 1,
            period: None,
            series: true,
            names: Vec::new(),
            types: Vec::new(),
            blanks: false,
        }
    }
}

impl FromStr for CompareOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let (mut pairs, default) = (Pairs::parse(text)?, Self::default());
        let lags = pairs.one("lags", Term::count)?.unwrap_or(default.lags);
        let replications = pairs.one("replications", Term::count)?.unwrap_or(default.replications);
        let period = pairs.one("period", Term::number)?;
        let series = pairs.choice("series", &[("yes", true), ("no", false)])?;
        let names = pairs.list("names", Term::name)?;
        let types = pairs.list("types", ColumnType::parse)?;
        let blanks = pairs.choice("missing", &[("error", false), ("imitate", true)])?;
        pairs.finish("a comparison")?;
        Ok(Self { lags, replications, period, series, names, types, blanks })
    }
}

/// A comparison of a sample with a generated one. It keeps both, and computes a statistic when
/// it is asked for.
pub struct Report {
    sample: Dataset,
    generated: Dataset,
    lags: usize,
    period: OnceLock<Option<f64>>,
    is_series: bool,
    names: Names,
    /// A column has blanks if either sample does.
    schema: Schema,
    /// Sentences that qualify the verdict.
    pub(crate) notes: Vec<Message>,
}

/// Statistics that each side has, under `NAME_sample` and `NAME_generated`.
const OF_EACH: [&str; 10] = [
    "mean",
    "sd",
    "cv",
    "pearson",
    "spearman",
    "kendall",
    "autocorrelation",
    "cross_correlation",
    "sum_variance",
    "profile",
];
const OF_BOTH: [&str; 13] = [
    "dim",
    "lags",
    "ks_statistic",
    "ks_p_value",
    "mar",
    "msr",
    "max_deviation",
    "max_autocorrelation_deviation",
    "deviation_interval",
    "autocorrelation_deviation_interval",
    "confidence",
    "scales",
    "period",
];

impl Report {
    /// Compares two samples with the same columns and at least two rows each. They are finite, but for
    /// any [blanks](CompareOptions::blanks).
    pub fn new(sample: Matrix, generated: Matrix, options: &CompareOptions) -> Result<Self> {
        let (dim, other, parts) = (sample.dim(), generated.dim(), options.replications);
        limits::check_shape(dim, 1)?;
        ensure!(dim == other, Argument, "the sample has {dim} columns, the generated one {other}");
        ensure!(
            parts > 0 && generated.rows().is_multiple_of(parts),
            Option,
            "{} generated rows do not make {parts} replications of equal length",
            generated.rows()
        );
        Periods::new(options.period.as_slice())?;
        let names = Names::new(&options.names, dim)?.with_types(&options.types, dim)?;
        let read = |data, parts, side| {
            Dataset::new(data, parts, options.blanks).map_err(|e| names.put_in_error(e).at(side))
        };
        let (sample, generated) =
            (read(sample, 1, "sample")?, read(generated, parts, "generated")?);
        let has_blanks = |column| sample.has_blanks(column) || generated.has_blanks(column);
        Ok(Self {
            period: options.period.map_or_else(OnceLock::new, |period| Some(period).into()),
            lags: options.lags.min(sample.length().min(generated.length()) - 1),
            schema: Schema {
                categories: memory::collect(names.types().iter().map(ColumnType::is_category))?,
                blanks: memory::collect((0..dim).map(has_blanks))?,
            },
            sample,
            generated,
            is_series: options.series,
            names,
            notes: Vec::new(),
        })
    }

    /// A verdict on how the two samples compare, their few largest differences, and what qualifies it.
    pub fn summary(&self) -> Result<String> {
        Ok(self.summary_message()?.plain())
    }

    pub(crate) fn summary_message(&self) -> Result<Message> {
        Ok(self.notes.iter().fold(self.verdict()?, |text, note| message!("{text}\n  {note}")))
    }

    /// The rows of the sample or of a replication, whichever has fewer.
    fn shorter(&self) -> usize {
        self.sample.length().min(self.generated.length())
    }

    fn period(&self) -> Result<Option<f64>> {
        let period = self
            .period
            .get()
            .map_or_else(|| self.sample.period(&self.schema), |&known| Ok(known))?;
        Ok(*self.period.get_or_init(|| period))
    }

    /// A statistic of the first `dim` columns of one of the two.
    fn of(&self, dataset: &Dataset, statistic: &str, dim: usize, lags: usize) -> Result<Vec<f64>> {
        match statistic {
            "sum_variance" => dataset.sum_variances(dim, self.shorter()),
            "profile" => self
                .period()?
                .map_or(Ok(Vec::new()), |period| dataset.profile(dim, scales::cycle(period))),
            _ => dataset.get(statistic, dim, lags),
        }
    }

    /// The names that [`get`](Self::get) answers, without those that are empty for want of rows or
    /// of a period.
    pub fn quantities(&self) -> Vec<String> {
        let (has_sums, has_period) = (
            sums::scales(self.shorter()).len() > 0,
            self.period().is_ok_and(|period| period.is_some()),
        );
        let mut names = Self::statistics();
        names.retain(|name| match name.split('_').next() {
            Some("scales" | "sum") => has_sums,
            Some("period" | "profile") => has_period,
            _ => true,
        });
        names
    }

    fn statistics() -> Vec<String> {
        let sided = OF_EACH
            .iter()
            .flat_map(|name| ["sample", "generated"].map(|side| format!("{name}_{side}")));
        sided.chain(OF_BOTH.map(String::from)).collect()
    }

    /// The statistic that a user's `name` means.
    fn statistic_named(name: &str) -> Result<String> {
        let names = Self::statistics();
        let found = names.iter().find(|known| known.eq_ignore_ascii_case(name.trim())).cloned();
        found.ok_or_else(|| {
            error!(Unsupported, "a report has no '{name:.80}'; it has: {}", names.join(", "))
        })
    }

    /// The axes of the numbers that [`get`](Self::get) gives for `name`.
    pub fn shape(&self, name: &str) -> Result<Vec<Axis>> {
        let name = Self::statistic_named(name)?;
        let (columns, lags) = (Axis::Columns(self.sample.dim()), Axis::Other(self.lags));
        let scales = Axis::Other(sums::scales(self.shorter()).len());
        Ok(match name.trim_end_matches("_sample").trim_end_matches("_generated") {
            "mean" | "sd" | "cv" | "ks_statistic" | "ks_p_value" | "mar" | "msr" => vec![columns],
            "pearson" | "spearman" | "kendall" => vec![columns; 2],
            "autocorrelation" => vec![lags, columns],
            "cross_correlation" => vec![lags, columns, columns],
            "scales" => vec![scales],
            "sum_variance" => vec![scales, columns],
            "period" => vec![Axis::Other(self.period()?.into_iter().len())],
            "profile" => {
                let phases = self.period()?.map_or(0, |period| scales::cycle(period).parts);
                vec![Axis::Other(phases as usize), columns]
            }
            "max_deviation" | "max_autocorrelation_deviation" => {
                vec![Axis::Other(self.generated.replications())]
            }
            "deviation_interval" | "autocorrelation_deviation_interval" => vec![Axis::Other(2)],
            _ => Vec::new(),
        })
    }

    /// A statistic by name. Matrices come row-major.
    pub fn get(&self, name: &str) -> Result<Vec<f64>> {
        let name = Self::statistic_named(name)?;
        let (sample, generated, dim) = (&self.sample, &self.generated, self.sample.dim());
        let by_column = |statistic: fn(&[f64], &[f64]) -> f64| {
            memory::try_collect((0..dim).map(|column| {
                let (a, b) = (sample.sorted(column)?, generated.sorted(column)?);
                Ok(if a.is_empty() || b.is_empty() { f64::NAN } else { statistic(&a, &b) })
            }))
        };
        let range = |all: Vec<f64>| {
            [f64::min, f64::max].map(|pick| all.iter().copied().fold(f64::NAN, pick)).into()
        };
        let by_replication = |deviation| deviation::by_replication(sample, generated, deviation);
        match name.as_str() {
            "dim" => Ok(vec![dim as f64]),
            "lags" => Ok(vec![self.lags as f64]),
            "scales" => memory::collect(sums::scales(self.shorter()).map(|scale| scale as f64)),
            "period" => Ok(Vec::from_iter(self.period()?)),
            "ks_statistic" => by_column(distance::kolmogorov_smirnov),
            "ks_p_value" => by_column(distance::p_value),
            "mar" => by_column(|a, b| distance::mean_residual(a, b, f64::abs)),
            "msr" => by_column(|a, b| distance::mean_residual(a, b, |gap| gap * gap)),
            "max_deviation" => by_replication(deviation::of_moments),
            "max_autocorrelation_deviation" => by_replication(deviation::of_autocorrelations),
            "deviation_interval" => self.get("max_deviation").map(range),
            "autocorrelation_deviation_interval" => {
                self.get("max_autocorrelation_deviation").map(range)
            }
            "confidence" => Ok(vec![1.0 - libm::exp2(1.0 - generated.replications() as f64)]),
            _ => {
                let (statistic, side) = name.rsplit_once('_').unwrap_or_default();
                self.of(
                    if side == "sample" { sample } else { generated },
                    statistic,
                    dim,
                    self.lags,
                )
            }
        }
    }
}
