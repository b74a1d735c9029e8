//! `missing=imitate`.

use copula::{ErrorKind, Layout};

use crate::common::*;
use crate::traces::{ar1, normals};

const BLANK: f64 = f64::NAN;

/// Whether a person is married, an age, and a wedding year that the single ones lack.
fn people() -> Vec<f64> {
    let (mut uniform, mut normal) = (uniforms(1), normals(2));
    let person = |_| {
        let (is_married, age) = (uniform() < 0.7, 45.0 + 10.0 * normal());
        [
            f64::from(is_married),
            age,
            if is_married { (2035.0 - age + 3.0 * normal()).round() } else { BLANK },
        ]
    };
    (0..1500).flat_map(person).collect()
}

fn married(rows: &[f64]) -> Vec<f64> {
    rows.chunks(3).filter(|row| !row[2].is_nan()).flatten().copied().collect()
}

#[test]
fn a_blank_goes_with_its_reason() {
    let data = people();
    for kind in ["", "model=trees", "model=auto"] {
        let model = fit(&data, 3, &format!("{kind} missing=imitate"));
        let (rows, share) = (sample(&model, 20_000), 1.0 - mean(&column(&data, 3, 0)));
        assert!(rows.chunks(3).all(|row| row[2].is_nan() == (row[0] == 0.0)), "{model}");
        assert_share(rows.chunks(3).map(|row| row[2].is_nan()), share);
        assert_close(get(&model, "blanks")[2], share, 1e-15);
        let [own, made] = [&data, &rows].map(|rows| lagged(&married(rows), 3, (1, 2, 0)));
        assert_close(made, own, 0.02);

        let mut stream = stream(&model, 1, "");
        assert!(
            draw_given(&mut stream, &[0.0, BLANK, BLANK], 50).chunks(3).all(|row| row[2].is_nan())
        );
        let given = draw_given(&mut stream, &[BLANK, BLANK, 1995.0], 300);
        assert!(given.chunks(3).all(|row| row[0] == 1.0 && row[2] == 1995.0), "{model}");
        // The regression of the age on the year, whose error is 0.1 and whose rest has the spread 2.9.
        assert_close(mean(&column(&given, 3, 1)), 45.0 - 5.0 * 100.0 / 109.0, 1.5);
    }
}

#[test]
fn a_chosen_marginal_is_that_of_the_values() {
    let model =
        fit(&people(), 3, "model=gaussian missing=imitate marginals=auto,auto,uniform(0,1)");
    assert_uniform(&column(&married(&sample(&model, 10_000)), 3, 2));
    let (lower, upper, mut out) = ([BLANK, BLANK, 0.0], [BLANK, BLANK, 0.1], [0.0; 300]);
    stream(&model, 1, "").sample_between(&lower, &upper, 100, Layout::RowMajor, &mut out).unwrap();
    assert!(out.chunks(3).all(|row| (0.0..=0.1).contains(&row[2])));
}

#[test]
fn a_series_keeps_its_runs_of_blanks() {
    let data: Vec<_> =
        ar1(1, 0.9, 5000).into_iter().map(|x| if x < -0.5 { BLANK } else { x }).collect();
    let stays = |values: &[f64]| {
        let after: Vec<_> = values.windows(2).filter(|pair| pair[0].is_nan()).collect();
        after.iter().filter(|pair| pair[1].is_nan()).count() as f64 / after.len() as f64
    };
    let model = fit(&data, 1, "window=2 k=20 missing=imitate");
    assert_close(stays(&sample(&model, 100_000)), stays(&data), Z * 0.4 / 30_000f64.sqrt());
    let mut stream = stream(&model, 1, "");
    let next = (0..500).map(|_| {
        stream.reset(Some(matrix(&[1.0, BLANK], 1))).unwrap();
        draw(&mut stream, 1)[0].is_nan()
    });
    assert_share(next, stays(&data));
}

#[test]
fn what_cannot_be_imitated_is_refused() {
    assert_error(
        try_fit(&people(), 3, "model=ngar missing=imitate"),
        ErrorKind::Option,
        "marginals",
    );
    assert_error(try_fit(&people(), 3, "k=edges(40) missing=imitate"), ErrorKind::Option, "ranks");
    let empty = fit(&[1.0, BLANK, 2.0, BLANK, 3.0, BLANK], 2, "model=auto missing=imitate");
    assert!(sample(&empty, 10).chunks(2).all(|row| row[0] >= 1.0 && row[1].is_nan()));
    let given =
        stream(&empty, 1, "").sample_given(&[BLANK, 1.0], 1, Layout::RowMajor, &mut [0.0; 2]);
    assert_error(given, ErrorKind::Argument, "column 2 is always blank");
    assert_error(empty.cdf(matrix(&[0.5; 2], 2), &mut [0.0]), ErrorKind::Unsupported, "blanks");
}
