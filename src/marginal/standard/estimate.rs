//! Fitting a distribution's open parameters to a column.

use super::findings::Findings;
use super::formula::{Distribution, Member};
use super::space::Space;
use super::{Standard, checks, likelihood};
use crate::marginal::sample::Sample;
use crate::marginal::{Estimate, Fitting};
use crate::numeric::search::{genetic, simplex};
use crate::support::error::{Result, ensure, error};
use crate::support::heapsort;
use crate::support::memory;
use crate::support::message::Message;

/// The distance looks at every value up to this many, and at evenly spaced ranks beyond.
const DISTANCE_POINTS: usize = 4096;
/// The genetic search, which only has to find the right basin of attraction, looks at this many.
const SEARCH_POINTS: usize = 128;
/// n times the distance, the Cramér-von Mises statistic, is below this for a true law 96 times in
/// 100. Fits that differ by less are tied.
const TIED_DISTANCE: f64 = 0.5;
/// A lead in the mean log-density that breaks such a tie: a density 1.6 times as high throughout,
/// which takes a group that the other fit misses.
const CLEAR_LIKELIHOOD: f64 = 0.5;

/// Fits distributions to one column.
pub struct Estimator<'a> {
    pub(super) sorted: &'a [f64],
    pub(super) sample: Sample,
    /// What stands in for a large sample.
    pub(super) summary: Option<Sample>,
    pub(super) fitting: Fitting,
}

/// The mean squared distance of a distribution function from `points`.
fn distance(candidate: Distribution, points: &[(f64, f64)]) -> f64 {
    let Ok(Member::Continuous(law)) = candidate.member() else { return f64::INFINITY };
    let gaps = points.iter().map(|&(x, share)| share - law.tails_anywhere(x).0);
    gaps.map(|gap| gap * gap).sum::<f64>() / points.len() as f64
}

impl<'a> Estimator<'a> {
    pub fn new(sorted: &'a [f64], fitting: Fitting) -> Result<Self> {
        let sample = Sample::new(sorted)?;
        Ok(Self { sorted, summary: sample.summary()?, sample, fitting })
    }

    pub(super) fn misfit(&self, standard: &Standard) -> Result<Option<Message>> {
        Ok(checks::misfit(standard, &self.points(DISTANCE_POINTS)?, self.sample.size()))
    }

    pub(super) fn not_a_count(&self) -> Option<f64> {
        self.sample.values().find(|&x| x < 0.0 || x.fract() != 0.0)
    }

    pub fn fit(&self, open: &Distribution) -> Result<Standard> {
        let has_an_end = || {
            let guess = Space::new(open, std::slice::from_ref(&self.sample))
                .and_then(|space| space.guess.member());
            !matches!(guess, Ok(Member::Continuous(law)) if law.support().0.is_infinite())
        };
        let by_distance = match self.fitting.estimate {
            Some(estimate) => estimate == Estimate::Distance,
            None => self.fitting.residuals && has_an_end(),
        };
        let standard = Standard::new(self.score(open, by_distance || open.parts.len() > 1)?.0)?;
        let misfit = self.misfit(&standard)?;
        Ok(Standard { findings: Findings::warning(misfit), ..standard })
    }

    /// The fitted distribution, and its AIC or its distance.
    pub(super) fn score(
        &self,
        open: &Distribution,
        by_distance: bool,
    ) -> Result<(Distribution, f64)> {
        let summary = self.summary.as_ref().filter(|_| open.parts[0].law().is_flexible());
        let fitted = match (open.is_discrete(), self.not_a_count()) {
            (true, Some(x)) => Err(error!(Data, "{x:?} is not a count")),
            (false, _) if by_distance => self.by_distance(open),
            _ => likelihood::maximise(open, summary.unwrap_or(&self.sample)),
        };
        fitted.map_err(|e| e.about_data().at(format_args!("{open} cannot be fitted")))
    }

    /// A single law's fit to few points by a local search, and its distance from all.
    pub(super) fn roughly_by_distance(&self, open: &Distribution) -> Result<(Distribution, f64)> {
        let (few, all) = (self.points(SEARCH_POINTS)?, self.points(DISTANCE_POINTS)?);
        let sample = self.summary.as_ref().unwrap_or(&self.sample);
        let space = Space::new(open, std::slice::from_ref(sample))?;
        let (point, _) = simplex(vec![0.0; space.variables], |at| distance(space.at(at), &few));
        Ok((space.at(&point), distance(space.at(&point), &all)))
    }

