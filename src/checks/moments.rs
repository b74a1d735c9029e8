//! Statistics that are means over the rows: those of a margin, and correlations.

use super::sample::Scores;
use super::statistic::{Measure, Statistic};
use crate::numeric::correlation::{Products, lagged_sum};
use crate::numeric::sort::ascending;
use crate::numeric::statistics::Standardised;
use crate::support::error::Result;
use crate::support::memory;

/// The data's quantiles at which shares are compared.
const LEVELS: [f64; 7] = [0.01, 0.05, 0.25, 0.5, 0.75, 0.95, 0.99];
/// Fewer batches would leave their variance too uncertain, and more would hide a long memory.
pub const BATCHES: usize = 16;

/// The variance, times the rows, of the mean of `terms`. In a series that comes from batch means, if
/// it is more.
pub fn variance(terms: &[f64], is_series: bool) -> f64 {
    let rows = terms.len();
    let mean = terms.iter().sum::<f64>() / rows as f64;
    let by_batches = |length: usize| {
        let sums =
            terms.chunks_exact(length).map(|batch| batch.iter().map(|x| x - mean).sum::<f64>());
        sums.map(|sum| sum * sum).sum::<f64>() / (rows - length) as f64
    };
    match rows {
        0 | 1 => f64::INFINITY,
        _ if is_series && rows >= 2 * BATCHES => by_batches(1).max(by_batches(rows / BATCHES)),
        _ => by_batches(1),
    }
}

/// That of a difference of two means. If the sides are alike, either's variance is the other's too.
pub fn error(variances: [f64; 2], rows: [usize; 2]) -> f64 {
    (variances[0].max(variances[1]) * (1.0 / rows[0] as f64 + 1.0 / rows[1] as f64)).sqrt()
}

/// A column's mean, its standard deviation, and then its shares, from the values that are there.
/// Nothing if a side has fewer than two.
pub fn margin(column: usize, sides: [&[f64]; 2], is_series: bool) -> Result<Vec<Statistic>> {
    let mut known = [memory::copy(sides[0])?, memory::copy(sides[1])?];
    known.iter_mut().for_each(|values| values.retain(|value| !value.is_nan()));
    let sides = known.each_ref().map(Vec::as_slice);
    let rows = sides.map(<[f64]>::len);
    if rows[0].min(rows[1]) < 2 {
        return Ok(Vec::new());
    }
    let both = [Standardised::new(sides[0])?, Standardised::new(sides[1])?];
    // In the data's standard deviations, so that no square overflows.
    let unit = [both[0].sd, both[1].sd, both[0].mean.abs()].into_iter().find(|&x| x > 0.0);
    let (unit, mut all) = (unit.unwrap_or(1.0), Vec::new());
    for (measure, power) in [(Measure::Mean, 1), (Measure::Sd, 2)] {
        let values = both.each_ref().map(|own| if power == 1 { own.mean } else { own.sd });
        let spread = |own: &Standardised| -> Result<f64> {
            let (root, scale) = ((own.scores().len() as f64).sqrt(), own.sd / unit);
            let term = |score: &f64| (root * score).powi(power) * scale / f64::from(power);
            Ok(variance(&memory::collect(own.scores().iter().map(term))?, is_series))
        };
        let error = error([spread(&both[0])?, spread(&both[1])?], rows);
        all.push(Statistic::new(
            measure,
            column,
            values,
            values[1] / unit - values[0] / unit,
            error,
        ));
    }
    let mut sorted = memory::copy(sides[0])?;
    ascending(&mut sorted);
    for level in LEVELS {
        let bound = sorted[(level * sorted.len() as f64) as usize];
        let share = |values: &[f64]| -> Result<(f64, f64)> {
            let terms = memory::collect(values.iter().map(|&x| f64::from(x <= bound)))?;
            Ok((terms.iter().sum::<f64>() / terms.len() as f64, variance(&terms, is_series)))
        };
        let (data, model) = (share(sides[0])?, share(sides[1])?);
        let (measure, error) = (Measure::Share { bound, level }, error([data.1, model.1], rows));
        all.push(Statistic::new(measure, column, [data.0, model.0], model.0 - data.0, error));
    }
    Ok(all)
}

/// One side's column, another as it was `lag` rows earlier, and the rows of a run.
#[derive(Clone, Copy)]
pub struct Pair<'a> {
    pub late: &'a Scores,
    pub early: &'a Scores,
    pub lag: usize,
    pub length: usize,
}

impl Pair<'_> {
    fn pairs(self) -> impl Iterator<Item = (f64, f64)> {
        let runs = self.late.scores.chunks(self.length).zip(self.early.scores.chunks(self.length));
        runs.flat_map(move |(late, early)| {
            late.iter().copied().skip(self.lag).zip(early.iter().copied())
        })
    }

    /// As R's `acf` has it; with gaps, over the complete pairs.
    pub fn correlation(self) -> f64 {
        if self.late.has_gaps() || self.early.has_gaps() {
            return Products::of(self.pairs()).about_zero();
        }
        let rows = self.late.scores.len();
        let runs = (0..rows).step_by(self.length).map(|first| first..rows.min(first + self.length));
        lagged_sum(&self.late.scores, &self.early.scores, self.lag, runs).0.clamp(-1.0, 1.0)
    }

    /// The variance of Fisher's z of that correlation, times the pairs; and their number.
    fn variance(self, r: f64, is_series: bool) -> Result<(f64, usize)> {
        let (late, early) = ((self.late.count as f64).sqrt(), (self.early.count as f64).sqrt());
        let mut terms = memory::reserve(self.late.scores.len())?;
        let influence = |(x, y): (f64, f64)| x * y - 0.5 * r * (x * x + y * y);
        let scaled = self.pairs().map(|(x, y)| (late * x, early * y));
        terms.extend(scaled.map(influence).filter(|term| !term.is_nan()));
        Ok((variance(&terms, is_series) / (1.0 - r * r).powi(2), terms.len()))
    }
}

/// Chance is judged on Fisher's scale, where it is nearly symmetric. That takes longer than the
/// correlation itself, so a gap up to `ignored` is put down to chance unseen.
pub fn correlation(
    (measure, column): (Measure, usize),
    sides: [Pair; 2],
    is_series: bool,
    ignored: f64,
) -> Result<Statistic> {
    let values = sides.map(Pair::correlation);
    let plain = Statistic::new(measure, column, values, values[1] - values[0], f64::INFINITY);
    if plain.gap <= ignored {
        return Ok(plain);
    }
    let held = values.map(|r| r.clamp(-0.9999, 0.9999));
    let (data, model) =
        (sides[0].variance(held[0], is_series)?, sides[1].variance(held[1], is_series)?);
    let stretched = (libm::atanh(held[1]) - libm::atanh(held[0])).abs();
    let z = stretched / error([data.0, model.0], [data.1, model.1]);
    Ok(Statistic { error: plain.gap / z, z: if z.is_nan() { 0.0 } else { z }, ..plain })
}
