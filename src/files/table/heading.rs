//! Tells titles, the header and row names from the data. A row that might be data is never
//! passed over silently.

use super::cell::{Meaning, name, resembles_number};
use super::delimiter::{Row, first_rows, usual_width};
use super::records::Records;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::memory;
use crate::support::message::opt;

/// Where a table's data is.
pub struct Body<'a> {
    /// Reads the first row of data next.
    pub records: Records<'a>,
    /// 1 if rows start with a row name, else 0.
    pub offset: usize,
    /// One for each column after that. Further cells must be empty.
    pub names: Vec<String>,
}

pub fn find_body<'a>(start: &Records<'a>, header: Option<bool>) -> Result<Body<'a>> {
    let rows = first_rows(start)?;
    let declared = usize::from(header == Some(true)).min(rows.len());
    let Some(width) = usual_width(&rows[declared..]) else { return Err(no_numbers(start, &rows)) };
    let usual =
        || rows[declared..].iter().filter(|row| row.cells.len() == width && row.has_values());
    let numeric = memory::collect((0..width).map(|column| {
        let count = |wanted: fn(Meaning) -> bool| {
            usual().filter(|row| wanted(row.meanings[column])).count()
        };
        count(Meaning::is_value) >= count(|meaning| meaning == Meaning::Text).max(1)
    }))?;
    let (first, heading) = match header {
        None => guess(&rows, &numeric)?,
        Some(_) => (declared, rows[..declared].first()),
    };

    let data = &rows[first..];
    let mut names = match heading {
        Some(row) => names_in(row)?,
        None => commented_names(&data[0], width)?,
    };
    let is_short = names.len() < width;
    while names.last().is_some_and(String::is_empty) {
        names.pop();
    }
    let filled = |row: &Row| {
        row.meanings.iter().rposition(|&m| m != Meaning::Empty).map_or(0, |last| last + 1)
    };
    let used =
        data.iter().filter(|row| row.cells.len() == width).map(filled).max().unwrap_or(width);
    let offset = usize::from(width > 1 && has_row_names(data, &names, is_short, used));
    if offset == 1 && names[0].is_empty() {
        names.remove(0);
    }
    if !names.is_empty() && !(used.saturating_sub(offset)..=width - offset).contains(&names.len()) {
        // Between white space, the words of a title or of long names are no cells.
        let is_title = start.delimiter == b' ' || names.len() == 1;
        // Names from a comment were only a guess.
        if let Some(row) = heading {
            ensure!(
                is_title && header.is_none(),
                Format,
                "line {} has {} names, but line {} has {width} cells; if it is a title, pass {}",
                row.line,
                names.len(),
                data[0].line,
                opt!("skip={}", row.line)
            );
        }
        names.clear();
    }
    let count = names.len().max(used - offset);
    let mut all = memory::filled(count, String::new())?;
    all.iter_mut().zip(names).for_each(|(slot, name)| *slot = name);
    Ok(Body { records: data[0].from.clone(), offset, names: all })
}

fn names_in(row: &Row) -> Result<Vec<String>> {
    memory::try_collect(row.cells.iter().map(|cell| memory::string(name(cell.text))))
}

fn no_numbers(start: &Records, rows: &[Row]) -> Error {
    let mut records = start.clone();
    let unsplit = (0..=rows.len()).try_for_each(|_| records.next(&mut Vec::new()).map(drop));
    unsplit.err().unwrap_or_else(|| match rows.get(1).or(rows.first()) {
        Some(row) => error!(
            Format,
            "no rows of numbers were found; line {} starts with '{:.40}'",
            row.line,
            row.cells[0].text
        ),
        None => error!(Format, "it is empty: it has no rows"),
    })
}

