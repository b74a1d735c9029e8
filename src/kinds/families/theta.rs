//! Families with one parameter θ, under which all pairs are alike.

use libm::{asinh, sinh};

use super::errors::{Influence, Trial};
use super::intervals::{Classes, Span, Table, classes};
use super::members::independent::Independent;
use super::ranks::panel;
use super::{
    Copula, Estimate, FamilyOptions, Frame, Measure, Method, Parameters, Parametrisation, Ranks,
    Request, Rotation, inversion,
};
use crate::numeric::peak::climb;
use crate::numeric::solve::{guided_minimum, nodes, root};
use crate::support::error::{Result, ensure, error};
use crate::support::message::{Message, message, opt};
use crate::support::text::short;
use crate::support::{memory, parallel};

/// The limit of θ where a family has none. Kendall's tau is within 4e-8 of 1 there.
pub const GREATEST: f64 = 1e8;
/// From this many rows on, a search takes a first look at about [`GUIDING`] of them.
const LONG: usize = 10_000;
const GUIDING: usize = 2000;

pub struct OneParameter {
    pub independence: f64,
    /// The least and greatest θ in two dimensions, and in more.
    pub range: (f64, f64),
    pub range_beyond_pairs: Option<(f64, f64)>,
    /// Whether it has rotations, for θ from independence up.
    pub rotates: bool,
    /// Whether a negative θ leaves part of the square without mass, with the rest crowding its edge.
    pub has_edge: bool,
    /// Kendall's tau, which rises with θ.
    pub tau: fn(f64) -> f64,
    /// The copula of a size ≥ 2, for a θ in range that is not at independence.
    pub copula: fn(usize, f64, Rotation) -> Box<dyn Copula>,
}

impl OneParameter {
    fn range(&self, size: usize, rotation: Rotation) -> Result<(f64, f64)> {
        let range = if size <= 2 { Some(self.range) } else { self.range_beyond_pairs };
        let (low, high) = range
            .ok_or_else(|| error!(Option, "it exists in two dimensions only, not in {size}"))?;
        ensure!(
            size <= 2 || !rotation.is_quarter(),
            Option,
            "{} is for two dimensions, not {size}; {} suits any",
            opt!("rotate={}", rotation.degrees()),
            opt!("rotate=180")
        );
        Ok((if rotation == Rotation::NONE { low } else { self.independence }, high))
    }

    fn member(&self, size: usize, theta: f64, rotation: Rotation) -> Box<dyn Copula> {
        match size < 2 || (theta - self.independence).abs() < 1e-14 {
            true => Box::new(Independent),
            false => (self.copula)(size, theta, rotation),
        }
    }

    /// Searches go by asinh(θ − independence). Returns the bounds on that scale, and the way back.
    fn scale(&self, (low, high): (f64, f64)) -> ((f64, f64), impl Fn(f64) -> f64) {
        let bounds = (asinh(low - self.independence), asinh(high - self.independence));
        (bounds, move |x| (self.independence + sinh(x)).clamp(low, high))
    }

    fn measure(&self, measure: Measure, theta: f64) -> f64 {
        match measure {
            Measure::Tau => (self.tau)(theta),
            Measure::Spearman if theta == self.independence => 0.0,
            Measure::Spearman => spearman(&*self.member(2, theta, Rotation::NONE)),
            _ => theta,
        }
    }

    /// Where a search starts: at the θ with this Kendall's tau, or near it within the range.
    fn start(&self, (low, high): (f64, f64), tau: f64) -> f64 {
        let theta = self.scale((low, high)).1;
        let (bounds, _) = self.scale((low.max(-0.5), high));
        root(bounds.0, bounds.1, 1e-3, |x| (self.tau)(theta(x)) - tau)
    }

    /// The place on the search's scale and the log-likelihood, from the intervals of pairs.
    fn fit_ties(&self, ranks: &Ranks, columns: &[usize], request: Request) -> Result<(f64, f64)> {
        let Request { rotation, threads, .. } = request;
        let range = self.range(ranks.frame.size(), rotation)?;
        let ((bounds, theta), classes, pairs) =
            (self.scale(range), classes(ranks)?, panel(columns));
        let tables =
            parallel::map(threads, pairs.len(), |i| Table::new(ranks, &classes, pairs[i]))?;
        let spans = rotated_spans(&classes, ranks.frame, rotation, false)?;
        climb(self.start(range, rotation.sign() * ranks.tau()?), bounds, (0.1, 1e-6), |x| {
            let copula = self.member(2, theta(x), Rotation::NONE);
            copula.prepare()?;
            let terms = parallel::map(threads, pairs.len(), |i| {
                let sides = [pairs[i].0, pairs[i].1].map(|index| &spans[index][..]);
                tables[i].log_likelihood(&copula, sides)
            })?;
            Ok(terms.iter().sum())
        })
    }

