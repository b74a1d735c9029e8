//! The gamma distribution.

use libm::{exp, log};

use super::{Continuous, Law, Make, POSITIVE, Role, columns};
use crate::marginal::sample::Sample;
use crate::numeric::simd::Simd;
use crate::numeric::solve::root;
use crate::numeric::special::{deviance, gamma_tails, log_minus_digamma, log_poisson};
use crate::numeric::{Column, lanes};
use crate::support::error::Result;

pub static LAW: Law = Law {
    name: "gamma",
    parameters: &[("shape", Role::Shape), ("scale", Role::Positive)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Gamma { shape: p[0], scale: p[1] }))),
    estimate,
    exact: true,
};

pub struct Gamma {
    pub shape: f64,
    pub scale: f64,
}

impl Continuous for Gamma {
    fn support(&self) -> (f64, f64) {
        POSITIVE
    }

    fn log_pdf(&self, x: f64) -> f64 {
        if x == 0.0 && self.shape == 1.0 {
            return -log(self.scale);
        }
        log_poisson(self.shape, x / self.scale) + log(self.shape) - log(x)
    }

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        if self.shape == 1.0 {
            return lanes::map(values, |x| self.log_pdf(x));
        }
        let log_shape = log(self.shape);
        simd.run(
            #[inline(always)]
            || {
                let mut logs = *values;
                columns::log(&mut logs);
                lanes::map(values, |x| x / self.scale);
                columns::log_poisson(self.shape, values);
                lanes::map_with(values, &logs, |poisson, log| poisson + log_shape - log);
            },
        );
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        gamma_tails(self.shape, x / self.scale)
    }
}

fn estimate(sample: &Sample, _: &[Option<f64>]) -> Result<Vec<f64>> {
    let sample = sample.positive()?;
    let mean = sample.spread().map(|_| sample.mean())?;
    let log_gap = sample.mean_of(|x| deviance(1.0, x / mean));
    let shape = exp(root(-15.0, 25.0, 1e-14, |y| log(log_minus_digamma(exp(y)) / log_gap)));
    Ok(vec![shape, mean / shape])
}
