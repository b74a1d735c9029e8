//! Messages for the users of a wrapper.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use libc::c_char;

use super::guard::guard;
use super::pending::Pending;
use super::pointers as c;
use super::status::{LANGUAGE, copula_status};
use crate::support::error::{Result, ensure, error};
use crate::support::message::Message;
use crate::support::names::{self, Names};
use crate::support::spelling::Language;
use crate::support::{memory, prose};

/// Longer lines are passed on as they are, since respelling does not check its allocations.
const LONGEST_LINE: usize = 4096;

/// A message as this thread's user reads it.
pub(super) fn spelled(message: &Message) -> String {
    message.spelled(LANGUAGE.get()).to_string()
}

/// [`Pending::answer`] for a message. One that waits in another thread's language is not this thread's.
pub(super) unsafe fn answer_spelled(
    pending: &Pending<u8>,
    name: &str,
    write: impl FnOnce() -> Result<Message>,
    (out, out_len, needed): (*mut c_char, usize, *mut usize),
) -> Result<()> {
    let name = format!("{name} in {:?}", LANGUAGE.get());
    unsafe {
        pending.answer(&name, || c::with_nul(&spelled(&write()?)), (out.cast(), out_len, needed))
    }
}

fn named(language: &str) -> Result<Language> {
    match language {
        "r" => Ok(Language::R),
        "matlab" => Ok(Language::Matlab),
        other => Err(error!(Argument, "language is '{other:.40}', not r or matlab")),
    }
}

/// From now on, the errors, warnings, descriptions and summaries that this thread gets spell options
/// as the arguments of `language`: "r" or "matlab", or "c" for the option string's own way, which is
/// how a thread starts. It is for wrappers.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_language(language: *const c_char) -> copula_status {
    guard(|| unsafe {
        let language = c::text(language, "language")?;
        LANGUAGE.set(if language == "c" { Language::C } else { named(language)? });
        Ok(())
    })
}

/// Copies one of the library's messages or descriptions, with the options in it spelled as the
/// arguments of `language`, which is "r" or "matlab". It goes by the text's wording, which a column's
/// name can mislead; copula_language does not. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_respell(
    text: *const c_char,
    language: *const c_char,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let language = named(c::text(language, "language")?)?;
        let mut bytes = Vec::new();
        for line in c::text(text, "text")?.split_inclusive('\n') {
            let spelled = (line.len() <= LONGEST_LINE)
                .then(|| prose::with_options(line).spelled(language).to_string());
            let line = spelled.as_deref().unwrap_or(line);
            memory::grow(&mut bytes, line.len())?;
            bytes.extend(line.bytes());
        }
        memory::push(&mut bytes, 0)?;
        c::answer(&bytes, out.cast(), out_len, needed)
    })
}

/// Copies what the library's messages call a column, counted from 0, among `dim` with these names, so
/// that a wrapper's own messages agree. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_column_label(
    names: *const *const c_char,
    dim: usize,
    column: usize,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        ensure!(column < dim, Argument, "there is no column at index {column}");
        let owned = |&name| names::owned(c::text(name, "a name")?.chars());
        let names = memory::try_collect(c::input(names, dim, "names")?.iter().map(owned))?;
        let label = Names::new(&names, dim)?.label(column).to_string();
        c::answer_text(&label, out, out_len, needed)
    })
}
