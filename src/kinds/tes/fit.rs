//! Finds the innovation, the stitching and the sign whose autocorrelations are nearest to the data's.

use super::innovation::Innovation;
use super::spectrum::{Harmonics, Part, Quantiles, Spectrum};
use super::{MOST_LAGS, Sign, Tes, TesOptions, stitched};
use crate::interface::{Fault, Finding, Fitted, Remedy};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::correlation::lagged_sum;
use crate::numeric::ranks::to_pseudo_obs;
use crate::numeric::search::genetic;
use crate::numeric::sort::ascending;
use crate::numeric::statistics::{centred, dot};
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{message, opt};

/// A lag stands out if its squared autocorrelation is this many times its variance: 3.5 standard
/// errors, which one of 100 lags passes by accident in one series of 20.
const STANDS_OUT: f64 = 12.0;
/// Without the option, twice the lags that stand out from chance are matched, within this range.
const USUAL_LAGS: (usize, usize) = (10, 100);
/// The steps of a fitted innovation, and the narrowest box.
const STEPS: usize = 1000;
const NARROWEST: f64 = 4.0 / STEPS as f64;
const HARMONICS: usize = 256;
/// The stitchings that are tried. Those below ½ mirror them, with the same autocorrelations.
const STITCHINGS: [f64; 8] = [0.5, 0.6, 0.7, 0.8, 0.9, 0.95, 0.98, 1.0];
/// The innovations that are tried: how many boxes, and how many of them lie off centre.
const SHAPES: [(usize, usize); 5] = [(1, 0), (1, 1), (2, 0), (2, 1), (3, 2)];
/// An autocorrelation may be missed by this much, and by this many standard errors.
const TOLERANCE: (f64, f64) = (0.1, 4.0);

pub fn fit(data: Matrix, options: &TesOptions, fitting: Fitting) -> Result<Fitted> {
    let mut values = memory::collect(data.column(0))?;
    let mut sorted = memory::copy(&values)?;
    sorted.retain(|value| !value.is_nan());
    let (rows, levels) = (sorted.len(), to_pseudo_obs(&values)?);
    ascending(&mut sorted);
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, 1, fitting, |_| &sorted)?;
    let own = Quantiles::new(&marginals[0])?;
    if own.is_none() || matches!(marginals[0], Marginal::Uniform) {
        values.copy_from_slice(&levels);
    }
    let quantiles = match own {
        Some(own) => own,
        None => Quantiles::new(&Marginal::Uniform)?.expect("levels have a variance"),
    };

    let target = autocorrelations(&values, options.lags, rows)?;
    let mut best = search(&quantiles, &target, options, rows, fitting.seed)?;
    if best.sign == Sign::Plus && skew(&levels) * best.skew() < 0.0 {
        // Backward in time it has the same autocorrelations.
        best.parts.iter_mut().for_each(|part| part.centre = -part.centre);
    }
    let innovation = Innovation::new(&heights(&best.parts)?)?;
    let attained = Spectrum::of(&quantiles, best.stitching, best.sign, &innovation, target.len())?;
    let (stitching, sign, lags) = (best.stitching, best.sign, target.len());
    let mut fitted = Fitted::new(Tes { marginals, innovation, stitching, sign, lags });
    fitted.notes.findings.extend(worst_miss(&target, &attained, rows));
    Ok(fitted)
}

