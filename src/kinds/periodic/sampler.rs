//! Steps a series with a period. A state is the time, each column's offset, and then the state of
//! the series of ranks.

use std::sync::Arc;

use super::{Periodic, offset};
use crate::interface::{Bounds, History, Interval, Nested, Sampler, Setup, Sink, Substreams};
use crate::marginal::Marginal;
use crate::numeric::level::Level;
use crate::numeric::random::{Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, lanes, normal, open_unit};
use crate::series::cells::Cell;
use crate::support::error::{Error, Result, error};
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;
use crate::support::message::{Col, Message, message};

/// The clock is exact up to here.
const LATEST: f64 = 1e15;

pub struct PeriodicSampler {
    model: Arc<Periodic>,
    inner: Nested,
    simd: Simd,
    /// For a series of normal scores.
    tables: Option<normal::Tables>,
    /// The rows of the last history, and a column whose last values were out of season.
    history: (usize, Option<usize>),
}

impl PeriodicSampler {
    pub fn new(model: Arc<Periodic>, setup: Setup) -> Result<Self> {
        let (inner, tables) =
            (Nested::new(model.inner.clone(), setup)?, model.in_scores.then(normal::Tables::new));
        Ok(Self { inner, tables: tables.transpose()?, simd: setup.simd, model, history: (0, None) })
    }
}

/// How far inside a cell's ends positions stay. In its outer half ranks a marginal of observed
/// values interpolates toward the next cell's, which would put a trace of sun into the night.
fn inset(marginal: &Marginal) -> f64 {
    if matches!(marginal, Marginal::Observed(_)) { 0.5 } else { 0.0 }
}

#[inline(always)]
fn position(cell: Cell, fraction: f64, inset: f64) -> f64 {
    let width = f64::from(cell.width);
    cell.low() + lanes::min(lanes::max(fraction * width, inset), width - inset)
}

impl Periodic {
    /// A level as the inner series has it.
    fn inner_value(&self, level: f64) -> f64 {
        if self.in_scores { normal::quantile(Level::new(level)) } else { level }
    }

    /// The levels within a phase that belong to levels of the whole column.
    fn levels(&self, column: usize, time: f64, (low, high): (Level, Level)) -> (f64, f64) {
        let phases = &self.phases[column];
        let [low, high] = [low, high].map(|level| level.probability() * phases.len());
        phases.levels(self.clock.phase(time), low, high)
    }

    /// Those of one value: an interval if it has a mass, else a point no further out than the
    /// phase's extremes.
    fn levels_of_value(&self, column: usize, time: f64, levels: (Level, Level)) -> (f64, f64) {
        let (low, high) = self.levels(column, time, levels);
        let step = 1.0 / self.phases[column].of(self.clock.phase(time)).len() as f64;
        let middle = (0.5 * (low + high)).clamp(0.5 * step, 1.0 - 0.5 * step);
        if levels.0 != levels.1 && high - low > 1.5 * step { (low, high) } else { (middle, middle) }
    }

    /// The inner series' bounds for a value's.
    fn inner_bounds(&self, column: usize, time: f64, within: Interval) -> Result<(f64, f64)> {
        let (low, high) = match within.is_fixed() {
            true => self.levels_of_value(column, time, (within.low, within.high)),
            false => self.levels(column, time, (within.low, within.high)),
        };
        if low == high && !within.is_fixed() {
            return Err(error!(
                Argument,
                "in this phase of the period, the data has no value within the bounds"
            ));
        }
        let side =
            |level: f64, end: f64| if level == end { f64::NAN } else { self.inner_value(level) };
        Ok((side(low, 0.0), side(high, 1.0)))
    }

