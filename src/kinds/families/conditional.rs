//! Drawing a point whose first coordinates are known, or known to lie in intervals.

use super::Copula;
use crate::numeric::level::Level;
use crate::numeric::random::{Rng, uniform};

/// The least and greatest level of a known value. They differ where it has a mass, as counts do.
pub type Interval = (Level, Level);

/// Proposals for a point with several intervals.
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

/// Fills `point`, whose first coordinates lie in `known`. `proposal` is scratch space as long.
///
/// Each interval is drawn from given the coordinates before it. That is exact if only the last
/// known coordinate has one. Otherwise such draws are proposals for Metropolis's independence
/// sampler, weighed by the masses and densities that they give the known values.
pub fn draw(
    copula: &dyn Copula,
    known: &[Interval],
    rng: &mut Rng,
    memory: &mut [f64],
    proposal: &mut [Level],
    point: &mut [Level],
) {
    let first = known.iter().position(|(low, high)| low != high).unwrap_or(known.len());
    for (index, &(level, _)) in known[..first].iter().enumerate() {
        copula.condition(memory, index, level);
        point[index] = level;
    }
    let mut weight = f64::NEG_INFINITY;
    for _ in 0..if first + 1 < known.len() { PROPOSALS } else { 1 } {
        let mut proposed = 0.0;
        for (index, &(low, high)) in known.iter().enumerate().skip(first) {
            let share = |level: Level| {
                if index == 0 { level } else { copula.hfunc(memory, index, level) }
            };
            // A point after an interval weighs as the narrow interval around it.
            let (below, above) = if low == high { low.widened() } else { (low, high) };
            let (below, above) = (share(below), share(above));
            proposed += libm::log(below.gap_to(above));
            let share = below.toward(above, uniform(rng));
            let level = if index == 0 { share } else { copula.hinv(memory, index, share) };
            proposal[index] = if level.is_below(low) {
                low
            } else if high.is_below(level) {
                high
            } else {
                level
            };
            copula.condition(memory, index, proposal[index]);
        }
        if weight == f64::NEG_INFINITY || libm::log(uniform(rng)) < proposed - weight {
            weight = proposed;
            point[first..known.len()].copy_from_slice(&proposal[first..known.len()]);
        }
    }
    (first..known.len()).for_each(|index| copula.condition(memory, index, point[index]));
    invert(copula, memory, known.len(), point, |_| Level::new(uniform(rng)));
}
