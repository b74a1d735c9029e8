//! The copula of a mixture of normal laws; docs/mixture.md has the method. A column's value under
//! the mixture is its *score*.

mod cdf;
mod chances;
mod component;
mod conditional;
mod fit;
mod margin;
mod precision;
mod rosenblatt;
mod sampler;
mod truncated;

use std::sync::{Arc, OnceLock};

use component::Component;
pub(crate) use fit::{FOLDS, Held, Search};
use margin::Margin;
use precision::Precisions;
use rosenblatt::{Factors, Walk};
use sampler::{MixtureSampler, Recipe};

use crate::interface::{Fit, Fitted, Function, Kind, Sampler, Setup, Stored, each_row};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::normal;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;
use crate::support::message::opt;
use crate::support::syntax::{Pairs, Term};

const MOST_COMPONENTS: usize = 256;
pub(crate) const MOST_COLUMNS: usize = 1000;

/// How to fit the copula of a Gaussian mixture.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct MixtureOptions {
    /// The distribution of each column.
    pub marginals: Vec<MarginalSpec>,
}

pub(crate) struct Mixture {
    marginals: Vec<Marginal>,
    components: Vec<Component>,
    /// Built at the first use.
    prepared: OnceLock<Prepared>,
    factors: OnceLock<Factors>,
}

struct Prepared {
    normal: normal::Tables,
    margins: Vec<Margin>,
    precisions: Precisions,
    recipe: Recipe,
}

fn check_columns(dim: usize) -> Result<()> {
    ensure!(
        dim <= MOST_COLUMNS,
        Limit,
        "{dim} columns are above a mixture's limit of {MOST_COLUMNS}; {} takes more",
        opt!("model=gaussian")
    );
    Ok(())
}

impl Mixture {
    fn new(marginals: Vec<Marginal>, components: Vec<Component>) -> Result<Self> {
        let total: f64 = components.iter().map(|component| component.weight).sum();
        ensure!((total - 1.0).abs() < 1e-12, Data, "the components' weights sum to {total:?}");
        Ok(Self { marginals, components, prepared: OnceLock::new(), factors: OnceLock::new() })
    }

    fn prepared(&self) -> Result<&Prepared> {
        if let Some(prepared) = self.prepared.get() {
            return Ok(prepared);
        }
        let margins = self.marginals.iter().enumerate().map(|(column, marginal)| {
            let mut margin = Margin::new(&self.components, column)?;
            // A normal marginal is quicker to reach without levels.
            if matches!(marginal, Marginal::Standard(law) if law.as_normal().is_some()) {
                margin.add_normal_scores()?;
            }
            Ok(margin)
        });
        let prepared = Prepared {
            normal: normal::Tables::new()?,
            margins: memory::try_collect(margins)?,
            precisions: Precisions::new(&self.components)?,
            recipe: Recipe::new(&self.components)?,
        };
        Ok(self.prepared.get_or_init(|| prepared))
    }
}

impl Stored for Mixture {
    const TAG: &str = "mixture";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let (marginals, count) = (Marginal::read_all(input)?, input.count()?);
        check_columns(marginals.len())?;
        ensure!((1..=MOST_COMPONENTS).contains(&count), Format, "it has {count} components");
        let components = (0..count).map(|_| Component::read(marginals.len(), input));
        let components = memory::try_collect(components)?;
        Ok(Arc::new(Self::new(marginals, components)?))
    }
}

impl Fit<MixtureOptions> for Mixture {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<MixtureOptions> {
        let window = pairs.one("window", Term::count)?.unwrap_or(1);
        ensure!(
            window == 1,
            Option,
            "{} is for vectors; {} also fits a series",
            opt!("model=mixture"),
            opt!("model=auto")
        );
        Ok(MixtureOptions { marginals: pairs.list("marginals", MarginalSpec::parse)? })
    }

    fn most_columns(_: &MixtureOptions) -> usize {
        MOST_COLUMNS
    }

    fn keeps_missing(_: &MixtureOptions) -> bool {
        true
    }

    fn marginals_option(options: &mut MixtureOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn fit(data: Matrix, options: &MixtureOptions, fitting: Fitting) -> Result<Fitted> {
        Search::new(data, fitting)?.model(&options.marginals)
    }
}

impl Kind for Mixture {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        1
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(MixtureSampler::new(self, setup)?))
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        rosenblatt::transform(self, u, out)
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        cdf::cdf(self, u)
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        Ok(Walk::new(self)?.log_pdf(u))
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        if function == Function::Cdf {
            return function.by_points(self, u);
        }
        let mut walk = Walk::new(self)?;
        each_row(u, &mut |point| {
            let log = walk.log_pdf(point);
            Ok(if function == Function::Pdf { libm::exp(log) } else { log })
        })
    }

    fn quantities(&self) -> Vec<&'static str> {
        vec!["components", "weights", "means", "covariances", "cdf_error"]
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        let all = |part: fn(&Component) -> &[f64]| {
            memory::try_collect(self.components.iter().flat_map(part).copied().map(Ok))
        };
        match name {
            "components" => Ok(vec![self.components.len() as f64]),
            "weights" => all(|component| std::slice::from_ref(&component.weight)),
            "means" => all(|component| &component.mean),
            "covariances" => all(|component| component.covariance.values()),
            _ => Ok(vec![if self.marginals.len() > 2 { cdf::ERROR } else { cdf::PAIR_ERROR }]),
        }
    }

    fn describe(&self) -> Vec<String> {
        vec![format!("components: {}", self.components.len())]
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        out.count(self.components.len())?;
        out.estimated(Scale::Plain, |out| {
            self.components.iter().try_for_each(|component| component.write(out))
        })
    }
}
