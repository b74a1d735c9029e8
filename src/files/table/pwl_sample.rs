//! pwlCopula's sample and `.gen` files: the column count, the row count, then the values.

use super::records::Records;
use super::{Format, Table};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::message::opt;

/// The table in such a file, or `None` if `format` is `Auto` and it is some other file.
pub fn read(start: &Records, format: Format) -> Result<Option<Table>> {
    let mut lines = start.clone();
    let mut text = lines.rest();
    while !text.is_empty()
        && lines.take_line().trim_start().chars().next().is_none_or(|c| "#%".contains(c))
    {
        text = lines.rest();
    }
    let text = text.trim();
    let mut words = text.split_ascii_whitespace();
    let mut count = || {
        words
            .next()?
            .parse()
            .ok()
            .filter(|n: &f64| *n >= 1.0 && n.fract() == 0.0)
            .map(|n| n as usize)
    };
    let (Some(dim), Some(rows)) = (count(), count()) else {
        ensure!(
            format == Format::Auto,
            Format,
            "a pwlCopula sample starts with its column and row counts, and this file does not"
        );
        return Ok(None);
    };
    let (announced, found) = (dim.saturating_mul(rows), words.clone().count());
    let mut widths = text
        .split(['\r', '\n'])
        .map(|line| line.split_ascii_whitespace().count())
        .filter(|&width| width > 0);
    let first_width = widths.next().unwrap_or(0);
    let one_line = first_width == found + 2;
    if format == Format::Auto && !one_line {
        if announced != found || words.clone().any(|word| word.parse::<f64>().is_err()) {
            return Ok(None);
        }
        ensure!(
            widths.any(|width| width != first_width),
            Format,
            "line 1: {dim} and {rows} may be data, or the column and row counts of a pwlCopula sample; pass {} or {}",
            opt!("format=space"),
            opt!("format=pwlcopula")
        );
    }
    ensure!(
        announced == found,
        Format,
        "line 1: as a pwlCopula sample it announces {rows} rows of {dim} values, but {found} values follow; if it is a plain row, pass {}",
        opt!("format=space")
    );
    let mut values = memory::reserve(found)?;
    for (index, word) in words.enumerate() {
        let (row, column) = (index / dim + 1, index % dim + 1);
        let value = if word == "NA" { Some(f64::NAN) } else { word.parse().ok() };
        // Digits that overflow, such as 1e999, are not an infinity.
        let value = value.filter(|v| v.is_finite() || !word.contains(|c: char| c.is_ascii_digit()));
        values.push(value.ok_or_else(|| {
            error!(
                Format,
                "row {row}, column {column} of the pwlCopula sample: '{word:.40}' is not a number"
            )
        })?);
    }
    Ok(Some(Table {
        warning: None,
        types: Vec::new(),
        values,
        names: memory::filled(dim, String::new())?,
    }))
}
