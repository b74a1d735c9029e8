//! The warnings of a series that has too little data for its contexts.

use super::{Empirical, REPLAY_LIMIT};
use crate::interface::{Fault, Finding, Remedy};
use crate::marginal::{Marginal, Rule};
use crate::support::error::Result;

/// Fewer windows without an alternative are too few for a share to mean much.
const FEWEST_LONELY: usize = 10;
/// A column of observed values in more cells than this is a measurement, and no set of states.
const MOST_STATES: usize = 32;
/// A cell with this share of the rows, and far wider than was asked for, is a heap of ties.
const HEAP: f64 = 0.1;

impl Empirical {
    fn is_in_heap(&self, row: usize, column: usize) -> bool {
        let share = f64::from(self.span(row, column).1) / self.rows as f64;
        share >= HEAP && share * self.grids[column].nominal() as f64 > 2.0
    }

    /// `replay_share` among the contexts that are not all heaps, if any are. A long dry spell is
    /// never replayed, and says nothing of the wet ones.
    fn replay_share_outside_heaps(&self) -> Option<f64> {
        let chain = self.chain.as_ref()?;
        let has_heap = |column: usize| self.grids[column].cells() < self.grids[column].nominal();
        (0..self.dim()).all(has_heap).then_some(())?;
        let (mut outside, mut lonely) = (0usize, 0usize);
        for (&last, next) in chain.last_rows.iter().zip(&chain.successors) {
            let mut rows = (0..self.window - 1).map(|lag| self.row_before(last as usize, lag));
            if rows.any(|row| (0..self.dim()).any(|column| !self.is_in_heap(row, column))) {
                outside += 1;
                lonely += usize::from(next.count == 1);
            }
        }
        (lonely >= FEWEST_LONELY).then(|| lonely as f64 / outside as f64)
    }

    pub(super) fn replay(&self) -> Option<Finding> {
        let share = self.replay_share();
        let fault = if share > REPLAY_LIMIT {
            format!(
                "replay_share is {share:.3}, above {REPLAY_LIMIT}: the series replays stretches of the sample"
            )
        } else {
            let share =
                self.replay_share_outside_heaps().filter(|&share| share > 2.0 * REPLAY_LIMIT)?;
            format!(
                "outside its heaps of equal values replay_share is {share:.3}: there the series replays stretches of the sample"
            )
        };
        let can_shrink = self.grids.iter().any(|grid| grid.nominal() > 2);
        let other = if can_shrink {
            Remedy::Tuning("a smaller k or window")
        } else {
            Remedy::Model("gaussian")
        };
        Some(Finding::new(Fault::Replay, fault).mended_by(&[other, Remedy::MoreData]))
    }

    /// Where values are states or counts, one that is never left is the data's own.
    pub(super) fn is_discrete(&self) -> bool {
        let is_step = |marginal: &Marginal| matches!(marginal, Marginal::Observed(values) if values.rule() == Rule::Step);
        self.marginals.iter().all(is_step)
            && self.grids.iter().all(|grid| grid.cells() <= MOST_STATES)
    }

    pub(super) fn has_trap(&self) -> Result<bool> {
        let chain =
            self.chain.as_ref().filter(|_| self.sequences.has_gaps() && !self.is_discrete());
        chain.map_or(Ok(false), |chain| chain.has_trap())
    }

    pub(super) fn trap(&self) -> Result<Option<Finding>> {
        let text = "between the gaps, the data never leaves some cells, so the series can get stuck there unless each sequence starts from a history";
        let finding = Finding::new(Fault::Replay, text).mended_by(&[Remedy::Tuning("a smaller k")]);
        Ok(self.has_trap()?.then_some(finding))
    }
}
