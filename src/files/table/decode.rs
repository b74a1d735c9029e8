//! A file's bytes as text.

use std::borrow::Cow;

use encoding_rs::{Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::support::error::{Result, ensure, error};
use crate::support::memory;

/// How much of a file [`encoding_of`] looks at.
pub const TELLING_BYTES: u64 = 4096;

/// The encoding that a file's start shows, and the length of its byte-order mark.
pub fn encoding_of(bytes: &[u8]) -> Result<(&'static Encoding, usize)> {
    let start = &bytes[..bytes.len().min(TELLING_BYTES as usize)];
    let binaries: [(&[u8], _); 6] = [
        (b"PK\x03\x04", "a zip archive or a spreadsheet"),
        (b"\xd0\xcf\x11\xe0", "a spreadsheet"),
        (b"\x1f\x8b", "compressed"),
        (b"MATLAB 5.0 MAT", "a MAT-file"),
        (b"\x89COPULA", "a copulagen model"),
        (b"\xff\xfe\0\0", "UTF-32"),
    ];
    if let Some((_, what)) = binaries.iter().find(|(magic, _)| start.starts_with(magic)) {
        return Err(error!(Format, "it is {what}, not a text table; save the table as CSV"));
    }
    let zeros = |parity| start.iter().skip(parity).step_by(2).filter(|&&byte| byte == 0).count();
    Encoding::for_bom(start).map(Ok).unwrap_or_else(|| match (zeros(0), zeros(1)) {
        (even, odd) if odd > start.len() / 4 && even < odd / 8 + 1 => Ok((UTF_16LE, 0)),
        (even, odd) if even > start.len() / 4 && odd < even / 8 + 1 => Ok((UTF_16BE, 0)),
        (even, odd) if even + odd <= start.len() / 64 => Ok((UTF_8, 0)),
        _ => Err(error!(Format, "it is binary, not a text table; save the table as CSV")),
    })
}

/// Whether stray bytes are fewer than the characters that UTF-8 spells in several bytes.
fn is_mostly_utf8(bytes: &[u8]) -> bool {
    let long = |text: &str| text.chars().filter(|c| !c.is_ascii()).count() as isize;
    bytes
        .utf8_chunks()
        .map(|chunk| long(chunk.valid()) - chunk.invalid().len() as isize)
        .sum::<isize>()
        > 0
}

/// Text that is not UTF-8 is taken as Windows-1252. That can only affect names.
pub fn text(bytes: &[u8]) -> Result<Cow<'_, str>> {
    let (mut encoding, mark) = encoding_of(bytes)?;
    let bytes = &bytes[mark..];
    if encoding == UTF_8 {
        match str::from_utf8(bytes) {
            Ok(text) => return Ok(text.into()),
            Err(_) if !is_mostly_utf8(bytes) => encoding = WINDOWS_1252,
            Err(_) => {}
        }
    }
    let mut decoder = encoding.new_decoder_without_bom_handling();
    let room = decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(usize::MAX);
    let mut text = String::new();
    text.try_reserve_exact(room).map_err(|_| memory::refused::<u8>(room))?;
    let (_, _, damaged) = decoder.decode_to_string(bytes, &mut text, true);
    ensure!(
        !damaged || encoding == UTF_8,
        Format,
        "its {} text is damaged or cut short",
        encoding.name()
    );
    Ok(text.into())
}
