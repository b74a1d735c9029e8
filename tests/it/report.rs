//! The comparison of two samples.

use copula::{Axis, ErrorKind, Model, Report, Result};

use crate::common::*;
use crate::oracle::{assert_all_close, r};

fn compare(sample: &[f64], generated: &[f64], dim: usize, options: &str) -> Result<Report> {
    Report::new(matrix(sample, dim), matrix(generated, dim), &options.parse()?)
}

#[test]
fn statistics_agree_with_r() {
    let data = faithful();
    let generated = sample(&fit(&data, 2, "window=2 k=4"), 500);
    // The short pair takes the exact p-value, with ties; the equal pair has the thesis's MAR.
    for (x, y) in [
        (&data[..], &generated[..]),
        (&data[..60], &generated[..90]),
        (&data[..], &generated[..544]),
    ] {
        let both =
            |call: &str| format!("sapply(1:2, function(j) {{ a <- X[, j]; b <- Y[, j]; {call} }})");
        let quantiles = "sort(rep(a, length(b))) - sort(rep(b, length(a)))";
        let lagged = |m| {
            format!(
                "acf({m}, lag.max = min(200, (min(nrow(X), nrow(Y)) - 1) %/% 2), plot = FALSE)$acf"
            )
        };
        let cases = [
            ("mean_sample", "X <- matrix(x, ncol = 2, byrow = TRUE); Y <- matrix(y, ncol = 2, byrow = TRUE); colMeans(X)".into()),
            ("sd_generated", "apply(Y, 2, sd)".into()),
            ("cv_sample", "apply(X, 2, sd) / colMeans(X)".into()),
            ("pearson_generated", "cor(Y)".into()),
            ("spearman_sample", "cor(X, method = 'spearman')".into()),
            ("kendall_sample", "cor(X, method = 'kendall')".into()),
            ("kendall_generated", "cor(Y, method = 'kendall')".into()),
            ("autocorrelation_sample", both("acf(a, 5, plot = FALSE)$acf[-1]")),
            ("cross_correlation_generated", "c(aperm(acf(Y, 5, plot = FALSE)$acf[-1, , ], 3:1))".into()),
            ("ks_statistic", both("ks.test(a, b)$statistic")),
            ("ks_p_value", both("ks.test(a, b)$p.value")),
            ("mar", both(&format!("mean(abs({quantiles}))"))),
            ("msr", both(&format!("mean(({quantiles})^2)"))),
            ("max_deviation", format!("max(abs(c(cor(X) - cor(Y), {})))", both("c(mean(b) / mean(a) - 1, sd(a) / mean(a) - sd(b) / mean(b))"))),
            ("max_autocorrelation_deviation", format!("max({})", both(&format!("max(abs({} - {}))", lagged("a"), lagged("b"))))),
        ];
        let report = compare(x, y, 2, "lags=5").unwrap();
        for ((name, _), expected) in
            cases.iter().zip(r(&[("x", x), ("y", y)], &cases.clone().map(|case| case.1)))
        {
            println!("{name}");
            // R sums Kolmogorov's series only to about 1e-5.
            let tolerance = if *name == "ks_p_value" && x.len() > 60 { 5e-5 } else { 1e-11 };
            assert_all_close(&report.get(name).unwrap(), &expected, tolerance);
        }
    }
}

#[test]
fn p_values_agree_with_r_from_near_to_far() {
    for (m, n) in [(1500, 900), (40, 70)] {
        let (x, y, shifts) = (noise(1, m), noise(2, n), [0.0, 0.03, 0.08, 0.3]);
        let expected = r(
            &[("x", &x), ("y", &y)],
            &shifts.map(|shift| format!("ks.test(x, y + {shift})$p.value")),
        );
        for (shift, expected) in shifts.iter().zip(expected) {
            let moved: Vec<_> = y.iter().map(|y| y + shift).collect();
            assert_all_close(
                &compare(&x, &moved, 1, "").unwrap().get("ks_p_value").unwrap(),
                &expected,
                5e-5,
            );
        }
    }
}

