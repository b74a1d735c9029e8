//! A column is a weighted sum of others plus a *rest*, or a product of their powers times a rest.

use super::sample::ascending;
use super::{Grid, Row, Sample, forgiven};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message};
use crate::support::syntax::word_for;
use crate::support::text::{listed, short, to_digits};

/// The share of its size by which a computed value may be off, for each term.
const ROUNDING: f64 = 8.0 * f64::EPSILON;
/// The share of rows whose rests may lie outside twice the range that the sample showed.
const ASTRAY: f64 = 0.02;
/// An end of a column is plainly a bound if this share of the rows, and more than two, lie on it.
const HEAP: f64 = 0.01;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// The rest is a constant.
    Exact,
    /// The same, for parts that are never negative and have a constant sum.
    Shares,
    /// The rest varies, but little beside the target.
    Rest,
}

const FORMS: [(&str, Form); 3] =
    [("exact", Form::Exact), ("shares", Form::Shares), ("rest", Form::Rest)];

pub struct Formula {
    pub target: usize,
    pub parents: Vec<usize>,
    /// A product's are the powers.
    pub weights: Vec<f64>,
    pub is_product: bool,
    /// Whether the greatest parent stands for their sum, as a day's high is above its open and its close.
    pub is_greatest: bool,
    pub form: Form,
    /// The usual rest, and the least and greatest that the rule allows. `f64::MAX` is no bound.
    pub constant: f64,
    pub rests: [f64; 2],
    /// How far the target may be off, as its own rounding leaves it.
    pub slack: f64,
    /// What rests are rounded to, so that equal ones are equal doubles.
    pub rest_grid: Option<Grid>,
    /// The plain bounds of the target, such as 0.
    pub limits: [f64; 2],
    /// Whether the target is NaN wherever a parent is, and whether it is anywhere else.
    pub inherits_blanks: bool,
    pub has_own_blanks: bool,
}

/// Whole and half powers are exact, as the data's own arithmetic was.
#[inline(always)]
pub fn power(x: f64, exponent: f64) -> f64 {
    let plain = match exponent.abs() {
        1.0 => x,
        2.0 => x * x,
        3.0 => x * x * x,
        0.5 => x.sqrt(),
        _ => return libm::pow(x, exponent),
    };
    if exponent < 0.0 { 1.0 / plain } else { plain }
}

/// Names the columns that another one is at least.
pub fn each_of(columns: &[usize]) -> String {
    let names = listed(columns.iter().map(|&column| Col(column)));
    if columns.len() == 1 { format!("column {names}") } else { format!("each of columns {names}") }
}

impl Formula {
    /// An exact one that lacks its constant.
    pub fn new(
        sample: &Sample,
        target: usize,
        terms: &[(usize, f64)],
        is_product: bool,
    ) -> Result<Self> {
        let mut terms = memory::copy(terms)?;
        terms.sort_unstable_by_key(|term| term.0);
        let own = &sample.columns[target];
        let sizes =
            terms.iter().map(|&(column, weight)| weight.abs() * sample.columns[column].size());
        let size = if is_product {
            (terms.len() + 1) as f64 * own.size()
        } else {
            own.size() + sizes.sum::<f64>()
        };
        let is_whole = !is_product && terms.iter().all(|term| term.1.fract() == 0.0);
        let grids = terms.iter().map(|term| sample.columns[term.0].grid);
        let finest = grids.fold(own.grid.map(Grid::decimals), |a, b| {
            a.zip(b.map(Grid::decimals)).map(|(a, b)| if a.step() < b.step() { a } else { b })
        });
        // A sum of decimals is right to its last digit. Anything else was rounded to the target's.
        let is_on_grid = is_whole && finest == own.grid.map(Grid::decimals);
        let error = if is_on_grid { (ROUNDING * size).min(0.4 * own.step()) } else { 0.0 };
        Ok(Self {
            target,
            parents: memory::collect(terms.iter().map(|term| term.0))?,
            weights: memory::collect(terms.iter().map(|term| term.1))?,
            is_product,
            is_greatest: false,
            form: Form::Exact,
            constant: 0.0,
            rests: [0.0; 2],
            slack: if error > 0.0 { error } else { ROUNDING * size + 0.5 * own.step() },
            rest_grid: is_whole.then(|| finest.or(Grid::above_error(ROUNDING * size))).flatten(),
            limits: [f64::MIN, f64::MAX],
            inherits_blanks: true,
            has_own_blanks: false,
        })
    }

    pub fn with_constant(self, constant: f64) -> Self {
        Self { constant, rests: [constant; 2], ..self }
    }

