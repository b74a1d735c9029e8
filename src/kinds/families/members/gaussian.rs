//! The Gaussian copula.

use crate::kinds::families::elliptical::EllipticalFamily;

pub static FAMILY: EllipticalFamily = EllipticalFamily { has_nu: false };
