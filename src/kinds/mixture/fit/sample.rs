//! The data as the fit sees it: ranks, in an order of rows that owes nothing to the given one.

use std::ops::Range as Rows;

use super::valley::Stretch;
use crate::kinds::mixture::truncated::{FREE, Range};
use crate::numeric::level::Level;
use crate::numeric::normal::Tables;
use crate::numeric::random::{Rng, mix, uniform};
use crate::numeric::sort::{Ranked, rank};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::{memory, parallel};

/// Equal rows are no copies of one record if independence explains this share of them.
const COINCIDENT: f64 = 0.05;
pub const FOLDS: usize = 4;
/// The dependence is learnt from at most this many rows, and this many values.
const MOST_ROWS: usize = 1 << 17;
const MOST_VALUES: usize = 1 << 24;
/// Ties with this share of a column are a *heap*. Fewer are put in random order.
const HEAP: f64 = 0.08;

/// What is known of a value's level.
#[derive(Clone, Copy)]
pub enum Cell {
    Point(Level),
    Heap(Level, Level),
    Gap,
}

impl Cell {
    pub fn point(&self) -> Option<Level> {
        if let Self::Point(level) = self { Some(*level) } else { None }
    }
}

pub struct Sample {
    /// The number of the data's rows.
    pub all_rows: usize,
    /// Each of the data's columns in ascending order, without its gaps.
    pub sorted: Vec<Vec<f64>>,
    /// Those of them that are not constant, which are the sample's columns.
    pub varying: Vec<usize>,
    /// The data's row for each of the sample's.
    pub rows: Vec<u32>,
    /// Row-major, the ranks that each value shares with its ties; none for a gap.
    spans: Vec<(u32, u32)>,
    pub has_heaps: bool,
    pub has_gaps: bool,
    pub tables: Tables,
    /// Empty, or for each column what takes the place of its normal scores.
    pub stretches: Vec<Option<Stretch>>,
}

impl Sample {
    pub fn new(data: Matrix, seed: u64, threads: usize) -> Result<Self> {
        let columns = parallel::map(threads, data.dim(), |column| least_ranks(data, column))?;
        let varies = |&c: &usize| columns[c].sorted.first() != columns[c].sorted.last();
        let varying = memory::try_collect((0..data.dim()).filter(varies).map(Ok))?;
        let used = memory::collect(varying.iter().map(|&column| &columns[column]))?;
        let count = data.rows().min(MOST_ROWS).min(MOST_VALUES / data.dim());
        let rows = shuffled(&used, data.rows(), count, seed)?;
        let mut spans = memory::reserve(count * used.len())?;
        for &row in &rows {
            spans.extend(used.iter().map(|column| span(column, row)));
        }
        let sorted = memory::collect(columns.into_iter().map(|column| column.sorted))?;
        let (tables, has_gaps) = (Tables::new()?, spans.iter().any(|span| span.0 == span.1));
        let all_rows = data.rows();
        let mut sample = Self {
            all_rows,
            sorted,
            varying,
            rows,
            spans,
            has_heaps: false,
            has_gaps,
            tables,
            stretches: Vec::new(),
        };
        let dim = sample.dim();
        sample.has_heaps = (0..count).any(|row| (0..dim).any(|c| sample.is_heap(row, c)));
        Ok(sample)
    }

