//! Rows with given values, or within bounds.

use super::Stream;
use crate::interface::Bounds;
use crate::numeric::BLOCK;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;
use crate::support::message::{Message, message};

impl Stream {
    /// Writes `rows` rows in which each column whose entry in `given` is not NaN has that
    /// value, and the others follow their distribution given those. In a series they are the
    /// next steps. See [`Self::warning`] afterwards.
    pub fn sample_given(
        &mut self,
        given: &[f64],
        rows: usize,
        layout: Layout,
        out: &mut [f64],
    ) -> Result<()> {
        self.check_given_len(given.len())?;
        if let Some(column) = given.iter().position(|value| value.is_infinite()) {
            let column = self.model.names.label(column);
            return Err(error!(Argument, "given: column {column} is infinite"));
        }
        let bounds = Bounds::new(given, given, self.dim, layout)?;
        self.fill_between("given", bounds, MatrixMut::new(out, rows, self.dim, layout)?)
    }

    /// Writes `rows` rows from the model's distribution given that each value lies between
    /// `lower` and `upper`, both included. Equal bounds fix a value, and NaN leaves a side open.
    ///
    /// The bounds have the layout of `out`, and one row for all or one for each. In a series the
    /// rows are the next steps, each drawn given the past and its own bounds. See
    /// [`Self::warning`] afterwards.
    pub fn sample_between(
        &mut self,
        lower: &[f64],
        upper: &[f64],
        rows: usize,
        layout: Layout,
        out: &mut [f64],
    ) -> Result<()> {
        self.warning = None;
        let (dim, count) = (self.dim, lower.len());
        let mut out = MatrixMut::new(out, rows, dim, layout)?;
        ensure!(
            count == upper.len() && (count == dim || count == out.values().len()),
            Argument,
            "lower has {count} values and upper {}; each needs 1 row of {dim} for all, or {rows} rows",
            upper.len()
        );
        if count == 0 {
            return Ok(());
        }
        let bounds = Bounds::new(lower, upper, dim, layout)
            .map_err(|e| self.model.names.put_in_error(e).at("bounds"))?;
        self.fill_between("bounds", bounds, out)
    }

    /// What to know before trusting the last call that drew rows or reset the series: that a
    /// given value lay outside the data, say. The first such finding of the call is kept.
    pub fn warning(&self) -> Option<&str> {
        self.last_warning().map(|(_, plain)| plain)
    }

    pub(crate) fn last_warning(&self) -> Option<(&Message, &str)> {
        let (message, plain, used) = self.warning.as_ref()?;
        (*used == self.used).then_some((message, plain))
    }

    pub(super) fn warn(&mut self, about: &str, text: Option<Message>) {
        self.warning = text.map(|text| {
            let message = message!("{about}: {}", self.model.names.put_in(&text));
            let plain = message.plain();
            (message, plain, self.used)
        });
    }

    pub(crate) fn check_bound_rows(&mut self, count: usize, rows: usize) -> Result<()> {
        self.warning = None;
        ensure!(
            count == 1 || count == rows,
            Argument,
            "the bounds have {count} rows; they need 1 for all, or {rows}"
        );
        Ok(())
    }

    pub(crate) fn check_given_len(&mut self, count: usize) -> Result<()> {
        self.warning = None;
        let dim = self.dim;
        ensure!(
            count == dim,
            Argument,
            "given has {count} values for {dim} columns; NaN marks a free one"
        );
        Ok(())
    }

    /// A failure leaves `out` and the stream as they were.
    fn fill_between(&mut self, about: &str, bounds: Bounds, mut out: MatrixMut) -> Result<()> {
        let (mut state, mut substreams) = (self.current_state()?, self.substreams);
        let (sampler, is_series) = (&mut self.workers[0].sampler, !state.is_empty());
        let (shape, mut warning) = (out.shape(), None);
        let mut fill = |out: &mut MatrixMut| {
            let filled = sampler.between(bounds, &mut state, &mut substreams, out, &mut warning);
            filled.map_err(|e| self.model.names.put_in_error(e).at(about))
        };
        if is_series || bounds.rows() > 1 || bounds.has_range() {
            let mut draft = memory::filled(out.values().len(), 0.0)?;
            fill(&mut MatrixMut::new(&mut draft, shape.rows, shape.dim, shape.layout)?)?;
            out.values().copy_from_slice(&draft);
        } else {
            fill(&mut out)?;
        }
        self.substreams = substreams;
        if shape.rows > 0 && is_series {
            (self.state, self.used, self.good) = (state, BLOCK, BLOCK);
        }
        self.warn(about, warning);
        Ok(())
    }
}
