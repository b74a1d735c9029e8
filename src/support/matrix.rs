//! Borrowed matrices of doubles in either layout.

use super::error::{Result, ensure, error};

/// How a matrix lies in memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Layout {
    /// Row after row, as in C.
    RowMajor,
    /// Column after column, as in MATLAB and R.
    ColMajor,
}

/// The size and layout of a matrix.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Shape {
    pub rows: usize,
    pub dim: usize,
    pub layout: Layout,
}

impl Shape {
    #[inline]
    pub fn index(&self, row: usize, column: usize) -> usize {
        match self.layout {
            Layout::RowMajor => row * self.dim + column,
            Layout::ColMajor => column * self.rows + row,
        }
    }
}

/// The number of doubles in a matrix, if that many can exist.
pub(crate) fn element_count(rows: usize, dim: usize) -> Result<usize> {
    rows.checked_mul(dim)
        .filter(|&count| count <= isize::MAX as usize / size_of::<f64>())
        .ok_or_else(|| error!(Limit, "{rows} rows of {dim} values overflow the address space"))
}

/// A borrowed matrix whose rows are observations.
#[derive(Clone, Copy, Debug)]
pub struct Matrix<'a> {
    values: &'a [f64],
    shape: Shape,
}

impl<'a> Matrix<'a> {
    /// Views `values` as rows of `dim` columns. Fails unless they make whole rows.
    pub fn new(values: &'a [f64], dim: usize, layout: Layout) -> Result<Self> {
        ensure!(dim > 0, Argument, "dim is 0; a matrix needs a column");
        let (len, rows) = (values.len(), values.len() / dim);
        ensure!(rows * dim == len, Argument, "{len} values do not make whole rows of {dim}");
        let shape = Shape { rows, dim, layout };
        Ok(Self { values, shape })
    }

    /// The number of rows.
    pub fn rows(&self) -> usize {
        self.shape.rows
    }

    /// The number of columns.
    pub fn dim(&self) -> usize {
        self.shape.dim
    }

    /// The order of the values in memory.
    pub fn layout(&self) -> Layout {
        self.shape.layout
    }

    /// The value at a row and column, both from 0. Panics outside the matrix.
    #[inline]
    pub fn get(&self, row: usize, column: usize) -> f64 {
        assert!(row < self.rows() && column < self.dim());
        self.values[self.shape.index(row, column)]
    }

    /// The values of one column, from the first row on.
    pub fn column(self, column: usize) -> impl ExactSizeIterator<Item = f64> + Clone + 'a {
        (0..self.rows()).map(move |row| self.get(row, column))
    }

    /// Fills `out` with a column's values from row `first` on.
    pub(crate) fn copy_column(&self, first: usize, column: usize, out: &mut [f64]) {
        let (values, stride) =
            (&self.values[self.shape.index(first, column)..], self.shape.index(1, 0));
        out.iter_mut().enumerate().for_each(|(row, value)| *value = values[row * stride]);
    }

    /// The values of one row.
    pub fn row(self, row: usize) -> impl ExactSizeIterator<Item = f64> + Clone + 'a {
        (0..self.dim()).map(move |column| self.get(row, column))
    }

    /// The first value in reading order that `wanted` holds for, as (row, column, value).
    pub(crate) fn find(&self, wanted: impl Fn(f64) -> bool) -> Option<(usize, usize, f64)> {
        let any = |part: &[f64]| part.iter().fold(false, |any, &value| any | wanted(value));
        if !self.values.chunks(256).any(any) {
            return None;
        }
        (0..self.rows()).find_map(|row| {
            let column = self.row(row).position(&wanted)?;
            Some((row, column, self.get(row, column)))
        })
    }
}

/// A borrowed matrix to write to.
pub(crate) struct MatrixMut<'a> {
    values: &'a mut [f64],
    shape: Shape,
}

impl<'a> MatrixMut<'a> {
    /// Views the start of `out` as a matrix. Fails if `out` is too short.
    pub fn new(out: &'a mut [f64], rows: usize, dim: usize, layout: Layout) -> Result<Self> {
        let (needed, len) = (element_count(rows, dim)?, out.len());
        ensure!(
            needed <= len,
            Buffer,
            "the output holds {len} values, but {rows} rows of {dim} need {needed}"
        );
        let (values, shape) = (&mut out[..needed], Shape { rows, dim, layout });
        Ok(Self { values, shape })
    }

    pub fn shape(&self) -> Shape {
        self.shape
    }

    pub fn values(&mut self) -> &mut [f64] {
        self.values
    }

    #[inline]
    pub fn set(&mut self, row: usize, column: usize, value: f64) {
        self.values[self.shape.index(row, column)] = value;
    }

    /// Sets a column's values from row `first` on.
    pub fn set_column(&mut self, first: usize, column: usize, values: &[f64]) {
        let (out, stride) =
            (&mut self.values[self.shape.index(first, column)..], self.shape.index(1, 0));
        values.iter().enumerate().for_each(|(row, &value)| out[row * stride] = value);
    }

    pub fn set_row(&mut self, row: usize, values: &[f64]) {
        for (column, &value) in values.iter().enumerate() {
            self.set(row, column, value);
        }
    }

    /// Copies `count` rows of `source`, from its row `from` on, to this matrix's row `to` on.
    pub fn copy_rows(&mut self, to: usize, source: &MatrixMut, from: usize, count: usize) {
        let dim = self.shape.dim;
        let (runs, len) = match (self.shape.layout, source.shape.layout) {
            (Layout::RowMajor, Layout::RowMajor) => (1, count * dim),
            (Layout::ColMajor, Layout::ColMajor) => (dim, count),
            _ => {
                for (row, column) in (0..count).flat_map(|row| (0..dim).map(move |c| (row, c))) {
                    let value = source.values[source.shape.index(from + row, column)];
                    self.set(to + row, column, value);
                }
                return;
            }
        };
        for run in 0..runs {
            let values = &source.values[source.shape.index(from, run)..][..len];
            self.values[self.shape.index(to, run)..][..len].copy_from_slice(values);
        }
    }
}
