//! From text to a table.

use super::cell::{Meaning, is_summary, plain_number};
use super::columns::{Plan, choose};
use super::date::Stamp;
use super::heading::{Body, find_body};
use super::records::Records;
use super::survey::Content;
use super::{DateOrder, Decimal, Format, ReadOptions, Table, delimiter, pwl_sample};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::memory;
use crate::support::message::{Message, message, opt};
use crate::support::types::ColumnType;

pub fn table(text: &str, options: &ReadOptions) -> Result<Table> {
    let mut start = Records::new(text, b' ');
    start.has_labels = options.convert_text;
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
        let types =
            memory::filled(usize::from(options.convert_text) * names.len(), ColumnType::Number)?;
        return Ok(Table { values, names, types, warning: None });
    }
    let body = find_body(&delimiter::detect(&start, options)?, options)?;
    let plan = Plan::new(&body, options)?;
    let names = memory::try_collect(
        plan.columns.iter().map(|&(column, _)| memory::string(body.names[column].chars())),
    )?;
    Ok(Table {
        values: values(&body, &plan, options)?,
        names,
        types: plan.types,
        warning: plan.warning,
    })
}

fn values(body: &Body, plan: &Plan, options: &ReadOptions) -> Result<Vec<f64>> {
    let advice = match (options.convert_text, options.skip_text) {
        (true, _) => {
            message!("correct it, or name its column in the option labels if it holds labels")
        }
        (_, true) => message!("correct it, or choose the other columns with the option columns"),
        _ => message!(
            "correct it, or pass {} if its column holds no numbers, or {} for labels and dates",
            opt!("text=skip"),
            opt!("text=convert")
        ),
    };
    let (decimal, mut records, offset) = (options.decimal, body.records.clone(), body.offset);
    let mut numbers =
        Numbers { values: Vec::new(), decimal, undecided: Vec::new(), example: None, advice };
    let (mut cells, width) = (Vec::new(), offset + body.names.len());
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
        let is_last = line > first_line && records.rest().trim_start().is_empty();
        ensure!(
            !(is_last
                && is_summary(cells[0].text)
                && !starts_other_row(body, cells[0].text, line)?),
            Format,
            "line {line}: '{}' starts a summary, not an observation; remove that row",
            cells[0].text
        );
        memory::grow(&mut numbers.values, plan.columns.len())?;
        for (column, content) in &plan.columns {
            let cell = cells[offset + column];
            let value = match content {
                Content::Numbers => numbers.value(cell.text, line),
                Content::Labels(labels) => Ok(labels.code(cell)),
                &Content::Times(order, has_date) => time(cell.text, options.date, order, has_date),
            };
            let place =
                |error: Error| error.at(format_args!("line {line}, {}", body.place(*column)));
            numbers.values.push(value.map_err(place)?);
        }
    }
    numbers.finish(records.delimiter)
}

/// Whether a row above `line` starts with this text, which is a label then.
fn starts_other_row(body: &Body, text: &str, line: usize) -> Result<bool> {
    let (mut records, mut cells) = (body.records.clone(), Vec::new());
    while records.next(&mut cells)?.is_some_and(|above| above < line) {
        if cells[0].text == text {
            return Ok(true);
        }
    }
    Ok(false)
}

/// A cell of a column of times, whose `order` is a place in `date::ORDERS`.
fn time(text: &str, asked: DateOrder, order: usize, has_date: bool) -> Result<f64> {
    if text.is_empty() || text == "NaT" || Meaning::is_missing_word(text) {
        return Ok(f64::NAN);
    }
    let what = if has_date { "date" } else { "time of day" };
    let stamp = Stamp::of(text, asked).filter(|stamp| stamp.has_date == has_date);
    stamp.and_then(|stamp| stamp.seconds[order]).ok_or_else(|| {
        let fault = match stamp {
            Some(_) if Stamp::is_possible_in_some_order(text) => {
                "has its day and month in another order than its column, which the option date sets".into()
            }
            Some(_) => format!("is an impossible {what}"),
            None => format!("is not a {what}"),
        };
        error!(Format, "'{text:.40}' {fault}; correct it, or name its column in the option labels if it holds labels")
    })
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
    /// The value to push next.
    #[inline]
    fn value(&mut self, text: &'a str, line: usize) -> Result<f64> {
        plain_number(text, self.decimal).map_or_else(|| self.unusual(text, line), Ok)
    }

    fn unusual(&mut self, text: &'a str, line: usize) -> Result<f64> {
        let (point, comma) = match Meaning::of(text) {
            Meaning::Empty | Meaning::Missing => return Ok(f64::NAN),
            Meaning::Number(point, comma) => (point, comma),
            Meaning::Text | Meaning::Time => {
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
