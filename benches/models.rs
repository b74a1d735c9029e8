//! Marginals, families, matching and autoregression; docs/performance.md has the method.

mod common;

use common::{fill_uniform, medians, seconds, wanted};
use copula::{Layout, Matrix, Model, Stream};

fn create(dim: usize, options: &str, values: &[f64]) -> Model {
    Model::create(dim, &options.parse().unwrap(), values).unwrap()
}

fn stream(model: &Model) -> Stream {
    Stream::new(model, 1, 0, &Default::default()).unwrap()
}

fn fill(stream: &mut Stream, out: &mut [f64]) -> f64 {
    seconds(|| stream.sample(out.len() / stream.model().dim(), Layout::RowMajor, out).unwrap())
}

/// Prints each model's time for a value, in calls of 10^6.
fn against_the_yardstick(dim: usize, all: &[&str]) {
    let mut out = vec![0.0; 1_000_000];
    for options in all {
        let mut stream = stream(&create(dim, options, &[]));
        let [yardstick, time] =
            medians(21, || [seconds(|| fill_uniform(&mut out)), fill(&mut stream, &mut out)]);
        println!("{options:>62} {:>7.2} ({:.2})", time * 1e3, time / yardstick);
    }
}

fn quantiles() {
    println!("a uniform and its quantile: ns a value (times the yardstick)");
    against_the_yardstick(
        1,
        &[
            "marginals=normal(0,1)",
            "marginals=gamma(0.5,1)",
            "marginals=beta(200,2)",
            "marginals=t(5)",
            "marginals=chisq(3)",
            "marginals=mixture(0.3,normal(0,1),0.7,normal(5,1))",
            "marginals=poisson(20)",
            "marginals=zigp(25,3.5,0.2)",
        ],
    );
}

fn families() {
    println!("families in copula scale, D = 10: ns a value (times the yardstick)");
    against_the_yardstick(
        10,
        &[
            "model=gaussian tau=0.5",
            "model=t nu=5 tau=0.5",
            "model=clayton tau=0.5",
            "model=gumbel tau=0.5",
            "model=frank tau=0.5",
        ],
    );
    println!("their series, window 2");
    against_the_yardstick(
        1,
        &[
            "model=gaussian tau=0.5 window=2",
            "model=t nu=5 tau=0.5 window=2",
            "model=clayton tau=0.5 window=2",
            "model=gumbel tau=0.5 window=2",
            "model=frank tau=0.5 window=2",
            "model=brownian",
        ],
    );
}

fn counts() {
    let laws = (0..100)
        .map(|column| format!("zigp({},{},0.1)", 5 + column % 37, 1.5 + f64::from(column) / 50.0));
    let laws: Vec<_> = laws.collect();
    let options = |dim: usize| format!("model=norta rho=0.3 marginals={}", laws[..dim].join(","));
    let [setting_up] = medians(5, || [seconds(|| drop(stream(&create(100, &options(100), &[]))))]);
    println!("norta, setting up 100 different count columns: {setting_up:.3} s");
    let mut out = vec![0.0; 1_000_000];
    for dim in [10, 100] {
        let mut both =
            [create(dim, &options(dim), &[]), create(dim, "model=gaussian rho=0.3", &[])]
                .map(|model| stream(&model));
        let [counts, bare] = medians(41, || both.each_mut().map(|stream| fill(stream, &mut out)));
        println!(
            "sampling {dim} of them: {:.2} ns a value, {:.2} times the bare Gaussian copula",
            counts * 1e3,
            counts / bare
        );
    }
}

fn ngar() {
    let mut series = vec![0.0; 10_000];
    fill(&mut stream(&create(1, "model=ngar noise=pareto(3.7,1.7)", &[0.4, 0.2])), &mut series);
    let (data, options) = (
        Matrix::new(&series, 1, Layout::RowMajor).unwrap(),
        "model=ngar window=3 method=independence noise=pareto".parse().unwrap(),
    );
    let [time] = medians(5, || [seconds(|| drop(Model::fit(data, &options).unwrap()))]);
    println!("ngar by the independence method, n = 10,000: {time:.3} s");
    let (mut stream, mut out) =
        (stream(&create(1, "model=ngar", &[0.4, 0.2])), vec![0.0; 1_000_000]);
    let [yardstick, time] =
        medians(21, || [seconds(|| fill_uniform(&mut out)), fill(&mut stream, &mut out)]);
    println!(
        "a linear ngar of order 2 in bulk: {:.2} ns a value ({:.2})",
        time * 1e3,
        time / yardstick
    );
}

fn searches() {
    let mut values = vec![0.0; 100_000];
    for law in ["gamma(3,1.5)", "beta(2,3)"] {
        fill(&mut stream(&create(1, &format!("marginals={law}"), &[])), &mut values);
        let (data, options) =
            (Matrix::new(&values, 1, Layout::RowMajor).unwrap(), "marginals=best".parse().unwrap());
        let [time] = medians(3, || [seconds(|| drop(Model::fit(data, &options).unwrap()))]);
        println!("marginals=best on 100,000 values of {law}: {time:.3} s");
    }
    let mut lags = [0.0; 99];
    lags[0] = 0.9;
    let options = "model=norta window=100 repair=nearest marginals=exponential(1)";
    let [time] = medians(3, || [seconds(|| drop(create(1, options, &lags)))]);
    println!("{options}: {time:.3} s");
}

fn main() {
    for (name, section) in [
        ("quantiles", quantiles as fn()),
        ("families", families),
        ("counts", counts),
        ("ngar", ngar),
        ("searches", searches),
    ] {
        if wanted(name) {
            section();
        }
    }
}
