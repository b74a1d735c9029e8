//! Marginals with heavy tails, those beyond the observed range, and those on listed values.

use copula::{ErrorKind, Layout, Model, Stream};

use crate::common::*;
use crate::memory::{measure, survives_refusals};
use crate::oracle::{assert_all_close, r};
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::assert_invariant;

const SCALE: &str = "discrete(2.5,0.2,-1,0.5,7,0,1e6,0.3)";

fn law(spec: &str) -> Model {
    create(1, &format!("marginals={spec}"), &[])
}

/// Independent values of a law.
fn values(spec: &str, seed: u64, count: usize) -> Vec<f64> {
    transform(&law(spec), &noise(seed, count))
}

fn parameters(model: &Model) -> Vec<f64> {
    get(model, "marginal_parameters")
}

/// A fitted marginal alone, so that `transform` gives its quantiles.
fn alone(values: &[f64], spec: &str) -> Model {
    fit(values, 1, &format!("model=independent marginals={spec}"))
}

#[track_caller]
fn assert_choice(model: &Model, name: &str) {
    let text = model.to_string();
    assert!(text.contains(&format!(": {name}(")) && text.contains(&format!(": {name} ")), "{text}");
}

#[test]
fn likelihoods_are_as_great_as_r_finds() {
    let student = "dt((x - a[2]) / a[3], a[1], log = TRUE) - log(a[3])";
    let gev =
        "{ t <- (1 + a[3] * (x - a[1]) / a[2])^(-1 / a[3]); (1 + a[3]) * log(t) - t - log(a[2]) }";
    let pareto =
        |start: &str| format!("-(1 + 1 / a[2]) * log1p(a[2] * (x - {start}) / a[1]) - log(a[1])");
    let cases = [
        ("student(2.5,3,0.01)", "student", 400, student.into()),
        ("student(0.6,-5,2)", "student", 5000, student.into()),
        ("gev(10,2,0.3)", "gev", 5000, gev.into()),
        ("gev(-4,0.5,-0.3)", "gev", 400, gev.into()),
        ("genpareto(1,2,0.4)", "genpareto", 5000, pareto("min(x)")),
        ("genpareto(1,2,-0.3)", "genpareto", 400, pareto("min(x)")),
        ("genpareto(1,2,0.2)", "genpareto(1,auto,auto)", 400, pareto("1")),
    ];
    for (spec, open, count, density) in cases {
        let x = values(spec, 1, count);
        let skipped = usize::from(open.starts_with("genpareto"));
        let (start, found) = (parameters(&law(spec)), parameters(&alone(&x, open)));
        let best = format!(
            "cost <- function(a) -sum({density}); control <- list(reltol = 1e-15, maxit = 9999, parscale = abs(start))
            optim(optim(start, cost, control = control)$par, cost, control = control)$par"
        );
        let truth = r(&[("x", &x), ("start", &start[skipped..])], &[best]).remove(0);
        for (found, truth) in found[skipped..].iter().zip(truth) {
            assert_close(*found, truth, 1e-5 * truth.abs());
        }
    }
}

#[test]
fn fixed_parameters_leave_every_value_a_density() {
    let x = values("gev(0,1,0.1)", 2, 300);
    for open in [
        "gev(auto,auto,0)",
        "gev(auto,auto,0.9)",
        "gev(auto,0.3,-0.5)",
        "gev(1,auto,-0.5)",
        "genpareto(auto,auto,-0.5)",
        "genpareto(auto,0.5,auto)",
        "student(3,auto,auto)",
    ] {
        let ends = transform(&alone(&x, open), &[0.0, 1.0]);
        assert!(x.iter().all(|x| (ends[0] - 1e-9..=ends[1]).contains(x)), "{open}: {ends:?}");
    }
    let heap: Vec<_> = x.iter().map(|x| x.max(0.7)).collect();
    assert_error(try_fit(&heap, 1, "marginals=student"), ErrorKind::Data, "heap up at 0.7");
}

#[test]
fn best_finds_the_far_quantiles_of_returns() {
    // 0.01·qt(0.001, 2.5), in R.
    let quantiles: Vec<_> = (0..12)
        .map(|seed| {
            let model = alone(&values("student(2.5,0,0.01)", seed, 2500), "best");
            assert_choice(&model, "student");
            transform(&model, &[0.001])[0]
        })
        .collect();
    assert_mean(&quantiles, -0.138_222);
    assert!(sd(&quantiles) < 0.03, "{quantiles:?}");
    for spec in ["gev(5,2,0.25)", "gev(0,1,-0.4)", "genpareto(-3,1,0.3)"] {
        let model = alone(&values(spec, 1, 3000), "best");
        assert_choice(&model, spec.split('(').next().unwrap());
        assert_eq!(model.warning(), None);
    }
}

