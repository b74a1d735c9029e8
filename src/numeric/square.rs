//! Square matrices, and Cholesky's factor.

use std::ops::{Index, IndexMut};

use super::products::{TILE, dots};
use super::statistics::dot;
use crate::support::error::Result;
use crate::support::matrix::element_count;
use crate::support::memory;

/// A row-major square matrix. Indexing gives a row.
pub struct Square {
    size: usize,
    values: Vec<f64>,
}

impl Index<usize> for Square {
    type Output = [f64];

    #[inline(always)]
    fn index(&self, row: usize) -> &[f64] {
        &self.values[row * self.size..][..self.size]
    }
}

impl IndexMut<usize> for Square {
    #[inline(always)]
    fn index_mut(&mut self, row: usize) -> &mut [f64] {
        &mut self.values[row * self.size..][..self.size]
    }
}

impl Square {
    pub fn new(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        let mut values = memory::reserve(element_count(size, size)?)?;
        (0..size).for_each(|row| values.extend((0..size).map(|column| entry(row, column))));
        Ok(Self { size, values })
    }

    /// A symmetric matrix from its entries with row ≤ column.
    pub fn symmetric(size: usize, mut entry: impl FnMut(usize, usize) -> f64) -> Result<Self> {
        let mut matrix = Self::new(size, |i, j| if i <= j { entry(i, j) } else { 0.0 })?;
        (0..size).for_each(|i| (0..i).for_each(|j| matrix[i][j] = matrix[j][i]));
        Ok(matrix)
    }

    pub fn identity(size: usize) -> Result<Self> {
        Self::new(size, |row, column| f64::from(row == column))
    }

    pub fn size(&self) -> usize {
        self.size
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// Rows `row` and `row + 1`, as a Givens rotation needs them.
    pub fn neighbours(&mut self, row: usize) -> (&mut [f64], &mut [f64]) {
        self.values[row * self.size..][..2 * self.size].split_at_mut(self.size)
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { size: self.size, values: memory::copy(&self.values)? })
    }

    pub fn transposed(&self) -> Result<Self> {
        Self::new(self.size, |row, column| self[column][row])
    }

    /// This matrix times the transpose of `other`.
    pub fn times_transposed(&self, other: &Self) -> Result<Self> {
        let mut product = Self::new(self.size, |_, _| 0.0)?;
        let right = memory::collect((0..self.size).map(|row| &other[row]))?;
        for first in (0..self.size).step_by(TILE) {
            let rows = std::array::from_fn(|k| (first + k).min(self.size - 1));
            for (column, sums) in dots(rows.map(|row| &self[row]), &right)?.into_iter().enumerate()
            {
                rows.into_iter().zip(sums).for_each(|(row, sum)| product[row][column] = sum);
            }
        }
        Ok(product)
    }

    pub fn times(&self, other: &Self) -> Result<Self> {
        self.times_transposed(&other.transposed()?)
    }

    /// The greatest difference between entries of two matrices.
    pub fn distance(&self, other: &Self) -> f64 {
        self.values.iter().zip(&other.values).fold(0.0, |most, (a, b)| most.max((a - b).abs()))
    }

    /// The factor of a symmetric matrix. A row that the earlier ones determine gets a zero
    /// on the diagonal.
    pub fn cholesky(&self) -> Result<Factor> {
        let mut factor = Factor::with_room(self.size)?;
        factor.factorise(self.size, |i, j| self[i][j]);
        Ok(factor)
    }
}

/// A lower triangular L for which L·Lᵀ is a given matrix.
pub struct Factor {
    pub lower: Square,
    /// How far L·Lᵀ is from that matrix: next to nothing unless it has a negative eigenvalue.
    pub defect: f64,
}

/// A pivot's square below this share of its diagonal entry is rounding error: some hundred times
/// that of a double.
const LEAST_PIVOT: f64 = 1e-13;

impl Factor {
    /// One that can take matrices of up to this size.
    pub fn with_room(size: usize) -> Result<Self> {
        Ok(Self { lower: Square::new(size, |_, _| 0.0)?, defect: 0.0 })
    }

    /// Becomes the factor of the matrix with these entries at row ≥ column, in the room it has.
    pub fn factorise(&mut self, size: usize, entry: impl Fn(usize, usize) -> f64) {
        let Self { lower, defect } = self;
        (lower.size, *defect) = (size, 0.0);
        lower.values.clear();
        lower.values.resize(size * size, 0.0);
        for i in 0..size {
            for j in 0..=i {
                let rest = entry(i, j) - dot(&lower[i][..j], &lower[j][..j]);
                if j < i && lower[j][j] > 0.0 {
                    lower[i][j] = rest / lower[j][j];
                } else if j == i && rest > LEAST_PIVOT * entry(i, i) {
                    lower[i][j] = rest.sqrt();
                } else {
                    *defect = defect.max(rest.abs().min(f64::INFINITY));
                }
            }
        }
    }

    /// `value` / L[row][row], or 0 where that pivot is 0 because the earlier rows determine the row.
    #[inline]
    pub fn divide_by_pivot(&self, row: usize, value: f64) -> f64 {
        let pivot = self.lower[row][row];
        if pivot > 0.0 { value / pivot } else { 0.0 }
    }

    /// Forward substitution: replaces x by L⁻¹x. A shorter x uses the leading rows.
    pub fn whiten(&self, x: &mut [f64]) {
        for row in 0..x.len() {
            x[row] = self.divide_by_pivot(row, x[row] - dot(&self.lower[row], &x[..row]));
        }
    }

    /// Back substitution: replaces x by L⁻ᵀx. A shorter x uses the leading rows.
    pub fn substitute_back(&self, x: &mut [f64]) {
        for row in (0..x.len()).rev() {
            let value = self.divide_by_pivot(row, x[row]);
            x[..row].iter_mut().zip(&self.lower[row]).for_each(|(x, l)| *x -= l * value);
            x[row] = value;
        }
    }

    /// Replaces x by the matrix's inverse times x.
    pub fn solve(&self, x: &mut [f64]) {
        self.whiten(x);
        self.substitute_back(x);
    }

    /// L⁻¹.
    pub fn inverse(&self) -> Result<Square> {
        let mut rows = Square::identity(self.lower.size)?;
        (0..rows.size).for_each(|row| self.substitute_back(&mut rows[row][..=row]));
        Ok(rows)
    }

    /// The logarithm of the matrix's determinant; −∞ if it is singular.
    pub fn log_determinant(&self) -> f64 {
        2.0 * (0..self.lower.size).map(|row| libm::log(self.lower[row][row])).sum::<f64>()
    }
}
