//! Series with missing values: filling them by hot-deck imputation, for models that need whole rows.

use std::ops::Range;

use super::classes::Classes;
use crate::numeric::correlation::correlation;
use crate::numeric::random::{Key, Purpose, pick};
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::heapsort;
use crate::support::matrix::{Layout, Matrix};
use crate::support::memory;

/// Sequences are separate if rows across a gap are this many times as unlike as others, and beyond
/// that by so many over the root of their count: some four standard errors of a mean square.
const SEPARATE: (f64, f64) = (1.1, 6.0);
/// A sequence has forgotten a row once its variogram reaches this share of that across gaps.
const FORGOTTEN: f64 = 0.9;
/// A guide's correlation comes from so many rows, which give it to about 0.01. Its weight is bounded
/// on both sides, so that no guide is ignored and none decides alone.
const GUIDE_ROWS: usize = 20_000;
const LEAST_WEIGHT: f64 = 1e-3;
const LEAST_UNEXPLAINED: f64 = 0.01;
/// A longer stretch of empty rows is shortened to this, and no value further ahead guides a fill.
const LONGEST_GAP: usize = 32;
/// The observed values among which the most alike is taken.
const DONORS: usize = 400;

fn is_empty_row(data: Matrix, row: usize) -> bool {
    data.row(row).all(f64::is_nan)
}

/// If the rows on both sides of single empty rows are less alike than other rows two apart, those
/// part separate sequences. Returns then the lag at which a sequence's own rows are as unlike.
pub fn separation(levels: &[Vec<f64>]) -> Option<usize> {
    let rows = levels[0].len();
    let is_empty = |row: usize| levels.iter().all(|column| column[row].is_nan());
    // The variogram, over the pairs of rows that have the given number of empty ones between them.
    let variogram = |lag: usize, empty: usize| {
        let (mut sum, mut count, mut between) = (0.0, 0.0, 0);
        for late in 1..rows {
            between += usize::from(is_empty(late - 1));
            between -= usize::from(late >= lag && is_empty(late - lag));
            if late >= lag && between == empty {
                let gaps = levels.iter().map(|column| column[late] - column[late - lag]);
                for gap in gaps.filter(|gap| !gap.is_nan()) {
                    (sum, count) = (sum + gap * gap, count + 1.0);
                }
            }
        }
        (sum / count, count / levels.len() as f64)
    };
    let (across, count) = variogram(2, 1);
    // Sequences of two rows have no lag 2, which would be about twice lag 1.
    let within = Some(variogram(2, 0).0).filter(|v| !v.is_nan()).unwrap_or(2.0 * variogram(1, 0).0);
    let separate = across > within * (SEPARATE.0 + SEPARATE.1 / count.sqrt());
    separate.then(|| {
        let reached = |&lag: &usize| variogram(lag, 0).0 >= FORGOTTEN * across;
        [4, 8, 16].into_iter().find(reached).unwrap_or(LONGEST_GAP)
    })
}

/// The data, column-major, with the gaps of the `wanted` rows filled.
pub fn filled(data: Matrix, wanted: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
    let columns = memory::try_collect((0..data.dim()).map(|c| memory::collect(data.column(c))))?;
    fill(columns, wanted)
}

/// The data, column-major, without a gap. Empty rows at the ends are left out, long gaps are
/// shortened, and separate sequences are joined by a bridge long enough to forget the last.
pub fn bridged(data: Matrix) -> Result<Vec<f64>> {
    let levels = memory::try_collect(spaced(data.dim(), 32).map(|column| {
        let values = memory::collect(data.column(column))?;
        Classes::new(&values)?.levels(&values)
    }))?;
    let shortest = separation(&levels).map_or(0, |lag| lag - 1);
    let (mut rows, mut gap) = (Vec::new(), 0);
    for row in 0..data.rows() {
        if is_empty_row(data, row) {
            gap += usize::from(!rows.is_empty());
            continue;
        }
        let length = if gap > 0 { gap.clamp(shortest, LONGEST_GAP) } else { 0 };
        memory::grow(&mut rows, length + 1)?;
        rows.extend(std::iter::repeat_n(None, length).chain([Some(row as u32)]));
        gap = 0;
    }
    let columns = memory::try_collect((0..data.dim()).map(|column| {
        memory::collect(
            rows.iter().map(|row| row.map_or(f64::NAN, |row| data.get(row as usize, column))),
        )
    }))?;
    fill(columns, |_| true)
}

