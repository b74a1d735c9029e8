//! Splits text into records of cells, passing over comments and blank rows.
//!
//! The csv crate does not tell whether a cell was quoted, takes an unclosed quote silently and
//! has no white-space mode; telling a header from data needs all three.

use crate::support::error::{Result, ensure, error};
use crate::support::memory;

#[derive(Clone, Copy)]
pub struct Cell<'a> {
    /// Trimmed and without its quotes; a quote inside is still doubled. Within quotes, an
    /// apostrophe at the start keeps the white space at the end.
    pub text: &'a str,
    pub quoted: bool,
}

#[derive(Clone)]
pub struct Records<'a> {
    rest: &'a str,
    /// The line that `rest` starts on, from 1.
    line: usize,
    /// A space stands for any run of spaces and tabs.
    pub delimiter: u8,
    /// The last comment passed over, without its mark.
    pub comment: Option<&'a str>,
    /// Whether cells may be labels and times, so that a row of data needs no number.
    pub has_labels: bool,
    /// The number of cells in a row, if rows start with labels. Those may start as comments do.
    pub labelled_width: Option<usize>,
}

fn is_line_end(byte: u8) -> bool {
    byte == b'\n' || byte == b'\r'
}

/// The text after a comment mark. A spreadsheet's error value is no comment.
fn comment_in(line: &str) -> Option<&str> {
    let text =
        line.strip_prefix(['#', '%']).or(line.strip_prefix("//")).or(line.strip_prefix("```"))?;
    let word = text.split([',', ';', '\t', ' ', '\r', '\n']).next().unwrap_or_default();
    let shouts = word.ends_with(['!', '?'])
        && word.bytes().all(|b| b.is_ascii_uppercase() || b"/0_!?".contains(&b));
    let too_wide = !word.is_empty() && text.trim_start_matches('#').starts_with([',', ';']);
    (!(line.starts_with('#') && (shouts || too_wide || ["N/A", "NV"].contains(&word))))
        .then_some(text)
}

impl<'a> Records<'a> {
    pub fn new(text: &'a str, delimiter: u8) -> Self {
        // DOS ended files with Ctrl-Z.
        Self {
            rest: text.trim_end_matches('\x1a'),
            line: 1,
            delimiter,
            comment: None,
            has_labels: false,
            labelled_width: None,
        }
    }

    pub fn with_delimiter(&self, delimiter: u8) -> Self {
        Self { delimiter, ..self.clone() }
    }

    pub fn rest(&self) -> &'a str {
        self.rest
    }

    /// Passes over the rest of the line, and returns it.
    pub fn take_line(&mut self) -> &'a str {
        let (line, rest) =
            self.rest.split_at(self.rest.bytes().position(is_line_end).unwrap_or(self.rest.len()));
        self.rest = &rest[if rest.starts_with("\r\n") { 2 } else { rest.len().min(1) }..];
        self.line += 1;
        line
    }

    /// Reads the next record into `cells` and returns its line, or `None` at the end.
    pub fn next(&mut self, cells: &mut Vec<Cell<'a>>) -> Result<Option<usize>> {
        while !self.rest.is_empty() {
            let line = self.line;
            self.skip_padding();
            if !self.rest.as_bytes().first().is_some_and(u8::is_ascii_digit)
                && comment_in(self.rest).is_some_and(|text| !self.is_labelled_row(text))
            {
                self.comment = comment_in(self.take_line());
                continue;
            }
            cells.clear();
            loop {
                memory::push(cells, self.cell()?)?;
                if !self.pass_delimiter() {
                    break;
                }
            }
            self.take_line();
            // A lone "" is how pandas writes a missing value in a single column, and how we start a
            // row of them. Between white space, every blank has quotes.
            let is_blank_row = || {
                cells[0].quoted
                    && (self.delimiter == b' ' || !cells[1..].iter().any(|cell| cell.quoted))
            };
            if cells.iter().any(|cell| !cell.text.is_empty()) || is_blank_row() {
                return Ok(Some(line));
            }
        }
        Ok(None)
    }

    /// Whether what follows a comment's mark makes a row with a label such as #1 or #ff0000.
    fn is_labelled_row(&self, text: &'a str) -> bool {
        let Some(width) = self.labelled_width else { return false };
        let (mut row, mut count) = (Self { rest: text, ..self.clone() }, 1);
        while row.cell().is_ok() && row.pass_delimiter() {
            count += 1;
        }
        count == width && text.starts_with(char::is_alphanumeric)
    }

    #[inline]
    fn skip_padding(&mut self) {
        let pads = |&byte: &u8| byte == b' ' || (byte == b'\t' && self.delimiter != b'\t');
        self.rest = &self.rest[self.rest.bytes().take_while(pads).count()..];
    }

    /// Moves to the next cell, if the record has one.
    #[inline]
    fn pass_delimiter(&mut self) -> bool {
        if self.delimiter != b' ' {
            let found = self.rest.as_bytes().first() == Some(&self.delimiter);
            self.rest = &self.rest[usize::from(found)..];
            return found;
        }
        self.skip_padding();
        self.rest.bytes().next().is_some_and(|byte| !is_line_end(byte))
            && !self.rest.starts_with("# ")
    }

    #[inline]
    fn ends_cell(&self, byte: u8) -> bool {
        byte == self.delimiter || is_line_end(byte) || (byte == b'\t' && self.delimiter == b' ')
    }

    #[inline]
    fn cell(&mut self) -> Result<Cell<'a>> {
        self.skip_padding();
        if self.rest.starts_with('"') {
            return self.quoted_cell();
        }
        let end = self.rest.bytes().position(|byte| self.ends_cell(byte));
        let (text, rest) = self.rest.split_at(end.unwrap_or(self.rest.len()));
        self.rest = rest;
        let plain = |byte: Option<&u8>| byte.is_some_and(u8::is_ascii_graphic);
        let tidy = plain(text.as_bytes().first()) && plain(text.as_bytes().last());
        Ok(Cell { text: if tidy { text } else { trimmed(text) }, quoted: false })
    }

    fn quoted_cell(&mut self) -> Result<Cell<'a>> {
        let (inside, mut end) = (&self.rest[1..], 0);
        loop {
            let quote = inside[end..].find('"');
            end += quote
                .ok_or_else(|| error!(Format, "line {}: a quote is never closed", self.line))?;
            if !inside[end + 1..].starts_with('"') {
                break;
            }
            end += 2;
        }
        let (text, line) = (&inside[..end], self.line);
        self.line +=
            text.matches('\n').count() + text.matches('\r').count() - text.matches("\r\n").count();
        self.rest = &inside[end + 1..];
        if self.delimiter != b' ' {
            self.skip_padding();
        }
        let ends = self.rest.bytes().next().is_none_or(|byte| self.ends_cell(byte));
        ensure!(ends, Format, "line {line}: text follows the closing quote of \"{text:.40}\"");
        Ok(Cell { text: if text.starts_with('\'') { text } else { trimmed(text) }, quoted: true })
    }
}

/// A cell's text without the white space round it, visible or not.
pub fn trimmed(text: &str) -> &str {
    text.trim_matches(|c: char| c.is_whitespace() || ['\u{feff}', '\u{200b}'].contains(&c))
}
