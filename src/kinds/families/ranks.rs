//! The sample as a family's fit sees it.

use std::sync::OnceLock;

use super::{Copula, Formulas, Frame, Points};
use crate::numeric::level::Level;
use crate::numeric::ranks::{MISSING, kendall, mid_ranks, pseudo_obs, twice_ranks};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, normal};
use crate::support::error::{Result, ensure};
use crate::support::message::opt;
use crate::support::{memory, parallel};

/// Ties that hold this share of the rows are a heap, which one mid-rank cannot stand for.
const HEAP: f64 = 0.1;
/// The bias that mid-ranks may cause, as a share of the sampling error.
const MOST_BIAS: f64 = 0.05;

/// One column's mid-ranks among its observed values.
pub struct RankedColumn {
    /// Twice each row's mid-rank.
    pub twice: Vec<u32>,
    pub count: usize,
    /// Whether it has so many ties that mid-ranks would bias a fit.
    pub coarse: bool,
}

impl RankedColumn {
    /// Also returns the observed values in ascending order.
    pub fn new(values: impl ExactSizeIterator<Item = f64>) -> Result<(Self, Vec<f64>)> {
        let (twice, sorted) = mid_ranks(values)?;
        Ok((Self { twice, count: sorted.len(), coarse: is_coarse(&sorted) }, sorted))
    }

    fn total(&self) -> u64 {
        2 * (self.count as u64 + 1)
    }

    /// The pseudo-observation: the mid-rank over n + 1.
    pub fn level(&self, twice: u32) -> Level {
        pseudo_obs(0.5 * f64::from(twice), self.count)
    }
}

/// Mid-ranks hide the variance of the normal scores within each run of ties, and an
/// estimate's bias is of that order. It must stay well below the sampling error, 1/√n.
fn is_coarse(sorted: &[f64]) -> bool {
    let (rows, mut start, mut hidden) = (sorted.len() as f64, 0.0, 0.0);
    let score = |rank: f64| normal::quantile(pseudo_obs(rank, sorted.len()));
    for len in sorted.chunk_by(|a, b| a == b).map(|run| run.len() as f64) {
        if len >= 3.0 && len < rows {
            if len >= HEAP * rows {
                return true;
            }
            let width = score(start + len) - score(start + 1.0);
            hidden += len / rows * width * width / 12.0;
        }
        start += len;
    }
    hidden * rows.sqrt() > MOST_BIAS
}

/// The pseudo-observations. A series has one for each window that spans no gap, where a *gap* is a
/// row without any value.
pub struct Ranks {
    pub frame: Frame,
    pub columns: Vec<RankedColumn>,
    /// Where there are gaps: for each row the number of gaps so far, and each window's first row.
    gaps: Option<(Vec<u32>, Vec<u32>)>,
    /// Whether some row has values, but not all of them.
    pub partial: bool,
    tau: OnceLock<f64>,
}

/// Which distinct coordinate another repeats, and with what sign; none if it is constant.
pub type Source = Option<(usize, f64)>;

impl Ranks {
    pub fn new(frame: Frame, columns: Vec<RankedColumn>) -> Result<Self> {
        let (rows, window) = (columns[0].twice.len(), frame.window);
        if columns.iter().all(|column| column.count == rows) {
            return Ok(Self { frame, columns, gaps: None, partial: false, tau: OnceLock::new() });
        }
        let (mut passed, mut starts) = (memory::reserve(rows)?, memory::reserve(rows)?);
        let (mut count, mut unbroken) = (0, 0);
        for row in 0..rows {
            let is_gap = columns.iter().all(|column| column.twice[row] == MISSING);
            (count, unbroken) = if is_gap { (count + 1, 0) } else { (count, unbroken + 1) };
            passed.push(count);
            if unbroken >= window {
                starts.push((row + 1 - window) as u32);
            }
        }
        ensure!(
            starts.len() >= 2,
            Data,
            "{} needs two windows without a gap, but the data has {}",
            opt!("window={window}"),
            starts.len()
        );
        let partial = columns.iter().any(|column| column.count + (count as usize) < rows);
        Ok(Self { frame, columns, gaps: Some((passed, starts)), partial, tau: OnceLock::new() })
    }

    pub fn has_gaps(&self) -> bool {
        self.gaps.is_some()
    }

    /// Whether ties call for the likelihood of intervals.
    pub fn is_coarse(&self) -> bool {
        self.columns.iter().any(|column| column.coarse)
    }

    /// The data's rows, gaps included.
    pub fn len(&self) -> usize {
        self.columns[0].twice.len()
    }

    /// The number of windows.
    pub fn rows(&self) -> usize {
        self.gaps.as_ref().map_or(self.len() + 1 - self.frame.window, |gaps| gaps.1.len())
    }

    /// A window's first row.
    pub fn start(&self, window: usize) -> usize {
        self.gaps.as_ref().map_or(window, |gaps| gaps.1[window] as usize)
    }

    pub fn column(&self, index: usize) -> &RankedColumn {
        &self.columns[index % self.frame.dim]
    }

    /// Twice a coordinate's mid-rank in each window.
    pub fn coordinate(&self, index: usize) -> impl ExactSizeIterator<Item = u32> + Clone {
        let twice = &self.column(index).twice[index / self.frame.dim..];
        (0..self.rows()).map(move |window| twice[self.start(window)])
    }

    /// The same in one window.
    pub fn twice(&self, index: usize, window: usize) -> u32 {
        self.column(index).twice[self.start(window) + index / self.frame.dim]
    }

