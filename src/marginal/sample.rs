//! A column as the fitting of distributions sees it: its distinct values and their counts.

use crate::support::error::{Result, ensure};
use crate::support::memory;

pub struct Sample {
    /// Not empty, and ascending.
    runs: Vec<(f64, f64)>,
    size: f64,
}

impl Sample {
    /// `sorted` is finite, ascending and not empty.
    pub fn new(sorted: &[f64]) -> Result<Self> {
        let runs = sorted.chunk_by(|a, b| a == b).map(|run| Ok((run[0], run.len() as f64)));
        Ok(Self { runs: memory::try_collect(runs)?, size: sorted.len() as f64 })
    }

    /// The values above 0.
    pub fn positive(&self) -> Result<Self> {
        let runs = memory::copy(&self.runs[self.runs.partition_point(|run| run.0 <= 0.0)..])?;
        ensure!(!runs.is_empty(), Data, "no value is above 0");
        Ok(Self { size: runs.iter().map(|run| run.1).sum(), runs })
    }

    /// The values after a rising function.
    pub fn mapped(mut self, function: impl Fn(f64) -> f64) -> Self {
        self.runs.iter_mut().for_each(|run| run.0 = function(run.0));
        self
    }

    pub fn size(&self) -> f64 {
        self.size
    }

    pub fn least(&self) -> f64 {
        self.runs[0].0
    }

    pub fn greatest(&self) -> f64 {
        self.runs[self.runs.len() - 1].0
    }

    pub fn values(&self) -> impl Iterator<Item = f64> {
        self.runs.iter().map(|run| run.0)
    }

    pub fn mean_of(&self, function: impl Fn(f64) -> f64) -> f64 {
        self.runs.iter().map(|&(value, count)| count / self.size * function(value)).sum()
    }

    pub fn mean(&self) -> f64 {
        let rough = self.mean_of(|x| 0.5 * x);
        2.0 * (rough + self.mean_of(|x| 0.5 * x - rough))
    }

    /// The standard deviation, with divisor n. Fails if it is 0.
    pub fn spread(&self) -> Result<f64> {
        ensure!(self.runs.len() > 1, Data, "its values are all equal");
        let (mean, scale) = (self.mean(), self.greatest().abs().max(self.least().abs()));
        let squared = |deviation: f64| deviation * deviation;
        Ok(scale * self.mean_of(|x| squared((0.5 * x - 0.5 * mean) / scale)).sqrt() * 2.0)
    }

    /// Half the distance between the quartiles, or the spread where they coincide.
    pub fn half_width(&self) -> Result<f64> {
        let width = 0.5 * self.quantile(0.75) - 0.5 * self.quantile(0.25);
        if width > 0.0 { Ok(width) } else { self.spread() }
    }

    pub fn quantile(&self, share: f64) -> f64 {
        let mut seen = 0.0;
        let reached = self.runs.iter().find(|run| {
            seen += run.1;
            seen >= share * self.size
        });
        reached.map_or(self.greatest(), |run| run.0)
    }
}
