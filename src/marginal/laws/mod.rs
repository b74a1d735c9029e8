//! The standard distributions. A new one is a file here and an entry in [`LAWS`].

mod beta;
mod binomial;
mod cauchy;
mod chisq;
mod columns;
mod exponential;
mod gamma;
mod genpareto;
mod genpoisson;
mod gev;
mod lognormal;
mod negbin;
mod normal;
mod pareto;
mod poisson;
mod student;
mod t;
mod triangular;
mod uniform;
mod weibull;
mod zigp;

pub use genpareto::GeneralisedPareto;

use super::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{Column, lanes};
use crate::support::error::{Result, ensure};

/// Every law. Among equally good fits, `best` takes the earlier.
pub static LAWS: &[&Law] = &[
    &normal::LAW,
    &lognormal::LAW,
    &exponential::LAW,
    &gamma::LAW,
    &weibull::LAW,
    &beta::LAW,
    &t::LAW,
    &chisq::LAW,
    &cauchy::LAW,
    &pareto::LAW,
    &triangular::LAW,
    &uniform::LAW,
    &poisson::LAW,
    &binomial::LAW,
    &negbin::LAW,
    &genpoisson::LAW,
    &zigp::LAW,
    &student::LAW,
    &gev::LAW,
    &genpareto::LAW,
];

/// A family of distributions.
pub struct Law {
    pub name: &'static str,
    pub parameters: &'static [(&'static str, Role)],
    /// The values of the last parameters, which may be left out together and are never fitted.
    pub defaults: &'static [f64],
    /// Makes a member from parameters that suit their roles, and checks the rest.
    pub make: Make,
    /// Parameters for a sample, given those that are fixed. Values outside the support are ignored.
    pub estimate: Estimator,
    /// Whether that is the maximum-likelihood estimate when nothing is fixed, and not a guess.
    pub exact: bool,
}

impl Law {
    /// Whether it has a location, a scale and a shape, with which it imitates the *plain* laws.
    pub fn is_flexible(&self) -> bool {
        let has = |role: Role| self.parameters.iter().any(|parameter| parameter.1 == role);
        has(Role::Location) && has(Role::Positive) && (has(Role::Shape) || has(Role::Real))
    }
}

type Estimator = fn(&Sample, &[Option<f64>]) -> Result<Vec<f64>>;

#[derive(Clone, Copy)]
pub enum Make {
    Continuous(fn(&[f64]) -> Result<Box<dyn Continuous>>),
    Discrete(fn(&[f64]) -> Result<Box<dyn Discrete>>),
}

/// What values a parameter takes, and how a search moves it.
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// In the data's units.
    Location,
    /// Any number, on a scale of about 1.
    Real,
    Positive,
    /// Positive, within the range where the special functions keep their digits.
    Shape,
    Share,
    /// A count. Searches leave it alone.
    Whole,
}

impl Role {
    pub fn check(self, name: &str, value: f64) -> Result<()> {
        let (valid, range) = match self {
            Self::Location | Self::Real => (true, "finite"),
            Self::Positive => (value > 0.0, "above 0"),
            Self::Shape => ((1e-6..=1e10).contains(&value), "from 1e-6 to 1e10"),
            Self::Share => ((0.0..=1.0).contains(&value), "from 0 to 1"),
            Self::Whole => (value >= 0.0 && value.fract() == 0.0, "a whole number, 0 or more"),
        };
        ensure!(valid && value.is_finite(), Option, "{name} must be {range}, not {value:?}");
        Ok(())
    }
}

/// A distribution with a density. Its functions are asked only inside its support.
pub trait Continuous: Send + Sync {
    /// The least and greatest value.
    fn support(&self) -> (f64, f64) {
        (f64::NEG_INFINITY, f64::INFINITY)
    }

    fn log_pdf(&self, x: f64) -> f64;

    /// Replaces each value by its [`Self::log_pdf`], to the bit.
    fn log_pdfs(&self, _: Simd, values: &mut Column) {
        lanes::map(values, |x| self.log_pdf(x));
    }

    /// The probabilities below and above `x`, each with its own digits.
    fn tails(&self, x: f64) -> (f64, f64);

    /// The quantile, where there is a better way to it than inverting [`Self::tails`].
    fn quantile(&self, _: Level) -> Option<f64> {
        None
    }

    /// Whether a search for the greatest likelihood may come here.
    fn is_regular(&self) -> bool {
        true
    }

    /// The mean and standard deviation, if it is a normal distribution.
    fn as_normal(&self) -> Option<(f64, f64)> {
        None
    }
}

impl dyn Continuous {
    pub fn log_pdf_anywhere(&self, x: f64) -> f64 {
        let (low, high) = self.support();
        if (low..=high).contains(&x) { self.log_pdf(x) } else { f64::NEG_INFINITY }
    }

    pub fn tails_anywhere(&self, x: f64) -> (f64, f64) {
        match self.support() {
            (low, _) if x <= low => (0.0, 1.0),
            (_, high) if x >= high => (1.0, 0.0),
            _ => self.tails(x),
        }
    }
}

/// A distribution on 0, 1, 2, … that falls off on both sides of its centre, except perhaps at 0.
pub trait Discrete {
    fn centre(&self) -> f64;

    fn log_pmf(&self, k: f64) -> f64;
}

const POSITIVE: (f64, f64) = (0.0, f64::INFINITY);

/// The width of a range, which must be a positive double.
fn width(low: f64, high: f64) -> Result<f64> {
    ensure!(low < high, Option, "lo must be below hi, but they are {low:?} and {high:?}");
    ensure!((high - low).is_finite(), Option, "the range from {low:?} to {high:?} overflows");
    Ok(high - low)
}

/// The tails where the one above is exp(−`hazard`).
fn tails_at_hazard(hazard: f64) -> (f64, f64) {
    (-libm::expm1(-hazard), libm::exp(-hazard))
}
