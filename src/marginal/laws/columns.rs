//! Functions of a whole column for likelihoods, in loops that become vector instructions.
//!
//! Each is within a few roundings of its plain twin, and leaves a column with an unusual value to it.

use std::f64::consts::TAU;

use crate::numeric::special::{self, deviance_near, stirling_error};
use crate::numeric::{Column, lanes};

/// Whether every value is from `low` to `high`.
#[inline(always)]
pub fn all_within(values: &Column, low: f64, high: f64) -> bool {
    values.iter().fold(true, |all, &x| all & (low <= x) & (x <= high))
}

#[inline(always)]
pub fn log(values: &mut Column) {
    match all_within(values, f64::MIN_POSITIVE, 1e307) {
        true => lanes::ln(values),
        false => lanes::map(values, libm::log),
    }
}

#[inline(always)]
pub fn log1p(values: &mut Column) {
    match all_within(values, 0.0, 1e307) {
        true => lanes::ln_1p(values),
        false => lanes::map(values, libm::log1p),
    }
}

/// Replaces each value b by √(a² + b²), for a > 0.
#[inline(always)]
pub fn hypot(a: f64, values: &mut Column) {
    // Here no square overflows, and none that matters underflows.
    match (1e-100..1e100).contains(&a) && all_within(values, -1e100, 1e100) {
        true => lanes::map(values, |b| (a * a + b * b).sqrt()),
        false => lanes::map(values, |b| libm::hypot(a, b)),
    }
}

/// Replaces each mean by [`special::log_poisson`] of it, for k > 0.
#[inline(always)]
pub fn log_poisson(k: f64, means: &mut Column) {
    let mut logs = *means;
    lanes::map(&mut logs, |mean| k / mean);
    if !all_within(&logs, f64::MIN_POSITIVE, f64::MAX) {
        return lanes::map(means, |mean| special::log_poisson(k, mean));
    }
    let (stirling, front) = (stirling_error(k), 0.5 * libm::log(TAU * k));
    // Beyond these ratios no deviance takes its series.
    let far = all_within(&logs, 0.0, 0.8) || all_within(&logs, 1.25, f64::MAX);
    log(&mut logs);
    if far {
        return lanes::map_with(means, &logs, |mean, log| -stirling - (k * log + mean - k) - front);
    }
    for (mean, log) in means.iter_mut().zip(logs) {
        let v = (k - *mean) / (k + *mean);
        let (near, far) = (deviance_near(k, *mean, v), k * log + *mean - k);
        *mean = -stirling - if v.abs() < 0.1 { near } else { far } - front;
    }
}

#[cfg(test)]
mod tests {
    use super::super::{LAWS, Make};
    use crate::numeric::simd::Simd;
    use crate::numeric::{BLOCK, Column};

    #[test]
    fn columns_of_densities_agree_with_single_ones() {
        for (name, parameters) in [
            ("t", &[4.3][..]),
            ("t", &[1e10]),
            ("student", &[0.7, 0.3, 0.01]),
            ("cauchy", &[0.4, 0.03]),
            ("cauchy", &[0.0, 1e-120]),
            ("gamma", &[1.0, 0.5]),
            ("chisq", &[0.8]),
            ("gamma", &[40.0, 0.01]),
            ("beta", &[2.2, 0.6, 0.0, 1.0]),
            ("beta", &[30.0, 50.0, -1.0, 9.0]),
            ("triangular", &[0.0, 0.3, 7.0]),
        ] {
            let law = LAWS.iter().find(|law| law.name == name).unwrap();
            let Make::Continuous(make) = law.make else { panic!("{name} is discrete") };
            let law = make(parameters).unwrap();
            let ((low, high), simd) = (law.support(), Simd::detect(true));
            for block in 0..400 {
                let x: Column = std::array::from_fn(|row| {
                    let u = (block / 4 * BLOCK + row) as f64 / (100 * BLOCK) as f64;
                    [u, 9.0 * u, u.powi(40), (60.0 * u).exp()][block % 4].clamp(low, high)
                });
                let mut found = x;
                law.log_pdfs(simd, &mut found);
                for (found, x) in found.into_iter().zip(x) {
                    let expected = law.log_pdf(x);
                    let is_close = (found - expected).abs() <= 1e-13 * expected.abs().max(1.0);
                    assert!(
                        is_close || found == expected || found.is_nan() && expected.is_nan(),
                        "{name} {x}"
                    );
                }
            }
        }
    }
}
