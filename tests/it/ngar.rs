//! Non-Gaussian autoregression. The section numbers are those of Nassaj's thesis (2010).

use copula::{ErrorKind, Layout, Stream};

use crate::chains::paths;
use crate::common::*;
use crate::oracle::{assert_all_close, r};

/// A series made without the library: `next` gives a row from the two before it, newest first.
fn simulate<const D: usize>(
    seed: u64,
    rows: usize,
    next: impl Fn([[f64; D]; 2], &mut dyn FnMut() -> f64) -> [f64; D],
) -> Vec<f64> {
    let (mut u, mut past) = (uniforms(seed), [[0.0; D]; 2]);
    let all = (0..rows + 200).map(|_| {
        past = [next(past, &mut u), past[0]];
        past[0]
    });
    all.skip(200).flatten().collect()
}

fn weibull(shape: f64, scale: f64, u: f64) -> f64 {
    scale * (-u.ln()).powf(1.0 / shape)
}

fn pareto_series(seed: u64) -> Vec<f64> {
    simulate(seed, 10_000, |[[a], [b]], u| [0.4 * a + 0.2 * b + 1.7 * u().powf(-1.0 / 3.7)])
}

/// Asserts that 12 fits are centred on the coefficients and noise parameters, and near them.
#[track_caller]
fn assert_recovers(
    dim: usize,
    series: impl Fn(u64) -> Vec<f64>,
    options: &str,
    coefficients: &[f64],
    noise: &[f64],
) {
    // A quadratic model may explode, and the thesis's samples are those that did not.
    let samples = (0..).map(series).filter(|values| values.iter().all(|value| value.abs() < 1e3));
    let fits = samples.take(12).map(|values| fit(&values, dim, &format!("model=ngar {options}")));
    let estimates: Vec<_> = fits
        .flat_map(|model| {
            [get(&model, "coefficients"), get(&model, "marginal_parameters")].concat()
        })
        .collect();
    let truth = [coefficients, noise].concat();
    assert_eq!(estimates.len(), 12 * truth.len());
    for (index, &value) in truth.iter().enumerate() {
        let estimates = column(&estimates, truth.len(), index);
        assert_mean(&estimates, value);
        assert!(
            sd(&estimates) < if index < coefficients.len() { 0.04 } else { 0.15 * value },
            "{estimates:?} for {value}"
        );
    }
}

#[test]
fn linear_with_pareto_noise_4_6_1() {
    for method in ["burg", "yule_walker", "extended", "independence"] {
        assert_recovers(
            1,
            pareto_series,
            &format!("window=3 method={method} noise=pareto"),
            &[0.4, 0.2],
            &[3.7, 1.7],
        );
    }
    let model = fit(&pareto_series(1), 1, "model=ngar noise=best");
    assert!(
        model.window() == 3
            && model.to_string().contains("noise: pareto(")
            && model.warning().is_none(),
        "{model}"
    );
}

#[test]
fn bivariate_with_weibull_noise_4_6_2() {
    let series = |seed| {
        simulate(seed, 5000, |[[a1, b1], [a2, b2]], u| {
            [
                0.2 * a1 + 0.15 * a2 - 0.15 * b1 + 0.1 * b2 + weibull(2.0, 10.0, u()),
                0.2 * b1 - 0.1 * b2 + 0.15 * a1 - 0.1 * a2 + weibull(1.0, 6.0, u()),
            ]
        })
    };
    for options in ["window=auto", "window=3 method=yule_walker", "window=3 method=extended"] {
        assert_recovers(
            2,
            series,
            &format!("{options} noise=weibull"),
            &[0.2, -0.15, 0.15, 0.1, 0.15, 0.2, -0.1, -0.1],
            &[2.0, 10.0, 1.0, 6.0],
        );
    }
}

