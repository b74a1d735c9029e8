//! Kernels of matrix products. They keep several sums in registers, each with the order of terms
//! that it would have alone, so a product has the same bits however it is cut up.

use super::simd::Simd;
use super::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The rows of a matrix that a kernel takes at once, and the numbers that lie side by side.
pub const TILE: usize = 4;
pub const WIDTH: usize = 8;

pub type Tile = [[f64; WIDTH]; TILE];

/// Some rows of weights times a strip of columns, as far as that goes, term after term.
#[inline(never)]
pub fn weighted_sums(simd: Simd, [a, b, c, d]: [&[f64]; TILE], strip: &[[f64; WIDTH]]) -> Tile {
    simd.run(
        #[inline(always)]
        || {
            let mut sums = [[0.0; WIDTH]; TILE];
            for ((((z, a), b), c), d) in strip.iter().zip(a).zip(b).zip(c).zip(d) {
                for lane in 0..WIDTH {
                    sums[0][lane] += a * z[lane];
                    sums[1][lane] += b * z[lane];
                    sums[2][lane] += c * z[lane];
                    sums[3][lane] += d * z[lane];
                }
            }
            sums
        },
    )
}

/// The [`dot`] of each of `left` with each of `right`, which all have one length.
pub fn dots(left: [&[f64]; TILE], right: &[&[f64]]) -> Result<Vec<[f64; TILE]>> {
    /// So many pieces of `left` stay in the nearest cache.
    const STRETCH: usize = 64;
    let (simd, pieces) = (Simd::detect(true), left[0].len() / WIDTH);
    if pieces == 0 {
        return memory::collect(right.iter().map(|right| left.map(|left| dot(left, right))));
    }
    let mut tiles = memory::filled(right.len(), [[0.0; WIDTH]; TILE])?;
    for part in (0..pieces).step_by(STRETCH).map(|start| start..pieces.min(start + STRETCH)) {
        let [a, b, c, d] = left.map(|left| &left.as_chunks::<WIDTH>().0[part.clone()]);
        for (tile, right) in tiles.iter_mut().zip(right) {
            let right = &right.as_chunks::<WIDTH>().0[part.clone()];
            simd.run(
                #[inline(always)]
                || {
                    let mut sums = *tile;
                    for ((((z, a), b), c), d) in right.iter().zip(a).zip(b).zip(c).zip(d) {
                        for lane in 0..WIDTH {
                            sums[0][lane] += a[lane] * z[lane];
                            sums[1][lane] += b[lane] * z[lane];
                            sums[2][lane] += c[lane] * z[lane];
                            sums[3][lane] += d[lane] * z[lane];
                        }
                    }
                    *tile = sums;
                },
            );
        }
    }
    memory::collect(tiles.iter().zip(right).map(|(tile, right)| {
        std::array::from_fn(|row| {
            let rest = left[row].iter().zip(*right).skip(WIDTH * pieces).map(|(a, b)| a * b);
            tile[row].iter().sum::<f64>() + rest.sum::<f64>()
        })
    }))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn dots_have_the_bits_of_dot() {
        let values: Vec<_> = (0..7000).map(|k| libm::sin(f64::from(k * k))).collect();
        for len in [1, 7, 8, 13, 512, 1100] {
            let rows: Vec<_> = values.chunks(len).take(6).collect();
            let found = dots(std::array::from_fn(|k| rows[k]), &rows).unwrap();
            for (sums, right) in found.iter().zip(&rows) {
                assert_eq!(*sums, std::array::from_fn(|k| dot(rows[k], right)));
            }
        }
    }
}
