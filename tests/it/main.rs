//! The integration tests, as one program so that it links once.

mod awkward;
mod common;
mod conditional;
mod dense;
mod header;
mod memory;
mod options;
mod oracle;
mod paper;
mod pwlcopula;
mod report;
mod series;
mod storage;
mod streams;
mod tables;
