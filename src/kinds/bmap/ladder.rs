//! exp(D0·t) by repeated squaring, whose cost grows only with the logarithm of t.

use super::algebra::*;
use super::rates::Rates;
use crate::support::error::Result;
use crate::support::memory;

/// Rung k holds the probabilities of each change of state in 2ᵏ ticks without an arrival.
pub struct Ladder {
    pub tick: f64,
    pub rungs: Vec<Vec<f64>>,
}

impl Ladder {
    /// Rung 0 is I + `tick`·D0. There are `most` rungs, or fewer once all of a rung is below `least`.
    pub fn new(rates: &Rates, tick: f64, most: usize, least: f64) -> Result<Self> {
        let n = rates.states;
        let (mut rung, mut arrived) = (memory::copy(rates.matrix(0))?, rates.exits(&[])?);
        scale(&mut rung, tick);
        scale(&mut arrived, tick);
        for (i, total) in rates.totals()?.into_iter().enumerate() {
            rung[i * n + i] = (1.0 - tick * total).max(0.0);
        }
        let mut rungs = memory::reserve(most)?;
        while rungs.len() + 1 < most && greatest(&rung) >= least {
            let later = column_product(&rung, &arrived)?;
            add_scaled(&mut arrived, 1.0, &later);
            let mut next = product(&rung, &rung, n)?;
            // Each squaring doubles a row's rounding error, which would swamp a rare arrival.
            for (row, &arrived) in next.chunks_exact_mut(n).zip(&arrived) {
                if arrived < 0.5 {
                    scale(row, (1.0 - arrived) / sum(row));
                }
            }
            rungs.push(std::mem::replace(&mut rung, next));
        }
        rungs.push(rung);
        Ok(Self { tick, rungs })
    }
}
