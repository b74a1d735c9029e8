//! What makes blocks alike. An exchange cuts a block off from its surroundings but for its
//! features, so each is weighted by how much it has to do with them.

use std::f64::consts::TAU;

use crate::numeric::statistics::Standardised;
use crate::series::cells::Cell;
use crate::series::sums::spread;
use crate::support::error::Result;
use crate::support::memory;

/// Of a mean that shows no dependence.
const LEAST_WEIGHT: f64 = 0.02;
/// Of a block's first and last row, against its mean.
const END_WEIGHT: f64 = 2.5;

/// A function of one column, whose dependence over time the groups are to keep.
pub struct Signal {
    values: Standardised,
    /// The weight of a block's mean, and whether its first and last row count too.
    weight: f64,
    has_ends: bool,
}

/// A column's ranks and its values, and the volatility of each. Values in copula scale count as
/// their logits, so that the tails still stand out.
pub fn signals(mut values: Vec<f64>, cells: &[Cell], are_levels: bool) -> Result<[Signal; 4]> {
    if are_levels {
        values.iter_mut().for_each(|u| *u = libm::log(*u / (1.0 - *u)));
    }
    let levels = memory::collect(cells.iter().map(|cell| cell.middle() / cells.len() as f64))?;
    let values = Standardised::new(&values)?;
    let spreads = Standardised::new(&memory::collect(levels.iter().copied().map(spread))?)?;
    let sizes = Standardised::new(&memory::collect(values.scores().iter().map(|x| x.abs()))?)?;
    let level = |values| Signal { values, weight: 1.0, has_ends: true };
    let volatility = |values, weight| Signal { values, weight, has_ends: false };
    Ok([
        level(Standardised::new(&levels)?),
        level(values),
        volatility(spreads, 0.7),
        volatility(sizes, 1.0),
    ])
}

/// A row for each of `blocks` of `scale` rows, and its width. The last block ends with the data.
/// With a period, blocks differ by their phase too.
pub fn features(
    signals: &[Signal],
    scale: f64,
    blocks: usize,
    period: Option<f64>,
) -> Result<(Vec<f64>, usize)> {
    let has_ends = |signal: &Signal| signal.has_ends && scale > 1.0;
    let width = signals.iter().map(|signal| if has_ends(signal) { 3 } else { 1 }).sum::<usize>()
        + 2 * usize::from(period.is_some());
    let (mut features, mut place) = (memory::filled(blocks * width, 0.0)?, 0);
    let mut put = |values: &mut dyn Iterator<Item = f64>| {
        features[place..].iter_mut().step_by(width).zip(values).for_each(|(out, x)| *out = x);
        place += 1;
    };
    for signal in signals {
        let (values, start) =
            (signal.values.scores(), |index: usize| (index as f64 * scale) as usize);
        let all = || {
            (0..blocks).map(|index| {
                &values[start(index)..if index + 1 == blocks {
                    values.len()
                } else {
                    start(index + 1)
                }]
            })
        };
        let means = Standardised::new(&memory::collect(
            all().map(|block| block.iter().sum::<f64>() / block.len() as f64),
        )?)?;
        let weight = signal.weight * (LEAST_WEIGHT + dependence(&means)) * (blocks as f64).sqrt();
        put(&mut means.scores().iter().map(|mean| weight * mean));
        if has_ends(signal) {
            // A mismatch at a join, against a usual step of the series. One row in `scale` is a join.
            let next = signal.values.correlation(&signal.values, 1).abs().min(0.995);
            let weight =
                END_WEIGHT * next * (values.len() as f64 / (scale * (1.0 - next * next))).sqrt();
            put(&mut all().map(|block| weight * block[0]));
            put(&mut all().map(|block| weight * block[block.len() - 1]));
        }
    }
    if let Some(period) = period {
        let weight = (signals.len() as f64).sqrt();
        for wave in [libm::cos, libm::sin] {
            put(&mut (0..blocks)
                .map(|index| weight * wave(TAU * (index as f64 * scale / period).fract())));
        }
    }
    Ok((features, width))
}

/// How much a value has to do with others: its correlation with the next, or with the sum of the
/// eight round it, which shows a weak but long memory.
fn dependence(values: &Standardised) -> f64 {
    let lags: Vec<_> =
        (1..=8.min(values.scores().len() - 1)).map(|lag| values.correlation(values, lag)).collect();
    let at = |lag: i32| {
        if lag == 0 {
            1.0
        } else {
            lags.get(lag.unsigned_abs() as usize - 1).copied().unwrap_or(0.0)
        }
    };
    let round = || (-4..=4).filter(|&offset| offset != 0);
    let variance: f64 = round().flat_map(|a| round().map(move |b| at(a - b))).sum();
    at(1).abs().max(round().map(at).sum::<f64>().abs() / variance.max(1.0).sqrt())
}
