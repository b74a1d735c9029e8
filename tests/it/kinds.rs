//! What holds for every kind of model.

use copula::{Axis, Layout, Matrix, Model, Stream};

use crate::chains::LAGS;
use crate::common::*;
use crate::memory::{measure, survives_refusals};
use crate::rules::trips;
use crate::storage::{assert_forgeries_are_harmless, assert_round_trips};
use crate::streams::{assert_invariant, bits};

type Call = fn(&Model, Matrix, &mut [f64]) -> copula::Result<()>;

const CREATED: &[(usize, &str, &[f64])] = &[
    (3, "marginals=gamma(0.5,2),zigp(3,2,0.1),mixture(0.4,normal(0,1),0.6,t(3))", &[]),
    (9, "model=gaussian rho=0.4", &[]),
    (3, "model=gaussian rho=-0.3 marginals=normal(1,2),poisson(4),beta(2,3)", &[]),
    (2, "model=gaussian window=3", &LAGS),
    (3, "model=t nu=0.5 rho=0.4 marginals=none,weibull(2,1),negbin(3,2)", &[]),
    (1, "model=t nu=4 rho=0.4 window=2", &[]),
    (3, "model=clayton theta=2", &[]),
    (2, "model=clayton theta=-0.5", &[]),
    (3, "model=frank theta=700", &[]),
    (2, "model=frank theta=-0.5", &[]),
    (3, "model=gumbel theta=2", &[]),
    (1, "model=gumbel theta=2 window=2 marginals=exponential(1)", &[]),
    (2, "model=fgm theta=0.5", &[]),
    (2, "model=brownian step=0.1 scale=time", &[]),
    (2, "model=norta rho=0.5 marginals=poisson(3),lognormal(0,1)", &[]),
    (1, "model=norta window=3 marginals=poisson(3)", &[0.5, 0.1]),
    (3, "model=cvine rho=0.5 marginals=poisson(3)", &[]),
    (1, "model=ngar noise=uniform(0,1) transform=log", &[0.4, 0.2]),
    (2, "model=ngar terms=term(1,1,2,2),term(2,2,1,1) noise=uniform(0,1)", &[0.1, 0.3]),
    (1, "model=tes stitching=0.7 marginals=gamma(2,1)", &[0.0, 1.0, 3.0, 0.0]),
    (1, "model=bmap", &[-3.0, 1.0, 0.5, -1.0, 2.0, 0.0, 0.1, 0.4]),
    (2, "model=bmap sizes=1,2", &[-3.0, 1.0, 2.0]),
];

const FITTED: &[&str] = &[
    "marginals=best",
    "model=best",
    "model=fgm marginals=exponential",
    "model=gaussian window=2 marginals=linear(0,9),step",
    "model=norta",
    "model=ngar window=3",
    "model=ngar window=2 noise=normal method=independence",
    "model=mixture",
    "model=trees",
    "model=trees types=number,category marginals=gamma,auto",
    "model=multiscale",
    "model=multiscale period=4,50 marginals=gamma,step",
    "model=ngar period=7",
    "window=2 period=12.5",
    "model=auto window=2",
];

const RULED: &str = "model=gaussian rules=auto";
const FITTED_TO_GAPS: &[&str] = &[
    "window=3 missing=keep",
    "model=trees missing=keep",
    "model=trees missing=imitate",
    "window=2 period=4 missing=imitate",
];

/// These take one column.
const FITTED_TO_WAITS: &[&str] = &["model=tes", "model=bmap states=2"];

fn models() -> impl Iterator<Item = Model> {
    let created =
        CREATED.iter().copied().map(|(dim, options, values)| create(dim, options, values));
    let mut gappy = faithful();
    [7, 20, 21, 100, 101].into_iter().for_each(|index| gappy[index] = f64::NAN);
    created
        .chain([fit(&gappy, 2, "window=3 missing=keep")])
        .chain([RULED, "rules=auto window=2 period=12"].map(|options| fit(&trips(120), 5, options)))
        .chain(FITTED_TO_GAPS.iter().map(move |options| fit(&gappy, 2, options)))
        .chain(FITTED.iter().map(|options| fit(&faithful(), 2, options)))
        .chain(FITTED_TO_WAITS.iter().map(|options| fit(&column(&faithful(), 2, 1), 1, options)))
}

#[test]
fn values_depend_on_neither_chunks_layout_threads_nor_cpu() {
    models().for_each(|model| assert_invariant(&model, ""));
}

#[test]
fn each_quantity_has_a_shape_of_its_length() {
    let states: Vec<_> = noise(1, 300).iter().map(|u| (3.0 * u).floor()).collect();
    let others = [
        fit(&states, 1, "window=2"),
        fit(&noise(1, 100), 1, "model=tes"),
        fit(&noise(1, 100), 1, "model=bmap states=2"),
        fit(&faithful(), 2, "model=t bootstrap=2"),
        fit(&faithful(), 2, "model=clayton"),
        create(1, "model=gaussian", &[1.0]),
        create(1, "model=brownian", &[1.0, 2.0]),
        create(2, "model=bmap states=1", &[-3.0, 1.0, 2.0]),
    ];
    for model in models().chain(others) {
        for name in model.quantities() {
            let size: usize = model.shape(name).unwrap().into_iter().map(Axis::length).product();
            assert_eq!(size, model.get(name).unwrap().len(), "{name} of {model}");
        }
    }
    let series = create(2, "model=gaussian window=3", &LAGS);
    assert_eq!(series.shape(" Tau").unwrap(), [Axis::Coordinates(6); 2]);
}

