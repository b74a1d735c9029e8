//! The copula of Brownian motion (Pumi and Lopes, 2010), with any marginal.
//!
//! The score at time t is W(t)/√t. A state is the number of rows so far, then the last scores.

use std::sync::Arc;

use crate::kind::{Generator, History, Kind, Setup, Singles, Sink};
use crate::marginal::{Marginal, MarginalSpec};
use crate::numeric::level::Level;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes, normal};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::syntax::{Pairs, Term};
use crate::support::text::short;

/// Whether the values of Brownian motion's copula grow with time.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Scale {
    /// Every row follows the marginal.
    #[default]
    None,
    /// A value is multiplied by the root of its time. The marginal is then `normal(0,1)` by
    /// default, which gives true Brownian motion.
    Time,
}

/// How to make `model=brownian`. The times are `values`, or else an even grid.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BrownianOptions {
    /// The even grid's step; 1 by default.
    pub step: Option<f64>,
    /// Its first time; the step by default.
    pub start: Option<f64>,
    /// Whether values grow with time.
    pub scale: Scale,
    /// The distribution of each column. The columns are independent.
    pub marginals: Vec<MarginalSpec>,
}

impl BrownianOptions {
    pub(crate) fn parse(pairs: &mut Pairs) -> Result<Self> {
        Ok(Self {
            step: pairs.one("step", Term::number)?,
            start: pairs.one("start", Term::number)?,
            scale: pairs.choice("scale", &[("none", Scale::None), ("time", Scale::Time)])?,
            marginals: pairs.list("marginals", MarginalSpec::parse)?,
        })
    }
}

pub(crate) struct Brownian {
    marginals: Vec<Marginal>,
    /// The given grid, or an even one's first time.
    times: Vec<f64>,
    step: Option<f64>,
    scaled: bool,
}

/// No time overflows within 2⁵³ steps of this.
const LATEST: f64 = 1e100;

impl Brownian {
    /// The kind's word in model files.
    pub const TAG: &str = "brownian";

    pub fn create(dim: usize, options: &BrownianOptions, values: &[f64]) -> Result<Self> {
        let even = options.step.is_some() || options.start.is_some();
        ensure!(
            values.is_empty() || !even,
            Option,
            "give the times in values, or by step and start, not both"
        );
        let step = values.is_empty().then_some(options.step.unwrap_or(1.0));
        let times = step
            .map_or_else(|| memory::copy(values), |step| Ok(vec![options.start.unwrap_or(step)]))?;
        let scaled = options.scale == Scale::Time;
        let specs = if scaled {
            &MarginalSpec::or_normal(&options.marginals)?[..]
        } else {
            &options.marginals
        };
        Self { marginals: MarginalSpec::create_all("marginals", specs, dim)?, times, step, scaled }
            .checked()
    }

    fn checked(self) -> Result<Self> {
        let step = self.step.unwrap_or(1.0);
        ensure!(
            step > 0.0 && step <= LATEST,
            Option,
            "step must be above 0 and at most {LATEST:e}, not {step:?}"
        );
        ensure!(!self.times.is_empty(), Format, "it has no times");
        for (index, &time) in self.times.iter().enumerate() {
            let valid =
                (0.0..=LATEST).contains(&time) && (index == 0 || time > self.times[index - 1]);
            ensure!(
                valid,
                Argument,
                "time {} is {time:?}; times must rise, from 0 to at most {LATEST:e}",
                index + 1
            );
        }
        Ok(self)
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let marginals = Marginal::read_all(input)?;
        Self {
            marginals,
            times: input.f64s()?,
            step: input.f64s()?.pop(),
            scaled: input.u64()? != 0,
        }
        .checked()
    }

    fn time(&self, row: f64) -> Option<f64> {
        self.step.map_or_else(
            || self.times.get(row as usize).copied(),
            |step| Some(self.times[0] + row * step),
        )
    }

    /// For a row, the weights of the previous score and of a new one, and the values' factor.
    fn weights(&self, row: f64) -> Option<[f64; 3]> {
        let time = self.time(row)?;
        let factor = if self.scaled { time.sqrt() } else { 1.0 };
        let Some(before) = self.time(row - 1.0).filter(|_| row > 0.0) else {
            return Some([0.0, 1.0, factor]);
        };
        Some([(before / time).sqrt(), (self.step.unwrap_or(time - before) / time).sqrt(), factor])
    }

    fn ended(&self) -> Error {
        error!(
            Limit,
            "the grid ends after {} times; copula_ts_reset starts a new path",
            self.times.len()
        )
    }

