//! The envelope of model files and checkpoints; docs/files.md has the format.

use std::path::Path;

use super::disk;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};

const MAGIC: [u8; 8] = *b"\x89COPULA\n";
pub const VERSION: u32 = 3;
const HEADER: usize = 24;
const CHECKSUM: usize = 4;

/// What an envelope holds.
#[derive(Clone, Copy, PartialEq)]
pub enum Content {
    Model = 1,
    Checkpoint = 2,
}

impl Content {
    fn name(self) -> &'static str {
        match self {
            Self::Model => "model",
            Self::Checkpoint => "stream checkpoint",
        }
    }
}

/// The bytes of an envelope around what `body` writes.
pub fn seal(content: Content, body: impl FnOnce(&mut Writer) -> Result<()>) -> Result<Vec<u8>> {
    let mut writer = Writer::default();
    writer.raw(
        &[&MAGIC[..], &VERSION.to_le_bytes(), &(content as u32).to_le_bytes(), &[0; 8]].concat(),
    )?;
    body(&mut writer)?;
    let length = (writer.bytes.len() + CHECKSUM) as u64;
    writer.bytes[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
    writer.raw(&crc32fast::hash(&writer.bytes).to_le_bytes())?;
    Ok(writer.bytes)
}

/// Checks the start of an envelope, and returns its format version and the length that it claims.
fn header(bytes: &[u8], content: Content) -> Result<(u32, u64)> {
    let (name, len) = (content.name(), bytes.len());
    ensure!(len > 0, Format, "it is empty, not a {name}");
    ensure!(
        bytes.starts_with(&MAGIC[..len.min(MAGIC.len())]),
        Format,
        "it is not a copulagen {name}"
    );
    ensure!(len >= HEADER, Format, "the {name} is truncated: it has only {len} bytes");
    let mut reader = Reader { rest: &bytes[MAGIC.len()..] };
    let tags = reader.u64()?;
    let (version, found) = (tags as u32, (tags >> 32) as u32);
    ensure!(
        version <= VERSION,
        Format,
        "the {name} has format version {version}, which is newer than this library's {VERSION}; upgrade copulagen"
    );
    let found = [Content::Model, Content::Checkpoint]
        .into_iter()
        .find(|&c| c as u32 == found && version > 0);
    let found =
        found.ok_or_else(|| error!(Format, "the {name} is corrupt: its header is not valid"))?;
    ensure!(found == content, Format, "it is a {}, not a {name}", found.name());
    Ok((version, reader.u64()?))
}

/// Checks an envelope and has `body` read all of its content, given its format version.
pub fn open<T>(
    bytes: &[u8],
    content: Content,
    body: impl FnOnce(&mut Reader, u32) -> Result<T>,
) -> Result<T> {
    let (name, (version, claimed), len) = (content.name(), header(bytes, content)?, bytes.len());
    ensure!(
        claimed <= len as u64,
        Format,
        "the {name} is truncated: it has {len} of {claimed} bytes"
    );
    let (covered, checksum) = bytes.split_at(len - CHECKSUM);
    ensure!(
        claimed == len as u64 && covered.len() >= HEADER,
        Format,
        "the {name} is corrupt: it does not end after the {claimed} bytes that it claims"
    );
    let intact = checksum == crc32fast::hash(covered).to_le_bytes();
    ensure!(intact, Format, "the {name} is corrupt: its checksum does not match");
    let mut reader = Reader { rest: &covered[HEADER..] };
    let read = body(&mut reader, version).and_then(|value| {
        ensure!(reader.rest.is_empty(), Format, "{} bytes are left over", reader.rest.len());
        Ok(value)
    });
    read.map_err(|error| match error.is_fatal() {
        true => error,
        false => error!(Format, "the {name} cannot be used: {}", error.parts()),
    })
}

/// As [`open`], for a file. One that is no envelope is refused after its first bytes.
pub fn load<T>(
    path: &Path,
    content: Content,
    body: impl FnOnce(&mut Reader, u32) -> Result<T>,
) -> Result<T> {
    disk::read(path, |mut file| {
        let mut bytes = Vec::new();
        disk::read_up_to(&mut file, HEADER as u64, &mut bytes)?;
        let (_, claimed) = header(&bytes, content)?;
        disk::read_up_to(&mut file, claimed, &mut bytes)?;
        open(&bytes, content, body)
    })
}