#[test]
fn the_deviation_follows_the_originals_thresholds() {
    let deviation = |x: &[f64], y: &[f64], dim| {
        compare(x, y, dim, "").unwrap().get("max_deviation").unwrap()[0]
    };
    assert_close(deviation(&[9.0, 10.0, 11.0], &[18.0, 20.0, 22.0], 1), 1.0, 1e-14);
    // Means below 1e-5, negative ones too, are compared absolutely, and then so are the sds.
    assert_close(deviation(&[-11.0, -10.0, -9.0], &[-14.0, -13.0, -12.0], 1), 3.0, 1e-14);
    assert_close(deviation(&[-1.0, 0.0, 1.0], &[-5.0, 0.0, 5.0], 1), 4.0, 1e-14);
    // With a constant column, covariances take the place of correlations: here 0 against 50.
    let (x, y) = ([0.0, -100.0, 0.0, 0.0, 0.0, 100.0], [-0.5, -100.0, 0.0, 0.0, 0.5, 100.0]);
    assert_close(deviation(&x, &y, 2), 50.0, 1e-12);
    assert!(compare(&x, &y, 2, "").unwrap().get("pearson_sample").unwrap()[1].is_nan());
}

#[test]
fn replications_give_an_interval() {
    let data = faithful();
    let generated = sample(&fit(&data, 2, ""), 6000);
    let report = compare(&data, &generated, 2, "replications=6").unwrap();
    let alone = |part| compare(&data, part, 2, "").unwrap().get("max_deviation").unwrap()[0];
    let each: Vec<_> = generated.chunks(2000).map(alone).collect();
    assert_eq!(report.get("max_deviation").unwrap(), each);
    assert_eq!(report.get("deviation_interval").unwrap(), [sorted(&each)[0], sorted(&each)[5]]);
    assert_eq!(report.get("confidence").unwrap(), [31.0 / 32.0]);
    let text = report.describe().unwrap();
    assert!(text.contains("with confidence 0.96875") && text.contains("6 x 1000"), "{text}");
    assert!(
        text.lines().any(|line| line.starts_with("pearson 1,2") && line.contains("0.90081")),
        "{text}"
    );
    assert!(report.quantities().iter().all(|name| !report.get(name).unwrap().is_empty()));
}

#[test]
fn extreme_scales_keep_their_correlations() {
    let data = faithful();
    let expected = compare(&data, &data, 2, "").unwrap().get("pearson_sample").unwrap();
    for scale in [1e306, 1e-300] {
        let scaled: Vec<_> = data.iter().map(|x| x * scale).collect();
        assert_all_close(
            &compare(&scaled, &data, 2, "").unwrap().get("pearson_sample").unwrap(),
            &expected,
            1e-14,
        );
    }
}

#[test]
fn bad_input_is_named() {
    let good = [1.0, 2.0, 3.0];
    assert_error(
        compare(&good, &[1.0, f64::NAN], 1, ""),
        ErrorKind::Data,
        "generated: row 2, column 1 is NaN; a comparison needs finite values, or missing=imitate",
    );
    let infinite = compare(&good, &[1.0, f64::INFINITY], 1, "missing=imitate");
    assert_error(infinite, ErrorKind::Data, "row 2, column 1 is inf");
    assert_error(compare(&good, &good, 1, "types=number,number"), ErrorKind::Option, "2 entries");
    assert_error(compare(&[1.0], &good, 1, ""), ErrorKind::Data, "at least 2 rows");
    assert_error(compare(&good, &good, 1, "replications=2"), ErrorKind::Option, "3 generated rows");
    assert_error(
        compare(&good, &good, 1, "").unwrap().get("mean"),
        ErrorKind::Unsupported,
        "mean_sample",
    );
    assert_eq!(compare(&good, &good, 1, "lags=1e9").unwrap().get("lags").unwrap(), [2.0]);
}

