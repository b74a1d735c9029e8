//! Samples, density, cdf and transform of one mixture agree with its parameters and each other.

use copula::{ErrorKind, Layout, Stream};

use super::*;
use crate::memory::{measure, survives_refusals};
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::assert_invariant;

fn copula() -> Model {
    fit(&curved(1, 400), 3, "model=mixture marginals=none")
}

/// A mixture of two columns, computed from its parameters alone.
struct Plain(Vec<(f64, Vec<f64>, Vec<f64>)>);

fn phi(z: f64) -> f64 {
    0.5 * libm::erfc(-z / 2f64.sqrt())
}

fn height(x: f64, mean: f64, variance: f64) -> f64 {
    (-0.5 * (x - mean).powi(2) / variance).exp() / (std::f64::consts::TAU * variance).sqrt()
}

impl Plain {
    fn new(model: &Model) -> Self {
        let (means, covariances) = (get(model, "means"), get(model, "covariances"));
        let parts =
            get(model, "weights").into_iter().zip(means.chunks(2)).zip(covariances.chunks(4));
        Self(parts.map(|((w, m), c)| (w, m.into(), c.into())).collect())
    }

    fn level(&self, j: usize, z: f64) -> f64 {
        self.0.iter().map(|(w, m, c)| w * phi((z - m[j]) / c[3 * j].sqrt())).sum()
    }

    fn margin(&self, j: usize, z: f64) -> f64 {
        self.0.iter().map(|(w, m, c)| w * height(z, m[j], c[3 * j])).sum()
    }

    /// The density of x times `given(mean, variance)` of y in each component.
    fn sum(&self, x: f64, given: impl Fn(f64, f64) -> f64) -> f64 {
        let term = |(w, m, c): &(f64, Vec<f64>, Vec<f64>)| {
            let slope = c[1] / c[0];
            w * height(x, m[0], c[0]) * given(m[1] + slope * (x - m[0]), c[3] - slope * c[1])
        };
        self.0.iter().map(term).sum()
    }
}

#[test]
fn density_cdf_and_transform_follow_from_the_parameters() {
    let model = fit(&faithful(), 2, "model=mixture marginals=none");
    let plain = Plain::new(&model);
    for (x, y) in [(0.0, 0.0), (-0.41, -0.3), (1.3, 0.2), (-2.5, -1.0), (-4.5, -5.0), (-9.0, -8.0)]
    {
        let u = [plain.level(0, x), plain.level(1, y)];
        let joint = plain.sum(x, |mean, variance| height(y, mean, variance));
        let density = joint / (plain.margin(0, x) * plain.margin(1, y));
        assert_close(log_pdf(&model, &u)[0], density.ln(), 1e-6);

        let below = |x| plain.sum(x, |mean, variance| phi((y - mean) / variance.sqrt()));
        let found = transform(&model, &[u[0], below(x) / plain.margin(0, x)]);
        assert_close(found[0], u[0], 1e-12 * u[0]);
        assert_close(found[1], u[1], 1e-6 * u[1]);

        // Simpson's rule.
        let weight = |i: i32| f64::from(if i == 0 { 1 } else { 2 + 2 * (i % 2) }) * 0.004 / 3.0;
        let mass: f64 = (0..3000).map(|i| weight(i) * below(x - 0.004 * f64::from(i))).sum();
        assert_close(cdf(&model, &u), mass, 1e-8);
    }
}

#[test]
fn samples_and_transformed_rows_have_uniform_margins_and_the_cdf() {
    let model = copula();
    for rows in [sample(&model, 400_000), transform(&model, &noise(2, 3 * 4000))] {
        (0..3).for_each(|index| assert_uniform(&column(&rows, 3, index)));
        for corner in [[0.5, 0.5, 0.5], [0.2, 0.9, 0.4], [0.9, 0.3, 1.0], [0.05, 0.99, 0.2]] {
            let below = |row: &[f64]| row.iter().zip(corner).all(|(u, bound)| *u <= bound);
            assert_share(rows.chunks(3).map(below), cdf(&model, &corner));
        }
    }
}

#[test]
fn a_normal_marginal_has_the_levels_of_copula_scale() {
    let normal = fit(&curved(1, 400), 3, "model=mixture marginals=normal(0,1)");
    for (z, u) in sample(&normal, 20_000).into_iter().zip(sample(&copula(), 20_000)) {
        assert_close(phi(z), u, 1e-7 * u.min(1.0 - u));
    }
}

#[test]
fn samples_of_many_columns_have_the_density() {
    // Under the mixture, the mean of another density over its own is 1.
    let model = fit(&gaussian::<7>(1, 600, 0.5), 7, "model=mixture marginals=none");
    let (rows, other) = (sample(&model, 5000), create(7, "model=gaussian rho=0.5", &[]));
    let logs = log_pdf(&other, &rows).into_iter().zip(log_pdf(&model, &rows));
    assert_mean(&logs.map(|(other, own)| (other - own).exp()).collect::<Vec<_>>(), 1.0);
}

#[test]
fn the_cubes_corners_give_numbers() {
    let model = fit(&curved(1, 400), 3, "model=mixture marginals=normal");
    for index in 0..27 {
        let u = [index % 3, index / 3 % 3, index / 9].map(|at| [0.0, 0.3, 1.0][at]);
        assert!(log_pdf(&model, &u)[0].is_finite(), "{u:?}");
        assert!(transform(&model, &u).iter().all(|x| x.is_finite()), "{u:?}");
        assert!((0.0..=u.into_iter().fold(1.0, f64::min)).contains(&cdf(&model, &u)), "{u:?}");
    }
}

#[test]
fn streams_and_files_keep_their_promises() {
    let model =
        fit(&gaussian::<5>(1, 100, 0.5), 5, "model=mixture marginals=auto,normal,none,step,t");
    assert_invariant(&model, "");
    assert_round_trips(&model, "");
    let mut steps = stream(&model, 1, "");
    assert_eq!(measure(|| (0..600).for_each(|_| steps.step(&mut [0.0; 5]).unwrap())).2, 0);
    assert_forgeries_are_harmless(&fit(&noise(1, 14), 2, "model=mixture marginals=none"), "");
}

#[test]
fn refused_memory_is_an_error() {
    let (mut data, mut out) = (noise(1, 70 * 8), vec![0.0; 70 * 300]);
    data[3] = OPEN;
    let bytes = fit(&data, 70, "model=mixture missing=keep").to_bytes().unwrap();
    survives_refusals(|| {
        let mut stream = Stream::new(&Model::from_bytes(&bytes)?, 1, 0, &Default::default())?;
        stream.sample(300, Layout::ColMajor, &mut out)?;
        stream.sample_given(&[OPEN; 70], 2, Layout::RowMajor, &mut out)
    });
    survives_refusals(|| try_fit(&data[..70 * 3], 70, "model=mixture missing=keep").map(drop));
}

#[test]
fn what_it_cannot_do_is_refused() {
    assert_error(try_fit(&faithful(), 2, "model=mixture window=2"), ErrorKind::Option, "vectors");
    assert_error(
        try_fit(&noise(1, 3003), 1001, "model=mixture"),
        ErrorKind::Limit,
        "limit of 1000",
    );
}
