//! `model=bmap`, created.

mod fits;

use copula::{ErrorKind, Layout, Model, Stream};

use crate::common::*;
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::assert_invariant;

const OPEN: f64 = f64::NAN;
const ERLANG: [f64; 8] = [-2.0, 2.0, 0.0, -2.0, 0.0, 0.0, 2.0, 0.0];
/// D0 to D2 of three states, with hidden cycles.
const BATCHES: [f64; 27] = [
    -6.0, 1.0, 0.0, 0.5, -2.0, 0.5, 0.0, 0.2, -0.7, //
    4.0, 0.0, 0.0, 0.0, 0.2, 0.1, 0.0, 0.0, 0.1, //
    0.5, 0.5, 0.0, 0.0, 0.7, 0.0, 0.0, 0.0, 0.4,
];

/// A Poisson process whose rate is one of two, which end at the rates `leaving`.
fn mmpp([a, b]: [f64; 2], leaving: [f64; 2]) -> Model {
    let values = [-a - leaving[0], leaving[0], leaving[1], -b - leaving[1], a, 0.0, 0.0, b];
    create(1, "model=bmap", &values)
}

fn batches() -> Model {
    create(2, "model=bmap sizes=40,1500", &BATCHES)
}

/// The output against the model's exact mean, variance and autocorrelations.
#[track_caller]
fn assert_moments(model: &Model, rows: usize) {
    let (values, dim) = (sample(model, rows), model.dim());
    for index in 0..dim {
        let (own, centre) = (column(&values, dim, index), get(model, "mean")[index]);
        assert_batches(&own, centre, mean);
        let variance = (centre * get(model, "cv")[index]).powi(2);
        let exact = [&[1.0], &get(model, "autocorrelations")[100 * index..]].concat();
        for lag in [0, 1, 2, 10] {
            assert_batches(&own, exact[lag], |batch| {
                let products =
                    batch.iter().zip(&batch[lag..]).map(|(a, b)| (a - centre) * (b - centre));
                products.sum::<f64>() / variance / (batch.len() - lag) as f64
            });
        }
    }
}

#[test]
fn exact_quantities_have_their_closed_forms() {
    let erlang = create(1, "model=bmap", &ERLANG);
    assert_eq!(
        (get(&erlang, "matrices"), get(&erlang, "stationary")),
        (ERLANG.to_vec(), vec![1.0, 0.0])
    );
    assert_close(get(&erlang, "mean")[0], 1.0, 1e-15);
    assert_close(get(&erlang, "cv")[0], 0.5f64.sqrt(), 1e-15);
    assert_close(get(&erlang, "autocorrelations")[0], 0.0, 1e-15);
    for ([a, b], [r, s]) in
        [([10.0, 1.0], [0.3, 0.1]), ([1e6, 1.0], [1e-3, 2e-3]), ([2.0, 0.0], [1e9, 3e9])]
    {
        let (model, flow, both): (_, f64, f64) =
            (mmpp([a, b], [r, s]), a * s + b * r, a * b + a * s + b * r);
        let excess = 2.0 * r * s * (a - b) * (a - b) / ((r + s) * (r + s) * both);
        assert_close(get(&model, "mean")[0] * flow / (r + s), 1.0, 1e-12);
        assert_close(get(&model, "cv")[0].powi(2) / (1.0 + excess), 1.0, 1e-12);
        for (lag, found) in (1..).zip(get(&model, "autocorrelations")) {
            assert_close(found, 0.5 * excess / (1.0 + excess) * (a * b / both).powi(lag), 1e-12);
        }
    }
}

#[test]
fn the_output_has_the_exact_moments() {
    assert_moments(&create(1, "model=bmap", &[-3.0, 3.0]), 100_000);
    assert_moments(&create(1, "model=bmap", &ERLANG), 200_000);
    assert_moments(&mmpp([10.0, 1.0], [0.3, 0.1]), 500_000);
    assert_moments(&batches(), 500_000);
    assert!(
        sample(&batches(), 1000)
            .chunks(2)
            .all(|row| row[0] > 0.0 && [40.0, 1500.0].contains(&row[1]))
    );
    assert_eq!(get(&create(2, "model=bmap states=3", &BATCHES), "sizes"), [1.0, 2.0]);
}

