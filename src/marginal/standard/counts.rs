//! A distribution of counts as a table, with guide tables (Chen and Asau 1974) to search it.

use crate::marginal::laws::Discrete;
use crate::numeric::level::Level;
use crate::numeric::{Column, lanes, normal};
use crate::support::error::{Result, ensure};
use crate::support::limits::MAX_COUNT_VALUES;
use crate::support::memory;

/// The table ends where a count's probability falls below e to this power, about 1e-26.
const LOG_NEGLIGIBLE: f64 = -60.0;
/// A probability that rounding put just past a step still gets the lower count, as in R.
const FUZZ: f64 = 1e-14;
/// Doubles hold every whole number up to 9e15, so the counts round such a centre stay distinct.
const GREATEST_CENTRE: f64 = 1e15;

pub struct Counts {
    least: f64,
    /// The values, ascending, where they are not the counts from `least` on; else empty.
    listed: Vec<f64>,
    /// For each count but the greatest, the probability of it or less.
    steps: Vec<Level>,
    by_probability: Guide,
    by_score: Guide,
}

impl Counts {
    pub fn new(law: &dyn Discrete) -> Result<Self> {
        let (least, count) = range(law)?;
        let masses = (0..count).map(|index| libm::exp(law.log_pmf(least + index as f64)));
        Self::from_masses(least, memory::collect(masses)?)
    }

    /// Any ascending values, at least one, with positive masses.
    pub fn listed(values: Vec<f64>, masses: Vec<f64>) -> Result<Self> {
        Ok(Self { listed: values, ..Self::from_masses(0.0, masses)? })
    }

    fn from_masses(least: f64, mut masses: Vec<f64>) -> Result<Self> {
        let total: f64 = masses.iter().sum();
        masses.iter_mut().for_each(|mass| *mass /= total);
        // Each tail is summed from its far end.
        let (mut steps, mut sum) = (memory::filled(masses.len() - 1, Level::HALF)?, 0.0);
        for (step, mass) in steps.iter_mut().zip(&masses[1..]).rev() {
            sum += mass;
            step.0 = sum * (1.0 - FUZZ);
        }
        sum = 0.0;
        for (step, mass) in steps.iter_mut().zip(&masses) {
            sum += mass;
            *step = Level::from_tails((sum * (1.0 + FUZZ), step.0));
        }
        let cells = 4 * steps.iter().filter(|step| step.tail() > 1e-3).count() + 256;
        Ok(Self {
            least,
            listed: Vec::new(),
            by_probability: Guide::new(
                steps.iter().map(|step| step.probability()),
                (0.0, 1.0),
                cells,
            )?,
            by_score: Guide::new(steps.iter().map(|&s| normal::quantile(s)), (-4.5, 4.5), cells)?,
            steps,
        })
    }

    pub fn at(&self, level: Level) -> f64 {
        let index = self.steps.partition_point(|step| step.is_below(level));
        self.listed.get(index).copied().unwrap_or(self.least + index as f64)
    }

    /// Replaces each count by the value that it stands for.
    #[inline(always)]
    fn look_up<const N: usize>(&self, values: &mut Column<N>) {
        if !self.listed.is_empty() {
            lanes::map(values, |index| self.listed[index as u32 as usize]);
        }
    }

    /// Replaces each probability by its count.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, values: &mut Column<N>) {
        self.by_probability.apply(self.least, values);
        self.look_up(values);
    }

    /// Replaces each normal score by its count.
    #[inline(always)]
    pub fn apply_to_scores<const N: usize>(&self, values: &mut Column<N>) {
        self.by_score.apply(self.least, values);
        self.look_up(values);
    }

    /// The levels between which the count is `x`, if it is in the table.
    pub fn locate(&self, x: f64) -> Option<(Level, Level)> {
        let inside =
            x.fract() == 0.0 && (0.0..=self.steps.len() as f64).contains(&(x - self.least));
        let index = match self.listed.is_empty() {
            true => inside.then_some((x - self.least) as usize)?,
            false => self.listed.binary_search_by(|value| value.total_cmp(&(x + 0.0))).ok()?,
        };
        let low = index.checked_sub(1).map_or(Level::new(0.0), |before| self.steps[before]);
        Some((low, self.steps.get(index).copied().unwrap_or(Level::new(1.0))))
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.listed.as_slice())
            + 3 * size_of_val(self.steps.as_slice())
            + 2 * size_of_val(self.by_score.starts.as_slice())
    }
}

