//! Given values and histories.

use copula::Layout;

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
    for options in ["", "window=2"] {
        let model = fit(&faithful(), 2, options);
        let whole = draw_given(&mut stream(&model, 1, ""), &[FREE, 80.0], 30);
        let (mut pieces, mut rest) = (stream(&model, 1, ""), [0.0; 58]);
        let first = draw_given(&mut pieces, &[FREE, 80.0], 1);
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