#[test]
fn sums_and_profiles_agree_with_r() {
    let sample: Vec<_> =
        noise(1, 600).iter().enumerate().map(|(t, u)| u + (t % 6) as f64).collect();
    let generated = noise(2, 1200);
    let report = compare(&sample, &generated, 1, "replications=2").unwrap();
    assert_eq!(report.get("period").unwrap(), [6.0]);
    assert_eq!(report.get("scales").unwrap(), [2.0, 4.0, 8.0, 16.0, 32.0]);
    let sums = "v <- function(a) sapply(2^(1:5), function(m) { a <- a - mean(a); \
        starts <- seq(1, length(a) - m + 1, m / 2); \
        mean(sapply(starts, function(s) sum(a[s:(s + m - 1)]))^2) / m / mean(a^2) }); v(x)";
    let cases = [
        ("sum_variance_sample", sums),
        ("sum_variance_generated", "(v(y[1:600]) + v(y[601:1200])) / 2"),
        ("profile_sample", "rowMeans(matrix(x, 6))"),
        ("profile_generated", "rowMeans(matrix(y, 6))"),
    ];
    let truths = r(&[("x", &sample), ("y", &generated)], &cases.map(|case| case.1.to_string()));
    for ((name, _), truth) in cases.iter().zip(truths) {
        assert_all_close(&report.get(name).unwrap(), &truth, 1e-10);
    }
    let text = report.describe().unwrap();
    assert!(
        text.contains("sum variance 1, 16 rows") && text.contains("mean 1 at 6 of 6"),
        "{text}"
    );
    assert_eq!(compare(&generated, &sample, 1, "").unwrap().get("profile_sample").unwrap(), []);
    assert_eq!(
        compare(&generated, &sample, 1, "period=400").unwrap().get("profile_sample").unwrap().len(),
        24
    );
}

fn against(model: &Model, data: &[f64], options: &str) -> Result<Report> {
    model.compare_with(matrix(data, model.dim()), 7, 0, &options.parse()?)
}

#[test]
fn a_model_is_compared_by_its_own_stream_names_and_period() {
    let data = faithful();
    for (fitting, own, rows, comparing) in [
        ("names=a,b", "", 10_000, "names=a,b series=no"),
        ("model=gaussian window=2 period=9,4", "rows=500 lags=5", 500, "period=4 lags=5"),
    ] {
        let model = fit(&data, 2, fitting);
        let expected =
            compare(&data, &draw(&mut stream(&model, 7, ""), rows), 2, comparing).unwrap();
        let found = against(&model, &data, own).unwrap();
        assert_eq!(found.describe(), expected.describe());
        let (found, expected) = (found.summary().unwrap(), expected.summary().unwrap());
        let note =
            model.warning().map_or("", |_| "\n  The model has a warning, in its description.");
        assert_eq!(found, expected + note);
    }
    let (long, model) = (noise(1, 3000), create(1, "", &[]));
    let found = against(&model, &long, "").unwrap().get("mean_generated").unwrap();
    assert_close(found[0], mean(&draw(&mut stream(&model, 7, ""), 12_000)), 1e-12);
}

#[test]
fn a_model_fills_in_gaps_or_leaves_their_rows_out() {
    // Where the second column is missing tells of the first, so the complete rows have too low a mean.
    let model = create(2, "model=gaussian rho=0.9 marginals=normal(0,1)", &[]);
    let mut data = sample(&model, 4000);
    data.chunks_mut(2).filter(|row| row[0] > 0.0).for_each(|row| row[1] = f64::NAN);
    let gaps = data.iter().filter(|x| x.is_nan()).count();
    let report = against(&model, &data, "").unwrap();
    let means = report.get("mean_sample").unwrap();
    assert_close(means[0], mean(&column(&data, 2, 0)), 1e-12);
    assert!(means[1].abs() < 4.0 / 4000f64.sqrt(), "{means:?}");
    let summary = report.summary().unwrap();
    assert!(summary.starts_with("verdict: close"), "{summary}");
    assert!(
        summary.contains(&format!("filled in {gaps} of the sample's 8000 values")),
        "{summary}"
    );

    // No uniform value is negative, so this model has nothing to draw the gaps from.
    let unfit = create(2, "model=gaussian rho=0.5 window=2 marginals=uniform(0,1)", &[]);
    let report = against(&unfit, &data, "").unwrap();
    let complete: Vec<_> = column(&data, 2, 0).into_iter().filter(|&x| x <= 0.0).collect();
    assert_close(report.get("mean_sample").unwrap()[0], mean(&complete), 1e-12);
    let note = format!("Only the {} complete rows are compared", complete.len());
    assert!(report.summary().unwrap().contains(&note));

    assert_error(against(&unfit, &[-1.0, f64::NAN], ""), ErrorKind::Data, "2 rows are complete");
    data[5] = f64::INFINITY;
    assert_error(against(&model, &data, ""), ErrorKind::Data, "row 3, column 2 is infinite");
    let narrow = model.compare_with(matrix(&data, 1), 1, 0, &Default::default());
    assert_error(narrow, ErrorKind::Argument, "the data has 1 columns, the model 2");
}

