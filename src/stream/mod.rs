//! A stream of rows from a model.
//!
//! Output is cut into blocks of [`BLOCK`] rows, each made from a generator of its own. Whole
//! blocks go straight to the caller; a block that a call needs only part of waits in a buffer.

mod checkpoint;
mod compare;
mod conditional;
mod ending;

use std::fmt;

pub use compare::ModelCompareOptions;

use crate::interface::{History, Sampler, Setup, Strip, Substreams, Target, unseen};
use crate::model::Model;
use crate::numeric::BLOCK;
use crate::numeric::random::Key;
use crate::numeric::simd::Simd;
use crate::options::StreamOptions;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::{Layout, Matrix, MatrixMut};
use crate::support::message::{Col, Message, Value, message};
use crate::support::{memory, parallel};

/// The values that a thread takes at a time. Less than two such shares is not worth a thread.
const SHARE: usize = 1 << 16;

/// Random state and series position. It keeps its model alive.
///
/// Its values depend on the model, the seed, the stream id, `draws` and `engine` alone: not on how calls
/// are chunked, the layout, the thread count or the CPU.
pub struct Stream {
    model: Model,
    dim: usize,
    options: StreamOptions,
    setup: Setup,
    threads: usize,
    /// The first always exists; the others are made when a call first needs them.
    workers: Vec<Worker>,
    substreams: Substreams,
    /// The number of the next block to make, and the state before it.
    next_block: u64,
    state: Vec<f64>,
    /// The block before that one, its layout, the state before it, and the rows handed out.
    buffer: Vec<f64>,
    buffer_layout: Layout,
    buffer_state: Vec<f64>,
    used: usize,
    /// For a series that can end: why it does. `good` is then the rows in the buffer before that.
    failure: Option<Error>,
    good: usize,
    /// The last call's warning, also as C spells it, and `used` after that call, so that a step need not clear it.
    warning: Option<(Message, String, usize)>,
}

struct Worker {
    sampler: Box<dyn Sampler>,
    strip: Strip,
}

impl Worker {
    fn new(model: &Model, setup: Setup) -> Result<Self> {
        Ok(Self { sampler: model.kind.clone().sampler(setup)?, strip: Strip::new(setup.simd)? })
    }

    /// Makes block `number` at `first_row` of `out`, and returns how many rows are good.
    fn block(
        &mut self,
        number: u64,
        state: &mut [f64],
        keep: usize,
        out: &mut MatrixMut,
        first_row: usize,
    ) -> usize {
        let target = Target::new(out);
        // SAFETY: this is the target's only sink.
        let mut sink = unsafe { target.sink(first_row, &mut self.strip) };
        self.sampler.block(number, state, keep, &mut sink)
    }
}

impl Stream {
    /// Starts a stream. Different ids give independent streams from one seed.
    pub fn new(model: &Model, seed: u64, id: u64, options: &StreamOptions) -> Result<Self> {
        let key = Key { seed, id };
        let setup = Setup {
            key,
            draws: options.draws,
            engine: options.engine,
            simd: Simd::detect(options.simd),
        };
        let mut worker = Worker::new(model, setup)?;
        let mut substreams = Substreams { key, used: 0 };
        let state = worker.sampler.start(None, &[], &mut substreams.next())?;
        Ok(Self {
            model: model.clone(),
            dim: model.dim(),
            options: options.clone(),
            setup,
            threads: parallel::thread_count(options.threads)?,
            failure: worker.sampler.failure(),
            good: BLOCK,
            workers: vec![worker],
            substreams,
            next_block: 0,
            buffer: memory::filled(BLOCK * model.dim(), 0.0)?,
            buffer_layout: Layout::RowMajor,
            buffer_state: memory::copy(&state)?,
            state,
            used: BLOCK,
            warning: None,
        })
    }

    /// The model that the stream draws from.
    pub fn model(&self) -> &Model {
        &self.model
    }

    /// For a model with a period, the time of the next row: 0 is in phase with the data's first row.
    pub fn time(&self) -> Result<u64> {
        let sampler = &self.workers[0].sampler;
        let (state, rows) =
            if self.used == BLOCK { (&self.state, 0) } else { (&self.buffer_state, self.used) };
        let time = sampler.time(state).map(|time| time as u64 + rows as u64);
        time.ok_or_else(|| error!(Unsupported, "only a model with a period keeps the time"))
    }

