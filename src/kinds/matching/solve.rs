//! From a target to the Gaussian copula that attains it.

use super::link::Links;
use super::nearest::nearest;
use super::{MatchOptions, Matched, Method, Repair, gaps};
use crate::interface::Fitted;
use crate::kinds::families::{Correlation, Frame, Parametric, from_partial};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::sort::rank;
use crate::numeric::square::Square;
use crate::numeric::statistics::Standardised;
use crate::support::error::{ErrorKind, Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::message::{message, opt};
use crate::support::text::{short, to_digits};
use crate::support::{limits, memory, parallel};

/// A partial correlation that is out of reach gets this one, so that later columns keep a share.
const NEARLY_ONE: f64 = 0.99;

pub fn create(
    method: Method,
    dim: usize,
    options: &MatchOptions,
    values: &[f64],
) -> Result<Matched> {
    let frame = Frame::new(dim, options.window)?;
    ensure!(
        method == Method::Norta || frame.window == 1,
        Option,
        "{} is for vectors; {} takes a window",
        opt!("model=cvine"),
        opt!("model=norta")
    );
    let target = frame.stated(options.rho.or(options.spearman), values)?;
    solve(
        method,
        frame,
        MarginalSpec::create_all("marginals", &options.marginals, dim)?,
        target,
        options,
    )
}

/// Fits data in which every column has a value. NaN is a missing one.
pub fn fit(data: Matrix, options: &MatchOptions, fitting: Fitting) -> Result<Fitted> {
    let (frame, rows) = (Frame::new(data.dim(), options.window)?, data.rows());
    limits::check_matrix(frame.size())?;
    ensure!(
        options.rho.is_none() && !options.is_ranked()?,
        Option,
        "a fit takes its target from the data, not from rho or spearman"
    );
    frame.check_rows(rows)?;
    let sorted = parallel::map(fitting.threads, frame.dim, |column| {
        let mut values = memory::collect(data.column(column))?;
        values.retain(|value| !value.is_nan());
        Ok(rank(values.into_iter())?.sorted)
    })?;
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, frame.dim, fitting, |c| &sorted[c])?;
    let (target, findings) = if sorted.iter().all(|values| values.len() == rows) {
        let columns = parallel::map(fitting.threads, frame.dim, |column| {
            Standardised::new(&memory::collect(data.column(column))?)
        })?;
        (frame.observed(&columns)?, Vec::new())
    } else {
        gaps::correlations(frame, data)?
    };
    let mut fitted = Fitted::new(solve(Method::Norta, frame, marginals, target, options)?);
    fitted.notes.findings = findings;
    Ok(fitted)
}

fn solve(
    method: Method,
    frame: Frame,
    marginals: Vec<Marginal>,
    target: Square,
    options: &MatchOptions,
) -> Result<Matched> {
    let (repair, ranked) = (options.repair, options.is_ranked()?);
    let measure = if ranked { "Spearman correlation" } else { "correlation" };
    let hint = message!("{} goes ahead with the nearest feasible matrix", opt!("repair=nearest"));
    let (mut links, mut missed) = (Links::new(&marginals, ranked)?, false);
    let pairwise = frame.matrix(|i, j| {
        let (rho, reached) = links.latent((i, j), target[i][j])?;
        if !reached && repair == Repair::None {
            let [low, high] = [-1.0, 1.0].map(|sign| to_digits(links.extreme((i, j), sign), 6));
            let (pair, wanted) = (frame.name(i, j), short(target[i][j]));
            return Err(error!(Infeasible, "{pair}: the {measure} {wanted} is outside the attainable range from {low} to {high}; {hint}"));
        }
        missed |= !reached;
        Ok(rho)
    })?;
    let mut feasible = |matrix: &Square, what: &str| {
        let bounded = frame.matrix(|i, j| Ok(matrix[i][j].clamp(-1.0, 1.0)))?;
        match Correlation::new(bounded.copy()?) {
            Err(error) if error.kind() == ErrorKind::Infeasible => {
                ensure!(repair == Repair::Nearest, Infeasible, "{what}: {}; {hint}", error.parts());
                missed = true;
                Correlation::new(nearest(frame, &bounded)?)
            }
            other => other,
        }
    };
    let latent = match method {
        Method::Norta => feasible(&pairwise, "the latent correlations")?,
        // Each pair is matched as if its partial correlation were a plain one.
        Method::Cvine => {
            let wanted = feasible(&target, "the target")?.partial()?;
            let partial = frame.matrix(|i, j| {
                let (rho, reached) = links.latent((i, j), wanted[i][j])?;
                missed |= !reached;
                Ok(if reached { rho } else { NEARLY_ONE * rho })
            })?;
            Correlation::new(from_partial(&partial)?)?
        }
    };
    let attained = frame.matrix(|i, j| links.attained((i, j), latent.matrix[i][j]))?;
    Ok(Matched {
        method,
        gaussian: Parametric::gaussian(frame.window, marginals, latent)?.into(),
        target,
        attained,
        missed,
        ranked,
    })
}
