//! Gaussian copulas whose output has target correlations; docs/matching.md has the method.

mod gaps;
mod link;
mod nearest;
mod options;
mod solve;
mod staircase;

use std::sync::Arc;

pub use options::{MatchOptions, Repair};

use crate::interface::{
    Create, Fault, Finding, Fit, Fitted, Function, Kind, Sampler, Setup, Stored,
};
use crate::kinds::families::{Family, Parametric};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::square::Square;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;
use crate::support::message::message;
use crate::support::syntax::Pairs;
use crate::support::text::to_digits;

/// A smaller miss would not show in the five digits that describe it.
const LEAST_MISS: f64 = 1e-6;

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Method {
    /// Each pair exactly.
    Norta,
    /// Erhardt and Czado's approximation by partial correlations.
    Cvine,
}

/// `model=norta`, normal to anything (Cario and Nelson 1997): for a series, ARTA and VARTA.
pub(crate) struct Norta;
/// `model=cvine`.
pub(crate) struct Cvine;

impl Stored for Norta {
    const TAG: &str = "norta";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Matched::read(Method::Norta, input)?))
    }
}

impl Fit<MatchOptions> for Norta {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<MatchOptions> {
        MatchOptions::parse(pairs, true)
    }

    fn keeps_missing(options: &MatchOptions) -> bool {
        options.window > 1
    }

    fn marginals_option(options: &mut MatchOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn fit(data: Matrix, options: &MatchOptions, fitting: Fitting) -> Result<Fitted> {
        solve::fit(data, options, fitting)
    }
}

impl Create<MatchOptions> for Norta {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<MatchOptions> {
        MatchOptions::parse(pairs, false)
    }

    fn create(dim: usize, options: &MatchOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(solve::create(Method::Norta, dim, options, values)?))
    }
}

impl Stored for Cvine {
    const TAG: &str = "cvine";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Matched::read(Method::Cvine, input)?))
    }
}

impl Create<MatchOptions> for Cvine {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<MatchOptions> {
        MatchOptions::parse(pairs, false)
    }

    fn create(dim: usize, options: &MatchOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(solve::create(Method::Cvine, dim, options, values)?))
    }
}

pub(crate) struct Matched {
    method: Method,
    gaussian: Arc<Parametric>,
    target: Square,
    attained: Square,
    /// Whether something that the method aimed at was out of reach.
    missed: bool,
    /// Whether the target and what it attains are Spearman's correlations, and not Pearson's.
    ranked: bool,
}

impl Matched {
    pub fn read(method: Method, input: &mut Reader) -> Result<Self> {
        let gaussian = Arc::new(Parametric::read(input)?);
        ensure!(gaussian.family == Family::GAUSSIAN, Format, "its copula is not Gaussian");
        let (target, attained) = (gaussian.frame.read(input)?, gaussian.frame.read(input)?);
        let missed = input.u64()? != 0;
        let ranked = input.u64()? != 0;
        Ok(Self { method, gaussian, target, attained, missed, ranked })
    }

    fn largest_miss(&self) -> Option<String> {
        let miss = |&(i, j): &(usize, usize)| (self.attained[i][j] - self.target[i][j]).abs();
        let (i, j) = self.gaussian.frame.pairs().max_by(|a, b| miss(a).total_cmp(&miss(b)))?;
        let [attained, target] =
            [&self.attained, &self.target].map(|matrix| to_digits(matrix[i][j], 5));
        (miss(&(i, j)) > LEAST_MISS)
            .then(|| format!("{attained} for {target}, of {}", self.gaussian.frame.name(i, j)))
    }
}

impl Kind for Matched {
    fn name(&self) -> &'static str {
        if self.method == Method::Norta { Norta::TAG } else { Cvine::TAG }
    }

    fn marginals(&self) -> &[Marginal] {
        self.gaussian.marginals()
    }

    fn window(&self) -> usize {
        self.gaussian.window()
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        self.gaussian.clone().sampler(setup)
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        self.gaussian.transform(u, out)
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        self.gaussian.cdf(u)
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.gaussian.log_pdf(u)
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        self.gaussian.evaluate(function, u)
    }

    fn quantities(&self) -> Vec<&'static str> {
        [vec!["target", "attained"], self.gaussian.quantities()].concat()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        match name {
            "target" => memory::copy(self.target.values()),
            "attained" => memory::copy(self.attained.values()),
            _ => self.gaussian.quantity(name),
        }
    }

    fn describe(&self) -> Vec<String> {
        let measure = if self.ranked { " (Spearman)" } else { "" };
        let target = format!("target{measure}: {}", self.gaussian.frame.listed(&self.target));
        let miss = format!(
            "largest miss: {}",
            self.largest_miss().unwrap_or(format!("below {LEAST_MISS:e}"))
        );
        [vec![target, miss], self.gaussian.describe()].concat()
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(self.name())?;
        self.gaussian.write_body(out)?;
        out.remark(|out| {
            self.gaussian.frame.write(&self.target, out)?;
            self.gaussian.frame.write(&self.attained, out)?;
            out.u64(self.missed.into())?;
            out.u64(self.ranked.into())
        })
    }

    fn finding(&self) -> Option<Finding> {
        let miss = self.largest_miss().filter(|_| self.missed)?;
        Some(Finding::new(
            Fault::Target,
            message!("the target is out of reach; the largest miss is {miss}"),
        ))
    }
}
