//! Models to and from files and bytes.

use std::any::Any;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::Model;
use crate::files::container::{self, Content};
use crate::files::disk::Draft;
use crate::files::pwl;
use crate::interface::Notes;
use crate::kinds;
use crate::kinds::empirical::Empirical;
use crate::numeric::random::mix;
use crate::options::ImportOptions;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, error};
use crate::support::message::opt;
use crate::support::names::Names;

impl Model {
    /// The model as the bytes of a model file.
    pub fn to_bytes(&self) -> Result<Vec<u8>> {
        container::seal(Content::Model, |out| self.write(out))
    }

    /// The model that [`to_bytes`](Self::to_bytes) gave. It generates identical values.
    pub fn from_bytes(bytes: &[u8]) -> Result<Self> {
        container::open(bytes, Content::Model, Self::read)
    }

    /// Writes a model file. A failure leaves any old file whole.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let bytes = self.to_bytes()?;
        Draft::write(path.as_ref(), |out| Ok(out.write_all(&bytes)?))?.commit()
    }

    /// Reads a model file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        container::load(path.as_ref(), Content::Model, Self::read)
    }

    /// Opens the `.cop` and `.emp` files that pwlCopula saved.
    pub fn pwl_import(
        cop: impl AsRef<Path>,
        emp: impl AsRef<Path>,
        options: &ImportOptions,
    ) -> Result<Self> {
        Ok(Self::new(Arc::new(pwl::import(cop.as_ref(), emp.as_ref(), &options.marginals)?)))
    }

    /// Writes a `.cop` and an `.emp` file. A model that they cannot hold is refused with the reason.
    pub fn pwl_export(&self, cop: impl AsRef<Path>, emp: impl AsRef<Path>) -> Result<()> {
        let view = match (&*self.kind as &dyn Any).downcast_ref::<Empirical>() {
            Some(model) => model.even_view(),
            None => Err(error!(
                Unsupported,
                "they are for {}, not {}",
                opt!("model=empirical"),
                self.kind.name()
            )),
        };
        let view = view.map_err(|e| {
            self.names.put_in_error(e).at("pwlCopula's files cannot hold this model")
        })?;
        pwl::export(&view, cop.as_ref(), emp.as_ref())
    }

    /// What ties a checkpoint to its model: a hash of the kind's fields, without those that format
    /// version 2 added to an older kind.
    pub(crate) fn fingerprint(&self) -> Result<u64> {
        if let Some(&known) = self.fingerprint.get() {
            return Ok(known);
        }
        let mut out = Writer { fingerprinting: true, ..Writer::default() };
        self.write(&mut out)?;
        out.raw(&[0; 7])?;
        let words = out.bytes.as_chunks().0.iter();
        Ok(*self
            .fingerprint
            .get_or_init(|| words.fold(0, |hash, &word| mix(hash ^ u64::from_le_bytes(word)))))
    }

    /// Whether a checkpoint of this format version with this fingerprint is the model's.
    pub(crate) fn answers_to(&self, fingerprint: u64, version: u32) -> Result<bool> {
        if fingerprint == self.fingerprint()? || version > 1 {
            return Ok(fingerprint == self.fingerprint()?);
        }
        let released = self.kind.as_first_released()?.map(Self::new);
        Ok(released.map(|model| model.fingerprint()).transpose()? == Some(fingerprint))
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        self.kind.write(out)?;
        out.added(|out| self.notes.write(out).and_then(|()| self.names.write(out)))
    }

    fn read(input: &mut Reader) -> Result<Self> {
        let model = Self::with_notes(kinds::read(input)?, Notes::read(input)?);
        Names::read(input, model.dim()).map(|names| model.named(names))
    }
}
