//! The dependence of the columns' noises within a row: a Gaussian copula.

use std::sync::Arc;

use crate::interface::Kind;
use crate::kinds::families::{Correlation, Frame, Parametric};
use crate::marginal::Marginal;
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::ranks::{pseudo_obs, twice_ranks};
use crate::numeric::square::Square;
use crate::numeric::statistics::Standardised;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::Result;
use crate::support::memory;

/// The level at which independent noises are taken for dependent, shared among the pairs by
/// Bonferroni's rule. It is low, since the plain model is the published one.
const LEVEL: f64 = 0.001;

pub struct JointNoise {
    pub rho: Square,
    /// In copula scale.
    pub copula: Arc<dyn Kind>,
}

impl JointNoise {
    fn new(rho: Square) -> Result<Self> {
        let uniform = memory::collect((0..rho.size()).map(|_| Marginal::Uniform))?;
        let copula = Parametric::gaussian(1, uniform, Correlation::new(rho.copy()?)?)?;
        Ok(Self { rho, copula: Arc::new(copula) })
    }

    /// From the correlations of the residuals' normal scores. None unless one of them is
    /// significant.
    pub fn fit(residuals: &[Vec<f64>]) -> Result<Option<Self>> {
        let (frame, rows) = (Frame::new(residuals.len(), 1)?, residuals[0].len());
        if frame.dim < 2 {
            return Ok(None);
        }
        let quantile = normal::Tables::new()?.quantile;
        let scores = memory::try_collect(residuals.iter().map(|values| {
            let score = |&twice: &u32| quantile.at(pseudo_obs(0.5 * f64::from(twice), rows));
            Standardised::new(&memory::collect(
                twice_ranks(values.iter().copied())?.iter().map(score),
            )?)
        }))?;
        let rho = frame.observed(&scores)?;
        let limit = -normal::quantile(Level::new(0.5 * LEVEL / frame.pair_count() as f64))
            / (rows as f64).sqrt();
        frame.pairs().any(|(i, j)| rho[i][j].abs() > limit).then(|| Self::new(rho)).transpose()
    }

    pub fn write(joint: Option<&Self>, out: &mut Writer) -> Result<()> {
        out.u64(joint.is_some().into())?;
        let Some(Self { rho, .. }) = joint else { return Ok(()) };
        out.estimated(Scale::Correlation, |out| Frame::new(rho.size(), 1)?.write(rho, out))
    }

    pub fn read(input: &mut Reader, dim: usize) -> Result<Option<Self>> {
        let is_there = input.u64()? != 0;
        is_there.then(|| Self::new(Frame::new(dim, 1)?.read(input)?)).transpose()
    }
}
