//! Drawing rows, a column at a time.

use std::sync::Arc;

use super::Trees;
use super::given::{Doubt, Given, Span};
use super::step::Context;
use super::tree::Keys;
use crate::interface::{Bounds, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

/// Scratch space for a block: keys in the order of drawing, and values in that of the columns.
pub struct Block {
    keys: Vec<Keys>,
    pub columns: Vec<Column>,
}

impl Block {
    pub fn new(dim: usize) -> Result<Self> {
        Ok(Self {
            keys: memory::filled(dim, [0.0; BLOCK])?,
            columns: memory::filled(dim, [0.5; BLOCK])?,
        })
    }

    /// Turns the columns' uniforms into values, by the inverse of each one's law given the earlier.
    pub fn transform(&mut self, model: &Trees, simd: Simd) {
        for (place, step) in model.steps.iter().enumerate() {
            let (marginal, values) =
                (&model.marginals[step.column], &mut self.columns[step.column]);
            let context = Context { normal: &model.normal, simd, marginal };
            step.draw(context, &mut self.keys, place, BLOCK, values);
            marginal.apply_to_levels(simd, values);
        }
    }
}

pub struct TreesSampler {
    model: Arc<Trees>,
    setup: Setup,
    block: Block,
}

impl TreesSampler {
    pub fn new(model: Arc<Trees>, setup: Setup) -> Result<Self> {
        Ok(Self { block: Block::new(model.steps.len())?, model, setup })
    }
}

impl Sampler for TreesSampler {
    fn start(&mut self, _: Option<History>, _: &[f64], _: &mut Rng) -> Result<Vec<f64>> {
        Ok(Vec::new())
    }

    fn accepts(&self, _: &[f64]) -> bool {
        true
    }

    fn block(&mut self, number: u64, _: &mut [f64], _: usize, sink: &mut Sink) -> usize {
        let (mut rng, simd) = (self.setup.key.rng(Purpose::Block, number), self.setup.simd);
        for column in &mut self.block.columns {
            simd.run(
                #[inline(always)]
                || fill_uniform(&mut rng, column),
            );
        }
        self.block.transform(&self.model, simd);
        for (index, column) in self.block.columns.iter().enumerate() {
            sink.put(index, |out| *out = *column);
        }
        BLOCK
    }

    fn between(
        &mut self,
        bounds: Bounds,
        _: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, rows) = (&*self.model, out.shape().rows);
        let mut given = Given::new(model, self.setup.simd)?;
        let mut intervals = memory::filled(model.steps.len(), None)?;
        for row in 0..rows.max(bounds.rows()) {
            if bounds.change_at(row) {
                for (column, marginal) in model.marginals.iter().enumerate() {
                    intervals[column] = bounds.interval(row, column, marginal, warning)?;
                }
                given.set(
                    |step| intervals[step.column].map(|own| Span::new(step, own.low, own.high)),
                    false,
                );
            }
            if row == rows {
                break;
            }
            let mut rng = substreams.next();
            let is_whole = intervals.iter().all(|own| own.is_some_and(|own| own.is_fixed()));
            let together = if bounds.are_candidates && bounds.rows() == 1 { rows } else { 1 };
            let mut doubt = None;
            if !is_whole {
                if row % together == 0 {
                    doubt = given.choose(together, &mut rng)?;
                }
                given.complete(row % together, &mut rng);
            }
            if let Some(doubt) = doubt {
                let text = match doubt {
                    Doubt::Impossible => {
                        "the model has no row with these values together, so it leaves some of them out of account"
                    }
                    Doubt::Rare => {
                        "these values are too unlikely together for the other columns to follow them well"
                    }
                };
                warning.get_or_insert_with(|| bounds.placed(row, None, text));
            }
            for (place, step) in model.steps.iter().enumerate() {
                let (marginal, level) = (&model.marginals[step.column], given.level(place));
                let value = match intervals[step.column] {
                    Some(own) if own.is_fixed() => own.least,
                    Some(own) => own.value(
                        marginal,
                        level.unwrap_or_else(|| own.low.toward(own.high, uniform(&mut rng))),
                    ),
                    None => marginal.at(level.unwrap_or(Level::HALF)),
                };
                out.set(row, step.column, value);
            }
        }
        Ok(())
    }
}
