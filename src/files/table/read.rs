//! From text to a table.

use super::cell::{Meaning, plain_number};
use super::heading::{Body, find_body};
use super::records::{Cell, Records};
use super::{Column, Decimal, Format, ReadOptions, Table, delimiter, pwl_sample};
use crate::support::error::{Result, ensure, error};
use crate::support::heapsort;
use crate::support::memory;
use crate::support::message::{Message, message, opt};
use crate::support::text::listed;

pub fn table(text: &str, options: &ReadOptions) -> Result<Table> {
    let mut start = Records::new(text, b' ');
    for _ in 0..options.skip.min(text.len()) {
        start.take_line();
    }
    if matches!(options.format, Format::Auto | Format::PwlCopula)
        && let Some(table) = pwl_sample::read(&start, options.format)?
    {
        let chosen = choose(&options.columns, &table.names)?;
        let rows = table.values.chunks(table.names.len());
        let values =
            memory::try_collect(rows.flat_map(|row| chosen.iter().map(|&column| Ok(row[column]))))?;
        let names = memory::filled(chosen.len(), String::new())?;
        return Ok(Table { values, names, warning: None });
    }
    let body = find_body(&delimiter::detect(&start, options)?, options.header)?;
    let mut chosen = choose(&options.columns, &body.names)?;
    let warning = if options.skip_text { skip_text(&body, &mut chosen)? } else { None };
    let names = memory::try_collect(
        chosen.iter().map(|&column| memory::string(body.names[column].chars())),
    )?;
    Ok(Table { values: values(body, &chosen, options)?, names, warning })
}

/// Takes the columns without a number out of `chosen`, and says which they are.
fn skip_text(body: &Body, chosen: &mut Vec<usize>) -> Result<Option<String>> {
    let (mut records, mut cells, mut wordy) =
        (body.records.clone(), Vec::new(), memory::copy(chosen)?);
    while !wordy.is_empty() && records.next(&mut cells)?.is_some() {
        let is_number = |cell: &Cell| Meaning::of(cell.text).number().is_some();
        wordy.retain(|column| !cells.get(body.offset + column).is_some_and(is_number));
    }
    let names = listed(wordy.iter().map(|&column| match body.names[column].as_str() {
        "" => (column + 1).to_string(),
        name => format!("{name:.40}"),
    }));
    ensure!(wordy.len() < chosen.len(), Format, "none of these columns holds a number: {names}");
    heapsort::sort_by(&mut wordy, Ord::cmp);
    chosen.retain(|column| wordy.binary_search(column).is_err());
    Ok((!wordy.is_empty()).then(|| format!("left out the columns that hold no numbers: {names}")))
}

/// The indices of the wanted columns.
fn choose(wanted: &[Column], names: &[String]) -> Result<Vec<usize>> {
    if wanted.is_empty() {
        return memory::collect(0..names.len());
    }
    let by_name = |name: &str| {
        let matching = |same: &dyn Fn(&str) -> bool| {
            let mut found = (0..names.len()).filter(|&column| same(&names[column]));
            found.next().map(|first| (first, found.next()))
        };
        let upper = name.to_uppercase();
        match matching(&|other| other == name)
            .or_else(|| matching(&|other| other.to_uppercase() == upper))
        {
            Some((column, None)) => Ok(column),
            Some(_) => Err(error!(Option, "several columns are named '{name}'; choose by number")),
            None => {
                let known = (0..names.len())
                    .map(|c| format!("{} {:.40}", c + 1, names[c]).trim_end().to_owned());
                Err(error!(
                    Option,
                    "there is no column '{name}'; the columns are: {}",
                    listed(known)
                ))
            }
        }
    };
    memory::try_collect(wanted.iter().map(|column| match column {
        Column::Number(number) if (1..=names.len()).contains(number) => Ok(number - 1),
        Column::Number(number) => by_name(&number.to_string()),
        Column::Name(name) => by_name(name),
    }))
}

