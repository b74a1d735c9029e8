//! L·z for a block of independent normal scores z. Each sum runs over the columns in order, however
//! the work is arranged.

use crate::kinds::families::{Correlation, Frame};
use crate::numeric::curve::QuantileCurve;
use crate::numeric::products::{TILE, WIDTH, weighted_sums};
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column};

/// From this many columns on, the scores no longer fit the nearest cache. They are then packed into
/// strips of [`WIDTH`] rows, and [`PANEL`] columns of the product are made at once.
const WIDE: usize = 40;
const PANEL: usize = 32;

/// The columns of scratch space that both functions need.
pub fn scratch(dim: usize) -> usize {
    if dim < WIDE { dim } else { dim + PANEL }
}

pub fn draw(
    simd: Simd,
    rng: &mut Rng,
    quantile: &QuantileCurve,
    dim: usize,
    scratch: &mut [Column],
) {
    for column in 0..dim {
        let scores = &mut scratch[if dim < WIDE { column } else { dim }];
        simd.run(
            #[inline(always)]
            || fill_uniform(rng, scores),
        );
        quantile.apply(simd, scores);
        if dim >= WIDE {
            let (white, panel) = scratch.split_at_mut(dim);
            let strips = white.as_flattened_mut().as_chunks_mut::<WIDTH>().0.chunks_exact_mut(dim);
            strips.zip(panel[0].as_chunks().0).for_each(|(strip, part)| strip[column] = *part);
        }
    }
}

/// Entry `column` of L·z for each row. The columns must be asked for in order.
pub fn mix(
    simd: Simd,
    (rho, frame): (&Correlation, Frame),
    column: usize,
    scratch: &mut [Column],
    out: &mut Column,
) {
    let (context, dim) = (frame.context(), frame.dim);
    let weights = |column: usize| &rho.factor.lower[context + column.min(dim - 1)][context..];
    if dim < WIDE {
        return simd.mix(&weights(column)[..=column], scratch, BLOCK, out);
    }
    let (white, panel) = scratch.split_at_mut(dim);
    if column.is_multiple_of(PANEL) {
        let strips = white.as_flattened().as_chunks::<WIDTH>().0.chunks_exact(dim);
        for (part, strip) in strips.enumerate() {
            for first in (column..dim.min(column + PANEL)).step_by(TILE) {
                // The weights right of the diagonal are 0, and change no sum.
                let weights = std::array::from_fn(|k| weights(first + k));
                let sums = weighted_sums(simd, weights, &strip[..dim.min(first + TILE)]);
                for (out, sums) in panel[first - column..].iter_mut().zip(sums) {
                    out.as_chunks_mut().0[part] = sums;
                }
            }
        }
    }
    *out = panel[column % PANEL];
}