/// The data's, from lag 1 on, as R's `acf` has them. Only pairs with no gap between them count.
fn autocorrelations(values: &[f64], lags: Option<usize>, rows: usize) -> Result<Vec<f64>> {
    let (mut sequences, mut start) = (Vec::new(), 0);
    for length in values.split(|value| value.is_nan()).map(<[f64]>::len) {
        memory::push(&mut sequences, start..start + length)?;
        start += length + 1;
    }
    let longest = sequences.iter().map(ExactSizeIterator::len).max().unwrap_or(0);
    ensure!(
        longest >= 3,
        Data,
        "{} needs 3 rows in a row, but the data has {longest}",
        opt!("model=tes")
    );
    let count = lags.unwrap_or(USUAL_LAGS.1.min(rows / 4).min(longest - 1).max(1));
    ensure!(count <= MOST_LAGS, Limit, "{count} lags are above the limit of {MOST_LAGS}");
    ensure!(
        (1..longest).contains(&count),
        Option,
        "option lags: the data has lags from 1 to {}, not {count}",
        longest - 1
    );
    let unit = values.iter().fold(f64::MIN_POSITIVE, |most, value| value.abs().max(most));
    let scores = centred(values.iter().map(|value| value / unit))?;
    let squares = dot(&scores, &scores).max(f64::MIN_POSITIVE);
    let (mut all, mut pairs) = (memory::reserve(count)?, memory::reserve(count)?);
    for lag in 1..=count {
        sequences.retain(|sequence| sequence.len() > lag);
        let (sum, found) = lagged_sum(&scores, &scores, lag, sequences.iter().cloned());
        all.push((sum / squares * (rows - lag) as f64 / found as f64).clamp(-1.0, 1.0));
        pairs.push(found as f64);
    }
    if lags.is_none() {
        let (mut last, mut bartlett) = (0, 1.0);
        for (lag, (r, pairs)) in (1..).zip(all.iter().zip(&pairs)) {
            last = if r * r * pairs > STANDS_OUT * bartlett { lag } else { last };
            bartlett += 2.0 * r * r;
        }
        // Lags that few sequences reach are mostly noise.
        let reached = pairs.partition_point(|&count| 10.0 * count >= pairs[0]);
        all.truncate((2 * last).max(USUAL_LAGS.0).min(reached));
    }
    Ok(all)
}

struct Candidate {
    parts: Vec<Part>,
    stitching: f64,
    sign: Sign,
}

/// The least sum of squared misses, each over the root of its lag, plus a price for each parameter.
fn search(
    quantiles: &Quantiles,
    target: &[f64],
    options: &TesOptions,
    rows: usize,
    seed: u64,
) -> Result<Candidate> {
    let stitchings = options.stitching.as_ref().map_or(&STITCHINGS[..], std::slice::from_ref);
    let spectra =
        stitchings.iter().map(|&stitching| Spectrum::new(quantiles, stitching, HARMONICS));
    let spectra = memory::try_collect(spectra)?;
    let weights =
        memory::collect((0..target.len()).map(|index| 1.0 / (index as f64 + 1.0).sqrt()))?;
    let misfit = |found: &[f64]| -> f64 {
        found
            .iter()
            .zip(target)
            .zip(&weights)
            .map(|((a, b), weight)| weight * (a - b) * (a - b))
            .sum()
    };
    let (mut phi, mut powers) = (Harmonics::new(HARMONICS)?, Harmonics::new(HARMONICS)?);
    let mut found = memory::filled(target.len(), 0.0)?;
    // Memory makes the data's autocorrelations less sure, and a closer match then only fits noise.
    let noise = 0.4 * target.len().min(20) as f64 * dot(target, target) / rows as f64;
    let price = 4.0 / rows as f64 + noise.clamp(1e-5, 2e-3);
    let signs = match options.sign {
        Some(sign) => vec![sign],
        None if target[0] < 0.0 => vec![Sign::Minus, Sign::Plus],
        None => vec![Sign::Plus],
    };
    let independent = vec![Part { mass: 1.0, centre: 0.0, width: 1.0 }];
    let sign = options.sign.unwrap_or(Sign::Plus);
    let mut best =
        (Candidate { parts: independent, stitching: stitchings[0], sign }, misfit(&found));
    for (boxes, shifted) in SHAPES {
        let variables = 2 * boxes + shifted;
        let cost = price * (variables - 1) as f64;
        for &sign in signs.iter().filter(|_| variables == 2 || variables <= target.len() + 2) {
            if best.1 <= cost {
                break;
            }
            let stitching =
                |point: &[f64]| (folded(point[0]) * 0.999 * spectra.len() as f64) as usize;
            let mut objective = |point: &[f64]| {
                phi.clear();
                parts(&point[1..], boxes).for_each(|part| phi.add_box(part));
                spectra[stitching(point)].autocorrelations(sign, &phi, &mut powers, &mut found);
                // Without a reason for another, the smoothest paths are taken.
                cost + misfit(&found) + if stitching(point) > 0 { price } else { 0.0 }
            };
            let objective: &mut dyn FnMut(&[f64]) -> f64 = &mut objective;
            let (point, score) = genetic(variables, 1.0, 20 + 10 * variables, seed, objective)?;
            if score < best.1 {
                let parts = parts(&point[1..], boxes).collect();
                best = (Candidate { parts, stitching: stitchings[stitching(&point)], sign }, score);
            }
        }
    }
    Ok(best.0)
}