    /// The levels of a coordinate that lacks no value.
    pub fn levels(&self, index: usize) -> impl ExactSizeIterator<Item = Level> {
        let column = self.column(index);
        self.coordinate(index).map(|twice| column.level(twice))
    }

    /// For one of the frame's pairs: the two rows, wherever both have a value and no gap between.
    pub fn pair_rows(&self, early: usize, late: usize) -> impl Iterator<Item = (usize, usize)> {
        let (lag, first, second) = (late / self.frame.dim, self.column(early), self.column(late));
        (lag..self.len()).map(move |row| (row - lag, row)).filter(move |&(a, b)| {
            self.gaps.as_ref().is_none_or(|(passed, _)| {
                passed[a] == passed[b] && first.twice[a] != MISSING && second.twice[b] != MISSING
            })
        })
    }

    /// The mean of Kendall's tau over the first few pairs of coordinates that vary.
    pub fn tau(&self) -> Result<f64> {
        if let Some(&known) = self.tau.get() {
            return Ok(known);
        }
        let own = |&index: &usize| twice_ranks(self.coordinate(index).map(f64::from));
        let columns = memory::try_collect(self.varying()?.iter().take(5).map(own))?;
        let pairs = (0..columns.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
        let all = memory::try_collect(
            pairs.map(|(early, late)| kendall(&columns[early], &columns[late])),
        )?;
        Ok(*self.tau.get_or_init(|| all.iter().sum::<f64>() / all.len().max(1) as f64))
    }

    /// The coordinates that are not constant.
    pub fn varying(&self) -> Result<Vec<usize>> {
        let varies = |&index: &usize| {
            let mut observed = self.coordinate(index).filter(|&twice| twice != MISSING);
            observed.next().is_some_and(|first| observed.any(|twice| twice != first))
        };
        memory::try_collect((0..self.frame.size()).filter(varies).map(Ok))
    }

    /// Those of them that repeat no earlier one, in the same or the opposite order, and the
    /// source of every coordinate among these.
    pub fn distinct(&self) -> Result<(Vec<usize>, Vec<Source>)> {
        let (mut distinct, mut sources) = (Vec::new(), memory::filled(self.frame.size(), None)?);
        for index in self.varying()? {
            let total = self.column(index).total();
            let sign = |&other: &usize| {
                let pairs = || self.coordinate(index).zip(self.coordinate(other));
                let opposite = || pairs().all(|(a, b)| u64::from(a) + u64::from(b) == total);
                pairs().all(|(a, b)| a == b).then_some(1.0).or_else(|| opposite().then_some(-1.0))
            };
            let found =
                distinct.iter().enumerate().find_map(|(place, other)| Some((place, sign(other)?)));
            sources[index] = found.or(Some((distinct.len(), 1.0)));
            if found.is_none() {
                memory::push(&mut distinct, index)?;
            }
        }
        Ok((distinct, sources))
    }

    /// Replaces `point` by the levels of these coordinates in one window.
    pub fn point(&self, window: usize, coordinates: &[usize], point: &mut Vec<Level>) {
        point.clear();
        point.extend(
            coordinates.iter().map(|&index| self.column(index).level(self.twice(index, window))),
        );
    }

    /// The pseudo-log-likelihood of every `stride`-th window, under a copula of these coordinates.
    pub(super) fn log_likelihood(
        &self,
        copula: &dyn Copula,
        columns: &[usize],
        stride: usize,
        threads: usize,
    ) -> Result<f64> {
        let (per_block, per_share) = (stride * BLOCK, 16 * stride * BLOCK);
        copula.prepare()?;
        let sums = parallel::map(threads, self.rows().div_ceil(per_share), |share| {
            let (mut point, mut memory) =
                (memory::reserve(columns.len())?, memory::filled(columns.len(), 0.0)?);
            let (mut block, mut sum) = (memory::filled(columns.len(), [0.5; BLOCK])?, 0.0);
            let end = self.rows().min((share + 1) * per_share);
            for first in (share * per_share..end).step_by(per_block) {
                let rows = (first..end).step_by(stride).take(BLOCK);
                for (u, &index) in block.iter_mut().zip(columns) {
                    let column = self.column(index);
                    u.fill(0.5);
                    for (u, row) in u.iter_mut().zip(rows.clone()) {
                        *u = f64::from(self.twice(index, row)) / column.total() as f64;
                    }
                }
                let points = Points { simd: Simd::detect(true), columns: &mut block };
                for (mut log, row) in
                    Formulas::<BLOCK>::log_pdfs(copula, points)?.into_iter().zip(rows)
                {
                    if log.is_nan() {
                        self.point(row, columns, &mut point);
                        log = copula.log_pdf(&point, &mut memory)?;
                    }
                    sum += log;
                }
            }
            Ok(sum)
        })?;
        Ok(sums.iter().sum())
    }
}

/// The pairs that stand for all in a sum over pairs: every one of up to 8 coordinates, and beyond
/// that at most 60 of those that are one or two places apart on a circle.
pub fn panel(coordinates: &[usize]) -> Vec<(usize, usize)> {
    let size = coordinates.len();
    if size <= 8 {
        let pairs = (0..size).flat_map(|a| (a + 1..size).map(move |b| (a, b)));
        return pairs.map(|(a, b)| (coordinates[a], coordinates[b])).collect();
    }
    let count = (2 * size).min(60);
    let pair = |number: usize| {
        let place = number * size / count;
        let (a, b) = (coordinates[place], coordinates[(place + 1 + number % 2) % size]);
        (a.min(b), a.max(b))
    };
    (0..count).map(pair).collect()
}
