//! The kind of model that the families share: how it is made, stored and described.

use std::sync::{Arc, OnceLock};

use super::covariance::covariance;
use super::sampler::FamilySampler;
use super::summary::{FitSummary, Statistics};
use super::{
    Correlation, Family, FamilyOptions, Frame, Measure, Parameters, Parametric, Rotation, evaluate,
};
use crate::interface::{Function, Kind, Sampler, Setup, Stored};
use crate::marginal::{Marginal, MarginalSpec};
use crate::numeric::level::Level;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;
use crate::support::message::opt;
use crate::support::ranking::Ranking;
use crate::support::text::{listed, short};

impl Parametric {
    pub(super) fn new(
        family: Family,
        window: usize,
        marginals: Vec<Marginal>,
        parameters: Parameters,
        summary: FitSummary,
    ) -> Result<Self> {
        let frame = Frame::new(marginals.len(), window)?;
        family.check_frame(frame)?;
        let copula = family.parametrisation.copula(frame.size(), &parameters)?;
        Ok(Self {
            family,
            parameters,
            summary,
            frame,
            marginals,
            copula,
            bulk_sampler: OnceLock::new(),
            law: OnceLock::new(),
        })
    }

    pub(super) fn from_parameters(
        dim: usize,
        options: &FamilyOptions,
        values: &[f64],
    ) -> Result<Self> {
        let (family, frame) = (options.family, Frame::new(dim, options.window)?);
        let checked = options.check().and_then(|()| family.check_frame(frame));
        let parameters =
            checked.and_then(|()| family.parametrisation.create(frame, options, values));
        let parameters =
            parameters.map_err(|e| e.at(format_args!("{}", opt!("model={family:?}"))))?;
        let marginals = MarginalSpec::create_all("marginals", &options.marginals, dim)?;
        Self::new(family, frame.window, marginals, parameters, FitSummary::default())
    }

    pub fn gaussian(window: usize, marginals: Vec<Marginal>, rho: Correlation) -> Result<Self> {
        let parameters = Parameters { rho: Some(Arc::new(rho)), ..Parameters::default() };
        Self::new(Family::GAUSSIAN, window, marginals, parameters, FitSummary::default())
    }

    pub fn write_body(&self, out: &mut Writer) -> Result<()> {
        out.word(&self.parameters.rotation.label(self.family.name()))?;
        out.count(self.frame.window)?;
        Marginal::write_all(&self.marginals, out)?;
        let Parameters { theta, nu, rho, .. } = &self.parameters;
        out.estimated(Scale::Plain, |out| out.f64s(theta.as_slice()))?;
        out.estimated(Scale::Degrees, |out| out.f64s(nu.as_slice()))?;
        if let Some(rho) = rho {
            out.estimated(Scale::Correlation, |out| self.frame.write(&rho.matrix, out))?;
        }
        out.remark(|out| self.summary.ranking.write(out))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (name, rotation) = Rotation::from_label(input.word()?)?;
        let (family, window, marginals) =
            (Family::named(name)?, input.count()?, Marginal::read_all(input)?);
        let (frame, has) = (Frame::new(marginals.len(), window)?, |key| family.has(key));
        ensure!(rotation == Rotation::NONE || has("rotate"), Format, "{name} has no rotations");
        let (theta, nu) = (
            input.f64s()?.pop().filter(|_| has("theta")),
            input.f64s()?.pop().filter(|_| has("nu")),
        );
        let rho = has("rho")
            .then(|| frame.read(input).and_then(Correlation::new).map(Arc::new))
            .transpose()?;
        let summary = FitSummary { ranking: Ranking::read(input)?, statistics: None };
        Self::new(family, window, marginals, Parameters { theta, nu, rho, rotation }, summary)
    }

    /// Reads what [`Kind::write`] puts after the body.
    pub(super) fn with_statistics(mut self, input: &mut Reader) -> Result<Self> {
        self.summary.statistics = Statistics::read(input, self.free_parameters().count())?;
        Ok(self)
    }

    /// θ, or the correlations at [`Frame::pairs`] and then ν.
    fn free_parameters(&self) -> impl Iterator<Item = f64> {
        let Parameters { theta, nu, rho, .. } = &self.parameters;
        let pairs = rho.iter().flat_map(|rho| self.frame.pairs().map(|(i, j)| rho.matrix[i][j]));
        // Through slices: optimised code may compare an empty option's payload, which valgrind reports.
        theta.as_slice().iter().copied().chain(pairs).chain(nu.as_slice().iter().copied())
    }

    /// Calls `task` with a point's levels and as much scratch space; on the stack if they are few.
    fn at_levels(u: &[f64], task: impl FnOnce(&[Level], &mut [f64]) -> Result<f64>) -> Result<f64> {
        const FEW: usize = 16;
        if u.len() > FEW {
            let levels = memory::collect(u.iter().map(|&u| Level::new(u)))?;
            return task(&levels, &mut memory::filled(u.len(), 0.0)?);
        }
        let mut levels = [Level::HALF; FEW];
        levels.iter_mut().zip(u).for_each(|(level, &u)| *level = Level::new(u));
        task(&levels[..u.len()], &mut [0.0; FEW][..u.len()])
    }
}

