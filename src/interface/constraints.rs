//! The warning for an order or a sum that every row of the data keeps, and the model does not.
//!
//! A few rows suggest relations, a simulation tells whether the model breaks one, and only then is
//! the whole sample read.

use crate::marginal::Marginal;
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message, opt};
use crate::support::text::{listed, to_digits};

/// The most rows that a model is asked for.
pub(crate) const SIMULATED: usize = 2048;
/// Among up to this many columns, sums are sought with any signs; else only of neighbours.
const NARROW: usize = 48;
const PROBES: usize = NARROW + 16;
/// A relation is no accident if the model would have broken it in this many of the sample's rows.
const TELLING: f64 = 12.0;

/// A sum of columns, each with the weight 1 or −1.
type Terms = [(usize, f64)];

/// What the check asks of a model.
pub(crate) trait Subject {
    fn marginals(&self) -> &[Marginal];

    /// Whether a column is modelled together with the others.
    fn takes_part(&self, _column: usize) -> bool {
        true
    }

    /// Whether it holds codes, which are not to be compared with measurements.
    fn holds_categories(&self, column: usize) -> Result<bool>;

    /// A column of `count` generated rows, which are the same rows for every column.
    fn simulate(&self, column: usize, count: usize) -> Result<Vec<f64>>;
}

struct Check<'a> {
    model: &'a dyn Subject,
    data: Matrix<'a>,
    /// The columns in the data's units that vary, and their values in some evenly spread rows.
    columns: Vec<usize>,
    probes: Vec<[f64; PROBES]>,
    /// By column, the model's values, once they are needed.
    simulated: Vec<Vec<f64>>,
    /// How many more values may be read, so that no data makes a fit much slower.
    budget: isize,
}

/// `remedy` names the options that keep such rules.
pub(crate) fn warning(model: &dyn Subject, data: Matrix, remedy: &str) -> Result<Option<Message>> {
    if data.dim() < 2 || (data.rows() as f64) < TELLING {
        return Ok(None);
    }
    let (mut columns, mut probes) = (Vec::new(), Vec::new());
    for (column, marginal) in model.marginals().iter().enumerate() {
        if matches!(marginal, Marginal::Observed(_))
            && marginal.quantile(0.0) < marginal.quantile(1.0)
            && model.takes_part(column)
        {
            memory::push(&mut columns, column)?;
        }
    }
    let is_complete = |&row: &usize| !data.row(row).any(f64::is_nan);
    let Some(first) = (0..data.rows()).find(is_complete) else { return Ok(None) };
    let rows: [usize; PROBES] = std::array::from_fn(|probe| {
        Some(probe * data.rows() / PROBES).filter(is_complete).unwrap_or(first)
    });
    for &column in &columns {
        memory::push(&mut probes, rows.map(|row| data.get(row, column)))?;
    }
    let simulated = memory::filled(data.dim(), Vec::new())?;
    let budget = (4 * data.rows() * data.dim() + (1 << 20)) as isize;
    let mut check = Check { model, data, columns, probes, simulated, budget };
    let sum = match check.sums_of_neighbours()? {
        None if check.columns.len() <= NARROW => check.sums_with_signs()?,
        found => found,
    };
    let found = if sum.is_some() { sum } else { check.orders()? };
    Ok(found.map(|(relation, share)| {
message!("in every row of the data {relation}, but not in about {}% of the generated rows; {} keeps that", to_digits(100.0 * share, 2), opt!("{remedy}")
        )
    }))
}

/// A relation in words, and the share of the model's rows that break it.
type Finding = Option<(String, f64)>;

