//! Formulas on whole columns, written row by row: `simd.ln(|i| x[i] * y[i])`.
//!
//! The functions are those of [`lanes`], compiled once. Outside its range each gives NaN, which
//! then runs through the rest of a formula and marks the row for a more careful method.

use super::simd::Simd;
use super::{BLOCK, Column, lanes};

#[inline(always)]
pub fn column(row: impl Fn(usize) -> f64) -> Column {
    let mut values = [0.0; BLOCK];
    for (i, value) in values.iter_mut().enumerate() {
        *value = row(i);
    }
    values
}

macro_rules! function {
    ($name:ident, $checked:ident, $low:expr, $high:expr) => {
        #[inline(always)]
        pub fn $name(self, row: impl Fn(usize) -> f64) -> Column {
            #[inline(never)]
            fn apply(simd: Simd, values: &mut Column) {
                simd.run(
                    #[inline(always)]
                    || lanes::$checked(values, |x| ($low < x) & (x < $high)),
                );
            }
            let mut values = column(row);
            apply(self, &mut values);
            values
        }
    };
}

impl Simd {
    function!(ln, checked_ln, f64::MIN_POSITIVE, 1e307);
    function!(ln_1p, checked_ln_1p, -1.0, 1e307);
    function!(exp, checked_exp, -700.0, 700.0);
    function!(exp_m1, checked_exp_m1, f64::NEG_INFINITY, 700.0);

    /// The logarithms of u, or of 1 − u.
    pub fn ln_share(self, u: &Column, is_flipped: bool) -> Column {
        if is_flipped { self.ln_1p(|i| -u[i]) } else { self.ln(|i| u[i]) }
    }

    /// The [`Level`](super::level::Level) of each probability with this logarithm.
    pub fn levels_from_logs(self, logs: &Column) -> Column {
        let (below, less) = (self.exp(|i| logs[i]), self.exp_m1(|i| logs[i]));
        column(|i| level(below[i], -less[i]))
    }

    /// A polynomial, lowest coefficient first, by Horner's rule.
    pub fn polynomial(
        self,
        coefficients: impl DoubleEndedIterator<Item = f64>,
        x: &Column,
    ) -> Column {
        let mut sums = [0.0; BLOCK];
        for coefficient in coefficients.rev() {
            self.run(
                #[inline(always)]
                || lanes::map_with(&mut sums, x, |sum, x| sum * x + coefficient),
            );
        }
        sums
    }

    /// The sum of the weighted columns in at least the first `used` rows, with 32 rows' sums in
    /// registers; 0 in the others.
    #[inline(never)]
    pub fn mix(self, weights: &[f64], columns: &[Column], used: usize, out: &mut Column) {
        self.run(
            #[inline(always)]
            || {
                for (part, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
                    let mut sums = [0.0; 32];
                    let columns = if 32 * part < used { columns } else { &[] };
                    for (weight, column) in weights.iter().zip(columns) {
                        let part = &column.as_chunks::<32>().0[part];
                        sums.iter_mut().zip(part).for_each(|(sum, z)| *sum += weight * z);
                    }
                    *out = sums;
                }
            },
        );
    }
}

/// A level from both tails; NaN if either is, or has underflowed.
#[inline(always)]
pub fn level(below: f64, above: f64) -> f64 {
    let level = if below <= above { below } else { -above };
    if (below >= f64::MIN_POSITIVE) & (above >= f64::MIN_POSITIVE) { level } else { f64::NAN }
}
