//! The empirical copula against a brute-force version that stores every box.

use proptest::prelude::*;

use crate::common::*;

/// The copula as the full table of its boxes' probabilities.
struct Dense {
    /// By coordinate, the cells' edges in copula scale.
    edges: Vec<Vec<f64>>,
    boxes: Vec<(Vec<usize>, f64)>,
}

impl Dense {
    fn new(data: &[f64], dim: usize, k: usize, window: usize) -> Self {
        let n = data.len() / dim;
        let count = |index, keep: &dyn Fn(f64) -> bool| {
            column(data, dim, index).into_iter().filter(|&x| keep(x)).count()
        };
        let rank_edges = |index| {
            let values = sorted(&column(data, dim, index));
            let mut edges: Vec<usize> = (0..=k)
                .map(|j| j * n / k)
                .flat_map(|edge| match 0 < edge && edge < n && values[edge - 1] == values[edge] {
                    true => {
                        [count(index, &|x| x < values[edge]), count(index, &|x| x <= values[edge])]
                    }
                    false => [edge; 2],
                })
                .collect();
            edges.sort();
            edges.dedup();
            edges
        };
        let edges: Vec<_> = (0..dim * window).map(|c| rank_edges(c % dim)).collect();
        let cell = |first: usize, c: usize| {
            let below = count(c % dim, &|x| x < data[(first * dim + c) % data.len()]);
            edges[c].iter().rposition(|&edge| edge <= below).unwrap()
        };
        let windows: Vec<Vec<_>> =
            (0..n).map(|first| (0..dim * window).map(|c| cell(first, c)).collect()).collect();
        let mut boxes = vec![vec![]];
        for edges in &edges {
            let longer =
                |start: Vec<usize>| (0..edges.len() - 1).map(move |j| [&start[..], &[j]].concat());
            boxes = boxes.into_iter().flat_map(longer).collect();
        }
        let share =
            |cells: &Vec<usize>| windows.iter().filter(|&w| w == cells).count() as f64 / n as f64;
        Self {
            boxes: boxes.iter().map(|cells| (cells.clone(), share(cells))).collect(),
            edges: edges.iter().map(|e| e.iter().map(|&e| e as f64 / n as f64).collect()).collect(),
        }
    }

    /// The integral of the density up to `u[c]` for c ≥ `fixed`, at `u[c]` for the others.
    fn integral(&self, u: &[f64], fixed: usize) -> f64 {
        let factor = |(c, &cell): (usize, &usize)| {
            let (low, high) = (self.edges[c][cell], self.edges[c][cell + 1]);
            let u = u.get(c).copied().unwrap_or(1.0);
            match c < fixed {
                true => f64::from((low < u || cell == 0) && u <= high) / (high - low),
                false => ((u - low) / (high - low)).clamp(0.0, 1.0),
            }
        };
        self.boxes
            .iter()
            .map(|(cells, p)| p * cells.iter().enumerate().map(factor).product::<f64>())
            .sum()
    }

    /// Inverts each conditional distribution by bisection.
    fn transform(&self, uniforms: &[f64]) -> Vec<f64> {
        let mut point = vec![];
        for (c, u) in uniforms.iter().enumerate() {
            let target = u * self.integral(&point, c);
            let (mut low, mut high) = (0.0, 1.0);
            for _ in 0..45 {
                let middle = (low + high) / 2.0;
                let short = self.integral(&[&point[..], &[middle]].concat(), c) < target;
                *(if short { &mut low } else { &mut high }) = middle;
            }
            point.push(high);
        }
        point
    }
}

/// Data with or without ties, its dim, k and window.
fn cases(
    most_rows: usize,
    most_k: usize,
) -> impl Strategy<Value = (Vec<f64>, usize, usize, usize)> {
    let shapes = prop::sample::select(vec![(1, 1), (2, 1), (3, 1), (1, 2), (1, 3), (2, 2)]);
    (shapes, 3..most_rows, 1..most_k, prop::sample::select(vec![2, 5, 1_000_000])).prop_flat_map(
        |((dim, window), rows, k, levels)| {
            let values = prop::collection::vec((-levels..levels).prop_map(f64::from), rows * dim);
            (values, Just(dim), Just(k), Just(window))
        },
    )
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn cdf_pdf_and_transform_match((data, dim, k, window) in cases(14, 6), seed: u64) {
        let model = fit(&data, dim, &format!("k={k} window={window} marginals=none"));
        let dense = Dense::new(&data, dim, k, window);
        let n = (data.len() / dim) as f64;
        for u in noise(seed, 3 * dim * window).chunks(dim * window) {
            let inside = transform(&model, u);
            for (found, expected) in inside.iter().zip(dense.transform(u)) {
                assert_close(*found, expected, 1e-11);
            }
            let on_edges: Vec<_> = inside.iter().map(|u| (u * n).round() / n).collect();
            for point in [u, &inside, &on_edges] {
                assert_close(cdf(&model, point), dense.integral(point, 0), 1e-13);
                let density = dense.integral(point, point.len());
                assert_close(pdf(&model, point), density, 1e-12 * density);
                let mut log = [0.0];
                model.log_pdf(matrix(point, point.len()), &mut log).unwrap();
                assert_close(log[0], density.ln(), 1e-12);
            }
        }
    }

    #[test]
    fn margins_are_uniform((data, dim, k, window) in cases(80, 100), u in 0.0..=1.0) {
        let model = fit(&data, dim, &format!("k={k} window={window}"));
        for coordinate in 0..dim * window {
            let mut point = vec![1.0; dim * window];
            point[coordinate] = u;
            assert_close(cdf(&model, &point), u, 1e-15);
        }
    }
}

