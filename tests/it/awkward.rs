//! Inputs that have broken other copula libraries.

use copula::{ErrorKind, Layout, Matrix, Model};

use crate::common::*;

#[test]
fn k_need_not_divide_n() {
    let data: Vec<_> = (1..=7).flat_map(|i| [f64::from(i), f64::from(i * 3 % 7)]).collect();
    let model = fit(&data, 2, "k=3");
    for u in (0..=70).map(|i| f64::from(i) / 70.0) {
        assert_close(cdf(&model, &[u, 1.0]), u, 1e-15);
        assert_close(cdf(&model, &[1.0, u]), u, 1e-15);
    }
    let first = column(&sample(&model, 70_000), 2, 0);
    (1..=7).for_each(|value| assert_share(first.iter().map(|&x| x == f64::from(value)), 1.0 / 7.0));
}

#[test]
fn row_order_leaves_no_trace() {
    let rows = [[1.0, 1.0], [1.0, 2.0], [2.0, 3.0], [2.0, 4.0]];
    let orders = (0..256).map(|code| [code & 3, code >> 2 & 3, code >> 4 & 3, code >> 6]);
    for order in orders.filter(|order| (0..4).all(|row| order.contains(&row))) {
        for options in ["", "k=2", "k=3", "k=4 marginals=none", "k=1 within=observed"] {
            let shuffled = fit(order.map(|row| rows[row]).as_flattened(), 2, options);
            assert_eq!(sample(&shuffled, 50), sample(&fit(rows.as_flattened(), 2, options), 50));
        }
    }
}

#[test]
fn independent_coins_stay_uncorrelated() {
    let data: Vec<_> = (0..1000).flat_map(|i| [f64::from(i & 1), f64::from(i >> 1 & 1)]).collect();
    let model = fit(&data, 2, "marginals=none");
    assert_close(cdf(&model, &[0.3, 0.8]), 0.24, 1e-15);
    let values = sample(&model, 100_000);
    assert_close(
        correlation(&column(&values, 2, 0), &column(&values, 2, 1)),
        0.0,
        Z / 1e5f64.sqrt(),
    );
}

#[test]
fn a_constant_column_stays_constant() {
    let data: Vec<_> = noise(1, 50).into_iter().flat_map(|u| [0.1, u]).collect();
    for options in ["", "marginals=pwl", "marginals=step", "window=2", "within=observed"] {
        assert_eq!(column(&sample(&fit(&data, 2, options), 600), 2, 0), [0.1; 600]);
    }
}

#[test]
fn missing_and_infinite_values() {
    let data = [1.0, f64::NAN, 3.0];
    assert_error(
        try_fit(&data, 1, ""),
        ErrorKind::Data,
        "row 2, column 1 is NaN; pass missing=drop",
    );
    assert_eq!(sample(&fit(&data, 1, "missing=drop"), 99), sample(&fit(&[1.0, 3.0], 1, ""), 99));
    let gap = fit(&[1.0, 5.0, 9.0, f64::NAN, 2.0, 6.0, 3.0, 7.0], 2, "missing=drop window=2 k=3");
    assert_eq!(
        sample(&gap, 99),
        sample(&fit(&[1.0, 5.0, 2.0, 6.0, 3.0, 7.0], 2, "window=2 k=3"), 99)
    );
    assert_error(try_fit(&[f64::NAN], 1, "missing=drop"), ErrorKind::Data, "every row");
    for options in ["", "missing=drop"] {
        let data = [1.0, 2.0, 3.0, f64::NEG_INFINITY];
        assert_error(try_fit(&data, 2, options), ErrorKind::Data, "row 2, column 2 is infinite");
    }
    let by_column =
        Matrix::new(&[1.0, 2.0, f64::NAN, 4.0, f64::NAN, 6.0], 2, Layout::ColMajor).unwrap();
    assert_error(Model::fit(by_column, &Default::default()), ErrorKind::Data, "row 2, column 2");
}

#[test]
fn tiny_samples() {
    assert_eq!(sample(&fit(&[2.5, -1.0], 2, ""), 2), [2.5, -1.0, 2.5, -1.0]);
    assert_uniform(&sample(&fit(&[2.5], 1, "marginals=none"), 10_000));
    assert_error(try_fit(&[], 1, ""), ErrorKind::Data, "no rows");
    assert_error(
        try_fit(&[1.0, 2.0], 1, "window=3"),
        ErrorKind::Data,
        "window=3 is longer than the data's 2 rows",
    );
    let whole = sample(&fit(&[1.0, 2.0, 3.0], 1, "window=3 k=3"), 30);
    assert!(whole.windows(2).all(|pair| pair[1] == pair[0] % 3.0 + 1.0));
}

