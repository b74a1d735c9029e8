//! One side of a comparison, the data or a run of a model, in the forms that statistics need.

use crate::numeric::random::mix;
use crate::numeric::ranks::to_pseudo_obs;
use crate::numeric::statistics::{centred, dot};
use crate::support::error::Result;
use crate::support::memory;

/// Some columns of a sample. NaN marks a gap.
pub struct Sample {
    pub values: Vec<Vec<f64>>,
    /// Each value's mid-rank, in (0, 1).
    pub levels: Vec<Vec<f64>>,
    /// The rows of one run. No lag reaches from a run into the next.
    pub length: usize,
    /// Statistics within a row look at up to so many rows, and these are the scores of those.
    pub most: usize,
    pub value_scores: Vec<Scores>,
    pub level_scores: Vec<Scores>,
}

impl Sample {
    /// Of one run, with at most `most` rows for the statistics within a row.
    pub fn new(values: Vec<Vec<f64>>, levels: Vec<Vec<f64>>, most: usize) -> Result<Self> {
        let length = values[0].len();
        let scores = |columns: &[Vec<f64>]| {
            memory::try_collect(columns.iter().map(|column| match length <= most {
                true => Scores::new(column),
                false => Scores::new(&thinned(column, most)?),
            }))
        };
        let (value_scores, level_scores) = (scores(&values)?, scores(&levels)?);
        Ok(Self { values, levels, length, most, value_scores, level_scores })
    }

    /// With exact ranks and every row, in runs of `length` rows.
    pub fn exact(values: Vec<Vec<f64>>, length: usize) -> Result<Self> {
        let levels = memory::try_collect(values.iter().map(|column| to_pseudo_obs(column)))?;
        Ok(Self { length, ..Self::new(values, levels, usize::MAX)? })
    }

    pub fn rows(&self) -> usize {
        self.values[0].len()
    }
}

/// A column in its [`scattered`] rows.
pub fn thinned(column: &[f64], most: usize) -> Result<Vec<f64>> {
    match column.len() <= most {
        true => memory::copy(column),
        false => memory::collect(scattered(column.len(), most).map(|row| column[row])),
    }
}

/// Up to `most` numbers below `count`, one from each of as many equal stretches. Evenly spaced rows could
/// all fall in one phase of a cycle.
pub fn scattered(count: usize, most: usize) -> impl ExactSizeIterator<Item = usize> {
    let taken = count.min(most);
    // With 32 bits of fraction.
    let step = ((count as u64) << 32) / taken.max(1) as u64;
    (0..taken).map(move |index| {
        let [start, end] = [index, index + 1].map(|index| (index as u64 * step) >> 32);
        (start + (((mix(index as u64) >> 32) * (end - start)) >> 32)) as usize
    })
}

/// A column with its mean taken out, scaled so that its squares sum to 1.
pub struct Scores {
    /// NaN in the gaps, and 0 elsewhere for a constant.
    pub scores: Vec<f64>,
    /// The values that it has.
    pub count: usize,
}

impl Scores {
    pub fn new(values: &[f64]) -> Result<Self> {
        // A power of two, in whose units no square overflows.
        let exponent = |x: &f64| if x.is_nan() { 0 } else { (x.to_bits() >> 52) as i16 & 0x7ff };
        let greatest = values.iter().map(exponent).fold(1, i16::max);
        let unit = 1.0 / f64::from_bits((greatest as u64) << 52);
        let mut scores = centred(values.iter().map(|value| value * unit))?;
        let norm = dot(&scores, &scores).sqrt();
        let scale = if norm > 0.0 { 1.0 / norm } else { 0.0 };
        for (score, value) in scores.iter_mut().zip(values) {
            *score = if value.is_nan() { f64::NAN } else { *score * scale };
        }
        let count = values.iter().filter(|value| !value.is_nan()).count();
        Ok(Self { scores, count })
    }

    pub fn has_gaps(&self) -> bool {
        self.count < self.scores.len()
    }
}
