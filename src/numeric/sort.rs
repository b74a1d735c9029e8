//! Sorting columns and rows.

use crate::support::error::Result;
use crate::support::memory;

/// A column in ascending order, and where each row went.
pub struct Ranked {
    /// The values that are not NaN in ascending order, with -0.0 as 0.0.
    pub sorted: Vec<f64>,
    /// Each row's place in `sorted`. Ties are in row order, and NaNs follow the last place.
    pub ranks: Vec<u32>,
}

/// An integer that sorts as the number does.
#[inline]
pub fn ordered_bits(value: f64) -> u64 {
    let bits = value.to_bits();
    bits ^ ((bits as i64 >> 63) as u64 | 1 << 63)
}

pub fn from_ordered_bits(ordered: u64) -> f64 {
    f64::from_bits(if ordered >> 63 == 1 { ordered ^ 1 << 63 } else { !ordered })
}

/// Sorts in ascending order, with -0.0 before 0.0. Its callers share one copy of the code.
#[inline(never)]
pub fn ascending(values: &mut [f64]) {
    values.sort_unstable_by(f64::total_cmp);
}

/// Ranks fewer than 2^32 values.
pub fn rank(column: impl ExactSizeIterator<Item = f64>) -> Result<Ranked> {
    // Of all NaNs, one that sorts last.
    const LAST: f64 = f64::from_bits(0x7ff8 << 48);
    rank_values(memory::collect(column.map(|x| if x.is_nan() { LAST } else { x + 0.0 }))?)
}

fn rank_values(values: Vec<f64>) -> Result<Ranked> {
    // Single words sort twice as fast as (value, row) pairs. So the row number replaces the
    // value's lowest bits, and the few runs that those bits would have ordered are redone.
    let row_mask = values.len().next_power_of_two() as u64 - 1;
    let row = |key: u64| (key & row_mask) as usize;
    let key = |(row, &value)| ordered_bits(value) & !row_mask | row as u64;
    let mut keys = memory::collect(values.iter().enumerate().map(key))?;
    keys.sort_unstable();
    for run in keys.chunk_by_mut(|a, b| a ^ b <= row_mask).filter(|run| run.len() > 1) {
        for key in run.iter_mut() {
            *key = ordered_bits(values[row(*key)]) << 32 & row_mask << 32 | *key & row_mask;
        }
        run.sort_unstable();
    }
    let mut ranks = memory::filled(values.len(), 0)?;
    for (rank, &key) in keys.iter().enumerate() {
        ranks[row(key)] = rank as u32;
    }
    let mut sorted = memory::collect(keys.iter().map(|&key| values[row(key)]))?;
    sorted.truncate(sorted.partition_point(|value| !value.is_nan()));
    Ok(Ranked { sorted, ranks })
}

/// The numbers below `count`, ordered by `key(number, 0)`, then by `key(number, 1)` and so on
/// through `depth` keys, and lastly by number.
pub fn lexicographic(
    count: usize,
    depth: usize,
    key: impl Fn(usize, usize) -> u32,
) -> Result<Vec<u32>> {
    let mut entries = memory::collect((0..count).map(|number| number as u64))?;
    let mut tied = vec![(0..count, 0)];
    while let Some((range, level)) = tied.pop() {
        let mut start = range.start;
        let entries = &mut entries[range];
        for entry in entries.iter_mut() {
            let number = *entry as u32;
            *entry = u64::from(key(number as usize, level)) << 32 | u64::from(number);
        }
        entries.sort_unstable();
        for run in entries.chunk_by(|a, b| a >> 32 == b >> 32) {
            if run.len() > 1 && level + 1 < depth {
                memory::push(&mut tied, (start..start + run.len(), level + 1))?;
            }
            start += run.len();
        }
    }
    memory::collect(entries.iter().map(|&entry| entry as u32))
}
