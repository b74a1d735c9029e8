//! From a sample to a member of a family, by the likelihood of its ranks.

use super::model::{FitSummary, check_frame};
use super::{Family, FamilyFitOptions, Frame, Measure, Parametric, Ranks};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::sort::rank;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::parallel;
use crate::support::ranking::Ranking;

/// Fits finite data with at least one row.
pub fn fit(data: Matrix, options: &FamilyFitOptions, fitting: Fitting) -> Result<Parametric> {
    let (frame, rows) = (Frame::new(data.dim(), options.window)?, data.rows());
    options.family.map_or(Ok(()), |family| check_frame(family, frame))?;
    frame.check_rows(rows)?;
    let columns = parallel::map(fitting.threads, frame.dim, |column| rank(data.column(column)))?;
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, frame.dim, fitting, |c| {
            &columns[c].sorted
        })?;
    let (ranks, heaped) = Ranks::new(frame, columns, fitting.seed)?;

    // Only a matrix can hold that some columns repeat others, and no likelihood can tell so.
    // With too few rows, on the other hand, a matrix has an infinite likelihood.
    let (repeats, few) =
        (ranks.distinct()?.0.len() < ranks.varying()?.len(), ranks.rows() <= frame.size());
    let takes_part = |family: &&Family| match options.family {
        Some(wanted) => **family == wanted,
        None if repeats || frame.window > 1 && frame.size() > 2 => family.has("rho"),
        None => family.has("theta") || family.has("rho") && !few,
    };
    let fits = Family::all().iter().filter(takes_part).map(|&family| {
        let fitted = check_frame(family, frame)
            .and_then(|()| family.parametrisation.fit(&ranks, fitting.threads));
        let fitted = fitted.map_err(|e| e.at(format_args!("model={family:?}")));
        (family.name(), fitted.map(|(parameters, aic)| ((family, parameters), aic)))
    });
    let ((family, parameters), ranking) = Ranking::choose("AIC", fits.collect())?;
    let warning = if frame.size() == 1 || !family.has("tau") {
        None
    } else if let Some(column) = heaped {
        Some(format!(
            "column {} has many equal values, so the fit understates its dependence; model=empirical and model=norta do not",
            column + 1
        ))
    } else if family.has("rho") {
        few.then(|| {
            format!(
                "{} rows are too few for a matrix of {} correlations",
                ranks.rows(),
                frame.pair_count()
            )
        })
    } else {
        let (fitted, observed) =
            (family.parametrisation.rank_correlation(Measure::Tau, &parameters)?[0], ranks.tau()?);
        ((fitted - observed).abs() > f64::max(0.1, 2.0 / (rows as f64).sqrt()))
            .then(|| format!("the family does not suit the data: its Kendall's tau is {fitted:.2}, and theirs {observed:.2}"))
    };
    Parametric::new(family, frame.window, marginals, parameters, FitSummary { ranking, warning })
}
