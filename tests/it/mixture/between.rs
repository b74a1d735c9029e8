//! Conditional draws, against the rows of a long sample that happen to meet the bounds.

use copula::Layout;

use super::*;

fn between(model: &Model, lower: &[f64], upper: &[f64], rows: usize) -> Vec<f64> {
    let mut out = vec![OPEN; rows * model.dim()];
    stream(model, 5, "").sample_between(lower, upper, rows, Layout::RowMajor, &mut out).unwrap();
    for (index, &x) in out.iter().enumerate() {
        let (lower, upper) = (lower[index % lower.len()], upper[index % upper.len()]);
        assert!(x.is_finite() && lower.max(x) == upper.min(x), "{x} is not in [{lower}, {upper}]");
    }
    out
}

#[test]
fn draws_are_like_the_rows_that_meet_the_bounds() {
    let model = fit(&curved(1, 400), 3, "model=mixture marginals=none");
    let all = sample(&model, 1_000_000);
    for (lower, upper) in [
        ([OPEN, 0.9, OPEN], [OPEN; 3]),
        ([OPEN, 0.7, OPEN], [OPEN, 0.7, OPEN]),
        ([0.3, OPEN, 0.5], [0.3, OPEN, OPEN]),
        ([OPEN, 0.8, 0.1], [OPEN, OPEN, 0.6]),
        ([0.1, 0.2, 0.3], [0.9, 0.5, 0.8]),
        // Too rare together for rejection.
        ([OPEN, 0.5, 0.4], [OPEN, 0.52, 0.42]),
    ] {
        let slack = |j: usize| if lower[j] == upper[j] { 0.003 } else { 0.0 };
        let inside = |row: &&[f64]| {
            (0..3).all(|j| (lower[j] - slack(j)).max(row[j]) == (upper[j] + slack(j)).min(row[j]))
        };
        let kept: Vec<f64> = all.chunks(3).filter(inside).flatten().copied().collect();
        let drawn = between(&model, &lower, &upper, 4000);
        for j in (0..3).filter(|&j| lower[j] != upper[j]) {
            let (kept, drawn) = (sorted(&column(&kept, 3, j)), column(&drawn, 3, j));
            for p in [0.1, 0.5, 0.9] {
                let quantile = kept[(p * kept.len() as f64) as usize];
                let share = drawn.iter().filter(|&&x| x <= quantile).count() as f64 / 4000.0;
                let variance = p * (1.0 - p) * (1.0 / 4000.0 + 1.0 / kept.len() as f64);
                assert_close(share, p, Z * variance.sqrt());
            }
        }
    }
}

#[test]
fn a_range_of_one_in_a_million_has_the_law_of_the_cdf() {
    let model = fit(&gaussian::<2>(1, 500, 0.6), 2, "model=mixture marginals=none");
    let drawn = between(&model, &[OPEN; 2], &[1e-6, OPEN], 20_000);
    assert_uniform(&column(&drawn, 2, 0).iter().map(|u| u * 1e6).collect::<Vec<_>>());
    for v in [1e-4, 1e-2, 0.2] {
        assert_share(drawn.chunks(2).map(|row| row[1] <= v), cdf(&model, &[1e-6, v]) * 1e6);
    }
    between(&model, &[OPEN, 1.0 - 1e-15], &[1e-200, OPEN], 10);
}

#[test]
fn one_call_fills_the_gaps_of_a_table() {
    let (model, truth) = (fit(&curved(1, 1500), 3, "model=mixture"), curved(2, 600));
    let mut holed = truth.clone();
    (0..600).for_each(|row| holed[3 * row + row % 3] = OPEN);
    let filled = between(&model, &holed.repeat(39), &holed.repeat(39), 39 * 600);
    // The truth ranks among 39 draws in one of 40 places, of which 36 are the middle 90%.
    let covered = (0..truth.len()).filter(|&at| holed[at].is_nan()).map(|at| {
        let draws = filled[at..].iter().step_by(truth.len());
        (2..38).contains(&draws.filter(|&&draw| draw < truth[at]).count())
    });
    assert_share(covered, 0.9);
    // A row's draw owes nothing to the bounds of the rows before it.
    let alone = between(&model, &holed[3..6], &holed[3..6], 2);
    assert_eq!(alone[3..], filled[3..6]);
}
