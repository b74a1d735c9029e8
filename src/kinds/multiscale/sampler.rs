//! Steps the cascade. A state is its cursor, and with a period then the calendar.

use std::sync::Arc;

use super::Multiscale;
use super::cascade::Cursor;
use super::nearest::{Index, Past, Wanted};
use super::seasons::{Calendar, Seasons};
use crate::interface::{Bounds, History, Interval, Sampler, Setup, Sink, Substreams};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_bits, pick, uniform};
use crate::numeric::{BLOCK, open_unit};
use crate::series::cells::Cell;
use crate::support::error::Result;
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::Message;

pub struct MultiscaleSampler {
    pub model: Arc<Multiscale>,
    pub setup: Setup,
}

/// A state, unpacked.
struct Position {
    cursor: Cursor,
    calendar: Calendar,
}

impl Multiscale {
    fn position(&self, state: &[f64]) -> Option<Position> {
        let rest = &state[self.cascade.depth()..];
        let calendar = self
            .seasons
            .as_ref()
            .map_or(Some(Calendar::default()), |seasons| seasons.calendar(rest));
        Some(Position { cursor: self.cascade.cursor(state)?, calendar: calendar? })
    }

    fn store(&self, position: &Position, state: &mut [f64]) {
        self.cascade.store(&position.cursor, state);
        if let Some(seasons) = &self.seasons {
            seasons.store(&position.calendar, &mut state[self.cascade.depth()..]);
        }
    }

    /// The next row.
    #[inline(always)]
    fn step(&self, Position { cursor, calendar }: &mut Position, rng: &mut Rng) -> u32 {
        calendar.time += 1.0;
        self.cascade.step_with(cursor, rng, |last, blocks, rng| match &self.seasons {
            Some(seasons) => seasons.block(
                calendar,
                self.cascade.scales().last().unwrap_or(1) as f64,
                blocks,
                rng,
            ),
            None => (last + 1) % blocks,
        })
    }

    /// A history's mean ranks, by scale and then column, as far as it reaches.
    fn past(&self, recent: &[f64], index: &Index) -> Result<Vec<f64>> {
        let (dim, rows) = (self.marginals.len(), self.rows() as f64);
        let (mut sums, mut past) = (memory::filled(dim, 0.0)?, Vec::new());
        for (count, row) in (1usize..).zip(recent.rchunks_exact(dim)) {
            for (column, (sum, &value)) in sums.iter_mut().zip(row).enumerate() {
                let (low, high) = match self.marginals[column].locate(value) {
                    // Only the last row must lie in the marginals' support.
                    Err(_) if count > 1 => return Ok(past),
                    found => found.map_err(|e| e.in_column(column))?,
                };
                *sum +=
                    index.cell_at(self, column, 0.5 * (low.below() + high.below()) * rows).middle();
            }
            if count.is_power_of_two() && count.ilog2().is_multiple_of(2) {
                memory::grow(&mut past, dim)?;
                past.extend(sums.iter().map(|sum| sum / count as f64));
            }
        }
        Ok(past)
    }

    /// The value `fraction` of the way through a cell, or through its part within bounds.
    fn value(&self, column: usize, cell: Cell, within: Option<Interval>, fraction: f64) -> f64 {
        let [low, high] =
            [cell.low(), cell.high()].map(|rank| Level::new(rank / self.rows() as f64));
        let marginal = &self.marginals[column];
        let Some(within) = within else { return marginal.at(low.toward(high, fraction)) };
        let low =
            if low.is_below(within.low) || within.high.is_below(low) { within.low } else { low };
        let high =
            if within.high.is_below(high) || high.is_below(low) { within.high } else { high };
        within.value(marginal, low.toward(high, fraction))
    }
}

impl Sampler for MultiscaleSampler {
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let model = &*self.model;
        let time = history.map_or(0.0, |history| history.rows as f64);
        let row = match (history, &model.seasons) {
            (Some(history), _) => {
                let index = model.index()?;
                index.after(
                    model,
                    &Past { time, means: model.past(history.recent, index)? },
                    rng,
                )?
            }
            (None, Some(seasons)) => {
                (f64::from(pick(rng, seasons.turns.rows() as u32).0) * seasons.period) as usize
            }
            (None, None) => pick(rng, model.rows() as u32).0 as usize,
        };
        let calendar =
            model.seasons.as_ref().map_or(Calendar::default(), |seasons| seasons.start(time, row));
        let mut state =
            vec![0.0; model.cascade.depth() + model.seasons.as_ref().map_or(0, Seasons::state_len)];
        model.store(&Position { cursor: model.cascade.at_row(row), calendar }, &mut state);
        Ok(state)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        self.model.position(state).is_some()
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (model, simd) = (&*self.model, self.setup.simd);
        let mut rng = self.setup.key.rng(Purpose::Block, number);
        let mut position = model.position(state).expect("the state was accepted");
        let (mut rows, mut bits) = ([0; BLOCK], [0; BLOCK]);
        for (index, row) in rows.iter_mut().enumerate() {
            *row = model.step(&mut position, &mut rng);
            if index + 1 == keep {
                model.store(&position, state);
            }
        }
        let scale = 1.0 / model.rows() as f64;
        for (column, (cells, marginal)) in model.cells.iter().zip(&model.marginals).enumerate() {
            fill_bits(&mut rng, &mut bits);
            sink.put(column, |out| {
                for ((u, &row), &bits) in out.iter_mut().zip(&rows).zip(&bits) {
                    let (cell, fraction) =
                        (cells[row as usize], (f64::from(bits) + 0.5) / (1u64 << 32) as f64);
                    *u = open_unit((cell.low() + fraction * f64::from(cell.width)) * scale);
                }
                marginal.apply(simd, out);
            });
        }
        BLOCK
    }

    /// The cascade's own next row is taken if it meets the bounds. Otherwise the series goes on
    /// from a row that does, and whose past is like that row's.
    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, dim) = (&*self.model, self.model.marginals.len());
        let (index, mut candidates) = (model.index()?, Index::candidates()?);
        let mut position = model.position(state).expect("the state was accepted");
        let (mut intervals, mut wanted) = (memory::filled(dim, None)?, memory::reserve(dim)?);
        let mut past = Past { time: 0.0, means: memory::reserve(dim * model.cascade.depth())? };
        for step in 0..out.shape().rows {
            if bounds.change_at(step) {
                wanted.clear();
                for (column, interval) in intervals.iter_mut().enumerate() {
                    *interval = bounds.interval(step, column, &model.marginals[column], warning)?;
                    wanted.extend(interval.map(|within| Wanted::new(column, within, model.rows())));
                }
            }
            let (mut rng, planned) = (substreams.next(), position.cursor[0] as usize);
            past.time = position.calendar.time;
            let mut row = model.step(&mut position, &mut rng) as usize;
            let probability: f64 =
                wanted.iter().map(|w| w.share_of(model.cells[w.column][row])).product();
            if uniform(&mut rng) >= probability {
                index.past_of(model, planned, &mut past.means);
                let met;
                (row, met) = index.within(model, &wanted, &past, &mut candidates, &mut rng);
                position.cursor = model.cascade.at_row((row + 1) % model.rows());
                if !met && warning.is_none() {
                    let text = "no row of the data was found within all these bounds, so the free columns follow the nearest";
                    *warning = Some(bounds.placed(step, None, text));
                }
            }
            for (column, &within) in intervals.iter().enumerate() {
                out.set(
                    step,
                    column,
                    model.value(column, model.cells[column][row], within, uniform(&mut rng)),
                );
            }
        }
        model.store(&position, state);
        Ok(())
    }
}
