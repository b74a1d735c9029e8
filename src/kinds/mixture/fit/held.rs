//! Scoring the mixture and its rivals on the same held-out rows.

use super::sample::Cell;
use super::{Job, MOST_HELD, Search};
use crate::interface::Kind;
use crate::kinds::mixture::conditional::Conditional;
use crate::kinds::mixture::margin::Margin;
use crate::kinds::mixture::precision::Precisions;
use crate::kinds::mixture::truncated::FREE;
use crate::numeric::level::Level;
use crate::numeric::logs::log_sum;
use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// The points in a row that has heaps or gaps.
const DRAWS: usize = 8;

/// The rows that a fold holds out. A row's score under a copula is the logarithm of its mean
/// density over the levels that the row may have. That mean is taken by importance sampling from
/// the fold's mixture.
pub(crate) struct Held {
    /// The place of the first among the rows that [`Search::kept`] gives without a fold.
    pub first: usize,
    dim: usize,
    /// Row-major, in copula scale.
    points: Vec<f64>,
    /// For each point, the logarithm of its weight in its row's mean.
    log_weights: Vec<f64>,
    /// For each row, the number of its points, and its score under the mixture.
    rows: Vec<(usize, f64)>,
}

impl Held {
    /// The rows' scores under the mixture.
    pub fn scores(&self) -> impl ExactSizeIterator<Item = f64> {
        self.rows.iter().map(|row| row.1)
    }

    /// Those under another model of the columns that vary.
    pub fn scores_of(&self, kind: &dyn Kind) -> Result<Vec<f64>> {
        let points = self.points.chunks_exact(self.dim).zip(&self.log_weights);
        let logs = memory::try_collect(points.map(|(u, weight)| Ok(kind.log_pdf(u)? + weight)))?;
        let mut rest = &logs[..];
        let mut next = |count: usize| rest.split_off(..count).unwrap_or_default().iter().copied();
        memory::collect(self.rows.iter().map(|row| log_sum(next(row.0))))
    }
}

impl Search {
    /// Whether there were enough rows and varying columns to cross-validate.
    pub fn has_folds(&self) -> bool {
        !self.members.is_empty()
    }

    /// The number of rows that the dependence is learnt from.
    pub fn rows(&self) -> usize {
        self.sample.len()
    }

    pub fn has_gaps(&self) -> bool {
        self.sample.sorted.iter().any(|column| column.len() < self.sample.all_rows)
    }

    /// The columns that are not constant.
    pub fn varying(&self) -> &[usize] {
        &self.sample.varying
    }

    /// Those columns of the data, row-major, in up to `most` rows that a fold keeps, or of any.
    pub fn kept(&self, data: Matrix, fold: Option<usize>, most: usize) -> Result<Vec<f64>> {
        let sample = &self.sample;
        let rows = match fold {
            Some(fold) => memory::collect(sample.kept(fold).take(most))?,
            None => memory::collect(0..sample.len().min(most))?,
        };
        self.values(data, rows)
    }

    /// The same of the rows that [`Self::held`] scores.
    pub fn held_rows(&self, data: Matrix, fold: usize) -> Result<Vec<f64>> {
        self.values(data, memory::collect(self.sample.held(fold).take(MOST_HELD))?)
    }

    fn values(&self, data: Matrix, rows: Vec<usize>) -> Result<Vec<f64>> {
        let sample = &self.sample;
        let mut values = memory::reserve(rows.len() * sample.dim())?;
        for row in rows.into_iter().map(|row| sample.rows[row] as usize) {
            values.extend(sample.varying.iter().map(|&column| data.get(row, column)));
        }
        Ok(values)
    }

    pub fn held(&self, fold: usize) -> Result<Held> {
        let (sample, components) = (&self.sample, self.pool(Some(fold))?);
        let (dim, precisions) = (sample.dim(), Precisions::new(&components)?);
        // The ranks of a column with gaps need not be uniform, so its scores stay normal ones.
        let margins = memory::try_collect((0..dim).map(|column| {
            let complete = sample.observed(column).len() == sample.all_rows;
            let standard = [[1.0, 0.0, 1.0]].into_iter();
            if complete { Margin::new(&components, column) } else { Margin::of_terms(standard) }
        }))?;
        let mut law = Conditional::new(&precisions, &sample.tables, Simd::detect(true))?;
        let (mut ties, mut rng) = (self.rng(Job::HeldTies, fold), self.rng(Job::HeldDraws, fold));
        let (mut cells, mut ranges) = (memory::filled(dim, Cell::Gap)?, memory::filled(dim, FREE)?);
        let mut point = memory::filled(dim, 0.0)?;
        let mut whole = Conditional::new(&precisions, &sample.tables, Simd::detect(true))?;
        let first = sample.held(fold).start;
        let mut held =
            Held { first, dim, points: Vec::new(), log_weights: Vec::new(), rows: Vec::new() };
        for row in sample.held(fold).take(MOST_HELD) {
            // The logarithm of the probability or density of these cells under independence.
            let mut independent = 0.0;
            for (column, margin) in margins.iter().enumerate() {
                cells[column] = sample.cell(row, column, &mut ties);
                let (range, log) = match cells[column] {
                    // A fold's weights put a valley a few ranks off, where the pool's do not.
                    Cell::Point(level)
                        if sample.stretches.get(column).is_some_and(Option::is_some) =>
                    {
                        let score = sample.score(column, level);
                        ((score, score), margin.log_density(score))
                    }
                    Cell::Point(level) => {
                        let (score, log_density) = margin.score(level);
                        ((score, score), log_density)
                    }
                    Cell::Heap(low, high) => (margin.range(low, high), libm::log(low.gap_to(high))),
                    Cell::Gap => (FREE, 0.0),
                };
                (ranges[column], independent) = (range, independent + log);
            }
            let log_density = law.set(&ranges)? - independent;
            let count = if cells.iter().all(|c| matches!(c, Cell::Point(_))) { 1 } else { DRAWS };
            let mut logs = [log_density; DRAWS];
            memory::grow(&mut held.points, count * dim)?;
            for log in &mut logs[..count] {
                if count == 1 {
                    held.points.extend(cells.iter().filter_map(Cell::point).map(Level::below));
                    memory::push(&mut held.log_weights, 0.0)?;
                    break;
                }
                *log = law.propose(&mut rng, &mut point) - independent - libm::log(count as f64);
                let mut log_margins = 0.0;
                for ((range, &score), margin) in ranges.iter_mut().zip(&point).zip(&margins) {
                    held.points.push(margin.level(score).below());
                    (*range, log_margins) =
                        ((score, score), log_margins + margin.log_density(score));
                }
                memory::push(&mut held.log_weights, *log - (whole.set(&ranges)? - log_margins))?;
            }
            memory::push(&mut held.rows, (count, log_sum(logs[..count].iter().copied())))?;
        }
        Ok(held)
    }
}
