//! What the data shows by itself that no stationary model has.

use std::ops::Range;

use super::categories::{FEW, codes};
use super::reference::Reference;
use super::statistic::SHARE_UNIT;
use crate::interface::{Fault, Finding};
use crate::numeric::correlation::correlation;
use crate::series::clock::Cycle;
use crate::support::error::Result;
use crate::support::message::{Col, message};

/// The data is cut into this many parts, and needs two rows in each of the fewest.
const PARTS: usize = 12;
const FEWEST_PARTS: usize = 8;
/// The least correlation with time of the parts' means, and of the rows. An autoregression at 0.8 of
/// 200 rows passes both in under 2 of 100 fits.
const STEADY: f64 = 0.9;
const OVERALL: f64 = 0.5;
/// A cycle's means are taken out, in at most this many phases, if it comes round this often.
const PHASES: usize = 24;
const FEWEST_TURNS: f64 = 4.0;
/// Sequences drift if they end this share of the ranks from where they start, and this many
/// standard errors.
const DRIFT: f64 = 0.25;
const DRIFT_ERRORS: f64 = 3.0;

pub fn finding(reference: &Reference) -> Result<Option<Finding>> {
    if reference.is_panel { Ok(drift(reference)) } else { trend(reference) }
}

/// The ranks of each column that is no category.
fn numbers<'a>(reference: &'a Reference) -> impl Iterator<Item = (&'a [f64], usize)> {
    let data = &reference.data;
    let places = (0..data.columns.len()).filter(|&index| !data.is_category(index));
    places.map(|index| (&data.sample.levels[index][..], data.columns[index]))
}

/// A column whose ranks, less any cycle's means, rise or fall steadily. Noise may hide that row by
/// row, but not in the means of twelfths of the data.
fn trend(reference: &Reference) -> Result<Option<Finding>> {
    let (rows, parts) = (reference.rows(), PARTS.min(reference.rows() / 2));
    if parts < FEWEST_PARTS {
        return Ok(None);
    }
    let period = reference.periods()?.lengths().first().copied();
    let period = period.filter(|&period| FEWEST_TURNS * period <= rows as f64);
    let cycle = period.map(|period| Cycle { period, parts: (period as u32).min(PHASES as u32) });
    let phase = |row: usize| cycle.map_or(0, |cycle| cycle.part(row as f64) as usize);
    for (levels, column) in numbers(reference) {
        let known = |rows: Range<usize>| rows.filter(|&row| !levels[row].is_nan());
        let mut sums = [(0.0, 0.0); PHASES];
        for row in known(0..rows) {
            let (sum, count) = &mut sums[phase(row)];
            (*sum, *count) = (*sum + levels[row], *count + 1.0);
        }
        let rest = |row: usize| levels[row] - sums[phase(row)].0 / sums[phase(row)].1;
        let mean = |part: usize| {
            let own = known(part * rows / parts..(part + 1) * rows / parts);
            own.clone().map(rest).sum::<f64>() / own.count() as f64
        };
        let steady = correlation((0..parts).map(|part| (part as f64, mean(part))));
        if steady.abs() > STEADY {
            let overall =
                correlation(known(0..rows).map(|row| (row as f64 / rows as f64, rest(row))));
            if overall.abs() > OVERALL {
                let text = message!(
                    "column {} {} throughout the data, but no model here has a trend; fit its differences or returns, or leave it out if it is a time",
                    Col(column),
                    if overall > 0.0 { "rises" } else { "falls" }
                );
                return Ok(Some(
                    Finding::new(Fault::Trend, text).sized(overall * overall / SHARE_UNIT),
                ));
            }
        }
    }
    Ok(None)
}

/// Separate sequences of measurements that start in one place and end in another. A chain of a few
/// states, which may well end in one of them, is left alone.
fn drift(reference: &Reference) -> Option<Finding> {
    let mut measured =
        numbers(reference).filter(|(levels, _)| codes(levels.iter().copied(), FEW).is_none());
    measured.find_map(|(levels, column)| {
        let sequences = levels.split(|u| u.is_nan());
        let ends = sequences.filter_map(|all| Some([*all.first()?, *all.last()?]));
        let [first, last, count] =
            ends.fold([0.0; 3], |sums, [a, b]| [sums[0] + a, sums[1] + b, sums[2] + 1.0]);
        let (first, last) = (first / count, last / count);
        // The difference of two independent levels has the variance 1/6.
        ((last - first).abs() > DRIFT.max(DRIFT_ERRORS / (6.0 * count).sqrt())).then(|| {
            let text = message!(
                "the sequences drift: column {} starts at {:.0}% of its ranks and ends at {:.0}%, which no one long series does; start each from a history with copula_ts_reset, or fit the differences",
                Col(column),
                100.0 * first,
                100.0 * last
            );
            Finding::new(Fault::Trend, text).sized((last - first).abs() / SHARE_UNIT)
        })
    })
}
