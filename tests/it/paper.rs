//! The examples of Strelen and Nassaj (2007), section 5.

use crate::common::*;

pub fn example_1(n: usize) -> Vec<f64> {
    let mut u = uniforms(1);
    let row = |_| {
        let weibull = (-u().ln()).cbrt();
        [weibull, weibull * (1.0 + u())]
    };
    (0..n).flat_map(row).collect()
}

/// Stands in for the measured trace: bursts of large packets, with exponential gaps.
fn example_2(n: usize) -> Vec<f64> {
    let (mut u, mut burst) = (uniforms(2), false);
    let row = |_| {
        burst ^= u() < 0.2;
        let sizes = if burst {
            [1500.0, 1500.0, 576.0]
        } else {
            [40.0, 52.0, (60.0 + 500.0 * u()).floor()]
        };
        [-u().ln() * if burst { 0.002 } else { 0.01 }, sizes[(3.0 * u()) as usize]]
    };
    (0..n).flat_map(row).collect()
}

fn example_3(n: usize) -> Vec<f64> {
    let step = |a: &mut f64, y: f64| {
        *a = 0.5 * (1.0 - 4.0 * (*a - 0.5).powi(2)) + 0.5 * y;
        Some(*a)
    };
    noise(3, n + 100).into_iter().scan(0.3, step).skip(100).collect()
}

fn example_4(n: usize, dim: usize) -> Vec<f64> {
    let mut values = noise(4, n * dim);
    for row in values.chunks_mut(dim) {
        for d in 2..=dim {
            row[d - 1] += row[d / 2 - 1] * (1.0 - row[d / 2 - 1]);
        }
    }
    values
}

/// Each row of a series beside the next, wrapping round.
fn pairs(series: &[f64], dim: usize) -> Vec<f64> {
    let circle = [series, &series[..dim]].concat();
    circle.windows(2 * dim).step_by(dim).flatten().copied().collect()
}

/// The logarithms of the means, then coefficients of variation and correlations.
fn statistics(values: &[f64], dim: usize) -> Vec<f64> {
    let (mut all, mut scores) = (vec![], Vec::<Vec<f64>>::new());
    for x in (0..dim).map(|c| column(values, dim, c)) {
        let (center, spread) = (mean(&x), sd(&x));
        let score: Vec<_> = x.iter().map(|x| (x - center) / spread).collect();
        all.extend([center.ln(), spread / center]);
        all.extend(
            scores
                .iter()
                .map(|y| y.iter().zip(&score).map(|(a, b)| a * b).sum::<f64>() / x.len() as f64),
        );
        scores.push(score);
    }
    all
}

/// The mean of the maximum statistics difference over the paper's six replications, and its
/// standard error.
pub fn difference(data: &[f64], dim: usize, generate: impl Fn(u64) -> Vec<f64>) -> (f64, f64) {
    let expected = statistics(data, dim);
    let greatest = |seed| {
        statistics(&generate(seed), dim)
            .iter()
            .zip(&expected)
            .map(|(a, b)| (a - b).abs())
            .fold(0.0, f64::max)
    };
    let all: Vec<_> = (1..=6).map(greatest).collect();
    (mean(&all), sd(&all) / 5f64.sqrt())
}

/// `paper` is its figure and the half-width of its interval.
#[track_caller]
pub fn assert_reaches((found, error): (f64, f64), paper: (f64, f64)) {
    println!("{found:.5} ± {error:.5} against {paper:?}");
    assert!(found <= paper.0 + paper.1 + 3.0 * error, "{found} ± {error} against {paper:?}");
}

#[track_caller]
fn check_vectors(data: &[f64], dim: usize, k: usize, rows: usize, paper: (f64, f64)) {
    let model = fit(data, dim, &format!("k={k}"));
    let run =
        |options| difference(data, dim, |seed| draw(&mut stream(&model, seed, options), rows));
    assert_reaches(run(""), paper);
    assert_reaches((run("draws=balanced").0, 0.0), (paper.0 / 5.0, 0.0));
}

#[track_caller]
fn check_series(data: &[f64], dim: usize, k: usize, rows: usize, paper: (f64, f64)) {
    let model = fit(data, dim, &format!("k={k} window=2"));
    let generate = |seed| pairs(&draw(&mut stream(&model, seed, ""), rows), dim);
    assert_reaches(difference(&pairs(data, dim), 2 * dim, generate), paper);
}

#[test]
fn weibull_pairs() {
    check_vectors(&example_1(4000), 2, 1000, 16_000, (0.003, 0.002));
}

#[test]
fn packet_trace() {
    let trace = example_2(4000);
    check_vectors(&pairs(&trace, 2), 4, 1000, 16_000, (0.028, 0.016));
    check_series(&trace, 2, 1000, 16_000, (0.028, 0.016));
    check_series(&trace, 2, 4000, 16_000, (0.0035, 0.0005));
}

#[test]
fn logistic_series() {
    let series = example_3(4000);
    check_vectors(&pairs(&series, 1), 2, 1000, 64_000, (0.0024, 0.0012));
    check_series(&series, 1, 1000, 64_000, (0.0024, 0.0012));
    check_series(&series, 1, 4000, 64_000, (0.0002, 0.00002));
}

#[test]
fn high_dimensions() {
    check_vectors(&example_4(4000, 5), 5, 4000, 64_000, (0.007, 0.002));
    check_vectors(&example_4(1000, 40), 40, 1000, 16_000, (0.028, 0.004));
    check_vectors(&example_4(1000, 100), 100, 100, 16_000, (0.031, 0.0035));
}
