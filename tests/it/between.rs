//! Rows within bounds, and the warnings of streams.

use copula::{ErrorKind, Layout, Stream};

use crate::common::*;

const OPEN: f64 = f64::NAN;

#[track_caller]
fn between(stream: &mut Stream, lower: &[f64], upper: &[f64], rows: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; rows * stream.model().dim()];
    stream.sample_between(lower, upper, rows, Layout::RowMajor, &mut out).unwrap();
    for (index, x) in out.iter().enumerate() {
        let (lower, upper) = (lower[index % lower.len()], upper[index % upper.len()]);
        assert!(
            x.is_finite() && lower.max(*x) == upper.min(*x),
            "{x} is not in [{lower}, {upper}]"
        );
    }
    out
}

#[test]
fn a_rare_range_moves_its_partner() {
    // E[X | X ≥ 4] = φ(4) / Φ(−4) = 4.225607.
    let model = create(2, "model=gaussian rho=0.6 marginals=normal(0,1)", &[]);
    let values = between(&mut stream(&model, 1, ""), &[4.0, OPEN], &[OPEN; 2], 20_000);
    assert_mean(&column(&values, 2, 0), 4.225607);
    assert_mean(&column(&values, 2, 1), 0.6 * 4.225607);
}

#[test]
fn both_ends_of_a_range_of_counts_are_included() {
    let model = create(1, "model=independent marginals=poisson(2)", &[]);
    let mut stream = stream(&model, 1, "");
    for (lower, upper) in [(2.0, 3.0), (1.5, 3.5)] {
        let values = between(&mut stream, &[lower], &[upper], 5000);
        assert!(values.iter().all(|x| [2.0, 3.0].contains(x)));
        assert_share(values.iter().map(|&x| x == 2.0), 0.6);
    }
    let none = stream.sample_between(&[2.2], &[2.8], 1, Layout::RowMajor, &mut [0.0]);
    assert_error(none, ErrorKind::Argument, "column 1: its marginal, poisson(2");
}

#[test]
fn values_outside_the_data_are_warned_of_until_the_next_call() {
    let model = fit(&[0.5, 1.0, 1.5, 2.0, 3.25, 7.0], 2, "model=independent marginals=linear,step");
    let mut stream = stream(&model, 1, "");
    draw(&mut stream, 1);
    draw_given(&mut stream, &[10.0, OPEN], 1);
    let warning = stream.warning().unwrap();
    assert!(warning.contains("column 1: 10.0 is beyond the observed range, 0.5 to 3.25"));
    stream.step(&mut [0.0; 2]).unwrap();
    assert_eq!(stream.warning(), None);
    between(&mut stream, &[1.0, 2.0, OPEN, 4.0], &[1.0, 2.0, OPEN, 4.0], 2);
    let warning = stream.warning().unwrap();
    assert!(
        warning.contains("row 2, column 2: 4.0 was never observed, so the model takes it for 2.0")
    );
    draw_given(&mut stream, &[3.25, 7.0], 1);
    assert_eq!(stream.warning(), None);
}
