//! Rows within bounds, and the start of a series after a history.
//!
//! Under an explicit k they follow the copula's own conditional law. Under `k=auto` a cell holds
//! about four rows, which is too few to make a distribution of, so near rows serve as well.

use super::Empirical;
use super::chain::{Slots, slots_of, store};
use super::condition::{Axis, Condition, Role, Span, or_rank};
use super::grid::Grid;
use super::nearest::{Candidates, ENOUGH};
use crate::interface::{Bounds, History, Interval, Substreams, unseen};
use crate::marginal::Marginal;
use crate::numeric::random::{Rng, uniform};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::{Message, message, opt};

/// A value is far out if the sample would hold fewer rows than this beyond it, on average.
const UNREACHED: f64 = 0.01;
/// A draw from fewer windows than this is warned of.
const FEW: usize = 10;
/// This many steps with the same values pay for a list of the windows that have them.
const STEADY: usize = 64;

/// What the bounds ask of one column.
#[derive(Clone, Copy)]
enum Request {
    Free,
    Value(f64),
    /// The range, and its positions.
    Range(Interval, Span),
}

/// A sampler's scratch space for all this. It takes no memory until it is used.
#[derive(Default)]
pub struct Chooser {
    /// Whether even `k=auto` keeps to the cells, as pwlCopula does.
    keeps_to_cells: bool,
    /// By column, once it is known: whether near values may stand in for a given one.
    smooth: Vec<Option<bool>>,
    given: Vec<Condition>,
    conditions: Vec<Condition>,
    candidates: Candidates,
    /// Those for `given` alone, where many steps of a series share that.
    matching: Candidates,
}

impl Chooser {
    pub fn keeping_to_cells() -> Self {
        Self { keeps_to_cells: true, ..Self::default() }
    }

    /// `Near` where the column allows it, and else `strict`.
    fn role(&mut self, model: &Empirical, column: usize, strict: Role) -> Result<Role> {
        if self.keeps_to_cells || !model.grids[column].is_auto() {
            return Ok(strict);
        }
        if self.smooth.is_empty() {
            self.smooth = memory::filled(model.dim(), None)?;
        }
        if self.smooth[column].is_none() {
            self.smooth[column] = Some(!model.holds_categories(column)?);
        }
        Ok(if self.smooth[column] == Some(true) { Role::Near(1.0) } else { strict })
    }

    fn value(&mut self, model: &Empirical, axis: Axis, value: f64) -> Result<Condition> {
        let (span, role) =
            (model.span_of(value, axis.column)?, self.role(model, axis.column, Role::Given)?);
        Ok(Condition { axis, span, role, is_range: false })
    }

    /// The windows that may come first: all of them, or those that follow `history`.
    pub fn first_slots(
        &mut self,
        model: &Empirical,
        history: Option<History>,
        rng: &mut Rng,
    ) -> Result<Slots> {
        let all = Slots { start: 0, count: model.windows() as u32 };
        let (Some(history), Some(chain)) = (history, &model.chain) else { return Ok(all) };
        self.conditions.clear();
        for (index, &value) in history.recent.iter().enumerate() {
            let axis = model.axis(model.dim() + index);
            let condition = self.value(model, axis, value).map_err(|e| e.in_column(axis.column))?;
            memory::push(&mut self.conditions, condition)?;
        }
        self.candidates.select(model, &self.conditions, model.near_rows())?;
        Ok(chain.successors[self.candidates.draw(rng)])
    }

    /// The warning about the windows that served last, if they were few or did not fit.
    pub fn doubt(&self, model: &Empirical) -> Option<Message> {
        let count = self.candidates.count();
        if self.candidates.meet_the_given() && count >= FEW.min(model.near_rows()) {
            return None;
        }
        let is_explicit = |c: &Condition| !model.grids[c.axis.column].is_auto();
        let advice = match self.conditions.iter().any(is_explicit) {
            true => message!("use {}, a smaller k or {}", opt!("k=auto"), opt!("model=auto")),
            false => message!("use {} or more data", opt!("model=auto")),
        };
        let rows = if count == 1 { "1 row serves".into() } else { format!("{count} rows serve") };
        Some(match self.candidates.meet_the_given() {
            true => message!("of the sample, only {rows}, so the draws vary too little; {advice}"),
            false => message!(
                "no row of the sample has these values together, so the nearest {rows}; {advice}"
            ),
        })
    }

