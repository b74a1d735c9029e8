//! Takes a fuzzer's bytes apart. Inputs are text where they can be, so that a found one can be read.

use std::borrow::Cow;

/// What comes before the first `mark`, and what comes after it.
pub fn split(input: &[u8], mark: u8) -> (&[u8], &[u8]) {
    let mut parts = input.splitn(2, |&byte| byte == mark);
    (parts.next().unwrap_or_default(), parts.next().unwrap_or_default())
}

/// The option string on the first line, and the rest.
pub fn options_and_rest(input: &[u8]) -> (Cow<'_, str>, &[u8]) {
    let (options, rest) = split(input, b'\n');
    (String::from_utf8_lossy(options), rest)
}
