//! Scores that keep a valley in a column's distribution.
//!
//! Ranks close the gap between two clusters, so in normal scores they touch, and a smooth mixture leaks
//! rows from one into the other. A little in ranks is then a lot in the data's units. Any rising function
//! of the ranks describes the same copula, so such a column may be fitted nearer to its own values.

use crate::numeric::level::Level;
use crate::numeric::normal::Tables;
use crate::numeric::statistics::spaced;
use crate::support::error::Result;
use crate::support::memory;

/// A stretch of ranks is a valley if it is this many times as wide as one on either side.
const DEPTH: f64 = 3.0;
const LEAST_ROWS: usize = 60;
/// The weight of the normal score, which parts ties and shapes the tails.
const NORMAL: f64 = 0.3;
const KNOTS: usize = 512;

/// A rising function of the level, with mean 0 and variance 1.
pub struct Stretch {
    /// What is added to a multiple of the normal score, at even levels.
    knots: Vec<f64>,
    factor: f64,
}

impl Stretch {
    /// For a column in ascending order, if it has a valley.
    pub fn new(sorted: &[f64], tables: &Tables) -> Result<Option<Self>> {
        let n = sorted.len();
        // A large heap counts by its interval of ranks, which needs its width.
        if n < LEAST_ROWS || sorted.iter().zip(&sorted[n / 5..]).any(|(a, b)| a == b) {
            return Ok(None);
        }
        // The outer fortieths are left to the normal score, so that no outlier sets the scale.
        let (low, high) = (sorted[n / 40], sorted[n - 1 - n / 40]);
        let scaled = |x: f64| (0.5 * x.clamp(low, high) - 0.5 * low) / (0.5 * high - 0.5 * low);
        let mut knots = memory::collect(spaced(n, KNOTS).map(|rank| scaled(sorted[rank])))?;
        if !knots[0].is_finite() || !has_valley(&knots)? {
            return Ok(None);
        }
        let count = knots.len() as f64;
        let normal = |index: usize| tables.quantile.at(Level::new((index as f64 + 0.5) / count));
        let deviation = |values: &mut dyn Iterator<Item = f64>| {
            (values.map(|x| x * x).sum::<f64>() / count).sqrt()
        };
        let mean = knots.iter().sum::<f64>() / count;
        let own = deviation(&mut knots.iter().map(|x| x - mean));
        knots.iter_mut().for_each(|x| *x = (*x - mean) / own);
        let total =
            deviation(&mut knots.iter().enumerate().map(|(index, x)| x + NORMAL * normal(index)));
        knots.iter_mut().for_each(|x| *x /= total);
        Ok(Some(Self { knots, factor: NORMAL / total }))
    }

    /// `normal` is the level's normal score.
    pub fn score(&self, level: Level, normal: f64) -> f64 {
        let last = self.knots.len() - 1;
        let position =
            (level.probability() * self.knots.len() as f64 - 0.5).clamp(0.0, last as f64);
        let index = (position as usize).min(last - 1);
        let (from, to) = (self.knots[index], self.knots[index + 1]);
        from + (position - index as f64) * (to - from) + self.factor * normal
    }
}

/// Compares the widths of tenths of the ranks. None counts as less than the least step between values.
fn has_valley(sorted: &[f64]) -> Result<bool> {
    let steps = sorted.windows(2).map(|pair| pair[1] - pair[0]);
    let least = steps.filter(|&step| step > 0.0).fold(1.0, f64::min);
    let inner = &sorted[sorted.len() / 40..sorted.len() - sorted.len() / 40];
    let width = |stretch: &[f64]| (stretch[stretch.len() - 1] - stretch[0]).max(least);
    let widths = memory::collect(inner.windows(sorted.len() / 10 + 1).map(width))?;
    let narrowest = |widths: &[f64]| widths.iter().copied().fold(f64::INFINITY, f64::min);
    Ok((0..widths.len())
        .any(|at| widths[at] >= DEPTH * narrowest(&widths[..at]).max(narrowest(&widths[at + 1..]))))
}