    /// Turns a row of bounds into `requests` and `self.given`.
    fn read(
        &mut self,
        model: &Empirical,
        (bounds, row): (Bounds, usize),
        requests: &mut [Request],
        warning: &mut Option<Message>,
    ) -> Result<()> {
        self.given.clear();
        for (column, marginal) in model.marginals.iter().enumerate() {
            let (lower, upper) = bounds.at(row, column);
            let axis = Axis { lag: 0, column, by_rank: false };
            let range = if lower == upper {
                None
            } else {
                bounds.interval(row, column, marginal, warning)?
            };
            let condition = match range {
                None if lower < upper => {
                    requests[column] = Request::Free;
                    continue;
                }
                Some(range) if !range.is_fixed() => {
                    let condition = model.range(axis, range);
                    requests[column] = Request::Range(range, condition.span);
                    // A range with few rows in it is as good as a value.
                    match condition.span.1 - condition.span.0 < ENOUGH as f64 {
                        true => {
                            Condition { role: self.role(model, column, Role::Given)?, ..condition }
                        }
                        false => condition,
                    }
                }
                _ => {
                    let value = range.map_or(lower, |range| range.least);
                    requests[column] = Request::Value(value);
                    self.value(model, axis, value).map_err(|e| bounds.place(row, column, e))?
                }
            };
            if warning.is_none() && lower == upper {
                let text = unseen(marginal, lower).or_else(|| model.far_out(marginal, lower));
                *warning = text.map(|text| bounds.placed(row, Some(column), &text));
            }
            memory::push(&mut self.given, condition)?;
        }
        Ok(())
    }

    /// Selects the windows for `self.given`, after the context of the window in a slot.
    fn select(&mut self, model: &Empirical, context: Option<usize>) -> Result<()> {
        self.conditions.clear();
        memory::grow(&mut self.conditions, model.dim() * model.window)?;
        let coordinates = context.map_or(0, |_| model.dim() * (model.window - 1));
        for axis in (0..coordinates).map(|coordinate| model.axis(coordinate)) {
            let span = axis.span(model, axis.key(model, context.unwrap_or(0)));
            let role = self.role(model, axis.column, Role::Context)?;
            self.conditions.push(Condition { axis, span, role, is_range: false });
        }
        // The given values count as much as the whole context.
        let near = Role::Near((coordinates as f64 / self.given.len() as f64).max(1.0));
        self.conditions.extend(self.given.iter().map(|&given| match given.role {
            Role::Near(_) => Condition { role: near, ..given },
            _ => given,
        }));
        // A path gathers spread from step to step, so each step blurs its context no more than it must.
        let is_sparing = context.is_some() || self.given.iter().all(|given| given.is_range);
        let wanted = if is_sparing { ENOUGH.min(model.near_rows()) } else { model.near_rows() };
        self.candidates.select(model, &self.conditions, wanted)
    }

