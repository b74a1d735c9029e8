//! Reads numbers separated by white space, a piece of the file at a time.

use std::fs::File;
use std::io::{BufRead, BufReader};

use crate::support::error::{Result, ensure, error};

const LONGEST: usize = 400;

pub struct Numbers {
    reader: BufReader<File>,
    /// How many have been read.
    count: u64,
    word: Vec<u8>,
}

impl Numbers {
    pub fn new(file: File) -> Result<Self> {
        let mut reader = BufReader::new(file);
        if reader.fill_buf()?.starts_with(b"\xef\xbb\xbf") {
            reader.consume(3);
        }
        Ok(Self { reader, count: 0, word: Vec::new() })
    }

    /// Reads the next word; false at the end of the file.
    fn advance(&mut self) -> Result<bool> {
        self.word.clear();
        loop {
            let piece = self.reader.fill_buf()?;
            let rest = if self.word.is_empty() { piece.trim_ascii_start() } else { piece };
            let end = rest.iter().position(u8::is_ascii_whitespace);
            let part = &rest[..end.unwrap_or(rest.len())];
            ensure!(
                self.word.len() + part.len() <= LONGEST,
                Format,
                "item {} is not a number",
                self.count + 1
            );
            self.word.extend_from_slice(part);
            let (done, used) =
                (end.is_some() || piece.is_empty(), piece.len() - rest.len() + part.len());
            self.reader.consume(used);
            if done {
                self.count += u64::from(!self.word.is_empty());
                return Ok(!self.word.is_empty());
            }
        }
    }

    /// Passes over `count` numbers.
    pub fn skip(&mut self, count: u64) -> Result<()> {
        for _ in 0..count {
            ensure!(
                self.advance()?,
                Format,
                "it is truncated: it ends after {} numbers",
                self.count
            );
        }
        Ok(())
    }

    pub fn finite(&mut self) -> Result<f64> {
        self.skip(1)?;
        let word = String::from_utf8_lossy(&self.word);
        let number = word.parse().ok().filter(|number: &f64| number.is_finite());
        number.ok_or_else(|| {
            error!(Format, "item {} is '{word:.40}', not a finite number", self.count)
        })
    }

    /// A whole number from `least` to `most`, however it is spelt.
    pub fn whole(&mut self, what: &str, least: i64, most: usize) -> Result<i64> {
        let number = self.finite()?;
        ensure!(
            number.fract() == 0.0 && (least as f64..=most as f64).contains(&number),
            Format,
            "item {} is {number:?}, but {what} is a whole number from {least} to {most}",
            self.count
        );
        Ok(number as i64)
    }

    /// Fails unless the file ends here.
    pub fn finish(mut self) -> Result<()> {
        let count = self.count;
        ensure!(
            !self.advance()?,
            Format,
            "it goes on after the {count} numbers that it should have"
        );
        Ok(())
    }
}
