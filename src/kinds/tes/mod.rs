//! Transform-expand-sample (Jagerman and Melamed 1992): a random walk on a circle of length 1. Its
//! point is uniform whatever the steps are, so it keeps any marginal exactly. See docs/tes.md.

mod fit;
mod innovation;
pub(super) mod options;
mod sampler;
mod spectrum;

use std::sync::Arc;

use innovation::Innovation;
use options::{SIGNS, Sign, TesOptions};
use spectrum::{Quantiles, Spectrum};

use crate::interface::{Create, Fit, Fitted, Kind, Sampler, Setup, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::lanes;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::opt;
use crate::support::syntax::{Pairs, word_for};
use crate::support::text::short;

/// The lags of the quantity `autocorrelations`, unless more were fitted.
const LAGS: usize = 100;
const MOST_LAGS: usize = 10_000;
/// The rows of a history that count.
const MEMORY: usize = 32;

pub(crate) struct Tes {
    marginals: Vec<Marginal>,
    innovation: Innovation,
    stitching: f64,
    sign: Sign,
    /// The last lag that was fitted, or 0.
    lags: usize,
}

/// The level of a point strictly inside (0, 1): u/ξ before the stitching ξ, and (1 − u)/(1 − ξ) after.
#[inline(always)]
fn stitched(u: f64, stitching: f64) -> f64 {
    let (part, whole) = if u < stitching { (u, stitching) } else { (1.0 - u, 1.0 - stitching) };
    lanes::min(part / whole, 1.0)
}

fn check(dim: usize, stitching: Option<f64>) -> Result<()> {
    ensure!(dim == 1, Argument, "{} is a series of one column, not {dim}", opt!("model=tes"));
    let stitching = stitching.unwrap_or(1.0);
    ensure!(
        (0.0..=1.0).contains(&stitching),
        Option,
        "stitching must be from 0 to 1, not {stitching:?}"
    );
    Ok(())
}

impl Stored for Tes {
    const TAG: &str = "tes";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let (marginals, innovation) =
            (Marginal::read_all(input)?, Innovation::new(&input.f64s()?)?);
        let stitching = input.f64s()?.pop().ok_or_else(|| error!(Format, "it has no stitching"))?;
        check(marginals.len(), Some(stitching))?;
        let sign = if input.u64()? != 0 { Sign::Minus } else { Sign::Plus };
        let lags = input.count()?;
        ensure!(lags <= MOST_LAGS, Format, "it was fitted to {lags} lags");
        Ok(Arc::new(Self { marginals, innovation, stitching, sign, lags }))
    }
}

impl Create<TesOptions> for Tes {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<TesOptions> {
        TesOptions::parse(pairs, false)
    }

    fn create(dim: usize, options: &TesOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        check(dim, options.stitching)?;
        ensure!(options.lags.is_none(), Option, "option lags is for fitting");
        Ok(Arc::new(Self {
            marginals: MarginalSpec::create_all("marginals", &options.marginals, dim)?,
            innovation: Innovation::new(values)?,
            stitching: options.stitching.unwrap_or(1.0),
            sign: options.sign.unwrap_or(Sign::Plus),
            lags: 0,
        }))
    }
}

impl Fit<TesOptions> for Tes {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<TesOptions> {
        TesOptions::parse(pairs, true)
    }

    fn is_series_by_itself(_: &TesOptions) -> bool {
        true
    }

    fn keeps_missing(_: &TesOptions) -> bool {
        true
    }

    fn marginals_option(options: &mut TesOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn fit(data: Matrix, options: &TesOptions, fitting: Fitting) -> Result<Fitted> {
        check(data.dim(), options.stitching)?;
        fit::fit(data, options, fitting)
    }
}

impl Kind for Tes {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        2
    }

    fn memory(&self) -> usize {
        MEMORY
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(sampler::TesSampler { model: self, setup }))
    }

    fn quantities(&self) -> Vec<&'static str> {
        let mut names = vec!["innovation", "stitching", "sign", "autocorrelations"];
        names.extend((self.lags > 0).then_some("lags"));
        names
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        let (steps, lags) = (self.innovation.heights.len() as f64, LAGS.max(self.lags));
        match name {
            "innovation" => memory::collect(self.innovation.masses().map(|mass| mass * steps)),
            "stitching" => Ok(vec![self.stitching]),
            "sign" => Ok(vec![if self.sign == Sign::Plus { 1.0 } else { -1.0 }]),
            "lags" => Ok(vec![self.lags as f64]),
            _ => match Quantiles::new(&self.marginals[0])? {
                Some(own) => Spectrum::of(&own, self.stitching, self.sign, &self.innovation, lags),
                None => memory::filled(lags, f64::NAN),
            },
        }
    }

    fn describe(&self) -> Vec<String> {
        let (heights, is_used) = (&self.innovation.heights, |height: &f64| *height > 0.0);
        let ends =
            [heights.iter().position(is_used), heights.iter().rposition(is_used).map(|at| at + 1)];
        let [low, high] =
            ends.map(|end| short(end.unwrap_or(0) as f64 / heights.len() as f64 - 0.5));
        let mut lines = vec![
            format!("sign: {}; stitching: {}", word_for(&SIGNS, self.sign), short(self.stitching)),
            format!(
                "innovation: from {low} to {high}, of {} steps round the circle",
                heights.len()
            ),
        ];
        lines.extend((self.lags > 0).then(|| format!("fitted to lags 1 to {}", self.lags)));
        lines
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        let heights = &self.innovation.heights;
        let highest = heights.iter().copied().fold(0.0, f64::max);
        out.estimated(Scale::Absolute(highest), |out| out.f64s(heights))?;
        out.estimated(Scale::Plain, |out| out.f64s(&[self.stitching]))?;
        out.u64((self.sign == Sign::Minus).into())?;
        out.remark(|out| out.count(self.lags))
    }
}
