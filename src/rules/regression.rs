//! Finds formulas by stepwise regression on a few rows, of the values and of their logarithms. What
//! tells a formula from a strong correlation is that it holds to the digits that the columns have.

use super::sample::{ascending, spread};
use super::{Form, Formula, Sample, forgiven};
use crate::numeric::square::Square;
use crate::numeric::statistics::{Standardised, dot, spaced};
use crate::support::error::Result;
use crate::support::memory;
use crate::support::text::to_digits;

/// Formulas are sought among this many neighbouring columns at a time, in so many overlapping windows
/// for each 256 rows of the sample.
const WINDOW: usize = 48;
const WINDOWS: usize = 2;
/// A dirty row hides a formula, so up to four separate sets of rows are tried, of these sizes.
const PROBES: [usize; 2] = [48, 96];
const FEWEST_ROWS: usize = 12;
/// So many columns with many gaps have a search of their own, on the rows that have them.
const MOST_ANCHORS: usize = 6;
const MANY_GAPS: f64 = 0.2;
/// A formula leaves at most this share of its target's spread.
const CLOSE: f64 = 0.05;
/// Terms are added while they take this share of the variance that is left, and until that is rounding error.
const GAIN: f64 = 0.04;
const NO_VARIANCE: f64 = 1e-12;
/// Weights are estimated on this many rows, and become the simplest number within so many standard errors.
const ESTIMATED_ROWS: usize = 512;
const DOUBT: f64 = 4.0;
/// A formula with a rest holds to the columns' digits in this share of the rows.
const MOSTLY: f64 = 0.9;
/// A rest that moves by this share of every term's range counts as rounding. Percentages with one decimal do.
pub const NEARLY: f64 = 2e-3;
/// The distinct rows that must keep a formula, besides two for each term.
const FEWEST_DISTINCT: usize = 9;
/// No more relations than this are examined for each 256 rows of the sample, and so many targets for each.
const MOST_EXAMINED: usize = 16;
const MOST_TARGETS: usize = 4;

/// Columns with weights, whose sum is constant.
type Relation = [(usize, f64)];

/// A sample's values, or their logarithms.
#[derive(Clone, Copy)]
pub struct Scale<'a> {
    pub sample: &'a Sample,
    pub is_log: bool,
}

pub fn search(sample: &Sample, found: &mut Vec<Formula>) -> Result<()> {
    let effort = sample.rows.div_ceil(256);
    for scale in [false, true].map(|is_log| Scale { sample, is_log }) {
        let starts =
            (0..sample.numbers.len().saturating_sub(WINDOW / 2).max(1)).step_by(WINDOW / 2);
        let mut examined: Vec<Vec<usize>> = Vec::new();
        for start in starts.take(WINDOWS * effort) {
            let window = &sample.numbers[start..sample.numbers.len().min(start + WINDOW)];
            let all = memory::collect(0..sample.rows)?;
            let is_gappy = |&&column: &&usize| {
                let gaps = scale.gaps(column, &all);
                gaps as f64 > MANY_GAPS * sample.rows as f64 && sample.rows - gaps >= FEWEST_ROWS
            };
            let anchors = window.iter().filter(is_gappy).take(MOST_ANCHORS.min(effort));
            for anchor in [None].into_iter().chain(anchors.map(Some)) {
                let mut rows = memory::copy(&all)?;
                rows.retain(|&row| anchor.is_none_or(|&column| scale.has(row, column)));
                for relation in scale.relations(window, rows)? {
                    let mut columns = memory::collect(relation.iter().map(|term| term.0))?;
                    columns.sort_unstable();
                    if examined.len() < MOST_EXAMINED * effort && !examined.contains(&columns) {
                        scale.examine(&relation, found)?;
                        memory::push(&mut examined, columns)?;
                    }
                }
            }
        }
    }
    Ok(())
}

/// Goodnight's (1979) sweep, which takes a column into a regression or out of it again.
fn sweep(matrix: &mut Square, pivot: usize) {
    let (size, divisor) = (matrix.size(), matrix[pivot][pivot]);
    let mut row = [0.0; WINDOW];
    matrix[pivot][pivot] = 1.0;
    matrix[pivot].iter_mut().for_each(|entry| *entry /= divisor);
    row[..size].copy_from_slice(&matrix[pivot]);
    for other in (0..size).filter(|&other| other != pivot) {
        let factor = std::mem::take(&mut matrix[other][pivot]);
        matrix[other].iter_mut().zip(&row).for_each(|(entry, own)| *entry -= factor * own);
    }
}