impl Check<'_> {
    fn orders(&mut self) -> Result<Finding> {
        let count = self.columns.len();
        // Near columns first, since the budget may not reach all pairs.
        for (a, b) in (1..count).flat_map(|gap| (gap..count).map(move |b| (b - gap, b))) {
            for (low, high) in [(a, b), (b, a)] {
                let pairs = self.probes[low].iter().zip(&self.probes[high]);
                let ordered = pairs.take_while(|(low, high)| low <= high).count();
                self.budget -= ordered as isize + 1;
                let (low, high) = (self.columns[low], self.columns[high]);
                let end = |column: usize, u| self.model.marginals()[column].quantile(u);
                if ordered == PROBES
                    && end(low, 1.0) > end(high, 0.0)
                    && let Some(share) =
                        self.broken(&[(high, 1.0), (low, -1.0)], 0.0, f64::INFINITY)?
                    // A code that lies above a measurement does so by accident.
                    && self.model.holds_categories(low)? == self.model.holds_categories(high)?
                {
                    return Ok(Some((
                        format!("column {} is at least column {}", Col(high), Col(low)),
                        share,
                    )));
                }
            }
            if self.budget < 0 {
                break;
            }
        }
        Ok(None)
    }

    /// Neighbouring columns have a constant sum if the running sums at their ends move alike.
    fn sums_of_neighbours(&mut self) -> Result<Finding> {
        let mut running = memory::reserve(self.columns.len() + 1)?;
        running.push([0.0; PROBES]);
        for probe in &self.probes {
            let last: [f64; PROBES] = running[running.len() - 1];
            running.push(std::array::from_fn(|row| last[row] + (probe[row] - probe[0])));
        }
        let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
        let direction: [f64; PROBES] = std::array::from_fn(|_| uniform(&mut rng) - 0.5);
        let mut ends =
            memory::collect(running.iter().map(|sums| dot(sums, &direction)).enumerate())?;
        ends.sort_unstable_by(|a, b| a.1.total_cmp(&b.1).then(a.0.cmp(&b.0)));
        for pair in ends.windows(2) {
            let (start, end) = (pair[0].0.min(pair[1].0), pair[0].0.max(pair[1].0));
            let tolerance = self.tolerance(start).min(self.tolerance(end - 1));
            let alike =
                running[start].iter().zip(&running[end]).all(|(a, b)| (a - b).abs() <= tolerance);
            if alike && end - start > 1 && self.budget > 0 {
                let found = self.sum(&memory::collect((start..end).map(|place| (place, 1.0)))?)?;
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// Gram and Schmidt's method finds a column that the earlier ones determine.
    fn sums_with_signs(&mut self) -> Result<Finding> {
        // Each direction, and the weights of the columns that make it.
        let mut basis: Vec<([f64; PROBES], [f64; NARROW])> = memory::reserve(self.columns.len())?;
        for place in 0..self.columns.len() {
            let probe = self.probes[place];
            let (mut rest, mut weights) = (probe.map(|x| x - probe[0]), [0.0; NARROW]);
            weights[place] = 1.0;
            for (direction, made_of) in &basis {
                let part = dot(&rest, direction) / dot(direction, direction);
                rest.iter_mut().zip(direction).for_each(|(x, d)| *x -= part * d);
                weights.iter_mut().zip(made_of).for_each(|(x, w)| *x -= part * w);
            }
            if rest.iter().any(|x| x.abs() > self.tolerance(place)) {
                basis.push((rest, weights));
            } else if weights.iter().all(|w| w.abs() < 1.1 && (w - w.round()).abs() < 0.1) {
                let terms =
                    weights.iter().map(|w| w.round()).enumerate().filter(|term| term.1 != 0.0);
                let terms = memory::try_collect(terms.map(Ok))?;
                let found =
                    if terms.len() > 1 && self.budget > 0 { self.sum(&terms)? } else { None };
                if found.is_some() {
                    return Ok(found);
                }
            }
        }
        Ok(None)
    }

    /// How far the rounding of the data may move a sum with this one of `columns` in it.
    fn tolerance(&self, place: usize) -> f64 {
        let marginal = &self.model.marginals()[self.columns[place]];
        2e-3 * (marginal.quantile(0.99) - marginal.quantile(0.01))
    }

    /// Checks a sum of some of `columns`, named by their places.
    fn sum(&mut self, places: &Terms) -> Result<Finding> {
        let tolerance = places.iter().map(|term| self.tolerance(term.0)).fold(f64::MAX, f64::min);
        let total = |row| places.iter().map(|&(place, sign)| sign * self.probes[place][row]).sum();
        let mut totals: [f64; PROBES] = std::array::from_fn(total);
        totals.sort_unstable_by(f64::total_cmp);
        // The data's own rounding is no breach.
        let (total, spread) = (totals[PROBES / 2], totals[PROBES - 1] - totals[0]);
        let slack = tolerance.min(2.0 * spread + 1e-6 * tolerance + 1e-13 * total.abs());
        let terms =
            memory::collect(places.iter().map(|&(place, sign)| (self.columns[place], sign)))?;
        let side = |sign: f64| -> Result<String> {
            let columns = terms.iter().filter(|term| term.1 == sign).map(|term| Ok(Col(term.0)));
            Ok(match &memory::try_collect(columns)?[..] {
                [] => String::new(),
                [one] => format!("column {one}"),
                many => format!("the sum of columns {}", listed(many.iter())),
            })
        };
        let shown = to_digits(if total.abs() <= slack { 0.0 } else { total }, 6);
        let relation = match side(-1.0)? {
            less if less.is_empty() => format!("{} is {shown}", side(1.0)?),
            less => format!("{} less {less} is {shown}", side(1.0)?),
        };
        Ok(self.broken(&terms, total - slack, total + slack)?.map(|share| (relation, share)))
    }

    /// The share of the model's rows in which a sum is outside some bounds, if that is telling and
    /// the data has no such row.
    fn broken(&mut self, terms: &Terms, least: f64, greatest: f64) -> Result<Option<f64>> {
        let (model, data) = (self.model, self.data);
        let count = SIMULATED.min(4 * data.rows());
        for &(column, _) in terms {
            if self.simulated[column].is_empty() {
                self.simulated[column] = model.simulate(column, count)?;
                self.budget -= 8 * count as isize;
            }
        }
        let breaks = |value: &dyn Fn(usize) -> f64| {
            let sum: f64 = terms.iter().map(|&(column, sign)| sign * value(column)).sum();
            sum < least || sum > greatest
        };
        let broken =
            (0..count).filter(|&row| breaks(&|column| self.simulated[column][row])).count();
        let share = broken as f64 / count as f64;
        self.budget -= (count * terms.len()) as isize;
        if broken < 3 || share * (data.rows() as f64) < TELLING {
            return Ok(None);
        }
        let kept =
            (0..data.rows()).take_while(|&row| !breaks(&|column| data.get(row, column))).count();
        self.budget -= (kept * terms.len()) as isize;
        Ok((kept == data.rows()).then_some(share))
    }
}
