//! Fits of families to tied, rotated and incomplete data, and their errors.

mod choices;
mod errors;
mod gaps;
mod ties;

use copula::Model;

use crate::common::*;

/// How a value is recorded.
type Shape = fn(f64) -> f64;

/// A sample of a family with this seed.
fn simulated(dim: usize, options: &str, rows: usize, seed: u64) -> Vec<f64> {
    draw(&mut stream(&create(dim, &format!("model={options}"), &[]), seed, ""), rows)
}

/// θ, or the first correlation.
fn dependence(model: &Model) -> f64 {
    model.get("theta").map_or_else(|_| get(model, "rho")[1], |theta| theta[0])
}

/// The rows in an order that has nothing to do with their values.
fn shuffled(values: &[f64], dim: usize) -> Vec<f64> {
    let mut rows: Vec<_> =
        noise(9, values.len() / dim).into_iter().zip(values.chunks(dim)).collect();
    rows.sort_by(|a, b| a.0.total_cmp(&b.0));
    rows.into_iter().flat_map(|row| row.1.to_vec()).collect()
}
