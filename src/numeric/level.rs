//! Probabilities that keep their digits in both tails.

use super::open_unit;

/// A probability strictly inside (0, 1), held as its smaller tail: u itself up to ½, and
/// u − 1, which is negative, above that.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Level(pub f64);

impl Level {
    pub const HALF: Self = Self(0.5);

    /// From `u` in [0, 1].
    #[inline(always)]
    pub fn new(u: f64) -> Self {
        Self::from_tails((u, 1.0 - u))
    }

    /// From u and 1 − u.
    #[inline(always)]
    pub fn from_tails((below, above): (f64, f64)) -> Self {
        let inside = |tail: f64| if tail > f64::MIN_POSITIVE { tail } else { f64::MIN_POSITIVE };
        Self(if below <= above { inside(below) } else { -inside(above) })
    }

    /// From the logarithm of u.
    pub fn from_log(log: f64) -> Self {
        match log < -std::f64::consts::LN_2 {
            true => Self::from_tails((libm::exp(log), 1.0)),
            false => Self::from_tails((1.0, -libm::expm1(log))),
        }
    }

    #[inline(always)]
    pub fn is_upper(self) -> bool {
        self.0 < 0.0
    }

    /// The smaller of u and 1 − u.
    #[inline(always)]
    pub fn tail(self) -> f64 {
        self.0.abs()
    }

    /// u, as a double strictly inside (0, 1).
    #[inline(always)]
    pub fn below(self) -> f64 {
        open_unit(self.probability())
    }

    /// u, which may have been rounded to 1.
    #[inline(always)]
    pub fn probability(self) -> f64 {
        if self.is_upper() { 1.0 + self.0 } else { self.0 }
    }

    /// Whether it is as near to 1 as a level can be.
    pub fn is_one(self) -> bool {
        self.0 == -f64::MIN_POSITIVE
    }

    /// The levels 10⁻⁶ of its tail below and above it, for a finite difference.
    pub fn widened(self) -> (Self, Self) {
        let half = 1e-6 * self.tail();
        (Self(self.0 - half), Self(self.0 + half))
    }

    /// 1 − u.
    pub fn above(self) -> f64 {
        self.flipped().below()
    }

    /// The level of 1 − u.
    pub fn flipped(self) -> Self {
        Self(-self.0)
    }

    /// The logarithm of u, which is below 0.
    pub fn log(self) -> f64 {
        if self.is_upper() { libm::log1p(self.0) } else { libm::log(self.0) }
    }

    pub fn is_below(self, other: Self) -> bool {
        (self.is_upper(), self.0) < (other.is_upper(), other.0)
    }

    /// The probability between this level and a higher one.
    pub fn gap_to(self, high: Self) -> f64 {
        let crossing = f64::from(high.is_upper()) - f64::from(self.is_upper());
        (high.0 - self.0 + crossing).max(0.0)
    }

    /// The level `fraction` of the way up to `high`.
    pub fn toward(self, high: Self, fraction: f64) -> Self {
        let gap = self.gap_to(high);
        Self::from_tails((self.below() + fraction * gap, high.above() + (1.0 - fraction) * gap))
    }

    /// Whether a number from a file is a level.
    pub fn is_valid(self) -> bool {
        (f64::MIN_POSITIVE..0.500_001).contains(&self.tail())
    }
}
