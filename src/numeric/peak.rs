//! The maximum of a costly function of one variable, from a good guess.

use super::solve::minimum;
use crate::support::error::Result;

/// The nearest peak to `start` within the bounds, and the value there. Steps that double from
/// `step` enclose it first, and Brent's method finds it. NaN counts as −∞.
pub fn climb(
    start: f64,
    (low, high): (f64, f64),
    (mut step, tolerance): (f64, f64),
    mut f: impl FnMut(f64) -> Result<f64>,
) -> Result<(f64, f64)> {
    let (mut known, mut failure) = (Vec::<(f64, f64)>::new(), Ok(()));
    let mut value = |x: f64| {
        if let Some(point) = known.iter().find(|point| (point.0 - x).abs() < 1e-3 * tolerance) {
            return point.1;
        }
        let found = f(x).map_err(|e| failure = Err(e)).unwrap_or(f64::NAN).max(f64::NEG_INFINITY);
        known.push((x, found));
        found
    };
    let mut centre = start.max(low).min(high);
    let around = loop {
        let (left, right) = ((centre - step).max(low), (centre + step).min(high));
        let here = value(centre);
        match [left, right].into_iter().find(|&side| value(side) > here) {
            Some(side) => (centre, step) = (side, 2.0 * step),
            None => break (left, right),
        }
    };
    let refined = minimum(around, 2, tolerance, |x| -value(x));
    let best = if value(refined) >= value(centre) { refined } else { centre };
    let height = value(best);
    failure.map(|()| (best, height))
}
