//! Series that can end. A call that would pass the end must leave output and stream untouched.

use super::Stream;
use crate::numeric::BLOCK;
use crate::support::error::Result;
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;

/// A call of up to this many values has no way round a lack of memory.
const SMALL: usize = 1 << 16;

/// The whole blocks of a call, made aside in its layout, and the state after them.
pub(super) struct Draft {
    pub values: Vec<f64>,
    pub state: Vec<f64>,
}

impl Stream {
    /// Fails unless the series has `rows` more rows. Returns the blocks that it made to find that out.
    #[inline]
    pub(super) fn check_ahead(&mut self, rows: usize, layout: Layout) -> Result<Option<Draft>> {
        if self.failure.is_none() || rows <= self.good - self.used {
            return Ok(None);
        }
        let mut draft = None;
        let left = if self.used == BLOCK && rows < BLOCK {
            self.try_refill(rows, layout)?
        } else {
            self.rehearse(rows, layout, &mut draft)?
        };
        match &self.failure {
            Some(failure) if left < rows => {
                Err(failure.clone().at(format_args!("row {}", left + 1)))
            }
            _ => Ok(draft),
        }
    }

    /// Refills the buffer, and takes that back if it has fewer good rows than `rows`.
    fn try_refill(&mut self, rows: usize, layout: Layout) -> Result<usize> {
        self.refill(layout)?;
        let left = self.good;
        if left < rows {
            self.state.copy_from_slice(&self.buffer_state);
            (self.next_block, self.used, self.good) =
                (self.next_block.wrapping_sub(1), BLOCK, BLOCK);
        }
        Ok(left)
    }

    /// Counts the good rows ahead, until there are `rows`, by making them aside. Without the memory
    /// for a draft they are thrown away, and will be made again.
    fn rehearse(
        &mut self,
        rows: usize,
        layout: Layout,
        draft: &mut Option<Draft>,
    ) -> Result<usize> {
        let (mut left, mut good, mut number) = (self.good - self.used, self.good, self.next_block);
        let (mut state, mut values) =
            (memory::copy(&self.state)?, memory::filled(self.buffer.len(), 0.0)?);
        let whole = (rows - left) / BLOCK * BLOCK;
        let room = match memory::filled(whole * self.dim, 0.0) {
            Err(_) if whole * self.dim > SMALL => None,
            room => Some(room?),
        };
        if let Some(mut values) = room {
            let mut aside = MatrixMut::new(&mut values, whole, self.dim, layout)?;
            for first_row in (0..whole).step_by(BLOCK) {
                if good < BLOCK {
                    break;
                }
                good = self.workers[0].block(number, &mut state, BLOCK, &mut aside, first_row);
                (left, number) = (left + good, number.wrapping_add(1));
            }
            *draft = Some(Draft { values, state: memory::copy(&state)? });
        }
        let mut aside = MatrixMut::new(&mut values, BLOCK, self.dim, Layout::ColMajor)?;
        while left < rows && good == BLOCK {
            good = self.workers[0].block(number, &mut state, BLOCK, &mut aside, 0);
            (left, number) = (left + good, number.wrapping_add(1));
        }
        Ok(left)
    }

    /// Hands out a draft of `count` blocks, from `first_row` of `out` on.
    pub(super) fn take_draft(
        &mut self,
        mut draft: Draft,
        count: usize,
        out: &mut MatrixMut,
        first_row: usize,
    ) -> Result<()> {
        let blocks =
            MatrixMut::new(&mut draft.values, count * BLOCK, self.dim, out.shape().layout)?;
        if count > 0 {
            out.copy_rows(first_row, &blocks, 0, count * BLOCK);
        }
        (self.state, self.next_block) = (draft.state, self.next_block.wrapping_add(count as u64));
        Ok(())
    }
}
