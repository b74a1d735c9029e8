//! Families made from parameters: their functions, their samples, and the extremes of both.

mod blocks;

use copula::{ErrorKind, Model};

use crate::common::*;
use crate::oracle::{assert_all_close, r};

const MATRIX: [f64; 9] = [1.0, 0.6, -0.3, 0.6, 1.0, 0.2, -0.3, 0.2, 1.0];
const FREE: f64 = f64::NAN;

fn member(dim: usize, options: &str) -> Model {
    let with_matrix =
        ["gaussian", "t "].iter().any(|name| options.starts_with(name)) && !options.contains("rho");
    create(dim, &format!("model={options}"), if with_matrix { &MATRIX } else { &[] })
}

const USUAL: [(usize, &str); 19] = [
    (3, "independent"),
    (3, "gaussian"),
    (2, "gaussian rho=-0.8"),
    (3, "t nu=3"),
    (2, "t nu=0.7 rho=0.5"),
    (4, "clayton theta=2"),
    (2, "clayton theta=-0.5"),
    (4, "frank theta=5"),
    (3, "frank theta=0.4"),
    (2, "frank theta=-7"),
    (4, "gumbel theta=2.5"),
    (2, "gumbel theta=1.2"),
    (4, "joe theta=2.5"),
    (2, "joe theta=1.3 rotate=270"),
    (3, "joe theta=4 rotate=180"),
    (2, "clayton theta=3 rotate=90"),
    (3, "gumbel theta=2 rotate=180"),
    (2, "fgm theta=1"),
    (2, "fgm theta=-0.6"),
];

const EXTREME: [(usize, &str); 30] = [
    (2, "frank theta=98.11"),
    (5, "frank theta=800"),
    (3, "frank theta=1e8"),
    (2, "frank theta=-1e4"),
    (3, "frank theta=1e-13"),
    (2, "frank theta=-1e-9"),
    (3, "clayton theta=1e4"),
    (2, "clayton theta=1e8"),
    (3, "clayton theta=1e-7"),
    (3, "clayton theta=1e-12"),
    (2, "clayton theta=-0.999"),
    (2, "clayton theta=-1e-9"),
    (4, "gumbel theta=3000"),
    (2, "gumbel theta=1e8"),
    (3, "gumbel theta=1.000000001"),
    (3, "joe theta=100"),
    (2, "joe theta=1e8"),
    (3, "joe theta=1.000000001"),
    (2, "joe theta=50 rotate=90"),
    (3, "clayton theta=1e4 rotate=180"),
    (20, "joe theta=2"),
    (60, "gumbel theta=1.5"),
    (60, "frank theta=9"),
    (60, "clayton theta=40"),
    (2, "gaussian rho=0.999999"),
    (3, "gaussian rho=-0.499"),
    (2, "t nu=0.2 rho=0.9"),
    (3, "t nu=1e8"),
    (2, "t nu=1 rho=-0.9999"),
    (2, "fgm theta=-1"),
];

