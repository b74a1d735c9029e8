//! One normal law of a mixture.

use crate::numeric::square::{Factor, Square};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The range of a column's variance in a component. It bounds the size of a margin's table.
pub const VARIANCES: (f64, f64) = (4e-4, 1e3);
const FARTHEST_MEAN: f64 = 40.0;
/// The least share of a column's variance that the columns before it leave unexplained.
const LEAST_UNEXPLAINED: f64 = 1e-11;

pub struct Component {
    pub weight: f64,
    pub mean: Vec<f64>,
    pub covariance: Square,
    /// Cholesky's factor L of the covariance.
    pub factor: Factor,
}

impl Component {
    pub fn new(weight: f64, mean: Vec<f64>, covariance: Square) -> Result<Self> {
        let factor = covariance.cholesky()?;
        ensure!((1e-12..=1.0).contains(&weight), Data, "a component has the weight {weight:?}");
        for (column, mean) in mean.iter().enumerate() {
            let (variance, pivot) = (covariance[column][column], factor.lower[column][column]);
            ensure!(
                mean.abs() <= FARTHEST_MEAN && (VARIANCES.0..=VARIANCES.1).contains(&variance),
                Data,
                "a component has the mean {mean:?} and the variance {variance:?}"
            );
            ensure!(
                pivot * pivot >= LEAST_UNEXPLAINED * variance,
                Data,
                "a component's covariance is not positive definite"
            );
        }
        Ok(Self { weight, mean, covariance, factor })
    }

    pub fn dim(&self) -> usize {
        self.mean.len()
    }

    pub fn sd(&self, column: usize) -> f64 {
        self.covariance[column][column].sqrt()
    }

    /// log(weight) − ½·log det Σ: the weighted density at the mean, but for its powers of 2π.
    pub fn log_peak(&self) -> f64 {
        libm::log(self.weight) - 0.5 * self.factor.log_determinant()
    }

    /// A copy with another weight, whose column j is column `sources[j]` of this one, or else is
    /// standard normal and independent.
    pub fn spread(&self, weight: f64, sources: &[Option<usize>]) -> Result<Self> {
        let mean = memory::collect(sources.iter().map(|at| at.map_or(0.0, |at| self.mean[at])))?;
        let entry = |i: usize, j: usize| match sources[i].zip(sources[j]) {
            Some((i, j)) => self.covariance[i][j],
            None => f64::from(i == j),
        };
        Self::new(weight, mean, Square::symmetric(sources.len(), entry)?)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.f64s(&[self.weight])?;
        out.f64s(&self.mean)?;
        let lower = (0..self.dim()).flat_map(|row| &self.covariance[row][..=row]);
        out.f64s(&memory::try_collect(lower.copied().map(Ok))?)
    }

    pub fn read(dim: usize, input: &mut Reader) -> Result<Self> {
        let (weight, mean, lower) = (input.f64s()?, input.f64s()?, input.f64s()?);
        ensure!(
            weight.len() == 1 && mean.len() == dim && lower.len() == triangle(dim),
            Format,
            "a component does not have {dim} columns"
        );
        Self::new(weight[0], mean, Square::symmetric(dim, |i, j| lower[triangle(j) + i])?)
    }
}

/// The entries in the first `rows` rows of a lower triangle.
#[inline(always)]
pub fn triangle(rows: usize) -> usize {
    rows * (rows + 1) / 2
}
