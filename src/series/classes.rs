//! A coarse rank transform, which puts data and generated values on one scale without sorting them.

use crate::numeric::random::mix;
use crate::numeric::sort::ascending;
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::memory;

const CLASSES: usize = 64;
/// The quantiles are those of this many values.
const SURVEYED: usize = 8192;

/// Classes of about equal share. A value that fills a class has one to itself.
pub struct Classes {
    /// Each class's greatest value; then infinity.
    edges: [f64; 2 * CLASSES],
    /// Each class's mid-rank, in (0, 1).
    levels: [f64; 2 * CLASSES],
    /// The share of the values up to each class's edge.
    shares: [f64; 2 * CLASSES],
}

impl Classes {
    /// From a column that may have gaps.
    pub fn new(column: &[f64]) -> Result<Self> {
        Self::from_some(column, SURVEYED)
    }

    /// From at most so many of its values.
    pub fn from_some(column: &[f64], most: usize) -> Result<Self> {
        // Evenly spaced rows could all fall in one phase of a cycle.
        let stride = column.len().div_ceil(most) as u64;
        let row = |row: usize| (row + (mix(row as u64) % stride) as usize) % column.len();
        let mut survey = memory::collect(spaced(column.len(), most).map(|at| column[row(at)]))?;
        survey.retain(|value| !value.is_nan());
        ascending(&mut survey);
        let (mut edges, mut levels) = ([f64::INFINITY; 2 * CLASSES], [0.5; 2 * CLASSES]);
        let mut shares = [1.0; 2 * CLASSES];
        let (n, share) = (survey.len(), survey.len().div_ceil(CLASSES - 1));
        let (mut class, mut start, mut end) = (0, 0, 0);
        for run in survey.chunk_by(|a, b| a == b) {
            if end > start && end + run.len() - start > share {
                // Halfway, so that a marginal's interpolation hardly leads out of a heap's class.
                edges[class] = (0.5 * survey[end - 1] + 0.5 * run[0]).min(run[0].next_down());
                (class, start) = (class + 1, end);
            }
            end += run.len();
            levels[class] = (start + end) as f64 / (2 * n) as f64;
            shares[class] = end as f64 / n as f64;
        }
        Ok(Self { edges, levels, shares })
    }

    /// The mid-rank of a value's class; NaN for NaN.
    #[inline]
    pub fn level(&self, value: f64) -> f64 {
        let mut class = 0;
        for step in [64, 32, 16, 8, 4, 2, 1] {
            class = std::hint::select_unpredictable(
                self.edges[class + step - 1] < value,
                class + step,
                class,
            );
        }
        if value.is_nan() { value } else { self.levels[class] }
    }

    /// The mid-rank of the class that a level in (0, 1) lies in; NaN for NaN.
    pub fn coarsened(&self, level: f64) -> f64 {
        let class = self.shares.partition_point(|&share| share < level);
        if level.is_nan() { level } else { self.levels[class] }
    }

    pub fn levels(&self, values: &[f64]) -> Result<Vec<f64>> {
        memory::collect(values.iter().map(|&value| self.level(value)))
    }
}

/// From 0 to 7, and 8 for NaN.
#[inline]
pub fn octile(level: f64) -> usize {
    if level.is_nan() { 8 } else { (8.0 * level) as usize }
}
