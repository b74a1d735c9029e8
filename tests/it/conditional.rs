//! Given values and histories.

use copula::{Layout, Model};

use crate::common::*;

const FREE: f64 = f64::NAN;

#[test]
fn any_subset_of_columns_can_be_given() {
    let data: Vec<_> = noise(1, 600).iter().map(|u| (u * u * 3.0).floor()).collect();
    let mut stream = stream(&fit(&data, 3, "k=200"), 1, "");
    for subset in 0..8 {
        let given = [0, 1, 2].map(|c| if subset >> c & 1 == 1 { [1.0, 0.0, 2.0][c] } else { FREE });
        let agrees = |row: &&[f64]| row.iter().zip(given).all(|(&x, g)| g.is_nan() || x == g);
        let rows: Vec<_> = data.chunks(3).filter(agrees).collect();
        let values = draw_given(&mut stream, &given, 20_000);
        assert!(values.chunks(3).all(|row| agrees(&row)));
        for &wanted in &rows[..rows.len().min(5)] {
            let share =
                rows.iter().filter(|&&row| row == wanted).count() as f64 / rows.len() as f64;
            assert_share(values.chunks(3).map(|row| row == wanted), share);
        }
    }
}

#[test]
fn given_agrees_with_the_inverted_conditional_distribution() {
    let model = fit(&faithful(), 2, "k=8 marginals=none");
    let values = draw_given(&mut stream(&model, 1, ""), &[0.3, FREE], 50_000);
    for p in [0.1, 0.5, 0.8] {
        let quantile = transform(&model, &[0.3, p])[1];
        assert_share(values.chunks(2).map(|row| row[1] <= quantile), p);
    }
}

#[test]
fn unobserved_values_use_the_nearest_cells() {
    let data = [1.0, 10.0, 100.0, 2.0, 20.0, 200.0, 3.0, 30.0, 300.0, 4.0, 40.0, 400.0];
    let mut vectors = stream(&fit(&data, 3, "k=4"), 1, "");
    assert_eq!(draw_given(&mut vectors, &[2.4, FREE, FREE], 1), [2.4, 20.0, 200.0]);
    assert_eq!(draw_given(&mut vectors, &[FREE, 26.0, FREE], 1), [3.0, 26.0, 300.0]);
    assert_eq!(draw_given(&mut vectors, &[FREE, FREE, -1e308], 1), [1.0, 10.0, -1e308]);
    assert_eq!(draw_given(&mut vectors, &[99.0, FREE, FREE], 1), [99.0, 40.0, 400.0]);
    let apart = column(&draw_given(&mut vectors, &[1.0, 20.0, FREE], 4000), 3, 2);
    assert!(apart.iter().all(|x| [100.0, 200.0].contains(x)));
    assert_share(apart.iter().map(|&x| x == 100.0), 0.5);
}

#[test]
fn edges_decide_the_class_of_a_value() {
    let data = [40.0, 1.0, 93.0, 1.0, 500.0, 2.0, 575.0, 2.0, 1500.0, 3.0];
    let model = fit(&data, 2, "k=edges(93,575,9000),5");
    assert_eq!(model.get("cells").unwrap(), [3.0, 3.0]);
    let mut stream = stream(&model, 1, "");
    for (size, class) in [(93.0, 1.0), (94.0, 2.0), (575.0, 2.0), (576.0, 3.0), (1e4, 3.0)] {
        assert_eq!(column(&draw_given(&mut stream, &[size, FREE], 9), 2, 1), [class; 9]);
    }
}

#[test]
fn given_rows_depend_on_neither_chunks_nor_layout() {
    for options in ["", "window=2", "window=2 k=2", "window=2 k=9", "window=2 k=auto,2"] {
        let model = fit(&faithful(), 2, options);
        let whole = draw_given(&mut stream(&model, 1, ""), &[FREE, 80.0], 100);
        let (mut pieces, mut rest) = (stream(&model, 1, ""), [0.0; 58]);
        let first: Vec<_> =
            (0..71).flat_map(|_| draw_given(&mut pieces, &[FREE, 80.0], 1)).collect();
        pieces.sample_given(&[FREE, 80.0], 29, Layout::ColMajor, &mut rest).unwrap();
        assert_eq!([first, transposed(&rest, 29)].concat(), whole);
    }
}

