//! Centring, scaling and thinning a sample.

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

/// Takes the mean off a series, and puts 0 in its gaps.
pub fn centred(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
    let mut values = memory::collect(values)?;
    // Offsets from a first value make a constant exact zeros, which rounding in its mean would not.
    let first = values.iter().copied().find(|value| !value.is_nan()).unwrap_or(0.0);
    let (mut sums, mut counts) = ([0.0; 8], [0.0; 8]);
    let mut add = |part: &[f64]| {
        for ((sum, count), value) in sums.iter_mut().zip(&mut counts).zip(part) {
            *sum += if value.is_nan() { 0.0 } else { value - first };
            *count += if value.is_nan() { 0.0 } else { 1.0 };
        }
    };
    let (parts, rest) = values.as_chunks::<8>();
    parts.iter().for_each(|part| add(part));
    add(rest);
    let mean = first + sums.iter().sum::<f64>() / counts.iter().sum::<f64>();
    values.iter_mut().for_each(|value| *value = if value.is_nan() { 0.0 } else { *value - mean });
    Ok(values)
}

/// Up to `most` evenly spaced numbers below `count`.
pub fn spaced(count: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |index| (index as u64 * count as u64 / taken as u64) as usize)
}