/// The columns that all but fix one of a matrix of correlations, with their weights; else none.
fn stepwise(correlations: &Square, target: usize, most: usize) -> Result<Vec<(usize, f64)>> {
    let (mut swept, mut terms) = (correlations.copy()?, Vec::new());
    // What taking a column in or out changes of the variance that is left.
    let change = |swept: &Square, place: usize| {
        swept[place][target] * swept[place][target] / swept[place][place]
    };
    while terms.len() < most && swept[target][target] > NO_VARIANCE {
        let open = (0..swept.size()).filter(|place| {
            *place != target && swept[*place][*place] > NO_VARIANCE && !terms.contains(place)
        });
        match open.map(|place| (change(&swept, place), place)).max_by(|a, b| a.0.total_cmp(&b.0)) {
            Some((gain, place)) if gain > GAIN * swept[target][target] => {
                sweep(&mut swept, place);
                terms.push(place);
            }
            _ => break,
        }
    }
    // A term belongs if the variance that is left would double without it.
    while swept[target][target] <= CLOSE * CLOSE {
        let losses = terms.iter().map(|&place| change(&swept, place)).enumerate();
        match losses.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((index, loss)) if loss < swept[target][target].max(NO_VARIANCE) => {
                sweep(&mut swept, terms.remove(index));
            }
            _ => {
                return memory::collect(
                    terms.into_iter().map(|place| (place, swept[place][target])),
                );
            }
        }
    }
    Ok(Vec::new())
}

/// The number with the fewest digits, or whose inverse has, within `doubt` of `x`.
fn simplest(x: f64, doubt: f64) -> f64 {
    let rounded = |x: f64, digits| to_digits(x, digits).parse().unwrap_or(x);
    let near = (1..15).flat_map(|digits| [rounded(x, digits), 1.0 / rounded(1.0 / x, digits)]);
    [0.0].into_iter().chain(near).find(|near| (near - x).abs() <= doubt).unwrap_or(x)
}

