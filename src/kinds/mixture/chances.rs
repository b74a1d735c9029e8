//! Weights of the components, from their logarithms. A column has room for all of them.

use super::MOST_COMPONENTS;
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column, lanes};

const _: () = assert!(MOST_COMPONENTS <= BLOCK);

/// Replaces the first `count` values by their exponentials, and may overwrite the others.
pub fn exp(simd: Simd, values: &mut Column, count: usize) {
    if count <= 32 {
        return values[..count].iter_mut().for_each(|value| *value = libm::exp(*value));
    }
    values[count..].fill(0.0);
    simd.run(
        #[inline(always)]
        || lanes::exp(values),
    );
}

/// The exponentials of `logs` over that of the greatest, which is returned.
pub fn relative_weights(simd: Simd, logs: &[f64], out: &mut Column) -> f64 {
    let most = logs.iter().fold(f64::MIN, |most, &log| lanes::max(log, most));
    out.iter_mut().zip(logs).for_each(|(out, log)| *out = lanes::max(log - most, -700.0));
    exp(simd, out, logs.len());
    most
}

/// A law on the components.
pub struct Categorical {
    /// Running sums of the weights.
    sums: Column,
    count: usize,
    pub log_total: f64,
}

impl Categorical {
    pub const NONE: Self = Self { sums: [0.0; BLOCK], count: 0, log_total: 0.0 };

    pub fn set(&mut self, simd: Simd, logs: &[f64]) {
        let (most, mut total) = (relative_weights(simd, logs, &mut self.sums), 0.0);
        for sum in &mut self.sums[..logs.len()] {
            total += *sum;
            *sum = total;
        }
        (self.count, self.log_total) = (logs.len(), most + libm::log(total));
    }

    pub fn pick(&self, rng: &mut Rng) -> usize {
        let goal = uniform(rng) * self.sums[self.count - 1];
        self.sums[..self.count - 1].partition_point(|&sum| sum <= goal)
    }
}
