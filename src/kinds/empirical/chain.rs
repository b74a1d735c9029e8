//! A series as a Markov chain over contexts: the cells of all but a window's last row.
//!
//! Windows are circular, so every context has a successor and the chain is irreducible.

use crate::numeric::sort::lexicographic;
use crate::support::error::Result;
use crate::support::memory;

/// A range of slots. Sorted windows that share a context are neighbours, so a context is one.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Slots {
    pub start: u32,
    pub count: u32,
}

impl Slots {
    pub fn range(self) -> std::ops::Range<usize> {
        self.start as usize..self.start as usize + self.count as usize
    }
}

/// The slots that a stream's state holds.
pub fn slots_of(state: &[f64]) -> Slots {
    Slots { start: state[0] as u32, count: state[1] as u32 }
}

pub fn store(slots: Slots, state: &mut [f64]) {
    state[..2].copy_from_slice(&[slots.start.into(), slots.count.into()]);
}

pub struct Chain {
    /// By slot, the window's last row.
    pub last_rows: Vec<u32>,
    /// By slot, the windows that may follow. Each is a non-empty range of valid slots.
    pub successors: Vec<Slots>,
    /// The share of windows whose context occurs only once.
    pub replay_share: f64,
}

impl Chain {
    /// Links the windows of row-major `codes`; `window` is at most the number of rows.
    pub fn new(codes: &[u32], dim: usize, window: usize) -> Result<Self> {
        let (len, rows) = (codes.len(), codes.len() / dim);
        let code = |first_row: usize, coordinate: usize| {
            let index = first_row * dim + coordinate;
            codes[if index < len { index } else { index - len }]
        };
        let order = lexicographic(rows, dim * window, code)?;
        let same_context = |&a: &u32, &b: &u32| {
            (0..dim * (window - 1)).all(|c| code(a as usize, c) == code(b as usize, c))
        };

        let mut slots = Slots { start: 0, count: 0 };
        let mut by_first_row = memory::filled(rows, slots)?;
        let mut lonely = 0;
        for context in order.chunk_by(same_context) {
            slots = Slots { start: slots.start + slots.count, count: context.len() as u32 };
            context.iter().for_each(|&first| by_first_row[first as usize] = slots);
            lonely += usize::from(context.len() == 1);
        }
        let later = |first: u32, steps: usize| (first as usize + steps) % rows;
        Ok(Self {
            last_rows: memory::collect(order.iter().map(|&first| later(first, window - 1) as u32))?,
            successors: memory::collect(order.iter().map(|&first| by_first_row[later(first, 1)]))?,
            replay_share: lonely as f64 / rows as f64,
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.last_rows.as_slice()) + size_of_val(self.successors.as_slice())
    }
}
