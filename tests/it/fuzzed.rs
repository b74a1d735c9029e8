//! The fuzz targets, on their seeds and on the inputs that once broke them.

#[path = "../../fuzz/src/targets/mod.rs"]
mod targets;

use std::fs;

use targets::TARGETS;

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
