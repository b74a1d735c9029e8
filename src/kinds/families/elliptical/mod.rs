//! The Gaussian and t copulas. A coordinate's value under the normal or t law is its *score*.

mod bulk;
mod cdf;
pub mod errors;
pub mod fit;
pub mod incomplete;
pub mod pairwise;
mod parameters;
mod product;
mod shrinkage;

use std::sync::{Arc, OnceLock};

pub use parameters::{EllipticalFamily, check_nu};

use super::{BulkSampler, Copula, Correlation, Frame};
use crate::numeric::bivariate::Moderate;
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::statistics::dot;
use crate::numeric::student::Student;
use crate::support::error::{Result, ensure};

/// The law of the scores.
#[derive(Clone, Copy)]
pub enum Scores {
    Normal,
    Student(Student),
}

/// Beyond this, the sum of the squares of t scores might overflow.
const FAR: f64 = 1e120;

impl Scores {
    fn new(nu: Option<f64>) -> Self {
        nu.map_or(Self::Normal, |nu| Self::Student(Student::new(nu)))
    }

    fn nu(self) -> Option<f64> {
        if let Self::Student(student) = self { Some(student.nu) } else { None }
    }

    fn of(self, level: Level) -> f64 {
        match self {
            Self::Normal => normal::quantile(level),
            Self::Student(student) => student.quantile(level),
        }
    }

    /// The same but for the last digit, where no seeded value depends on that.
    fn quickly(self, level: Level) -> f64 {
        match self {
            Self::Normal => normal::quick_quantile(level),
            Self::Student(student) => student.quantile(level),
        }
    }

    fn level(self, score: f64) -> Level {
        match self {
            Self::Normal => normal::level(score),
            Self::Student(student) => student.level(score),
        }
    }

    /// The law of a further whitened score given these k, and its scale: for t, ν + k degrees of
    /// freedom and √((ν + Σz²) / (ν + k)).
    fn given(self, white: &[f64]) -> (Self, f64) {
        let Self::Student(Student { nu, .. }) = self else { return (self, 1.0) };
        let more = nu + white.len() as f64;
        (Self::new(Some(more)), ((nu + dot(white, white)) / more).sqrt())
    }

    /// The logarithm of the density of `size` whitened scores, as a function of their length.
    fn log_density(self, size: usize) -> impl Fn(f64) -> f64 {
        let peak = self.log_peak(size);
        move |length| peak + self.log_fall(size, length)
    }

    fn log_peak(self, size: usize) -> f64 {
        let peak = |nu: f64| Student::new(nu).log_pdf(0.0);
        match self {
            Self::Normal => size as f64 * normal::log_pdf(0.0),
            // The product of the peaks of each score's density given those before it.
            Self::Student(Student { nu, .. }) => {
                (0..size).map(|k| peak(nu + k as f64) + 0.5 * libm::log1p(k as f64 / nu)).sum()
            }
        }
    }

    fn log_fall(self, size: usize, length: f64) -> f64 {
        match self {
            Self::Normal => -0.5 * length * length,
            Self::Student(t) => {
                (t.log_pdf(length) - t.log_pdf(0.0)) * (t.nu + size as f64) / (t.nu + 1.0)
            }
        }
    }

    fn log_pdf(self, score: f64) -> f64 {
        match self {
            Self::Normal => normal::log_pdf(score),
            Self::Student(student) => student.log_pdf(score),
        }
    }
}

struct Elliptical {
    rho: Arc<Correlation>,
    scores: Scores,
    /// The logarithm of the scores' density at 0; infinite if the matrix is singular.
    log_peak: OnceLock<f64>,
    moderate: Option<Moderate>,
    cdf_tables: OnceLock<cdf::Tables>,
}

impl Elliptical {
    fn new(rho: Arc<Correlation>, scores: Scores) -> Self {
        let is_normal_pair = rho.matrix.size() == 2 && scores.nu().is_none();
        let moderate = is_normal_pair.then(|| Moderate::new(rho.matrix[0][1])).flatten();
        Self { rho, scores, log_peak: OnceLock::new(), moderate, cdf_tables: OnceLock::new() }
    }

    /// The mean and scale of score `index`, and its law, given the whitened ones before it.
    fn next(&self, memory: &[f64], index: usize) -> (f64, f64, Scores) {
        let (row, (law, scale)) =
            (&self.rho.factor.lower[index], self.scores.given(&memory[..index]));
        (dot(row, &memory[..index]), row[index] * scale, law)
    }
}

/// The memory holds the whitened scores.
impl Copula for Elliptical {
    fn cdf(&self, u: &[Level]) -> Result<f64> {
        cdf::cdf(self, u)
    }

    fn cdf_error(&self) -> f64 {
        if self.rho.matrix.size() > 2 { cdf::ERROR } else { 1e-12 }
    }

    fn log_pdf(&self, u: &[Level], memory: &mut [f64]) -> Result<f64> {
        let log_peak = self.log_peak.get_or_init(|| {
            self.scores.log_peak(u.len()) - 0.5 * self.rho.factor.log_determinant()
        });
        ensure!(
            log_peak.is_finite(),
            Unsupported,
            "the correlation matrix is singular, so there is no density"
        );
        memory.iter_mut().zip(u).for_each(|(score, &level)| *score = self.scores.quickly(level));
        let margins: f64 = memory.iter().map(|&score| self.scores.log_pdf(score)).sum();
        let scale = memory.iter().fold(1.0, |most, score| score.abs().max(most));
        memory.iter_mut().for_each(|score| *score /= scale);
        self.rho.factor.whiten(memory);
        let length = (scale * dot(memory, memory).sqrt()).min(f64::MAX);
        Ok(log_peak + self.scores.log_fall(u.len(), length) - margins)
    }

    fn condition(&self, memory: &mut [f64], index: usize, level: Level) {
        let mean = dot(&self.rho.factor.lower[index], &memory[..index]);
        memory[index] =
            self.rho.factor.divide_by_pivot(index, self.scores.of(level).clamp(-FAR, FAR) - mean);
    }

    fn hfunc(&self, memory: &[f64], index: usize, level: Level) -> Level {
        let (mean, scale, law) = self.next(memory, index);
        law.level(
            ((self.scores.of(level) - mean) / scale.max(f64::MIN_POSITIVE))
                .clamp(f64::MIN, f64::MAX),
        )
    }

    fn hinv(&self, memory: &[f64], index: usize, share: Level) -> Level {
        let (mean, scale, law) = self.next(memory, index);
        self.scores.level(mean + scale * law.of(share).clamp(-FAR, FAR))
    }

    /// The whitened scores come straight from the shares, with no way back from the levels.
    fn transform(&self, memory: &mut [f64], point: &mut [Level]) {
        for (index, level) in point.iter_mut().enumerate() {
            let (law, scale) = self.scores.given(&memory[..index]);
            let (row, white) =
                (&self.rho.factor.lower[index], (scale * law.quickly(*level)).clamp(-FAR, FAR));
            // A coordinate that the earlier ones determine tells nothing new.
            memory[index] = if row[index] > 0.0 { white } else { 0.0 };
            if index > 0 {
                *level = self.scores.level(dot(row, &memory[..=index]));
            }
        }
    }

    fn reordered(&self, order: &[usize]) -> Result<Option<Box<dyn Copula>>> {
        if order.is_sorted() {
            return Ok(None);
        }
        Ok(Some(Box::new(Self::new(Arc::new(self.rho.select(order)?), self.scores))))
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        bulk::new(&self.rho, self.scores, frame).map(Some)
    }
}
