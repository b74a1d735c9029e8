//! Archimedean copulas: ψ(t₁ + … + tₙ), where ψ(tᵢ) = uᵢ. Each t is held as its logarithm, so
//! that no θ overflows.

use std::sync::OnceLock;

use super::chain::Chain;
use super::generator::Generator;
use super::inverse::Law;
use super::{BulkSampler, Copula, Formulas, Frame, Points, Rotation};
use crate::numeric::level::Level;
use crate::numeric::logs::{log_add, log_one_minus_exp, log_sum};
use crate::numeric::simd::Simd;
use crate::numeric::solve::root;
use crate::numeric::{Column, lanes};
use crate::support::error::Result;
use crate::support::{limits, memory};

/// Up to this many coordinates, the cdf of a rotated copula is a sum over their subsets. Beyond, it
/// is an integral over the frailty.
const MOST_SUBSETS: usize = 12;

/// Beyond this many coordinates, the constants of a derivative might overflow in a block.
const WIDEST_BLOCK: usize = 100;

pub struct Archimedean<G> {
    size: usize,
    generator: G,
    rotation: Rotation,
    /// For each order of derivative up to `size`.
    coefficients: OnceLock<Vec<Vec<f64>>>,
}

impl<G: Generator> Archimedean<G> {
    pub fn new(size: usize, generator: G, rotation: Rotation) -> Self {
        Self { size, generator, rotation, coefficients: OnceLock::new() }
    }

    fn log_t(&self, index: usize, level: Level) -> f64 {
        self.generator.log_inverse(self.rotation.apply(index, level))
    }

    /// Replaces the points' probabilities by their t, and returns the sums of these.
    fn block_sums<const N: usize>(&self, points: &mut Points<N>) -> Column<N> {
        let mut sums = [0.0; N];
        for (index, u) in points.columns.iter_mut().enumerate() {
            *u = self.generator.inverses(points.simd, u, self.rotation.flips(index));
            lanes::map_with(&mut sums, u, |sum, t| sum + t);
        }
        sums
    }

    /// The probability that the unrotated copula is above the levels with these log t, and below
    /// those whose t sum to e^`below`: the principle of inclusion and exclusion.
    fn above(&self, log_ts: &[f64], below: f64) -> f64 {
        match log_ts {
            [] => self.generator.at(below).probability(),
            [last] => self.generator.at(log_add(below, *last)).gap_to(self.generator.at(below)),
            [first, rest @ ..] => {
                self.above(rest, below) - self.above(rest, log_add(below, *first))
            }
        }
    }

    fn log_derivative(&self, order: usize, log_t: f64) -> f64 {
        let coefficients = self.coefficients.get().expect("the copula is prepared");
        self.generator.log_derivative(order, &coefficients[order], log_t)
    }
}

impl<G: Generator, const N: usize> Formulas<N> for Archimedean<G> {
    fn cdfs(&self, mut points: Points<N>) -> Result<Column<N>> {
        let flips = [0, 1].map(|index| f64::from(self.rotation.flips(index)));
        let (u, v, is_rotated) =
            (points.columns[0], points.columns[1], self.rotation != Rotation::NONE);
        if is_rotated && self.size > 2 {
            return Ok([f64::NAN; N]);
        }
        let levels = self.generator.levels(points.simd, &self.block_sums(&mut points));
        // A rotated cdf is a difference, so its error is absolute.
        let (sign, least) = (self.rotation.sign(), if is_rotated { 1e-5 } else { 0.0 });
        Ok(points.simd.column(|i| {
            let margins = flips[1] * u[i] + flips[0] * (v[i] - flips[1]);
            let value = margins + sign * Level(levels[i]).probability();
            if value > least { value } else { f64::NAN }
        }))
    }

    fn log_pdfs(&self, mut points: Points<N>) -> Result<Column<N>> {
        if self.size > WIDEST_BLOCK {
            return Ok([f64::NAN; N]);
        }
        let (simd, rows) = (points.simd, self.coefficients.get().expect("the copula is prepared"));
        let at = |order: usize, t: &Column<N>| {
            self.generator.log_derivatives(simd, order, &rows[order], t)
        };
        let mut logs = at(self.size, &self.block_sums(&mut points));
        for t in &*points.columns {
            lanes::map_with(&mut logs, &at(1, t), |log, slope| log - slope);
        }
        Ok(logs)
    }