/// The least count that matters, and how many do from there on.
pub fn range(law: &dyn Discrete) -> Result<(f64, usize)> {
    let matters = |k: f64| k >= 0.0 && law.log_pmf(k) > LOG_NEGLIGIBLE;
    let centre = Some(law.centre().round()).filter(|&k| matters(k)).unwrap_or(0.0);
    let end = |direction: f64| {
        let (mut end, mut stride) = (centre, (2 * MAX_COUNT_VALUES) as f64);
        while stride >= 1.0 {
            end += if matters(end + direction * stride) { direction * stride } else { 0.0 };
            stride = (stride / 2.0).floor();
        }
        end
    };
    let (least, greatest) = (if matters(0.0) { 0.0 } else { end(-1.0) }, end(1.0));
    let count = greatest - least + 1.0;
    ensure!(
        count <= MAX_COUNT_VALUES as f64 && law.centre() < GREATEST_CENTRE && matters(centre),
        Limit,
        "it spreads over more than the limit of {MAX_COUNT_VALUES} counts, or beyond {GREATEST_CENTRE:e}; use a continuous law"
    );
    Ok((least, count as usize))
}

/// Finds how many of some ascending cuts lie below a value.
struct Guide {
    /// Ends in infinity.
    cuts: Vec<f64>,
    /// For each of the even cells, the number of cuts in earlier cells.
    starts: Vec<u32>,
    low: f64,
    scale: f64,
}

impl Guide {
    fn new(
        cuts: impl ExactSizeIterator<Item = f64>,
        (low, high): (f64, f64),
        cells: usize,
    ) -> Result<Self> {
        let mut all = memory::reserve(cuts.len() + 1)?;
        all.extend(cuts.chain([f64::INFINITY]));
        let (starts, scale) = (memory::filled(cells, 0)?, cells as f64 / (high - low));
        let mut guide = Self { cuts: all, starts, low, scale };
        let mut count = 0;
        for cell in 0..cells {
            while (guide.cell(guide.cuts[count]) as usize) < cell {
                count += 1;
            }
            guide.starts[cell] = count as u32;
        }
        Ok(guide)
    }

    /// Rounds through the mantissa, which vectorises where a conversion does not.
    #[inline(always)]
    fn cell(&self, x: f64) -> u32 {
        let last = (self.starts.len() - 1) as f64;
        let cell = lanes::min(lanes::max((x - self.low) * self.scale, 0.0), last);
        (cell + (1u64 << 52) as f64).to_bits() as u32
    }

    #[inline(always)]
    fn apply<const N: usize>(&self, least: f64, values: &mut Column<N>) {
        let mut counts = values.map(|x| self.cell(x));
        for (count, &x) in counts.iter_mut().zip(&*values) {
            // SAFETY: `cell` gives an index of `starts`, which holds indices of `cuts`, and the
            // search never passes the last cut, since nothing is above infinity.
            unsafe {
                let mut index = *self.starts.get_unchecked(*count as usize) as usize;
                // Most cells hold at most one cut, which this passes without a branch.
                index += usize::from(x > *self.cuts.get_unchecked(index));
                while x > *self.cuts.get_unchecked(index) {
                    index += 1;
                }
                *count = index as u32;
            }
        }
        values.iter_mut().zip(counts).for_each(|(x, count)| *x = least + f64::from(count as i32));
    }
}
