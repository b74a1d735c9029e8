//! Rows within bounds, under rules.
//!
//! Bounds pass to the inner kind as far as they can be coded. For the rest, candidates are drawn until one
//! is within them, which is exact. A value that none hits, as none hits a measurement, takes the nearest
//! of several candidates, and one of its terms is then solved for.

use std::cell::RefCell;

use rand::Rng as _;

use super::Ruled;
use super::plan::{Ends, Plan, is_fixed};
use crate::interface::{Bounds, Sampler, Substreams};
use crate::numeric::random::Key;
use crate::numeric::solve::bisect;
use crate::rules::{Form, Rule};
use crate::support::error::Result;
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::message::{Col, Message, message};
use crate::support::{memory, watch};

/// The candidates that are drawn under one set of bounds. Vectors come in rounds that grow fourfold.
const MOST_CANDIDATES: usize = 512;
const FIRST_ROUND: usize = 8;
/// The nearest will do if it misses given values by this share of their columns' ranges, for each
/// candidate so far. Where hits are common, one is then waited for, and a far tail still has an end.
const NEAR: f64 = 2e-4;
/// A row that was moved by more than this share earns a warning.
const FAR: f64 = 0.1;
/// What missing a range or a label counts for, besides the distance.
const MISSED: f64 = 1.0;
/// A value is solved for with at most this many columns.
const MOST_MOVED: usize = 5;

pub struct Given<'a> {
    pub model: &'a Ruled,
    pub inner: &'a mut dyn Sampler,
    pub bounds: Bounds<'a>,
    pub warning: &'a mut Option<Message>,
}

/// A coded row.
struct Candidate {
    miss: f64,
    coded: Vec<f64>,
    state: Vec<f64>,
    warning: Option<Message>,
}

