//! How far a model's sums over 1 to many rows are from the data's.
//!
//! They are compared by their cumulant generating function K(θ) = log E exp(θ(S − ES)), the
//! effective bandwidth. At a small θ that is their variance. At a larger one it tells how dense the
//! bursts are, which is what a queue feels. For a BMAP, E exp(θS) = πTᵐ1 with a matrix T of θ.

use super::Trace;
use crate::kinds::bmap::algebra::*;
use crate::kinds::bmap::rates::{Embedded, Rates};
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The values of θ, times the standard deviation of the data's sums.
const TILTS: [f64; 3] = [0.03125, 2.0, 6.0];
/// The least share of a class whose count is looked at.
const COUNTED: f64 = 0.08;
/// K at this θ gives the mean.
const SLIGHT: f64 = 1e-7;
/// A miss of the mean counts this many times one of K.
const MEAN_WEIGHT: f64 = 10.0;
/// The variances of sums are off if by this logarithm, and by this many standard errors.
const TOLERANCE: (f64, f64) = (0.1, 3.5);

/// One value of K.
struct Probe {
    /// The sums are of 2 to this power rows.
    power: u32,
    theta: f64,
    /// The data's K.
    target: f64,
    /// For a variance, the standard error of its logarithm.
    error: Option<f64>,
    /// Whether any K below the target is as good.
    is_ceiling: bool,
}

impl Probe {
    /// A variance that is well known counts more, most of all those that give lag 1. So does a large K, since the probability of a burst
    /// goes by its difference, not its ratio.
    fn weight(&self) -> f64 {
        match self.error {
            Some(error) if error < 0.05 => {
                if self.power < 2 {
                    5.0
                } else {
                    2.0
                }
            }
            _ => self.target.max(1.0).sqrt(),
        }
    }
}

/// What is summed: a value for the arrival's class, minus `time` times the time.
struct Load {
    time: f64,
    /// Less their mean in the data.
    values: Vec<f64>,
    probes: Vec<Probe>,
}

pub struct Sums {
    loads: Vec<Load>,
    /// The rows of the longest sums.
    pub longest: f64,
}

/// The misses of a model: for each load that of its mean, and the logarithm of each K over the data's.
pub struct Misses {
    pub values: Vec<f64>,
    /// If asked for, the derivatives of each by the logarithms of the rates.
    pub slopes: Vec<Vec<f64>>,
}

/// The ways in which a model's variances of sums are off beyond chance.
#[derive(Clone, Copy, Default)]
pub struct Verdict {
    pub is_off: bool,
    pub lacks_memory: bool,
}

impl Sums {
    /// Gaps are closed up. The data is taken for a circle, so that all rows count alike.
    pub fn new(trace: &Trace) -> Result<Self> {
        let mut rows = memory::collect(0..trace.times.len())?;
        rows.retain(|&row| !trace.times[row].is_nan() && trace.classes[row] > 0);
        let count = rows.len();
        let longest = (count / 8).min(trace.longest_sum).min(1 << 22);
        let mut loads = Vec::new();
        for (time, values, tilts) in kinds(trace)? {
            let load = |&row: &usize| {
                values[usize::from(trace.classes[row]) - 1] - time * trace.times[row]
            };
            let (mut sums, mut probes) = (memory::collect(rows.iter().map(load))?, Vec::new());
            let mean = sum(&sums) / count as f64;
            sums.iter_mut().for_each(|x| *x -= mean);
            for power in 0..longest.checked_ilog2().map_or(0, |top| top + 1) {
                if power < 2 || (longest.ilog2() - power).is_multiple_of(2) {
                    probe(&sums, power, tilts, &mut probes);
                }
                let later = sums.iter().cycle().skip(1 << power);
                let mut doubled = zeros(count)?;
                doubled.iter_mut().zip(&sums).zip(later).for_each(|((out, a), b)| *out = a + b);
                sums = doubled;
            }
            // The data cannot show a longer memory, so the variance a row may grow by half from here.
            let last = probes.iter().rfind(|probe| probe.error.is_some() && probe.power > 2);
            if let Some(last) = last.filter(|_| longest == count / 8) {
                let (power, theta, target) = (last.power + 4, last.theta / 4.0, 1.5 * last.target);
                probes.push(Probe { power, theta, target, error: None, is_ceiling: true });
            }
            loads.push(Load { time, values, probes });
        }
        Ok(Self { loads, longest: f64::from(1 << longest.max(1).ilog2()) })
    }

