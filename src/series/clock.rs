//! Cycles, and the phase that a row has in them.

use crate::support::error::{Result, ensure};

/// No series is long enough to show a longer one.
const LONGEST: f64 = 1e10;

/// The option `period`: up to two lengths of cycles, in rows, the shorter first.
#[derive(Clone, Copy, Default, PartialEq)]
pub struct Periods([f64; 2]);

impl Periods {
    pub fn new(periods: &[f64]) -> Result<Self> {
        let count = periods.len();
        ensure!(count <= 2, Option, "option period takes one or two cycles, not {count}");
        for period in periods {
            ensure!(
                (2.0..=LONGEST).contains(period),
                Option,
                "option period: a cycle has 2 to {LONGEST:e} rows, not {period:?}"
            );
        }
        Ok(Self(match *periods {
            [a, b] if a != b => [a.min(b), a.max(b)],
            [a, ..] => [a, 0.0],
            [] => [0.0; 2],
        }))
    }

    pub fn lengths(&self) -> &[f64] {
        &self.0[..self.0.iter().filter(|&&period| period > 0.0).count()]
    }
}

/// As the option spells it.
impl std::fmt::Display for Periods {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let words: Vec<_> = self.lengths().iter().map(f64::to_string).collect();
        write!(f, "period={}", words.join(","))
    }
}

/// A cycle cut into equal parts. Time 0 is its start.
#[derive(Clone, Copy)]
pub struct Cycle {
    pub period: f64,
    pub parts: u32,
}

impl Cycle {
    /// The part that holds the middle of the row at a time below 2⁵².
    #[inline(always)]
    pub fn part(self, time: f64) -> u32 {
        let turns = (time + 0.5) * (1.0 / self.period);
        let fraction = turns - crate::numeric::lanes::floor(turns);
        ((fraction * f64::from(self.parts)) as u32).min(self.parts - 1)
    }
}
