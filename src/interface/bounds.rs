//! Bounds on the rows to draw, and what they mean in copula scale.

use std::fmt::Display;

use crate::marginal::{Marginal, Rule};
use crate::numeric::level::Level;
use crate::numeric::solve::bisect;
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::{Layout, Shape};
use crate::support::message::{Col, Message, message};

/// The least and greatest value of each column: one row for all rows, or one for each.
#[derive(Clone, Copy)]
pub(crate) struct Bounds<'a> {
    lower: &'a [f64],
    upper: &'a [f64],
    shape: Shape,
    /// Whether the rows are candidates, of which the caller keeps one. They may then share the work of
    /// drawing, and so depend on each other and on their number.
    pub are_candidates: bool,
}

impl<'a> Bounds<'a> {
    /// The bounds of a column that is free.
    pub const OPEN: (f64, f64) = (f64::NEG_INFINITY, f64::INFINITY);

    /// `lower` and `upper` hold the same number of whole rows. NaN leaves a side open.
    pub fn new(lower: &'a [f64], upper: &'a [f64], dim: usize, layout: Layout) -> Result<Self> {
        let bounds = Self {
            lower,
            upper,
            shape: Shape { rows: lower.len() / dim, dim, layout },
            are_candidates: false,
        };
        for (row, column) in (0..bounds.rows()).flat_map(|row| (0..dim).map(move |c| (row, c))) {
            let (lower, upper) = bounds.at(row, column);
            if lower > upper || lower == f64::INFINITY || upper == f64::NEG_INFINITY {
                let empty = error!(Argument, "no number lies between {lower:?} and {upper:?}");
                return Err(bounds.place(row, column, empty));
            }
        }
        Ok(bounds)
    }

    /// 1, or the number of rows to draw.
    pub fn rows(self) -> usize {
        self.shape.rows
    }

    /// The bounds of a value, both included. An open side is infinite, and a fixed value has
    /// equal ends. With one row for all, `row` does not matter.
    #[inline]
    pub fn at(self, row: usize, column: usize) -> (f64, f64) {
        let index = if self.rows() == 1 { column } else { self.shape.index(row, column) };
        let or = |bound: f64, open: f64| if bound.is_nan() { open } else { bound };
        (or(self.lower[index], f64::NEG_INFINITY), or(self.upper[index], f64::INFINITY))
    }

    /// Whether the first row has a column that is neither free nor fixed.
    pub fn has_range(self) -> bool {
        (0..self.shape.dim).map(|c| self.at(0, c)).any(|ends| ends.0 < ends.1 && ends != Self::OPEN)
    }

    /// Whether `row` is the first, or has other bounds than the row before it.
    #[inline]
    pub fn change_at(self, row: usize) -> bool {
        let differs = |column| self.at(row, column) != self.at(row - 1, column);
        row == 0 || self.rows() > 1 && (0..self.shape.dim).any(differs)
    }

    /// [`Interval::new`] for a value's bounds. Errors and warnings name the place.
    #[inline]
    pub fn interval(
        self,
        row: usize,
        column: usize,
        marginal: &Marginal,
        warning: &mut Option<Message>,
    ) -> Result<Option<Interval>> {
        let (lower, upper) = self.at(row, column);
        if lower == upper && warning.is_none() {
            *warning = unseen(marginal, lower).map(|text| self.placed(row, Some(column), &text));
        }
        Interval::new(marginal, (lower, upper)).map_err(|e| self.place(row, column, e))
    }

    /// Names the column in front of a message, and the row if each has bounds of its own.
    pub fn place(self, row: usize, column: usize, error: Error) -> Error {
        Error::new(error.kind(), format_args!("{}", self.placed(row, Some(column), error.parts())))
    }

    /// The same for an error about a whole row.
    pub fn place_row(self, row: usize, error: Error) -> Error {
        if self.rows() > 1 { error.at(format_args!("row {}", row + 1)) } else { error }
    }

    /// The same for a warning, which may be about a whole row.
    pub fn placed(self, row: usize, column: Option<usize>, text: impl Display) -> Message {
        match (self.rows() > 1, column) {
            (true, Some(column)) => message!("row {}, column {}: {text}", row + 1, Col(column)),
            (true, None) => message!("row {}: {text}", row + 1),
            (false, Some(column)) => message!("column {}: {text}", Col(column)),
            (false, None) => message!("{text}"),
        }
    }
}

