//! Steps an autoregression. A state is its last window − 1 rows, before any exponential, and
//! then 1 if no start could be found that stays finite, else 0.

use std::sync::Arc;

use rand::Rng as _;

use super::Ngar;
use crate::interface::{Bounds, History, Interval, Nested, Sampler, Setup, Sink, Substreams};
use crate::marginal::Marginal;
use crate::numeric::random::{Purpose, Rng, fill_uniform, uniform};
use crate::numeric::{BLOCK, lanes};
use crate::support::error::{Error, Result, ensure, error};
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;
use crate::support::message::{Col, Message, opt};

/// Burn-ins that may diverge before a start is given up.
const ATTEMPTS: usize = 20;

pub struct NgarSampler {
    model: Arc<Ngar>,
    setup: Setup,
    /// A context and a block, row-major.
    path: Vec<f64>,
    /// The noises' levels, where they depend on each other.
    joint: Option<Nested>,
}

fn diverged() -> Error {
    error!(
        Diverged,
        "the series has diverged: a value overflowed, or had no real power; copula_ts_reset starts it anew"
    )
}

impl NgarSampler {
    pub fn new(model: Arc<Ngar>, setup: Setup) -> Result<Self> {
        let layout = &model.equations.layout;
        let joint = model
            .joint
            .as_ref()
            .map(|joint| Nested::new(joint.copula.clone(), setup))
            .transpose()?;
        Ok(Self {
            joint,
            path: memory::filled(layout.context() + BLOCK * layout.dim, 0.0)?,
            model,
            setup,
        })
    }

    /// Makes a block after the path's context. Returns its rows before the first that is out of range.
    fn extend(&mut self, rng: &mut Rng) -> usize {
        let (model, simd) = (&*self.model, self.setup.simd);
        let (dim, context, mut noise) =
            (model.noise.len(), model.equations.layout.context(), [0.0; BLOCK]);
        if let Some(joint) = &mut self.joint {
            joint.block(rng.next_u64(), &mut [], BLOCK);
        }
        for (column, marginal) in model.noise.iter().enumerate() {
            match &self.joint {
                Some(joint) => noise = joint.columns[column],
                None => simd.run(
                    #[inline(always)]
                    || fill_uniform(rng, &mut noise),
                ),
            }
            marginal.apply(simd, &mut noise);
            self.path[context..]
                .chunks_exact_mut(dim)
                .zip(noise)
                .for_each(|(row, noise)| row[column] = noise);
        }
        model.equations.run(&mut self.path);
        self.path[context..]
            .iter()
            .position(|&value| !model.holds(value))
            .map_or(BLOCK, |place| place / dim)
    }

    /// Whether the path's context could be taken through the burn-in.
    fn burn_in(&mut self, rng: &mut Rng) -> bool {
        let block = BLOCK * self.model.noise.len();
        self.path
            .iter_mut()
            .zip(self.model.origin.iter().cycle())
            .for_each(|(value, origin)| *value = *origin);
        (0..self.model.burn_in.div_ceil(BLOCK)).all(|_| {
            let good = self.extend(rng);
            self.path.copy_within(block.., 0);
            // The way from the origin may pass values whose exponentials are out of range.
            good == BLOCK || self.path.iter().all(|value| value.is_finite())
        })
    }

    /// The noise at `share` of those that take a value from `centre` into a user's range.
    fn noise_between(
        &self,
        column: usize,
        centre: f64,
        (lower, upper): (f64, f64),
        share: f64,
    ) -> Result<f64> {
        let (noise, log) = (&self.model.noise[column], self.model.log);
        ensure!(
            !log || upper > 0.0,
            Argument,
            "the upper bound is {upper:?}, but {} gives values above 0",
            opt!("transform=log")
        );
        let offset =
            |bound: f64| if log { libm::log(bound.max(0.0)) - centre } else { bound - centre };
        let interval = Interval::new(noise, (offset(lower), offset(upper)))
            .map_err(|e| e.at("the noise cannot reach the bounds"))?;
        Ok(interval.map_or_else(
            || noise.quantile(share),
            |within| within.value(noise, within.low.toward(within.high, share)),
        ))
    }

