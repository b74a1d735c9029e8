//! Families fitted to data.

use copula::ErrorKind;

use crate::common::*;
use crate::oracle::{assert_all_close, r};

#[test]
fn the_pseudo_likelihood_is_as_great_as_r_finds() {
    let data = sample(&create(2, "model=t nu=3 tau=0.15 marginals=gamma(2,1)", &[]), 400);
    let elliptical = "q <- (x^2 - 2 * a[1] * x * y + y^2) / (1 - a[1]^2)";
    for (family, start, density) in [
        (
            "clayton",
            "0.3",
            "(1 + a) * (u * v)^(-a - 1) * (u^-a + v^-a - 1)^(-2 - 1 / a)".to_string(),
        ),
        (
            "frank",
            "1",
            "a * -expm1(-a) * exp(-a * (u + v)) / (expm1(-a) + expm1(-a * u) * expm1(-a * v))^2"
                .into(),
        ),
        (
            "gumbel",
            "1.2",
            "eval(D(D(quote(exp(-((-log(u))^a + (-log(v))^a)^(1 / a))), 'u'), 'v'))".into(),
        ),
        ("fgm", "0.3", "1 + a * (1 - 2 * u) * (1 - 2 * v)".into()),
        (
            "gaussian",
            "0.2",
            format!(
                "x <- qnorm(u); y <- qnorm(v); {elliptical}; exp((x^2 + y^2 - q) / 2) / sqrt(1 - a^2)"
            ),
        ),
        (
            "t",
            "0.2, 3",
            format!(
                "x <- qt(u, a[2]); y <- qt(v, a[2]); {elliptical}; (1 + q / a[2])^(-a[2] / 2 - 1) / (2 * pi * sqrt(1 - a[1]^2) * dt(x, a[2]) * dt(y, a[2]))"
            ),
        ),
    ] {
        let script = format!("d <- matrix(d, 2); u <- rank(d[1, ]) / 401; v <- rank(d[2, ]) / 401; start <- c({start})
            best <- optim(start, function(a) -mean(log({{ {density} }})), method = 'BFGS', control = list(reltol = 1e-15, ndeps = start * 1e-5, maxit = 1000))
            c(best$par, 800 * best$value + 2 * length(start))");
        let model = fit(&data, 2, &format!("model={family}"));
        let parameters = model.get("theta").unwrap_or_else(|_| {
            [vec![get(&model, "rho")[1]], model.get("nu").unwrap_or_default()].concat()
        });
        assert_all_close(
            &[parameters, get(&model, "aic")].concat(),
            &r(&[("d", &data)], &[script])[0],
            2e-4,
        );
    }
}

#[test]
fn a_matrix_is_as_likely_as_r_finds() {
    let data = sample(&create(3, "model=clayton theta=1", &[]), 30);
    let script = "x <- qnorm(apply(matrix(d, ncol = 3, byrow = TRUE), 2, rank) / 31); whole <- function(a) matrix(c(1, a[1:2], a[1], 1, a[3], a[2:3], 1), 3)
        cost <- function(a) log(det(whole(a))) + mean(rowSums(x %*% solve(whole(a)) * x))
        whole(optim(cor(x)[c(2, 3, 6)], cost, control = list(reltol = 1e-15))$par)";
    assert_all_close(
        &get(&fit(&data, 3, "model=gaussian"), "rho"),
        &r(&[("d", &data)], &[script])[0],
        1e-6,
    );
}

#[test]
fn parameters_are_recovered() {
    for (dim, family, rest, name, truth) in [
        (5, "clayton", "", "theta", 2.0),
        (2, "clayton", "", "theta", -0.3),
        (5, "frank", "", "theta", 6.0),
        (2, "frank", "", "theta", -20.0),
        (5, "gumbel", "", "theta", 1.7),
        (4, "t", "rho=0.4", "nu", 4.0),
        (1, "frank", "window=2", "theta", 5.0),
        (1, "t", "window=2 rho=0.5", "nu", 3.0),
    ] {
        let model = create(dim, &format!("model={family} {rest} {name}={truth}"), &[]);
        let options = format!("model={family} window={}", model.window());
        let estimates: Vec<_> = (0..10)
            .map(|seed| {
                get(&fit(&draw(&mut stream(&model, seed, ""), 2000), dim, &options), name)[0]
            })
            .collect();
        assert_mean(&estimates, truth);
        assert!(sd(&estimates) < 0.25 * truth.abs());
    }
}

#[test]
fn best_tries_every_family_with_a_parameter() {
    for tau in [-0.2, 0.2] {
        let data = sample(&create(2, &format!("model=frank tau={tau}"), &[]), 300);
        let description = fit(&data, 2, "model=best").to_string();
        let ranking = description.lines().find_map(|line| line.split_once("by AIC: ")).unwrap().1;
        let tried: Vec<_> =
            ranking.split(", ").filter_map(|place| place.split(' ').next()).collect();
        for family in copula::Family::all() {
            let alone = fit(&data, 2, &format!("model={}", family.name()));
            assert_eq!(
                tried.contains(&family.name()),
                alone.get("parameters").is_ok(),
                "{family:?}: {ranking}"
            );
        }
    }
}

#[test]
fn best_finds_the_family() {
    for (dim, family, rest) in [
        (3, "gaussian", "rho=0.6"),
        (3, "t", "nu=3 rho=0.6"),
        (3, "clayton", "tau=0.4"),
        (2, "frank", "tau=-0.5"),
        (3, "gumbel", "tau=0.4"),
        (1, "gumbel", "tau=0.4 window=2"),
    ] {
        let source = create(dim, &format!("model={family} {rest}"), &[]);
        let options = format!("model=best window={}", source.window());
        let models: Vec<_> = (0..8)
            .map(|seed| fit(&draw(&mut stream(&source, seed, ""), 1000), dim, &options))
            .collect();
        // By chance, AIC prefers t for about one Gaussian sample in twelve.
        let found: Vec<_> = models
            .iter()
            .filter(|model| model.to_string().starts_with(&format!("{family} model")))
            .collect();
        assert!(found.len() >= 6, "{models:?}");
        let model = found[0];
        assert!(model.to_string().contains(&format!("fit by AIC: {family} ")), "{model}");
        let aic = get(model, "aic");
        assert!(
            aic.is_sorted()
                && aic.len()
                    == if dim == 3 {
                        9
                    } else if dim == 1 {
                        10
                    } else {
                        13
                    }
        );
    }
}

const ALL: [&str; 7] = ["gaussian", "t", "clayton", "frank", "gumbel", "fgm", "best"];

#[test]
fn slight_negative_dependence_fits() {
    let data = sample(&create(3, "model=gaussian tau=-0.01", &[]), 3000);
    let two: Vec<_> = data.chunks(3).flat_map(|row| [row[0], row[1]]).collect();
    for (values, dim, family) in ALL
        .map(|family| (&two, 2, family))
        .into_iter()
        .chain([(&data, 3, "clayton"), (&data, 3, "frank")])
    {
        let tau = get(&fit(values, dim, &format!("model={family}")), "tau");
        assert_close(tau[1 % tau.len()], -0.01, Z * (4.0 / 9.0 / 3000f64).sqrt());
    }
}

#[test]
fn identical_and_constant_columns_fit() {
    let x = noise(1, 300);
    let twins: Vec<_> = x.iter().flat_map(|&x| [x, x]).collect();
    for family in ALL.into_iter().filter(|&family| family != "fgm") {
        sample(&fit(&twins, 2, &format!("model={family}")), 500)
            .chunks(2)
            .for_each(|row| assert_close(row[0], row[1], 1e-4));
    }
    let (pair, wide) = (
        faithful(),
        faithful().chunks(2).flat_map(|row| [row[0], 7.0, row[1], -row[0]]).collect::<Vec<_>>(),
    );
    for family in ["gaussian", "t"] {
        let (options, model) =
            (format!("model={family}"), fit(&wide, 4, &format!("model={family}")));
        assert_eq!(
            get(&model, "rho")[..4],
            [1.0, 0.0, get(&fit(&pair, 2, &options), "rho")[1], -1.0]
        );
        assert_eq!(column(&sample(&model, 9), 4, 1), [7.0; 9]);
    }
    let padded: Vec<_> = pair.chunks(2).flat_map(|row| [row[0], 7.0, row[1]]).collect();
    assert_close(
        get(&fit(&padded, 3, "model=gumbel"), "theta")[0],
        get(&fit(&pair, 2, "model=gumbel"), "theta")[0],
        1e-6,
    );
}

#[test]
fn small_and_huge_samples_fit() {
    for (values, dim) in [
        (noise(1, 2), 1),
        (noise(1, 4), 2),
        (noise(1, 3 * 8), 8),
        (vec![1e308, -1e308, 0.0, 1.0, -1e308, 1e308], 2),
        (vec![3.0; 8], 2),
    ] {
        for family in ["gaussian", "t", "clayton", "frank", "gumbel", "best", "independent"] {
            assert!(
                sample(&fit(&values, dim, &format!("model={family}")), 300)
                    .iter()
                    .all(|value| value.is_finite())
            );
        }
    }
    assert_error(try_fit(&[1.0, 2.0], 2, "model=frank"), ErrorKind::Data, "1 rows");
    assert_error(try_fit(&noise(1, 30), 3, "model=fgm"), ErrorKind::Option, "two dimensions only");
}

#[test]
fn heaps_of_equal_values_invent_no_dependence() {
    let shapes: [fn(f64) -> f64; 3] = [f64::round, |u| f64::from(u > 0.8), |u| (u - 0.7).max(0.0)];
    for (shape, family) in shapes.into_iter().flat_map(|shape| ALL.map(|family| (shape, family))) {
        let model = fit(
            &Vec::from_iter(noise(1, 3000).into_iter().map(shape)),
            2,
            &format!("model={family}"),
        );
        assert_close(lagged(&sample(&model, 50_000), 2, (0, 1, 0)), 0.0, Z / 1500f64.sqrt());
    }
    let twins: Vec<_> = noise(1, 99).iter().flat_map(|u| [u.round(), 3.0 * u.round()]).collect();
    assert_eq!(get(&fit(&twins, 2, "model=gaussian"), "rho"), [1.0; 4]);
}

#[test]
fn doubtful_fits_earn_a_warning() {
    // Frank's copula has the data's rank correlation, but not its two clusters.
    let warning = fit(&faithful(), 2, "model=frank").warning().unwrap();
    assert!(warning.contains("values of columns 1 and 2 is 0.7"), "{warning}");
    // Spearman's rho is at most 1/3 in this family, and R gives 0.778 for the data.
    let warning = fit(&faithful(), 2, "model=fgm").warning().unwrap();
    assert!(warning.contains("is 0.3") && warning.contains("the data's 0.78"), "{warning}");
    let wide = sample(&create(30, "model=frank tau=0.4", &[]), 20);
    assert!(fit(&wide, 30, "model=gaussian").warning().unwrap().contains("20 rows are too few"));
    assert_close(get(&fit(&wide, 30, "model=best"), "tau")[0], 0.4, 0.15);
}
