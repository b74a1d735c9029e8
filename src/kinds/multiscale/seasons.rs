//! With a period, the cascade keeps in step with the clock, so that each season has its own
//! dependence: heat raises the demand for power in summer, and lowers it in winter.
//!
//! Its levels then end below the period, and its groups are near in phase. A second cascade, whose
//! rows are the data's turns of the cycle, chooses the turn that the top blocks are taken from.

use super::cascade::{Cascade, Cursor, block_counts};
use crate::numeric::random::{Rng, pick};
use crate::series::clock::Periods;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure};

/// A turn holds at least this many top blocks.
const LEAST_PER_TURN: f64 = 5.0;
/// And the data this many, so that a group can be alike in more than its phase.
const LEAST_BLOCKS: usize = 64;

pub struct Seasons {
    pub period: f64,
    pub turns: Cascade,
}

/// Where a series is in the cycle.
#[derive(Clone, Copy, Default)]
pub struct Calendar {
    pub time: f64,
    /// The turn of the clock at the last top block, and the data's turn that stands for it.
    turn: f64,
    source: u32,
    /// In the cascade of turns.
    cursor: Cursor,
}

/// The levels that a cascade has below a period; none if that leaves only the rows.
pub fn depth(rows: usize, period: f64) -> Option<usize> {
    let fits = |&blocks: &usize| {
        (rows / blocks) as f64 * LEAST_PER_TURN <= period && blocks >= LEAST_BLOCKS
    };
    Some(block_counts(rows).filter(fits).count())
        .filter(|&depth| depth > 1 && period <= 2.0 * rows as f64)
}

/// The turns that the data begins, to more than a few rows.
pub fn turn_count(rows: usize, period: f64) -> usize {
    ((rows as f64 / period - 0.05).ceil() as usize).max(1)
}

impl Seasons {
    /// The numbers of a calendar in a stream's state.
    pub fn state_len(&self) -> usize {
        3 + self.turns.depth()
    }

    /// The calendar at `time`, in the turn of the data that holds `row`.
    pub fn start(&self, time: f64, row: usize) -> Calendar {
        let count = self.turns.rows();
        let source = ((row as f64 / self.period) as usize).min(count - 1);
        let cursor = self.turns.at_row((source + 1) % count);
        Calendar { time, turn: (time / self.period).floor(), source: source as u32, cursor }
    }

    /// How far apart two times are in the cycle, from 0 to ½.
    pub fn distance(&self, a: f64, b: f64) -> f64 {
        let turns = (a - b) / self.period;
        (turns - turns.round()).abs()
    }

    /// The top block, of `blocks` that are `scale` rows long, to start at the calendar's time.
    pub fn block(&self, calendar: &mut Calendar, scale: f64, blocks: u32, rng: &mut Rng) -> u32 {
        let turn = ((calendar.time + 0.5 * scale) / self.period).floor();
        if turn != calendar.turn {
            (calendar.turn, calendar.source) = (turn, self.turns.step(&mut calendar.cursor, rng));
        }
        let middle = calendar.time + 0.5 * scale - turn * self.period;
        let block = |source: u32| ((f64::from(source) * self.period + middle) / scale) as u32;
        if block(calendar.source) >= blocks {
            // The data ends within this turn, and any earlier one takes over.
            calendar.source = pick(rng, calendar.source.max(1)).0;
        }
        block(calendar.source).min(blocks - 1)
    }

    /// The calendar that a stream's state holds, if it is one.
    pub fn calendar(&self, state: &[f64]) -> Option<Calendar> {
        let (&[time, turn, source], cursor) = state.split_first_chunk()?;
        let valid =
            (0.0..1e16).contains(&time) && (0.0..self.turns.rows() as f64).contains(&source);
        valid.then_some(Calendar {
            time,
            turn,
            source: source as u32,
            cursor: self.turns.cursor(cursor)?,
        })
    }

    pub fn store(&self, calendar: &Calendar, state: &mut [f64]) {
        state[..3].copy_from_slice(&[calendar.time, calendar.turn, calendar.source.into()]);
        self.turns.store(&calendar.cursor, &mut state[3..]);
    }

    pub fn write(seasons: Option<&Self>, out: &mut Writer) -> Result<()> {
        let period = seasons.map(|seasons| seasons.period);
        out.estimated(Scale::PERIOD, |out| out.f64s(period.as_slice()))?;
        seasons.map_or(Ok(()), |seasons| seasons.turns.write(out))
    }

    pub fn read(input: &mut Reader, rows: usize) -> Result<Option<Self>> {
        let Some(&period) = Periods::new(&input.f64s()?)?.lengths().first() else {
            return Ok(None);
        };
        ensure!(depth(rows, period).is_some(), Format, "its period does not suit its rows");
        let count = turn_count(rows, period);
        Ok(Some(Self { period, turns: Cascade::read(input, count, usize::MAX)? }))
    }
}
