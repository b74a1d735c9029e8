//! The E step. Times are rounded to four binary digits, so the arrivals are a hidden Markov model
//! with a few hundred symbols, whatever the rates. The expected counts of the jumps between arrivals
//! are the likelihood's derivatives, taken backward through the products that make exp(D0·t).

use super::Trace;
use crate::kinds::bmap::algebra::*;
use crate::kinds::bmap::ladder::Ladder;
use crate::kinds::bmap::rates::Rates;
use crate::numeric::simd::Simd;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The rounded times in each doubling.
const STEPS: usize = 8;
/// The shortest time is 2 to this power ticks.
const FIRST_RUNG: usize = 16;
/// Longer data is sampled in this many evenly spaced stretches.
const STRETCHES: usize = 32;

/// Arrivals as the likelihood sees them.
pub struct Sample {
    pub tick: f64,
    /// The number of rounded times. As a time, it stands for a missing one.
    times: usize,
    /// Each symbol's time and class, which is 0 if the size is missing.
    meanings: Vec<(usize, usize)>,
    symbols: Vec<u32>,
    /// Where each sequence ends.
    ends: Vec<usize>,
}

/// What the chain did, on average given the arrivals.
pub struct Expected {
    pub log_likelihood: f64,
    /// The count of jumps for each rate.
    pub jumps: Vec<f64>,
    /// The time in each state.
    pub times: Vec<f64>,
}

impl Sample {
    /// About `most` rows of the trace, or all.
    pub fn new(trace: &Trace, most: usize) -> Result<Self> {
        let rounded = |time: f64| {
            let bits = (time / trace.shortest).max(1.0).to_bits() - 1f64.to_bits();
            ((bits >> 48).div_ceil(2)) as usize
        };
        let (rows, times) = (trace.times.len(), rounded(greatest(&trace.times)) + 1);
        let (tick, width) = (trace.shortest / (1 << FIRST_RUNG) as f64, trace.sizes.len() + 1);
        let mut known = memory::filled((times + 1) * width, u32::MAX)?;
        let (mut meanings, mut symbols) = (Vec::new(), memory::reserve(rows.min(most))?);
        let mut ends = Vec::new();
        let is_gap = |row: usize| trace.times[row].is_nan() && trace.classes[row] == 0;
        let observed =
            memory::try_collect((0..rows).filter(|&row| !is_gap(row)).map(|row| Ok(row as u32)))?;
        let count = if observed.len() > most { STRETCHES } else { 1 };
        for stretch in 0..count {
            let first = stretch * observed.len() / count;
            let rows = &observed[first..][..observed.len().min(most) / count];
            for sequence in rows.chunk_by(|a, b| a + 1 == *b) {
                for &row in sequence {
                    let (time, class) =
                        (trace.times[row as usize], trace.classes[row as usize].into());
                    let time = if time.is_nan() { times } else { rounded(time) };
                    let symbol = &mut known[time * width + class];
                    if *symbol == u32::MAX {
                        *symbol = meanings.len() as u32;
                        memory::push(&mut meanings, (time, class))?;
                    }
                    symbols.push(*symbol);
                }
                memory::push(&mut ends, symbols.len())?;
            }
        }
        Ok(Self { tick, times, meanings, symbols, ends })
    }

    pub fn rows(&self) -> f64 {
        self.symbols.len() as f64
    }

    /// About the nanoseconds of [`Self::expect`]. Work is counted, never timed, so fits repeat.
    pub fn cost(&self, states: usize) -> f64 {
        let (n, products) = (states as f64, (3 * (self.times + self.meanings.len())) as f64);
        self.rows() * (30.0 + 3.0 * n + 0.3 * n * n) + products * (100.0 + 0.1 * n * n * n)
    }