    pub fn between(
        &mut self,
        model: &Empirical,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let mut requests = memory::filled(model.dim(), Request::Free)?;
        self.read(model, (bounds, 0), &mut requests, warning)?;
        // Where a context has enough windows with the given cells, a search would find just those.
        let is_steady = !state.is_empty()
            && bounds.rows() == 1
            && out.shape().rows >= STEADY
            && !self.given.is_empty()
            && self
                .given
                .iter()
                .all(|given| !given.is_range && !model.grids[given.axis.column].is_auto());
        if is_steady {
            self.matching.select(model, &self.given, 1)?;
        }
        let is_steady = is_steady && self.matching.meet_the_given();
        let is_explicit = !model.grids.iter().any(Grid::is_auto);
        let all = Slots { start: 0, count: model.windows() as u32 };
        for row in 0..out.shape().rows {
            let is_new = bounds.change_at(row);
            if is_new && row > 0 {
                self.read(model, (bounds, row), &mut requests, warning)?;
            }
            let is_fixed = requests.iter().all(|request| matches!(request, Request::Value(_)));
            let (slots, mut rng) =
                (if state.is_empty() { all } else { slots_of(state) }, substreams.next());
            let fewest = if !is_explicit {
                ENOUGH
            } else if warning.is_none() {
                FEW
            } else {
                1
            };
            let slot = if self.given.is_empty() || is_fixed && state.is_empty() {
                slots.start as usize + (uniform(&mut rng) * f64::from(slots.count)) as usize
            } else if is_steady
                && let Some(slot) = self.matching.draw_among(slots.range(), fewest, &mut rng)
            {
                slot
            } else {
                if is_new || !state.is_empty() {
                    self.select(model, (slots != all).then_some(slots.start as usize))?;
                    if warning.is_none() && !is_fixed {
                        *warning = self.doubt(model).map(|text| bounds.placed(row, None, &text));
                    }
                }
                self.candidates.draw(&mut rng)
            };
            if let Some(chain) = &model.chain {
                store(chain.successors[slot], state);
            }
            let source = model.last_row(slot);
            for (column, &request) in requests.iter().enumerate() {
                let value = match request {
                    Request::Free => model.value_in_cell(source, column, uniform(&mut rng)),
                    Request::Value(value) => value,
                    Request::Range(range, span) => {
                        model.value_in_range((source, column), range, span, uniform(&mut rng))
                    }
                };
                out.set(row, column, value);
            }
        }
        Ok(())
    }
}

impl Empirical {
    /// How many near windows serve for values or a history. The limit bounds the cost of a row.
    fn near_rows(&self) -> usize {
        (2 * self.windows().isqrt()).min(128)
    }

    /// The condition that a range sets on a window's last row.
    fn range(&self, axis: Axis, range: Interval) -> Condition {
        let (n, by_rank) = (self.rows as f64, self.observed.is_some());
        let span = match &self.marginals[axis.column] {
            Marginal::Observed(observed) if by_rank => (
                observed.sorted().partition_point(|&x| x < range.least) as f64,
                observed.sorted().partition_point(|&x| x <= range.greatest) as f64,
            ),
            _ => {
                // An end that rounding has moved off a rank must not reach into the next cell.
                let snap = |x: f64| if (x - x.round()).abs() < 1e-15 * n { x.round() } else { x };
                (snap(range.low.probability() * n), snap(range.high.probability() * n))
            }
        };
        Condition {
            axis: Axis { by_rank, ..axis },
            span: or_rank(span),
            role: Role::Given,
            is_range: true,
        }
    }

    /// The value at `share` of what the cell of a sample value has in common with a range. A cell
    /// outside moves to the range's nearer end.
    fn value_in_range(
        &self,
        (row, column): (usize, usize),
        range: Interval,
        (low, high): Span,
        share: f64,
    ) -> f64 {
        if self.observed.is_some() {
            let value = self.value_in_cell(row, column, share);
            if range.hold(value) == value {
                return value;
            }
        }
        let (start, width) = self.span(row, column);
        let (start, width) = (f64::from(start), f64::from(width));
        let start = if start >= high {
            high - width
        } else if start + width <= low {
            low
        } else {
            start
        };
        let [from, to] =
            [start, start + width].map(|end| ((end - low) / (high - low)).clamp(0.0, 1.0));
        range.value(
            &self.marginals[column],
            range.low.toward(range.high, from + share * (to - from)),
        )
    }

    /// The warning for a value of a standard distribution that no sample of this size reaches.
    fn far_out(&self, marginal: &Marginal, value: f64) -> Option<Message> {
        let Marginal::Standard(_) = marginal else { return None };
        let (low, high) = marginal.locate(value).ok()?;
        (high.below().min(low.above()) * (self.rows as f64) < UNREACHED).then(|| {
            message!(
                "{value:?} is far beyond what {} rows reach, so the outermost rows serve",
                self.rows
            )
        })
    }
}
