//! What the fitted series share: gaps, and the statistics by which a model is held to its data.
//! docs/series.md has the methods.

pub mod cells;
pub mod classes;
pub mod clock;
pub mod copying;
pub mod cycles;
pub mod gaps;
pub mod sums;
