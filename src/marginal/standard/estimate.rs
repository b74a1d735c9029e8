//! Fitting a distribution's open parameters to a column.

use super::formula::{Distribution, Member};
use super::space::Space;
use super::{Standard, counts};
use crate::marginal::Fitting;
use crate::marginal::laws::LAWS;
use crate::marginal::sample::Sample;
use crate::numeric::level::Level;
use crate::numeric::search::{genetic, simplex};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::ranking::Ranking;

/// The criterion by which a distribution is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimate {
    /// The likelihood. Mixtures, whose likelihood has no maximum, go by distance.
    Likelihood,
    /// The mean squared distance from the empirical distribution function, by a genetic search.
    /// Counts go by likelihood.
    Distance,
}

/// The distance looks at every value up to this many, and at evenly spaced ranks beyond.
const DISTANCE_POINTS: usize = 4096;
/// The genetic search, which only has to find the right basin of attraction, looks at this many.
const SEARCH_POINTS: usize = 128;

/// Whole numbers whose quartiles are twice this far apart have masses that are as good as densities.
const WIDE: f64 = 50.0;

/// Fits distributions to one column.
pub struct Estimator<'a> {
    sorted: &'a [f64],
    sample: Sample,
    fitting: Fitting,
}

impl<'a> Estimator<'a> {
    pub fn new(sorted: &'a [f64], fitting: Fitting) -> Result<Self> {
        Ok(Self { sorted, sample: Sample::new(sorted)?, fitting })
    }

    fn not_a_count(&self) -> Option<f64> {
        self.sample.values().find(|&x| x < 0.0 || x.fract() != 0.0)
    }

    /// The best of the laws that suit the column, and the ranking. Masses and densities cannot
    /// be compared, so a column of counts gets a law of counts, unless they spread widely.
    pub fn best(&self) -> Result<(Distribution, Ranking)> {
        let (counts, mut fits) = (self.not_a_count().is_none(), Vec::new());
        let usual = if self.fitting.residuals { Estimate::Distance } else { Estimate::Likelihood };
        let by_distance = self.fitting.estimate.unwrap_or(usual) == Estimate::Distance && !counts;
        let wide = self.sample.half_width().is_ok_and(|width| width > WIDE);
        for law in LAWS {
            let open = Distribution::new(law.name, &[])?;
            if open.is_discrete() == counts || counts && wide {
                fits.push((law.name, self.score(&open, by_distance)));
            }
        }
        Ranking::choose(if by_distance { "distance" } else { "AIC" }, fits)
    }

    pub fn fit(&self, open: &Distribution) -> Result<Distribution> {
        let has_an_end = || {
            let guess = Space::new(open, std::slice::from_ref(&self.sample))
                .and_then(|space| space.guess.member());
            !matches!(guess, Ok(Member::Continuous(law)) if law.support().0.is_infinite())
        };
        let by_distance = match self.fitting.estimate {
            Some(estimate) => estimate == Estimate::Distance,
            None => self.fitting.residuals && has_an_end(),
        };
        Ok(self.score(open, by_distance || open.parts.len() > 1)?.0)
    }

    /// The fitted distribution, and its AIC or its distance.
    fn score(&self, open: &Distribution, by_distance: bool) -> Result<(Distribution, f64)> {
        let fitted = match (open.is_discrete(), self.not_a_count()) {
            (true, Some(x)) => Err(error!(Data, "{x:?} is not a count")),
            (false, _) if by_distance => self.by_distance(open),
            _ => self.by_likelihood(open),
        };
        fitted.map_err(|e| e.about_data().at(format_args!("{open} cannot be fitted")))
    }

