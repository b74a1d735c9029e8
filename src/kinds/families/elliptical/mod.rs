//! The Gaussian and t copulas. A coordinate's value under the normal or t law is its *score*.

mod blocks;
mod bulk;
mod cdf;
pub mod errors;
mod fit;
pub mod incomplete;
pub mod likelihood;
pub mod pairwise;
mod parameters;
mod product;
mod shrinkage;

use std::sync::{Arc, OnceLock};

use bulk::cdf_curve;
pub use parameters::{EllipticalFamily, check_nu};

use super::inverse::Law;
use super::{BulkSampler, Copula, Correlation, Frame};
use crate::numeric::bivariate::Moderate;
use crate::numeric::curve::{CdfCurve, LazyQuantile, QuantileCurve};
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::statistics::dot;
use crate::numeric::student::Student;
use crate::support::error::{Result, ensure};
use crate::support::memory;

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

    /// The law of a further whitened score given k of them: for t, ν + k degrees of freedom.
    fn given(self, count: usize) -> Self {
        if count == 0 { self } else { Self::new(self.nu().map(|nu| nu + count as f64)) }
    }

    /// Its scale: for t, √((ν + Σz²) / (ν + k)).
    fn spread(self, white: &[f64]) -> f64 {
        self.nu().map_or(1.0, |nu| ((nu + dot(white, white)) / (nu + white.len() as f64)).sqrt())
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
    log_peak: OnceLock<f64>,
    moderate: Option<Moderate>,
    cdf_tables: OnceLock<cdf::Tables>,
    quantile: LazyQuantile,
    /// In a tabulated copula: the laws of a whitened score given none, one and so on.
    curves: Option<Arc<Vec<(QuantileCurve, CdfCurve)>>>,
}

impl Elliptical {
    fn new(rho: Arc<Correlation>, scores: Scores) -> Self {
        let is_normal_pair = rho.matrix.size() == 2 && scores.nu().is_none();
        let moderate = is_normal_pair.then(|| Moderate::new(rho.matrix[0][1])).flatten();
        Self {
            rho,
            scores,
            log_peak: OnceLock::new(),
            moderate,
            cdf_tables: OnceLock::new(),
            quantile: LazyQuantile::default(),
            curves: None,
        }
    }

    /// The logarithm of the scores' density at 0; infinite if the matrix is singular.
    fn log_peak(&self) -> f64 {
        *self.log_peak.get_or_init(|| {
            self.scores.log_peak(self.rho.matrix.size()) - 0.5 * self.rho.factor.log_determinant()
        })
    }

    /// The mean and scale of score `index`, given the whitened ones before it.
    fn next(&self, memory: &[f64], index: usize) -> (f64, f64) {
        let (row, white) = (&self.rho.factor.lower[index], &memory[..index]);
        (dot(row, white), row[index] * self.scores.spread(white))
    }

    fn curves(&self, given: usize) -> Option<&(QuantileCurve, CdfCurve)> {
        self.curves.as_ref()?.get(if self.scores.nu().is_some() { given } else { 0 })
    }

    /// The quantile function of a score given so many others, but for its mean and scale.
    fn quantile_given(&self, given: usize, level: Level) -> f64 {
        self.curves(given).map_or_else(|| self.scores.given(given).of(level), |law| law.0.at(level))
    }

    /// Its inverse.
    fn level_given(&self, given: usize, score: f64) -> Level {
        self.curves(given)
            .map_or_else(|| self.scores.given(given).level(score), |law| law.1.at(score))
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
        let log_peak = self.log_peak();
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
        let score = self.quantile_given(0, level).clamp(-FAR, FAR);
        memory[index] = self.rho.factor.divide_by_pivot(index, score - mean);
    }

    fn hfunc(&self, memory: &[f64], index: usize, level: Level) -> Level {
        let (mean, scale) = self.next(memory, index);
        let white = (self.quantile_given(0, level) - mean) / scale.max(f64::MIN_POSITIVE);
        self.level_given(index, white.clamp(f64::MIN, f64::MAX))
    }

    fn hinv(&self, memory: &[f64], index: usize, share: Level) -> Level {
        let (mean, scale) = self.next(memory, index);
        self.level_given(0, mean + scale * self.quantile_given(index, share).clamp(-FAR, FAR))
    }

    /// The whitened scores come straight from the shares, with no way back from the levels.
    fn transform(&self, memory: &mut [f64], point: &mut [Level]) {
        for (index, level) in point.iter_mut().enumerate() {
            let (law, scale) = (self.scores.given(index), self.scores.spread(&memory[..index]));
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
        let exact = Self::new(Arc::new(self.rho.select(order)?), self.scores);
        Ok(Some(Box::new(Self { curves: self.curves.clone(), ..exact })))
    }

    fn tabulated(&self, count: usize) -> Result<Option<Box<dyn Copula>>> {
        let law = |given: usize| match self.scores.given(given) {
            Scores::Normal => normal::Tables::new().map(|tables| (tables.quantile, tables.cdf)),
            Scores::Student(t) => {
                Ok((QuantileCurve::new(move |level, _| t.quantile(level))?, cdf_curve(t)?))
            }
        };
        let count = match self.scores.nu() {
            None => 1,
            Some(..1.0) => return Ok(None),
            Some(_) => count,
        };
        let curves = Some(Arc::new(memory::try_collect((0..count).map(law))?));
        Ok(Some(Box::new(Self { curves, ..Self::new(self.rho.clone(), self.scores) })))
    }

    fn inverse(&self) -> Result<Option<Law>> {
        Ok(Some(match self.scores {
            Scores::Normal => Law::Gaussian(normal::Tables::new()?),
            Scores::Student(t) => {
                let quantiles = (0..self.rho.matrix.size()).map(|_| LazyQuantile::default());
                Law::Student {
                    nu: t.nu,
                    cdf: cdf_curve(t)?,
                    quantiles: memory::collect(quantiles)?,
                }
            }
        }))
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        bulk::new(&self.rho, self.scores, frame).map(Some)
    }
}
