//! Standard distributions: their quantiles, and fitting them.

use copula::{ErrorKind, Model};

use crate::common::*;
use crate::oracle::{assert_all_close, r};
use crate::paper;

fn law(spec: &str) -> Model {
    create(1, &format!("marginals={spec}"), &[])
}

/// From 1e-12 to 1 − 1e-12, dense in both tails and in the middle.
fn probabilities() -> Vec<f64> {
    let tails = (0..480).map(|i| 10f64.powf(-12.0 + f64::from(i) / 41.0));
    sorted(
        &tails
            .flat_map(|p| [p, 1.0 - p])
            .chain(noise(1, 600))
            .chain([0.5, 0.01])
            .collect::<Vec<_>>(),
    )
}

/// Ours, and R's name for it with its arguments.
const CONTINUOUS: [(&str, &str, &str); 37] = [
    ("normal(3,2)", "norm", "3,2"),
    ("normal(1e9,1e-3)", "norm", "1e9,1e-3"),
    ("lognormal(1,0.5)", "lnorm", "1,0.5"),
    ("lognormal(0,8)", "lnorm", "0,8"),
    ("exponential(4)", "exp", "1/4"),
    ("gamma(0.5,1)", "gamma", "0.5"),
    ("gamma(0.05,2)", "gamma", "0.05,1/2"),
    ("gamma(7,3)", "gamma", "7,1/3"),
    ("gamma(1e6,1)", "gamma", "1e6"),
    ("weibull(0.3,2)", "weibull", "0.3,2"),
    ("weibull(40,1)", "weibull", "40,1"),
    ("beta(200,2)", "beta", "200,2"),
    ("beta(0.1,0.4)", "beta", "0.1,0.4"),
    ("beta(3,1.5)", "beta", "3,1.5"),
    ("beta(1e5,2e5)", "beta", "1e5,2e5"),
    ("beta(0.5,1e6)", "beta", "0.5,1e6"),
    ("t(0.5)", "t", "0.5"),
    ("t(1)", "t", "1"),
    ("t(5)", "t", "5"),
    ("t(1e7)", "t", "1e7"),
    ("chisq(1)", "chisq", "1"),
    ("chisq(33.3)", "chisq", "33.3"),
    ("cauchy(-1,2)", "cauchy", "-1,2"),
    ("uniform(-2,5)", "unif", "-2,5"),
    ("pareto(3.7,1.7)", "pareto", "3.7,1.7"),
    ("triangular(1,2,5)", "triangular", "1,2,5"),
    ("triangular(0,0,1)", "triangular", "0,0,1"),
    ("beta(2,3,-1,4)", "ranged", "2,3,-1,4"),
    ("student(2.5,3,0.01)", "student", "2.5,3,0.01"),
    ("gev(1,2,0.3)", "gev", "1,2,0.3"),
    ("gev(1,2,0)", "gumbel", "1,2"),
    ("gev(1,2,1e-13)", "gumbel", "1,2"),
    ("gev(1,2,-1.5)", "gev", "1,2,-1.5"),
    ("genpareto(0,2,0.7)", "genpareto", "0,2,0.7"),
    ("genpareto(0,4,0)", "exp", "1/4"),
    ("genpareto(5,2,-0.4)", "genpareto", "5,2,-0.4"),
    ("genpareto(-2,7,-1)", "unif", "-2,5"),
];

const OWN_LAWS: &str = "qpareto <- function(p, a, b) b * (1 - p)^(-1 / a)
    qtriangular <- function(p, a, m, b) ifelse(p < (m - a) / (b - a), a + sqrt(p * (b - a) * (m - a)), b - sqrt((1 - p) * (b - a) * (b - m)))
    ptriangular <- function(x, a, m, b) ifelse(x < m, (x - a)^2 / (b - a) / (m - a), 1 - (b - x)^2 / (b - a) / (b - m))
    ppareto <- function(x, a, b) 1 - (b / x)^a
    qranged <- function(p, a, b, lo, hi) lo + (hi - lo) * qbeta(p, a, b)
    pranged <- function(x, a, b, lo, hi) pbeta((x - lo) / (hi - lo), a, b)
    qstudent <- function(p, nu, m, s) m + s * qt(p, nu)
    pstudent <- function(x, nu, m, s) pt((x - m) / s, nu)
    qgev <- function(p, m, s, k) m + s * ((-log(p))^-k - 1) / k
    pgev <- function(x, m, s, k) exp(-(1 + k * (x - m) / s)^(-1 / k))
    qgumbel <- function(p, m, s) m - s * log(-log(p))
    pgumbel <- function(x, m, s) exp(-exp((m - x) / s))
    qgenpareto <- function(p, m, s, k) m + s * expm1(-k * log1p(-p)) / k
    pgenpareto <- function(x, m, s, k) 1 - (1 + k * (x - m) / s)^(-1 / k)
    0";

