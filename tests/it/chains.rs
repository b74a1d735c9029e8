//! Series driven by a family's copula, and by Brownian motion's.

use copula::{ErrorKind, Layout, Model, Stream};

use crate::common::*;
use crate::oracle::{assert_all_close, r};

/// `count` short paths, each after a restart.
pub fn paths(model: &Model, history: Option<&[f64]>, rows: usize, count: usize) -> Vec<f64> {
    let mut stream = stream(model, 1, "");
    (0..count)
        .flat_map(|_| {
            stream
                .reset(history.map(|rows| matrix(rows, model.dim())))
                .map(|()| draw(&mut stream, rows))
                .unwrap()
        })
        .collect()
}

/// Pumi and Lopes's examples come first.
#[test]
fn consecutive_values_have_the_copula() {
    for options in [
        "frank theta=5",
        "frank theta=10",
        "frank theta=50",
        "fgm theta=-0.2",
        "fgm theta=0.4",
        "frank theta=-4",
        "clayton theta=1",
        "clayton theta=-0.5",
        "gumbel theta=2",
        "joe theta=2",
        "gumbel theta=1.5 rotate=180",
        "clayton theta=2 rotate=90",
        "t nu=3 rho=0.6",
        "gaussian rho=-0.7",
        "independent",
    ] {
        let (chain, pair) = (
            create(1, &format!("model={options} window=2"), &[]),
            create(2, &format!("model={options}"), &[]),
        );
        let path = sample(&chain, 500_000);
        for corner in [[0.2, 0.3], [0.8, 0.6], [0.4, 1.0]] {
            let share = |batch: &[f64]| {
                mean(
                    &batch
                        .windows(2)
                        .map(|two| f64::from(two[0] <= corner[0] && two[1] <= corner[1]))
                        .collect::<Vec<_>>(),
                )
            };
            assert_batches(&path, cdf(&pair, &corner), share);
        }
        assert_uniform(&paths(&chain, None, 1, 400));
        let (after, quartile) =
            (paths(&chain, Some(&[0.1, 0.9]), 1, 400), transform(&pair, &[0.9, 0.25])[1]);
        assert_share(after.iter().map(|&u| u <= quartile), 0.25);
    }
}

#[test]
fn gaussian_with_normal_marginals_is_an_autoregression() {
    let path =
        sample(&create(1, "model=gaussian rho=0.8 window=2 marginals=normal(0,1)", &[]), 2000);
    let white = sample(&create(1, "marginals=normal(0,1)", &[]), 2000);
    assert_all_close(
        &path.windows(2).map(|two| (two[1] - 0.8 * two[0]) / 0.6).collect::<Vec<_>>(),
        &white[1..],
        1e-9,
    );
}

/// Lags 0, 1 and 2 of two columns; an entry's row is the later value's column.
pub const LAGS: [f64; 12] = [1.0, 0.3, 0.3, 1.0, 0.5, -0.1, 0.4, 0.2, 0.1, 0.0, 0.2, -0.15];

pub fn assert_has_lags(model: &Model) {
    let path = sample(model, 1_000_000);
    for (index, &expected) in LAGS.iter().enumerate().filter(|(_, rho)| **rho < 1.0) {
        assert_batches(&path, expected, |batch| {
            lagged(batch, 2, (index / 2 % 2, index % 2, index / 4))
        });
    }
    let firsts = paths(model, None, 2, 3000);
    assert_batches(&firsts, LAGS[6], |batch| lagged(batch, 4, (3, 0, 0)));
}

#[test]
fn gaussian_takes_any_window_and_dim() {
    let model = create(2, "model=gaussian window=3 marginals=normal(0,1)", &LAGS);
    assert_has_lags(&model);
    assert_eq!(
        sample(&create(2, "model=gaussian window=3 marginals=normal(0,1)", &get(&model, "rho")), 9),
        sample(&model, 9)
    );
    let refit = fit(&sample(&model, 40_000), 2, "model=gaussian window=3");
    assert_all_close(&get(&refit, "rho"), &get(&model, "rho"), 1.5 * Z / 200.0);
    let mut uneven = get(&model, "rho");
    (uneven[4 * 6 + 2], uneven[2 * 6 + 4]) = (0.45, 0.45);
    assert_error(
        try_create(2, "model=gaussian window=3", &uneven),
        ErrorKind::Argument,
        "row 3, column 5 is 0.45",
    );
}

#[test]
fn history_and_given_values_steer_a_gaussian_series() {
    let (model, history) =
        (create(2, "model=gaussian window=3 marginals=normal(0,1)", &LAGS), [1.0, -2.0, 0.5, 1.5]);
    let truth = r(
        &[("m", &get(&model, "rho")), ("h", &history)],
        &[
            "m <- matrix(m, 6); m[5:6, 1:4] %*% solve(m[1:4, 1:4], h)",
            "k <- c(1:4, 6); m[5, k] %*% solve(m[k, k], c(h, 2))",
            "m[5, 1:4] %*% solve(m[1:4, 1:4], c(h[3:4], 3, -1))",
        ],
    );
    let next = paths(&model, Some(&history), 1, 3000);
    (0..2).for_each(|index| assert_mean(&column(&next, 2, index), truth[0][index]));
    let mut stream = stream(&model, 1, "");
    let mut after =
        |step: &dyn Fn(&mut Stream) -> f64| {
            Vec::from_iter((0..3000).map(|_| {
                stream.reset(Some(matrix(&history, 2))).map(|()| step(&mut stream)).unwrap()
            }))
        };
    assert_mean(&after(&|stream| draw_given(stream, &[f64::NAN, 2.0], 1)[0]), truth[1][0]);
    assert_mean(
        &after(&|stream| (draw_given(stream, &[3.0, -1.0], 1), draw(stream, 1)[0]).1),
        truth[2][0],
    );
}