impl Scale<'_> {
    fn has(self, row: usize, column: usize) -> bool {
        let value = self.sample.get(row, column);
        if self.is_log { value > 0.0 } else { !value.is_nan() }
    }

    fn gaps(self, column: usize, rows: &[usize]) -> usize {
        rows.iter().filter(|&&row| !self.has(row, column)).count()
    }

    fn get(self, row: usize, column: usize) -> f64 {
        let value = self.sample.get(row, column);
        if self.is_log { libm::log(value) } else { value }
    }

    fn standardised(self, column: usize, rows: &[usize]) -> Result<Standardised> {
        Standardised::new(&memory::collect(rows.iter().map(|&row| self.get(row, column)))?)
    }

    /// How far rounding to its grid may have moved a value.
    fn rounding(self, column: usize, value: f64) -> f64 {
        0.5 * self.sample.columns[column].step() / if self.is_log { value.abs() } else { 1.0 }
    }

    /// What some rows suggest among those of `columns` that they mostly have.
    fn relations(self, columns: &[usize], mut rows: Vec<usize>) -> Result<Vec<Vec<(usize, f64)>>> {
        let mut columns =
            memory::collect(columns.iter().map(|&column| (self.gaps(column, &rows), column)))?;
        columns.sort_unstable();
        let (mut kept, enough) = (Vec::new(), (rows.len() / 2).clamp(FEWEST_ROWS, 2 * PROBES[1]));
        for (gaps, column) in columns {
            if gaps == 0 || rows.len() - self.gaps(column, &rows) >= enough {
                rows.retain(|&row| self.has(row, column));
                kept.push(column);
            }
        }
        let (mut found, most_sets) = (Vec::new(), if self.sample.rows > 256 { 4 } else { 2 });
        let sets = (rows.len() / PROBES[0]).clamp(1, most_sets);
        for set in (0..sets).filter(|_| kept.len() > 1 && rows.len() >= FEWEST_ROWS) {
            let probes = spaced(rows.len() / sets, PROBES[1]).map(|place| rows[place * sets + set]);
            let probes = memory::collect(probes)?;
            let own =
                memory::try_collect(kept.iter().map(|&column| self.standardised(column, &probes)))?;
            let correlations =
                Square::symmetric(own.len(), |a, b| dot(own[a].scores(), own[b].scores()))?;
            for target in (0..own.len()).filter(|&target| own[target].sd > 0.0) {
                let mut terms = stepwise(&correlations, target, probes.len() / 3)?;
                if !terms.is_empty() {
                    terms.push((target, -1.0));
                    let relation = terms
                        .into_iter()
                        .map(|(place, weight)| (kept[place], weight / own[place].sd));
                    memory::push(&mut found, memory::collect(relation)?)?;
                }
            }
        }
        Ok(found)
    }

    /// Adds the formula that a rough relation stands for, if there is one.
    pub fn examine(self, relation: &Relation, found: &mut Vec<Formula>) -> Result<()> {
        let (sample, columns) = (self.sample, relation.iter().map(|term| term.0));
        let is_known = |known: &Formula| {
            let is_among = |column: &usize| columns.clone().any(|own| own == *column);
            known.form != Form::Rest
                && is_among(&known.target)
                && known.parents.iter().all(is_among)
        };
        let mut rows = memory::collect(0..sample.rows)?;
        rows.retain(|&row| columns.clone().all(|column| self.has(row, column)));
        if rows.len() < FEWEST_ROWS || found.iter().any(is_known) {
            return Ok(());
        }
        let clean = self.without_outliers(relation, &rows)?;
        if clean.len() < FEWEST_ROWS {
            return Ok(());
        }

        // The column that was computed has the finest digits, and a total stands alone on its side.
        let mut targets = Vec::new();
        for &(column, weight) in relation.iter().filter(|term| sample.columns[term.0].is_free) {
            let allies = relation.iter().filter(|term| term.1 * weight > 0.0).count();
            let digits = weight.abs() * self.rounding(column, sample.columns[column].median());
            let part = weight.abs() * self.standardised(column, &clean)?.sd;
            memory::push(&mut targets, (digits, allies, part, column))?;
        }
        let finest = targets.iter().map(|target| target.0).fold(f64::MAX, f64::min);
        targets.sort_unstable_by(|a, b| {
            let rank = |own: &(f64, usize, f64, usize)| (own.0 > 1.1 * finest, own.1);
            rank(a).cmp(&rank(b)).then(b.2.total_cmp(&a.2)).then(b.3.cmp(&a.3))
        });
        let widest = targets.iter().max_by(|a, b| a.2.total_cmp(&b.2)).map(|target| target.3);
        let exact =
            targets.iter().take(MOST_TARGETS).flat_map(|own| [(own.3, DOUBT), (own.3, 0.0)]);
        for (target, doubt, is_exact) in
            exact.map(|own| (own.0, own.1, true)).chain(widest.map(|own| (own, DOUBT, false)))
        {
            let parents =
                memory::try_collect(columns.clone().filter(|&column| column != target).map(Ok))?;
            let Some(mut formula) = self.estimate(target, &parents, &clean, doubt)? else {
                continue;
            };
            let holds = match is_exact {
                true => self.is_exact(&formula, &rows)?,
                // A mere difference is left to the search for orders.
                false => formula.weights != [1.0] && self.loosen(&mut formula, &rows)?,
            };
            if holds {
                let own =
                    formula.parents.iter().chain([&target]).map(|&column| &sample.columns[column]);
                let are_parts = own
                    .into_iter()
                    .all(|own| own.is_free && !own.has_blanks && own.sorted[0] >= 0.0);
                if are_parts
                    && !self.is_log
                    && parents.len() > 1
                    && formula.weights.iter().all(|&w| w == -1.0)
                {
                    formula.form = Form::Shares;
                }
                return memory::push(found, formula);
            }
        }
        Ok(())
    }

    /// Some of `rows`, but none that is far from keeping the relation.
    fn without_outliers(self, relation: &Relation, rows: &[usize]) -> Result<Vec<usize>> {
        let rows = memory::collect(spaced(rows.len(), ESTIMATED_ROWS).map(|place| rows[place]))?;
        let sum = |row| {
            relation
                .iter()
                .map(|&(c, weight)| weight * (self.get(row, c) - self.get(rows[0], c)))
                .sum()
        };
        let sums: Vec<f64> = memory::collect(rows.iter().map(|&row| sum(row)))?;
        let sorted = ascending(sums.iter().copied())?;
        let Some(&median) = sorted.get(sorted.len() / 2) else { return Ok(Vec::new()) };
        let far = 3.0 * (sorted[sorted.len() - 1 - sorted.len() / 20] - sorted[sorted.len() / 20]);
        let near = rows.iter().zip(sums).filter(|(_, sum)| (sum - median).abs() <= far);
        memory::try_collect(near.map(|own| Ok(*own.0)))
    }

    /// Least squares, with each number made the simplest within `doubt` standard errors.
    fn estimate(
        self,
        target: usize,
        parents: &[usize],
        rows: &[usize],
        doubt: f64,
    ) -> Result<Option<Formula>> {
        let own =
            memory::try_collect(parents.iter().map(|&column| self.standardised(column, rows)))?;
        let (goal, count) = (self.standardised(target, rows)?, rows.len() as f64);
        let factor = Square::symmetric(own.len(), |a, b| dot(own[a].scores(), own[b].scores()))?
            .cholesky()?;
        let (mut left, mut weights) =
            (memory::copy(goal.scores())?, memory::filled(own.len(), 0.0)?);
        // The second round takes out the first one's rounding error.
        for _ in 0..2 {
            let mut more = memory::collect(own.iter().map(|own| dot(own.scores(), &left)))?;
            factor.solve(&mut more);
            for ((weight, more), own) in weights.iter_mut().zip(more).zip(&own) {
                *weight += more;
                left.iter_mut().zip(own.scores()).for_each(|(left, score)| *left -= more * score);
            }
        }
        let (noise, mut terms) = ((dot(&left, &left) / count).sqrt() + 1e-13, Vec::new());
        for (place, (&column, weight)) in parents.iter().zip(weights).enumerate() {
            let mut inverse = memory::filled(own.len(), 0.0)?;
            inverse[place] = 1.0;
            factor.solve(&mut inverse);
            let unit = goal.sd / own[place].sd;
            let weight = simplest(weight * unit, doubt * noise * inverse[place].sqrt() * unit);
            if weight.is_finite() && weight != 0.0 {
                memory::push(&mut terms, (column, weight))?;
            }
        }
        let mut formula = Formula::new(self.sample, target, &terms, self.is_log)?;
        let rests = ascending(
            rows.iter().map(|&row| formula.rest(&|column| self.sample.get(row, column))),
        )?;
        if terms.is_empty() || rests.len() < FEWEST_ROWS || !formula.slack.is_finite() {
            return Ok(None);
        }
        let own = Standardised::new(&rests)?;
        let error = own.sd / count.sqrt() + 4.0 * f64::EPSILON * own.mean.abs();
        // Weights that stay as estimated are a little off, and so is what they give.
        formula.slack *= if doubt == 0.0 { 1.1 } else { 1.0 };
        Ok(Some(formula.with_constant(simplest(own.mean, doubt * error))))
    }

    /// Whether enough different rows keep a formula that it is no accident.
    fn is_clear(
        self,
        formula: &Formula,
        rows: impl Iterator<Item = usize> + Clone,
    ) -> Result<bool> {
        let distinct = self.sample.distinct(formula.parents.iter().copied(), rows.clone())?;
        let needed = FEWEST_DISTINCT + 2 * formula.parents.len();
        // Parts of a whole may be flags, of which one is set: a few kinds of row, each many times.
        let is_whole =
            formula.parents.len() > 1 && formula.weights.iter().all(|&weight| weight == -1.0);
        let values = self.sample.distinct([formula.target].into_iter(), rows.clone())?;
        Ok(distinct >= needed && values > 3 || is_whole && rows.count() >= 4 * needed)
    }

    fn is_exact(self, formula: &Formula, rows: &[usize]) -> Result<bool> {
        let keeps = |row: &usize| !formula.is_broken_by(&|column| self.sample.get(*row, column));
        let holds =
            (0..self.sample.rows).filter(|row| !keeps(row)).nth(forgiven(rows.len())).is_none();
        Ok(holds && self.is_clear(formula, rows.iter().copied().filter(keeps))?)
    }

    /// Gives a formula a rest, and tells whether that is mostly the rounding of its columns.
    fn loosen(self, formula: &mut Formula, rows: &[usize]) -> Result<bool> {
        let (sample, rests) = (self.sample, formula.sorted_rests(self.sample)?);
        let (target, median) = (&sample.columns[formula.target], rests[rests.len() / 2]);
        let unit = if self.is_log { median.abs() } else { 1.0 };
        let terms = [&memory::collect(formula.terms())?[..], &[(formula.target, 1.0)]].concat();
        let terms = || terms.iter().copied();
        let ranges = terms().map(|(column, weight)| weight.abs() * sample.columns[column].range());
        let nearly = if self.is_log { 0.0 } else { 0.5 * NEARLY * ranges.fold(f64::MAX, f64::min) };
        let near = rows.iter().copied().filter(|&row| {
            let digits =
                terms().map(|(c, weight)| weight.abs() * self.rounding(c, sample.get(row, c)));
            let miss = (formula.rest(&|column| sample.get(row, column)) - median).abs() / unit;
            miss <= digits.sum::<f64>().max(nearly)
        });
        let quartile = |sorted: &[f64]| sorted[3 * sorted.len() / 4] - sorted[sorted.len() / 4];
        let whole =
            quartile(&target.sorted) / if self.is_log { target.median().abs() } else { 1.0 };
        let holds = near.clone().count() as f64 >= MOSTLY * rows.len() as f64
            && spread(&rests) / unit <= CLOSE * whole
            && self.is_clear(formula, near)?;
        formula.loosen(&rests);
        Ok(holds)
    }
}
