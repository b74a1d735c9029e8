//! What goes by blocks and tables agrees with the same thing done a point at a time.

use copula::{Layout, Matrix};

use super::*;
use crate::memory::survives_refusals;
use crate::streams::assert_invariant;

const STRONG: [(usize, &str); 8] = [
    (2, "gaussian rho=0.99"),
    (2, "gaussian rho=1"),
    (2, "t nu=4.5 rho=-0.7"),
    (2, "t nu=300 rho=0.9"),
    (9, "gumbel theta=6"),
    (9, "frank theta=40"),
    (9, "joe theta=7 rotate=180"),
    (2, "clayton theta=40 rotate=270"),
];

/// A quarter of the rows reach far into the tails, and some lie on the border.
fn points(dim: usize) -> Vec<f64> {
    let (mut u, mut next) = (noise(1, 1030 * dim), uniforms(2));
    for u in &mut u[..256 * dim] {
        let tail = 0.5 * 1e-14f64.powf(*u * *u);
        *u = if next() < 0.5 { tail } else { 1.0 - tail };
    }
    (u[300 * dim], u[302 * dim - 1], u[303 * dim]) = (0.0, 1.0, 1e-200);
    u[304 * dim..][..dim].fill(0.5);
    u
}

#[test]
fn a_point_has_the_same_bits_in_a_call_of_any_size() {
    type Call = fn(&Model, Matrix, &mut [f64]) -> copula::Result<()>;
    let bits = |values: &[f64]| values.iter().map(|value| value.to_bits()).collect::<Vec<_>>();
    for (dim, options) in USUAL.into_iter().chain(STRONG).chain(EXTREME) {
        let (model, u) = (member(dim, options), points(dim));
        let (rows, columns) = (u.len() / dim, transposed(&u, dim));
        let calls: [(Call, usize); 4] =
            [(Model::transform, dim), (Model::log_pdf, 1), (Model::pdf, 1), (Model::cdf, 1)];
        for (call, width) in
            calls.into_iter().take(if dim == 2 || options.starts_with("frank") { 4 } else { 3 })
        {
            let mut many = vec![0.0; rows * width];
            let mut other = many.clone();
            if call(&model, matrix(&u, dim), &mut many).is_err() {
                assert!(call(&model, matrix(&u[..dim], dim), &mut other).is_err(), "{options}");
                continue;
            }
            // A new model has no tables yet. It starts in the body, and ends in the tails.
            let (fresh, mut end) = (member(dim, options), rows);
            for size in [[1; 40].as_slice(), &[2, 31, 32, 33, 257, 315], &[1; 320]].concat() {
                let (start, out) = (end - size, &mut other[..size * width]);
                call(&fresh, matrix(&u[start * dim..end * dim], dim), out).unwrap();
                let expected = &many[start * width..end * width];
                assert_eq!(bits(out), bits(expected), "{options}: {size} rows from {start}");
                end = start;
            }
            call(&model, Matrix::new(&columns, dim, Layout::ColMajor).unwrap(), &mut other)
                .unwrap();
            assert_eq!(other, transposed(&many, width), "{options}");
        }
    }
}

#[test]
fn at_independence_a_rotation_leaves_the_shares() {
    let u = noise(1, 2 * 50);
    assert_all_close(&transform(&member(2, "gumbel theta=1 rotate=180"), &u), &u, 1e-15);
}

#[test]
fn a_transform_by_blocks_applies_each_rows_marginals() {
    let options = "model=gaussian window=2 marginals=poisson(3),exponential(2)";
    let model = create(2, options, &[1.0, 0.3, 0.3, 1.0, 0.5, 0.1, 0.2, 0.4]);
    let u = points(4);
    for (point, found) in u.chunks(4).zip(transform(&model, &u).chunks(4)) {
        assert_eq!(found, transform(&model, point));
        // Counts and positive numbers take turns.
        assert!(found.chunks(2).all(|row| row[0].fract() == 0.0 && row[1] >= 0.0), "{found:?}");
    }
}

#[test]
fn a_chain_inverts_its_uniforms() {
    // The independent chain shows the uniforms. Turned by 180°, a chain takes them from the top.
    let shares = sample(&member(1, "independent window=2"), 3000);
    for options in [
        "clayton theta=2",
        "clayton theta=300",
        "clayton theta=3 rotate=90",
        "frank theta=6",
        "frank theta=-6",
        "gumbel theta=1.01",
        "gumbel theta=2",
        "gumbel theta=5 rotate=180",
        "gumbel theta=30",
        "joe theta=3",
        "joe theta=2 rotate=270",
    ] {
        let model = member(1, &format!("{options} window=2"));
        for (pair, &share) in sample(&model, shares.len()).windows(2).zip(&shares[1..]) {
            let share = if options.ends_with("180") { 1.0 - share } else { share };
            assert_close(pair[1], transform(&model, &[pair[0], share])[1], 1e-9);
        }
    }
    assert_invariant(&member(1, "joe theta=3 rotate=90 window=2"), "");
}

#[test]
fn a_wide_gaussian_block_is_the_factor_times_the_scores() {
    // Under the correlations ρ^|i − j|, each score is ρ times the last plus its own noise.
    let (dim, rho, options) = (75usize, 0.8f64, "model=gaussian marginals=normal(0,1)");
    let values: Vec<_> =
        (0..dim * dim).map(|k| rho.powi((k / dim).abs_diff(k % dim) as i32)).collect();
    let white = sample(&create(dim, &format!("{options} rho=0"), &[]), 300);
    for (x, z) in sample(&create(dim, options, &values), 300).chunks(dim).zip(white.chunks(dim)) {
        assert_eq!(x[0], z[0]);
        (1..dim).for_each(|j| assert_close(x[j], rho * x[j - 1] + 0.6 * z[j], 1e-12));
    }
    assert_invariant(&member(41, "t nu=4 rho=0.3"), "");
}

#[test]
fn tied_values_do_not_depend_on_when_their_tables_are_built() {
    let model = member(3, "t nu=3 marginals=poisson(2),poisson(3),none");
    let (given, mut steps) = ([1.0, 4.0, FREE], stream(&model, 1, ""));
    let singly: Vec<_> = (0..100).flat_map(|_| draw_given(&mut steps, &given, 1)).collect();
    assert_eq!(singly, draw_given(&mut stream(&model, 1, ""), &given, 100));
}

#[test]
fn refused_memory_for_blocks_is_an_error() {
    let (u, mut out) = (noise(1, 1000 * 20), vec![0.0; 1000 * 20]);
    survives_refusals(|| {
        let model = try_create(20, "model=gaussian rho=0.5", &[])?;
        model.log_pdf(matrix(&u, 20), &mut out)?;
        model.transform(matrix(&u, 20), &mut out)
    });
}
