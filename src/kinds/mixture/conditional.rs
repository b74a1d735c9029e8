//! A mixture given that some columns are fixed, and that others lie in ranges.
//!
//! Let r be a point less a component's mean, with 0 in the unknown columns U, and let
//! Q_UU = R·Rᵀ and y = R⁻¹(Q·r)_U. The fixed columns' density is then proportional to
//! exp(½·yᵀy − ½·rᵀQr) / det R, and the unknown ones are R⁻ᵀ(ε − y) for white noise ε. That gives
//! the last of them first, so the bounded columns stand last, and the tightest at the very end.

use super::chances::Categorical;
use super::component::triangle;
use super::precision::{Four, Precisions, add_product, each, products};
use super::truncated::{FREE, Range, Truncated};
use crate::numeric::level::Level;
use crate::numeric::normal::{self, Tables};
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column, lanes};
use crate::support::error::Result;
use crate::support::heapsort;
use crate::support::memory;

/// Rejection is tried where about this share of its attempts succeeds, and at most so often.
const LEAST_ACCEPTANCE: f64 = 1.0 / 32.0;
const ATTEMPTS: usize = 1000;
/// The proposals that a point is resampled from otherwise.
const PROPOSALS: usize = 32;
/// A component whose log probability is this far below another's needs no closer estimate.
const NEGLIGIBLE: f64 = 12.0;

pub struct Conditional<'a> {
    mixture: &'a Precisions,
    tables: &'a Tables,
    simd: Simd,
    ranges: Vec<Range>,
    /// The free columns, then the bounded ones.
    unknown: Vec<usize>,
    free: usize,
    /// The unknown columns that `factors` and `log_scales` are for.
    factored: Option<Vec<usize>>,
    /// For each group, R's rows with reciprocals on the diagonal.
    factors: Vec<Four>,
    /// The logarithm of 1 / det R.
    log_scales: Column,
    /// For each group, y.
    shifts: Vec<Four>,
    residuals: Vec<Four>,
    /// The unknown columns' distances from the mean, in the draw at hand.
    offsets: Vec<f64>,
    /// For each component, the logarithm of the mass of all ranges, at the medians of each in turn.
    log_masses: Column,
    /// The components' probabilities given all ranges, and given the tightest alone.
    given_all: Categorical,
    given_tightest: Categorical,
}

impl<'a> Conditional<'a> {
    pub fn new(mixture: &'a Precisions, tables: &'a Tables, simd: Simd) -> Result<Self> {
        let dim = mixture.dim;
        Ok(Self {
            mixture,
            tables,
            simd,
            ranges: memory::filled(dim, FREE)?,
            unknown: memory::reserve(dim)?,
            free: 0,
            factored: None,
            factors: Vec::new(),
            log_scales: [0.0; BLOCK],
            shifts: Vec::new(),
            residuals: memory::filled(dim, [0.0; 4])?,
            offsets: memory::filled(dim, 0.0)?,
            log_masses: [0.0; BLOCK],
            given_all: Categorical::NONE,
            given_tightest: Categorical::NONE,
        })
    }

    /// Takes a range for each column. Returns the logarithm of the fixed columns' density times
    /// the probability of the bounded ones, which is an approximation if there are several of those.
    pub fn set(&mut self, ranges: &[Range]) -> Result<f64> {
        let (count, tables) = (self.mixture.count, self.tables);
        self.ranges.copy_from_slice(ranges);
        self.unknown.clear();
        self.unknown.extend((0..ranges.len()).filter(|&column| ranges[column] == FREE));
        self.free = self.unknown.len();
        let is_bounded = |&c: &usize| ranges[c] != FREE && ranges[c].0 < ranges[c].1;
        self.unknown.extend((0..ranges.len()).filter(is_bounded));
        let mass = |column: usize| Truncated::new(tables, ranges[column], 0.0, 1.0).mass();
        heapsort::sort_by(&mut self.unknown[self.free..], |&a, &b| {
            mass(b).total_cmp(&mass(a)).then(a.cmp(&b))
        });

        let mut logs = [0.0; BLOCK];
        self.simd.run(
            #[inline(always)]
            || -> Result<()> {
                if self.factored.as_ref() != Some(&self.unknown) {
                    self.factorise()?;
                }
                self.weigh(&mut logs);
                Ok(())
            },
        )?;
        if self.bounded() > 0 {
            let (mut tightest, mut best) = (logs, f64::MIN);
            for component in 0..count {
                let floor = best - NEGLIGIBLE - logs[component];
                let (first, rest) = self.walk_bounded(component, floor, || 0.5);
                self.log_masses[component] = first + rest;
                tightest[component] += first;
                logs[component] += first + rest;
                best = best.max(logs[component]);
            }
            if self.bounded() > 1 {
                self.given_tightest.set(self.simd, &tightest[..count]);
            }
        }
        self.given_all.set(self.simd, &logs[..count]);
        Ok(self.log_evidence())
    }