/// R differentiates the textbook's formulas symbolically.
#[test]
fn closed_forms_and_their_derivatives() {
    let frank = |theta: &str, dim: usize| {
        let factors: Vec<_> = ["u", "v", "w", "x"][..dim]
            .iter()
            .map(|u| format!("(exp(-({theta}) * {u}) - 1)"))
            .collect();
        format!("-log(1 + {} / (exp(-({theta})) - 1)^{}) / ({theta})", factors.join(" * "), dim - 1)
    };
    for (dim, options, formula) in [
        (4, "clayton theta=2", "(u^-2 + v^-2 + w^-2 + x^-2 - 3)^-0.5".into()),
        (2, "clayton theta=-0.3", "(u^0.3 + v^0.3 - 1)^(1 / 0.3)".into()),
        (4, "frank theta=5", frank("5", 4)),
        (3, "frank theta=0.4", frank("0.4", 3)),
        (2, "frank theta=-7", frank("-7", 2)),
        (
            4,
            "gumbel theta=2.5",
            "exp(-((-log(u))^2.5 + (-log(v))^2.5 + (-log(w))^2.5 + (-log(x))^2.5)^0.4)".into(),
        ),
        (
            3,
            "joe theta=2.5",
            "1 - (1 - (1 - (1 - u)^2.5) * (1 - (1 - v)^2.5) * (1 - (1 - w)^2.5))^0.4".into(),
        ),
        (2, "clayton theta=2 rotate=90", "v - ((1 - u)^-2 + v^-2 - 1)^-0.5".into()),
        (2, "clayton theta=2 rotate=180", "u + v - 1 + ((1 - u)^-2 + (1 - v)^-2 - 1)^-0.5".into()),
        (2, "clayton theta=2 rotate=270", "u - (u^-2 + (1 - v)^-2 - 1)^-0.5".into()),
        (2, "fgm theta=-0.6", "u * v * (1 - 0.6 * (1 - u) * (1 - v))".into()),
    ] {
        let (model, names) = (member(dim, options), &["u", "v", "w", "x"][..dim]);
        let shares: Vec<_> = noise(1, 30 * dim).iter().map(|u| 0.02 + 0.96 * u).collect();
        let points = transform(&model, &shares);
        let columns: Vec<_> = (0..dim).map(|index| column(&points, dim, index)).collect();
        let derivative = |order: usize| {
            names[..order]
                .iter()
                .fold(format!("quote({formula})"), |inner, name| format!("D({inner}, '{name}')"))
        };
        let last = names[dim - 1];
        let truth = r(
            &Vec::from_iter(names.iter().copied().zip(columns.iter().map(Vec::as_slice))),
            &[
                formula.clone(),
                format!("eval({})", derivative(dim)),
                format!("eval({0}) / eval({0}, list({last} = 1))", derivative(dim - 1)),
            ],
        );
        for (row, point) in points.chunks(dim).enumerate() {
            assert_close(cdf(&model, point), truth[0][row], 1e-12);
            assert_close(pdf(&model, point), truth[1][row], 1e-9 * truth[1][row]);
            assert_close(shares[row * dim + dim - 1], truth[2][row], 1e-9);
        }
    }
}

#[test]
fn elliptical_functions_agree_with_r() {
    let points = noise(2, 12);
    for (nu, options) in [(f64::INFINITY, "gaussian"), (3.0, "t nu=3"), (0.7, "t nu=0.7")] {
        let truth = r(&[("u", &points), ("m", &MATRIX), ("nu", &[nu])], &[
            "m <- matrix(m, 3); u <- matrix(u, ncol = 3, byrow = TRUE); x <- qt(u, nu); q <- rowSums(x %*% solve(m) * x)
            joint <- if (nu == Inf) exp(-q / 2) / (2 * pi)^1.5 else gamma(nu / 2 + 1.5) / gamma(nu / 2) / (nu * pi)^1.5 * (1 + q / nu)^(-nu / 2 - 1.5)
            joint / sqrt(det(m)) / apply(dt(x, nu), 1, prod)",
            "spread <- function(square, k) if (nu == Inf) 1 else sqrt((nu + square) / (nu + k))
            second <- function(a, b) pt((b - 0.6 * a) / 0.8 / spread(a^2, 1), nu + 1)
            sapply(1:4, function(i) integrate(function(p) second(qt(p, nu), x[i, 2]), 0, u[i, 1], rel.tol = 1e-12)$value)",
            "l <- t(chol(m))
            third <- function(a, w, c) pt((c - l[3, 1] * a - l[3, 2] * w) / l[3, 3] / spread(a^2 + w^2, 2), nu + 2)
            inner <- function(a, i) integrate(function(p) third(a, qt(p, nu + 1) * spread(a^2, 1), x[i, 3]), 0, second(a, x[i, 2]))$value
            sapply(1:4, function(i) integrate(function(p) sapply(qt(p, nu), inner, i), 0, u[i, 1])$value)",
        ]);
        let model = member(3, options);
        assert_eq!(get(&model, "cdf_error"), [1e-4]);
        for (row, point) in points.chunks(3).enumerate() {
            assert_close(pdf(&model, point), truth[0][row], 1e-9 * truth[0][row]);
            assert_close(cdf(&model, &[point[0], point[1], 1.0]), truth[1][row], 1e-10);
            assert_close(cdf(&model, point), truth[2][row], 1e-4);
        }
    }
    // The joint tail keeps its digits. R integrates over the common factor and the gamma value.
    let tails = r(&[], &["sapply(c(1e-3, 1e-6), function(q) integrate(Vectorize(function(y) 2 * exp(2 * y) * dgamma(exp(2 * y), 2, 2) *
        integrate(function(z) dnorm(z) * pnorm(qt(q, 4) * exp(y) * sqrt(2) - z)^3, -9, 9, abs.tol = 0)$value), -12, 0.5, abs.tol = 0)$value)"]);
    for (q, &truth) in [1e-3, 1e-6].into_iter().zip(&tails[0]) {
        assert_close(cdf(&member(3, "t nu=4 rho=0.5"), &[q; 3]), truth, 0.003 * truth);
    }
    // With all correlations ½, the orthant's probability is 1/(dim + 1).
    for options in ["gaussian rho=0.5", "t nu=4 rho=0.5"] {
        assert_close(cdf(&member(9, options), &[0.5; 9]), 0.1, 1e-4);
    }
}

