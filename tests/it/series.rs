//! Empirical time series.

use std::collections::HashMap;

use crate::common::*;

/// A path of a Markov chain on 0, 1 and 2.
pub fn markov_path(transitions: [[f64; 3]; 3], steps: usize) -> Vec<f64> {
    let step = |state: &mut usize, u: f64| {
        let [first, second, _] = transitions[*state];
        *state = usize::from(u > first) + usize::from(u > first + second);
        Some(*state as f64)
    };
    noise(1, steps).into_iter().scan(0, step).collect()
}

/// Asserts that `generated` moves between 0, 1 and 2 as the circular `path` does.
pub fn assert_same_transitions(path: &[f64], generated: &[f64]) {
    let circle = [path, &path[..1]].concat();
    for from in [0.0, 1.0, 2.0] {
        let next = |path: &[f64]| -> Vec<f64> {
            path.windows(2).filter(|p| p[0] == from).map(|p| p[1]).collect()
        };
        let (counted, found) = (next(&circle), next(generated));
        for to in [0.0, 1.0, 2.0] {
            let share =
                counted.iter().filter(|&&state| state == to).count() as f64 / counted.len() as f64;
            assert_share(found.iter().map(|&state| state == to), share);
        }
    }
}

#[test]
fn a_markov_chain_keeps_its_counted_transitions() {
    let path = markov_path([[0.7, 0.3, 0.0], [0.1, 0.5, 0.4], [0.45, 0.2, 0.35]], 500);
    assert_same_transitions(&path, &sample(&fit(&path, 1, "window=2"), 1_000_000));
}

#[test]
fn ten_million_steps_keep_the_margins() {
    let data = faithful();
    let mut stream = stream(&fit(&data, 2, "window=3 k=5 marginals=step"), 1, "");
    let limits = [(0, 2.0), (0, 4.0), (0, 4.8), (1, 50.0), (1, 78.0)];
    let share = |values: &[f64], (c, limit): (usize, f64)| {
        values.chunks(2).filter(|row| row[c] <= limit).count() as f64 / (values.len() / 2) as f64
    };
    // Steps are dependent, so the sampling error comes from the means of 100 long batches.
    let batches: Vec<_> = (0..100)
        .map(|_| draw(&mut stream, 100_000))
        .map(|batch| limits.map(|l| share(&batch, l)))
        .collect();
    for (index, limit) in limits.into_iter().enumerate() {
        let shares = column(batches.as_flattened(), limits.len(), index);
        assert_close(mean(&shares), share(&data, limit), Z * sd(&shares) / 10.0);
    }
}

#[test]
fn only_observed_windows_are_generated() {
    let data: Vec<_> = noise(1, 60).iter().map(|u| (u * 3.0).floor()).collect();
    let circle = [&data[..], &data[..3]].concat();
    let values = sample(&fit(&data, 1, "window=4 k=60"), 20_000);
    assert!(values.windows(4).all(|window| circle.windows(4).any(|seen| seen == window)));
    assert!(circle.windows(4).all(|seen| values.windows(4).any(|window| seen == window)));
}

#[test]
fn a_fresh_start_is_stationary() {
    let model = fit(&[0.0, 0.0, 0.0, 1.0, 2.0], 1, "window=2 k=5");
    let mut stream = stream(&model, 1, "");
    let mut start = |_| {
        stream.reset(None).unwrap();
        draw(&mut stream, 2)
    };
    let starts: Vec<_> = (0..10_000).map(&mut start).collect();
    for (pair, share) in
        [([0.0, 0.0], 0.4), ([0.0, 1.0], 0.2), ([1.0, 2.0], 0.2), ([2.0, 0.0], 0.2)]
    {
        assert_share(starts.iter().map(|start| *start == pair), share);
    }
}

/// The share of contexts that occur once, for data without ties.
fn counted_replay_share(data: &[f64], k: usize, window: usize) -> f64 {
    let (n, ordered) = (data.len(), sorted(data));
    let cell = |x: &f64| (1..=k).position(|j| *x <= ordered[j * n / k - 1]).unwrap();
    let cells: Vec<_> = data.iter().chain(&data[..window - 2]).map(cell).collect();
    let mut counts = HashMap::new();
    cells.windows(window - 1).for_each(|context| *counts.entry(context).or_insert(0) += 1);
    counts.values().filter(|&&count| count == 1).count() as f64 / n as f64
}

#[test]
fn k_auto_is_as_fine_as_replay_allows() {
    let data = noise(1, 1001);
    assert_eq!(fit(&data, 1, "").get("k").unwrap(), [251.0]);
    assert_eq!(fit(&data, 1, "window=2").get("k").unwrap(), [251.0]);
    for window in [3, 4, 6] {
        let model = fit(&data, 1, &format!("window={window}"));
        let (k, share) =
            (model.get("k").unwrap()[0] as usize, model.get("replay_share").unwrap()[0]);
        assert_eq!(share, counted_replay_share(&data, k, window));
        assert!(share <= 0.1 && counted_replay_share(&data, k + 1, window) > 0.1);
        assert_eq!(model.warning(), None);
    }
    let replaying = fit(&data, 1, "window=30");
    assert_eq!(replaying.get("k").unwrap(), [2.0]);
    assert!(replaying.to_string().contains("warning: replay_share is 1.000"));
}
