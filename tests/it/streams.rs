//! What a stream's values depend on, and what they do not.

use copula::{ErrorKind, Layout, Matrix, Model, Stream};

use crate::common::*;

pub fn bits(values: &[f64]) -> Vec<u64> {
    values.iter().map(|value| value.to_bits()).collect()
}

/// Asserts that chunk sizes, layouts, threads and vector instructions change no bit.
#[track_caller]
pub fn assert_invariant(model: &Model, options: &str) {
    let dim = model.dim();
    let rows = 3000 + 280_000 / dim;
    let expected = bits(&draw(&mut stream(model, 7, options), rows));
    for variant in ["", "simd=off", "threads=2", "threads=0 simd=off"] {
        for mut layouts in
            [[Layout::RowMajor, Layout::ColMajor], [Layout::ColMajor, Layout::RowMajor]]
        {
            let mut stream = stream(model, 7, &format!("{options} {variant}"));
            let mut found = vec![];
            for chunk in [1, 0, 254, 1, 256, 257, 3, 1000, rows - 1900, 100] {
                let mut out = vec![f64::NAN; chunk * dim];
                stream.sample(chunk, layouts[0], &mut out).unwrap();
                found.extend(if layouts[0] == Layout::ColMajor {
                    transposed(&out, chunk)
                } else {
                    out
                });
                layouts.swap(0, 1);
            }
            for _ in 0..28 {
                let mut row = vec![f64::NAN; dim];
                stream.step(&mut row).unwrap();
                found.extend(row);
            }
            assert!(bits(&found) == expected, "{options} {variant} {layouts:?}\n{model}");
        }
    }
}

#[test]
fn values_depend_on_neither_chunks_layout_threads_nor_cpu() {
    let mixed = "marginals=linear,step,none,pwl(-1),linear(-1e308,1e308) k=7,auto,1,edges(0.5),300";
    for dim in [1, 2, 3, 4, 6, 7, 8, 9, 19] {
        assert_invariant(&fit(&noise(1, 300 * dim), dim, ""), "");
    }
    for (fitting, drawing) in [
        (mixed, ""),
        (mixed, "draws=balanced"),
        ("window=3 k=2", "lock=off"),
        ("within=observed", ""),
    ] {
        assert_invariant(&fit(&noise(2, 1500), 5, fitting), drawing);
    }
    assert_invariant(&fit(&noise(3, 600_000), 2, "k=2,auto"), "draws=balanced");
}

#[test]
fn a_model_depends_on_neither_layout_nor_threads() {
    let data = noise(1, 3000);
    for options in ["", "window=2"] {
        let by_column = transposed(&data, 3);
        let by_column = Matrix::new(&by_column, 3, Layout::ColMajor).unwrap();
        let other =
            Model::fit(by_column, &format!("{options} threads=2").parse().unwrap()).unwrap();
        assert_eq!(sample(&other, 500), sample(&fit(&data, 3, options), 500));
    }
}

#[test]
fn calls_differ_and_seeds_repeat() {
    let model = fit(&faithful(), 2, "");
    let (mut first, mut again) = (stream(&model, 5, ""), stream(&model, 5, ""));
    drop(model);
    let calls = [draw(&mut first, 10), draw(&mut first, 10)];
    assert_ne!(calls[0], calls[1]);
    assert_eq!(calls, [draw(&mut again, 10), draw(&mut again, 10)]);
}

#[test]
fn seeds_ids_and_blocks_are_independent() {
    let model = fit(&[0.0], 1, "marginals=none");
    let values = |seed, id, rows| {
        draw(&mut Stream::new(&model, seed, id, &Default::default()).unwrap(), rows)
    };
    let keys = [(0, 0), (0, 1), (1, 0), (1, 1), (1 << 63, 0), (0, 1 << 63)];
    let streams = keys.map(|(seed, id)| values(seed, id, 40_256));
    for (index, one) in streams.iter().enumerate() {
        assert_uniform(one);
        let others = streams[..index].iter().map(|other| &other[..40_000]);
        for other in others.chain([&one[256..], &one[1..40_001]]) {
            assert_close(correlation(&one[..40_000], other), 0.0, Z / 200.0);
        }
    }
    assert_uniform(&(0..5000).map(|id| values(0, id, 1)[0]).collect::<Vec<_>>());
}

