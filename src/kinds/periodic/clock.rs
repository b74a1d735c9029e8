//! The phases of one or two cycles, and how finely to cut them.

use crate::numeric::statistics::spaced;
use crate::series::classes::Classes;
use crate::series::clock::{Cycle, Periods};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, opt};

/// A cycle up to this long has a phase for each row.
const SHORT: f64 = 32.0;
/// The values that a phase should have on average.
const LEAST_VALUES: usize = 8;

/// A row's phase is its part of the first cycle, within its part of the second.
#[derive(Clone, Copy)]
pub struct Clock([Cycle; 2]);

/// In place of a second cycle.
const NONE: Cycle = Cycle { period: 1.0, parts: 1 };

impl Clock {
    pub fn cycles(&self) -> &[Cycle] {
        &self.0[..if self.0[1].period > 1.0 { 2 } else { 1 }]
    }

    pub fn periods(&self) -> Vec<f64> {
        self.cycles().iter().map(|cycle| cycle.period).collect()
    }

    pub fn phases(&self) -> usize {
        self.0[0].parts as usize * self.0[1].parts as usize
    }

    #[inline(always)]
    pub fn phase(&self, time: f64) -> u32 {
        self.0[0].part(time) + self.0[0].parts * self.0[1].part(time)
    }

    /// The finest clock that the data bears. Each of its phases has a value in every column.
    pub fn new(data: Matrix, periods: Periods) -> Result<Self> {
        let (rows, lengths) = (data.rows(), periods.lengths());
        let (short, long) = (lengths[0], lengths[lengths.len() - 1]);
        let needed = (0.99 * long).max(if short <= SHORT { 2.0 * short } else { 0.0 }).ceil();
        ensure!(
            rows as f64 >= needed,
            Data,
            "{periods} needs at least {needed} rows, but the data has {rows}"
        );
        let first = Cycle { period: short, parts: first_parts(data, short)? };
        // A week of days is cut into its days, and any other long cycle into twelfths.
        let turns = long / short;
        let finest = if turns.fract() == 0.0 && turns <= 14.0 { turns as u32 } else { 12 };
        let mut empty = None;
        for parts in [finest, 6, 4, 3, 2].into_iter().filter(|&parts| parts <= finest) {
            let second = if lengths.len() == 1 { NONE } else { Cycle { period: long, parts } };
            let clock = Self([first, second]);
            if second.parts <= 2 || rows >= LEAST_VALUES * clock.phases() {
                empty = clock.empty_phase(data)?;
                if empty.is_none() {
                    return Ok(clock);
                }
            }
        }
        let (column, row) = empty.unwrap_or_default();
        Err(error!(
            Data,
            "with {}, column {} has no value in the phase of row {}",
            opt!("{periods}"),
            Col(column),
            row + 1
        ))
    }

    /// A column and a row in whose phase that column was never observed.
    fn empty_phase(&self, data: Matrix) -> Result<Option<(usize, usize)>> {
        let phases = memory::collect((0..data.rows()).map(|row| self.phase(row as f64)))?;
        let mut seen = memory::filled(self.phases(), false)?;
        Ok((0..data.dim()).find_map(|column| {
            seen.fill(false);
            phases
                .iter()
                .zip(data.column(column))
                .for_each(|(&phase, x)| seen[phase as usize] |= !x.is_nan());
            let phase = seen.iter().position(|seen| !seen)? as u32;
            let row = (0..64 * data.rows()).find(|&row| self.phase(row as f64) == phase);
            Some((column, row.unwrap_or(0)))
        }))
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.estimated(Scale::PERIOD, |out| out.f64s(&self.periods()))?;
        out.u32s(self.cycles().iter().map(|cycle| cycle.parts))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (lengths, parts) = (input.f64s()?, input.u32s()?);
        let phases = parts.iter().try_fold(1u32, |phases, &parts| phases.checked_mul(parts));
        let valid = Periods::new(&lengths)?.lengths() == lengths
            && !parts.is_empty()
            && parts.len() == lengths.len();
        ensure!(valid && phases > Some(0), Format, "its cycles are not valid");
        let cycle =
            |index| parts.get(index).map_or(NONE, |&parts| Cycle { period: lengths[index], parts });
        Ok(Self([cycle(0), cycle(1)]))
    }
}

/// How many parts of the first cycle predict the ranks best, leaving out one turn at a time. Too
/// many would take each day's weather for its climate.
fn first_parts(data: Matrix, period: f64) -> Result<u32> {
    let (steps, rows) =
        (period.round() as u32, data.rows().min((1 << 18).max(8 * period as usize)));
    if period <= SHORT {
        return Ok(steps);
    } else if (rows as f64) < 2.0 * period {
        return Ok(12.min(rows / LEAST_VALUES) as u32);
    }
    let levels = memory::try_collect(spaced(data.dim(), 8).map(|column| {
        let values = memory::collect(data.column(column).take(rows))?;
        Classes::new(&values)?.levels(&values)
    }))?;
    let ladder = (0..28)
        .map(|power| 12 << power)
        .take_while(|&parts| 3 * u64::from(parts) < 2 * u64::from(steps));
    let mut best = (f64::INFINITY, 12);
    for parts in ladder.chain([steps]) {
        let cycle = Cycle { period, parts };
        let phases = memory::collect((0..rows).map(|row| cycle.part(row as f64) as usize))?;
        let mut error = 0.0;
        for levels in &levels {
            // For each run of rows in one phase: that phase, and the count, sum and sum of squares.
            let runs = || {
                phases.chunk_by(|a, b| a == b).scan(0, |start, run| {
                    let known = levels[*start..][..run.len()].iter().filter(|u| !u.is_nan());
                    *start += run.len();
                    Some((
                        run[0],
                        known.fold([0.0; 3], |[n, sum, squares], u| {
                            [n + 1.0, sum + u, squares + u * u]
                        }),
                    ))
                })
            };
            let mut totals = memory::filled(parts as usize, (0.0, 0.0))?;
            runs().for_each(|(phase, [n, sum, _])| {
                totals[phase] = (totals[phase].0 + n, totals[phase].1 + sum)
            });
            for (phase, [n, sum, squares]) in runs() {
                let (others, total) = (totals[phase].0 - n, totals[phase].1 - sum);
                let mean = if others > 0.0 { total / others } else { 0.5 };
                error += squares - 2.0 * mean * sum + n * mean * mean;
            }
        }
        if error < best.0 {
            best = (error, parts);
        }
    }
    Ok(best.1)
}