/// R integrates over the common factor and, for t, the gamma value.
#[test]
fn both_corners_of_the_cdf_keep_their_digits() {
    let truth = r(&[], &["given <- function(b, f) integrate(function(z) dnorm(z) * f(6 * pnorm((b - sqrt(0.7) * z) / sqrt(0.3), log.p = TRUE)), -9, 9, abs.tol = 0)$value
        mixed <- function(b, f) integrate(Vectorize(function(y) 2 * exp(2 * y) * dgamma(exp(2 * y), 2, 2) * given(b * exp(y), f)), -12, 0.5, abs.tol = 0)$value
        rest <- function(x) -expm1(x)
        c(mixed(qt(1e-5, 4), exp), mixed(-qt(1e-5, 4), rest), given(qnorm(1e-5), exp), given(-qnorm(1e-5), rest))"]);
    for (options, truth) in
        ["t nu=4 rho=0.7", "gaussian rho=0.7"].into_iter().zip(truth[0].chunks(2))
    {
        let model = member(6, options);
        assert_close(cdf(&model, &[1e-5; 6]), truth[0], 0.01 * truth[0]);
        assert_close(1.0 - cdf(&model, &[1.0 - 1e-5; 6]), truth[1], 0.01 * truth[1]);
    }
}

#[test]
fn samples_and_transforms_follow_the_cdf() {
    for (dim, options) in USUAL {
        let model = member(dim, options);
        for values in [sample(&model, 200_000), transform(&model, &noise(3, 10_000 * dim))] {
            (0..dim).for_each(|index| assert_uniform(&column(&values, dim, index)));
            for corner in
                [&noise(4, 2 * dim)[..], &vec![0.1; dim], &vec![0.9; dim]].concat().chunks(dim)
            {
                assert_share(
                    values
                        .chunks(dim)
                        .map(|row| row.iter().zip(corner).all(|(u, limit)| u <= limit)),
                    cdf(&model, corner),
                );
            }
        }
    }
}

#[test]
fn extreme_parameters_keep_margins_and_tau() {
    for (dim, options) in EXTREME {
        let model = member(dim, options);
        let tau = get(&model, "tau");
        for values in [sample(&model, 40_000), transform(&model, &noise(3, 6000 / dim * 2 * dim))] {
            [0, dim - 1].into_iter().for_each(|index| assert_uniform(&column(&values, dim, index)));
            let concordant =
                values.chunks(2 * dim).map(|two| (two[0] < two[dim]) == (two[1] < two[dim + 1]));
            assert_share(concordant, 0.5 + 0.5 * tau[1 % tau.len()]);
        }
    }
}

#[test]
fn the_boundary_never_gives_nan() {
    let edges = [0.0, 1e-300, 1e-17, 0.5, 1.0 - 1e-16, 1.0];
    for (dim, options) in USUAL.into_iter().chain(EXTREME) {
        let model = member(dim, options);
        for (a, b) in edges.into_iter().flat_map(|a| edges.map(|b| (a, b))) {
            let point: Vec<_> = (0..dim).map(|index| if index % 2 == 0 { a } else { b }).collect();
            let lower = (point.iter().sum::<f64>() - (dim - 1) as f64).max(0.0)
                - get(&model, "cdf_error")[0];
            assert!((lower..=a.min(b)).contains(&cdf(&model, &point)), "{options} {a} {b}");
            assert!(pdf(&model, &point) >= 0.0, "{options} {a} {b}");
            assert!(
                transform(&model, &point).iter().all(|&u| 0.0 < u && u < 1.0),
                "{options} {a} {b}"
            );
            let given: Vec<_> =
                (0..dim).map(|index| if index == 0 { FREE } else { point[index] }).collect();
            assert!(
                (f64::MIN_POSITIVE..1.0)
                    .contains(&draw_given(&mut stream(&model, 1, ""), &given, 1)[0])
            );
        }
        assert_eq!(cdf(&model, &[&[0.3], &vec![1.0; dim - 1][..]].concat()), 0.3);
    }
}

#[test]
fn values_that_broke_other_libraries() {
    assert_close(cdf(&member(2, "frank theta=80"), &[0.5; 2]), 0.49133566, 5e-9);
    assert_close(cdf(&member(2, "clayton theta=1e4"), &[0.5; 2]), 0.49996534, 5e-9);
    assert_close(get(&member(2, "frank tau=0.966"), "theta")[0], 115.978459, 5e-7);
    for options in ["frank tau=0", "clayton spearman=0", "gumbel theta=1", "fgm theta=0"] {
        assert_eq!(
            [pdf(&member(2, options), &[0.2, 0.0]), cdf(&member(2, options), &[0.25, 0.75])],
            [1.0, 0.1875]
        );
    }
    assert_error(
        try_create(3, "model=clayton theta=-0.5", &[]),
        ErrorKind::Option,
        "negative dependence needs two",
    );
    assert_error(
        try_create(3, "model=gaussian rho=-0.6", &[]),
        ErrorKind::Infeasible,
        "least eigenvalue is -0.2",
    );
    assert_error(
        try_create(2, "model=t nu=3", &[1.0, 1.5, 1.5, 1.0]),
        ErrorKind::Infeasible,
        "least eigenvalue is -0.5",
    );
    for (options, sign) in
        [("gaussian rho=1", 1.0), ("t nu=2 rho=-1", -1.0), ("clayton theta=-1", -1.0)]
    {
        let model = member(2, options);
        sample(&model, 999)
            .chunks(2)
            .for_each(|row| assert_close(row[0] - 0.5, sign * (row[1] - 0.5), 1e-9));
        assert_close(cdf(&model, &[0.6, 0.7]), if sign > 0.0 { 0.6 } else { 0.3 }, 1e-12);
        assert_error(
            model.pdf(matrix(&[0.5; 2], 2), &mut [0.0]),
            ErrorKind::Unsupported,
            "no density",
        );
    }
}

#[test]
fn rank_correlations_convert_both_ways() {
    for family in [
        "gaussian",
        "t nu=5",
        "t nu=0.5",
        "clayton",
        "frank",
        "gumbel",
        "fgm",
        "joe",
        "joe rotate=90",
    ] {
        let values = match family {
            "gumbel" => [0.01, 0.6, 0.99],
            "joe" => [0.01, 0.355, 0.99],
            "joe rotate=90" => [-0.01, -0.6, -0.9],
            "fgm" => [-0.2, 0.01, 0.22],
            _ => [-0.7, 0.001, 0.95],
        };
        for (measure, value) in
            ["tau", "spearman"].into_iter().flat_map(|measure| values.map(|value| (measure, value)))
        {
            let model = create(2, &format!("model={family} {measure}={value}"), &[]);
            let found = get(&model, measure);
            assert_close(found[1 % found.len()], value, 1e-9);
            let (u, spearman) = (sample(&model, 200_000), get(&model, "spearman"));
            assert_batches(&u, spearman[1 % spearman.len()], |batch| {
                1.0 - 12.0 * batch.chunks(2).map(|row| (row[0] - row[1]).powi(2)).sum::<f64>()
                    / batch.len() as f64
            });
        }
    }
    let debye = "function(k, x) k / x^k * integrate(function(t) t^k / expm1(t), 0, x, rel.tol = 1e-13)$value";
    for theta in [0.09, 5.0, 51.0] {
        let truth = r(
            &[("x", &[theta])],
            &[format!("d <- {debye}; 1 - c(4 * (1 - d(1, x)), 12 * (d(1, x) - d(2, x))) / x")],
        );
        let model = member(2, &format!("frank theta={theta}"));
        assert_all_close(&[get(&model, "tau"), get(&model, "spearman")].concat(), &truth[0], 1e-9);
    }
    assert_close(
        get(&member(2, "clayton theta=1"), "spearman")[0],
        4.0 * std::f64::consts::PI.powi(2) - 39.0,
        1e-9,
    );
    assert_close(
        get(&member(2, "t nu=1e8 rho=0.7"), "spearman")[1],
        get(&member(2, "gaussian rho=0.7"), "spearman")[1],
        1e-8,
    );
}

#[test]
fn matrices_convert_both_ways() {
    let model = member(3, "gaussian");
    assert_close(get(&model, "partial")[5], (0.2 + 0.6 * 0.3) / (0.8 * 0.91f64.sqrt()), 1e-15);
    for measure in ["rho", "tau", "spearman", "partial"] {
        assert_all_close(
            &get(
                &create(3, &format!("model=gaussian matrix={measure}"), &get(&model, measure)),
                "rho",
            ),
            &MATRIX,
            1e-15,
        );
    }
}

/// Rows of a large sample whose given columns are near the given values are the truth.
#[test]
fn given_values_condition_the_others() {
    for options in ["gaussian", "t nu=2", "clayton theta=2", "frank theta=6", "gumbel theta=2"] {
        for (marginals, given, width) in [
            ("none", [FREE, FREE, 0.8], 0.005),
            ("none", [0.3, FREE, 0.4], 0.015),
            ("none,none,binomial(1,0.3)", [FREE, FREE, 1.0], 0.0),
            ("poisson(1),none,binomial(1,0.3)", [0.0, FREE, 1.0], 0.0),
            ("binomial(1,0.5),none,none", [1.0, FREE, 0.6], 0.005),
        ] {
            let model = member(3, &format!("{options} marginals={marginals}"));
            let near = |row: &&[f64]| {
                row.iter().zip(given).all(|(x, given)| given.is_nan() || (x - given).abs() <= width)
            };
            let truth: Vec<_> =
                sample(&model, 1_000_000).chunks(3).filter(near).map(|row| row[1]).collect();
            let rows = draw_given(&mut stream(&model, 2, ""), &given, 1500);
            assert!(rows.chunks(3).all(|row| row[2] == given[2]));
            let found = column(&rows, 3, 1);
            let error =
                Z * sd(&truth) * (1.0 / found.len() as f64 + 1.0 / truth.len() as f64).sqrt();
            assert_close(mean(&found), mean(&truth), error);
            assert_close(sd(&found), sd(&truth), 1.5 * error);
        }
    }
}

#[test]
fn mistakes_are_named() {
    for (dim, options, values, kind, words) in [
        (2, "model=clayton", &[][..], ErrorKind::Option, "needs one of theta, tau and spearman"),
        (2, "model=clayton theta=1 tau=0.5", &[], ErrorKind::Option, "not both"),
        (
            2,
            "model=clayton rho=0.5",
            &[],
            ErrorKind::Option,
            "valid keys: model, window, marginals, theta, tau, spearman",
        ),
        (2, "model=gumbel theta=0.5", &[], ErrorKind::Option, "range from 1 to"),
        (2, "model=fgm tau=0.3", &[], ErrorKind::Option, "from -0.2222222 to 0.2222222"),
        (2, "model=frank tau=1", &[], ErrorKind::Option, "outside its range"),
        (3, "model=fgm theta=0.3", &[], ErrorKind::Option, "two dimensions only"),
        (2, "model=t rho=0.3", &[], ErrorKind::Option, "needs nu"),
        (2, "model=gaussian tau=1.2", &[], ErrorKind::Option, "outside [-1, 1]"),
        (2, "model=gaussian", &[0.5], ErrorKind::Argument, "give a matrix of 2 by 2"),
        (2, "model=gaussian", &[2.0, 0.5, 0.5, 1.0], ErrorKind::Argument, "row 1, column 1 is 2.0"),
        (2, "model=gaussian", &[1.0, 0.5, 0.4, 1.0], ErrorKind::Argument, "symmetric"),
        (2, "model=gaussian", &[1.0, FREE, 0.4, 1.0], ErrorKind::Argument, "value 2 is NaN"),
        (2, "model=frank theta=2 window=2", &[], ErrorKind::Option, "one column and window=2"),
        (2, "model=empirical", &[], ErrorKind::Option, "one of: independent, gaussian"),
        (20_000, "model=gaussian rho=0", &[], ErrorKind::Limit, "10000"),
    ] {
        assert_error(try_create(dim, options, values), kind, words);
    }
    assert_error(
        copula::Stream::new(&member(3, "gaussian"), 1, 0, &"draws=balanced".parse().unwrap()),
        ErrorKind::Option,
        "for model=empirical",
    );
}