    /// The standard error of a θ from Kendall's tau.
    fn error_by_tau(&self, ranks: &Ranks, theta: f64) -> Result<f64> {
        const STEP: f64 = 1e-6;
        let slope = ((self.tau)(theta + STEP) - (self.tau)(theta)) / STEP;
        inversion::standard_error(&*self.member(2, theta, Rotation::NONE), ranks, slope)
    }

    fn theta(&self, size: usize, rotation: Rotation, measure: Measure, stated: f64) -> Result<f64> {
        let range = self.range(size, rotation)?;
        let sign = if measure == Measure::Theta { 1.0 } else { rotation.sign() };
        let (low, high) = (self.measure(measure, range.0), self.measure(measure, range.1));
        let value = sign * stated;
        let slack = if measure == Measure::Theta { 0.0 } else { 1e-12 };
        if !(low - slack..=high + slack).contains(&value) {
            let hint = match value < low {
                true if rotation != Rotation::NONE => " under this rotation".into(),
                true if range != self.range => "; negative dependence needs two".into(),
                true if self.rotates && size == 2 && low == 0.0 => {
                    message!("; {} and 270 give negative dependence", opt!("rotate=90"))
                }
                _ => Message::default(),
            };
            let (low, high) = if sign < 0.0 { (-high, 0.0) } else { (low, high) };
            let (key, low, high) = (measure.word(), short(low), short(high));
            return Err(error!(
                Option,
                "{} is outside its range from {low} to {high} in {size} dimensions{hint}",
                opt!("{key}={stated:?}")
            ));
        }
        let (bounds, theta) = self.scale(range);
        Ok(match measure {
            Measure::Theta => value,
            _ if value == 0.0 => self.independence,
            _ if value <= low => range.0,
            _ if value >= high => range.1,
            _ => {
                theta(root(bounds.0, bounds.1, 1e-300, |x| self.measure(measure, theta(x)) - value))
            }
        })
    }
}

/// 12·E[(U − ½)(V − ½)], over U and the share that gives V: smooth however strong the dependence.
fn spearman(copula: &dyn Copula) -> f64 {
    let mut memory = [0.0; 2];
    let rows = nodes(16).map(|(u, weight)| {
        copula.condition(&mut memory, 0, u);
        let terms = nodes(16)
            .map(|(share, weight)| weight * (copula.hinv(&memory, 1, share).below() - 0.5));
        weight * (u.below() - 0.5) * terms.sum::<f64>()
    });
    (12.0 * rows.sum::<f64>()).clamp(-1.0, 1.0)
}

/// The levels of each coordinate's distinct values, as the unrotated copula sees them.
fn rotated_spans(
    classes: &[Classes],
    frame: Frame,
    rotation: Rotation,
    nudged: bool,
) -> Result<Vec<Vec<Span>>> {
    let spans =
        |index: usize| classes[index % frame.dim].spans((rotation.flips(index), nudged), &|_| 0.0);
    memory::try_collect((0..frame.size()).map(spans))
}

fn with_theta(theta: f64, rotation: Rotation) -> Parameters {
    Parameters { theta: Some(theta), rotation, ..Parameters::default() }
}

