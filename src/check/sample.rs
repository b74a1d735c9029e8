//! One side of a comparison, the data or a run of a model, in the forms that statistics need.

use crate::numeric::ranks::to_pseudo_obs;
use crate::numeric::statistics::Standardised;
use crate::support::error::Result;
use crate::support::memory;

/// Some columns of a sample. NaN marks a gap.
pub struct Sample {
    pub values: Vec<Vec<f64>>,
    /// Each value's mid-rank, in (0, 1).
    pub levels: Vec<Vec<f64>>,
    /// The rows of one run. No lag reaches from a run into the next.
    pub length: usize,
    /// Statistics within a row look at every so manieth, and these are their scores.
    stride: usize,
    pub value_scores: Vec<Scores>,
    pub level_scores: Vec<Scores>,
}

impl Sample {
    /// Of one run, with at most about `most` rows for the statistics within a row.
    pub fn new(values: Vec<Vec<f64>>, levels: Vec<Vec<f64>>, most: usize) -> Result<Self> {
        let (length, stride) = (values[0].len(), stride(values[0].len(), most));
        let scores = |columns: &[Vec<f64>]| {
            memory::try_collect(columns.iter().map(|column| {
                Scores::new(&memory::collect(column.iter().copied().step_by(stride))?)
            }))
        };
        let (value_scores, level_scores) = (scores(&values)?, scores(&levels)?);
        Ok(Self { values, levels, length, stride, value_scores, level_scores })
    }

    /// With exact ranks and every row, in runs of `length` rows.
    pub fn exact(values: Vec<Vec<f64>>, length: usize) -> Result<Self> {
        let levels = memory::try_collect(values.iter().map(|column| to_pseudo_obs(column)))?;
        Ok(Self { length, ..Self::new(values, levels, usize::MAX)? })
    }

    pub fn rows(&self) -> usize {
        self.values[0].len()
    }

    /// One of its columns, in the rows that statistics within a row look at.
    pub fn thinned<'a>(&self, column: &'a [f64]) -> impl ExactSizeIterator<Item = f64> + use<'a> {
        column.iter().copied().step_by(self.stride)
    }
}

/// The step that leaves at most `most` rows. One that 2, 3, 5 and 7 do not divide visits every
/// phase of the usual cycles.
pub fn stride(rows: usize, most: usize) -> usize {
    let coprime = |stride: &usize| [2, 3, 5, 7].iter().all(|&p| !stride.is_multiple_of(p));
    (rows.div_ceil(most).max(1)..).find(coprime).unwrap_or(1)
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
        let mut scores = memory::copy(values)?;
        scores.retain(|value| !value.is_nan());
        let (count, standardised) = (scores.len(), Standardised::new(&scores[..])?);
        let mut known = standardised.scores().iter().copied();
        scores.clear();
        scores
            .extend(values.iter().map(|&x| if x.is_nan() { x } else { known.next().unwrap_or(x) }));
        Ok(Self { scores, count })
    }

    pub fn has_gaps(&self) -> bool {
        self.count < self.scores.len()
    }
}
