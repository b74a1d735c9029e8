//! A point's columns in turn. Given the columns before it, a column's score has a mixture of normal
//! laws. The density is the product of these, and the transform inverts each by Halley's method.
//!
//! A group of components is worked on side by side.

use super::component::triangle;
use super::precision::each;
use super::{Component, Mixture, Prepared};
use crate::numeric::lanes::{self, map_with};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column, normal};
use crate::support::error::Result;
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

const GROUP: usize = 16;

/// A number for each component of a group.
type Group = [f64; GROUP];

/// The components' Cholesky factors. The last group is filled up with components of no weight.
pub struct Factors {
    log_weights: Vec<Group>,
    /// By column, then by group.
    steps: Vec<Step>,
    /// By column, then by group: the row left of the diagonal.
    rows: Vec<Group>,
}

struct Step {
    mean: Group,
    inverse_pivot: Group,
    log_pivot: Group,
}

impl Factors {
    fn new(components: &[Component]) -> Result<Self> {
        let (dim, groups) = (components[0].dim(), components.len().div_ceil(GROUP));
        let numbers = |group: usize, number: &dyn Fn(&Component) -> f64| -> Group {
            std::array::from_fn(|lane| {
                number(components.get(GROUP * group + lane).unwrap_or(&components[0]))
            })
        };
        let mut log_weights =
            memory::collect((0..groups).map(|group| numbers(group, &|one| libm::log(one.weight))))?;
        log_weights.as_flattened_mut()[components.len()..].fill(f64::NEG_INFINITY);
        let (mut steps, mut rows) =
            (memory::reserve(dim * groups)?, memory::reserve(triangle(dim) * groups)?);
        for (column, group) in (0..dim * groups).map(|index| (index / groups, index % groups)) {
            let entry = |place: usize| numbers(group, &|one| one.factor.lower[column][place]);
            rows.extend((0..column).map(entry));
            steps.push(Step {
                mean: numbers(group, &|one| one.mean[column]),
                inverse_pivot: entry(column).map(f64::recip),
                log_pivot: entry(column).map(libm::log),
            });
        }
        Ok(Self { log_weights, steps, rows })
    }
}

/// The way through one point after another.
pub struct Walk<'a> {
    prepared: &'a Prepared,
    factors: &'a Factors,
    simd: Simd,
    /// By group, then by column: the whitened scores.
    white: Vec<Group>,
    /// For each group: the logarithm of its weight times the density so far, but for powers of 2π,
    /// and the mean of the column at hand.
    logs: Vec<Group>,
    means: Vec<Group>,
}

impl<'a> Walk<'a> {
    pub fn new(model: &'a Mixture) -> Result<Self> {
        let factors = match model.factors.get() {
            Some(factors) => factors,
            None => Factors::new(&model.components).map(|new| model.factors.get_or_init(|| new))?,
        };
        Ok(Self {
            prepared: model.prepared()?,
            factors,
            simd: Simd::detect(true),
            white: memory::filled(factors.steps.len(), [0.0; GROUP])?,
            logs: memory::copy(&factors.log_weights)?,
            means: memory::copy(&factors.log_weights)?,
        })
    }