    /// The value for one of the inner series.
    fn value(
        &self,
        column: usize,
        time: f64,
        inner: f64,
        offset: f64,
        within: Option<Interval>,
    ) -> f64 {
        let (phases, marginal, phase) =
            (&self.phases[column], &self.marginals[column], self.clock.phase(time));
        let level = if self.in_scores { normal::cdf(inner) } else { inner };
        let (cell, fraction) = phases.cell(phase, level);
        let Some(within) = within else {
            let position = position(cell, fraction, inset(marginal));
            let position = offset::moved(phases, cell, position, offset);
            return marginal.quantile(open_unit(position / phases.len()));
        };
        let [low, high] = [within.low, within.high].map(|level| level.probability() * phases.len());
        let [low, high] =
            [0.0, 1.0].map(|end| position(cell, end, inset(marginal)).max(low).min(high));
        within.value(marginal, Level::new((low + fraction * (high - low)) / phases.len()))
    }
}

impl Sampler for PeriodicSampler {
    /// A history is the path so far, so its length tells the time.
    fn start(
        &mut self,
        history: Option<History>,
        previous: &[f64],
        rng: &mut Rng,
    ) -> Result<Vec<f64>> {
        let (model, dim) = (&*self.model, self.model.marginals.len());
        let History { recent, rows } = history.unwrap_or(History { recent: &[], rows: 0 });
        self.history =
            (rows, (0..dim).find(|&column| model.is_out_of_season(column, recent, rows)));
        let recent = &recent[recent.len().saturating_sub(model.inner.memory() * dim)..];
        let (count, mut levels) = (recent.len() / dim, memory::copy(recent)?);
        let mut offsets = memory::filled(dim, 0.0)?;
        for (column, offset) in offsets.iter_mut().enumerate() {
            // Where a tied value stood in its phase is not known. The rows that a window holds
            // share one guess, as their ranks move slowly.
            let (guess, draw, mut shift) = (uniform(rng), uniform(rng), 0.0);
            for (age, value) in levels.iter_mut().skip(column).step_by(dim).rev().enumerate() {
                let is_needed = age + 1 < model.inner.window();
                let found = match model.marginals[column].locate(*value) {
                    Err(_) if !is_needed => (Level::HALF, Level::HALF),
                    found => found.map_err(|e| e.in_column(column))?,
                };
                let (time, phases) = ((rows - 1 - age) as f64, &model.phases[column]);
                let (low, high) = model.levels_of_value(column, time, found);
                let level = low + if is_needed { guess } else { 0.5 } * (high - low);
                let phase = model.clock.phase(time);
                if age == 0 {
                    let positions = [found.0, found.1].map(|at| at.probability() * phases.len());
                    (shift, *offset) = offset::analogue(phases, phase, level, positions, draw);
                }
                let edge = 0.01 / phases.of(phase).len() as f64;
                *value = model.inner_value((level + shift).clamp(edge, 1.0 - edge));
            }
        }
        let history = (count > 0).then_some(History { recent: &levels, rows });
        let inner =
            self.inner.sampler.start(history, previous.get(1 + dim..).unwrap_or_default(), rng)?;
        let mut state = memory::reserve(1 + dim + inner.len())?;
        state.extend([rows as f64].into_iter().chain(offsets).chain(inner));
        Ok(state)
    }

    fn history_warning(&self) -> Option<Message> {
        let ((rows, odd), longest) = (self.history, *self.model.clock.periods().last()?);
        let finding = match odd {
            Some(column) => {
                message!(
                    "column {} is out of season, if the last row is row {rows} of the series",
                    Col(column)
                )
            }
            None if (rows as f64) < longest.floor() => {
                message!("its {rows} rows are taken for the start of the period of {longest}")
            }
            None => return None,
        };
        Some(message!("{finding}; if the rows are the end of a longer series, pass that whole"))
    }

    fn time(&self, state: &[f64]) -> Option<f64> {
        Some(state[0])
    }

    fn accepts(&self, state: &[f64]) -> bool {
        let (offsets, inner) = state[1..].split_at(self.model.marginals.len());
        (0.0..LATEST).contains(&state[0])
            && state[0].fract() == 0.0
            && offsets
                .iter()
                .zip(&*self.model.phases)
                .all(|(offset, own)| offset.abs() <= own.len())
            && self.inner.sampler.accepts(inner)
    }

