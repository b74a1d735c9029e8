//! Rows within bounds, and the warnings of streams.

use copula::{ErrorKind, Layout, Model, Stream};

use crate::common::*;
use crate::memory::survives_refusals;

const OPEN: f64 = f64::NAN;

#[track_caller]
fn between(stream: &mut Stream, lower: &[f64], upper: &[f64], rows: usize) -> Vec<f64> {
    let mut out = vec![f64::NAN; rows * stream.model().dim()];
    stream.sample_between(lower, upper, rows, Layout::RowMajor, &mut out).unwrap();
    for (index, x) in out.iter().enumerate() {
        let (lower, upper) = (lower[index % lower.len()], upper[index % upper.len()]);
        assert!(
            x.is_finite() && lower.max(*x) == upper.min(*x),
            "{x} is not in [{lower}, {upper}]"
        );
    }
    out
}

#[test]
fn a_rare_range_moves_its_partner() {
    // E[X | X ≥ 4] = φ(4) / Φ(−4) = 4.225607.
    let model = create(2, "model=gaussian rho=0.6 marginals=normal(0,1)", &[]);
    let values = between(&mut stream(&model, 1, ""), &[4.0, OPEN], &[OPEN; 2], 20_000);
    assert_mean(&column(&values, 2, 0), 4.225607);
    assert_mean(&column(&values, 2, 1), 0.6 * 4.225607);
}

#[test]
fn both_ends_of_a_range_of_counts_are_included() {
    let model = create(1, "model=independent marginals=poisson(2)", &[]);
    let mut stream = stream(&model, 1, "");
    for (lower, upper) in [(2.0, 3.0), (1.5, 3.5)] {
        let values = between(&mut stream, &[lower], &[upper], 5000);
        assert!(values.iter().all(|x| [2.0, 3.0].contains(x)));
        assert_share(values.iter().map(|&x| x == 2.0), 0.6);
    }
    let none = stream.sample_between(&[2.2], &[2.8], 1, Layout::RowMajor, &mut [0.0]);
    assert_error(none, ErrorKind::Argument, "column 1: its marginal, poisson(2");
}

#[test]
fn values_outside_the_data_are_warned_of_until_the_next_call() {
    let model = fit(&[0.5, 1.0, 1.5, 2.0, 3.25, 7.0], 2, "model=independent marginals=linear,step");
    let mut stream = stream(&model, 1, "");
    draw(&mut stream, 1);
    draw_given(&mut stream, &[10.0, OPEN], 1);
    let warning = stream.warning().unwrap();
    assert!(warning.contains("column 1: 10.0 is beyond the observed range, 0.5 to 3.25"));
    stream.step(&mut [0.0; 2]).unwrap();
    assert_eq!(stream.warning(), None);
    between(&mut stream, &[1.0, 2.0, OPEN, 4.0], &[1.0, 2.0, OPEN, 4.0], 2);
    let warning = stream.warning().unwrap();
    assert!(
        warning.contains("row 2, column 2: 4.0 was never observed, so the model takes it for 2.0")
    );
    draw_given(&mut stream, &[3.25, 7.0], 1);
    assert_eq!(stream.warning(), None);
}

/// Rows of correlated normals, whose last column is cut into the codes 0 to 3.
fn table(rows: usize) -> Vec<f64> {
    let model =
        create(3, "model=gaussian rho=0.6 marginals=normal(0,1),normal(0,1),binomial(3,0.4)", &[]);
    sample(&model, rows)
}

fn models() -> Vec<Model> {
    let marginals = "marginals=normal(0,1),normal(0,1),binomial(3,0.4)";
    let fitted = [
        "",
        "k=3",
        "k=40",
        "k=auto,5,auto",
        "within=observed",
        "window=2",
        "window=2 k=3",
        "model=gaussian window=2",
        "model=norta",
    ];
    let created = [
        "gaussian rho=0.5",
        "t nu=3 rho=0.5",
        "clayton theta=2",
        "gumbel theta=2",
        "frank theta=4",
        "joe theta=2 rotate=180",
        "independent",
        "brownian",
    ];
    let created = created.map(|model| create(3, &format!("model={model} {marginals}"), &[]));
    fitted.map(|options| fit(&table(2000), 3, options)).into_iter().chain(created).collect()
}

