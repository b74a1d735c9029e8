//! The copula of Student's t distribution.

use crate::kinds::families::elliptical::EllipticalFamily;

pub static FAMILY: EllipticalFamily = EllipticalFamily { has_nu: true };
