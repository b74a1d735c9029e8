//! Target correlations. The tables' settings and figures are Erhardt and Czado's.

use std::f64::consts::{FRAC_1_SQRT_2, FRAC_PI_2, FRAC_PI_6};

use copula::{ErrorKind, Model};

use crate::chains::{LAGS, assert_has_lags};
use crate::common::*;
use crate::memory::survives_refusals;
use crate::oracle::{assert_all_close, r};
use crate::storage::assert_round_trips;

fn latent(marginals: &str, target: f64) -> f64 {
    get(&create(2, &format!("model=norta rho={target} marginals={marginals}"), &[]), "rho")[1]
}

#[test]
fn latent_correlations_have_their_closed_forms() {
    assert_close(latent("binomial(1,0.5)", 0.5), FRAC_1_SQRT_2, 1e-9);
    let lognormal = |a: f64, b: f64, target: f64| {
        (target * ((a * a).exp_m1() * (b * b).exp_m1()).sqrt()).ln_1p() / (a * b)
    };
    for target in [
        -1.0, -0.9999, -0.999, -0.99, -0.9, -0.3, 0.0, 1e-4, 0.6, 0.95, 0.995, 0.9995, 0.99999, 1.0,
    ] {
        assert_close(latent("binomial(1,0.5)", target), (FRAC_PI_2 * target).sin(), 1e-7);
        assert_close(latent("none,uniform(3,9)", target), 2.0 * (FRAC_PI_6 * target).sin(), 2e-7);
        assert_close(latent("normal(1e9,1),normal(0,1e-200)", target), target, 2e-7);
        assert_close(
            latent("normal(0,1),binomial(1,0.5)", target * (1.0 / FRAC_PI_2).sqrt()),
            target,
            2e-7,
        );
        if target > -0.36 {
            assert_close(latent("lognormal(0,1)", target), lognormal(1.0, 1.0, target), 1e-6);
            assert_close(
                latent("lognormal(5,0.5),lognormal(0,3)", target / 50.0),
                lognormal(0.5, 3.0, target / 50.0),
                1e-6,
            );
        }
    }
}

