//! Columns to rows with AVX2.

use std::arch::x86_64::*;

use crate::numeric::{AlignedColumn, BLOCK};

/// Sets `rows[r * stride + c]` to `columns[c][r]`, for 1 to 8 columns.
#[target_feature(enable = "avx2")]
pub fn columns_to_rows(columns: &[AlignedColumn], rows: &mut [f64], stride: usize) {
    match columns.len() {
        1 => transpose::<1>(columns, rows, stride),
        2 => transpose::<2>(columns, rows, stride),
        3 => transpose::<3>(columns, rows, stride),
        4 => transpose::<4>(columns, rows, stride),
        5 => transpose::<5>(columns, rows, stride),
        6 => transpose::<6>(columns, rows, stride),
        7 => transpose::<7>(columns, rows, stride),
        _ => transpose::<8>(columns, rows, stride),
    }
}

/// Two rows at a time: four columns while there are that many, then two, then one.
#[target_feature(enable = "avx2")]
fn transpose<const WIDTH: usize>(columns: &[AlignedColumn], rows: &mut [f64], stride: usize) {
    assert!(columns.len() == WIDTH && (BLOCK - 1) * stride + WIDTH <= rows.len());
    for row in (0..BLOCK).step_by(2) {
        // SAFETY: rows `row` and `row + 1` are below BLOCK and columns are below WIDTH, which the
        // assertion puts inside both slices.
        unsafe {
            let pair = |column: usize| columns[column].0.as_ptr().add(row);
            let upper = rows.as_mut_ptr().add(row * stride);
            let lower = upper.add(stride);
            for c in (0..WIDTH / 4).map(|group| 4 * group) {
                let even = _mm256_loadu2_m128d(pair(c + 2), pair(c));
                let odd = _mm256_loadu2_m128d(pair(c + 3), pair(c + 1));
                _mm256_storeu_pd(upper.add(c), _mm256_unpacklo_pd(even, odd));
                _mm256_storeu_pd(lower.add(c), _mm256_unpackhi_pd(even, odd));
            }
            if WIDTH % 4 >= 2 {
                let c = WIDTH / 4 * 4;
                let (even, odd) = (_mm_loadu_pd(pair(c)), _mm_loadu_pd(pair(c + 1)));
                _mm_storeu_pd(upper.add(c), _mm_unpacklo_pd(even, odd));
                _mm_storeu_pd(lower.add(c), _mm_unpackhi_pd(even, odd));
            }
            if WIDTH % 2 == 1 {
                *upper.add(WIDTH - 1) = *pair(WIDTH - 1);
                *lower.add(WIDTH - 1) = *pair(WIDTH - 1).add(1);
            }
        }
    }
}
