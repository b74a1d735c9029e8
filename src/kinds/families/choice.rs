//! Which families a fit tries, and the choice among them by AIC.

use super::{Estimate, Family, Method, Ranks, Request, Rotation, inversion};
use crate::support::error::Result;
use crate::support::message::opt;
use crate::support::ranking::Ranking;

/// Beyond this many values, a search takes long enough for a rotation that is far behind to be left out.
const MANY_VALUES: usize = 20_000;
/// It is far behind if its log-likelihood at the data's Kendall's tau is below this share of the
/// leader's, less a margin. A search from there gains much less: tau's θ is within a few standard
/// errors of the likeliest if the family fits. The margin covers weak dependence, where a tenth is noise.
const CONTENDER: f64 = 0.9;
const MARGIN: f64 = 20.0;

/// A family that was fitted, and how.
pub(super) struct Choice {
    pub family: Family,
    pub request: Request,
    pub estimate: Estimate,
}

/// The fits so far, by name and with their AIC.
struct Contest<'a> {
    ranks: &'a Ranks,
    entries: Vec<(String, Result<(Choice, f64)>)>,
}

impl Contest<'_> {
    /// Fits a family, and returns its AIC.
    fn enter(&mut self, family: Family, request: Request) -> f64 {
        let fitted = family
            .check_frame(self.ranks.frame)
            .and_then(|()| family.parametrisation.fit(self.ranks, request))
            .map_err(|e| e.at(format_args!("{}", opt!("model={family:?}"))));
        let aic = fitted.as_ref().map_or(f64::INFINITY, Estimate::aic);
        // Every family fits a table of two by two, and rounding errors should not choose.
        let aic = if request.score_only { (aic * 1e3).round() / 1e3 } else { aic };
        let name = match request.method {
            Method::Shrinkage => format!("{family:?} shrunk"),
            Method::Inversion => format!("{family:?} by tau"),
            _ => request.rotation.label(family.name()),
        };
        self.entries
            .push((name, fitted.map(|estimate| (Choice { family, request, estimate }, aic))));
        aic
    }

    fn leader(&self) -> Option<&Choice> {
        let fits = self.entries.iter().filter_map(|entry| entry.1.as_ref().ok());
        fits.filter(|fit| fit.1.is_finite()).min_by(|a, b| a.1.total_cmp(&b.1)).map(|fit| &fit.0)
    }

    fn finish(self) -> Result<(Choice, Ranking)> {
        let (names, fits): (Vec<_>, Vec<_>) = self.entries.into_iter().unzip();
        Ranking::choose("AIC", names.iter().map(String::as_str).zip(fits).collect())
    }
}

/// Whether the θ of a family with an edge may have to come from Kendall's tau.
fn is_strongly_negative(ranks: &Ranks) -> Result<bool> {
    Ok(ranks.frame.size() == 2 && !ranks.is_coarse() && ranks.tau()? < inversion::STRONG)
}

/// The number of distinct columns, if their correlations can be shrunk; else 0.
fn shrinkable(ranks: &Ranks) -> Result<usize> {
    let suits = ranks.frame.window == 1 && !ranks.is_coarse() && ranks.rows() >= 5;
    Ok(Some(ranks.distinct()?.0.len()).filter(|&size| suits && size >= 5).unwrap_or(0))
}

/// With so few rows, the likelihood of a family with ν is greatest where a few of them decide the matrix.
fn is_too_wide_for_nu(ranks: &Ranks) -> Result<bool> {
    Ok(4 * ranks.rows() <= 5 * shrinkable(ranks)?)
}

/// Fits one family by the method that suits the data.
pub fn single(ranks: &Ranks, family: Family, request: Request) -> Result<(Choice, Ranking)> {
    let mut contest = Contest { ranks, entries: Vec::new() };
    let has_edge = family.parametrisation.has_edge() && request.rotation == Rotation::NONE;
    let method = if family.has("nu") && is_too_wide_for_nu(ranks)? {
        Method::Shrinkage
    } else if has_edge && is_strongly_negative(ranks)? {
        Method::Inversion
    } else {
        Method::Likelihood
    };
    if !contest.enter(family, Request { method, ..request }).is_finite()
        && method != Method::Likelihood
    {
        contest.enter(family, request);
    }
    contest.finish()
}

