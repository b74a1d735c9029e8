//! The step of the walk: a density that is constant on equal parts of [−½, ½).

use crate::support::error::{Result, ensure};
use crate::support::memory;

const MOST_STEPS: usize = 1 << 20;
/// The guide has at least this many entries, so that a search seldom goes beyond its entry.
const GUIDED: usize = 2048;

pub struct Innovation {
    /// As they were given.
    pub heights: Vec<f64>,
    /// The probability below each step, and then 1.
    below: Vec<f64>,
    /// Each step's width over its probability.
    slopes: Vec<f64>,
    /// The step at each of some evenly spaced probabilities.
    guide: Vec<u32>,
}

impl Innovation {
    /// The heights may have any scale.
    pub fn new(heights: &[f64]) -> Result<Self> {
        let count = heights.len();
        ensure!(count <= MOST_STEPS, Limit, "{count} steps are above the limit of {MOST_STEPS}");
        for (index, height) in heights.iter().enumerate() {
            let is_valid = (0.0..f64::INFINITY).contains(height);
            ensure!(
                is_valid,
                Argument,
                "value {} is {height:?}; a density's height is 0 or more",
                index + 1
            );
        }
        let highest = heights.iter().fold(0.0, |most, height| height.max(most));
        ensure!(
            highest > 0.0,
            Argument,
            "values must hold the heights of the innovation's density on equal steps from -0.5 to 0.5, and one must be above 0"
        );
        let mut below = memory::filled(count + 1, 0.0)?;
        (0..count).for_each(|step| below[step + 1] = below[step] + heights[step] / highest);
        let total = below[count];
        below.iter_mut().for_each(|mass| *mass /= total);
        let slopes =
            memory::collect(below.windows(2).map(|p| 1.0 / (count as f64 * (p[1] - p[0]))))?;
        let entries = (2 * count).max(GUIDED).next_power_of_two();
        let step_at =
            |entry: usize| below[1..].partition_point(|&p| p <= entry as f64 / entries as f64);
        let guide = memory::collect((0..entries).map(|entry| step_at(entry) as u32))?;
        Ok(Self { heights: memory::copy(heights)?, below, slopes, guide })
    }

    /// The probability of each step.
    pub fn masses(&self) -> impl ExactSizeIterator<Item = f64> {
        self.below.windows(2).map(|pair| pair[1] - pair[0])
    }

    /// For `p` in [0, 1).
    #[inline(always)]
    pub fn quantile(&self, p: f64) -> f64 {
        let mut step = self.guide[(p * self.guide.len() as f64) as u32 as usize];
        while self.below[step as usize + 1] <= p {
            step += 1;
        }
        let start = f64::from(step) * (1.0 / self.slopes.len() as f64) - 0.5;
        start + (p - self.below[step as usize]) * self.slopes[step as usize]
    }

    /// The whole turns in `v`, its step, and how far through that it is.
    fn place(&self, v: f64) -> (f64, usize, f64) {
        let turns = (v + 0.5).floor();
        let position = (v + 0.5 - turns) * self.slopes.len() as f64;
        let step = (position as usize).min(self.slopes.len() - 1);
        (turns, step, position - step as f64)
    }

    /// The density round the circle.
    pub fn density(&self, v: f64) -> f64 {
        1.0 / self.slopes[self.place(v).1]
    }

    /// Its integral, which gains 1 in each turn.
    pub fn cdf(&self, v: f64) -> f64 {
        let (turns, step, fraction) = self.place(v);
        turns + (self.below[step] + fraction * (self.below[step + 1] - self.below[step]))
    }

    /// The inverse of that.
    pub fn inverse(&self, p: f64) -> f64 {
        p.floor() + self.quantile((p - p.floor()).min(crate::numeric::BELOW_ONE))
    }
}
