//! The distribution function of a normal or t pair, by Owen's T function.

use std::f64::consts::TAU;

use libm::{asin, atan, exp, log1p};

use super::level::Level;

/// The positive half of the 12-point Gauss-Legendre rule: nodes and weights.
const RULE: [(f64, f64); 6] = [
    (0.125_233_408_511_468_9, 0.249_147_045_813_402_8),
    (0.367_831_498_998_180_2, 0.233_492_536_538_354_8),
    (0.587_317_954_286_617_5, 0.203_167_426_723_065_9),
    (0.769_902_674_194_304_7, 0.160_078_328_543_346_2),
    (0.904_117_256_370_474_9, 0.106_939_325_995_318_4),
    (0.981_560_634_246_719_2, 0.047_175_336_386_511_8),
];

/// P(X ≤ x, Y ≤ y) under the correlation `rho`, for values with the levels u and v; normal without
/// `nu`. The error is about 1e-15 of the greater of their tails, and of the result.
pub fn cdf(rho: f64, nu: Option<f64>, (u, x): (Level, f64), (v, y): (Level, f64)) -> f64 {
    let rho = if u.is_upper() == v.is_upper() { rho } else { -rho };
    let (x, y, spread) = (x.abs(), y.abs(), ((1.0 - rho) * (1.0 + rho)).sqrt());
    // The probability of both tails at once.
    let both = if spread == 0.0 {
        if rho > 0.0 { u.tail().min(v.tail()) } else { 0.0 }
    } else if x == 0.0 && y == 0.0 {
        0.25 + asin(rho) / TAU
    } else {
        let part = |x: f64, y: f64| owen(nu, x, (y - rho * x) / (x * spread));
        0.5 * (u.tail() + v.tail()) - part(x, y) - part(y, x)
    };
    match (u.is_upper(), v.is_upper()) {
        (false, false) => both,
        (false, true) => u.tail() - both,
        (true, false) => v.tail() - both,
        (true, true) => 1.0 - u.tail() - v.tail() + both,
    }
}

/// T(h, a) = ∫₀ᵃ S(h²(1 + s²)) / (1 + s²) ds / 2π, where S(r²) is the probability that a spherical
/// pair lies beyond the radius r.
fn owen(nu: Option<f64>, h: f64, a: f64) -> f64 {
    if h == 0.0 {
        return atan(a) / TAU;
    }
    let integrand = |s: f64| {
        let square = h * h * (1.0 + s * s);
        exp(-0.5 * nu.map_or(square, |nu| nu * log1p(square / nu))) / (1.0 + s * s)
    };
    let (mut start, mut sum) = (0.0, 0.0);
    while start < a.abs().min(1e17) {
        // A panel is as long as its distance from the poles at ±i and the fall of S allow.
        let stretch = 1.0 + start * start;
        let fall = 1.0 / (1.0 / (h * h * stretch) + nu.map_or(0.0, f64::recip));
        let length = (stretch * (9.0 / fall).min(1.0)).sqrt().min(a.abs() - start);
        let (half, middle) = (0.5 * length, start + 0.5 * length);
        let terms = RULE.iter().map(|&(node, weight)| {
            weight * (integrand(middle - half * node) + integrand(middle + half * node))
        });
        let panel = half * terms.sum::<f64>();
        (start, sum) = (start + length, sum + panel);
        if panel <= 1e-16 * sum || panel.is_nan() {
            break;
        }
    }
    (sum / TAU).copysign(a)
}
