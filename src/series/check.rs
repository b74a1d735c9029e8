//! The warnings of a fitted series. Each needs a miss that is both large and beyond chance.

use std::ops::Range;
use std::sync::Arc;

use super::clock::Cycle;
use super::cycles::{self, Line};
use super::sums::{Contrast, Sums};
use super::trial::{Path, Reference, paired, spread};
use crate::interface::Kind;
use crate::numeric::correlation::correlation;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::message::{Col, Message, message, opt};
use crate::support::text::to_digits;
use crate::support::{memory, watch};

/// A variance of sums may be off by this factor, and a rank correlation by this much.
const VARIANCE_FACTOR: f64 = 1.5;
const CORRELATION_GAP: f64 = 0.1;
/// Steps may be this many times as large.
pub const STEP_FACTOR: f64 = 2.0;
/// A cycle is lost if the data's is this many times as strong.
const CYCLE_FACTOR: f64 = 10.0;

/// The standard errors that the greatest of so many statistics exceeds less than once in 200.
fn critical(tests: usize) -> f64 {
    (2.0 * libm::log(200.0 * tests.max(1) as f64)).sqrt()
}

/// What a trial run shows the model to lose. `chosen` tells that `model=auto` found no better.
pub fn warnings(data: Matrix, kind: &Arc<dyn Kind>, chosen: bool) -> Result<Vec<Message>> {
    watch::stage(format_args!("checking the series"))?;
    let (reference, n) = (Reference::new(data)?, data.rows());
    let trial = match reference.trial(kind, trial_rows(&reference, kind)) {
        Ok(Some(trial)) => trial,
        Err(error) if error.is_fatal() => return Err(error),
        // A series that cannot run says so itself.
        _ => return Ok(Vec::new()),
    };
    let advice = |option: &str| match (chosen, kind.name() == option.trim_start_matches("model=")) {
        (true, _) => "no model that was tried did better over all".into(),
        (_, true) => message!("try {}", opt!("model=auto")),
        _ => message!("use {} or {}", opt!("{option}"), opt!("model=auto")),
    };
    let mut warnings = Vec::from_iter(wrong_sign(&reference, &trial, kind.name()));
    warnings.extend(drift(&reference).or(trend(&reference)?));
    if n < 32 {
        return Ok(warnings);
    }
    let cycle = lost_cycle(&reference, &trial)?;
    let levels =
        memory::try_collect(reference.path.levels.iter().map(|c| reference.sums(c, |u| u)))?;
    // A lost cycle distorts the sums at every scale, and its option mends that.
    if cycle.is_none() {
        let memory = worst(&reference, &trial, &levels, |u| u, !reference.has_gaps)?;
        let volatility = || {
            let sums = reference.path.levels.iter().map(|column| reference.sums(column, spread));
            worst(&reference, &trial, &memory::try_collect(sums)?, spread, false)
        };
        let found = match memory {
            Some(found) if found.1.kept > 1.0 => Some(("has too long a memory", "ranks", found)),
            Some(found) => Some(("loses the data's memory", "ranks", found)),
            None => volatility()?
                .map(|found| ("loses the data's volatility clusters", "squared ranks", found)),
        };
        warnings.extend(found.map(|(fault, what, (column, Contrast { scale, kept, .. }))| {
            message!("the series {fault}: in column {}, the variance of sums of {what} over {scale} rows is {} times the data's; {}", Col(column), to_digits(kept, 2), advice("model=multiscale"))
        }));
    }
    let jumps =
        (0..reference.columns.len()).map(|index| (index, reference.step_ratio(&trial, index)));
    if let Some((index, ratio)) =
        jumps.filter(|jump| jump.1 > STEP_FACTOR).max_by(|a, b| a.1.total_cmp(&b.1))
        && cycle.is_none()
    {
        warnings.push(message!("the series jumps: the steps of column {}'s ranks are {} times the data's; if the data has a trend, fit its differences or returns", Col(reference.columns[index]), to_digits(ratio, 2)));
    }
    warnings.extend(cycle);
    let correlation = lost_correlation(&reference, &trial, &levels);
    warnings.extend(correlation.map(|text| message!("{text}; {}", advice("model=gaussian"))));
    Ok(warnings)
}

