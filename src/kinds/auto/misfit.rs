//! How far a trial run of a series is from the data, in general statistics. Each miss counts by
//! what exceeds its sampling error, in units of a miss that a simulation would notice.

use std::sync::Arc;

use crate::interface::Kind;
use crate::numeric::correlation::autocorrelation;
use crate::numeric::statistics::spaced;
use crate::series::check::STEP_FACTOR;
use crate::series::classes::octile;
use crate::series::copying::{self, CHANCE, Runs};
use crate::series::sums::Sums;
use crate::series::trial::{Path, Reference, paired, spread};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// The standard errors that a miss is forgiven.
const FORGIVEN: f64 = 1.5;
/// The units: of a variance's logarithm, a correlation, a divergence in nats, a share of the
/// variance or of the distribution, and a share of copied runs.
const VARIANCE: f64 = 0.1;
const CORRELATION: f64 = 0.02;
const DIVERGENCE: f64 = 0.02;
const SHARE: f64 = 0.02;
const COPIED: f64 = 0.0075;
/// Copying is measured on data up to this long. Longer data was screened by its start.
const MOST_COPY_ROWS: usize = 1 << 17;

/// The pairs of columns whose shapes are compared.
const MOST_SHAPES: usize = 10;

pub struct Judge<'a> {
    pub reference: Reference<'a>,
    /// For each column, one over its greatest size.
    units: Vec<f64>,
    /// For each column, the sums of its ranks, its volatility and its values.
    sums: Vec<[Vec<Sums>; 3]>,
    runs: Option<Runs>,
}

