//! Correlation matrices: as users state them, checked and factored, and as partial correlations.

use crate::numeric::eigen;
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::Standardised;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::message::{Col, Message, Value, message, opt};
use crate::support::text::{listed, short};
use crate::support::{limits, memory};

/// Entries that should be equal may differ by the rounding of single precision.
const ROUNDING: f64 = 1e-6;

/// The coordinates of a model: `window` rows of `dim` columns, oldest row first.
#[derive(Clone, Copy)]
pub struct Frame {
    pub dim: usize,
    pub window: usize,
}

impl Frame {
    pub fn new(dim: usize, window: usize) -> Result<Self> {
        limits::check_shape(dim, window).map(|()| Self { dim, window })
    }

    /// Refuses data too short to have two windows.
    pub fn check_rows(self, rows: usize) -> Result<()> {
        ensure!(
            self.window < rows,
            Data,
            "{} needs more than the data's {rows} rows",
            opt!("window={}", self.window)
        );
        Ok(())
    }

    pub fn size(self) -> usize {
        self.dim * self.window
    }

    /// The number of coordinates before the last row.
    pub fn context(self) -> usize {
        self.size() - self.dim
    }

    /// For coordinates `early` ≤ `late`, the pair as far apart whose earlier is in the first row.
    /// A stationary series has the same correlation for both.
    pub fn first_alike(self, early: usize, late: usize) -> (usize, usize) {
        (early % self.dim, late - (early - early % self.dim))
    }

    /// The pairs whose earlier coordinate is in the first row: the free entries of the block
    /// Toeplitz correlation matrix.
    pub fn pairs(self) -> impl Iterator<Item = (usize, usize)> {
        (0..self.dim).flat_map(move |early| (early + 1..self.size()).map(move |late| (early, late)))
    }

    pub fn pair_count(self) -> usize {
        self.dim * (self.dim - 1) / 2 + self.dim * self.context()
    }

    /// A pair of coordinates, in words.
    pub fn name(self, early: usize, late: usize) -> Message {
        let (a, b) = (Col(early % self.dim), Col(late % self.dim));
        match late / self.dim - early / self.dim {
            0 => message!("columns {a} and {b}"),
            lag if a.0 == b.0 => message!("column {a} at lag {lag}"),
            lag => message!("column {b} and column {a} at lag {lag}"),
        }
    }

    /// The matrix with a unit diagonal, from its entries at [`Self::pairs`].
    pub fn matrix(self, mut entry: impl FnMut(usize, usize) -> Result<f64>) -> Result<Square> {
        limits::check_matrix(self.size())?;
        let mut own = Square::identity(self.size())?;
        self.pairs().try_for_each(|(early, late)| {
            entry(early, late).map(|value| own[early][late] = value)
        })?;
        Square::symmetric(self.size(), |early, late| {
            let (early, late) = self.first_alike(early, late);
            own[early][late]
        })
    }

    /// The sample's correlations, as R's `acf` estimates them. The matrix has no negative eigenvalue.
    pub fn observed(self, columns: &[Standardised]) -> Result<Square> {
        self.matrix(|early, late| {
            Ok(columns[late % self.dim].correlation(&columns[early], late / self.dim))
        })
    }

    /// The matrix that a user states: by one number for all pairs, or by `values`.
    pub fn stated(self, all_pairs: Option<f64>, values: &[f64]) -> Result<Square> {
        let (dim, size, count) = (self.dim, self.size(), values.len());
        limits::check_matrix(size)?;
        if let Some(place) = values.iter().position(|value| !value.is_finite()) {
            return Err(error!(Argument, "value {} is {}", place + 1, Value(values[place])));
        }
        if let Some(value) = all_pairs.or((size == 1 && count == 0).then_some(0.0)) {
            ensure!(
                count == 0,
                Option,
                "give the dependence as an option or as a matrix in values, not both"
            );
            ensure!(value.is_finite(), Option, "the dependence is {}", Value(value));
            return self.matrix(|_, _| Ok(value));
        } else if dim == 1 && count == size - 1 {
            return self.matrix(|_, lag| Ok(values[lag - 1]));
        }
        // Lag after lag, the blocks are the first columns of the whole matrix.
        let width = if count == size * dim { dim } else { size };
        if count != size * width {
            let series = match (self.window, dim) {
                (1, _) => String::new(),
                (_, 1) => format!(", or the {} autocorrelations from lag 1 on", size - 1),
                (window, _) => format!(", or {window} matrices of {dim} by {dim} from lag 0 on"),
            };
            return Err(error!(
                Argument,
                "values has {count} numbers; give a matrix of {size} by {size}{series}, or rho for all pairs"
            ));
        }
        let matrix = self.matrix(|early, late| Ok(values[late * width + early]))?;
        for (place, &value) in values.iter().enumerate() {
            let (row, column) = (place / width, place % width);
            let rule = match row == column {
                true => "a correlation matrix has 1 on its diagonal",
                false if column > row => "a correlation matrix is symmetric",
                false => "a series has the same correlations at the same lag",
            };
            let expected = matrix[row][column];
            ensure!(
                (value - expected).abs() <= ROUNDING,
                Argument,
                "values: row {}, column {} is {value:?}, not {expected:?}; {rule}",
                row + 1,
                column + 1
            );
        }
        Ok(matrix)
    }

