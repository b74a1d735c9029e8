//! How much of a series is copied from its data. A run of rows counts as copied if its sequence of
//! octiles occurs in the data, at the least length at which the data hardly repeats itself.

use super::classes::octile;
use crate::numeric::random::mix;
use crate::support::error::Result;
use crate::support::memory;

/// The share of its runs that the data may repeat. Fresh data would seem copied as often.
pub const CHANCE: f64 = 0.02;
const LONGEST: usize = 1024;

/// A hash of each row's octiles, from the columns' levels.
pub fn rows(levels: &[Vec<f64>]) -> Result<Vec<u64>> {
    let hash = |row: usize| levels.iter().fold(0, |hash, c| mix(hash ^ octile(c[row]) as u64));
    memory::collect((0..levels[0].len()).map(hash))
}

/// The rolling hashes of all runs of `length` rows, in ascending order.
fn runs(rows: &[u64], length: usize) -> Result<Vec<u64>> {
    const BASE: u64 = 0xda94_2042_e4dd_58b5;
    let (oldest, mut hash) = (BASE.wrapping_pow(length as u32), 0u64);
    let mut runs = memory::collect(rows.iter().enumerate().map(|(index, &row)| {
        let leaving = index.checked_sub(length).map_or(0, |index| rows[index]);
        hash = hash.wrapping_mul(BASE).wrapping_add(row).wrapping_sub(leaving.wrapping_mul(oldest));
        hash
    }))?;
    runs.drain(..(length - 1).min(rows.len()));
    runs.sort_unstable();
    Ok(runs)
}

/// Whether the data repeats more than [`CHANCE`] of its runs of this length.
pub fn repeats(rows: &[u64], length: usize) -> Result<bool> {
    let runs = runs(rows, length)?;
    let single = runs.chunk_by(|a, b| a == b).filter(|same| same.len() == 1).count();
    Ok((runs.len() - single) as f64 > CHANCE * runs.len() as f64)
}

/// The data's runs.
pub struct Runs {
    length: usize,
    hashes: Vec<u64>,
}

impl Runs {
    /// None if the data repeats itself at every length, as a strict cycle does.
    pub fn new(rows: &[u64]) -> Result<Option<Self>> {
        let (mut short, mut length) = (0, 1);
        while repeats(rows, length)? {
            (short, length) = (length, 2 * length);
            if length > LONGEST.min(rows.len() / 2) {
                return Ok(None);
            }
        }
        while length - short > 1 {
            let middle = short.midpoint(length);
            *(if repeats(rows, middle)? { &mut short } else { &mut length }) = middle;
        }
        Ok(Some(Self { length, hashes: runs(rows, length)? }))
    }

    /// The share of a series' runs that are among them.
    pub fn share_in(&self, rows: &[u64]) -> Result<f64> {
        let runs = runs(rows, self.length)?;
        let copied = runs.iter().filter(|run| self.hashes.binary_search(run).is_ok()).count();
        Ok(copied as f64 / runs.len().max(1) as f64)
    }
}
