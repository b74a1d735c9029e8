//! Distances between two columns' distributions. Both columns come sorted.

use std::f64::consts::PI;

/// After each distinct value of either column, how many of each are at or below it.
fn steps<'a>(a: &'a [f64], b: &'a [f64]) -> impl Iterator<Item = (usize, usize)> + 'a {
    std::iter::successors(Some((0, 0)), |&(i, j)| {
        let next = a.get(i).into_iter().chain(b.get(j)).copied().reduce(f64::min)?;
        let equal = |values: &[f64]| values.iter().take_while(|&&value| value == next).count();
        Some((i + equal(&a[i..]), j + equal(&b[j..])))
    })
}

/// The greatest gap between the distribution functions, times both lengths.
fn greatest_gap(a: &[f64], b: &[f64]) -> usize {
    steps(a, b).map(|(i, j)| (i * b.len()).abs_diff(j * a.len())).max().unwrap_or(0)
}

pub fn kolmogorov_smirnov(a: &[f64], b: &[f64]) -> f64 {
    greatest_gap(a, b) as f64 / (a.len() * b.len()) as f64
}

/// The two-sided p-value. As in R, it is exact, given the ties, while the product of the
/// lengths is below 10,000, and asymptotic beyond.
pub fn p_value(a: &[f64], b: &[f64]) -> f64 {
    let (m, n) = (a.len(), b.len());
    if m * n >= 10_000 {
        return kolmogorov_tail(
            kolmogorov_smirnov(a, b) * ((m * n) as f64 / (m + n) as f64).sqrt(),
        );
    }
    // Deal the pooled values out at random. `alive[i]` is the chance that i went to the first
    // column so far without the gap having been reached.
    let (gap, mut reached, mut dealt) = (greatest_gap(a, b), 0.0, 0);
    let mut alive = vec![0.0; m + 2];
    alive[0] = 1.0;
    for total in steps(a, b).map(|(i, j)| i + j) {
        for before in dealt..total {
            for i in (0..=m.min(before)).rev() {
                let to_first = alive[i] * ((m - i) as f64 / (m + n - before) as f64);
                alive[i + 1] += to_first;
                alive[i] -= to_first;
            }
        }
        dealt = total;
        for i in (0..=m.min(total)).filter(|i| (i * n).abs_diff((total - i) * m) >= gap) {
            reached += std::mem::take(&mut alive[i]);
        }
    }
    f64::min(reached, 1.0)
}

/// The upper tail of Kolmogorov's distribution, by whichever of its two series is quicker.
fn kolmogorov_tail(x: f64) -> f64 {
    let terms = (1..=8).map(f64::from);
    if x < 0.1 {
        1.0
    } else if x < 1.0 {
        let sum: f64 = terms.map(|k| libm::exp(-((2.0 * k - 1.0) * PI / x).powi(2) / 8.0)).sum();
        1.0 - (2.0 * PI).sqrt() / x * sum
    } else {
        2.0 * terms.rev().fold(0.0, |later, k| libm::exp(-2.0 * (k * x).powi(2)) - later)
    }
}

/// The mean `loss` of the differences between equal quantiles. For equal lengths those are the
/// differences of the sorted values, as in Nassaj's thesis (2010), section 4.5.
pub fn mean_residual(a: &[f64], b: &[f64], loss: fn(f64) -> f64) -> f64 {
    let (m, n) = (a.len(), b.len());
    let (mut i, mut j, mut done, mut sum) = (0, 0, 0, 0.0);
    while done < m * n {
        let next = ((i + 1) * n).min((j + 1) * m);
        sum += loss(a[i] - b[j]) * ((next - done) as f64 / (m * n) as f64);
        (i, j, done) = (next / n, next / m, next);
    }
    sum
}