    fn bounded(&self) -> usize {
        self.unknown.len() - self.free
    }

    fn log_evidence(&self) -> f64 {
        let fixed = self.mixture.dim - self.unknown.len();
        self.given_all.log_total + fixed as f64 * normal::log_pdf(0.0)
    }

    /// Cholesky's factor of Q_UU in each component. A row with new bounds needs them all anew, so four
    /// go side by side, with reciprocal pivots; `Factor` takes one matrix at a time.
    #[inline(always)]
    fn factorise(&mut self) -> Result<()> {
        let (Precisions { dim, groups, .. }, size) = (self.mixture, self.unknown.len());
        let mut factored = self.factored.take().map_or_else(|| memory::reserve(*dim), Ok)?;
        for (store, len) in [(&mut self.factors, triangle(size)), (&mut self.shifts, size)] {
            store.clear();
            memory::grow(store, groups.len() * len)?;
            store.resize(groups.len() * len, [0.0; 4]);
        }
        for (index, group) in groups.iter().enumerate() {
            let factor = &mut self.factors[index * triangle(size)..];
            let (mut scale, mut log_scale) = ([1.0; 4], [0.0; 4]);
            for (i, &column) in self.unknown.iter().enumerate() {
                let (above, row) = factor.split_at_mut(triangle(i));
                let precision = &group.precision[column * dim..];
                for j in 0..i {
                    let other = &above[triangle(j)..][..=j];
                    let known = products(&row[..j], other);
                    let rest = each(precision[self.unknown[j]], known, |q, known| q - known);
                    row[j] = each(rest, other[j], |rest, reciprocal| rest * reciprocal);
                }
                let pivot = |q: f64, known: f64| 1.0 / lanes::max(q - known, 1e-15 * q).sqrt();
                row[i] = each(precision[column], products(&row[..i], row), pivot);
                scale = each(scale, row[i], |scale, reciprocal| scale * reciprocal);
                if i % 16 == 15 || i + 1 == size {
                    log_scale = each(log_scale, scale, |sum, scale| sum + libm::log(scale));
                    scale = [1.0; 4];
                }
            }
            self.log_scales.as_chunks_mut().0[index] = log_scale;
        }
        factored.clone_from(&self.unknown);
        self.factored = Some(factored);
        Ok(())
    }

    /// Finds y, and the logarithm of each component's weight times the fixed columns' density.
    #[inline(always)]
    fn weigh(&mut self, logs: &mut Column) {
        let (Precisions { dim, groups, .. }, size) = (self.mixture, self.unknown.len());
        let is_fixed = |range: &Range| range.0 == range.1;
        let first = self.ranges.iter().position(is_fixed).unwrap_or(0);
        let end = self.ranges.iter().rposition(is_fixed).map_or(0, |last| last + 1);
        let (ranges, residuals) = (&self.ranges[first..end], &mut self.residuals[first..end]);
        for (index, group) in groups.iter().enumerate() {
            let row = |column: usize| &group.precision[column * dim + first..];
            let mut half_square = [0.0; 4];
            for (i, (range, mean)) in ranges.iter().zip(&group.mean[first..]).enumerate() {
                residuals[i] = [0.0; 4];
                if is_fixed(range) {
                    let (r, row) = (mean.map(|mean| range.0 - mean), row(first + i));
                    let own = each(row[i], r, |q, r| 0.5 * q * r);
                    let pull = each(own, products(&residuals[..i], row), |own, rest| own + rest);
                    (residuals[i], half_square) = (r, add_product(half_square, pull, r));
                }
            }
            let factor = &self.factors[index * triangle(size)..];
            let shift = &mut self.shifts[index * size..][..size];
            for (i, &column) in self.unknown.iter().enumerate() {
                let (pull, factor) = (products(residuals, row(column)), &factor[triangle(i)..]);
                let rest = each(pull, products(&shift[..i], factor), |pull, known| pull - known);
                shift[i] = each(rest, factor[i], |rest, reciprocal| rest * reciprocal);
            }
            let exponent = each(products(shift, shift), half_square, |y, half| 0.5 * y - half);
            let scale = each(group.log_peak, self.log_scales.as_chunks().0[index], |a, b| a + b);
            logs.as_chunks_mut().0[index] = each(scale, exponent, |a, b| a + b);
        }
    }

