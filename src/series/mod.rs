//! What the fitted series share: gaps, and the statistics by which a model is held to its data.
//! docs/series.md has the methods.

pub mod cells;
pub mod check;
pub mod classes;
pub mod clock;
pub mod copying;
pub mod cycles;
pub mod gaps;
pub mod sums;
pub mod trial;

use crate::support::error::Result;
use crate::support::memory;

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

/// Pearson's correlation over the pairs without a NaN; NaN if either side is constant. The values
/// should be of about unit size.
pub fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    let (mut sums, mut origin) = ([0.0; 6], None);
    for pair in pairs.filter(|(x, y)| !x.is_nan() && !y.is_nan()) {
        let origin = *origin.get_or_insert(pair);
        let (x, y) = (pair.0 - origin.0, pair.1 - origin.1);
        sums.iter_mut().zip([1.0, x, y, x * x, y * y, x * y]).for_each(|(sum, term)| *sum += term);
    }
    let [n, x, y, xx, yy, xy] = sums;
    (xy - x * y / n) / ((xx - x * x / n) * (yy - y * y / n)).sqrt()
}

/// Up to `most` evenly spaced numbers below `count`.
pub fn spaced(count: usize, most: usize) -> impl ExactSizeIterator<Item = usize> + Clone {
    let taken = count.min(most);
    (0..taken).map(move |index| (index as u64 * count as u64 / taken as u64) as usize)
}
