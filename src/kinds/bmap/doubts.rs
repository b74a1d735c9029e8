//! What a fitted process misses of its data. The check of every series sees to the memory.

use super::Bmap;
use super::algebra::{normalise, row_product, sum, zeros};
use super::filter::Filter;
use super::fit::Trace;
use crate::support::error::Result;
use crate::support::message::{Message, message, opt};
use crate::support::text::to_digits;

/// A probability may be off by this much, and more in a small sample.
const DISTANCE: f64 = 0.1;
/// It is looked at in so many places.
const PLACES: usize = 64;
/// The coefficient of variation may be this many times the data's.
const SPREAD: f64 = 1.5;

pub fn warnings(model: &Bmap, trace: &Trace) -> Result<Vec<Message>> {
    let (sorted, mut warnings) = (&trace.sorted, Vec::new());
    if model.converged == Some(false) {
        warnings
            .push("the fit ended before it converged; try another seed, or fewer states".into());
    }
    warnings.extend(transitions(model, trace)?);
    let (rows, mut filter, mut distance) =
        (sorted.len() as f64, Filter::new(model.rates.states)?, 0f64);
    for place in 0..PLACES {
        let time = sorted[place * sorted.len() / PLACES];
        // Halfway to the next value, since rounding may have made these equal.
        let below = sorted.partition_point(|&other| other <= time);
        let Some(next) = sorted.get(below) else { break };
        filter.belief.copy_from_slice(&model.embedded.stationary);
        let above = filter.wait(model.ladder()?, time.midpoint(*next) * trace.unit);
        distance = distance.max((1.0 - above - below as f64 / rows).abs());
    }
    let own = (sorted.iter().map(|time| (time - 1.0) * (time - 1.0)).sum::<f64>() / rows).sqrt();
    let cv = model.embedded.times(0)?.cv;
    let miss = if rows >= 30.0 && cv > SPREAD * own && own < 0.5 {
        format!(
            "their coefficient of variation is {}, and the data's {}",
            to_digits(cv, 2),
            to_digits(own, 2)
        )
    } else if distance > DISTANCE.max(2.0 / rows.sqrt()) {
        format!("their distribution function is off by {distance:.2}")
    } else {
        return Ok(warnings);
    };
    warnings.push(message!(
        "the times are not distributed as the data's: {miss}; use more states, or {}",
        opt!("model=auto")
    ));
    Ok(warnings)
}

/// The worst miss in the chance that a size of one class follows one of another.
fn transitions(model: &Bmap, trace: &Trace) -> Result<Option<Message>> {
    let (rates, sojourns, width) = (&model.rates, &model.embedded.sojourns, trace.sizes.len() + 1);
    let mut counts = zeros(width * width)?;
    for pair in trace.classes.windows(2) {
        counts[usize::from(pair[0]) * width + usize::from(pair[1])] += 1.0;
    }
    let (before, mut worst) = (row_product(&model.embedded.stationary, sojourns)?, (0.0, None));
    for first in 1..width {
        let mut after = row_product(&before, rates.matrix(first))?;
        normalise(&mut after);
        let (spent, shares) =
            (row_product(&after, sojourns)?, &mut counts[first * width..][..width]);
        let limit = DISTANCE.max(2.0 / normalise(&mut shares[1..]).sqrt());
        for (next, &seen) in shares.iter().enumerate().skip(1) {
            let chance = sum(&row_product(&spent, rates.matrix(next))?);
            if (chance - seen).abs() > limit.max(worst.0) {
                worst = ((chance - seen).abs(), Some((first, next, chance, seen)));
            }
        }
    }
    Ok(worst.1.map(|(first, next, chance, seen)| {
        message!("a size of class {next} follows one of class {first} with the chance {chance:.2}, and in the data with {seen:.2}; use more states, or {}", opt!("model=auto"))
    }))
}
