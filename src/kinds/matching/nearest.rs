//! The nearest correlation matrix, by Higham's alternating projections.

use crate::kinds::families::Frame;
use crate::numeric::eigen;
use crate::numeric::square::Square;
use crate::support::error::Result;

/// The least eigenvalue of the result, which keeps it a density.
const FLOOR: f64 = 1e-8;
/// A singular series would be a fixed sum of waves, whose paths do not show its correlations. So
/// its floor is as far above 0 as the least eigenvalue was below, up to this.
const SERIES_FLOOR: f64 = 0.01;

/// Nearest in the sum of squares, among the matrices that suit the frame.
pub fn nearest(frame: Frame, matrix: &Square) -> Result<Square> {
    let size = frame.size();
    // `shifted` is the current matrix without Dykstra's correction.
    let (mut current, mut shifted) = (matrix.copy()?, matrix.copy()?);
    for _ in 0..(10_000_000_000 / size.pow(3)).clamp(10, 2000) {
        let (values, vectors) = eigen::decompose(&shifted)?;
        let roots = Square::new(size, |i, k| vectors[k][i] * values[k].max(0.0).sqrt())?;
        let positive = roots.times_transposed(&roots)?;
        current = frame.matrix(|early, late| {
            let alike = (0..size - late)
                .step_by(frame.dim)
                .map(|shift| positive[early + shift][late + shift]);
            Ok(alike.clone().sum::<f64>() / alike.count() as f64)
        })?;
        shifted = Square::symmetric(size, |i, j| shifted[i][j] + current[i][j] - positive[i][j])?;
        if current.distance(&positive) < 1e-10 {
            break;
        }
    }
    let floor =
        if frame.window > 1 { (-eigen::least(matrix)?).clamp(FLOOR, SERIES_FLOOR) } else { FLOOR };
    let lift = (floor - eigen::least(&current)?).max(0.0);
    frame.matrix(|early, late| Ok(current[early][late] / (1.0 + lift)))
}
