//! Steps an autoregression. A state is its last window − 1 rows, before any exponential, and
//! then 1 if no start could be found that stays finite, else 0.

use std::sync::Arc;

use super::Ngar;
use crate::interface::{History, Sampler, Setup, Sink, Substreams};
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::MatrixMut;
use crate::support::memory;

/// Burn-ins that may diverge before a start is given up.
const ATTEMPTS: usize = 20;

pub struct NgarSampler {
    model: Arc<Ngar>,
    setup: Setup,
    /// A context and a block, row-major.
    path: Vec<f64>,
}

fn diverged() -> Error {
    error!(
        Diverged,
        "the series has diverged: a value overflowed, or had no real power; copula_ts_reset starts it anew"
    )
}

impl NgarSampler {
    pub fn new(model: Arc<Ngar>, setup: Setup) -> Result<Self> {
        let layout = &model.equations.layout;
        Ok(Self { path: memory::filled(layout.context() + BLOCK * layout.dim, 0.0)?, model, setup })
    }

    /// Makes a block after the path's context. Returns its rows before the first that is out of range.
    fn extend(&mut self, rng: &mut Rng) -> usize {
        let (model, simd) = (&*self.model, self.setup.simd);
        let (dim, context, mut noise) =
            (model.noise.len(), model.equations.layout.context(), [0.0; BLOCK]);
        for (column, marginal) in model.noise.iter().enumerate() {
            simd.run(
                #[inline(always)]
                || fill_uniform(rng, &mut noise),
            );
            marginal.apply(simd, &mut noise);
            self.path[context..]
                .chunks_exact_mut(dim)
                .zip(noise)
                .for_each(|(row, noise)| row[column] = noise);
        }
        model.equations.run(&mut self.path);
        self.path[context..]
            .iter()
            .position(|&value| !model.holds(value))
            .map_or(BLOCK, |place| place / dim)
    }

    /// Whether the path's context could be taken through the burn-in.
    fn burn_in(&mut self, rng: &mut Rng) -> bool {
        let block = BLOCK * self.model.noise.len();
        self.path
            .iter_mut()
            .zip(self.model.origin.iter().cycle())
            .for_each(|(value, origin)| *value = *origin);
        (0..self.model.burn_in.div_ceil(BLOCK)).all(|_| {
            let good = self.extend(rng);
            self.path.copy_within(block.., 0);
            // The way from the origin may pass values whose exponentials are out of range.
            good == BLOCK || self.path.iter().all(|value| value.is_finite())
        })
    }

    /// A user's value as the equations see it.
    fn inner(&self, index: usize, value: f64) -> Result<f64> {
        let column = index % self.model.noise.len() + 1;
        ensure!(
            !self.model.log || value > 0.0,
            Argument,
            "column {column} is {value:?}, but transform=log needs values above 0"
        );
        Ok(if self.model.log { libm::log(value) } else { value })
    }
}

impl Sampler for NgarSampler {
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let context = self.model.equations.layout.context();
        let mut state = memory::filled(context + 1, 0.0)?;
        if let Some(history) = history {
            for (index, &value) in history.recent.iter().enumerate() {
                state[index] = self.inner(index, value)?;
            }
        } else if (0..ATTEMPTS).any(|_| self.burn_in(rng)) {
            state[..context].copy_from_slice(&self.path[..context]);
        } else {
            state[context] = 1.0;
        }
        Ok(state)
    }

    fn accepts(&self, _: &[f64]) -> bool {
        true
    }

    fn failure(&self) -> Option<Error> {
        Some(diverged())
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (dim, context) = (self.model.noise.len(), state.len() - 1);
        self.path[..context].copy_from_slice(&state[..context]);
        let good = self.extend(&mut self.setup.key.rng(Purpose::Block, number));
        state[..context].copy_from_slice(&self.path[keep * dim..][..context]);
        for column in 0..dim {
            sink.put(column, |out| {
                out.iter_mut()
                    .zip(self.path[context..].chunks_exact(dim))
                    .for_each(|(out, row)| *out = row[column]);
                if self.model.log {
                    self.setup.simd.run(
                        #[inline(always)]
                        || lanes::exp(out),
                    );
                }
            });
        }
        if state[context] == 0.0 { good } else { 0 }
    }

    /// The noises are independent, so a given value tells nothing of its row's others.
    fn given(
        &mut self,
        given: &[f64],
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
    ) -> Result<()> {
        let (dim, context) = (given.len(), state.len() - 1);
        self.path[..context].copy_from_slice(&state[..context]);
        for index in 0..out.shape().rows {
            let mut rng = substreams.next();
            self.path[context..]
                .iter_mut()
                .zip(&self.model.noise)
                .for_each(|(value, noise)| *value = noise.quantile(uniform(&mut rng)));
            self.model.equations.run(&mut self.path[..context + dim]);
            for (column, &value) in given.iter().enumerate() {
                let drawn = self.path[context + column];
                if !value.is_nan() {
                    self.path[context + column] = self.inner(column, value)?;
                    out.set(index, column, value);
                } else if self.model.holds(drawn) && state[context] == 0.0 {
                    out.set(index, column, if self.model.log { libm::exp(drawn) } else { drawn });
                } else {
                    return Err(diverged().at(format_args!("row {}", index + 1)));
                }
            }
            self.path.copy_within(dim..context + dim, 0);
        }
        state[..context].copy_from_slice(&self.path[..context]);
        Ok(())
    }
}