    /// The number of quantities whose sums are compared.
    pub fn loads(&self) -> f64 {
        self.loads.len() as f64
    }

    /// About the nanoseconds of [`Self::misses`] with slopes.
    pub fn cost(&self, states: usize) -> f64 {
        let probes = self.loads.iter().flat_map(|load| &load.probes);
        let (products, n) = (probes.map(|p| 3 * p.power + 16).sum::<u32>(), states as f64);
        f64::from(products) * (150.0 + n * n * (1.0 + 0.1 * n))
    }

    /// `excess` is the data's rows over those that the model was fitted to.
    pub fn verdict(&self, rates: &Rates, excess: f64) -> Result<Verdict> {
        let (misses, mut verdict) = (self.misses(rates, false)?.values, Verdict::default());
        let mut misses = &misses[..];
        for load in &self.loads {
            let own;
            (own, misses) = misses[1..].split_at(load.probes.len());
            for (probe, &miss) in load.probes.iter().zip(own) {
                let Some(error) = probe.error else { continue };
                let (miss, first) = (miss / probe.weight(), own[0] / load.probes[0].weight());
                let limit = TOLERANCE.0.max(TOLERANCE.1 * error * excess.sqrt());
                verdict.is_off |= miss.abs() > limit;
                verdict.lacks_memory |= probe.power > 2 && miss - first.min(0.0) < -limit;
            }
        }
        Ok(verdict)
    }

    pub fn misses(&self, rates: &Rates, with_slopes: bool) -> Result<Misses> {
        let embedded = rates.embedded()?;
        let (n, shares) = (rates.states, &embedded.stationary);
        let home = shares.iter().position(|&share| share == greatest(shares)).unwrap_or(0);
        let visits = if with_slopes { visits(&embedded.steps, n, home)?.ok() } else { None };
        let model = Model { rates, embedded, visits };
        let mut misses = Misses { values: Vec::new(), slopes: Vec::new() };
        for load in &self.loads {
            let (mean, mut by_mean) = model.cumulant(load, SLIGHT, 0)?;
            for probe in &load.probes {
                let (value, mut slopes) = model.cumulant(load, probe.theta, probe.power)?;
                let drift = f64::from(1 << probe.power) * probe.theta / SLIGHT;
                let centred = (value - drift * mean).max(1e-9 * probe.target);
                add_scaled(&mut slopes, -drift, &by_mean);
                let is_met = probe.is_ceiling && centred < probe.target;
                let weight = if is_met { 0.0 } else { probe.weight() };
                scale(&mut slopes, weight / centred);
                misses.values.push(weight * libm::log(centred / probe.target));
                misses.slopes.push(slopes);
            }
            let at = misses.values.len() - load.probes.len();
            scale(&mut by_mean, MEAN_WEIGHT / SLIGHT);
            misses.values.insert(at, MEAN_WEIGHT / SLIGHT * mean);
            misses.slopes.insert(at, by_mean);
        }
        Ok(misses)
    }
}

/// The `time` and `values` of each load, and how many of the tilts it gets: the times, the sizes and
/// their difference. The counts of the classes go by their variance, lest they be traded for sizes.
fn kinds(trace: &Trace) -> Result<Vec<(f64, Vec<f64>, usize)>> {
    let (classes, all) = (trace.sizes.len(), TILTS.len());
    let mut kinds = vec![(1.0, zeros(classes)?, all)];
    if classes > 1 {
        kinds.extend([(0.0, trace.sizes.clone(), 1), (1.0, trace.sizes.clone(), all)]);
    }
    let mut counts = zeros(classes + 1)?;
    trace.classes.iter().for_each(|&class| counts[usize::from(class)] += 1.0);
    normalise(&mut counts[1..]);
    for class in (0..classes).filter(|&class| classes > 2 && counts[class + 1] >= COUNTED) {
        let values = (0..classes).map(|other| f64::from(other == class) - counts[class + 1]);
        kinds.push((0.0, values.collect(), 1));
    }
    Ok(kinds)
}

