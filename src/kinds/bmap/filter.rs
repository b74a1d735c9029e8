//! The distribution of the hidden state, carried from arrival to arrival by exp(D0·t).

use super::algebra::*;
use super::ladder::Ladder;
use super::rates::Rates;
use crate::numeric::random::{Rng, uniform};
use crate::numeric::statistics::dot;
use crate::support::error::Result;

/// A time is resolved to 2 to minus this power of itself, and of the shortest mean stay.
const DIGITS: usize = 26;
/// After the longest rung so many times, the distribution no longer changes.
const REPEATS: usize = 64;

/// The rungs that a filter needs, up to a time that next to no wait outlasts.
pub fn ladder(rates: &Rates) -> Result<Ladder> {
    Ladder::new(rates, 1.0 / f64::from(1 << DIGITS) / greatest(&rates.totals()?), 160, 1e-60)
}

/// An index, with probabilities in proportion to the weights; none if they are all 0.
pub fn choose(weights: impl Iterator<Item = f64> + Clone, rng: &mut Rng) -> Option<usize> {
    let (mut rest, mut chosen) = (uniform(rng) * weights.clone().sum::<f64>(), None);
    for (index, weight) in weights.enumerate().filter(|&(_, weight)| weight > 0.0) {
        (chosen, rest) = (Some(index), rest - weight);
        if rest < 0.0 {
            break;
        }
    }
    chosen
}

pub struct Filter {
    /// The probability of each state.
    pub belief: Vec<f64>,
    next: Vec<f64>,
    saved: Vec<f64>,
}

impl Filter {
    pub fn new(states: usize) -> Result<Self> {
        Ok(Self { belief: zeros(states)?, next: zeros(states)?, saved: zeros(states)? })
    }

    /// Multiplies the belief by a matrix, and returns the factor that makes it sum to 1 again.
    pub fn pass(&mut self, matrix: &[f64]) -> f64 {
        set_row_product(&mut self.next, &self.belief, matrix);
        std::mem::swap(&mut self.belief, &mut self.next);
        normalise(&mut self.belief)
    }

    /// Lets a time pass without an arrival, and returns the probability of that.
    pub fn wait(&mut self, ladder: &Ladder, time: f64) -> f64 {
        let (mut rest, mut probability) = (time / ladder.tick, 1.0);
        let finest = rest.min(1e100) / f64::from(1 << DIGITS);
        for (power, rung) in ladder.rungs.iter().enumerate().rev() {
            let ticks = libm::scalbn(1.0, power as i32);
            for _ in 0..REPEATS {
                if rest < ticks || ticks < finest && power + 1 < ladder.rungs.len() {
                    break;
                }
                (rest, probability) = (rest - ticks, probability * self.pass(rung));
            }
            rest %= ticks;
        }
        probability
    }

    /// Draws the time of the next arrival within bounds, by inversion, and lets it pass. `wanted`
    /// is each state's probability that this arrival is of a kind that counts.
    pub fn draw_time(
        &mut self,
        ladder: &Ladder,
        (lower, upper): (f64, f64),
        wanted: &[f64],
        rng: &mut Rng,
    ) -> f64 {
        self.wait(ladder, lower);
        let mut beyond = 0.0;
        if upper == lower {
            return lower;
        } else if upper < f64::INFINITY {
            self.saved.copy_from_slice(&self.belief);
            beyond = self.wait(ladder, upper - lower) * dot(&self.belief, wanted);
            self.belief.copy_from_slice(&self.saved);
        }
        let goal = beyond + uniform(rng) * (dot(&self.belief, wanted) - beyond);
        let (mut passed, mut length) = (0.0, libm::scalbn(ladder.tick, ladder.rungs.len() as i32));
        for rung in ladder.rungs.iter().rev() {
            length *= 0.5;
            if passed + length < upper - lower {
                set_row_product(&mut self.next, &self.belief, rung);
                if dot(&self.next, wanted) > goal {
                    std::mem::swap(&mut self.belief, &mut self.next);
                    passed += length;
                }
            }
            if length * f64::from(1 << DIGITS) < passed {
                break;
            }
        }
        normalise(&mut self.belief);
        (lower + passed + uniform(rng) * length.min(upper - lower - passed)).min(upper)
    }

    /// Draws the class, from 1, of an arrival now, and lets it happen. Each class has a weight.
    pub fn draw_class(&mut self, rates: &Rates, weights: &[f64], rng: &mut Rng) -> Option<usize> {
        let probability = |(class, &weight): (usize, &f64)| {
            let rows = rates.matrix(class + 1).chunks_exact(rates.states).zip(&self.belief);
            if weight > 0.0 { weight * rows.map(|(row, p)| p * sum(row)).sum::<f64>() } else { 0.0 }
        };
        let class = 1 + choose(weights.iter().enumerate().map(probability), rng)?;
        (self.pass(rates.matrix(class)) > 0.0).then_some(class)
    }
}
