//! From a sample to a member of a family, by the likelihood of its ranks.

use super::choice::Choice;
use super::elliptical;
use super::elliptical::incomplete::{self, Completion};
use super::ranks::RankedColumn;
use super::summary::{FitSummary, Statistics};
use super::{
    Estimate, Family, FamilyFitOptions, Frame, Parametric, Ranks, Request, choice, gaps, goodness,
};
use crate::interface::{Fault, Finding, Fitted};
use crate::marginal::{Fitting, MarginalSpec};
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::message::{message, opt};
use crate::support::ranking::Ranking;
use crate::support::syntax::per_column;
use crate::support::{memory, parallel};

/// Fits data in which every column has a value. NaN stands for a missing one.
pub fn fit(data: Matrix, options: &FamilyFitOptions, fitting: Fitting) -> Result<Fitted> {
    let (frame, threads) = (Frame::new(data.dim(), options.window)?, fitting.threads);
    options.family.map_or(Ok(()), |family| family.check_frame(frame))?;
    let request =
        Request { nu: options.nu, rotation: options.check()?, threads, ..Request::default() };
    frame.check_rows(data.rows())?;
    let (mut columns, mut sorted) = (memory::reserve(frame.dim)?, memory::reserve(frame.dim)?);
    for (column, values) in
        parallel::map(threads, frame.dim, |c| RankedColumn::new(data.column(c)))?
    {
        columns.push(column);
        sorted.push(values);
    }
    let (ranks, mut findings) = (Ranks::new(frame, columns)?, Vec::new());
    ensure!(
        options.bootstrap == 0 || !ranks.partial || frame.window > 1,
        Option,
        "bootstrap cannot repeat why values are missing from vectors; it needs {}",
        opt!("missing=drop")
    );
    let completion = (ranks.partial && frame.window == 1)
        .then(|| incomplete::fit(&ranks, fitting.seed, threads))
        .transpose()?;
    if let Some(completion) = &completion {
        findings.extend(gaps::unseen_ends(&completion.positions, ranks.rows()));
        complete(&mut sorted, &completion.positions, ranks.rows(), &options.marginals)?;
    }
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, frame.dim, fitting, |c| &sorted[c])?;

    let (choice, ranking) = match (&completion, options.family) {
        (Some(completion), _) => {
            let (family, count) = (Family::GAUSSIAN, completion.count as f64);
            let matrix = completion.matrix.copy()?;
            let estimate =
                elliptical::likelihood::estimate(matrix, None, completion.log_likelihood, count)?;
            let aic = estimate.aic();
            Ranking::choose(
                "AIC",
                vec![(family.name(), Ok((Choice { family, request, estimate }, aic)))],
            )?
        }
        (None, Some(family)) => choice::single(&ranks, family, request)?,
        (None, None) => choice::best(&ranks, request)?,
    };
    let p_value = (options.bootstrap > 0)
        .then(|| goodness::p_value(&ranks, &choice, options.bootstrap, fitting.seed))
        .transpose()?;
    let Choice { family, request, estimate: Estimate { parameters, log_likelihood, .. } } = choice;
    let mut standard_errors = match &completion {
        Some(Completion { matrix, scores, .. }) => {
            elliptical::errors::of_correlations(&ranks, (matrix, None), Some(scores), threads)?
        }
        None => family.parametrisation.standard_errors(&ranks, &parameters, request)?,
    };
    standard_errors
        .iter_mut()
        .filter(|error| !error.is_finite())
        .for_each(|error| *error = f64::NAN);
    findings.extend(gaps::unpaired(&ranks));
    if family.has("rho") && frame.size() > 1 && ranks.rows() <= frame.size() {
        let (rows, count) = (ranks.rows(), frame.pair_count());
        let text = message!("{rows} rows are too few for a matrix of {count} correlations");
        findings.push(Finding::new(Fault::Estimate, text));
    }
    let summary = FitSummary {
        ranking,
        statistics: Some(Statistics { log_likelihood, standard_errors, p_value }),
    };
    let mut fitted =
        Fitted::new(Parametric::new(family, frame.window, marginals, parameters, summary)?);
    fitted.notes.findings = findings;
    Ok(fitted)
}

/// Replaces the sorted values of each column that has `positions` by those of all `rows`.
fn complete(
    sorted: &mut [Vec<f64>],
    positions: &[Vec<f64>],
    rows: usize,
    marginals: &[MarginalSpec],
) -> Result<()> {
    let specs = per_column("marginals", marginals, &MarginalSpec::Auto, sorted.len())?;
    for ((values, positions), spec) in sorted.iter_mut().zip(positions).zip(specs) {
        if !positions.is_empty() {
            let whole = values.iter().all(|value| value.fract() == 0.0);
            let interpolate = !whole && *spec != MarginalSpec::Step;
            *values = incomplete::completed(values, positions, rows, interpolate)?;
        }
    }
    Ok(())
}
