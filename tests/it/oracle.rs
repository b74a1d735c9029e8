//! R as an independent truth. Without Rscript these tests fail; `make test` installs it.

use std::fmt::Write as _;
use std::process::Command;

use crate::common::assert_close;

/// The numbers of each R expression, after `vectors` are defined. Matrices come row-major.
pub fn r<S: AsRef<str>>(vectors: &[(&str, &[f64])], expressions: &[S]) -> Vec<Vec<f64>> {
    let folder = tempfile::tempdir().unwrap();
    let mut script = String::from("options(warn = -1)\n");
    for (name, values) in vectors {
        let bytes: Vec<_> = values.iter().flat_map(|value| value.to_le_bytes()).collect();
        std::fs::write(folder.path().join(name), bytes).unwrap();
        writeln!(
            script,
            "{name} <- readBin('{name}', 'double', {}, endian = 'little')",
            values.len()
        )
        .unwrap();
    }
    for expression in expressions {
        writeln!(script, "cat(sprintf('%.17g', t({{ {} }})), '\\n')", expression.as_ref()).unwrap();
    }
    std::fs::write(folder.path().join("script.R"), script).unwrap();
    let run = Command::new("Rscript").args(["--vanilla", "script.R"]).current_dir(&folder).output();
    let run = run.expect("Rscript is needed; `make test` installs it");
    assert!(run.status.success(), "{}", String::from_utf8_lossy(&run.stderr));
    let numbers =
        |line: &str| line.split_whitespace().map(|word| word.parse().unwrap_or(f64::NAN)).collect();
    let results: Vec<_> = String::from_utf8(run.stdout).unwrap().lines().map(numbers).collect();
    assert_eq!(results.len(), expressions.len());
    results
}

#[track_caller]
pub fn assert_all_close(found: &[f64], expected: &[f64], tolerance: f64) {
    assert_eq!(found.len(), expected.len(), "{found:?} against {expected:?}");
    assert!(!found.is_empty());
    for (&found, &expected) in found.iter().zip(expected) {
        if !(found.is_nan() && expected.is_nan()) {
            assert_close(found, expected, tolerance);
        }
    }
}
