//! Tells titles, the header and row names from the data. A row that might be data is never
//! passed over silently.

use super::ReadOptions;
use super::cell::{Meaning, name, resembles_number};
use super::delimiter::{Row, commonest, first_rows, usual_width};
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

impl Body<'_> {
    /// A column as an error names it.
    pub fn place(&self, column: usize) -> String {
        match self.names[column].as_str() {
            "" => format!("column {}", column + 1),
            name => format!("column {} ({name:.40})", column + 1),
        }
    }
}

pub fn find_body<'a>(start: &Records<'a>, options: &ReadOptions) -> Result<Body<'a>> {
    let (mut rows, header) = (first_rows(start)?, options.header);
    let declared = usize::from(header == Some(true)).min(rows.len());
    let any_width = || commonest(rows[declared..].iter().map(|row| row.cells.len()));
    let width = usual_width(&rows[declared..]).or_else(|| any_width().filter(|_| start.has_labels));
    let Some(width) = width else { return Err(no_numbers(start, &rows)) };
    let usual =
        || rows[declared..].iter().filter(|row| row.cells.len() == width && row.has_values());
    let mut numeric = memory::collect((0..width).map(|column| {
        let count = |wanted: fn(Meaning) -> bool| {
            usual().filter(|row| wanted(row.meanings[column])).count()
        };
        count(Meaning::is_value) >= count(|meaning| meaning == Meaning::Text).max(1)
    }))?;
    if header.is_none() && (options.skip_text || start.has_labels) {
        allow_for_labels(&mut rows, &mut numeric, start.has_labels);
    }
    let (first, heading) = match header {
        None if start.has_labels && !numeric.contains(&true) => guess_among_labels(&rows, width)?,
        None => guess(&rows, &numeric)?,
        Some(_) => (declared, rows[..declared].first()),
    };

    let data = &rows[first..];
    ensure!(!data.is_empty(), Format, "it has a header, but no rows");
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
    let count = names.len().max(used.saturating_sub(offset));
    ensure!(
        count > 0,
        Format,
        "line {}: its cells are empty, and there are no names",
        data[0].line
    );
    let mut all = memory::filled(count, String::new())?;
    all.iter_mut().zip(names).for_each(|(slot, name)| *slot = name);
    let mut records = data[0].from.clone();
    records.labelled_width =
        (start.has_labels && heading.is_some() && !numeric[0]).then_some(width);
    Ok(Body { records, offset, names: all })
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

/// Mends what the first rows seem to hold, so that none with labels or blanks passes for a header.
fn allow_for_labels(rows: &mut [Row], numeric: &mut [bool], converts: bool) {
    let width = numeric.len();
    for (column, is_numeric) in numeric.iter_mut().enumerate() {
        let cells = || rows.iter().filter(|row| row.cells.len() == width);
        let count = |wanted: fn(Meaning) -> bool| {
            cells().filter(|row| wanted(row.meanings[column])).count()
        };
        let (numbers, times) = (count(|m| m.number().is_some()), count(|m| m == Meaning::Time));
        if converts {
            // "None" and "NA" are labels too, so they show nothing beside other words.
            let words = count(|m| m == Meaning::Text).saturating_sub(1);
            *is_numeric &= numbers + times >= words.max(1);
        }
        for index in 0..rows.len() {
            let Some(&meaning) = rows[index].meanings.get(column).filter(|_| *is_numeric) else {
                continue;
            };
            let text = rows[index].cells[column].text;
            let recurs = || {
                rows[index + 1..]
                    .iter()
                    .any(|row| row.cells.get(column).is_some_and(|c| c.text == text))
            };
            let is_below_row = rows[..index].last().is_some_and(|row| row.cells.len() == width);
            rows[index].meanings[column] = match meaning {
                // A month names a column of numbers.
                Meaning::Time if times < numbers => Meaning::Text,
                // A grade among numbers.
                Meaning::Text if (is_below_row || resembles_number(text)) && recurs() => {
                    Meaning::Missing
                }
                other => other,
            };
        }
    }
    let columns = || (0..width).filter(|&column| numeric[column]);
    let all_are = |row: &Row, meaning| columns().all(|c| row.meanings.get(c) == Some(&meaning));
    let names = rows.iter().position(|row| all_are(row, Meaning::Text)).unwrap_or(rows.len());
    for row in rows.iter_mut().skip(names + 1).filter(|row| converts && row.cells.len() == width) {
        if all_are(row, Meaning::Empty) {
            columns().for_each(|column| row.meanings[column] = Meaning::Missing);
        }
    }
}

/// As [`guess`], for a table of labels alone: its names do not come again in their columns.
fn guess_among_labels<'r, 'a>(
    rows: &'r [Row<'a>],
    width: usize,
) -> Result<(usize, Option<&'r Row<'a>>)> {
    let filled = |row: &Row| row.cells.iter().filter(|cell| !cell.text.is_empty()).count();
    let is_full = |row: &Row| {
        row.cells.len() + 1 >= width && (filled(row) >= 2 || row.cells[0].text.is_empty())
    };
    let header = rows.iter().position(is_full).filter(|_| width > 1).unwrap_or(0);
    for (index, row) in rows[..=header].iter().enumerate() {
        let recurs = |&column: &usize| {
            let text = row.cells[column].text;
            let is_same = |other: &Row| other.cells.get(column).is_some_and(|c| c.text == text);
            !text.is_empty() && rows[index + 1..].iter().any(is_same)
        };
        let mut again = (0..row.cells.len()).filter(recurs);
        if let Some(column) = again.next()
            && 2 * (1 + again.count()) >= filled(row)
        {
            return Err(unsure(row, column));
        }
    }
    Ok((header + 1, rows.get(header)))
}

fn unsure(row: &Row, cell: usize) -> Error {
    let (line, text) = (row.line, row.cells[cell].text);
    error!(
        Format,
        "line {line} could be names or data ('{text:.40}'); pass {} with {}, or {}, or correct it",
        opt!("header=yes"),
        opt!("skip={}", line - 1),
        opt!("header=no")
    )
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
