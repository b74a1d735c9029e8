//! The Markov chain of an Archimedean pair. It runs on t, so a step does not wait for the level of
//! the last. With D = −ψ′ and a uniform w, the step is t → D⁻¹(w·D(t)) − t.

use libm::{exp, log};

use super::generator::Generator;
use super::{Block, BulkSampler, Rotation};
use crate::interface::Sink;
use crate::numeric::curve::PositiveCurve;
use crate::numeric::lanes::map;
use crate::numeric::level::Level;
use crate::numeric::random::fill_uniform;
use crate::numeric::simd::Simd;
use crate::numeric::solve::root;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;

/// Tables over a wider range of log t, which is 115 octaves, would cost more than they save.
const WIDEST: f64 = 80.0;
/// The tables cover the levels with tails from this on.
const RARE: f64 = 1e-3;
/// A step to less than this share of t would lose too many of their digits.
const LEAST_SHARE: f64 = 1e-3;
/// Two chains have met when their t differ by less than this share.
const MET: f64 = 1e-11;

pub struct Chain<G> {
    generator: G,
    rotation: Rotation,
    /// Where the step has no closed form.
    tables: Option<Tables>,
}

struct Tables {
    /// D and its inverse.
    slope: PositiveCurve,
    inverse: PositiveCurve,
    /// Under a quarter rotation: from the t of u to that of 1 − u.
    flip: Option<PositiveCurve>,
}

/// The log t of 1 − u, from that of u.
fn flipped(generator: &impl Generator, log_t: f64) -> f64 {
    generator.log_inverse(generator.at(log_t).flipped())
}

impl Tables {
    fn new(generator: &impl Generator, has_flip: bool) -> Result<Option<Self>> {
        let first = generator.coefficients(1, &[0.0])?;
        let log_slope = |log_t: f64| generator.log_derivative(1, &first, log_t);
        let [low, high] = [-RARE, RARE].map(|level| generator.log_inverse(Level(level)));
        if high - low > WIDEST {
            return Ok(None);
        }
        let range = (exp(low), exp(high));
        let slopes = (RARE.sqrt() * exp(log_slope(high)), exp(log_slope(low)));
        let inverse = |slope: f64, bracket: Option<(f64, f64)>| {
            let (low, high) = bracket.map_or((-300.0, 300.0), |(low, high)| (log(low), log(high)));
            let goal = log(slope);
            exp(root(low, high, 1e-16, |log_t| log_slope(log_t) - goal))
        };
        let flip = || PositiveCurve::new(range, &|t, _| exp(flipped(generator, log(t))));
        Ok(Some(Self {
            slope: PositiveCurve::new(range, &|t, _| exp(log_slope(log(t))))?,
            inverse: PositiveCurve::new(slopes, &inverse)?,
            flip: has_flip.then(flip).transpose()?,
        }))
    }

    /// The next t, unless the tables do not cover the step.
    #[inline(always)]
    fn step(&self, t: f64, share: f64) -> Option<f64> {
        let t = match &self.flip {
            Some(flip) => flip.at(t)?,
            None => t,
        };
        let next = self.inverse.at(share * self.slope.at(t)?)? - t;
        (next > LEAST_SHARE * t && share < 1.0 - LEAST_SHARE).then_some(next)
    }

    /// The chain from `start` on. A step is slow only because it waits for the last, and a chain soon
    /// forgets its start. So both halves run side by side, the second from a wrong start, and are
    /// joined by running on from the first until it meets the second.
    fn run(&self, start: f64, shares: &Column, exact: &dyn Fn(f64, f64) -> f64) -> Column {
        const HALF: usize = BLOCK / 2;
        let (mut ts, mut early, mut late) = (*shares, start, start);
        for (first, second) in (0..HALF).map(|i| (i, HALF + i)) {
            early = self.step(early, shares[first]).unwrap_or_else(|| exact(early, shares[first]));
            late = self.step(late, shares[second]).unwrap_or_else(|| exact(late, shares[second]));
            (ts[first], ts[second]) = (early, late);
        }
        for (t, &share) in ts.iter_mut().zip(shares).skip(HALF) {
            early = self.step(early, share).unwrap_or_else(|| exact(early, share));
            if (early - std::mem::replace(t, early)).abs() < MET * early {
                break;
            }
        }
        ts
    }
}

impl<G: Generator> Chain<G> {
    pub fn new(generator: G, rotation: Rotation) -> Result<Self> {
        let has_flip = rotation.is_quarter();
        let needs_tables = !generator.has_steps(has_flip);
        let tables = if needs_tables { Tables::new(&generator, has_flip)? } else { None };
        Ok(Self { generator, rotation, tables })
    }

    fn log_step(&self, log_t: f64, share: f64) -> f64 {
        let log_t =
            if self.rotation.is_quarter() { flipped(&self.generator, log_t) } else { log_t };
        self.generator.log_step(1, log_t, Level::new(share)).unwrap_or(log_t)
    }

    /// The unrotated levels, unless a t leaves the range of doubles.
    fn quickly(&self, simd: Simd, t: f64, shares: &Column) -> Option<Column> {
        let is_normal = |t: f64| (1e-280..1e280).contains(&t);
        let flips = self.rotation.is_quarter();
        let ts = match &self.tables {
            _ if !is_normal(t) => return None,
            Some(tables) => tables.run(t, shares, &|t, share| exp(self.log_step(log(t), share))),
            None if self.generator.has_steps(flips) => self.generator.steps(simd, t, shares, flips),
            None => return None,
        };
        let levels = self.generator.levels(simd, &ts);
        let pairs = ts.iter().zip(&levels);
        pairs.fold(true, |all, (&t, level)| all & is_normal(t) & !level.is_nan()).then_some(levels)
    }
}

impl<G: Generator> BulkSampler for Chain<G> {
    fn scratch(&self) -> usize {
        0
    }

    fn fill(&self, Block { mut rng, simd, marginals, state, keep, .. }: Block, sink: &mut Sink) {
        sink.put(0, |out| {
            fill_uniform(&mut rng, out);
            if self.rotation.is_quarter() && self.rotation.flips(1) {
                map(out, |share| 1.0 - share);
            }
            let mut log_t = self.generator.log_inverse(self.rotation.apply(1, Level(state[0])));
            match self.quickly(simd, exp(log_t), out) {
                Some(levels) => *out = levels,
                None => out.iter_mut().for_each(|value| {
                    log_t = self.log_step(log_t, *value);
                    *value = self.generator.at(log_t).0;
                }),
            }
            if self.rotation.flips(1) {
                map(out, |level| Level(level).flipped().0);
            }
            state[0] = keep.checked_sub(1).map_or(state[0], |last| out[last]);
            marginals[0].apply_to_levels(simd, out);
        });
    }
}
