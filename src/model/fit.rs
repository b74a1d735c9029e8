//! Fitting a model of any kind: the checks of the data before, and of the model after.

use super::advice::Adviser;
use super::{Model, dropped, own_findings};
use crate::checks;
use crate::interface::{Fault, Finding, Fitted, Remedy, Schema};
use crate::kinds::periodic::Adjusted;
use crate::kinds::{FitKind, auto, blanks, ruled};
use crate::marginal::{Fitting, MarginalSpec};
use crate::options::{FitOptions, Missing};
use crate::series::clock::Periods;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Layout, Matrix};
use crate::support::message::{Col, Value, message, opt};
use crate::support::names::Names;
use crate::support::syntax::per_column;
use crate::support::types::ColumnType;
use crate::support::{limits, memory, parallel};

impl Model {
    /// Learns a model from `data`, whose rows are observations.
    pub fn fit(data: Matrix, options: &FitOptions) -> Result<Self> {
        limits::check_shape(data.dim(), 1)?;
        limits::check_rows(data.rows())?;
        let names =
            Names::new(&options.names, data.dim())?.with_types(&options.types, data.dim())?;
        names.check_codes(data)?;
        Ok(Self::fit_by_numbers(data, options).map_err(|e| names.put_in_error(e))?.named(names))
    }

    fn fit_by_numbers(data: Matrix, options: &FitOptions) -> Result<Self> {
        let threads = parallel::thread_count(options.threads)?;
        options.check()?;
        let periods = Periods::new(&options.period)?;
        let has_period = !periods.lengths().is_empty();
        let complete = complete_rows(data, options.missing, has_period)?;
        let used = match &complete {
            Some(values) => Matrix::new(values, data.dim(), Layout::RowMajor)?,
            None => data,
        };
        let fitting =
            Fitting { threads, estimate: options.estimate, residuals: false, seed: options.seed };
        let types = per_column("types", &options.types, &ColumnType::Number, data.dim())?;
        let schema = schema(used, &types, options.missing)?;
        let specs = options.marginals();
        let specs = per_column("marginals", &specs, &MarginalSpec::Auto, data.dim())?;
        let inner = |data: Matrix, schema: &Schema| {
            fit_kind(data, &options.model, schema, periods, fitting)
        };
        let Fitted { kind, mut notes } = match options.keeps_rules() {
            true => {
                let is_series = has_period || is_series(&options.model);
                let table = ruled::Table {
                    data: used,
                    schema: &schema,
                    types: &types,
                    specs: &specs,
                    is_series,
                };
                ruled::fit(table, fitting, &inner)?
            }
            false => inner(used, &schema)?,
        };
        let findings = &mut notes.findings;
        findings.extend(own_findings(&*kind));
        if complete.is_some() {
            findings.extend(dropped::finding(data)?);
        }
        if kind.window() > 1 && used.rows() < data.rows() {
            let text = message!(
                "{} closed the series up over {} rows, which joins rows that were not neighbours",
                opt!("missing=drop"),
                data.rows() - used.rows()
            );
            findings.push(Finding::new(Fault::Gaps, text).mended_by(&[Remedy::KeepGaps]));
        }
        let in_data_units = memory::collect(specs.into_iter().map(MarginalSpec::is_learnt))?;
        findings.extend(checks::findings(used, &kind, &schema, &in_data_units)?);
        findings.sort_by(|a, b| b.size.total_cmp(&a.size));
        Adviser { options, data, kind: &*kind }.advise(&mut notes)?;
        Ok(Self::with_notes(kind, notes))
    }
}

fn is_series(model: &FitKind) -> bool {
    match model {
        FitKind::Auto(own) => own.window > 1,
        FitKind::Empirical(own) => own.window > 1,
        FitKind::Family(own) => own.window > 1,
        FitKind::Norta(own) => own.window > 1,
        FitKind::Ngar(_) => true,
        other => other.is_series_by_itself(),
    }
}

fn schema(data: Matrix, types: &[&ColumnType], missing: Missing) -> Result<Schema> {
    let imitated = if missing == Missing::Imitate { data.dim() } else { 0 };
    Ok(Schema {
        categories: memory::collect(types.iter().map(|own| own.is_category()))?,
        blanks: memory::collect((0..imitated).map(|column| data.column(column).any(f64::is_nan)))?,
    })
}

/// Fits a kind within the layers for blanks and for a period, as far as those are needed.
fn fit_kind(
    data: Matrix,
    model: &FitKind,
    schema: &Schema,
    periods: Periods,
    fitting: Fitting,
) -> Result<Fitted> {
    let mut model = model.clone();
    if let Some(own) = model.schema() {
        own.clone_from(schema);
    }
    let inner = |data: Matrix, model: &FitKind| match model {
        model if periods.lengths().is_empty() => model.fit(data, fitting),
        FitKind::Auto(auto) => {
            ensure!(auto.window > 1, Option, "period is for a series; add {}", opt!("window=2"));
            auto::series::fit(data, auto, periods, fitting)
        }
        model => Adjusted::new(data, periods, fitting.threads)?.fit(model, fitting),
    };
    if !schema.blanks.contains(&true) {
        return inner(data, &model);
    }
    let specs = model.marginals().map(std::mem::take).unwrap_or_default();
    blanks::fit(data, schema, &specs, fitting, |coded, specs| {
        model.marginals().into_iter().for_each(|own| own.clone_from(&specs));
        inner(coded, &model)
    })
}

/// Checks the data. Where it has rows to drop, returns the others, row-major. With a period they
/// stay as gaps, since the clock goes on.
fn complete_rows(data: Matrix, missing: Missing, has_period: bool) -> Result<Option<Vec<f64>>> {
    let Some((row, column, _)) = data.find(|value| !value.is_finite()) else { return Ok(None) };
    if let Some((row, column, value)) = data.find(f64::is_infinite) {
        let (row, column) = (row + 1, Col(column));
        return Err(error!(
            Data,
            "row {row}, column {column} is infinite ({value}); data must be finite"
        ));
    }
    if missing == Missing::Imitate {
        return Ok(None);
    } else if missing == Missing::Keep {
        let empty = (0..data.dim()).find(|&column| data.column(column).all(f64::is_nan));
        return empty.map_or(Ok(None), |c| {
            Err(error!(Data, "every value is {}", Value(f64::NAN)).in_column(c))
        });
    }
    ensure!(
        missing == Missing::Drop,
        Data,
        "row {}, column {} is {}; pass {} to skip such rows, {} to use all that was observed, or {} to generate blanks too",
        row + 1,
        Col(column),
        Value(f64::NAN),
        opt!("missing=drop"),
        opt!("missing=keep"),
        opt!("missing=imitate")
    );
    let mut values = memory::reserve(data.rows() * data.dim())?;
    let rows = (0..data.rows()).map(|row| data.row(row));
    for row in rows {
        match row.clone().any(f64::is_nan) {
            false => values.extend(row),
            true if has_period => values.extend(row.map(|_| f64::NAN)),
            true => {}
        }
    }
    ensure!(
        values.iter().any(|value| !value.is_nan()),
        Data,
        "every row holds a NaN, so {} leaves nothing to fit",
        opt!("missing=drop")
    );
    Ok(Some(values))
}
