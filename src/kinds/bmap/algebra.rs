//! The matrix arithmetic of Markov chains. Matrices are square and row-major. Nothing here
//! subtracts, so rare transitions keep their digits beside frequent ones.

use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::memory;

/// Smaller probabilities count as 0, so that no product is subnormal, which is slow.
pub const NEGLIGIBLE: f64 = 1e-150;

/// `out` += `row` · `matrix`.
#[inline(always)]
pub fn add_row_product(out: &mut [f64], row: &[f64], matrix: &[f64]) {
    #[inline(always)]
    fn strips<const N: usize>(out: &mut [f64], from: usize, row: &[f64], matrix: &[f64]) -> usize {
        let (n, mut first) = (row.len(), from);
        while first + N <= n {
            let mut sums = [0.0; N];
            sums.copy_from_slice(&out[first..first + N]);
            for (i, &x) in row.iter().enumerate() {
                let entries = &matrix[i * n + first..][..N];
                sums.iter_mut().zip(entries).for_each(|(sum, entry)| *sum += x * entry);
            }
            out[first..first + N].copy_from_slice(&sums);
            first += N;
        }
        first
    }
    let done = strips::<16>(out, 0, row, matrix);
    let done = strips::<4>(out, done, row, matrix);
    strips::<1>(out, done, row, matrix);
}

/// `out` = `row` · `matrix`.
pub fn set_row_product(out: &mut [f64], row: &[f64], matrix: &[f64]) {
    out.fill(0.0);
    add_row_product(out, row, matrix);
}

pub fn row_product(row: &[f64], matrix: &[f64]) -> Result<Vec<f64>> {
    let mut out = zeros(row.len())?;
    set_row_product(&mut out, row, matrix);
    Ok(out)
}

/// `matrix` · `column`.
pub fn column_product(matrix: &[f64], column: &[f64]) -> Result<Vec<f64>> {
    let rows = matrix.chunks_exact(column.len());
    memory::collect(rows.map(|row| crate::numeric::statistics::dot(row, column)))
}

/// `out` += `a` · `b`, for matrices of `n` rows.
pub fn add_product(out: &mut [f64], a: &[f64], b: &[f64], n: usize) {
    Simd::detect(true).run(
        #[inline(always)]
        || {
            for (out, row) in out.chunks_exact_mut(n).zip(a.chunks_exact(n)) {
                add_row_product(out, row, b);
            }
        },
    );
}

pub fn product(a: &[f64], b: &[f64], n: usize) -> Result<Vec<f64>> {
    let mut out = zeros(n * n)?;
    add_product(&mut out, a, b, n);
    out.iter_mut().for_each(|x| *x = if x.abs() < NEGLIGIBLE { 0.0 } else { *x });
    Ok(out)
}

/// `matrix` += `column` · `row`.
#[inline(always)]
pub fn add_outer(matrix: &mut [f64], column: &[f64], row: &[f64]) {
    let n = row.len();
    for (i, &factor) in column.iter().enumerate() {
        let ((fours, rest), parts) =
            (matrix[i * n..][..n].as_chunks_mut::<4>(), row.as_chunks::<4>());
        for (out, x) in fours.iter_mut().zip(parts.0) {
            *out = std::array::from_fn(|lane| out[lane] + factor * x[lane]);
        }
        rest.iter_mut().zip(parts.1).for_each(|(out, x)| *out += factor * x);
    }
}

/// `out` += `factor` · `values`.
pub fn add_scaled(out: &mut [f64], factor: f64, values: &[f64]) {
    out.iter_mut().zip(values).for_each(|(out, x)| *out += factor * x);
}

pub fn zeros(count: usize) -> Result<Vec<f64>> {
    memory::filled(count, 0.0)
}

#[inline]
pub fn sum(values: &[f64]) -> f64 {
    values.iter().sum()
}

pub fn row_sums(matrix: &[f64], n: usize) -> Result<Vec<f64>> {
    memory::collect(matrix.chunks_exact(n).map(sum))
}

pub fn greatest(values: &[f64]) -> f64 {
    values.iter().fold(0.0, |most, x| x.max(most))
}

#[inline]
pub fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|x| *x *= factor);
}

/// Makes the values sum to 1 unless they are next to nothing, and returns their sum, or else 0.
pub fn normalise(values: &mut [f64]) -> f64 {
    let total = sum(values);
    if !total.is_normal() {
        return 0.0;
    }
    values.iter_mut().for_each(|x| *x /= total);
    total
}

/// The mean time that a chain spends in each state before it exits, by its first state; or else a
/// state from which it never exits. The diagonal of `moves` does not count. This is Gaussian
/// elimination with the pivots of Grassmann, Taksar and Heyman (1985).
pub fn sojourns(moves: &[f64], exits: &[f64]) -> Result<std::result::Result<Vec<f64>, usize>> {
    let n = exits.len();
    let (mut moves, mut exits) = (memory::copy(moves)?, memory::copy(exits)?);
    let mut times = zeros(n * n)?;
    for k in 0..n {
        let pivot = exits[k] + sum(&moves[k * n + k + 1..(k + 1) * n]);
        if !pivot.is_normal() {
            return Ok(Err(k));
        }
        let (own_moves, later_moves) = moves[k * n..].split_at_mut(n);
        let (own_times, later_times) = times[k * n..].split_at_mut(n);
        own_times[k] = 1.0;
        exits[k] /= pivot;
        scale(&mut own_moves[k + 1..], 1.0 / pivot);
        scale(own_times, 1.0 / pivot);
        for later in 0..n - k - 1 {
            let rate = later_moves[later * n + k];
            exits[k + 1 + later] += rate * exits[k];
            add_scaled(
                &mut later_moves[later * n + k + 1..][..n - k - 1],
                rate,
                &own_moves[k + 1..],
            );
            add_scaled(&mut later_times[later * n..][..n], rate, own_times);
        }
    }
    for k in (0..n).rev() {
        let (own, later) = times[k * n..].split_at_mut(n);
        for (&share, row) in moves[k * n + k + 1..].iter().zip(later.chunks_exact(n)) {
            add_scaled(own, share, row);
        }
    }
    Ok(Ok(times))
}

/// [`sojourns`] of a chain with these transition probabilities, until it next enters `home`. The
/// row of `home` is in proportion to the stationary distribution.
pub fn visits(
    steps: &[f64],
    n: usize,
    home: usize,
) -> Result<std::result::Result<Vec<f64>, usize>> {
    let mut moves = memory::copy(steps)?;
    let exits = moves.chunks_exact_mut(n).map(|row| std::mem::take(&mut row[home]));
    let exits = memory::collect(exits)?;
    sojourns(&moves, &exits)
}
