//! The normal scores of some rows, in tiles. Those of heaps and gaps are latent, and are drawn
//! again between the steps of a fit, as in Celeux and Diebolt's stochastic EM (1985).

use super::sample::Sample;
use crate::kinds::mixture::conditional::Conditional;
use crate::kinds::mixture::precision::Precisions;
use crate::kinds::mixture::truncated::{FREE, Range, Truncated};
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::memory;

pub const TILE: usize = 64;

/// A number for each row of a tile.
pub type Tile = [f64; TILE];

pub struct Scores<'a> {
    pub sample: &'a Sample,
    rows: Vec<u32>,
    /// For each tile of rows, its columns.
    tiles: Vec<Tile>,
    point: Vec<f64>,
    ranges: Vec<Range>,
}

impl<'a> Scores<'a> {
    /// Moves the scores of each heap toward its median, keeping a `share` of their distance.
    pub fn gather_heaps(&mut self, share: f64) {
        let (sample, dim) = (self.sample, self.sample.dim());
        for (index, &row) in self.rows.iter().enumerate() {
            for column in (0..dim).filter(|&column| sample.is_heap(row as usize, column)) {
                let median = sample.score(column, sample.level(row as usize, column, 0.5));
                let score = &mut self.tiles[index / TILE * dim + column][index % TILE];
                *score = median + share * (*score - median);
            }
        }
    }

    /// Breaks ties at random, and draws the gaps from `start`.
    pub fn new(
        sample: &'a Sample,
        rows: impl ExactSizeIterator<Item = usize>,
        start: &Precisions,
        rng: &mut Rng,
    ) -> Result<Self> {
        let (rows, dim) = (memory::collect(rows.map(|row| row as u32))?, sample.dim());
        let mut tiles = memory::filled(rows.len().div_ceil(TILE) * dim, [0.0; TILE])?;
        for (index, &row) in rows.iter().enumerate() {
            for column in (0..dim).filter(|&column| !sample.is_gap(row as usize, column)) {
                let level = sample.untied(row as usize, column, rng);
                tiles[index / TILE * dim + column][index % TILE] = sample.score(column, level);
            }
        }
        let (point, ranges) = (memory::filled(dim, 0.0)?, memory::filled(dim, FREE)?);
        let mut scores = Self { sample, rows, tiles, point, ranges };
        scores.redraw_gaps(start, scores.len(), rng)?;
        Ok(scores)
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    #[inline(always)]
    pub fn tile(&self, number: usize) -> &[Tile] {
        &self.tiles[number * self.point.len()..][..self.point.len()]
    }

    pub fn row(&self, index: usize) -> impl ExactSizeIterator<Item = f64> + Clone {
        self.tile(index / TILE).iter().map(move |column| column[index % TILE])
    }

    fn load(&mut self, index: usize) {
        let columns = &self.tiles[index / TILE * self.point.len()..];
        self.point.iter_mut().zip(columns).for_each(|(z, column)| *z = column[index % TILE]);
    }

    fn store(&mut self, index: usize) {
        let columns = &mut self.tiles[index / TILE * self.point.len()..];
        // A latent score that nothing holds must not wander off.
        columns.iter_mut().zip(&self.point).for_each(|(c, z)| c[index % TILE] = z.clamp(-8.0, 8.0));
    }

    /// Draws the gaps of the first `count` rows, given the rest of each.
    pub fn redraw_gaps(&mut self, mixture: &Precisions, count: usize, rng: &mut Rng) -> Result<()> {
        let sample = self.sample;
        if !sample.has_gaps {
            return Ok(());
        }
        let mut law = Conditional::new(mixture, &sample.tables, Simd::detect(true))?;
        for index in 0..count {
            let row = self.rows[index] as usize;
            if (0..sample.dim()).any(|column| sample.is_gap(row, column)) {
                self.load(index);
                for (column, (range, &z)) in self.ranges.iter_mut().zip(&self.point).enumerate() {
                    *range = if sample.is_gap(row, column) { FREE } else { (z, z) };
                }
                law.set(&self.ranges)?;
                law.draw(rng, &mut self.point);
                self.store(index);
            }
        }
        Ok(())
    }

    /// A sweep of Gibbs's sampler over the heaps in a row, which belongs to `component`.
    pub fn redraw_heaps(
        &mut self,
        mixture: &Precisions,
        component: usize,
        index: usize,
        rng: &mut Rng,
    ) {
        let (sample, row) = (self.sample, self.rows[index] as usize);
        self.load(index);
        for column in (0..sample.dim()).filter(|&column| sample.is_heap(row, column)) {
            let (mean, sd) = mixture.given_others(component, column, &self.point);
            let range = sample.range(row, column, rng);
            let law = Truncated::new(&sample.tables, range, mean, 1.0 / sd);
            self.point[column] = mean + sd * law.at(&sample.tables, uniform(rng));
        }
        self.store(index);
    }
}
