//! Drawing: a component for each row, its normal scores, and each column's margin.

use std::sync::Arc;

use super::conditional::Conditional;
use super::precision::{Four, add_product};
use super::truncated::FREE;
use super::{Component, Mixture};
use crate::interface::{Bounds, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::random::{Purpose, Rng, fill_bits, fill_uniform};
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

const GUIDE_BITS: u32 = 12;

/// The components, laid out for making blocks.
pub struct Recipe {
    /// For each component, the greatest 32 random bits that choose it or an earlier one.
    limits: Vec<u32>,
    /// Chen and Asau's guide table: the first component that the leading bits allow.
    guide: Vec<u8>,
    /// For each four columns, each component's means and then the columns of its factor.
    strips: Vec<Vec<Four>>,
}

impl Recipe {
    pub fn new(components: &[Component]) -> Result<Self> {
        let (dim, mut sum) = (components[0].dim(), 0.0);
        let mut limits = memory::collect(components.iter().map(|component| {
            sum += component.weight;
            (sum * 2f64.powi(32) - 0.5) as u32
        }))?;
        limits[components.len() - 1] = u32::MAX;
        let first = |lead: u32| limits.partition_point(|&limit| limit < lead << (32 - GUIDE_BITS));
        let guide = memory::collect((0..1 << GUIDE_BITS).map(|lead| first(lead) as u8))?;
        let strip = |start: usize| {
            let end = dim.min(start + 4);
            let mut strip = memory::reserve(components.len() * (end + 1))?;
            let columns = [0, 1, 2, 3].map(|lane| (start + lane).min(dim - 1));
            for Component { mean, factor, .. } in components {
                strip.push(columns.map(|column| mean[column]));
                strip.extend((0..end).map(|j| columns.map(|column| factor.lower[column][j])));
            }
            Ok(strip)
        };
        Ok(Self { limits, guide, strips: memory::try_collect((0..dim).step_by(4).map(strip))? })
    }

    /// Replaces random bits by the component that they choose.
    #[inline(always)]
    fn choose(&self, bits: &mut [u32; BLOCK]) {
        for bits in bits {
            let mut component = usize::from(self.guide[(*bits >> (32 - GUIDE_BITS)) as usize]);
            while self.limits[component] < *bits {
                component += 1;
            }
            *bits = component as u32;
        }
    }
}

/// Four columns of μ + L·z, for four rows at a time.
#[inline(always)]
fn mix(strip: &[Four], chosen: &[u32; BLOCK], white: &[Column], out: &mut [Column; 4]) {
    let len = white.len();
    for (part, chosen) in chosen.as_chunks::<4>().0.iter().enumerate() {
        let own = |row: usize| &strip[chosen[row] as usize * (len + 1)..][..len + 1];
        let (a, b, c, d) = (own(0), own(1), own(2), own(3));
        let mut sums = [a[0], b[0], c[0], d[0]];
        let factors = a[1..].iter().zip(&b[1..]).zip(&c[1..]).zip(&d[1..]);
        for ((((&a, &b), &c), &d), white) in factors.zip(white) {
            let z = &white.as_chunks::<4>().0[part];
            sums = [
                add_product(sums[0], a, [z[0]; 4]),
                add_product(sums[1], b, [z[1]; 4]),
                add_product(sums[2], c, [z[2]; 4]),
                add_product(sums[3], d, [z[3]; 4]),
            ];
        }
        // Without this, the compiler puts the rows side by side instead of the columns.
        let sums = std::hint::black_box(sums);
        for (lane, out) in out.iter_mut().enumerate() {
            out.as_chunks_mut().0[part] =
                [sums[0][lane], sums[1][lane], sums[2][lane], sums[3][lane]];
        }
    }
}

pub struct MixtureSampler {
    model: Arc<Mixture>,
    setup: Setup,
    white: Vec<Column>,
    mixed: Box<[Column; 4]>,
}

impl MixtureSampler {
    pub fn new(model: Arc<Mixture>, setup: Setup) -> Result<Self> {
        model.prepared()?;
        let white = memory::filled(model.marginals.len(), [0.0; BLOCK])?;
        Ok(Self { model, setup, white, mixed: memory::boxed([0.0; BLOCK])? })
    }
}

impl Sampler for MixtureSampler {
    fn start(&mut self, _: Option<History>, _: &[f64], _: &mut Rng) -> Result<Vec<f64>> {
        Ok(Vec::new())
    }

    fn accepts(&self, _: &[f64]) -> bool {
        true
    }

    fn block(&mut self, number: u64, _: &mut [f64], _: usize, sink: &mut Sink) -> usize {
        let (mut rng, simd) = (self.setup.key.rng(Purpose::Block, number), self.setup.simd);
        let prepared = self.model.prepared.get().expect("the sampler has prepared its model");
        let mut chosen = [0; BLOCK];
        simd.run(
            #[inline(always)]
            || {
                fill_bits(&mut rng, &mut chosen);
                prepared.recipe.choose(&mut chosen);
            },
        );
        for column in &mut self.white {
            simd.run(
                #[inline(always)]
                || fill_uniform(&mut rng, column),
            );
            prepared.normal.quantile.apply(simd, column);
        }
        for (index, strip) in prepared.recipe.strips.iter().enumerate() {
            let end = self.white.len().min(4 * index + 4);
            simd.run(
                #[inline(always)]
                || mix(strip, &chosen, &self.white[..end], &mut self.mixed),
            );
            for (column, mixed) in (4 * index..end).zip(&*self.mixed) {
                sink.put(column, |out| {
                    let (margin, marginal) =
                        (&prepared.margins[column], &self.model.marginals[column]);
                    *out = *mixed;
                    if margin.has_normal_scores() {
                        simd.run(
                            #[inline(always)]
                            || margin.normalise(out),
                        );
                        marginal.apply_to_scores(simd, &prepared.normal.cdf, out);
                    } else {
                        simd.run(
                            #[inline(always)]
                            || margin.apply(out),
                        );
                        marginal.apply_to_levels(simd, out);
                    }
                });
            }
        }
        BLOCK
    }

    fn between(
        &mut self,
        bounds: Bounds,
        _: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (prepared, marginals) = (self.model.prepared()?, &self.model.marginals);
        let dim = marginals.len();
        let mut law = Conditional::new(&prepared.precisions, &prepared.normal, self.setup.simd)?;
        let (mut intervals, mut ranges) = (memory::filled(dim, None)?, memory::filled(dim, FREE)?);
        let mut point = memory::filled(dim, 0.0)?;
        let rows = out.shape().rows;
        let mut drawn = true;
        for row in 0..rows.max(bounds.rows()) {
            if bounds.change_at(row) {
                for (column, marginal) in marginals.iter().enumerate() {
                    intervals[column] = bounds.interval(row, column, marginal, warning)?;
                }
                drawn = !intervals.iter().all(|one| one.is_some_and(|one| one.is_fixed()));
                if drawn {
                    for ((range, one), margin) in
                        ranges.iter_mut().zip(&intervals).zip(&prepared.margins)
                    {
                        *range = one.map_or(FREE, |one| margin.range(one.low, one.high));
                    }
                    law.set(&ranges)?;
                }
            }
            if row == rows {
                break;
            }
            let mut rng = substreams.next();
            if drawn {
                law.draw(&mut rng, &mut point);
            }
            for (column, marginal) in marginals.iter().enumerate() {
                let level = || prepared.margins[column].level(point[column]);
                let value = match intervals[column] {
                    Some(interval) if interval.is_fixed() => interval.least,
                    Some(interval) => interval.value(marginal, level()),
                    None => marginal.at(level()),
                };
                out.set(row, column, value);
            }
        }
        Ok(())
    }
}