#[test]
fn quadratic_4_6_3_and_5_3_1() {
    for (square, plain) in [(0.034, 0.2), (0.03, 0.1)] {
        let series = |seed| {
            simulate(seed, 10_000, |[[a], [b]], u| {
                [square * a * a + plain * b + weibull(2.7, 4.0, u())]
            })
        };
        for options in
            ["terms=term(1,2),term(2,1)", "terms=term(2,1),term(1,2) method=independence"]
        {
            assert_recovers(
                1,
                series,
                &format!("{options} noise=weibull"),
                &[0.0, square, plain, 0.0],
                &[2.7, 4.0],
            );
        }
    }
}

#[test]
fn quadratic_5_3_2_and_5_3_3() {
    let series =
        |seed| simulate(seed, 10_000, |[[a], _], u| [0.05 * a * a + weibull(2.7, 4.0, u())]);
    assert_recovers(1, series, "powers=2 noise=weibull", &[0.05], &[2.7, 4.0]);
    let series = |seed| {
        simulate(seed, 5000, |[[a, b], _], u| {
            [
                0.04 * b * b - 0.7 * (0..5).map(|_| u().ln()).sum::<f64>(),
                0.03 * a * a - 2.0 * u().ln(),
            ]
        })
    };
    assert_recovers(
        2,
        series,
        "terms=term(1,1,2,2),term(2,1,1,2) noise=gamma,exponential",
        &[0.0, 0.04, 0.03, 0.0],
        &[5.0, 0.7, 2.0],
    );
}

#[test]
fn estimators_agree_with_r() {
    for (x, order) in [(column(&faithful(), 2, 1), 5), (pareto_series(1), 2), (noise(1, 12), 3)] {
        let truth = r(
            &[("x", &x), ("p", &[order as f64])],
            &[
                "ar.yw(x, FALSE, p)$ar",
                "ar.burg(x, FALSE, p)$ar",
                "e <- embed(x, p + 1); t(matrix(coef(lm(e[, 1] ~ e[, -1] + I(e[, -1]^2)))[-1], p))[seq_len(2 * p)]",
            ],
        );
        for (options, truth) in ["method=yule_walker", "", "powers=1,2"].into_iter().zip(truth) {
            assert_all_close(
                &get(
                    &fit(&x, 1, &format!("model=ngar window={} {options}", order + 1)),
                    "coefficients",
                ),
                &truth,
                1e-9,
            );
        }
    }
    let truth = r(
        &[("x", &faithful())],
        &["as.vector(aperm(ar.yw(t(matrix(x, 2)), FALSE, 3)$ar, c(3, 1, 2)))"],
    );
    assert_all_close(
        &get(&fit(&faithful(), 2, "model=ngar window=4 method=yule_walker"), "coefficients"),
        &truth[0],
        1e-9,
    );
}

#[test]
fn the_independence_test_is_r_s() {
    let x = column(&faithful(), 2, 0);
    let model = fit(&x, 1, "model=ngar window=2");
    let script = "e <- x[-1] - a * x[-272]; class <- findInterval(e, sort(e)[floor(1:4 * 271 / 5) + 1])
        test <- chisq.test(class[-1], class[-271]); c(test$statistic, test$parameter, test$p.value)";
    assert_all_close(
        &get(&model, "independence"),
        &r(&[("x", &x), ("a", &get(&model, "coefficients"))], &[script])[0],
        1e-9,
    );
    assert!(
        fit(&faithful(), 2, "model=ngar")
            .warning()
            .unwrap()
            .contains("the residuals are dependent")
    );
    let statistic = |method| {
        get(
            &fit(&pareto_series(2), 1, &format!("model=ngar window=3 method={method}")),
            "independence",
        )[0]
    };
    assert!(statistic("independence") < statistic("extended"));
}