#[test]
fn a_row_of_bounds_for_each_row_is_a_call_for_each() {
    // Runs of rows with the same free, fixed and bounded columns, and then any mix of those.
    let (values, mut next) = (sample(&fit(&table(2000), 3, "within=observed"), 700), uniforms(2));
    let (mut lower, mut upper, mut pattern) = (values.clone(), values, 0);
    for row in 0..700 {
        if row % 50 == 0 || row > 600 {
            pattern = (27.0 * next()) as usize;
        }
        for (index, kind) in (3 * row..).zip([pattern % 3, pattern / 3 % 3, pattern / 9]) {
            let reach = [OPEN, 0.0, 0.01 + next()][kind];
            (lower[index], upper[index]) = (lower[index] - reach, upper[index] + reach);
        }
    }
    for model in models() {
        let whole = between(&mut stream(&model, 1, ""), &lower, &upper, 700);
        let (mut out, [low, high]) = (vec![0.0; 2100], [&lower, &upper].map(|b| transposed(b, 3)));
        stream(&model, 1, "simd=off")
            .sample_between(&low, &high, 700, Layout::ColMajor, &mut out)
            .unwrap();
        assert!(out == transposed(&whole, 3), "{model}");
        // A stream from a checkpoint has built no index.
        let mut single = stream(&model, 1, "");
        for (row, (lower, upper)) in lower.chunks(3).zip(upper.chunks(3)).enumerate() {
            if row % 7 == 0 && (row < 500 || model.get("k").is_ok()) {
                single = Stream::from_bytes(&model, &single.to_bytes().unwrap()).unwrap();
            }
            let found = match lower.iter().zip(upper).any(|(lower, upper)| lower < upper) {
                true => between(&mut single, lower, upper, 1),
                false => draw_given(&mut single, lower, 1),
            };
            assert_eq!(found, whole[3 * row..][..3], "row {row} of {model}");
        }
    }
}

/// Asserts that two samples of independent rows have the same means.
#[track_caller]
fn assert_alike(found: &[f64], truth: &[f64], dim: usize) {
    for (a, b) in (0..dim).map(|c| (column(found, dim, c), column(truth, dim, c))) {
        let error = (sd(&a).powi(2) / a.len() as f64 + sd(&b).powi(2) / b.len() as f64).sqrt();
        assert_close(mean(&a), mean(&b), Z * error + 1e-12);
    }
}

fn within(values: &[f64], lower: &[f64], upper: &[f64]) -> Vec<f64> {
    let inside =
        |row: &&[f64]| (0..row.len()).all(|c| lower[c].max(row[c]) == upper[c].min(row[c]));
    values.chunks(lower.len()).filter(inside).flatten().copied().collect()
}

#[test]
fn ranges_give_what_rejection_gives() {
    for model in models().into_iter().filter(|model| model.window() == 1) {
        let all = sample(&model, 200_000);
        for (lower, upper) in [
            ([OPEN, 1.2, OPEN], [OPEN; 3]),
            ([0.0, OPEN, 1.0], [1.5, -0.2, 2.0]),
            ([OPEN, OPEN, 2.0], [-0.1, OPEN, 2.0]),
        ] {
            let found = between(&mut stream(&model, 2, ""), &lower, &upper, 2000);
            assert_alike(&found, &within(&all, &lower, &upper), 3);
        }
    }
}

#[test]
fn a_bounded_step_and_the_next_follow_the_past() {
    let ngar = create(2, "model=ngar noise=normal(0,1)", &[0.5, 0.2, -0.3, 0.4]);
    let models = [
        create(2, "model=gaussian window=2 rho=0.4 marginals=normal(0,1)", &[]),
        create(2, "model=brownian scale=time", &[]),
        fit(&sample(&ngar, 3000), 2, "window=2 k=4"),
        ngar,
    ];
    let (lower, upper) = ([0.9, OPEN, OPEN, OPEN], [2.0, OPEN, OPEN, OPEN]);
    for model in models {
        let mut stream = stream(&model, 1, "");
        let mut paths = |count, lower: &[f64], upper: &[f64]| -> Vec<f64> {
            let path = |_| {
                stream.reset(Some(matrix(&[1.0, -1.0], 2))).unwrap();
                between(&mut stream, lower, upper, 2)
            };
            (0..count).flat_map(path).collect()
        };
        let truth = within(&paths(20_000, &[OPEN; 2], &[OPEN; 2]), &lower, &upper);
        assert_alike(&paths(3000, &lower, &upper), &truth, 4);
    }
}

#[test]
fn ranges_that_are_rare_together_have_the_means_of_a_quadrature() {
    for (rho, least) in
        [(0.6, [2.0, 1.5]), (-0.5, [2.5, 2.0]), (0.0, [3.0, 3.0]), (-0.95, [0.5, 0.8])]
    {
        let model = create(2, &format!("model=gaussian rho={rho} marginals=normal(0,1)"), &[]);
        let found = between(&mut stream(&model, 1, ""), &least, &[OPEN; 2], 4000);
        let (mut mass, mut sums) = (0.0, [0.0; 2]);
        for cell in 0..1_000_000 {
            let [x, y] = [(0, cell % 1000), (1, cell / 1000)]
                .map(|(c, i)| least[c] + 0.004 * (f64::from(i) + 0.5));
            let density = (-(x * x - 2.0 * rho * x * y + y * y) / (2.0 - 2.0 * rho * rho)).exp();
            (mass, sums) = (mass + density, [sums[0] + x * density, sums[1] + y * density]);
        }
        (0..2).for_each(|c| assert_mean(&column(&found, 2, c), sums[c] / mass));
    }
}

