//! Formulas on whole columns, written row by row: `simd.ln(|i| x[i] * y[i])`.
//!
//! The functions are those of [`lanes`], compiled once. Outside its range each gives NaN, which
//! then runs through the rest of a formula and marks the row for a more careful method.

use super::simd::Simd;
use super::{Column, lanes};

/// [`Simd::column`] for a block.
#[inline(always)]
pub fn column(row: impl Fn(usize) -> f64) -> Column {
    Simd::PLAIN.column(row)
}

macro_rules! function {
    ($name:ident, $checked:ident, $low:expr, $high:expr) => {
        #[inline(always)]
        pub fn $name(self, row: impl Fn(usize) -> f64) -> Column<N> {
            #[inline(never)]
            fn apply<const N: usize>(simd: Simd<N>, values: &mut Column<N>) {
                simd.run(
                    #[inline(always)]
                    || lanes::$checked(values, |x| ($low < x) & (x < $high)),
                );
            }
            let mut values = self.column(row);
            apply(self, &mut values);
            values
        }
    };
}

impl<const N: usize> Simd<N> {
    #[inline(always)]
    pub fn column(self, row: impl Fn(usize) -> f64) -> Column<N> {
        let mut values = [0.0; N];
        for (i, value) in values.iter_mut().enumerate() {
            *value = row(i);
        }
        values
    }

    function!(ln, checked_ln, f64::MIN_POSITIVE, 1e307);
    function!(ln_1p, checked_ln_1p, -1.0, 1e307);
    function!(exp, checked_exp, -700.0, 700.0);
    function!(exp_m1, checked_exp_m1, f64::NEG_INFINITY, 700.0);

    /// The logarithms of u, or of 1 − u.
    pub fn ln_share(self, u: &Column<N>, is_flipped: bool) -> Column<N> {
        if is_flipped { self.ln_1p(|i| -u[i]) } else { self.ln(|i| u[i]) }
    }

    /// The [`Level`](super::level::Level) of each probability with this logarithm.
    pub fn levels_from_logs(self, logs: &Column<N>) -> Column<N> {
        let (below, less) = (self.exp(|i| logs[i]), self.exp_m1(|i| logs[i]));
        self.column(|i| level(below[i], -less[i]))
    }

    /// A polynomial, lowest coefficient first, by Horner's rule.
    pub fn polynomial(
        self,
        coefficients: impl DoubleEndedIterator<Item = f64>,
        x: &Column<N>,
    ) -> Column<N> {
        let mut sums = [0.0; N];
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
    pub fn mix(self, weights: &[f64], columns: &[Column<N>], used: usize, out: &mut Column<N>) {
        if N < 32 {
            let terms = weights.iter().zip(columns);
            *out = self.column(|i| terms.clone().fold(0.0, |sum, (weight, z)| sum + weight * z[i]));
            return;
        }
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
