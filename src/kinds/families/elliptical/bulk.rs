//! Blocks from the Gaussian and t copulas: tables lead from uniforms to scores and back.

use std::sync::Arc;

use super::{FAR, Scores, product};
use crate::interface::Sink;
use crate::kinds::families::{Block, BulkSampler, Correlation, Frame};
use crate::marginal::Marginal;
use crate::numeric::curve::{CdfCurve, QuantileCurve};
use crate::numeric::lanes::{map, map_with};
use crate::numeric::level::Level;
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::statistics::dot;
use crate::numeric::student::Student;
use crate::numeric::{BLOCK, Column, normal};
use crate::support::error::Result;
use crate::support::memory;

pub fn new(rho: &Arc<Correlation>, scores: Scores, frame: Frame) -> Result<Box<dyn BulkSampler>> {
    let normals =
        || normal::Tables::new().map(|tables| Normals { rho: rho.clone(), frame, tables });
    Ok(match (scores, frame.window) {
        (Scores::Normal, 1) => Box::new(normals()?),
        (Scores::Normal, _) => Box::new(Autoregression::new(normals()?)?),
        (Scores::Student(t), 1) => {
            let gamma = Marginal::law("gamma", &[0.5 * t.nu, 2.0 / t.nu])?;
            Box::new(Students { normals: normals()?, gamma, cdf: cdf_curve(t)? })
        }
        (Scores::Student(t), _) => {
            let next = Student::new(t.nu + 1.0);
            let noise = QuantileCurve::new(move |level, _| next.quantile(level))?;
            Box::new(StudentChain { t, rho: rho.matrix[0][1], noise, cdf: cdf_curve(t)? })
        }
    })
}

/// It reaches as far as a tail of 1e-7, or 2⁴⁰.
pub fn cdf_curve(t: Student) -> Result<CdfCurve> {
    let octaves = libm::log2(1.0 - t.quantile(Level::new(1e-7))).ceil().min(40.0);
    CdfCurve::new(1.0, octaves as u64, 5, move |x| t.level(x))
}

/// Gaussian vectors L·z, for Cholesky's factor L. In a series, the innovations.
struct Normals {
    rho: Arc<Correlation>,
    frame: Frame,
    tables: normal::Tables,
}

impl Normals {
    fn draw(&self, simd: Simd, rng: &mut Rng, white: &mut [Column]) {
        product::draw(simd, rng, &self.tables.quantile, self.frame.dim, white);
    }

    fn mix(&self, simd: Simd, column: usize, white: &mut [Column], out: &mut Column) {
        product::mix(simd, (&self.rho, self.frame), column, white, out);
    }
}

impl BulkSampler for Normals {
    fn scratch(&self) -> usize {
        product::scratch(self.frame.dim)
    }

    fn fill(&self, Block { mut rng, simd, marginals, scratch, .. }: Block, sink: &mut Sink) {
        self.draw(simd, &mut rng, scratch);
        for (column, marginal) in marginals.iter().enumerate() {
            sink.put(column, |out| {
                self.mix(simd, column, scratch, out);
                marginal.apply_to_scores(simd, &self.tables.cdf, out);
            });
        }
    }
}

/// t vectors: Gaussian ones over the root of a gamma value.
struct Students {
    normals: Normals,
    gamma: Marginal,
    cdf: CdfCurve,
}

impl BulkSampler for Students {
    fn scratch(&self) -> usize {
        self.normals.scratch() + 1
    }

    fn fill(&self, Block { mut rng, simd, marginals, scratch, .. }: Block, sink: &mut Sink) {
        let (scale, white) = scratch.split_first_mut().expect("there is scratch space");
        simd.run(
            #[inline(always)]
            || {
                fill_uniform(&mut rng, scale);
                self.gamma.apply(simd, scale);
                map(scale, |gamma| 1.0 / gamma.sqrt());
            },
        );
        self.normals.draw(simd, &mut rng, white);
        for (column, marginal) in marginals.iter().enumerate() {
            sink.put(column, |out| {
                self.normals.mix(simd, column, white, out);
                simd.run(
                    #[inline(always)]
                    || map_with(out, scale, |z, scale| z * scale),
                );
                self.cdf.apply(simd, out);
                marginal.apply_to_levels(simd, out);
            });
        }
    }
}