#[test]
fn steps_follow_the_equations() {
    // Equation, then lag, then column, then power.
    let mut coefficients = [0.0; 16];
    (coefficients[2], coefficients[5], coefficients[8], coefficients[15]) = (0.5, 0.01, -0.3, 0.02);
    let model = create(2, "model=ngar powers=1,2 noise=uniform(0,1),poisson(2)", &coefficients);
    let mut stream = stream(&model, 1, "");
    stream.reset(Some(matrix(&[9.0, 9.0, 1.0, 2.0, 3.0, 4.0], 2))).unwrap();
    let path = [vec![1.0, 2.0, 3.0, 4.0], draw(&mut stream, 600)].concat();
    let residuals = path.windows(6).step_by(2).flat_map(|z| {
        [z[4] - 0.5 * z[3] - 0.01 * z[0] * z[0], z[5] + 0.3 * z[2] - 0.02 * z[1] * z[1]]
    });
    assert_all_close(
        &residuals.collect::<Vec<_>>(),
        &sample(&create(2, "marginals=uniform(0,1),poisson(2)", &[]), 600),
        1e-12,
    );
    let given = draw_given(&mut stream, &[f64::NAN, 10.0], 3);
    assert!(
        given[3] == 10.0 && (0.0..1.0).contains(&(given[4] - 5.0 - 0.01 * given[0] * given[0]))
    );
    let by_terms = create(
        2,
        "model=ngar terms=term(2,2,2,2),term(1,1,2,1),term(1,2,1,2),term(2,1,1,1)",
        &[0.02, 0.5, 0.01, -0.3],
    );
    assert_eq!(get(&by_terms, "coefficients"), coefficients);
}

#[test]
fn the_first_value_is_stationary() {
    let firsts = paths(&create(1, "model=ngar noise=normal(1e6,1)", &[0.99]), None, 1, 1000);
    assert_mean(&firsts, 1e8);
    assert_mean(
        &firsts.iter().map(|x| (x - 1e8).powi(2)).collect::<Vec<_>>(),
        1.0 / (1.0 - 0.99 * 0.99),
    );
}

#[test]
fn a_fit_keeps_the_level_or_warns() {
    let trend: Vec<_> =
        noise(1, 200).iter().enumerate().map(|(time, u)| 0.05 * time as f64 + 2.0 * u).collect();
    let skewed = simulate(1, 5000, |[[a], _], u| [0.9 * a - u().ln()]);
    for (series, options) in
        [(&trend, ""), (&trend, "method=yule_walker"), (&skewed, "noise=normal")]
    {
        assert_batches(
            &sample(&fit(series, 1, &format!("model=ngar {options}")), 2_000_000),
            mean(series),
            mean,
        );
    }
    let warning =
        |series, options| fit(series, 1, &format!("model=ngar {options}")).warning().unwrap();
    assert!(
        warning(&skewed, "noise=normal estimate=distance").contains("column 1 is not distributed")
    );
    assert!(warning(&skewed, "powers=2 noise=normal(20,1)").contains("a trial run diverged"));
}

#[test]
fn the_log_transform_keeps_output_positive() {
    let logs = simulate(1, 2000, |[[a], _], u| [0.7 * a + 4.0 * u() - 3.0]);
    let values: Vec<_> = logs.iter().map(|x| x.exp()).collect();
    let generated = sample(&fit(&values, 1, "model=ngar transform=log"), 999);
    assert_all_close(
        &generated.iter().map(|x| x.ln()).collect::<Vec<_>>(),
        &sample(&fit(&logs, 1, "model=ngar"), 999),
        1e-9,
    );
    assert_error(
        try_fit(&[1.0, 2.0, 0.0, 3.0], 1, "model=ngar transform=log"),
        ErrorKind::Data,
        "row 3, column 1 is 0.0",
    );
}

#[test]
fn a_non_stationary_linear_model_is_refused() {
    for (dim, coefficients) in [
        (1, &[1.0][..]),
        (1, &[-1.01]),
        (1, &[0.6, 0.4]),
        (1, &[0.0, -1.0]),
        (2, &[0.5, 0.6, 0.6, 0.5]),
        (2, &[0.5, -0.6, -0.6, 0.5]),
    ] {
        assert_error(
            try_create(dim, "model=ngar", coefficients),
            ErrorKind::Option,
            "not stationary",
        );
    }
    assert_error(
        try_create(1, "model=ngar powers=1,2", &[1.5, 0.0]),
        ErrorKind::Option,
        "not stationary",
    );
    assert_eq!(create(1, "model=ngar", &[1.8, -0.9]).window(), 3);
    assert_eq!(create(2, "model=ngar", &[0.5, 1e9, 0.0, 0.9999]).window(), 2);
}

