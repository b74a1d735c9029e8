//! The probability model of chapter 6 of Nassaj's thesis (2010): size classes follow a counted
//! transition matrix, and each transition has its own interarrival times.

use crate::common::*;
use crate::oracle::assert_all_close;
use crate::series::{assert_same_transitions, markov_path};

const FIGURE: [[f64; 3]; 3] =
    [[0.7185, 0.2625, 0.0189], [0.3823, 0.6103, 0.0074], [0.4712, 0.1976, 0.3312]];

fn classes(trace: &[f64]) -> Vec<f64> {
    trace.chunks(2).map(|row| f64::from(row[1] > 93.0) + f64::from(row[1] > 575.0)).collect()
}

/// The interarrival times of each transition, round the circle.
fn gaps(trace: &[f64]) -> [Vec<f64>; 9] {
    let (classes, mut gaps) = (classes(trace), <[Vec<f64>; 9]>::default());
    for (row, to) in classes.iter().enumerate() {
        gaps[(3.0 * classes[(row + classes.len() - 1) % classes.len()] + to) as usize]
            .push(trace[2 * row]);
    }
    gaps
}

#[test]
fn the_empirical_copula_is_the_transition_model() {
    let (path, mut u) = (markov_path(FIGURE, 50_001), uniforms(2));
    let packet = |two: &[f64]| {
        let (low, high) = [(40.0, 93.0), (94.0, 575.0), (576.0, 1500.0)][two[1] as usize];
        [-u().ln() * (1.0 + 3.0 * two[0] + two[1]), (low + u() * (high - low + 1.0f64)).floor()]
    };
    let trace: Vec<_> = path.windows(2).flat_map(packet).collect();
    let model = fit(&trace, 2, "window=2 k=1,edges(93,575) within=observed");
    let (observed, generated) = (gaps(&trace), sample(&model, 1_000_000));
    let leaving =
        |cell: usize| observed[cell / 3 * 3..][..3].iter().map(Vec::len).sum::<usize>() as f64;
    let counted: Vec<_> = (0..9).map(|cell| observed[cell].len() as f64 / leaving(cell)).collect();
    assert_eq!(get(&model, "transitions"), counted);
    for (cell, p) in FIGURE.as_flattened().iter().enumerate() {
        assert_close(counted[cell], *p, Z * (p * (1.0 - p) / leaving(cell)).sqrt());
    }
    assert_same_transitions(&classes(&trace), &classes(&generated));
    for (observed, generated) in observed.iter().zip(gaps(&generated)) {
        let observed = sorted(observed);
        assert_mean(&generated, mean(&observed));
        // The first row has no generated row before it.
        assert!(
            generated
                .iter()
                .filter(|gap| observed.binary_search_by(|x| x.total_cmp(gap)).is_err())
                .count()
                <= 1
        );
    }
}

#[test]
fn an_empty_class_keeps_its_place() {
    let model = fit(&[1.0, 9.0, 9.0, 1.0, 9.0], 1, "window=2 k=edges(1,5)");
    assert_all_close(
        &get(&model, "transitions"),
        &[0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0 / 3.0, 0.0, 1.0 / 3.0],
        0.0,
    );
    // The first column varies slowest: the states go 1, 2, 1, 2.
    let two =
        get(&fit(&[0.0, 1.0, 1.0, 0.0, 0.0, 1.0, 1.0, 0.0], 2, "window=2 k=2"), "transitions");
    assert_eq!((two[4 + 2], two[8 + 1], two.iter().sum::<f64>()), (1.0, 1.0, 2.0));
}
