//! `model=auto`: tries the kinds that suit the data, and takes the best.

mod labels;
mod race;
pub mod series;
mod vectors;

use std::sync::Arc;

use crate::interface::{Fit, Fitted, Kind, Schema, Stored};
use crate::marginal::{Fitting, MarginalSpec};
use crate::series::clock::Periods;
use crate::support::codec::Reader;
use crate::support::error::{Result, error};
use crate::support::limits;
use crate::support::matrix::Matrix;
use crate::support::syntax::{Pairs, Term};

/// How to let the library choose a model.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct AutoOptions {
    /// 1 for vectors; 2 or more for a series, whose memory is chosen too.
    pub window: usize,
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
    pub(crate) schema: Schema,
}

impl Default for AutoOptions {
    fn default() -> Self {
        Self { window: 1, marginals: Vec::new(), schema: Schema::default() }
    }
}

pub(crate) struct Auto;

impl Stored for Auto {
    const TAG: &str = "auto";

    fn load(_: &mut Reader) -> Result<Arc<dyn Kind>> {
        Err(error!(Format, "its kind is auto, but a file holds the model that auto chose"))
    }
}

impl Fit<AutoOptions> for Auto {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<AutoOptions> {
        Ok(AutoOptions {
            window: pairs.one("window", Term::count)?.unwrap_or(1),
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
            schema: Schema::default(),
        })
    }

    fn most_columns(options: &AutoOptions) -> usize {
        if options.window > 1 { usize::MAX } else { super::mixture::MOST_COLUMNS }
    }

    fn keeps_missing(_: &AutoOptions) -> bool {
        true
    }

    fn marginals_option(options: &mut AutoOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn schema_option(options: &mut AutoOptions) -> Option<&mut Schema> {
        Some(&mut options.schema)
    }

    fn fit(data: Matrix, options: &AutoOptions, fitting: Fitting) -> Result<Fitted> {
        limits::check_shape(data.dim(), options.window)?;
        match options.window {
            1 => vectors::fit(data, options, fitting),
            _ => series::fit(data, options, Periods::default(), fitting),
        }
    }
}
