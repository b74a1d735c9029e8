//! The choice among models of vectors.

use super::AutoOptions;
use crate::interface::Fitted;
use crate::kinds::{FamilyFitOptions, FitKind};
use crate::marginal::Fitting;
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;

pub fn fit(data: Matrix, options: &AutoOptions, fitting: Fitting) -> Result<Fitted> {
    ensure!(data.find(f64::is_nan).is_none(), Data, "the families need complete rows");
    let (window, marginals) = (options.window, options.marginals.clone());
    FitKind::Family(FamilyFitOptions { window, marginals, ..Default::default() }).fit(data, fitting)
}