#[test]
fn divergence_is_an_error_and_a_reset_recovers() {
    let model = create(1, "model=ngar powers=2 noise=weibull(2.7,4)", &[0.05]);
    let (mut stream, mut out) = (stream(&model, 1, ""), [0.0; 1000]);
    stream.reset(Some(matrix(&[30.0], 1))).unwrap();
    assert_error(
        stream.sample(1000, Layout::RowMajor, &mut out),
        ErrorKind::Diverged,
        "has diverged",
    );
    assert_eq!(out, [0.0; 1000]);
    let steps = (0..20).take_while(|_| stream.step(&mut out).is_ok()).count();
    assert!((5..20).contains(&steps) && out[0].is_finite());
    let mut resumed = Stream::from_bytes(&model, &stream.to_bytes().unwrap()).unwrap();
    assert_error(resumed.step(&mut out), ErrorKind::Diverged, "row 1: the series has diverged");
    assert_error(
        stream.sample_given(&[f64::NAN], 1, Layout::RowMajor, &mut out),
        ErrorKind::Diverged,
        "diverged",
    );
    stream.reset(None).unwrap();
    assert!(draw(&mut stream, 500).iter().all(|&z| z < 20.0));

    for (options, coefficient) in [
        ("powers=2 noise=uniform(5,6)", 1.0),
        ("powers=0.5 noise=uniform(-9,-8)", 1.0),
        ("transform=log noise=normal(500,1)", 0.5),
    ] {
        let mut stream = crate::common::stream(
            &create(1, &format!("model=ngar {options}"), &[coefficient]),
            1,
            "",
        );
        assert_error(stream.step(&mut out), ErrorKind::Diverged, "diverged");
    }
}

#[test]
fn awkward_data_and_mistakes() {
    let x = pareto_series(1);
    let alone = get(&fit(&x, 1, "model=ngar window=2"), "coefficients")[0];
    let wide: Vec<_> = x.iter().flat_map(|&x| [x * 1e300, 7.0]).collect();
    for method in ["burg", "yule_walker", "extended"] {
        let model = fit(&wide, 2, &format!("model=ngar window=2 method={method}"));
        assert_all_close(&get(&model, "coefficients"), &[alone, 0.0, 0.0, 0.0], 1e-3);
        assert_eq!(column(&sample(&model, 9), 2, 1), [7.0; 9]);
    }
    for (options, kind, words) in [
        ("window=200", ErrorKind::Data, "needs 400 rows"),
        ("powers=1,2 method=burg", ErrorKind::Option, "use extended or independence"),
        ("powers=2,2", ErrorKind::Option, "twice"),
        ("powers=0.5", ErrorKind::Data, "no finite power 0.5"),
        ("window=2 terms=term(2,1)", ErrorKind::Option, "term 1 does not fit"),
        ("terms=term(1,1),term(1,1)", ErrorKind::Option, "repeats"),
        ("terms=term(0,1)", ErrorKind::Option, "counting from 1"),
        ("marginals=step", ErrorKind::Option, "noise"),
    ] {
        assert_error(
            try_fit(
                &Vec::from_iter(noise(1, 99).iter().map(|u| u - 0.5)),
                1,
                &format!("model=ngar {options}"),
            ),
            kind,
            words,
        );
    }
    assert_error(
        try_create(1, "model=ngar window=3", &[0.5]),
        ErrorKind::Argument,
        "needs 2 coefficients",
    );
    assert_error(
        create(1, "model=ngar", &[0.5]).cdf(matrix(&[0.5; 2], 2), &mut [0.0]),
        ErrorKind::Unsupported,
        "no fixed copula",
    );
}
