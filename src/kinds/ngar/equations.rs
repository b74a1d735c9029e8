//! The autoregressive terms: Σ coefficient × (earlier value)^power.

use super::{NgarOptions, Term};
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::sort::ascending;
use crate::support::error::{Result, ensure, error};
use crate::support::{limits, memory};

const MOST_POWERS: usize = 16;
/// The most rows that a series may need to forget its start, and the most work in finding that.
const MOST_SETTLING: usize = 1 << 24;
const MOST_WORK: usize = 1 << 32;

/// Which terms there can be. Coefficients run by equation, then lag, then column, then power.
pub struct Layout {
    pub dim: usize,
    pub window: usize,
    pub powers: Vec<f64>,
}

impl Layout {
    pub fn new(dim: usize, window: usize, powers: Vec<f64>) -> Result<Self> {
        limits::check_shape(dim, window)?;
        ensure!(
            (1..=MOST_POWERS).contains(&powers.len()),
            Option,
            "there must be 1 to {MOST_POWERS} powers"
        );
        for (index, power) in powers.iter().enumerate() {
            ensure!(
                *power != 0.0 && power.abs() <= 64.0,
                Option,
                "a power is from -64 to 64 and not 0, but one is {power:?}"
            );
            ensure!(!powers[..index].contains(power), Option, "the power {power} is given twice");
        }
        let layout = Self { dim, window, powers };
        limits::check_matrix(layout.width().max(dim)).map(|()| layout)
    }

    /// The layout that the options ask for. `window` gives its window where they do not, from
    /// its powers.
    pub fn of(
        dim: usize,
        options: &NgarOptions,
        window: impl FnOnce(&Self) -> Result<usize>,
    ) -> Result<Self> {
        ensure!(
            options.terms.is_empty() || options.powers.is_empty(),
            Option,
            "give powers or terms, not both"
        );
        let mut powers = memory::collect(options.terms.iter().map(|term| term.power))?;
        ascending(&mut powers);
        powers.dedup();
        if powers.is_empty() {
            powers =
                if options.powers.is_empty() { vec![1.0] } else { memory::copy(&options.powers)? };
        }
        let (shortest, longest_lag) =
            (Self::new(dim, 2, powers)?, options.terms.iter().map(|term| term.lag).max());
        let stated = options.window.or(longest_lag.map(|lag| lag.saturating_add(1)));
        Self::new(dim, stated.map_or_else(|| window(&shortest), Ok)?, shortest.powers)
    }

    /// The number of terms of one equation.
    pub fn width(&self) -> usize {
        (self.window - 1) * self.dim * self.powers.len()
    }

    /// The number of earlier values.
    pub fn context(&self) -> usize {
        (self.window - 1) * self.dim
    }

    pub fn term(&self, place: usize) -> Term {
        let (value, power) = (place / self.powers.len(), self.powers[place % self.powers.len()]);
        Term {
            equation: place / self.width(),
            lag: value % self.context() / self.dim + 1,
            column: value % self.dim,
            power,
        }
    }

    /// The places of the chosen terms among all, in the order given; all places if none is chosen.
    pub fn places(&self, terms: &[Term]) -> Result<Vec<usize>> {
        if terms.is_empty() {
            return memory::collect(0..self.dim * self.width());
        }
        let mut taken = memory::filled(self.dim * self.width(), false)?;
        memory::try_collect(terms.iter().enumerate().map(|(index, term)| {
            let inside =
                term.equation.max(term.column) < self.dim && (1..self.window).contains(&term.lag);
            let power =
                self.powers.iter().position(|&power| power == term.power).filter(|_| inside);
            let power = power.ok_or_else(|| {
                error!(
                    Option,
                    "term {} does not fit dim {} and window {}",
                    index + 1,
                    self.dim,
                    self.window
                )
            })?;
            let place = term.equation * self.width()
                + ((term.lag - 1) * self.dim + term.column) * self.powers.len()
                + power;
            ensure!(
                !std::mem::replace(&mut taken[place], true),
                Option,
                "term {} repeats an earlier one",
                index + 1
            );
            Ok(place)
        }))
    }
}

