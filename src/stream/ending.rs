//! Series that can end. A call that would pass the end must leave output and stream untouched.

use super::Stream;
use crate::numeric::BLOCK;
use crate::support::error::Result;
use crate::support::matrix::{Layout, MatrixMut};
use crate::support::memory;

impl Stream {
    /// Fails unless the series has `rows` more rows.
    #[inline]
    pub(super) fn check_ahead(&mut self, rows: usize, layout: Layout) -> Result<()> {
        if self.failure.is_none() || rows <= self.good - self.used {
            return Ok(());
        }
        let left = if self.used == BLOCK && rows < BLOCK {
            self.try_refill(rows, layout)?
        } else {
            self.rehearse(rows)?
        };
        match &self.failure {
            Some(failure) if left < rows => {
                Err(failure.clone().at(format_args!("row {}", left + 1)))
            }
            _ => Ok(()),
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

    /// Counts the good rows ahead, until there are `rows`, by making them aside.
    fn rehearse(&mut self, rows: usize) -> Result<usize> {
        let (mut left, mut good, mut number) = (self.good - self.used, self.good, self.next_block);
        let (mut state, mut values) =
            (memory::copy(&self.state)?, memory::filled(self.buffer.len(), 0.0)?);
        let mut aside = MatrixMut::new(&mut values, BLOCK, self.dim, Layout::ColMajor)?;
        while left < rows && good == BLOCK {
            good = self.workers[0].block(number, &mut state, BLOCK, &mut aside, 0);
            (left, number) = (left + good, number.wrapping_add(1));
        }
        Ok(left)
    }
}
