//! The last stage of a fit: it runs the model once, and finds what that misses of the data. Each
//! finding needs a miss that is both large and beyond chance.

use std::sync::Arc;

use super::comparison::Comparison;
use super::reference::Reference;
use super::statistic::{Feature, Group, Measure, SHARE_UNIT, Statistic, critical};
use super::trial::Trial;
use super::{relations, trend};
use crate::interface::Remedy::{self, Logarithms, Model, ObservedMarginals, ObservedRows, Tuning};
use crate::interface::{Fault, Finding, Kind, Schema};
use crate::marginal::Marginal;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::message::{Col, message};
use crate::support::text::to_digits;
use crate::support::{memory, watch};

/// Each sort of finding is a false alarm in fewer than one of this many fits.
const ODDS: f64 = 200.0;
/// Categories are blurred most where they have few rows, and strict odds would hide that. The bound
/// of [`critical`] is loose, so these are still a false alarm in under 1 of 20 fits.
const CATEGORY_ODDS: f64 = 4.0;
/// With fewer rows nothing is beyond chance, or nothing that errors can be estimated for.
const FEWEST_ROWS: usize = 12;
const FEWEST_FOR_ERRORS: usize = 32;
/// The autocorrelations that a report shows by default.
const LAGS: usize = 3;
/// A sign is foreign if the data would have had it this often. A right model leaves the data without
/// it about once in e⁵ fits.
const FOREIGN: f64 = 5.0;
/// Why a value of vectors is missing may depend on the rest of its row, which no trial repeats. Up
/// to this share of gaps, that moves a correlation by less than is tolerated.
const MOST_GAPS: f64 = 0.05;

/// What a model misses of the data that it was fitted to. `in_data_units` tells for each column whether
/// its marginal was learnt from that data.
pub fn findings(
    table: Matrix,
    kind: &Arc<dyn Kind>,
    schema: &Schema,
    in_data_units: &[bool],
) -> Result<Vec<Finding>> {
    let is_series = kind.window() > 1;
    if !is_series && (table.rows() < FEWEST_ROWS || table.dim() < 2) {
        return Ok(Vec::new());
    }
    watch::stage(format_args!("checking the model"))?;
    let reference = Reference::for_findings(table, schema, is_series)?;
    let trial = match reference.trial(kind, trial_rows(&reference, kind)) {
        Ok(Some(trial)) => trial,
        Ok(None) => {
            let finding = Finding::new(Fault::Divergence, "a trial run diverged").sized(f64::MAX);
            return Ok(vec![finding.mended_by(&[
                Tuning("fewer powers"),
                Logarithms,
                Model("auto"),
            ])]);
        }
        Err(error) if error.is_fatal() => return Err(error),
        // A model that cannot run says so itself.
        Err(_) => return Ok(Vec::new()),
    };
    // Of vectors, a column that was asked to be independent has lost nothing.
    let takes_part = |column: usize| is_series || kind.relates(column);
    let made = |column: usize| {
        (in_data_units[column] && takes_part(column)).then(|| trial.head[column].as_slice())
    };
    let mut all = Vec::from_iter(relations::broken(table, schema, &made)?.map(|broken| {
        let text = message!(
            "in {} row of the data {}, but not in about {}% of the generated rows",
            if broken.dirty > 0 { "nearly every" } else { "every" },
            broken.relation,
            to_digits(100.0 * broken.share, 2)
        );
        Finding::new(Fault::Rule, text)
            .sized(broken.share / SHARE_UNIT)
            .mended_by(&[Remedy::Rules, ObservedRows])
    }));
    all.extend(foreign_sign(&reference, &trial, kind));
    if is_series {
        all.extend(trend::finding(&reference)?);
    }
    if table.rows() >= FEWEST_FOR_ERRORS {
        let comparison = reference.beside(&trial, Measure::Spearman(0).tolerated());
        let check = Check { reference: &reference, trial: &trial, comparison };
        let mut missed = check.within_rows(&takes_part, in_data_units)?;
        if !kind.has_marginals() {
            missed.extend(worst(check.of_numbers(|index| comparison.margin(index))?));
        }
        if is_series {
            missed.extend(check.over_time(in_data_units)?);
        }
        for statistic in missed {
            all.push(worded(&statistic, &reference)?.sized(statistic.size()));
        }
    }
    Ok(all)
}

