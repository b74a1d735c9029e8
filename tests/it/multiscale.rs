//! `model=multiscale`.

use std::collections::HashSet;

use copula::{ErrorKind, Layout};

use crate::common::*;
use crate::traces::*;

#[test]
fn margins_are_exact_and_values_are_new() {
    // 1003 rows leave a remainder at every level, and the trend makes the last rows unlike the rest.
    let data: Vec<_> =
        ar1(1, 0.6, 1003).iter().enumerate().map(|(t, x)| x + t as f64 / 500.0).collect();
    let levels = sample(&fit(&data, 1, "model=multiscale marginals=none"), 2_000_000);
    for limit in [0.01, 0.3, 0.5, 0.99] {
        assert_batches(&levels, limit, |batch| {
            batch.iter().filter(|&&u| u < limit).count() as f64 / batch.len() as f64
        });
    }
    let values = sample(&fit(&data, 1, "model=multiscale"), 10_000);
    let (observed, ends): (HashSet<_>, _) =
        (data.iter().map(|x| x.to_bits()).collect(), sorted(&data));
    assert!(values.iter().filter(|x| observed.contains(&x.to_bits())).count() < 100);
    assert!(values.iter().all(|x| (ends[0]..=ends[1002]).contains(x)));
    let exponential =
        sample(&fit(&data, 1, "model=multiscale marginals=exponential(2)"), 1_000_000);
    assert_batches(&exponential, 2.0, mean);
}

#[test]
fn memory_is_kept_at_every_scale() {
    let data = long_memory(1, 100_000);
    let model = fit(&data, 1, "model=multiscale");
    assert_eq!(model.warning(), None);
    let (generated, markov) =
        (sample(&model, 1_000_000), sample(&fit(&data, 1, "window=2"), 1_000_000));
    for rows in [4, 30, 300, 3000] {
        assert_within_factor(sum_variance(&generated, rows), sum_variance(&data, rows), 1.25);
    }
    assert!(sum_variance(&markov, 3000) < 0.05 * sum_variance(&data, 3000));
    assert_close(autocorrelation(&generated, 1), autocorrelation(&data, 1), 0.02);
}

#[test]
fn independent_rows_stay_independent() {
    let generated = sample(&fit(&noise(1, 50_000), 1, "model=multiscale"), 1_000_000);
    // The data's own variance of sums over m rows has a relative error of √(2m/n).
    for rows in [2, 16, 256] {
        assert_close(
            12.0 * sum_variance(&generated, rows),
            1.0,
            Z * (2.0 * rows as f64 / 50_000.0).sqrt(),
        );
    }
}

#[test]
fn runs_are_not_copied() {
    let data = ar1(1, 0.5, 20_000);
    let edges = sorted(&data);
    let runs = |values: &[f64]| -> Vec<Vec<usize>> {
        let octiles: Vec<_> =
            values.iter().map(|x| (1..8).filter(|j| edges[j * 2500] < *x).count()).collect();
        octiles.windows(8).map(<[_]>::to_vec).collect()
    };
    let known: HashSet<_> = runs(&data).into_iter().collect();
    let copied = |values: &[f64]| {
        runs(values).iter().filter(|run| known.contains(*run)).count() as f64 / 20_000.0
    };
    let (generated, fresh) =
        (sample(&fit(&data, 1, "model=multiscale"), 20_000), ar1(2, 0.5, 20_000));
    assert_close(copied(&generated), copied(&fresh), 0.02);
}

#[test]
fn columns_keep_their_correlation_and_codes() {
    let x = ar1(1, 0.8, 20_000);
    let y: Vec<_> =
        x.iter().zip(ar1(2, 0.0, 20_000)).map(|(x, e)| (x + e).round().clamp(-2.0, 2.0)).collect();
    let data = beside(&[&x, &y]);
    let generated = sample(&fit(&data, 2, "model=multiscale"), 400_000);
    assert!(column(&generated, 2, 1).iter().all(|y| y.fract() == 0.0));
    for pair in [(0, 1, 0), (0, 0, 1), (1, 0, 1)] {
        assert_close(lagged(&generated, 2, pair), lagged(&data, 2, pair), 0.025);
    }
}

