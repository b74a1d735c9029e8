//! `missing=keep`.

use copula::ErrorKind;

use super::*;
use crate::memory::survives_refusals;
use crate::storage::assert_round_trips;

const KEEP: &str = "model=gaussian missing=keep";

fn with_gaps(values: &[f64], share: f64, seed: u64) -> Vec<f64> {
    let mut uniform = uniforms(seed);
    values.iter().map(|&value| if uniform() < share { f64::NAN } else { value }).collect()
}

#[test]
fn a_series_keeps_its_dependence_across_gaps() {
    for (source, fitted, truth) in [
        ("gaussian rho=0.8", "gaussian window=2", 0.8),
        ("gaussian rho=0.8", "gaussian window=4", 0.8),
        ("t nu=4 rho=0.6", "t window=2", 0.6),
        ("frank theta=6", "frank window=2", 6.0),
        ("frank theta=6", "best window=2", 6.0),
    ] {
        let estimate = |seed| {
            let path =
                with_gaps(&simulated(1, &format!("{source} window=2"), 3000, seed), 0.3, seed);
            dependence(&fit(&path, 1, &format!("model={fitted} missing=keep")))
        };
        let estimates = Vec::from_iter((0..6).map(estimate));
        assert_mean(&estimates, truth);
        assert!(sd(&estimates) < 0.06 * truth);
    }
}

#[test]
fn no_pair_joins_two_sequences() {
    let model = create(1, "model=gaussian window=2 rho=0.8", &[]);
    let paths = crate::chains::paths(&model, None, 3, 4000);
    let panel: Vec<_> = paths.chunks(3).flat_map(|path| [path, &[f64::NAN]].concat()).collect();
    let rho = get(&fit(&panel, 1, &format!("{KEEP} window=3")), "rho");
    assert_close(rho[1], 0.8, Z * 0.36 / 4000f64.sqrt());
    assert_close(rho[2], 0.64, Z * 0.59 / 4000f64.sqrt());
    assert_error(try_fit(&panel, 1, &format!("{KEEP} window=4")), ErrorKind::Data, "without a gap");
}

#[test]
fn partly_missing_rows_of_a_series_count() {
    let model = create(2, "model=gaussian window=3", &crate::chains::LAGS);
    let refit = fit(&with_gaps(&sample(&model, 40_000), 0.3, 1), 2, &format!("{KEEP} window=3"));
    crate::oracle::assert_all_close(&get(&refit, "rho"), &get(&model, "rho"), 2.0 * Z / 200.0);
}

/// The second column is missing in 80% of the rows in which the first is high.
fn biased(seed: u64, shape: Shape) -> Vec<f64> {
    let (mut data, mut uniform) =
        (simulated(3, "gaussian rho=0.7 marginals=normal(0,1)", 1500, seed), uniforms(seed));
    for row in data.chunks_mut(3) {
        row[1] = if row[0] > 0.0 && uniform() < 0.8 { f64::NAN } else { shape(row[1]) };
        row[2] = if uniform() < 0.1 { f64::NAN } else { row[2] };
    }
    data
}

#[test]
fn values_missing_at_random_bias_nothing() {
    let (whole, sign): (Shape, Shape) = (|y| y, |y| f64::from(y > 0.0));
    for (shape, centre, spread) in [(whole, 0.0, 1.0), (sign, 0.5, 0.5)] {
        let fits = Vec::from_iter((0..8).map(|seed| fit(&biased(seed, shape), 3, KEEP)));
        for entry in [1, 2, 5] {
            let estimates = Vec::from_iter(fits.iter().map(|model| get(model, "rho")[entry]));
            assert_mean(&estimates, 0.7);
            assert!(sd(&estimates) < 0.05);
        }
        let columns = Vec::from_iter(fits.iter().map(|model| column(&sample(model, 50_000), 3, 1)));
        assert_mean(&Vec::from_iter(columns.iter().map(|y| mean(y))), centre);
        assert_close(mean(&Vec::from_iter(columns.iter().map(|y| sd(y)))), spread, Z * 0.01);
        assert!(fits.iter().all(|model| model.warning().is_none()));
    }
}

#[test]
fn a_fit_with_gaps_is_a_model_like_any_other() {
    let data = &biased(1, f64::round)[..600];
    let model = fit(data, 3, KEEP);
    assert_round_trips(&model, "");
    assert!(column(&sample(&model, 999), 3, 1).iter().all(|y| y.fract() == 0.0));
    assert_eq!(
        sample(&fit(&shuffled(data, 3), 3, &format!("{KEEP} threads=2")), 9),
        sample(&model, 9)
    );
    let sparse = with_gaps(&noise(1, 1200), 0.01, 2);
    survives_refusals(|| try_fit(&sparse, 2, KEEP).map(drop));
    let whole = simulated(2, "frank theta=3", 99, 1);
    assert_eq!(
        sample(&fit(&[&whole[..], &[f64::NAN; 2]].concat(), 2, KEEP), 9),
        sample(&fit(&whole, 2, "model=gaussian"), 9)
    );
    for family in ["t", "clayton", "best"] {
        assert_error(
            try_fit(data, 3, &format!("model={family} missing=keep")),
            ErrorKind::Option,
            "model=gaussian",
        );
    }
}

#[test]
fn what_gaps_hide_earns_a_warning() {
    let data = simulated(2, "gaussian rho=0.9", 1000, 1);
    let cut: Vec<_> = data
        .chunks(2)
        .flat_map(|row| [row[0], if row[0] > 0.5 { f64::NAN } else { row[1] }])
        .collect();
    assert!(fit(&cut, 2, KEEP).warning().unwrap().contains("column 2 is missing and above"));
    let apart: Vec<_> =
        data.chunks(4).flat_map(|two| [two[0], f64::NAN, f64::NAN, two[3]]).collect();
    assert!(
        fit(&apart, 2, KEEP).warning().unwrap().contains("columns 1 and 2 are observed together")
    );
    for (values, dim) in
        [(with_gaps(&noise(1, 60), 0.2, 2), 10), (vec![1.0, f64::NAN, 2.0, 5.0, 3.0, f64::NAN], 2)]
    {
        assert!(sample(&fit(&values, dim, KEEP), 99).iter().all(|value| value.is_finite()));
    }
}
