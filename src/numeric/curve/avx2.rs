//! A curve at four arguments at once.

use std::arch::x86_64::*;

use super::{BLOCK, Column, Curve};

/// Does what [`super::Cell::rise`] does. Values whose cell holds no polynomial go to `one`.
#[target_feature(enable = "avx2")]
pub fn apply(
    curve: &Curve,
    values: &mut Column,
    argument: &impl Fn(f64) -> f64,
    one: &dyn Fn(f64) -> f64,
) {
    let (mut offsets, mut positions) = ([0; BLOCK], [0.0; BLOCK]);
    for ((offset, position), &value) in offsets.iter_mut().zip(&mut positions).zip(&*values) {
        let (index, within) = curve.locate(argument(value));
        (*offset, *position) = (8 * index, within);
    }
    let fours = offsets.as_chunks::<4>().0.iter().zip(positions.as_chunks::<4>().0);
    let table = curve.cells.as_ptr().cast::<f64>();
    for ((offsets, positions), values) in fours.zip(values.as_chunks_mut::<4>().0) {
        // SAFETY: `locate` gives only cells that exist, each of 8 doubles, and the arrays hold four.
        unsafe {
            let cell = offsets.map(|offset| table.add(offset as usize));
            let pair = |at: usize| {
                let even = _mm256_loadu2_m128d(cell[2].add(at), cell[0].add(at));
                let odd = _mm256_loadu2_m128d(cell[3].add(at), cell[1].add(at));
                (_mm256_unpacklo_pd(even, odd), _mm256_unpackhi_pd(even, odd))
            };
            let ((c0, c1), (c2, c3), (c4, c5), (c6, c7)) = (pair(0), pair(2), pair(4), pair(6));
            let line = |a, b, x| _mm256_add_pd(a, _mm256_mul_pd(b, x));
            let t = _mm256_loadu_pd(positions.as_ptr());
            let square = _mm256_mul_pd(t, t);
            let low = line(line(c1, c2, t), line(c3, c4, t), square);
            let high = line(line(c5, c6, t), c7, square);
            let result = line(c0, line(low, high, _mm256_mul_pd(square, square)), t);
            let missing = _mm256_movemask_pd(_mm256_cmp_pd::<_CMP_UNORD_Q>(c0, c0));
            if missing == 0 {
                _mm256_storeu_pd(values.as_mut_ptr(), result);
            } else {
                patch(values, std::mem::transmute::<__m256d, [f64; 4]>(result), one);
            }
        }
    }
}

#[cold]
#[inline(never)]
fn patch(values: &mut [f64; 4], results: [f64; 4], one: &dyn Fn(f64) -> f64) {
    for (value, result) in values.iter_mut().zip(results) {
        *value = if result.is_nan() { one(*value) } else { result };
    }
}
