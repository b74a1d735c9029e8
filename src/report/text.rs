//! A report as a table to read.

use super::{Report, scales};
use crate::checks::{Group, Measure};
use crate::support::error::Result;
use crate::support::heapsort;
use crate::support::text::{rounded, to_digits};

/// The table shows this many columns, lags, phases and a category's levels.
const SHOWN_COLUMNS: usize = 6;
const SHOWN_LAGS: usize = 20;
const SHOWN_PHASES: usize = 12;
const SHOWN_LEVELS: usize = 4;

/// A label and its cells.
pub type Line = (String, Vec<String>);

pub fn line(label: &str, cells: &[String]) -> Line {
    (label.into(), cells.into())
}

/// The lines with their cells in columns, however long the labels are.
pub fn aligned(lines: Vec<Line>) -> Vec<String> {
    let labels = lines.iter().filter(|line| !line.1.is_empty());
    let width = labels.map(|line| line.0.chars().count()).fold(28, usize::max);
    let join = |(label, cells): Line| match cells.is_empty() {
        true => label,
        false => {
            cells.iter().fold(format!("{label:<width$}"), |line, cell| format!("{line} {cell:>11}"))
        }
    };
    lines.into_iter().map(join).collect()
}

impl Report {
    /// The report as a table. Columns without a name are numbered from 1.
    pub fn describe(&self) -> Result<String> {
        let (dim, lags) = (self.sample.dim().min(SHOWN_COLUMNS), self.lags.min(SHOWN_LAGS));
        let called = |number: usize| self.names.label(number - 1);
        let replications = self.generated.replications();
        let times = if replications > 1 { format!("{replications} x ") } else { String::new() };
        let rows =
            [self.sample.length().to_string(), format!("{times}{}", self.generated.length())];
        let mut lines = vec![
            line("", &["sample", "generated", "difference"].map(String::from)),
            line("rows", &rows),
        ];

        for column in 0..dim {
            let mut shares =
                self.groups(column)?.map_or(Ok(Vec::new()), |own| own.shares(column))?;
            shares
                .retain(|own| !matches!(own.measure, Measure::Level { group: Group::Filled, .. }));
            heapsort::sort_by(&mut shares, |a, b| b.values[0].total_cmp(&a.values[0]));
            for share in shares.iter().take(SHOWN_LEVELS) {
                let [s, g] = share.values;
                lines.push(line(&self.label(share), &[s, g, g - s].map(rounded)));
            }
        }

        let is_number = |number: usize| !self.schema.is_category(number - 1);
        // `label` names an entry of the statistic, if the table is to show it.
        let mut section =
            |statistic: &str, lags, label: &dyn Fn(usize, usize) -> Option<String>| -> Result<()> {
                let (sample, generated) = (
                    self.of(&self.sample, statistic, dim, lags)?,
                    self.of(&self.generated, statistic, dim, lags)?,
                );
                for (index, (&s, &g)) in sample.iter().zip(&generated).enumerate() {
                    let label = label(index / dim + 1, index % dim + 1);
                    let label = label.filter(|_| is_number(index % dim + 1));
                    lines.extend(label.map(|label| line(&label, &[s, g, g - s].map(rounded))));
                }
                Ok(())
            };
        for name in ["mean", "sd", "cv"] {
            section(name, 0, &|_, column| Some(format!("{name} {}", called(column))))?;
        }
        for name in ["pearson", "spearman", "kendall"] {
            section(name, 0, &|i, j| {
                (i < j && is_number(i)).then(|| format!("{name} {},{}", called(i), called(j)))
            })?;
        }
        if self.is_series {
            section("autocorrelation", lags, &|lag, column| {
                Some(format!("autocorrelation {}, lag {lag}", called(column)))
            })?;
            section("cross_correlation", lags.min(1), &|i, j| {
                (i != j && is_number(i))
                    .then(|| format!("{} with {} a row earlier", called(i), called(j)))
            })?;

            section("sum_variance", 0, &|power, column| {
                power
                    .is_multiple_of(2)
                    .then(|| format!("sum variance {}, {} rows", called(column), 1u64 << power))
            })?;
            if let Some(cycle) = self.period()?.map(scales::cycle) {
                let (phases, period) = (cycle.parts as usize, to_digits(cycle.period, 5));
                section("profile", 0, &|phase, column| {
                    let is_shown = (phase - 1).is_multiple_of(phases.div_ceil(SHOWN_PHASES));
                    let row = ((phase - 1) as f64 * cycle.period / phases as f64) as u64 + 1;
                    is_shown.then(|| format!("mean {} at {row} of {period}", called(column)))
                })?;
            }
        }

        lines.extend([
            Line::default(),
            line("", &["KS", "KS p-value", "MAR", "MSR"].map(String::from)),
        ]);
        let distances = [
            self.get("ks_statistic")?,
            self.get("ks_p_value")?,
            self.get("mar")?,
            self.get("msr")?,
        ];
        lines.extend((0..dim).filter(|c| is_number(c + 1)).map(|c| {
            line(&format!("column {}", called(c + 1)), &distances.each_ref().map(|d| rounded(d[c])))
        }));
        let mut lines = aligned(lines);
        if dim < self.sample.dim() {
            lines.push(format!(
                "(the first {dim} of {} columns; the deviations cover all)",
                self.sample.dim()
            ));
        }

        lines.push(String::new());
        for (label, name) in [
            ("statistical", "deviation_interval"),
            ("autocorrelation", "autocorrelation_deviation_interval"),
        ]
        .into_iter()
        .take(1 + usize::from(self.is_series))
        {
            let range = self.get(name)?;
            let mut text = format!("maximum {label} deviation: {}", rounded(range[0]));
            if replications > 1 {
                text += &format!(
                    " to {}, with confidence {}",
                    rounded(range[1]),
                    rounded(self.get("confidence")?[0])
                );
            }
            lines.push(text);
        }
        Ok(lines.join("\n"))
    }
}
