//! What a column's numbers stand for.

use std::fmt;

use super::calendar::{self, Style};
use super::codec::{Reader, Writer};
use super::error::{Result, ensure, error};
use super::message::{Col, is_reserved};
use super::syntax::{Pairs, Term, per_column};
use super::text::exact_or_short;
use super::{heapsort, memory};

/// An entry of the option `types`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// A measurement or a count.
    #[default]
    Number,
    /// Codes without an order, and any labels of the codes 1, 2, and so on.
    Category(Vec<String>),
    /// Numbers like any others, of which 1, 2, and so on have these labels.
    Ordered(Vec<String>),
    /// Seconds since 1970, read as the clock on the wall.
    Time,
    /// Days since 1970.
    Date,
}

impl ColumnType {
    pub(crate) fn parse(term: &Term) -> Result<Self> {
        let labels = || memory::try_collect(term.args.iter().map(Term::text));
        match [Self::Number, Self::Time, Self::Date].into_iter().find(|t| term.is_bare(t.word())) {
            Some(plain) => Ok(plain),
            None if term.is("category") => labels().map(Self::Category),
            None if term.is("ordered") => labels().map(Self::Ordered),
            None => {
                Err(term.none_of("number, category, category(labels), ordered(labels), time, date"))
            }
        }
    }

    fn word(&self) -> &'static str {
        match self {
            Self::Number => "number",
            Self::Category(_) => "category",
            Self::Ordered(_) => "ordered",
            Self::Time => "time",
            Self::Date => "date",
        }
    }

    pub(crate) fn is_category(&self) -> bool {
        matches!(self, Self::Category(_))
    }

    /// The labels of the codes 1, 2, and so on; none for a column without labels.
    pub fn labels(&self) -> &[String] {
        match self {
            Self::Category(labels) | Self::Ordered(labels) => labels,
            _ => &[],
        }
    }

    /// The label of a value, if it has one.
    pub fn label(&self, code: f64) -> Option<&str> {
        let index = (code >= 1.0 && code.fract() == 0.0).then(|| code as usize - 1)?;
        self.labels().get(index).map(String::as_str)
    }

    /// The seconds in a unit, for a time or a date.
    pub(crate) fn seconds(&self) -> Option<f64> {
        match self {
            Self::Time => Some(1.0),
            Self::Date => Some(calendar::DAY as f64),
            _ => None,
        }
    }

    /// A value as a message shows it: a label in quotes, a date or a number.
    pub(crate) fn shown(&self, value: f64) -> String {
        let time =
            self.seconds().map(|unit| unit * value).filter(|t| calendar::SECONDS.contains(t));
        match (self.label(value), time) {
            (Some(label), _) => quoted(label),
            (_, Some(time)) => Style::of([time].into_iter()).show(time).to_string(),
            _ => exact_or_short(value),
        }
    }

    /// A copy whose allocation may fail. Refuses labels that could not be told apart or passed on.
    fn checked(&self) -> Result<Self> {
        let mut sorted = memory::collect(self.labels().iter())?;
        heapsort::sort_by(&mut sorted, Ord::cmp);
        if let Some(pair) = sorted.windows(2).find(|pair| pair[0] == pair[1]) {
            return Err(error!(Option, "the label {} is given twice", quoted(pair[0])));
        }
        ensure!(!sorted.iter().any(|label| label.contains('\0')), Option, "a label holds a NUL");
        let labels = memory::try_collect(self.labels().iter().map(|l| memory::string(l.chars())))?;
        Ok(match self {
            Self::Category(_) => Self::Category(labels),
            Self::Ordered(_) => Self::Ordered(labels),
            plain => plain.clone(),
        })
    }
}

fn quoted(label: &str) -> String {
    format!("\"{}\"", format!("{label:.60}").replace(is_reserved, " "))
}

/// The word, and the number of any labels.
impl fmt::Display for ColumnType {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.labels().len() {
            0 => f.write_str(self.word()),
            count => write!(f, "{} of {count}", self.word()),
        }
    }
}

/// A type for each column, from an option that has one for all or one for each; none from none.
pub fn for_each_column(types: &[ColumnType], dim: usize) -> Result<Vec<ColumnType>> {
    if types.is_empty() {
        return Ok(Vec::new());
    }
    let each = per_column("types", types, &ColumnType::Number, dim)?.into_iter().enumerate();
    memory::try_collect(each.map(|(column, own)| {
        own.checked().map_err(|e| e.at(format_args!("option types, column {}", Col(column))))
    }))
}

/// The option that gives these types, or "" for none. Every label is in quotes.
pub fn as_option(types: &[ColumnType]) -> Result<Vec<u8>> {
    let mut out = Writer::default();
    for (column, own) in types.iter().enumerate() {
        out.raw(if column == 0 { b"types=" } else { b"," })?;
        out.raw(own.word().as_bytes())?;
        for (index, label) in own.labels().iter().enumerate() {
            out.raw(if index == 0 { b"(" } else { b"," })?;
            for piece in label.split('"') {
                [b"\"", piece.as_bytes(), b"\""].into_iter().try_for_each(|part| out.raw(part))?;
            }
        }
        out.raw(if own.labels().is_empty() { b"" } else { b")" })?;
    }
    Ok(out.bytes)
}

/// A file holds the option.
pub fn write(types: &[ColumnType], out: &mut Writer) -> Result<()> {
    let option = as_option(types)?;
    out.count(option.len())?;
    out.raw(&option)
}

pub fn read(input: &mut Reader, dim: usize) -> Result<Vec<ColumnType>> {
    let mut pairs = Pairs::of_any_length(input.long_text()?)?;
    let types = pairs.list("types", ColumnType::parse)?;
    let count = types.len();
    ensure!(count == 0 || count == dim, Format, "it has {count} types for {dim} columns");
    pairs.finish("a model's types").map(|()| types)
}