#[test]
fn best_keeps_plain_laws_and_seldom_warns_of_them() {
    let (mut displaced, mut warned) = (0, 0);
    for (seed, spec) in
        (0..15).flat_map(|seed| ["normal(5,2)", "exponential(3)"].map(|s| (seed, s)))
    {
        let model = alone(&values(spec, seed, 200), "best");
        displaced += usize::from(
            ["student(", "gev(", "genpareto("].iter().any(|name| model.to_string().contains(name)),
        );
        warned += usize::from(model.warning().is_some());
    }
    // At rates of 5% and 1%, more have a chance of 3 in 1000.
    assert!(displaced <= 5 && warned <= 2, "{displaced} and {warned} of 30");
}

#[test]
fn best_warns_of_far_quantiles_out_of_proportion() {
    let too_far = values("mixture(0.7,normal(0,0.1),0.3,uniform(-3,3))", 1, 2000);
    let mut too_near = values("uniform(1,2)", 1, 2000);
    too_near.extend([-400.0, 400.0]);
    for x in [too_far, too_near] {
        let model = alone(&x, "best");
        assert!(model.warning().unwrap().contains("out of all proportion"), "{model}");
        assert_round_trips(&model, "");
    }
}

#[test]
fn a_large_sample_gets_the_fit_of_its_law_alone() {
    for (spec, name) in
        [("gamma(0.05,3)", "gamma"), ("beta(2,0.5)", "beta"), ("lognormal(0,6)", "lognormal")]
    {
        let x = values(spec, 1, 2500);
        assert_eq!(parameters(&alone(&x, "best")), parameters(&alone(&x, name)));
    }
}

/// The checkpoints are from version 0.1.0, which had neither the flexible laws nor the summary.
#[test]
fn a_refit_opens_a_released_checkpoint() {
    for (count, hex) in [
        (
            300,
            "89434f50554c410a01000000020000008c00000000000000810a5758f1e694143000000000000000\
64726177733d696e646570656e64656e7420656e67696e653d70636720746872656164733d312073\
696d643d6175746f0100000000000000000000000000000000000000000000000000000000000000\
010000000000000000000000000000006e440b8f",
        ),
        (
            2500,
            "89434f50554c410a01000000020000008c00000000000000c97999b5faab4ef93000000000000000\
64726177733d696e646570656e64656e7420656e67696e653d70636720746872656164733d312073\
696d643d6175746f0100000000000000000000000000000000000000000000000000000000000000\
0100000000000000000000000000000057b6299a",
        ),
    ] {
        let x: Vec<_> = (1..=count)
            .map(|i| f64::from(i * 37 % 1009 + i * i % 911 + 1) / 7.0 + f64::from(i) / 8192.0)
            .collect();
        let byte = |at: usize| u8::from_str_radix(&hex[at..at + 2], 16).unwrap();
        let checkpoint: Vec<_> = (0..hex.len()).step_by(2).map(byte).collect();
        let model = alone(&x, "best");
        Stream::from_bytes(&model, &checkpoint).unwrap();
        Stream::from_bytes(&Model::from_bytes(&model.to_bytes().unwrap()).unwrap(), &checkpoint)
            .unwrap();
    }
}

#[test]
fn noise_takes_the_new_marginals() {
    let path = sample(&create(1, "model=ngar noise=student(3,0,2)", &[0.5]), 3000);
    let model = fit(&path, 1, "model=ngar window=2 noise=best");
    assert_choice(&model, "student");
    assert_round_trips(&fit(&path, 1, "model=ngar window=2 noise=tails"), "");
    let path = sample(&create(1, "model=ngar noise=discrete(-1,0.25,3,0.75)", &[0.5]), 9000);
    let steps: Vec<_> = path.windows(2).map(|pair| pair[1] - 0.5 * pair[0]).collect();
    assert!(steps.iter().all(|step| ((step - 1.0).abs() - 2.0).abs() < 1e-12));
    assert_share(steps.iter().map(|&step| step < 0.0), 0.25);
}

