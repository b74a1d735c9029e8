//! `model=tes`.

use copula::{ErrorKind, Layout, Model};

use crate::common::*;
use crate::memory::survives_refusals;
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::assert_invariant;
use crate::traces::*;

/// Uniform on ±0.1, and on 0 to 0.1.
const CENTRED: [f64; 10] = [0.0, 0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 0.0, 0.0, 0.0];
const FORWARD: [f64; 10] = [0.0, 0.0, 0.0, 0.0, 0.0, 7.0, 0.0, 0.0, 0.0, 0.0];

fn tes(options: &str, heights: &[f64]) -> Model {
    create(1, &format!("model=tes {options}"), heights)
}

/// The first value after each of many restarts.
fn next_values(model: &Model, history: &[f64], count: usize) -> Vec<f64> {
    let mut stream = stream(model, 1, "");
    let next = |_| {
        stream.reset(Some(matrix(history, 1))).unwrap();
        let mut out = [0.0];
        stream.sample_given(&[f64::NAN], 1, Layout::RowMajor, &mut out).unwrap();
        out[0]
    };
    (0..count).map(next).collect()
}

#[test]
fn lag_one_has_its_closed_forms() {
    // A step of v gives 1 − 6|v| + 6v² bare, and 1 − 24v² + 32|v|³ stitched at ½.
    for (options, expected) in [("", 0.72), ("sign=minus", -0.72), ("stitching=0.5", 0.928)] {
        let model = tes(options, &CENTRED);
        assert_close(get(&model, "autocorrelations")[0], expected, 1e-4);
        assert_batches(&sample(&model, 500_000), expected, |batch| {
            let products = batch.windows(2).map(|pair| 12.0 * (pair[0] - 0.5) * (pair[1] - 0.5));
            products.sum::<f64>() / (batch.len() - 1) as f64
        });
    }
    assert_eq!(get(&tes("", &FORWARD), "innovation")[4..7], [0.0, 10.0, 0.0]);
}

#[test]
fn exact_autocorrelations_are_those_of_the_output() {
    for options in ["stitching=0.8", "stitching=0.1 sign=minus", "stitching=0"] {
        let options = format!("{options} marginals=exponential(1)");
        let model = tes(&options, &[0.1, 0.0, 1.0, 5.0, 2.0, 0.0, 0.0]);
        let (values, exact) = (sample(&model, 500_000), get(&model, "autocorrelations"));
        for lag in [1, 2, 3, 8] {
            assert_batches(&values, exact[lag - 1], |batch| {
                let products = batch.iter().zip(&batch[lag..]).map(|(a, b)| (a - 1.0) * (b - 1.0));
                products.sum::<f64>() / (batch.len() - lag) as f64
            });
        }
    }
    assert!(get(&tes("marginals=cauchy(0,1)", &CENTRED), "autocorrelations")[0].is_nan());
}

#[test]
fn the_marginal_is_exact_from_the_first_row() {
    for options in ["", "stitching=0.3", "stitching=0.9 sign=minus"] {
        let model = tes(options, &FORWARD);
        let thinned = sample(&model, 2_000_000).into_iter().step_by(499);
        assert_uniform(&thinned.collect::<Vec<_>>());
        let firsts = (0..1000).map(|seed| draw(&mut stream(&model, seed, ""), 1)[0]);
        assert_uniform(&firsts.collect::<Vec<_>>());
    }
}

