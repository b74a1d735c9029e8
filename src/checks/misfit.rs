//! The score by which `model=auto` chooses a series.
//!
//! It is how far a trial run of a series is from the data, in general statistics. Each miss counts by
//! what exceeds its sampling error, in units of a miss that a simulation would notice.

use std::sync::Arc;

use super::comparison::Comparison;
use super::reference::Reference;
use super::sample::Sample;
use super::statistic::{CORRELATION_UNIT, Feature, SHARE_UNIT, Statistic};
use crate::interface::Kind;
use crate::numeric::statistics::spaced;
use crate::series::classes::octile;
use crate::series::copying::{self, CHANCE, Runs};
use crate::series::sums;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// The standard errors that a miss is forgiven.
const FORGIVEN: f64 = 1.5;
/// A wild model must not hide behind its own wide error: the most that a variance's logarithm is.
const MOST_FORGIVEN: f64 = 0.5;
/// The part of a cycle's share that a model is forgiven, since a cycle's height varies.
const CYCLE_FORGIVEN: f64 = 0.25;
/// The units of a divergence, in nats, and of a share of copied runs.
const DIVERGENCE: f64 = 0.02;
const COPIED: f64 = 0.0075;
/// Of as many further values as the data has, 2 are expected outside its range. A model may have
/// three times that.
const MOST_OUTSIDE: f64 = 6.0;
/// Copying is measured on data up to this long. Longer data was screened by its start.
const MOST_COPY_ROWS: usize = 1 << 17;

/// The pairs of columns whose shapes are compared.
const MOST_SHAPES: usize = 10;

pub struct Judge<'a> {
    pub reference: Reference<'a>,
    /// The data's transitions for each column, and the pairs of columns with their shapes.
    transitions: Vec<Counts>,
    shapes: Vec<((usize, usize), Counts)>,
    runs: Option<Runs>,
}

/// The hashes of the rows without a gap.
fn whole_rows(path: &Sample) -> Result<Vec<u64>> {
    let (mut rows, mut row) = (copying::rows(&path.levels)?, 0..);
    rows.retain(|_| row.next().is_some_and(|row| path.levels.iter().all(|c| !c[row].is_nan())));
    Ok(rows)
}

/// The last row and column count the gaps.
type Counts = [[f64; 9]; 9];

fn octile_counts(pairs: impl Iterator<Item = (f64, f64)>) -> Counts {
    let mut counts = [[0.0; 9]; 9];
    pairs.for_each(|(first, second)| counts[octile(first)][octile(second)] += 1.0);
    counts
}

fn transitions(levels: &[f64]) -> Counts {
    octile_counts(levels.windows(2).map(|pair| (pair[0], pair[1])))
}

fn shape(Sample { levels, .. }: &Sample, (a, b): (usize, usize)) -> Counts {
    octile_counts(levels[a].iter().copied().zip(levels[b].iter().copied()))
}

/// The Kullback-Leibler divergence of a pair's second octile given its first, less what chance gives
/// where so many pairs count as one.
fn divergence(data: Counts, trial: Counts, inflation: f64) -> f64 {
    let (mut sum, mut pairs, mut free) = (0.0, 0.0, 0.0);
    for (data, trial) in data[..8].iter().zip(&trial) {
        let [seen, made] = [data, trial].map(|row| row[..8].iter().sum::<f64>());
        for (&count, other) in data[..8].iter().zip(trial).filter(|(count, _)| **count > 0.0) {
            sum += count * libm::log(count / seen * (made + 4.0) / (other + 0.5));
            free += 1.0;
        }
        pairs += seen;
    }
    // Twice the sum is about chi-square under the right model.
    let excess = sum - inflation * 0.5 * free - inflation * FORGIVEN * f64::sqrt(0.5 * free);
    (excess / pairs).max(0.0) / DIVERGENCE
}

impl<'a> Judge<'a> {
    pub fn new(table: Matrix<'a>) -> Result<Self> {
        let reference = Reference::new(table, true)?;
        let (sample, pairs) = (&reference.data.sample, Vec::from_iter(reference.data.pairs()));
        let transitions = memory::collect(sample.levels.iter().map(|levels| transitions(levels)))?;
        let pairs = spaced(pairs.len(), MOST_SHAPES).map(|index| pairs[index]);
        let shapes = memory::collect(pairs.map(|pair| (pair, shape(sample, pair))))?;
        let runs =
            if table.rows() <= MOST_COPY_ROWS { Runs::new(&whole_rows(sample)?)? } else { None };
        Ok(Self { reference, transitions, shapes, runs })
    }

