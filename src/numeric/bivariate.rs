//! The distribution function of a normal or t pair, by Owen's T function (1956).

use std::f64::consts::TAU;

use libm::{asin, atan, exp, log1p};

use super::Column;
use super::lanes::{self, map_with};
use super::level::Level;
use super::simd::Simd;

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
/// `nu`. The probability of both their tails has 11 digits or more, and the result follows from
/// that by subtraction.
pub fn cdf(rho: f64, nu: Option<f64>, (u, x): (Level, f64), (v, y): (Level, f64)) -> f64 {
    let rho = if u.is_upper() == v.is_upper() { rho } else { -rho };
    let (x, y, spread) = (x.abs(), y.abs(), ((1.0 - rho) * (1.0 + rho)).sqrt());
    // The probability of both tails at once.
    let both = if spread == 0.0 {
        if rho > 0.0 { u.tail().min(v.tail()) } else { 0.0 }
    } else if x == 0.0 && y == 0.0 {
        0.25 + asin(rho) / TAU
    } else {
        let part = |tail: f64, x: f64, y: f64| wedge(nu, tail, x, (y - rho * x) / (x * spread));
        part(u.tail(), x, y) + part(v.tail(), y, x)
    };
    match (u.is_upper(), v.is_upper()) {
        (false, false) => both,
        (false, true) => u.tail() - both,
        (true, false) => v.tail() - both,
        (true, true) => 1.0 - u.tail() - v.tail() + both,
    }
}

/// A quicker way for a normal pair of moderate correlation: Plackett's integral from independence,
/// as Drezner and Wesolowsky (1990) take it. The error is about 1e-16, however small the result.
pub struct Moderate {
    /// For each node: its weight, and the factors of xy and of x² + y² in the exponent.
    nodes: Vec<[f64; 3]>,
}

impl Moderate {
    pub fn new(rho: f64) -> Option<Self> {
        let panels: &[(f64, f64)] = match rho.abs() {
            ..=0.75 => &[(0.0, 1.0)],
            ..=0.95 => &[(0.0, 0.7), (0.7, 1.0)],
            _ => return None,
        };
        let mut nodes = Vec::new();
        for &(start, end) in panels {
            let (half, middle) = (0.5 * (end - start) * asin(rho), 0.5 * (end + start) * asin(rho));
            for &(node, weight) in &RULE {
                for node in [-node, node] {
                    let (sin, cos) = libm::sincos(middle + half * node);
                    nodes.push([weight * half / TAU, sin / (cos * cos), -0.5 / (cos * cos)]);
                }
            }
        }
        Some(Self { nodes })
    }

    /// C(u, v) − uv, at their scores.
    pub fn excess(&self, x: f64, y: f64) -> f64 {
        let (product, squares) = (x * y, x * x + y * y);
        self.nodes.iter().map(|[weight, a, b]| weight * exp(a * product + b * squares)).sum()
    }

    /// The same for a block.
    pub fn excesses<const N: usize>(
        &self,
        simd: Simd<N>,
        x: &Column<N>,
        y: &Column<N>,
    ) -> Column<N> {
        let mut sums = [0.0; N];
        let (products, squares) =
            (simd.column(|i| x[i] * y[i]), simd.column(|i| x[i] * x[i] + y[i] * y[i]));
        for [weight, a, b] in &self.nodes {
            simd.run(
                #[inline(always)]
                || {
                    let mut terms = simd.column(|i| a * products[i] + b * squares[i]);
                    lanes::exp(&mut terms);
                    map_with(&mut sums, &terms, |sum, term| sum + weight * term);
                },
            );
        }
        sums
    }
}

/// T(h, ∞) − T(h, a), where T(h, ∞) is half the `tail` beyond h.
fn wedge(nu: Option<f64>, tail: f64, h: f64, a: f64) -> f64 {
    if h == 0.0 {
        return 0.25 - atan(a) / TAU;
    }
    if nu.is_some() || h * a < 4.0 {
        let rest = 0.5 * tail - owen(nu, h, 0.0, a.abs()).copysign(a);
        if rest > 1e-4 * tail {
            return rest;
        }
    }
    owen(nu, h, a, f64::INFINITY)
}

