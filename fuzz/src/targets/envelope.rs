//! Gets a mutated model file or checkpoint past its checksum.

/// The bytes before the body; docs/files.md has the format.
pub const HEADER: usize = 24;
/// The place of the format version.
pub const VERSION: usize = 8;
const CHECKSUM: usize = 4;

/// The format version that an input claims, held to those that there are. `sound` has today's.
pub fn version(input: &[u8], sound: &[u8]) -> u8 {
    input.get(VERSION).map_or(sound[VERSION], |&claimed| claimed.clamp(1, sound[VERSION]))
}

/// `input` in a sound envelope. `start`, which holds at least a header, replaces its first
/// `skipped` bytes.
pub fn resealed(input: &[u8], skipped: usize, start: &[u8]) -> Vec<u8> {
    let body = input.get(skipped..input.len().saturating_sub(CHECKSUM)).unwrap_or_default();
    let mut bytes = [start, body].concat();
    let length = (bytes.len() + CHECKSUM) as u64;
    bytes[HEADER - 8..HEADER].copy_from_slice(&length.to_le_bytes());
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}
