//! Correlations at a lag. There are two estimators, as in R:
//!
//! - `acf` divides the [`lagged_sum`] by the whole columns' squares. Its matrices have no negative
//!   eigenvalue. Without gaps that is one dot product of `Standardised` columns.
//! - `cor` on pairwise complete observations divides by the pairs' own squares: [`Products`].

use std::ops::Range;

use super::statistics::dot;

/// The sum of the products of `late` with `early` as it was `lag` rows before, over the pairs that
/// lie within one of the sequences, and the number of those pairs.
pub fn lagged_sum(
    late: &[f64],
    early: &[f64],
    lag: usize,
    sequences: impl IntoIterator<Item = Range<usize>>,
) -> (f64, usize) {
    let long = sequences.into_iter().filter(|rows| rows.len() > lag);
    long.fold((0.0, 0), |(sum, count), Range { start, end }| {
        (sum + dot(&late[start + lag..end], &early[start..]), count + end - start - lag)
    })
}

/// Sums over the pairs without a NaN. The values should be of about unit size.
#[derive(Default)]
pub struct Products {
    pub count: usize,
    x: f64,
    y: f64,
    xx: f64,
    yy: f64,
    xy: f64,
}

impl Products {
    pub fn of(pairs: impl Iterator<Item = (f64, f64)>) -> Self {
        pairs.filter(is_complete).fold(Self::default(), |sums, (x, y)| Self {
            count: sums.count + 1,
            x: sums.x + x,
            y: sums.y + y,
            xx: sums.xx + x * x,
            yy: sums.yy + y * y,
            xy: sums.xy + x * y,
        })
    }

    /// The correlation of values whose mean is known to be 0; 0 if either side is all 0.
    pub fn about_zero(&self) -> f64 {
        let norm = (self.xx * self.yy).sqrt();
        if norm > 0.0 { (self.xy / norm).clamp(-1.0, 1.0) } else { 0.0 }
    }
}

fn is_complete((x, y): &(f64, f64)) -> bool {
    !x.is_nan() && !y.is_nan()
}

/// Pearson's correlation over the pairs without a NaN; NaN if either side is constant. The values
/// should be of about unit size.
pub fn correlation(pairs: impl Iterator<Item = (f64, f64)>) -> f64 {
    // Offsets from a first pair make a constant exact zeros.
    let mut pairs = pairs.filter(is_complete).peekable();
    let origin = pairs.peek().copied().unwrap_or_default();
    let Products { count, x, y, xx, yy, xy } =
        Products::of(pairs.map(|(x, y)| (x - origin.0, y - origin.1)));
    let n = count as f64;
    (xy - x * y / n) / ((xx - x * x / n) * (yy - y * y / n)).sqrt()
}

/// The [`correlation`] of a series with itself `lag` rows later.
pub fn autocorrelation(values: &[f64], lag: usize) -> f64 {
    correlation(values.iter().copied().zip(values.iter().copied().skip(lag)))
}
