//! Rotations of a copula, as vinecopulib defines them.

use crate::numeric::level::Level;
use crate::support::error::{Result, ensure};
use crate::support::message::opt;

/// A turn counterclockwise. By 90° the first coordinate u becomes 1 − u, by 270° the second, and
/// by 180° every one.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub struct Rotation(usize);

impl Rotation {
    pub const NONE: Self = Self(0);
    pub const QUARTER: Self = Self(90);
    pub const ALL: [Self; 4] = [Self(0), Self(90), Self(180), Self(270)];

    pub fn new(degrees: usize) -> Result<Self> {
        let valid = Self::ALL.contains(&Self(degrees));
        ensure!(valid, Option, "{} is none of 0, 90, 180 and 270", opt!("rotate={degrees}"));
        Ok(Self(degrees))
    }

    pub fn degrees(self) -> usize {
        self.0
    }

    pub fn flips(self, index: usize) -> bool {
        matches!((self.0, index), (180, _) | (90, 0) | (270, 1))
    }

    /// A coordinate's level on the other side of the rotation, in either direction.
    pub fn apply(self, index: usize, level: Level) -> Level {
        if self.flips(index) { level.flipped() } else { level }
    }

    /// Whether it turns positive dependence into negative.
    pub fn is_quarter(self) -> bool {
        self.0 % 180 == 90
    }

    /// What it multiplies a rank correlation by.
    pub fn sign(self) -> f64 {
        if self.is_quarter() { -1.0 } else { 1.0 }
    }

    /// The rotation after a pair has changed places.
    pub fn swapped(self) -> Self {
        Self((360 - self.0) % 360)
    }

    /// A family's name in files and rankings, such as `clayton90`.
    pub fn label(self, family: &str) -> String {
        if self == Self::NONE { family.into() } else { format!("{family}{}", self.0) }
    }

    /// The family and the rotation in such a name.
    pub fn from_label(label: &str) -> Result<(&str, Self)> {
        let family = label.trim_end_matches(|c: char| c.is_ascii_digit());
        let degrees = &label[family.len()..];
        Ok((family, Self::new(if degrees.is_empty() { 0 } else { degrees.parse().unwrap_or(1) })?))
    }
}
