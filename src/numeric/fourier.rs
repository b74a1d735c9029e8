//! The periodogram.

use std::f64::consts::TAU;

use crate::support::error::Result;
use crate::support::memory;

type Complex = (f64, f64);

#[inline(always)]
fn times(a: Complex, b: Complex) -> Complex {
    (a.0 * b.0 - a.1 * b.1, a.0 * b.1 + a.1 * b.0)
}

fn turn(cycles: f64) -> Complex {
    let (sin, cos) = libm::sincos(TAU * cycles);
    (cos, sin)
}

/// |Σ xₜ·e^(2πi·f·t)|² at the frequency f, in cycles a row.
pub fn power(values: &[f64], frequency: f64) -> f64 {
    // Horner's rule in strides, so that few steps wait for each other.
    const STRIDE: usize = 32;
    let within: [Complex; STRIDE] = std::array::from_fn(|t| turn(frequency * t as f64));
    let step = turn(frequency * STRIDE as f64);
    let sum = values.chunks(STRIDE).rev().fold((0.0, 0.0), |later, part| {
        let terms = part.iter().zip(&within);
        let own = terms.fold((0.0, 0.0), |sum, (x, w)| (sum.0 + x * w.0, sum.1 + x * w.1));
        let later = times(later, step);
        (own.0 + later.0, own.1 + later.1)
    });
    sum.0 * sum.0 + sum.1 * sum.1
}

/// [`power`] at the frequencies k / `size` from 0 to ½, by Cooley and Tukey's fast Fourier
/// transform. `size` is a power of two, and at least 2 and the number of values.
pub fn periodogram(values: &[f64], size: usize) -> Result<Vec<f64>> {
    let mut terms = memory::filled(size, (0.0, 0.0))?;
    for (t, &value) in values.iter().enumerate() {
        terms[t.reverse_bits() >> (usize::BITS - size.ilog2())].0 = value;
    }
    let mut twiddles = memory::filled(size / 2, (1.0, 0.0))?;
    for half in (0..size.ilog2()).map(|level| 1 << level) {
        let step = turn(0.5 / half as f64);
        (1..half).for_each(|k| twiddles[k] = times(twiddles[k - 1], step));
        for both in terms.chunks_exact_mut(2 * half) {
            let (even, odd) = both.split_at_mut(half);
            for ((even, odd), &twiddle) in even.iter_mut().zip(odd).zip(&twiddles) {
                let term = times(*odd, twiddle);
                (*even, *odd) =
                    ((even.0 + term.0, even.1 + term.1), (even.0 - term.0, even.1 - term.1));
            }
        }
    }
    memory::collect(terms[..=size / 2].iter().map(|term| term.0 * term.0 + term.1 * term.1))
}
