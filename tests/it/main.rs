//! The integration tests, as one program so that it links once.

mod architecture;
mod awkward;
mod chains;
mod common;
mod conditional;
mod dense;
mod families;
mod family_fits;
mod fuzzed;
mod header;
mod kinds;
mod marginals;
mod matching;
mod memory;
mod ngar;
mod options;
mod oracle;
mod paper;
mod pwlcopula;
mod report;
mod series;
mod storage;
mod streams;
mod tables;
mod transitions;
