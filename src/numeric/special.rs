//! The incomplete gamma and beta functions, with both tails to full relative precision.
//!
//! Everything is built on the `libm` crate: the system's library picks its code by CPU, and a
//! stream's values must not depend on that.

use std::f64::consts::TAU;

use libm::{erfc, exp, lgamma, log, sqrt};

use super::logs::log_ratio;

/// No continued fraction or series needs this many terms for the shapes that laws allow.
const MOST_TERMS: usize = 200_000;

/// The polynomial with these coefficients, lowest power first.
#[inline(always)]
pub fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().copied().reduce(|sum, c| sum * x + c).unwrap_or(0.0)
}

/// log n! minus Stirling's formula.
pub fn stirling_error(n: f64) -> f64 {
    if n < 16.0 {
        return lgamma(n + 1.0) - (n + 0.5) * log(n) + n - 0.5 * log(TAU);
    }
    let series = [1.0 / 12.0, -1.0 / 360.0, 1.0 / 1260.0, -1.0 / 1680.0, 1.0 / 1188.0];
    polynomial(&series, 1.0 / (n * n)) / n
}

/// x·log(x/mean) + mean − x, without cancellation.
pub fn deviance(x: f64, mean: f64) -> f64 {
    let v = (x - mean) / (x + mean);
    if v.abs() < 0.1 {
        return deviance_near(x, mean, v);
    }
    x * log_ratio(x, mean) + mean - x
}

/// The deviance's series in v = (x − mean)/(x + mean), for |v| below 0.1.
#[inline(always)]
pub fn deviance_near(x: f64, mean: f64, v: f64) -> f64 {
    let odd = [1. / 3., 1. / 5., 1. / 7., 1. / 9., 1. / 11., 1. / 13., 1. / 15., 1. / 17.];
    (x - mean) * v + 2.0 * x * v * v * v * polynomial(&odd, v * v)
}

/// log(meanᵏ e^−mean / k!) for real k ≥ 0, by Loader's saddle-point form.
pub fn log_poisson(k: f64, mean: f64) -> f64 {
    if k == 0.0 { -mean } else { -stirling_error(k) - deviance(k, mean) - 0.5 * log(TAU * k) }
}

/// log(C(a + b, a) xᵃ yᵇ) for real a, b ≥ 0 and y = 1 − x, likewise.
pub fn log_binomial(a: f64, b: f64, x: f64, y: f64) -> f64 {
    let n = a + b;
    if n == 0.0 { 0.0 } else { log_poisson(a, n * x) + log_poisson(b, n * y) - log_poisson(n, n) }
}

/// log x − ψ(x), with ψ the digamma function.
pub fn log_minus_digamma(x: f64) -> f64 {
    if x < 16.0 {
        return log_minus_digamma(x + 1.0) + 1.0 / x - libm::log1p(1.0 / x);
    }
    let series = [1.0 / 12.0, -1.0 / 120.0, 1.0 / 252.0, -1.0 / 240.0, 1.0 / 132.0];
    0.5 / x + polynomial(&series, 1.0 / (x * x)) / (x * x)
}

/// first + a₁/(b₁ + a₂/(b₂ + …)) by Lentz's method, where `term(m)` is (aₘ, bₘ).
fn continued_fraction(first: f64, term: impl Fn(f64) -> (f64, f64)) -> f64 {
    let nonzero = |x: f64| if x == 0.0 { 1e-300 } else { x };
    let (mut value, mut c, mut d) = (nonzero(first), nonzero(first), 0.0);
    for m in 1..MOST_TERMS {
        let (a, b) = term(m as f64);
        (c, d) = (nonzero(b + a / c), 1.0 / nonzero(b + a * d));
        value *= c * d;
        if (c * d - 1.0).abs() <= 2.0 * f64::EPSILON || value.is_nan() {
            break;
        }
    }
    value
}

fn with_complement(tail: f64) -> (f64, f64) {
    (tail.min(1.0), (1.0 - tail).max(0.0))
}

fn swapped((below, above): (f64, f64)) -> (f64, f64) {
    (above, below)
}

/// The probabilities below and above `x` under gamma(a, 1).
pub fn gamma_tails(a: f64, x: f64) -> (f64, f64) {
    if x <= 0.0 || x > 1e100 {
        return with_complement(f64::from(x > 0.0));
    }
    if a >= 1e4 {
        return gamma_tails_uniformly(a, x);
    }
    let front = exp(log_poisson(a, x));
    if x >= a + 1.0 {
        let fraction = continued_fraction(x + 1.0 - a, |m| (m * (a - m), x + 1.0 - a + 2.0 * m));
        return swapped(with_complement(a * front / fraction));
    }
    let (mut sum, mut term, mut next) = (1.0, 1.0, a);
    while term > 1e-17 * sum {
        next += 1.0;
        term *= x / next;
        sum += term;
    }
    with_complement(front * sum)
}

/// Two terms of Temme's uniform expansion, for large `a`.
fn gamma_tails_uniformly(a: f64, x: f64) -> (f64, f64) {
    let (exponent, excess) = (deviance(a, x), (x - a) / a);
    let root = sqrt(exponent).copysign(excess);
    let eta = root * sqrt(2.0 / a);
    let (first, second) = if eta.abs() < 0.05 {
        let first = [-1. / 3., 1. / 12., -2. / 135., 1. / 864., 1. / 2835., -139. / 777_600.];
        let second = [-1. / 540., -1. / 288., 1. / 378., -77. / 77_760.];
        (polynomial(&first, eta), polynomial(&second, eta))
    } else {
        let powers = polynomial(&[0.0, 1.0 / 12.0, 1.0, 1.0], 1.0 / excess);
        (1.0 / excess - 1.0 / eta, 1.0 / (eta * eta * eta) - powers)
    };
    let rest = exp(-exponent) / sqrt(TAU * a) * (first + second / a);
    ((0.5 * erfc(-root) - rest).max(0.0), (0.5 * erfc(root) + rest).max(0.0))
}

/// The probabilities below and above `x` under beta(a, b), where `y` is 1 − x. It uses the
/// continued fraction of DiDonato and Morris.
pub fn beta_tails(a: f64, b: f64, x: f64, y: f64) -> (f64, f64) {
    let lower = |a: f64, b: f64, x: f64, y: f64| {
        if x <= 0.0 {
            return (0.0, 1.0);
        }
        let lead = a * y - b * x + 1.0;
        let fraction = continued_fraction(a * lead / (a + 1.0), |m| {
            let (inner, odd) = (m * (b - m) * x, a + (2.0 * m - 1.0));
            (
                (a + (m - 1.0)) * (a + b + (m - 1.0)) * inner * x / (odd * odd),
                m + inner / odd + (a + m) * (lead + m * (1.0 + y)) / (odd + 2.0),
            )
        });
        with_complement(exp(log_binomial(a, b, x, y)) * (a * b / (a + b)) / fraction)
    };
    if x * (b + 1.0) < y * (a + 1.0) { lower(a, b, x, y) } else { swapped(lower(b, a, y, x)) }
}