#[test]
fn a_position_is_independent_of_the_row_and_of_other_columns() {
    let data: Vec<_> = (0..3).flat_map(|i| [f64::from(i); 3]).collect();
    let values = sample(&fit(&data, 3, "k=3 marginals=none"), 90_000);
    let inside = [0, 1, 2]
        .map(|c| column(&values, 3, c).iter().map(|u| (3.0 * u).fract()).collect::<Vec<_>>());
    let rows: Vec<_> = column(&values, 3, 0).iter().map(|u| (3.0 * u).floor()).collect();
    for c in 0..3 {
        assert_uniform(&inside[c]);
        assert_close(correlation(&inside[c], &rows), 0.0, Z / 300.0);
        assert_close(correlation(&inside[c], &inside[(c + 1) % 3]), 0.0, Z / 300.0);
    }
}

#[test]
fn balanced_draws_use_each_row_once_in_random_order() {
    for n in [1, 3, 256, 1000] {
        let data: Vec<_> = (0..n).map(|i| i as f64).collect();
        let values = draw(
            &mut stream(&fit(&data, 1, &format!("k={n}")), 1, "draws=balanced"),
            60_000 / n * n,
        );
        assert!(values.chunks(n).all(|pass| sorted(pass) == data));
        if n == 3 {
            for order in [[0.0, 1.0], [0.0, 2.0], [1.0, 0.0], [1.0, 2.0], [2.0, 0.0], [2.0, 1.0]] {
                assert_share(values.chunks(3).map(|pass| pass[..2] == order), 1.0 / 6.0);
            }
        }
    }
    let series = fit(&faithful(), 2, "window=2");
    assert_error(
        Stream::new(&series, 1, 0, &"draws=balanced".parse().unwrap()),
        ErrorKind::Option,
        "for vectors",
    );
}

#[test]
fn a_failed_call_leaves_stream_and_output_alone() {
    let model = fit(&faithful(), 2, "window=2 marginals=none");
    let (mut stream, mut out) = (stream(&model, 1, ""), [-1.0; 5]);
    let first = draw(&mut stream, 3);
    assert_error(
        stream.sample(3, Layout::RowMajor, &mut out),
        ErrorKind::Buffer,
        "3 rows of 2 need 6",
    );
    assert_error(
        stream.sample(usize::MAX, Layout::ColMajor, &mut out),
        ErrorKind::Limit,
        "overflow",
    );
    assert_error(stream.step(&mut out[..1]), ErrorKind::Buffer, "need 2");
    assert_error(
        stream.reset(Some(matrix(&[0.5, 2.0], 2))),
        ErrorKind::Argument,
        "history: column 2",
    );
    assert_error(
        stream.reset(Some(matrix(&[0.5, f64::NAN], 2))),
        ErrorKind::Data,
        "row 1, column 2 is NaN",
    );
    assert_error(stream.reset(Some(matrix(&[], 2))), ErrorKind::Argument, "remembers 1");
    for (given, words) in [
        (&[0.5][..], "1 values for 2"),
        (&[7.0, 0.5], "column 1"),
        (&[0.5, f64::INFINITY], "infinite"),
    ] {
        assert_error(
            stream.sample_given(given, 1, Layout::RowMajor, &mut out),
            ErrorKind::Argument,
            words,
        );
    }
    assert_eq!(out, [-1.0; 5]);
    assert_eq!([first, draw(&mut stream, 400)].concat(), sample(&model, 403));
}

/// A change to these values needs a line in the changelog.
#[test]
fn seeded_values_are_pinned() {
    let data = faithful();
    let last = |fitting, drawing| {
        draw(&mut stream(&fit(&data, 2, fitting), 42, drawing), 300)[598..].to_vec()
    };
    let found = [
        last("marginals=none", ""),
        last("marginals=none", "draws=balanced"),
        last("window=2", ""),
    ];
    assert_eq!(
        found,
        [
            [0.4673372018377824, 0.8659974437293438],
            [0.785899644889201, 0.835440336867417],
            [3.7234806866645815, 81.0]
        ]
    );
}
