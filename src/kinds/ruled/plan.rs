//! What one row's bounds mean for the inner kind.

use super::book::Book;
use super::{Ruled, is_step};
use crate::interface::Bounds;
use crate::rules::{Form, Formula, LookUp, Rule, power};
use crate::support::error::{Result, error};
use crate::support::memory;

pub type Ends = (f64, f64);

pub struct Plan {
    /// The bounds asked for, with the ends of a range moved in to the column's grid.
    pub wanted: Vec<Ends>,
    /// For each column NaN, or the value that it has whatever is drawn.
    pub pins: Vec<f64>,
    /// The bounded columns that a drawn row may miss.
    pub unsure: Vec<usize>,
    /// Bounds on the coded row: those that follow from the wanted ones; the same with the wanted ones on the
    /// kind's own values of columns that are overwritten; and only those that were asked for directly.
    pub implied: Vec<Ends>,
    pub guided: Vec<Ends>,
    pub direct: Vec<Ends>,
}

pub fn is_fixed(ends: Ends) -> bool {
    ends.0 == ends.1
}

impl Plan {
    pub fn new(model: &Ruled, bounds: Bounds, row: usize) -> Result<Self> {
        let (book, dim) = (&model.book, model.book.dim());
        let wanted = memory::try_collect((0..dim).map(|column| {
            let ends @ (lower, upper) = bounds.at(row, column);
            let Some(grid) = book.columns[column].grid.filter(|_| lower < upper) else {
                return Ok(ends);
            };
            let inside = (grid.round_up(lower).max(lower), grid.round_down(upper).min(upper));
            let empty = || {
                error!(
                    Argument,
                    "its values have steps of {:?}, and none lies between {lower:?} and {upper:?}",
                    grid.step()
                )
            };
            if inside.0 <= inside.1 { Ok(inside) } else { Err(bounds.place(row, column, empty())) }
        }))?;
        let mut known = memory::copy(&wanted)?;
        if wanted.iter().any(|&ends| ends != Bounds::OPEN) {
            // Twice, since a part that a total fixes may be the key of another rule.
            for _ in 0..2 {
                book.rules().iter().for_each(|rule| forward(book, rule, &mut known));
                book.rules().iter().rev().for_each(|rule| backward(book, rule, &mut known));
            }
        }

        let open = memory::filled(dim, Bounds::OPEN)?;
        let (implied, guided) = (memory::copy(&open)?, memory::copy(&open)?);
        let mut plan = Self {
            wanted,
            pins: memory::filled(dim, f64::NAN)?,
            unsure: Vec::new(),
            implied,
            guided,
            direct: open,
        };
        for column in (0..dim).filter(|&column| known[column] != Bounds::OPEN) {
            plan.add(model, column, &known)?;
        }
        Ok(plan)
    }

    fn add(&mut self, model: &Ruled, column: usize, known: &[Ends]) -> Result<()> {
        let (book, ends, wanted) = (&model.book, known[column], self.wanted[column]);
        let (rule, row) = (book.rule_of(column), |other: usize| known[other].0);
        let is_settled =
            rule.is_none_or(|rule| rule.parents().iter().all(|&parent| is_fixed(known[parent])));
        let is_mended = matches!(rule, Some(Rule::Order(own)) if own.is_mild);
        let is_overwritten = rule.is_some() && !book.recodes(column) && !is_mended;
        let coded = |ends: Ends| {
            let is_plain = ends == wanted && !book.recodes(column);
            let [a, b] = [ends.0, ends.1]
                .map(|end| if end.is_finite() { book.code(column, end, &row) } else { end });
            match (a.min(b), a.max(b)) {
                _ if a.is_nan()
                    || b.is_nan()
                    || a.max(b) == f64::NEG_INFINITY
                    || a.min(b) == f64::INFINITY =>
                {
                    Bounds::OPEN
                }
                _ if is_plain => ends,
                // No user asked for this value, so the kind need not warn that it was never observed.
                (a, b) if a == b && is_step(&*model.inner, column) => {
                    let (marginal, span) =
                        (&model.inner.marginals()[column], book.columns[column].span);
                    let nearest = marginal
                        .locate(a)
                        .map_or(a, |(low, high)| marginal.at(low.toward(high, 0.5)));
                    if book.recodes(column) || (span[0]..=span[1]).contains(&a) {
                        (nearest, nearest)
                    } else {
                        (a, b)
                    }
                }
                (a, b) if a == b && book.recodes(column) && model.inner.has_marginals() => {
                    let marginal = &model.inner.marginals()[column];
                    let inside = a.max(marginal.quantile(0.0)).min(marginal.quantile(1.0));
                    (inside, inside)
                }
                own => own,
            }
        };
        if is_settled && is_fixed(ends) {
            self.pins[column] = ends.0;
        } else if wanted != Bounds::OPEN
            && (!is_settled
                || is_overwritten
                || is_mended
                || book.is_share(column)
                || book.may_shift(column))
        {
            memory::push(&mut self.unsure, column)?;
        }
        if is_overwritten {
            self.guided[column] = wanted;
        } else if is_settled || is_mended {
            (self.implied[column], self.guided[column]) = (coded(ends), coded(ends));
            self.direct[column] = if rule.is_none() { coded(wanted) } else { Bounds::OPEN };
        }
        Ok(())
    }
}

