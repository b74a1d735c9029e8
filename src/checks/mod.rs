//! The one check of a model against data. docs/check.md has the rules.
//!
//! [`Comparison`] gives the statistics of two samples. [`findings`] makes a fit's warnings of them,
//! [`Judge`] the score by which `model=auto` chooses a series, and a report its verdict.

mod boosting;
mod categories;
mod classifier;
mod comparison;
mod findings;
mod groups;
mod misfit;
mod moments;
mod reference;
mod relations;
mod sample;
mod statistic;
mod trend;
mod trial;

pub use classifier::FEWEST_CLASSIFIED;
pub use comparison::{Comparison, Data};
pub use findings::findings;
pub use groups::{Grouping, Groups};
pub use misfit::Judge;
pub use moments::margin;
pub use reference::{MOST_COLUMNS, Reference};
pub use relations::broken;
pub use sample::Sample;
pub use statistic::{Feature, Group, Measure, Statistic, critical};
