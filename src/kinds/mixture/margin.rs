//! A column's distribution function under the mixture, which makes that column uniform.

use super::Component;
use crate::numeric::level::Level;
use crate::numeric::logs::log_sum;
use crate::numeric::normal::GREATEST_SCORE;
use crate::numeric::solve::{bisect, root};
use crate::numeric::{Column, lanes, normal};
use crate::support::error::Result;
use crate::support::memory;

/// No level's score lies beyond this, whatever the components.
const FAR: f64 = 2000.0;

/// Hermite's polynomials of degree 7 on even steps from the median, each half as long as the
/// narrowest standard deviation or less. They give a [`Level`], to about 1e-9.
pub struct Margin {
    /// The weight, mean and standard deviation of each component.
    terms: Vec<[f64; 3]>,
    /// As many below the median as above it.
    cells: Vec<[f64; 8]>,
    /// The same for Φ⁻¹(F).
    score_cells: Vec<[f64; 8]>,
    start: f64,
    steps_per_unit: f64,
}

impl Margin {
    pub fn new(components: &[Component], column: usize) -> Result<Self> {
        let term = |one: &Component| [one.weight, one.mean[column], one.sd(column)];
        Self::of_terms(components.iter().map(term))
    }

    pub fn of_terms(terms: impl ExactSizeIterator<Item = [f64; 3]>) -> Result<Self> {
        let terms = memory::collect(terms)?;
        let step = terms.iter().fold(0.125, |step, term| f64::min(step, 0.5 * term[2]));
        let reach = 6.5 * terms.iter().fold(1.0, |most, term| term[2].max(most)).min(2.0);
        let half = (reach / step).ceil() as usize;
        let (cells, score_cells) = (Vec::new(), Vec::new());
        let mut margin = Self { terms, cells, score_cells, start: 0.0, steps_per_unit: 1.0 / step };
        let excess = |z: f64| margin.exact(z).probability() - 0.5;
        let (low, high) = if excess(-1.0) * excess(1.0) < 0.0 { (-1.0, 1.0) } else { (-FAR, FAR) };
        let median = root(low, high, 1e-15, excess);
        let node = |index: usize| margin.taylor(median + (index as f64 - half as f64) * step, step);
        let nodes = memory::collect((0..2 * half + 1).map(node))?;
        let cell = |(index, ends): (usize, &[[f64; 5]])| {
            let side = usize::from(index >= half);
            let end = |end: [f64; 5]| [end[side], end[2], end[3], end[4]];
            hermite(end(ends[0]), end(ends[1]))
        };
        margin.cells = memory::collect(nodes.windows(2).enumerate().map(cell))?;
        margin.start = median - half as f64 * step;
        Ok(margin)
    }

    /// Adds the table that [`Self::normalise`] needs.
    pub fn add_normal_scores(&mut self) -> Result<()> {
        let step = 1.0 / self.steps_per_unit;
        let nodes = memory::collect((0..self.cells.len() + 1).map(|index| {
            let [below, above, first, second, third] =
                self.taylor(self.start + index as f64 * step, step);
            // The derivatives of g follow from Φ(g) = F by the chain rule.
            let g = normal::quantile(Level::from_tails((below, -above)));
            let height = libm::exp(normal::log_pdf(g));
            let g1 = first / height;
            let g2 = 2.0 * second / height + g * g1 * g1;
            let g3 = 6.0 * third / height + (1.0 - g * g) * g1 * g1 * g1 + 3.0 * g * g1 * g2;
            [g, g1, g2 / 2.0, g3 / 6.0]
        }))?;
        self.score_cells = memory::collect(nodes.windows(2).map(|ends| hermite(ends[0], ends[1])))?;
        Ok(())
    }

    pub fn has_normal_scores(&self) -> bool {
        !self.score_cells.is_empty()
    }

    /// F(z) and F(z) − 1, then the next three terms of Taylor's series over a step.
    fn taylor(&self, z: f64, step: f64) -> [f64; 5] {
        let mut sums = [0.0; 5];
        for &[weight, mean, sd] in &self.terms {
            let (t, h) = ((z - mean) / sd, step / sd);
            let ((below, above), f) = match t.abs() < 12.0 {
                true => (normal::tails(t), h * libm::exp(normal::log_pdf(t))),
                false => ((f64::from(t > 0.0), f64::from(t < 0.0)), 0.0),
            };
            let terms = [below, -above, f, -0.5 * t * h * f, (t * t - 1.0) * h * h * f / 6.0];
            sums.iter_mut().zip(terms).for_each(|(sum, term)| *sum += weight * term);
        }
        sums
    }

    #[cold]
    fn exact(&self, z: f64) -> Level {
        Level::from_tails(self.terms.iter().fold((0.0, 0.0), |sums, &[weight, mean, sd]| {
            let (below, above) = normal::tails((z - mean) / sd);
            (sums.0 + weight * below, sums.1 + weight * above)
        }))
    }

    #[inline(always)]
    pub fn level(&self, z: f64) -> Level {
        let position = (z - self.start) * self.steps_per_unit;
        match self.cells.get(position as usize).filter(|_| position >= 0.0) {
            Some(cell) => Level(valid(value(cell, position - position as usize as f64))),
            None => self.exact(z),
        }
    }

