//! Status codes, layouts, the last error and the version.

use std::cell::Cell;

use libc::c_char;

use crate::support::message::try_format;
use crate::support::spelling::Language;
use crate::{Error, ErrorKind};

/// COPULA_OK, or the kind of failure.
pub type copula_status = i32;

/// Success.
pub const COPULA_OK: copula_status = 0;
/// A required pointer is NULL.
pub const COPULA_ERROR_NULL_POINTER: copula_status = 1;
/// An argument is out of range or of the wrong size.
pub const COPULA_ERROR_ARGUMENT: copula_status = 2;
/// An option is unknown, malformed or does not suit the model.
pub const COPULA_ERROR_OPTION: copula_status = 3;
/// The data cannot be used.
pub const COPULA_ERROR_DATA: copula_status = 4;
/// An output buffer is too short.
pub const COPULA_ERROR_BUFFER: copula_status = 5;
/// A size is past a stated limit.
pub const COPULA_ERROR_LIMIT: copula_status = 6;
/// Memory could not be had.
pub const COPULA_ERROR_MEMORY: copula_status = 7;
/// The model does not offer this operation or quantity.
pub const COPULA_ERROR_UNSUPPORTED: copula_status = 8;
/// A file could not be read or written.
pub const COPULA_ERROR_IO: copula_status = 9;
/// A file or byte string is not in the expected format.
pub const COPULA_ERROR_FORMAT: copula_status = 10;
/// A series has left the range of doubles. copula_ts_reset starts it anew.
pub const COPULA_ERROR_DIVERGED: copula_status = 11;
/// No model has the correlations asked for.
pub const COPULA_ERROR_INFEASIBLE: copula_status = 12;
/// The watcher of copula_watch stopped the work.
pub const COPULA_ERROR_INTERRUPTED: copula_status = 13;
/// A fault in the library itself.
pub const COPULA_ERROR_INTERNAL: copula_status = 99;

/// How a matrix lies in memory. Rows are always observations.
pub type copula_layout = i32;

/// Row after row, as in C.
pub const COPULA_ROW_MAJOR: copula_layout = 0;
/// Column after column, as in MATLAB and R.
pub const COPULA_COL_MAJOR: copula_layout = 1;

pub(super) const MESSAGE_BYTES: usize = 1024;

thread_local! {
    // Plain bytes: a destructor would keep the library loaded after dlclose.
    static LAST_ERROR: Cell<[u8; MESSAGE_BYTES]> = const { Cell::new([0; MESSAGE_BYTES]) };
    pub(super) static LANGUAGE: Cell<Language> = const { Cell::new(Language::C) };
}

/// Keeps the message as this thread's last error, and returns the status.
#[cold]
pub(super) fn record(error: &Error) -> copula_status {
    let spelled = try_format(error.parts().spelled(LANGUAGE.get()));
    let text = spelled.as_deref().filter(|text| !text.is_empty()).unwrap_or(error.message());
    let end = (0..MESSAGE_BYTES).rfind(|&end| text.is_char_boundary(end)).unwrap_or(0);
    let mut bytes = [0; MESSAGE_BYTES];
    for (byte, original) in bytes.iter_mut().zip(text[..end].bytes()) {
        *byte = if original == 0 { b' ' } else { original };
    }
    LAST_ERROR.set(bytes);
    status_of(error.kind())
}

fn status_of(kind: ErrorKind) -> copula_status {
    match kind {
        ErrorKind::NullPointer => COPULA_ERROR_NULL_POINTER,
        ErrorKind::Argument => COPULA_ERROR_ARGUMENT,
        ErrorKind::Option => COPULA_ERROR_OPTION,
        ErrorKind::Data => COPULA_ERROR_DATA,
        ErrorKind::Buffer => COPULA_ERROR_BUFFER,
        ErrorKind::Limit => COPULA_ERROR_LIMIT,
        ErrorKind::Memory => COPULA_ERROR_MEMORY,
        ErrorKind::Unsupported => COPULA_ERROR_UNSUPPORTED,
        ErrorKind::Io => COPULA_ERROR_IO,
        ErrorKind::Format => COPULA_ERROR_FORMAT,
        ErrorKind::Diverged => COPULA_ERROR_DIVERGED,
        ErrorKind::Infeasible => COPULA_ERROR_INFEASIBLE,
        ErrorKind::Interrupted => COPULA_ERROR_INTERRUPTED,
        ErrorKind::Internal => COPULA_ERROR_INTERNAL,
    }
}

/// This thread's last failure, in words; "" before the first. Rows and columns count from 1.
/// The library owns the text, which lasts until this thread's next failure.
#[unsafe(no_mangle)]
pub extern "C" fn copula_last_error() -> *const c_char {
    LAST_ERROR.with(|message| message.as_ptr().cast_const().cast())
}

/// A status as one lower-case word, such as "option"; "unknown" for any other number. Static.
#[unsafe(no_mangle)]
pub extern "C" fn copula_status_name(status: copula_status) -> *const c_char {
    let name = match status {
        COPULA_OK => c"ok",
        COPULA_ERROR_NULL_POINTER => c"null_pointer",
        COPULA_ERROR_ARGUMENT => c"argument",
        COPULA_ERROR_OPTION => c"option",
        COPULA_ERROR_DATA => c"data",
        COPULA_ERROR_BUFFER => c"buffer",
        COPULA_ERROR_LIMIT => c"limit",
        COPULA_ERROR_MEMORY => c"memory",
        COPULA_ERROR_UNSUPPORTED => c"unsupported",
        COPULA_ERROR_IO => c"io",
        COPULA_ERROR_FORMAT => c"format",
        COPULA_ERROR_DIVERGED => c"diverged",
        COPULA_ERROR_INFEASIBLE => c"infeasible",
        COPULA_ERROR_INTERRUPTED => c"interrupted",
        COPULA_ERROR_INTERNAL => c"internal",
        _ => c"unknown",
    };
    name.as_ptr()
}

/// The library's version, "major.minor.patch". Static.
#[unsafe(no_mangle)]
pub extern "C" fn copula_version() -> *const c_char {
    concat!(env!("CARGO_PKG_VERSION"), "\0").as_ptr().cast()
}
