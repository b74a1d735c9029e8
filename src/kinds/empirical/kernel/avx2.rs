//! The kernel's look-ups with AVX2. They use plain loads: gather instructions are slower on
//! AMD's processors, and on Intel's once patched against Downfall.

use std::arch::x86_64::*;

use super::{Positions, Words};
use crate::numeric::random::{Rng, fill_bits};
use crate::numeric::{BLOCK, Column};

/// Sets `codes[c][i]` to `table[rows[i] * stride + c]`, for 1 to 4 columns.
#[target_feature(enable = "avx2")]
pub fn fetch(table: &[u32], stride: usize, rows: &Words, codes: &mut [Words]) {
    let last = rows.iter().fold(0, |last, &row| last.max(row));
    assert!(last as usize * stride + codes.len() <= table.len());
    // SAFETY: every row is at most `last`, so `codes.len()` words can be read at each address.
    unsafe {
        let at = |index: usize| table.as_ptr().add(rows[index] as usize * stride);
        let pair = |index| _mm_loadl_epi64(at(index).cast());
        match codes {
            [a, b, c, d] => {
                for i in (0..BLOCK).step_by(8) {
                    let [r0, r1, r2, r3] = [i, i + 1, i + 2, i + 3]
                        .map(|i| _mm256_loadu2_m128i(at(i + 4).cast(), at(i).cast()));
                    let (ab0, ab1) = (_mm256_unpacklo_epi32(r0, r1), _mm256_unpacklo_epi32(r2, r3));
                    let (cd0, cd1) = (_mm256_unpackhi_epi32(r0, r1), _mm256_unpackhi_epi32(r2, r3));
                    _mm256_storeu_si256(
                        a[i..].as_mut_ptr().cast(),
                        _mm256_unpacklo_epi64(ab0, ab1),
                    );
                    _mm256_storeu_si256(
                        b[i..].as_mut_ptr().cast(),
                        _mm256_unpackhi_epi64(ab0, ab1),
                    );
                    _mm256_storeu_si256(
                        c[i..].as_mut_ptr().cast(),
                        _mm256_unpacklo_epi64(cd0, cd1),
                    );
                    _mm256_storeu_si256(
                        d[i..].as_mut_ptr().cast(),
                        _mm256_unpackhi_epi64(cd0, cd1),
                    );
                }
            }
            _ => {
                let count = codes.len();
                if let [a, b, ..] = codes {
                    for i in (0..BLOCK).step_by(4) {
                        let first = _mm_unpacklo_epi32(pair(i), pair(i + 1));
                        let second = _mm_unpacklo_epi32(pair(i + 2), pair(i + 3));
                        _mm_storeu_si128(
                            a[i..].as_mut_ptr().cast(),
                            _mm_unpacklo_epi64(first, second),
                        );
                        _mm_storeu_si128(
                            b[i..].as_mut_ptr().cast(),
                            _mm_unpackhi_epi64(first, second),
                        );
                    }
                }
                if count % 2 == 1 {
                    for (index, code) in codes[count - 1].iter_mut().enumerate() {
                        *code = *at(index).add(count - 1);
                    }
                }
            }
        }
    }
}

/// Interpolates between the knot at each position's whole part and the next, and meanwhile
/// fills the words of `next` from its generator.
///
/// # Safety
/// Both knots must exist for every position.
#[target_feature(enable = "avx2,bmi2")]
pub unsafe fn interpolate(
    knots: &[f64],
    positions: &Positions,
    out: &mut Column,
    next: Option<(&mut Rng, &mut Words)>,
) {
    let fours = positions.as_chunks::<4>().0.iter().zip(out.as_chunks_mut::<4>().0);
    // SAFETY: passed on from the caller.
    let interpolate = |(positions, out)| unsafe { interpolate_four(knots, positions, out) };
    let Some((rng, bits)) = next else { return fours.for_each(interpolate) };
    let mut in_registers = rng.clone();
    for (four, bits) in fours.zip(bits.as_chunks_mut::<4>().0) {
        fill_bits(&mut in_registers, bits);
        interpolate(four);
    }
    *rng = in_registers;
}

#[inline]
#[target_feature(enable = "avx2")]
unsafe fn interpolate_four(knots: &[f64], positions: &[u64; 4], out: &mut [f64; 4]) {
    debug_assert!(positions.iter().all(|position| (position >> 32) + 1 < knots.len() as u64));
    // The last mantissa bit of 2^20 is worth 2^-32.
    let magic = _mm256_set1_pd((1 << 20) as f64);
    // SAFETY: both arrays hold four values, and the caller vouches for the knots. The volatile
    // read keeps each index a plain load instead of a move out of a vector register.
    unsafe {
        let whole =
            |lane: usize| positions.as_ptr().cast::<u32>().add(2 * lane + 1).read_volatile();
        let pair = |lane| knots.as_ptr().add(whole(lane) as usize);
        let (even, odd) =
            (_mm256_loadu2_m128d(pair(2), pair(0)), _mm256_loadu2_m128d(pair(3), pair(1)));
        let (low, high) = (_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd));
        let words = _mm256_loadu_si256(positions.as_ptr().cast());
        let biased = _mm256_blend_epi32::<0b1010_1010>(words, _mm256_castpd_si256(magic));
        let fraction = _mm256_sub_pd(_mm256_castsi256_pd(biased), magic);
        let rise = _mm256_mul_pd(fraction, _mm256_sub_pd(high, low));
        _mm256_storeu_pd(out.as_mut_ptr(), _mm256_add_pd(low, rise));
    }
}
