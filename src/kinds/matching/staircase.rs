//! A marginal as a function of a normal score, cut into steps, and its Hermite expansion.
//!
//! Steps serve every kind of marginal alike: a count's are its own, and a continuous one gets so
//! many that correlations move by about 1e-7.

use crate::marginal::Marginal;
use crate::numeric::normal;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// No step's squared height times its interval's probability exceeds this share of the variance.
const COARSEST: f64 = 1e-11;
/// The first cut has this many even intervals on either side of 0, each an eighth wide.
const REACH: i32 = 296;

pub struct Staircase {
    /// Where it rises, ascending, and by how many standard deviations. Empty for a constant.
    scores: Vec<f64>,
    rises: Vec<f64>,
    /// The coefficients of the orthonormal Hermite polynomials, from degree 1 on.
    coefficients: Vec<f64>,
    /// For each step, its rise times the normal density times the last two polynomials.
    recurrence: [Vec<f64>; 2],
}

impl Staircase {
    /// Of the marginal's values, or of their grades if `ranked`.
    pub fn new(marginal: &Marginal, ranked: bool) -> Result<Self> {
        let value = |score: f64| match normal::level(score) {
            level if ranked => marginal.grade(level),
            level => marginal.at(level),
        };
        let median = value(0.0);
        let half_value = |score: f64| 0.5 * value(score) - 0.5 * median;
        let grid = memory::collect(
            (-REACH..REACH + 1).map(|i| f64::from(i) / 8.0).map(|z| (z, half_value(z))),
        )?;
        // √(density) × deviation: its square is the variance's integrand, and it cannot overflow.
        let weight =
            |&(score, value): &(f64, f64)| value.abs() * libm::exp(0.5 * normal::log_pdf(score));
        let unit = grid.iter().map(weight).fold(f64::MIN_POSITIVE, f64::max);
        let density = |point: &(f64, f64)| (weight(point) / unit) * (weight(point) / unit);
        let variance = grid.iter().map(density).sum::<f64>() / 8.0;
        let bounded = [grid[0], grid[grid.len() - 1]]
            .iter()
            .all(|end| density(end) <= 1e-9 * variance && end.1.abs() < 0.25 * f64::MAX)
            || ranked
            || matches!(marginal, Marginal::Observed(_));
        ensure!(
            bounded,
            Option,
            "{marginal} has no variance, or too heavy a tail to compute it, and so no Pearson correlation"
        );

        let (mut scores, mut rises, mut waiting) = (Vec::new(), Vec::new(), Vec::new());
        for pair in grid.windows(2) {
            waiting.push((pair[0], pair[1]));
            while let Some((low, high)) = waiting.pop() {
                let (middle, rise) = (low.0.midpoint(high.0), high.1 / unit - low.1 / unit);
                if rise * (rise * libm::exp(normal::log_pdf(middle))) * (high.0 - low.0)
                    > COARSEST * variance
                    && high.0 - low.0 > 1e-13
                {
                    let middle = (middle, half_value(middle));
                    waiting.extend([(middle, high), (low, middle)]);
                } else if rise > 0.0 {
                    memory::push(&mut scores, middle)?;
                    memory::push(&mut rises, rise)?;
                }
            }
        }
        let mut stairs =
            Self { scores, rises, coefficients: Vec::new(), recurrence: Default::default() };
        let sd = stairs.extreme(&stairs, 1.0).sqrt();
        stairs.rises.iter_mut().for_each(|rise| *rise /= sd);
        let first = stairs.steps().map(|(score, rise)| rise * libm::exp(normal::log_pdf(score)));
        stairs.recurrence = [memory::filled(stairs.len(), 0.0)?, memory::collect(first)?];
        Ok(stairs)
    }

    /// The number of steps.
    pub fn len(&self) -> usize {
        self.scores.len()
    }

    fn steps(&self) -> impl ExactSizeIterator<Item = (f64, f64)> {
        self.scores.iter().copied().zip(self.rises.iter().copied())
    }

    /// The covariance when the two scores are equal (`sign` 1) or opposite (−1), by Hoeffding's formula.
    pub fn extreme(&self, other: &Self, sign: f64) -> f64 {
        let turned = (0..other.len()).map(|i| if sign > 0.0 { i } else { other.len() - 1 - i });
        let mut theirs = turned.map(|i| (sign * other.scores[i], other.rises[i])).peekable();
        let (mut own, mut passed, mut sum) = (self.steps().peekable(), [0.0; 2], 0.0);
        loop {
            let is_own =
                own.peek().is_some_and(|own| theirs.peek().is_none_or(|theirs| own.0 <= theirs.0));
            let Some((score, rise)) = (if is_own { own.next() } else { theirs.next() }) else {
                return sign * sum;
            };
            let (below, above) = normal::tails(score);
            sum += rise * above * passed[usize::from(!is_own)];
            passed[usize::from(is_own)] += rise * below;
        }
    }

    /// Computes coefficients until there are `count`.
    pub fn expand(&mut self, count: usize) -> Result<()> {
        let more = count.saturating_sub(self.coefficients.len());
        memory::grow(&mut self.coefficients, more)?;
        while self.coefficients.len() < count {
            let degree = self.coefficients.len() as f64;
            let (root, scale) = (degree.sqrt(), 1.0 / (degree + 1.0).sqrt());
            let [previous, current] = &mut self.recurrence;
            let (eights, rest) = current.as_chunks::<8>();
            let sums = eights
                .iter()
                .fold([0.0; 8], |sums, terms| std::array::from_fn(|lane| sums[lane] + terms[lane]));
            self.coefficients.push(scale * sums.iter().chain(rest).sum::<f64>());
            for ((previous, current), score) in previous.iter_mut().zip(&*current).zip(&self.scores)
            {
                *previous = scale * (score * current - root * *previous);
            }
            self.recurrence.swap(0, 1);
        }
        Ok(())
    }

    pub fn coefficients(&self) -> &[f64] {
        &self.coefficients
    }
}