    fn steps(&self, column: usize) -> &'a [Step] {
        &self.factors.steps[column * self.logs.len()..][..self.logs.len()]
    }

    /// Finds the means of a column. The first starts a new point.
    #[inline(never)]
    fn predict(&mut self, column: usize) {
        let (steps, dim) = (self.steps(column), self.prepared.margins.len());
        if column == 0 {
            self.logs.copy_from_slice(&self.factors.log_weights);
        }
        let rows = &self.factors.rows[(triangle(column) - column) * steps.len()..];
        self.simd.run(
            #[inline(always)]
            || {
                for (group, (mean, step)) in self.means.iter_mut().zip(steps).enumerate() {
                    let (row, mut sums) = (&rows[group * column..][..column], step.mean);
                    for (weights, white) in row.iter().zip(&self.white[group * dim..]) {
                        for lane in 0..GROUP {
                            sums[lane] += weights[lane] * white[lane];
                        }
                    }
                    *mean = sums;
                }
            },
        );
    }

    #[inline(never)]
    fn note(&mut self, column: usize, score: f64) {
        let (steps, dim) = (self.steps(column), self.prepared.margins.len());
        self.simd.run(
            #[inline(always)]
            || {
                for (group, (logs, step)) in self.logs.iter_mut().zip(steps).enumerate() {
                    let mut z = self.means[group];
                    map_with(&mut z, &step.inverse_pivot, |mean, inverse| (score - mean) * inverse);
                    self.white[group * dim + column] = z;
                    map_with(&mut z, &step.log_pivot, |z, log| 0.5 * z * z + log);
                    map_with(logs, &z, |log, fall| log - fall);
                }
            },
        );
    }

    /// The components' probabilities over the greatest, whose logarithm is returned.
    #[inline(never)]
    fn weigh(&self, weights: &mut Column) -> f64 {
        self.simd.run(
            #[inline(always)]
            || {
                let most = extreme(self.logs.as_flattened(), lanes::max);
                for (weight, log) in weights.iter_mut().zip(self.logs.as_flattened()) {
                    let relative = lanes::exp_of(lanes::max(log - most, -700.0));
                    *weight = if log - most > -700.0 { relative } else { 0.0 };
                }
                most
            },
        )
    }

    pub fn log_pdf(&mut self, u: &[f64]) -> f64 {
        let (mut sum, mut weights) = (0.0, [0.0; BLOCK]);
        for (column, (&u, margin)) in u.iter().zip(&self.prepared.margins).enumerate() {
            let (score, log_density) = margin.score(Level::new(u));
            self.predict(column);
            self.note(column, score);
            sum += normal::log_pdf(0.0) - log_density;
        }
        let most = self.weigh(&mut weights);
        sum + most + libm::log(total(&weights[..GROUP * self.logs.len()]))
    }
}

pub fn transform(model: &Mixture, u: Matrix, out: &mut MatrixMut) -> Result<()> {
    let (mut walk, mut weights) = (Walk::new(model)?, [0.0; BLOCK]);
    let zeros = [0.0; BLOCK];
    let mut law =
        Terms { count: 0, weights: zeros, means: zeros, inverse_sds: zeros, sums: [zeros; 3] };
    for row in 0..u.rows() {
        for (column, margin) in walk.prepared.margins.iter().enumerate() {
            walk.predict(column);
            let share = Level::new(u.get(row, column));
            let (score, level) = if column == 0 {
                (margin.score(share).0, share)
            } else {
                walk.weigh(&mut weights);
                law.select(&walk, column, &weights, 1e-13 * share.tail());
                let score = walk.simd.run(
                    #[inline(always)]
                    || law.quantile(&walk.prepared.normal, share),
                );
                (score, margin.level(score))
            };
            out.set(row, column, model.marginals[column].at(level));
            walk.note(column, score);
        }
    }
    Ok(())
}

/// A column's law in the components that count.
struct Terms {
    /// A multiple of 4.
    count: usize,
    weights: Column,
    means: Column,
    inverse_sds: Column,
    /// Scratch space for the terms of F and its two derivatives.
    sums: [Column; 3],
}

/// In a fixed order that vectorises.
#[inline(always)]
fn total(values: &[f64]) -> f64 {
    let fours = values.as_chunks().0.iter();
    fours.fold([0.0; 4], |sum, &four| each(sum, four, |a, b| a + b)).iter().sum()
}

#[inline(always)]
fn extreme(values: &[f64], pick: impl Fn(f64, f64) -> f64 + Copy) -> f64 {
    let mut best = [values[0]; 4];
    values.as_chunks().0.iter().for_each(|&four| best = each(best, four, pick));
    pick(pick(best[0], best[1]), pick(best[2], best[3]))
}

