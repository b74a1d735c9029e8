//! Reading a clean CSV file, against reading its bytes and against the least a parser can do.

mod common;

use std::hint::black_box;

use common::{medians, seconds, tree};
use copula::{Layout, Matrix, Table};

fn main() {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("clean.csv");
    let bare = || {
        let text = std::fs::read_to_string(&path).unwrap();
        let cells = text.lines().skip(1).flat_map(|line| line.split(','));
        black_box(cells.map(|cell| cell.parse().unwrap()).collect::<Vec<f64>>());
    };
    for (digits, scale) in [("17", 1e17), ("4", 1e3)] {
        let values: Vec<_> =
            tree(1_000_000, 5).iter().map(|x| (x * scale).round() / scale).collect();
        Table::write(
            &path,
            Matrix::new(&values, 5, Layout::RowMajor).unwrap(),
            &[],
            &Default::default(),
        )
        .unwrap();
        let megabytes = std::fs::metadata(&path).unwrap().len() as f64 / 1e6;
        let read = || drop(Table::read(&path, &Default::default()).unwrap());
        let [ours, least] = medians(5, || [seconds(read), seconds(bare)]);
        println!(
            "CSV of {digits}-digit numbers, {megabytes:.0} MB: {:.0} MB/s, {:.2} times the time of a bare split and parse",
            megabytes / ours,
            ours / least
        );
    }
}
