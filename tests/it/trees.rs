//! `model=trees`, against the laws that its data was made by and against its own free rows.

use copula::{Fault, Layout, Model};

use crate::common::*;
use crate::traces::normals;

const FREE: f64 = f64::NAN;
const CODED: &str = "model=trees types=category,number";

/// The mean of each of some unordered codes.
fn code_means(codes: usize) -> Vec<f64> {
    std::iter::repeat_with(normals(1)).take(codes).map(|z| 2.0 * z).collect()
}

/// So many rows of each code, with a value round the code's mean.
fn coded(codes: usize, each: usize) -> Vec<f64> {
    let (means, mut noise) = (code_means(codes), normals(2));
    (0..codes * each)
        .flat_map(|row| [(row % codes + 1) as f64, means[row % codes] + noise()])
        .collect()
}

/// The share of the values' variance that the codes' true means explain.
fn explained(rows: &[f64], codes: usize) -> f64 {
    let means = code_means(codes);
    let rests: Vec<_> = rows.chunks(2).map(|row| row[1] - means[row[0] as usize - 1]).collect();
    1.0 - covariance(&rests, &rests) / sd(&column(rows, 2, 1)).powi(2)
}

#[test]
fn codes_explain_as_much_as_in_the_data() {
    for (codes, each, options) in
        [(50, 100, CODED), (50, 100, "model=auto types=category,number"), (1000, 30, CODED)]
    {
        let data = coded(codes, each);
        let model = fit(&data, 2, options);
        assert!(model.to_string().starts_with("trees") && model.warning().is_none(), "{model}");
        // The codes' means are estimated, which adds a part in `each` to the variance round the true ones.
        assert_close(explained(&sample(&model, 100_000), codes), explained(&data, codes), 0.015);
    }
}

/// A type, a size that depends on it, a cost that is 0 or grows with the size, and a flag of high cost.
fn claims(seed: u64, rows: usize) -> Vec<f64> {
    let (mut uniform, mut normal) = (uniforms(seed), normals(seed + 1));
    let row = |_| {
        let kind = (5.0 * uniform().powi(2)).floor();
        let size = [0.0, 2.0, -1.0, 1.0, 0.0][kind as usize] + normal();
        let cost = if uniform() < 0.1 + 0.15 * kind { 0.0 } else { (size + 0.5 * normal()).exp() };
        [kind + 1.0, size, cost, f64::from(cost > 3.0 && uniform() < 0.8)]
    };
    (0..rows).flat_map(row).collect()
}

const CLAIMS: &str = "model=trees types=category,number,number,number";

#[test]
fn neither_orders_nor_threads_matter() {
    let (data, recoded) = (claims(1, 1500), |code: f64| (3.0 * code) % 5.0 + 10.0);
    let recode = |rows: &[f64]| -> Vec<f64> {
        rows.chunks(4).flat_map(|row| [recoded(row[0]), row[1], row[2], row[3]]).collect()
    };
    let reversed: Vec<_> = recode(&data).rchunks(4).flatten().copied().collect();
    let other = fit(&reversed, 4, &format!("{CLAIMS} threads=2"));
    assert_eq!(sample(&other, 1000), recode(&sample(&fit(&data, 4, CLAIMS), 1000)));

    // Codes with equal counts are told apart by their rows.
    let data = coded(20, 30);
    let flip =
        |rows: &[f64]| rows.chunks(2).flat_map(|row| [21.0 - row[0], row[1]]).collect::<Vec<_>>();
    assert_eq!(
        sample(&fit(&flip(&data), 2, CODED), 500),
        flip(&sample(&fit(&data, 2, CODED), 500))
    );
}

fn distance(a: &[f64], b: &[f64]) -> f64 {
    let (a, b) = (sorted(a), sorted(b));
    let below = |all: &[f64], x: f64| all.partition_point(|&y| y <= x) as f64 / all.len() as f64;
    a.iter().map(|&x| (below(&a, x) - below(&b, x)).abs()).fold(0.0, f64::max)
}

#[test]
fn margins_are_the_datas_or_those_asked_for() {
    let data = claims(1, 2000);
    let rows = sample(&fit(&data, 4, CLAIMS), 200_000);
    for index in 0..4 {
        // The pilot's 32,768 rows and these leave 0.003 each.
        assert_close(distance(&column(&data, 4, index), &column(&rows, 4, index)), 0.0, 0.01);
    }
    assert!(rows.chunks(4).all(|row| row[3] == 0.0 || row[2] > 2.0), "a flag on a low cost");
    let rows = sample(
        &fit(&data, 4, &format!("{CLAIMS} marginals=auto,none,exponential(1),auto")),
        10_000,
    );
    assert_uniform(&column(&rows, 4, 1));
    assert_uniform(&column(&rows, 4, 2).iter().map(|x| -(-x).exp_m1()).collect::<Vec<_>>());
}

fn between(model: &Model, lower: &[f64], upper: &[f64], rows: usize) -> Vec<f64> {
    let mut out = vec![0.0; rows * lower.len()];
    stream(model, 2, "").sample_between(lower, upper, rows, Layout::RowMajor, &mut out).unwrap();
    out
}