#[test]
fn a_point_has_the_same_value_alone_and_among_many() {
    let mut compared = 0;
    for model in models() {
        let width = model.dim() * model.window();
        // Beyond two coordinates a cdf takes milliseconds.
        let calls = [(Model::transform as Call, width), (Model::log_pdf, 1), (Model::cdf, 1)];
        for (call, results) in calls.into_iter().take(if width <= 2 { 3 } else { 2 }) {
            let (u, mut many) = (noise(1, 300 * width), vec![0.0; 300 * results]);
            if call(&model, matrix(&u, width), &mut many).is_ok() {
                for (point, expected) in u.chunks(width).zip(many.chunks(results)).step_by(7) {
                    let mut found = vec![0.0; results];
                    call(&model, matrix(point, width), &mut found).unwrap();
                    assert_eq!(bits(&found), bits(expected), "{model} at {point:?}");
                }
                compared += 1;
            }
        }
    }
    assert!(compared > 50, "{compared}");
}

#[test]
fn fits_do_not_depend_on_threads() {
    let data = sample(&create(2, "model=frank theta=3", &[]), 9000);
    for options in [
        "model=gumbel marginals=beta",
        "model=norta",
        "model=ngar",
        "model=auto window=2 period=30",
    ] {
        assert_eq!(
            fit(&data, 2, &format!("{options} threads=2")).to_bytes(),
            fit(&data, 2, options).to_bytes()
        );
    }
}

#[test]
fn models_and_checkpoints_round_trip() {
    models().for_each(|model| assert_round_trips(&model, ""));
}

#[test]
fn forged_files_are_harmless() {
    for (dim, options, values) in [
        (2, "model=t nu=3 rho=0.5", &[][..]),
        (1, "model=frank theta=3 window=2 marginals=weibull(2,1)", &[]),
        (1, "model=norta window=2 rho=0.3 marginals=binomial(3,0.5)", &[]),
        (1, "model=brownian", &[]),
        (1, "model=ngar powers=1,2 noise=uniform(0,1)", &[0.1, 0.1]),
        (1, "model=tes", &[1.0, 2.0]),
        (2, "model=bmap sizes=1,2", &[-3.0, 1.0, 2.0]),
    ] {
        assert_forgeries_are_harmless(&create(dim, options, values), "");
    }
    assert_forgeries_are_harmless(&fit(&trips(60), 5, RULED), "");
    let mut table: Vec<_> =
        (0..40).flat_map(|row| [f64::from(row % 2), f64::from(row % 2 * 50 + row)]).collect();
    table[5] = f64::NAN;
    let trees = fit(&table, 2, "model=trees types=category,number marginals=none missing=imitate");
    assert_forgeries_are_harmless(&trees, "");
    let mut data = noise(1, 256);
    data[9] = f64::NAN;
    for (rows, options) in [(20, "window=2 k=3"), (256, "model=multiscale period=20")] {
        assert_forgeries_are_harmless(
            &fit(&data[..rows], 1, &format!("{options} missing=keep marginals=none")),
            "",
        );
    }
}

#[test]
fn steps_allocate_nothing() {
    for model in models() {
        let mut stream = stream(&model, 1, "");
        assert_eq!(
            measure(|| (0..600).for_each(|_| stream.step(&mut [0.0; 9]).unwrap())).2,
            0,
            "{model}"
        );
    }
}

#[test]
fn refused_memory_is_an_error() {
    let (data, mut out) = (noise(1, 2 * 500), vec![0.0; 400 * 300]);
    let gappy = [&data[..], &[f64::NAN; 3], &data[1..]].concat();
    let makers: [&dyn Fn() -> copula::Result<Model>; 11] = [
        &|| try_create(30, "model=t nu=3 rho=0.1 marginals=poisson(900)", &[]),
        &|| try_create(400, "model=clayton theta=1", &[]),
        &|| try_create(20, "model=cvine rho=0.2 marginals=exponential(1)", &[]),
        &|| try_create(2, "model=brownian", &[]),
        &|| try_fit(&data, 2, "model=gaussian marginals=gamma"),
        &|| try_fit(&data, 2, "model=norta window=10"),
        &|| try_fit(&data, 2, "model=ngar window=3"),
        &|| try_fit(&data, 2, "model=multiscale period=50"),
        &|| try_fit(&data, 1, "model=tes"),
        &|| try_fit(&data, 1, "model=bmap states=2"),
        &|| try_fit(&gappy, 2, "window=2 missing=keep"),
    ];
    for make in makers {
        survives_refusals(|| {
            let model = Model::from_bytes(&make()?.to_bytes()?)?;
            let mut stream = Stream::new(&model, 1, 0, &Default::default())?;
            stream.sample(300, Layout::ColMajor, &mut out)?;
            stream.sample_given(&[f64::NAN; 400][..model.dim()], 2, Layout::RowMajor, &mut out)
        });
    }
}