impl Given<'_> {
    /// `out` changes only if all goes well.
    pub fn fill(
        &mut self,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
    ) -> Result<()> {
        let (rows, dim) = (out.shape().rows, self.model.book.dim());
        let mut values = memory::filled(rows * dim, 0.0)?;
        if !self.all_at_once(state, substreams, &mut values)? {
            let mut plan = Plan::new(self.model, self.bounds, 0)?;
            for (row, values) in values.chunks_exact_mut(dim).enumerate() {
                if row > 0 && self.bounds.change_at(row) {
                    plan = Plan::new(self.model, self.bounds, row)?;
                }
                self.one_row(&plan, row, state, substreams, values)
                    .map_err(|e| self.bounds.place_row(row, e))?;
            }
        }
        values.chunks_exact(dim).enumerate().for_each(|(row, values)| out.set_row(row, values));
        Ok(())
    }

    /// Row-major coded rows, within one row of bounds or one for each.
    fn draw(
        &mut self,
        ends: &[Ends],
        state: &mut [f64],
        substreams: &mut Substreams,
        values: &mut [f64],
        are_candidates: bool,
    ) -> Result<Option<Message>> {
        let (lower, upper) = (
            memory::collect(ends.iter().map(|own| own.0))?,
            memory::collect(ends.iter().map(|own| own.1))?,
        );
        let (dim, mut warning) = (self.model.book.dim(), None);
        let mut out = MatrixMut::new(values, values.len() / dim, dim, Layout::RowMajor)?;
        let mut bounds = Bounds::new(&lower, &upper, dim, Layout::RowMajor)?;
        bounds.are_candidates = are_candidates;
        self.inner.between(bounds, state, substreams, &mut out, &mut warning).map(|()| warning)
    }

    /// One call of the inner kind, if no row needs candidates. False if nothing was done.
    fn all_at_once(
        &mut self,
        state: &mut [f64],
        substreams: &mut Substreams,
        values: &mut [f64],
    ) -> Result<bool> {
        let (dim, count) = (self.model.book.dim(), self.bounds.rows());
        let (mut ends, mut pins, mut wanted) = (
            memory::reserve(count * dim)?,
            memory::reserve(count * dim)?,
            memory::reserve(count * dim)?,
        );
        let mut is_direct = true;
        for row in 0..count {
            let plan = Plan::new(self.model, self.bounds, row)?;
            if !plan.unsure.is_empty() {
                return Ok(false);
            }
            is_direct &= plan.implied == plan.direct;
            ends.extend(plan.implied);
            pins.extend(plan.pins);
            wanted.extend(plan.wanted);
        }
        let (mut after, mut used) = (memory::copy(state)?, *substreams);
        let warning = match self.draw(&ends, &mut after, &mut used, values, false) {
            Err(error) if !error.is_fatal() && !is_direct => return Ok(false),
            drawn => drawn?,
        };
        state.copy_from_slice(&after);
        *substreams = used;
        for (row, values) in values.chunks_exact_mut(dim).enumerate() {
            let own = row % count * dim..(row % count + 1) * dim;
            self.finish(row, values, &pins[own.clone()], &wanted[own]);
        }
        *self.warning = self.warning.take().or(warning);
        Ok(true)
    }

    /// Decodes a row. Its bounds hold in any case, and a rule that they break is warned of.
    fn finish(&mut self, row: usize, values: &mut [f64], pins: &[f64], wanted: &[Ends]) {
        let book = &self.model.book;
        book.decode_row(values, pins);
        for (value, &(lower, upper)) in
            values.iter_mut().zip(wanted).filter(|own| *own.1 != Bounds::OPEN)
        {
            *value = if value.is_nan() && lower == f64::NEG_INFINITY {
                upper
            } else {
                value.max(lower).min(upper)
            };
        }
        if self.warning.is_some() {
            return;
        }
        let is_bounded = |column: usize| wanted[column] != Bounds::OPEN || !pins[column].is_nan();
        let broken = book.rules().iter().find(|rule| {
            rule.columns().any(is_bounded) && rule.is_broken_by(&|column| values[column])
        });
        let closed = || {
            let column = (0..book.dim()).find(|&column| {
                is_bounded(column) && book.columns[column].is_closed(values[column])
            })?;
            Some(message!(
                "column {} keeps to {}",
                Col(column),
                book.columns[column].hours.as_ref()?.worded()
            ))
        };
        *self.warning = broken.map(Rule::worded).or_else(closed).map(|rule| {
            self.bounds.placed(
                row,
                None,
                format_args!("what is asked for breaks the rule that {rule}"),
            )
        });
    }

    fn one_row(
        &mut self,
        plan: &Plan,
        row: usize,
        state: &mut [f64],
        substreams: &mut Substreams,
        values: &mut [f64],
    ) -> Result<()> {
        let mut best = self.best(plan, state, substreams)?;
        let mut pins = memory::copy(&plan.pins)?;
        if best.miss > 0.0 {
            self.solve(plan, &mut best.coded, substreams.used)?;
            // A value that was reached but for rounding is the one that later rules see.
            plan.unsure
                .iter()
                .filter(|&&column| is_fixed(plan.wanted[column]))
                .for_each(|&column| pins[column] = plan.wanted[column].0);
        }
        state.copy_from_slice(&best.state);
        values.copy_from_slice(&best.coded);
        self.finish(row, values, &pins, &plan.wanted);
        let far = (best.miss > FAR).then(|| {
            message!("the model has hardly a row like this, so the nearest one was moved to fit")
        });
        let warning = far.or(best.warning).map(|text| self.bounds.placed(row, None, text));
        *self.warning = self.warning.take().or(warning);
        Ok(())
    }

    /// The first candidate that is within the bounds, or else the nearest. Uses one substream.
    fn best(
        &mut self,
        plan: &Plan,
        state: &[f64],
        substreams: &mut Substreams,
    ) -> Result<Candidate> {
        let (book, dim) = (&self.model.book, self.model.book.dim());
        let mut own = *substreams;
        let key = Key { seed: substreams.next().next_u64(), ..substreams.key };
        let most = if plan.unsure.is_empty() { 1 } else { MOST_CANDIDATES };
        own = if most > 1 { Substreams { key, used: 0 } } else { own };
        let (mut best, mut failure, mut decoded) =
            (None::<Candidate>, None, memory::filled(dim, 0.0)?);
        for (stage, ends) in [&plan.implied, &plan.guided, &plan.direct].into_iter().enumerate() {
            let is_needed =
                if stage == 1 { plan.guided != plan.implied && most > 1 } else { best.is_none() };
            let (mut tried, mut round) = (0, FIRST_ROUND);
            while is_needed && tried < most {
                watch::poll()?;
                let count = if state.is_empty() { round.min(most - tried) } else { 1 };
                let (mut rows, mut after) =
                    (memory::filled(count * dim, 0.0)?, memory::copy(state)?);
                let warning = match self.draw(ends, &mut after, &mut own, &mut rows, true) {
                    Err(error) if !error.is_fatal() => {
                        failure = Some(error);
                        break;
                    }
                    drawn => drawn?,
                };
                for coded in rows.chunks_exact(dim) {
                    decoded.copy_from_slice(coded);
                    book.decode_row(&mut decoded, &plan.pins);
                    let miss = plan
                        .unsure
                        .iter()
                        .map(|&column| self.miss(plan, column, decoded[column]))
                        .sum();
                    if best.as_ref().is_none_or(|best| miss < best.miss) {
                        let (coded, state) = (memory::copy(coded)?, memory::copy(&after)?);
                        best = Some(Candidate { miss, coded, state, warning: warning.clone() });
                    }
                }
                (tried, round) = (tried + count, (4 * round).min(most));
                if let Some(best) = best.take_if(|best| best.miss <= FAR.min(NEAR * tried as f64)) {
                    return Ok(best);
                }
            }
        }
        best.ok_or_else(|| failure.expect("a stage without a candidate has failed"))
    }

    /// How far a value is from its bounds, as a share of its column's range.
    fn miss(&self, plan: &Plan, column: usize, value: f64) -> f64 {
        let (book, ends @ (lower, upper)) = (&self.model.book, plan.wanted[column]);
        let span = book.columns[column].span;
        let distance = ((lower - value).max(value - upper) / (span[1] - span[0])).min(MISSED);
        match book.rule_of(column) {
            _ if lower <= value && value <= upper => 0.0,
            Some(Rule::LookUp(_)) => 2.0 * MISSED,
            _ if is_fixed(ends) => distance.max(f64::MIN_POSITIVE),
            _ => MISSED + distance,
        }
    }

    /// Moves a coded row until its decoded one is within the bounds, as far as that can be done.
    fn solve(&self, plan: &Plan, coded: &mut [f64], turn: u64) -> Result<()> {
        let (book, mut decoded) = (&self.model.book, memory::copy(coded)?);
        for rule in book.rules().iter().filter(|rule| plan.unsure.contains(&rule.target())) {
            let (target, (lower, upper)) = (rule.target(), plan.wanted[rule.target()]);
            let mut value = |coded: &[f64]| {
                decoded.copy_from_slice(coded);
                book.decode_row(&mut decoded, &plan.pins);
                decoded[target]
            };
            if (lower..=upper).contains(&value(coded)) {
                continue;
            }
            let mut movers = Vec::new();
            self.movers(plan, target, &mut movers);
            if let Rule::LookUp(own) = rule {
                let allows = |(&key, x): (&usize, f64)| match plan.pins[key] {
                    pin if pin.is_nan() => {
                        plan.wanted[key] == Bounds::OPEN
                            || (plan.wanted[key].0..=plan.wanted[key].1).contains(&x)
                    }
                    pin => pin == x,
                };
                let mut entries = own.entries().filter(|(keys, x)| {
                    (lower..=upper).contains(x) && own.keys.iter().zip(*keys).all(allows)
                });
                let count = entries.clone().count().max(1);
                if let Some((keys, _)) = entries.nth((turn % count as u64) as usize) {
                    own.keys
                        .iter()
                        .zip(keys)
                        .filter(|key| !book.recodes(*key.0))
                        .for_each(|(&key, x)| coded[key] = x);
                }
            } else {
                let goal = value(coded).max(lower).min(upper);
                let slack = 1e-12
                    * (goal.abs() + book.columns[target].span[1] - book.columns[target].span[0]);
                reach(coded, &movers, goal, (lower - slack, upper + slack), &mut value);
            }
        }
        Ok(())
    }

    /// Lists the coded columns that a column's value moves with, each with its room: the greatest terms first,
    /// and a rest last.
    fn movers(&self, plan: &Plan, column: usize, movers: &mut Vec<(usize, Ends)>) {
        let (book, (lower, upper)) = (&self.model.book, plan.implied[column]);
        if !plan.pins[column].is_nan()
            || movers.len() == MOST_MOVED
            || movers.iter().any(|own| own.0 == column)
        {
            return;
        }
        let [least, most] = book.columns[column].span;
        let room = match book.rule_of(column) {
            Some(Rule::LookUp(_)) => return,
            Some(Rule::Order(own)) => {
                if own.is_mild {
                    (least, most)
                } else {
                    (0.0, 1.0)
                }
            }
            Some(Rule::Formula(own)) => {
                let part = |&(parent, weight): &(usize, f64)| {
                    let [least, most] = book.columns[parent].span;
                    weight.abs() * (most - least) / if own.is_product { most } else { 1.0 }
                };
                let mut terms = Vec::from_iter(
                    own.terms().filter(|term| plan.pins[term.0].is_nan()).take(4 * MOST_MOVED),
                );
                terms.sort_unstable_by(|a, b| part(b).total_cmp(&part(a)));
                // A term that is bounded itself has been solved for, and stays.
                let free = terms.into_iter().filter(|term| {
                    !plan.unsure.contains(&term.0) || !is_fixed(plan.wanted[term.0])
                });
                free.for_each(|term| self.movers(plan, term.0, movers));
                if own.form != Form::Rest {
                    return;
                }
                (own.rests[0], own.rests[1].min(most - least + most.abs()).max(own.rests[0]))
            }
            None => (book.code(column, least, &|_| 0.0), book.code(column, most, &|_| 0.0)),
        };
        let room = (room.0.max(lower), room.1.min(upper));
        movers.extend((movers.len() < MOST_MOVED && room.0 < room.1).then_some((column, room)));
    }
}

/// Moves the first column by bisection, and what its grid or its room leaves undone falls to the next ones.
fn reach(
    coded: &mut [f64],
    movers: &[(usize, Ends)],
    goal: f64,
    within: Ends,
    value: &mut dyn FnMut(&[f64]) -> f64,
) -> bool {
    let Some((&(column, (low, high)), others)) = movers.split_first() else { return false };
    let mut at = |coded: &mut [f64], x: f64| {
        coded[column] = x;
        value(coded)
    };
    let (old, sign) = (coded[column], if at(coded, high) < at(coded, low) { -1.0 } else { 1.0 });
    let probe = RefCell::new(|x| at(coded, x));
    let edge = bisect(low, high, |x| sign * probe.borrow_mut()(x) >= sign * goal);
    let sides = [edge.next_down().max(low), edge];
    if let Some(side) =
        sides.into_iter().rev().find(|&x| (within.0..=within.1).contains(&at(coded, x)))
    {
        coded[column] = side;
        return true;
    }
    // A blank among the other terms hides every value, so this column may have to stay as it was.
    [sides[0], sides[1], old].into_iter().any(|x| {
        coded[column] = x;
        reach(coded, others, goal, within, value)
    })
}
