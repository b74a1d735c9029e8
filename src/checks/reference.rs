//! The data that a model was fitted to, as far as its check looks at it.

use super::comparison::Data;
use super::sample::{Sample, Scores, scattered};
use crate::interface::Schema;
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
/// A score looks at so many values instead. Close models differ by less than that error.
const SCORED_VALUES: usize = 1 << 20;
/// Vectors are judged by this many rows at least and at most. Between the two it is by so many values,
/// or by this share of the table's if that is more, so that the check costs little beside the fit.
/// Categories and blanks part the rows into groups, and get the most.
const FEWEST_VECTORS: usize = 1024;
const MOST_VECTORS: usize = 4096;
const VECTOR_VALUES: usize = 1 << 14;
const VECTOR_SHARE: usize = 32;
/// The values of vectors that their classes are made from: four for each.
const SURVEYED: usize = 256;
/// The rows and columns among which wide vectors' odd pairs are sought.
const SCREENED_ROWS: usize = 256;
const SCREENED_COLUMNS: usize = 200;
/// The values that their coarse ranks are made from.
const SCREENED_SURVEY: usize = 32;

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
    /// Of numbers, in which NaN is a gap, and with rows enough to tell close models apart.
    pub fn new(table: Matrix<'a>, is_series: bool) -> Result<Self> {
        let paired = SCORED_VALUES / table.dim().min(MOST_COLUMNS);
        Self::looking_at(paired, table, &Schema::default(), is_series)
    }

    /// For the check that every fit runs, which must cost little beside it.
    pub fn for_findings(table: Matrix<'a>, schema: &Schema, is_series: bool) -> Result<Self> {
        let (rows, columns) = (table.rows(), table.dim().min(MOST_COLUMNS));
        let affordable = VECTOR_VALUES.max(rows * table.dim() / VECTOR_SHARE);
        let paired = match is_series {
            true => (2 * rows / columns).clamp(FEWEST_PAIRED, MOST_PAIRED),
            false if schema.is_plain() => {
                (affordable / columns).clamp(FEWEST_VECTORS, MOST_VECTORS)
            }
            false => MOST_VECTORS,
        };
        Self::looking_at(paired, table, schema, is_series)
    }

    fn looking_at(
        paired: usize,
        table: Matrix<'a>,
        schema: &Schema,
        is_series: bool,
    ) -> Result<Self> {
        let columns = match is_series || table.dim() <= MOST_COLUMNS {
            true => memory::collect(spaced(table.dim(), MOST_COLUMNS))?,
            false => with_odd_pairs(table, schema)?,
        };
        let values = some_rows(table, &columns, if is_series { table.rows() } else { paired })?;
        let classes = memory::try_collect(values.iter().map(|values| match is_series {
            true => Classes::new(values),
            false => Classes::from_some(values, SURVEYED),
        }))?;
        let levels = values.iter().zip(&classes).map(|(values, classes)| classes.levels(values));
        let levels = memory::try_collect(levels)?;
        let has_gaps =
            is_series && !schema.blanks.contains(&true) && table.find(f64::is_nan).is_some();
        let is_panel = has_gaps && gaps::separation(&levels).is_some();
        let numbers = (0..columns.len()).filter(|&index| !schema.is_category(columns[index]));
        let numbers = Vec::from_iter(numbers.filter(|_| is_series));
        let searched = Vec::from_iter(spaced(numbers.len(), CYCLE_COLUMNS).map(|at| numbers[at]));
        let mut lines =
            cycles::lines_of(searched.iter().map(|&index| centred(levels[index].iter().copied())))?;
        lines.iter_mut().for_each(|(index, _)| *index = searched[*index]);
        let sample = Sample::new(values, levels, paired)?;
        let data = Data::new(sample, columns, (table.rows(), schema), is_series)?;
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

/// Some columns, in at most so many rows.
fn some_rows(table: Matrix, columns: &[usize], most: usize) -> Result<Vec<Vec<f64>>> {
    if table.rows() <= most {
        return memory::try_collect(columns.iter().map(|&c| memory::collect(table.column(c))));
    }
    let rows = memory::collect(scattered(table.rows(), most))?;
    let column = |&column: &usize| memory::collect(rows.iter().map(|&row| table.get(row, column)));
    memory::try_collect(columns.iter().map(column))
}

/// Evenly spaced columns, and the pairs with the least and the greatest rank correlation, which a
/// family with one parameter for all pairs misses the most.
fn with_odd_pairs(table: Matrix, schema: &Schema) -> Result<Vec<usize>> {
    let mut screened = memory::collect(spaced(table.dim(), SCREENED_COLUMNS))?;
    screened.retain(|&column| !schema.is_category(column));
    let values = some_rows(table, &screened, SCREENED_ROWS)?;
    let scores = memory::try_collect(values.into_iter().map(|values| {
        let levels =
            centred(Classes::from_some(&values, SCREENED_SURVEY)?.levels(&values)?.into_iter())?;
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
