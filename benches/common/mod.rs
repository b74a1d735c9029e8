//! Timing, the yardstick and sample data for all benchmarks.

#![allow(dead_code, reason = "each benchmark uses a part")]

use std::hint::black_box;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_pcg::Pcg64Dxsm;

/// Prints the processor's name and its widest vector instructions, where the system tells them.
pub fn print_cpu() {
    let about = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let name = about.lines().find_map(|line| line.strip_prefix("model name")?.split(": ").nth(1));
    let widest = ["avx512f", "avx2", "asimd"].into_iter().find(|flag| about.contains(flag));
    println!(
        "CPU: {}, {}",
        name.unwrap_or(std::env::consts::ARCH),
        widest.unwrap_or("no vector unit known")
    );
}

/// The seconds that `work` takes.
pub fn seconds(work: impl FnOnce()) -> f64 {
    let start = Instant::now();
    work();
    start.elapsed().as_secs_f64()
}

/// Runs `round` often and returns the median of each of its figures. Timing rivals within one
/// round exposes them to the same noise.
pub fn medians<const N: usize>(rounds: usize, mut round: impl FnMut() -> [f64; N]) -> [f64; N] {
    round();
    let mut all: Vec<_> = (0..rounds).map(|_| round()).collect();
    std::array::from_fn(|figure| {
        all.sort_by(|a, b| a[figure].total_cmp(&b[figure]));
        all[rounds / 2][figure]
    })
}

/// The yardstick: fills `out` with uniform doubles from the library's PCG, one draw a value.
#[inline(never)]
pub fn fill_uniform(out: &mut [f64]) {
    let mut rng = Pcg64Dxsm::seed_from_u64(black_box(1));
    out.iter_mut().for_each(|value| *value = rng.random());
    black_box(out);
}

/// Example 4 of Strelen and Nassaj (2007), row-major: a binary tree of dependent columns.
pub fn tree(rows: usize, dim: usize) -> Vec<f64> {
    let mut values = vec![0.0; rows * dim];
    fill_uniform(&mut values);
    for row in values.chunks_mut(dim) {
        for column in 1..dim {
            let parent = row[column.div_ceil(2) - 1];
            row[column] += parent * (1.0 - parent);
        }
    }
    values
}

/// Example 3 of the same paper: a noisy logistic map.
pub fn logistic(rows: usize) -> Vec<f64> {
    let mut values = tree(rows, 1);
    for row in 1..rows {
        values[row] = 2.0 * values[row - 1] * (1.0 - values[row - 1]) + 0.5 * values[row];
    }
    values
}

/// Whether the command line asks for the section `name`; without a word, it asks for all.
pub fn wanted(name: &str) -> bool {
    let words: Vec<_> = std::env::args().skip(1).filter(|word| !word.starts_with('-')).collect();
    words.is_empty() || words.iter().any(|word| word == name)
}
