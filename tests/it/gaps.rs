//! Series with missing values, and separate sequences.

use copula::ErrorKind;

use crate::common::*;
use crate::traces::*;

const KINDS: [&str; 10] = [
    "window=2",
    "window=3",
    "model=gaussian window=2",
    "model=norta window=2",
    "model=ngar",
    "model=ngar window=3 method=yule_walker",
    "model=ngar window=2 method=extended",
    "model=ngar window=2 method=independence",
    "model=multiscale",
    "model=auto window=2",
];

fn with_gaps(mut values: Vec<f64>, share: f64) -> Vec<f64> {
    let gaps = noise(9, values.len());
    values.iter_mut().zip(gaps).filter(|(_, u)| *u < share).for_each(|(x, _)| *x = f64::NAN);
    values
}

#[test]
fn scattered_gaps_leave_the_autocorrelation() {
    let data = with_gaps(ar1(1, 0.8, 20_000), 0.3);
    for kind in KINDS {
        let model = fit(&data, 1, &format!("{kind} missing=keep"));
        // 9800 pairs are whole. Cells and exchanges cost a little more.
        let tolerance = Z * 0.6 / 9800f64.sqrt();
        assert!((autocorrelation(&sample(&model, 200_000), 1) - 0.8).abs() < tolerance, "{model}");
        assert_eq!(model.warning(), None, "{kind}");
    }
    let dropped = fit(&data, 1, "window=2 missing=drop");
    assert_warns(&dropped, &["missing=drop closed the series up", "missing=keep"]);
    assert_close(
        autocorrelation(&sample(&dropped, 200_000), 1),
        0.8 * 0.7 / (1.0 - 0.8 * 0.3),
        0.02,
    );
}

#[test]
fn separate_sequences_are_not_joined() {
    let data: Vec<_> =
        (0..2000).flat_map(|id| ar1(id, 0.8, 8).into_iter().chain([f64::NAN])).collect();
    for kind in KINDS {
        let model = fit(&data, 1, &format!("{kind} missing=keep"));
        // Joining them would give 0.7.
        assert!((autocorrelation(&sample(&model, 200_000), 1) - 0.8).abs() < 0.03, "{model}");
        assert_eq!(model.warning(), None, "{kind}");
    }
}

#[test]
fn a_panel_keeps_its_absorbing_state() {
    let (mut uniform, mut data) = (uniforms(1), Vec::new());
    for _ in 0..1000 {
        let mut state = 1.0;
        for _ in 0..6 {
            data.push(state);
            state = f64::min(3.0, state + f64::from(uniform() < 0.4));
        }
        data.push(f64::NAN);
    }
    let model = fit(&data, 1, "window=2 missing=keep");
    let transitions = get(&model, "transitions");
    assert_eq!(transitions[6..], [0.0, 0.0, 1.0]);
    assert_close(transitions[1], 0.4, Z * (0.24f64 / 2300.0).sqrt());
    assert_error(model.cdf(matrix(&[0.5, 0.5], 2), &mut [0.0]), ErrorKind::Unsupported, "gaps");
    for model in [model, fit(&data, 1, "model=auto window=2 missing=keep")] {
        assert_eq!(model.warning(), None);
        let mut stream = stream(&model, 1, "");
        for _ in 0..50 {
            stream.reset(Some(matrix(&[1.0; 3], 1))).unwrap();
            assert!(draw(&mut stream, 50).is_sorted(), "{model}");
        }
    }
}

#[test]
fn partly_missing_rows_count() {
    // The first column is lost wherever the second is high, and whole rows alone have low means.
    let mut data = stations(1, 2, 20_000);
    let chances = noise(2, 20_000);
    data.chunks_mut(2)
        .zip(chances)
        .filter(|(row, u)| row[1] > 0.0 && *u < 0.6)
        .for_each(|(row, _)| row[0] = f64::NAN);
    for kind in ["window=2", "model=ngar", "model=multiscale"] {
        let generated = sample(&fit(&data, 2, &format!("{kind} missing=keep")), 200_000);
        for index in 0..2 {
            assert_close(mean(&column(&generated, 2, index)), 0.0, Z * (3.0f64 / 20_000.0).sqrt());
        }
        assert_close(lagged(&generated, 2, (0, 1, 0)), 0.75, 0.04);
    }
}

#[test]
fn narrow_cells_between_gaps_are_no_silent_trap() {
    // The high values only ever follow each other.
    let data =
        [noise(1, 500), vec![f64::NAN], noise(2, 500).iter().map(|u| u + 2.0).collect()].concat();
    assert_warns(&fit(&data, 1, "window=2 k=10 missing=keep"), &["can get stuck"]);
    assert_error(
        try_fit(&[1.0, f64::NAN, 2.0, f64::NAN, 3.0], 1, "window=2 missing=keep"),
        ErrorKind::Data,
        "without a gap",
    );
    assert_error(try_fit(&data, 1, "missing=keep"), ErrorKind::Option, "model=mixture");
}

#[test]
fn sequences_that_grow_keep_their_margin_and_warn() {
    let growth = |id: u64| {
        noise(id, 10).into_iter().enumerate().map(|(age, u)| age as f64 + u).chain([f64::NAN])
    };
    let data: Vec<_> = (0..50).flat_map(growth).collect();
    let model = fit(&data, 1, "model=multiscale missing=keep");
    assert_batches(
        &sample(&model, 1_000_000),
        mean(&data.iter().copied().filter(|x| !x.is_nan()).collect::<Vec<_>>()),
        mean,
    );
    for model in [model, fit(&data, 1, "model=auto window=2 missing=keep")] {
        assert_warns(&model, &["the sequences drift", "copula_ts_reset"]);
    }
}