    /// Infinite for a series that ends, or that gives impossible values.
    pub fn misfit(&self, kind: &Arc<dyn Kind>) -> Result<f64> {
        let (n, dim) = (self.reference.rows(), kind.marginals().len());
        let wanted = (64 * n).min(1 << 17).min((1 << 20) / dim);
        let Some(trial) = self.reference.trial(kind, n * (wanted / n).max(1))? else {
            return Ok(f64::INFINITY);
        };
        let comparison = self.reference.beside(&trial, f64::INFINITY);
        let margins = if kind.has_marginals() { 0.0 } else { self.margins(comparison)? };
        let mut cycles = 0f64;
        for &line in &self.reference.lines {
            let forgiven = CYCLE_FORGIVEN * line.1.share / SHARE_UNIT;
            cycles = cycles.max(comparison.cycle(line)?.size() - forgiven);
        }
        let copied = self
            .runs
            .as_ref()
            .map_or(Ok(0.0), |runs| runs.share_in(&whole_rows(&trial.sample)?))?;
        let steps = self.places().map(|index| comparison.steps(index));
        let jumps = steps.map(|steps| (steps.gap - steps.measure.allowed()) / steps.measure.unit());
        let parts = [
            jumps.fold(0.0, f64::max),
            self.memory(comparison)?,
            self.correlations(comparison)?,
            self.divergences(&trial.sample)?,
            margins,
            cycles,
            (copied - CHANCE).max(0.0) / COPIED,
        ];
        Ok(parts.iter().sum())
    }

    fn places(&self) -> std::ops::Range<usize> {
        0..self.transitions.len()
    }

    /// For each feature, the root mean square over columns and scales of the variance's miss.
    fn memory(&self, comparison: Comparison) -> Result<f64> {
        let count = self.places().len() * sums::scales(self.reference.rows()).len();
        let mut total = 0.0;
        for feature in [Feature::Ranks, Feature::SquaredRanks, Feature::Values] {
            let mut squares = 0.0;
            for index in self.places() {
                for Statistic { measure, gap, error, .. } in comparison.sums(index, feature)? {
                    let miss = (gap - (FORGIVEN * error).min(MOST_FORGIVEN)).max(0.0);
                    squares += (miss / measure.unit()).powi(2);
                }
            }
            total += (squares / count.max(1) as f64).sqrt();
        }
        Ok(total)
    }

    /// The greatest miss of Pearson's correlation at lag 1, plus that between columns. The error is
    /// that of normal values, so that heavy tails hide no miss.
    fn correlations(&self, comparison: Comparison) -> Result<f64> {
        let miss = |Statistic { values: [data, _], gap, .. }, rows: usize| {
            (gap - FORGIVEN * (1.0 - data * data) / (rows as f64).sqrt()) / CORRELATION_UNIT
        };
        let (rows, mut lags, mut pairs) = (self.reference.rows(), 0f64, 0f64);
        for index in self.places() {
            lags = lags.max(miss(comparison.autocorrelations(index, 1..2)?[0], rows));
        }
        for pair in self.reference.data.pairs() {
            pairs = pairs.max(miss(comparison.pearson(pair)?, rows.min(self.reference.paired)));
        }
        Ok(lags + pairs)
    }

    /// The mean divergence of the transitions between octiles, plus that of one column's octiles given
    /// another's in the same row. That sees clusters and curves, which a correlation does not.
    fn divergences(&self, trial: &Sample) -> Result<f64> {
        let (data, mut total) = (&self.reference.data, 0.0);
        for (own, levels) in self.transitions.iter().zip(&trial.levels) {
            total += divergence(*own, transitions(levels), 1.0) / self.transitions.len() as f64;
        }
        for &((a, b), own) in &self.shapes {
            let inflation = data.inflation(a)?.min(data.inflation(b)?);
            total += divergence(own, shape(trial, (a, b)), inflation) / self.shapes.len() as f64;
        }
        Ok(total)
    }

    /// For a kind that does not keep the margins: the greatest miss of a share. It is infinite if more
    /// values leave the data's range than further data would.
    fn margins(&self, comparison: Comparison) -> Result<f64> {
        let mut greatest = 0f64;
        for index in self.places() {
            let [data, trial] = comparison.sides().map(|side| side.values[index].iter().copied());
            let range = data.clone().fold(f64::NAN, f64::min)..=data.fold(f64::NAN, f64::max);
            let outside = trial.filter(|x| !x.is_nan() && !range.contains(x)).count();
            let runs = comparison.model.rows() as f64 / self.reference.rows() as f64;
            if outside as f64 / runs > MOST_OUTSIDE {
                return Ok(f64::INFINITY);
            }
            let shares = comparison.margin(index)?.into_iter().skip(2);
            greatest = shares.fold(greatest, |most, share| most.max(share.gap));
        }
        Ok(greatest / SHARE_UNIT)
    }
}
