//! The options of reading and writing tables.

use std::str::FromStr;

use crate::support::error::{Error, Result, ensure};
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term};
use crate::support::types::ColumnType;

/// How a file's numbers are set out.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// Told from the content when reading, and from the extension when writing.
    #[default]
    Auto,
    /// Commas between cells.
    Csv,
    /// Semicolons between cells.
    Semicolon,
    /// Tabs between cells.
    Tsv,
    /// White space between cells.
    Space,
    /// pwlCopula's sample and `.gen` files: the column count, the row count, then the values.
    PwlCopula,
}

impl Format {
    fn parse(pairs: &mut Pairs) -> Result<Self> {
        let words = [
            ("auto", Self::Auto),
            ("csv", Self::Csv),
            ("semicolon", Self::Semicolon),
            ("tsv", Self::Tsv),
            ("space", Self::Space),
            ("pwlcopula", Self::PwlCopula),
        ];
        pairs.choice("format", &words)
    }

    pub(super) fn delimiter(self) -> Option<u8> {
        match self {
            Self::Auto => None,
            Self::Csv => Some(b','),
            Self::Semicolon => Some(b';'),
            Self::Tsv => Some(b'\t'),
            Self::Space | Self::PwlCopula => Some(b' '),
        }
    }
}

/// The mark before a number's fraction.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Decimal {
    /// Told from the content when reading. When writing, a comma for semicolons, else a point.
    #[default]
    Auto,
    /// As in 3.6.
    Point,
    /// As in 3,6.
    Comma,
}

impl Decimal {
    fn parse(pairs: &mut Pairs) -> Result<Self> {
        pairs.choice(
            "decimal",
            &[("auto", Self::Auto), ("point", Self::Point), ("comma", Self::Comma)],
        )
    }
}

/// The order of the parts of a date such as 01/02/03.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum DateOrder {
    /// Told from the content.
    #[default]
    Auto,
    /// Day, month, year.
    Dmy,
    /// Month, day, year.
    Mdy,
    /// Year, month, day.
    Ymd,
}

/// A column of a file.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Column {
    /// By its place, from 1. Row names do not count.
    Number(usize),
    /// By its name. Letter case matters only where two names differ in nothing else.
    Name(String),
}

/// How to read a table. Parses from a string such as `"columns=eruptions,waiting skip=2"`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct ReadOptions {
    /// The columns to read, in this order; all if empty.
    pub columns: Vec<Column>,
    /// How the numbers are set out.
    pub format: Format,
    /// The decimal mark.
    pub decimal: Decimal,
    /// Whether the first row names the columns; `None` to tell from the content.
    pub header: Option<bool>,
    /// Lines to pass over at the start.
    pub skip: usize,
    /// Whether to leave out the columns that hold no number, such as dates and labels.
    pub skip_text: bool,
    /// Whether labels become codes, and dates and times become seconds. It overrules `skip_text`.
    pub convert_text: bool,
    /// With `convert_text`, the order of day, month and year.
    pub date: DateOrder,
    /// With `convert_text`, the columns that hold labels whatever they look like.
    pub labels: Vec<Column>,
}

impl FromStr for ReadOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let column = |term: &Term| match term.word.parse() {
            Ok(number) if term.args.is_empty() => Ok(Column::Number(number)),
            _ => term.name().map(Column::Name),
        };
        let orders = [
            ("auto", DateOrder::Auto),
            ("dmy", DateOrder::Dmy),
            ("mdy", DateOrder::Mdy),
            ("ymd", DateOrder::Ymd),
        ];
        let mut options = Self {
            columns: pairs.list("columns", column)?,
            format: Format::parse(&mut pairs)?,
            decimal: Decimal::parse(&mut pairs)?,
            header: pairs
                .choice("header", &[("auto", None), ("yes", Some(true)), ("no", Some(false))])?,
            skip: pairs.one("skip", Term::count)?.unwrap_or(0),
            date: pairs.choice("date", &orders)?,
            labels: pairs.list("labels", column)?,
            ..Self::default()
        };
        let texts =
            [("error", (false, false)), ("skip", (true, false)), ("convert", (false, true))];
        (options.skip_text, options.convert_text) = pairs.choice("text", &texts)?;
        ensure!(
            options.convert_text || (options.labels.is_empty() && options.date == DateOrder::Auto),
            Option,
            "the options date and labels need {}",
            opt!("text=convert")
        );
        pairs.finish("reading a table").map(|()| options)
    }
}

/// How to write a table. Parses from a string such as `"format=tsv header=no"`.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct WriteOptions {
    /// How the numbers are set out.
    pub format: Format,
    /// The decimal mark.
    pub decimal: Decimal,
    /// Whether to write a row of names, where the format has one.
    pub header: bool,
    /// With types, codes are written as their labels, times as dates, and NaN as a blank.
    pub types: Vec<ColumnType>,
}

impl Default for WriteOptions {
    fn default() -> Self {
        Self { format: Format::Auto, decimal: Decimal::Auto, header: true, types: Vec::new() }
    }
}

impl FromStr for WriteOptions {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self> {
        let mut pairs = Pairs::parse(text)?;
        let options = Self {
            format: Format::parse(&mut pairs)?,
            decimal: Decimal::parse(&mut pairs)?,
            header: pairs.choice("header", &[("yes", true), ("no", false)])?,
            types: pairs.list("types", ColumnType::parse)?,
        };
        pairs.finish("writing a table").map(|()| options)
    }
}
