//! The matrices D0, D1, …, DM, and what follows from them in closed form.

use super::algebra::*;
use crate::numeric::statistics::dot;
use crate::support::error::{Result, ensure, error};
use crate::support::memory;

pub const MOST_STATES: usize = 256;
pub const MOST_CLASSES: usize = 10_000;
/// A row's sum may be this share of its diagonal, as that of rounded rates is.
const ROUNDING: f64 = 1e-6;
/// No product of a few rates or times leaves the range of doubles.
const RATES: std::ops::RangeInclusive<f64> = 1e-100..=1e100;

/// A *class* is the m of a matrix Dm, so class 0 is a change of state without an arrival.
pub struct Rates {
    pub states: usize,
    /// The matrices, with zeros on the diagonal of D0.
    pub values: Vec<f64>,
}

/// The chain of the states just after the arrivals.
pub struct Embedded {
    /// (−D0)⁻¹.
    pub sojourns: Vec<f64>,
    /// (−D0)⁻¹(D1 + … + DM).
    pub steps: Vec<f64>,
    pub stationary: Vec<f64>,
}

/// What is known exactly of a column.
pub struct Moments {
    pub mean: f64,
    pub cv: f64,
    /// From lag 1 on.
    pub autocorrelations: Vec<f64>,
}

impl Rates {
    /// From two or more whole matrices, which must make a generator.
    pub fn new(states: usize, matrices: &[f64]) -> Result<Self> {
        let (n, mut values) = (states, memory::copy(matrices)?);
        (0..n).for_each(|i| values[i * n + i] = 0.0);
        for (index, &rate) in values.iter().enumerate() {
            ensure!(
                rate == 0.0 || RATES.contains(&rate),
                Argument,
                "D{}, row {}, column {} is {rate:?}; {}",
                index / (n * n),
                index / n % n + 1,
                index % n + 1,
                match rate < 0.0 {
                    true => "only the diagonal of D0 is negative",
                    false => "a rate is 0, or from 1e-100 to 1e100",
                }
            );
        }
        let rates = Self { states, values };
        for (i, total) in rates.totals()?.into_iter().enumerate() {
            let diagonal = matrices[i * n + i];
            ensure!(
                (diagonal + total).abs() <= ROUNDING * total,
                Argument,
                "row {} of the matrices sums to {:?}, so they are no generator: its diagonal entry in D0 is {diagonal:?} and must be {:?}",
                i + 1,
                diagonal + total,
                0.0 - total
            );
        }
        Ok(rates)
    }

    pub fn copy(&self) -> Result<Self> {
        Ok(Self { states: self.states, values: memory::copy(&self.values)? })
    }

    /// With the diagonal of D0.
    pub fn matrices(&self) -> Result<Vec<f64>> {
        let mut matrices = memory::copy(&self.values)?;
        for (i, total) in self.totals()?.into_iter().enumerate() {
            matrices[i * self.states + i] = -total;
        }
        Ok(matrices)
    }

    /// M.
    pub fn classes(&self) -> usize {
        self.values.len() / (self.states * self.states) - 1
    }

    pub fn matrix(&self, class: usize) -> &[f64] {
        &self.values[class * self.states * self.states..][..self.states * self.states]
    }

    /// The rate at which each state ends.
    pub fn totals(&self) -> Result<Vec<f64>> {
        let mut totals = zeros(self.states)?;
        for (index, row) in self.values.chunks_exact(self.states).enumerate() {
            totals[index % self.states] += sum(row);
        }
        Ok(totals)
    }

    /// D1 + … + DM, each times its weight; without weights, times 1.
    pub fn arrivals(&self, weights: &[f64]) -> Result<Vec<f64>> {
        let mut all = zeros(self.states * self.states)?;
        for class in 1..=self.classes() {
            add_scaled(&mut all, weights.get(class - 1).map_or(1.0, |&w| w), self.matrix(class));
        }
        Ok(all)
    }

    /// Each state's rate of arrivals, weighted likewise.
    pub fn exits(&self, weights: &[f64]) -> Result<Vec<f64>> {
        row_sums(&self.arrivals(weights)?, self.states)
    }

    /// (θI − D0)⁻¹, for θ ≥ 0.
    pub fn resolvent(&self, theta: f64) -> Result<Vec<f64>> {
        let mut exits = self.exits(&[])?;
        exits.iter_mut().for_each(|rate| *rate += theta);
        sojourns(self.matrix(0), &exits)?.map_err(|state| {
            error!(
                Argument,
                "row {}: from this state the process never produces an arrival, since no state that it leads to has a rate outside D0",
                state + 1
            )
        })
    }

    pub fn embedded(&self) -> Result<Embedded> {
        let (n, times) = (self.states, self.resolvent(0.0)?);
        let steps = product(&times, &self.arrivals(&[])?, n)?;
        // Without exits, the elimination stops at a recurrent state.
        let home = sojourns(&steps, &zeros(n)?)?.err().unwrap_or(0);
        let visits = visits(&steps, n, home)?.map_err(|other| {
            error!(
                Argument,
                "rows {} and {}: neither state leads to the other, so the process has no single stationary distribution",
                home + 1,
                other + 1
            )
        })?;
        let mut stationary = memory::copy(&visits[home * n..][..n])?;
        let is_tame = normalise(&mut stationary) > 0.0 && sum(&times).is_finite();
        ensure!(is_tame, Limit, "the rates span too many orders of magnitude");
        Ok(Embedded { sojourns: times, steps, stationary })
    }
}

impl Embedded {
    /// With N for (−D0)⁻¹ and P for a step, E[X] = πN1, E[X²] = 2πN²1 and E[X₀Xₖ] = πNPᵏN1.
    pub fn times(&self, lags: usize) -> Result<Moments> {
        let ahead = row_sums(&self.sojourns, self.stationary.len())?;
        let spent = row_product(&self.stationary, &self.sojourns)?;
        let square = 2.0 * dot(&spent, &ahead);
        self.moments(row_product(&spent, &self.steps)?, &ahead, square, lags)
    }

    /// Likewise for sizes, from each class's mean and mean square.
    pub fn sizes(
        &self,
        rates: &Rates,
        [means, squares]: [&[f64]; 2],
        lags: usize,
    ) -> Result<Moments> {
        let spent = row_product(&self.stationary, &self.sojourns)?;
        let ahead = column_product(&self.sojourns, &rates.exits(means)?)?;
        let square = dot(&spent, &rates.exits(squares)?);
        self.moments(row_product(&spent, &rates.arrivals(means)?)?, &ahead, square, lags)
    }

    /// `after` is a value's mean split by the state after it, and `ahead` that given the one before.
    fn moments(
        &self,
        mut after: Vec<f64>,
        ahead: &[f64],
        square: f64,
        lags: usize,
    ) -> Result<Moments> {
        let mean = dot(&self.stationary, ahead);
        let variance = Some(square - mean * mean).filter(|&v| v > 1e-13 * square).unwrap_or(0.0);
        add_scaled(&mut after, -mean, &self.stationary);
        let mut autocorrelations = zeros(lags)?;
        for correlation in autocorrelations.iter_mut().filter(|_| variance > 0.0) {
            *correlation = dot(&after, ahead) / variance;
            after = row_product(&after, &self.steps)?;
        }
        Ok(Moments { mean, cv: variance.sqrt() / mean, autocorrelations })
    }
}
