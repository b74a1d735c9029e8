//! Gets a mutated model file or checkpoint past its checksum.

/// The bytes before the body; docs/files.md has the format.
pub const HEADER: usize = 24;
const CHECKSUM: usize = 4;

/// The body of `input` in a sound envelope. `start` replaces the input's first bytes, and holds
/// at least a header.
pub fn resealed(input: &[u8], start: &[u8]) -> Vec<u8> {
    let body = input.get(start.len()..input.len().saturating_sub(CHECKSUM)).unwrap_or_default();
    let mut bytes = [start, body].concat();
    let length = (bytes.len() + CHECKSUM) as u64;
    bytes[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}
