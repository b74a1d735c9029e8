//! Chooses the sample row behind each generated row.

use std::sync::Arc;

use super::Empirical;
use super::chain::{Chain, Slots, slots_of, store};
use super::given::Chooser;
use super::kernel::{Kernel, Picks};
use crate::interface::{Bounds, Draws, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::BLOCK;
use crate::numeric::random::{Purpose, Rng, fill_bits, pick};
use crate::support::error::{Result, ensure};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::{Message, opt};

/// The sampler for `engine=pcg`. A series' state is the [`Slots`] of its next window.
pub struct EmpiricalSampler {
    model: Arc<Empirical>,
    setup: Setup,
    kernel: Kernel,
    chooser: Chooser,
    /// For balanced draws: the number of a pass through the rows, and its order.
    pass: Option<u128>,
    order: Vec<u32>,
}

impl EmpiricalSampler {
    pub fn new(model: Arc<Empirical>, setup: Setup) -> Result<Self> {
        let balanced = setup.draws == Draws::Balanced;
        ensure!(
            !balanced || model.window == 1,
            Option,
            "{} is for vectors, and this model is a series; use {}",
            opt!("draws=balanced"),
            opt!("draws=independent")
        );
        let order = memory::filled(if balanced { model.rows } else { 0 }, 0)?;
        Ok(Self {
            model,
            setup,
            kernel: Kernel::new(setup.simd)?,
            chooser: Chooser::default(),
            pass: None,
            order,
        })
    }

    /// The rows that balanced draws use in block `number`.
    fn balanced_rows(&mut self, number: u64, mut rows: &mut [u32]) {
        let (first, n) = (u128::from(number) * BLOCK as u128, self.order.len() as u128);
        let (mut pass, mut offset) = (first / n, (first % n) as usize);
        while !rows.is_empty() {
            if self.pass.replace(pass) != Some(pass) {
                // Fisher and Yates's shuffle, inside out.
                let mut rng = self.setup.key.rng(Purpose::Shuffle, pass as u64);
                for row in 0..self.order.len() {
                    let place = pick(&mut rng, row as u32 + 1).0 as usize;
                    self.order[row] = self.order[place];
                    self.order[place] = row as u32;
                }
            }
            let count = rows.len().min(self.order.len() - offset);
            rows[..count].copy_from_slice(&self.order[offset..][..count]);
            (rows, pass, offset) = (&mut rows[count..], pass + 1, 0);
        }
    }
}

impl Empirical {
    /// Whether `state` is a range of slots and, if `one_context`, whether they share theirs.
    pub(super) fn has_slots(&self, state: &[f64], one_context: bool) -> bool {
        let slots = slots_of(state).range();
        let shared = |c| self.code_at(slots.start, c) == self.code_at(slots.end - 1, c);
        let context = if one_context { self.dim() * (self.window - 1) } else { 0 };
        !slots.is_empty() && slots.end <= self.rows && (0..context).all(shared)
    }
}

/// Walks the chain for a block. Returns the windows that may follow its first `keep` rows.
#[inline(always)]
fn walk(chain: &Chain, first: Slots, keep: usize, rng: &mut Rng, picks: &mut Picks) -> Slots {
    let (mut slots, mut kept) = (first, first);
    for (index, (row, bits)) in picks.rows.iter_mut().zip(&mut picks.bits).enumerate() {
        // Each step waits for the last, so the range's address is formed beside the pick.
        let start = slots.start as usize;
        let (offset, rest) = pick(rng, slots.count);
        slots = chain.successors[start..][offset as usize];
        (*row, *bits) = (chain.last_rows[start + offset as usize], rest);
        if index + 1 == keep {
            kept = slots;
        }
    }
    kept
}

impl Sampler for EmpiricalSampler {
    fn start(&mut self, history: Option<History>, _: &[f64], rng: &mut Rng) -> Result<Vec<f64>> {
        let slots = self.chooser.first_slots(&self.model, history, rng)?;
        Ok(if self.model.window == 1 {
            vec![]
        } else {
            vec![slots.start.into(), slots.count.into()]
        })
    }

    fn history_warning(&self) -> Option<Message> {
        self.chooser.doubt(&self.model)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        state.is_empty() || self.model.has_slots(state, false)
    }

    fn block(&mut self, number: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let mut rng = self.setup.key.rng(Purpose::Block, number);
        let mut picks = Picks { rows: [0; BLOCK], bits: [0; BLOCK] };
        if self.setup.draws == Draws::Balanced {
            self.balanced_rows(number, &mut picks.rows);
            fill_bits(&mut rng, &mut picks.bits);
        } else if let Some(chain) = &self.model.chain {
            store(walk(chain, slots_of(state), keep, &mut rng, &mut picks), state);
        } else {
            let (rows, picks) = (self.model.rows as u32, &mut picks);
            rng = self.setup.simd.run(
                #[inline(always)]
                move || {
                    let mut rng = rng;
                    for (row, bits) in picks.rows.iter_mut().zip(&mut picks.bits) {
                        (*row, *bits) = pick(&mut rng, rows);
                    }
                    rng
                },
            );
        }
        self.kernel.emit(&self.model, &mut picks, rng, sink);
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
        self.chooser.between(&self.model, bounds, state, substreams, out, warning)
    }
}
