//! Models to and from files and bytes.

use std::any::Any;
use std::io::Write;
use std::path::Path;
use std::sync::Arc;

use super::legacy::Match;
use super::{Identity, Model, legacy};
use crate::files::container::{self, Content, VERSION};
use crate::files::disk::Draft;
use crate::files::pwl;
use crate::interface::Notes;
use crate::kinds;
use crate::kinds::empirical::Empirical;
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

    /// What a checkpoint starts with.
    pub(crate) fn identity(&self) -> Result<&Identity> {
        if let Some(known) = self.identity.get() {
            return Ok(known);
        }
        let identity = Identity::of(&*self.kind)?;
        Ok(self.identity.get_or_init(|| identity))
    }

    /// Reads the start of a checkpoint, and holds it against this model.
    pub(crate) fn compare(&self, input: &mut Reader, version: u32) -> Result<Match> {
        if version < VERSION {
            return legacy::compare(self, input, version);
        }
        let is_same = Identity::read(input)?.matches(self.identity()?);
        Ok(if is_same { Match::Same } else { Match::Other })
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        self.kind.write(out)?;
        self.notes.write(out)?;
        self.names.write(out)?;
        out.u64(self.old_fingerprint.is_some().into())?;
        self.old_fingerprint.map_or(Ok(()), |fingerprint| out.u64(fingerprint))
    }

    fn read(input: &mut Reader, version: u32) -> Result<Self> {
        if version < VERSION {
            return legacy::read(input, version);
        }
        let model = Self::with_notes(kinds::read(input)?, Notes::read(input)?);
        let names = Names::read(input, model.dim())?;
        let old_fingerprint = (input.u64()? != 0).then(|| input.u64()).transpose()?;
        Ok(Self { old_fingerprint, ..model.named(names) })
    }
}