    fn by_distance(&self, open: &Distribution) -> Result<(Distribution, f64)> {
        let (few, all) = (self.points(SEARCH_POINTS)?, self.points(DISTANCE_POINTS)?);
        // Each part starts from a slice of the sample. Unlike parts try every rotation of them.
        let (count, n) = (open.parts.len(), self.sorted.len());
        ensure!(n >= 2 * count, Data, "{n} values are too few");
        let alike = open.parts.iter().all(|part| *part == open.parts[0]);
        let mut found = Vec::new();
        for (way, cuts) in self.cuts(count).into_iter().enumerate() {
            let mut slices = memory::try_collect(
                cuts.windows(2).map(|ends| Sample::new(&self.sorted[ends[0]..ends[1]])),
            )?;
            for _ in 0..if alike { 1 } else { count } {
                let space = Space::new(open, &slices)
                    .or_else(|_| Space::new(open, std::slice::from_ref(&self.sample)))?;
                let objective = |point: &[f64]| distance(space.at(point), &few);
                let generations = 20 + 20 * space.variables.min(20);
                // A start from cuts at gaps is near a local minimum already, so its search stays local.
                let (point, least) = match way {
                    0 => genetic(space.variables, 3.0, generations, self.fitting.seed, objective)?,
                    _ => simplex(vec![0.0; space.variables], objective),
                };
                found.push((space, point, least));
                slices.rotate_left(1);
            }
        }
        heapsort::sort_by(&mut found, |a, b| a.2.total_cmp(&b.2));
        // The distance hardly sees a small, far group. Where two are tied, a clearly
        // greater likelihood decides.
        let likelihood = |(space, point, _): &(Space, Vec<f64>, f64)| match space.at(point).member()
        {
            Ok(Member::Continuous(law)) => {
                few.iter().map(|&(x, _)| law.log_pdf_anywhere(x)).sum::<f64>() / few.len() as f64
            }
            _ => f64::NAN,
        };
        let better = found.iter().position(|other| {
            other.2 <= found[0].2 + TIED_DISTANCE / n.min(DISTANCE_POINTS) as f64
                && likelihood(other) > likelihood(&found[0]) + CLEAR_LIKELIHOOD
        });
        let (space, point, _) = found.swap_remove(better.unwrap_or(0));
        let (point, least) = simplex(point, |point| distance(space.at(point), &all));
        space.at(&point).member()?;
        Ok((space.at(&point), least))
    }

    /// Ways to cut the sample into `count` slices, as their ends: evenly, and at its widest gaps,
    /// which part a small group from the rest.
    fn cuts(&self, count: usize) -> Vec<Vec<usize>> {
        let n = self.sorted.len();
        let mut gaps: Vec<_> = (1..SEARCH_POINTS)
            .map(|step| step * n / SEARCH_POINTS)
            .filter(|cut| (2..n - 1).contains(cut))
            .collect();
        gaps.dedup();
        let stride = n.div_ceil(SEARCH_POINTS);
        let widest = |cut: usize| {
            let gap = |&at: &usize| 0.5 * self.sorted[at] - 0.5 * self.sorted[at - 1];
            (cut..(cut + stride).min(n - 1))
                .map(|at| (gap(&at), at))
                .fold((0.0, cut), |a, b| if b.0 > a.0 { b } else { a })
        };
        let mut gaps: Vec<_> = gaps.into_iter().map(widest).collect();
        heapsort::sort_by(&mut gaps, |a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut uneven: Vec<_> =
            gaps.iter().take(count - 1).map(|gap| gap.1).chain([0, n]).collect();
        heapsort::sort_by(&mut uneven, Ord::cmp);
        uneven.dedup();
        let even: Vec<_> = (0..=count).map(|part| part * n / count).collect();
        if uneven.len() == even.len() && uneven != even { vec![even, uneven] } else { vec![even] }
    }

    /// Up to `most` values, each with its pseudo-observation: the share of the sample below it,
    /// and half that of its ties.
    pub(super) fn points(&self, most: usize) -> Result<Vec<(f64, f64)>> {
        let (n, count) = (self.sorted.len(), most.min(self.sorted.len()));
        memory::collect((0..count).map(|index| {
            let x = self.sorted[(2 * index + 1) * n / (2 * count)];
            let ends = self.sorted.partition_point(|&value| value < x)
                + self.sorted.partition_point(|&value| value <= x);
            (x, 0.5 * ends as f64 / n as f64)
        }))
    }
}
