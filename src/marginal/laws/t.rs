//! Student's t distribution.

use super::{Continuous, Law, Make, Role};
use crate::numeric::level::Level;
use crate::numeric::student::Student;

pub static LAW: Law = Law {
    name: "t",
    parameters: &[("nu", Role::Shape)],
    defaults: &[],
    make: Make::Continuous(|p| Ok(Box::new(Student::new(p[0])))),
    estimate: |_, _| Ok(vec![4.0]),
    exact: false,
};

impl Continuous for Student {
    fn log_pdf(&self, x: f64) -> f64 {
        Student::log_pdf(self, x)
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        Student::tails(self, x)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(Student::quantile(self, level))
    }
}
