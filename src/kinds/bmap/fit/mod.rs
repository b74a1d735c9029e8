//! Fitting the rates: by likelihood, and where that misses the data's sums, by both.
//! docs/bmap.md has the method.

mod climb;
mod likelihood;
mod starts;
mod sums;
mod trace;

use climb::{Climbed, climb};
use likelihood::Sample;
use sums::Sums;
pub use trace::Trace;

use super::algebra::scale;
use super::rates::Rates;
use crate::numeric::random::{Key, Purpose, Rng};
use crate::support::error::Result;

pub const MOST_STATES: usize = 64;
pub const MOST_CLASSES: usize = 32;
/// The numbers of states that are tried in turn, until BIC stops rising.
const CHOICES: [usize; 6] = [1, 2, 3, 4, 6, 8];
/// The slow regimes that long memory gets, if there are states enough.
const REGIMES: usize = 4;
/// The rows on which starts are compared, and on which a climb ends.
const SCREENED: usize = 1 << 14;
const CLIMBED: usize = 1 << 17;
/// In the nanoseconds that work is counted in.
const SECOND: f64 = 1e9;

struct Search<'a> {
    trace: &'a Trace,
    screened: Sample,
    rng: Rng,
}

/// The rates, and whether their climb converged.
pub fn fit(trace: &Trace, states: Option<usize>, seed: u64) -> Result<(Rates, bool)> {
    let rng = Key { seed, id: 0 }.rng(Purpose::Search, 0);
    let mut search = Search { trace, screened: Sample::new(trace, SCREENED)?, rng };
    let (sample, sums) = (Sample::new(trace, CLIMBED)?, Sums::new(trace)?);
    let start = match states {
        Some(n) => search.likeliest(n)?,
        None => search.choose()?,
    };
    let n = start.rates.states;
    let mut best = climb(start.rates, &sample, None, 2.5 * SECOND)?;
    let verdict =
        sums.verdict(&best.rates, (trace.sorted.len() as f64 / sample.rows()).max(1.0))?;
    let (mut starts, is_few) = (Vec::new(), states.is_some_and(|n| n < 3 * REGIMES));
    if verdict.lacks_memory && states != Some(1) {
        // No climb finds slow regimes unless it starts with some.
        let most = if trace.sizes.len() > 1 { 6 } else { 4 };
        let total = states.unwrap_or(REGIMES * n.min(most));
        let inner = total / if is_few { 2 } else { REGIMES };
        let base = if inner == n { best.rates.copy()? } else { search.likeliest(inner)?.rates };
        starts.push(starts::regimes(trace, &base, total, sums.longest, &mut search.rng)?);
    }
    // Few states may do better without them.
    if verdict.is_off && n > 1 && (starts.is_empty() || is_few) {
        starts.push(best.rates.copy()?);
    }
    for (index, start) in starts.into_iter().enumerate() {
        let budget = SECOND * (start.states as f64 / 2.0).clamp(2.0, 12.0);
        let climbed = climb(start, &sample, Some(&sums), budget)?;
        if index == 0 || climbed.score > best.score {
            best = climbed;
        }
    }
    let mean = best.rates.embedded()?.times(0)?.mean;
    scale(&mut best.rates.values, mean / trace.unit);
    Ok((best.rates, best.converged))
}

impl Search<'_> {
    /// The best of short climbs from several guesses.
    fn likeliest(&mut self, n: usize) -> Result<Climbed> {
        let mut best: Option<Climbed> = None;
        for kind in 0..if n == 1 { 1 } else { starts::GUESSES } {
            let guess = starts::guess(self.trace, n, kind, &mut self.rng)?;
            let climbed = climb(guess, &self.screened, None, 0.1 * SECOND)?;
            if best.as_ref().is_none_or(|best| climbed.score > best.score) {
                best = Some(climbed);
            }
        }
        Ok(best.expect("there is a guess"))
    }

    fn choose(&mut self) -> Result<Climbed> {
        let (classes, rows) = (self.trace.sizes.len(), self.screened.rows());
        let bic = |climbed: &Climbed| {
            let parameters = classes * climbed.rates.states.pow(2);
            climbed.score - 0.5 * parameters as f64 * libm::log(rows.max(2.0))
        };
        let mut best = self.likeliest(CHOICES[0])?;
        for &n in &CHOICES[1..] {
            let larger = self.likeliest(n)?;
            if bic(&larger) <= bic(&best) {
                break;
            }
            best = larger;
        }
        Ok(best)
    }
}
