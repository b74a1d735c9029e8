//! How a fit goes about its work.

/// The criterion by which a distribution is fitted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Estimate {
    /// The likelihood. Mixtures, whose likelihood has no maximum, go by distance.
    Likelihood,
    /// The mean squared distance from the empirical distribution function, by a genetic search.
    /// Counts go by likelihood.
    Distance,
}

/// What every kind of fit is told about how to go about it.
#[derive(Clone, Copy)]
pub(crate) struct Fitting {
    pub threads: usize,
    pub estimate: Option<Estimate>,
    /// Whether the values are a model's residuals, which may have strayed past their law's end.
    pub residuals: bool,
    /// For genetic searches.
    pub seed: u64,
}

impl Default for Fitting {
    fn default() -> Self {
        Self { threads: 1, estimate: None, residuals: false, seed: 1 }
    }
}
