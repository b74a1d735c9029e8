//! Little-endian numbers, arrays and words: the parts of model files and checkpoints.

use super::error::{Result, ensure, error};
use super::memory;
use super::message::Message;

const MAX_TEXT_BYTES: usize = 2000;

/// How far a refit may move a number, and still give the same model.
#[derive(Clone, Copy, Default, PartialEq)]
pub enum Scale {
    /// Not at all: data, and what options give.
    #[default]
    Exact,
    /// A measure of dependence: by 1e-5, or by that share if it is above 1.
    Plain,
    /// By 1e-5 of its arc sine.
    Correlation,
    /// Student's degrees of freedom, which matter ever less as they grow: as `Plain`, for 1/ν.
    Degrees,
    /// By 1e-6 of itself: a scale, a rate, or a coefficient that has the data's units.
    Relative,
    /// By 1e-6 of a unit: a location, whose unit is the spread round it.
    Absolute(f64),
}

impl Scale {
    /// For a period in rows, whose error adds up turn by turn: by 1e-9 rows.
    pub const PERIOD: Self = Self::Absolute(1e-3);
}

/// One `write` gives both a model's file and the identity by which checkpoints know it. For that,
/// it wraps what changes no value in [`Self::remark`], and what a fit computes in
/// [`Self::estimated`]. A file holds those as any other fields.
#[derive(Default)]
pub struct Writer {
    pub bytes: Vec<u8>,
    /// For an identity, the estimates, which `bytes` then lacks.
    estimates: Option<Vec<(f64, Scale)>>,
    scale: Scale,
}

impl Writer {
    pub fn for_identity() -> Self {
        Self { estimates: Some(Vec::new()), ..Self::default() }
    }

    pub fn estimates(&self) -> &[(f64, Scale)] {
        self.estimates.as_deref().unwrap_or_default()
    }

    /// Writes fields that change no value: rankings, warnings, statistics of the fit.
    pub fn remark(&mut self, fields: impl FnOnce(&mut Self) -> Result<()>) -> Result<()> {
        if self.estimates.is_some() { Ok(()) } else { fields(self) }
    }

    /// Writes fields whose f64 are estimates on `scale`, unless they name another.
    pub fn estimated(
        &mut self,
        scale: Scale,
        fields: impl FnOnce(&mut Self) -> Result<()>,
    ) -> Result<()> {
        let outer = std::mem::replace(&mut self.scale, scale);
        let written = fields(self);
        self.scale = outer;
        written
    }

    pub fn raw(&mut self, bytes: &[u8]) -> Result<()> {
        memory::grow(&mut self.bytes, bytes.len())?;
        self.bytes.extend_from_slice(bytes);
        Ok(())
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

    /// What a fit found wrong, or an empty text.
    pub fn warning(&mut self, text: &Option<Message>) -> Result<()> {
        self.text(text.as_ref().map_or("", Message::stored))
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
        if self.estimates.is_none() || self.scale == Scale::Exact {
            return self.array(values.iter().map(|value| value.to_le_bytes()));
        }
        self.count(values.len())?;
        values.iter().try_for_each(|&value| self.f64(value))
    }

    /// One item of an array whose scales differ, after its count.
    pub fn f64(&mut self, value: f64) -> Result<()> {
        match &mut self.estimates {
            Some(all) if self.scale != Scale::Exact => memory::push(all, (value, self.scale)),
            _ => self.raw(&value.to_le_bytes()),
        }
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
        Ok(Some(self.text()?).filter(|text| !text.is_empty()).map(Message::from))
    }

    /// A text of up to 2000 bytes, with spaces for any control characters.
    pub fn text(&mut self) -> Result<String> {
        let text = str::from_utf8(self.array::<1>()?.as_flattened()).ok();
        let text = text.filter(|text| text.len() <= MAX_TEXT_BYTES);
        let text = text.ok_or_else(|| error!(Format, "a text is too long or not UTF-8"))?;
        Ok(text.replace(char::is_control, " "))
    }

    /// A text of any length, as it is.
    pub fn long_text(&mut self) -> Result<&'a str> {
        let text = str::from_utf8(self.array::<1>()?.as_flattened());
        text.map_err(|_| error!(Format, "a text is not UTF-8"))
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
