//! The Gaussian copula.

use crate::families::elliptical::EllipticalForm;

pub static FORM: EllipticalForm = EllipticalForm { has_nu: false };
