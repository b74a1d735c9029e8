//! A report in a few lines: a verdict, and the largest differences. docs/compare.md has the rule.

use super::text::{aligned, line};
use super::{Dataset, Report};
use crate::numeric::ranks::twice_ranks;
use crate::numeric::statistics::{Standardised, centred, spaced};
use crate::series::sums;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::message::{Message, opt};
use crate::support::text::{rounded, to_digits};

const SHOWN: usize = 4;
/// The columns whose pairs and memory are judged, and the lags.
const MOST_COLUMNS: usize = 32;
const MOST_LAGS: usize = 20;
const LEVELS: [f64; 7] = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];

/// The differences that are no miss even beyond chance: in standard deviations, of a correlation, and
/// as a factor of the variance of sums.
const OF_SPREAD: f64 = 0.1;
const OF_CORRELATION: f64 = 0.05;
const OF_SUMS: f64 = 1.5;
/// A rank correlation with the last row that is worth a word, though the rows count as unordered.
const ORDERED: f64 = 0.2;

/// A statistic of one side, and its variance times the side's rows.
type Estimate = (f64, f64);

/// The statistic that differs the most among some of a kind, such as a column's lags.
struct Difference {
    label: String,
    values: [f64; 2],
    /// The difference over what is allowed for it: a miss if above 1.
    size: f64,
}

/// A column of one side, as values and as ranks.
struct Column {
    values: Standardised,
    ranks: Standardised,
}

struct Judge<'a> {
    report: &'a Report,
    sides: [&'a Dataset; 2],
    /// The standard errors that chance may reach.
    critical: f64,
    largest: Vec<Difference>,
    misses: usize,
    compared: usize,
    /// Where the rows count as unordered, the column that most resembles its last row, and by how much.
    ordered: Option<(usize, f64)>,
}

impl Report {
    /// A verdict on how the two samples compare, and their few largest differences.
    pub(super) fn verdict(&self) -> Result<Message> {
        let (dim, wide) = (self.sample.dim(), self.sample.dim().min(MOST_COLUMNS));
        // Chance exceeds this in any of them about once in 20 reports, or less.
        let tests = 9 * dim + wide * wide + if self.is_series { 30 * wide } else { 0 };
        let mut judge = Judge {
            report: self,
            sides: [&self.sample, &self.generated],
            critical: (2.0 * libm::log(20.0 * tests as f64)).sqrt(),
            largest: Vec::new(),
            misses: 0,
            compared: 0,
            ordered: None,
        };
        (0..dim).try_for_each(|column| judge.margin(column))?;
        judge.dependence()?;
        Ok(judge.text().into())
    }
}

impl Column {
    fn new(values: &[f64]) -> Result<Self> {
        let ranks =
            memory::collect(twice_ranks(values.iter().copied())?.into_iter().map(f64::from))?;
        Ok(Self { values: Standardised::new(values)?, ranks: Standardised::new(&ranks)? })
    }
}