/// Enough to show a miss, and few enough to cost little beside the fit.
fn trial_rows(reference: &Reference, kind: &Arc<dyn Kind>) -> usize {
    let n = reference.rows();
    if !reference.data.is_series {
        return reference.paired.min(4 * n);
    }
    let turns = reference.lines.iter().map(|(_, line)| 2 * line.period as usize).max();
    // A short run of a model with a long memory would lack the slowest of it.
    let least = if kind.memory() >= kind.window() {
        n
    } else {
        (n / 16).max(n.min(turns.unwrap_or(0).max(1024)))
    };
    (16 * n).min(1 << 16).min((1 << 17) / kind.marginals().len()).max(least)
}

/// The largest of the misses among some statistics, if any is one.
fn worst(statistics: Vec<Statistic>) -> Option<Statistic> {
    worst_at(statistics, ODDS)
}

fn worst_at(statistics: Vec<Statistic>, odds: f64) -> Option<Statistic> {
    let limit = critical(statistics.len(), odds);
    let misses = statistics.into_iter().filter(|s| s.excess(s.measure.tolerated(), limit) > 1.0);
    misses.max_by(|a, b| a.size().total_cmp(&b.size()))
}

fn joined(parts: Vec<Vec<Statistic>>) -> Result<Vec<Statistic>> {
    memory::try_collect(parts.into_iter().flatten().map(Ok))
}

struct Check<'a> {
    reference: &'a Reference<'a>,
    trial: &'a Trial,
    comparison: Comparison<'a>,
}

impl Check<'_> {
    /// Some statistics of each column.
    fn each(&self, of: impl Fn(usize) -> Result<Vec<Statistic>>) -> Result<Vec<Statistic>> {
        joined(memory::try_collect((0..self.trial.is_chosen.len()).map(of))?)
    }

    /// Of each column that is no category.
    fn of_numbers(&self, of: impl Fn(usize) -> Result<Vec<Statistic>>) -> Result<Vec<Statistic>> {
        let data = &self.reference.data;
        self.each(|index| if data.is_category(index) { Ok(Vec::new()) } else { of(index) })
    }

    /// Whether a column's values are to be the data's own codes, if it has any.
    fn keeps_codes(&self, index: usize, in_data_units: &[bool]) -> bool {
        let data = &self.reference.data;
        !self.trial.is_chosen[index]
            || data.is_category(index) && in_data_units[data.columns[index]]
    }

    fn within_rows(
        &self,
        takes_part: &dyn Fn(usize) -> bool,
        in_data_units: &[bool],
    ) -> Result<Vec<Statistic>> {
        let (data, is_chosen) = (&self.reference.data, &self.trial.is_chosen);
        let is_judged = |index: usize| {
            let own = &data.sample.level_scores[index];
            let is_whole = own.count as f64 >= (1.0 - MOST_GAPS) * own.scores.len() as f64;
            (data.is_series || is_whole || data.has_blanks(index))
                && takes_part(data.columns[index])
        };
        let (mut ranks, mut values) = (Vec::new(), Vec::new());
        for (a, b) in data.pairs().filter(|&(a, b)| is_judged(a) && is_judged(b)) {
            ranks.push(self.comparison.spearman((a, b))?);
            if !is_chosen[a] && !is_chosen[b] {
                values.push(self.comparison.pearson((a, b))?);
            }
        }
        let correlation = worst(ranks).or_else(|| worst(values));
        let is_declared = |index: usize| data.is_category(index) || data.has_blanks(index);
        // A lost correlation shows in the groups of a number's values too.
        let groups = memory::try_collect((0..data.columns.len()).map(|index| {
            match is_judged(index) && (is_declared(index) || correlation.is_none()) {
                true => self.comparison.groups(index, self.keeps_codes(index, in_data_units)),
                false => Ok(None),
            }
        }))?;
        let mut categories = joined(self.comparison.categories(&groups)?)?;
        categories.retain(|found| data.columns.binary_search(&found.column).is_ok_and(is_judged));
        let shares = self.each(|index| match &groups[index] {
            Some(own) if is_declared(index) => {
                own.declared_shares(data.columns[index], data.is_category(index))
            }
            _ => Ok(Vec::new()),
        })?;
        let all = [correlation, worst_at(categories, CATEGORY_ODDS), worst(shares)];
        Ok(all.into_iter().flatten().collect())
    }

    fn over_time(&self, in_data_units: &[bool]) -> Result<Vec<Statistic>> {
        let (comparison, reference) = (self.comparison, self.reference);
        let cycles =
            memory::try_collect(reference.lines.iter().map(|&line| comparison.cycle(line)))?;
        // A lost cycle distorts all the others, and its option mends that.
        if let Some(cycle) = worst(cycles) {
            return Ok(vec![cycle]);
        }
        // Gaps and a rough volatility can make a right model's memory seem too long.
        let sums = |feature: Feature, both_ways: bool| -> Result<Option<Statistic>> {
            let mut all = self.of_numbers(|index| comparison.sums(index, feature))?;
            all.iter_mut()
                .filter(|s| !both_ways && s.values[1] > s.values[0])
                .for_each(|s| s.z = 0.0);
            Ok(worst(all))
        };
        let mut memory = sums(Feature::Ranks, !reference.has_gaps)?;
        if memory.is_none() {
            memory = sums(Feature::SquaredRanks, false)?;
        }
        if memory.is_none() {
            let lags = |index: usize| 1..=if self.trial.is_chosen[index] { 0 } else { LAGS };
            memory =
                worst(self.of_numbers(|index| comparison.autocorrelations(index, lags(index)))?);
        }
        let jumps = worst(self.of_numbers(|index| Ok(vec![comparison.steps(index)]))?);
        let stays = self.each(|index| {
            let has_codes = self.keeps_codes(index, in_data_units);
            match has_codes || !reference.data.is_category(index) {
                true => comparison.stays(index),
                false => Ok(Vec::new()),
            }
        })?;
        Ok(memory.into_iter().chain(jumps).chain(worst(stays)).collect())
    }
}

