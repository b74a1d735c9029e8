//! Arithmetic on logarithms, without overflow or cancellation.

use std::f64::consts::LN_2;

use libm::{exp, expm1, log, log1p};

/// log(1 + eˣ).
pub fn softplus(x: f64) -> f64 {
    x.max(0.0) + log1p(exp(-x.abs()))
}

/// log(eᵃ + eᵇ).
pub fn log_add(a: f64, b: f64) -> f64 {
    let (low, high) = if a < b { (a, b) } else { (b, a) };
    if low == f64::NEG_INFINITY { high } else { high + log1p(exp(low - high)) }
}

/// The logarithm of the sum of the terms' exponentials.
pub fn log_sum(terms: impl Iterator<Item = f64> + Clone) -> f64 {
    let high = terms.clone().fold(f64::NEG_INFINITY, f64::max);
    if high.is_infinite() { high } else { high + log(terms.map(|term| exp(term - high)).sum()) }
}

/// log(1 − e⁻ˣ) for x > 0.
pub fn log_one_minus_exp(x: f64) -> f64 {
    if x < LN_2 { log(-expm1(-x)) } else { log1p(-exp(-x)) }
}

/// log(eˣ − 1) for x > 0; finite even where x has underflowed to 0.
pub fn log_exp_minus_one(x: f64) -> f64 {
    x + log_one_minus_exp(x.max(f64::MIN_POSITIVE))
}

/// log(x/y), also where the ratio is not a double.
pub fn log_ratio(x: f64, y: f64) -> f64 {
    if (x / y).is_normal() { log(x / y) } else { log(x) - log(y) }
}