    pub(crate) fn options(&self) -> &StreamOptions {
        &self.options
    }

    /// Writes the next `rows` rows to the start of `out`: independent vectors, or consecutive
    /// steps of a series.
    pub fn sample(&mut self, rows: usize, layout: Layout, out: &mut [f64]) -> Result<()> {
        self.warning = None;
        let mut out = MatrixMut::new(out, rows, self.dim, layout)?;
        let draft = self.check_ahead(rows, layout)?;
        let waiting = rows.min(BLOCK - self.used);
        let (blocks, rest) = ((rows - waiting) / BLOCK, (rows - waiting) % BLOCK);
        self.hand_out(waiting, &mut out, 0)?;
        match draft {
            Some(draft) => self.take_draft(draft, blocks, &mut out, waiting)?,
            None => self.make_blocks(blocks, &mut out, waiting),
        }
        if rest > 0 {
            self.refill(layout)?;
            self.hand_out(rest, &mut out, rows - rest)?;
        }
        Ok(())
    }

    /// Writes the next row to the start of `out`. Allocates nothing.
    #[inline]
    pub fn step(&mut self, out: &mut [f64]) -> Result<()> {
        if self.step_from_buffer(out) { Ok(()) } else { self.sample(1, Layout::RowMajor, out) }
    }

    /// Does a step if that is a mere copy, which cannot fail.
    #[inline(always)]
    pub(crate) fn step_from_buffer(&mut self, out: &mut [f64]) -> bool {
        let (dim, used) = (self.dim, self.used);
        if used >= self.good || out.len() < dim {
            return false;
        }
        let (first, stride) = match self.buffer_layout {
            Layout::RowMajor => (used * dim, 1),
            Layout::ColMajor => (used, BLOCK),
        };
        self.used += 1;
        if dim == 1 {
            // SAFETY: the buffer holds BLOCK values.
            out[0] = unsafe { *self.buffer.get_unchecked(used) };
            return true;
        }
        for (column, out) in out[..dim].iter_mut().enumerate() {
            // SAFETY: the buffer holds BLOCK rows of dim values. The read is volatile so that
            // this stays a plain loop: for short rows, memcpy or a vector loop costs more.
            *out = unsafe { self.buffer.as_ptr().add(first + column * stride).read_volatile() };
        }
        true
    }

    /// Starts a series anew: after `history`, which has at least window − 1 rows, or
    /// without one from its stationary distribution. The random numbers go on, so each restart
    /// gives another path. Vectors have nothing to restart.
    pub fn reset(&mut self, history: Option<Matrix>) -> Result<()> {
        self.warning = None;
        let recent = history.map(|history| self.recent_rows(history)).transpose()?;
        let history = history
            .zip(recent.as_deref())
            .map(|(all, recent)| History { recent, rows: all.rows() });
        if self.state.is_empty() {
            return Ok(());
        }
        let (previous, mut substreams) = (self.current_state()?, self.substreams);
        let sampler = &mut self.workers[0].sampler;
        let state = sampler.start(history, &previous, &mut substreams.next());
        self.state = state.map_err(|e| self.model.names.put_in_error(e).at("history"))?;
        (self.substreams, self.used, self.good) = (substreams, BLOCK, BLOCK);
        let doubt = || self.workers[0].sampler.history_warning();
        self.warn("history", recent.and_then(|recent| self.unseen_in(&recent).or_else(doubt)));
        Ok(())
    }

    /// The warning for a history with a value that the data did not have.
    fn unseen_in(&self, recent: &[f64]) -> Option<Message> {
        let kind = &self.model.kind;
        // Other marginals than the columns' own, such as a noise's, say nothing of a history.
        let marginals = if kind.has_marginals() { kind.marginals() } else { &[] };
        let last = &recent[recent.len() - (kind.window() - 1) * self.dim..];
        last.iter().zip(marginals.iter().enumerate().cycle()).find_map(
            |(&x, (column, marginal))| {
                (!x.is_nan())
                    .then(|| unseen(marginal, x))?
                    .map(|text| message!("column {}: {text}", Col(column)))
            },
        )
    }

