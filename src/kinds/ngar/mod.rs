//! Nassaj's non-Gaussian autoregression (2010): each value is a sum of coefficients times powers
//! of earlier values, plus noise that is independent from row to row. docs/ngar.md has the methods.

mod equations;
mod fit;
mod independence;
mod linear;
mod noise;
mod options;
mod regression;
mod sampler;

use std::sync::Arc;

use equations::{Equations, Layout};
use independence::Test;
use noise::JointNoise;
pub use options::{Method, NgarOptions, Term, Transform};

use crate::interface::{Create, Fault, Finding, Fit, Fitted, Kind, Remedy, Sampler, Setup, Stored};
use crate::kinds::families::Frame;
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Value, message, opt};
use crate::support::syntax::Pairs;
use crate::support::text::{listed, short, to_digits};

/// The least burn-in of a non-linear model, whose memory has no formula.
const NON_LINEAR_BURN_IN: usize = 1024;
/// Residuals whose test has a p-value below this earn a warning.
const SIGNIFICANT: f64 = 0.001;
/// Within this of 0, a logarithm's exponential is a normal double.
const GREATEST_LOG: f64 = 708.0;

pub(crate) struct Ngar {
    equations: Equations,
    noise: Vec<Marginal>,
    /// Without it the columns' noises are independent.
    joint: Option<JointNoise>,
    log: bool,
    /// The row that a burn-in starts from, and the rows that it lasts.
    origin: Vec<f64>,
    burn_in: usize,
    /// After a fit: whether the residuals are independent across rows, and within them.
    tests: Option<[Test; 2]>,
}

impl Ngar {
    fn new(
        equations: Equations,
        noise: Vec<Marginal>,
        log: bool,
        origin: Vec<f64>,
        tests: Option<[Test; 2]>,
    ) -> Result<Self> {
        let burn_in = match (equations.settling()?, equations.is_linear()) {
            (rows, false) => rows.unwrap_or(0).max(NON_LINEAR_BURN_IN),
            (Some(rows), true) => rows,
            (None, true) => {
                return Err(error!(
                    Option,
                    "the linear model is not stationary, or too nearly so to burn in: it does not forget its start"
                ));
            }
        };
        Ok(Self { equations, noise, joint: None, log, origin, burn_in, tests })
    }

    fn from_coefficients(dim: usize, options: &NgarOptions, values: &[f64]) -> Result<Self> {
        ensure!(options.method.is_none(), Option, "method is for fitting");
        let layout = Layout::of(dim, options, |layout| {
            Ok(1 + values.len().div_ceil(dim * layout.width()).max(1))
        })?;
        let (places, count) = (layout.places(&options.terms)?, values.len());
        let order = if options.terms.is_empty() {
            "by equation, then lag, then column, then power"
        } else {
            "one for each term"
        };
        ensure!(
            count == places.len(),
            Argument,
            "values has {count} numbers, but {} needs {} coefficients, {order}",
            opt!("window={}", layout.window),
            places.len()
        );
        let mut coefficients = memory::filled(dim * layout.width(), 0.0)?;
        for (index, (&place, &value)) in places.iter().zip(values).enumerate() {
            ensure!(value.is_finite(), Argument, "value {} is {}", index + 1, Value(value));
            coefficients[place] = value;
        }
        let noise = MarginalSpec::create_all(
            "noise",
            MarginalSpec::or_normal(&options.noise)?.as_ref(),
            dim,
        )
        .map_err(|e| e.at("noise"))?;
        let medians = memory::collect(noise.iter().map(|noise| noise.quantile(0.5)))?;
        Self::new(
            Equations::new(layout, coefficients)?,
            noise,
            options.transform == Transform::Log,
            medians,
            None,
        )
    }

    fn read(input: &mut Reader) -> Result<Self> {
        let (window, noise) = (input.count()?, Marginal::read_all(input)?);
        let equations =
            Equations::new(Layout::new(noise.len(), window, input.f64s()?)?, input.f64s()?)?;
        let (log, origin, tests) = (input.u64()? != 0, input.f64s()?, input.f64s()?);
        ensure!(origin.len() == noise.len(), Format, "its origin is not a row");
        let tests = tests.as_chunks().0.first_chunk().map(|both: &[[f64; 3]; 2]| {
            both.map(|[tables, statistic, degrees]| Test { tables, statistic, degrees })
        });
        let joint = JointNoise::read(input, noise.len())?;
        Ok(Self { joint, ..Self::new(equations, noise, log, origin, tests)? })
    }

    /// Whether a value of the equations gives one that can be handed out.
    #[inline(always)]
    fn holds(&self, value: f64) -> bool {
        value.abs() <= if self.log { GREATEST_LOG } else { f64::MAX }
    }