#[test]
fn a_common_count_before_a_rare_one_does_not_mislead() {
    // The second count says that its score is above 4.753424, where the first is almost surely 1.
    // The mean score there is φ(4.753424) / 1e-6 = 4.948333.
    let marginals = "binomial(1,0.5),binomial(1,1e-6),normal(0,1)";
    let model = create(3, &format!("model=gaussian rho=0.6 marginals={marginals}"), &[]);
    let found = draw_given(&mut stream(&model, 1, ""), &[1.0, 1.0, OPEN], 2000);
    assert_mean(&column(&found, 3, 2), 0.6 * 4.948333);
}

#[test]
fn tables_give_the_values_of_the_transform() {
    let families = [
        "gaussian rho=0.7",
        "t nu=0.7 rho=0.3",
        "t nu=9 rho=-0.3",
        "clayton theta=0.01",
        "clayton theta=30",
        "clayton theta=2 rotate=180",
        "gumbel theta=1.001",
        "gumbel theta=3 rotate=180",
        "gumbel theta=20",
        "frank theta=0.01",
        "frank theta=8",
        "frank theta=90",
    ];
    let pairs = ["clayton theta=2 rotate=90", "gumbel theta=2 rotate=270", "frank theta=-3"];
    for (dim, family) in families.map(|f| (4, f)).into_iter().chain(pairs.map(|f| (2, f))) {
        let given = &[0.97, OPEN, OPEN, OPEN][..dim];
        let rows = |model: &Model| draw_given(&mut stream(model, 1, ""), given, 1200);
        // An independent model shows the uniforms that any model inverts.
        let shares = rows(&create(dim, "model=independent", &[]));
        let model = create(dim, &format!("model={family}"), &[]);
        for (found, truth) in rows(&model).into_iter().zip(transform(&model, &shares)) {
            assert_close(found, truth, 1e-9);
        }
    }
    // With its columns swapped, a pair turned by 90° is one turned by 270°.
    let rows = |rotate: usize, given: &[f64]| {
        let model = create(2, &format!("model=clayton theta=2 rotate={rotate}"), &[]);
        draw_given(&mut stream(&model, 1, ""), given, 1200)
    };
    assert_eq!(column(&rows(90, &[OPEN, 0.9]), 2, 0), column(&rows(270, &[0.9, OPEN]), 2, 1));
}

#[test]
fn impossible_bounds_are_refused_and_change_nothing() {
    let twins = create(2, "model=gaussian rho=1", &[]);
    let (empirical, logs) =
        (fit(&faithful(), 2, ""), "model=ngar noise=uniform(0,1) transform=log");
    for (model, lower, upper, words) in [
        (&twins, &[0.6, OPEN][..], &[OPEN, 0.4][..], "impossible together"),
        (&twins, &[0.6, 0.5], &[0.7, 0.4], "column 2: no number lies between 0.5 and 0.4"),
        (&twins, &[0.6, 0.5, 0.1], &[0.7, 0.6, 0.2], "lower has 3 values"),
        (&twins, &[OPEN, f64::INFINITY], &[OPEN; 2], "no number lies"),
        (&empirical, &[4.0, OPEN, 6.0, OPEN], &[OPEN; 4], "row 2, column 1: its marginal"),
        (&create(1, logs, &[0.5]), &[99.0], &[OPEN], "the noise cannot reach"),
        (&create(1, "model=brownian start=0 scale=time", &[]), &[1.0], &[2.0], "at time 0"),
    ] {
        let (mut tried, mut out) = (stream(model, 1, ""), [7.0; 4]);
        let before = tried.to_bytes();
        assert_error(
            tried.sample_between(lower, upper, 2, Layout::RowMajor, &mut out),
            ErrorKind::Argument,
            words,
        );
        assert_eq!((out, tried.to_bytes()), ([7.0; 4], before));
    }
    let mut stream = stream(&twins, 1, "");
    between(&mut stream, &[0.2, 0.5], &[0.2, OPEN], 1);
    assert!(stream.warning().unwrap().contains("too unlikely"));
}

#[test]
fn a_range_of_observed_rows_holds_only_those() {
    let data = faithful();
    let mut stream = stream(&fit(&data, 2, "k=3 within=observed"), 1, "");
    let (lower, upper) = ([3.0, OPEN], [4.2, OPEN]);
    let (found, truth) =
        (between(&mut stream, &lower, &upper, 5000), within(&data, &lower, &upper));
    assert!(found.chunks(2).all(|row| truth.chunks(2).any(|seen| seen == row)));
    assert_mean(&column(&found, 2, 1), mean(&column(&truth, 2, 1)));
}

#[test]
fn refused_memory_is_an_error() {
    let (data, mut out) = (table(3000), vec![0.0; 3 * 600]);
    let mut gaps = data[..3 * 600].to_vec();
    gaps.iter_mut().step_by(3).for_each(|x| *x = OPEN);
    for model in [fit(&data, 3, "window=2"), fit(&data, 3, "model=gaussian")] {
        survives_refusals(|| {
            let mut stream = Stream::new(&model, 1, 0, &Default::default())?;
            stream.sample_between(&gaps, &gaps, 600, Layout::RowMajor, &mut out)?;
            stream.sample_between(&[0.0, OPEN, OPEN], &[OPEN; 3], 9, Layout::RowMajor, &mut out)
        });
    }
}
