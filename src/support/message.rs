//! What the library says: a text, some of whose parts depend on who reads it.
//!
//! A column has a name once a model knows it, and R and MATLAB spell options their own way. So a
//! message is formatted with [`Col`], [`Cell`], [`opt!`] and [`Value`] in those places, and is put into
//! words when it is handed out. Nothing else in it is ever looked at, so a name, a path or a cell
//! may hold any text.

use std::fmt::{self, Display, Write};

use super::spelling::{self, Language};
use super::text::exact_or_short;

/// A part that is not plain text is kept between these, after a letter for its kind. Unicode sets
/// both aside for a program's own use. Model files hold messages in this form.
const OPEN: char = '\u{fdd0}';
const CLOSE: char = '\u{fdd1}';

/// Built by [`message!`]. Its `Display` form is for other messages, not for a reader.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Message(String);

/// A column by its index from 0. It reads as its name, or as its number from 1.
pub struct Col(pub usize);

/// A value of the column with this index. It reads as a label, a date or a number.
pub struct Cell(pub usize, pub f64);

/// Options as the option string spells them, with spaces between; see [`opt!`].
pub struct Options<T>(pub T);

/// A value of the user's, which may be missing.
pub struct Value(pub f64);

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Part<'a> {
    Text(&'a str),
    Column(usize),
    Cell(usize, f64),
    Options(&'a str),
    Missing,
}

impl Display for Col {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{OPEN}c{}{CLOSE}", self.0)
    }
}

impl Display for Cell {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(column, value) = *self;
        if value.is_nan() {
            Value(value).fmt(f)
        } else {
            write!(f, "{OPEN}v{column} {value:?}{CLOSE}")
        }
    }
}

impl<T: Display> Display for Options<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{OPEN}o{}{CLOSE}", self.0)
    }
}

impl Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.0.is_nan() { write!(f, "{OPEN}m{CLOSE}") } else { write!(f, "{:?}", self.0) }
    }
}

impl Display for Part<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match *self {
            Self::Text(text) => f.write_str(text),
            Self::Column(column) => Col(column).fmt(f),
            Self::Cell(column, value) => Cell(column, value).fmt(f),
            Self::Options(options) => Options(options).fmt(f),
            Self::Missing => Value(f64::NAN).fmt(f),
        }
    }
}

impl Display for Message {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl From<&str> for Message {
    fn from(text: &str) -> Self {
        Self(text.into())
    }
}

impl From<String> for Message {
    fn from(text: String) -> Self {
        Self(text)
    }
}

/// Whether a character of the user's must be replaced before it stands in a message.
pub fn is_reserved(c: char) -> bool {
    c.is_control() || c == OPEN || c == CLOSE
}

impl Message {
    /// The form that files hold, and that `From<String>` takes back.
    pub fn stored(&self) -> &str {
        &self.0
    }

    pub fn parts(&self) -> impl Iterator<Item = Part<'_>> {
        self.0.split(OPEN).enumerate().flat_map(|(index, piece)| {
            let (inner, text) =
                piece.split_once(CLOSE).filter(|_| index > 0).unwrap_or(("", piece));
            let part = match inner.split_at_checked(1) {
                Some(("c", digits)) => digits.parse::<u32>().ok().map(|c| Part::Column(c as usize)),
                Some(("v", cell)) => cell.split_once(' ').and_then(|(column, value)| {
                    Some(Part::Cell(column.parse().ok()?, value.parse().ok()?))
                }),
                Some(("o", options)) => Some(Part::Options(options)),
                Some(("m", _)) => Some(Part::Missing),
                _ => None,
            };
            part.into_iter().chain(text.split(CLOSE).map(Part::Text))
        })
    }

    /// The words that a user of this language reads.
    pub fn spelled(&self, language: Language) -> impl Display {
        Spelled(self, language)
    }

    /// As the option string spells it.
    pub fn plain(&self) -> String {
        self.spelled(Language::C).to_string()
    }
}

struct Spelled<'a>(&'a Message, Language);

impl Display for Spelled<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.parts().try_for_each(|part| match part {
            Part::Text(text) => f.write_str(text),
            Part::Column(column) => write!(f, "{}", column as u64 + 1),
            Part::Cell(_, value) => f.write_str(&exact_or_short(value)),
            Part::Options(options) => spelling::write_options(f, options, self.1),
            Part::Missing => f.write_str(self.1.missing()),
        })
    }
}

/// As `format!`, but without aborting when memory has run out.
pub fn try_format(text: impl Display) -> Option<String> {
    struct Draft(String);

    impl Write for Draft {
        fn write_str(&mut self, text: &str) -> fmt::Result {
            self.0.try_reserve(text.len()).map_err(|_| fmt::Error)?;
            self.0.write_str(text)
        }
    }

    let mut draft = Draft(String::new());
    write!(draft, "{text}").ok().map(|()| draft.0)
}

/// Builds a [`Message`] as `format!` would a string.
macro_rules! message {
    ($($text:tt)+) => {
        $crate::support::message::Message::from(::std::format!($($text)+))
    };
}

/// Options within a message: `error!(Data, "pass {}", opt!("skip={line}"))`.
macro_rules! opt {
    ($($text:tt)+) => {
        $crate::support::message::Options(format_args!($($text)+))
    };
}

pub(crate) use {message, opt};
