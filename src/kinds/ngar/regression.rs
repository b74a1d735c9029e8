//! The extended Yule-BrownianSampler equations: a value's covariance with each of its terms equals that
//! of their weighted sum. They are the normal equations of least squares with a free mean.

use super::equations::{Equations, Layout, raise};
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::{Standardised, dot};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The data's columns and their powers, standardised.
pub struct Regression {
    pub columns: Vec<Standardised>,
    /// By column, then power.
    powers: Vec<Standardised>,
}

/// Standardised values over the rows that have a whole context, and their sum.
type Stretch<'a> = (&'a [f64], f64);

fn stretch(values: &Standardised, window: usize, lag: usize) -> Stretch<'_> {
    let values = &values.scores()[window - 1 - lag..values.scores().len() - lag];
    (values, values.iter().sum())
}

fn covariance(a: Stretch, b: Stretch) -> f64 {
    dot(a.0, b.0) - a.1 * b.1 / a.0.len() as f64
}

/// The equations for some terms.
pub struct System<'a> {
    pub terms: Vec<Stretch<'a>>,
    pub factor: Factor,
}

impl Regression {
    pub fn new(columns: &[Vec<f64>], powers: &[f64]) -> Result<Self> {
        let raised = (0..columns.len() * powers.len()).map(|index| {
            let (column, power) = (index / powers.len(), powers[index % powers.len()]);
            let values = memory::collect(columns[column].iter().map(|&value| raise(value, power)))?;
            let row = values.iter().position(|value| !value.is_finite()).map_or(0, |row| row + 1);
            ensure!(row == 0, Data, "row {row}, column {} has no finite power {power}", column + 1);
            Standardised::new(&values)
        });
        Ok(Self {
            columns: memory::try_collect(columns.iter().map(|c| Standardised::new(c)))?,
            powers: memory::try_collect(raised)?,
        })
    }

    /// What turns the standardised coefficient at a place into the data's units.
    pub fn unit(&self, layout: &Layout, place: usize) -> f64 {
        let term = self.powers[place % self.powers.len()].sd;
        if term > 0.0 { self.columns[place / layout.width()].sd / term } else { 0.0 }
    }

    /// The mean of each noise under which the data's means are the model's.
    pub fn noise_means(&self, equations: &Equations) -> Result<Vec<f64>> {
        let width = equations.layout.width();
        memory::collect(self.columns.iter().enumerate().map(|(index, column)| {
            let terms = equations.coefficients[index * width..][..width]
                .iter()
                .zip(self.powers.iter().cycle());
            terms.fold(column.mean, |rest, (coefficient, term)| rest - coefficient * term.mean)
        }))
    }

    /// `places` are those of terms within an equation.
    pub fn system(
        &self,
        window: usize,
        places: impl ExactSizeIterator<Item = usize>,
    ) -> Result<System<'_>> {
        let count = self.powers.len();
        let terms = memory::collect(
            places.map(|place| stretch(&self.powers[place % count], window, place / count + 1)),
        )?;
        Ok(System {
            factor: Square::symmetric(terms.len(), |i, j| covariance(terms[i], terms[j]))?
                .cholesky()?,
            terms,
        })
    }

    /// A column's sum of squares, and L⁻¹Xᵀy, whose squares are the sequential sums of squares.
    pub fn explained(
        &self,
        system: &System,
        window: usize,
        column: usize,
    ) -> Result<(f64, Vec<f64>)> {
        let values = stretch(&self.columns[column], window, 0);
        let mut shares =
            memory::collect(system.terms.iter().map(|&term| covariance(term, values)))?;
        system.factor.whiten(&mut shares);
        Ok((covariance(values, values), shares))
    }

    /// The window of 2 or more with the least Bayesian information criterion.
    pub fn best_window(&self) -> Result<usize> {
        const MOST_TERMS: usize = 400;
        let (rows, per_lag) = (self.columns[0].scores().len(), self.powers.len());
        let orders =
            ((10.0 * libm::log10(rows as f64)) as usize).min((rows / 5).min(MOST_TERMS) / per_lag);
        if orders < 2 {
            return Ok(2);
        }
        let (system, used) =
            (self.system(orders + 1, 0..orders * per_lag)?, (rows - orders) as f64);
        let mut criteria = vec![0.0; orders];
        for column in 0..self.columns.len() {
            let (mut squares, shares) = self.explained(&system, orders + 1, column)?;
            for (order, (criterion, shares)) in
                criteria.iter_mut().zip(shares.chunks(per_lag)).enumerate()
            {
                squares -= dot(shares, shares);
                *criterion += used * libm::log(squares.max(1e-13))
                    + ((order + 1) * per_lag) as f64 * libm::log(used);
            }
        }
        Ok(2 + (0..orders).min_by(|&a, &b| criteria[a].total_cmp(&criteria[b])).unwrap_or(0))
    }
}