#[test]
fn a_history_of_counts_is_an_interval() {
    let model = create(1, "model=gaussian window=3 marginals=binomial(1,0.5)", &[0.8, 0.5]);
    let path = sample(&model, 2_000_000);
    let truth: Vec<_> =
        path.windows(3).filter(|three| three[..2] == [0.0, 1.0]).map(|three| three[2]).collect();
    assert_share(
        paths(&model, Some(&[0.0, 1.0]), 1, 6000).into_iter().map(|x| x == 1.0),
        mean(&truth),
    );
    assert_error(
        stream(&model, 1, "").reset(Some(matrix(&[0.0, 2.0], 1))),
        ErrorKind::Argument,
        "2.0 is not a value of binomial(1,0.5)",
    );
}

#[test]
fn scaled_to_time_it_is_brownian_motion() {
    let times = [0.0, 0.5, 0.6, 4.0];
    let w = paths(&create(1, "model=brownian scale=time", &times), None, 4, 10_000);
    assert_eq!(column(&w, 4, 0), [0.0; 10_000]);
    for (s, t) in [(1, 1), (1, 2), (2, 3), (3, 3)] {
        assert_mean(&w.chunks(4).map(|path| path[s] * path[t]).collect::<Vec<_>>(), times[s]);
    }
    // The paper's grid: the increments are the root of the step times white noise.
    let w = sample(&create(1, "model=brownian start=1 step=0.1 scale=time", &[]), 1000);
    let white = sample(&create(1, "marginals=normal(0,1)", &[]), 1000);
    assert_all_close(
        &w.windows(2).map(|two| (two[1] - two[0]) / 0.1f64.sqrt()).collect::<Vec<_>>(),
        &white[1..],
        1e-9,
    );
}

#[test]
fn unscaled_it_keeps_its_marginal() {
    let u = paths(&create(2, "model=brownian window=2 start=1 step=0.1", &[]), None, 31, 3000);
    [0, 61].into_iter().for_each(|index| assert_uniform(&column(&u, 62, index)));
    // At times 1 and 4 the scores' correlation is ½.
    assert_share(u.chunks(62).map(|path| path[0] < 0.5 && path[60] < 0.5), 1.0 / 3.0);
    assert_share(u.chunks(62).map(|path| path[0] < 0.5 && path[1] < 0.5), 0.25);
}

#[test]
fn brownian_motion_goes_on_from_a_path() {
    let model = create(1, "model=brownian scale=time", &[1.0, 2.0, 6.0, 7.0]);
    let next = paths(&model, Some(&[9.0, 3.0]), 1, 4000);
    assert_mean(&next, 3.0);
    assert_mean(&next.iter().map(|w| (w - 3.0).powi(2)).collect::<Vec<_>>(), 4.0);
    let mut stream = stream(&model, 1, "");
    let pinned = (0..1000).map(|_| {
        (stream.reset(None), draw_given(&mut stream, &[-5.0], 3), draw(&mut stream, 1)[0]).2
    });
    assert_mean(&pinned.collect::<Vec<_>>(), -5.0);
}

#[test]
fn the_end_of_a_grid_is_an_error_that_changes_nothing() {
    for count in [3, 256, 300, 512] {
        let model =
            create(1, "model=brownian", &Vec::from_iter((0..count).map(|time| time as f64)));
        for before in [0, 1, count - 1, count] {
            let (mut tried, mut plain, mut out) =
                (stream(&model, 1, ""), stream(&model, 1, ""), vec![-1.0; 600]);
            assert_eq!(draw(&mut tried, before), draw(&mut plain, before));
            let left = count - before;
            assert_error(
                tried.sample(left + 1, Layout::RowMajor, &mut out),
                ErrorKind::Limit,
                &format!("row {}: the grid ends after {count} times", left + 1),
            );
            assert_error(
                tried.sample_given(&[0.5], left + 1, Layout::RowMajor, &mut out),
                ErrorKind::Limit,
                "grid ends",
            );
            assert_eq!((out, tried.to_bytes()), (vec![-1.0; 600], plain.to_bytes()));
            assert_eq!(draw(&mut tried, left), draw(&mut plain, left));
            assert_error(tried.step(&mut [0.0]), ErrorKind::Limit, "grid ends");
            tried.reset(None).unwrap();
            assert_eq!(draw(&mut tried, count).len(), count);
        }
    }
    assert_error(
        try_create(1, "model=brownian", &[1.0, 1.0]),
        ErrorKind::Argument,
        "time 2 is 1.0",
    );
    assert_error(
        try_create(1, "model=brownian step=0", &[]),
        ErrorKind::Option,
        "step must be above 0",
    );
}