impl Terms {
    fn select(&mut self, walk: &Walk, column: usize, weights: &Column, negligible: f64) {
        let mut count = 0;
        for ((step, means), weights) in
            walk.steps(column).iter().zip(&walk.means).zip(weights.as_chunks::<GROUP>().0)
        {
            for lane in 0..GROUP {
                let place = count % BLOCK;
                self.weights[place] = weights[lane];
                self.means[place] = means[lane];
                self.inverse_sds[place] = step.inverse_pivot[lane];
                count += usize::from(weights[lane] > negligible);
            }
        }
        self.count = count.next_multiple_of(4);
        for place in count..self.count {
            self.weights[place] = 0.0;
            (self.means[place], self.inverse_sds[place]) = (self.means[0], self.inverse_sds[0]);
        }
    }

    /// The weighted sums of the lower tails, or else the upper ones, the densities and their slopes.
    #[inline(always)]
    fn at(&mut self, z: f64, share: Level) -> [f64; 3] {
        let (count, side) = (self.count.min(BLOCK), if share.is_upper() { -1.0 } else { 1.0 });
        let [tails, densities, slopes] = &mut self.sums;
        for i in 0..count {
            slopes[i] = (z - self.means[i]) * self.inverse_sds[i];
            densities[i] = lanes::exp_of(lanes::max(normal::log_pdf(slopes[i]), -650.0));
        }
        if share.tail() > 1e-7 {
            for i in 0..count {
                let tail = densities[i] * normal::mills_ratio(slopes[i].abs());
                tails[i] = if side * slopes[i] < 0.0 { tail } else { 1.0 - tail };
            }
        } else {
            for i in 0..count {
                tails[i] = normal::cdf(side * slopes[i]);
                densities[i] = libm::exp(normal::log_pdf(slopes[i]));
            }
        }
        for i in 0..count {
            tails[i] *= self.weights[i];
            densities[i] *= self.weights[i] * self.inverse_sds[i];
            slopes[i] *= -densities[i] * self.inverse_sds[i];
        }
        [total(&tails[..count]), total(&densities[..count]), total(&slopes[..count])]
    }

    /// Seeks the score at which Φ⁻¹(F), which is nearly linear, meets that of `share`.
    #[inline(always)]
    fn quantile(&mut self, tables: &normal::Tables, share: Level) -> f64 {
        let (goal, count) = (tables.quantile.at(share), self.count.min(BLOCK));
        let (scale, [own, weighted, _]) = (1.0 / total(&self.weights[..count]), &mut self.sums);
        for i in 0..count {
            self.weights[i] *= scale;
            own[i] = self.means[i] + goal / self.inverse_sds[i];
            weighted[i] = self.weights[i] * own[i];
        }
        let (mut low, mut high) =
            (extreme(&own[..count], lanes::min), extreme(&own[..count], lanes::max));
        let mut z = total(&weighted[..count]);
        for _ in 0..200 {
            if high - low <= 1e-13 * (1.0 + z.abs()) {
                break;
            }
            let [tail, slope, bend] = self.at(z, share);
            let level = Level::new(tail);
            let found = tables.quantile.at(if share.is_upper() { level.flipped() } else { level });
            *(if found < goal { &mut low } else { &mut high }) = z;
            let rate = slope / lanes::exp_of(normal::log_pdf(found));
            let newton = (found - goal) / rate;
            let bent = 0.5 * newton * (bend / slope + found * rate);
            let next = z - newton / (1.0 - bent.clamp(-0.5, 0.5));
            if (found - goal).abs() < 1e-5 && bent.abs() < 1e-4 {
                return next;
            }
            let is_safe = low < next && next < high && bent.abs() < 2.0;
            z = if is_safe { next } else { 0.5 * (low + high) };
        }
        z
    }
}
