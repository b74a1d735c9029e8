//! How the empirical copula's time and memory grow with the rows and the columns.

mod common;

use common::{fill_uniform, medians, seconds, tree};
use copula::{Layout, Matrix, Model, Stream};

/// The largest sample, in values: 800 MB, and about four times that while it is fitted.
const MOST_VALUES: usize = 100_000_000;

fn main() {
    println!(
        "{:>10} {:>5} {:>9} {:>22} {:>16} {:>14}",
        "n", "D", "fit, s", "ns / (n D log2 n)", "sample, ns", "memory / data"
    );
    for rows in [10_000, 100_000, 1_000_000, 10_000_000] {
        for dim in [2, 10, 100, 1000].into_iter().filter(|dim| rows * dim <= MOST_VALUES) {
            let values = tree(rows, dim);
            let data = Matrix::new(&values, dim, Layout::RowMajor).unwrap();
            let (mut model, mut fitting) = (None, f64::INFINITY);
            for _ in 0..if values.len() < MOST_VALUES / 10 { 3 } else { 1 } {
                fitting =
                    fitting.min(seconds(|| model = Model::fit(data, &Default::default()).ok()));
            }
            let (model, mut out) = (model.unwrap(), vec![0.0; 4_000_000]);
            let mut stream = Stream::new(&model, 1, 0, &Default::default()).unwrap();
            let [yardstick, sampling] = medians(5, || {
                [
                    seconds(|| fill_uniform(&mut out)),
                    seconds(|| stream.sample(out.len() / dim, Layout::RowMajor, &mut out).unwrap()),
                ]
            });
            println!(
                "{rows:>10} {dim:>5} {fitting:>9.3} {:>22.2} {:>9.2} ({:>4.1}) {:>14.2}",
                fitting * 1e9 / (values.len() as f64 * (rows as f64).log2()),
                sampling * 1e9 / out.len() as f64,
                sampling / yardstick,
                model.get("bytes").unwrap()[0] / size_of_val(values.as_slice()) as f64,
            );
        }
    }
}
