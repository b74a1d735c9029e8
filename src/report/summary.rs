//! A report in a few lines: a verdict, and the largest differences. docs/check.md has the rule.

use super::Report;
use super::text::{aligned, line};
use crate::checks::{
    self, Comparison, Data, Feature, Group, Grouping, Groups, MOST_COLUMNS, Measure, Sample,
    Statistic,
};
use crate::numeric::statistics::{dot, spaced};
use crate::support::error::Result;
use crate::support::matrix::{Layout, Matrix};
use crate::support::memory;
use crate::support::message::{Message, opt};
use crate::support::text::{rounded, to_digits};

const SHOWN: usize = 4;
const MOST_LAGS: usize = 20;
/// Two samples of one law are called off in about one of this many reports, or fewer.
const ODDS: f64 = 20.0;
/// The statistics of a column's margin, and about as many over time.
const OF_MARGIN: usize = 9;
const OVER_TIME: usize = 30;
/// The share of the generated rows that may break a relation of the data.
const BREACHES_ALLOWED: f64 = 0.01;
/// The generated rows in which breaches are counted.
const MOST_BREACH_ROWS: usize = 10_000;
/// A rank correlation with the last row that is worth a word, though the rows count as unordered.
const ORDERED: f64 = 0.2;

/// The statistic that differs the most among some of a kind, such as a column's lags.
struct Difference {
    label: String,
    values: [f64; 2],
    /// The difference over what is allowed for it: a miss if above 1.
    size: f64,
}

struct Verdict<'a> {
    report: &'a Report,
    /// The standard errors that chance may reach.
    critical: f64,
    largest: Vec<Difference>,
    classifier: Option<Difference>,
    misses: usize,
    compared: usize,
    /// Where the rows count as unordered, the column that most resembles its last row, and by how much.
    ordered: Option<(usize, f64)>,
}

impl Report {
    /// A verdict on how the two samples compare, and their few largest differences.
    pub(super) fn verdict(&self) -> Result<Message> {
        let (dim, wide) = (self.sample.dim(), self.sample.dim().min(MOST_COLUMNS));
        let shares = memory::try_collect((0..dim).map(|column| match self.groups(column)? {
            Some(groups) => groups.declared_shares(column, self.schema.is_category(column)),
            None => Ok(Vec::new()),
        }))?;
        let levels: usize = shares.iter().map(Vec::len).sum();
        let tests = OF_MARGIN * dim
            + levels
            + wide * wide
            + if self.is_series { OVER_TIME * wide } else { 0 };
        let mut verdict = Verdict {
            report: self,
            critical: checks::critical(tests, ODDS),
            largest: Vec::new(),
            classifier: None,
            misses: 0,
            compared: 0,
            ordered: None,
        };
        for (column, shares) in shares.iter().enumerate() {
            verdict.note(shares);
            if !self.schema.is_category(column) {
                let all = checks::margin(column, self.sides(column), self.is_series)?;
                let (moments, shares) = all.split_at(all.len().min(2));
                moments.chunks(1).chain([shares]).for_each(|some| verdict.note(some));
            }
        }
        verdict.dependence()?;
        verdict.relations()?;
        Ok(verdict.text().into())
    }

    fn sides(&self, column: usize) -> [&[f64]; 2] {
        [self.sample.column(column), self.generated.column(column)]
    }

    /// Those of a category, or of a column with blanks.
    pub(super) fn groups(&self, column: usize) -> Result<Option<Groups>> {
        let (by_code, by_blank) = (self.schema.is_category(column), self.schema.has_blanks(column));
        let grouping = Grouping { by_code, by_blank };
        let groups = || Groups::new(self.sides(column), grouping, self.is_series);
        (by_code || by_blank).then(groups).transpose()
    }

    pub(super) fn label(&self, statistic: &Statistic) -> String {
        let called = |column: usize| self.names.label(column);
        let (name, late) = (called(statistic.column).alone(), called(statistic.column));
        let is = |column: usize, group: Group| {
            let value = self.names.put_in(&group.called(column).into());
            format!("{} is {value}", called(column).alone())
        };
        match statistic.measure {
            Measure::Mean => format!("mean {name}"),
            Measure::Sd => format!("sd {name}"),
            Measure::Share { bound, .. } => {
                format!("share of {name} up to {}", to_digits(bound, 4))
            }
            Measure::Pearson(early) => format!("pearson {},{late}", called(early)),
            Measure::Spearman(early) => format!("spearman {},{late}", called(early)),
            Measure::Level { group, .. } => format!("share where {}", is(statistic.column, group)),
            Measure::Category { of, group } => {
                format!("mean rank of {name} where {}", is(of, group))
            }
            Measure::Explained { of, by_code } => {
                let blanks = if by_code { "" } else { "the blanks of " };
                format!("share of {name}'s rank variance due to {blanks}{}", called(of).alone())
            }
            Measure::Cell { of, group, own } => {
                format!("where {}, share where {}", is(of, group), is(statistic.column, own))
            }
            Measure::Stays { by_code: true, .. } => format!("share of steps in which {name} stays"),
            Measure::Stays { .. } => {
                format!("share of steps in which {name} stays blank or filled")
            }
            Measure::Classifier => "AUC of a classifier".into(),
            Measure::Autocorrelation(lag) => format!("autocorrelation {name}, lag {lag}"),
            Measure::Sums(feature, scale) => {
                let squared = if feature == Feature::SquaredRanks { "squared " } else { "" };
                format!("sum variance of {name}'s {squared}ranks, {scale} rows")
            }
            Measure::Steps => format!("steps of {name}'s ranks"),
            Measure::Cycle(period) => format!("share of {name}'s cycle of {period} rows"),
        }
    }
}

