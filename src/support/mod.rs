//! What every layer uses: errors, matrices, memory, threads and the syntax of option strings.

pub mod axis;
pub mod calendar;
pub mod codec;
pub mod error;
pub mod heapsort;
pub mod limits;
pub mod matrix;
pub mod memory;
pub mod message;
pub mod names;
pub mod parallel;
pub mod prose;
pub mod ranking;
pub mod spelling;
pub mod suggest;
pub mod syntax;
pub mod text;
mod threads;
pub mod types;
pub mod watch;
