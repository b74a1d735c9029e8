//! An order or a sum that every row of the data keeps, and generated rows do not.
//!
//! A few rows suggest relations, the generated rows tell whether they break one, and only then is the
//! whole sample read.

use super::categories::{FEW, codes};
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::statistics::{dot, spaced};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message};
use crate::support::text::{listed, to_digits};

/// Among up to this many columns, sums are sought with any signs; else only of neighbours.
const NARROW: usize = 48;
const PROBES: usize = NARROW + 16;
/// A relation is no accident if the model would have broken it in this many of the sample's rows,
/// and did break it in this many of its own.
const TELLING: f64 = 12.0;
const FEWEST_BREACHES: usize = 3;
/// A sum counts as nearly constant if it moves by this share of its terms' range. Percentages with
/// one decimal do.
const NEARLY: f64 = 2e-3;
/// The rows that tell whether a column holds codes. Whole numbers do with up to this many values, if
/// those have this many rows each on average.
const SURVEYED: usize = 2048;
const MOST_CODES: usize = 64;
const ROWS_EACH: usize = 8;

/// A sum of columns, each with the weight 1 or −1.
type Terms = [(usize, f64)];
/// A column's generated values, if they are to be compared with the data's.
type Made<'a> = &'a dyn Fn(usize) -> Option<&'a [f64]>;

pub struct Broken {
    pub relation: Message,
    /// Of the generated rows.
    pub share: f64,
}

struct Check<'a> {
    made: Made<'a>,
    data: Matrix<'a>,
    /// The columns that are compared and vary, and their values in some evenly spread rows.
    columns: Vec<usize>,
    probes: Vec<[f64; PROBES]>,
    /// How many more values may be read, so that no data makes a fit much slower.
    budget: isize,
}

/// The first such relation that is found.
pub fn broken<'a>(data: Matrix<'a>, made: Made<'a>) -> Result<Option<Broken>> {
    let is_complete = |&row: &usize| !data.row(row).any(f64::is_nan);
    let Some(first) = (0..data.rows()).find(is_complete) else { return Ok(None) };
    let rows: [usize; PROBES] = std::array::from_fn(|probe| {
        Some(probe * data.rows() / PROBES).filter(is_complete).unwrap_or(first)
    });
    let (mut columns, mut probes) = (Vec::new(), Vec::new());
    for column in 0..data.dim() {
        if made(column).is_some_and(|values| values.iter().any(|&x| x != values[0])) {
            memory::push(&mut columns, column)?;
            memory::push(&mut probes, rows.map(|row| data.get(row, column)))?;
        }
    }
    let budget = (4 * data.rows() * data.dim() + (1 << 20)) as isize;
    let mut check = Check { made, data, columns, probes, budget };
    let sum = match check.sums_of_neighbours()? {
        None if check.columns.len() <= NARROW => check.sums_with_signs()?,
        found => found,
    };
    Ok(sum.or_else(|| check.orders()))
}

