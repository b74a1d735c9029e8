//! The rules that a model keeps, and how they code and decode rows.
//!
//! | a column that is | is coded as |
//! |---|---|
//! | a formula's target, with a rest | the rest |
//! | the higher one of an order that is not mild | its height among the values above the lower ones |
//! | any other time with opening hours | open time |
//! | anything else | itself, which any rule then overwrites or mends |

use crate::interface::Schema;
use crate::numeric::lanes;
use crate::numeric::random::mix;
use crate::rules::{Form, Formula, Grid, Hours, Order, Row, Rule, ascending};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::message::Col;
use crate::support::text::short;
use crate::support::{limits, memory};

/// A description lists this many rules.
const SHOWN: usize = 24;

/// What one column keeps by itself.
pub struct Habits {
    pub grid: Option<Grid>,
    pub hours: Option<Hours>,
    /// The least and greatest value observed.
    pub span: [f64; 2],
}

pub struct Book {
    pub columns: Vec<Habits>,
    /// Each comes after those that write its parents.
    rules: Vec<Rule>,
    /// For each column, the rule that writes it, and the first that reads it.
    writers: Vec<Option<usize>>,
    readers: Vec<Option<usize>>,
}

/// The parts of a whole are all scaled, so their rule writes each and reads none.
pub fn shares(rule: &Rule) -> Option<&Formula> {
    if let Rule::Formula(own) = rule
        && own.form == Form::Shares
    {
        Some(own)
    } else {
        None
    }
}

pub fn written(rule: &Rule) -> impl Iterator<Item = usize> {
    rule.columns().skip(if shares(rule).is_some() { 0 } else { rule.parents().len() })
}

pub fn read_by(rule: &Rule) -> &[usize] {
    if shares(rule).is_some() { &[] } else { rule.parents() }
}

fn recodes(rule: &Rule) -> bool {
    matches!(
        rule,
        Rule::Order(Order { is_mild: false, .. }) | Rule::Formula(Formula { form: Form::Rest, .. })
    )
}

/// The value that a column must keep, where `pins` has one that is not NaN.
#[inline(always)]
fn pin(pins: &[f64], column: usize) -> Option<f64> {
    pins.get(column).copied().filter(|value| !value.is_nan())
}

impl Habits {
    #[inline(always)]
    pub fn round(&self, x: f64) -> f64 {
        self.grid.map_or(x, |grid| grid.round(x))
    }

    /// The same, but not below `least`.
    #[inline(always)]
    fn round_above(&self, x: f64, least: f64) -> f64 {
        match (self.grid, self.round(x)) {
            (Some(grid), near) if near < least => grid.round_up(least),
            (_, near) => near,
        }
    }

    pub fn is_closed(&self, time: f64) -> bool {
        self.hours.as_ref().is_some_and(|hours| hours.is_closed(time))
    }

    /// A time, or the next opening.
    fn next_open(&self, time: f64) -> f64 {
        match &self.hours {
            Some(hours) if hours.is_closed(time) => {
                hours.to_time(hours.to_open_time(time), self.grid)
            }
            _ => time,
        }
    }
}

impl Book {
    pub fn new(columns: Vec<Habits>, rules: Vec<Rule>) -> Result<Self> {
        let (mut writers, mut readers) =
            (memory::filled(columns.len(), None)?, memory::filled(columns.len(), None)?);
        for (place, rule) in rules.iter().enumerate() {
            read_by(rule).iter().for_each(|&column| _ = readers[column].get_or_insert(place));
            for column in written(rule) {
                let is_new = writers[column].replace(place).is_none() && readers[column].is_none();
                ensure!(is_new, Format, "its rules are out of order");
            }
        }
        Ok(Self { columns, rules, writers, readers })
    }

    pub fn dim(&self) -> usize {
        self.columns.len()
    }

    pub fn rules(&self) -> &[Rule] {
        &self.rules
    }

    /// The rule that gives a column its value from others.
    pub fn rule_of(&self, column: usize) -> Option<&Rule> {
        self.writers[column].map(|place| &self.rules[place]).filter(|rule| shares(rule).is_none())
    }

    pub fn is_share(&self, column: usize) -> bool {
        self.writers[column].is_some() && self.rule_of(column).is_none()
    }

    /// Whether a column's coded values are other than its own.
    pub fn recodes(&self, column: usize) -> bool {
        self.rule_of(column).map_or(self.columns[column].hours.is_some(), recodes)
    }

