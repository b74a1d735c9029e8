//! Fitting a model of any kind: the checks of the data before, and of the model after.

use super::{Model, dropped};
use crate::interface::Fitted;
use crate::marginal::Fitting;
use crate::options::{FitOptions, Missing};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, Matrix};
use crate::support::{limits, memory, parallel};

impl Model {
    /// Learns a model from `data`, whose rows are observations.
    pub fn fit(data: Matrix, options: &FitOptions) -> Result<Self> {
        limits::check_shape(data.dim(), 1)?;
        limits::check_rows(data.rows())?;
        let threads = parallel::thread_count(options.threads)?;
        ensure!(
            options.missing != Missing::Keep || options.model.keeps_missing(),
            Option,
            "for vectors, missing=keep needs model=auto, model=mixture or model=gaussian; missing=drop suits any"
        );
        let complete = complete_rows(data, options.missing)?;
        let used = match &complete {
            Some(values) => Matrix::new(values, data.dim(), Layout::RowMajor)?,
            None => data,
        };
        let fitting =
            Fitting { threads, estimate: options.estimate, residuals: false, seed: options.seed };
        let Fitted { kind, mut notes } = options.model.fit(used, fitting)?;
        if complete.is_some() {
            notes.warnings.extend(dropped::warning(data)?);
        }
        Ok(Self::with_notes(kind, notes))
    }
}

/// Checks the data. Where it has rows to drop, returns the others, row-major.
fn complete_rows(data: Matrix, missing: Missing) -> Result<Option<Vec<f64>>> {
    let Some((row, column, _)) = data.find(|value| !value.is_finite()) else { return Ok(None) };
    if let Some((row, column, value)) = data.find(f64::is_infinite) {
        let (row, column) = (row + 1, column + 1);
        return Err(error!(
            Data,
            "row {row}, column {column} is infinite ({value}); data must be finite"
        ));
    }
    if missing == Missing::Keep {
        let empty = (0..data.dim()).find(|&column| data.column(column).all(f64::is_nan));
        return empty.map_or(Ok(None), |c| Err(error!(Data, "every value is NaN").in_column(c)));
    }
    ensure!(
        missing == Missing::Drop,
        Data,
        "row {}, column {} is NaN; pass missing=drop to skip such rows, or missing=keep to use all that was observed",
        row + 1,
        column + 1
    );
    let mut values = memory::reserve(data.rows() * data.dim())?;
    let rows = (0..data.rows()).map(|row| data.row(row));
    values.extend(rows.filter(|row| !row.clone().any(f64::is_nan)).flatten());
    ensure!(
        !values.is_empty(),
        Data,
        "every row holds a NaN, so missing=drop leaves nothing to fit"
    );
    Ok(Some(values))
}
