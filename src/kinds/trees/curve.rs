//! A distribution, held as its quantiles at evenly spaced normal scores and straight between them.
//! The first and last piece go on for ever.

use crate::numeric::level::Level;
use crate::numeric::normal;

/// The knots reach this score on both sides.
const REACH: f64 = 3.2;
/// The least rise from knot to knot, which keeps a curve invertible.
const LEAST_RISE: f64 = 1e-7;
/// No curve of scores comes near this, and sums of such numbers cannot overflow.
const GREATEST: f64 = 1e6;

pub struct Curve<const KNOTS: usize>(pub [f64; KNOTS]);

impl<const KNOTS: usize> Curve<KNOTS> {
    const STEP: f64 = 2.0 * REACH / (KNOTS - 1) as f64;

    /// The probability below each knot.
    pub fn probabilities() -> [f64; KNOTS] {
        std::array::from_fn(|knot| normal::cdf(knot as f64 * Self::STEP - REACH))
    }

    /// Through ascending values, the i-th of m at the probability i/(m + 1), where a further value
    /// would fall below it. Beyond both ends it has the slope `tail`.
    pub fn through(sorted: &[f64], probabilities: &[f64; KNOTS], tail: f64) -> Self {
        let count = sorted.len() as f64;
        let edge = -normal::quick_quantile(Level::new(1.0 / (count + 1.0)));
        let mut knots: [f64; KNOTS] = std::array::from_fn(|knot| {
            let place = (probabilities[knot] * (count + 1.0) - 1.0).clamp(0.0, count - 1.0);
            let (low, high) = (sorted[place as usize], sorted[place.ceil() as usize]);
            let score = knot as f64 * Self::STEP - REACH;
            low + place.fract() * (high - low) + tail * (score - score.clamp(-edge, edge))
        });
        (1..KNOTS).for_each(|knot| knots[knot] = knots[knot].max(knots[knot - 1] + LEAST_RISE));
        Self(knots)
    }

    /// The quantile at a normal score.
    #[inline(always)]
    pub fn at(&self, score: f64) -> f64 {
        let place = (score + REACH) * (1.0 / Self::STEP);
        let knot = (place as i32).clamp(0, KNOTS as i32 - 2) as usize;
        self.0[knot] + (place - knot as f64) * (self.0[knot + 1] - self.0[knot])
    }

    /// The normal score of a value. KNOTS − 1 is a power of 2.
    #[inline(always)]
    pub fn score_of(&self, value: f64) -> f64 {
        let (mut knot, mut step) = (0, KNOTS / 2);
        while step > 0 {
            knot = std::hint::select_unpredictable(self.0[knot + step] <= value, knot + step, knot);
            step /= 2;
        }
        let place = knot as f64 + (value - self.0[knot]) / (self.0[knot + 1] - self.0[knot]);
        place * Self::STEP - REACH
    }

    /// From a file's numbers.
    pub fn checked(knots: &[f64]) -> Option<Self> {
        let valid = knots.is_sorted_by(|a, b| b - a >= 0.5 * LEAST_RISE)
            && knots.iter().all(|knot| knot.abs() < GREATEST);
        knots.try_into().ok().filter(|_| valid).map(Self)
    }
}