/// Enough to show a miss, and few enough to cost little beside the fit.
fn trial_rows(reference: &Reference, kind: &Arc<dyn Kind>) -> usize {
    let n = reference.rows();
    let turns = reference.lines.iter().map(|(_, line)| 2 * line.period as usize).max();
    // A short run of a model with a long memory would lack the slowest of it.
    let least = if kind.memory() >= kind.window() {
        n
    } else {
        (n / 16).max(n.min(turns.unwrap_or(0).max(1024)))
    };
    (16 * n).min(1 << 16).min((1 << 17) / kind.marginals().len()).max(least)
}

/// The column and scale at which a feature's sums are off by the greatest factor, if any is off.
fn worst(
    reference: &Reference,
    trial: &Path,
    sums: &[Vec<Sums>],
    feature: fn(f64) -> f64,
    both_ways: bool,
) -> Result<Option<(usize, Contrast)>> {
    let limit = critical(sums.iter().map(Vec::len).sum());
    let mut off = Vec::new();
    for ((sums, trial), &column) in sums.iter().zip(&trial.levels).zip(&reference.columns) {
        for contrast in reference.contrasts(sums, trial, feature)? {
            let (kept, z) = (contrast.kept, contrast.shortfall());
            if kept < 1.0 / VARIANCE_FACTOR && z > limit
                || both_ways && kept > VARIANCE_FACTOR && z < -limit
            {
                memory::push(&mut off, (column, contrast))?;
            }
        }
    }
    let size = |found: &(usize, Contrast)| libm::log(found.1.kept).abs();
    Ok(off.into_iter().max_by(|a, b| size(a).total_cmp(&size(b))))
}

/// A column whose ranks, less any cycle's means, rise or fall steadily. Noise may hide that row by
/// row, but not in the means of twelfths of the data.
fn trend(reference: &Reference) -> Result<Option<Message>> {
    let (rows, parts) = (reference.rows(), 12.min(reference.rows() / 2));
    if reference.is_panel || parts < 8 {
        return Ok(None);
    }
    let periods = cycles::periods(&memory::collect(reference.lines.iter().map(|found| found.1))?)?;
    let period = periods.lengths().first().copied().filter(|&period| 4.0 * period <= rows as f64);
    let cycle = period.map(|period| Cycle { period, parts: (period as u32).min(24) });
    let phase = |row: usize| cycle.map_or(0, |cycle| cycle.part(row as f64) as usize);
    for (levels, column) in reference.path.levels.iter().zip(&reference.columns) {
        let known = |rows: Range<usize>| rows.filter(|&row| !levels[row].is_nan());
        let mut sums = [(0.0, 0.0); 24];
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
        if steady.abs() > 0.9 {
            let overall =
                correlation(known(0..rows).map(|row| (row as f64 / rows as f64, rest(row))));
            if overall.abs() > 0.5 {
                return Ok(Some(message!(
                    "column {} {} throughout the data, but no model here has a trend; fit its differences or returns, or leave it out if it is a time",
                    Col(*column),
                    if overall > 0.0 { "rises" } else { "falls" }
                )));
            }
        }
    }
    Ok(None)
}

/// Separate sequences of measurements that start in one place and end in another. A chain of a few
/// states, which may well end in one of them, is left alone.
fn drift(reference: &Reference) -> Option<Message> {
    let columns =
        reference.path.levels.iter().zip(&reference.columns).filter(|_| reference.is_panel);
    let mut measured = columns.filter(|(levels, _)| {
        let mut seen = [false; 64];
        levels.iter().filter(|u| !u.is_nan()).for_each(|u| seen[(64.0 * u) as usize] = true);
        seen.iter().filter(|&&seen| seen).count() > 12
    });
    measured.find_map(|(levels, column)| {
        let ends = levels.split(|u| u.is_nan()).filter_map(|all| Some([*all.first()?, *all.last()?]));
        let [first, last, count] = ends.fold([0.0; 3], |sums, [a, b]| [sums[0] + a, sums[1] + b, sums[2] + 1.0]);
        // The difference of two independent levels has the variance 1/6.
        ((last - first).abs() / count > f64::max(0.25, 3.0 / (6.0 * count).sqrt())).then(|| {
            message!("the sequences drift: column {} starts at {:.0}% of its ranks and ends at {:.0}%, which no one long series does; start each from a history with copula_ts_reset, or fit the differences", Col(*column), 100.0 * first / count, 100.0 * last / count)
        })
    })
}