    pub fn dim(&self) -> usize {
        self.varying.len()
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    /// The rows that a fold holds out.
    pub fn held(&self, fold: usize) -> Rows<usize> {
        fold * self.len() / FOLDS..(fold + 1) * self.len() / FOLDS
    }

    /// The others, from the next fold on.
    pub fn kept(&self, fold: usize) -> impl ExactSizeIterator<Item = usize> + Clone + use<> {
        let (held, len) = (self.held(fold), self.len());
        (held.end..len + held.start).map(move |row| row % len)
    }

    pub fn observed(&self, column: usize) -> &[f64] {
        &self.sorted[self.varying[column]]
    }

    #[inline]
    pub fn is_gap(&self, row: usize, column: usize) -> bool {
        self.spans[row * self.dim() + column].1 == 0
    }

    #[inline]
    pub fn is_heap(&self, row: usize, column: usize) -> bool {
        let (start, end) = self.spans[row * self.dim() + column];
        end - start >= 3 && f64::from(end - start) >= HEAP * self.observed(column).len() as f64
    }

    /// The level at a fraction of the way through a value's ranks.
    #[inline]
    pub fn level(&self, row: usize, column: usize, fraction: f64) -> Level {
        let (start, end) = self.spans[row * self.dim() + column];
        let position = f64::from(start) + fraction * f64::from(end - start);
        Level::new(position / self.observed(column).len() as f64)
    }

    /// The level of a value that is no gap, at the middle of a random one of its ranks.
    #[inline]
    pub fn untied(&self, row: usize, column: usize, rng: &mut Rng) -> Level {
        let (start, end) = self.spans[row * self.dim() + column];
        let count = f64::from(end - start);
        let place = if count > 1.0 { f64::from((uniform(rng) * count) as u32) } else { 0.0 };
        self.level(row, column, (place + 0.5) / count)
    }

    pub fn cell(&self, row: usize, column: usize, rng: &mut Rng) -> Cell {
        if self.is_gap(row, column) {
            Cell::Gap
        } else if self.is_heap(row, column) {
            Cell::Heap(self.level(row, column, 0.0), self.level(row, column, 1.0))
        } else {
            Cell::Point(self.untied(row, column, rng))
        }
    }

    /// The stretches of the complete columns that have a valley. Empty if there are none.
    pub fn valleys(&self) -> Result<Vec<Option<Stretch>>> {
        let stretches =
            memory::try_collect((0..self.dim()).map(|column| match self.observed(column) {
                sorted if sorted.len() == self.all_rows => Stretch::new(sorted, &self.tables),
                _ => Ok(None),
            }))?;
        Ok(if stretches.iter().any(Option::is_some) { stretches } else { Vec::new() })
    }

    /// The score of a level that is neither 0 nor 1.
    #[inline]
    pub fn score(&self, column: usize, level: Level) -> f64 {
        let normal = self.tables.quantile.at(level);
        match self.stretches.get(column) {
            Some(Some(stretch)) => stretch.score(level, normal),
            _ => normal,
        }
    }

    /// A cell's scores.
    #[inline]
    pub fn range(&self, row: usize, column: usize, rng: &mut Rng) -> Range {
        let score = |level: Level| match level.tail() > f64::MIN_POSITIVE {
            true => self.score(column, level),
            false => f64::INFINITY.copysign(-level.0),
        };
        match self.cell(row, column, rng) {
            Cell::Point(level) => (score(level), score(level)),
            Cell::Heap(low, high) => (score(low), score(high)),
            Cell::Gap => FREE,
        }
    }
}

/// A column without its gaps, in which ties share their least rank. Gaps rank last.
fn least_ranks(data: Matrix, column: usize) -> Result<Ranked> {
    let Ranked { sorted, mut ranks } = rank(data.column(column))?;
    if sorted.len() < ranks.len() || sorted.windows(2).any(|pair| pair[0] == pair[1]) {
        let mut least = memory::reserve(sorted.len())?;
        for run in sorted.chunk_by(|a, b| a == b) {
            least.resize(least.len() + run.len(), least.len() as u32);
        }
        let gap = sorted.len() as u32;
        ranks.iter_mut().for_each(|rank| *rank = *least.get(*rank as usize).unwrap_or(&gap));
    }
    Ok(Ranked { sorted, ranks })
}

fn span(column: &Ranked, row: u32) -> (u32, u32) {
    let start = column.ranks[row as usize];
    match &column.sorted[start as usize..] {
        [] => (0, 0),
        [a, b, ..] if a == b => (start, column.sorted.partition_point(|x| x <= a) as u32),
        _ => (start, start + 1),
    }
}

/// The first `count` rows in the order of a hash of their ranks. Rows that are equal by chance, as
/// rows of counts are, are scattered. Copies of one record stay together, and so in one fold:
/// predicting a row from its copy would reward a model that copies.
fn shuffled(columns: &[&Ranked], rows: usize, count: usize, seed: u64) -> Result<Vec<u32>> {
    let mut keys = memory::collect((0..rows as u32).map(|row| (mix(seed), row)))?;
    for column in columns {
        keys.iter_mut().zip(&column.ranks).for_each(|(key, &r)| key.0 = mix(key.0 ^ u64::from(r)));
    }
    keys.sort_unstable();
    for equal in keys.chunk_by_mut(|a, b| a.0 == b.0).filter(|equal| equal.len() > 1) {
        // The number of other rows that independent columns would make equal to a given one.
        let expected = columns.iter().fold(rows as f64, |expected, column| {
            let (start, end) = span(column, equal[0].1);
            expected * if end == 0 { 1.0 } else { f64::from(end - start) / rows as f64 }
        });
        if expected > COINCIDENT * equal.len() as f64
            || equal.len() as f64 >= HEAP * rows as f64 + 2.0
        {
            equal.iter_mut().zip(1..).for_each(|(key, copy)| key.0 = mix(key.0 ^ copy));
        }
    }
    keys.sort_unstable();
    memory::collect(keys[..count].iter().map(|key| key.1))
}
