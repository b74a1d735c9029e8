//! Steps Brownian motion. A state is the number of rows so far, then the last scores.

use std::sync::Arc;

use super::Brownian;
use crate::interface::{Bounds, History, Interval, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes, normal};
use crate::support::error::{Error, Result, ensure};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

impl Brownian {
    /// Draws a column's score and its value within bounds, given that score's mean and spread.
    fn draw(
        &self,
        column: usize,
        (lower, upper): (f64, f64),
        [mean, spread, factor]: [f64; 3],
        rng: &mut Rng,
    ) -> Result<(f64, f64)> {
        let marginal = &self.marginals[column];
        if factor == 0.0 && (lower, upper) != Bounds::OPEN {
            let nearest = 0f64.clamp(lower, upper);
            ensure!(nearest == 0.0, Argument, "it is {nearest:?} at time 0, where it must be 0");
            return Ok((0.0, nearest));
        }
        let Some(interval) = Interval::new(marginal, (lower / factor, upper / factor))? else {
            let score = mean + spread * normal::quantile(Level::new(uniform(rng)));
            return Ok((score, scaled(marginal.at(normal::level(score)), factor)));
        };
        let (low, high) = (normal::quantile(interval.low), normal::quantile(interval.high));
        let [below, above] = [low, high].map(|score| normal::level((score - mean) / spread));
        let score = mean + spread * normal::quantile(below.toward(above, uniform(rng)));
        let score = score.min(high).max(low);
        let value = || scaled(interval.value(marginal, normal::level(score)), factor);
        Ok((score, if lower == upper { lower } else { value().clamp(lower, upper) }))
    }
}

pub struct BrownianSampler {
    model: Arc<Brownian>,
    setup: Setup,
    tables: normal::Tables,
}

impl BrownianSampler {
    pub fn new(model: Arc<Brownian>, setup: Setup) -> Result<Self> {
        Ok(Self { model, setup, tables: normal::Tables::new()? })
    }
}

/// A value times its factor, which stays finite as the marginals' values do.
#[inline(always)]
fn scaled(value: f64, factor: f64) -> f64 {
    lanes::min(lanes::max(value * factor + 0.0, f64::MIN), f64::MAX)
}

impl Sampler for BrownianSampler {
    /// A history is the path so far, so its length tells the time.
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let mut state = memory::filled(1 + self.model.marginals.len(), 0.0)?;
        if let Some(History { recent, rows }) = history {
            let [.., factor] =
                self.model.weights((rows - 1) as f64).ok_or_else(|| self.model.ended())?;
            state[0] = rows as f64;
            for (column, &value) in recent.iter().enumerate() {
                let drawn = self.model.draw(column, (value, value), [0.0, 1.0, factor], rng);
                state[1 + column] = drawn.map_err(|e| e.in_column(column))?.0;
            }
        }
        Ok(state)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        (0.0..1e16).contains(&state[0])
            && state[0].fract() == 0.0
            && state[1..].iter().all(|z| z.abs() < 1e3)
    }

    fn failure(&self) -> Option<Error> {
        self.model.step.is_none().then(|| self.model.ended())
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (mut rng, simd) = (self.setup.key.rng(Purpose::Block, number), self.setup.simd);
        let (mut weights, mut good) = ([[0.0; 3]; BLOCK], 0);
        while let Some(found) = self.model.weights(state[0] + good as f64).filter(|_| good < BLOCK)
        {
            (weights[good], good) = (found, good + 1);
        }
        state[0] += keep as f64;
        for (column, (marginal, kept)) in
            self.model.marginals.iter().zip(&mut state[1..]).enumerate()
        {
            sink.put(column, |out| {
                fill_uniform(&mut rng, out);
                self.tables.quantile.apply(simd, out);
                let mut score = *kept;
                for (value, [old, new, _]) in out.iter_mut().zip(&weights) {
                    score = old * score + new * *value;
                    *value = score;
                }
                *kept = keep.checked_sub(1).map_or(*kept, |last| out[last]);
                marginal.apply_to_scores(simd, &self.tables.cdf, out);
                out.iter_mut()
                    .zip(&weights)
                    .for_each(|(value, [.., factor])| *value = scaled(*value, *factor));
            });
        }
        good
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        _: &mut Option<Message>,
    ) -> Result<()> {
        for row in 0..out.shape().rows {
            let ([old, new, factor], mut rng) = (
                self.model.weights(state[0]).ok_or_else(|| self.model.ended())?,
                substreams.next(),
            );
            state[0] += 1.0;
            for (column, score) in state[1..].iter_mut().enumerate() {
                let step = [old * *score, new, factor];
                let drawn = self.model.draw(column, bounds.at(row, column), step, &mut rng);
                let (next, value) = drawn.map_err(|e| bounds.place(row, column, e))?;
                *score = next;
                out.set(row, column, value);
            }
        }
        Ok(())
    }
}
