//! A distribution, held as its quantiles at evenly spaced normal scores and straight between them.
//! The first and last piece go on for ever.

use crate::numeric::level::Level;
use crate::numeric::{BLOCK, lanes, normal};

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
        let whole = lanes::min(lanes::max(place, 0.0), (KNOTS - 2) as f64) as i32;
        let knot = (whole as usize).min(KNOTS - 2);
        self.0[knot] + (place - f64::from(whole)) * (self.0[knot + 1] - self.0[knot])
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

/// The cells of a guide. Few hold a knot, so the search from one mostly ends at once.
const CELLS: usize = 1024;

/// The distribution of a whole body, with a knot for every 2% of the rows at most.
pub struct Calibration {
    pub curve: Curve<129>,
    /// For each of some equal cells between the outer knots, the piece in which it starts.
    guide: [u8; CELLS],
}

impl Calibration {
    pub fn new(curve: Curve<129>) -> Self {
        let (knots, width) = (&curve.0, (curve.0[128] - curve.0[0]) / CELLS as f64);
        let piece = |cell: usize| {
            knots[1..128].partition_point(|&knot| knot < knots[0] + cell as f64 * width)
        };
        Self { guide: std::array::from_fn(|cell| piece(cell) as u8), curve }
    }

    /// Replaces up to a block of values by their normal scores.
    #[inline(always)]
    pub fn to_scores(&self, values: &mut [f64]) {
        let (knots, mut ends) = (&self.curve.0, [[0.0; BLOCK]; 3]);
        let scale = CELLS as f64 / (knots[128] - knots[0]);
        for (row, &value) in values.iter().enumerate().take(BLOCK) {
            let cell = lanes::min(lanes::max((value - knots[0]) * scale, 0.0), (CELLS - 1) as f64);
            let mut piece = usize::from(self.guide[cell as i32 as usize % CELLS]) % 128;
            piece += usize::from((knots[piece + 1] <= value) & (piece < 127));
            while piece < 127 && knots[piece + 1] <= value {
                piece += 1;
            }
            (ends[0][row], ends[1][row], ends[2][row]) =
                (f64::from(piece as u8), knots[piece], knots[piece + 1]);
        }
        for (((value, piece), low), high) in
            values.iter_mut().zip(&ends[0]).zip(&ends[1]).zip(&ends[2])
        {
            let score = (piece + (*value - low) / (high - low)) * Curve::<129>::STEP - REACH;
            *value = lanes::min(lanes::max(score, -normal::GREATEST_SCORE), normal::GREATEST_SCORE);
        }
    }
}