/// Maps every number to [0, 1], and [−1, 1] onto it.
fn folded(x: f64) -> f64 {
    1.0 - ((0.5 * x + 0.5).rem_euclid(2.0) - 1.0).abs()
}

/// A point holds each box's width, then the share of the remaining mass of all but the last, then
/// the centres that are not 0.
fn parts(point: &[f64], boxes: usize) -> impl Iterator<Item = Part> {
    let mut rest = 1.0;
    (0..boxes).map(move |index| {
        let mass = if index + 1 < boxes { rest * folded(point[boxes + index]) } else { rest };
        rest -= mass;
        let centre = point.get(2 * boxes - 1 + index).map_or(0.0, |&x| 0.5 * folded(x));
        let centre = if index % 2 == 0 { centre } else { 2.0 * centre - 0.5 };
        Part { mass, centre, width: libm::pow(NARROWEST, folded(point[index])) }
    })
}

/// The density of the parts' mixture, averaged over each step.
fn heights(parts: &[Part]) -> Result<Vec<f64>> {
    let mut heights = memory::filled(STEPS, 0.0)?;
    for part in parts {
        let [low, high] =
            [-0.5, 0.5].map(|side| (part.centre + side * part.width + 1.5) * STEPS as f64);
        for step in low as usize..high.ceil() as usize {
            let covered = high.min(step as f64 + 1.0) - low.max(step as f64);
            heights[step % STEPS] += part.mass / part.width * covered;
        }
    }
    Ok(heights)
}

/// The sum of the cubed changes from row to row: positive if a series rises faster than it falls.
fn skew(levels: &[f64]) -> f64 {
    let changes = levels.windows(2).map(|pair| pair[1] - pair[0]);
    changes.filter(|change| !change.is_nan()).map(|change| change * change * change).sum()
}

impl Candidate {
    /// In proportion to its [`skew`], by the midpoint rule.
    fn skew(&self) -> f64 {
        let (mut total, level) = (0.0, |u: f64| stitched(u - u.floor(), self.stitching));
        for (part, point) in
            self.parts.iter().flat_map(|part| (0..1000 * 16).map(move |at| (part, at)))
        {
            let (u, within) =
                ((f64::from(point / 16) + 0.5) / 1000.0, (f64::from(point % 16) - 7.5) / 16.0);
            total += part.mass * skew(&[level(u), level(u + part.centre + within * part.width)]);
        }
        total
    }
}

/// The worst miss, if it is large and beyond chance by Bartlett's formula.
fn worst_miss(target: &[f64], attained: &[f64], rows: usize) -> Option<Finding> {
    let error = ((1.0 + 2.0 * dot(target, target)) / rows as f64).sqrt();
    let miss = |index: usize| (target[index] - attained[index]).abs();
    let worst = (0..target.len()).max_by(|&a, &b| miss(a).total_cmp(&miss(b)))?;
    (miss(worst) > TOLERANCE.0.max(TOLERANCE.1 * error)).then(|| {
        let text = message!(
            "the autocorrelation at lag {} is {:.2}, and the data's {:.2}; no TES process was found that is nearer over all",
            worst + 1,
            attained[worst],
            target[worst]
        );
        Finding::new(Fault::Memory, text).mended_by(&[Remedy::Tuning("fewer lags"), Remedy::Model("auto")])
    })
}