    pub fn is_empty(&self) -> bool {
        self.rules.is_empty()
            && self.columns.iter().all(|own| own.grid.is_none() && own.hours.is_none())
    }

    pub fn without_recoding(mut self) -> Result<Self> {
        self.rules.retain(|rule| !recodes(rule));
        self.columns.iter_mut().for_each(|own| own.hours = None);
        Self::new(self.columns, self.rules)
    }

    /// A column that `is_on_grid` by itself needs none, unless a rule may move it.
    pub fn drop_idle_grids(&mut self, is_on_grid: impl Fn(usize) -> bool) {
        for column in (0..self.dim()).filter(|&column| is_on_grid(column)) {
            let computes = |rule: &&Rule| !matches!(rule, Rule::LookUp(_));
            let is_moved = (self.writers[column].is_some() || self.readers[column].is_some())
                && self
                    .rules
                    .iter()
                    .filter(computes)
                    .any(|rule| rule.columns().any(|own| own == column));
            if !is_moved && self.columns[column].hours.is_none() {
                self.columns[column].grid = None;
            }
        }
    }

    /// The coded value of a column that has `value`, in a row with these others.
    pub fn code(&self, column: usize, value: f64, row: Row) -> f64 {
        match self.rule_of(column) {
            Some(Rule::Formula(own)) if own.form == Form::Rest => own.part(own.base(row), value),
            Some(Rule::Order(own)) if !own.is_mild => own.height(value, own.low(row)),
            Some(_) => value,
            None => {
                self.columns[column].hours.as_ref().map_or(value, |hours| hours.to_open_time(value))
            }
        }
    }

    /// Column-major. A rest that a row does not show is a gap, or that of another row where NaN would be
    /// imitated as a blank of the target's own.
    pub fn code_table(&self, data: Matrix, schema: &Schema) -> Result<Vec<f64>> {
        let mut all = memory::reserve(data.rows() * data.dim())?;
        for column in 0..data.dim() {
            let coded =
                |row| self.code(column, data.get(row, column), &|other| data.get(row, other));
            all.extend((0..data.rows()).map(coded));
            let Some(Rule::Formula(own @ Formula { form: Form::Rest, .. })) = self.rule_of(column)
            else {
                continue;
            };
            let rests = &mut all[column * data.rows()..];
            if rests.iter().all(|rest| rest.is_finite()) {
                continue;
            }
            let shown = ascending(rests.iter().copied())?;
            for (row, rest) in rests.iter_mut().enumerate().filter(|own| !own.1.is_finite()) {
                let lacks = own.parents.iter().any(|&parent| data.get(row, parent).is_nan());
                let is_nan =
                    if lacks { schema.blanks.is_empty() } else { data.get(row, column).is_nan() };
                let numbers = data.row(row).enumerate().filter(|own| !schema.is_category(own.0));
                let hash = numbers.fold(0, |hash, own| mix(hash ^ own.1.to_bits()));
                let other = shown.get((hash % shown.len().max(1) as u64) as usize);
                *rest = other.filter(|_| !is_nan).copied().unwrap_or(f64::NAN);
            }
        }
        Ok(all)
    }

    pub fn decode_row(&self, row: &mut [f64], pins: &[f64]) {
        self.decode(row.as_chunks_mut::<1>().0, pins);
    }

    /// Turns coded rows into rows in place. `pins` is empty, or has for each column NaN or the value that
    /// it gets whatever the rules say.
    #[inline(always)]
    pub fn decode<const N: usize>(&self, columns: &mut [[f64; N]], pins: &[f64]) {
        for (column, (values, own)) in columns.iter_mut().zip(&self.columns).enumerate() {
            match (pin(pins, column), &own.hours, own.grid) {
                (Some(value), ..) => values.fill(value),
                _ if self.writers[column].is_some() => {}
                (_, Some(hours), grid) => {
                    values.iter_mut().for_each(|x| *x = hours.to_time(*x, grid))
                }
                (_, None, Some(grid)) => lanes::map(values, |x| grid.round(x)),
                _ => {}
            }
        }
        for (place, rule) in self.rules.iter().enumerate() {
            let (target, habits) = (rule.target(), &self.columns[rule.target()]);
            match rule {
                Rule::Formula(own) if own.form == Form::Shares => {
                    (0..N).for_each(|row| self.share(rule, own, columns, row, pins))
                }
                _ if pin(pins, target).is_some() => {}
                Rule::Formula(own) => self.compute(place, own, columns, pins),
                Rule::Order(own) => {
                    (0..N).for_each(|row| columns[target][row] = raise(own, habits, columns, row))
                }
                Rule::LookUp(own) => {
                    columns[target] = std::array::from_fn(|row| {
                        let value = own.value(|column| columns[column][row]);
                        value.unwrap_or_else(|| habits.round(columns[target][row]))
                    });
                }
            }
        }
    }