#[test]
fn quantiles_agree_with_r() {
    let p = probabilities();
    let found = CONTINUOUS.map(|(spec, ..)| transform(&law(spec), &p));
    let mut script = vec![OWN_LAWS.to_string()];
    for (index, (_, name, arguments)) in CONTINUOUS.iter().enumerate() {
        script.push(format!("q{name}(p, {arguments})"));
        script.push(format!("p{name}(x[{index} * length(p) + seq_along(p)], {arguments})"));
    }
    let truth = r(&[("p", &p), ("x", &found.concat())], &script);
    for ((found, truth), (spec, ..)) in found.iter().zip(truth[1..].chunks(2)).zip(CONTINUOUS) {
        for (index, (&x, &p)) in found.iter().zip(&p).enumerate() {
            let (quantile, back) = (truth[0][index], truth[1][index]);
            // Stricter than 1e-10 in probability: that share of the tail, or the rounding near 1.
            let near = (back - p).abs() <= 1e-10 * p.min(1.0 - p) + 3e-16 * p;
            assert!(
                (x - quantile).abs() <= 1e-9 * quantile.abs() || near,
                "{spec} at {p:e}: {x:e}, not {quantile:e}"
            );
        }
    }
}

#[test]
fn quantiles_that_broke_other_libraries() {
    let truth = r(&[], &["qgamma(0.01, 0.5)", "qbeta(1e-60, 200, 2)"]);
    for ((spec, p), truth) in
        [("gamma(0.5,1)", 0.01), ("beta(200,2)", 1e-60)].into_iter().zip(truth)
    {
        assert_close(transform(&law(spec), &[p])[0], truth[0], 1e-9 * truth[0]);
    }
}

#[test]
fn quantiles_are_monotone_and_finite() {
    // Neighbouring doubles round the edges of the tables' cells, and both ends.
    let edges = (1..22).flat_map(|octave| {
        (16..32).map(move |step| f64::from(step) / 32.0 / f64::from(1 << octave))
    });
    let near = edges.flat_map(|p| [p, 1.0 - p]).flat_map(|p: f64| [p.next_down(), p, p.next_up()]);
    let p = sorted(
        &near
            .chain(probabilities())
            .chain([0.0, 1e-300, 1e-100, 0.5f64.next_up(), 1.0])
            .collect::<Vec<_>>(),
    );
    let extreme = [
        "gamma(1e-6,1)",
        "gamma(1e10,1e290)",
        "beta(1e-6,1e-6)",
        "beta(1e10,1e10)",
        "t(1e-6)",
        "gev(0,1e300,40)",
        "genpareto(0,1,-1e5)",
        "lognormal(700,30)",
        "weibull(1e-6,1)",
        "normal(0,1e308)",
        "mixture(0.5,uniform(0,1),0.5,uniform(2,3))",
        "mixture(0.999,normal(0,1),0.001,cauchy(1e6,1))",
        "poisson(1e9)",
        "negbin(3,0.01)",
    ];
    for spec in CONTINUOUS.map(|law| law.0).into_iter().chain(extreme) {
        let x = transform(&law(spec), &p);
        assert!(x.iter().all(|x| x.is_finite()), "{spec}");
        if let Some(at) = x.windows(2).position(|pair| pair[0] > pair[1]) {
            panic!("{spec} falls from {:e} to {:e} at {:e}", x[at], x[at + 1], p[at]);
        }
    }
}

