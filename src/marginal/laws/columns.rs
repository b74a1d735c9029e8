//! Functions of a whole column for likelihoods, in loops that become vector instructions.
//!
//! Each gives the very bits of its plain twin: a search compares sums to their last digit, and
//! seeded values depend on where it ends. So they follow fdlibm's steps, as the `libm` crate does,
//! and leave a column with an unusual value to the twin.

use std::f64::consts::TAU;

use crate::numeric::special::{self, deviance_near, stirling_error};
use crate::numeric::{Column, lanes};

const LN_2_HIGH: f64 = f64::from_bits(0x3fe6_2e42_fee0_0000);
const LN_2_LOW: f64 = f64::from_bits(0x3dea_39ef_3579_3c76);

/// Whether every value is from `low` to `high`.
#[inline(always)]
pub fn all_within(values: &Column, low: f64, high: f64) -> bool {
    values.iter().fold(true, |all, &x| all & (low <= x) & (x <= high))
}

/// The f and k for which x = (1 + f)·2ᵏ, with 1 + f from √½ to √2.
#[inline(always)]
fn reduce(x: f64) -> (f64, f64) {
    const ROOT_HALF: u64 = 0x3fe6_a09e << 32;
    const WHOLE: f64 = (1u64 << 52) as f64;
    let bits = x.to_bits().wrapping_add(1f64.to_bits() - ROOT_HALF);
    let k = f64::from_bits(WHOLE.to_bits() | bits >> 52) - (WHOLE + 1023.0);
    (f64::from_bits((bits << 12 >> 12).wrapping_add(ROOT_HALF)) - 1.0, k)
}

/// log((1 + f)·2ᵏ), where `low` stands for k·[`LN_2_LOW`].
#[inline(always)]
fn log_reduced(f: f64, k: f64, low: f64) -> f64 {
    const SERIES: [f64; 7] = [
        f64::from_bits(0x3fe5_5555_5555_5593),
        f64::from_bits(0x3fd9_9999_9997_fa04),
        f64::from_bits(0x3fd2_4924_9422_9359),
        f64::from_bits(0x3fcc_71c5_1d8e_78af),
        f64::from_bits(0x3fc7_4664_96cb_03de),
        f64::from_bits(0x3fc3_9a09_d078_c69f),
        f64::from_bits(0x3fc2_f112_df3e_5244),
    ];
    let (c, half_square, s) = (SERIES, 0.5 * f * f, f / (2.0 + f));
    let (z, w) = (s * s, (s * s) * (s * s));
    let rest = z * (c[0] + w * (c[2] + w * (c[4] + w * c[6]))) + w * (c[1] + w * (c[3] + w * c[5]));
    s * (half_square + rest) + low - half_square + f + k * LN_2_HIGH
}

#[inline(always)]
pub fn log(values: &mut Column) {
    if !all_within(values, f64::MIN_POSITIVE, f64::MAX) {
        return lanes::map(values, libm::log);
    }
    for value in values {
        let (f, k) = reduce(*value);
        *value = log_reduced(f, k, k * LN_2_LOW);
    }
}

#[inline(always)]
pub fn log1p(values: &mut Column) {
    const UNREDUCED: f64 = f64::from_bits(0x3fda_827a << 32);
    if !all_within(values, 0.0, 1e15) {
        return lanes::map(values, libm::log1p);
    }
    for value in values {
        let (x, sum) = (*value, 1.0 + *value);
        let (f, k) = reduce(sum);
        let lost = if k >= 2.0 { 1.0 - (sum - x) } else { x - (sum - 1.0) } / sum;
        let (f, k, lost) = if x < UNREDUCED { (x, 0.0, 0.0) } else { (f, k, lost) };
        *value = log_reduced(f, k, k * LN_2_LOW + lost);
    }
}

/// Replaces each value b by √(a² + b²), for a > 0.
#[inline(always)]
pub fn hypot(a: f64, values: &mut Column) {
    lanes::map(values, f64::abs);
    if !((1e-100..1e100).contains(&a) && all_within(values, 1e-18 * a, 1e18 * a)) {
        return lanes::map(values, |b| libm::hypot(a, b));
    }
    // Dekker's exact product.
    let square = |x: f64| {
        let spread = x * 134_217_729.0;
        let high = x - spread + spread;
        let low = x - high;
        (x * x, high * high - x * x + 2.0 * high * low + low * low)
    };
    let own = square(a);
    for value in values {
        let other = square(*value);
        let (small, large) = (lanes::min(own.0, other.0), lanes::max(own.0, other.0));
        *value = (own.1 + other.1 + small + large).sqrt();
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
    fn columns_of_densities_have_the_bits_of_single_ones() {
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
                    assert!(found == expected || found.is_nan() && expected.is_nan(), "{name} {x}");
                }
            }
        }
    }
}
