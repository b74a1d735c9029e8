//! A column as the fitting of distributions sees it: its distinct values and their counts.

use crate::numeric::{BLOCK, Column};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// A sample with more distinct values than this has a summary.
const FEW: usize = 2000;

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

    /// About a thousand weighted values that stand in for many, so that the mean of a smooth
    /// function keeps some seven digits. Each group of neighbours becomes Gauss's two-point rule.
    pub fn summary(&self) -> Result<Option<Self>> {
        if self.runs.len() <= FEW {
            return Ok(None);
        }
        // Groups narrow toward the ends and the median, where a log density may bend sharply.
        let anchors = [self.least(), self.quantile(0.5), self.greatest()];
        let (mut runs, mut rest, mut seen) = (Vec::new(), &self.runs[..], 0.0);
        while let Some(&(first, mut count)) = rest.first() {
            let most = (f64::min(seen, self.size - seen) / 16.0).min(self.size / 128.0);
            let nearest = anchors.iter().fold(f64::MAX, |gap, x| gap.min((x - first).abs()));
            let mut len = 1;
            while let Some(run) = rest.get(len)
                && count + run.1 <= most
                && run.0 - first <= 0.25 * nearest
            {
                (count, len) = (count + run.1, len + 1);
            }
            memory::grow(&mut runs, 2)?;
            match &rest[..len] {
                group @ ([_] | [_, _]) => runs.extend(group),
                group => runs.extend(two_points(group, count)),
            }
            (rest, seen) = (&rest[len..], seen + count);
        }
        Ok(Some(Self { runs, size: self.size }))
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

    /// [`Self::mean_of`] a function that replaces a column of values at a time.
    pub fn mean_of_columns(&self, function: impl Fn(&mut Column)) -> f64 {
        let (mut sum, single) = (-0.0, 1.0 / self.size);
        for runs in self.runs.chunks(BLOCK) {
            let mut values = [runs[0].0; BLOCK];
            values.iter_mut().zip(runs).for_each(|(value, run)| *value = run.0);
            function(&mut values);
            let terms = values.iter().zip(runs);
            sum = match self.runs.len() as f64 == self.size {
                true => terms.fold(sum, |sum, (value, _)| sum + single * value),
                false => terms.fold(sum, |sum, (value, run)| sum + run.1 / self.size * value),
            };
        }
        sum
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

/// Two weighted values with the `count`, mean, variance and skewness of three or more runs.
fn two_points(runs: &[(f64, f64)], count: f64) -> [(f64, f64); 2] {
    let (first, last) = (runs[0].0, runs[runs.len() - 1].0);
    let shares = || runs.iter().map(|run| ((run.0 - first) / (last - first), run.1 / count));
    let mean: f64 = shares().map(|(t, weight)| weight * t).sum();
    let (second, third) = shares().fold((0.0, 0.0), |(second, third), (t, weight)| {
        let square = weight * (t - mean) * (t - mean);
        (second + square, third + square * (t - mean))
    });
    let lean = 0.5 * third / second;
    let reach = f64::sqrt(second + lean * lean);
    [-reach, reach].map(|offset| {
        let value = first + (mean + lean + offset) * (last - first);
        (value.clamp(first, last), 0.5 * count * (1.0 - lean / offset))
    })
}
