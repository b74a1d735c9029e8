//! Makes a column's margin right on a pilot run of the columns before it. Trees alone would miss it by a
//! little, and each later column by more.

use super::curve::{Calibration, Curve};
use super::step::{Context, Step};
use super::table::GAP;
use super::tree::Keys;
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::{BLOCK, open_unit, sort};
use crate::support::error::Result;
use crate::support::memory;

/// The rounds of proportional fitting.
const ROUNDS: usize = 12;
/// No class's weight moves further than this factor, where the earlier columns all but fix it.
const MOST_WEIGHT: f64 = 30.0;

/// `blocks` have the keys of the pilot's rows, and `of` the classes of the data's.
pub fn make_right(
    step: &mut Step,
    context: Context,
    blocks: &mut [Vec<Keys>],
    place: usize,
    of: &[u32],
    rng: &mut Rng,
) -> Result<()> {
    if step.classes.tree.leaves > 1 {
        fit_proportions(step, blocks, of)?;
    }
    if let Some(body) = &mut step.body {
        let (mut sums, mut classes) = (memory::reserve(blocks.len() * BLOCK)?, [0; BLOCK]);
        for keys in blocks {
            let mut values = stratified(rng);
            step.classes.draw(keys, BLOCK, &mut values, &mut classes, true);
            context.normal.quantile.apply(context.simd, &mut values);
            body.sums(keys, place, BLOCK, &mut values);
            let is_body = |(_, class): &(f64, u32)| *class as usize == step.coding.body_class();
            sums.extend(values.into_iter().zip(classes).filter(is_body).map(|own| own.0));
        }
        if sums.is_empty() {
            sums.push(0.0);
        }
        sort::ascending(&mut sums);
        body.calibration = Calibration::new(Curve::through(&sums, &Curve::probabilities(), 1.0));
    }
    Ok(())
}

/// One uniform from each 256th of (0, 1), in a random order: a Latin hypercube.
pub fn stratified(rng: &mut Rng) -> [f64; BLOCK] {
    let mut values = [0.0; BLOCK];
    fill_uniform(rng, &mut values);
    for index in 0..BLOCK {
        let (place, share) = (values[index] * (index + 1) as f64, values[index]);
        let other = (place as usize).min(index);
        values[index] = values[other];
        values[other] = open_unit((index as f64 + (4096.0 * share).fract()) / BLOCK as f64);
    }
    values
}

/// Weighs the classes so that the pilot would have them as often as the data does: iterative
/// proportional fitting (Deming and Stephan 1940).
fn fit_proportions(step: &mut Step, pilot: &[Vec<Keys>], of: &[u32]) -> Result<()> {
    let (classes, mut leaves) = (&mut step.classes, [0; BLOCK]);
    // A leaf that the pilot missed is taken for half a row.
    let mut rows = memory::filled(classes.tree.leaves, 0.5)?;
    for keys in pilot {
        classes.tree.route(keys, BLOCK, &mut leaves);
        leaves.iter().for_each(|&leaf| rows[leaf as usize] += 1.0);
    }
    let mut wanted = memory::filled(step.coding.classes(), 0.0)?;
    of.iter().filter(|&&class| class != GAP).for_each(|&class| wanted[class as usize] += 1.0);
    let scale = rows.iter().sum::<f64>() / wanted.iter().sum::<f64>();
    let (mut weights, mut made) = (memory::filled(wanted.len(), 1.0)?, memory::copy(&wanted)?);
    for _ in 0..ROUNDS {
        made.fill(0.0);
        for (leaf, rows) in rows.iter().enumerate() {
            let own = classes.of_leaf(leaf as u32).map(|(class, p)| (class, p * weights[class]));
            let total: f64 = own.clone().map(|own| own.1).sum();
            own.for_each(|(class, p)| made[class] += rows * p / total);
        }
        for ((weight, wanted), made) in weights.iter_mut().zip(&wanted).zip(&made) {
            *weight = (*weight * scale * wanted / made).clamp(1.0 / MOST_WEIGHT, MOST_WEIGHT);
        }
    }
    let mut sums = memory::reserve(classes.sums.len())?;
    for leaf in 0..rows.len() as u32 {
        let (start, mut sum) = (sums.len(), 0.0);
        sums.extend(classes.of_leaf(leaf).map(|(class, p)| {
            sum += p * weights[class];
            sum
        }));
        sums[start..].iter_mut().for_each(|own| *own /= sum);
    }
    classes.sums = sums;
    Ok(())
}