#[test]
fn a_history_places_the_walk() {
    let scaled = |values: Vec<f64>, from: f64, width: f64| -> Vec<f64> {
        values.iter().map(|u| (u - from) / width).collect()
    };
    assert_uniform(&scaled(next_values(&tes("", &CENTRED), &[0.5], 2000), 0.4, 0.2));
    // One row leaves the side open, and two tell it.
    let model = tes("stitching=0.25", &FORWARD);
    assert_share(next_values(&model, &[0.5], 2000).iter().map(|&u| u > 0.5), 0.25);
    assert_uniform(&scaled(next_values(&model, &[0.4, 0.5], 2000), 0.5, 0.4));
    assert_uniform(&scaled(next_values(&model, &[0.6, 0.5], 2000), 0.5, -0.1 / 0.75));
    // After an even row the walk is mirrored, and after an odd one it comes back.
    let model = tes("sign=minus", &FORWARD);
    assert_uniform(&scaled(next_values(&model, &[0.3], 2000), 0.6, 0.1));
    assert_uniform(&scaled(next_values(&model, &[0.65, 0.3], 2000), 0.7, 0.1));
}

#[test]
fn a_history_of_ties_is_filtered() {
    // The walk passes each half in about ten steps, so the length of a run tells much.
    let model = tes("marginals=binomial(1,0.5)", &FORWARD);
    let history = [&[0.0][..], &[1.0; 9]].concat();
    let path = sample(&model, 400_000);
    let later: Vec<_> = path.windows(11).filter(|w| w[..10] == history).map(|w| w[10]).collect();
    assert_share(next_values(&model, &history, 1000).iter().map(|&x| x == 1.0), mean(&later));
    assert!(next_values(&model, &[0.0, 1.0], 100).iter().all(|&x| x == 1.0));
}

#[test]
fn bounds_hold_the_next_step() {
    let model = tes("stitching=0.25", &[1.0, 0.0, 3.0, 2.0]);
    let path = sample(&model, 2_000_000);
    let is_alike = |w: &&[f64]| (w[0] - 0.5).abs() < 0.005 && (0.3..=0.9).contains(&w[1]);
    let kept: Vec<_> = path.windows(2).filter(is_alike).map(|w| w[1]).collect();
    let (mut stream, mut out) = (stream(&model, 1, ""), [0.0]);
    let mut within = |_| {
        stream.reset(Some(matrix(&[0.5], 1))).unwrap();
        stream.sample_between(&[0.3], &[0.9], 1, Layout::RowMajor, &mut out).unwrap();
        assert!((0.3..=0.9).contains(&out[0]) && stream.warning().is_none());
        out[0]
    };
    assert_mean(&(0..3000).map(&mut within).collect::<Vec<_>>(), mean(&kept));
}

#[test]
fn given_values_lead_the_walk() {
    let mut stream = stream(&tes("stitching=0.25", &FORWARD), 1, "");
    for _ in 0..20 {
        stream.reset(Some(matrix(&[0.6], 1))).unwrap();
        assert_eq!((draw_given(&mut stream, &[0.5], 1), stream.warning()), (vec![0.5], None));
        assert!((0.36..0.5).contains(&draw(&mut stream, 1)[0]));
    }
    draw_given(&mut stream, &[0.99], 1);
    assert!(stream.warning().unwrap().contains("cannot reach"));
}

#[test]
fn a_fit_recovers_a_tes_process() {
    for (options, heights) in [("", CENTRED), ("stitching=0.5", FORWARD), ("sign=minus", CENTRED)] {
        let truth = tes(&format!("{options} marginals=exponential(1)"), &heights);
        let model = fit(&sample(&truth, 50_000), 1, "model=tes lags=12");
        assert_eq!((model.warning(), get(&model, "lags")), (None, vec![12.0]));
        let found = get(&model, "autocorrelations");
        for (found, exact) in found.iter().zip(&get(&truth, "autocorrelations")[..12]) {
            assert_close(*found, *exact, 0.03);
        }
    }
}

#[test]
fn a_fit_matches_autoregressions_and_invents_nothing() {
    for rho in [0.9, 0.4, -0.6] {
        let values = sample(&fit(&ar1(1, rho, 20_000), 1, "model=tes lags=8"), 300_000);
        (1..=8).for_each(|lag| {
            assert_close(autocorrelation(&values, lag), rho.powi(lag as i32), 0.035)
        });
    }
    let model = fit(&noise(1, 2000), 1, "model=tes");
    assert!(get(&model, "innovation").iter().all(|height| (height - 1.0).abs() < 1e-9));
    assert_eq!(sample(&fit(&[3.0; 9], 1, "model=tes"), 4), [3.0; 4]);
}

