//! From a series to its cascade.

use std::sync::OnceLock;

use super::cascade::{BRANCHES, Cascade, block_counts};
use super::features::{Signal, features, signals};
use super::groups::Groups;
use super::seasons::{self, Seasons};
use super::{LEAST_ROWS, Multiscale, MultiscaleOptions};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::sort::rank;
use crate::series::cells::{self, Cell};
use crate::series::copying;
use crate::series::gaps::{self, Sequences};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Layout, Matrix};
use crate::support::message::opt;
use crate::support::{limits, memory, parallel};

pub fn fit(data: Matrix, options: &MultiscaleOptions, fitting: Fitting) -> Result<Multiscale> {
    let (dim, threads) = (data.dim(), fitting.threads);
    limits::check_shape(dim, 2)?;
    let period = options.period.filter(|&period| seasons::depth(data.rows(), period).is_some());
    let fill =
        |_| if period.is_some() { gaps::filled(data, |_| true) } else { gaps::bridged(data) };
    let observed = data;
    let filled = data.find(f64::is_nan).map(fill).transpose()?;
    let data = filled.as_ref().map_or(Ok(data), |all| Matrix::new(all, dim, Layout::ColMajor))?;
    let rows = data.rows();
    limits::check_rows(rows)?;
    ensure!(
        rows >= LEAST_ROWS,
        Data,
        "{} needs {LEAST_ROWS} rows, but the data has {rows}",
        opt!("model=multiscale")
    );
    let ranked = parallel::map(threads, dim, |column| rank(data.column(column)))?;
    // Rows that fill a gap carry the dependence across it, but must not weigh in the margins.
    let seen = filled.as_ref().map(|_| Sequences::closed_up(observed)).transpose()?;
    let sorted = parallel::map(threads, if seen.is_some() { dim } else { 0 }, |column| {
        let values = seen.as_ref().map_or(&[][..], |seen| &seen.0);
        Ok(rank(values[column..].iter().copied().step_by(dim))?.sorted)
    })?;
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, dim, fitting, |column| {
            sorted.get(column).unwrap_or(&ranked[column].sorted)
        })?;
    let cells = parallel::map(threads, dim, |column| cells::of(&ranked[column]))?;
    drop(ranked);

    let signals = parallel::map(threads, dim, |column| {
        signals(memory::collect(data.column(column))?, &cells[column], options.period.is_some())
    })?;
    let signals = signals.as_flattened();
    let depth = period.and_then(|period| seasons::depth(rows, period)).unwrap_or(usize::MAX);
    let exchanges_rows =
        block_counts(rows).len() == 1 || dim > 1 && blocks_would_be_copies(&cells)?;
    let levels = parallel::map(threads, block_counts(rows).len().min(depth), |level| {
        (level > 0 || exchanges_rows).then(|| groups(signals, rows, 1.0, level, period)).transpose()
    })?;
    let seasons = period.map(|period| -> Result<Seasons> {
        let count = seasons::turn_count(rows, period);
        let levels = (0..block_counts(count).len())
            .map(|level| groups(signals, count, period, level, None).map(Some));
        Ok(Seasons { period, turns: Cascade::new(count, memory::try_collect(levels)?) })
    });
    let (cascade, seasons) = (Cascade::new(rows, levels), seasons.transpose()?);
    Ok(Multiscale { marginals, cells, cascade, seasons, index: OnceLock::new() })
}

/// The groups at a level of a cascade over `count` units of so many rows.
fn groups(
    signals: &[Signal],
    count: usize,
    unit: f64,
    level: usize,
    period: Option<f64>,
) -> Result<Groups> {
    let units = BRANCHES.pow(level as u32);
    let (blocks, scale) = (count / units, unit * units as f64);
    // A group's mean and least size. Larger groups would blur the memory, and smaller ones copy. A
    // long block is made anew of its parts anyway, so an episode without its like may stay alone.
    let (size, least) = match scale {
        1.0 => (6, 2),
        ..64.0 => ((blocks.isqrt() / 2).clamp(3, 8), 2),
        _ => ((blocks.isqrt() / 4).clamp(2, 6), 1),
    };
    if blocks < 2 * size {
        return Groups::from_labels(&memory::filled(blocks, 0)?);
    }
    let (features, width) = features(signals, scale, blocks, period)?;
    Groups::cluster(&features, width, blocks / size, least)
}

/// Whether a few rows in their order are enough to tell where in the data they are from.
fn blocks_would_be_copies(cells: &[Vec<Cell>]) -> Result<bool> {
    let rows = cells[0].len() as f64;
    let levels = cells.iter().map(|cells| memory::collect(cells.iter().map(|c| c.middle() / rows)));
    Ok(!copying::repeats(&copying::rows(&memory::try_collect(levels)?)?, BRANCHES + 1)?)
}