#[test]
fn counts_agree_with_r() {
    let generalised = |mu: f64, phi: f64, omega: f64| {
        format!("k <- 0:20000; rate <- {mu} + ({phi} - 1) * k
            mass <- (1 - {omega}) * exp(log({mu}) + (k - 1) * log(rate) - k * log({phi}) - rate / {phi} - lgamma(k + 1)) + {omega} * (k == 0)
            above <- rev(cumsum(rev(mass)))[-1]
            sapply(p, function(p) if (p < 0.5) sum(cumsum(mass) < p) else sum(above > 1 - p))")
    };
    let both_tails = |name: &str, arguments: &str| {
        format!(
            "ifelse(p < 0.5, q{name}(p, {arguments}), q{name}(1 - p, {arguments}, lower.tail = FALSE))"
        )
    };
    let cases = [
        ("binomial(10,0.3)", both_tails("binom", "10, 0.3")),
        ("binomial(1,0.5)", both_tails("binom", "1, 0.5")),
        ("binomial(1e6,0.999)", "k <- 998000:1e6; 998000 + sapply(p, function(p) if (p < 0.5) sum(pbinom(k, 1e6, 0.999) < p) else sum(pbinom(k, 1e6, 0.999, FALSE) > 1 - p))".into()),
        ("binomial(5,1)", both_tails("binom", "5, 1")),
        ("poisson(0.01)", both_tails("pois", "0.01")),
        ("poisson(4e6)", both_tails("pois", "4e6")),
        ("negbin(4,0.3)", both_tails("nbinom", "mu = 4, size = 0.3")),
        ("negbin(50,1e4)", both_tails("nbinom", "mu = 50, size = 1e4")),
        ("genpoisson(25,3.5)", generalised(25.0, 3.5, 0.0)),
        ("zigp(2,4,0.15)", generalised(2.0, 4.0, 0.15)),
        ("zigp(400,1,0.3)", generalised(400.0, 1.0, 0.3)),
    ];
    let p = probabilities();
    for ((spec, _), truth) in
        cases.iter().zip(r(&[("p", &p)], &cases.each_ref().map(|case| &case.1)))
    {
        assert_eq!(transform(&law(spec), &p), truth, "{spec}");
    }
}

#[test]
fn a_mixture_inverts_its_distribution_function() {
    let p = probabilities();
    let x = transform(&law("mixture(0.3,normal(0,1),0.7,gamma(9,2))"), &p);
    assert_all_close(
        &r(&[("x", &x)], &["0.3 * pnorm(x) + 0.7 * pgamma(x, 9, 1 / 2)"])[0],
        &p,
        1e-10,
    );
}

#[test]
fn every_kind_draws_the_quantiles_of_its_copula() {
    let data = faithful();
    for spec in ["gamma(2,1)", "poisson(30)", "normal(1,2)", "zigp(3,2,0.2)"] {
        let makers: [&dyn Fn(&str) -> Model; 6] = [
            &|m| create(2, &format!("marginals={m}"), &[]),
            &|m| create(2, &format!("model=gaussian rho=0.5 marginals={m}"), &[]),
            &|m| create(2, &format!("model=t nu=3 rho=0.5 marginals={m}"), &[]),
            &|m| create(1, &format!("model=frank theta=3 window=2 marginals={m}"), &[]),
            &|m| create(1, &format!("model=brownian marginals={m}"), &[]),
            &|m| fit(&data, 2, &format!("marginals={m}")),
        ];
        for make in makers {
            assert_all_close(
                &sample(&make(spec), 3000),
                &transform(&law(spec), &sample(&make("none"), 3000)),
                1e-7,
            );
        }
    }
}

fn fitted(values: &[f64], options: &str) -> Vec<f64> {
    get(&fit(values, 1, options), "marginal_parameters")
}

#[test]
fn likelihoods_are_as_great_as_r_finds() {
    for (spec, density) in [
        ("normal(3,2)", "dnorm(x, a[1], a[2], TRUE)"),
        ("lognormal(1,0.5)", "dlnorm(x, a[1], a[2], TRUE)"),
        ("exponential(4)", "dexp(x, 1 / a[1], TRUE)"),
        ("gamma(0.4,2)", "dgamma(x, a[1], 1 / a[2], log = TRUE)"),
        ("weibull(3,5)", "dweibull(x, a[1], a[2], TRUE)"),
        ("beta(3,1.5)", "dbeta(x, a[1], a[2], log = TRUE)"),
        ("t(4)", "dt(x, a[1], log = TRUE)"),
        ("chisq(6)", "dchisq(x, a[1], log = TRUE)"),
        ("cauchy(2,3)", "dcauchy(x, a[1], a[2], TRUE)"),
        ("poisson(7)", "dpois(x, a[1], TRUE)"),
        ("negbin(6,2)", "dnbinom(x, mu = a[1], size = a[2], log = TRUE)"),
        (
            "zigp(8,2,0.3)",
            "{ m <- a[1] + (a[2] - 1) * x; log(a[3] * (x == 0) + (1 - a[3]) * a[1] * m^(x - 1) * a[2]^-x * exp(-m / a[2]) / factorial(x)) }",
        ),
    ] {
        let (x, start) = (sample(&law(spec), 500), get(&law(spec), "marginal_parameters"));
        let best = format!(
            "optim(start, function(a) -sum({density}), method = 'BFGS', control = list(reltol = 1e-15, ndeps = 1e-6 * start))$par"
        );
        let name = spec.split('(').next().unwrap();
        assert_all_close(
            &fitted(&x, &format!("marginals={name}")),
            &r(&[("x", &x), ("start", &start)], &[best])[0],
            2e-4,
        );
    }
}

#[test]
fn fits_recover_their_parameters() {
    for (spec, open, options) in [
        ("genpoisson(10,2)", "genpoisson", ""),
        ("binomial(12,0.4)", "binomial(12,auto)", ""),
        ("beta(2,3,1,9)", "beta(auto,auto,1,9)", ""),
        ("triangular(1,2,5)", "triangular", "estimate=distance"),
        ("weibull(2,3)", "weibull", "estimate=distance"),
        ("pareto(3,2)", "pareto", "estimate=distance"),
        ("mixture(0.3,normal(0,1),0.7,normal(5,2))", "mixture(normal,normal)", ""),
        ("mixture(0.95,normal(0,1),0.05,normal(100,0.2))", "mixture(normal,normal)", ""),
        ("mixture(0.6,normal(12,1),0.4,exponential(2))", "mixture(normal,exponential)", ""),
    ] {
        let (model, truth) = (law(spec), get(&law(spec), "marginal_parameters"));
        let fits = (0..12).map(|seed| {
            fitted(
                &draw(&mut stream(&model, seed, ""), 1000),
                &format!("marginals={open} {options}"),
            )
        });
        let fits: Vec<_> = fits.flatten().collect();
        for (index, &truth) in truth.iter().enumerate() {
            let estimates = column(&fits, fits.len() / 12, index);
            assert_mean(&estimates, truth);
            assert!(sd(&estimates) <= 0.1 * truth.max(1.0), "{spec}: {estimates:?}");
        }
    }
    let x = [3.0, 4.5, 2.0, 7.0];
    assert_eq!(fitted(&x, "marginals=uniform"), [2.0, 7.0]);
    assert_all_close(
        &fitted(&x, "marginals=pareto"),
        &[4.0 / x.iter().map(|x| (x / 2.0f64).ln()).sum::<f64>(), 2.0],
        1e-12,
    );
}

#[test]
fn the_distance_is_the_least_that_r_finds() {
    let x = column(&faithful(), 2, 0);
    let cost = "function(a) mean(((rank(x) - 0.5) / length(x) - a[1] * pnorm(x, a[2], a[3]) - (1 - a[1]) * pnorm(x, a[4], a[5]))^2)";
    let best = r(
        &[("x", &x)],
        &[format!(
            "optim(c(0.35, 2, 0.3, 4.3, 0.4), {cost}, method = 'BFGS', control = list(reltol = 1e-15))$par"
        )],
    );
    let found = fitted(&x, "marginals=mixture(normal,normal)");
    assert_all_close(&[&found[..3], &found[4..]].concat(), &best[0], 1e-3);
    assert_eq!(found, fitted(&x, "marginals=mixture(normal,normal) seed=1"));
}

#[test]
fn best_reports_its_ranking() {
    for spec in [
        "normal(0,3)",
        "lognormal(0,1)",
        "gamma(3,5)",
        "weibull(4,1)",
        "beta(2,0.5)",
        "cauchy(9,1)",
        "pareto(2,1)",
        "uniform(3,4)",
        "triangular(2,3,9)",
        "binomial(8,0.5)",
        "zigp(9,2,0.3)",
    ] {
        let (text, name) = (
            fit(&sample(&law(spec), 3000), 1, "marginals=best").to_string(),
            spec.split('(').next().unwrap(),
        );
        assert!(
            text.contains(&format!("marginals: {name}("))
                && text.contains(&format!("column 1 by AIC: {name} ")),
            "{text}"
        );
    }
    let x = sample(&law("normal(0,3)"), 200);
    let aic = r(&[("x", &x)], &["AIC(lm(x ~ 1))"])[0][0];
    assert!(fit(&x, 1, "marginals=best").to_string().contains(&format!("normal {aic:.2}")[..11]));
    assert_eq!(sample(&fit(&[2.5; 9], 1, "marginals=best"), 2), [2.5; 2]);
}

#[test]
fn rounding_does_not_bias_the_distance() {
    let x: Vec<_> = sample(&law("normal(10,2)"), 2000).iter().map(|x| x.round()).collect();
    assert_close(
        fitted(&x, "marginals=normal estimate=distance")[0],
        10.0,
        Z * 2.1 / 2000f64.sqrt(),
    );
}

#[test]
fn best_copes_with_heaps_and_large_counts() {
    let rain: Vec<_> = noise(1, 500).iter().map(|u| (-(u / 0.4).ln()).max(0.0)).collect();
    let model = fit(&rain, 1, "marginals=best");
    assert_mean(&sample(&model, 9999), mean(&rain));
    assert!(
        model.warning().unwrap().starts_with(
            "marginals, column 1: its fitted distribution function is off by up to 0."
        )
    );
    let bytes: Vec<_> = sample(&law("lognormal(12,2)"), 1000).iter().map(|x| x.round()).collect();
    let model = fit(&bytes, 1, "marginals=best");
    assert!(
        model.to_string().contains("marginals: lognormal(") && model.warning().is_none(),
        "{model}"
    );
}

/// Method 3 of Strelen and Nassaj (2007) on their example 1.
#[test]
fn the_papers_example_with_weibull_marginals() {
    let data = paper::example_1(4000);
    let model = fit(&data, 2, "k=1000 marginals=weibull");
    // The paper's estimates come from another sample; a shape's standard error is 0.78·shape/√n.
    for (found, paper) in
        get(&model, "marginal_parameters").into_iter().zip([3.06, 0.983, 2.65, 1.48])
    {
        assert_close(found, paper, Z * 0.78 * paper * (2.0 / 4000f64).sqrt());
    }
    paper::assert_reaches(
        paper::difference(&data, 2, |seed| draw(&mut stream(&model, seed, ""), 16_000)),
        (0.022, 0.003),
    );
}

#[test]
fn mistakes_are_named() {
    for (spec, words) in [
        ("gamma(2)", "gamma(shape,scale)"),
        ("gamma", "needs all its parameters"),
        ("gamma(shape=2,1)", "by position"),
        ("normal(0,0)", "sd must be above 0"),
        ("uniform(2,1)", "lo must be below hi"),
        ("binomial(2.5,0.5)", "whole"),
        ("linear", "without data"),
        ("gauss(0,1)", "normal(mean,sd)"),
        ("mixture(0.5,normal(0,1),0.6,normal(1,1))", "sum to 1"),
        ("mixture(0.5,poisson(1),0.5,normal(1,1))", "continuous"),
        ("triangular(0,2,1)", "mode"),
    ] {
        assert_error(try_create(1, &format!("marginals={spec}"), &[]), ErrorKind::Option, words);
    }
    assert_error(try_create(1, "marginals=poisson(1e14)", &[]), ErrorKind::Limit, "limit");
    for (values, spec, words) in [
        ([1.0, -2.0, 3.0], "gamma", "-2.0"),
        ([1.0, 2.5, 3.0], "poisson", "2.5 is not a count"),
        ([1.0; 3], "normal", "all equal"),
        ([1.0, 2.0, 3.0], "beta", "between 0 and 1"),
    ] {
        assert_error(try_fit(&values, 1, &format!("marginals={spec}")), ErrorKind::Data, words);
    }
}
