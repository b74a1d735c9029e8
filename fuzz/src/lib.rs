//! What the fuzzers run; docs/safety.md says how.

pub mod targets;