    /// For noises that depend on each other: their levels in a row within bounds. A bounded column
    /// gets its share of the levels that its bounds allow.
    fn joint_shares(
        &mut self,
        bounds: Bounds,
        row: usize,
        substreams: &mut Substreams,
        shares: &mut [f64],
    ) -> Result<()> {
        let (dim, context) = (shares.len(), self.model.equations.layout.context());
        self.path[context..context + dim].fill(0.0);
        self.model.equations.run(&mut self.path[..context + dim]);
        let (mut lower, mut upper) =
            (memory::filled(dim, f64::NAN)?, memory::filled(dim, f64::NAN)?);
        for (column, (noise, &centre)) in
            self.model.noise.iter().zip(&self.path[context..]).enumerate()
        {
            let (low, high) = bounds.at(row, column);
            let offset = |bound: f64| {
                if self.model.log { libm::log(bound.max(0.0)) - centre } else { bound - centre }
            };
            // Bounds that the noise cannot reach say nothing of the others, and are dealt with later.
            if centre.is_finite()
                && (low, high) != Bounds::OPEN
                && offset(high) > f64::NEG_INFINITY
                && let Ok(Some(within)) = Interval::new(noise, (offset(low), offset(high)))
            {
                // No noise of observed residuals is further out than the last of them.
                let edge = 0.5
                    / if let Marginal::Observed(residuals) = noise {
                        residuals.len() as f64
                    } else {
                        1e12
                    };
                lower[column] = within.low.below().min(1.0 - edge).max(if within.is_fixed() {
                    edge
                } else {
                    0.0
                });
                upper[column] = within.high.below().max(lower[column]);
            }
        }
        let Some(joint) = &mut self.joint else { return Ok(()) };
        let (levels, mut out) = (
            Bounds::new(&lower, &upper, dim, Layout::RowMajor)?,
            MatrixMut::new(shares, 1, dim, Layout::RowMajor)?,
        );
        joint.sampler.between(levels, &mut [], substreams, &mut out, &mut None)?;
        for ((share, low), high) in shares.iter_mut().zip(lower).zip(upper) {
            *share =
                if low < high { ((*share - low) / (high - low)).clamp(0.0, 1.0) } else { *share };
        }
        Ok(())
    }

    /// A user's value as the equations see it.
    fn inner(&self, index: usize, value: f64) -> Result<f64> {
        let column = Col(index % self.model.noise.len());
        ensure!(
            !self.model.log || value > 0.0,
            Argument,
            "column {column} is {value:?}, but {} needs values above 0",
            opt!("transform=log")
        );
        Ok(if self.model.log { libm::log(value) } else { value })
    }
}

impl Sampler for NgarSampler {
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let context = self.model.equations.layout.context();
        let mut state = memory::filled(context + 1, 0.0)?;
        if let Some(history) = history {
            for (index, &value) in history.recent.iter().enumerate() {
                state[index] = self.inner(index, value)?;
            }
        } else if (0..ATTEMPTS).any(|_| self.burn_in(rng)) {
            state[..context].copy_from_slice(&self.path[..context]);
        } else {
            state[context] = 1.0;
        }
        Ok(state)
    }

    fn accepts(&self, _: &[f64]) -> bool {
        true
    }

    fn failure(&self) -> Option<Error> {
        Some(diverged())
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (dim, context) = (self.model.noise.len(), state.len() - 1);
        self.path[..context].copy_from_slice(&state[..context]);
        let good = self.extend(&mut self.setup.key.rng(Purpose::Block, number));
        state[..context].copy_from_slice(&self.path[keep * dim..][..context]);
        for column in 0..dim {
            sink.put(column, |out| {
                out.iter_mut()
                    .zip(self.path[context..].chunks_exact(dim))
                    .for_each(|(out, row)| *out = row[column]);
                if self.model.log {
                    self.setup.simd.run(
                        #[inline(always)]
                        || lanes::exp(out),
                    );
                }
            });
        }
        if state[context] == 0.0 { good } else { 0 }
    }

    fn between(
        &mut self,
        bounds: Bounds,
        state: &mut [f64],
        substreams: &mut Substreams,
        out: &mut MatrixMut,
        _: &mut Option<Message>,
    ) -> Result<()> {
        let (dim, context) = (out.shape().dim, state.len() - 1);
        self.path[..context].copy_from_slice(&state[..context]);
        let mut shares = memory::filled(dim, 0.0)?;
        for row in 0..out.shape().rows {
            if self.joint.is_some() {
                self.joint_shares(bounds, row, substreams, &mut shares)?;
            } else {
                let mut rng = substreams.next();
                shares.fill_with(|| uniform(&mut rng));
            }
            for (column, noise) in self.model.noise.iter().enumerate() {
                // A bounded value gets its noise once the rest of it is known.
                let is_free = bounds.at(row, column) == Bounds::OPEN;
                self.path[context + column] =
                    if is_free { noise.quantile(shares[column]) } else { 0.0 };
            }
            self.model.equations.run(&mut self.path[..context + dim]);
            for (column, &share) in shares.iter().enumerate() {
                let (lower, upper) = bounds.at(row, column);
                let mut drawn = self.path[context + column];
                if lower == upper {
                    self.path[context + column] = self.inner(column, lower)?;
                    out.set(row, column, lower);
                    continue;
                }
                if drawn.is_finite() && (lower, upper) != Bounds::OPEN {
                    drawn +=
                        self.noise_between(column, drawn, (lower, upper), share).map_err(|e| {
                            e.at(format_args!("row {}, column {}", row + 1, Col(column)))
                        })?;
                }
                if !self.model.holds(drawn) || state[context] != 0.0 {
                    return Err(diverged().at(format_args!("row {}", row + 1)));
                }
                self.path[context + column] = drawn;
                let value = if self.model.log { libm::exp(drawn) } else { drawn };
                out.set(row, column, value.clamp(lower, upper));
            }
            self.path.copy_within(dim..context + dim, 0);
        }
        state[..context].copy_from_slice(&self.path[..context]);
        Ok(())
    }
}