fn worded(statistic: &Statistic, reference: &Reference) -> Result<Finding> {
    let (column, [data, model]) = (Col(statistic.column), statistic.values);
    let ratio = to_digits(model / data, 2);
    let margin = |what: String| {
        let [data, model] = [data, model].map(|value| to_digits(value, 3));
        let text = message!(
            "column {column} is not distributed as in the data: {what} is {model}, and the data's {data}"
        );
        Finding::new(Fault::Margin, text).mended_by(&[ObservedMarginals, Model("auto")])
    };
    let correlation = |what: &str, other: usize| {
        let text = message!(
            "the model misses the correlation between columns: that of the {what} of columns {} and {column} is {model:.2}, and the data's {data:.2}",
            Col(other)
        );
        // A Gaussian copula would take codes for ranks.
        let remedies = [Model("gaussian"), Model("auto")];
        Finding::new(Fault::Correlation, text)
            .mended_by(&remedies[usize::from(!reference.data.is_plain())..])
    };
    let blurred = |of: usize, is_code: bool, what: String| {
        let lost =
            if is_code { "blurs the categories" } else { "misses what goes with the blanks" };
        let text = message!("the model {lost} of column {}: {what}", Col(of));
        Finding::new(Fault::Categories, text).mended_by(&[Model("auto"), Model("trees")])
    };
    let in_group = |of: usize, group: Group, what: String| {
        let what = format!("where it is {}, {what}", group.called(of));
        blurred(of, matches!(group, Group::Code(_)), what)
    };
    let percent = |share: f64| format!("{}%", to_digits(100.0 * share, 2));
    let shares = format!("{} of the rows, and in {} of the data's", percent(model), percent(data));
    let memory =
        |fault, text| Finding::new(fault, text).mended_by(&[Model("multiscale"), Model("auto")]);
    Ok(match statistic.measure {
        Measure::Mean => margin("its mean".into()),
        Measure::Sd => margin("its standard deviation".into()),
        Measure::Share { bound, .. } => margin(format!("its share up to {}", to_digits(bound, 4))),
        Measure::Spearman(other) => correlation("ranks", other),
        Measure::Pearson(other) => {
            correlation("values", other).mended_by(&[Model("auto"), Model("empirical")])
        }
        Measure::Level { group, .. } => {
            margin(format!("the share where it is {}", group.called(statistic.column)))
        }
        Measure::Category { of, group } => {
            let gap = 100.0 * (model - data).abs();
            in_group(of, group, format!("column {column} is off by {gap:.0}% of its ranks"))
        }
        Measure::Explained { of, by_code } => {
            let [data, model] = [data, model].map(|share| format!("{:.0}%", 100.0 * share));
            let what = format!("they explain {model} of the variance of column {column}'s ranks");
            blurred(of, by_code, format!("{what}, and {data} in the data"))
        }
        Measure::Cell { of, group, own } => {
            let own = own.called(statistic.column);
            in_group(of, group, format!("column {column} is {own} in {shares}"))
        }
        Measure::Stays { by_code, .. } => {
            let what = if by_code { "keeps its value" } else { "stays blank or filled" };
            let text =
                message!("the series misses the data's memory: column {column} {what} in {shares}");
            Finding::new(Fault::Memory, text).mended_by(&[Model("empirical"), Model("auto")])
        }
        Measure::Classifier => unreachable!("only a verdict trains a classifier"),
        Measure::Autocorrelation(lag) => memory(
            Fault::Memory,
            message!(
                "the series misses the data's memory: the autocorrelation of column {column} at lag {lag} is {model:.2}, and the data's {data:.2}"
            ),
        ),
        Measure::Sums(feature, scale) => {
            let (fault, words, what) = match feature {
                Feature::SquaredRanks => {
                    (Fault::Volatility, "loses the data's volatility clusters", "squared ranks")
                }
                _ if model > data => (Fault::Memory, "has too long a memory", "ranks"),
                _ => (Fault::Memory, "loses the data's memory", "ranks"),
            };
            memory(
                fault,
                message!(
                    "the series {words}: in column {column}, the variance of sums of {what} over {scale} rows is {ratio} times the data's"
                ),
            )
        }
        Measure::Steps => Finding::new(
            Fault::Jumps,
            message!(
                "the series jumps: the steps of column {column}'s ranks are {ratio} times the data's; if the data has a trend, fit its differences or returns"
            ),
        ),
        Measure::Cycle(period) => {
            let text = message!(
                "the series loses a cycle of {period} rows, which holds {:.0}% of the variance of column {column}'s ranks",
                100.0 * data
            );
            let periods = reference.periods()?.lengths().into();
            Finding::new(Fault::Cycle, text).mended_by(&[Remedy::Period(periods), Model("auto")])
        }
    })
}

