//! Exact relations among a table's columns: what they are, and the search for them. The layer in
//! kinds/ruled keeps them, and a fit's check warns of those that a model breaks.
//!
//! A sample of the rows suggests *candidates*, and the whole table then confirms each one that is used.

mod formula;
mod grid;
mod hours;
mod look_up;
mod order;
mod regression;
mod sample;
mod sums;

pub(crate) use formula::{Form, Formula, power};
pub(crate) use grid::Grid;
pub(crate) use hours::Hours;
pub(crate) use look_up::LookUp;
pub(crate) use order::Order;
pub(crate) use sample::{Role, Sample, ascending};

use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::Message;

/// The share of rows that may break a rule, as slips of the pen do.
const DIRTY: f64 = 0.005;
/// A relation is no accident if, without it, this many rows should have broken it. That none does then
/// has a probability of e⁻¹², or 6 in a million.
pub(crate) const TELLING: f64 = 12.0;

/// How many of so many rows may break a rule.
fn forgiven(rows: usize) -> usize {
    (DIRTY * rows as f64) as usize
}

/// A row's value in each column.
pub(crate) type Row<'a> = &'a dyn Fn(usize) -> f64;

/// What the values of some columns, the *parents*, say of another one, the *target*.
pub(crate) enum Rule {
    Formula(Formula),
    LookUp(LookUp),
    Order(Order),
}

/// What a sample suggests, the tightest kinds of rule first. Several may have one target.
pub(crate) fn candidates(sample: &Sample) -> Result<Vec<Rule>> {
    let mut formulas = Vec::new();
    sums::of_neighbours(sample, &mut formulas)?;
    regression::search(sample, &mut formulas)?;
    sums::with_rests(sample, &mut formulas)?;
    let (mut rules, mut loose) = (Vec::new(), Vec::new());
    for formula in formulas {
        let list = if formula.form == Form::Rest { &mut loose } else { &mut rules };
        memory::push(list, Rule::Formula(formula))?;
    }
    look_up::search(sample, &mut rules)?;
    order::search(sample, &mut loose)?;
    memory::grow(&mut rules, loose.len())?;
    rules.extend(loose);
    Ok(rules)
}

impl Rule {
    pub fn target(&self) -> usize {
        match self {
            Self::Formula(own) => own.target,
            Self::LookUp(own) => own.target,
            Self::Order(own) => own.high,
        }
    }

    pub fn parents(&self) -> &[usize] {
        match self {
            Self::Formula(own) => &own.parents,
            Self::LookUp(own) => &own.keys,
            Self::Order(own) => &own.lows,
        }
    }

    pub fn columns(&self) -> impl Iterator<Item = usize> + Clone {
        self.parents().iter().copied().chain([self.target()])
    }

    /// A row with a gap in the rule's columns breaks nothing.
    pub fn is_broken_by(&self, row: Row) -> bool {
        match self {
            Self::Formula(own) => own.is_broken_by(row),
            Self::LookUp(own) => own.is_broken_by(row),
            Self::Order(own) => row(own.high) < own.low(row),
        }
    }

    /// Completes a candidate from the whole table. Returns the rows that break it, or none if those are
    /// too many.
    pub fn confirm(&mut self, data: Matrix) -> Result<Option<usize>> {
        let holds = match self {
            Self::Formula(own) => own.complete(data)?,
            Self::LookUp(own) => own.complete(data).map(|()| true)?,
            Self::Order(own) => own.complete(data).map(|()| true)?,
        };
        let breaks = |&row: &usize| self.is_broken_by(&|column| data.get(row, column));
        let most = forgiven(data.rows());
        let broken = (0..data.rows()).filter(breaks).take(most + 1).count();
        Ok((holds && broken <= most).then_some(broken))
    }

    /// What every row keeps, as a clause.
    pub fn worded(&self) -> Message {
        match self {
            Self::Formula(own) => own.worded(),
            Self::LookUp(own) => own.worded(),
            Self::Order(own) => own.worded(),
        }
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u32s(memory::try_collect(self.columns().map(|own| Ok(own as u32)))?.into_iter())?;
        match self {
            Self::Formula(own) => out.word("formula").and_then(|()| own.write(out)),
            Self::LookUp(own) => out.word("look-up").and_then(|()| own.write(out)),
            Self::Order(own) => out.word("order").and_then(|()| own.write(out)),
        }
    }

    pub fn read(input: &mut Reader, dim: usize) -> Result<Self> {
        let mut parents = memory::collect(input.u32s()?.into_iter().map(|own| own as usize))?;
        let is_valid = parents.len() > 1 && parents.iter().all(|&column| column < dim);
        ensure!(is_valid, Format, "a rule's columns are not valid");
        let target = parents.remove(parents.len() - 1);
        match (input.word()?, parents.len()) {
            ("formula", _) => Formula::read(input, target, parents).map(Self::Formula),
            ("look-up", 1 | 2) => LookUp::read(input, target, parents).map(Self::LookUp),
            ("order", _) => Order::read(input, target, parents).map(Self::Order),
            (word, count) => Err(error!(Format, "it has a rule '{word}' on {count} columns")),
        }
    }
}