#[test]
fn a_history_sets_the_next_step_and_the_slow_level() {
    let truth = ar1(1, 0.8, 5400);
    assert_close(
        coverage(&fit(&truth[..5000], 1, "model=multiscale"), &truth, 400),
        0.9,
        Z * (0.09f64 / 400.0).sqrt(),
    );

    // Both histories end in 0, and only what came before tells them apart.
    let mut stream = stream(&fit(&long_memory(1, 50_000), 1, "model=multiscale"), 1, "");
    let mut ahead = |level: f64| {
        let history: Vec<_> = (0..2000).map(|row| if row < 1999 { level } else { 0.0 }).collect();
        let later = (0..200).map(|_| {
            stream.reset(Some(matrix(&history, 1))).map(|()| mean(&draw(&mut stream, 100))).unwrap()
        });
        mean(&later.collect::<Vec<_>>())
    };
    assert!(ahead(0.7) > 0.3 && ahead(-0.7) < -0.3);
}

#[test]
fn a_given_column_drives_the_other() {
    let pair = |seed: u64| {
        let (x, e) = (ar1(seed, 0.9, 20_000), ar1(seed + 1, 0.7, 20_000));
        (x.iter().zip(&e).map(|(x, e)| 0.8 * x + 0.6 * e).collect::<Vec<_>>(), x)
    };
    let ((y, x), (_, driver)) = (pair(1), pair(3));
    let mut stream = stream(&fit(&beside(&[&x, &y]), 2, "model=multiscale"), 1, "");
    let (bounds, mut out) = (beside(&[&driver[..5000], &[f64::NAN; 5000]]), vec![0.0; 10_000]);
    stream.sample_between(&bounds, &bounds, 5000, Layout::RowMajor, &mut out).unwrap();
    assert_eq!(column(&out, 2, 0), driver[..5000]);
    let rest: Vec<_> = out.chunks(2).map(|row| row[1] - 0.8 * row[0]).collect();
    assert_close(sd(&rest), 0.6, 0.06);
    assert_close(autocorrelation(&rest, 1), 0.7, 0.15);

    let (lower, upper) = ([1.5, f64::NAN], [f64::NAN; 2]);
    stream.sample_between(&lower, &upper, 5000, Layout::RowMajor, &mut out).unwrap();
    assert!(column(&out, 2, 0).iter().all(|&x| x >= 1.5));
    assert_close(mean(&column(&out, 2, 1)), 0.8 * mean(&column(&out, 2, 0)), 0.2);
}

#[test]
fn awkward_series_work_or_are_refused() {
    for rows in [4, 5, 17, 63, 64, 67, 300] {
        let data = beside(&[
            &noise(1, rows),
            &vec![7.0; rows],
            &ar1(1, 0.0, rows).iter().map(|x| 1e307 * x).collect::<Vec<_>>(),
        ]);
        for options in ["model=multiscale", "model=auto window=2"] {
            let mut stream = stream(&fit(&data, 3, options), 1, "");
            stream.reset(Some(matrix(&data, 3))).unwrap();
            let rows = [draw(&mut stream, 600), draw_given(&mut stream, &[0.5, 7.0, f64::NAN], 20)]
                .concat();
            assert!(rows.chunks(3).all(|row| row[1] == 7.0 && row[2].is_finite()));
        }
    }
    assert_error(try_fit(&[1.0, 2.0, 3.0], 1, "model=multiscale"), ErrorKind::Data, "needs 4 rows");
    assert_error(
        try_fit(&noise(1, 9), 1, "model=multiscale window=1"),
        ErrorKind::Option,
        "is a series",
    );
}
