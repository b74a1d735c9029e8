//! A model against its data.

use std::str::FromStr;

use super::Stream;
use crate::model::Model;
use crate::options::StreamOptions;
use crate::report::{CompareOptions, Report};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::{Layout, Matrix, element_count};
use crate::support::message::{Message, message};
use crate::support::syntax::{Pairs, Term};
use crate::support::text::to_digits;
use crate::support::{limits, memory, types, watch};

/// Generated rows for each row of the data: with four, chance in them adds 12% to a standard error.
const ROWS_PER_ROW: usize = 4;
/// So many rows cost little, and more than so many make a verdict slow.
const FEWEST_ROWS: usize = 10_000;
const MOST_ROWS: usize = 1_000_000;
/// A stream's calls are not watched, so they are cut up: into values enough for several threads, and
/// into far fewer rows where gaps are filled in, which can take a search for each.
const VALUES_AT_ONCE: usize = 1 << 20;
const FILLED_AT_ONCE: usize = 1024;

/// How to compare a model with data. Parses from a string such as `"rows=50000 threads=2"`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ModelCompareOptions {
    /// The rows to generate. Without it, four times the data's, from 10,000 to a million.
    pub rows: Option<usize>,
    /// As in [`CompareOptions`].
    pub lags: Option<usize>,
    /// How they are generated.
    pub stream: StreamOptions,
}

impl FromStr for ModelCompareOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let options = Self {
            rows: pairs.one("rows", Term::count)?,
            lags: pairs.one("lags", Term::count)?,
            stream: StreamOptions::take(&mut pairs)?,
        };
        pairs.finish("a model's comparison").map(|()| options)
    }
}

/// What stands for the data in a comparison.
struct Sample {
    /// Row-major.
    values: Vec<f64>,
    keeps_order: bool,
    /// How it differs from the data.
    note: Option<Message>,
}

impl Model {
    /// Compares `data` with the first rows of the stream that has this seed and id. A model that imitates
    /// blanks takes each NaN for one. Any other fills in the gaps, with the next id; if it cannot, the
    /// complete rows are compared. The summary says which.
    pub fn compare_with(
        &self,
        data: Matrix,
        seed: u64,
        id: u64,
        options: &ModelCompareOptions,
    ) -> Result<Report> {
        let (found, dim) = (data.dim(), self.dim());
        ensure!(found == dim, Argument, "the data has {found} columns, the model {dim}");
        let mut stream = Stream::new(self, seed, id, &options.stream)?;
        let Sample { values, keeps_order, note } =
            self.without_gaps(data, seed, id.wrapping_add(1))?;
        let sample = Matrix::new(&values, dim, Layout::RowMajor)?;

        let usual = sample.rows().saturating_mul(ROWS_PER_ROW).clamp(FEWEST_ROWS, MOST_ROWS);
        let rows = options.rows.unwrap_or(usual);
        limits::check_rows(rows)?;
        let mut generated = memory::filled(element_count(rows, dim)?, 0.0)?;
        for piece in generated.chunks_mut(VALUES_AT_ONCE.next_multiple_of(dim)) {
            watch::poll()?;
            stream.sample(piece.len() / dim, Layout::RowMajor, piece)?;
        }

        let generated = Matrix::new(&generated, dim, Layout::RowMajor)?;
        let mut report = Report::new(sample, generated, &self.comparing(options, keeps_order)?)?;
        report.notes.extend(note);
        report
            .notes
            .extend(self.warning().map(|_| "The model has a warning, in its description.".into()));
        Ok(report)
    }

    /// All that a report needs to know of the model.
    fn comparing(
        &self,
        options: &ModelCompareOptions,
        keeps_order: bool,
    ) -> Result<CompareOptions> {
        let has_period = self.quantities().contains(&"period");
        Ok(CompareOptions {
            lags: options.lags.unwrap_or(CompareOptions::default().lags),
            replications: 1,
            period: if has_period { self.get("period")?.first().copied() } else { None },
            series: self.window() > 1 && keeps_order,
            names: memory::copy(self.names())?,
            types: types::for_each_column(self.types(), self.dim())?,
            blanks: self.imitates_blanks(),
        })
    }

    fn imitates_blanks(&self) -> bool {
        (0..self.dim()).any(|column| self.kind.has_blanks(column))
    }

    /// The complete rows alone would be unlike the whole, so they are the last resort.
    fn without_gaps(&self, data: Matrix, seed: u64, id: u64) -> Result<Sample> {
        if let Some((row, column, _)) = data.find(f64::is_infinite) {
            let (row, column) = (row + 1, self.names.label(column));
            return Err(error!(
                Data,
                "row {row}, column {column} is infinite; data must be finite"
            ));
        }
        let mut values = rows_where(data, |_| true)?;
        let (gaps, count) = (values.iter().filter(|value| value.is_nan()).count(), values.len());
        if gaps == 0 || self.imitates_blanks() {
            return Ok(Sample { values, keeps_order: true, note: None });
        }
        match self.fill_in(&mut values, seed, id) {
            Ok(()) => {
                let share = to_digits(100.0 * gaps as f64 / count as f64, 2);
                let note = message!(
                    "The model filled in {gaps} of the sample's {count} values ({share}%), which flatters it."
                );
                Ok(Sample { values, keeps_order: true, note: Some(note) })
            }
            Err(error) if error.is_fatal() => Err(error),
            Err(_) => {
                let values = rows_where(data, |row| !data.row(row).any(f64::is_nan))?;
                let rows = values.len() / data.dim();
                ensure!(
                    rows >= 2,
                    Data,
                    "this model cannot fill in the gaps, and fewer than 2 rows are complete"
                );
                let note =
                    message!("Only the {rows} complete rows are compared, and not their order.");
                Ok(Sample { values, keeps_order: false, note: Some(note) })
            }
        }
    }

    /// Draws each NaN given the rest of its row, and in a series given the rows before it too.
    fn fill_in(&self, values: &mut [f64], seed: u64, id: u64) -> Result<()> {
        let (mut stream, dim) =
            (Stream::new(self, seed, id, &StreamOptions::default())?, self.dim());
        let is_needed = |row: &&mut [f64]| self.window() > 1 || row.iter().any(|x| x.is_nan());
        let mut rows = memory::try_collect(values.chunks_mut(dim).filter(is_needed).map(Ok))?;
        for piece in rows.chunks_mut(FILLED_AT_ONCE) {
            let mut given = memory::reserve(piece.len() * dim)?;
            piece.iter().for_each(|row| given.extend_from_slice(row));
            let mut drawn = memory::filled(given.len(), 0.0)?;
            stream.sample_between(&given, &given, piece.len(), Layout::RowMajor, &mut drawn)?;
            piece
                .iter_mut()
                .zip(drawn.chunks(dim))
                .for_each(|(row, drawn)| row.copy_from_slice(drawn));
        }
        Ok(())
    }
}

/// Row-major.
fn rows_where(data: Matrix, is_kept: impl Fn(usize) -> bool) -> Result<Vec<f64>> {
    let mut values = memory::reserve(data.rows() * data.dim())?;
    (0..data.rows()).filter(|&row| is_kept(row)).for_each(|row| values.extend(data.row(row)));
    Ok(values)
}