    /// A matrix's first entries at [`Self::pairs`], for a description.
    pub fn listed(self, matrix: &Square) -> String {
        let mut pairs = self.pairs();
        listed(
            (0..self.pair_count())
                .map(|_| pairs.next().map_or(String::new(), |(i, j)| short(matrix[i][j]))),
        )
    }

    /// Writes a matrix's entries at [`Self::pairs`].
    pub fn write(self, matrix: &Square, out: &mut Writer) -> Result<()> {
        out.f64s(&memory::try_collect(self.pairs().map(|(early, late)| Ok(matrix[early][late])))?)
    }

    pub fn read(self, input: &mut Reader) -> Result<Square> {
        let (entries, expected) = (input.f64s()?, self.pair_count());
        ensure!(
            entries.len() == expected,
            Format,
            "a matrix has {} entries, not {expected}",
            entries.len()
        );
        let mut entries = entries.into_iter();
        self.matrix(|_, _| Ok(entries.next().unwrap_or_default()))
    }
}

/// A correlation matrix, which may be singular, and its factor.
pub struct Correlation {
    pub matrix: Square,
    pub factor: Factor,
}

impl Correlation {
    /// `matrix` is symmetric, with a unit diagonal.
    pub fn new(matrix: Square) -> Result<Self> {
        let factor = matrix.cholesky()?;
        if factor.defect > 1e-9 {
            let greatest =
                matrix.values().iter().fold(1.0, |most: f64, entry| most.max(entry.abs()));
            let least = greatest
                * eigen::least(&Square::new(matrix.size(), |i, j| matrix[i][j] / greatest)?)?;
            return Err(error!(
                Infeasible,
                "the matrix is not positive definite: its least eigenvalue is {}",
                short(least)
            ));
        }
        let matrix = Square::new(matrix.size(), |i, j| matrix[i][j].clamp(-1.0, 1.0))?;
        Ok(Self { matrix, factor })
    }

    /// The correlations of some coordinates, in that order.
    pub fn select(&self, order: &[usize]) -> Result<Self> {
        let matrix = Square::new(order.len(), |i, j| self.matrix[order[i]][order[j]])?;
        Ok(Self { factor: matrix.cholesky()?, matrix })
    }

    /// Each pair's correlation given all coordinates before its first: those of a C-vine.
    pub fn partial(&self) -> Result<Square> {
        let lower = &self.factor.lower;
        let mut partial = Square::identity(lower.size())?;
        for late in 0..lower.size() {
            let mut left = lower[late][late];
            for early in (0..late).rev() {
                left = libm::hypot(left, lower[late][early]);
                partial[late][early] = if left > 0.0 { lower[late][early] / left } else { 0.0 };
                partial[early][late] = partial[late][early];
            }
        }
        Ok(partial)
    }
}

/// The correlations that belong to a C-vine's partial ones, each in [−1, 1].
pub fn from_partial(partial: &Square) -> Result<Square> {
    let mut lower = Square::identity(partial.size())?;
    for late in 0..partial.size() {
        let mut left = 1.0;
        for (early, &partial) in partial[late][..late].iter().enumerate() {
            lower[late][early] = left * partial;
            left *= ((1.0 - partial) * (1.0 + partial)).sqrt();
        }
        lower[late][late] = left;
    }
    let product = lower.times_transposed(&lower)?;
    Frame { dim: partial.size(), window: 1 }.matrix(|early, late| Ok(product[early][late]))
}
