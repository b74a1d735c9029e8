//! The bodies of the fuzz targets. tests/it/fuzzed.rs includes this module too, so it may use only
//! crates that the main tests have.
//!
//! A target may refuse any input. It panics where the library breaks a promise.

pub mod checkpoints;
mod envelope;
mod exercise;
mod input;
pub mod models;
pub mod options;
pub mod pwl;
mod recipes;
pub mod tables;

pub struct Target {
    pub name: &'static str,
    pub run: fn(&[u8]),
    /// Valid inputs to start from.
    pub seeds: fn() -> Vec<Vec<u8>>,
}

pub const TARGETS: [Target; 5] = [
    Target { name: "options", run: options::run, seeds: options::seeds },
    Target { name: "tables", run: tables::run, seeds: tables::seeds },
    Target { name: "models", run: models::run, seeds: models::seeds },
    Target { name: "checkpoints", run: checkpoints::run, seeds: checkpoints::seeds },
    Target { name: "pwl", run: pwl::run, seeds: pwl::seeds },
];