    /// A score at which a column has `value`, given that score's mean and spread.
    fn score_of(
        &self,
        column: usize,
        value: f64,
        [mean, spread, factor]: [f64; 3],
        rng: &mut Rng,
    ) -> Result<f64> {
        if factor == 0.0 {
            ensure!(
                value == 0.0,
                Argument,
                "column {} is {value:?} at time 0, where it must be 0",
                column + 1
            );
            return Ok(0.0);
        }
        let (low, high) =
            self.marginals[column].locate(value / factor).map_err(|e| e.in_column(column))?;
        let (low, high) = (normal::quantile(low), normal::quantile(high));
        let [below, above] = [low, high].map(|score| normal::level((score - mean) / spread));
        Ok((mean + spread * normal::quantile(below.toward(above, uniform(rng)))).min(high).max(low))
    }
}

impl Kind for Brownian {
    fn name(&self) -> &'static str {
        Self::TAG
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        2
    }

    fn generator(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Generator>> {
        setup.check_plain()?;
        Ok(Box::new(Walker { model: self, setup, tables: normal::Tables::new()? }))
    }

    fn quantities(&self) -> Vec<&'static str> {
        if self.step.is_some() { vec!["start", "step"] } else { vec!["times"] }
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        memory::copy(if name == "step" { self.step.as_slice() } else { &self.times })
    }

    fn describe(&self) -> Vec<String> {
        let (first, count) = (short(self.times[0]), self.times.len());
        let times = match self.step {
            Some(step) => format!("times: from {first} in steps of {}", short(step)),
            None => format!("times: {count} from {first} to {}", short(self.times[count - 1])),
        };
        vec![times, format!("scale: {}", if self.scaled { "time" } else { "none" })]
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG)?;
        Marginal::write_all(&self.marginals, out)?;
        out.f64s(&self.times)?;
        out.f64s(self.step.as_slice())?;
        out.u64(self.scaled.into())
    }
}

struct Walker {
    model: Arc<Brownian>,
    setup: Setup,
    tables: normal::Tables,
}

/// A value times its factor, which stays finite as the marginals' values do.
#[inline(always)]
fn scaled(value: f64, factor: f64) -> f64 {
    lanes::min(lanes::max(value * factor + 0.0, f64::MIN), f64::MAX)
}

impl Generator for Walker {
    /// A history is the path so far, so its length tells the time.
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let mut state = memory::filled(1 + self.model.marginals.len(), 0.0)?;
        if let Some(History { recent, rows }) = history {
            let [.., factor] =
                self.model.weights((rows - 1) as f64).ok_or_else(|| self.model.ended())?;
            state[0] = rows as f64;
            for (column, &value) in recent.iter().enumerate() {
                state[1 + column] = self.model.score_of(column, value, [0.0, 1.0, factor], rng)?;
            }
        }
        Ok(state)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        (0.0..1e16).contains(&state[0])
            && state[0].fract() == 0.0
            && state[1..].iter().all(|z| z.abs() < 1e3)
    }

    fn failure(&self) -> Option<Error> {
        Some(self.model.ended())
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (mut rng, simd) = (self.setup.key.rng(Purpose::Block, number), self.setup.simd);
        let (mut weights, mut good) = ([[0.0; 3]; BLOCK], 0);
        while let Some(found) = self.model.weights(state[0] + good as f64).filter(|_| good < BLOCK)
        {
            (weights[good], good) = (found, good + 1);
        }
        state[0] += keep as f64;
        for (column, (marginal, kept)) in
            self.model.marginals.iter().zip(&mut state[1..]).enumerate()
        {
            sink.put(column, |out| {
                fill_uniform(&mut rng, out);
                self.tables.quantile.apply(simd, out);
                let mut score = *kept;
                for (value, [old, new, _]) in out.iter_mut().zip(&weights) {
                    score = old * score + new * *value;
                    *value = score;
                }
                *kept = keep.checked_sub(1).map_or(*kept, |last| out[last]);
                marginal.apply_to_scores(simd, &self.tables.cdf, out);
                out.iter_mut()
                    .zip(&weights)
                    .for_each(|(value, [.., factor])| *value = scaled(*value, *factor));
            });
        }
        good
    }

    fn given(
        &mut self,
        given: &[f64],
        state: &mut [f64],
        singles: &mut Singles,
        out: &mut MatrixMut,
    ) -> Result<()> {
        for row in 0..out.shape().rows {
            let ([old, new, factor], mut rng) =
                (self.model.weights(state[0]).ok_or_else(|| self.model.ended())?, singles.next());
            state[0] += 1.0;
            for (column, (&value, score)) in given.iter().zip(&mut state[1..]).enumerate() {
                if value.is_nan() {
                    *score = old * *score + new * normal::quantile(Level::new(uniform(&mut rng)));
                    out.set(
                        row,
                        column,
                        scaled(self.model.marginals[column].at(normal::level(*score)), factor),
                    );
                } else {
                    *score = self.model.score_of(
                        column,
                        value,
                        [old * *score, new, factor],
                        &mut rng,
                    )?;
                    out.set(row, column, value);
                }
            }
        }
        Ok(())
    }
}