#[test]
fn rows_within_bounds_are_the_free_rows_that_fall_there() {
    let model = fit(&claims(1, 2000), 4, CLAIMS);
    let free = sample(&model, 400_000);
    for (lower, upper, width) in [
        ([FREE, FREE, FREE, 1.0], [FREE, FREE, FREE, 1.0], 0.0),
        ([FREE, FREE, 0.0, FREE], [FREE, FREE, 0.0, FREE], 0.0),
        ([FREE, 0.5, FREE, FREE], [FREE, FREE, 2.0, FREE], 0.0),
        ([2.0, FREE, 1.0, 0.0], [4.0, FREE, FREE, 0.0], 0.0),
        // A given measurement, beside the free rows close to it.
        ([FREE, FREE, 2.0, FREE], [FREE, FREE, 2.0, FREE], 0.03),
    ] {
        let holds = |row: &&[f64], width: f64| {
            (0..4).all(|c| !(row[c] < lower[c] - width || row[c] > upper[c] + width))
        };
        let (kept, drawn): (Vec<_>, _) = (
            free.chunks(4).filter(|row| holds(row, width)).flatten().copied().collect(),
            between(&model, &lower, &upper, 3000),
        );
        assert!(drawn.chunks(4).all(|row| holds(&row, 0.0)));
        for index in (0..4).filter(|&index| lower[index] != upper[index]) {
            // Kolmogorov and Smirnov's bound at the level 1e-5.
            let bound = 2.47 * (1.0 / 3000.0 + 4.0 / kept.len() as f64).sqrt();
            assert_close(distance(&column(&drawn, 4, index), &column(&kept, 4, index)), 0.0, bound);
        }
    }
}

#[test]
fn values_that_never_go_together_bring_a_warning() {
    // Both flags follow the code, and never hold at once.
    let row = |row: usize| {
        [row % 3, usize::from(row.is_multiple_of(3)), usize::from(row % 3 == 1)].map(|x| x as f64)
    };
    let model = fit(&(0..300).flat_map(row).collect::<Vec<_>>(), 3, "model=trees");
    let mut stream = stream(&model, 1, "");
    assert_eq!(column(&draw_given(&mut stream, &[FREE, 0.0, 1.0], 50), 3, 0), [1.0; 50]);
    assert_eq!(stream.warning(), None);
    draw_given(&mut stream, &[FREE, 1.0, 1.0], 1);
    assert!(stream.warning().unwrap().contains("no row with these values together"));
}

#[test]
fn intervals_given_the_other_columns_cover_new_rows() {
    let (model, new) = (fit(&claims(1, 2000), 4, CLAIMS), claims(5, 600));
    let mut stream = stream(&model, 1, "");
    // A further draw falls between the least and the greatest of 19 with the probability 0.9.
    let covered = new.chunks(4).map(|row| {
        let sizes =
            sorted(&column(&draw_given(&mut stream, &[row[0], FREE, row[2], row[3]], 19), 4, 1));
        (sizes[0]..sizes[18]).contains(&row[1])
    });
    assert_share(covered, 0.9);
}

#[test]
fn the_copula_is_that_of_the_rows() {
    let data = sample(&create(3, "model=clayton theta=2", &[]), 3000);
    let model = fit(&data, 3, "model=trees marginals=none");
    let (rows, point) = (sample(&model, 100_000), [0.3, 0.6, 0.5]);
    let below = rows.chunks(3).filter(|row| row.iter().zip(point).all(|(&u, bound)| u <= bound));
    assert_close(cdf(&model, &point), below.count() as f64 / 1e5, get(&model, "cdf_error")[0]);
    let cube = noise(3, 3 * 20_000);
    assert_mean(&cube.chunks(3).map(|u| pdf(&model, u)).collect::<Vec<_>>(), 1.0);
    let transformed = transform(&model, &cube);
    assert_close(lagged(&transformed, 3, (0, 2, 0)), lagged(&rows, 3, (0, 2, 0)), Z * 0.6 / 140.0);
}

#[test]
fn gaps_that_depend_on_the_row_leave_the_mean() {
    let mut normal = normals(1);
    let data: Vec<_> = (0..4000)
        .flat_map(|_| {
            let (x, lost) = (normal(), normal());
            let y = 0.8 * x + 0.6 * normal();
            [if x + lost > 0.7 { FREE } else { y }, x]
        })
        .collect();
    // The observed values have the mean −0.29.
    let rows = sample(&fit(&data, 2, "model=trees missing=keep"), 50_000);
    assert_close(mean(&column(&rows, 2, 0)), 0.0, Z * 1.3 / 4000f64.sqrt());
}

#[test]
fn auto_keeps_a_smooth_model_for_smooth_data() {
    let data = sample(&create(4, "model=t nu=5 rho=0.6", &[]), 1000);
    let model = fit(&data, 4, "model=auto");
    assert!(
        !model.to_string().starts_with("trees") && model.to_string().contains(" trees "),
        "{model}"
    );
}

#[test]
fn awkward_tables_fit() {
    let mut wide = noise(1, 200 * 40);
    wide.chunks_mut(40).for_each(|row| row[39] = row[0] + 0.1 * row[39]);
    let model = fit(&wide, 40, "model=trees");
    assert!(
        lagged(&sample(&model, 2000), 40, (0, 39, 0)) > 0.95
            && !model.faults().contains(&Fault::Correlation)
    );
    for data in [&[1.0, 2.0][..], &[1.0, 2.0, 1.0, 2.0], &[1.0, -1e308, 2.0, 1e308, 1.0, 0.0]] {
        let rows = sample(&fit(data, 2, CODED), 300);
        assert!(rows.chunks(2).all(|row| [1.0, 2.0].contains(&row[0]) && row[1].is_finite()));
    }
}