/// Fills the gaps of the `wanted` rows in the order of time. Each takes the observed value whose
/// surroundings are most like its own: the column's last value, its next observed one, and the
/// two best correlated columns that the row has.
fn fill(mut columns: Vec<Vec<f64>>, wanted: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
    let (dim, rows) = (columns.len(), columns[0].len());
    let observed = memory::try_collect(columns.iter().map(|c| Classes::new(c)?.levels(c)))?;
    let mut levels = memory::try_collect(observed.iter().map(|column| memory::copy(column)))?;
    let guides = memory::try_collect((0..dim).map(|column| Guides::new(&observed, column)))?;
    let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
    for (row, column) in
        (0..rows).filter(|&row| wanted(row)).flat_map(|row| (0..dim).map(move |c| (row, c)))
    {
        if !levels[column][row].is_nan() {
            continue;
        }
        let (Guides { donors, by_lag, partners }, own) = (&guides[column], &observed[column]);
        let ahead = (1..=LONGEST_GAP).find(|lag| own.get(row + lag).is_some_and(|u| !u.is_nan()));
        let known = partners.iter().filter(|(other, _)| !levels[*other][row].is_nan());
        // Each as a column, an offset in rows, and a weight.
        let mut clues = [
            Some((column, -1, by_lag[0])),
            ahead.map(|lag| (column, lag as isize, by_lag[lag - 1])),
            None,
            None,
        ];
        clues[2..]
            .iter_mut()
            .zip(known)
            .for_each(|(clue, &(other, weight))| *clue = Some((other, 0, weight)));
        let at = |column: &[f64], row: usize, offset| {
            *column.get(row.wrapping_add_signed(offset)).unwrap_or(&f64::NAN)
        };
        let clues = clues.map(|clue| {
            let (other, offset, weight) = clue?;
            Some((&observed[other][..], offset, weight, at(&levels[other], row, offset)))
                .filter(|clue| !clue.3.is_nan())
        });
        // Donors are tried in a row from a random one on, which is kind to the cache.
        let first = pick(&mut rng, donors.len() as u32).0 as usize;
        let tried = donors[first..]
            .iter()
            .chain(&donors[..first])
            .take(DONORS.min(donors.len().div_ceil(4)));
        let mut best = (f64::INFINITY, 0);
        for &donor in tried {
            let distance = clues.iter().flatten().map(|&(values, offset, weight, level)| {
                let gap = at(values, donor as usize, offset) - level;
                // `min` turns an unknown gap into the greatest.
                weight * (gap * gap).min(1.0)
            });
            let distance: f64 = distance.sum();
            if distance < best.0 {
                best = (distance, donor as usize);
            }
        }
        (columns[column][row], levels[column][row]) = (columns[column][best.1], own[best.1]);
    }
    let mut all = memory::reserve(dim * rows)?;
    all.extend(columns.into_iter().flatten());
    Ok(all)
}

/// What tells of a column's missing values. A correlation r weighs r² / (1 − r²).
struct Guides {
    /// The rows in which it was observed, shuffled.
    donors: Vec<u32>,
    /// From lag 1 on.
    by_lag: [f64; LONGEST_GAP],
    /// Other columns, the weightiest first.
    partners: Vec<(usize, f64)>,
}

impl Guides {
    fn new(levels: &[Vec<f64>], column: usize) -> Result<Self> {
        let own = &levels[column];
        if !own.iter().any(|level| level.is_nan()) {
            return Ok(Self {
                donors: Vec::new(),
                by_lag: [0.0; LONGEST_GAP],
                partners: Vec::new(),
            });
        }
        let weight = |other: &[f64]| {
            let r = correlation(
                own.iter()
                    .copied()
                    .zip(other.iter().copied())
                    .step_by(own.len().div_ceil(GUIDE_ROWS)),
            );
            if r.is_nan() {
                0.0
            } else {
                (r * r / (1.0 - r * r).max(LEAST_UNEXPLAINED)).max(LEAST_WEIGHT)
            }
        };
        let mut donors = memory::collect(0..own.len() as u32)?;
        donors.retain(|&row| !own[row as usize].is_nan());
        let mut rng = Key { seed: 0, id: column as u64 }.rng(Purpose::Shuffle, 0);
        (1..donors.len())
            .for_each(|last| donors.swap(last, pick(&mut rng, last as u32 + 1).0 as usize));
        let near = column.saturating_sub(64)..levels.len().min(column + 65);
        let mut partners = memory::collect(near.map(|other| (other, weight(&levels[other]))))?;
        partners.retain(|&(other, _)| other != column);
        heapsort::sort_by(&mut partners, |a, b| b.1.total_cmp(&a.1).then(a.0.cmp(&b.0)));
        let by_lag = std::array::from_fn(|lag| weight(own.get(lag + 1..).unwrap_or_default()));
        Ok(Self { donors, by_lag, partners })
    }
}

/// Where the stretches without a gap begin, in a series whose empty rows were taken out.
#[derive(Default)]
pub struct Sequences {
    /// The first row of each, ascending from 0, and then the number of rows. Empty without gaps.
    pub starts: Vec<u32>,
}

impl Sequences {
    /// The rows of a series that are not empty, row-major and filled, and their sequences.
    pub fn closed_up(data: Matrix) -> Result<(Vec<f64>, Self)> {
        let whole = filled(data, |row| !is_empty_row(data, row))?;
        let whole = Matrix::new(&whole, data.dim(), Layout::ColMajor)?;
        let (mut values, mut starts) = (memory::reserve(data.rows() * data.dim())?, Vec::new());
        for row in (0..data.rows()).filter(|&row| !is_empty_row(data, row)) {
            if row == 0 || is_empty_row(data, row - 1) {
                memory::push(&mut starts, (values.len() / data.dim()) as u32)?;
            }
            values.extend(whole.row(row));
        }
        memory::push(&mut starts, (values.len() / data.dim()) as u32)?;
        Ok((values, Self { starts: if starts.len() > 2 { starts } else { Vec::new() } }))
    }

    pub fn has_gaps(&self) -> bool {
        !self.starts.is_empty()
    }

    /// Each sequence's rows; none without gaps.
    pub fn ranges(&self) -> impl Iterator<Item = Range<usize>> {
        self.starts.windows(2).map(|ends| ends[0] as usize..ends[1] as usize)
    }

    /// The rows that have `count` rows before them in their sequence.
    pub fn rows_after(&self, count: usize) -> Result<Vec<u32>> {
        let mut rows = memory::reserve(self.starts.last().map_or(0, |&rows| rows as usize))?;
        rows.extend(self.starts.windows(2).flat_map(|ends| (ends[0]..ends[1]).skip(count)));
        Ok(rows)
    }
}
