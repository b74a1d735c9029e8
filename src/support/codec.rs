//! Little-endian numbers, arrays and words: the parts of model files and checkpoints.

use super::error::{Result, ensure, error};
use super::memory;
use super::message::Message;

const MAX_TEXT_BYTES: usize = 2000;

#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    /// Whether the bytes are for a model's fingerprint. Fields that format version 2 added to an
    /// older kind are then left out, so that a refitted model still opens its old checkpoints.
    pub fingerprinting: bool,
}

impl Writer {
    pub fn raw(&mut self, bytes: &[u8]) -> Result<()> {
        memory::grow(&mut self.bytes, bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
    }

    /// Writes fields that format version 2 added to an older kind.
    pub fn added(&mut self, fields: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.fingerprinting { Ok(()) } else { fields(self) }
    }

    pub fn u64(&mut self, value: u64) -> Result<()> {
        self.raw(&value.to_le_bytes())
    }

    pub fn count(&mut self, value: usize) -> Result<()> {
        self.u64(value as u64)
    }

    pub fn word(&mut self, word: &str) -> Result<()> {
        self.array(word.bytes().map(u8::to_le_bytes))
    }

    /// What a fit found wrong, in at most 200 bytes; an empty word for nothing.
    pub fn warning(&mut self, text: &Option<Message>) -> Result<()> {
        self.word(&text.as_ref().map(Message::plain).unwrap_or_default())
    }

    /// A text, cut to 2000 bytes.
    pub fn text(&mut self, text: &str) -> Result<()> {
        let end = (0..=MAX_TEXT_BYTES).rfind(|&end| text.is_char_boundary(end));
        self.word(&text[..end.unwrap_or(0)])
    }

    pub fn u32s(&mut self, values: impl ExactSizeIterator<Item = u32>) -> Result<()> {
        self.array(values.map(u32::to_le_bytes))
    }

    pub fn f64s(&mut self, values: &[f64]) -> Result<()> {
        self.array(values.iter().map(|value| value.to_le_bytes()))
    }

    fn array<const N: usize>(
        &mut self,
        items: impl ExactSizeIterator<Item = [u8; N]>,
    ) -> Result<()> {
        self.count(items.len())?;
        memory::grow(&mut self.bytes, items.len() * N)?;
        self.bytes.extend(items.flatten());
        Ok(())
    }
}

/// Reads what a [`Writer`] wrote. No length is believed before the bytes are seen to be there.
pub struct Reader<'a> {
    pub rest: &'a [u8],
    /// The format version that they were written in.
    pub version: u32,
}

impl<'a> Reader<'a> {
    pub fn u64(&mut self) -> Result<u64> {
        let split = self.rest.split_first_chunk();
        let (bytes, rest) = split.ok_or_else(|| error!(Format, "it ends inside a number"))?;
        self.rest = rest;
        Ok(u64::from_le_bytes(*bytes))
    }

    pub fn count(&mut self) -> Result<usize> {
        Ok(self.u64()?.try_into().unwrap_or(usize::MAX))
    }

    pub fn word(&mut self) -> Result<&'a str> {
        let word =
            str::from_utf8(self.array::<1>()?.as_flattened()).ok().filter(|w| w.len() <= 200);
        word.ok_or_else(|| error!(Format, "a word is too long or not UTF-8"))
    }

    pub fn warning(&mut self) -> Result<Option<Message>> {
        let text = self.word()?.replace(char::is_control, " ");
        Ok((!text.is_empty()).then(|| Message::from_prose(&text)))
    }

    /// A text of up to 2000 bytes, with spaces for any control characters.
    pub fn text(&mut self) -> Result<String> {
        let text = str::from_utf8(self.array::<1>()?.as_flattened()).ok();
        let text = text.filter(|text| text.len() <= MAX_TEXT_BYTES);
        let text = text.ok_or_else(|| error!(Format, "a text is too long or not UTF-8"))?;
        Ok(text.replace(char::is_control, " "))
    }

    pub fn u32s(&mut self) -> Result<Vec<u32>> {
        memory::collect(self.array()?.iter().map(|&bytes| u32::from_le_bytes(bytes)))
    }

    /// An array of finite numbers.
    pub fn f64s(&mut self) -> Result<Vec<f64>> {
        let values = memory::collect(self.array()?.iter().map(|&bytes| f64::from_le_bytes(bytes)))?;
        ensure!(values.iter().all(|value| value.is_finite()), Format, "a number is not finite");
        Ok(values)
    }

    fn array<const N: usize>(&mut self) -> Result<&'a [[u8; N]]> {
        let (count, left) = (self.count()?, self.rest.len());
        ensure!(
            count <= left / N,
            Format,
            "an array of {count} items does not fit the {left} bytes left"
        );
        let (items, rest) = self.rest.split_at(count * N);
        self.rest = rest;
        Ok(items.as_chunks().0)
    }
}
