//! The integration tests, as one program so that it links once.

mod awkward;
mod common;
mod conditional;
mod dense;
mod header;
mod memory;
mod options;
mod paper;
mod series;
mod streams;
