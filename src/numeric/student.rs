//! Student's t distribution.

use libm::{exp, log, log1p};

use super::level::Level;
use super::normal;
use super::special::{beta_tails, log_binomial};

#[derive(Clone, Copy)]
pub struct Student {
    pub nu: f64,
    log_peak: f64,
}

/// Beyond this a value's square may overflow, and the tail is a pure power.
const FAR: f64 = 1e140;

impl Student {
    pub fn new(nu: f64) -> Self {
        // 1/B(ν/2, ½), from the binomial term at its mode, where nothing cancels.
        let (a, n) = (0.5 * nu, 0.5 * nu + 0.5);
        let powers = 0.5 * log(0.5 / n) - a * log1p(1.0 / nu);
        let log_front = log_binomial(a, 0.5, a / n, 0.5 / n) + log(0.5 * a / n) - powers;
        Self { nu, log_peak: log_front - 0.5 * log(nu) }
    }

    pub fn log_pdf(&self, x: f64) -> f64 {
        let base = match x.abs() < FAR {
            true => log1p(x * x / self.nu),
            false => 2.0 * log(x.abs()) - log(self.nu),
        };
        self.log_peak - 0.5 * (self.nu + 1.0) * base
    }

    /// The probability above `x` ≥ 0.
    fn tail(&self, x: f64) -> f64 {
        if x >= FAR {
            let x = x.min(f64::MAX);
            return exp(self.log_pdf(x) + log(x) - log(self.nu));
        }
        let sum = self.nu + x * x;
        0.5 * beta_tails(0.5 * self.nu, 0.5, self.nu / sum, x * x / sum).0
    }

    /// The probabilities below and above `x`.
    pub fn tails(&self, x: f64) -> (f64, f64) {
        let tail = self.tail(x.abs());
        if x < 0.0 { (tail, 1.0 - tail) } else { (1.0 - tail, tail) }
    }

    pub fn level(&self, x: f64) -> Level {
        Level::from_tails(self.tails(x))
    }

    /// Newton's method on the logarithm of the tail against that of x, which is concave, so
    /// it converges from anywhere. The result is finite.
    pub fn quantile(&self, level: Level) -> f64 {
        let (nu, wanted) = (self.nu, log(level.tail()));
        // The normal quantile is below x, and that of the pure power is above.
        let z = normal::quantile(level).abs();
        let power = exp((self.log_peak + 0.5 * (nu - 1.0) * log(nu) - wanted) / nu).min(f64::MAX);
        let guess = libm::sqrt(nu * libm::expm1(z * z * (nu + 0.5) / (nu * nu)));
        let mut x = if z < 1e-4 { (0.5 - level.tail()) / exp(self.log_peak) } else { guess };
        x = x.min(power);
        for _ in 0..if x > 1e-7 { 60 } else { 0 } {
            let log_tail = log(self.tail(x));
            let step = match log_tail.is_finite() {
                true => (log_tail - wanted) * exp(log_tail - self.log_pdf(x) - log(x)),
                false => -0.01,
            };
            let previous = x;
            x = (x * exp(step)).min(power);
            if (x - previous).abs() <= 1e-9 * x {
                break;
            }
        }
        if level.is_upper() { x } else { -x }
    }
}