/// The hashes of the rows without a gap.
fn whole_rows(path: &Path) -> Result<Vec<u64>> {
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
    pub fn new(data: Matrix<'a>) -> Result<Self> {
        let reference = Reference::new(data)?;
        let Path { values, levels } = &reference.path;
        let size =
            |values: &Vec<f64>| values.iter().fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
        let units = memory::collect(values.iter().map(|values| 1.0 / size(values)))?;
        let sums = memory::try_collect(levels.iter().zip(values).zip(&units).map(
            |((levels, values), unit)| {
                Ok([
                    reference.sums(levels, |u| u)?,
                    reference.sums(levels, spread)?,
                    reference.sums(values, |x| x * unit)?,
                ])
            },
        ))?;
        let runs = if data.rows() <= MOST_COPY_ROWS {
            Runs::new(&whole_rows(&reference.path)?)?
        } else {
            None
        };
        Ok(Self { reference, units, sums, runs })
    }

    /// Infinite for a series that ends, or that gives impossible values.
    pub fn misfit(&self, kind: &Arc<dyn Kind>) -> Result<f64> {
        let (n, dim) = (self.reference.rows(), kind.marginals().len());
        let wanted = (64 * n).min(1 << 17).min((1 << 20) / dim);
        let Some(trial) = self.reference.trial(kind, n * (wanted / n).max(1))? else {
            return Ok(f64::INFINITY);
        };
        let margins = if kind.marginals_key() == "marginals" { 0.0 } else { self.margins(&trial)? };
        let mut cycles = 0.0;
        for &(index, line) in &self.reference.lines {
            let miss = (line.share - self.reference.share_in(&trial, (index, line))?).abs();
            cycles = f64::max(cycles, (miss - 0.25 * line.share) / SHARE);
        }
        let copied =
            self.runs.as_ref().map_or(Ok(0.0), |runs| runs.share_in(&whole_rows(&trial)?))?;
        let copied = (copied - CHANCE).max(0.0) / COPIED;
        let steps = (0..self.units.len()).map(|index| self.reference.step_ratio(&trial, index));
        let jumps =
            steps.map(|ratio| libm::log(ratio / STEP_FACTOR) / VARIANCE).fold(0.0, f64::max);
        let parts = [
            jumps,
            self.memory(&trial)?,
            self.correlations(&trial)?,
            self.transitions(&trial),
            self.shapes(&trial),
            margins,
            cycles,
            copied,
        ];
        Ok(parts.iter().sum())
    }

    /// For each feature, the root mean square over columns and scales of the variance's miss.
    fn memory(&self, trial: &Path) -> Result<f64> {
        let (mut squares, mut count) = ([0.0; 3], 0.0);
        for (index, sums) in self.sums.iter().enumerate() {
            let (levels, unit) = (&trial.levels[index], self.units[index]);
            let features = [
                self.reference.contrasts(&sums[0], levels, |u| u)?,
                self.reference.contrasts(&sums[1], levels, spread)?,
                self.reference.contrasts(&sums[2], &trial.values[index], |x| x * unit)?,
            ];
            for (squares, contrasts) in squares.iter_mut().zip(features) {
                // A wild model must not hide behind its own wide error.
                let misses = contrasts
                    .iter()
                    .map(|c| (libm::log(c.kept).abs() - (FORGIVEN * c.error).min(0.5)).max(0.0));
                *squares += misses.map(|miss| miss * miss).sum::<f64>();
            }
            count += sums[0].len() as f64;
        }
        Ok(squares.iter().map(|squares| (squares / f64::max(count, 1.0)).sqrt() / VARIANCE).sum())
    }

    /// The greatest miss of Pearson's correlation at lag 1, plus that between columns.
    fn correlations(&self, trial: &Path) -> Result<f64> {
        let scaled = |path: &Path| {
            let columns = path.values.iter().zip(&self.units);
            memory::try_collect(
                columns.map(|(values, unit)| memory::collect(values.iter().map(|x| x * unit))),
            )
        };
        let (data, trial) = (scaled(&self.reference.path)?, scaled(trial)?);
        let miss = |data: f64, trial: f64, rows: usize| {
            ((data - trial).abs() - FORGIVEN * (1.0 - data * data) / (rows as f64).sqrt())
                / CORRELATION
        };
        let rows = self.reference.rows();
        let lag = |values: &[f64]| autocorrelation(values, 1);
        let lags = data.iter().zip(&trial).map(|(data, trial)| miss(lag(data), lag(trial), rows));
        let most = (1 << 20) / data.len();
        let pairs = self.reference.pairs().0.map(|(a, b)| {
            miss(
                paired(&data[a], &data[b], most),
                paired(&trial[a], &trial[b], most),
                rows.min(most),
            )
        });
        Ok(lags.fold(0.0, f64::max) + pairs.fold(0.0, f64::max))
    }

    /// The divergence of the transitions between octiles, as the columns' mean.
    fn transitions(&self, trial: &Path) -> f64 {
        let counts =
            |levels: &[f64]| octile_counts(levels.windows(2).map(|pair| (pair[0], pair[1])));
        let columns = self.reference.path.levels.iter().zip(&trial.levels);
        let misses = columns.map(|(data, trial)| divergence(counts(data), counts(trial), 1.0));
        misses.sum::<f64>() / trial.levels.len() as f64
    }

    /// That of one column's octiles given another's in the same row, as the mean over some pairs. It sees
    /// clusters and curves, which a correlation does not.
    fn shapes(&self, trial: &Path) -> f64 {
        let pairs: Vec<_> = self.reference.pairs().0.collect();
        let misses = spaced(pairs.len(), MOST_SHAPES).map(|index| {
            let (a, b) = pairs[index];
            let counts = |Path { levels, .. }: &Path| {
                octile_counts(levels[a].iter().copied().zip(levels[b].iter().copied()))
            };
            // Memory makes rows count for less, by at most the variance ratio of their sums.
            let inflation = |column: usize| {
                self.sums[column][0].iter().fold(1.0, |most, sums| sums.ratio.max(most))
            };
            divergence(
                counts(&self.reference.path),
                counts(trial),
                f64::min(inflation(a), inflation(b)),
            )
        });
        misses.sum::<f64>() / pairs.len().clamp(1, MOST_SHAPES) as f64
    }

    /// For a kind that does not keep the margins: the greatest Kolmogorov distance. It is infinite
    /// if more values leave the data's range than further data would.
    fn margins(&self, trial: &Path) -> Result<f64> {
        let mut greatest = 0f64;
        for (data, trial) in self.reference.path.values.iter().zip(&trial.values) {
            let sorted = |values: &[f64]| -> Result<Vec<f64>> {
                let mut values = memory::copy(values)?;
                values.retain(|value| !value.is_nan());
                values.sort_unstable_by(f64::total_cmp);
                Ok(values)
            };
            let (data, trial) = (sorted(data)?, sorted(trial)?);
            let below = |values: &[f64], x: f64| {
                values.partition_point(|&other| other <= x) as f64 / values.len() as f64
            };
            let outside =
                below(&trial, data[0].next_down()) + 1.0 - below(&trial, data[data.len() - 1]);
            if outside * data.len() as f64 > 6.0 {
                return Ok(f64::INFINITY);
            }
            let gaps = data
                .iter()
                .step_by(data.len().div_ceil(500))
                .map(|&x| (below(&data, x) - below(&trial, x)).abs());
            greatest = gaps.fold(greatest, f64::max);
        }
        Ok(greatest / SHARE)
    }
}
