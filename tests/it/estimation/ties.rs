//! Data with equal values.

use super::*;
use crate::oracle::r;

const SHAPES: [Shape; 4] = [
    |u| f64::from(u > 0.8),
    |u| (5.0 * u).floor(),
    |u| (u - 0.7).max(0.0),
    |u| if u < 0.06 { 0.0 } else { u },
];

fn seen(values: Vec<f64>, shape: Shape) -> Vec<f64> {
    values.into_iter().map(shape).collect()
}

#[test]
fn ties_hide_no_dependence() {
    for (dim, family, rest, truth) in [
        (2, "gaussian", "rho=0.8", 0.8),
        (4, "gaussian", "rho=0.8", 0.8),
        (2, "clayton", "theta=3", 3.0),
        (3, "gumbel", "theta=2", 2.0),
        (2, "frank", "theta=-6", -6.0),
        (1, "gaussian window=2", "rho=0.8", 0.8),
        (1, "gaussian window=3", "rho=0.6", 0.6),
    ] {
        for shape in SHAPES {
            let estimate = |seed| {
                let data = seen(simulated(dim, &format!("{family} {rest}"), 1500, seed), shape);
                let model = fit(&data, dim, &format!("model={family}"));
                assert!(dim == 1 || model.warning().is_none(), "{model}");
                dependence(&model)
            };
            let estimates = Vec::from_iter((0..8).map(estimate));
            assert_mean(&estimates, truth);
            assert!(sd(&estimates) < 0.3 * f64::abs(truth), "{family} {estimates:?}");
        }
    }
}

#[test]
fn tied_t_data_keeps_its_nu() {
    let fits = Vec::from_iter((0..6).map(|seed| {
        fit(&seen(simulated(2, "t nu=3 rho=0.5", 3000, seed), |u| (8.0 * u).floor()), 2, "model=t")
    }));
    assert_mean(&Vec::from_iter(fits.iter().map(dependence)), 0.5);
    assert_mean(&Vec::from_iter(fits.iter().map(|model| 1.0 / get(model, "nu")[0])), 1.0 / 3.0);
}

#[test]
fn the_likelihood_of_intervals_is_as_great_as_r_finds() {
    let data = seen(simulated(2, "clayton theta=2", 300, 1), SHAPES[1]);
    let truth = r(
        &[("d", &data)],
        &["d <- matrix(d, 2); n <- table(d[1, ], d[2, ]); u <- c(0, cumsum(rowSums(n))) / 300; v <- c(0, cumsum(colSums(n))) / 300
        mass <- function(a) t(diff(t(diff(outer(u, v, function(u, v) (u^-a + v^-a - 1)^(-1 / a))))))
        best <- optimize(function(a) sum(n * log(mass(a) / outer(diff(u), diff(v)))), c(0.1, 9), maximum = TRUE, tol = 1e-9)
        c(best$maximum, 2 - 2 * best$objective)"],
    );
    let model = fit(&data, 2, "model=clayton");
    assert_close(dependence(&model), truth[0][0], 1e-4);
    assert_close(get(&model, "aic")[0], truth[0][1], 1e-6);
}

#[test]
fn neither_order_nor_seed_moves_a_tied_fit() {
    for (family, shape) in
        ["gaussian", "t", "clayton", "best"].into_iter().zip(SHAPES.into_iter().rev())
    {
        let data = seen(simulated(2, "clayton theta=1", 100, 1), shape);
        let other = fit(&shuffled(&data, 2), 2, &format!("model={family} seed=5 threads=2"));
        let model = fit(&data, 2, &format!("model={family}"));
        assert_close(dependence(&model), dependence(&other), 1e-9);
    }
}

#[test]
fn best_sees_through_ties() {
    for family in ["clayton", "gumbel", "gaussian"] {
        let data = seen(simulated(3, &format!("{family} tau=0.5"), 3000, 1), SHAPES[1]);
        let model = fit(&data, 3, "model=best");
        assert!(model.to_string().starts_with(family), "{model}");
        let tau = get(&model, "tau");
        assert_close(tau[1 % tau.len()], 0.5, Z * 0.012);
    }
}

#[test]
fn many_tied_columns_give_a_valid_matrix() {
    let data = seen(simulated(30, "gaussian rho=0.5", 60, 1), f64::round);
    let model = fit(&data, 30, "model=gaussian");
    assert_close((get(&model, "rho").iter().sum::<f64>() - 30.0) / 870.0, 0.5, 0.2);
    assert!(pdf(&model, &[0.4; 30]) > 0.0);
}

#[test]
fn a_pair_that_one_theta_misses_is_named() {
    for family in ["gumbel", "frank"] {
        let mut data = simulated(4, &format!("{family} tau=0.65"), 1000, 1);
        assert_eq!(fit(&data, 4, &format!("model={family}")).warning(), None);
        data.chunks_mut(4).for_each(|row| row[3] = 1.0 - row[3]);
        for data in [data.clone(), seen(data, SHAPES[1])] {
            let faults = fit(&data, 4, &format!("model={family}")).faults();
            assert!(faults.contains(&copula::Fault::Correlation), "{faults:?}");
        }
    }
    let mut wide = noise(1, 500 * 90);
    wide.chunks_mut(90).for_each(|row| row[71] += row[46] - 0.5);
    let warning = fit(&wide, 90, "model=frank").warning().unwrap();
    assert!(warning.contains("the ranks of columns 47 and 72"), "{warning}");
}