impl Parametrisation for OneParameter {
    fn keys(&self) -> &'static [&'static str] {
        &["theta", "tau", "spearman", "rotate"][..3 + usize::from(self.rotates)]
    }

    fn has_edge(&self) -> bool {
        self.has_edge
    }

    fn create(&self, frame: Frame, options: &FamilyOptions, values: &[f64]) -> Result<Parameters> {
        ensure!(
            values.is_empty(),
            Argument,
            "it takes no values; give theta, tau or spearman as an option"
        );
        let (measure, value) = options
            .dependence
            .ok_or_else(|| error!(Option, "it needs one of theta, tau and spearman"))?;
        let rotation = Rotation::new(options.rotate)?;
        Ok(with_theta(self.theta(frame.size(), rotation, measure, value)?, rotation))
    }

    fn fit(&self, ranks: &Ranks, request: Request) -> Result<Estimate> {
        let Request { rotation, threads, .. } = request;
        let range = self.range(ranks.frame.size(), rotation)?;
        let (bounds, theta) = self.scale(range);
        let columns = ranks.varying()?;
        let estimate = |(x, log_likelihood): (f64, f64)| Estimate {
            parameters: with_theta(theta(x), rotation),
            log_likelihood,
            count: f64::from(columns.len() > 1),
        };
        if columns.len() < 2 {
            return Ok(estimate((0.0, 0.0)));
        } else if ranks.is_coarse() {
            return self.fit_ties(ranks, &columns, request).map(estimate);
        } else if request.method == Method::Inversion {
            let theta = self.theta(2, Rotation::NONE, Measure::Tau, ranks.tau()?)?;
            let log_likelihood =
                inversion::log_likelihood(&*self.member(2, theta, Rotation::NONE), ranks)?;
            return Ok(Estimate {
                parameters: with_theta(theta, Rotation::NONE),
                log_likelihood,
                count: 1.0,
            });
        }
        let member = |x: f64| self.member(columns.len(), theta(x), rotation);
        let likelihood = |x: f64| ranks.log_likelihood(&*member(x), &columns, 1, threads);
        if request.method == Method::Nearby {
            let start = self.start(range, rotation.sign() * ranks.tau()?);
            if let Some(hopeless) = request.hopeless
                && likelihood(start)? < hopeless
            {
                return Ok(estimate((start, f64::NEG_INFINITY)));
            }
            return climb(start, bounds, (0.1, 1e-6), likelihood).map(estimate);
        }
        let mut failure = None;
        let (is_long, stride) = (ranks.rows() >= LONG, (ranks.rows() / GUIDING) | 1);
        let guide =
            |x: f64| -ranks.log_likelihood(&*member(x), &columns, stride, 1).unwrap_or(f64::NAN);
        let best =
            guided_minimum(
                bounds,
                12,
                1e-8,
                is_long.then_some(&guide),
                &mut |x| match likelihood(x) {
                    Ok(likelihood) => -likelihood,
                    Err(error) => {
                        failure = failure.take().or(Some(error).filter(|e| e.is_shortage()));
                        f64::INFINITY
                    }
                },
            );
        failure.map_or(Ok(()), Err)?;
        Ok(estimate((best, likelihood(best)?)))
    }

    fn standard_errors(
        &self,
        ranks: &Ranks,
        fitted: &Parameters,
        request: Request,
    ) -> Result<Vec<f64>> {
        const STEP: f64 = 0.001;
        let (columns, rotation, theta) =
            (ranks.varying()?, fitted.rotation, fitted.theta.unwrap_or(f64::NAN));
        if columns.len() < 2 {
            return Ok(vec![f64::NAN]);
        } else if request.method == Method::Inversion {
            return Ok(vec![self.error_by_tau(ranks, theta)?]);
        }
        let ((least, greatest), at) = self.scale(self.range(ranks.frame.size(), rotation)?);
        let centre = asinh(theta - self.independence).clamp(least + 2.0 * STEP, greatest - STEP);
        let sides = [at(centre - STEP), at(centre + STEP)];
        let members = |size: usize| sides.map(|theta| self.member(size, theta, Rotation::NONE));
        if !ranks.is_coarse() {
            let [low, high] = members(columns.len());
            let influence = Influence::exchangeable(
                ranks,
                (&columns, rotation),
                [&*low, &*high],
                sides[1] - sides[0],
            )?;
            return Ok(vec![match influence.standard_error(ranks) {
                // A point lies at the edge of the support.
                error if error.is_nan() && theta < 0.0 => self.error_by_tau(ranks, theta)?,
                error => error,
            }]);
        }
        let (laws, classes, mut influence) =
            (members(2), classes(ranks)?, Influence::new(ranks.len())?);
        laws.iter().try_for_each(|law| law.prepare())?;
        let [plain, moved] =
            [false, true].map(|nudged| rotated_spans(&classes, ranks.frame, rotation, nudged));
        let levels = [plain?, moved?];
        for (a, b) in panel(&columns) {
            let [spans, nudged] = levels.each_ref().map(|levels| [&levels[a][..], &levels[b][..]]);
            let trials = laws.each_ref().map(|law| Trial { law, spans, nudged });
            let table = Table::new(ranks, &classes, (a, b))?;
            influence.add_pair(ranks, ((a, b), &table), trials, sides[1] - sides[0])?;
        }
        Ok(vec![influence.standard_error(ranks)])
    }

    fn copula(&self, size: usize, parameters: &Parameters) -> Result<Box<dyn Copula>> {
        let (theta, rotation) = (parameters.theta.unwrap_or(f64::NAN), parameters.rotation);
        Ok(self.member(size, self.theta(size, rotation, Measure::Theta, theta)?, rotation))
    }

    fn rank_correlation(&self, measure: Measure, parameters: &Parameters) -> Result<Vec<f64>> {
        let signed = |theta| parameters.rotation.sign() * self.measure(measure, theta) + 0.0;
        Ok(Vec::from_iter(parameters.theta.map(signed)))
    }
}
