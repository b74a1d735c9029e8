//! The shape of each quantity. A name has one meaning in all kinds.

use super::Model;
use crate::support::axis::Axis::{self, Other};
use crate::support::error::{Result, error};

impl Model {
    /// The axes of the numbers that [`get`](Self::get) gives for `name`.
    pub fn shape(&self, name: &str) -> Result<Vec<Axis>> {
        let name = self.quantity_named(name)?;
        let (columns, window) = (Axis::Columns(self.dim()), Axis::Coordinates(self.coordinates()));
        let count = |name| self.get(name).map(|values| values.len());
        let like = |name| count(name).map(Other);
        let has_matrix = self.quantities().contains(&"rho") && self.coordinates() > 1;
        Ok(match name {
            "rho" | "partial" | "target" | "attained" => vec![window; 2],
            "tau" | "spearman" if has_matrix => vec![window; 2],
            "noise_rho" => vec![columns; 2],
            "k" | "cells" | "blanks" | "leaves" | "mean" | "cv" => vec![columns],
            "coefficients" | "autocorrelations" => vec![columns, Other(count(name)? / self.dim())],
            "means" => vec![like("weights")?, columns],
            "covariances" => vec![like("weights")?, columns, columns],
            "standard_errors" => vec![like("parameters")?],
            "parameter_covariance" => vec![like("parameters")?; 2],
            "transitions" => vec![Other(count(name)?.isqrt()); 2],
            "matrices" => vec![Other(count(name)? / count("stationary")?), like("stationary")?],
            "aic"
            | "cross_independence"
            | "groups"
            | "independence"
            | "innovation"
            | "marginal_parameters"
            | "order"
            | "parameters"
            | "period"
            | "phases"
            | "powers"
            | "scales"
            | "sizes"
            | "stationary"
            | "times"
            | "weights" => vec![like(name)?],
            "burn_in" | "bytes" | "cdf_error" | "components" | "converged" | "coordinates"
            | "dim" | "gof_p_value" | "lags" | "log_likelihood" | "nu" | "replay_share"
            | "rotate" | "rows" | "sign" | "spearman" | "start" | "states" | "step"
            | "stitching" | "tau" | "theta" | "window" => Vec::new(),
            _ => return Err(error!(Internal, "the shape of '{name}' is not known")),
        })
    }
}