#[inline(always)]
pub fn raise(value: f64, power: f64) -> f64 {
    match power {
        1.0 => value,
        2.0 => value * value,
        3.0 => value * value * value,
        _ => libm::pow(value, power),
    }
}

/// A term whose coefficient is not 0.
#[derive(Clone, Copy)]
struct Product {
    /// The earlier value's place in a context.
    place: usize,
    power: f64,
    coefficient: f64,
}

pub struct Equations {
    pub layout: Layout,
    pub coefficients: Vec<f64>,
    /// For each equation, oldest value first: the newest is the last to be ready.
    products: Vec<Vec<Product>>,
}

impl Equations {
    pub fn new(layout: Layout, coefficients: Vec<f64>) -> Result<Self> {
        let (count, wanted) = (coefficients.len(), layout.dim * layout.width());
        ensure!(count == wanted, Format, "it has {count} coefficients, not {wanted}");
        let mut products = memory::filled(layout.dim, Vec::new())?;
        for (index, &coefficient) in
            coefficients.iter().enumerate().rev().filter(|(_, c)| **c != 0.0)
        {
            ensure!(coefficient.is_finite(), Data, "coefficient {} is {coefficient}", index + 1);
            let Term { equation, lag, column, power } = layout.term(index);
            memory::push(
                &mut products[equation],
                Product { place: layout.context() - lag * layout.dim + column, power, coefficient },
            )?;
        }
        Ok(Self { layout, coefficients, products })
    }

    pub fn is_linear(&self) -> bool {
        self.products.iter().flatten().all(|product| product.power == 1.0)
    }

    /// Adds the terms to the noise in `row`. `context` holds the rows before it.
    #[inline(always)]
    pub fn add(&self, context: &[f64], row: &mut [f64]) {
        for (value, products) in row.iter_mut().zip(&self.products) {
            *value = products
                .iter()
                .fold(*value, |sum, p| sum + p.coefficient * raise(context[p.place], p.power));
        }
    }

    /// Turns a context and rows of noise after it into a path.
    #[inline(always)]
    pub fn run(&self, path: &mut [f64]) {
        let (dim, context) = (self.layout.dim, self.layout.context());
        for start in (0..path.len() - context).step_by(dim) {
            let (before, row) = path[start..].split_at_mut(context);
            self.add(before, row);
        }
    }

    /// The rows after which the linear terms have forgotten any start, to the last digit; none
    /// if they never do, or too slowly. A random start excites every eigenmode.
    pub fn settling(&self) -> Result<Option<usize>> {
        let Layout { dim, window, ref powers } = self.layout;
        let is_linear = |(place, _): &(usize, _)| powers[place % powers.len()] == 1.0;
        let linear = self
            .coefficients
            .iter()
            .enumerate()
            .filter(is_linear)
            .map(|(_, &coefficient)| Ok(coefficient));
        let linear = memory::try_collect(linear)?;
        if linear.is_empty() {
            return Ok(Some(0));
        }
        let linear = Self::new(Layout::new(dim, window, vec![1.0])?, linear)?;
        let (context, stride) = (self.layout.context(), window.max(16));
        let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
        let mut path =
            memory::collect((0..context + stride * dim).map(|_| uniform(&mut rng) - 0.5))?;
        let work = dim + linear.products.iter().map(Vec::len).sum::<usize>();
        for rows in (stride..=MOST_SETTLING.min(MOST_WORK / work)).step_by(stride) {
            path[context..].fill(0.0);
            linear.run(&mut path);
            path.copy_within(stride * dim.., 0);
            if path[..context].iter().all(|value| value.abs() < 1e-18) {
                return Ok(Some(rows));
            } else if !path[..context].iter().all(|value| value.abs() < 1e200) {
                break;
            }
        }
        Ok(None)
    }
}
