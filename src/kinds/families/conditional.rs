//! Drawing a point whose first coordinates are known, or known to lie in intervals.

mod plan;
mod rows;
mod tables;

pub use rows::Rows;

use super::Copula;
use crate::numeric::level::Level;
use crate::numeric::random::{Rng, uniform};

/// The least and greatest level of a known value. They differ where it has a mass, as counts do.
pub type Interval = (Level, Level);

/// Proposals for a point with several values that have masses.
const PROPOSALS: usize = 64;

/// Sets and notes the coordinates from `first` on, each at the share that `shares` gives.
#[inline]
pub fn invert(
    copula: &dyn Copula,
    memory: &mut [f64],
    first: usize,
    point: &mut [Level],
    mut shares: impl FnMut(usize) -> Level,
) {
    for index in first..point.len() {
        point[index] =
            if index == 0 { shares(0) } else { copula.hinv(memory, index, shares(index)) };
        if index + 1 < point.len() {
            copula.condition(memory, index, point[index]);
        }
    }
}

/// Draws coordinate `index` within an interval, given those before it. Returns it, and the
/// probability of the interval.
fn draw_within(
    copula: &dyn Copula,
    memory: &[f64],
    index: usize,
    (low, high): Interval,
    rng: &mut Rng,
) -> (Level, f64) {
    let share = |level: Level| {
        let is_end = level.tail() == f64::MIN_POSITIVE;
        if index == 0 || is_end { level } else { copula.hfunc(memory, index, level) }
    };
    // A point after an interval weighs as the narrow interval around it.
    let (below, above) = if low == high { low.widened() } else { (low, high) };
    let (below, above) = (share(below), share(above));
    let share = below.toward(above, uniform(rng));
    let level = if index == 0 { share } else { copula.hinv(memory, index, share) };
    let level = if level.is_below(low) {
        low
    } else if high.is_below(level) {
        high
    } else {
        level
    };
    (level, below.gap_to(above))
}

/// Scratch space for a point; each part has an entry for each coordinate.
pub struct Work<'a> {
    pub memory: &'a mut [f64],
    pub proposal: &'a mut [Level],
    pub point: &'a mut [Level],
}

/// The logarithms of the weights of some proposals, summed up.
#[derive(Clone, Copy)]
struct Weights {
    greatest: f64,
    /// Their sum, over the greatest.
    sum: f64,
}

impl Weights {
    const NONE: Self = Self { greatest: f64::NEG_INFINITY, sum: 0.0 };

    fn add(&mut self, weight: f64) {
        if weight > self.greatest {
            *self =
                Self { greatest: weight, sum: 1.0 + self.sum * libm::exp(self.greatest - weight) };
        } else if weight > f64::NEG_INFINITY {
            self.sum += libm::exp(weight - self.greatest);
        }
    }
}

impl Work<'_> {
    /// Sets and notes the known coordinates before the first interval, and returns their number.
    fn fix(&mut self, copula: &dyn Copula, known: &[Interval]) -> usize {
        let first = known.iter().position(|(low, high)| low != high).unwrap_or(known.len());
        for (index, &(level, _)) in known[..first].iter().enumerate() {
            copula.condition(self.memory, index, level);
            self.point[index] = level;
        }
        first
    }

    /// Draws each known coordinate from `first` on given those before it, as Geweke, Hajivassiliou
    /// and Keane do. Returns the logarithms of the first's probability, and of the product of all.
    fn propose(
        &mut self,
        copula: &dyn Copula,
        known: &[Interval],
        first: usize,
        rng: &mut Rng,
    ) -> (f64, f64) {
        let (mut leading, mut all) = (0.0, 0.0);
        for (index, &interval) in known.iter().enumerate().skip(first) {
            let (level, mass) = draw_within(copula, self.memory, index, interval, rng);
            self.proposal[index] = level;
            copula.condition(self.memory, index, level);
            all += libm::log(mass);
            if index == first {
                leading = all;
            }
        }
        (leading, all)
    }

    /// A step of Metropolis's independence sampler, from a point of weight `current`.
    fn consider(
        &mut self,
        known: usize,
        first: usize,
        proposed: f64,
        current: &mut f64,
        rng: &mut Rng,
    ) {
        if *current == f64::NEG_INFINITY || libm::log(uniform(rng)) < proposed - *current {
            *current = proposed;
            self.point[first..known].copy_from_slice(&self.proposal[first..known]);
        }
    }

    /// Sets the known coordinates from `first` on: exactly if there is one, and else by
    /// Metropolis's sampler. They are then noted only if there is one.
    fn metropolis(
        &mut self,
        copula: &dyn Copula,
        known: &[Interval],
        first: usize,
        rng: &mut Rng,
    ) -> Weights {
        let (mut current, mut weights) = (f64::NEG_INFINITY, Weights::NONE);
        for _ in 0..if first + 1 < known.len() { PROPOSALS } else { 1 } {
            let (_, proposed) = self.propose(copula, known, first, rng);
            weights.add(proposed);
            self.consider(known.len(), first, proposed, &mut current, rng);
        }
        weights
    }

    fn note(&mut self, copula: &dyn Copula, coordinates: std::ops::Range<usize>) {
        coordinates.for_each(|index| copula.condition(self.memory, index, self.point[index]));
    }

    /// Draws the coordinates from `first` on, which are free.
    fn finish(&mut self, copula: &dyn Copula, first: usize, rng: &mut Rng) {
        invert(copula, self.memory, first, self.point, |_| Level::new(uniform(rng)));
    }

    /// Fills the point, whose first coordinates lie in `known`, in any order of points and intervals.
    pub fn draw(&mut self, copula: &dyn Copula, known: &[Interval], rng: &mut Rng) {
        let first = self.fix(copula, known);
        self.metropolis(copula, known, first, rng);
        self.note(copula, first..known.len());
        self.finish(copula, known.len(), rng);
    }
}