    /// Derivatives are held transposed: for C = AB, that of A gains B·C′ and that of B gains C′·A.
    pub fn expect(&self, rates: &Rates) -> Result<Expected> {
        let (n, size, classes) = (rates.states, rates.states * rates.states, rates.classes());
        let rung_of = |time: usize| FIRST_RUNG + time / STEPS;
        let stride_of = |time: usize| rung_of(time) - STEPS.ilog2() as usize;
        let rungs = Ladder::new(rates, self.tick, rung_of(self.times) + 1, 0.0)?.rungs;
        let embedded = rates.embedded()?;
        let mut waits: Vec<Vec<f64>> = memory::reserve(self.times + 1)?;
        for time in 0..self.times {
            waits.push(match time % STEPS {
                0 => memory::copy(&rungs[rung_of(time)])?,
                _ => product(&waits[time - 1], &rungs[stride_of(time)], n)?,
            });
        }
        waits.push(embedded.sojourns);
        let any = rates.arrivals(&[])?;
        let arrival = |class: usize| if class == 0 { &any[..] } else { rates.matrix(class) };
        // The floor lets the recursions pass a time that these rates cannot explain.
        let mut steps = memory::filled(self.meanings.len() * size, NEGLIGIBLE)?;
        for (step, &(time, class)) in steps.chunks_exact_mut(size).zip(&self.meanings) {
            add_product(step, &waits[time], arrival(class), n);
        }

        let (mut by_step, mut firsts, mut lasts) = (zeros(steps.len())?, zeros(n)?, zeros(n)?);
        let ends = [&mut firsts[..], &mut lasts[..]];
        let log_likelihood = self.smooth(&steps, &embedded.stationary, &mut by_step, ends)?;

        let (mut by_wait, mut by_rate) = (zeros(waits.len() * size)?, zeros(rates.values.len())?);
        for (by_step, &(time, class)) in by_step.chunks_exact(size).zip(&self.meanings) {
            add_product(&mut by_wait[time * size..][..size], arrival(class), by_step, n);
            add_product(&mut by_rate[class * size..][..size], by_step, &waits[time], n);
        }
        let (by_hidden, by_class) = by_rate.split_at_mut(size);
        by_class.chunks_exact_mut(size).for_each(|by_class| add_scaled(by_class, 1.0, by_hidden));
        let mut by_rung = zeros(rungs.len() * size)?;
        for time in (0..self.times).rev() {
            let (earlier, own) = by_wait[..(time + 1) * size].split_at_mut(time * size);
            if time % STEPS == 0 {
                add_scaled(&mut by_rung[rung_of(time) * size..][..size], 1.0, own);
            } else {
                add_product(&mut earlier[(time - 1) * size..], &rungs[stride_of(time)], own, n);
                add_product(
                    &mut by_rung[stride_of(time) * size..][..size],
                    own,
                    &waits[time - 1],
                    n,
                );
            }
        }
        for rung in (0..rungs.len() - 1).rev() {
            let (own, above) = by_rung[rung * size..].split_at_mut(size);
            add_product(own, &rungs[rung], &above[..size], n);
            add_product(own, &above[..size], &rungs[rung], n);
        }
        let sojourns = &waits[self.times];
        by_hidden.copy_from_slice(&product(
            &product(sojourns, &by_wait[self.times * size..], n)?,
            sojourns,
            n,
        )?);
        add_scaled(by_hidden, self.tick, &by_rung[..size]);

        let (mut jumps, mut times) = (memory::copy(&rates.values)?, zeros(n)?);
        for (index, count) in jumps.iter_mut().enumerate() {
            let (class, i, j) = (index / size, index / n % n, index % n);
            *count *= by_rate[class * size + j * n + i];
            times[i] += self.tick * *count;
        }
        (0..n).for_each(|i| times[i] += rungs[0][i * n + i] * by_rate[i * n + i]);
        // One more arrival leads from the data's end to its start, so that the stationary shares of
        // the states are those seen. A tenth of one joins states that were only seen apart.
        let shares = &embedded.stationary;
        for (index, count) in jumps[size..].iter_mut().enumerate() {
            let (i, j) = (index / n % n, index % n);
            *count += (lasts[i] * firsts[j] + 0.1 * shares[i] * shares[j]) / classes as f64;
        }
        Ok(Expected { log_likelihood, jumps, times })
    }

    /// The forward-backward recursions. They give the log likelihood, its derivatives by each
    /// symbol's step, and the mean distributions of the sequences' first and last states.
    fn smooth(
        &self,
        steps: &[f64],
        stationary: &[f64],
        by_step: &mut [f64],
        [firsts, lasts]: [&mut [f64]; 2],
    ) -> Result<f64> {
        let (n, size) = (stationary.len(), stationary.len() * stationary.len());
        let flipped = |at: usize| steps[at / size * size + at % n * n + at / n % n];
        let backward = memory::collect((0..steps.len()).map(flipped))?;
        let longest = self.ends.windows(2).fold(self.ends[0], |most, e| most.max(e[1] - e[0]));
        let (mut alphas, mut factors) = (zeros((longest + 1) * n)?, zeros(longest)?);
        let (mut beta, mut earlier, mut start, mut log) = (zeros(n)?, zeros(n)?, 0, 0.0);
        for &end in &self.ends {
            let symbols = &self.symbols[std::mem::replace(&mut start, end)..end];
            alphas[..n].copy_from_slice(stationary);
            alphas[n..(symbols.len() + 1) * n].fill(0.0);
            beta.fill(1.0);
            Simd::detect(true).run(
                #[inline(always)]
                || {
                    let mut likelihood = 1.0;
                    for (row, &symbol) in symbols.iter().enumerate() {
                        let (alpha, next) = alphas[row * n..][..2 * n].split_at_mut(n);
                        add_row_product(next, alpha, &steps[symbol as usize * size..][..size]);
                        let density = sum(next);
                        factors[row] = 1.0 / density;
                        scale(next, factors[row]);
                        likelihood *= density;
                        if !(1e-100..1e100).contains(&likelihood) {
                            log += libm::log(std::mem::replace(&mut likelihood, 1.0));
                        }
                    }
                    log += libm::log(likelihood);
                    for (row, &symbol) in symbols.iter().enumerate().rev() {
                        let at = symbol as usize * size;
                        for (beta, earlier) in beta.iter_mut().zip(&mut earlier) {
                            (*earlier, *beta) = (*beta * factors[row], 0.0);
                        }
                        add_outer(&mut by_step[at..][..size], &earlier, &alphas[row * n..][..n]);
                        add_row_product(&mut beta, &earlier, &backward[at..][..size]);
                    }
                },
            );
            let share = 1.0 / self.ends.len() as f64;
            add_scaled(lasts, share, &alphas[symbols.len() * n..][..n]);
            let share = share / dot(stationary, &beta);
            (0..n).for_each(|i| firsts[i] += share * stationary[i] * beta[i]);
        }
        Ok(log)
    }
}