    /// The mean offset and the standard deviation of unknown column `i`, given the later ones.
    #[inline(always)]
    fn next(&self, component: usize, i: usize) -> (f64, f64) {
        let (group, lane, size) = (component / 4, component % 4, self.unknown.len());
        let factor = &self.factors[group * triangle(size)..][..triangle(size)];
        let mut pull = self.shifts[group * size + i][lane];
        for j in (i + 1..size).rev() {
            pull += factor[triangle(j) + i][lane] * self.offsets[j];
        }
        let sd = factor[triangle(i) + i][lane];
        (-pull * sd, sd)
    }

    fn mean(&self, component: usize, column: usize) -> f64 {
        self.mixture.groups[component / 4].mean[column][component % 4]
    }

    /// Puts each bounded column at a share of its range's mass, as the GHK simulator of Geweke,
    /// Hajivassiliou and Keane does. Returns the logarithms of the first mass and of the others.
    /// It stops once their sum is below `floor`.
    #[inline(always)]
    fn walk_bounded(
        &mut self,
        component: usize,
        floor: f64,
        mut share: impl FnMut() -> f64,
    ) -> (f64, f64) {
        let (mut logs, size) = ([0.0; 2], self.unknown.len());
        for i in (self.free..size).rev() {
            let (column, (offset, sd)) = (self.unknown[i], self.next(component, i));
            let mean = self.mean(component, column) + offset;
            let law = Truncated::new(self.tables, self.ranges[column], mean, 1.0 / sd);
            logs[usize::from(i + 1 < size)] += law.log_mass();
            if logs[0] + logs[1] < floor {
                break;
            }
            self.offsets[i] = offset + sd * law.at(self.tables, share());
        }
        (logs[0], logs[1])
    }

    /// Draws the free columns, and writes the whole point.
    fn complete(&mut self, component: usize, rng: &mut Rng, point: &mut [f64]) {
        for noise in &mut self.offsets[..self.free] {
            *noise = self.tables.quantile.at(Level::new(uniform(rng)));
        }
        for i in (0..self.free).rev() {
            let (offset, sd) = self.next(component, i);
            self.offsets[i] = offset + sd * self.offsets[i];
        }
        point.iter_mut().zip(&self.ranges).for_each(|(score, range)| *score = range.0);
        for (&column, offset) in self.unknown.iter().zip(&self.offsets) {
            point[column] = self.mean(component, column) + offset;
        }
    }

    /// A component with its bounded columns, and the logarithm of their importance weight.
    fn propose_bounded(&mut self, rng: &mut Rng) -> (usize, f64) {
        let component = self.given_all.pick(rng);
        if self.bounded() == 0 {
            return (component, 0.0);
        }
        let (first, rest) = self.walk_bounded(component, f64::NEG_INFINITY, || uniform(rng));
        (component, first + rest - self.log_masses[component])
    }

    /// Draws a point for importance sampling, and returns the logarithm of its weight. The mean
    /// weight is what [`Self::set`] approximates.
    pub fn propose(&mut self, rng: &mut Rng, point: &mut [f64]) -> f64 {
        let (component, log_weight) = self.propose_bounded(rng);
        self.complete(component, rng, point);
        self.log_evidence() + log_weight
    }

    /// Draws a point: exactly, unless several ranges together are much rarer than the tightest.
    pub fn draw(&mut self, rng: &mut Rng, point: &mut [f64]) {
        let component = match self.bounded() {
            0 | 1 => self.propose_bounded(rng).0,
            _ => self.by_rejection(rng).unwrap_or_else(|| self.by_resampling(rng)),
        };
        self.complete(component, rng, point);
    }

    fn by_rejection(&mut self, rng: &mut Rng) -> Option<usize> {
        let acceptance = libm::exp(self.given_all.log_total - self.given_tightest.log_total);
        (0..if acceptance < LEAST_ACCEPTANCE { 0 } else { ATTEMPTS }).find_map(|_| {
            let component = self.given_tightest.pick(rng);
            let (_, rest) = self.walk_bounded(component, f64::NEG_INFINITY, || uniform(rng));
            (libm::log(uniform(rng)) < rest).then_some(component)
        })
    }

    /// Keeps one proposal with a probability in proportion to its weight, by Gumbel's maximum.
    fn by_resampling(&mut self, rng: &mut Rng) -> usize {
        let mut best = (f64::NEG_INFINITY, rng.clone());
        for _ in 0..PROPOSALS {
            let start = rng.clone();
            let key = self.propose_bounded(rng).1 - libm::log(-libm::log(uniform(rng)));
            if key > best.0 {
                best = (key, start);
            }
        }
        self.propose_bounded(&mut best.1).0
    }
}
