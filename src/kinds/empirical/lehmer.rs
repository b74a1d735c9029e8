//! `engine=pwlcopula`: pwlCopula's uniforms, used in its order. These values never change.

use std::sync::Arc;

use super::Empirical;
use super::chain::{slots_of, store};
use super::given::Chooser;
use crate::interface::{Bounds, Draws, History, Sampler, Setup, Sink, Substreams};
use crate::numeric::BLOCK;
use crate::numeric::random::Rng;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::MatrixMut;
use crate::support::memory;
use crate::support::message::{Message, opt};

/// Lehmer's generator with Park and Miller's constants.
const MODULUS: u64 = (1 << 31) - 1;
const MULTIPLIER: u64 = 16807;
const STREAMS: u64 = 128;

/// After the slots of the next window, the state has whether a whole window is to be drawn,
/// and the generator's last number.
const FRESH: usize = 2;
const LAST: usize = 3;

pub struct PwlCopulaSampler {
    model: Arc<Empirical>,
    first_number: u64,
    window: Vec<f64>,
    /// A block, row-major.
    rows: Vec<f64>,
}

impl PwlCopulaSampler {
    pub fn new(model: Arc<Empirical>, setup: Setup) -> Result<Self> {
        let (seed, id) = (setup.key.seed, setup.key.id);
        ensure!(
            (1..=STREAMS).contains(&seed) && id == 0,
            Argument,
            "with {} the seed is a stream number from 1 to {STREAMS} and the stream \
             id is 0; got seed {seed} and id {id}",
            opt!("engine=pwlcopula")
        );
        ensure!(
            setup.draws == Draws::Independent,
            Option,
            "{} has no balanced draws",
            opt!("engine=pwlcopula")
        );
        // Streams lie 2^24 numbers apart.
        let leap = (0..24).fold(MULTIPLIER, |power, _| power * power % MODULUS);
        Ok(Self {
            first_number: (1..seed).fold(1, |number, _| number * leap % MODULUS),
            window: memory::filled(model.dim() * model.window, 0.0)?,
            rows: memory::filled(BLOCK * model.dim(), 0.0)?,
            model,
        })
    }
}

impl Sampler for PwlCopulaSampler {
    fn start(
        &mut self,
        history: Option<History>,
        previous: &[f64],
        rng: &mut Rng,
    ) -> Result<Vec<f64>> {
        let last = previous.get(LAST).copied().unwrap_or(self.first_number as f64);
        let mut state = vec![0.0, 0.0, history.is_none().into(), last];
        store(Chooser::keeping_to_cells().first_slots(&self.model, history, rng)?, &mut state);
        Ok(state)
    }

    fn accepts(&self, state: &[f64]) -> bool {
        let [.., fresh, last] = *state else { return false };
        state.len() == 4
            && self.model.has_slots(&state[..2], fresh == 0.0)
            && ((fresh == 0.0 && self.model.window > 1)
                || state[..2] == [0.0, self.model.rows as f64])
            && (1.0..MODULUS as f64).contains(&last)
    }

    fn block(&mut self, _: u64, state: &mut [f64], keep: usize, sink: &mut Sink) -> usize {
        let (model, context) = (&*self.model, self.window.len() - self.model.dim());
        let (mut slots, mut fresh, mut last) =
            (slots_of(state), state[FRESH] != 0.0, state[LAST] as u64);
        for (index, row) in self.rows.chunks_mut(model.dim()).enumerate() {
            let uniform = |_| {
                last = last * MULTIPLIER % MODULUS;
                last as f64 / MODULUS as f64
            };
            let first = if std::mem::take(&mut fresh) { 0 } else { context };
            let slot = model.invert(slots.range(), first, uniform, &mut self.window[first..]);
            row.copy_from_slice(&self.window[context..]);
            slots = model.chain.as_ref().map_or(slots, |chain| chain.successors[slot]);
            if index + 1 == keep {
                store(slots, state);
                (state[FRESH], state[LAST]) = (0.0, last as f64);
            }
        }
        sink.put_rows(&self.rows);
        BLOCK
    }

    fn between(
        &mut self,
        _: Bounds,
        _: &mut [f64],
        _: &mut Substreams,
        _: &mut MatrixMut,
        _: &mut Option<Message>,
    ) -> Result<()> {
        Err(error!(
            Unsupported,
            "{} cannot sample with given values; use {}",
            opt!("engine=pwlcopula"),
            opt!("engine=pcg")
        ))
    }
}
