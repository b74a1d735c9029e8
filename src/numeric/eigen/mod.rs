//! Eigenpairs of symmetric matrices, from their lower triangles. Golub and Van Loan's "Matrix
//! Computations" has the methods.

mod tridiagonal;

use std::array::from_fn;

use tridiagonal::{Aligned, LANES, Pairs, Tridiagonal};

use super::simd::Simd;
use super::square::Square;
use crate::support::error::Result;
use crate::support::memory;

/// The eigenvalues, in no order, and the eigenvectors as rows.
pub fn decompose(matrix: &Square) -> Result<(Vec<f64>, Square)> {
    all_pairs(&Tridiagonal::new(Simd::detect(true), matrix)?)
}

pub fn least(matrix: &Square) -> Result<f64> {
    let values = eigenvalues(&Tridiagonal::new(Simd::detect(true), matrix)?, None)?;
    Ok(values.into_iter().fold(f64::INFINITY, f64::min))
}

/// Fills the lower triangle of `part` with the sum of λ·x·xᵀ over the eigenvalues below 0.
pub fn negative_part(simd: Simd, matrix: &Square, part: &mut Square) -> Result<()> {
    let reduced = Tridiagonal::new(simd, matrix)?;
    simd.run(
        #[inline(always)]
        || {
            let (values, mut vectors) = match reduced.negative_pairs()? {
                Some(pairs) => pairs,
                None => by_rotations(&reduced)?,
            };
            let (stride, vectors) = (matrix.size().div_ceil(LANES), &*vectors.chunks::<LANES>());
            let vectors = || values.iter().zip(vectors.chunks_exact(stride));
            let mut weights = memory::reserve(values.len())?;
            for row in 0..matrix.size() {
                weights.clear();
                weights.extend(vectors().map(|(value, x)| value * x.as_flattened()[row]));
                for (chunk, out) in part[row][..=row].chunks_mut(LANES).enumerate() {
                    let mut sum = [0.0; LANES];
                    for (weight, (_, x)) in weights.iter().zip(vectors()) {
                        sum = from_fn(|lane| sum[lane] + weight * x[chunk][lane]);
                    }
                    match out.first_chunk_mut() {
                        Some(whole) => *whole = sum,
                        None => out.copy_from_slice(&sum[..out.len()]),
                    }
                }
            }
            Ok(())
        },
    )
}

/// The slow and sure way to the negative pairs, for clusters that inverse iteration does not part.
#[inline(never)]
fn by_rotations(reduced: &Tridiagonal) -> Result<Pairs> {
    let (values, rows) = all_pairs(reduced)?;
    let (n, stride) = (values.len(), values.len().div_ceil(LANES));
    let mut vectors = Aligned::new(n * stride * LANES)?;
    for (index, vector) in vectors.chunks::<LANES>().chunks_exact_mut(stride).enumerate() {
        vector.as_flattened_mut()[..n].copy_from_slice(&rows[index]);
    }
    Ok((memory::collect(values.iter().map(|value| value.min(0.0)))?, vectors))
}

fn all_pairs(reduced: &Tridiagonal) -> Result<(Vec<f64>, Square)> {
    let n = reduced.diagonal.len();
    let (mut vectors, mut lanes) = (Square::identity(n)?, memory::filled(n, [0.0; LANES])?);
    let values = eigenvalues(reduced, Some(&mut vectors))?;
    for first in (0..n).step_by(LANES) {
        for (i, lanes) in lanes.iter_mut().enumerate() {
            *lanes = from_fn(|lane| vectors[(first + lane).min(n - 1)][i]);
        }
        reduced.reflect(&mut lanes);
        for (lane, row) in (first..n).take(LANES).enumerate() {
            vectors[row].iter_mut().zip(&lanes).for_each(|(x, lanes)| *x = lanes[lane]);
        }
    }
    Ok((values, vectors))
}

/// By implicit QL steps, whose rotations are applied to the rows of `vectors` too.
fn eigenvalues(reduced: &Tridiagonal, mut vectors: Option<&mut Square>) -> Result<Vec<f64>> {
    let (mut d, mut e) = (memory::copy(&reduced.diagonal)?, memory::copy(&reduced.beside[1..])?);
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

    #[test]
    fn the_negative_part_agrees_with_a_whole_decomposition() {
        let entries: [fn(usize, usize) -> f64; 6] = [
            |i, j| ((i * 7 + j * j) as f64).sin(),
            |i, j| f64::from(i == j),
            |i, j| -f64::from(i == j),
            |i, j| if i == j { -0.2 } else { 0.5 },
            |i, j| [1.0, 0.0, 0.9].get(j - i).copied().unwrap_or(0.0),
            |i, j| -(0.5f64.powi((i + j) as i32)) / (1 + i + j) as f64,
        ];
        for (n, entry) in [1, 2, 5, 16, 70].into_iter().flat_map(|n| entries.map(|e| (n, e))) {
            let matrix = Square::symmetric(n, entry).unwrap();
            let (values, x) = decompose(&matrix).unwrap();
            let [plain, fast] = [false, true].map(|wanted| {
                let mut part = Square::identity(n).unwrap();
                negative_part(Simd::detect(wanted), &matrix, &mut part).unwrap();
                part
            });
            assert_eq!(plain.values(), fast.values());
            for (i, j) in (0..n).flat_map(|i| (0..=i).map(move |j| (i, j))) {
                let expected: f64 = (0..n).map(|k| values[k].min(0.0) * x[k][i] * x[k][j]).sum();
                assert!((fast[i][j] - expected).abs() < 1e-12, "{n}: {} {expected}", fast[i][j]);
            }
        }
    }
}
