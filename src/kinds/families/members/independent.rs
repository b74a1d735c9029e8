//! Independent columns.

use crate::interface::Sink;
use crate::kinds::families::inverse::Law;
use crate::kinds::families::{
    Block, BulkSampler, Copula, Estimate, FamilyOptions, Formulas, Frame, Measure, Parameters,
    Parametrisation, Ranks, Request,
};
use crate::numeric::level::Level;
use crate::numeric::random::fill_uniform;
use crate::support::error::{Result, ensure};

pub static FAMILY: Independent = Independent;

pub struct Independent;

impl Parametrisation for Independent {
    fn keys(&self) -> &'static [&'static str] {
        &[]
    }

    fn create(&self, _: Frame, _: &FamilyOptions, values: &[f64]) -> Result<Parameters> {
        ensure!(values.is_empty(), Argument, "it takes no values");
        Ok(Parameters::default())
    }

    fn fit(&self, _: &Ranks, _: Request) -> Result<Estimate> {
        Ok(Estimate { parameters: Parameters::default(), log_likelihood: 0.0, count: 0.0 })
    }

    fn standard_errors(&self, _: &Ranks, _: &Parameters, _: Request) -> Result<Vec<f64>> {
        Ok(Vec::new())
    }

    fn copula(&self, _: usize, _: &Parameters) -> Result<Box<dyn Copula>> {
        Ok(Box::new(Self))
    }

    fn rank_correlation(&self, _: Measure, _: &Parameters) -> Result<Vec<f64>> {
        Ok(vec![0.0])
    }
}

impl<const N: usize> Formulas<N> for Independent {}

impl Copula for Independent {
    fn cdf(&self, u: &[Level]) -> Result<f64> {
        Ok(u.iter().map(|level| level.probability()).product())
    }

    fn log_pdf(&self, _: &[Level], _: &mut [f64]) -> Result<f64> {
        Ok(0.0)
    }

    fn condition(&self, _: &mut [f64], _: usize, _: Level) {}

    fn hfunc(&self, _: &[f64], _: usize, level: Level) -> Level {
        level
    }

    fn hinv(&self, _: &[f64], _: usize, share: Level) -> Level {
        share
    }

    fn inverse(&self) -> Result<Option<Law>> {
        Ok(Some(Law::Independent))
    }

    fn bulk_sampler(&self, frame: Frame) -> Result<Option<Box<dyn BulkSampler>>> {
        Ok((frame.window == 1).then(|| Box::new(Self) as _))
    }
}

impl BulkSampler for Independent {
    fn scratch(&self) -> usize {
        0
    }

    fn fill(&self, Block { mut rng, simd, marginals, .. }: Block, sink: &mut Sink) {
        for (column, marginal) in marginals.iter().enumerate() {
            sink.put(column, |out| {
                simd.run(
                    #[inline(always)]
                    || fill_uniform(&mut rng, out),
                );
                marginal.apply(simd, out);
            });
        }
    }
}
