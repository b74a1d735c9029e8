//! Ranks and pseudo-observations. Ranks count from 1, and ties share their mean rank, the *mid-rank*.
//! It is held doubled, which makes it whole.

use super::level::Level;
use super::sort::{Ranked, lexicographic, rank};
use crate::support::error::Result;
use crate::support::memory;

/// Stands for a missing value's rank.
pub const MISSING: u32 = 0;

/// Twice each value's mid-rank among those that are not NaN, and those values in ascending order.
pub fn mid_ranks(values: impl ExactSizeIterator<Item = f64>) -> Result<(Vec<u32>, Vec<f64>)> {
    let Ranked { sorted, mut ranks } = rank(values)?;
    let positions = twice_positions(&sorted)?;
    for rank in &mut ranks {
        *rank = positions.get(*rank as usize).map_or(MISSING, |position| position + 1);
    }
    Ok((ranks, sorted))
}

/// The ranks of [`mid_ranks`] alone.
pub fn twice_ranks(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<u32>> {
    Ok(mid_ranks(values)?.0)
}

/// Twice the middle of the places start..end that each sorted value shares with its ties.
pub fn twice_positions(sorted: &[f64]) -> Result<Vec<u32>> {
    let mut sums = memory::reserve(sorted.len())?;
    for run in sorted.chunk_by(|a, b| a == b) {
        let (start, end) = (sums.len(), sums.len() + run.len());
        sums.resize(end, (start + end) as u32);
    }
    Ok(sums)
}

/// The pseudo-observation of a rank among `count` values: rank / (count + 1).
#[inline]
pub fn pseudo_obs(rank: f64, count: usize) -> Level {
    let total = count as f64 + 1.0;
    Level::from_tails((rank / total, (total - rank) / total))
}

/// Each value's [`pseudo_obs`], as a probability; NaN for NaN.
pub fn to_pseudo_obs(values: &[f64]) -> Result<Vec<f64>> {
    let (ranks, sorted) = mid_ranks(values.iter().copied())?;
    memory::collect(ranks.iter().map(|&twice| match twice {
        MISSING => f64::NAN,
        _ => pseudo_obs(0.5 * f64::from(twice), sorted.len()).probability(),
    }))
}

/// Kendall's tau-b of two columns of [`twice_ranks`], in O(n log n); NaN if either is constant.
pub fn kendall(x: &[u32], y: &[u32]) -> Result<f64> {
    let n = x.len();
    let order = lexicographic(n, 2, |row, level| [x, y][level][row])?;
    let pairs = |count: usize| count as u64 * (count as u64).saturating_sub(1) / 2;
    let tied = |columns: &[&[u32]]| -> u64 {
        let same = |&a: &u32, &b: &u32| columns.iter().all(|c| c[a as usize] == c[b as usize]);
        order.chunk_by(same).map(|run| pairs(run.len())).sum()
    };
    // A Fenwick tree counts the earlier rows with a greater y.
    let (mut tree, mut seen) = (memory::filled(n + 1, 0u32)?, memory::filled(n + 1, 0u32)?);
    let (mut discordant, mut tied_y) = (0, 0);
    for (earlier, &row) in order.iter().enumerate() {
        let rank = y[row as usize] as usize / 2;
        let (mut down, mut up, mut not_greater) = (rank, rank, 0);
        while down > 0 {
            not_greater += tree[down];
            down &= down - 1;
        }
        while up <= n {
            tree[up] += 1;
            up += up & up.wrapping_neg();
        }
        discordant += earlier as u64 - u64::from(not_greater);
        tied_y += u64::from(seen[rank]);
        seen[rank] += 1;
    }
    let (untied_x, untied_y) = (pairs(n) - tied(&[x]), pairs(n) - tied_y);
    let concordant = untied_x + tied(&[x, y]) - tied_y - discordant;
    Ok((concordant as f64 - discordant as f64) / (untied_x as f64 * untied_y as f64).sqrt())
}