#[test]
fn a_fit_keeps_the_direction_of_time_and_what_is_given() {
    let mut data = sample(&tes("", &FORWARD), 5000);
    for expected in [0.95, 0.05] {
        let model = fit(&data, 1, "model=tes stitching=1 sign=plus window=7");
        assert_eq!([get(&model, "stitching"), get(&model, "lags")], [[1.0], [6.0]]);
        let rises = sample(&model, 50_000).windows(2).filter(|pair| pair[1] > pair[0]).count();
        assert_close(rises as f64 / 50_000.0, expected, 0.1);
        data.reverse();
    }
}

#[test]
fn a_fit_says_what_it_cannot_match() {
    let first = noise(1, 5003);
    let data: Vec<_> = first.windows(4).map(|w| w[0] + w[3]).collect();
    let warning = fit(&data, 1, "model=tes lags=9").warning().unwrap();
    assert!(warning.contains("the autocorrelation at lag 3"), "{warning}");
}

#[test]
fn no_pair_spans_a_gap() {
    let mut data = ar1(1, 0.8, 30_000);
    data.iter_mut().step_by(4).for_each(|x| *x = f64::NAN);
    let model = fit(&data, 1, "model=tes missing=keep");
    assert_eq!(get(&model, "lags"), [2.0]);
    assert_close(get(&model, "autocorrelations")[0], 0.8, 0.02);
}

#[test]
fn a_period_wraps_it() {
    let data: Vec<_> =
        ar1(1, 0.7, 6000).iter().enumerate().map(|(t, x)| x + 3.0 * wave(t, 12.0)).collect();
    let model = fit(&data, 1, "model=tes period=12 lags=4");
    let values = sample(&model, 60_000);
    [1, 6, 12].into_iter().for_each(|lag| {
        assert_close(autocorrelation(&values, lag), autocorrelation(&data, lag), 0.03)
    });
    assert_round_trips(&model, "");
}

#[test]
fn streams_files_and_memory() {
    let model = tes("stitching=0.7 sign=minus marginals=gamma(2,1)", &FORWARD);
    assert_invariant(&model, "");
    assert_round_trips(&model, "");
    assert_forgeries_are_harmless(&tes("stitching=0.7 sign=minus", &[1.0, 0.0, 2.0]), "");
    let data = noise(1, 500);
    survives_refusals(|| try_fit(&data, 1, "model=tes stitching=1 lags=1").map(drop));
}

#[test]
fn bad_input_is_refused() {
    let make =
        |options: &str, values: &[f64]| try_create(1, &format!("model=tes {options}"), values);
    assert_error(make("", &[]), ErrorKind::Argument, "heights");
    assert_error(make("", &[0.0, 0.0]), ErrorKind::Argument, "one must be above 0");
    assert_error(make("", &[1.0, -1.0]), ErrorKind::Argument, "value 2 is -1.0");
    assert_error(make("", &[f64::NAN]), ErrorKind::Argument, "value 1 is NaN");
    assert_error(make("stitching=1.5", &[1.0]), ErrorKind::Option, "from 0 to 1");
    assert_error(make("sign=both", &[1.0]), ErrorKind::Option, "minus");
    assert_error(try_fit(&noise(1, 20), 2, "model=tes"), ErrorKind::Argument, "one column");
    assert_error(try_fit(&noise(1, 20), 1, "model=tes lags=20"), ErrorKind::Option, "1 to 19");
    assert_error(try_fit(&[1.0, 2.0], 1, "model=tes"), ErrorKind::Data, "needs 3 rows");
}
