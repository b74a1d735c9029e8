//! A report's verdict, on samples whose laws are known.

use copula::Report;

use crate::common::*;
use crate::traces::ar1;

/// A sample of one law against 10,000 rows of another.
fn summary(dim: usize, laws: [&str; 2], (seed, rows): (u64, usize), options: &str) -> String {
    let sample = draw(&mut stream(&create(dim, laws[0], &[]), seed, ""), rows);
    let generated = draw(&mut stream(&create(dim, laws[1], &[]), seed + 1000, ""), 10_000);
    let report =
        Report::new(matrix(&sample, dim), matrix(&generated, dim), &options.parse().unwrap());
    report.unwrap().summary().unwrap()
}

#[test]
fn the_same_law_is_seldom_called_off() {
    for (dim, law, options) in [
        (3, "model=gaussian rho=0.5 marginals=normal(0,1),lognormal(0,1),poisson(1)", "series=no"),
        (2, "model=clayton theta=3 marginals=pareto(3,1)", "series=no"),
        (1, "model=gaussian window=2 rho=0.8 marginals=exponential(1)", ""),
    ] {
        for rows in [40, 400] {
            let is_off =
                |&seed: &u64| summary(dim, [law; 2], (seed, rows), options).contains("off.");
            // At a rate of 1 in 20, more than 8 of 40 has a chance of 1e-4.
            let alarms = (0..40).filter(is_off).count();
            assert!(alarms <= 8, "{law}, {rows} rows: {alarms}");
        }
    }
}

#[test]
fn what_differs_is_named() {
    let pair = "model=gaussian rho=0.5 marginals=normal(0,1)";
    for (other, words) in [
        ("model=gaussian rho=0.2 marginals=normal(0,1)", " a,b "),
        ("model=gaussian rho=0.5 marginals=normal(0,1),normal(0.4,1)", "mean b "),
        ("model=gaussian rho=0.5 marginals=normal(0,0.7),normal(0,1)", "sd a "),
        ("model=gaussian rho=0.5 marginals=normal(0,1),discrete(-1,0.5,1,0.5)", "share of b "),
    ] {
        let text = summary(2, [pair, other], (1, 3000), "series=no names=a,b");
        let lines: Vec<_> = text.lines().collect();
        assert!(lines[0].starts_with("verdict: off.") && lines.len() == 7, "{text}");
        assert!(
            lines[2..].iter().any(|line| line.contains(words) && line.ends_with("miss")),
            "{text}"
        );
    }
}

#[test]
fn order_counts_only_in_a_series() {
    for (law, words) in [
        ("model=gaussian window=2 rho=0.5", "lag 1"),
        ("model=t nu=1 window=2 rho=0", "squared ranks"),
    ] {
        let text = summary(1, [law, ""], (1, 3000), "");
        assert!(text.lines().any(|line| line.contains(words) && line.ends_with("miss")), "{text}");
    }
    let unordered = summary(1, ["model=gaussian window=2 rho=0.3", ""], (1, 3000), "series=no");
    assert!(unordered.starts_with("verdict: close. None of 4 "), "{unordered}");
    assert!(unordered.contains("not in random order: column 1 correlates by 0."), "{unordered}");
    let data = faithful();
    let report =
        Report::new(matrix(&data, 2), matrix(&data, 2), &"series=no".parse().unwrap()).unwrap();
    assert!(!report.describe().unwrap().contains("autocorrelation"));
}

#[test]
fn constant_and_huge_columns_are_judged() {
    let verdict = |sample: &[f64], generated: &[f64]| {
        Report::new(matrix(sample, 1), matrix(generated, 1), &Default::default())
            .unwrap()
            .summary()
            .unwrap()
    };
    assert!(verdict(&[5.0; 100], &[5.0; 100]).contains("close."));
    assert!(verdict(&[5.0; 100], &[6.0; 100]).contains("off."));
    let huge =
        |seed, shift: f64| noise(seed, 500).iter().map(|x| 1e300 * (x + shift)).collect::<Vec<_>>();
    assert!(verdict(&huge(1, 0.0), &huge(2, 0.0)).contains("close."));
    assert!(verdict(&huge(1, 0.0), &huge(2, 0.3)).contains("off."));
}

/// The classifier's AUC, and whether it is a miss.
fn classifier(sample: &[f64], generated: &[f64], dim: usize, options: &str) -> (f64, bool) {
    let report =
        Report::new(matrix(sample, dim), matrix(generated, dim), &options.parse().unwrap());
    let text = report.unwrap().summary().unwrap();
    let line = text.lines().find(|line| line.contains("AUC")).unwrap_or_else(|| panic!("{text}"));
    let auc = line.trim_end_matches("miss").split_whitespace().last().unwrap();
    (auc.parse().unwrap(), line.ends_with("miss"))
}

#[test]
fn the_classifier_sees_what_no_pair_of_columns_shows() {
    // The third column's half is the parity of the others' halves. Half of the independent rows break
    // that, so no AUC exceeds 0.75.
    let parity = |u: &[f64]| [u[0], u[1], 0.5 * (u[2] + f64::from((u[0] < 0.5) != (u[1] < 0.3)))];
    let rounded = |values: &[f64]| values.iter().map(|x| (2.0 * x).floor()).collect::<Vec<_>>();
    let data: Vec<_> = noise(1, 6000).chunks(3).flat_map(parity).collect();
    let (auc, is_miss) = classifier(&data, &noise(2, 6000), 3, "series=no");
    assert!(is_miss && (0.65..0.79).contains(&auc), "{auc}");
    // Of so few outcomes, each must be both learnt and asked about.
    let bits: Vec<_> = rounded(&noise(3, 2000))
        .chunks(2)
        .flat_map(|b| [b[0], b[1], (b[0] + b[1]) % 2.0])
        .collect();
    let (auc, is_miss) = classifier(&bits, &rounded(&noise(4, 3000)), 3, "series=no");
    assert!(is_miss && (0.7..0.8).contains(&auc), "{auc}");
}

#[test]
fn the_classifier_is_not_misled_by_copies_or_memory() {
    // The standard error of an AUC of 100 rows against 1000.
    let error = f64::sqrt((0.01 + 0.001) / 12.0);
    let (rows, jitter) = (noise(1, 800), noise(2, 8000));
    let (auc, is_miss) = classifier(&rows.repeat(10), &noise(3, 8000), 4, "series=no");
    assert!(!is_miss && (auc - 0.5).abs() < Z * error, "{auc}");
    let near: Vec<_> = rows.repeat(10).iter().zip(jitter).map(|(x, u)| x + 1e-3 * u).collect();
    assert!(classifier(&rows, &near, 4, "series=no").0 < 0.55);
    let slow = |seed| transposed(&[ar1(seed, 0.99, 600), ar1(seed + 50, 0.99, 600)].concat(), 600);
    let misses = (0..10).filter(|&seed| classifier(&slow(seed), &slow(seed + 10), 2, "").1);
    assert!(misses.count() <= 1);
}
