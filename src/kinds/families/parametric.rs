//! A member of a family with its marginals, and the tables that its streams and calls share.

use std::sync::{Arc, OnceLock};

use super::inverse::Law;
use super::summary::FitSummary;
use super::{BulkSampler, Copula, Family, Frame, Parameters};
use crate::marginal::Marginal;
use crate::numeric::square::Square;
use crate::support::error::Result;

pub(crate) struct Parametric {
    pub(crate) family: Family,
    pub(super) parameters: Parameters,
    pub(super) summary: FitSummary,
    pub(crate) frame: Frame,
    pub(super) marginals: Vec<Marginal>,
    pub(super) copula: Box<dyn Copula>,
    /// Built for the first stream.
    pub(super) bulk_sampler: OnceLock<Option<Box<dyn BulkSampler>>>,
    /// Built for the first transform, or for many rows with given values.
    pub(super) law: OnceLock<Option<Arc<Law>>>,
}

impl Parametric {
    pub(super) fn bulk_sampler(&self) -> Result<Option<&dyn BulkSampler>> {
        if self.bulk_sampler.get().is_none() {
            let sampler = self.copula.bulk_sampler(self.frame)?;
            if sampler.is_none() {
                self.copula.prepare()?;
            }
            _ = self.bulk_sampler.set(sampler);
        }
        Ok(self.bulk_sampler.get().and_then(Option::as_deref))
    }

    /// The copula's inverse for whole columns, if it has one.
    pub(super) fn law(&self) -> Result<Option<&Arc<Law>>> {
        if self.law.get().is_none() {
            let law = if self.frame.size() < 2 { None } else { self.copula.inverse()? };
            _ = self.law.set(law.map(Arc::new));
        }
        Ok(self.law.get().and_then(Option::as_ref))
    }

    /// For an elliptical copula, Cholesky's factor of its matrix.
    pub(super) fn lower(&self) -> Option<&Square> {
        self.parameters.rho.as_ref().map(|rho| &rho.factor.lower)
    }
}
