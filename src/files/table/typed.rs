//! How a column's values are written where its type makes them labels or times.

use std::io::{self, Write};

use super::cell::{Meaning, is_summary};
use super::label::{is_misread, is_truth_value, may_be_guarded};
use crate::support::calendar::{SECONDS, Style};
use crate::support::error::{Result, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::Col;
use crate::support::types::ColumnType;

pub enum Typed<'a> {
    /// The labels, and whether each has an apostrophe before it.
    Labels(&'a [String], Vec<bool>),
    /// With the seconds in a unit.
    Times(Style, f64),
}

impl<'a> Typed<'a> {
    /// `None` for a column that is written as numbers. Any codes have been checked.
    pub fn new(own: &'a ColumnType, data: Matrix, column: usize) -> Result<Option<Self>> {
        let values = || data.column(column).filter(|value| !value.is_nan());
        if let Some(unit) = own.seconds() {
            let is_stray = |value: f64| !value.is_nan() && !SECONDS.contains(&(unit * value));
            if let Some(row) = data.column(column).position(is_stray) {
                let (value, column) = (data.get(row, column), Col(column));
                return Err(error!(
                    Data,
                    "row {}, column {column} is {value:?}, which is no time in the years 1 to 9999",
                    row + 1
                ));
            }
            return Ok(Some(Self::Times(Style::of(values().map(|value| unit * value)), unit)));
        }
        let labels = own.labels();
        if labels.is_empty() {
            return Ok(None);
        }
        // A column of truth values is meant as such, and "None" is a label beside other words.
        let is_logical = labels.iter().all(|label| is_truth_value(label));
        let has_word = values().filter_map(|x| own.label(x)).any(|l| !Meaning::is_missing_word(l));
        // A label that starts the last row and no other would pass for a row of totals.
        let last = data.column(column).last().filter(|_| column == 0);
        let lone = last.filter(|&last| values().filter(|&value| value == last).count() == 1);
        let is_guarded = |label: &String| {
            if label.starts_with('\'') {
                return may_be_guarded(label);
            }
            is_misread(label)
                || (!is_logical && is_truth_value(label))
                || (!has_word && Meaning::is_missing_word(label))
                || (is_summary(label) && lone.and_then(|code| own.label(code)) == Some(label))
        };
        Ok(Some(Self::Labels(labels, memory::collect(labels.iter().map(is_guarded))?)))
    }

    pub fn write(&self, out: &mut impl Write, value: f64, delimiter: char) -> io::Result<()> {
        match self {
            Self::Labels(labels, is_guarded) => {
                let index = value as usize - 1;
                quoted(out, &labels[index], is_guarded[index])
            }
            Self::Times(style, unit) if delimiter == ' ' => {
                write!(out, "\"{}\"", style.show(unit * value))
            }
            Self::Times(style, unit) => write!(out, "{}", style.show(unit * value)),
        }
    }
}

/// Writes a name or a label in quotes.
pub fn quoted(out: &mut impl Write, text: &str, has_apostrophe: bool) -> io::Result<()> {
    for (index, piece) in text.split('"').enumerate() {
        out.write_all(if index == 0 && has_apostrophe { b"\"'" } else { b"\"" })?;
        out.write_all(piece.as_bytes())?;
        out.write_all(b"\"")?;
    }
    Ok(())
}
