//! The chain of a series with gaps, whose windows are those that span none.
//!
//! They do not close to a circle, so the chain need not keep the margins, and may have a state that
//! it never leaves. In a panel of sequences, that can be just what the data says.

use super::chain::{Chain, Slots};
use crate::numeric::sort::lexicographic;
use crate::series::gaps::Sequences;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::message::opt;

impl Chain {
    /// Links the windows of row-major `codes`. `middle` is the rank in the middle of a column's cell.
    pub fn with_gaps(
        codes: &[u32],
        dim: usize,
        window: usize,
        sequences: &Sequences,
        middle: impl Fn(usize, u32) -> f64,
    ) -> Result<Self> {
        let lasts = sequences.rows_after(window - 1)?;
        ensure!(
            !lasts.is_empty(),
            Data,
            "{} needs that many rows in a row without a gap",
            opt!("window={window}")
        );
        let cells = |last: u32| &codes[(last as usize + 1 - window) * dim..][..window * dim];
        let order =
            lexicographic(lasts.len(), dim * window, |index, key| cells(lasts[index])[key])?;
        let last_rows = memory::collect(order.iter().map(|&index| lasts[index as usize]))?;

        let (mut contexts, mut start) = (Vec::new(), 0);
        for same in last_rows
            .chunk_by(|&a, &b| cells(a)[..dim * (window - 1)] == cells(b)[..dim * (window - 1)])
        {
            let count = same.len() as u32;
            memory::push(
                &mut contexts,
                (&cells(same[0])[..dim * (window - 1)], Slots { start, count }),
            )?;
            start += count;
        }
        // Newest row first, so that neighbours in this order are alike where it matters most.
        contexts.sort_unstable_by(|a, b| a.0.rchunks(dim).cmp(b.0.rchunks(dim)));
        let successors = memory::collect(last_rows.iter().map(|&last| {
            let wanted = &cells(last)[dim..];
            let place = match contexts
                .binary_search_by(|other| other.0.rchunks(dim).cmp(wanted.rchunks(dim)))
            {
                Ok(place) => return contexts[place].1,
                Err(place) => place,
            };
            // The data never goes on from here, so the series does as from the nearest context.
            let distance = |other: &[u32]| {
                let pairs = other.chunks(dim).zip(wanted.chunks(dim));
                pairs.fold(0.0, |older, (a, b)| {
                    let gaps = (0..dim).map(|column| {
                        (middle(column, a[column]) - middle(column, b[column])).abs()
                    });
                    0.5 * older + gaps.sum::<f64>()
                })
            };
            let near = &contexts[place.saturating_sub(32)..contexts.len().min(place + 32)];
            near.iter()
                .min_by_key(|other| distance(other.0).to_bits())
                .expect("there is a context")
                .1
        }))?;
        let lonely = contexts.iter().filter(|context| context.1.count == 1).count();
        Ok(Self { replay_share: lonely as f64 / last_rows.len() as f64, last_rows, successors })
    }

    /// Whether the series can come to windows from which it never gets back to most others.
    pub fn has_trap(&self) -> Result<bool> {
        let count = self.successors.len();
        // A context goes by its first slot.
        let mut context_of = memory::filled(count, u32::MAX)?;
        for slots in &self.successors {
            if context_of[slots.start as usize] == u32::MAX {
                context_of[slots.range()].fill(slots.start);
            }
        }
        let by_successor = lexicographic(count, 1, |slot, _| self.successors[slot].start)?;
        let successor = |slot: &u32| self.successors[*slot as usize].start;
        let busiest = by_successor
            .chunk_by(|a, b| successor(a) == successor(b))
            .max_by_key(|same| same.len());
        let (mut leads_there, mut open) = (memory::filled(count, false)?, memory::reserve(count)?);
        open.extend(busiest.map(|same| successor(&same[0])));
        open.iter().for_each(|&context| leads_there[context as usize] = true);
        let busiest = open[0];
        // A search backward in time, from the context that most windows lead to.
        while let Some(context) = open.pop() {
            let first = by_successor.partition_point(|slot| successor(slot) < context);
            for slot in by_successor[first..].iter().take_while(|slot| successor(slot) == context) {
                let earlier = context_of[*slot as usize];
                if earlier != u32::MAX
                    && !std::mem::replace(&mut leads_there[earlier as usize], true)
                {
                    open.push(earlier);
                }
            }
        }
        let mut own =
            self.successors.iter().zip(&context_of).filter(|(_, context)| **context == busiest);
        let absorbs = own.all(|(next, _)| next.start == busiest && (next.count as usize) < count);
        Ok(absorbs || self.successors.iter().any(|next| !leads_there[next.start as usize]))
    }
}
