//! Numerical tools that know nothing of models.

pub mod random;
pub mod simd;
pub mod sort;
pub mod statistics;

/// The greatest double below 1.
pub const BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Moves a probability strictly inside (0, 1).
#[inline(always)]
pub fn open_unit(u: f64) -> f64 {
    u.clamp(f64::MIN_POSITIVE, BELOW_ONE)
}