/// A Gaussian series: its scores are a vector autoregression.
struct Autoregression {
    noise: Normals,
    /// For each column, the weights of the context's scores.
    weights: Vec<f64>,
}

impl Autoregression {
    fn new(noise: Normals) -> Result<Self> {
        let (factor, context) = (&noise.rho.factor, noise.frame.context());
        let mut weights = memory::filled(noise.frame.dim * context, 0.0)?;
        for (column, weights) in weights.chunks_mut(context).enumerate() {
            weights.copy_from_slice(&factor.lower[context + column][..context]);
            factor.substitute_back(weights);
        }
        Ok(Self { noise, weights })
    }
}

impl BulkSampler for Autoregression {
    fn scratch(&self) -> usize {
        self.noise.scratch() + self.noise.frame.dim + 1 + self.noise.frame.context().div_ceil(BLOCK)
    }

    fn fill(
        &self,
        Block { mut rng, simd, marginals, scratch, state, keep }: Block,
        sink: &mut Sink,
    ) {
        let (dim, context) = (marginals.len(), state.len());
        let (mixed, rest) = scratch.split_first_mut().expect("there is scratch space");
        let (white, path) = rest.split_at_mut(self.noise.scratch());
        let path = &mut path.as_flattened_mut()[..context + BLOCK * dim];
        path.iter_mut()
            .zip(&*state)
            .for_each(|(score, &level)| *score = normal::quantile(Level(level)));
        self.noise.draw(simd, &mut rng, white);
        simd.run(
            #[inline(always)]
            || {
                for column in 0..dim {
                    self.noise.mix(simd, column, white, mixed);
                    path[context + column..]
                        .iter_mut()
                        .step_by(dim)
                        .zip(&*mixed)
                        .for_each(|(score, z)| *score = *z);
                }
                for row in 0..BLOCK {
                    let (before, now) = path[row * dim..].split_at_mut(context);
                    for (score, weights) in now.iter_mut().zip(self.weights.chunks_exact(context)) {
                        let sum = *score + dot(weights, before);
                        // Only a history that a singular matrix rules out can reach these bounds.
                        *score = if sum.abs() < normal::GREATEST_SCORE {
                            sum
                        } else {
                            normal::GREATEST_SCORE.copysign(sum)
                        };
                    }
                }
            },
        );
        state
            .iter_mut()
            .zip(&path[keep * dim..])
            .for_each(|(level, &score)| *level = normal::level(score).0);
        for (column, marginal) in marginals.iter().enumerate() {
            sink.put(column, |out| {
                out.iter_mut()
                    .zip(path[context + column..].iter().step_by(dim))
                    .for_each(|(x, score)| *x = *score);
                marginal.apply_to_scores(simd, &self.noise.tables.cdf, out);
            });
        }
    }
}

/// The Markov chain of a bivariate t copula.
struct StudentChain {
    t: Student,
    rho: f64,
    noise: QuantileCurve,
    cdf: CdfCurve,
}

impl BulkSampler for StudentChain {
    fn scratch(&self) -> usize {
        0
    }

    fn fill(&self, Block { mut rng, simd, marginals, state, keep, .. }: Block, sink: &mut Sink) {
        let (nu, rho) = (self.t.nu, self.rho);
        let spread = ((1.0 - rho) * (1.0 + rho) / (nu + 1.0)).sqrt();
        sink.put(0, |out| {
            fill_uniform(&mut rng, out);
            self.noise.apply(simd, out);
            let mut score = self.t.quantile(Level(state[0])).clamp(-FAR, FAR);
            for value in out.iter_mut() {
                score = (rho * score + (nu + score * score).sqrt() * (spread * *value))
                    .clamp(-FAR, FAR);
                *value = score;
            }
            self.cdf.apply(simd, out);
            state[0] = keep.checked_sub(1).map_or(state[0], |last| out[last]);
            marginals[0].apply_to_levels(simd, out);
        });
    }
}