/// The index of the first row of data, and the row that names the columns.
fn guess<'r, 'a>(rows: &'r [Row<'a>], numeric: &[bool]) -> Result<(usize, Option<&'r Row<'a>>)> {
    let width = numeric.len();
    let columns = || (0..width).filter(|&column| numeric[column]);
    let is_data = |row: &Row| {
        row.cells.len() == width
            && row.has_values()
            && columns().all(|c| row.meanings[c] != Meaning::Text)
    };
    let first =
        rows.iter().position(is_data).or(rows.iter().position(Row::has_values)).unwrap_or(0);
    let unsure = |row: &Row, cell: usize| {
        let (line, text) = (row.line, row.cells[cell].text);
        error!(
            Format,
            "line {line} could be names or data ('{text:.40}'); pass {} with {}, or {}, or correct it",
            opt!("header=yes"),
            opt!("skip={}", line - 1),
            opt!("header=no")
        )
    };
    let Some(last) = rows[..first].last() else {
        let next = rows.get(1).filter(|next| is_data(next) && is_data(&rows[0]));
        let quoted = |row: &Row| columns().filter(|&c| row.cells[c].quoted).count();
        return match next {
            Some(next) if quoted(&rows[0]) == columns().count() && quoted(next) == 0 => {
                Ok((1, rows.first()))
            }
            Some(next) if counts_columns(&rows[0], next, columns()) => {
                Err(unsure(&rows[0], width - 1))
            }
            _ => Ok((0, None)),
        };
    };

    let text = last.meanings.iter().position(|&meaning| meaning == Meaning::Text);
    let is_number_word = |word: &str| Meaning::of(word).number().is_some();
    let follows_names =
        first >= 2 && rows[first - 2].line + 1 == last.line && rows[first - 2].cells.len() == width;
    let spoilt = |column: usize| {
        let text = last.cells[column].text;
        resembles_number(text)
            || (follows_names
                && width == 1
                && (text.starts_with('#') || text.split(' ').any(is_number_word)))
    };
    match text {
        // A short or long row of values: reading will name it.
        None => return Ok((first - 1, None)),
        Some(text) if last.cells.len() == width && (last.has_values() || columns().all(spoilt)) => {
            let text = columns().find(|&c| last.meanings[c] == Meaning::Text).unwrap_or(text);
            // Under a header it can only be data, and reading will name the cell.
            let header = follows_names
                .then(|| &rows[first - 2])
                .filter(|row| !row.has_values() && width > 1);
            return header
                .map(|header| (first - 1, Some(header)))
                .ok_or_else(|| unsure(last, text));
        }
        Some(text) if last.has_values() && (text > 0 || follows_names) => {
            return Err(unsure(last, text));
        }
        Some(_) if last.has_values() => return Ok((first, None)),
        Some(_) => {}
    }
    let is_unit = |cell: &super::records::Cell| {
        cell.text.starts_with(['(', '[']) || cell.text.chars().count() <= 4
    };
    let named = |row: &Row| !row.has_values() && row.cells.iter().all(|cell| !cell.text.is_empty());
    let units = width > 1
        && follows_names
        && named(&rows[first - 2])
        && last.cells.iter().all(is_unit)
        && repeats_or_brackets(last);
    Ok((first, Some(if units { &rows[first - 2] } else { last })))
}

/// Whether a row under another is surely units: names would neither repeat nor be in brackets.
fn repeats_or_brackets(row: &Row) -> bool {
    let texts = || row.cells.iter().map(|cell| cell.text);
    texts().any(|text| text.is_empty() || text.starts_with(['(', '[']))
        || texts().skip(1).any(|text| text == row.cells[0].text)
}

/// Whether a first row is 0, 1, 2, … (pandas's names) or successive years, unlike the next.
fn counts_columns(row: &Row, next: &Row, columns: impl Iterator<Item = usize> + Clone) -> bool {
    let whole = |row: &Row, column: usize| row.cells[column].text.parse::<u32>().ok();
    let Some(start) = columns.clone().next().and_then(|column| whole(row, column)) else {
        return false;
    };
    let is_year = |number| (1900..2100).contains(&number);
    let unlike =
        |column| whole(next, column).is_none_or(|number| is_year(start) && !is_year(number));
    (start == 0 || is_year(start))
        && columns.clone().count() > 1
        && columns
            .zip(start..)
            .all(|(column, expected)| whole(row, column) == Some(expected) && unlike(column))
}

/// The names in a comment just above the data, as NumPy writes them, if there are `width`.
fn commented_names(first: &Row, width: usize) -> Result<Vec<String>> {
    let (mut records, mut cells) = (first.from.clone(), Vec::new());
    records.next(&mut cells)?;
    let comment = Records::new(records.comment.unwrap_or_default(), records.delimiter);
    match first_rows(&comment)?.first() {
        Some(row) if width > 1 && row.cells.len() == width && !row.has_values() => names_in(row),
        _ => Ok(Vec::new()),
    }
}

/// Whether the first column holds row names: R and pandas leave its name empty, or out. In
/// the second case the header `is_short`: it has fewer cells than the rows.
fn has_row_names(data: &[Row], names: &[String], is_short: bool, used: usize) -> bool {
    let is_label = |row: &Row| row.cells[0].quoted || row.meanings[0] == Meaning::Text;
    let is_index = |row: &Row| row.cells[0].text.parse::<u64>().is_ok();
    match names.first() {
        Some(first) if first.is_empty() => data.iter().all(|row| is_label(row) || is_index(row)),
        Some(_) if is_short && names.len() + 1 == used => {
            let numbered =
                data.iter().zip(1..).all(|(row, number)| row.cells[0].text.parse() == Ok(number));
            numbered || data.iter().all(is_label)
        }
        _ => false,
    }
}
