//! The library's one error type.

use std::borrow::Cow;
use std::fmt;

use super::message::{Col, Message, try_format};
use super::spelling::Language;

/// What went wrong. Each kind has a status code in the C ABI.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A required pointer was null (C ABI only).
    NullPointer,
    /// An argument is out of range or of the wrong size.
    Argument,
    /// An option is unknown, malformed or does not suit the model.
    Option,
    /// The data cannot be used.
    Data,
    /// An output buffer is too short.
    Buffer,
    /// A size is past a stated limit.
    Limit,
    /// Memory could not be had.
    Memory,
    /// The model does not offer this operation or quantity.
    Unsupported,
    /// A file could not be read or written.
    Io,
    /// A file or byte string is not in the expected format.
    Format,
    /// A series has left the range of doubles. Resetting the stream starts it anew.
    Diverged,
    /// No model has the correlations asked for.
    Infeasible,
    /// A watcher stopped the work.
    Interrupted,
    /// A fault in the library itself.
    Internal,
}

/// A failure, with a message that names the cause and the place.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    parts: Message,
    /// The parts, as C spells them.
    message: Cow<'static, str>,
}

/// The result of every fallible call.
pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: fmt::Arguments) -> Self {
        let parts = try_format(message).map(Message::from);
        match parts.and_then(|parts| Some((try_format(parts.spelled(Language::C))?, parts))) {
            Some((message, parts)) => Self { kind, parts, message: message.into() },
            None => Self {
                kind: ErrorKind::Memory,
                parts: Message::default(),
                message: "out of memory".into(),
            },
        }
    }

    /// The kind of failure.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// The cause and the place, in words. Rows and columns count from 1.
    pub fn message(&self) -> &str {
        &self.message
    }

    /// The message, for another one to take in.
    pub(crate) fn parts(&self) -> &Message {
        &self.parts
    }

    /// Puts `place` in front of the message.
    pub(crate) fn at(self, place: impl fmt::Display) -> Self {
        if self.parts.stored().is_empty() {
            return self;
        }
        Self::new(self.kind, format_args!("{place}: {}", self.parts))
    }

    /// Whether it ends the whole call, so that no other way should be tried.
    pub(crate) fn is_fatal(&self) -> bool {
        matches!(self.kind, ErrorKind::Memory | ErrorKind::Interrupted)
    }

    /// Whether the work could not be done, rather than was wrong.
    pub(crate) fn is_shortage(&self) -> bool {
        self.is_fatal() || self.kind == ErrorKind::Limit
    }

    /// Blames the data for a parameter that was estimated from it.
    pub(crate) fn about_data(self) -> Self {
        if self.kind == ErrorKind::Option { Self { kind: ErrorKind::Data, ..self } } else { self }
    }

    /// Names the column, given by its index from 0, in front of the message.
    pub(crate) fn in_column(self, column: usize) -> Self {
        self.at(format_args!("column {}", Col(column)))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

/// Builds an [`Error`]: `error!(Data, "row {row} is empty")`.
macro_rules! error {
    ($kind:ident, $($message:tt)+) => {
        $crate::support::error::Error::new(
            $crate::support::error::ErrorKind::$kind,
            format_args!($($message)+),
        )
    };
}

/// Returns an [`Error`] unless the condition holds. A comparison with NaN does not hold.
macro_rules! ensure {
    ($condition:expr, $($error:tt)+) => {{
        let holds: bool = $condition;
        if !holds {
            return Err($crate::support::error::error!($($error)+));
        }
    }};
}

pub(crate) use {ensure, error};
