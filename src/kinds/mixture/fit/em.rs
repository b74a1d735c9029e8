//! One mixture of a given size, by the EM algorithm with a prior on the covariances.

use super::moments::{Moments, present};
use super::scores::{Scores, TILE, Tile};
use crate::kinds::mixture::component::{Component, VARIANCES};
use crate::kinds::mixture::precision::Precisions;
use crate::numeric::lanes;
use crate::numeric::random::{Rng, pick, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// Added to each variance, since columns may repeat each other.
const RIDGE: f64 = 1e-7;
const STEPS: usize = 12;
/// Of many rows, only this many steps use all.
const LAST_STEPS: usize = 3;
/// Heaps start this much narrower than they are, so that components can part between them.
const HEAP_SPREAD: f64 = 0.55;
/// The rows' worth of belief that a component is as wide as the pooled covariance.
const WIDTH_PRIOR: f64 = 2.5;

/// What a component's covariance is drawn toward.
#[derive(Clone, Copy, PartialEq)]
pub enum Prior {
    /// Weakly, the pooled correlations. This finds clusters and curves.
    Free,
    /// Strongly, a multiple of the pooled covariance. This finds heavy and uneven tails in few rows.
    Proportional,
}

#[derive(Clone, Copy)]
pub struct Plan {
    pub size: usize,
    pub prior: Prior,
    /// The rows' worth of independence that is added to the pooled covariance.
    pub shrinkage: f64,
}

/// Starts from rows near to random ones, and takes a fixed number of steps: stopping early
/// smooths.
pub fn fit(scores: &mut Scores, plan: Plan, rng: &mut Rng) -> Result<Vec<Component>> {
    let (sample, rows) = (scores.sample, scores.len());
    let steps = match plan.size {
        1 if !sample.has_gaps && !sample.has_heaps => 0,
        1 => 2 * STEPS,
        _ => {
            if rows > 2000 {
                2 * STEPS
            } else {
                STEPS
            }
        }
    };
    if sample.has_heaps && plan.size > 1 {
        scores.gather_heaps(HEAP_SPREAD);
    }
    // Free components find the pattern of the heaps by their means. The others need latent scores,
    // or their correlations would be too weak.
    let latent_steps = match (plan.size, plan.prior) {
        (1, _) => steps,
        (_, Prior::Proportional) => LAST_STEPS + 1,
        (_, Prior::Free) => 0,
    };
    let few = rows.min((plan.size * 10 * (sample.dim() + 10)).max(4096));
    let first = partition(scores, plan, if steps == 0 { rows } else { few }, rng)?;
    let mut components = maximise(&first, plan)?;
    for step in 0..steps {
        let count = if step + LAST_STEPS < steps { few } else { rows };
        let left = steps - 1 - step;
        let heaps = sample.has_heaps && left > 0 && left <= latent_steps;
        let precisions =
            (heaps || sample.has_gaps).then(|| Precisions::new(&components)).transpose()?;
        if let Some(precisions) = &precisions {
            scores.redraw_gaps(precisions, count, rng)?;
        }
        let heaps = precisions.as_ref().filter(|_| heaps);
        components = maximise(&expect(scores, &components, count, heaps, rng)?, plan)?;
    }
    Ok(components)
}

fn empty_moments(count: usize, dim: usize) -> Result<Vec<Moments>> {
    memory::try_collect((0..count).map(|_| Moments::new(dim)))
}

/// Some of the first `count` rows: of four random ones, the farthest from those taken so far.
fn centres(scores: &Scores, wanted: usize, count: usize, rng: &mut Rng) -> Result<Vec<Vec<f64>>> {
    let mut centres: Vec<Vec<f64>> = memory::reserve(wanted)?;
    for _ in 0..wanted {
        let candidates = [(); 4].map(|()| {
            let row = pick(rng, count as u32).0 as usize;
            let square = |centre: &Vec<f64>| {
                scores.row(row).zip(centre).map(|(z, at)| (z - at) * (z - at)).sum()
            };
            (centres.iter().map(square).fold(f64::MAX, f64::min), row)
        });
        let farthest = candidates.iter().fold(candidates[0], |a, &b| if b.0 > a.0 { b } else { a });
        centres.push(memory::collect(scores.row(farthest.1))?);
    }
    Ok(centres)
}

/// Gives each of the first `count` rows to the nearest of some centres. Under the proportional
/// prior, each of those has an inner and an outer component.
fn partition(scores: &Scores, plan: Plan, count: usize, rng: &mut Rng) -> Result<Vec<Moments>> {
    let dim = scores.sample.dim();
    let shells = if plan.prior == Prior::Proportional && plan.size > 1 { 2 } else { 1 };
    let centres = centres(scores, plan.size / shells, count, rng)?;
    let mut moments = empty_moments(plan.size, dim)?;
    for number in 0..count.div_ceil(TILE) {
        let columns = scores.tile(number);
        let distances = |centre: &mut dyn Iterator<Item = f64>| {
            let mut squares = [0.0; TILE];
            for (column, at) in columns.iter().zip(centre) {
                squares.iter_mut().zip(column).for_each(|(sum, z)| *sum += (z - at) * (z - at));
            }
            squares
        };
        let (mut least, mut owners) = ([f64::MAX; TILE], [0; TILE]);
        for (index, centre) in centres.iter().enumerate() {
            for (lane, square) in distances(&mut centre.iter().copied()).into_iter().enumerate() {
                owners[lane] = if square < least[lane] { shells * index } else { owners[lane] };
                least[lane] = lanes::min(square, least[lane]);
            }
        }
        for (owner, square) in owners.iter_mut().zip(distances(&mut std::iter::repeat(0.0))) {
            *owner += usize::from(shells == 2 && square > dim as f64);
        }
        let present = present(number, count);
        Simd::detect(true).run(
            #[inline(always)]
            || {
                for (index, moments) in moments.iter_mut().enumerate() {
                    let own = |lane: usize| if owners[lane] == index { present[lane] } else { 0.0 };
                    moments.add(columns, &std::array::from_fn(own));
                }
            },
        );
    }
    Ok(moments)
}

/// A component as the E step needs it: |W·z − b|² is the squared Mahalanobis distance.
struct Whitener {
    matrix: Square,
    offsets: Vec<f64>,
    log_peak: f64,
}

impl Whitener {
    fn new(component: &Component) -> Result<Self> {
        let mut offsets = memory::copy(&component.mean)?;
        component.factor.whiten(&mut offsets);
        Ok(Self { matrix: component.factor.inverse()?, offsets, log_peak: component.log_peak() })
    }

    #[inline(always)]
    fn log_densities(&self, columns: &[Tile], out: &mut Tile) {
        for (part, out) in out.as_chunks_mut::<32>().0.iter_mut().enumerate() {
            *out = [self.log_peak; 32];
            for (i, offset) in self.offsets.iter().enumerate() {
                let mut white = [-offset; 32];
                for (factor, column) in self.matrix[i][..=i].iter().zip(columns) {
                    let column = &column.as_chunks::<32>().0[part];
                    white.iter_mut().zip(column).for_each(|(sum, z)| *sum += factor * z);
                }
                out.iter_mut().zip(&white).for_each(|(log, white)| *log -= 0.5 * white * white);
            }
        }
    }
}

/// (1 + x/64 + ½(x/64)²)^64, which is eˣ as nearly as a weight needs, for x ≤ 0.
#[inline(always)]
fn rough_exp(x: f64) -> f64 {
    let x = lanes::max(x, -48.0) * (1.0 / 64.0);
    (0..6).fold(1.0 + x * (1.0 + 0.5 * x), |power, _| power * power)
}

/// The E step on the first `count` rows. With `heaps`, it also redraws those for the next step.
fn expect(
    scores: &mut Scores,
    components: &[Component],
    count: usize,
    heaps: Option<&Precisions>,
    rng: &mut Rng,
) -> Result<Vec<Moments>> {
    let whiteners = memory::try_collect(components.iter().map(Whitener::new))?;
    let mut moments = empty_moments(components.len(), scores.sample.dim())?;
    let mut shares = memory::filled(components.len(), [0.0; TILE])?;
    for number in 0..count.div_ceil(TILE) {
        Simd::detect(true).run(
            #[inline(always)]
            || {
                let columns = scores.tile(number);
                let (mut most, mut totals) = ([f64::MIN; TILE], [0.0; TILE]);
                for (whitener, logs) in whiteners.iter().zip(&mut shares) {
                    whitener.log_densities(columns, logs);
                    most.iter_mut()
                        .zip(logs)
                        .for_each(|(most, log)| *most = lanes::max(*log, *most));
                }
                for shares in &mut shares {
                    for lane in 0..TILE {
                        shares[lane] = rough_exp(shares[lane] - most[lane]);
                        totals[lane] += shares[lane];
                    }
                }
                let mut scales = present(number, count);
                scales.iter_mut().zip(&totals).for_each(|(scale, total)| *scale /= total);
                for (moments, shares) in moments.iter_mut().zip(&mut shares) {
                    shares.iter_mut().zip(&scales).for_each(|(share, scale)| *share *= scale);
                    moments.add(columns, shares);
                }
            },
        );
        let Some(precisions) = heaps else { continue };
        for lane in 0..TILE.min(count - number * TILE) {
            let mut rest = uniform(rng);
            let owner = shares.iter().position(|shares| {
                rest -= shares[lane];
                rest < 0.0
            });
            scores.redraw_heaps(precisions, owner.unwrap_or(0), number * TILE + lane, rng);
        }
    }
    Ok(moments)
}

/// The M step: Σₖ = (Wₖ + ν·Sₖ·P·Sₖ) / (nₖ + ν), for the scatters W, the pooled covariance P and
/// diagonal widths S. A component with less than half a row is dropped.
fn maximise(moments: &[Moments], plan: Plan) -> Result<Vec<Component>> {
    let kept = moments.iter().filter(|moments| moments.weight >= 0.5);
    let kept = memory::try_collect(kept.map(|moments| Ok((moments, moments.scatter()?))))?;
    let (dim, rows) = (kept[0].1.size(), kept.iter().map(|one| one.0.weight).sum::<f64>());
    let pooled = Square::symmetric(dim, |i, j| {
        let mean = kept.iter().map(|one| one.1[i][j]).sum::<f64>() / rows;
        if i == j { mean.max(VARIANCES.0) + RIDGE } else { mean * rows / (rows + plan.shrinkage) }
    })?;
    if let [(moments, _)] = kept[..] {
        return memory::try_collect([Component::new(1.0, moments.mean()?, pooled)].into_iter());
    }
    let (strength, inverse) = match plan.prior {
        Prior::Free => (2.0 + 0.75 * dim as f64, None),
        Prior::Proportional => {
            let columns = pooled.cholesky()?.inverse()?.transposed()?;
            (10.0 * dim as f64, Some(columns.times_transposed(&columns)?))
        }
    };
    let mut widths = memory::filled(dim, 0.0)?;
    memory::try_collect(kept.iter().map(|(moments, scatter)| {
        let own = moments.weight;
        let common = inverse.as_ref().map(|q| dot(q.values(), scatter.values()) / dim as f64);
        for (i, width) in widths.iter_mut().enumerate() {
            let squares = common.unwrap_or(scatter[i][i] / pooled[i][i]).max(0.0);
            *width = ((squares + WIDTH_PRIOR) / (own + WIDTH_PRIOR)).sqrt();
        }
        let covariance = Square::symmetric(dim, |i, j| {
            let prior = widths[i] * widths[j] * pooled[i][j];
            let entry = (scatter[i][j] + strength * prior) / (own + strength);
            if i == j { entry.max(VARIANCES.0) + RIDGE } else { entry }
        })?;
        Component::new(own / rows, moments.mean()?, covariance)
    }))
}