    pub fn terms(&self) -> impl ExactSizeIterator<Item = (usize, f64)> + Clone {
        self.parents.iter().copied().zip(self.weights.iter().copied())
    }

    /// The sum or product without the rest.
    #[inline(always)]
    pub fn base(&self, row: impl Fn(usize) -> f64) -> f64 {
        self.bases(|column| [row(column)])[0]
    }

    /// [`Self::base`] for each row of a block.
    #[inline(always)]
    pub fn bases<const N: usize>(&self, columns: impl Fn(usize) -> [f64; N]) -> [f64; N] {
        let mut all = if self.is_greatest {
            columns(self.parents[0])
        } else {
            [f64::from(self.is_product); N]
        };
        for (column, weight) in self.terms() {
            let pairs = all.iter_mut().zip(columns(column));
            match self.is_product {
                true => pairs.for_each(|(all, x)| *all *= power(x, weight)),
                false if self.is_greatest => {
                    pairs.for_each(|(all, x)| *all = if x > *all { x } else { *all })
                }
                false => pairs.for_each(|(all, x)| *all += weight * x),
            }
        }
        all
    }

    #[inline(always)]
    pub fn join(&self, base: f64, rest: f64) -> f64 {
        if self.is_product { base * rest } else { base + rest }
    }

    /// The rest that joins `base` to `value`.
    pub fn part(&self, base: f64, value: f64) -> f64 {
        let rest = if self.is_product { value / base } else { value - base };
        self.rest_grid.map_or(rest, |grid| grid.round(rest))
    }

    pub fn rest(&self, row: Row) -> f64 {
        self.part(self.base(row), row(self.target))
    }

    /// The finite rests of a sample's rows, in ascending order.
    pub fn sorted_rests(&self, sample: &Sample) -> Result<Vec<f64>> {
        ascending((0..sample.rows).map(|row| self.rest(&|column| sample.get(row, column))))
    }

    /// Whether all that it says is that the target is at least the sum.
    pub fn is_one_sided(&self) -> bool {
        self.rests[1] == f64::MAX
    }

    pub fn is_broken_by(&self, row: Row) -> bool {
        let (base, value) = (self.base(row), row(self.target));
        let [a, b] = self.rests.map(|rest| self.join(base, rest));
        base.is_finite() && (value < a.min(b) - self.slack || value > a.max(b) + self.slack)
    }

    /// Makes it one whose rests vary as these ascending ones do, but for a few far ones.
    pub fn loosen(&mut self, sorted: &[f64]) {
        let (last, cut) = (sorted.len() - 1, forgiven(sorted.len()) / 2);
        let is_whole = sorted[last] - sorted[0] <= 2.0 * (sorted[last - cut] - sorted[cut]);
        let cut = if is_whole { 0 } else { cut };
        (self.constant, self.rests) = (sorted[last / 2], [sorted[cut], sorted[last - cut]]);
        self.form = if self.form == Form::Shares { Form::Shares } else { Form::Rest };
    }

    /// Takes bounds and blanks from the whole table. False if its rests are unlike the sample's.
    pub(super) fn complete(&mut self, data: Matrix) -> Result<bool> {
        let rows = (0..data.rows()).map(|row| move |column: usize| data.get(row, column));
        let (mut orphans, mut own) = (0, 0);
        for row in rows.clone() {
            let (is_blank, lacks) =
                (row(self.target).is_nan(), self.parents.iter().any(|&c| row(c).is_nan()));
            orphans += usize::from(lacks && !is_blank);
            own += usize::from(is_blank && !lacks);
        }
        (self.inherits_blanks, self.has_own_blanks) = (orphans <= forgiven(data.rows()), own > 0);

        let values = data.column(self.target);
        let ends =
            values.clone().fold([f64::MAX, f64::MIN], |ends, x| [ends[0].min(x), ends[1].max(x)]);
        let is_heap = |end: f64| {
            values.clone().filter(|&x| x == end).count() as f64
                > f64::max(2.0, HEAP * data.rows() as f64)
        };
        // A column that is never 0 stays clear of it.
        let is_bound = [ends[0] >= 0.0 || is_heap(ends[0]), ends[1] <= 0.0 || is_heap(ends[1])];
        let is_near_zero = [ends[0] < 0.5 * ends[1], ends[1] > 0.5 * ends[0]];
        for side in (0..2).filter(|&side| is_bound[side]) {
            self.limits[side] =
                if is_near_zero[side] || is_heap(ends[side]) { ends[side] } else { 0.0 };
        }

        let ([low, high], width) = (self.rests, self.rests[1] - self.rests[0]);
        if width == 0.0 || self.is_one_sided() {
            return Ok(true);
        }
        let rests = ascending(rows.map(|row| self.rest(&row)))?;
        let astray =
            rests.iter().filter(|&&rest| rest < low - width || rest > high + width).count();
        self.loosen(&rests);
        Ok(astray as f64 <= ASTRAY * rests.len() as f64)
    }