impl Kind for Parametric {
    fn name(&self) -> &'static str {
        self.family.name()
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        self.frame.window
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(FamilySampler::new(self, setup)?))
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        evaluate::transform(self, u, out)
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        evaluate::evaluate(self, function, u)
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        let least = u.iter().copied().fold(1.0, f64::min);
        if least == 0.0 || u.iter().filter(|&&u| u < 1.0).count() < 2 {
            return Ok(least);
        }
        Ok(Self::at_levels(u, |levels, _| self.copula.cdf(levels))?.clamp(0.0, least))
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.copula.prepare()?;
        Self::at_levels(u, |levels, memory| self.copula.log_pdf(levels, memory))
    }

    fn quantities(&self) -> Vec<&'static str> {
        let Parameters { theta, nu, rho, .. } = &self.parameters;
        let statistics = self.summary.statistics.as_ref();
        let fitted = !self.summary.ranking.places.is_empty();
        let has_parameters = self.free_parameters().next().is_some();
        let present = [
            ("theta", theta.is_some()),
            ("rotate", self.family.has("rotate")),
            ("nu", nu.is_some()),
            ("rho", rho.is_some()),
            ("partial", rho.is_some()),
            ("tau", true),
            ("spearman", true),
            ("cdf_error", true),
            ("aic", fitted),
            ("log_likelihood", statistics.is_some()),
            ("parameters", fitted && has_parameters),
            ("standard_errors", statistics.is_some() && has_parameters),
            ("parameter_covariance", statistics.is_some() && has_parameters),
            ("gof_p_value", statistics.is_some_and(|own| own.p_value.is_some())),
        ];
        present.into_iter().filter_map(|(name, present)| present.then_some(name)).collect()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        let (parameters, statistics) = (&self.parameters, self.summary.statistics.as_ref());
        match (name, &parameters.rho) {
            ("theta", _) => memory::copy(parameters.theta.as_slice()),
            ("rotate", _) => Ok(vec![parameters.rotation.degrees() as f64]),
            ("nu", _) => memory::copy(parameters.nu.as_slice()),
            ("rho", Some(rho)) => memory::copy(rho.matrix.values()),
            ("partial", Some(rho)) => memory::copy(rho.partial()?.values()),
            ("tau", _) => self.family.parametrisation.rank_correlation(Measure::Tau, parameters),
            ("spearman", _) => {
                self.family.parametrisation.rank_correlation(Measure::Spearman, parameters)
            }
            ("log_likelihood", _) => Ok(Vec::from_iter(statistics.map(|own| own.log_likelihood))),
            ("parameters", _) => {
                let mut values = memory::reserve(self.free_parameters().count())?;
                self.free_parameters().for_each(|value| values.push(value));
                Ok(values)
            }
            ("standard_errors", _) => {
                memory::copy(statistics.map_or(&[], |own| &own.standard_errors))
            }
            ("parameter_covariance", _) => {
                let errors = statistics.map_or(&[][..], |own| &own.standard_errors);
                covariance(errors, self.frame, parameters)
            }
            ("gof_p_value", _) => Ok(Vec::from_iter(statistics.and_then(|own| own.p_value))),
            ("cdf_error", _) => Ok(vec![self.copula.cdf_error()]),
            _ => memory::collect(self.summary.ranking.places.iter().map(|place| place.1)),
        }
    }

    fn describe(&self) -> Vec<String> {
        let Parameters { theta, nu, rho, rotation } = &self.parameters;
        let tau = || self.quantity("tau").map_or(f64::NAN, |tau| tau[0]);
        let statistics = self.summary.statistics.as_ref();
        let lines = [
            theta.map(|theta| {
                format!("theta: {}, which is Kendall's tau {}", short(theta), short(tau()))
            }),
            (*rotation != Rotation::NONE).then(|| format!("rotate: {}", rotation.degrees())),
            nu.map(|nu| format!("nu: {}", short(nu))),
            rho.as_ref()
                .filter(|_| self.frame.size() > 1)
                .map(|rho| format!("rho: {}", self.frame.listed(&rho.matrix))),
            (self.copula.cdf_error() > 1e-12)
                .then(|| format!("cdf error: below {:e}", self.copula.cdf_error())),
            (!self.summary.ranking.places.is_empty())
                .then(|| format!("fit {}", self.summary.ranking)),
            statistics.filter(|own| !own.standard_errors.is_empty()).map(|own| {
                format!(
                    "standard errors: {}",
                    listed(own.standard_errors.iter().map(|&error| short(error)))
                )
            }),
            statistics
                .and_then(|own| own.p_value)
                .map(|p| format!("test of fit: p-value {}", short(p))),
        ];
        lines.into_iter().flatten().collect()
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG).and_then(|()| self.write_body(out))?;
        out.remark(|out| Statistics::write(self.summary.statistics.as_ref(), out))
    }

    fn relates(&self, _: usize) -> bool {
        self.family.has("tau")
    }
}