    fn first_log_ts(&self, simd: Simd<N>, u: &Column<N>) -> Column<N> {
        let t = self.generator.inverses(simd, u, self.rotation.flips(0));
        simd.ln(|i| t[i])
    }
}

/// The memory holds the logarithms of the running sums of t.
impl<G: Generator> Copula for Archimedean<G> {
    fn cdf(&self, u: &[Level]) -> Result<f64> {
        let terms = |flipped: bool| {
            let bounded = u.iter().enumerate().filter(|(_, level)| !level.is_one());
            let chosen = bounded.filter(move |&(index, _)| self.rotation.flips(index) == flipped);
            chosen.map(|(index, &level)| self.log_t(index, level))
        };
        let (below, mut few, count) =
            (log_sum(terms(false)), [0.0; MOST_SUBSETS], terms(true).count());
        if count <= MOST_SUBSETS {
            few.iter_mut().zip(terms(true)).for_each(|(slot, log_t)| *slot = log_t);
            return Ok(self.above(&few[..count], below));
        }
        let log_ts = memory::try_collect(terms(true).map(Ok))?;
        self.generator.frailty_mean(&|log_v| {
            libm::exp(log_ts.iter().map(|log_t| log_one_minus_exp(libm::exp(log_v + log_t))).sum())
        })
    }

    fn cdf_error(&self) -> f64 {
        if self.rotation != Rotation::NONE && self.size > MOST_SUBSETS { 1e-5 } else { 1e-12 }
    }

    fn prepare(&self) -> Result<()> {
        if self.coefficients.get().is_none() {
            limits::check_matrix(self.size)?;
            let mut rows = memory::reserve(self.size + 1)?;
            rows.push(vec![0.0]);
            for order in 1..=self.size {
                rows.push(self.generator.coefficients(order, &rows[order - 1])?);
            }
            _ = self.coefficients.set(rows);
        }
        Ok(())
    }

    fn log_pdf(&self, u: &[Level], memory: &mut [f64]) -> Result<f64> {
        for (index, (log_t, &level)) in memory.iter_mut().zip(u).enumerate() {
            *log_t = self.log_t(index, level);
        }
        let slopes: f64 = memory.iter().map(|&log_t| self.log_derivative(1, log_t)).sum();
        Ok(self.log_derivative(self.size, log_sum(memory.iter().copied())) - slopes)
    }

    fn condition(&self, memory: &mut [f64], index: usize, level: Level) {
        let log_t = self.log_t(index, level);
        memory[index] = if index == 0 { log_t } else { log_add(memory[index - 1], log_t) };
    }

    fn hfunc(&self, memory: &[f64], index: usize, level: Level) -> Level {
        let sum = log_add(memory[index - 1], self.log_t(index, level));
        let log_share =
            self.log_derivative(index, sum) - self.log_derivative(index, memory[index - 1]);
        self.rotation.apply(index, Level::from_log(log_share))
    }

    fn hinv(&self, memory: &[f64], index: usize, share: Level) -> Level {
        let (sum, share) = (memory[index - 1], self.rotation.apply(index, share));
        let level =
            self.generator.at(self.generator.log_step(index, sum, share).unwrap_or_else(|| {
                let (start, goal) = (self.log_derivative(index, sum), libm::log(-share.log()));
                // −log h is nearly a power of t, so log(−log h) is nearly linear in log t.
                let fall = |log_t: f64| {
                    (start - self.log_derivative(index, log_add(sum, log_t))).max(1e-300)
                };
                let [low, high] = [1.0, 0.0].map(|u| self.generator.log_inverse(Level::new(u)));
                root(low.max(sum - 40.0), high.max(sum), 1e-14, |log_t| {
                    libm::log(fall(log_t)) - goal
                })
            }));
        self.rotation.apply(index, level)
    }

    fn reordered(&self, order: &[usize]) -> Result<Option<Box<dyn Copula>>> {
        let swaps = self.rotation.is_quarter() && !order.is_sorted();
        Ok(swaps
            .then(|| Box::new(Self::new(self.size, self.generator, self.rotation.swapped())) as _))
    }

    fn inverse(&self) -> Result<Option<Law>> {
        self.generator.inverse(self.size)
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        if frame.window == 1 {
            return self.generator.bulk_sampler(self.rotation);
        }
        Ok(Some(Box::new(Chain::new(self.generator, self.rotation)?)))
    }
}