#[test]
fn rates_may_span_nine_orders_of_magnitude() {
    // A billion jumps to an arrival, which together are a Poisson process of rate 1.5.
    let flicker = mmpp([2.0, 0.0], [1e9, 3e9]);
    assert_uniform(&sample(&flicker, 20_000).iter().map(|t| (-1.5 * t).exp()).collect::<Vec<_>>());
    // Such a pair of states, and a slow third.
    let d0 = [-1e6 - 0.002, 1e6, 0.001, 1e6, -1e6 - 0.02, 0.0, 0.0, 0.0, -0.0011];
    let d1 = [0.001, 0.0, 0.0, 0.0, 0.02, 0.0, 0.0001, 0.0, 0.001];
    assert_moments(&create(1, "model=bmap", &[d0, d1].concat()), 40_000);
    // Times of a microsecond and of 1000 seconds.
    let far = create(1, "model=bmap", &[-1e6, 0.0, 0.0, -1e-3, 9e5, 1e5, 2e-4, 8e-4]);
    assert_moments(&far, 200_000);
}

fn between(stream: &mut Stream, lower: &[f64], upper: &[f64]) -> Vec<f64> {
    let mut out = vec![f64::NAN; lower.len()];
    let rows = lower.len() / stream.model().dim();
    stream.sample_between(lower, upper, rows, Layout::RowMajor, &mut out).unwrap();
    assert!(out.iter().zip(lower).zip(upper).all(|((x, a), b)| a.max(*x) == b.min(*x)));
    out
}

#[test]
fn histories_and_given_values_tell_the_state() {
    // D0 is diagonal, so Bayes's rule gives the next mean by hand.
    let (rates, stay) = ([5.0, 0.5], 0.9);
    let d1 = [stay * rates[0], (1.0 - stay) * rates[0], (1.0 - stay) * rates[1], stay * rates[1]];
    let model = create(1, "model=bmap", &[[-rates[0], 0.0, 0.0, -rates[1]], d1].concat());
    let mut stream = stream(&model, 1, "");
    for history in [&[0.3][..], &[4.0, 0.3], &[0.1, 0.2, 0.1, 0.7]] {
        let fast = history.iter().fold(0.5, |fast, time: &f64| {
            let [a, b] = rates.map(|rate| rate * (-rate * time).exp());
            let was = fast * a / (fast * a + (1.0 - fast) * b);
            was * stay + (1.0 - was) * (1.0 - stay)
        });
        for is_given in [false, true] {
            let next = |_| {
                stream.reset((!is_given).then(|| matrix(history, 1))).unwrap();
                if is_given {
                    between(&mut stream, history, history);
                }
                draw(&mut stream, 1)[0]
            };
            assert_mean(
                &(0..1500).map(next).collect::<Vec<_>>(),
                fast / rates[0] + (1.0 - fast) / rates[1],
            );
        }
    }
}

#[test]
fn bounds_give_what_rejection_does() {
    let model = batches();
    let (path, mut stream) = (sample(&model, 1_000_000), stream(&model, 1, ""));
    for (lower, upper) in
        [([0.5, OPEN], [2.0, OPEN]), ([OPEN, 1500.0], [OPEN, 1500.0]), ([0.2, OPEN], [OPEN, 100.0])]
    {
        let meets = |row: &&[f64]| (0..2).all(|c| lower[c].max(row[c]) == upper[c].min(row[c]));
        let kept: Vec<_> = path.windows(4).step_by(2).filter(meets).flatten().copied().collect();
        let mut drawn = Vec::new();
        for _ in 0..2000 {
            stream.reset(None).unwrap();
            drawn.extend(between(
                &mut stream,
                &[lower, [OPEN; 2]].concat(),
                &[upper, [OPEN; 2]].concat(),
            ));
        }
        (0..4).for_each(|c| assert_mean(&column(&drawn, 4, c), mean(&column(&kept, 4, c))));
    }
}