/// A sign that the data never has, and the model often.
fn foreign_sign(reference: &Reference, trial: &Trial, kind: &Arc<dyn Kind>) -> Option<Finding> {
    let columns = reference.data.columns.iter().zip(&trial.sample.values);
    columns.flat_map(|column| [(column, -1.0), (column, 1.0)]).find_map(
        |((&column, made), sign)| {
            let count = made.iter().filter(|&&x| sign * x > 0.0).count();
            let share = count as f64 / made.len() as f64;
            // Copula scale, or any other that was asked for, has its own sign.
            let is_own = kind.has_marginals()
                && (sign > 0.0 && share > 0.5
                    || matches!(kind.marginals()[column], Marginal::Observed(_)));
            let is_foreign = !is_own
                && share * reference.rows() as f64 > FOREIGN
                && !reference.table.column(column).any(|x| sign * x > 0.0);
            is_foreign.then(|| {
                let text = message!(
                    "{}% of the values of column {} are {}, as none of the data's is",
                    to_digits(100.0 * share, 2),
                    Col(column),
                    if sign < 0.0 { "negative" } else { "positive" }
                );
                let remedies = if kind.has_marginals() {
                    &[ObservedMarginals][..]
                } else {
                    &[Logarithms, Model("auto")]
                };
                Finding::new(Fault::Sign, text).sized(share / SHARE_UNIT).mended_by(remedies)
            })
        },
    )
}
