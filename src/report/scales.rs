//! A sample over time: the variance of its sums by scale, and its profile over a period.

use super::dataset::{Dataset, Moments};
use crate::interface::Schema;
use crate::numeric::statistics::{centred, spaced};
use crate::series::classes::Classes;
use crate::series::clock::Cycle;
use crate::series::{cycles, sums};
use crate::support::error::Result;
use crate::support::matrix::element_count;
use crate::support::memory;

/// A profile has a phase for each row of a period up to this long, and else [`PHASES`].
const LONGEST_BY_ROW: f64 = 200.0;
const PHASES: u32 = 24;

pub fn cycle(period: f64) -> Cycle {
    Cycle { period, parts: if period <= LONGEST_BY_ROW { period as u32 } else { PHASES } }
}

impl Dataset {
    /// The shortest cycle that stands out in a column of numbers, if any does.
    pub fn period(&self, schema: &Schema) -> Result<Option<f64>> {
        let numbers = (0..self.dim()).filter(|&column| !schema.is_category(column));
        let numbers = memory::try_collect(numbers.map(Ok))?;
        let columns = spaced(numbers.len(), 8).map(|at| {
            let values = &self.column(numbers[at])[..self.length()];
            centred(Classes::new(values)?.levels(values)?.into_iter())
        });
        let lines = memory::collect(cycles::lines_of(columns)?.into_iter().map(|found| found.1))?;
        Ok(cycles::periods(&lines)?.lengths().first().copied())
    }

    /// By scale and then column, as the mean over runs of `rows` rows within the replications.
    pub fn sum_variances(&self, dim: usize, rows: usize) -> Result<Vec<f64>> {
        let mut means = memory::filled(element_count(sums::scales(rows).len(), dim)?, 0.0)?;
        let count = (self.replications() * (self.length() / rows)) as f64;
        for column in 0..dim {
            for run in
                self.column(column).chunks(self.length()).flat_map(|all| all.chunks_exact(rows))
            {
                let (own, filled) =
                    (Moments::new(run)?, |&x: &f64| if x.is_nan() { 0.0 } else { x });
                let all = sums::by_scale(memory::collect(own.scores().iter().map(filled))?, rows)?;
                let means = means.iter_mut().skip(column).step_by(dim);
                means.zip(all).for_each(|(mean, sums)| *mean += sums.ratio / count);
            }
        }
        Ok(means)
    }

    /// The means by phase and then column. Each replication starts at time 0.
    pub fn profile(&self, dim: usize, cycle: Cycle) -> Result<Vec<f64>> {
        let phase = |row: usize| cycle.part((row % self.length()) as f64) as usize;
        let mut means = memory::filled(cycle.parts as usize * dim, f64::NAN)?;
        for column in 0..dim {
            let known = || self.column(column).iter().enumerate().filter(|row| !row.1.is_nan());
            let mut counts = vec![0.0; cycle.parts as usize];
            for phase in known().map(|row| phase(row.0)) {
                (counts[phase], means[phase * dim + column]) = (counts[phase] + 1.0, 0.0);
            }
            for (row, value) in known() {
                means[phase(row) * dim + column] += value / counts[phase(row)];
            }
        }
        Ok(means)
    }
}
