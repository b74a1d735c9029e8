//! Holding a fitted marginal against its data.

use super::Standard;
use crate::numeric::level::Level;
use crate::numeric::special::gamma_tails;
use crate::support::message::{Message, message};
use crate::support::text::to_digits;

/// The significance level of each test.
const LEVEL: f64 = 1e-3;
/// The Kolmogorov-Smirnov statistic's critical value at that level, times √n: √(−ln(LEVEL/2)/2).
const CRITICAL: f64 = 1.95;
/// A large sample rejects any law, so the gap must also be one that matters.
const NOTABLE_GAP: f64 = 0.05;
/// Likewise, a far quantile must be off by this factor.
const NOTABLE_RATIO: f64 = 2.0;
/// A small sample rejects no law, but it cannot support a quantile at this tail probability that
/// is so many of its ranges away.
const FAR_TAIL: f64 = 1e-3;
const MOST_RANGES: f64 = 10.0;

/// A warning if the greatest gap between the marginal's distribution function and the sample's is
/// notable, and significant by the Kolmogorov-Smirnov test. `points` are some of the sample's `size`
/// values, with their shares.
pub fn misfit(standard: &Standard, points: &[(f64, f64)], size: f64) -> Option<Message> {
    let gap = |&(x, share): &(f64, f64)| {
        let outside = |_| f64::from(x > standard.at(Level::HALF));
        let middle = |(low, high): (Level, Level)| low.below().midpoint(high.below());
        (share - standard.locate(x).map_or_else(outside, middle)).abs()
    };
    let gap = points.iter().map(gap).fold(0.0, f64::max);
    (gap > f64::max(NOTABLE_GAP, CRITICAL / size.sqrt()))
        .then(|| message!("its fitted distribution function is off by up to {gap:.2}"))
}

/// A far quantile that is out of proportion to the data.
pub struct Disproportion {
    /// Whether it lies too far out, and not too near.
    pub too_far: bool,
    pub text: Message,
}

/// Finds a quantile among the ten outermost values that is twice or half as far from the median as
/// the data's, and significantly so; or a 0.1% quantile that is ten ranges of the data away.
pub fn disproportion(standard: &Standard, sorted: &[f64]) -> Option<Disproportion> {
    let (n, last) = (sorted.len() as f64, sorted.len() - 1);
    // Halves cannot overflow. The cushion keeps small distances from making large ratios.
    let half = |rank: usize| 0.5 * sorted[rank];
    let (median, cushion) = (half(last / 2), 0.5 * (half(last - last / 4) - half(last / 4)));
    let mut too_near = None;
    for side in [1.0, -1.0] {
        let reach = |x: f64| (side * (median - 0.5 * x)).max(0.0) + cushion;
        let extreme = |k: usize| sorted[if side > 0.0 { k - 1 } else { last + 1 - k }];
        let report = |too_far: bool, tail: f64, x: f64, data: &str| {
            let quantile = to_digits(standard.at(Level(side * tail)), 3);
            let (end, tail, x) = (
                if side > 0.0 { "lower" } else { "upper" },
                to_digits(100.0 * tail, 2),
                to_digits(x, 3),
            );
            let text = message!(
                "its far quantiles are out of all proportion to the data: the {end} {tail}% quantile is {quantile}, and the data {data} {x}"
            );
            Some(Disproportion { too_far, text })
        };
        for k in [1, 3, 10].into_iter().filter(|&k| 4 * k <= sorted.len()) {
            let (x, tail) = (extreme(k), (k as f64 - 0.5) / n);
            let (observed, fitted) = (reach(x), reach(standard.at(Level(side * tail))));
            // n times the probability beyond the k-th outermost value is about gamma(k, 1).
            let (without, with) = match standard.locate(x) {
                Ok((low, high)) if side > 0.0 => (low.below(), high.below()),
                Ok((low, high)) => (high.above(), low.above()),
                Err(_) => (0.0, 0.0),
            };
            if fitted > NOTABLE_RATIO * observed && gamma_tails(k as f64, n * without).1 < LEVEL {
                return report(true, tail, x, "has");
            } else if observed > NOTABLE_RATIO * fitted && gamma_tails(k as f64, n * with).0 < LEVEL
            {
                too_near = too_near.or_else(|| report(false, tail, x, "has"));
            }
        }
        if reach(standard.at(Level(side * FAR_TAIL))) / MOST_RANGES > half(last) - half(0) {
            return report(true, FAR_TAIL, extreme(1), "ends at");
        }
    }
    too_near
}
