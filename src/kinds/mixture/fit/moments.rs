//! Weighted sums of scores and of their products.

use super::scores::{TILE, Tile};
use crate::kinds::mixture::component::triangle;
use crate::numeric::square::Square;
use crate::support::error::Result;
use crate::support::memory;

pub struct Moments {
    pub weight: f64,
    sums: Vec<f64>,
    /// A lower triangle.
    products: Vec<f64>,
}

#[inline(always)]
fn dot(a: &Tile, b: &Tile) -> f64 {
    let mut sums = [0.0; 8];
    for (a, b) in a.as_chunks::<8>().0.iter().zip(b.as_chunks::<8>().0) {
        for lane in 0..8 {
            sums[lane] += a[lane] * b[lane];
        }
    }
    let half = [sums[0] + sums[4], sums[1] + sums[5], sums[2] + sums[6], sums[3] + sums[7]];
    // Without this, the compiler shapes the loop above after the sum below.
    let half = std::hint::black_box(half);
    (half[0] + half[2]) + (half[1] + half[3])
}

impl Moments {
    pub fn new(dim: usize) -> Result<Self> {
        let (sums, products) = (memory::filled(dim, 0.0)?, memory::filled(triangle(dim), 0.0)?);
        Ok(Self { weight: 0.0, sums, products })
    }

    #[inline(always)]
    pub fn add(&mut self, columns: &[Tile], weights: &Tile) {
        self.weight += dot(weights, &[1.0; TILE]);
        for (i, column) in columns.iter().enumerate() {
            self.sums[i] += dot(weights, column);
            let mut weighted = *column;
            weighted.iter_mut().zip(weights).for_each(|(z, weight)| *z *= weight);
            for (product, other) in self.products[triangle(i)..].iter_mut().zip(&columns[..=i]) {
                *product += dot(&weighted, other);
            }
        }
    }

    pub fn mean(&self) -> Result<Vec<f64>> {
        memory::collect(self.sums.iter().map(|sum| sum / self.weight))
    }

    /// The sum of the products of columns i ≤ j.
    pub fn product(&self, i: usize, j: usize) -> f64 {
        self.products[triangle(j) + i]
    }

    /// The same about the means.
    pub fn scatter(&self) -> Result<Square> {
        let entry = |i, j| self.product(i, j) - self.sums[i] * self.sums[j] / self.weight;
        Square::symmetric(self.sums.len(), entry)
    }
}

/// 1 for each row of a tile that is among the first `count` of all, and else 0.
#[inline(always)]
pub fn present(number: usize, count: usize) -> Tile {
    std::array::from_fn(|lane| f64::from(number * TILE + lane < count))
}
