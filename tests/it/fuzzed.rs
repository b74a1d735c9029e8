//! The fuzz targets, on their seeds and on the inputs that once broke them.

#[path = "../../fuzz/src/targets/mod.rs"]
mod targets;

use std::fs;

use copula::{ErrorKind, Table};
use targets::TARGETS;

use crate::common::assert_error;

#[test]
fn seeds_pass() {
    for target in TARGETS {
        let seeds = (target.seeds)();
        assert!(!seeds.is_empty(), "{} has no seeds", target.name);
        seeds.iter().for_each(|seed| (target.run)(seed));
    }
}

#[test]
fn found_inputs_pass() {
    let list = |folder| fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path());
    let mut count = 0;
    for folder in list(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/data/fuzzed").into()) {
        let target = TARGETS.iter().find(|target| folder.ends_with(target.name));
        let target = target.unwrap_or_else(|| panic!("{folder:?} is not named for a target"));
        for path in list(folder) {
            println!("{}", path.display());
            (target.run)(&fs::read(path).unwrap());
            count += 1;
        }
    }
    assert!(count > 0, "the found inputs are missing");
}

/// Kin of the found inputs, whose right answers a target cannot know.
#[test]
fn tables_like_the_found_ones() {
    let read = |text: &str, options: &str| Table::parse(text.as_bytes(), &options.parse()?);
    for options in ["", "header=no"] {
        assert_eq!(read("# a,b,\n1,5,6\n2,7,8\n", options), read("1,5,6\n2,7,8\n", ""));
    }
    assert_error(read("a,b,\n1,5,6\n2,7,8\n", ""), ErrorKind::Format, "line 1 has 2 names");
    assert_error(read("2 1 1e999 3", ""), ErrorKind::Format, "'1e999' is not a number");
    // Work that grew as the square of the blank lines would not end.
    let spaced = "\n".repeat(2_000_000) + "# sample\n2 1 -Inf 3";
    assert_eq!(read(&spaced, "").unwrap().values(), [f64::NEG_INFINITY, 3.0]);
}