#[test]
fn a_series_goes_on_from_its_history() {
    let mut stream = stream(&fit(&[1.0, 2.0, 3.0, 2.0, 1.0, 5.0, 7.0], 1, "window=3 k=7"), 1, "");
    for (history, next) in [
        (&[1.0, 2.0][..], [3.0, 2.0, 1.0]),
        (&[FREE, 9.0, 3.0, 2.0], [1.0, 5.0, 7.0]),
        (&[5.2, 99.0], [1.0, 2.0, 3.0]),
        (&[7.0, 7.0], [1.0, 2.0, 3.0]),
    ] {
        stream.reset(Some(matrix(history, 1))).unwrap();
        assert_eq!(draw(&mut stream, 3), next);
    }
}

#[test]
fn given_steps_continue_the_series() {
    let data: Vec<_> = (0..5).flat_map(|i| [f64::from(i), f64::from(10 * i)]).collect();
    let mut stream = stream(&fit(&data, 2, "window=2 k=5"), 1, "");
    for steps in [1, 2, 255, 256, 259] {
        let last = draw(&mut stream, steps)[2 * steps - 2];
        assert_eq!(draw_given(&mut stream, &[FREE, FREE], 1)[0], (last + 1.0) % 5.0);
        assert_eq!(draw_given(&mut stream, &[2.0, FREE], 2), [2.0, 20.0, 2.0, 20.0]);
        assert_eq!(draw(&mut stream, 1), [3.0, 30.0]);
    }
}

#[test]
fn a_given_step_takes_the_nearest_context_it_has_followed() {
    // A 9 in the first column follows the rows (1, 0) and (8, 0).
    let data = [1.0, 0.0, 9.0, 1.0, 2.0, 0.0, 3.0, 0.0, 7.0, 0.0, 8.0, 0.0, 9.0, 2.0];
    let mut stream = stream(&fit(&data, 2, "window=2 k=7"), 1, "");
    for (before, expected) in [(1.0, 1.0), (2.0, 1.0), (7.0, 2.0), (8.0, 2.0)] {
        stream.reset(Some(matrix(&[before, 0.0], 2))).unwrap();
        assert_eq!(draw_given(&mut stream, &[9.0, FREE], 1), [9.0, expected]);
    }
}

fn normals(rows: usize, dim: usize, rho: f64) -> Vec<f64> {
    sample(&create(dim, &format!("model=gaussian rho={rho} marginals=normal(0,1)"), &[]), rows)
}

/// Whether the middle 90% of `draws` hold `truth`.
fn covers(draws: &[f64], truth: f64) -> bool {
    let (draws, tail) = (sorted(draws), draws.len() / 20);
    (draws[tail]..=draws[draws.len() - 1 - tail]).contains(&truth)
}

#[track_caller]
fn assert_coverage(hits: impl Iterator<Item = bool>) {
    assert_close(mean(&hits.map(f64::from).collect::<Vec<_>>()), 0.9, 0.05);
}

#[test]
fn the_default_draws_from_enough_rows_to_cover() {
    let data = normals(3000, 3, 0.5);
    let (fitted, held_out) = data.split_at(3 * 2000);
    let model = Model::from_bytes(&fit(fitted, 3, "").to_bytes().unwrap()).unwrap();
    let mut stream = stream(&model, 1, "");
    let mut third = |a, b| column(&draw_given(&mut stream, &[a, b, FREE], 400), 3, 2);
    // About 60 rows serve, so their standard deviation has an error of 1/√120 of itself.
    assert_close(sd(&third(0.3, -0.2)), 0.816, Z * 0.816 / 120f64.sqrt());
    assert_coverage(held_out.chunks(3).map(|row| covers(&third(row[0], row[1]), row[2])));
    assert_eq!(stream.warning(), None);
}

#[test]
fn the_step_after_a_history_covers() {
    let series =
        sample(&create(1, "model=gaussian window=2 rho=0.8 marginals=normal(0,1)", &[]), 5000);
    let mut stream = stream(&fit(&series[..4000], 1, "window=2"), 1, "");
    assert_coverage(series[4000..].windows(2).map(|pair| {
        let step = |_| {
            stream.reset(Some(matrix(&pair[..1], 1))).unwrap();
            draw(&mut stream, 1)[0]
        };
        covers(&(0..100).map(step).collect::<Vec<_>>(), pair[1])
    }));
}

