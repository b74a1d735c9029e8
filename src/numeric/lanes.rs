//! Elementary functions without branches or tables, so that a loop over a column becomes vector
//! instructions. Each is good to a few units in the last place on its stated range.

use std::f64::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

/// Adding this rounds to a whole number, which then stands in the last mantissa bits.
const ROUNDER: f64 = (3u64 << 51) as f64;

/// Replaces each value. One function to a loop keeps the chains of dependent operations short.
#[inline(always)]
pub fn map<const N: usize>(values: &mut [f64; N], function: impl Fn(f64) -> f64) {
    for value in values {
        *value = function(*value);
    }
}

/// Replaces each value, given its row's entry in `others`.
#[inline(always)]
pub fn map_with<const N: usize>(
    values: &mut [f64; N],
    others: &[f64; N],
    function: impl Fn(f64, f64) -> f64,
) {
    for (value, &other) in values.iter_mut().zip(others) {
        *value = function(*value, other);
    }
}

#[inline(always)]
pub fn min(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}

#[inline(always)]
pub fn max(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

/// A polynomial of degree 9, by Estrin's scheme.
#[inline(always)]
fn polynomial(c: &[f64; 10], x: f64) -> f64 {
    let (x2, line) = (x * x, |k: usize| c[k] + c[k + 1] * x);
    let x4 = x2 * x2;
    (line(0) + x2 * line(2)) + x4 * ((line(4) + x2 * line(6)) + x4 * line(8))
}

/// sign^k / (first + stride·k)! for each k.
const fn taylor(first: usize, stride: usize, sign: f64) -> [f64; 10] {
    let (mut terms, mut factorial, mut n, mut k) = ([0.0; 10], 1.0, 1, 0);
    while k < 10 {
        while n <= first + stride * k {
            factorial *= n as f64;
            n += 1;
        }
        terms[k] = 1.0 / factorial;
        factorial *= sign;
        k += 1;
    }
    terms
}

/// Replaces each value by `finish` of what `reduce` makes of it, or by NaN unless it `is_valid`. Two
/// short loops beat one long one, whose chains of dependent operations overfill the processor's scheduler.
#[inline(always)]
fn in_two_passes<const N: usize>(
    values: &mut [f64; N],
    is_valid: impl Fn(f64) -> bool,
    reduce: impl Fn(f64) -> (f64, f64),
    finish: impl Fn(f64, f64) -> f64,
) {
    let mut others = [0.0; N];
    for (value, other) in values.iter_mut().zip(&mut others) {
        let (first, second) = reduce(*value);
        (*value, *other) = (first, if is_valid(*value) { second } else { f64::NAN });
    }
    map_with(values, &others, finish);
}

/// Defines a function, and its twin that gives NaN for the values that are not valid.
macro_rules! function {
    ($(#[$doc:meta])* $name:ident, $checked:ident, $reduce:expr, $finish:expr) => {
        $(#[$doc])*
        #[inline(always)]
        pub fn $name<const N: usize>(values: &mut [f64; N]) {
            $checked(values, |_| true);
        }

        #[inline(always)]
        pub fn $checked<const N: usize>(values: &mut [f64; N], is_valid: impl Fn(f64) -> bool) {
            in_two_passes(values, is_valid, $reduce, $finish);
        }
    };
}

/// The s for which log x is 2·atanh(s) plus a multiple of log 2, and that multiple.
#[inline(always)]
fn ln_reduce(x: f64) -> (f64, f64) {
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - FRAC_1_SQRT_2.to_bits());
    let exponent = f64::from_bits(ROUNDER.to_bits() | bits >> 52) - (ROUNDER + 1023.0);
    let mantissa = f64::from_bits((bits << 12 >> 12) + FRAC_1_SQRT_2.to_bits());
    ((mantissa - 1.0) / (mantissa + 1.0), exponent * LN_2)
}

#[inline(always)]
fn ln_finish(s: f64, rest: f64) -> f64 {
    const SERIES: [f64; 10] =
        [2., 2. / 3., 0.4, 2. / 7., 2. / 9., 2. / 11., 2. / 13., 2. / 15., 2. / 17., 2. / 19.];
    rest + s * polynomial(&SERIES, s * s)
}

#[inline(always)]
fn ln_1p_reduce(x: f64) -> (f64, f64) {
    let ((s, rest), lost) = (ln_reduce(1.0 + x), x - ((1.0 + x) - 1.0));
    (s, rest + if x < 1.0 { lost } else { 0.0 })
}

function! {
    /// For positive, normal values.
    ln, checked_ln, ln_reduce, ln_finish
}
function! {
    /// For finite values above −1.
    ln_1p, checked_ln_1p, ln_1p_reduce, ln_finish
}

/// What `x` exceeds the logarithm of a power of two by, and that power. Beyond ±708 it counts as that.
#[inline(always)]
fn exp_reduce(x: f64) -> (f64, f64) {
    const HIGH: f64 = f64::from_bits(LN_2.to_bits() >> 21 << 21);
    const LOW: f64 = 1.908_214_929_270_587_7e-10;
    let x = min(max(x, -708.0), 708.0);
    let biased = x * LOG2_E + (ROUNDER + 1023.0);
    let whole = biased - (ROUNDER + 1023.0);
    ((x - whole * HIGH) - whole * LOW, f64::from_bits(biased.to_bits() << 52))
}

/// eˣ − 1 for such an excess.
#[inline(always)]
fn exp_series(x: f64) -> f64 {
    (x + 0.5 * (x * x)) + (x * x * x) * polynomial(&const { taylor(3, 1, 1.0) }, x)
}

function! { exp, checked_exp, exp_reduce, |x, power| power + power * exp_series(x) }
function! { exp_m1, checked_exp_m1, exp_reduce, |x, power| (power - 1.0) + power * exp_series(x) }

/// [`exp`] for one value, in a loop over less than a column.
#[inline(always)]
pub fn exp_of(x: f64) -> f64 {
    let (x, power) = exp_reduce(x);
    power + power * exp_series(x)
}

/// sin(πx) for `x` in [0, 1].
#[inline(always)]
pub fn sin_pi(x: f64) -> f64 {
    let angle = PI * min(x, 1.0 - x);
    angle * polynomial(&const { taylor(1, 2, -1.0) }, angle * angle)
}

/// For `x` ≥ 0.
#[inline(always)]
pub fn floor(x: f64) -> f64 {
    const WHOLE: f64 = (1u64 << 52) as f64;
    let nearest = if x < WHOLE { (x + WHOLE) - WHOLE } else { x };
    if nearest > x { nearest - 1.0 } else { nearest }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::{BLOCK, Column};

    #[test]
    fn they_agree_with_the_standard_library() {
        let one = |function: fn(&mut Column)| {
            move |x: f64| {
                let mut column = [x; BLOCK];
                function(&mut column);
                column[0]
            }
        };
        let [ln, ln_1p, exp, exp_m1] = [ln, ln_1p, exp, exp_m1].map(one);
        for step in 1..20_000 {
            let u = f64::from(step) / 20_000.0;
            let (wide, tiny) = (1400.0 * u - 700.0, u.powi(40));
            for (found, expected) in [
                (ln(u), u.ln()),
                (ln(wide.exp()), wide.exp().ln()),
                (ln_1p(tiny), tiny.ln_1p()),
                (ln_1p(-u), (-u).ln_1p()),
                (ln_1p(1.0 / tiny), (1.0 / tiny).ln_1p()),
                (exp(wide), wide.exp()),
                (exp_m1(-tiny), (-tiny).exp_m1()),
                (exp_m1(-9.0 * u), (-9.0 * u).exp_m1()),
                (sin_pi(u), (PI * u.min(1.0 - u)).sin()),
                (floor(1.0 / tiny), (1.0 / tiny).floor()),
            ] {
                assert!((found - expected).abs() <= 1e-15 * expected.abs(), "{found} {expected}");
            }
        }
    }
}
