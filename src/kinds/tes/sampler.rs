//! Steps the walk. A level has two points on the circle, one on each side of the stitching, and
//! given values do not tell which is the walk's. So a state holds the probability of each.

use std::sync::Arc;

use super::{Sign, Tes, stitched};
use crate::interface::{Bounds, History, Interval, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes, open_unit};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

/// The paths that are followed through a history with tied values.
const PARTICLES: usize = 128;
/// A narrower range of levels counts as one level.
const FINEST: f64 = 1e-12;
/// The circle's length in the units of the walk, whose sums wrap round by themselves.
const TURN: f64 = (1u64 << 52) as f64;

pub struct TesSampler {
    pub model: Arc<Tes>,
    pub setup: Setup,
}

/// What is known of the last row.
#[derive(Clone, Copy)]
struct Position {
    level: f64,
    /// The probability that its point lies before the stitching.
    rising: f64,
    /// Whether its number, from 0, is odd.
    is_odd: bool,
}

impl Position {
    fn read(state: &[f64]) -> Self {
        Self { level: state[0], rising: state[1], is_odd: state[2] == 1.0 }
    }

    fn numbers(self) -> [f64; 3] {
        [self.level, self.rising, self.is_odd.into()]
    }
}

impl Tes {
    /// The walk's two points for a level.
    fn points(&self, level: f64, is_odd: bool) -> [f64; 2] {
        let points = [self.stitching * level, 1.0 - (1.0 - self.stitching) * level];
        if is_odd && self.sign == Sign::Minus { points.map(|u| 1.0 - u) } else { points }
    }

    /// A row within levels, regardless of the past.
    fn anew(&self, (low, high): (f64, f64), is_odd: bool, rng: &mut Rng) -> Position {
        Position { level: low + uniform(rng) * (high - low), rising: self.stitching, is_odd }
    }

    /// The next row within levels, and the probability of those, or their density if they are one.
    fn advance(&self, last: Position, (low, high): (f64, f64), rng: &mut Rng) -> (Position, f64) {
        let (innovation, is_odd) = (&self.innovation, !last.is_odd);
        let (from, probabilities) =
            (self.points(last.level, last.is_odd), [last.rising, 1.0 - last.rising]);
        let (mut level, mut probability, mut drawn_side) = (low, 0.0, None);
        let is_range = high - low >= FINEST;
        if is_range {
            // From each of two points to each of two arcs.
            let (starts, ends, fraction) =
                (self.points(low, is_odd), self.points(high, is_odd), uniform(rng));
            for (source, side) in [(0, 0), (0, 1), (1, 0), (1, 1)] {
                let [a, b] = [starts[side], ends[side]].map(|to| innovation.cdf(to - from[source]));
                let mass = probabilities[source] * (b - a).abs();
                probability += mass;
                if uniform(rng) * probability < mass {
                    let point = from[source] + innovation.inverse(a + fraction * (b - a));
                    let share = (point - starts[side]) / (ends[side] - starts[side]);
                    (level, drawn_side) = (low + share.clamp(0.0, 1.0) * (high - low), Some(side));
                }
            }
        }
        let to = self.points(level, is_odd);
        let [rising, falling] =
            [(0, self.stitching), (1, 1.0 - self.stitching)].map(|(side, length)| {
                let density = |source: usize| {
                    probabilities[source] * innovation.density(to[side] - from[source])
                };
                length * (density(0) + density(1))
            });
        match (rising + falling, drawn_side) {
            (0.0, None) => (self.anew((low, high), is_odd, rng), 0.0),
            (0.0, Some(side)) => {
                (Position { level, rising: f64::from(side == 0), is_odd }, probability)
            }
            (density, _) => (
                Position { level, rising: rising / density, is_odd },
                if is_range { probability } else { density },
            ),
        }
    }