    fn failure(&self) -> Option<Error> {
        self.inner.sampler.failure()
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (model, simd, time) = (&*self.model, self.simd, state[0]);
        state[0] += keep as f64;
        let (offsets, inner) = state[1..].split_at_mut(model.marginals.len());
        let good = self.inner.block(number, inner, keep);
        let phase: [u32; BLOCK] = simd.run(
            #[inline(always)]
            || std::array::from_fn(|row| model.clock.phase(time + f64::from(row as u32))),
        );
        for (column, levels) in self.inner.columns.iter_mut().enumerate() {
            let (phases, marginal) = (&model.phases[column], &model.marginals[column]);
            if let Some(tables) = &self.tables {
                lanes::map(levels, |score| lanes::min(lanes::max(score, -8.0), 8.0));
                tables.cdf.apply(simd, levels);
                lanes::map(levels, |level| Level(level).below());
            }
            let (inset, scale) = (inset(marginal), 1.0 / phases.len());
            sink.put(column, |out| {
                let mut rows = out.iter_mut().zip(&*levels).zip(&phase);
                let fade = |offset: f64| offset::faded(offset, model.persistence[column]);
                let mut offset = fade(offsets[column]);
                while offset != 0.0
                    && let Some(((out, &level), &phase)) = rows.next()
                {
                    let (cell, fraction) = phases.cell(phase, level);
                    let position = position(cell, fraction, inset);
                    *out = open_unit(offset::moved(phases, cell, position, offset) * scale);
                    offset = fade(offset);
                }
                for ((out, &level), &phase) in rows {
                    let (cell, fraction) = phases.cell(phase, level);
                    *out = open_unit(position(cell, fraction, inset) * scale);
                }
                marginal.apply(simd, out);
            });
            if offsets[column] != 0.0 {
                let fade = |offset, _| offset::faded(offset, model.persistence[column]);
                offsets[column] = (0..keep).fold(offsets[column], fade);
            }
        }
        good
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, dim, rows) = (&*self.model, self.model.marginals.len(), out.shape().rows);
        let (mut lower, mut upper) =
            (memory::filled(rows * dim, f64::NAN)?, memory::filled(rows * dim, f64::NAN)?);
        let mut intervals = memory::reserve(bounds.rows() * dim)?;
        for (row, column) in (0..bounds.rows()).flat_map(|row| (0..dim).map(move |c| (row, c))) {
            intervals.push(bounds.interval(row, column, &model.marginals[column], warning)?);
        }
        let time = |index: usize| state[0] + (index / dim) as f64;
        for (index, within) in intervals.iter().cycle().take(rows * dim).enumerate() {
            if let Some(within) = *within {
                let place = format_args!("row {}, column {}", index / dim + 1, Col(index % dim));
                (lower[index], upper[index]) = model
                    .inner_bounds(index % dim, time(index), within)
                    .map_err(|e| e.at(place))?;
            }
        }
        if rows == 0 {
            return Ok(());
        }
        let (first, mut inner) = (state[0], memory::filled(rows * dim, 0.0)?);
        self.inner.sampler.between(
            Bounds::new(&lower, &upper, dim, Layout::RowMajor)?,
            &mut state[1 + dim..],
            substreams,
            &mut MatrixMut::new(&mut inner, rows, dim, Layout::RowMajor)?,
            warning,
        )?;
        for (index, (&inner, &within)) in inner.iter().zip(intervals.iter().cycle()).enumerate() {
            let (row, column) = (index / dim, index % dim);
            // A value with bounds ends its column's offset.
            let offset = &mut state[1 + column];
            *offset = within.map_or(offset::faded(*offset, model.persistence[column]), |_| 0.0);
            out.set(row, column, model.value(column, first + row as f64, inner, *offset, within));
        }
        state[0] += rows as f64;
        Ok(())
    }
}
