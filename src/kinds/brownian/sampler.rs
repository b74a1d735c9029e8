//! Steps Brownian motion. A state is the number of rows so far, then the last scores.

use std::sync::Arc;

use super::Brownian;
use crate::interface::{History, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes, normal};
use crate::support::error::{Error, Result, ensure};
use crate::support::matrix::MatrixMut;
use crate::support::memory;

impl Brownian {
    /// A score at which a column has `value`, given that score's mean and spread.
    fn score_of(
        &self,
        column: usize,
        value: f64,
        [mean, spread, factor]: [f64; 3],
        rng: &mut Rng,
    ) -> Result<f64> {
        if factor == 0.0 {
            ensure!(
                value == 0.0,
                Argument,
                "column {} is {value:?} at time 0, where it must be 0",
                column + 1
            );
            return Ok(0.0);
        }
        let (low, high) =
            self.marginals[column].locate(value / factor).map_err(|e| e.in_column(column))?;
        let (low, high) = (normal::quantile(low), normal::quantile(high));
        let [below, above] = [low, high].map(|score| normal::level((score - mean) / spread));
        Ok((mean + spread * normal::quantile(below.toward(above, uniform(rng)))).min(high).max(low))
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
                state[1 + column] = self.model.score_of(column, value, [0.0, 1.0, factor], rng)?;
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

    fn given(
        &mut self,
        given: &[f64],
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
    ) -> Result<()> {
        for row in 0..out.shape().rows {
            let ([old, new, factor], mut rng) = (
                self.model.weights(state[0]).ok_or_else(|| self.model.ended())?,
                substreams.next(),
            );
            state[0] += 1.0;
            for (column, (&value, score)) in given.iter().zip(&mut state[1..]).enumerate() {
                if value.is_nan() {
                    *score = old * *score + new * normal::quantile(Level::new(uniform(&mut rng)));
                    out.set(
                        row,
                        column,
                        scaled(self.model.marginals[column].at(normal::level(*score)), factor),
                    );
                } else {
                    *score = self.model.score_of(
                        column,
                        value,
                        [old * *score, new, factor],
                        &mut rng,
                    )?;
                    out.set(row, column, value);
                }
            }
        }
        Ok(())
    }
}
