//! A model at points of the unit cube.

use super::Model;
use crate::interface::Function;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, Matrix, MatrixMut};
use crate::support::message::Value;

impl Model {
    /// Turns rows of independent uniforms into points in data units, by inverting each
    /// coordinate's distribution given those before it. `out` gets the layout of `u`.
    pub fn transform(&self, u: Matrix, out: &mut [f64]) -> Result<()> {
        let mut out = MatrixMut::new(out, u.rows(), self.coordinates(), u.layout())?;
        self.check_points(u)?;
        self.kind.transform(u, &mut out)
    }

    /// The copula's distribution function at each row of `u`, in copula scale.
    pub fn cdf(&self, u: Matrix, out: &mut [f64]) -> Result<()> {
        self.evaluate(Function::Cdf, u, out)
    }

    /// The copula's density at each row of `u`. It is infinite where it exceeds a double.
    pub fn pdf(&self, u: Matrix, out: &mut [f64]) -> Result<()> {
        self.evaluate(Function::Pdf, u, out)
    }

    /// The logarithm of the density, which does not overflow in high dimensions.
    pub fn log_pdf(&self, u: Matrix, out: &mut [f64]) -> Result<()> {
        self.evaluate(Function::LogPdf, u, out)
    }

    fn evaluate(&self, function: Function, u: Matrix, out: &mut [f64]) -> Result<()> {
        let mut out = MatrixMut::new(out, u.rows(), 1, Layout::RowMajor)?;
        self.check_points(u)?;
        out.values().copy_from_slice(&self.kind.evaluate(function, u)?);
        Ok(())
    }

    fn check_points(&self, u: Matrix) -> Result<()> {
        let (found, wanted) = (u.dim(), self.coordinates());
        ensure!(
            found == wanted,
            Argument,
            "u has {found} columns, but dim times window is {wanted}"
        );
        match u.find(|value| !(0.0..=1.0).contains(&value)) {
            Some((row, column, value)) => Err(error!(
                Argument,
                "u: row {}, column {} is {}, outside [0, 1]",
                row + 1,
                column + 1,
                Value(value)
            )),
            None => Ok(()),
        }
    }
}