#[test]
fn an_observed_category_matches_exactly() {
    // Three codes, of which one is rare; and 200, whose order says nothing.
    let few = |row: usize| if row < 2 { 1 } else { row % 2 * 2 };
    for code in [&few as &dyn Fn(usize) -> usize, &|row| row % 200] {
        let (effect, mut next) = (|code: usize| (code * 77 % 200) as f64, uniforms(1));
        let rows = (0..1000).map(code).flat_map(|c| [c as f64, next(), effect(c)]);
        let mut stream = stream(&fit(&rows.collect::<Vec<_>>(), 3, ""), 1, "");
        for (code, other) in [(0, FREE), (1, FREE), (1, 0.5), (2, 0.99)] {
            let found = draw_given(&mut stream, &[code as f64, other, FREE], 200);
            assert_eq!(column(&found, 3, 2), [effect(code); 200]);
        }
    }
}

#[test]
fn an_explicit_k_keeps_its_cells_and_warns_of_few_rows() {
    let data = normals(2000, 3, 0.5);
    let mut fine = stream(&fit(&data, 3, "k=500"), 1, "");
    let found = draw_given(&mut fine, &[data[0], data[1], FREE], 100);
    assert!(found.chunks(3).all(|row| (row[2] - data[2]).abs() < 0.2));
    assert!(fine.warning().unwrap().contains("only 1 row serves"));
    draw_given(&mut fine, &[3.0, -3.0, FREE], 1);
    assert!(fine.warning().unwrap().contains("no row of the sample has these values together"));
    let mut coarse = stream(&fit(&data, 3, "k=5"), 1, "");
    draw_given(&mut coarse, &[0.0, 0.0, FREE], 1);
    assert_eq!(coarse.warning(), None);

    for (options, history, words) in
        [("k=1500", 0.1, Some("rows serve")), ("", 9.0, Some("beyond the")), ("", 0.1, None)]
    {
        let mut series = stream(&fit(&data, 1, &format!("window=2 {options}")), 1, "");
        series.reset(Some(matrix(&[history], 1))).unwrap();
        assert_eq!(series.warning().map(|text| text.contains(words.unwrap())), words.map(|_| true));
    }
}

#[test]
fn an_order_or_a_sum_that_the_model_breaks_is_warned_of() {
    let shares = |[a, b, c]: [f64; 3]| [a, b, c].map(|part| 100.0 * part / (a + b + c));
    type Row = fn([f64; 3]) -> [f64; 3];
    let tables: [(Row, _); 5] = [
        (|[a, b, c]| [c, a + 0.01 * b, a], Some("column 2 is at least column 3")),
        (shares, Some("the sum of columns 1, 2, 3 is 100,")),
        (|[a, b, _]| [a, a + b, b], Some("column 2 is the sum of columns 1, 3,")),
        (|[a, b, c]| [a, a + b + 0.5, c], None),
        (|[a, _, c]| [a.round(), 1.0 - a.round(), c], None),
    ];
    for (row, words) in tables {
        let data: Vec<_> = noise(1, 3000).as_chunks().0.iter().flat_map(|&u| row(u)).collect();
        let warning = fit(&data, 3, "").warning();
        let says = |text: &String| {
            text.contains(words.unwrap()) && text.contains("use rules=auto or within=observed")
        };
        assert_eq!(warning.as_ref().map(says), words.map(|_| true), "{warning:?}");
        assert_eq!(fit(&data, 3, "within=observed").warning(), None);
    }
    let mut wide = noise(2, 300 * 100);
    assert_eq!(fit(&wide, 100, "").warning(), None);
    wide.chunks_mut(100).for_each(|row| row[79] = 5.0 - row[70..79].iter().sum::<f64>());
    assert!(fit(&wide, 100, "").warning().unwrap().contains("columns 71, 72"));
}

#[test]
fn a_mean_that_dropping_moves_is_warned_of() {
    let warning = |is_missing: &mut dyn FnMut(f64) -> bool| {
        let mut data = normals(2000, 2, 0.5);
        data.chunks_mut(2).filter(|row| is_missing(row[0])).for_each(|row| row[1] = FREE);
        fit(&data, 2, "missing=drop").warning()
    };
    // Below 0.5 the normal distribution has the mean −0.509.
    let text = warning(&mut |x| x > 0.5).unwrap();
    assert!(text.contains("the mean of column 1") && text.contains("missing=keep"), "{text}");
    let to: f64 = text.split(" to ").nth(1).unwrap().split(',').next().unwrap().parse().unwrap();
    assert_close(to, -0.509, Z * 0.7 / 1380f64.sqrt());
    for seed in 0..20 {
        let mut next = uniforms(seed);
        assert_eq!(warning(&mut |_| next() < 0.3), None);
    }
}
