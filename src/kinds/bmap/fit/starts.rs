//! The rates that climbs start from.

use super::Trace;
use crate::kinds::bmap::algebra::zeros;
use crate::kinds::bmap::rates::Rates;
use crate::numeric::random::{Rng, uniform};
use crate::support::error::Result;

/// The number of kinds of [`guess`].
pub const GUESSES: usize = 4;

/// A factor between 1/`most` and `most`.
fn jitter(rng: &mut Rng, most: f64) -> f64 {
    libm::pow(most, 2.0 * uniform(rng) - 1.0)
}

/// A mixture of Erlang branches with means spread over the data's times. By `kind` it has
/// exponential branches that last, like a Markov-modulated Poisson process; exponential ones in any
/// order; branches of two states; or one branch of all.
pub fn guess(trace: &Trace, n: usize, kind: usize, rng: &mut Rng) -> Result<Rates> {
    let (classes, length) = (trace.sizes.len(), [1, 1, 2, n][kind % GUESSES].min(n));
    let (branches, mut values) = (n.div_ceil(length), zeros((classes + 1) * n * n)?);
    for i in 0..n {
        let branch = i / length;
        let mean = trace.mean_of_part(branch, branches) * jitter(rng, 1.3);
        let rate = length.min(n - branch * length) as f64 / mean;
        let is_last = i + 1 == n || (i + 1).is_multiple_of(length);
        for class in 0..=classes {
            let share = if class == 0 { 1.0 } else { jitter(rng, 3.0) / classes as f64 };
            for j in 0..n {
                let weight = match class {
                    0 if j == i + 1 && !is_last => 1.0,
                    0 => 0.03 / n as f64,
                    _ if !is_last || !j.is_multiple_of(length) => 0.02 / n as f64,
                    _ if kind.is_multiple_of(GUESSES) => {
                        if i == j {
                            1.0
                        } else {
                            0.03 / n as f64
                        }
                    }
                    _ => jitter(rng, 4.0) / branches as f64,
                };
                values[(class * n + i) * n + j] = rate * share * weight * jitter(rng, 1.2);
            }
        }
    }
    Ok(Rates { states: n, values })
}

/// Copies of `base` for slow regimes, which differ in their speed and sizes, in `n` states. The
/// regimes are the corners of a cube, along whose axes they change ever more seldom, up to once in
/// about `longest` arrivals.
pub fn regimes(
    trace: &Trace,
    base: &Rates,
    n: usize,
    longest: f64,
    rng: &mut Rng,
) -> Result<Rates> {
    let (inner, classes) = (base.states, base.classes());
    let count = n / inner;
    let axes = count.next_power_of_two().ilog2();
    // States that are left over double some of the others.
    let place = |state: usize| (state % count, state / count % inner);
    let copies = |state: usize| (0..n).filter(|&other| place(other) == place(state)).count() as f64;
    let bit = |regime: usize, axis: u32| (regime >> axis & 1) as f64;
    let mut values = zeros((classes + 1) * n * n)?;
    for j in 0..n {
        let ((next, to), share) = (place(j), 1.0 / copies(j));
        for i in 0..n {
            let (regime, from) = place(i);
            let (mut change, mut lean) = (1.0, 0.0);
            for axis in 0..axes {
                let stay = libm::pow(longest, f64::from(axis + 2) / f64::from(axes + 1));
                change *= if bit(regime, axis) == bit(next, axis) { 1.0 } else { 1.0 / stay };
                lean += 0.4 * (bit(regime, axis) - 0.5);
            }
            for class in 0..=classes {
                let weight = match class {
                    0 => f64::from(regime == next) * libm::exp(lean),
                    _ => change * libm::exp(lean * (1.0 + trace.sizes[class - 1].clamp(-1.0, 1.0))),
                };
                let rate = base.matrix(class)[from * inner + to];
                values[(class * n + i) * n + j] = rate * share * weight * jitter(rng, 1.1);
            }
        }
    }
    Ok(Rates { states: n, values })
}