    /// The rows of `history` that the model remembers, row-major.
    fn recent_rows(&self, history: Matrix) -> Result<Vec<f64>> {
        let (rows, columns, dim) = (history.rows(), history.dim(), self.dim);
        let needed = self.model.window() - 1;
        ensure!(columns == dim, Argument, "history has {columns} columns, but the model has {dim}");
        ensure!(
            rows >= needed,
            Argument,
            "history has {rows} rows, but the model remembers {needed}"
        );
        let is_valid = |(index, value): (usize, f64)| {
            value.is_finite() || value.is_nan() && self.model.kind.has_blanks(index % dim)
        };
        // Earlier rows that the model can use count as far back as they are finite.
        let earlier = (rows.saturating_sub(self.model.kind.memory())..rows - needed).rev();
        let needed =
            needed + earlier.take_while(|&row| history.row(row).enumerate().all(is_valid)).count();
        let mut values = memory::reserve(needed * dim)?;
        values.extend((rows - needed..rows).flat_map(|row| history.row(row)));
        match values.iter().copied().enumerate().position(|value| !is_valid(value)) {
            Some(at) => {
                let (row, column) =
                    (rows - needed + at / dim + 1, self.model.names.label(at % dim));
                Err(error!(Data, "history: row {row}, column {column} is {}", Value(values[at])))
            }
            None => Ok(values),
        }
    }

    /// The state after the rows handed out, which lags behind `self.state` inside a block.
    fn current_state(&mut self) -> Result<Vec<f64>> {
        if self.used == BLOCK || self.state.is_empty() {
            return memory::copy(&self.state);
        }
        let mut state = memory::copy(&self.buffer_state)?;
        let mut buffer = MatrixMut::new(&mut self.buffer, BLOCK, self.dim, self.buffer_layout)?;
        self.workers[0].block(
            self.next_block.wrapping_sub(1),
            &mut state,
            self.used,
            &mut buffer,
            0,
        );
        Ok(state)
    }

    fn refill(&mut self, layout: Layout) -> Result<()> {
        let mut buffer = MatrixMut::new(&mut self.buffer, BLOCK, self.dim, layout)?;
        self.buffer_state.copy_from_slice(&self.state);
        self.good = self.workers[0].block(self.next_block, &mut self.state, BLOCK, &mut buffer, 0);
        (self.next_block, self.buffer_layout, self.used) =
            (self.next_block.wrapping_add(1), layout, 0);
        Ok(())
    }

    fn hand_out(&mut self, rows: usize, out: &mut MatrixMut, first_row: usize) -> Result<()> {
        if rows > 0 {
            let buffer = MatrixMut::new(&mut self.buffer, BLOCK, self.dim, self.buffer_layout)?;
            out.copy_rows(first_row, &buffer, self.used, rows);
            self.used += rows;
        }
        Ok(())
    }

    /// Makes the next `count` blocks straight into `out`, from `first_row` on.
    fn make_blocks(&mut self, count: usize, out: &mut MatrixMut, first_row: usize) {
        let first_block = self.next_block;
        let number = |block: usize| first_block.wrapping_add(block as u64);
        self.next_block = number(count);
        let per_share = SHARE.div_ceil(BLOCK * self.dim);
        let threads =
            if self.state.is_empty() { self.threads.min(count / per_share / 2) } else { 1 };
        if threads < 2 {
            for block in 0..count {
                self.workers[0].block(
                    number(block),
                    &mut self.state,
                    BLOCK,
                    out,
                    first_row + block * BLOCK,
                );
            }
            return;
        }
        // A worker that memory cannot be had for only costs speed.
        let hired = (self.workers.len()..threads).map_while(|_| {
            memory::headroom().and_then(|()| Worker::new(&self.model, self.setup)).ok()
        });
        self.workers.extend(hired);
        let (target, threads) = (Target::new(out), threads.min(self.workers.len()));
        parallel::for_each(
            &mut self.workers[..threads],
            count.div_ceil(per_share),
            &|worker: &mut Worker, share| {
                for block in share * per_share..count.min((share + 1) * per_share) {
                    // SAFETY: each share is given out once, and blocks do not overlap.
                    let mut sink =
                        unsafe { target.sink(first_row + block * BLOCK, &mut worker.strip) };
                    worker.sampler.block(number(block), &mut [], BLOCK, &mut sink);
                }
            },
        );
    }
}

impl fmt::Debug for Stream {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Key { seed, id } = self.setup.key;
        f.debug_struct("Stream").field("seed", &seed).field("id", &id).finish_non_exhaustive()
    }
}
