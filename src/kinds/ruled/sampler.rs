//! Decodes the inner kind's blocks, and codes its histories.

use std::sync::Arc;

use super::Ruled;
use super::given::Given;
use crate::interface::{Bounds, History, Nested, Sampler, Setup, Sink, Substreams};
use crate::numeric::random::Rng;
use crate::numeric::simd::Simd;
use crate::rules::Rule;
use crate::support::error::{Error, Result};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

pub struct RuledSampler {
    model: Arc<Ruled>,
    inner: Nested,
    simd: Simd,
}

impl RuledSampler {
    pub fn new(model: Arc<Ruled>, setup: Setup) -> Result<Self> {
        Ok(Self { inner: Nested::new(model.inner.clone(), setup)?, model, simd: setup.simd })
    }
}

impl Sampler for RuledSampler {
    fn start(
        &mut self,
        history: Option<History>,
        previous: &[f64],
        rng: &mut Rng,
    ) -> Result<Vec<f64>> {
        let Some(history) = history else { return self.inner.sampler.start(None, previous, rng) };
        let (Ruled { book, inner, .. }, dim) = (&*self.model, self.model.book.dim());
        let recent = memory::collect(history.recent.iter().enumerate().map(|(index, &value)| {
            let (column, row) = (index % dim, &history.recent[index - index % dim..]);
            match (book.code(column, value, &|other| row[other]), book.rule_of(column)) {
                (coded, _) if coded.is_finite() || value.is_nan() && inner.has_blanks(column) => {
                    coded
                }
                (_, Some(Rule::Formula(own))) if book.recodes(column) => own.constant,
                _ => book.columns[column].span[0],
            }
        }))?;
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

    fn failure(&self) -> Option<Error> {
        self.inner.sampler.failure()
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let good = self.inner.block(number, state, keep);
        self.simd.run(
            #[inline(always)]
            || self.model.book.decode(&mut self.inner.columns, &[]),
        );
        for (column, values) in self.inner.columns.iter().enumerate() {
            sink.put(column, |out| *out = *values);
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
        Given { model: &self.model, inner: &mut *self.inner.sampler, bounds, warning }
            .fill(state, substreams, out)
    }
}
