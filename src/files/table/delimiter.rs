//! Tells which delimiter a file uses, from its first records.

use super::cell::Meaning;
use super::date::Stamp;
use super::records::{Cell, Records};
use super::{DateOrder, Decimal, ReadOptions};
use crate::support::error::{Result, error};
use crate::support::memory;
use crate::support::message::opt;

/// From the surest sign to the least sure: a comma may be a decimal mark, a space part of a text.
const DELIMITERS: [u8; 5] = *b"\t;|, ";
const MOST_RECORDS: usize = 300;
const ENOUGH_CELLS: usize = 3000;

/// One of a file's first records.
pub struct Row<'a> {
    /// Reads this record next.
    pub from: Records<'a>,
    pub line: usize,
    pub cells: Vec<Cell<'a>>,
    pub meanings: Vec<Meaning>,
}

impl Row<'_> {
    pub fn has_values(&self) -> bool {
        self.meanings.iter().any(|meaning| meaning.is_value())
    }
}

/// The first records, up to any that cannot be split: reading will report that one.
pub fn first_rows<'a>(start: &Records<'a>) -> Result<Vec<Row<'a>>> {
    let (mut records, mut rows, mut seen) = (start.clone(), Vec::new(), 0);
    while rows.len() < MOST_RECORDS && (seen < ENOUGH_CELLS || rows.len() < 20) {
        let (from, mut cells) = (records.clone(), Vec::new());
        let line = match records.next(&mut cells) {
            Err(error) if error.is_fatal() => return Err(error),
            Ok(Some(line)) => line,
            _ => break,
        };
        let is_time = |text| start.has_labels && Stamp::of(text, DateOrder::Auto).is_some();
        let meanings = memory::collect(cells.iter().map(|cell| match Meaning::of(cell.text) {
            Meaning::Text if is_time(cell.text) => Meaning::Time,
            meaning => meaning,
        }))?;
        let row = Row { from, line, cells, meanings };
        seen += if row.has_values() { row.cells.len() } else { 0 };
        memory::push(&mut rows, row)?;
    }
    Ok(rows)
}

/// The commonest number of cells among the rows with values; of two, the later one's.
pub fn usual_width(rows: &[Row]) -> Option<usize> {
    commonest(rows.iter().filter(|row| row.has_values()).map(|row| row.cells.len()))
}

pub fn commonest(widths: impl Iterator<Item = usize> + Clone) -> Option<usize> {
    widths.clone().max_by_key(|&width| widths.clone().filter(|&other| other == width).count())
}

/// Whether some rows are the rule, and the others titles or faults.
fn are_most(count: usize, rows: &[Row]) -> bool {
    10 * count >= 9 * rows.len() || (count >= 2 && count + 1 == rows.len())
}

/// The delimiter of a table with labels or times. Those hold spaces, and may be all that it has.
fn among_labels(start: &Records, fits: &[Fit]) -> Result<Option<u8>> {
    let is_regular = |rows: &[Row]| {
        let widths = rows.iter().map(|row| row.cells.len());
        let width = commonest(widths.clone()).unwrap_or(0);
        width > 1 && are_most(widths.filter(|&other| other == width).count(), rows)
    };
    let has_words = |rows: &[Row]| {
        let is_word = |meaning: &Meaning| matches!(meaning, Meaning::Text | Meaning::Time);
        let wordy = rows.iter().skip(1).filter(|row| row.meanings.iter().any(is_word)).count();
        wordy > 0 && 2 * wordy >= rows.len()
    };
    let (lines, split) = (first_rows(&start.with_delimiter(b'\t'))?, first_rows(start)?);
    let is_time = |line: &Row| line.meanings == [Meaning::Time];
    let times = lines.iter().filter(|line| is_time(line)).count();
    // A time may hold a comma, but then the name above it has none.
    let is_name =
        |line: &Row| !is_time(line) && is_one_label(line) && !line.cells[0].text.contains(' ');
    if are_most(times, &lines) && lines.first().is_some_and(is_name) {
        return Ok(Some(b'\t'));
    }
    for fit in fits.iter().filter(|fit| fit.delimiter != b' ') {
        let rows = first_rows(&start.with_delimiter(fit.delimiter))?;
        let has_header =
            || !rows[0].has_values() && rows[0].cells.len() == rows[rows.len() - 1].cells.len();
        if is_regular(&rows)
            && (fit.score == isize::MIN || (fit.score >= 0 && (has_words(&rows) || has_header())))
        {
            return Ok(Some(fit.delimiter));
        }
    }
    let is_table = is_regular(&split) && 2 * times <= lines.len();
    Ok(match (has_words(&split), is_table && split[0].cells.len() > 1) {
        (true, _) if fits.iter().any(|fit| fit.clean && fit.delimiter != b' ') => None,
        (true, true) => Some(b' '),
        // It is one column, unless its quotes or a title say otherwise.
        (true, false) if lines.len() >= split.len() && lines.iter().all(is_one_label) => {
            Some(b'\t')
        }
        _ => None,
    })
}

