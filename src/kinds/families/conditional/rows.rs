//! Rows within bounds. A row's known coordinates are drawn first, and the free ones given those.

use super::plan::Plan;
use super::tables::Tables;
use super::{Interval as Ends, Work};
use crate::interface::{Bounds, Interval, Substreams};
use crate::kinds::families::{Copula, Parametric};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::heapsort;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

/// A stream's first rows are too few to pay for tables. Since its position alone decides, values
/// do not depend on how calls are chunked.
const WITHOUT_TABLES: u64 = 512;
/// The same for the proposals of rows with several intervals, each of which costs far more.
const WITHOUT_TABULATED: u64 = 64;

/// What a sampler keeps between calls. It takes no memory until it is used.
#[derive(Default)]
pub struct Rows {
    /// By column.
    intervals: Vec<Option<Interval>>,
    has_range: bool,
    /// The order that they call for, and the known coordinates in that order.
    order: Vec<usize>,
    known: Vec<Ends>,
    plan: Plan,
    /// Once it is known whether the family has any.
    tables: Option<Option<Tables>>,
    proposer: Proposer,
}

/// A tabulated copula, for rows with several intervals.
#[derive(Default)]
struct Proposer {
    copula: Option<Box<dyn Copula>>,
    /// The coordinates that it covers.
    count: usize,
    plan: Plan,
}

impl Proposer {
    fn follow(&mut self, base: &dyn Copula, order: &[usize], known: usize) -> Result<()> {
        if self.count < known {
            let count =
                if self.count == 0 { known } else { known.max(2 * self.count).min(order.len()) };
            *self = Self { copula: base.tabulated(count)?, count, plan: Plan::default() };
        }
        if let Some(copula) = self.copula.as_deref().filter(|_| self.plan.order != order) {
            self.plan = Plan::new(copula, order)?;
        }
        Ok(())
    }
}

impl Rows {
    /// Reads a row of bounds. The context comes first, then points, then intervals, then the free
    /// columns. Among ranges the narrowest leads, so that fewer proposals are rejected.
    fn read(
        &mut self,
        model: &Parametric,
        bounds: Bounds,
        row: usize,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (context, dim) = (model.frame.context(), model.frame.dim);
        if self.order.is_empty() {
            (self.intervals, self.known) =
                (memory::filled(dim, None)?, memory::reserve(context + dim)?);
            self.order = memory::collect(0..context + dim)?;
        }
        self.has_range = false;
        for (column, marginal) in model.marginals.iter().enumerate() {
            let mut interval = bounds.interval(row, column, marginal, warning)?;
            let (lower, upper) = bounds.at(row, column);
            if let Some(range) = interval.as_mut().filter(|_| lower < upper) {
                self.has_range = true;
                // The probability of a range this narrow would be lost to rounding.
                if range.low.gap_to(range.high) < 1e-9 * range.low.tail() {
                    range.high = range.low;
                }
            }
            self.intervals[column] = interval;
        }
        let key = |&index: &usize| match self.intervals[index - context] {
            Some(within) if within.is_point() => (0, 0, index),
            Some(within) if self.has_range => (1, within.low.gap_to(within.high).to_bits(), index),
            Some(_) => (1, 0, index),
            None => (2, 0, index),
        };
        heapsort::sort_by(&mut self.order[context..], |a, b| key(a).cmp(&key(b)));
        self.known.clear();
        self.known.resize(context, (Level::HALF, Level::HALF));
        let bounded =
            self.order[context..].iter().map_while(|index| self.intervals[index - context]);
        self.known.extend(bounded.map(|within| (within.low, within.high)));
        Ok(())
    }

    #[expect(clippy::too_many_arguments, reason = "those of `Sampler::between`, and the sampler's")]
    pub fn fill(
        &mut self,
        (model, simd): (&Parametric, Simd),
        work: &mut Work,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (base, context, rows) = (&*model.copula, state.len(), out.shape().rows);
        self.read(model, bounds, 0, warning)?;
        // Tables are made before the first row, so that given values fail before they change `out`.
        let last = substreams.used.saturating_add(rows as u64);
        if self.tables.is_none() && context == 0 && last > WITHOUT_TABLES {
            self.tables = Some(Tables::new(model, simd)?);
        }
        let mut first = 0;
        for row in 0..rows {
            let is_new = bounds.change_at(row);
            if is_new {
                if row > 0 {
                    self.read(model, bounds, row, warning)?;
                }
                self.follow_order(model, row == 0, out)?;
            }
            for (known, &level) in self.known.iter_mut().zip(&*state) {
                *known = (Level(level), Level(level));
            }
            if is_new || context > 0 {
                first = work.fix(self.plan.copula(base), &self.known);
            }
            let has_several = first + 1 < self.known.len();
            if is_new && has_several && last > WITHOUT_TABULATED {
                self.proposer.follow(base, &self.order, self.known.len())?;
            }
            let (mut rng, known) = (substreams.next(), self.known.len());
            if first < known {
                let (plan, copula) = match self.proposer.copula.as_deref() {
                    Some(copula) if has_several && substreams.used > WITHOUT_TABULATED => {
                        (&mut self.proposer.plan, copula)
                    }
                    _ => (&mut self.plan, base),
                };
                let doubt = plan.draw(copula, (&self.known, first), self.has_range, work, &mut rng);
                let doubt = doubt.map_err(|e| bounds.place_row(row, e))?;
                if warning.is_none() {
                    *warning = doubt.map(|doubt| bounds.placed(row, None, doubt.text()));
                }
            }
            let tables = self.tables.as_mut().and_then(Option::as_mut);
            let is_queued = substreams.used > WITHOUT_TABLES
                && tables.is_some_and(|tables| {
                    tables.queue(model, row, &work.memory[..known], &mut rng, out)
                });
            let drawn = if is_queued { known } else { self.order.len() };
            if !is_queued {
                work.finish(self.plan.copula(base), known, &mut rng);
            }
            if context > 0 {
                state.rotate_left(model.frame.dim);
            }
            for (&index, &level) in self.order[context..drawn].iter().zip(&work.point[context..]) {
                let (column, marginal) = (index - context, &model.marginals[index - context]);
                let value = self.intervals[column]
                    .map_or_else(|| marginal.at(level), |within| within.value(marginal, level));
                out.set(row, column, value);
                if context > 0 {
                    state[index - model.frame.dim] = level.0;
                }
            }
        }
        self.tables.iter_mut().flatten().for_each(|tables| tables.flush(model, out));
        Ok(())
    }

    /// Fits the plan and the tables to the bounds that were just read.
    fn follow_order(
        &mut self,
        model: &Parametric,
        is_first: bool,
        out: &mut MatrixMut,
    ) -> Result<()> {
        if self.plan.order != self.order {
            self.plan = Plan::new(&*model.copula, &self.order)?;
        }
        let Some(Some(tables)) = &mut self.tables else { return Ok(()) };
        if is_first {
            // A call that failed may have left rows behind.
            tables.forget();
        }
        tables.follow(model, &self.order, self.known.len(), out)
    }
}