#[test]
fn far_bounds_are_met_and_impossible_ones_refused() {
    let mut poisson = stream(&create(1, "model=bmap", &[-1.0, 1.0]), 1, "");
    for far in [50.0, 1e6] {
        let values = between(&mut poisson, &[far; 2000], &[OPEN; 2000]);
        assert_uniform(&values.iter().map(|t| (far - t).exp()).collect::<Vec<_>>());
    }
    let (mut stream, mut out) = (stream(&batches(), 1, ""), [0.0; 2]);
    for (lower, upper, words) in [
        ([OPEN, 50.0], [OPEN, 60.0], "column 2: the model has no size between"),
        ([OPEN, 50.0], [OPEN, 50.0], "the nearest is 40"),
        ([OPEN; 2], [-1.0, OPEN], "column 1: -1.0 is negative"),
    ] {
        assert_error(
            stream.sample_between(&lower, &upper, 1, Layout::RowMajor, &mut out),
            ErrorKind::Argument,
            words,
        );
    }
    assert_error(
        stream.reset(Some(matrix(&[1.0, 40.0, -1.0, 40.0], 2))),
        ErrorKind::Argument,
        "row 2, column 1",
    );
    // Sizes 1 and 2 take turns.
    let values = [-1.0, 0.0, 0.0, -1.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let mut turns = crate::common::stream(&create(2, "model=bmap states=2", &values), 1, "");
    draw_given(&mut turns, &[OPEN, 2.0], 2);
    assert!(turns.warning().unwrap().contains("starts anew"));
    assert_eq!(column(&draw(&mut turns, 3), 2, 1), [1.0, 2.0, 1.0]);
}

#[test]
fn streams_and_files() {
    assert_invariant(&batches(), "");
    assert_round_trips(&batches(), "");
    assert_round_trips(&mmpp([2.0, 0.0], [1e9, 3e9]), "");
    assert_forgeries_are_harmless(&batches(), "");
}

#[test]
fn what_is_no_arrival_process_is_refused() {
    for (values, words) in [
        (&[-1.0, 0.5, 0.0, -2.0, 0.5, 0.0, 1.0, 0.5][..], "row 2 of the matrices sums to -0.5"),
        (&[-1.0, -0.5, 0.0, -2.0, 1.5, 0.0, 1.0, 1.0], "D0, row 1, column 2 is -0.5"),
        (&[-1.0, 0.0, 0.0, -2.0, 1.0, 0.0, f64::NAN, 1.0], "D1, row 2, column 1 is NaN"),
        (&[f64::NAN, 1.0], "row 1 of the matrices"),
        (&[-1.0, 1.0, 1.0, -1.0, 0.0, 0.0, 0.0, 0.0], "never produces an arrival"),
        (&[-2.0, 1.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0], "row 2: from this state"),
        (&[-1.0, 0.0, 0.0, -2.0, 1.0, 0.0, 0.0, 2.0], "rows 1 and 2: neither state leads"),
        (&[-1.0, 0.5, 0.5], "not 2 square matrices"),
        (&[], "not 2 square matrices"),
    ] {
        assert_error(try_create(1, "model=bmap", values), ErrorKind::Argument, words);
    }
    assert_error(
        try_create(1, "model=bmap states=3", &BATCHES),
        ErrorKind::Argument,
        "needs dim 2",
    );
    assert_error(try_create(3, "model=bmap", &ERLANG), ErrorKind::Argument, "1 or 2 columns");
    assert_error(
        try_create(2, "model=bmap states=3 sizes=1", &BATCHES),
        ErrorKind::Option,
        "D0 to D2",
    );
    assert_error(try_create(1, "model=bmap states=1e9", &ERLANG), ErrorKind::Limit, "limit of 256");
    // A transient state, and rates rounded to seven digits, are in order.
    let model = create(1, "model=bmap", &[-1.0000004, 0.0, 0.0, -4.0, 0.5, 0.5, 0.0, 4.0]);
    assert_eq!((get(&model, "mean"), get(&model, "matrices")[0]), (vec![0.25], -1.0));
}