    #[inline(always)]
    fn compute<const N: usize>(
        &self,
        place: usize,
        own: &Formula,
        columns: &mut [[f64; N]],
        pins: &[f64],
    ) {
        let (habits, coded, bases) =
            (&self.columns[own.target], columns[own.target], own.bases(|column| columns[column]));
        let (values, mut is_plain) = (&mut columns[own.target], true);
        let is_positive = own.limits[0] >= 0.0;
        if own.form == Form::Exact {
            *values = std::array::from_fn(|row| own.join(bases[row], own.constant));
        } else {
            *values = std::array::from_fn(|row| {
                let [least, most] = own.rests.map(|rest| own.join(bases[row], rest));
                let value = own.join(bases[row], coded[row]);
                // Within the rule's own range of rests, as far as the plain bounds allow that.
                let bounded = if value < own.limits[0] { own.limits[0].min(most) } else { value };
                let bounded =
                    if value > own.limits[1] { own.limits[1].max(least) } else { bounded };
                if own.is_one_sided() && bounded < least { least } else { bounded }
            });
        }
        match habits.grid {
            Some(_) if own.is_one_sided() => {
                (0..N).for_each(|row| values[row] = habits.round_above(values[row], bases[row]))
            }
            Some(grid) => lanes::map(values, |x| grid.round(x)),
            None => {}
        }
        for row in 0..N {
            is_plain &= values[row].is_finite()
                & !(is_positive & (values[row] < 0.0))
                & !coded[row].is_nan();
        }
        for row in (0..N).filter(|_| !is_plain || habits.hours.is_some()) {
            let (value, coded) = (columns[own.target][row], coded[row]);
            let lacks = || own.parents.iter().any(|&parent| columns[parent][row].is_nan());
            columns[own.target][row] = match own.form {
                _ if coded.is_nan() && own.has_own_blanks => coded,
                _ if !value.is_finite() && own.inherits_blanks && lacks() => f64::NAN,
                Form::Exact if !value.is_finite() => habits.round(coded),
                _ if !value.is_finite() => habits.span[usize::from(value > 0.0)],
                _ if is_positive && value < 0.0 || habits.is_closed(value) => {
                    let shift = self.shift(place, own, value, columns, row, pins);
                    shift.unwrap_or_else(|| {
                        if own.is_one_sided() { habits.next_open(value) } else { value }
                    })
                }
                _ => value,
            };
        }
    }

    /// Whether the rule at `place` may move a column: no earlier one depends on it.
    fn is_loose(&self, place: usize, column: usize) -> bool {
        self.writers[column].is_none() && self.readers[column] == Some(place)
    }

    /// Whether decoding may move a column to keep another one within its bounds or hours.
    pub fn may_shift(&self, column: usize) -> bool {
        self.readers[column].is_some_and(|place| {
            let Rule::Formula(own) = &self.rules[place] else { return false };
            let may_fall = own.rests[0] < 0.0
                || own.terms().any(|(c, weight)| weight < 0.0 || self.columns[c].span[0] < 0.0);
            let is_bounded =
                own.limits[0] >= 0.0 && may_fall || self.columns[own.target].hours.is_some();
            is_bounded && !own.is_product && !own.is_greatest && self.is_loose(place, column)
        })
    }

    /// A sum that is negative or out of hours moves together with one of its terms. Returns its new value.
    fn shift<const N: usize>(
        &self,
        place: usize,
        own: &Formula,
        value: f64,
        columns: &mut [[f64; N]],
        row: usize,
        pins: &[f64],
    ) -> Option<f64> {
        let target = &self.columns[own.target];
        let is_free = |&(column, _): &(usize, f64)| {
            self.is_loose(place, column) && pin(pins, column).is_none() && self.may_shift(column)
        };
        for (column, weight) in own.terms().filter(is_free) {
            let (habits, old) = (&self.columns[column], columns[column][row]);
            let moved = |shift: f64| {
                let new = habits.round(old + shift / weight);
                let sum = target.round(value + weight * (new - old));
                let is_signed =
                    (sum >= 0.0 || own.limits[0] < 0.0) && (new >= 0.0 || habits.span[0] < 0.0);
                (is_signed && sum.is_finite() && !target.is_closed(sum) && !habits.is_closed(new))
                    .then_some((new, sum))
            };
            let found = match target.hours {
                // It is the start that moves, and never the duration.
                Some(_) if habits.span[0] < 0.5 * target.span[0] => None,
                Some(_) => Hours::shifts(habits.grid).find_map(moved),
                // As far above 0 as it was below, so that no heap forms there.
                None => moved(-2.0 * value).or_else(|| moved(-value)),
            };
            if let Some((new, sum)) = found {
                columns[column][row] = new;
                return Some(sum);
            }
        }
        None
    }

