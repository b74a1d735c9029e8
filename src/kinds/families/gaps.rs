//! What gaps hide from a fit.

use super::Ranks;
use crate::interface::{FEWEST_TOGETHER, Finding};

pub fn unpaired(ranks: &Ranks) -> Option<Finding> {
    let rare = |&(a, b): &(usize, usize)| ranks.pair_rows(a, b).nth(FEWEST_TOGETHER - 1).is_none();
    let (a, b) = ranks.partial.then(|| ranks.frame.pairs().find(rare))??;
    Some(Finding::unpaired(ranks.frame.name(a, b)))
}

/// `positions` are those of each column's observed values among all its `rows`.
pub fn unseen_ends(positions: &[Vec<f64>], rows: usize) -> Option<Finding> {
    positions.iter().enumerate().find_map(|(column, positions)| {
        let (below, above) = (*positions.first()?, (rows - 1) as f64 - positions.last()?);
        let side = if below > above { "below" } else { "above" };
        Finding::unseen_end(column, below.max(above) / rows as f64, side, positions.len())
    })
}