/// T(h, end) − T(h, start) for 0 ≤ start. T(h, a) = ∫₀ᵃ S(h²(1 + s²)) / (1 + s²) ds / 2π, where
/// S(r²) is the probability that a spherical pair lies beyond the radius r.
fn owen(nu: Option<f64>, h: f64, mut start: f64, end: f64) -> f64 {
    let integrand = |s: f64| {
        let square = h * h * (1.0 + s * s);
        exp(-0.5 * nu.map_or(square, |nu| nu * log1p(square / nu))) / (1.0 + s * s)
    };
    let mut sum = 0.0;
    while start < end.min(1e100) {
        let length = panel_length(nu, h, start).min(end - start);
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
    sum / TAU
}

/// A panel is as long as its distance from the poles at ±i and the fall of S allow.
fn panel_length(nu: Option<f64>, h: f64, start: f64) -> f64 {
    let stretch = 1.0 + start * start;
    let fall = 1.0 / (1.0 / (h * h * stretch) + nu.map_or(0.0, f64::recip));
    (stretch * (9.0 / fall).min(1.0)).sqrt().min(12.0 * stretch / (fall * start))
}

/// [`cdf`] for a block of probabilities and their values, by Owen's formula:
/// (u + v)/2 − T(x, a) − T(y, b), less ½ if the signs differ. Its error is about 1e-15, however small
/// the result. A row that would take long is NaN.
pub fn cdfs<const N: usize>(
    simd: Simd<N>,
    rho: f64,
    nu: Option<f64>,
    sides: [(&Column<N>, &Column<N>); 2],
) -> Column<N> {
    const MOST_PANELS: usize = 32;
    let [(u, x), (v, y)] = sides;
    let spread = ((1.0 - rho) * (1.0 + rho)).sqrt();
    // Beyond this radius S is below 1e-17.
    let reach = nu.map_or(78.0, |nu| nu * libm::expm1(78.0 / nu)).sqrt();
    let mut sums = simd.column(|i| 0.5 * (u[i] + v[i]) - if x[i] * y[i] < 0.0 { 0.5 } else { 0.0 });
    let zeros = [0.0; N];
    let mut panels = Panels {
        simd,
        nu,
        areas: zeros,
        count: 0,
        rows: [0; N],
        h: zeros,
        middle: zeros,
        half: zeros,
    };
    for (u, x, y) in [(u, x, y), (v, y, x)] {
        let slopes = simd.column(|i| (y[i] - rho * x[i]) / (x[i] * spread));
        for (row, (&h, &a)) in x.iter().zip(&slopes).enumerate() {
            if !a.is_finite() {
                sums[row] = f64::NAN;
                continue;
            } else if (h * a).abs() > reach {
                sums[row] -= (0.5 * u[row].min(1.0 - u[row])).copysign(a);
                continue;
            }
            let (mut start, mut count) = (0.0, 0);
            while start < a.abs() && count < MOST_PANELS {
                let end = a.abs().min(start + panel_length(nu, h, start));
                panels.push(row, h, (start.copysign(a), end.copysign(a)));
                (start, count) = (end, count + 1);
            }
            if start < a.abs() {
                sums[row] = f64::NAN;
            }
        }
    }
    panels.flush();
    simd.column(|i| sums[i] - panels.areas[i])
}

/// Panels of Owen's integral that wait to be added up.
struct Panels<const N: usize> {
    simd: Simd<N>,
    nu: Option<f64>,
    /// By row. They are kept from its other terms, whose order would else depend on the other rows.
    areas: Column<N>,
    count: usize,
    rows: [usize; N],
    h: Column<N>,
    middle: Column<N>,
    half: Column<N>,
}

impl<const N: usize> Panels<N> {
    fn push(&mut self, row: usize, h: f64, (start, end): (f64, f64)) {
        let place = self.count;
        (self.rows[place], self.h[place]) = (row, h);
        (self.middle[place], self.half[place]) = (0.5 * (start + end), 0.5 * (end - start));
        self.count += 1;
        if self.count == N {
            self.flush();
        }
    }

    fn flush(&mut self) {
        if self.count == 0 {
            return;
        }
        let (mut areas, Self { nu, h, middle, half, .. }) = ([0.0; N], &*self);
        for (node, weight) in
            RULE.iter().flat_map(|&(node, weight)| [(-node, weight), (node, weight)])
        {
            self.simd.run(
                #[inline(always)]
                || {
                    let stretch = self.simd.column(|i| {
                        let s = middle[i] + half[i] * node;
                        1.0 + s * s
                    });
                    let (scale, power) = nu.map_or((1.0, -0.5), |nu| (1.0 / nu, -0.5 * nu));
                    let mut terms = self.simd.column(|i| scale * h[i] * h[i] * stretch[i]);
                    if nu.is_some() {
                        lanes::ln_1p(&mut terms);
                    }
                    lanes::map(&mut terms, |term| power * term);
                    lanes::exp(&mut terms);
                    map_with(&mut terms, &stretch, |term, stretch| term / stretch);
                    map_with(&mut areas, &terms, |area, term| area + weight * term);
                },
            );
        }
        for (place, area) in areas.iter().enumerate().take(self.count) {
            self.areas[self.rows[place]] += area * self.half[place] / TAU;
        }
        self.count = 0;
    }
}