/// The levels whose values lie within bounds. Even a fixed value has many where it has a mass, as
/// counts and ties do.
#[derive(Clone, Copy, Debug, PartialEq)]
pub(crate) struct Interval {
    pub low: Level,
    pub high: Level,
    /// The least and greatest value to emit.
    pub least: f64,
    pub greatest: f64,
}

impl Interval {
    /// `None` if both sides are open. A range that holds no value of the marginal is refused. A
    /// fixed value that a marginal of observed values lacks stands for the nearest that it has.
    #[inline]
    pub fn new(marginal: &Marginal, (lower, upper): (f64, f64)) -> Result<Option<Self>> {
        if (lower, upper) == Bounds::OPEN {
            return Ok(None);
        }
        if lower == upper {
            let (low, high) = marginal.locate(lower)?;
            return Ok(Some(Self { low, high, least: lower, greatest: upper }));
        }
        let (low, least) = match levels_of(marginal, lower) {
            Some((low, _)) => (low, lower),
            None => first_level(lower, |level| marginal.at(level)),
        };
        let (high, greatest) = match levels_of(marginal, upper) {
            Some((_, high)) => (high, upper),
            None => {
                let (level, value) = first_level(-upper, |level| -marginal.at(level.flipped()));
                (level.flipped(), -value)
            }
        };
        ensure!(
            lower <= least && least <= greatest && greatest <= upper,
            Argument,
            "its marginal, {marginal}, has no value between {lower:?} and {upper:?}; its values run from {:?} to {:?}",
            marginal.at(Level::new(0.0)),
            marginal.at(Level::new(1.0))
        );
        Ok(Some(Self { low, high: if high.is_below(low) { low } else { high }, least, greatest }))
    }

    /// Whether it is one level, and so has a density instead of a mass.
    #[inline]
    pub fn is_point(self) -> bool {
        self.low == self.high
    }

    /// Whether it has one value to emit.
    #[inline]
    pub fn is_fixed(self) -> bool {
        self.least == self.greatest
    }

    /// The value to emit for one of its levels. Rounding never takes that past a bound.
    #[inline]
    pub fn value(self, marginal: &Marginal, level: Level) -> f64 {
        if self.is_fixed() { self.least } else { self.hold(marginal.at(level)) }
    }

    /// Moves a value inside.
    #[inline]
    pub fn hold(self, value: f64) -> f64 {
        if value > self.least { value.min(self.greatest) } else { self.least }
    }
}

/// The least and greatest level of `x`, if it is a value of the marginal.
fn levels_of(marginal: &Marginal, x: f64) -> Option<(Level, Level)> {
    (x.is_finite() && stand_in(marginal, x).is_none()).then(|| marginal.locate(x).ok())?
}

/// The least level at which a rising function reaches `goal`, or else the greatest level, and the
/// value there.
fn first_level(goal: f64, value: impl Fn(Level) -> f64) -> (Level, f64) {
    if goal == f64::NEG_INFINITY {
        return (Level::new(0.0), goal);
    }
    let reached = |level: f64| value(Level(level)) >= goal;
    let level = match f64::MIN_POSITIVE {
        least if reached(least) => least,
        least if reached(0.5) => bisect(least, 0.5, reached),
        least => bisect(-0.5, -least, reached),
    };
    (Level(level), value(Level(level)))
}

/// The value that stands in for `x`, where a marginal of observed values does not have that.
#[inline]
fn stand_in(marginal: &Marginal, x: f64) -> Option<f64> {
    let Marginal::Observed(observed) = marginal else { return None };
    let nearest = match observed.rule() {
        Rule::Step => observed.at_position(observed.positions_of(x).1),
        _ => x.max(observed.at_position(0.0)).min(observed.at_position(observed.len() as f64)),
    };
    (nearest != x).then_some(nearest)
}

/// The warning for a given value that lies beyond the observed range, or is an unseen code.
pub(crate) fn unseen(marginal: &Marginal, x: f64) -> Option<Message> {
    let nearest = stand_in(marginal, x)?;
    let (least, greatest) = (marginal.quantile(0.0), marginal.quantile(1.0));
    Some(match (least..=greatest).contains(&x) {
        true => message!("{x:?} was never observed, so the model takes it for {nearest:?}"),
        false => message!(
            "{x:?} is beyond the observed range, {least:?} to {greatest:?}, so the model takes it for {nearest:?}"
        ),
    })
}