fn size(shape: Result<Vec<Axis>>) -> usize {
    shape.unwrap().into_iter().map(Axis::length).product()
}

#[test]
fn each_statistic_has_a_shape_of_its_length() {
    let (sample, generated) = (noise(1, 3 * 200), noise(2, 3 * 1000));
    let full = compare(&sample, &generated, 3, "lags=4 replications=5 period=7").unwrap();
    let bare = compare(&sample[..6], &generated, 3, "lags=0").unwrap();
    for (name, report) in full.quantities().iter().flat_map(|name| [(name, &full), (name, &bare)]) {
        assert_eq!(size(report.shape(name)), report.get(name).unwrap().len(), "{name}");
    }
    assert_eq!(full.shape(" Profile_sample").unwrap(), [Axis::Other(7), Axis::Columns(3)]);
    assert_error(full.shape("mean"), ErrorKind::Unsupported, "a report has no 'mean'");
}

#[test]
fn statistics_use_the_values_that_are_there() {
    let mut data = faithful();
    data.iter_mut().step_by(7).for_each(|value| *value = f64::NAN);
    let report = compare(&data, &faithful(), 2, "missing=imitate period=4").unwrap();
    let pairs = |method| format!("cor(m, method='{method}', use='pairwise.complete.obs')");
    let checks = [
        ("mean_sample", "colMeans(m, na.rm=TRUE)".into()),
        ("sd_sample", "apply(m, 2, sd, na.rm=TRUE)".into()),
        ("pearson_sample", pairs("pearson")),
        ("spearman_sample", pairs("spearman")),
        ("kendall_sample", pairs("kendall")),
        ("profile_sample", "apply(m, 2, tapply, 0:271 %% 4, mean, na.rm=TRUE)".into()),
        (
            "autocorrelation_sample",
            "t(sapply(1:3, function(h) diag(cor(m[-(1:h), ], head(m, -h), use='pairwise'))))"
                .into(),
        ),
        (
            "ks_statistic",
            "sapply(1:2, function(j) ks.test(m[, j], faithful[, j])$statistic)".into(),
        ),
    ];
    let blanked = "m <- t(faithful); m[seq(1, 544, 7)] <- NA; m <- t(m)";
    let code = checks.each_ref().map(|own| format!("suppressWarnings({{{blanked}; {}}})", own.1));
    for ((name, _), expected) in checks.iter().zip(r(&[], &code.each_ref().map(String::as_str))) {
        let found = report.get(name).unwrap();
        assert_eq!(found.len(), expected.len(), "{name}");
        found.into_iter().zip(expected).for_each(|(a, b)| assert_close(a, b, 1e-10));
    }
    for name in report.quantities() {
        assert!(report.get(&name).unwrap().iter().all(|x| x.is_finite()), "{name}");
    }

    // A column may be blank throughout, or hold one value.
    let sparse = [f64::NAN, 1.0, f64::NAN, f64::NAN, f64::NAN, f64::NAN].repeat(40);
    for (sample, options) in [(&sparse[..], ""), (&sparse[..6], "types=category series=no")] {
        let report = compare(sample, &data, 2, &format!("missing=imitate {options}")).unwrap();
        assert!(report.get("mean_sample").unwrap()[0].is_nan());
        assert!(report.get("ks_statistic").unwrap()[0].is_nan());
        report.quantities().iter().for_each(|name| _ = report.get(name).unwrap());
        assert!(report.describe().unwrap().contains("share where column 1 is blank"));
        assert!(report.summary().unwrap().contains("share where column 1 is blank"));
    }
}