fn values(body: Body, chosen: &[usize], options: &ReadOptions) -> Result<Vec<f64>> {
    let advice = match options.skip_text {
        true => message!("correct it, or choose the other columns with the option columns"),
        false => {
            message!("correct it, or pass {} if its column holds no numbers", opt!("text=skip"))
        }
    };
    let decimal = options.decimal;
    let Body { mut records, offset, names } = body;
    let mut numbers =
        Numbers { values: Vec::new(), decimal, undecided: Vec::new(), example: None, advice };
    let (mut cells, width) = (Vec::new(), offset + names.len());
    let mut first: Option<(usize, usize)> = None;
    while let Some(line) = records.next(&mut cells)? {
        let (first_line, first_count) = *first.get_or_insert((line, cells.len()));
        let count = cells.len();
        ensure!(
            count >= width && cells[width..].iter().all(|cell| cell.text.is_empty()),
            Format,
            "line {line} has {count} cell(s), where the table has {width} column(s){}",
            if first_count == count {
                String::new()
            } else {
                format!(" (line {first_line} has {first_count})")
            }
        );
        let is_total = |cell: &Cell| {
            ["total", "totals", "sum", "mean", "average"]
                .iter()
                .any(|word| cell.text.eq_ignore_ascii_case(word))
        };
        ensure!(
            !(records.rest().trim_start().is_empty() && line > first_line && is_total(&cells[0])),
            Format,
            "line {line}: '{}' starts a summary, not an observation; remove that row",
            cells[0].text
        );
        memory::grow(&mut numbers.values, chosen.len())?;
        for &column in chosen {
            numbers.push(cells[offset + column].text, line).map_err(|error| {
                match names[column].as_str() {
                    "" => error.at(format_args!("line {line}, column {}", column + 1)),
                    name => {
                        error.at(format_args!("line {line}, column {} ({name:.40})", column + 1))
                    }
                }
            })?;
        }
    }
    numbers.finish(records.delimiter)
}

/// The values so far. A cell such as 1.234 or 1,234 waits until another shows the decimal mark.
struct Numbers<'a> {
    values: Vec<f64>,
    decimal: Decimal,
    /// The index of each waiting value, and what it is with a decimal comma.
    undecided: Vec<(usize, f64)>,
    /// A waiting cell and its line: the first with a comma, else the first.
    example: Option<(&'a str, usize)>,
    /// What to do about a word.
    advice: Message,
}

impl<'a> Numbers<'a> {
    #[inline]
    fn push(&mut self, text: &'a str, line: usize) -> Result<()> {
        let value = match plain_number(text, self.decimal) {
            Some(value) => value,
            None => self.unusual(text, line)?,
        };
        self.values.push(value);
        Ok(())
    }

    fn unusual(&mut self, text: &'a str, line: usize) -> Result<f64> {
        let (point, comma) = match Meaning::of(text) {
            Meaning::Empty | Meaning::Missing => return Ok(f64::NAN),
            Meaning::Number(point, comma) => (point, comma),
            Meaning::Text => {
                return Err(error!(Format, "'{text:.40}' is not a number; {}", self.advice));
            }
        };
        match (self.decimal, point, comma) {
            (Decimal::Auto, Some(point), Some(comma)) if point != comma => {
                memory::push(&mut self.undecided, (self.values.len(), comma))?;
                if self.example.is_none_or(|(old, _)| !old.contains(',') && text.contains(',')) {
                    self.example = Some((text, line));
                }
            }
            (Decimal::Auto, Some(_), None) => self.decimal = Decimal::Point,
            (Decimal::Auto, None, Some(_)) => self.decimal = Decimal::Comma,
            _ => {}
        }
        let (value, mark) =
            if self.decimal == Decimal::Comma { (comma, "comma") } else { (point, "point") };
        value.ok_or_else(|| {
            error!(Format, "'{text:.40}' is not a number in a table with a decimal {mark}")
        })
    }

    fn finish(mut self, delimiter: u8) -> Result<Vec<f64>> {
        if let (Decimal::Auto, Some((text, line))) = (self.decimal, self.example) {
            // Semicolons go with decimal commas, and all other delimiters with decimal points.
            let with_comma =
                |&(index, comma): &(usize, f64)| comma.abs() < self.values[index].abs();
            ensure!(
                self.undecided.iter().all(|cell| with_comma(cell) == (delimiter == b';')),
                Format,
                "line {line}: in '{text}' the mark may be decimal or separate thousands; pass {} or {}",
                opt!("decimal=point"),
                opt!("decimal=comma")
            );
            self.decimal = if delimiter == b';' { Decimal::Comma } else { Decimal::Point };
        }
        if self.decimal == Decimal::Comma {
            self.undecided.iter().for_each(|&(index, comma)| self.values[index] = comma);
        }
        Ok(self.values)
    }
}
