//! The option `period`: a series of the ranks that values have within their phase, mapped back by
//! the clock. docs/series.md has the method.

mod clock;
mod fit;
mod offset;
mod phases;
mod sampler;
mod season;

use std::sync::Arc;

pub(crate) use clock::Clock;
pub(crate) use fit::Adjusted;
use phases::Phases;

use crate::interface::{Finding, Function, Kind, Sampler, Setup, Stored};
use crate::marginal::Marginal;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

pub(crate) struct Periodic {
    clock: Clock,
    /// One for each column.
    phases: Arc<Vec<Phases>>,
    marginals: Vec<Marginal>,
    /// The series of the ranks, and whether it gives their normal scores instead of copula scale.
    inner: Arc<dyn Kind>,
    in_scores: bool,
    /// For each column, the ranks' autocorrelation at lag 1, or 0 if that is negative.
    persistence: Vec<f64>,
}

impl Stored for Periodic {
    const TAG: &str = "periodic";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        let (clock, marginals) = (Clock::read(input)?, Marginal::read_all(input)?);
        let phases =
            memory::try_collect(marginals.iter().map(|_| Phases::read(input, clock.phases())))?;
        let (in_scores, persistence) = (input.u64()? != 0, input.f64s()?);
        let fades = persistence.iter().all(|share| (0.0..1.0).contains(share));
        ensure!(fades && persistence.len() == phases.len(), Format, "its persistence is not valid");
        let inner = super::read_inner(input, Self::TAG)?;
        let in_scale =
            in_scores || inner.marginals().iter().all(|m| matches!(m, Marginal::Uniform));
        let suits = inner.marginals().len() == marginals.len() && inner.window() > 1 && in_scale;
        ensure!(suits, Format, "its series of ranks does not suit it");
        Ok(Arc::new(Self {
            clock,
            phases: Arc::new(phases),
            marginals,
            inner,
            in_scores,
            persistence,
        }))
    }
}

impl Kind for Periodic {
    fn name(&self) -> &'static str {
        self.inner.name()
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        self.inner.window()
    }

    fn memory(&self) -> usize {
        self.inner.memory().max(season::ROWS)
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        setup.check_plain().map_err(|e| e.at("with a period"))?;
        Ok(Box::new(sampler::PeriodicSampler::new(self, setup)?))
    }

    fn transform(&self, _: Matrix, _: &mut MatrixMut) -> Result<()> {
        Err(error!(
            Unsupported,
            "with a period the values depend on the time, so there is no transform"
        ))
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        self.inner.cdf(u)
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.inner.log_pdf(u)
    }

    fn evaluate(&self, function: Function, u: Matrix) -> Result<Vec<f64>> {
        self.inner.evaluate(function, u)
    }

    fn quantities(&self) -> Vec<&'static str> {
        [vec!["period", "phases"], self.inner.quantities()].concat()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        match name {
            "period" => Ok(self.clock.periods()),
            "phases" => Ok(self.clock.cycles().iter().map(|cycle| cycle.parts.into()).collect()),
            _ => self.inner.quantity(name),
        }
    }

    fn describe(&self) -> Vec<String> {
        let cycles = self.clock.cycles().iter();
        let cycles: Vec<_> =
            cycles.map(|cycle| format!("{} in {} phases", cycle.period, cycle.parts)).collect();
        let own =
            format!("period: {}; what follows is of the ranks within a phase", cycles.join(", "));
        [vec![own], self.inner.describe()].concat()
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        self.clock.write(out)?;
        Marginal::write_all(&self.marginals, out)?;
        self.phases.iter().try_for_each(|phases| phases.write(out))?;
        out.u64(self.in_scores.into())?;
        out.estimated(Scale::Plain, |out| out.f64s(&self.persistence))?;
        self.inner.write(out)
    }

    fn finding(&self) -> Option<Finding> {
        self.inner.finding()
    }
}
