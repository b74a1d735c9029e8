//! The empirical copula against its yardsticks; docs/performance.md has the method.

mod common;

use std::hint::black_box;

use common::{fill_uniform, medians, print_cpu, seconds, tree, wanted};
use copula::{Layout, Matrix, Model, Stream};

const SHAPES: [(usize, usize, usize); 4] =
    [(4000, 2, 1000), (4000, 5, 4000), (1000, 40, 1000), (1000, 100, 100)];
const LARGE: (usize, usize, usize) = (1_000_000, 10, 250_000);

fn fit(values: &[f64], dim: usize, options: &str) -> Model {
    let data = Matrix::new(values, dim, Layout::RowMajor).unwrap();
    Model::fit(data, &options.parse().unwrap()).unwrap()
}

fn model((rows, dim, k): (usize, usize, usize)) -> Model {
    fit(&tree(rows, dim), dim, &format!("k={k} marginals=linear"))
}

fn stream(model: &Model, options: &str) -> Stream {
    Stream::new(model, 1, 0, &options.parse().unwrap()).unwrap()
}

fn sample() {
    println!("copula_sample, 10^6 values a call: ns a value (times the yardstick)");
    println!(
        "{:>22} {:>10} {:>14} {:>14} {:>14}",
        "n, D, K", "yardstick", "row-major", "column-major", "simd=off"
    );
    for shape in SHAPES.into_iter().chain([LARGE]) {
        let (model, rows) = (model(shape), 1_000_000 / shape.1);
        let (mut tuned, mut plain) = (stream(&model, ""), stream(&model, "simd=off"));
        let mut out = vec![0.0; rows * shape.1];
        let [yardstick, times @ ..] = medians(41, || {
            [
                seconds(|| fill_uniform(&mut out)),
                seconds(|| tuned.sample(rows, Layout::RowMajor, &mut out).unwrap()),
                seconds(|| tuned.sample(rows, Layout::ColMajor, &mut out).unwrap()),
                seconds(|| plain.sample(rows, Layout::RowMajor, &mut out).unwrap()),
            ]
        });
        print!("{:>22} {:>10.2}", format!("{shape:?}"), yardstick * 1e3);
        times.iter().for_each(|time| print!(" {:>7.2} ({:.2})", time * 1e3, time / yardstick));
        println!();
    }
}

fn threads() {
    println!(
        "two threads against one, 2 * 10^7 values a call: row-major, column-major, the yardstick"
    );
    for shape in SHAPES {
        let (model, rows) = (model(shape), 20_000_000 / shape.1);
        let mut streams = [stream(&model, ""), stream(&model, "threads=2")];
        let mut out = vec![0.0; rows * shape.1];
        let [by_row, by_column, yardstick] = medians(21, || {
            let [by_row, by_column] = [Layout::RowMajor, Layout::ColMajor].map(|layout| {
                let [one, two] = streams
                    .each_mut()
                    .map(|s| seconds(|| s.sample(rows, layout, &mut out).unwrap()));
                one / two
            });
            let one = seconds(|| fill_uniform(&mut out));
            let (first, second) = out.split_at_mut(10_000_000);
            let two = seconds(|| {
                std::thread::scope(|scope| {
                    scope.spawn(|| fill_uniform(first));
                    fill_uniform(second);
                })
            });
            [by_row, by_column, one / two]
        });
        println!("{:>22} {by_row:>6.2} {by_column:>6.2} {yardstick:>6.2}", format!("{shape:?}"));
    }
}

fn fitting() {
    let (rows, dim, _) = LARGE;
    let values = tree(rows, dim);
    let sort_columns = || {
        for column in 0..dim {
            let mut pairs: Vec<_> =
                values[column..].iter().copied().step_by(dim).zip(0u32..).collect();
            pairs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0));
            black_box(pairs);
        }
    };
    let [sorting, fitting] =
        medians(5, || [seconds(sort_columns), seconds(|| drop(fit(&values, dim, "")))]);
    println!(
        "fit, n = 10^6, D = 10: {fitting:.3} s, {:.2} times sorting its columns",
        fitting / sorting
    );
    let bytes = fit(&values, dim, "").get("bytes").unwrap()[0];
    println!("its memory: {:.2} times the data", bytes / size_of_val(values.as_slice()) as f64);
}

fn given() {
    let [small, large] = [10_000, 1_000_000].map(|rows| {
        let (mut stream, mut out) = (stream(&fit(&tree(rows, 2), 2, "window=2"), ""), [0.0; 2]);
        let mut steps = || {
            seconds(|| {
                for step in 0..2000 {
                    let given = [(f64::from(step) * 0.618).fract(), f64::NAN];
                    stream.sample_given(&given, 1, Layout::RowMajor, &mut out).unwrap();
                }
            })
        };
        [steps(), medians(5, || [steps() / 2000.0])[0]]
    });
    println!(
        "a series' step with one value given: {:.2} us at n = 10^6, {:.2} times that at 10^4; the first 2000 steps take {:.2} s",
        1e6 * large[1],
        large[1] / small[1],
        large[0]
    );
}

fn main() {
    print_cpu();
    for (name, section) in
        [("sample", sample as fn()), ("threads", threads), ("fit", fitting), ("given", given)]
    {
        if wanted(name) {
            section();
        }
    }
}