#[test]
fn samples_follow_the_dense_cdf() {
    let data: Vec<_> = noise(3, 33).iter().map(|u| (u * 6.0).floor()).collect();
    let dense = Dense::new(&data, 3, 4, 1);
    let model = fit(&data, 3, "k=4 marginals=none");
    for options in ["", "draws=balanced"] {
        let values = draw(&mut stream(&model, 1, options), 200_000);
        for u in noise(4, 60).chunks(3) {
            let below = values.chunks(3).map(|row| row.iter().zip(u).all(|(x, u)| x <= u));
            assert_share(below, dense.integral(u, 0));
        }
    }
}

#[test]
fn marginals_have_their_closed_forms() {
    let u = [0.0, 0.0625, 0.125, 0.25, 0.5, 0.75, 0.9375, 1.0];
    for (marginal, expected) in [
        ("step", [-2.0, -2.0, -2.0, -2.0, 1.0, 2.0, 10.0, 10.0]),
        ("auto", [-2.0, -2.0, -2.0, -2.0, 1.0, 2.0, 10.0, 10.0]),
        ("linear", [-2.0, -2.0, -2.0, -0.5, 1.5, 6.0, 10.0, 10.0]),
        ("linear(-4,20)", [-4.0, -3.0, -2.0, -0.5, 1.5, 6.0, 15.0, 20.0]),
        ("pwl", [-2.0, -2.0, -2.0, -2.0, 1.0, 2.0, 8.0, 10.0]),
        ("pwl(-6)", [-6.0, -5.0, -4.0, -2.0, 1.0, 2.0, 8.0, 10.0]),
    ] {
        let model = fit(&[2.0, -2.0, 10.0, 1.0], 1, &format!("k=2 marginals={marginal}"));
        for (found, expected) in transform(&model, &u).iter().zip(expected) {
            assert_close(*found, expected, 1e-15);
        }
        // The sampling kernel gives the same quantile function of the same positions.
        let positions = sample(&fit(&[2.0, -2.0, 10.0, 1.0], 1, "k=2 marginals=none"), 1000);
        for (found, expected) in sample(&model, 1000).iter().zip(transform(&model, &positions)) {
            assert_close(*found, expected, 1e-8);
        }
    }
}

#[test]
fn linear_keeps_the_mean_and_pwl_lowers_it() {
    let data = [0.5, 1.5, 2.0, 7.0, 20.5];
    let midpoints: Vec<_> = (0..10).map(|i| (f64::from(i) + 0.5) / 10.0).collect();
    let model_mean = |options| mean(&transform(&fit(&data, 1, options), &midpoints));
    assert_close(model_mean(""), mean(&data), 1e-14);
    assert_close(model_mean("marginals=pwl"), mean(&data) - 20.0 / 10.0, 1e-14);
}

#[test]
fn cells_too_wide_for_a_packed_code() {
    // With n = 100,000 a code has 15 bits for the width, and these cells are 50,000 wide.
    let data: Vec<_> = (0..100_000).flat_map(|i| [f64::from(i), -f64::from(i)]).collect();
    let model = fit(&data, 2, "k=2 marginals=none");
    let values = sample(&model, 20_000);
    assert!(values.chunks(2).all(|row| (row[0] < 0.5) == (row[1] > 0.5)));
    assert_uniform(&column(&values, 2, 1));
    assert_eq!(pdf(&model, &[0.2, 0.7]), 2.0);
    assert_eq!(transform(&model, &[0.25, 0.5]), [0.25, 0.75]);
}

#[test]
fn the_log_density_survives_high_dimensions() {
    let model = fit(&noise(1, 1000 * 200), 200, "k=1000 marginals=none");
    let (point, mut log) = (sample(&model, 1), [0.0]);
    model.log_pdf(matrix(&point, 200), &mut log).unwrap();
    assert_close(log[0], 199.0 * 1000f64.ln(), 1e-9);
    assert_eq!(pdf(&model, &point), f64::INFINITY);
    assert_eq!(pdf(&model, &[0.5; 200]), 0.0);
}