/// Fixes a target whose parents are fixed, unless it was asked to be otherwise.
fn forward(book: &Book, rule: &Rule, known: &mut [Ends]) {
    let (target, row) = (rule.target(), |column: usize| known[column].0);
    let value = match rule {
        _ if !rule.parents().iter().all(|&parent| is_fixed(known[parent])) => None,
        Rule::Formula(own) if own.form == Form::Exact && !own.has_own_blanks => {
            Some(book.columns[target].round(own.join(own.base(row), own.constant)))
        }
        Rule::LookUp(own) => own.value(row),
        _ => None,
    };
    if let Some(value) = value.filter(|value| value.is_finite() && !is_fixed(known[target])) {
        known[target] = (
            value.clamp(known[target].0, known[target].1),
            value.clamp(known[target].0, known[target].1),
        );
    }
}

/// Narrows the parents to what the target's bounds leave them.
fn backward(book: &Book, rule: &Rule, known: &mut [Ends]) {
    let ends = known[rule.target()];
    for (place, &parent) in rule.parents().iter().enumerate().filter(|_| ends != Bounds::OPEN) {
        let (lower, upper) = match rule {
            _ if is_fixed(known[parent]) => continue,
            Rule::Formula(own) if own.form == Form::Shares => continue,
            Rule::Formula(own) if !own.is_greatest => term_ends(book, own, place, known),
            Rule::LookUp(own) => key_ends(own, place, known),
            _ => (f64::NEG_INFINITY, ends.1),
        };
        let habits = &book.columns[parent];
        let (lower, upper) = match habits.grid {
            _ if lower.is_nan() || upper.is_nan() => continue,
            Some(grid) if grid.round_up(lower) <= grid.round_down(upper) => {
                (grid.round_up(lower), grid.round_down(upper))
            }
            Some(_) => continue,
            None if upper - lower <= 1e-12 * (habits.span[1] - habits.span[0] + upper.abs())
                && upper.is_finite() =>
            {
                (lower.midpoint(upper), lower.midpoint(upper))
            }
            None => (lower, upper),
        };
        // An end beyond the data says nothing new, and a range beyond it has no value to draw.
        let is_range = lower < upper;
        let lower = if is_range && lower <= habits.span[0] { f64::NEG_INFINITY } else { lower };
        let upper = if is_range && upper >= habits.span[1] { f64::INFINITY } else { upper };
        let narrowed = (known[parent].0.max(lower), known[parent].1.min(upper));
        let is_within = !is_range || narrowed.0 <= habits.span[1] && narrowed.1 >= habits.span[0];
        if narrowed.0 <= narrowed.1
            && narrowed.0 < f64::INFINITY
            && narrowed.1 > f64::NEG_INFINITY
            && is_within
        {
            known[parent] = narrowed;
        }
    }
}

/// The least and greatest that the key at `place` is where the target is within its bounds; NaN if that
/// does not tell.
fn key_ends(own: &LookUp, place: usize, known: &[Ends]) -> Ends {
    let allows = |column: usize, x: f64| {
        known[column] == Bounds::OPEN || (known[column].0..=known[column].1).contains(&x)
    };
    let entries = own.entries().filter(|(keys, value)| {
        allows(own.target, *value)
            && (own.keys.len() == 1 || allows(own.keys[1 - place], keys[1 - place]))
    });
    let keys = entries.map(|entry| entry.0[place]);
    // Of a band only the ends are listed, so a number within it tells nothing of the group.
    match keys.clone().any(f64::is_nan) || own.has_bands && place + 1 < own.keys.len() {
        true => (f64::NAN, f64::NAN),
        false => keys.fold((f64::NAN, f64::NAN), |ends, key| (ends.0.min(key), ends.1.max(key))),
    }
}

/// The values that the term at `place` can have, by interval arithmetic; NaN if that does not tell.
fn term_ends(book: &Book, own: &Formula, place: usize, known: &[Ends]) -> Ends {
    let sorted = |a: f64, b: f64| if a <= b { (a, b) } else { (b, a) };
    let (lower, upper) = known[own.target];
    let rests = own.rests.map(|rest| if rest == f64::MAX { f64::INFINITY } else { rest });
    let (lower, upper) = (lower - own.slack, upper + own.slack);
    let mut ends = match own.is_product {
        true if lower.max(0.0) < upper && rests[0] > 0.0 => {
            (lower.max(0.0) / rests[1], upper / rests[0])
        }
        true => return (f64::NAN, f64::NAN),
        false => (lower - rests[1], upper - rests[0]),
    };
    for (_, (column, weight)) in own.terms().enumerate().filter(|term| term.0 != place) {
        let (low, high) = known[column];
        let low = if book.columns[column].span[0] >= 0.0 && high >= 0.0 && low < high {
            low.max(0.0)
        } else {
            low
        };
        ends = match own.is_product {
            true if low < 0.0 => return (f64::NAN, f64::NAN),
            true => {
                let (least, most) = sorted(power(low, weight), power(high, weight));
                (ends.0 / most, ends.1 / least)
            }
            false => {
                let (least, most) = sorted(weight * low, weight * high);
                (ends.0 - most, ends.1 - least)
            }
        };
    }
    let [a, b] = [ends.0, ends.1].map(|end| match own.is_product {
        true => power(end, 1.0 / own.weights[place]),
        false => end / own.weights[place],
    });
    sorted(a, b)
}