fn lost_cycle(reference: &Reference, trial: &Path) -> Result<Option<Message>> {
    let mut lost: Option<(usize, Line)> = None;
    for &(index, line) in &reference.lines {
        let stronger = lost.is_none_or(|(_, other)| line.share > other.share);
        if stronger && line.share > CYCLE_FACTOR * reference.share_in(trial, (index, line))? {
            lost = Some((index, line));
        }
    }
    let periods = cycles::periods(&memory::collect(reference.lines.iter().map(|found| found.1))?)?;
    Ok(lost.map(|(index, line)| {
        message!("the series loses a cycle of {} rows, which holds {:.0}% of the variance of column {}'s ranks; use {}", line.period, 100.0 * line.share, Col(reference.columns[index]), opt!("{periods}"))
    }))
}

fn lost_correlation(reference: &Reference, trial: &Path, sums: &[Vec<Sums>]) -> Option<Message> {
    let ((pairs, most), count) = (reference.pairs(), reference.columns.len());
    let limit = critical(count * (count - 1) / 2);
    // Memory makes rows count for less, by at most the variance ratio of their sums.
    let inflation =
        |index: usize| sums[index].iter().fold(1.0, |most: f64, sums| most.max(sums.ratio));
    let found = pairs.map(|(a, b)| {
        let [data, model] =
            [&reference.path, trial].map(|path| paired(&path.levels[a], &path.levels[b], most));
        let variance =
            |rows: usize| (inflation(a).min(inflation(b)) / rows as f64).max(2.0 / most as f64);
        let least = data.abs().min(model.abs());
        let error =
            (1.0 - least * least) * (variance(reference.rows()) + variance(trial.rows())).sqrt();
        (a, b, data, model, (data - model).abs(), error)
    });
    let off = found.filter(|&(.., gap, error)| gap > CORRELATION_GAP.max(limit * error));
    let (a, b, data, model, ..) = off.max_by(|a, b| a.4.total_cmp(&b.4))?;
    Some(message!(
        "the series loses the correlation between columns: that of the ranks of columns {} and {} is {model:.2}, and the data's {data:.2}",
        Col(reference.columns[a]),
        Col(reference.columns[b])
    ))
}

/// For each column, a sign that the data never has and the trial's share of it.
pub fn foreign_signs<'a>(
    reference: &'a Reference,
    trial: &'a Path,
) -> impl Iterator<Item = (usize, f64, f64)> {
    let columns = reference.path.values.iter().zip(&trial.values).zip(&reference.columns);
    columns.flat_map(|((data, trial), &column)| {
        [-1.0, 1.0].into_iter().filter_map(move |sign: f64| {
            let count = |values: &[f64]| values.iter().filter(|&&x| sign * x > 0.0).count();
            let foreign = !data.iter().any(|&x| sign * x > 0.0);
            foreign.then(|| (column, sign, count(trial) as f64 / trial.len() as f64))
        })
    })
}

fn wrong_sign(reference: &Reference, trial: &Path, name: &str) -> Option<Message> {
    // Copula scale has its own sign.
    let is_own = |&(_, sign, share): &(usize, f64, f64)| sign > 0.0 && share > 0.5;
    // A right model leaves the data without such a value about once in e^(share·n) fits.
    let (column, sign, share) = foreign_signs(reference, trial)
        .filter(|found| !is_own(found) || name == "ngar")
        .find(|&(.., share)| share * reference.rows() as f64 > 5.0)?;
    Some(message!(
        "{}% of the values of column {} are {}, as none of the data's is; use {}",
        to_digits(100.0 * share, 2),
        Col(column),
        if sign < 0.0 { "negative" } else { "positive" },
        if name == "ngar" {
            message!("{} or {}", opt!("transform=log"), opt!("model=auto"))
        } else {
            message!("{}", opt!("marginals=auto"))
        }
    ))
}