impl Judge<'_> {
    /// The variance, times the rows, of a mean of `term` over a side's rows. In a series that comes from
    /// 16 batches, if it is more.
    fn variance(&self, side: usize, term: impl Fn(usize) -> f64) -> f64 {
        let rows = self.sides[side].column(0).len();
        let mean = (0..rows).map(&term).sum::<f64>() / rows as f64;
        let by_batches = |length: usize| {
            let sum = |batch: usize| {
                (0..length).map(|row| term(batch * length + row) - mean).sum::<f64>()
            };
            (0..rows / length).map(|batch| sum(batch).powi(2)).sum::<f64>() / (rows - length) as f64
        };
        let single = by_batches(1);
        if self.report.is_series && rows >= 32 { single.max(by_batches(rows / 16)) } else { single }
    }

    /// If the sides are alike, either's variance is the other's too.
    fn size(&self, [sample, generated]: [Estimate; 2], allowed: f64) -> f64 {
        let weight: f64 = self.sides.iter().map(|side| 1.0 / side.column(0).len() as f64).sum();
        let chance = self.critical * (sample.1.max(generated.1) * weight).sqrt();
        let gap = (generated.0 - sample.0).abs();
        if gap > 0.0 { gap / allowed.max(chance) } else { 0.0 }
    }

    fn note(&mut self, differences: impl IntoIterator<Item = Difference>) {
        let Some(worst) = differences.into_iter().max_by(|a, b| a.size.total_cmp(&b.size)) else {
            return;
        };
        self.compared += 1;
        self.misses += usize::from(worst.size > 1.0);
        self.largest.insert(self.largest.partition_point(|other| other.size >= worst.size), worst);
        self.largest.truncate(SHOWN);
    }

    fn margin(&mut self, column: usize) -> Result<()> {
        let name = self.report.names.label(column).alone();
        let [sample, generated] = self.sides.map(|side| Standardised::new(side.column(column)));
        let both = [sample?, generated?];
        // In the sample's standard deviations, so that no square overflows.
        let unit = [both[0].sd, both[1].sd, both[0].mean.abs(), 1.0].into_iter().find(|&x| x > 0.0);
        let unit = unit.unwrap_or(1.0);
        for (word, power) in [("mean", 1), ("sd", 2)] {
            let values = both.each_ref().map(|own| if power == 1 { own.mean } else { own.sd });
            let estimates = [0, 1].map(|side| {
                let scores = both[side].scores();
                let (root, scale) = ((scores.len() as f64).sqrt(), both[side].sd / unit);
                let term = |row: usize| (root * scores[row]).powi(power) * scale / f64::from(power);
                (values[side] / unit, self.variance(side, term))
            });
            let size = self.size(estimates, OF_SPREAD);
            self.note([Difference { label: format!("{word} {name}"), values, size }]);
        }
        let sorted = self.sides[0].sorted(column)?;
        let shares = LEVELS.map(|level| {
            let bound = sorted[(level * sorted.len() as f64) as usize];
            let estimates = [0, 1].map(|side| {
                let values = self.sides[side].column(column);
                let term = |row: usize| f64::from(values[row] <= bound);
                (
                    (0..values.len()).map(term).sum::<f64>() / values.len() as f64,
                    self.variance(side, term),
                )
            });
            Difference {
                label: format!("share of {name} up to {}", to_digits(bound, 4)),
                values: estimates.map(|estimate| estimate.0),
                size: self.size(estimates, OF_SPREAD * (level * (1.0 - level)).sqrt()),
            }
        });
        self.note(shares);
        Ok(())
    }

    /// Of each side's first column with its second as it was `lag` rows earlier, as `acf` has it.
    fn correlation(&self, label: String, pairs: [[&Standardised; 2]; 2], lag: usize) -> Difference {
        let estimates = [0, 1].map(|side| {
            let ([x, y], length) =
                (pairs[side].map(Standardised::scores), self.sides[side].length());
            let product = |row: usize| {
                if lag == 0 || row % length >= lag { x[row] * y[row - lag] } else { 0.0 }
            };
            let r: f64 = (0..x.len()).map(product).sum();
            let term = |row: usize| product(row) - 0.5 * r * (x[row] * x[row] + y[row] * y[row]);
            (r, self.variance(side, term) * (x.len() as f64).powi(2))
        });
        // Chance is judged on Fisher's scale, where it is nearly symmetric.
        let values = estimates.map(|estimate| estimate.0);
        let stretched = estimates.map(|(r, variance)| {
            let r = r.clamp(-0.9999, 0.9999);
            (libm::atanh(r), variance / (1.0 - r * r).powi(2))
        });
        let size = self.size(stretched, 0.0).min((values[1] - values[0]).abs() / OF_CORRELATION);
        Difference { label, values, size }
    }

    fn dependence(&mut self) -> Result<()> {
        let (report, mut earlier) = (self.report, Vec::<(usize, [Column; 2])>::new());
        for column in spaced(report.sample.dim(), MOST_COLUMNS) {
            let [sample, generated] = self.sides.map(|side| Column::new(side.column(column)));
            let (own, name) = ([sample?, generated?], report.names.label(column));
            for (other, theirs) in &earlier {
                let names = format!("{},{name}", report.names.label(*other));
                let values = [0, 1].map(|side| [&own[side].values, &theirs[side].values]);
                let ranks = [0, 1].map(|side| [&own[side].ranks, &theirs[side].ranks]);
                let both = [("pearson", values), ("spearman", ranks)];
                self.note(
                    both.map(|(word, pairs)| self.correlation(format!("{word} {names}"), pairs, 0)),
                );
                memory::headroom()?;
            }
            if report.is_series {
                self.memory(column, &own)?;
            } else {
                let (next, rows) =
                    (own[0].ranks.correlation(&own[0].ranks, 1), report.sample.length());
                let least = self.ordered.map_or(ORDERED, |most| most.1.abs());
                if next.abs() > least.max(self.critical / (rows as f64).sqrt()) {
                    self.ordered = Some((column, next));
                }
            }
            memory::push(&mut earlier, (column, own))?;
        }
        Ok(())
    }

    fn memory(&mut self, column: usize, own: &[Column; 2]) -> Result<()> {
        let (name, rows) = (self.report.names.label(column).alone(), self.report.shorter());
        let cycle = self.report.period()?.map(|period| period.round() as usize);
        let lags =
            (1..=self.report.lags.min(MOST_LAGS)).chain(cycle.filter(|&lag| 2 * lag <= rows));
        let pairs = own.each_ref().map(|own| [&own.values; 2]);
        let at = |lag| self.correlation(format!("autocorrelation {name}, lag {lag}"), pairs, lag);
        self.note(lags.map(at).collect::<Vec<_>>());

        for (what, power) in [("ranks", 1), ("squared ranks", 2)] {
            let feature = |ranks: &[f64]| centred(ranks.iter().map(|rank| rank.powi(power)));
            let data = sums::by_scale(feature(own[0].ranks.scores())?, rows)?;
            let replications = own[1].ranks.scores().chunks(self.sides[1].length());
            let runs = replications.flat_map(|all| all.chunks_exact(rows)).map(feature);
            let critical = self.critical;
            self.note(sums::contrasts(&data, rows, runs)?.into_iter().map(|contrast| {
                let ratio = data[contrast.scale.ilog2() as usize - 1].ratio;
                let factor = libm::log(contrast.kept).abs() / libm::log(OF_SUMS);
                Difference {
                    label: format!("sum variance of {name}'s {what}, {} rows", contrast.scale),
                    values: [ratio, ratio * contrast.kept],
                    size: factor.min(contrast.shortfall().abs() / critical),
                }
            }));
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
