//! `best`: choosing among the laws that suit a column.

use super::estimate::Estimator;
use super::findings::Findings;
use super::formula::Distribution;
use super::{Standard, checks, likelihood};
use crate::marginal::Estimate;
use crate::marginal::laws::LAWS;
use crate::support::error::Result;
use crate::support::message::message;
use crate::support::ranking::Ranking;

/// Whole numbers whose quartiles are twice this far apart have masses that are as good as densities.
const WIDE: f64 = 50.0;

/// A flexible law imitates plain ones, and often edges them out by chance. It must lead by this
/// much AIC, or by this much of the Cramér-von Mises statistic, n times the distance.
const CLEAR_AIC: f64 = 4.0;
const CLEAR_DISTANCE: f64 = 0.15;
/// Fewer values say nothing of a shape beside a location and a scale.
const FEWEST_FOR_FLEXIBLE: usize = 20;
/// A law's AIC on the summary is trusted to within 1 and this much for each value.
const SUMMARY_ERROR: f64 = 1e-4;
/// A summary that misjudged one law may misjudge another by this many times as much.
const MISJUDGED: f64 = 4.0;

/// A law that `best` tries, and how it fared.
struct Candidate {
    open: Distribution,
    fit: Result<(Distribution, f64)>,
    /// Whether that was a quick fit, which a thorough one may move.
    rough: bool,
}

impl Candidate {
    fn name(&self) -> &'static str {
        self.open.parts[0].law().name
    }

    fn score(&self) -> f64 {
        self.fit.as_ref().ok().map(|fit| fit.1).filter(|x| x.is_finite()).unwrap_or(f64::INFINITY)
    }
}

/// The best distribution among candidates, and their ranking.
fn rank<'a>(
    criterion: &str,
    candidates: impl IntoIterator<Item = &'a Candidate>,
) -> Result<(Distribution, Ranking)> {
    Ranking::choose(criterion, candidates.into_iter().map(|c| (c.name(), c.fit.clone())).collect())
}

impl Estimator<'_> {
    /// The best of the laws that suit the column. Masses and densities cannot be compared, so a
    /// column of counts gets a law of counts, unless they spread widely.
    pub fn best(self) -> Result<Standard> {
        let counts = self.not_a_count().is_none();
        let usual = if self.fitting.residuals { Estimate::Distance } else { Estimate::Likelihood };
        let by_distance = self.fitting.estimate.unwrap_or(usual) == Estimate::Distance && !counts;
        let criterion = if by_distance { "distance" } else { "AIC" };
        let wide = self.sample.half_width().is_ok_and(|width| width > WIDE);
        let (mut plain, mut flexible) = (Vec::new(), Vec::new());
        for law in LAWS {
            let open = Distribution::new(law.name, &[])?;
            let enough = !law.is_flexible() || self.sorted.len() >= FEWEST_FOR_FLEXIBLE;
            if enough && (open.is_discrete() == counts || counts && wide) {
                let candidate = self.screen(open, by_distance)?;
                if law.is_flexible() { &mut flexible } else { &mut plain }.push(candidate);
            }
        }

        let clear = if by_distance { CLEAR_DISTANCE / self.sample.size() } else { CLEAR_AIC };
        let leader = flexible.iter_mut().min_by(|a, b| a.score().total_cmp(&b.score()));
        let mut chosen = None;
        if let Some(leader) = leader
            && self.displaces(leader, &plain, clear)?
        {
            self.refit(leader, by_distance)?;
            chosen = leader.fit.clone().ok().map(|fit| fit.0);
        }
        let distribution = match chosen {
            Some(distribution) => distribution,
            None => self.settle(&mut plain).and_then(|()| rank(criterion, &plain))?.0,
        };

        let mut ranking = rank(criterion, plain.iter().chain(&flexible))?.1;
        let name = distribution.parts[0].law().name;
        let place = ranking.places.iter().position(|place| place.0 == name).unwrap_or(0);
        ranking.places[..=place].rotate_right(1);
        let standard = Standard::new(distribution)?;
        let misfit = self.misfit(&standard)?;
        let far = checks::disproportion(&standard, self.sorted).map(|found| found.text);
        let warning = misfit
            .into_iter()
            .chain(far)
            .reduce(|first, second| message!("{first}. Also, {second}"));
        Ok(Standard { findings: Findings { ranking, warning }, ..standard })
    }

    /// A law's fit, by a quick way where there is one.
    fn screen(&self, open: Distribution, by_distance: bool) -> Result<Candidate> {
        let flexible = open.parts[0].law().is_flexible();
        let (fit, rough) = match &self.summary {
            _ if by_distance && flexible => (self.roughly_by_distance(&open), true),
            Some(summary) if !by_distance && !flexible => {
                (likelihood::maximise(&open, summary), true)
            }
            _ => (self.score(&open, by_distance), false),
        };
        match fit {
            Err(error) if error.is_fatal() => Err(error),
            fit => Ok(Candidate { open, fit, rough }),
        }
    }

    fn refit(&self, candidate: &mut Candidate, by_distance: bool) -> Result<()> {
        if std::mem::take(&mut candidate.rough) {
            match self.score(&candidate.open, by_distance) {
                Err(error) if error.is_fatal() => return Err(error),
                fit => candidate.fit = fit,
            }
        }
        Ok(())
    }

    /// Fits to the whole sample every law whose AIC on the summary may be the least.
    fn settle(&self, plain: &mut [Candidate]) -> Result<()> {
        let (mut slack, mut least) = (1.0 + SUMMARY_ERROR * self.sample.size(), f64::INFINITY);
        loop {
            let rough = plain.iter_mut().filter(|candidate| candidate.rough);
            let next = rough.min_by(|a, b| a.score().total_cmp(&b.score()));
            let Some(next) = next.filter(|next| next.score() <= least + slack) else {
                return Ok(());
            };
            let before = next.score();
            self.refit(next, false)?;
            slack = slack.max(MISJUDGED * (next.score() - before).abs());
            least = least.min(next.score());
        }
    }

    /// Whether a flexible law is to be taken: if it leads clearly, or at all where only its rival
    /// reaches far beyond the data, and never where only it does.
    fn displaces(&self, flexible: &Candidate, plain: &[Candidate], clear: f64) -> Result<bool> {
        let overreaches = |candidate: &Candidate| -> Result<bool> {
            let Ok((distribution, _)) = &candidate.fit else { return Ok(true) };
            let standard = Standard::new(distribution.clone())?;
            Ok(checks::disproportion(&standard, self.sorted).is_some_and(|found| found.too_far))
        };
        let rival = plain.iter().min_by(|a, b| a.score().total_cmp(&b.score()));
        let Some(rival) = rival.filter(|rival| flexible.score() < rival.score()) else {
            return Ok(false);
        };
        Ok(match (overreaches(flexible)?, overreaches(rival)?) {
            (own, rivals) if own != rivals => rivals,
            _ => flexible.score() < rival.score() - clear,
        })
    }
}