    pub(super) fn worded(&self) -> Message {
        let (target, [least, most]) = (Col(self.target), self.rests.map(|end| to_digits(end, 6)));
        let (is_constant, constant) = (least == most, short(self.constant));
        let all_are =
            |weight: f64| !self.is_product && self.weights.iter().all(|&own| own == weight);
        if all_are(-1.0) {
            let mut columns = [&self.parents[..], &[self.target]].concat();
            columns.sort_unstable();
            let sum = format!("the sum of columns {}", listed(columns.into_iter().map(Col)));
            return match is_constant {
                true => message!("{sum} is {constant}"),
                false => message!("{sum} is between {least} and {most}"),
            };
        }
        let base = match self.parents[..] {
            _ if self.is_greatest => each_of(&self.parents),
            [one] if all_are(1.0) => format!("column {}", Col(one)),
            _ if all_are(1.0) => {
                format!("the sum of columns {}", listed(self.parents.iter().map(|&c| Col(c))))
            }
            _ => self.expression(),
        };
        match (self.is_product, is_constant) {
            _ if self.is_one_sided() => message!("column {target} is at least {base}"),
            (true, true) if self.constant == 1.0 => message!("column {target} is {base}"),
            (true, true) => message!("column {target} is {constant} * {base}"),
            (true, false) => message!("column {target} is {least} to {most} times {base}"),
            (false, true) if self.constant == 0.0 => message!("column {target} is {base}"),
            (false, true) if self.constant < 0.0 => {
                message!("column {target} is {base}, less {}", &constant[1..])
            }
            (false, true) => message!("column {target} is {base}, plus {constant}"),
            _ if self.rests[0] >= 0.0 => {
                message!("column {target} is at least {base}, by {least} to {most}")
            }
            _ if all_are(1.0) => {
                message!("column {target} less {base} is between {least} and {most}")
            }
            _ => message!("column {target} less ({base}) is between {least} and {most}"),
        }
    }

    fn expression(&self) -> String {
        let mut text = String::new();
        let signed = |sign: f64| self.terms().filter(move |term| sign * term.1 > 0.0);
        for (column, weight) in signed(1.0).chain(signed(-1.0)) {
            let (column, size, is_first) = (Col(column), short(weight.abs()), text.is_empty());
            text += match (self.is_product, weight < 0.0, is_first) {
                (_, false, true) => "",
                (true, true, true) => "1 / ",
                (true, true, false) => " / ",
                (true, false, false) => " * ",
                (false, true, true) => "-",
                (false, true, false) => " - ",
                (false, false, false) => " + ",
            };
            text += &match self.is_product {
                _ if size == "1" => format!("column {column}"),
                true => format!("(column {column})^{size}"),
                false => format!("{size} * column {column}"),
            };
        }
        text
    }

    pub(super) fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(word_for(&FORMS, self.form))?;
        out.f64s(&self.weights)?;
        out.f64s([[self.constant, self.slack], self.rests, self.limits].as_flattened())?;
        out.u32s(
            [self.is_product, self.is_greatest, self.inherits_blanks, self.has_own_blanks]
                .into_iter()
                .map(u32::from),
        )?;
        Grid::write(self.rest_grid, out)
    }

    pub(super) fn read(input: &mut Reader, target: usize, parents: Vec<usize>) -> Result<Self> {
        let word = input.word()?;
        let (form, weights) = (FORMS.iter().find(|form| form.0 == word), input.f64s()?);
        let invalid = || error!(Format, "a formula is not valid");
        let [constant, slack, least, most, low, high] =
            input.f64s()?.try_into().map_err(|_| invalid())?;
        let flags: [u32; 4] = input.u32s()?.try_into().map_err(|_| invalid())?;
        let [is_product, is_greatest, inherits_blanks, has_own_blanks] =
            flags.map(|flag| flag != 0);
        let is_valid = weights.len() == parents.len() && !weights.contains(&0.0);
        ensure!(
            is_valid && least <= most && low <= high && slack >= 0.0,
            Format,
            "a formula is not valid"
        );
        Ok(Self {
            target,
            parents,
            weights,
            is_product,
            is_greatest,
            form: form.ok_or_else(invalid)?.1,
            constant,
            rests: [least, most],
            slack,
            rest_grid: Grid::read(input)?,
            limits: [low, high],
            inherits_blanks,
            has_own_blanks,
        })
    }
}