    /// Replaces each score by its [`Level`].
    #[inline(always)]
    pub fn apply(&self, scores: &mut Column) {
        self.look_up(&self.cells, scores, |z| self.level(z).0);
        lanes::map(scores, valid);
    }

    /// Replaces each score by the standard normal one of the same level.
    #[inline(always)]
    pub fn normalise(&self, scores: &mut Column) {
        self.look_up(&self.score_cells, scores, |z| normal::quantile(self.level(z)));
        lanes::map(scores, |z| lanes::min(lanes::max(z, -GREATEST_SCORE), GREATEST_SCORE));
    }

    /// `slowly` serves the few rows around a score that is beyond the table.
    #[inline(always)]
    fn look_up(&self, table: &[[f64; 8]], scores: &mut Column, slowly: impl Fn(f64) -> f64) {
        const ROUNDER: f64 = (1u64 << 52) as f64;
        let last = self.cells.len() as f64 - 1.0;
        for scores in scores.as_chunks_mut::<32>().0 {
            let (mut cells, mut positions, mut outside) = ([0; 32], [0.0; 32], false);
            for ((cell, within), z) in cells.iter_mut().zip(&mut positions).zip(&*scores) {
                let position = (z - self.start) * self.steps_per_unit;
                let whole = lanes::max(lanes::min(position, last), 0.0).floor();
                (*cell, *within) = ((whole + ROUNDER).to_bits() & 0xffff, position - whole);
                outside |= !(0.0..1.0).contains(within);
            }
            if outside {
                scores.iter_mut().for_each(|z| *z = slowly(*z));
                continue;
            }
            for ((level, &cell), &within) in scores.iter_mut().zip(&cells).zip(&positions) {
                *level = value(&table[cell as usize], within);
            }
        }
    }

    /// The score at a level, and the logarithm of the density there.
    pub fn score(&self, level: Level) -> (f64, f64) {
        let (half, goal) = (self.cells.len() / 2, level.0);
        let first = if level.is_upper() { half } else { 0 };
        let passed = self.cells[first..first + half].partition_point(|cell| cell[0] <= goal);
        let index = first + passed.saturating_sub(1);
        let cell = &self.cells[index];
        let mut t = (goal - cell[0]) / (value(cell, 1.0) - cell[0]);
        for _ in 0..8 {
            let slope = slope(cell, t);
            let step = (value(cell, t) - goal) / slope;
            t -= step;
            if step.abs() < 1e-8 && slope > 0.0 && (-0.01..1.01).contains(&t) {
                let z = self.start + (index as f64 + t) / self.steps_per_unit;
                return (z, libm::log(slope * self.steps_per_unit));
            }
        }
        let z = bisect(-FAR, FAR, |z| level.is_below(self.exact(z)) || self.exact(z).is_one());
        (z, self.log_density(z))
    }

    pub fn log_density(&self, z: f64) -> f64 {
        let position = (z - self.start) * self.steps_per_unit;
        let cell = self.cells.get(position as usize).filter(|_| position >= 0.0);
        let slope = cell.map_or(0.0, |cell| slope(cell, position - position as usize as f64));
        if slope > 1e-20 {
            return libm::log(slope * self.steps_per_unit);
        }
        log_sum(
            self.terms.iter().map(|&[weight, mean, sd]| {
                libm::log(weight / sd) + normal::log_pdf((z - mean) / sd)
            }),
        )
    }

    /// The scores between two levels. The ends of the unit interval are infinite.
    pub fn range(&self, low: Level, high: Level) -> (f64, f64) {
        if low == high {
            let z = self.score(low).0;
            return (z, z);
        }
        let low = if low.flipped().is_one() { f64::NEG_INFINITY } else { self.score(low).0 };
        (low, if high.is_one() { f64::INFINITY } else { self.score(high).0.max(low) })
    }
}

#[inline(always)]
fn valid(level: f64) -> f64 {
    lanes::min(lanes::max(level.abs(), f64::MIN_POSITIVE), 0.5).copysign(level)
}

/// Even and odd powers side by side, which suits vector instructions.
#[inline(always)]
fn value(c: &[f64; 8], t: f64) -> f64 {
    let square = t * t;
    let sums: [f64; 4] = std::array::from_fn(|k| c[k] + c[k + 4] * (square * square));
    (sums[0] + sums[2] * square) + (sums[1] + sums[3] * square) * t
}

#[inline(always)]
fn slope(c: &[f64; 8], t: f64) -> f64 {
    value(&std::array::from_fn(|k| if k < 7 { (k + 1) as f64 * c[k + 1] } else { 0.0 }), t)
}

/// The polynomial with Taylor's coefficients `p` at 0 and `q` at 1.
fn hermite(p: [f64; 4], q: [f64; 4]) -> [f64; 8] {
    let lacking = [
        (q[0] - p[0]) - (p[1] + p[2] + p[3]),
        q[1] - (p[1] + 2.0 * p[2] + 3.0 * p[3]),
        q[2] - (p[2] + 3.0 * p[3]),
        q[3] - p[3],
    ];
    let [a, b, c, d] =
        [[35., -15., 5., -1.], [-84., 39., -14., 3.], [70., -34., 13., -3.], [-20., 10., -4., 1.]]
            .map(|row: [f64; 4]| row.iter().zip(lacking).map(|(factor, x)| factor * x).sum());
    [p[0], p[1], p[2], p[3], a, b, c, d]
}
