//! The columns' names and types, and their place in messages.
//!
//! Kinds know columns by number alone. A model puts the names and labels in when it hands a message out.

use std::fmt;

use super::codec::{Reader, Writer};
use super::error::{Error, Result, ensure, error};
use super::matrix::Matrix;
use super::memory;
use super::message::{Message, Part, is_reserved};
use super::text::listed;
use super::types::{self, ColumnType};

/// One for each column, or none at all. A name may be empty.
#[derive(Clone, Default)]
pub struct Names {
    names: Vec<String>,
    /// Whether a name tells its column from the others.
    is_telling: Vec<bool>,
    /// One for each column, or none, whether or not there are names.
    types: Vec<ColumnType>,
}

/// A column as a message calls it: by its name, in quotes unless that is one plain word, or by its number.
pub struct Label<'a>(Option<&'a str>, usize);

impl fmt::Display for Label<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let is_plain = |name: &str| {
            name.starts_with(char::is_alphabetic)
                && name.chars().all(|c| c.is_alphanumeric() || "._".contains(c))
        };
        match self.0 {
            Some(name) if is_plain(name) => write!(f, "{name:.60}"),
            Some(name) => write!(f, "\"{name:.60}\""),
            None => write!(f, "{}", self.1 + 1),
        }
    }
}

impl Label<'_> {
    /// For a place where a bare number would not be taken for a column.
    pub fn alone(self) -> String {
        format!("{}{self}", if self.0.is_some() { "" } else { "column " })
    }
}

/// A copy whose allocation may fail, with a space for each control character.
pub fn owned(name: impl Iterator<Item = char> + Clone) -> Result<String> {
    memory::string(name.map(|c| if is_reserved(c) { ' ' } else { c }))
}

/// The option that gives these names, or "" if all are empty. Each is cut to fit an option's word.
pub fn as_option(names: &[String]) -> Result<Vec<u8>> {
    let mut text = Vec::new();
    if names.iter().any(|name| !name.is_empty()) {
        for name in names {
            let start = if text.is_empty() { "names=" } else { "," };
            let entry = format!("{start}\"{}\"", format!("{name:.250}").replace('"', "\"\""));
            memory::grow(&mut text, entry.len())?;
            text.extend(entry.bytes());
        }
    }
    Ok(text)
}

impl Names {
    pub fn new(names: &[String], dim: usize) -> Result<Self> {
        let count = names.len();
        ensure!(count == 0 || count == dim, Option, "there are {count} names for {dim} columns");
        if names.iter().all(String::is_empty) {
            return Ok(Self::default());
        }
        let names = memory::try_collect(names.iter().map(|name| owned(name.chars())))?;
        let mut is_telling = memory::collect(names.iter().map(|name| !name.is_empty()))?;
        let mut order = memory::collect(0..dim)?;
        order.sort_unstable_by_key(|&column| &names[column]);
        for pair in order.windows(2).filter(|pair| names[pair[0]] == names[pair[1]]) {
            (is_telling[pair[0]], is_telling[pair[1]]) = (false, false);
        }
        Ok(Self { names, is_telling, types: Vec::new() })
    }

    /// Adds the option `types`, by which messages show labels and dates.
    pub fn with_types(self, types: &[ColumnType], dim: usize) -> Result<Self> {
        let types = types::for_each_column(types, dim).map_err(|e| self.put_in_error(e))?;
        Ok(Self { types, ..self })
    }

    pub fn types(&self) -> &[ColumnType] {
        &self.types
    }

    /// Refuses a value that is neither missing nor a code, in a column with labels.
    pub fn check_codes(&self, data: Matrix) -> Result<()> {
        for (column, own) in self.types.iter().enumerate() {
            let is_stray = |value: f64| !value.is_nan() && own.label(value).is_none();
            let count = own.labels().len();
            if count > 0
                && let Some(row) = data.column(column).position(is_stray)
            {
                let (value, column) = (own.shown(data.get(row, column)), self.label(column));
                return Err(error!(
                    Data,
                    "row {}, column {column} is {value}, but its labels have the codes 1 to {count}",
                    row + 1
                ));
            }
        }
        Ok(())
    }

    pub fn all(&self) -> &[String] {
        &self.names
    }

    pub fn label(&self, column: usize) -> Label<'_> {
        let name = self.names.get(column).filter(|_| self.is_telling[column]);
        Label(name.map(String::as_str), column)
    }

    pub fn listed(&self) -> String {
        listed((0..self.names.len()).map(|column| self.label(column)))
    }

    /// The message with names for the numbers of columns, and labels and dates for their values.
    pub fn put_in(&self, message: &Message) -> Message {
        let parts = message.parts().map(|part| match part {
            Part::Column(column) => self.label(column).to_string(),
            Part::Cell(column, value) => {
                self.types.get(column).unwrap_or(&ColumnType::Number).shown(value)
            }
            other => other.to_string(),
        });
        parts.collect::<String>().into()
    }

    pub fn put_in_error(&self, error: Error) -> Error {
        if (self.names.is_empty() && self.types.is_empty()) || error.is_fatal() {
            return error;
        }
        Error::new(error.kind(), format_args!("{}", self.put_in(error.parts())))
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.count(self.names.len())?;
        self.names.iter().try_for_each(|name| out.text(name))?;
        types::write(&self.types, out)
    }

    pub fn read(input: &mut Reader, dim: usize) -> Result<Self> {
        let count = input.count()?;
        ensure!(count <= dim, Format, "it has {count} names for {dim} columns");
        let name = |_| memory::headroom().and_then(|()| input.text());
        let names = Self::new(&memory::try_collect((0..count).map(name))?, dim)?;
        names.with_types(&types::read(input, dim)?, dim)
    }
}
