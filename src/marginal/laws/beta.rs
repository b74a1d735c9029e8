//! The beta distribution, on (0, 1) or on another range.

use libm::log;

use super::{Continuous, Law, Make, Role, columns, width};
use crate::marginal::sample::Sample;
use crate::numeric::simd::Simd;
use crate::numeric::special::{beta_tails, log_binomial, log_poisson};
use crate::numeric::{Column, lanes};
use crate::support::error::{Result, ensure};

pub static LAW: Law = Law {
    name: "beta",
    parameters: &[
        ("a", Role::Shape),
        ("b", Role::Shape),
        ("lo", Role::Location),
        ("hi", Role::Location),
    ],
    defaults: &[0.0, 1.0],
    make: Make::Continuous(make),
    estimate,
    exact: false,
};

struct Beta {
    a: f64,
    b: f64,
    low: f64,
    high: f64,
    width: f64,
    log_front: f64,
}

fn make(p: &[f64]) -> Result<Box<dyn Continuous>> {
    let (a, b, low, high, width) = (p[0], p[1], p[2], p[3], width(p[2], p[3])?);
    Ok(Box::new(Beta { a, b, low, high, width, log_front: log(a * b / (a + b)) - log(width) }))
}

impl Beta {
    #[inline(always)]
    fn shares(&self, x: f64) -> (f64, f64) {
        ((x - self.low) / self.width, (self.high - x) / self.width)
    }
}

impl Continuous for Beta {
    fn support(&self) -> (f64, f64) {
        (self.low, self.high)
    }

    fn log_pdf(&self, x: f64) -> f64 {
        let (x, y) = self.shares(x);
        log_binomial(self.a, self.b, x, y) + self.log_front - log(x * y)
    }

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        let n = self.a + self.b;
        let whole = log_poisson(n, n);
        simd.run(
            #[inline(always)]
            || {
                let mut others = *values;
                lanes::map(&mut others, |x| self.shares(x).1);
                lanes::map(values, |x| self.shares(x).0);
                let mut logs = *values;
                lanes::map_with(&mut logs, &others, |x, y| x * y);
                columns::log(&mut logs);
                lanes::map(values, |x| n * x);
                columns::log_poisson(self.a, values);
                lanes::map(&mut others, |y| n * y);
                columns::log_poisson(self.b, &mut others);
                lanes::map_with(values, &others, |a, b| a + b - whole + self.log_front);
                lanes::map_with(values, &logs, |sum, log| sum - log);
            },
        );
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        let (x, y) = self.shares(x);
        beta_tails(self.a, self.b, x, y)
    }
}

/// The method of moments.
fn estimate(sample: &Sample, fixed: &[Option<f64>]) -> Result<Vec<f64>> {
    let (low, high) = (fixed[2].unwrap_or(0.0), fixed[3].unwrap_or(1.0));
    let width = width(low, high)?;
    let (mean, sd) = ((sample.mean() - low) / width, sample.spread()? / width);
    let size = mean * (1.0 - mean) / (sd * sd) - 1.0;
    ensure!(
        size > 0.0,
        Data,
        "the values are not between {low} and {high}; beta(auto,auto,lo,hi) sets the range"
    );
    Ok(vec![mean * size, (1.0 - mean) * size, low, high])
}