#[test]
fn k_above_n_is_n() {
    let data = noise(2, 10);
    let model = fit(&data, 2, "k=1e18");
    assert_eq!(model.get("k").unwrap(), [5.0, 5.0]);
    assert_eq!(sample(&model, 99), sample(&fit(&data, 2, "k=5"), 99));
}

#[test]
fn values_stay_inside_the_datas_range() {
    let sets: [&[f64]; 5] = [
        &[-7.5, -3.25, -1.5, -9.0],
        &[-1e308, 1e308],
        &[f64::MIN, -1e308, 0.5, 1.7e308, f64::MAX],
        &[5e-324, 1e-323, 1e-310],
        &[1.0, 1.0 + f64::EPSILON],
    ];
    for data in sets {
        let range = sorted(data)[0]..=sorted(data)[data.len() - 1];
        let bounded = format!("linear({:?},{:?})", range.start(), range.end());
        for marginal in ["step", "linear", "pwl", &bounded] {
            let model = fit(data, 1, &format!("marginals={marginal}"));
            let values =
                [sample(&model, 2000), transform(&model, &[0.0, 1e-300, 0.5, 1.0])].concat();
            assert!(values.iter().all(|x| range.contains(x)), "{marginal} on {data:?}");
        }
    }
}

#[test]
fn interpolation_across_the_whole_range_of_doubles() {
    let values = sample(&fit(&[-1e308, 1e308], 1, "marginals=linear"), 40_000);
    assert_share(values.iter().map(|x| x.abs() < 0.5e308), 0.25);
    let wide = sample(&fit(&[0.0], 1, "marginals=linear(-1.7e308,1.7e308)"), 40_000);
    assert_uniform(&wide.iter().map(|x| x / 1.7e308 / 2.0 + 0.5).collect::<Vec<_>>());
}

#[test]
fn negative_zero_ties_with_zero() {
    let model = fit(&[-0.0, 0.0, -0.0, 0.0], 1, "k=4");
    assert_eq!(model.get("cells").unwrap(), [1.0]);
    assert_eq!(sample(&model, 3), [0.0; 3]);
}

#[test]
fn values_that_differ_in_their_last_bits_are_ranked() {
    let near = |i: u32| 1.0 + f64::from(i * 37 % 1000) * f64::EPSILON;
    let data: Vec<_> = (0..1000).flat_map(|i| [near(i), -near(i)]).collect();
    let values = sample(&fit(&data, 2, "k=1000 marginals=step"), 5000);
    assert!(values.chunks(2).all(|row| row[0] == -row[1]));
    let middles: Vec<_> = (0..1000).map(|i| (f64::from(i) + 0.5) / 1000.0).collect();
    let first = column(&data, 2, 0);
    assert_eq!(transform(&fit(&first, 1, "marginals=step"), &middles), sorted(&first));
}

#[test]
fn copula_scale_is_strictly_inside_the_unit_interval() {
    let model = fit(&faithful(), 2, "marginals=none");
    let corners = transform(&model, &[0.0, 0.0, 0.0, 1.0, 1.0, 0.0, 1.0, 1.0]);
    assert!(corners.iter().all(|&u| 0.0 < u && u < 1.0));
    for bad in [-0.1, 1.5, f64::NAN] {
        let result = model.cdf(matrix(&[0.5, 0.5, 0.5, bad], 2), &mut [0.0; 2]);
        assert_error(result, ErrorKind::Argument, "row 2, column 2");
    }
}

#[test]
fn within_observed_emits_the_samples_rows() {
    let data = faithful();
    let is_observed = |row: &[f64]| data.chunks(2).any(|observed| observed == row);
    for options in ["k=3", "k=3 marginals=pwl", "k=3 window=2"] {
        let model = fit(&data, 2, &format!("within=observed {options}"));
        assert!(sample(&model, 2000).chunks(2).all(is_observed));
        assert!(transform(&model, &noise(1, 2000)).chunks(2).all(is_observed));
        let long = data.chunks(2).filter(|row| row[0] > 4.5).count() as f64 / 272.0;
        assert_share(
            transform(&model, &noise(2, 80_000))
                .chunks(model.coordinates())
                .map(|row| row[0] > 4.5),
            long,
        );
    }
    let ranks = sample(&fit(&[5.0, 5.0, 7.0, 9.0], 1, "within=observed marginals=none"), 99);
    assert!(ranks.iter().all(|u| [0.25, 0.625, 0.875].contains(u)));
}