    fn by_likelihood(&self, open: &Distribution) -> Result<(Distribution, f64)> {
        let log_density = |member: &Member, x: f64| match member {
            Member::Continuous(law) => law.log_pdf_anywhere(x),
            Member::Discrete(law) => law.log_pmf(x),
        };
        let cost = |member: Member| -self.sample.mean_of(|x| log_density(&member, x));
        let space = Space::new(open, std::slice::from_ref(&self.sample))?;
        let guess = space.guess.member()?;
        if let Some(x) = self.sample.values().find(|&x| !log_density(&guess, x).is_finite()) {
            return Err(error!(Data, "it has no positive, finite density at {x:?}"));
        }
        let law = open.parts[0].law();
        let (fitted, cost) = if law.exact && open.open() == law.parameters.len() {
            (space.guess, cost(guess))
        } else {
            let objective = |point: &[f64]| space.at(point).member().map_or(f64::INFINITY, cost);
            let (point, cost) = simplex(vec![0.0; space.variables], objective);
            (space.at(&point), cost)
        };
        if let Member::Discrete(law) = fitted.member()? {
            counts::range(&*law)?;
        }
        Ok((fitted, 2.0 * (self.sample.size() * cost + open.open() as f64)))
    }

    fn by_distance(&self, open: &Distribution) -> Result<(Distribution, f64)> {
        let (few, all) = (self.points(SEARCH_POINTS)?, self.points(DISTANCE_POINTS)?);
        let distance = |candidate: Distribution, points: &[(f64, f64)]| match candidate.member() {
            Ok(Member::Continuous(law)) => {
                let gaps = points.iter().map(|&(x, share)| share - law.tails_anywhere(x).0);
                gaps.map(|gap| gap * gap).sum::<f64>() / points.len() as f64
            }
            _ => f64::INFINITY,
        };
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
        found.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
        // The distance hardly sees a small, far group. Where two differ only by chance, a clearly
        // greater likelihood decides.
        let likelihood = |(space, point, _): &(Space, Vec<f64>, f64)| match space.at(point).member()
        {
            Ok(Member::Continuous(law)) => {
                few.iter().map(|&(x, _)| law.log_pdf_anywhere(x)).sum::<f64>() / few.len() as f64
            }
            _ => f64::NAN,
        };
        let better = found.iter().position(|other| {
            other.2 <= found[0].2 + 0.5 / n.min(DISTANCE_POINTS) as f64
                && likelihood(other) > likelihood(&found[0]) + 0.5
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
        gaps.sort_unstable_by(|a, b| b.0.total_cmp(&a.0).then(a.1.cmp(&b.1)));
        let mut uneven: Vec<_> =
            gaps.iter().take(count - 1).map(|gap| gap.1).chain([0, n]).collect();
        uneven.sort_unstable();
        uneven.dedup();
        let even: Vec<_> = (0..=count).map(|part| part * n / count).collect();
        if uneven.len() == even.len() && uneven != even { vec![even, uneven] } else { vec![even] }
    }

    /// The greatest gap between a marginal's distribution function and the sample's, if it is
    /// above 0.05 and beyond chance at the level 0.001.
    pub fn misfit(&self, standard: &Standard) -> Result<Option<f64>> {
        let gap = |&(x, share): &(f64, f64)| {
            let outside = |_| f64::from(x > standard.at(Level::HALF));
            (share
                - standard
                    .locate(x)
                    .map_or_else(outside, |(low, high)| low.below().midpoint(high.below())))
            .abs()
        };
        let greatest = self.points(DISTANCE_POINTS)?.iter().map(gap).fold(0.0, f64::max);
        Ok((greatest > f64::max(0.05, 1.95 / self.sample.size().sqrt())).then_some(greatest))
    }

    /// Up to `most` values, each with the share of the sample below it and half that of its equals.
    fn points(&self, most: usize) -> Result<Vec<(f64, f64)>> {
        let (n, count) = (self.sorted.len(), most.min(self.sorted.len()));
        memory::collect((0..count).map(|index| {
            let x = self.sorted[(2 * index + 1) * n / (2 * count)];
            let ends = self.sorted.partition_point(|&value| value < x)
                + self.sorted.partition_point(|&value| value <= x);
            (x, 0.5 * ends as f64 / n as f64)
        }))
    }
}
