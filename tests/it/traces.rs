//! Synthetic series with known answers.

use crate::common::*;

/// Standard normal values, by Box and Muller.
pub fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut uniform = uniforms(seed);
    move || (-2.0 * uniform().ln()).sqrt() * (std::f64::consts::TAU * uniform()).cos()
}

/// A stationary Gaussian AR(1) of unit variance.
pub fn ar1(seed: u64, rho: f64, rows: usize) -> Vec<f64> {
    let mut normal = normals(seed);
    let mut x = normal();
    (0..rows)
        .map(|_| {
            x = rho * x + (1.0 - rho * rho).sqrt() * normal();
            x
        })
        .collect()
}

/// Equal parts of AR(1)s that forget in 1, 10, 100 and 1000 rows.
pub fn long_memory(seed: u64, rows: usize) -> Vec<f64> {
    let parts =
        [(0, 0.0), (1, 0.9), (2, 0.99), (3, 0.999)].map(|(id, rho)| ar1(4 * seed + id, rho, rows));
    (0..rows).map(|row| parts.iter().map(|part| 0.5 * part[row]).sum()).collect()
}

/// GARCH(1,1) with alpha 0.1 and beta 0.85.
pub fn garch(seed: u64, rows: usize) -> Vec<f64> {
    let (mut normal, mut variance) = (normals(seed), 1f64);
    let step = |_| {
        let x = variance.sqrt() * normal();
        variance = 0.05 + 0.1 * x * x + 0.85 * variance;
        x
    };
    (0..rows).map(step).collect()
}

/// Rain that falls on 8% of the days, in spells.
pub fn rain(seed: u64, rows: usize) -> Vec<f64> {
    ar1(seed, 0.7, rows).iter().map(|z| 10.0 * (z - 1.405).max(0.0)).collect()
}

pub fn wave(time: usize, period: f64) -> f64 {
    (std::f64::consts::TAU * time as f64 / period).cos()
}

/// Columns side by side.
pub fn beside(columns: &[&[f64]]) -> Vec<f64> {
    (0..columns[0].len()).flat_map(|row| columns.iter().map(move |column| column[row])).collect()
}

/// Columns that are each an AR(1), and have a correlation of 0.75 with each other.
pub fn stations(seed: u64, dim: usize, rows: usize) -> Vec<f64> {
    let (shared, own): (_, Vec<_>) = (
        ar1(100 * seed, 0.5, rows),
        (1..=dim as u64).map(|id| ar1(100 * seed + id, 0.5, rows)).collect(),
    );
    (0..rows * dim)
        .map(|index| 0.75f64.sqrt() * shared[index / dim] + 0.5 * own[index % dim][index / dim])
        .collect()
}

/// The variance of sums over `rows` rows that do not overlap, per row.
pub fn sum_variance(values: &[f64], rows: usize) -> f64 {
    let sums: Vec<f64> = values.chunks_exact(rows).map(|part| part.iter().sum()).collect();
    covariance(&sums, &sums) / rows as f64
}

pub fn autocorrelation(values: &[f64], lag: usize) -> f64 {
    lagged(values, 1, (0, 0, lag))
}

#[track_caller]
pub fn assert_within_factor(found: f64, expected: f64, factor: f64) {
    assert!(
        (1.0 / factor..=factor).contains(&(found / expected)),
        "found {found}, expected {expected} within a factor {factor}"
    );
}

#[track_caller]
pub fn assert_warns(model: &copula::Model, words: &[&str]) {
    let warning = model.warning().unwrap_or_default();
    assert!(
        words.iter().all(|words| warning.contains(words)),
        "'{warning}' lacks some of {words:?}"
    );
}

/// The share of `truth`'s last `count` values that lie inside the 90% interval one step after the
/// rows before them.
pub fn coverage(model: &copula::Model, truth: &[f64], count: usize) -> f64 {
    let mut stream = stream(model, 1, "");
    let covered = (truth.len() - count..truth.len()).filter(|&now| {
        let below = (0..39).filter(|_| {
            stream.reset(Some(matrix(&truth[..now], 1))).unwrap();
            let mut row = [0.0];
            stream.sample_given(&[f64::NAN], 1, copula::Layout::RowMajor, &mut row).unwrap();
            row[0] < truth[now]
        });
        (2..38).contains(&below.count())
    });
    covered.count() as f64 / count as f64
}