    /// Scales the parts that are free to what the others leave of the whole. It is their running sum that
    /// is rounded, so they add up to the last digit.
    fn share<const N: usize>(
        &self,
        rule: &Rule,
        own: &Formula,
        columns: &mut [[f64; N]],
        row: usize,
        pins: &[f64],
    ) {
        let free = || rule.columns().filter(|&column| pin(pins, column).is_none());
        let whole =
            own.constant - rule.columns().filter_map(|column| pin(pins, column)).sum::<f64>();
        let total: f64 = free().map(|column| columns[column][row].max(0.0)).sum();
        let round = |x: f64| self.columns[own.target].grid.map_or(x, |grid| grid.round(x));
        let (mut sum, mut given, last, scale) = (0.0, 0.0, free().last(), whole.max(0.0) / total);
        for column in free() {
            let part = columns[column][row].max(0.0);
            sum += part;
            let upto = match total {
                _ if Some(column) == last && (sum == 0.0 || part > 0.0)
                    || sum == total && sum > 0.0 =>
                {
                    whole.max(0.0)
                }
                _ if scale.is_finite() && sum.is_finite() => (sum * scale).min(whole.max(0.0)),
                _ => 0.0,
            };
            columns[column][row] = round(round(upto) - given);
            given = round(upto);
        }
    }

    pub fn describe(&self) -> Vec<String> {
        let hours = self.columns.iter().enumerate().filter_map(|(column, own)| {
            Some(format!("rule: column {} keeps to {}", Col(column), own.hours.as_ref()?.worded()))
        });
        let count = self.rules.len() + hours.clone().count();
        let rules = self.rules.iter().map(|rule| format!("rule: {}", rule.worded()));
        let mut lines = Vec::from_iter(rules.chain(hours).take(SHOWN));
        lines.extend((count > SHOWN).then(|| format!("and {} more rules", count - SHOWN)));
        let grids = self
            .columns
            .iter()
            .enumerate()
            .filter_map(|(column, own)| Some((Col(column), own.grid?.step())));
        let mut steps = Vec::from_iter(
            grids
                .clone()
                .take(SHOWN)
                .map(|(column, step)| format!("column {column} to {}", short(step))),
        );
        steps.extend(
            grids.count().checked_sub(SHOWN + 1).map(|more| format!("and {} more", more + 1)),
        );
        lines.extend((!steps.is_empty()).then(|| format!("rounds: {}", steps.join(", "))));
        lines
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.count(self.dim())?;
        for own in &self.columns {
            out.f64s(&own.span)?;
            Grid::write(own.grid, out)?;
            Hours::write(own.hours.as_ref(), out)?;
        }
        out.count(self.rules.len())?;
        self.rules.iter().try_for_each(|rule| rule.write(out))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let dim = input.count()?;
        limits::check_shape(dim, 1).map_err(|_| error!(Format, "its rules have {dim} columns"))?;
        let columns = memory::try_collect((0..dim).map(|_| {
            let span = input.f64s()?.try_into().ok().filter(|span: &[f64; 2]| span[0] <= span[1]);
            let span = span.ok_or_else(|| error!(Format, "a column's range is not valid"))?;
            Ok(Habits { span, grid: Grid::read(input)?, hours: Hours::read(input)? })
        }))?;
        let rules = memory::try_collect((0..input.count()?).map(|_| Rule::read(input, dim)))?;
        Self::new(columns, rules)
    }
}

#[inline(always)]
fn raise<const N: usize>(order: &Order, habits: &Habits, columns: &[[f64; N]], row: usize) -> f64 {
    let low = order.low(|column| columns[column][row]);
    let value = match columns[order.high][row] {
        coded if !order.is_mild => order.value(coded, low),
        value if value < low => order.mirrored(value, low),
        value => value,
    };
    habits.next_open(habits.round_above(value, low))
}