/// R integrates the bivariate normal density of every pair of steps from a correlation of 0.
#[test]
fn counts_are_matched_up_to_the_ends_of_their_range() {
    for (marginals, first, second) in [
        ("poisson(2),poisson(2)", "ppois(0:20, 2)", "ppois(0:20, 2)"),
        ("poisson(3),negbin(2,1)", "ppois(0:22, 3)", "pnbinom(0:75, mu = 2, size = 1)"),
        ("binomial(1,0.3),binomial(1,0.301)", "0.7", "0.699"),
        ("binomial(1,1e-4),binomial(4,0.5)", "1 - 1e-4", "pbinom(0:3, 4, 0.5)"),
    ] {
        let rhos = [-0.99999, -0.999, -0.9, -0.2, 0.5, 0.97, 0.999, 0.99999];
        let truth = |rhos: &[f64]| {
            let script = format!("p <- {first}; q <- {second}; a <- qnorm(p); b <- qnorm(q)
                variance <- function(p) sum(outer(p, p, pmin) * (1 - outer(p, p, pmax)))
                slope <- function(t) sum(exp(-(outer(a^2, b^2, '+') - 2 * sin(t) * outer(a, b)) / (2 * cos(t)^2))) / (2 * pi)
                sapply(rho, function(r) integrate(Vectorize(slope), 0, asin(r), rel.tol = 1e-11)$value) / sqrt(variance(p) * variance(q))");
            r(&[("rho", rhos)], &[script]).remove(0)
        };
        let targets = truth(&rhos);
        let found: Vec<_> = targets.iter().map(|&target| latent(marginals, target)).collect();
        // Near an end, the correlation may hardly depend on the latent one.
        assert_all_close(&truth(&found), &targets, 1e-6);
        assert_all_close(&found[3..5], &rhos[3..5], 1e-7);
    }
}

#[test]
fn unattainable_targets_are_named() {
    let lognormal = "model=norta marginals=lognormal(0,1)";
    let refusal = try_create(2, &format!("{lognormal} rho=-0.368"), &[]);
    assert_error(
        refusal,
        ErrorKind::Infeasible,
        "columns 1 and 2: the correlation -0.368 is outside the attainable range from -0.367879",
    );
    let repaired = create(2, &format!("{lognormal} rho=-0.9 repair=nearest"), &[]);
    assert_close(get(&repaired, "attained")[1], -0.36787944, 2e-7);
    assert!(repaired.warning().unwrap().contains("-0.36788 for -0.9, of columns 1 and 2"));
    assert_error(
        try_create(1, &format!("{lognormal} window=3"), &[0.1, -0.5]),
        ErrorKind::Infeasible,
        "column 1 at lag 2",
    );
    for marginal in [
        "cauchy(0,1)",
        "t(2)",
        "t(1.5)",
        "pareto(2,1)",
        "pareto(0.5,1)",
        "mixture(0.999,normal(0,1),0.001,cauchy(0,1))",
    ] {
        assert_error(
            try_create(2, &format!("model=norta rho=0 marginals=none,{marginal}"), &[]),
            ErrorKind::Option,
            &format!("column 2: {marginal} has no variance"),
        );
    }
    assert!(latent("t(2.2),pareto(2.5,1)", 0.1) > 0.1);
}

#[test]
fn an_indefinite_latent_matrix_is_refused_or_repaired() {
    // Three coins with -0.45 need the latent -sin(0.225π), and that has the eigenvalue -0.2989.
    let coins = "model=norta rho=-0.45 marginals=binomial(1,0.5)";
    assert_error(try_create(3, coins, &[]), ErrorKind::Infeasible, "least eigenvalue is -0.298896");
    assert_close(
        get(&create(3, &format!("{coins} repair=nearest"), &[]), "attained")[1],
        -1.0 / 3.0,
        1e-7,
    );
    // Higham's example (2002).
    let nearest = create(
        3,
        "model=norta marginals=normal(0,1) repair=nearest",
        &[1.0, 1.0, 0.0, 1.0, 1.0, 1.0, 0.0, 1.0, 1.0],
    );
    assert_all_close(&get(&nearest, "attained")[..3], &[1.0, 0.7607, 0.1573], 1e-4);
    let series =
        create(1, "model=norta window=4 marginals=exponential(1) repair=nearest", &[0.9, 0.1, 0.3]);
    let path = sample(&series, 1_000_000);
    (1..4).for_each(|lag| {
        assert_batches(&path, get(&series, "attained")[lag], |batch| lagged(batch, 1, (0, 0, lag)))
    });
}

fn counts(method: &str, rho: f64, law: &str, parameters: &[&[f64]]) -> copula::Result<Model> {
    let dim = parameters[0].len();
    let marginal = |index: usize| {
        format!(
            "{law}({})",
            Vec::from_iter(parameters.iter().map(|p| p[index].to_string())).join(",")
        )
    };
    try_create(
        dim,
        &format!(
            "model={method} rho={rho} marginals={}",
            Vec::from_iter((0..dim).map(marginal)).join(",")
        ),
        &[],
    )
}

fn off_diagonal(matrix: &[f64]) -> Vec<f64> {
    let size = matrix.len().isqrt();
    (0..matrix.len())
        .filter(|index| index / size < index % size)
        .map(|index| matrix[index])
        .collect()
}

const EIGHT: [&[f64]; 2] =
    [&[4.0, 25.0, 120.0, 2.0, 28.0, 7.0, 27.0, 5.0], &[1.5, 3.5, 2.0, 2.5, 2.0, 3.0, 1.5, 2.5]];

fn sampled_correlations(model: &Model, rows: usize) -> Vec<f64> {
    let (dim, values) = (model.dim(), sample(model, rows));
    let columns: Vec<_> = (0..dim).map(|index| column(&values, dim, index)).collect();
    (0..dim)
        .flat_map(|i| (i + 1..dim).map(move |j| (i, j)))
        .map(|(i, j)| correlation(&columns[i], &columns[j]))
        .collect()
}

fn mean_miss(correlations: &[f64], target: f64) -> f64 {
    mean(&correlations.iter().map(|rho| (rho - target).abs()).collect::<Vec<_>>())
}

#[test]
fn eight_generalised_poisson_columns() {
    let model = counts("norta", 0.6, "genpoisson", &EIGHT).unwrap();
    assert_all_close(&off_diagonal(&get(&model, "attained")), &[0.6; 28], 1e-7);
    assert!(mean_miss(&sampled_correlations(&model, 2_000_000), 0.6) < 0.001);
    // The paper's figures come from 10^5 draws, where a correlation's standard error is 0.003.
    assert_close(
        mean_miss(
            &sampled_correlations(&counts("gaussian", 0.6, "genpoisson", &EIGHT).unwrap(), 400_000),
            0.6,
        ),
        0.0556,
        0.004,
    );
    let vine = counts("cvine", 0.6, "genpoisson", &EIGHT).unwrap();
    let attained = off_diagonal(&get(&vine, "attained"));
    assert_all_close(&attained[..7], &[0.6; 7], 1e-7);
    assert_all_close(
        &attained[13..22],
        &[0.5589, 0.6161, 0.5828, 0.6243, 0.5898, 0.5721, 0.6317, 0.5632, 0.6405],
        Z * 0.003,
    );
    assert_close(mean_miss(&attained, 0.6), 0.013, 0.003);
    assert_all_close(&sampled_correlations(&vine, 1_000_000), &attained, Z * 0.001);
}

#[test]
fn the_hardest_row_of_table_5() {
    let parameters: [&[f64]; 3] =
        [&[1.0, 3.0, 2.0, 2.0, 1.5], &[6.0, 5.0, 3.0, 4.0, 4.5], &[0.25, 0.2, 0.35, 0.15, 0.4]];
    let model = counts("norta", 0.5, "zigp", &parameters).unwrap();
    assert_all_close(&off_diagonal(&get(&model, "attained")), &[0.5; 10], 1e-7);
    assert_close(
        r(&[("m", &get(&model, "rho"))], &["min(eigen(matrix(m, 5))$values)"])[0][0],
        0.19,
        0.005,
    );
    assert_batches(&sample(&model, 4_000_000), 0.5, |batch| lagged(batch, 5, (1, 2, 0)));
}

#[test]
fn table_4_has_one_unattainable_pair() {
    let parameters: [&[f64]; 3] = [
        &[10.0, 15.0, 12.0, 20.0, 28.0, 17.0, 27.0, 13.0, 19.0, 25.0],
        &[1.5, 3.5, 1.5, 2.0, 2.5, 2.0, 3.0, 1.5, 1.5, 2.5],
        &[0.25, 0.15, 0.1, 0.3, 0.2, 0.17, 0.24, 0.24, 0.2, 0.15],
    ];
    let fails = |&(i, j): &(usize, usize)| {
        counts("norta", 0.9, "zigp", &parameters.map(|p| [p[i], p[j]]).each_ref().map(|p| &p[..]))
            .is_err()
    };
    let failing: Vec<_> = (0..10).flat_map(|j| (0..j).map(move |i| (i, j))).filter(fails).collect();
    assert_eq!(failing.len(), 1);
    assert_error(
        counts("norta", 0.9, "zigp", &parameters),
        ErrorKind::Infeasible,
        &format!("columns {} and {}:", failing[0].0 + 1, failing[0].1 + 1),
    );
    let repaired = counts("norta repair=nearest", 0.9, "zigp", &parameters).unwrap();
    let attained = off_diagonal(&get(&repaired, "attained"));
    assert_all_close(&attained, &[0.9; 45], 0.9 * 0.0717);
    assert_all_close(
        &sampled_correlations(&repaired, 400_000),
        &attained,
        Z * 0.25 / 400_000f64.sqrt(),
    );
}

#[test]
fn a_series_has_its_auto_and_cross_correlations() {
    assert_has_lags(&create(2, "model=norta window=3 marginals=gamma(4,1),poisson(2)", &LAGS));
}

#[test]
fn a_fit_takes_marginals_and_target_from_the_data() {
    let data = faithful();
    let acf = r(&[("d", &data)], &["acf(t(matrix(d, 2)), 1, plot = FALSE)$acf[2, , ]"]).remove(0);
    for marginals in ["auto", "step", "gamma,poisson"] {
        let model = fit(&data, 2, &format!("model=norta marginals={marginals}"));
        assert_batches(&sample(&model, 500_000), lagged(&data, 2, (0, 1, 0)), |batch| {
            lagged(batch, 2, (0, 1, 0))
        });
    }
    let series = fit(&data, 2, "model=norta window=2 repair=nearest");
    let target = get(&series, "target");
    assert_all_close(&[&target[8..10], &target[12..14]].concat(), &acf, 1e-12);
    assert_batches(&sample(&series, 500_000), get(&series, "attained")[12], |batch| {
        lagged(batch, 2, (1, 0, 1))
    });
    let awkward: Vec<_> =
        data.chunks(2).flat_map(|row| [row[0], 7.0, row[0], (row[1] - 70.0) * 6e306]).collect();
    let model = fit(&awkward, 4, "model=norta marginals=step");
    assert_all_close(
        &get(&model, "attained")[..4],
        &[1.0, 0.0, 1.0, lagged(&data, 2, (0, 1, 0))],
        2e-7,
    );
    assert!(sample(&model, 99).chunks(4).all(|row| row[0] == row[2] && row[1] == 7.0));
}

/// The values are from version 0.1.0, which decomposed the whole matrix in every round.
#[test]
fn a_long_series_is_repaired_as_released() {
    let cases: [(usize, usize, &[f64], _); 2] = [
        (1, 65, &[1.0, 0.9], [1.5387815556519757, 0.8671247667208314]),
        (
            2,
            32,
            &[1.0, 0.2, 0.2, 1.0, 0.8, 0.3, -0.1, 0.7],
            [0.9256771818961522, 0.2186709304834993],
        ),
    ];
    for (dim, window, first, released) in cases {
        let mut lags = first.to_vec();
        lags.resize(dim * dim * window, 0.0);
        let options = format!("model=norta window={window} repair=nearest marginals=normal(0,1)");
        assert_all_close(
            &sample(&create(dim, &options, &lags), 300)[300 * dim - 2..],
            &released,
            1e-9,
        );
    }
}

#[test]
fn spearman_targets_allow_for_ties() {
    let latent = |marginals: &str, target: f64| {
        get(&create(2, &format!("model=norta spearman={target} marginals={marginals}"), &[]), "rho")
            [1]
    };
    for target in [-0.99, -0.4, 0.0, 0.6, 1.0] {
        assert_close(
            latent("cauchy(0,1),lognormal(0,3)", target),
            2.0 * (FRAC_PI_6 * target).sin(),
            2e-7,
        );
        assert_close(latent("discrete(-5,0.5,80,0.5)", target), (FRAC_PI_2 * target).sin(), 1e-7);
    }
    // R integrates the mid-ranks' covariance, step by step.
    let exact = "p <- pbinom(0:3, 4, 0.5); a <- qnorm(p); mass <- dbinom(0:4, 4, 0.5)
        grade <- cumsum(mass) - mass / 2; rises <- outer(diff(grade), diff(grade))
        slope <- function(t) sum(rises * exp(-(outer(a^2, a^2, '+') - 2 * sin(t) * outer(a, a)) / (2 * cos(t)^2))) / (2 * pi)
        integrate(Vectorize(slope), 0, asin(rho), rel.tol = 1e-11)$value / sum(mass * (grade - 0.5)^2)";
    assert_close(r(&[("rho", &[latent("binomial(4,0.5)", 0.6)])], &[exact])[0][0], 0.6, 1e-7);

    let options =
        "model=norta matrix=spearman marginals=zigp(3,2,0.4),pareto(0.5,1),binomial(4,0.5)";
    let target = [1.0, 0.6, -0.3, 0.6, 1.0, 0.1, -0.3, 0.1, 1.0];
    let model = create(3, options, &target);
    assert_all_close(&get(&model, "attained"), &target, 1e-7);
    assert!(model.to_string().contains("target (Spearman): 0.6, -0.3, 0.1"), "{model}");
    assert_round_trips(&model, "");
    let series =
        create(1, "model=norta window=3 matrix=spearman marginals=poisson(0.7)", &[0.6, 0.3]);
    let found = r(
        &[("x", &sample(&model, 100_000)), ("y", &sample(&series, 200_000))],
        &["cor(t(matrix(x, 3)), method = 'spearman')", "acf(rank(y), 2, plot = FALSE)$acf[2:3]"],
    );
    assert_all_close(&found.concat(), &[&target[..], &[0.6, 0.3]].concat(), Z / 100_000f64.sqrt());

    // A coin's mid-rank has at most the correlation √3/2 with a continuous one.
    assert_error(
        try_create(2, "model=norta spearman=0.9 marginals=none,binomial(1,0.5)", &[]),
        ErrorKind::Infeasible,
        "the Spearman correlation 0.9 is outside the attainable range from -0.866025 to 0.866025",
    );
    for both in ["rho=0.1 spearman=0.1", "rho=0.1 matrix=spearman"] {
        assert_error(
            try_create(2, &format!("model=norta {both}"), &[]),
            ErrorKind::Option,
            "not both",
        );
    }
}

#[test]
fn gaps_do_not_weaken_a_series() {
    let truth = create(1, "model=gaussian window=2 rho=0.8 marginals=normal(3,2)", &[]);
    let estimates: Vec<_> = (0..10)
        .flat_map(|seed| {
            let (mut path, mut u) = (draw(&mut stream(&truth, seed, ""), 10_000), uniforms(seed));
            path.iter_mut().filter(|_| u() < 0.3).for_each(|value| *value = f64::NAN);
            let model = fit(&path, 1, "model=norta window=3 missing=keep marginals=normal");
            assert_eq!(model.warning(), None);
            get(&model, "attained")[1..3].to_vec()
        })
        .collect();
    assert_mean(&column(&estimates, 2, 0), 0.8);
    assert_mean(&column(&estimates, 2, 1), 0.64);
    assert!(sd(&column(&estimates, 2, 0)) < 0.015);
}

#[test]
fn no_pair_spans_a_gap() {
    // Every sequence is constant, and the next has the other sign.
    let sequences = |length: usize| -> Vec<f64> {
        let one = |index: usize| [vec![[1.0, -1.0][index % 2]; length], vec![f64::NAN]].concat();
        (0..40).flat_map(one).collect()
    };
    let options = "model=norta window=3 missing=keep";
    assert_all_close(&get(&fit(&sequences(3), 1, options), "target"), &[1.0; 9], 1e-12);
    assert_error(
        try_fit(&sequences(2), 1, options),
        ErrorKind::Data,
        "column 1 at lag 2: only 0 pairs",
    );
    let few = fit(&sequences(3)[..24], 1, options);
    assert!(few.warning().unwrap().contains("lag 2 rests on only 6 pairs"), "{few}");

    // A partly missing row is no gap, and its other values count.
    let mut data = faithful();
    data.iter_mut().step_by(6).for_each(|value| *value = f64::NAN);
    let model = fit(&data, 2, &format!("{options} repair=nearest marginals=normal"));
    let x = column(&data, 2, 1);
    assert_close(get(&model, "marginal_parameters")[2], mean(&x), 1e-12);
    assert_close(get(&model, "target")[6 + 5], lagged(&x, 1, (0, 0, 2)), 0.02);
    assert_round_trips(&model, "");
    assert_eq!(
        fit(&faithful(), 2, &format!("{options} repair=nearest")).to_bytes(),
        fit(&faithful(), 2, "model=norta window=3 repair=nearest").to_bytes()
    );
    let longer = data.repeat(4);
    survives_refusals(|| try_fit(&longer, 2, &format!("{options} repair=nearest")).map(drop));
    assert_error(try_fit(&data, 2, "model=norta missing=keep"), ErrorKind::Option, "missing=keep");
}
