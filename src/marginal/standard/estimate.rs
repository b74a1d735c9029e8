//! Fitting a distribution's open parameters to a column.

use libm::{exp, log};

use super::formula::{Distribution, Member};
use crate::marginal::laws::{LAWS, Role};
use crate::marginal::sample::Sample;
use crate::numeric::search::{genetic, simplex};
use crate::support::error::{Result, ensure, error};
use crate::support::memory;
use crate::support::ranking::Ranking;

/// What a fitted distribution makes best.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimate {
    /// The likelihood. Mixtures, whose likelihood has no maximum, go by distance.
    #[default]
    Likelihood,
    /// The mean squared distance from the empirical distribution function, by a genetic search.
    /// Counts go by likelihood.
    Distance,
}

/// The distance looks at every value up to this many, and at evenly spaced ranks beyond.
const DISTANCE_POINTS: usize = 4096;
/// The genetic search, which only has to find the right valley, looks at this many.
const SEARCH_POINTS: usize = 128;

/// Fits distributions to one column.
pub struct Estimator<'a> {
    sorted: &'a [f64],
    sample: Sample,
    estimate: Estimate,
    seed: u64,
}

impl<'a> Estimator<'a> {
    pub fn new(sorted: &'a [f64], estimate: Estimate, seed: u64) -> Result<Self> {
        Ok(Self { sorted, sample: Sample::new(sorted)?, estimate, seed })
    }

    fn not_a_count(&self) -> Option<f64> {
        self.sample.values().find(|&x| x < 0.0 || x.fract() != 0.0)
    }

    /// The best of the laws that suit the column, and the ranking. Masses and densities cannot
    /// be compared, so a column of counts gets a law of counts.
    pub fn best(&self) -> Result<(Distribution, Ranking)> {
        let (counts, mut fits) = (self.not_a_count().is_none(), Vec::new());
        for law in LAWS {
            let open = Distribution::new(law.name, &[])?;
            if open.is_discrete() == counts {
                fits.push((law.name, self.fit(&open)));
            }
        }
        let by_distance = self.estimate == Estimate::Distance && !counts;
        Ranking::choose(if by_distance { "distance" } else { "AIC" }, fits)
    }

    /// The fitted distribution, and its AIC or its distance.
    pub fn fit(&self, open: &Distribution) -> Result<(Distribution, f64)> {
        let by_distance = self.estimate == Estimate::Distance || open.parts.len() > 1;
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
        let slice =
            |part: usize| Sample::new(&self.sorted[part * n / count..(part + 1) * n / count]);
        let mut slices = memory::try_collect((0..count).map(slice))?;
        let alike = open.parts.iter().all(|part| *part == open.parts[0]);
        let mut found = Vec::new();
        for _ in 0..if alike { 1 } else { count } {
            let space = Space::new(open, &slices)
                .or_else(|_| Space::new(open, std::slice::from_ref(&self.sample)))?;
            let objective = |point: &[f64]| distance(space.at(point), &few);
            let generations = 20 + 20 * space.variables.min(20);
            let (point, least) = genetic(space.variables, 3.0, generations, self.seed, objective)?;
            found.push((space, point, least));
            slices.rotate_left(1);
        }
        found.sort_unstable_by(|a, b| a.2.total_cmp(&b.2));
        let (space, point, _) = found.swap_remove(0);
        let (point, least) = simplex(point, |point| distance(space.at(point), &all));
        space.at(&point).member()?;
        Ok((space.at(&point), least))
    }

    /// Up to `most` values, each with the share of the sample at or below it.
    fn points(&self, most: usize) -> Result<Vec<(f64, f64)>> {
        let (n, count) = (self.sorted.len(), most.min(self.sorted.len()));
        memory::collect((0..count).map(|index| {
            let x = self.sorted[(2 * index + 1) * n / (2 * count)];
            (x, self.sorted.partition_point(|&value| value <= x) as f64 / n as f64)
        }))
    }
}

/// The open parameters of a distribution as unbounded variables that are 0 at a guess.
struct Space<'a> {
    open: &'a Distribution,
    guess: Distribution,
    /// For each part, the step of a location.
    units: Vec<f64>,
    variables: usize,
}

impl<'a> Space<'a> {
    /// The parts take the samples in turn.
    fn new(open: &'a Distribution, samples: &[Sample]) -> Result<Self> {
        let (mut guess, mut units) = (open.clone(), Vec::new());
        for (part, sample) in guess.parts.iter_mut().zip(samples.iter().cycle()) {
            let estimates = (part.law().estimate)(sample, &part.parameters)?;
            part.parameters
                .iter_mut()
                .zip(estimates)
                .for_each(|(p, guess)| _ = p.get_or_insert(guess));
            part.weight.get_or_insert(1.0 / open.parts.len() as f64);
            units.push(sample.half_width().unwrap_or(1.0));
        }
        Ok(Self { open, guess, units, variables: open.open() })
    }

    fn at(&self, point: &[f64]) -> Distribution {
        let (mut result, mut point) = (self.guess.clone(), point.iter().copied());
        for ((part, open), unit) in result.parts.iter_mut().zip(&self.open.parts).zip(&self.units) {
            let roles = part.law().parameters.iter().map(|&(_, role)| role);
            let values = part.parameters.iter_mut().flatten().zip(roles).zip(&open.parameters);
            for (((value, role), _), x) in values.filter(|(_, open)| open.is_none()).zip(&mut point)
            {
                *value = match role {
                    _ if x == 0.0 => *value,
                    Role::Location => *value + unit * x,
                    Role::Real => *value + x,
                    Role::Positive | Role::Shape => *value * exp(x),
                    Role::Share => 1.0 / (1.0 + exp(log(1.0 / *value - 1.0) - x)),
                    Role::Whole => *value,
                };
            }
        }
        if self.open.parts[0].weight.is_none() {
            let odds: Vec<_> = point.map(|x| exp(x.clamp(-30.0, 30.0))).chain([1.0]).collect();
            let sum: f64 = odds.iter().sum();
            result
                .parts
                .iter_mut()
                .zip(odds)
                .for_each(|(part, odds)| part.weight = Some(odds / sum));
        }
        result
    }
}
