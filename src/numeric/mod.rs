//! Numerical tools that know nothing of models.

pub mod bivariate;
pub mod columns;
pub mod correlation;
pub mod curve;
pub mod eigen;
pub mod fourier;
pub mod lanes;
pub mod level;
pub mod logs;
pub mod monotone;
pub mod normal;
pub mod peak;
pub mod products;
pub mod random;
pub mod ranks;
pub mod search;
pub mod simd;
pub mod solve;
pub mod sort;
pub mod special;
pub mod square;
pub mod statistics;
pub mod student;

/// Rows in a block. Changing it changes the values that every seed gives.
pub const BLOCK: usize = 256;

/// One column of a block, or of `N` rows.
pub type Column<const N: usize = BLOCK> = [f64; N];

/// A column that starts at a cache line.
#[derive(Clone)]
#[repr(align(64))]
pub struct AlignedColumn(pub Column);

/// The greatest double below 1.
pub const BELOW_ONE: f64 = 1.0 - f64::EPSILON / 2.0;

/// Moves a probability strictly inside (0, 1).
#[inline(always)]
pub fn open_unit(u: f64) -> f64 {
    lanes::min(lanes::max(u, f64::MIN_POSITIVE), BELOW_ONE)
}
