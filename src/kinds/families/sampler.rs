//! A stream's view of a family. A series' state is the levels of its last window − 1 rows.

use std::sync::Arc;

use super::conditional::{Interval, Rows, Work, invert};
use super::{Block, Parametric};
use crate::interface::{Bounds, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, uniform};
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

pub struct FamilySampler {
    model: Arc<Parametric>,
    setup: Setup,
    scratch: Vec<Column>,
    /// These have an entry for each coordinate.
    memory: Vec<f64>,
    point: Vec<Level>,
    proposal: Vec<Level>,
    rows: Rows,
}

impl FamilySampler {
    pub fn new(model: Arc<Parametric>, setup: Setup) -> Result<Self> {
        let size = model.frame.size();
        let scratch = model.bulk_sampler()?.map_or(model.frame.dim, |sampler| sampler.scratch());
        Ok(Self {
            setup,
            scratch: memory::filled(scratch, [0.0; BLOCK])?,
            memory: memory::filled(size, 0.0)?,
            point: memory::filled(size, Level::HALF)?,
            proposal: memory::filled(size, Level::HALF)?,
            rows: Rows::default(),
            model,
        })
    }

    /// Where the family has no sampler of its own.
    fn invert_block(&mut self, mut rng: Rng, state: &mut [f64], keep: usize, sink: &mut Sink) {
        let (copula, context, dim) = (&*self.model.copula, state.len(), self.model.frame.dim);
        self.point.iter_mut().zip(&*state).for_each(|(level, &kept)| *level = Level(kept));
        for row in 0..BLOCK {
            (0..context)
                .for_each(|index| copula.condition(&mut self.memory, index, self.point[index]));
            invert(copula, &mut self.memory, context, &mut self.point, |_| {
                Level::new(uniform(&mut rng))
            });
            self.scratch
                .iter_mut()
                .zip(&self.point[context..])
                .for_each(|(column, level)| column[row] = level.0);
            self.point.copy_within(dim.., 0);
            if row + 1 == keep {
                state.iter_mut().zip(&self.point).for_each(|(kept, level)| *kept = level.0);
            }
        }
        for (column, marginal) in self.model.marginals.iter().enumerate() {
            sink.put(column, |out| {
                *out = self.scratch[column];
                marginal.apply_to_levels(self.setup.simd, out);
            });
        }
    }

    fn locate(&self, index: usize, value: f64) -> Result<Interval> {
        let column = index % self.model.frame.dim;
        self.model.marginals[column].locate(value).map_err(|e| e.in_column(column))
    }
}

impl Sampler for FamilySampler {
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let recent = history.map_or(&[][..], |history| history.recent).iter().enumerate();
        let known = memory::try_collect(recent.map(|(index, &value)| self.locate(index, value)))?;
        let point = &mut self.point[..self.model.frame.context()];
        let mut work = Work { memory: &mut self.memory, proposal: &mut self.proposal, point };
        work.draw(&*self.model.copula, &known, rng);
        memory::collect(work.point.iter().map(|level| level.0))
    }

    fn accepts(&self, state: &[f64]) -> bool {
        state.iter().all(|&level| Level(level).is_valid())
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (rng, simd) = (self.setup.key.rng(Purpose::Block, number), self.setup.simd);
        match self.model.bulk_sampler.get().and_then(Option::as_ref) {
            Some(sampler) => {
                let (marginals, scratch) = (&self.model.marginals[..], &mut self.scratch[..]);
                sampler.fill(Block { rng, simd, marginals, scratch, state, keep }, sink);
            }
            None => self.invert_block(rng, state, keep, sink),
        }
        BLOCK
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let Self { model, setup, memory, proposal, point, rows, .. } = self;
        let mut work = Work { memory, proposal, point };
        rows.fill((model, setup.simd), &mut work, bounds, state, substreams, out, warning)
    }
}
