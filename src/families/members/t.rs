//! The copula of Student's t distribution.

use crate::families::elliptical::EllipticalForm;

pub static FORM: EllipticalForm = EllipticalForm { has_nu: true };