#[test]
fn discrete_gives_its_values_with_their_probabilities() {
    let model = law(SCALE);
    assert_eq!(
        transform(&model, &[0.0, 0.5, 0.500_001, 0.7, 0.700_001, 1.0]),
        [-1.0, -1.0, 2.5, 2.5, 1e6, 1e6]
    );
    assert_eq!(parameters(&model), [2.5, 0.2, -1.0, 0.5, 7.0, 0.0, 1e6, 0.3]);
    assert_eq!(parameters(&alone(&[4.5, 1.0, 4.5, 4.5], "discrete")), [1.0, 0.25, 4.5, 0.75]);
    assert_eq!(sample(&law("discrete(-3,1)"), 2), [-3.0; 2]);
    // Two normal scores with the correlation ½ are both below 0 with the probability ⅓.
    let pair = create(2, &format!("model=gaussian rho=0.5 marginals={SCALE}"), &[]);
    let rows = draw_given(&mut stream(&pair, 1, ""), &[-1.0, f64::NAN], 9000);
    assert_share(rows.chunks(2).map(|row| row[1] == -1.0), 2.0 / 3.0);
    let refusal =
        stream(&pair, 1, "").sample_given(&[7.0, f64::NAN], 1, Layout::RowMajor, &mut [0.0; 2]);
    assert_error(refusal, ErrorKind::Argument, "7.0 is not a value of discrete(2.5,0.2,");
    let coins = create(2, "model=norta rho=0.5 marginals=discrete(9.5,0.5,-2,0.5)", &[]);
    assert_close(get(&coins, "rho")[1], 0.5f64.sqrt(), 1e-9);
}

#[test]
fn tails_keeps_the_body_and_reaches_past_the_data() {
    let estimates: Vec<_> = (0..30)
        .flat_map(|seed| {
            let model = alone(&values("genpareto(0,1,0.3)", seed, 2500), "tails");
            assert_eq!(model.warning(), None);
            let far = transform(&model, &[0.0, 0.9999]);
            assert!(far[0] >= 0.0, "positive data gave {}", far[0]);
            [parameters(&model)[7], far[1].ln()]
        })
        .collect();
    assert_mean(&column(&estimates, 2, 0), 0.3);
    assert_mean(&column(&estimates, 2, 1), ((1e4f64.powf(0.3) - 1.0) / 0.3).ln());

    let x = sorted(&values("t(4)", 1, 2500));
    let (model, body) = (alone(&x, "tails"), [0.07, 0.3, 0.5, 0.93]);
    assert_eq!(transform(&model, &body), transform(&alone(&x, "linear"), &body));
    let p = parameters(&model);
    assert_eq!([p[0], p[1], p[4], p[5]], [x[150], 150.5 / 2500.0, x[2349], 150.5 / 2500.0]);
    let excess = |end: &[f64]| end[2] * ((1e-6 / end[1]).powf(-end[3]) - 1.0) / end[3];
    let far = transform(&model, &[1e-6, 1.0 - 1e-6]);
    assert_all_close(&far, &[p[0] - excess(&p), p[4] + excess(&p[4..])], 1e-7);
    assert!(far[0] < x[0] && x[2499] < far[1]);
    // The estimate differs from the likelihood's maximum by a fraction of its standard error, 0.1.
    let greatest = "y <- x[2351:2500] - x[2350]
        optim(c(1, 0.1), function(a) sum(log(a[1]) + (1 + 1 / a[2]) * log1p(a[2] * y / a[1])))$par";
    assert_all_close(&p[6..], &r(&[("x", &x)], &[greatest])[0], 0.03);
}

#[test]
fn tails_respects_heaps_signs_and_whole_numbers() {
    let grid = sorted(&[noise(1, 3000), vec![0.0, 1e-300, 1e-9, 1.0 - 1e-9, 1.0]].concat());
    let quantiles = |x: &[f64]| {
        let found = transform(&alone(x, "tails"), &grid);
        assert!(found.is_sorted() && found.iter().all(|x| x.is_finite()));
        found
    };
    let rain: Vec<_> = values("normal(-1,2)", 1, 1000).iter().map(|x| x.max(0.0)).collect();
    let found = quantiles(&rain);
    assert!(found[0] == 0.0 && found[1800] == 0.0 && found[3004] > sorted(&rain)[999]);
    let counts = values("negbin(20,1)", 1, 1000);
    let found = quantiles(&counts);
    assert!(
        found.iter().all(|x| x.fract() == 0.0 && *x >= 0.0) && found[3004] > sorted(&counts)[999]
    );
    let losses: Vec<_> = values("lognormal(0,1)", 1, 1000).iter().map(|x| -x).collect();
    assert!(quantiles(&losses)[3004] <= 0.0);
    let capped: Vec<_> = values("lognormal(0,1)", 1, 1000).iter().map(|x| x.min(6.0)).collect();
    assert_eq!(quantiles(&capped)[3004], 6.0);
    quantiles(&values("normal(0,5e307)", 1, 200));
    for (x, words) in [
        (capped, "the upper end has too many ties"),
        (vec![1.5; 60], "both ends"),
        (values("pareto(0.5,1)", 1, 1000), "no mean"),
    ] {
        assert!(alone(&x, "tails").warning().unwrap().contains(words), "{words}");
    }
}

