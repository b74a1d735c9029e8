//! Student's t distribution.

use super::{Continuous, Law, Make, Role, columns};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::student::Student;
use crate::numeric::{Column, lanes};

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

    fn log_pdfs(&self, simd: Simd, values: &mut Column) {
        if !columns::all_within(values, -1e100, 1e100) {
            return lanes::map(values, |x| Student::log_pdf(self, x));
        }
        let (peak, power) = (Student::log_pdf(self, 0.0), 0.5 * (self.nu + 1.0));
        simd.run(
            #[inline(always)]
            || {
                lanes::map(values, |x| x * x / self.nu);
                columns::log1p(values);
                lanes::map(values, |base| peak - power * base);
            },
        );
    }

    fn tails(&self, x: f64) -> (f64, f64) {
        Student::tails(self, x)
    }

    fn quantile(&self, level: Level) -> Option<f64> {
        Some(Student::quantile(self, level))
    }
}
