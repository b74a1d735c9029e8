//! Tries a fitted model out, for faults that its coefficients do not show.

use super::Ngar;
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::statistics::Standardised;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::message::{Col, Message, message, opt};
use crate::support::text::to_digits;

/// The last row of a burn-in under this noise, if it stays finite.
fn burn_in(model: &Ngar, mut noise: impl FnMut(usize) -> f64) -> Result<Option<Vec<f64>>> {
    let (dim, context) = (model.noise.len(), model.equations.layout.context());
    let mut path = memory::collect((0..context + dim).map(|index| model.origin[index % dim]))?;
    for _ in 0..=model.burn_in {
        path.copy_within(dim.., 0);
        path[context..].iter_mut().enumerate().for_each(|(column, value)| *value = noise(column));
        model.equations.run(&mut path);
    }
    path.drain(..context);
    Ok(path.iter().all(|value| value.is_finite()).then_some(path))
}

/// A warning if the model diverges, or if its noise moves the series' mean. `means` are those of
/// the residuals.
pub fn diagnose(model: &Ngar, means: &[f64], columns: &[Standardised]) -> Result<Option<Message>> {
    const POINTS: u32 = 4096;
    let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
    if !model.equations.is_linear()
        && burn_in(model, |column| model.noise[column].quantile(uniform(&mut rng)))?.is_none()
    {
        return Ok(Some(message!(
            "a trial diverged within {} rows; use fewer powers, or {}",
            model.burn_in,
            opt!("transform=log")
        )));
    }
    let fitted = memory::collect(model.noise.iter().zip(means).map(|(noise, &mean)| {
        let values =
            (0..POINTS).map(|point| noise.quantile((f64::from(point) + 0.5) / f64::from(POINTS)));
        if noise.parameters().next().is_some() {
            values.map(|value| value / f64::from(POINTS)).sum()
        } else {
            mean
        }
    }))?;
    if fitted == means {
        return Ok(None);
    }
    let levels =
        burn_in(model, |column| means[column])?.zip(burn_in(model, |column| fitted[column])?);
    Ok(levels.and_then(|(own, moved)| {
        let shift = |column: usize| (moved[column] - own[column]) / columns[column].sd;
        let column = (0..columns.len()).find(|&column| shift(column).abs() > 0.25)?;
        let shift = to_digits(shift(column), 2);
        Some(message!("the noise's mean is not the residuals', which moves column {} by {shift} standard deviations; {} keeps it", Col(column), opt!("noise=auto")))
    }))
}
