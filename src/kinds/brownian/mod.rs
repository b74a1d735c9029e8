//! The copula of Brownian motion (Pumi and Lopes, 2010), with any marginal.
//!
//! The score at time t is W(t)/√t.

mod options;
mod sampler;

use std::sync::Arc;

pub use options::{BrownianOptions, Scale};

use crate::interface::{Create, Kind, Sampler, Setup, Stored};
use crate::marginal::{Marginal, MarginalSpec};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::memory;
use crate::support::syntax::Pairs;
use crate::support::text::short;

pub(crate) struct Brownian {
    marginals: Vec<Marginal>,
    /// The given grid, or an even one's first time.
    times: Vec<f64>,
    step: Option<f64>,
    scaled: bool,
}

/// No time overflows within 2⁵³ steps of this.
const LATEST: f64 = 1e100;

impl Brownian {
    fn new(dim: usize, options: &BrownianOptions, values: &[f64]) -> Result<Self> {
        let even = options.step.is_some() || options.start.is_some();
        ensure!(
            values.is_empty() || !even,
            Option,
            "give the times in values, or by step and start, not both"
        );
        let step = values.is_empty().then_some(options.step.unwrap_or(1.0));
        let times = step
            .map_or_else(|| memory::copy(values), |step| Ok(vec![options.start.unwrap_or(step)]))?;
        let scaled = options.scale == Scale::Time;
        let specs = if scaled {
            &MarginalSpec::or_normal(&options.marginals)?[..]
        } else {
            &options.marginals
        };
        Self { marginals: MarginalSpec::create_all("marginals", specs, dim)?, times, step, scaled }
            .checked()
    }

    fn checked(self) -> Result<Self> {
        let step = self.step.unwrap_or(1.0);
        ensure!(
            step > 0.0 && step <= LATEST,
            Option,
            "step must be above 0 and at most {LATEST:e}, not {step:?}"
        );
        ensure!(!self.times.is_empty(), Format, "it has no times");
        for (index, &time) in self.times.iter().enumerate() {
            let valid =
                (0.0..=LATEST).contains(&time) && (index == 0 || time > self.times[index - 1]);
            ensure!(
                valid,
                Argument,
                "time {} is {time:?}; times must rise, from 0 to at most {LATEST:e}",
                index + 1
            );
        }
        Ok(self)
    }

    fn read(input: &mut Reader) -> Result<Self> {
        let marginals = Marginal::read_all(input)?;
        Self {
            marginals,
            times: input.f64s()?,
            step: input.f64s()?.pop(),
            scaled: input.u64()? != 0,
        }
        .checked()
    }

    fn time(&self, row: f64) -> Option<f64> {
        self.step.map_or_else(
            || self.times.get(row as usize).copied(),
            |step| Some(self.times[0] + row * step),
        )
    }

    /// For a row, the weights of the previous score and of a new one, and the values' factor.
    fn weights(&self, row: f64) -> Option<[f64; 3]> {
        let time = self.time(row)?;
        let factor = if self.scaled { time.sqrt() } else { 1.0 };
        let Some(before) = self.time(row - 1.0).filter(|_| row > 0.0) else {
            return Some([0.0, 1.0, factor]);
        };
        Some([(before / time).sqrt(), (self.step.unwrap_or(time - before) / time).sqrt(), factor])
    }

    fn ended(&self) -> Error {
        error!(
            Limit,
            "the grid ends after {} times; copula_ts_reset starts a new path",
            self.times.len()
        )
    }
}

impl Stored for Brownian {
    const TAG: &str = "brownian";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::read(input)?))
    }
}

impl Create<BrownianOptions> for Brownian {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<BrownianOptions> {
        BrownianOptions::parse(pairs)
    }

    fn create(dim: usize, options: &BrownianOptions, values: &[f64]) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::new(dim, options, values)?))
    }
}

impl Kind for Brownian {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        2
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain()?;
        Ok(Box::new(sampler::BrownianSampler::new(self, setup)?))
    }

    fn quantities(&self) -> Vec<&'static str> {
        if self.step.is_some() { vec!["start", "step"] } else { vec!["times"] }
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        memory::copy(if name == "step" { self.step.as_slice() } else { &self.times })
    }

    fn describe(&self) -> Vec<String> {
        let (first, count) = (short(self.times[0]), self.times.len());
        let times = match self.step {
            Some(step) => format!("times: from {first} in steps of {}", short(step)),
            None => format!("times: {count} from {first} to {}", short(self.times[count - 1])),
        };
        vec![times, format!("scale: {}", if self.scaled { "time" } else { "none" })]
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        out.f64s(&self.times)?;
        out.f64s(self.step.as_slice())?;
        out.u64(self.scaled.into())
    }
}
