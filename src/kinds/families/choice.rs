//! Which families a fit tries, and the choice among them by AIC.

use super::model::check_frame;
use super::{Estimate, Family, FamilyFitOptions, Ranks, Request};
use crate::support::error::Result;
use crate::support::ranking::Ranking;

pub fn choose(
    ranks: &Ranks,
    options: &FamilyFitOptions,
    request: Request,
) -> Result<(Family, Estimate, Ranking)> {
    let frame = ranks.frame;
    // Only a matrix can hold that some columns repeat others, and no likelihood can tell so.
    // With too few rows, on the other hand, a matrix has an infinite likelihood.
    let (repeats, few) =
        (ranks.distinct()?.0.len() < ranks.varying()?.len(), ranks.rows() <= frame.size());
    let takes_part = |family: &&Family| match options.family {
        Some(wanted) => **family == wanted,
        None if repeats || frame.window > 1 && frame.size() > 2 => family.has("rho"),
        None => family.has("theta") || family.has("rho") && !few,
    };
    // With ties, the families are compared on some pairs, and only the winner needs the others.
    let score_only = options.family.is_none() && ranks.is_coarse();
    let fits = Family::all().iter().filter(takes_part).map(|&family| {
        let fitted = check_frame(family, frame)
            .and_then(|()| family.parametrisation.fit(ranks, Request { score_only, ..request }));
        let scored = fitted.map_err(|e| e.at(format_args!("model={family:?}"))).map(|estimate| {
            // Every family fits a table of two by two, and rounding errors should not choose.
            let aic =
                if score_only { (estimate.aic() * 1e3).round() / 1e3 } else { estimate.aic() };
            ((family, estimate), aic)
        });
        (family.name(), scored)
    });
    let ((family, mut estimate), ranking) = Ranking::choose("AIC", fits.collect())?;
    if score_only && family.has("rho") {
        estimate = family.parametrisation.fit(ranks, request)?;
    }
    Ok((family, estimate, ranking))
}
