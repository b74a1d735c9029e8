//! Sample statistics, defined as in R.

use super::sort::{lexicographic, rank};
use crate::support::error::Result;
use crate::support::memory;

/// A column with its mean taken out and its scale made 1, so that products cannot overflow.
pub struct Standardised {
    pub mean: f64,
    /// With divisor n − 1.
    pub sd: f64,
    /// Their squares sum to 1; all 0 for a constant column.
    scores: Vec<f64>,
}

impl Standardised {
    /// `values` are finite, and at least two.
    pub fn new(values: &[f64]) -> Result<Self> {
        let n = values.len() as f64;
        let greatest = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
        let scale = f64::from_bits(greatest.to_bits() >> 52 << 52);
        let mut scores = memory::collect(values.iter().map(|value| value / scale))?;
        // The second pass takes out the first one's rounding error.
        let mut mean = 0.0;
        for _ in 0..2 {
            let shift = scores.iter().sum::<f64>() / n;
            scores.iter_mut().for_each(|score| *score -= shift);
            mean += shift;
        }
        let constant = values.iter().all(|&value| value == values[0]);
        let norm = if constant { 0.0 } else { dot(&scores, &scores).sqrt() };
        scores.iter_mut().for_each(|score| *score = if constant { 0.0 } else { *score / norm });
        Ok(Self { mean: mean * scale, sd: norm / (n - 1.0).sqrt() * scale, scores })
    }

    pub fn scores(&self) -> &[f64] {
        &self.scores
    }

    /// The correlation of this column with `other` as it was `lag` rows earlier, as R's `acf`
    /// estimates it; 0 if either is constant.
    pub fn correlation(&self, other: &Self, lag: usize) -> f64 {
        dot(&self.scores[lag..], &other.scores).clamp(-1.0, 1.0)
    }
}

/// The sum of products, as far as the shorter slice goes, in a fixed order that vectorises.
#[inline]
pub fn dot(a: &[f64], b: &[f64]) -> f64 {
    let len = a.len().min(b.len());
    if len < 8 {
        return a.iter().zip(b).fold(0.0, |sum, (a, b)| sum + a * b);
    }
    let ((a, a_rest), (b, b_rest)) = (a[..len].as_chunks::<8>(), b[..len].as_chunks::<8>());
    let mut sums = [0.0; 8];
    for (a, b) in a.iter().zip(b) {
        sums = std::array::from_fn(|lane| sums[lane] + a[lane] * b[lane]);
    }
    sums.iter().sum::<f64>() + a_rest.iter().zip(b_rest).map(|(a, b)| a * b).sum::<f64>()
}

/// Twice each value's rank from 1, with tied values sharing their mean rank.
pub fn twice_ranks(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<u32>> {
    let mut ranked = rank(values)?;
    let by_rank = twice_positions(&ranked.sorted)?;
    ranked.ranks.iter_mut().for_each(|rank| *rank = by_rank[*rank as usize] + 1);
    Ok(ranked.ranks)
}

/// Twice each sorted value's mid-rank position: start + end, where its ties hold the ranks start..end.
pub fn twice_positions(sorted: &[f64]) -> Result<Vec<u32>> {
    let mut sums = memory::reserve(sorted.len())?;
    for run in sorted.chunk_by(|a, b| a == b) {
        let (start, end) = (sums.len(), sums.len() + run.len());
        sums.resize(end, (start + end) as u32);
    }
    Ok(sums)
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
