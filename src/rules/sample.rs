//! The rows that the search looks at, and what it knows of each column.

use super::Grid;
use crate::interface::Schema;
use crate::numeric::random::mix;
use crate::numeric::sort::{Ranked, rank};
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// A wide table has fewer rows in its sample: about this many values, but this many rows at least.
const MOST_VALUES: usize = 1 << 19;
const FEWEST_ROWS: usize = 128;
/// The tie of a value that is missing.
pub const GAP: u32 = u32::MAX;

/// What a column may be in a rule.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    Nothing,
    Parent,
    Any,
}

pub struct Sample {
    pub columns: Vec<Variable>,
    pub rows: usize,
    /// Whether the rows stand in the order of time, so that neighbours are no independent evidence.
    pub is_series: bool,
    /// The columns that take part, vary and are no categories.
    pub numbers: Vec<usize>,
    /// For each row, whether it repeats an earlier one in a table whose rows are mostly different.
    pub is_copy: Vec<bool>,
}

#[derive(Default)]
pub struct Variable {
    pub values: Vec<f64>,
    /// Those that are not NaN, in ascending order.
    pub sorted: Vec<f64>,
    /// Each row's place among the distinct values, of which an imitated blank is the last.
    pub ties: Vec<u32>,
    /// The rows that have each of those.
    pub counts: Vec<u32>,
    pub grid: Option<Grid>,
    pub is_free: bool,
    pub is_category: bool,
    pub has_blanks: bool,
}

impl Sample {
    /// Up to `most` rows. If that is all of a table's, their order there does not matter.
    pub fn new(
        data: Matrix,
        schema: &Schema,
        role: &dyn Fn(usize) -> Role,
        most: usize,
        is_series: bool,
    ) -> Result<Self> {
        let (n, dim) = (data.rows(), data.dim());
        let count = most.min((MOST_VALUES / dim).max(FEWEST_ROWS)).min(n);
        // One row from each stretch, and not always its first, which a cycle could be in step with.
        let rows =
            spaced(n, count).map(|row| row + (mix(row as u64) % (n / count) as u64) as usize);
        let mut rows = memory::collect(rows.map(|row| (0, row)))?;
        if !is_series {
            for column in (0..dim).filter(|&column| !schema.is_category(column)) {
                for (hash, row) in &mut rows {
                    *hash = mix(*hash ^ data.get(*row, column).to_bits());
                }
            }
            rows.sort_unstable();
        }
        let columns = memory::try_collect((0..dim).map(|column| {
            if role(column) == Role::Nothing {
                return Ok(Variable::default());
            }
            let values = memory::collect(rows.iter().map(|row| data.get(row.1, column)))?;
            let own = Variable::new(values, schema.is_category(column), schema.has_blanks(column));
            Ok(Variable { is_free: role(column) == Role::Any, ..own? })
        }))?;
        let is_number = |&column: &usize| {
            let Variable { sorted, is_category, .. } = &columns[column];
            !is_category && sorted.first() != sorted.last() && columns[column].range().is_finite()
        };
        let numbers = memory::try_collect((0..dim).filter(is_number).map(Ok))?;
        let is_copy = copies(&columns, count)?;
        Ok(Self { columns, rows: count, is_series, numbers, is_copy })
    }

    pub fn get(&self, row: usize, column: usize) -> f64 {
        self.columns[column].values[row]
    }

    /// The distinct combinations that some columns have in some rows.
    pub fn distinct(
        &self,
        columns: impl Iterator<Item = usize> + Clone,
        rows: impl Iterator<Item = usize>,
    ) -> Result<usize> {
        let tie = |row: usize, column: usize| u64::from(self.columns[column].ties[row]);
        let hash = |row| Ok(columns.clone().fold(0, |hash, column| mix(hash ^ tie(row, column))));
        let mut hashes = memory::try_collect(rows.map(hash))?;
        hashes.sort_unstable();
        hashes.dedup();
        Ok(hashes.len())
    }
}

/// Copies of rows would make any column look like a key to the others. Where there are many of each, they
/// are what few labels or counts give by themselves.
fn copies(columns: &[Variable], count: usize) -> Result<Vec<bool>> {
    const MOST_COPIES: usize = 6;
    let mut rows = memory::collect((0..count).map(|row| (0, row)))?;
    for own in columns {
        rows.iter_mut().zip(&own.ties).for_each(|(row, &tie)| row.0 = mix(row.0 ^ u64::from(tie)));
    }
    rows.sort_unstable();
    let mut is_copy = memory::filled(count, false)?;
    if MOST_COPIES * rows.chunk_by(|a, b| a.0 == b.0).count() >= count {
        rows.windows(2).for_each(|pair| is_copy[pair[1].1] = pair[0].0 == pair[1].0);
    }
    Ok(is_copy)
}

impl Variable {
    fn new(values: Vec<f64>, is_category: bool, has_blanks: bool) -> Result<Self> {
        let Ranked { sorted, ranks: mut ties } = rank(values.iter().copied())?;
        let (mut counts, mut of) = (memory::reserve(values.len())?, memory::reserve(values.len())?);
        for run in sorted.chunk_by(|a, b| a == b) {
            of.resize(of.len() + run.len(), counts.len() as u32);
            counts.push(run.len() as u32);
        }
        of.resize(values.len(), if has_blanks { counts.len() as u32 } else { GAP });
        if has_blanks && sorted.len() < values.len() {
            counts.push((values.len() - sorted.len()) as u32);
        }
        ties.iter_mut().for_each(|rank| *rank = of[*rank as usize]);
        let grid = if is_category { None } else { Grid::find(&sorted)? };
        Ok(Self { values, sorted, ties, counts, grid, is_free: false, is_category, has_blanks })
    }

    pub fn range(&self) -> f64 {
        self.sorted[self.sorted.len() - 1] - self.sorted[0]
    }

    /// The greatest absolute value.
    pub fn size(&self) -> f64 {
        self.sorted[self.sorted.len() - 1].max(-self.sorted[0])
    }

    pub fn median(&self) -> f64 {
        self.sorted[self.sorted.len() / 2]
    }

    /// The grid's step, or 0.
    pub fn step(&self) -> f64 {
        self.grid.map_or(0.0, Grid::step)
    }
}

/// The mean distance of ascending values from their median.
pub fn spread(sorted: &[f64]) -> f64 {
    let median = sorted[sorted.len() / 2];
    sorted.iter().map(|x| (x - median).abs()).sum::<f64>() / sorted.len() as f64
}

/// The values that are finite, in ascending order.
pub fn ascending(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
    let mut sorted = memory::collect(values)?;
    sorted.retain(|value| value.is_finite());
    crate::numeric::sort::ascending(&mut sorted);
    Ok(sorted)
}
