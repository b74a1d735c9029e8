//! Turns the inner kind's levels into values and blanks, and bounds and histories into its levels.

use std::hint::select_unpredictable;
use std::sync::Arc;

use super::Blanks;
use crate::interface::{Bounds, History, Nested, Sampler, Setup, Sink, Substreams};
use crate::numeric::BLOCK;
use crate::numeric::random::Rng;
use crate::numeric::simd::Simd;
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;
use crate::support::message::{Col, Message};

pub struct BlanksSampler {
    model: Arc<Blanks>,
    inner: Nested,
    simd: Simd,
}

impl BlanksSampler {
    pub fn new(model: Arc<Blanks>, setup: Setup) -> Result<Self> {
        Ok(Self { inner: Nested::new(model.inner.clone(), setup)?, model, simd: setup.simd })
    }
}

impl Sampler for BlanksSampler {
    fn start(
        &mut self,
        history: Option<History>,
        previous: &[f64],
        rng: &mut Rng,
    ) -> Result<Vec<f64>> {
        let Some(history) = history else { return self.inner.sampler.start(None, previous, rng) };
        let (model, mut recent) = (&*self.model, memory::copy(history.recent)?);
        for (column, share) in model.columns() {
            for value in recent[column..].iter_mut().step_by(model.shares.len()) {
                *value = match value.is_nan() {
                    true => 0.5 * share,
                    false => {
                        let (low, high) = model.marginals[column]
                            .locate(*value)
                            .map_err(|e| e.in_column(column))?;
                        Blanks::inner_value(share, low.toward(high, 0.5))
                    }
                };
            }
        }
        self.inner.sampler.start(Some(History { recent: &recent, ..history }), previous, rng)
    }

    fn history_warning(&self) -> Option<Message> {
        self.inner.sampler.history_warning()
    }

    fn time(&self, state: &[f64]) -> Option<f64> {
        self.inner.sampler.time(state)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        self.inner.sampler.accepts(state)
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let good = self.inner.block(number, state, keep);
        for (column, inner) in self.inner.columns.iter().enumerate() {
            sink.put(column, |out| match self.model.shares[column] {
                0.0 => *out = *inner,
                share => self.simd.run(
                    #[inline(always)]
                    || {
                        let (mut values, middle) = ([0.0; BLOCK], share.midpoint(1.0));
                        for (x, &u) in values.iter_mut().zip(inner) {
                            *x = Blanks::level_above(
                                share,
                                select_unpredictable(u > share, u, middle),
                            )
                            .0;
                        }
                        self.model.marginals[column].apply_to_levels(self.simd, &mut values);
                        for ((out, &x), &u) in out.iter_mut().zip(&values).zip(inner) {
                            *out = select_unpredictable(u > share, x, f64::NAN);
                        }
                    },
                ),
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
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, dim, shape) = (&*self.model, self.model.shares.len(), out.shape());
        let (mut lower, mut upper) =
            (memory::reserve(bounds.rows() * dim)?, memory::reserve(bounds.rows() * dim)?);
        let mut intervals = memory::filled(bounds.rows() * dim, None)?;
        for (index, interval) in intervals.iter_mut().enumerate() {
            let (row, column, share) = (index / dim, index % dim, model.shares[index % dim]);
            let mut ends = bounds.at(row, column);
            if share > 0.0 {
                ensure!(
                    share < 1.0 || ends == Bounds::OPEN,
                    Argument,
                    "column {} is always blank",
                    Col(column)
                );
                *interval = bounds.interval(row, column, &model.marginals[column], warning)?;
            }
            if let Some(own) = interval {
                // A little inside, so that rounding does not reach into a neighbouring value.
                let [low, high] = [1e-9, 1.0 - 1e-9].map(|part| own.low.toward(own.high, part));
                let low = Blanks::inner_value(share, low);
                ends = (low, Blanks::inner_value(share, high).max(low));
            }
            lower.push(ends.0);
            upper.push(ends.1);
        }
        let mut inner = Bounds::new(&lower, &upper, dim, Layout::RowMajor)?;
        inner.are_candidates = bounds.are_candidates;
        self.inner.sampler.between(inner, state, substreams, out, warning)?;
        for (column, share) in model.columns() {
            for row in 0..shape.rows {
                let value = &mut out.values()[shape.index(row, column)];
                *value = match intervals[row % bounds.rows() * dim + column] {
                    Some(own) => own.value(
                        &model.marginals[column],
                        Blanks::level(share, *value).unwrap_or(own.low),
                    ),
                    None => model.value(column, *value),
                };
            }
        }
        Ok(())
    }
}