    /// The tests that apply, each with its name and what it compares.
    fn named_tests(&self) -> impl Iterator<Item = (Test, (&'static str, &'static str))> {
        let names = [("independence", "across rows"), ("cross_independence", "within a row")];
        self.tests.into_iter().flatten().zip(names).filter(|(test, _)| test.tables > 0.0)
    }
}

impl Stored for Ngar {
    const TAG: &str = "ngar";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::read(input)?))
    }
}

impl Fit<NgarOptions> for Ngar {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<NgarOptions> {
        NgarOptions::parse(pairs, true)
    }

    fn is_series_by_itself(options: &NgarOptions) -> bool {
        options.window.is_none()
    }

    fn keeps_missing(options: &NgarOptions) -> bool {
        options.window != Some(1)
    }

    /// It gets the ranks' normal scores, and the phases keep the output within the data's values.
    fn suit_to_ranks(options: &mut NgarOptions, _: &[f64]) -> Result<()> {
        options.transform = Transform::None;
        Ok(())
    }

    fn fit(data: Matrix, options: &NgarOptions, fitting: Fitting) -> Result<Fitted> {
        fit::fit(data, options, fitting).map(Fitted::new)
    }
}

impl Create<NgarOptions> for Ngar {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<NgarOptions> {
        NgarOptions::parse(pairs, false)
    }

    fn create(dim: usize, options: &NgarOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::from_coefficients(dim, options, values)?))
    }
}

impl Kind for Ngar {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.noise
    }

    fn marginals_key(&self) -> &'static str {
        "noise"
    }

    fn window(&self) -> usize {
        self.equations.layout.window
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(sampler::NgarSampler::new(self, setup)?))
    }

    fn quantities(&self) -> Vec<&'static str> {
        ["coefficients", "powers", "burn_in"]
            .into_iter()
            .chain(self.named_tests().map(|(_, (name, _))| name))
            .chain(self.joint.as_ref().map(|_| "noise_rho"))
            .collect()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        match (name, self.named_tests().find(|(_, names)| names.0 == name)) {
            (_, Some((test, _))) => {
                Ok(vec![test.mean(), test.degrees / test.tables.max(1.0), test.p_value()])
            }
            ("coefficients", _) => memory::copy(&self.equations.coefficients),
            ("noise_rho", _) => {
                memory::copy(self.joint.as_ref().map_or(&[], |joint| joint.rho.values()))
            }
            ("powers", _) => memory::copy(&self.equations.layout.powers),
            _ => Ok(vec![self.burn_in as f64]),
        }
    }

    fn describe(&self) -> Vec<String> {
        let mut lines = vec![
            format!("powers: {}", listed(self.equations.layout.powers.iter())),
            format!(
                "coefficients: {}",
                listed(self.equations.coefficients.iter().map(|&c| short(c)))
            ),
            format!("transform: {}", if self.log { "log" } else { "none" }),
        ];
        lines.extend(self.joint.as_ref().map(|joint| {
            format!(
                "rho of the noise: {}",
                Frame { dim: self.noise.len(), window: 1 }.listed(&joint.rho)
            )
        }));
        lines.extend(self.named_tests().map(|(test, (_, place))| {
            let [mean, degrees, p] = [test.mean(), test.degrees / test.tables, test.p_value()].map(|x| to_digits(x, 4));
            format!("independence of the residuals {place}: mean chi-square {mean} on {degrees} degrees of freedom, p = {p}")
        }));
        lines
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        out.count(self.window())?;
        Marginal::write_all_estimated(&self.noise, out)?;
        out.f64s(&self.equations.layout.powers)?;
        out.estimated(Scale::Relative, |out| out.f64s(&self.equations.coefficients))?;
        out.u64(self.log.into())?;
        out.count(self.origin.len())?;
        for (&start, noise) in self.origin.iter().zip(&self.noise) {
            out.estimated(noise.scale(), |out| out.f64(start))?;
        }
        let tests = self
            .tests
            .iter()
            .flatten()
            .flat_map(|test| [test.tables, test.statistic, test.degrees]);
        out.remark(|out| out.f64s(&tests.collect::<Vec<_>>()))?;
        JointNoise::write(self.joint.as_ref(), out)
    }

    fn finding(&self) -> Option<Finding> {
        let tests = if self.joint.is_some() { 1 } else { 2 };
        let (_, (_, place)) =
            self.named_tests().take(tests).find(|(test, _)| test.p_value() < SIGNIFICANT)?;
        let text = message!(
            "the residuals are dependent {place} (p < {SIGNIFICANT}), and the model's noise is not"
        );
        Some(Finding::new(Fault::Memory, text).mended_by(&[Remedy::Model("empirical")]))
    }
}