/// Fits every family that suits the data.
pub fn best(ranks: &Ranks, request: Request) -> Result<(Choice, Ranking)> {
    let (frame, rows, mut contest) =
        (ranks.frame, ranks.rows(), Contest { ranks, entries: Vec::new() });
    // With ties, the families are compared on some pairs, and only the winner needs the others.
    let request = Request { score_only: ranks.is_coarse(), ..request };
    let by = |method: Method| Request { method, ..request };
    // Only a matrix can hold that some columns repeat others, and no likelihood can tell so.
    // With too few rows, on the other hand, a matrix has an infinite likelihood.
    let needs_matrix =
        ranks.distinct()?.0.len() < ranks.varying()?.len() || frame.window > 1 && frame.size() > 2;
    let (takes_matrix, size) =
        (needs_matrix || rows > frame.size() || ranks.is_coarse(), shrinkable(ranks)?);
    let families = |test: fn(&Family) -> bool| Family::all().iter().copied().filter(test);
    if takes_matrix {
        for family in families(|family| family.has("rho") && !family.has("nu")) {
            contest.enter(family, request);
        }
    }
    if !needs_matrix {
        // One without parameters is independence, which each of the others holds.
        for family in
            families(|family| !family.has("rho") && !family.parametrisation.keys().is_empty())
        {
            contest.enter(family, request);
        }
        // A rotation has dependence of one sign only, so the data's tau rules out half of them.
        let tau = ranks.tau()?;
        let suits =
            |rotation: &Rotation| *rotation != Rotation::NONE && rotation.sign() * tau > 0.0;
        for rotation in Rotation::ALL.into_iter().filter(suits) {
            for family in families(|family| family.has("rotate")) {
                let leader = contest.leader().filter(|_| rows * frame.size() > MANY_VALUES);
                // −AIC/2 is the log-likelihood less the number of parameters.
                let hopeless =
                    leader.map(|leader| CONTENDER * -0.5 * leader.estimate.aic() - MARGIN);
                contest.enter(family, Request { rotation, hopeless, ..by(Method::Nearby) });
            }
        }
    }
    let leads = |contest: &Contest, test: fn(&Choice) -> bool| contest.leader().is_some_and(test);
    // One θ may lead only because a whole matrix costs too many parameters for so few rows.
    let wants_shrinkage = |contest: &Contest| {
        2 * size * size.saturating_sub(1) > rows
            && leads(contest, |leader| leader.family.has("theta"))
    };
    let shrink = |contest: &mut Contest| {
        for family in families(|family| family.has("rho")) {
            contest.enter(family, by(Method::Shrinkage));
        }
    };
    let shrunk_first = rows < 2 * size && wants_shrinkage(&contest);
    if shrunk_first {
        shrink(&mut contest);
    }
    // With that few rows the search for ν is slow to converge, and no match for shrinkage.
    let is_beaten = leads(&contest, |leader| leader.request.method == Method::Shrinkage);
    if takes_matrix && !is_beaten && !is_too_wide_for_nu(ranks)? {
        for family in families(|family| family.has("rho") && family.has("nu")) {
            contest.enter(family, request);
        }
    }
    if !shrunk_first && wants_shrinkage(&contest) {
        shrink(&mut contest);
    }
    if !needs_matrix && is_strongly_negative(ranks)? {
        for family in families(|family| family.parametrisation.has_edge()) {
            // Where both have a likelihood, the estimate from tau is the better of the two.
            let is_negative = |leader: &Choice| leader.estimate.parameters.theta < Some(0.0);
            if contest.enter(family, by(Method::Inversion)).is_finite()
                && contest
                    .leader()
                    .is_some_and(|leader| leader.family == family && is_negative(leader))
            {
                contest.entries.retain(|entry| entry.0 != family.name());
            }
        }
    }
    let (mut choice, ranking) = contest.finish()?;
    choice.request = Request { score_only: false, hopeless: None, ..choice.request };
    if request.score_only && choice.family.has("rho") {
        choice.estimate = choice.family.parametrisation.fit(ranks, choice.request)?;
    }
    Ok((choice, ranking))
}
