//! A column's values are evenly spaced decimals: cents, quarters, whole minutes.

use super::{TELLING, forgiven};
use crate::numeric::statistics::spaced;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// Powers of ten are exact doubles up to this one.
const MOST_DECIMALS: usize = 22;
/// Below this many units of the last decimal, a value may be a few bits off, as a computed sum is. Up to
/// the second number it must be exact, and above that every fourth double would be.
const FEW_UNITS: f64 = 1e12;
const MOST_UNITS: f64 = (1u64 << 50) as f64;
/// Of the distinct values, at most one in so many is off the grid. Else a column of zeros with a few
/// measurements would have one.
const VALUES_PER_DIRTY: usize = 20;
/// The step is the median of the common divisors of this many batches of values, so that a dirty
/// value does not spoil it.
const BATCHES: usize = 5;
const BATCH: usize = 24;

/// The values (origin + k·units) / scale, for whole k. All three are whole numbers, so each value is the
/// double that its decimals are read as.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Grid {
    scale: f64,
    units: f64,
    origin: f64,
}

impl Grid {
    /// The coarsest grid that ascending values clearly keep.
    pub fn find(sorted: &[f64]) -> Result<Option<Self>> {
        let runs = || sorted.chunk_by(|a, b| a == b);
        let distinct = runs().count();
        if distinct < 2 {
            return Ok(None);
        }
        let most = forgiven(sorted.len()).min(distinct / VALUES_PER_DIRTY);
        let holds = |grid: &Self| sorted.iter().filter(|&&x| !grid.has(x)).nth(most).is_none();
        let size = sorted[sorted.len() - 1].max(-sorted[0]);
        let scales = std::iter::successors(Some(1.0), |scale| Some(10.0 * scale));
        let scales = scales.take(MOST_DECIMALS + 1).take_while(|scale| {
            let chance = size * scale * f64::EPSILON;
            size * scale <= MOST_UNITS && -libm::log(chance) * distinct as f64 >= TELLING
        });
        let Some(decimals) = scales.map(Self::of_decimals).find(holds) else { return Ok(None) };

        let whole = runs().filter(|run| decimals.has(run[0]));
        let whole = memory::try_collect(whole.map(|run| Ok((run[0] * decimals.scale).round())))?;
        let batches = if most > 0 { BATCHES } else { 1 };
        let mut found = [(0, 0); BATCHES];
        for (first, own) in found[..batches].iter_mut().enumerate() {
            let count = (whole.len() - first).div_ceil(batches);
            let places = spaced(count, if most > 0 { BATCH } else { count });
            let gaps = places.map(|place| (whole[first + place * batches] - whole[first]) as u64);
            *own = (gaps.fold(0, common_divisor), first);
        }
        found[..batches].sort_unstable();
        let (units, first) = (found[batches / 2].0.max(1) as f64, found[batches / 2].1);
        let grid = Self { units, origin: whole[first].rem_euclid(units), ..decimals };
        let is_clear = (whole.len() as f64 - 2.0) * libm::log(units) >= TELLING;
        Ok(Some(if is_clear && holds(&grid) { grid } else { decimals }))
    }

    fn of_decimals(scale: f64) -> Self {
        Self { scale, units: 1.0, origin: 0.0 }
    }

    /// All numbers with as many decimals as its own.
    pub fn decimals(self) -> Self {
        Self::of_decimals(self.scale)
    }

    /// The finest decimals that rounding errors of this size do not blur.
    pub fn above_error(error: f64) -> Option<Self> {
        let scales = std::iter::successors(Some(1.0), |scale| Some(10.0 * scale));
        let scales = scales.take(MOST_DECIMALS + 1).take_while(|scale| scale * error <= 0.1);
        scales.last().map(Self::of_decimals)
    }

    pub fn step(self) -> f64 {
        self.units / self.scale
    }

    /// The nearest of its values. NaN stays, as does a number too large for it.
    #[inline(always)]
    pub fn round(self, x: f64) -> f64 {
        let steps = ((x * self.scale - self.origin) * (1.0 / self.units)).round_ties_even();
        if steps.abs() <= MOST_UNITS { (steps * self.units + self.origin) / self.scale } else { x }
    }

    /// The least of its values that is at least `x`, but for a rounding error.
    pub fn round_up(self, x: f64) -> f64 {
        let near = self.round(x);
        if near >= x || self.has(x) { near } else { self.round(near + self.step()) }
    }

    pub fn round_down(self, x: f64) -> f64 {
        let near = self.round(x);
        if near <= x || self.has(x) { near } else { self.round(near - self.step()) }
    }

    pub fn has(self, x: f64) -> bool {
        let slack = if x.abs() * self.scale < FEW_UNITS { 4.0 * f64::EPSILON } else { 0.0 };
        (self.round(x) - x).abs() <= slack * x.abs()
    }

    /// Whether all but a few of a column's values are on it.
    pub fn holds(self, values: impl ExactSizeIterator<Item = f64>) -> bool {
        let most = forgiven(values.len());
        values.filter(|&x| !x.is_nan() && !self.has(x)).nth(most).is_none()
    }

    pub fn write(grid: Option<Self>, out: &mut Writer) -> Result<()> {
        out.f64s(grid.map(|own| [own.scale, own.units, own.origin]).as_slice().as_flattened())
    }

    pub fn read(input: &mut Reader) -> Result<Option<Self>> {
        let numbers = input.f64s()?;
        let is_valid = |scale: f64, units: f64, origin: f64| {
            scale >= 1.0 && (1.0..=2.0 * MOST_UNITS).contains(&units) && origin.abs() < units
        };
        if let [scale, units, origin] = numbers[..]
            && is_valid(scale, units, origin)
        {
            return Ok(Some(Self { scale, units, origin }));
        }
        ensure!(numbers.is_empty(), Format, "a grid is not valid");
        Ok(None)
    }
}

fn common_divisor(a: u64, b: u64) -> u64 {
    if a == 0 { b } else { common_divisor(b % a, a) }
}