impl Check<'_> {
    fn orders(&mut self) -> Option<Broken> {
        let count = self.columns.len();
        // Near columns first, since the budget may not reach all pairs.
        for (a, b) in (1..count).flat_map(|gap| (gap..count).map(move |b| (b - gap, b))) {
            for (low, high) in [(a, b), (b, a)] {
                let pairs = self.probes[low].iter().zip(&self.probes[high]);
                let ordered = pairs.take_while(|(low, high)| low <= high).count();
                self.budget -= ordered as isize + 1;
                let (low, high) = (self.columns[low], self.columns[high]);
                if ordered == PROBES
                    && let Some((share, _)) =
                        self.breaches(&[(high, 1.0), (low, -1.0)], [0.0, f64::INFINITY], true)
                    // A code that lies above a measurement does so by accident.
                    && self.holds_codes(low) == self.holds_codes(high)
                {
                    let relation = message!("column {} is at least column {}", Col(high), Col(low));
                    return Some(Broken { relation, share });
                }
            }
            if self.budget < 0 {
                break;
            }
        }
        None
    }

    fn holds_codes(&self, column: usize) -> bool {
        let rows = spaced(self.data.rows(), SURVEYED);
        let most = (rows.len() / ROWS_EACH).clamp(FEW, MOST_CODES);
        let codes = codes(rows.map(|row| self.data.get(row, column)), most);
        codes.is_some_and(|codes| codes.len() <= FEW || codes.iter().all(|x| x.fract() == 0.0))
    }

    /// Neighbouring columns have a constant sum if the running sums at their ends move alike.
    fn sums_of_neighbours(&mut self) -> Result<Option<Broken>> {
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
    fn sums_with_signs(&mut self) -> Result<Option<Broken>> {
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

    /// How far a nearly constant sum with this one of `columns` in it may move.
    fn tolerance(&self, place: usize) -> f64 {
        let values = self.probes[place].into_iter();
        NEARLY * (values.clone().fold(f64::MIN, f64::max) - values.fold(f64::MAX, f64::min))
    }

    /// Checks a sum of some of `columns`, named by their places.
    fn sum(&mut self, places: &Terms) -> Result<Option<Broken>> {
        let tolerance = places.iter().map(|term| self.tolerance(term.0)).fold(f64::MAX, f64::min);
        let total = |row| places.iter().map(|&(place, sign)| sign * self.probes[place][row]).sum();
        let mut totals: [f64; PROBES] = std::array::from_fn(total);
        totals.sort_unstable_by(f64::total_cmp);
        let (total, spread) = (totals[PROBES / 2], totals[PROBES - 1] - totals[0]);
        let sizes = places
            .iter()
            .map(|term| self.probes[term.0].iter().fold(0f64, |most, x| most.max(x.abs())));
        let rounding = 8.0 * f64::EPSILON * sizes.sum::<f64>();
        // The rows that were not probed may lie some way further out.
        let slack = tolerance.min(2.0 * spread + 1e-6 * tolerance) + rounding;
        let terms =
            memory::collect(places.iter().map(|&(place, sign)| (self.columns[place], sign)))?;
        let Some((_, range)) = self.breaches(&terms, [total - slack, total + slack], true) else {
            return Ok(None);
        };
        // What is said of the data is its own range, and the share is of the rows outside that.
        let held = [range[0] - rounding, range[1] + rounding];
        let share = self.breaches(&terms, held, false).map_or(0.0, |found| found.0);
        Ok(Some(Broken { relation: worded(&terms, range, rounding)?, share }))
    }

    /// The share of the generated rows in which a sum is outside some bounds, if that is telling. With
    /// `reads_data`, only if the data has no such row, and with the range of the data's sums.
    fn breaches(
        &mut self,
        terms: &Terms,
        bounds: [f64; 2],
        reads_data: bool,
    ) -> Option<(f64, [f64; 2])> {
        let made = |column: usize| (self.made)(column).unwrap_or_default();
        let sum = |value: &dyn Fn(usize) -> f64| -> f64 {
            terms.iter().map(|&(column, sign)| sign * value(column)).sum()
        };
        let breaks = |sum: f64| sum < bounds[0] || sum > bounds[1];
        let count = made(terms[0].0).len();
        let broken = (0..count).filter(|&row| breaks(sum(&|column| made(column)[row]))).count();
        let share = broken as f64 / count as f64;
        self.budget -= (count * terms.len()) as isize;
        if broken < FEWEST_BREACHES || share * (self.data.rows() as f64) < TELLING {
            return None;
        }
        let mut range = [f64::NAN; 2];
        for row in (0..self.data.rows()).filter(|_| reads_data) {
            let sum = sum(&|column| self.data.get(row, column));
            self.budget -= terms.len() as isize;
            (!breaks(sum)).then(|| range = [range[0].min(sum), range[1].max(sum)])?;
        }
        Some((share, range))
    }
}

/// That a sum lies within a range, which is one value if only `rounding` parts its ends.
fn worded(terms: &Terms, range: [f64; 2], rounding: f64) -> Result<Message> {
    // A difference that is never positive reads better the other way round.
    let flip = if terms.iter().any(|term| term.1 < 0.0) && range[1] <= 0.0 && range[0] < -rounding {
        -1.0
    } else {
        1.0
    };
    let side = |sign: f64| -> Result<String> {
        let columns = terms.iter().filter(|term| term.1 == flip * sign).map(|term| Ok(Col(term.0)));
        Ok(match &memory::try_collect(columns)?[..] {
            [] => String::new(),
            [one] => format!("column {one}"),
            many => format!("the sum of columns {}", listed(many.iter())),
        })
    };
    let range = if flip < 0.0 { [-range[1], -range[0]] } else { range };
    let [least, most] =
        range.map(|end| to_digits(if end.abs() <= rounding { 0.0 } else { end }, 6));
    let (more, less) = (side(1.0)?, side(-1.0)?);
    let sum = if less.is_empty() { more.clone() } else { format!("{more} less {less}") };
    Ok(if least == most {
        message!("{sum} is {least}")
    } else if !less.is_empty() && range[0] >= 0.0 {
        message!("{more} is at least {less}, by {least} to {most}")
    } else {
        message!("{sum} is between {least} and {most}")
    })
}
