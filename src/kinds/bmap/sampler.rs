//! Steps the process. A stream's state is the probability of each hidden state: certainty after
//! free steps, and the filter's belief after a history or given values.

use std::sync::Arc;

use rand::Rng as _;

use super::Bmap;
use super::algebra::{column_product, sum, zeros};
use super::filter::{Filter, choose};
use super::jumps::Jump;
use super::ladder::Ladder;
use crate::interface::{Bounds, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::random::{Purpose, Rng, pick, uniform};
use crate::numeric::{BLOCK, Column, lanes};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::{Col, Message, message};

pub struct BmapSampler {
    model: Arc<Bmap>,
    setup: Setup,
    filter: Filter,
    /// For each state, and for each class.
    ones: Vec<f64>,
}

impl BmapSampler {
    pub fn new(model: Arc<Bmap>, setup: Setup) -> Result<Self> {
        let (filter, rates) = (Filter::new(model.rates.states)?, &model.rates);
        let ones = memory::filled(rates.states.max(rates.classes()), 1.0)?;
        Ok(Self { filter, ones, setup, model })
    }

    /// Follows every jump, and gives the last of each row. The chain runs ahead of its stays, so
    /// that their logarithms can be taken together.
    fn follow(
        &self,
        mut jump: Jump,
        times: &mut Column,
        arrivals: &mut [Jump; BLOCK],
        generator: &mut Rng,
    ) {
        let (model, mut rng) = (&*self.model, generator.clone());
        let (mut row, mut logs, mut means, mut rows) = (0, [0.5; BLOCK], [0.0; BLOCK], [0; BLOCK]);
        times.fill(0.0);
        while row < BLOCK {
            let mut count = 0;
            while count < BLOCK && row < BLOCK {
                (means[count], rows[count]) = (model.stays[usize::from(jump.state)], row as u8);
                jump = model.jumps.after(jump, rng.next_u64());
                logs[count] = uniform(&mut rng);
                arrivals[row] = jump;
                (count, row) = (count + 1, row + usize::from(jump.class > 0));
            }
            if count < BLOCK / 16 {
                logs[..count].iter_mut().for_each(|u| *u = libm::log(*u));
            } else {
                logs[count..].fill(0.5);
                self.setup.simd.run(
                    #[inline(always)]
                    || lanes::ln(&mut logs),
                );
            }
            for ((&row, mean), log) in rows[..count].iter().zip(&means).zip(&logs) {
                times[usize::from(row)] -= mean * log;
            }
        }
        *generator = rng;
    }

    /// For a process with very many jumps between arrivals: draws each arrival at once.
    fn leap(&mut self, ladder: &Ladder, from: Jump, rng: &mut Rng) -> (f64, Jump) {
        let (model, filter) = (&*self.model, &mut self.filter);
        let (n, weights) = (model.rates.states, &self.ones[..model.rates.classes()]);
        loop {
            filter.belief.fill(0.0);
            filter.belief[usize::from(from.state)] = 1.0;
            let time = filter.draw_time(ladder, (0.0, f64::INFINITY), &self.ones[..n], rng);
            // Only a time of a few ticks, too short to reach a state with arrivals, is drawn again.
            if let Some(class) = filter.draw_class(&model.rates, weights, rng) {
                let state = choose(filter.belief.iter().copied(), rng).unwrap_or(0);
                return (time, model.jumps.to(state, class));
            }
        }
    }
}

/// The bounds of a row, as the filter takes them.
struct Wanted {
    times: (f64, f64),
    sizes: (f64, f64),
    /// Each class's share of sizes within the bounds.
    shares: Vec<f64>,
    /// Each state's probability that the next size is within them.
    probabilities: Vec<f64>,
}

impl Wanted {
    fn new(
        model: &Bmap,
        bounds: Bounds,
        row: usize,
        warning: &mut Option<Message>,
    ) -> Result<Self> {
        let (lower, upper) = bounds.at(row, 0);
        if upper < 0.0 {
            return Err(bounds.place(row, 0, negative(upper)));
        }
        let mut sizes = if model.marginals.len() > 1 { bounds.at(row, 1) } else { Bounds::OPEN };
        if sizes.0 == sizes.1 {
            let known = model.stand_in(sizes.0).map_err(|e| bounds.place(row, 1, e))?;
            if known != sizes.0 && warning.is_none() {
                let text = format!(
                    "{:?} was never observed, so the model takes it for {known:?}",
                    sizes.0
                );
                *warning = Some(bounds.placed(row, Some(1), &text));
            }
            sizes = (known, known);
        }
        let mut shares = zeros(model.rates.classes())?;
        model.sizes.shares(sizes, &mut shares);
        if sum(&shares) == 0.0 {
            let ((lower, upper), (least, greatest)) = (sizes, model.sizes.range());
            let error = error!(
                Argument,
                "the model has no size between {lower:?} and {upper:?}; its sizes run from {least:?} to {greatest:?}"
            );
            return Err(bounds.place(row, 1, error));
        }
        let probabilities = column_product(&model.embedded.sojourns, &model.rates.exits(&shares)?)?;
        Ok(Self { times: (lower.max(0.0), upper), sizes, shares, probabilities })
    }
}

fn negative(time: f64) -> Error {
    error!(Argument, "{time:?} is negative, but the column is the time since the last arrival")
}

impl Bmap {
    /// The size that a given one counts as.
    fn stand_in(&self, size: f64) -> Result<f64> {
        let nearest = self.sizes.nearest(size);
        ensure!(
            nearest == size || self.converged.is_some(),
            Argument,
            "{size:?} is none of the model's sizes; the nearest is {nearest:?}"
        );
        Ok(nearest)
    }
}

impl Sampler for BmapSampler {
    /// A row of the history that cannot follow those before it is taken for a first row.
    fn start(&mut self, history: Option<History>, _: &[f64], _: &mut Rng) -> Result<Vec<f64>> {
        let (model, filter, dim) = (&*self.model, &mut self.filter, self.model.marginals.len());
        let stationary = &model.embedded.stationary;
        let Some(History { recent, rows }) = history else { return memory::copy(stationary) };
        let (ladder, mut shares) = (model.ladder()?, memory::filled(model.rates.classes(), 1.0)?);
        filter.belief.copy_from_slice(stationary);
        for (index, row) in recent.chunks_exact(dim).enumerate() {
            let place = |column: usize| {
                message!("row {}, column {}", rows - recent.len() / dim + index + 1, Col(column))
            };
            if row[0] < 0.0 {
                return Err(negative(row[0]).at(place(0)));
            }
            if let Some(&size) = row.get(1) {
                let size = model.stand_in(size).map_err(|e| e.at(place(1)))?;
                model.sizes.shares((size, size), &mut shares);
            }
            let arrival = model.rates.arrivals(&shares)?;
            for _ in 0..2 {
                filter.wait(ladder, row[0]);
                if filter.pass(&arrival) > 0.0 {
                    break;
                }
                filter.belief.copy_from_slice(stationary);
            }
        }
        memory::copy(&filter.belief)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        state.iter().all(|&p| p >= 0.0) && (sum(state) - 1.0).abs() < 1e-9
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (model, mut rng) = (self.model.clone(), self.setup.key.rng(Purpose::Block, number));
        let mut jump = model.jumps.to(choose(state.iter().copied(), &mut rng).unwrap_or(0), 1);
        let mut arrivals = [jump; BLOCK];
        sink.put(0, |times| match model.ladder.get().filter(|_| model.is_stiff) {
            Some(ladder) => {
                for (time, arrival) in times.iter_mut().zip(&mut arrivals) {
                    (*time, jump) = self.leap(ladder, jump, &mut rng);
                    *arrival = jump;
                }
            }
            None => self.follow(jump, times, &mut arrivals, &mut rng),
        });
        if keep > 0 {
            state.fill(0.0);
            state[usize::from(arrivals[keep - 1].state)] = 1.0;
        }
        if model.marginals.len() > 1 {
            let (sizes, starts) = (&model.sizes.values, &model.sizes.starts);
            sink.put(1, |out| {
                for (out, arrival) in out.iter_mut().zip(&arrivals) {
                    let ends = &starts[usize::from(arrival.class) - 1..][..2];
                    *out = sizes[(ends[0] + pick(&mut rng, ends[1] - ends[0]).0) as usize];
                }
            });
        }
        BLOCK
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        warning: &mut Option<Message>,
    ) -> Result<()> {
        let (model, filter) = (&*self.model, &mut self.filter);
        let (ladder, mut wanted) = (model.ladder()?, Wanted::new(model, bounds, 0, warning)?);
        for row in 0..out.shape().rows {
            if row > 0 && bounds.change_at(row) {
                wanted = Wanted::new(model, bounds, row, warning)?;
            }
            let mut rng = substreams.next();
            let mut draw = |belief: &[f64]| {
                filter.belief.copy_from_slice(belief);
                let time = filter.draw_time(ladder, wanted.times, &wanted.probabilities, &mut rng);
                Some((time, filter.draw_class(&model.rates, &wanted.shares, &mut rng)?))
            };
            let drawn = draw(state).or_else(|| {
                let text = "these bounds cannot follow the rows before, so the process starts anew";
                warning.get_or_insert_with(|| bounds.placed(row, None, text));
                draw(&model.embedded.stationary)
            });
            let Some((time, class)) = drawn else {
                let text =
                    bounds.placed(row, None, "the process has no arrival within these bounds");
                return Err(error!(Argument, "{text}"));
            };
            state.copy_from_slice(&filter.belief);
            out.set(row, 0, time);
            if model.marginals.len() > 1 {
                let (sizes, (lower, upper)) =
                    (model.sizes.within(class - 1, wanted.sizes), bounds.at(row, 1));
                let size = sizes[pick(&mut rng, sizes.len() as u32).0 as usize];
                out.set(row, 1, if lower == upper { lower } else { size });
            }
        }
        Ok(())
    }
}
