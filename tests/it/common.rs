//! Shorthands, and statistics that share no code with the library.

use copula::{Error, ErrorKind, Layout, Matrix, Model, Result, Stream};
use proptest::test_runner::{Config, RngSeed};
use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg32;

/// Statistical tests allow this many standard errors: a chance of 7e-6 for each comparison.
pub const Z: f64 = 4.5;

pub fn seeded(cases: u32) -> Config {
    Config { cases, rng_seed: RngSeed::Fixed(1), failure_persistence: None, ..Config::default() }
}

/// Uniforms from a generator that the library does not use.
pub fn uniforms(seed: u64) -> impl FnMut() -> f64 {
    let mut rng = Pcg32::seed_from_u64(seed);
    move || rng.random::<f64>().max(1e-300)
}

pub fn noise(seed: u64, count: usize) -> Vec<f64> {
    std::iter::repeat_with(uniforms(seed)).take(count).collect()
}

pub fn matrix(values: &[f64], dim: usize) -> Matrix<'_> {
    Matrix::new(values, dim, Layout::RowMajor).unwrap()
}

pub fn try_fit(values: &[f64], dim: usize, options: &str) -> Result<Model> {
    Model::fit(matrix(values, dim), &options.parse()?)
}

#[track_caller]
pub fn fit(values: &[f64], dim: usize, options: &str) -> Model {
    try_fit(values, dim, options).unwrap()
}

pub fn try_create(dim: usize, options: &str, values: &[f64]) -> Result<Model> {
    Model::create(dim, &options.parse()?, values)
}

#[track_caller]
pub fn create(dim: usize, options: &str, values: &[f64]) -> Model {
    try_create(dim, options, values).unwrap()
}

#[track_caller]
pub fn get(model: &Model, name: &str) -> Vec<f64> {
    model.get(name).unwrap()
}

#[track_caller]
pub fn stream(model: &Model, seed: u64, options: &str) -> Stream {
    Stream::new(model, seed, 0, &options.parse().unwrap()).unwrap()
}

#[track_caller]
pub fn draw(stream: &mut Stream, rows: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; rows * stream.model().dim()];
    stream.sample(rows, Layout::RowMajor, &mut out).unwrap();
    out
}

#[track_caller]
pub fn sample(model: &Model, rows: usize) -> Vec<f64> {
    draw(&mut stream(model, 1, ""), rows)
}

#[track_caller]
pub fn draw_given(stream: &mut Stream, given: &[f64], rows: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; rows * given.len()];
    stream.sample_given(given, rows, Layout::RowMajor, &mut out).unwrap();
    out
}

pub fn cdf(model: &Model, u: &[f64]) -> f64 {
    let mut out = [f64::NAN];
    model.cdf(matrix(u, u.len()), &mut out).unwrap();
    out[0]
}

pub fn pdf(model: &Model, u: &[f64]) -> f64 {
    let mut out = [f64::NAN];
    model.pdf(matrix(u, u.len()), &mut out).unwrap();
    out[0]
}

pub fn transform(model: &Model, u: &[f64]) -> Vec<f64> {
    let mut out = vec![f64::NAN; u.len()];
    model.transform(matrix(u, model.coordinates()), &mut out).unwrap();
    out
}

pub fn column(values: &[f64], dim: usize, index: usize) -> Vec<f64> {
    values[index..].iter().copied().step_by(dim).collect()
}

pub fn transposed(values: &[f64], dim: usize) -> Vec<f64> {
    (0..dim).flat_map(|index| column(values, dim, index)).collect()
}

pub fn sorted(values: &[f64]) -> Vec<f64> {
    let mut values = values.to_vec();
    values.sort_by(f64::total_cmp);
    values
}

pub fn mean(values: &[f64]) -> f64 {
    values.iter().sum::<f64>() / values.len() as f64
}

pub fn covariance(x: &[f64], y: &[f64]) -> f64 {
    let (mx, my) = (mean(x), mean(y));
    x.iter().zip(y).map(|(x, y)| (x - mx) * (y - my)).sum::<f64>() / x.len() as f64
}

pub fn sd(values: &[f64]) -> f64 {
    covariance(values, values).sqrt()
}

pub fn correlation(x: &[f64], y: &[f64]) -> f64 {
    covariance(x, y) / (sd(x) * sd(y))
}

pub fn faithful() -> Vec<f64> {
    let lines = include_str!("../../data/faithful.csv").lines().skip(1);
    lines.flat_map(|line| line.split(',')).map(|cell| cell.parse().unwrap()).collect()
}

#[track_caller]
pub fn assert_close(found: f64, expected: f64, tolerance: f64) {
    assert!(
        found == expected || (found - expected).abs() <= tolerance,
        "found {found:?}, expected {expected:?} within {tolerance:e}"
    );
}

/// Asserts that independent `events` happen with probability `p`, within the sampling error.
#[track_caller]
pub fn assert_share(events: impl Iterator<Item = bool>, p: f64) {
    let (hits, count) =
        events.fold((0.0, 0.0), |(hits, count), hit| (hits + f64::from(hit), count + 1.0));
    assert_close(hits / count, p, Z * (p * (1.0 - p) / count).sqrt());
}

/// Asserts that independent estimates have this mean, within their own sampling error.
#[track_caller]
pub fn assert_mean(estimates: &[f64], expected: f64) {
    assert_close(
        mean(estimates),
        expected,
        Z * sd(estimates) / (estimates.len() as f64 - 1.0).sqrt(),
    );
}

/// Asserts that a statistic of 50 long batches of rows has this mean.
#[track_caller]
pub fn assert_batches(values: &[f64], expected: f64, statistic: impl Fn(&[f64]) -> f64) {
    assert_mean(
        &values.chunks_exact(values.len() / 50).map(statistic).collect::<Vec<_>>(),
        expected,
    );
}

/// The correlation of column `late` with column `early` as it was `lag` rows before.
pub fn lagged(values: &[f64], dim: usize, (late, early, lag): (usize, usize, usize)) -> f64 {
    correlation(
        &column(&values[lag * dim..], dim, late),
        &column(&values[..values.len() - lag * dim], dim, early),
    )
}

/// Asserts by Kolmogorov's test, at the level 1e-5, that independent values are uniform.
#[track_caller]
pub fn assert_uniform(values: &[f64]) {
    let n = values.len() as f64;
    let gap = |(index, u): (usize, f64)| (u - (index as f64 + 0.5) / n).abs() + 0.5 / n;
    assert!(values.iter().all(|&u| 0.0 < u && u < 1.0), "a value is outside (0, 1)");
    assert_close(
        sorted(values).into_iter().enumerate().map(gap).fold(0.0, f64::max),
        0.0,
        2.47 / n.sqrt(),
    );
}

#[track_caller]
pub fn assert_error<T>(result: Result<T>, kind: ErrorKind, words: &str) {
    let error: Error = result.err().unwrap_or_else(|| panic!("no error; expected '{words}'"));
    assert!(error.message().contains(words), "'{error}' lacks '{words}'");
    assert_eq!(error.kind(), kind, "{error}");
}