    /// A particle filter. Without ties one particle is exact, and no more are made.
    fn after(&self, History { recent, rows }: History, rng: &mut Rng) -> Result<Position> {
        let mut levels = memory::reserve(recent.len())?;
        for &value in recent.iter().rev() {
            match self.marginals[0].locate(value) {
                // Only the last row must lie in the marginal's support.
                Err(_) if !levels.is_empty() => break,
                found => levels.push(found.map(|(low, high)| (low.below(), high.below()))?),
            }
        }
        let count = if levels.iter().all(|(low, high)| low == high) { 1 } else { PARTICLES };
        let (is_odd, first) = ((rows - levels.len()) % 2 == 1, levels[levels.len() - 1]);
        let mut particles = memory::collect((0..count).map(|_| self.anew(first, is_odd, rng)))?;
        let mut moved = memory::filled(count, (particles[0], 0.0))?;
        for &within in levels.iter().rev().skip(1) {
            let mut total = 0.0;
            for (moved, &particle) in moved.iter_mut().zip(&particles) {
                let (next, weight) = self.advance(particle, within, rng);
                total += weight;
                *moved = (next, total);
            }
            // Systematic resampling. If no particle could have led here, all have started anew.
            let offset = uniform(rng);
            for (index, particle) in particles.iter_mut().enumerate() {
                let goal = (index as f64 + offset) / count as f64 * total;
                let source = moved.partition_point(|moved| moved.1 < goal).min(count - 1);
                *particle = moved[if total > 0.0 { source } else { index }].0;
            }
        }
        Ok(particles[(uniform(rng) * count as f64) as usize])
    }
}

impl Sampler for TesSampler {
    /// For TES⁻ a history's length tells whether the next row is odd.
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let position = match history {
            Some(history) => self.model.after(history, rng).map_err(|e| e.in_column(0))?,
            None => self.model.anew((0.0, 1.0), true, rng),
        };
        Ok(position.numbers().to_vec())
    }

    fn accepts(&self, state: &[f64]) -> bool {
        state.iter().all(|x| (0.0..=1.0).contains(x)) && state[2].fract() == 0.0
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (model, simd, last) = (&*self.model, self.setup.simd, Position::read(state));
        let mut rng = self.setup.key.rng(Purpose::Block, number);
        let side = usize::from(uniform(&mut rng) >= last.rising);
        let mut walk = (model.points(last.level, last.is_odd)[side] * TURN) as i64;
        let is_odd = |row: usize| row.is_multiple_of(2) != last.is_odd;
        sink.put(0, |out| {
            fill_uniform(&mut rng, out);
            for u in out.iter_mut() {
                walk += (model.innovation.quantile(*u) * TURN) as i64;
                *u = ((walk & (TURN as i64 - 1)) as f64 + 0.5) / TURN;
            }
            if model.sign == Sign::Minus {
                out.iter_mut().skip(last.is_odd.into()).step_by(2).for_each(|u| *u = 1.0 - *u);
            }
            if let Some(row) = keep.checked_sub(1) {
                let (level, rising) =
                    (stitched(out[row], model.stitching), out[row] < model.stitching);
                let position = Position { level, rising: rising.into(), is_odd: is_odd(row) };
                state.copy_from_slice(&position.numbers());
            }
            let stitching = model.stitching;
            lanes::map(out, |u| open_unit(stitched(u, stitching)));
            model.marginals[0].apply(simd, out);
        });
        BLOCK
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, marginal) = (&*self.model, &self.model.marginals[0]);
        let (mut position, mut within) = (Position::read(state), None::<Interval>);
        for row in 0..out.shape().rows {
            if bounds.change_at(row) {
                within = bounds.interval(row, 0, marginal, warning)?;
            }
            let levels =
                within.map_or((0.0, 1.0), |within| (within.low.below(), within.high.below()));
            let mut rng = substreams.next();
            let (next, probability) = model.advance(position, levels, &mut rng);
            position = next;
            if probability == 0.0 && warning.is_none() {
                let text =
                    "the walk cannot reach these bounds in one step, so it starts anew within them";
                *warning = Some(bounds.placed(row, None, text));
            }
            let value = match within {
                // So far out in a tail, the circle has too few digits.
                Some(within) if levels.1 - levels.0 < FINEST => {
                    within.value(marginal, within.low.toward(within.high, uniform(&mut rng)))
                }
                Some(within) => within.value(marginal, Level::new(position.level)),
                None => marginal.at(Level::new(position.level)),
            };
            out.set(row, 0, value);
        }
        state.copy_from_slice(&position.numbers());
        Ok(())
    }
}
