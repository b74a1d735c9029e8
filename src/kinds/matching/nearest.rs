//! The nearest correlation matrix, by Higham's alternating projections (2002).

use std::f64::consts::FRAC_1_SQRT_2;

use crate::kinds::families::Frame;
use crate::numeric::eigen::{self, negative_part};
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::support::error::Result;

/// The least eigenvalue of the result, which keeps it a density.
const FLOOR: f64 = 1e-8;
/// A singular series would be a fixed sum of waves, whose paths do not show its correlations. So
/// its floor is as far above 0 as the least eigenvalue was below, up to this.
const SERIES_FLOOR: f64 = 0.01;

/// The projections end when they differ by less than this.
const SETTLED: f64 = 1e-10;
/// The rounds are as many as this number of operations allows, within a range.
const BUDGET: usize = 10_000_000_000;
const ROUNDS: (usize, usize) = (10, 2000);

/// Nearest in the sum of squares, among the matrices that suit the frame.
pub fn nearest(frame: Frame, matrix: &Square) -> Result<Square> {
    let current = projected(frame, matrix.copy()?)?;
    let floor =
        if frame.window > 1 { (-eigen::least(matrix)?).clamp(FLOOR, SERIES_FLOOR) } else { FLOOR };
    let lift = (floor - eigen::least(&current)?).max(0.0);
    frame.matrix(|early, late| Ok(current[early][late] / (1.0 + lift)))
}

/// The projections, from the negative eigenpairs alone and on lower triangles. `shifted` is the
/// current matrix without Dykstra's correction.
fn projected(frame: Frame, mut shifted: Square) -> Result<Square> {
    let (Frame { dim, .. }, size, simd) = (frame, frame.size(), Simd::detect(true));
    let (mut negative, mut current) = (Square::identity(size)?, Square::identity(size)?);
    // Each row of a block Toeplitz matrix is a piece of one of the last `dim`, the only ones kept.
    let piece = |row: usize| (frame.context() + row % dim, frame.context() - row / dim * dim);
    for _ in 0..(BUDGET / size.pow(3)).clamp(ROUNDS.0, ROUNDS.1) {
        match dim {
            1 => by_halves(simd, &shifted, &mut negative)?,
            _ => negative_part(simd, &shifted, &mut negative)?,
        }
        (frame.context()..size).for_each(|last| current[last].fill(0.0));
        for row in 0..size {
            let ((last, start), positive) = (piece(row), &mut shifted[row][..=row]);
            for ((sum, x), minus) in
                current[last][start..].iter_mut().zip(positive).zip(&negative[row])
            {
                *x -= minus;
                *sum += *x;
            }
        }
        for last in frame.context()..size {
            for (block, sums) in current[last].chunks_mut(dim).enumerate() {
                sums.iter_mut().for_each(|sum| *sum /= (block + 1) as f64);
            }
            current[last][last] = 1.0;
        }
        let mut settled = true;
        for row in 0..size {
            let ((last, start), positive) = (piece(row), &mut shifted[row][..=row]);
            for ((mean, x), minus) in
                current[last][start..].iter().zip(positive).zip(&negative[row])
            {
                settled &= (mean - *x).abs() < SETTLED;
                *x = mean + minus;
            }
        }
        if settled {
            break;
        }
    }
    frame.matrix(|early, late| Ok(current[piece(late).0][piece(late).1 + early]))
}

/// [`negative_part`] of a centrosymmetric matrix, whose eigenvectors are even or odd about the
/// middle. That splits it into two of half the size.
fn by_halves(simd: Simd, matrix: &Square, part: &mut Square) -> Result<()> {
    let (size, last) = (matrix.size(), matrix.size() - 1);
    let weight = |i: usize| if 2 * i == last { FRAC_1_SQRT_2 } else { 1.0 };
    let half = |count: usize, sign: f64| {
        let (mut folded, mut half) = (Square::identity(count)?, Square::identity(count)?);
        for i in 0..count {
            let mirrored = matrix[last - i].iter().zip(&matrix[i][..=i]);
            for (j, (out, (far, near))) in folded[i].iter_mut().zip(mirrored).enumerate() {
                *out = weight(i) * weight(j) * (near + sign * far);
            }
        }
        negative_part(simd, &folded, &mut half).map(|()| half)
    };
    let (even, odd) = (half(size.div_ceil(2), 1.0)?, half(size / 2, -1.0)?);
    for i in 0..even.size() {
        for j in 0..=i {
            let (even, odd) = match i < odd.size() {
                true => (0.5 * even[i][j], 0.5 * odd[i][j]),
                false => (0.5 * even[i][j] / (weight(i) * weight(j)), 0.0),
            };
            (part[i][j], part[last - j][last - i]) = (even + odd, even + odd);
            (part[last - i][j], part[last - j][i]) = (even - odd, even - odd);
        }
    }
    Ok(())
}
