//! The Gaussian and t copulas of the greatest pseudo-likelihood.

use super::likelihood::{NU, estimate, maximise, rebuilt, scores};
use super::{Scores, pairwise, shrinkage};
use crate::kinds::families::{Estimate, Method, Ranks, Request};
use crate::numeric::solve::minimum;
use crate::numeric::square::Square;
use crate::numeric::statistics::Standardised;
use crate::support::error::Result;
use crate::support::{limits, memory};

pub fn fit(ranks: &Ranks, has_nu: bool, request: Request) -> Result<Estimate> {
    let (frame, seeks_nu) = (ranks.frame, has_nu && request.nu.is_none());
    limits::check_matrix(frame.size())?;
    if frame.window > 1 && frame.size() > 2 {
        return yule_walker(ranks, request.threads);
    } else if ranks.is_coarse() {
        let (matrix, nu, likelihood, pairs) = pairwise::fit(ranks, has_nu, request)?;
        return estimate(matrix, nu, likelihood, (pairs + usize::from(seeks_nu)) as f64);
    }
    // A constant column says nothing, and a repeated one would make the likelihood infinite.
    let (columns, sources) = ranks.distinct()?;
    if request.method == Method::Shrinkage {
        return shrinkage::fit(ranks, (&columns, &sources), has_nu, request.nu);
    }
    let mut matrix = Square::identity(columns.len())?;
    let mut fit_at = |nu: Option<f64>| {
        maximise(&scores(ranks, &columns, Scores::new(nu))?, Scores::new(nu), &mut matrix, 1e-8)
    };
    let mut failure = Ok(());
    let sought = seeks_nu.then(|| match columns.len() {
        0 | 1 => NU.1,
        _ => libm::exp(minimum((libm::log(NU.0), libm::log(NU.1)), 4, 1e-5, |log_nu| {
            -fit_at(Some(libm::exp(log_nu))).map_err(|e| failure = Err(e)).unwrap_or(f64::NAN)
        })),
    });
    let nu = sought.or(request.nu);
    let likelihood = failure.and_then(|()| if columns.len() < 2 { Ok(0.0) } else { fit_at(nu) })?;
    let parameters = columns.len() * columns.len().saturating_sub(1) / 2 + usize::from(seeks_nu);
    estimate(rebuilt(&matrix, &sources)?, nu, likelihood, parameters as f64)
}

/// For a longer or wider series: the auto- and cross-correlations of the normal scores.
fn yule_walker(ranks: &Ranks, threads: usize) -> Result<Estimate> {
    let frame = ranks.frame;
    let matrix = if ranks.has_gaps() || ranks.is_coarse() {
        pairwise::lagged(ranks, threads)?
    } else {
        frame.observed(&memory::try_collect(ranks.columns.iter().map(|column| {
            let scores = column.twice.iter().map(|&twice| Scores::Normal.of(column.level(twice)));
            Standardised::new(&memory::collect(scores)?)
        }))?)?
    };
    let lower = matrix.cholesky()?.lower;
    let pivots =
        (frame.context()..frame.size()).map(|row| lower[row][row]).filter(|&pivot| pivot > 0.0);
    let likelihood = -(ranks.rows() as f64) * pivots.map(libm::log).sum::<f64>();
    estimate(matrix, None, likelihood, frame.pair_count() as f64)
}
