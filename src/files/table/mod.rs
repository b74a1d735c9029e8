//! Tables in text files, as people save them; docs/tables.md has the rules.

mod cell;
mod columns;
mod date;
mod decode;
mod delimiter;
mod heading;
mod label;
mod options;
mod pwl_sample;
mod read;
mod records;
mod survey;
mod typed;
mod write;

use std::path::Path;

pub use options::{Column, DateOrder, Decimal, Format, ReadOptions, WriteOptions};

use super::disk;
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_TABLE_BYTES;
use crate::support::matrix::{Layout, Matrix};
use crate::support::types::ColumnType;

/// Numbers read from a file. A missing value is NaN.
#[derive(Clone, Debug, PartialEq)]
pub struct Table {
    values: Vec<f64>,
    /// One for each column; there is at least one.
    names: Vec<String>,
    types: Vec<ColumnType>,
    warning: Option<String>,
}

impl Table {
    /// Reads CSV, TSV, white-space columns or a pwlCopula sample. A file that could be read in
    /// two ways is refused, with the line and the option that decides.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        disk::read(path.as_ref(), |mut file| {
            let check = |len| {
                ensure!(
                    len <= MAX_TABLE_BYTES,
                    Limit,
                    "it is larger than the limit of {MAX_TABLE_BYTES} bytes"
                );
                Ok(())
            };
            check(file.metadata()?.len())?;
            let mut bytes = Vec::new();
            disk::read_up_to(&mut file, decode::TELLING_BYTES, &mut bytes)?;
            decode::encoding_of(&bytes)?;
            disk::read_up_to(&mut file, MAX_TABLE_BYTES, &mut bytes)?;
            check(bytes.len() as u64)?;
            Self::parse(&bytes, options)
        })
    }

    /// As [`read`](Self::read), for a file's bytes.
    pub fn parse(bytes: &[u8], options: &ReadOptions) -> Result<Self> {
        read::table(&decode::text(bytes)?, options)
    }

    /// Writes `data` so that every double is read back exactly. `names` is empty, or has one for
    /// each column. A failure leaves any old file whole.
    pub fn write(
        path: impl AsRef<Path>,
        data: Matrix,
        names: &[&str],
        options: &WriteOptions,
    ) -> Result<()> {
        write::table(path.as_ref(), data, names, options)
    }

    /// The numbers, row-major.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The numbers as a matrix.
    pub fn matrix(&self) -> Matrix<'_> {
        Matrix::new(&self.values, self.names.len(), Layout::RowMajor)
            .expect("a table has whole rows")
    }

    /// Each column's name; empty where the file has none.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// Each column's type under `text=convert`; else none.
    pub fn types(&self) -> &[ColumnType] {
        &self.types
    }

    /// Which columns were left out, and which were read as labels though they hold numbers.
    pub fn warning(&self) -> Option<&str> {
        self.warning.as_deref()
    }
}
