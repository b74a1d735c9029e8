//! An order of the coordinates, and the drawing of the known ones in that order.

use super::{Interval, PROPOSALS, Weights, Work, draw_within};
use crate::kinds::families::Copula;
use crate::numeric::random::{Key, Purpose, Rng, uniform};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// Proposals for several ranges: at least and at most this many while they are rejected, and this
/// many before the ranges count as impossible.
const FEWEST: usize = 24;
const MOST: usize = 128;
const LAST: usize = 20_000;
/// Proposals whose weights sum to less than this many times the greatest are too uneven for
/// Metropolis's sampler alone.
const EVEN: f64 = 6.0;
const SWEEPS: usize = 8;
/// A sweep's work grows with the cube of the number of intervals.
const MOST_SWEPT: usize = 32;

type Reordered = Option<Box<dyn Copula>>;

/// What a draw found wrong.
#[derive(Clone, Copy)]
pub enum Doubt {
    Unlikely,
    Rough,
}

impl Doubt {
    pub fn text(self) -> &'static str {
        match self {
            Self::Unlikely => {
                "under the model these bounds are too unlikely to compute, so a value is held at its nearest bound"
            }
            Self::Rough => {
                "so many bounds are unlikely together that the draws are only a rough approximation"
            }
        }
    }
}

#[derive(Default)]
pub struct Plan {
    pub order: Vec<usize>,
    reordered: Reordered,
    /// For Gibbs's sampler: the copulas in which each of a range of coordinates has changed places
    /// with the last of them.
    swapped: Vec<Reordered>,
    swept: std::ops::Range<usize>,
}

fn reordered(base: &dyn Copula, order: &[usize]) -> Result<Reordered> {
    let copula = base.reordered(order)?;
    copula.as_deref().unwrap_or(base).prepare().map(|()| copula)
}

impl Plan {
    pub fn new(base: &dyn Copula, order: &[usize]) -> Result<Self> {
        Ok(Self {
            order: memory::copy(order)?,
            reordered: reordered(base, order)?,
            ..Self::default()
        })
    }

    pub fn copula<'a>(&'a self, base: &'a dyn Copula) -> &'a dyn Copula {
        self.reordered.as_deref().unwrap_or(base)
    }

    /// Sets and notes the known coordinates from `first` on, which are intervals.
    pub fn draw(
        &mut self,
        base: &dyn Copula,
        (known, first): (&[Interval], usize),
        has_range: bool,
        work: &mut Work,
        rng: &mut Rng,
    ) -> Result<Option<Doubt>> {
        let copula = self.copula(base);
        if first + 1 == known.len() {
            let (level, mass) = draw_within(copula, work.memory, first, known[first], rng);
            work.point[first] = level;
            work.note(copula, first..known.len());
            return Ok((mass == 0.0).then_some(Doubt::Unlikely));
        }
        let weights = match has_range {
            true => reject(copula, known, first, work, rng)?,
            false => Some(work.metropolis(copula, known, first, rng)),
        };
        let Some(weights) = weights else { return Ok(None) };
        // Sweeping only the draws whose own weights were uneven would leave the others biased.
        let is_uneven = match has_range {
            true => weights.sum < EVEN,
            false => weights.sum < 4.0 * EVEN && pilot(copula, known, first, work).sum < EVEN,
        };
        let doubt = if weights.sum == 0.0 {
            Some(Doubt::Unlikely)
        } else if known.len() - first > MOST_SWEPT {
            is_uneven.then_some(Doubt::Rough)
        } else {
            if is_uneven || has_range {
                self.sweep(base, known, first, work, rng)?;
            }
            None
        };
        work.note(self.copula(base), first..known.len());
        Ok(doubt)
    }

    /// Gibbs's sampler: draws each coordinate anew, given all the others.
    fn sweep(
        &mut self,
        base: &dyn Copula,
        known: &[Interval],
        first: usize,
        work: &mut Work,
        rng: &mut Rng,
    ) -> Result<()> {
        let last = known.len() - 1;
        if self.swept != (first..known.len()) {
            self.swapped = memory::try_collect((first..=last).map(|index| {
                let mut order = memory::copy(&self.order)?;
                order.swap(index, last);
                reordered(base, &order)
            }))?;
            self.swept = first..known.len();
        }
        for _ in 0..SWEEPS {
            for (index, copula) in (first..).zip(&self.swapped) {
                let copula = copula.as_deref().unwrap_or(base);
                work.point.swap(index, last);
                work.note(copula, first..last);
                let (level, mass) = draw_within(copula, work.memory, last, known[index], rng);
                if mass > 0.0 {
                    work.point[last] = level;
                }
                work.point.swap(index, last);
            }
        }
        Ok(())
    }
}

/// The weights of proposals that depend on the known coordinates alone.
fn pilot(copula: &dyn Copula, known: &[Interval], first: usize, work: &mut Work) -> Weights {
    let (mut rng, mut weights) = (Key { seed: 0, id: 0 }.rng(Purpose::Search, 0), Weights::NONE);
    (0..PROPOSALS).for_each(|_| weights.add(work.propose(copula, known, first, &mut rng).1));
    weights
}

/// Accepts a proposal with the probability that its later intervals had, which is exact. Where
/// none is accepted, returns the weights, and leaves the point where Metropolis's sampler got to.
fn reject(
    copula: &dyn Copula,
    known: &[Interval],
    first: usize,
    work: &mut Work,
    rng: &mut Rng,
) -> Result<Option<Weights>> {
    let (mut current, mut weights, mut count) = (f64::NEG_INFINITY, Weights::NONE, 0);
    while count < FEWEST || weights.sum < EVEN && count < MOST || weights.sum == 0.0 {
        let (leading, proposed) = work.propose(copula, known, first, rng);
        ensure!(
            count < LAST && leading > f64::NEG_INFINITY,
            Argument,
            "under the model these bounds are impossible together, or too unlikely to compute"
        );
        if libm::log(uniform(rng)) < proposed - leading {
            work.point[first..known.len()].copy_from_slice(&work.proposal[first..known.len()]);
            return Ok(None);
        }
        weights.add(proposed);
        work.consider(known.len(), first, proposed, &mut current, rng);
        count += 1;
    }
    Ok(Some(weights))
}
