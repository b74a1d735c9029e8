//! A finite mixture of continuous distributions.

use crate::marginal::laws::Continuous;
use crate::numeric::logs::log_add;

pub struct Mixture(Vec<(f64, Box<dyn Continuous>)>);

impl Mixture {
    /// Scales the weights to sum to 1.
    pub fn new(mut parts: Vec<(f64, Box<dyn Continuous>)>) -> Self {
        let sum: f64 = parts.iter().map(|part| part.0).sum();
        parts.iter_mut().for_each(|part| part.0 /= sum);
        Self(parts)
    }
}

impl Continuous for Mixture {
    fn support(&self) -> (f64, f64) {
        let supports = self.0.iter().map(|(_, law)| law.support());
        supports.fold((f64::INFINITY, f64::NEG_INFINITY), |a, b| (a.0.min(b.0), a.1.max(b.1)))
    }

    fn log_pdf(&self, x: f64) -> f64 {
        let terms = self.0.iter().map(|(weight, law)| libm::log(*weight) + law.log_pdf_anywhere(x));
        terms.fold(f64::NEG_INFINITY, log_add)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        self.0.iter().fold((0.0, 0.0), |sums, (weight, law)| {
            let (below, above) = law.tails_anywhere(x);
            (sums.0 + weight * below, sums.1 + weight * above)
        })
    }
}
