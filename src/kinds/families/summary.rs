//! What a fit found beside the parameters.

use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::ranking::Ranking;

#[derive(Default)]
pub struct FitSummary {
    pub ranking: Ranking,
    /// None for a model that was created, or whose file has none.
    pub statistics: Option<Statistics>,
}

pub struct Statistics {
    pub log_likelihood: f64,
    /// One for each parameter; NaN where the data does not tell.
    pub standard_errors: Vec<f64>,
    pub p_value: Option<f64>,
}

impl Statistics {
    /// Files hold finite numbers only, so −1 stands for NaN.
    pub fn write(statistics: Option<&Self>, out: &mut Writer) -> Result<()> {
        out.f64s(statistics.map(|own| own.log_likelihood).as_slice())?;
        let Some(Self { standard_errors, p_value, .. }) = statistics else { return Ok(()) };
        let finite = standard_errors.iter().map(|&error| if error.is_nan() { -1.0 } else { error });
        out.f64s(&memory::collect(finite)?)?;
        out.f64s(p_value.as_slice())
    }

    pub fn read(input: &mut Reader, parameters: usize) -> Result<Option<Self>> {
        let Some(log_likelihood) = input.f64s()?.pop() else { return Ok(None) };
        let (mut standard_errors, p_value) = (input.f64s()?, input.f64s()?.pop());
        let count = standard_errors.len();
        ensure!(
            count == parameters,
            Format,
            "it has {count} standard errors for {parameters} parameters"
        );
        ensure!(
            p_value.is_none_or(|p| 0.0 < p && p <= 1.0),
            Format,
            "its p-value is no probability"
        );
        standard_errors
            .iter_mut()
            .filter(|error| **error < 0.0)
            .for_each(|error| *error = f64::NAN);
        Ok(Some(Self { log_likelihood, standard_errors, p_value }))
    }
}
