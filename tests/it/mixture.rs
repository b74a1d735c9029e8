//! `model=mixture`, and `model=auto` for vectors.

mod auto;
mod between;
mod fitting;
mod law;

use copula::Model;

use crate::common::*;

const OPEN: f64 = f64::NAN;

/// Standard normal values, by Box and Muller's method.
fn normals(seed: u64) -> impl FnMut() -> f64 {
    let mut next = uniforms(seed);
    move || (-2.0 * next().ln()).sqrt() * (std::f64::consts::TAU * next()).cos()
}

fn table<const DIM: usize>(
    seed: u64,
    rows: usize,
    row: impl Fn(&mut dyn FnMut() -> f64) -> [f64; DIM],
) -> Vec<f64> {
    let mut next = normals(seed);
    (0..rows).flat_map(|_| row(&mut next)).collect()
}

/// x, x² plus noise of sd 0.3, and a column that follows x closely only where that is high.
fn curved(seed: u64, rows: usize) -> Vec<f64> {
    table(seed, rows, |z| {
        let x = z();
        [x, x * x + 0.3 * z(), x + if x > 0.0 { 0.3 } else { 1.0 } * z()]
    })
}

/// Normal rows in which all pairs have the correlation `rho`.
fn gaussian<const DIM: usize>(seed: u64, rows: usize, rho: f64) -> Vec<f64> {
    table::<DIM>(seed, rows, |z| {
        let common = rho.sqrt() * z();
        std::array::from_fn(|_| common + (1.0 - rho).sqrt() * z())
    })
}

fn log_pdf(model: &Model, u: &[f64]) -> Vec<f64> {
    let mut out = vec![f64::NAN; u.len() / model.dim()];
    model.log_pdf(matrix(u, model.dim()), &mut out).unwrap();
    out
}

fn kind(model: &Model) -> String {
    model.to_string().split(' ').next().unwrap().into()
}

fn correlation_of(rows: &[f64], dim: usize, a: usize, b: usize) -> f64 {
    correlation(&column(rows, dim, a), &column(rows, dim, b))
}
