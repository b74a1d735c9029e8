//! Eigenvalues of symmetric matrices: Householder's reduction, then implicit QL steps.

use super::square::Square;
use super::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The eigenvalues, in no order, and the eigenvectors as rows.
pub fn decompose(matrix: &Square) -> Result<(Vec<f64>, Square)> {
    let mut vectors = Square::identity(matrix.size())?;
    Ok((eigenvalues(matrix, Some(&mut vectors))?, vectors))
}

pub fn least(matrix: &Square) -> Result<f64> {
    Ok(eigenvalues(matrix, None)?.into_iter().fold(f64::INFINITY, f64::min))
}

/// Applies every transformation to the rows of `vectors` too.
fn eigenvalues(matrix: &Square, mut vectors: Option<&mut Square>) -> Result<Vec<f64>> {
    let (mut d, mut e) = tridiagonal(matrix.copy()?, vectors.as_deref_mut())?;
    let n = d.len();
    let negligible = f64::EPSILON * d.iter().chain(&e).fold(0.0, |most, x| x.abs().max(most));
    for first in 0..n {
        for _ in 0..60 {
            let last = (first..n).find(|&m| e[m].abs() <= negligible).unwrap_or(n - 1);
            if last == first {
                break;
            }
            let shift = (d[first + 1] - d[first]) / (2.0 * e[first]);
            let mut g =
                d[last] - d[first] + e[first] / (shift + libm::hypot(shift, 1.0).copysign(shift));
            let (mut sin, mut cos, mut moved) = (1.0, 1.0, 0.0);
            for i in (first..last).rev() {
                let (f, b) = (sin * e[i], cos * e[i]);
                let length = libm::hypot(f, g);
                e[i + 1] = length;
                (sin, cos) = if length > 0.0 { (f / length, g / length) } else { (0.0, 1.0) };
                let below = d[i + 1] - moved;
                let r = (d[i] - below) * sin + 2.0 * cos * b;
                moved = sin * r;
                (d[i + 1], g) = (below + moved, cos * r - b);
                if let Some(vectors) = vectors.as_deref_mut() {
                    let (upper, lower) = vectors.neighbours(i);
                    for (x, y) in upper.iter_mut().zip(lower) {
                        (*x, *y) = (cos * *x - sin * *y, sin * *x + cos * *y);
                    }
                }
            }
            d[first] -= moved;
            (e[first], e[last]) = (g, 0.0);
        }
    }
    Ok(d)
}

/// The diagonal and, followed by a 0, the entries beside it.
fn tridiagonal(mut a: Square, mut vectors: Option<&mut Square>) -> Result<(Vec<f64>, Vec<f64>)> {
    let n = a.size();
    let (mut beside, mut v, mut w) =
        (memory::filled(n, 0.0)?, memory::filled(n, 0.0)?, memory::filled(n, 0.0)?);
    let subtract = |row: &mut [f64], times: f64, other: &[f64]| {
        row.iter_mut().zip(other).for_each(|(x, y)| *x -= times * y);
    };
    for next in 1..n {
        let v = &mut v[next..];
        v.copy_from_slice(&a[next - 1][next..]);
        let length = dot(v, v).sqrt();
        if length < 1e-150 {
            continue;
        }
        beside[next - 1] = -length.copysign(v[0]);
        v[0] -= beside[next - 1];
        // The reflection is I − v·vᵀ.
        let scale = (2.0 / dot(v, v)).sqrt();
        v.iter_mut().for_each(|x| *x *= scale);
        (next..n).for_each(|row| w[row] = dot(&a[row][next..], v));
        let half = 0.5 * dot(&w[next..], v);
        subtract(&mut w[next..], half, v);
        for row in next..n {
            subtract(&mut a[row][next..], v[row - next], &w[next..]);
            subtract(&mut a[row][next..], w[row], v);
        }
        if let Some(vectors) = vectors.as_deref_mut() {
            w.fill(0.0);
            (next..n).for_each(|row| subtract(&mut w, -v[row - next], &vectors[row]));
            (next..n).for_each(|row| subtract(&mut vectors[row], v[row - next], &w));
        }
    }
    Ok((memory::collect((0..n).map(|i| a[i][i]))?, beside))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn eigenpairs_rebuild_the_matrix() {
        let entries: [fn(usize, usize) -> f64; 3] =
            [|i, j| ((i * 7 + j * j) as f64).sin(), |i, j| f64::from(i == j), |_, _| 0.5];
        for (size, entry) in [1, 2, 3, 30].into_iter().flat_map(|n| entries.map(|e| (n, e))) {
            let matrix = Square::symmetric(size, entry).unwrap();
            let (values, v) = decompose(&matrix).unwrap();
            let rebuilt =
                |i: usize, j: usize| (0..size).map(|k| v[k][i] * values[k] * v[k][j]).sum();
            assert!(Square::new(size, rebuilt).unwrap().distance(&matrix) < 1e-13);
            let identity = Square::identity(size).unwrap();
            assert!(v.times_transposed(&v).unwrap().distance(&identity) < 1e-13);
        }
    }
}
