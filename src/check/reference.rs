//! The data that a model was fitted to, as far as its check looks at it.

use super::comparison::Data;
use super::sample::{Sample, Scores, stride};
use crate::numeric::statistics::{centred, dot, spaced};
use crate::series::classes::Classes;
use crate::series::clock::Periods;
use crate::series::cycles::{self, Line};
use crate::series::gaps;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// Wider data is judged by this many columns, and fewer are searched for cycles.
pub const MOST_COLUMNS: usize = 32;
const CYCLE_COLUMNS: usize = 8;
/// The rows that statistics within a row look at. The fewest leave a correlation an error of 0.02.
const FEWEST_PAIRED: usize = 2000;
const MOST_PAIRED: usize = 20_000;
/// Vectors are judged by at most this many rows, which costs little beside a large fit.
pub const VECTOR_ROWS: usize = 4096;
/// The rows and columns among which wide vectors' odd pairs are sought.
const SCREENED_ROWS: usize = 256;
const SCREENED_COLUMNS: usize = 200;

pub struct Reference<'a> {
    pub table: Matrix<'a>,
    pub data: Data,
    pub classes: Vec<Classes>,
    /// The rows for the statistics within a row.
    pub paired: usize,
    pub has_gaps: bool,
    /// Whether its gaps part separate sequences.
    pub is_panel: bool,
    /// Each with its place among the columns that are looked at.
    pub lines: Vec<(usize, Line)>,
}

impl<'a> Reference<'a> {
    pub fn new(table: Matrix<'a>, is_series: bool) -> Result<Self> {
        let columns = match is_series || table.dim() <= MOST_COLUMNS {
            true => memory::collect(spaced(table.dim(), MOST_COLUMNS))?,
            false => with_odd_pairs(table)?,
        };
        let step = if is_series { 1 } else { stride(table.rows(), VECTOR_ROWS) };
        let values = memory::try_collect(columns.iter().map(|&c| every(step, table, c)))?;
        let classes = memory::try_collect(values.iter().map(|values| Classes::new(values)))?;
        let levels = values.iter().zip(&classes).map(|(values, classes)| classes.levels(values));
        let levels = memory::try_collect(levels)?;
        let has_gaps = is_series && table.find(f64::is_nan).is_some();
        let is_panel = has_gaps && gaps::separation(&levels).is_some();
        let searched: Vec<_> =
            spaced(columns.len(), if is_series { CYCLE_COLUMNS } else { 0 }).collect();
        let mut lines =
            cycles::lines_of(searched.iter().map(|&index| centred(levels[index].iter().copied())))?;
        lines.iter_mut().for_each(|(index, _)| *index = searched[*index]);
        let paired = (2 * table.rows() / columns.len()).clamp(FEWEST_PAIRED, MOST_PAIRED);
        let paired = if is_series { paired } else { VECTOR_ROWS };
        let data = Data::new(Sample::new(values, levels, paired)?, columns, is_series)?;
        Ok(Self { table, data, classes, paired, has_gaps, is_panel, lines })
    }

    pub fn rows(&self) -> usize {
        self.table.rows()
    }

    /// The cycles of which its lines are harmonics.
    pub fn periods(&self) -> Result<Periods> {
        cycles::periods(&memory::collect(self.lines.iter().map(|found| found.1))?)
    }
}

fn every(step: usize, table: Matrix, column: usize) -> Result<Vec<f64>> {
    memory::collect((0..table.rows()).step_by(step).map(|row| table.get(row, column)))
}

/// Evenly spaced columns, and the pairs with the least and the greatest rank correlation, which a
/// family with one parameter for all pairs misses the most.
fn with_odd_pairs(table: Matrix) -> Result<Vec<usize>> {
    let screened = memory::collect(spaced(table.dim(), SCREENED_COLUMNS))?;
    let scores = memory::try_collect(screened.iter().map(|&column| {
        let values = every(stride(table.rows(), SCREENED_ROWS), table, column)?;
        let levels = centred(Classes::new(&values)?.levels(&values)?.into_iter())?;
        Ok(Scores::new(&levels)?.scores)
    }))?;
    let mut ends = [(f64::INFINITY, 0, 0), (f64::NEG_INFINITY, 0, 0)];
    for (a, b) in (0..screened.len()).flat_map(|b| (0..b).map(move |a| (a, b))) {
        let found = (dot(&scores[a], &scores[b]), screened[a], screened[b]);
        ends[0] = if found.0 < ends[0].0 { found } else { ends[0] };
        ends[1] = if found.0 > ends[1].0 { found } else { ends[1] };
    }
    let odd = ends.into_iter().flat_map(|(_, a, b)| [a, b]);
    let mut columns: Vec<_> = spaced(table.dim(), MOST_COLUMNS - 4).chain(odd).collect();
    columns.sort_unstable();
    columns.dedup();
    Ok(columns)
}
