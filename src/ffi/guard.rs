//! The guard that exported functions run inside: no panic leaves it, and none prints.

use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};

use super::status::{COPULA_OK, copula_status, record};
use crate::support::error::{Result, error};
use crate::support::memory;
use crate::support::parallel::SERVING_HOST;

/// Runs `body`, and turns its error or panic into a status and this thread's last error.
pub fn guard(body: impl FnOnce() -> Result<()>) -> copula_status {
    guard_lean(|| memory::headroom().and_then(|()| body()))
}

/// As [`guard`], for a body that must also run when no memory is left.
pub fn guard_lean(body: impl FnOnce() -> Result<()>) -> copula_status {
    silence_panics();
    let outer = SERVING_HOST.replace(true);
    let outcome = panic::catch_unwind(AssertUnwindSafe(body));
    SERVING_HOST.set(outer);
    match outcome {
        Ok(Ok(())) => COPULA_OK,
        Ok(Err(error)) => record(&error),
        Err(panic) => {
            let text = panic.downcast_ref::<String>().map(String::as_str);
            let text = text.or(panic.downcast_ref::<&str>().copied()).unwrap_or("a panic");
            record(&error!(Internal, "internal error, please report it: {text}"))
        }
    }
}

/// As [`guard_lean`], for a function that returns a value: `fallback` after a failure.
pub fn guard_value<T>(mut fallback: T, body: impl FnOnce() -> Result<T>) -> T {
    guard_lean(|| body().map(|value| fallback = value));
    fallback
}

/// Wraps the panic hook so that it stays quiet on threads that serve a C caller. A Rust program
/// that shares the hook keeps its own messages.
fn silence_panics() {
    // Not a `Once`: a child forked while another thread is in here would wait for ever.
    static DONE: AtomicBool = AtomicBool::new(false);
    if DONE.load(Ordering::Relaxed)
        || std::thread::panicking()
        || DONE.swap(true, Ordering::Relaxed)
    {
        return;
    }
    // The old hook lives in a static so that the new one owns no memory to leak at dlclose.
    type Hook = Box<dyn Fn(&panic::PanicHookInfo) + Send + Sync>;
    static PREVIOUS: std::sync::OnceLock<Hook> = std::sync::OnceLock::new();
    PREVIOUS.get_or_init(panic::take_hook);
    panic::set_hook(Box::new(|info| {
        if let (false, Some(previous)) = (SERVING_HOST.get(), PREVIOUS.get()) {
            previous(info);
        }
    }));
}

#[cfg(test)]
mod tests {
    use std::ffi::CStr;

    use super::super::status::{COPULA_ERROR_INTERNAL, MESSAGE_BYTES, copula_last_error};
    use super::*;

    fn message() -> String {
        // SAFETY: the buffer always ends in NUL.
        unsafe { CStr::from_ptr(copula_last_error()) }.to_str().unwrap().into()
    }

    #[test]
    fn a_panic_becomes_a_status() {
        assert_eq!(guard(|| panic!("row {}", 7)), COPULA_ERROR_INTERNAL);
        assert!(message().ends_with("row 7"));
    }

    #[test]
    fn a_long_message_is_cut_between_characters() {
        guard(|| Err(error!(Data, "{}", "é".repeat(MESSAGE_BYTES))));
        assert_eq!(message(), "é".repeat(MESSAGE_BYTES / 2 - 1));
    }
}