/// Whether a line could be a single label or time: few of those hold a delimiter or several numbers.
fn is_one_label(line: &Row) -> bool {
    let Cell { text, quoted } = line.cells[0];
    let numbers = text.split_whitespace().filter(|word| Meaning::of(word).is_value()).count();
    let is_whole = !text.contains([';', '|', ',']) && numbers < 2;
    line.cells.len() == 1 && (quoted || is_whole || line.meanings[0] == Meaning::Time)
}

/// How well a delimiter splits the first rows.
struct Fit {
    delimiter: u8,
    /// Values found, less signs of another delimiter inside cells.
    score: isize,
    /// Whether it gives every row of values the same two or more cells.
    clean: bool,
}

fn fit(start: &Records, delimiter: u8) -> Result<Fit> {
    let rows = first_rows(&start.with_delimiter(delimiter))?;
    let Some(width) = usual_width(&rows) else {
        return Ok(Fit { delimiter, score: isize::MIN, clean: false });
    };
    let surer = DELIMITERS.split(|&other| other == delimiter).next().unwrap_or_default();
    let unsplit = |cell: &Cell| {
        let several_numbers = cell.text.split_whitespace().all(|word| Meaning::of(word).is_value());
        !cell.quoted && (several_numbers || cell.text.bytes().any(|byte| surer.contains(&byte)))
    };
    let points = |(cell, meaning): (&Cell, &Meaning)| match meaning {
        Meaning::Text => -2 * isize::from(unsplit(cell)),
        _ => isize::from(meaning.is_value()),
    };
    let data =
        || rows.iter().skip_while(|row| !row.has_values() || row.cells.len() != width).take(20);
    let usual = data().filter(|row| row.has_values() && row.cells.len() == width);
    let score = usual.flat_map(|row| row.cells.iter().zip(&row.meanings)).map(points).sum();
    Ok(Fit {
        delimiter,
        score,
        clean: width > 1 && score > 0 && data().all(|row| row.cells.len() == width),
    })
}

/// The records from `start` on, split by the delimiter that the options or the content show.
pub fn detect<'a>(start: &Records<'a>, options: &ReadOptions) -> Result<Records<'a>> {
    let mut after_hint = start.clone();
    if let [b's', b'e', b'p', b'=', hinted @ (b'\t' | b';' | b'|' | b',' | b' ')] =
        after_hint.take_line().trim_matches('"').as_bytes()
    {
        // Excel's first line, "sep=;".
        return Ok(after_hint.with_delimiter(options.format.delimiter().unwrap_or(*hinted)));
    }
    if let Some(delimiter) = options.format.delimiter() {
        return Ok(start.with_delimiter(delimiter));
    }
    let mut fits = memory::try_collect(DELIMITERS.iter().map(|&delimiter| fit(start, delimiter)))?;
    if start.has_labels
        && let Some(delimiter) = among_labels(start, &fits)?
    {
        return Ok(start.with_delimiter(delimiter));
    }
    if fits.iter().any(|fit| fit.clean && fit.delimiter != b' ') {
        fits.pop();
    }
    let found = fits.iter().rev().filter(|fit| fit.score > isize::MIN);
    let Some(best) = found.max_by_key(|fit| fit.score).map(|fit| fit.delimiter) else {
        // There are no numbers; this only decides how the message quotes the file.
        let line = start.clone().take_line();
        let delimiter = DELIMITERS.into_iter().find(|&mark| line.as_bytes().contains(&mark));
        return Ok(start.with_delimiter(delimiter.unwrap_or(b',')));
    };
    let one_column = best == b',' && has_one_decimal_column(start, options.decimal)?;
    Ok(start.with_delimiter(if one_column { b'\t' } else { best }))
}

/// Whether lines like `3,6` are one number each rather than two. Without a sign of it they are two.
fn has_one_decimal_column(start: &Records, decimal: Decimal) -> Result<bool> {
    let lines = first_rows(&start.with_delimiter(b'\t'))?;
    let is_number = |row: &Row| row.cells.len() == 1 && !row.cells[0].quoted && row.has_values();
    let (heading, data) = lines.split_at(lines.iter().position(is_number).unwrap_or(lines.len()));
    let with_comma = || data.iter().filter(|row| row.cells[0].text.contains(','));
    let (Some(example), true) = (with_comma().next(), data.iter().all(is_number)) else {
        return Ok(false);
    };
    let names = heading
        .last()
        .map(|row| row.from.with_delimiter(b','))
        .map(|header| first_rows(&header))
        .transpose()?;
    let names = names.and_then(|rows| rows.first().map(|row| row.cells.len()));
    let ragged = with_comma().count() < data.len();
    let padded = with_comma().any(|row| {
        row.cells[0]
            .text
            .split_once(",0")
            .is_some_and(|(_, more)| more.starts_with(|c: char| c.is_ascii_digit()))
    });
    match (decimal, names) {
        (_, Some(2..)) => Ok(false),
        (Decimal::Comma, _) => Ok(true),
        (_, Some(_)) if ragged || padded => Ok(true),
        (_, None) if !ragged && !padded => Ok(false),
        _ => Err(error!(
            Format,
            "line {}: '{:.40}' may be one number or two; pass {} for one, or {} for two",
            example.line,
            example.cells[0].text,
            opt!("decimal=comma"),
            opt!("format=csv")
        )),
    }
}
