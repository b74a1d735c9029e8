//! The extended Yule-Walker equations: a value's covariance with each of its terms equals that
//! of their weighted sum. They are the normal equations of least squares with a free mean.

use std::borrow::Cow;

use super::equations::{Equations, Layout, raise};
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::{Standardised, dot};
use crate::series::gaps::Sequences;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::message::Col;

/// The data's columns and their powers, standardised.
pub struct Regression<'a> {
    pub sequences: &'a Sequences,
    pub columns: Vec<Standardised>,
    /// By column, then power.
    powers: Vec<Standardised>,
}

/// Standardised values over the rows that have a whole context, and their sum.
pub type Stretch<'a> = (Cow<'a, [f64]>, f64);

fn covariance(a: &Stretch, b: &Stretch) -> f64 {
    dot(&a.0, &b.0) - a.1 * b.1 / a.0.len() as f64
}

/// The equations for some terms.
pub struct System<'a> {
    pub terms: Vec<Stretch<'a>>,
    pub factor: Factor,
}

impl<'s> Regression<'s> {
    pub fn new(columns: &[Vec<f64>], powers: &[f64], sequences: &'s Sequences) -> Result<Self> {
        let raised = (0..columns.len() * powers.len()).map(|index| {
            let (column, power) = (index / powers.len(), powers[index % powers.len()]);
            let values = memory::collect(columns[column].iter().map(|&value| raise(value, power)))?;
            let row = values.iter().position(|value| !value.is_finite()).map_or(0, |row| row + 1);
            ensure!(
                row == 0,
                Data,
                "row {row}, column {} has no finite power {power}",
                Col(column)
            );
            Standardised::new(&values)
        });
        Ok(Self {
            sequences,
            columns: memory::try_collect(columns.iter().map(|c| Standardised::new(c)))?,
            powers: memory::try_collect(raised)?,
        })
    }

    /// The values `lag` rows before the last of each window.
    pub fn stretch<'a>(
        &self,
        values: &'a Standardised,
        window: usize,
        lag: usize,
    ) -> Result<Stretch<'a>> {
        let all = values.scores();
        let values: Cow<[f64]> = match self.sequences.has_gaps() {
            false => all[window - 1 - lag..all.len() - lag].into(),
            true => {
                let lasts = self.sequences.rows_after(window - 1)?;
                memory::collect(lasts.iter().map(|&last| all[last as usize - lag]))?.into()
            }
        };
        let sum = values.iter().sum();
        Ok((values, sum))
    }

    /// The number of windows that span no gap.
    pub fn windows(&self, window: usize) -> usize {
        let lengths = self.sequences.ranges().map(|rows| rows.len());
        let whole = (!self.sequences.has_gaps()).then(|| self.columns[0].scores().len());
        lengths.chain(whole).map(|length| (length + 1).saturating_sub(window)).sum()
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
        let terms =
            memory::try_collect(places.map(|place| {
                self.stretch(&self.powers[place % count], window, place / count + 1)
            }))?;
        Ok(System {
            factor: Square::symmetric(terms.len(), |i, j| covariance(&terms[i], &terms[j]))?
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
        let values = &self.stretch(&self.columns[column], window, 0)?;
        let mut shares = memory::collect(system.terms.iter().map(|term| covariance(term, values)))?;
        system.factor.whiten(&mut shares);
        Ok((covariance(values, values), shares))
    }

    /// The window of 2 or more with the least Bayesian information criterion.
    pub fn best_window(&self) -> Result<usize> {
        const MOST_TERMS: usize = 400;
        let (rows, per_lag) = (self.columns[0].scores().len(), self.powers.len());
        let orders =
            ((10.0 * libm::log10(rows as f64)) as usize).min((rows / 5).min(MOST_TERMS) / per_lag);
        // Gaps leave few long windows, and all orders are compared on those.
        let enough = |&order: &usize| {
            !self.sequences.has_gaps()
                || self.windows(order + 1) >= (self.windows(2) / 4).max(5 * order * per_lag)
        };
        let orders = (1..=orders).take_while(enough).count();
        if orders < 2 {
            return Ok(2);
        }
        let (system, used) =
            (self.system(orders + 1, 0..orders * per_lag)?, self.windows(orders + 1) as f64);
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