/// Adds the probes of centred sums of 2^`power` rows, unless those hardly vary.
fn probe(sums: &[f64], power: u32, tilts: usize, probes: &mut Vec<Probe>) {
    let (count, rows) = (sums.len() as f64, f64::from(1 << power));
    let variance = dot(sums, sums) / count;
    if variance < 1e-3 * rows {
        return;
    }
    let kurtosis = sums.iter().map(|x| x * x * x * x).sum::<f64>() / count / (variance * variance);
    let error = ((kurtosis - 1.0).max(2.0) * rows / count).sqrt();
    // No single sum may make up most of K.
    let steepest = (libm::log(count / rows) + 2.0) / greatest(sums);
    for &tilt in &TILTS[..tilts] {
        // Single times may lie so far out that only a slighter tilt gives their variance.
        let tilt = if tilt < 1.0 && power < 2 { tilt / 16.0 } else { tilt };
        let theta = (tilt / variance.sqrt()).min(steepest * tilt / TILTS[1].max(tilt));
        // Long sums that start close together say the same.
        let taken = || sums.iter().step_by(1 << power.saturating_sub(3));
        let [count, total, moment] = taken().fold([0.0; 3], |[count, total, moment], &x| {
            [count + 1.0, total + x, moment + libm::exp(theta * x)]
        });
        let target = libm::log(moment / count) - theta * total / count;
        if target > 1e-9 {
            probes.push(Probe {
                power,
                theta,
                target,
                error: (tilt < 1.0).then_some(error),
                is_ceiling: false,
            });
        }
    }
}

struct Model<'a> {
    rates: &'a Rates,
    embedded: Embedded,
    /// For slopes: [`visits`] of the embedded chain, which solve Poisson's equation.
    visits: Option<Vec<f64>>,
}

impl Model<'_> {
    /// log E exp(θ·(S − the data's mean of it)), and its slopes if they are wanted.
    fn cumulant(&self, load: &Load, theta: f64, power: u32) -> Result<(f64, Vec<f64>)> {
        let (rates, n, shares) = (self.rates, self.rates.states, &self.embedded.stationary);
        let weight = |value: &f64| libm::exp(theta * (value + load.time));
        let weights = memory::collect(load.values.iter().map(weight))?;
        let resolvent = rates.resolvent(theta * load.time)?;
        // T, T², T⁴, …, each square divided by its greatest entry.
        let mut powers = vec![(product(&resolvent, &rates.arrivals(&weights)?, n)?, 1.0)];
        let mut log = 0.0;
        for last in 0..power as usize {
            let mut square = product(&powers[last].0, &powers[last].0, n)?;
            let factor = 1.0 / greatest(&square);
            scale(&mut square, factor);
            log = 2.0 * log - libm::log(factor);
            powers.push((square, factor));
        }
        let mut ahead = row_sums(&powers[power as usize].0, n)?;
        let moment = dot(shares, &ahead);
        log += libm::log(moment);
        let Some(visits) = &self.visits else { return Ok((log, Vec::new())) };

        let mut by_power = zeros(n * n)?;
        add_outer(&mut by_power, &memory::filled(n, 1.0 / moment)?, shares);
        for pair in powers.windows(2).rev() {
            let above = std::mem::replace(&mut by_power, zeros(n * n)?);
            add_product(&mut by_power, &pair[0].0, &above, n);
            add_product(&mut by_power, &above, &pair[0].0, n);
            scale(&mut by_power, pair[1].1);
        }
        let mut slopes = zeros(rates.values.len())?;
        self.add_slopes(&mut slopes, &by_power, (&resolvent, &weights), &powers[0].0)?;
        // The stationary distribution moves with the rates too.
        ahead.iter_mut().for_each(|x| *x = *x / moment - 1.0);
        let (mut by_step, embedded) = (zeros(n * n)?, &self.embedded);
        add_outer(&mut by_step, &column_product(visits, &ahead)?, shares);
        self.add_slopes(&mut slopes, &by_step, (&embedded.sojourns, &[]), &embedded.steps)?;
        Ok((log, slopes))
    }

    /// From the transposed derivatives by T = R·Σ wₘDₘ, where dR = R·dD0·R.
    fn add_slopes(
        &self,
        slopes: &mut [f64],
        by_step: &[f64],
        (resolvent, weights): (&[f64], &[f64]),
        step: &[f64],
    ) -> Result<()> {
        let n = self.rates.states;
        let by_arrival = product(by_step, resolvent, n)?;
        let by_hidden = product(step, &by_arrival, n)?;
        let rows = slopes.chunks_exact_mut(n).zip(self.rates.values.chunks_exact(n));
        for (row, (slopes, rates)) in rows.enumerate() {
            let (i, (by, weight)) = match row / n {
                0 => (row, (&by_hidden, 1.0)),
                class => (row % n, (&by_arrival, weights.get(class - 1).map_or(1.0, |&w| w))),
            };
            for j in 0..n {
                slopes[j] += rates[j] * (weight * by[j * n + i] - by_hidden[i * n + i]);
            }
        }
        Ok(())
    }
}
