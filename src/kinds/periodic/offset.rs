//! A phase may have few values, and a series would jump from its history to one of them at once.
//! Instead it goes on from an *analogue*, a random one of the phase's values near the history's
//! last. Their distance in ranks of the whole column, the *offset*, is added to the rows that
//! follow, and fades as the ranks' memory does.

use super::Phases;
use crate::series::cells::Cell;

/// A cell with more than this share of the column is a heap, such as no sun at night, and stays.
const HEAP: f64 = 0.02;
/// An analogue is one of this many values.
const NEAR: f64 = 4.0;

fn is_heap(phases: &Phases, width: f64) -> bool {
    width > (HEAP * phases.len()).max(1.5)
}

/// For a value at the positions from `low` to `high`, which has `level` in its phase: how far the
/// analogue's level is from that, and the offset. `draw` is uniform.
pub fn analogue(
    phases: &Phases,
    phase: u32,
    level: f64,
    [low, high]: [f64; 2],
    draw: f64,
) -> (f64, f64) {
    let span = (NEAR / phases.of(phase).len() as f64).min(1.0);
    let chosen = (level - 0.5 * span).min(1.0 - span).max(0.0) + draw * span;
    let (cell, _) = phases.cell(phase, chosen);
    if is_heap(phases, high - low) || is_heap(phases, cell.width.into()) {
        return (0.0, 0.0);
    }
    (chosen - level, 0.5 * (low + high - cell.low() - cell.high()))
}

/// The offset one row later.
pub fn faded(offset: f64, persistence: f64) -> f64 {
    if (offset * persistence).abs() < 0.5 { 0.0 } else { offset * persistence }
}

/// A position in `cell`, moved by the offset but not out of the column's range.
pub fn moved(phases: &Phases, cell: Cell, position: f64, offset: f64) -> f64 {
    if offset == 0.0 || is_heap(phases, cell.width.into()) {
        return position;
    }
    (position + offset).max(0.5).min(phases.len() - 0.5)
}
