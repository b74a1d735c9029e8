//! Writes a table, each number in the fewest digits that give it back exactly.

use std::fmt::Write as _;
use std::io::Write;
use std::path::Path;

use super::cell::needs_apostrophe;
use super::records::trimmed;
use super::typed::{Typed, quoted};
use super::{Decimal, Format, WriteOptions};
use crate::files::disk::Draft;
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::message::opt;
use crate::support::names::{self, Names};
use crate::support::types::ColumnType;
use crate::support::{limits, memory};

pub fn table(path: &Path, data: Matrix, names: &[&str], options: &WriteOptions) -> Result<()> {
    let (dim, count) = (data.dim(), names.len());
    ensure!(count == 0 || count == dim, Argument, "there are {count} names for {dim} columns");
    if data.rows() == 0 {
        // No values stand behind dim, and the header alone could fill the disk.
        limits::check_shape(dim, 1)?;
    }
    let extension = path.extension().unwrap_or_default().to_ascii_lowercase();
    let format = match (options.format, extension.to_str()) {
        (Format::Auto, Some("gen")) => Format::PwlCopula,
        (Format::Auto, Some("tsv" | "tab")) => Format::Tsv,
        (Format::Auto, Some("txt" | "dat")) => Format::Space,
        (Format::Auto, _) if options.decimal == Decimal::Comma => Format::Semicolon,
        (Format::Auto, _) => Format::Csv,
        (format, _) => format,
    };
    let comma = options.decimal == Decimal::Comma
        || (options.decimal, format) == (Decimal::Auto, Format::Semicolon);
    ensure!(
        !(comma && matches!(format, Format::Csv | Format::PwlCopula)),
        Option,
        "{} needs {}, tsv or space",
        opt!("decimal=comma"),
        opt!("format=semicolon")
    );
    let delimiter = format.delimiter().map_or(',', char::from);
    let columns = described(names, dim, options, format)?;
    columns.check_codes(data)?;
    let types = columns.types();
    let typed = types.iter().enumerate().map(|(column, own)| Typed::new(own, data, column));
    let typed = memory::try_collect(typed).map_err(|e| columns.put_in_error(e))?;
    let draft = Draft::write(path, |out| {
        let has_header = options.header && format != Format::PwlCopula;
        let labels = types.iter().flat_map(ColumnType::labels).map(String::as_str);
        if !names.iter().copied().filter(|_| has_header).chain(labels).all(str::is_ascii) {
            // Without the mark, Excel takes UTF-8 for the local code page.
            write!(out, "\u{feff}")?;
        }
        if format == Format::PwlCopula {
            write!(out, "{dim} {}", data.rows())?;
        } else if has_header {
            header(out, names, dim, delimiter)?;
        }
        let mut text = String::new();
        for row in 0..data.rows() {
            for (column, value) in data.row(row).enumerate() {
                text.clear();
                text.extend((column > 0 || format == Format::PwlCopula).then_some(delimiter));
                if let Some(typed) = typed.get(column).filter(|own| own.is_some() || value.is_nan())
                {
                    out.write_all(text.as_bytes())?;
                    // Without quotes, a row of blanks would be passed over.
                    let is_lost =
                        || delimiter == ' ' || (column == 0 && data.row(row).all(f64::is_nan));
                    match typed {
                        Some(typed) if !value.is_nan() => typed.write(out, value, delimiter)?,
                        _ if is_lost() => quoted(out, "", false)?,
                        _ => {}
                    }
                    continue;
                }
                // Alone on its line, 3,6 could be two numbers.
                let quote = (comma && dim == 1).then_some('"');
                text.extend(quote);
                number(&mut text, value, comma, delimiter);
                text.extend(quote);
                out.write_all(text.as_bytes())?;
            }
            if format != Format::PwlCopula || row + 1 == data.rows() {
                writeln!(out)?;
            }
        }
        Ok(())
    });
    draft?.commit()
}

/// The names and types, for checks and their messages. pwlCopula's files hold numbers alone.
fn described(names: &[&str], dim: usize, options: &WriteOptions, format: Format) -> Result<Names> {
    if options.types.is_empty() || format == Format::PwlCopula {
        return Ok(Names::default());
    }
    let names = memory::try_collect(names.iter().map(|name| names::owned(name.chars())))?;
    Names::new(&names, dim)?.with_types(&options.types, dim)
}

fn header(out: &mut impl Write, names: &[&str], dim: usize, delimiter: char) -> Result<()> {
    for column in 0..dim {
        match names.get(column).filter(|name| !trimmed(name).is_empty()) {
            Some(name) => quoted(out, name, needs_apostrophe(name))?,
            None => write!(out, "\"V{}\"", column + 1)?,
        }
        write!(out, "{}", if column + 1 < dim { delimiter } else { '\n' })?;
    }
    Ok(())
}

fn number(text: &mut String, value: f64, comma: bool, delimiter: char) {
    _ = match value {
        f64::INFINITY => write!(text, "Inf"),
        f64::NEG_INFINITY => write!(text, "-Inf"),
        _ => write!(text, "{value:?}"),
    };
    if text.ends_with(".0") {
        text.truncate(text.len() - 2);
    }
    if let Some(point) = text.find('.') {
        // Exactly three decimals could be read as thousands where the mark is not the usual one.
        let unusual = comma || delimiter == ';';
        if unusual && text.len() - point == 4 && !text.contains('e') {
            text.push('0');
        }
        if comma {
            text.replace_range(point..=point, ",");
        }
    }
}
