//! A sampler whose rows are the input of other work, not a stream's output.

use std::sync::Arc;

use super::{Kind, Sampler, Setup, Strip, Target};
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;

pub(crate) struct Nested {
    pub sampler: Box<dyn Sampler>,
    strip: Strip,
    /// The last block.
    pub columns: Vec<Column>,
}

impl Nested {
    pub fn new(kind: Arc<dyn Kind>, setup: Setup) -> Result<Self> {
        let columns = memory::filled(kind.marginals().len(), [0.0; BLOCK])?;
        Ok(Self { sampler: kind.sampler(setup)?, strip: Strip::new(setup.simd)?, columns })
    }

    /// [`Sampler::block`], into `self.columns`.
    pub fn block(&mut self, number: u64, state: &mut [f64], keep: usize) -> usize {
        let dim = self.columns.len();
        let mut out = MatrixMut::new(self.columns.as_flattened_mut(), BLOCK, dim, Layout::ColMajor)
            .expect("the columns hold a block");
        let target = Target::new(&mut out);
        // SAFETY: this is the target's only sink.
        let mut sink = unsafe { target.sink(0, &mut self.strip) };
        self.sampler.block(number, state, keep, &mut sink)
    }
}
