//! Evaluating a copula at many points: by formulas for whole columns where a kind has them, and a
//! point at a time wherever those give up. Few points go through the same formulas, as columns of one
//! row, so the digits of a value do not depend on the size of the call.

use super::Kind;
use crate::numeric::Column;
use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// Fewer points than this do not pay for a block, and wider ones would make it too large.
const FEWEST: usize = 32;
const WIDEST: usize = 4096;
/// Formulas for columns never see a coordinate below this, or at 1.
const LEAST: f64 = 1e-30;

/// A function of a copula.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Function {
    Cdf,
    Pdf,
    LogPdf,
}

impl Function {
    fn at(self, kind: &(impl Kind + ?Sized), point: &[f64]) -> Result<f64> {
        match self {
            Self::Cdf => kind.cdf(point),
            Self::Pdf => kind.pdf(point),
            Self::LogPdf => kind.log_pdf(point),
        }
    }

    /// Its values at the rows of `u`, one after the other.
    pub fn by_points(self, kind: &(impl Kind + ?Sized), u: Matrix) -> Result<Vec<f64>> {
        each_row(u, &mut |point| self.at(kind, point))
    }

    /// The same from `formula`, which takes the coordinates of `N` rows and may overwrite them. It
    /// gives the cdf, or else the logarithm of the density, and NaN for a row that it cannot vouch for.
    pub fn by_columns<const N: usize>(
        self,
        simd: Simd<N>,
        kind: &dyn Kind,
        u: Matrix,
        formula: impl Fn(&mut [Column<N>]) -> Result<Column<N>>,
    ) -> Result<Vec<f64>> {
        let (mut columns, mut out) =
            (memory::filled(u.dim(), [0.5; N])?, memory::reserve(u.rows())?);
        let mut point = Vec::new();
        for first in (0..u.rows()).step_by(N) {
            let least = gather(u, first, (LEAST, 1.0), &mut columns);
            let found = formula(&mut columns)?;
            let values = match self {
                Self::Cdf => simd.column(|i| match found[i] {
                    value if value > least[i] || least[i].is_nan() => least[i],
                    value => value,
                }),
                Self::Pdf => simd.exp(|i| found[i] + 0.0 * least[i]),
                Self::LogPdf => simd.column(|i| found[i] + 0.0 * least[i]),
            };
            out.extend_from_slice(&values[..N.min(u.rows() - first)]);
            for (row, value) in (first..).zip(&mut out[first..]).filter(|(_, x)| x.is_nan()) {
                point.clear();
                memory::grow(&mut point, u.dim())?;
                point.extend(u.row(row));
                *value = self.at(kind, &point)?;
            }
        }
        Ok(out)
    }
}

pub(crate) fn each_row(u: Matrix, at: &mut dyn FnMut(&[f64]) -> Result<f64>) -> Result<Vec<f64>> {
    let (mut point, mut out) = (memory::reserve(u.dim())?, memory::reserve(u.rows())?);
    for row in 0..u.rows() {
        point.clear();
        point.extend(u.row(row));
        out.push(at(&point)?);
    }
    Ok(out)
}

pub(crate) fn pays_for_blocks(u: Matrix) -> bool {
    u.rows() >= FEWEST && u.dim() <= WIDEST
}

/// Copies `N` rows from `first` on, with ½ for what is past the end or not strictly between
/// `low` and `high`. Returns each row's least coordinate, or NaN if one was not between them.
pub(crate) fn gather<const N: usize>(
    u: Matrix,
    first: usize,
    (low, high): (f64, f64),
    columns: &mut [Column<N>],
) -> Column<N> {
    let (rows, mut least) = (N.min(u.rows() - first), [1.0; N]);
    for (index, column) in columns.iter_mut().enumerate() {
        u.copy_column(first, index, &mut column[..rows]);
        column[rows..].fill(0.5);
        for (x, least) in column.iter_mut().zip(&mut least) {
            let (is_inside, less) =
                ((low < *x) & (*x < high), if *x < *least { *x } else { *least });
            (*x, *least) = if is_inside { (*x, less) } else { (0.5, f64::NAN) };
        }
    }
    least
}