impl Verdict<'_> {
    /// Only the worst of these counts.
    fn note(&mut self, statistics: &[Statistic]) {
        if let Some(difference) = self.worst(statistics) {
            self.add(difference);
        }
    }

    fn worst(&self, statistics: &[Statistic]) -> Option<Difference> {
        let sized =
            statistics.iter().map(|own| (own, own.excess(own.measure.allowed(), self.critical)));
        let (worst, size) = sized.max_by(|a, b| a.1.total_cmp(&b.1))?;
        Some(Difference { label: self.report.label(worst), values: worst.values, size })
    }

    fn count(&mut self, difference: &Difference) {
        self.compared += 1;
        self.misses += usize::from(difference.size > 1.0);
    }

    fn add(&mut self, difference: Difference) {
        self.count(&difference);
        let place = self.largest.partition_point(|other| other.size >= difference.size);
        self.largest.insert(place, difference);
        self.largest.truncate(SHOWN);
    }

    fn dependence(&mut self) -> Result<()> {
        let report = self.report;
        let columns = memory::collect(spaced(report.sample.dim(), MOST_COLUMNS))?;
        let [sample, generated] = [&report.sample, &report.generated].map(|side| {
            let values = columns.iter().map(|&column| memory::copy(side.column(column)));
            Sample::exact(memory::try_collect(values)?, side.length())
        });
        let data = Data::new(
            sample?,
            columns,
            (report.sample.length(), &report.schema),
            report.is_series,
        )?;
        let comparison = Comparison { data: &data, model: &generated?, ignored: 0.0 };
        let groups = (0..data.columns.len()).map(|index| comparison.groups(index, true));
        let groups = memory::try_collect(groups)?;
        if let Some(classifier) = self.worst(comparison.classifier(&groups)?.as_slice()) {
            self.count(&classifier);
            self.classifier = Some(classifier);
        }
        for pair in data.pairs() {
            self.note(&[comparison.pearson(pair)?, comparison.spearman(pair)?]);
        }
        comparison.categories(&groups)?.iter().for_each(|some| self.note(some));
        for (index, &column) in data.columns.iter().enumerate() {
            if report.is_series {
                self.note(&comparison.stays(index)?);
            }
            if data.is_category(index) {
                continue;
            }
            if report.is_series {
                let cycle = report.period()?.map(|period| period.round() as usize);
                let cycle = cycle.filter(|&lag| 2 * lag <= report.shorter());
                let lags = (1..=report.lags.min(MOST_LAGS)).chain(cycle);
                self.note(&comparison.autocorrelations(index, lags)?);
                self.note(&comparison.sums(index, Feature::Ranks)?);
                self.note(&comparison.sums(index, Feature::SquaredRanks)?);
            } else {
                let mut ranks = memory::copy(&data.sample.level_scores[index].scores)?;
                ranks.retain(|rank| !rank.is_nan());
                let least = self.ordered.map_or(ORDERED, |most| most.1.abs());
                let next = dot(ranks.get(1..).unwrap_or_default(), &ranks);
                if next.abs() > least.max(self.critical / (ranks.len() as f64).sqrt()) {
                    self.ordered = Some((column, next));
                }
            }
        }
        Ok(())
    }

    fn relations(&mut self) -> Result<()> {
        let Report { sample, generated, names, schema, .. } = self.report;
        let mut values = memory::reserve(sample.dim() * sample.length())?;
        (0..sample.dim()).for_each(|column| values.extend(sample.column(column)));
        let rows = generated.column(0).len().min(MOST_BREACH_ROWS);
        let made = |column: usize| Some(&generated.column(column)[..rows]);
        let table = Matrix::new(&values, sample.dim(), Layout::ColMajor)?;
        if let Some(broken) = checks::broken(table, schema, &made)? {
            self.add(Difference {
                label: format!("share where {}", names.put_in(&broken.relation)),
                values: [1.0 - broken.dirty as f64 / table.rows() as f64, 1.0 - broken.share],
                size: broken.share / BREACHES_ALLOWED,
            });
        }
        Ok(())
    }

    fn text(self) -> String {
        let (compared, rows) = (self.compared, self.report.sample.length());
        let verdict = match self.misses {
            0 => format!(
                "close. None of {compared} statistics clearly differs from the sample's {rows} rows"
            ),
            1 => format!(
                "off. 1 of {compared} statistics clearly differs from the sample's {rows} rows"
            ),
            many => format!(
                "off. {many} of {compared} statistics clearly differ from the sample's {rows} rows"
            ),
        };
        let mut lines = vec![
            line(&format!("verdict: {verdict}"), &[]),
            line("  largest differences", &["sample".into(), "generated".into()]),
        ];
        for Difference { label, values, size } in self.largest {
            let cells = values.map(rounded).into_iter().chain((size > 1.0).then(|| "miss".into()));
            lines.push((format!("  {label}"), cells.collect()));
        }
        if let Some(Difference { label, values: [chance, auc], size }) = self.classifier {
            let cells = ["".into(), format!("{auc:.2}")];
            let cells = cells.into_iter().chain((size > 1.0).then(|| "miss".into()));
            lines.push((format!("  {label} (chance gives {chance})"), cells.collect()));
        }
        if let Some((column, next)) = self.ordered {
            let name = self.report.names.label(column).alone();
            let text = format!(
                "  The sample's rows are not in random order: {name} correlates by {next:.2} with the row before."
            );
            lines.extend([
                line(&text, &[]),
                line(
                    &format!("  If that order matters, fit a series, with {}", opt!("window=2")),
                    &[],
                ),
            ]);
        }
        aligned(lines).join("\n")
    }
}