#[test]
fn given_values_and_matching_see_the_same_tails() {
    let x = values("student(6,1,2)", 1, 800);
    let whole: Vec<_> = x.iter().map(|x| (5.0 * x).round()).collect();
    for x in [x, whole] {
        // With nearly equal columns, a given value comes back in the other.
        let twice: Vec<_> = x.iter().flat_map(|&x| [x, x]).collect();
        let model = fit(&twice, 2, "model=norta marginals=tails");
        for value in transform(&alone(&x, "tails"), &[1e-5, 0.02, 0.4, 0.97, 1.0 - 1e-5]) {
            let row = draw_given(&mut stream(&model, 1, ""), &[value, f64::NAN], 1);
            assert_close(row[1], value, 1e-6 * value.abs());
        }
    }
    let data = faithful();
    let model = fit(&data, 2, "model=norta marginals=tails");
    assert_batches(&sample(&model, 200_000), lagged(&data, 2, (0, 1, 0)), |batch| {
        lagged(batch, 2, (0, 1, 0))
    });
}

#[test]
fn every_kind_takes_the_new_marginals() {
    let data = faithful();
    for kind in
        ["", "window=2", "model=gaussian", "model=gaussian window=2", "model=t", "model=clayton"]
    {
        let uniform = sample(&fit(&data, 2, &format!("{kind} marginals=none")), 600);
        for pair in [["tails", "tails"], ["gev", "discrete"], [SCALE, "student"]] {
            let model = fit(&data, 2, &format!("{kind} marginals={}", pair.join(",")));
            let found = sample(&model, 600);
            for (index, spec) in pair.into_iter().enumerate() {
                let expected =
                    transform(&alone(&column(&data, 2, index), spec), &column(&uniform, 2, index));
                assert_all_close(&column(&found, 2, index), &expected, 1e-6);
            }
            let mut stream = stream(&model, 1, "");
            assert_eq!(measure(|| (0..300).for_each(|_| stream.step(&mut [0.0; 2]).unwrap())).2, 0);
        }
    }
    let model = fit(&data[..120], 2, &format!("model=gaussian marginals=tails,{SCALE}"));
    assert_invariant(&model, "");
    assert_round_trips(&model, "");
    assert_forgeries_are_harmless(
        &fit(&data[..100], 2, &format!("model=independent marginals=tails,{SCALE}")),
        "",
    );
    let x = noise(1, 4200);
    survives_refusals(|| {
        let model = try_fit(&x, 2, "model=independent marginals=tails,discrete")?;
        Model::from_bytes(&model.to_bytes()?).map(drop)
    });
}

#[test]
fn mistakes_are_named() {
    for (spec, words) in [
        ("student(3)", "student(nu,location,scale)"),
        ("gev(0,0,1)", "scale must be above 0"),
        ("discrete(1,0.5,2)", "has 3 numbers"),
        ("discrete(1,0.5,2,0.6)", "sum to 1, not 1.1"),
        ("discrete(1,1.5,2,-0.5)", "the probability of 1.0"),
        ("discrete(1,0.5,1,0.5)", "1.0 is listed twice"),
        ("discrete", "without data"),
        ("tails", "without data"),
    ] {
        assert_error(try_create(1, &format!("marginals={spec}"), &[]), ErrorKind::Option, words);
    }
    assert_error(try_fit(&noise(1, 49), 1, "marginals=tails"), ErrorKind::Data, "at least 50");
    let refusal = try_create(2, "model=norta rho=0.1 marginals=gev(0,1,0.6)", &[]);
    assert_error(refusal, ErrorKind::Option, "no variance");
}
