//! Asks a model or a stream for all that it offers. Each answer is finite, a blank or an error.

use copula::{Axis, ErrorKind, Layout, Matrix, Model, Result, Stream};

use super::recipes::STREAMS;

/// More than a block.
const ROWS: usize = 260;
/// A valid model that is wider than this only makes the fuzzer slow.
const MOST_COORDINATES: usize = 200;

/// The value, unless the library refused with a reason.
#[track_caller]
pub fn accepted<T>(result: Result<T>) -> Option<T> {
    if let Err(error) = &result {
        assert!(error.kind() != ErrorKind::Internal && !error.message().is_empty(), "{error:?}");
    }
    result.ok()
}

/// The `len` values that `call` writes, each of them `valid`. A refusal must write none.
#[track_caller]
fn output(
    len: usize,
    valid: fn(f64) -> bool,
    call: impl FnOnce(&mut [f64]) -> Result<()>,
) -> Option<Vec<f64>> {
    let mut out = vec![f64::NAN; len];
    if accepted(call(&mut out)).is_none() {
        assert!(out.iter().all(|value| value.is_nan()), "a failed call wrote to its output");
        return None;
    }
    assert_eq!(out.iter().find(|&&value| !valid(value)), None, "a value is out of range");
    // So that blanks compare as equal.
    Some(out.into_iter().map(|value| if value.is_nan() { f64::INFINITY } else { value }).collect())
}

/// What a generated value of this model may be.
fn is_value(model: &Model) -> fn(f64) -> bool {
    if model.quantities().contains(&"blanks") { |x| !x.is_infinite() } else { f64::is_finite }
}

/// The next rows, row-major.
#[track_caller]
pub fn draw(stream: &mut Stream, rows: usize) -> Option<Vec<f64>> {
    let len = rows * stream.model().dim();
    output(len, is_value(stream.model()), |out| stream.sample(rows, Layout::RowMajor, out))
}

/// A stream with seed 1, which every engine takes.
pub fn start(model: &Model, options: &str) -> Option<Stream> {
    accepted(options.parse().and_then(|options| Stream::new(model, 1, 0, &options)))
}

pub fn model(model: &Model) {
    assert!(model.to_string().contains(&model.warning().unwrap_or_default()));
    if model.coordinates() > MOST_COORDINATES {
        return;
    }
    for name in model.quantities() {
        let Some(values) = accepted(model.get(name)) else { continue };
        let size =
            accepted(model.shape(name)).map(|axes| axes.into_iter().map(Axis::length).product());
        assert_eq!(size, Some(values.len()), "the shape of {name}");
        // A standard error is NaN where the data does not tell.
        let may_lack = matches!(name, "standard_errors" | "parameter_covariance");
        let is_valid = |value: &f64| value.is_finite() || (may_lack && value.is_nan());
        assert!(values.iter().all(is_valid), "{name} is {values:?}");
    }
    points(model);
    let loaded = Model::from_bytes(&model.to_bytes().unwrap()).unwrap();
    assert_eq!((loaded.names(), loaded.types()), (model.names(), model.types()));
    for options in STREAMS {
        let Some(mut first) = start(model, options) else { continue };
        // No sanitizer sees what a vector instruction gathers, but the plain kernel must agree.
        let mut second = start(&loaded, &format!("{options} simd=off")).unwrap();
        assert!(draw(&mut first, ROWS) == draw(&mut second, ROWS), "a plain, loaded copy differs");
        stream(first);
    }
}

fn points(model: &Model) {
    const LEVELS: [f64; 7] = [0.5, 0.0, 1.0, 0.3, 5e-324, 1.0 - f64::EPSILON / 2.0, 0.9];
    let width = model.coordinates();
    // Points on the diagonal, and off it.
    for (first, stride) in [(0, 0), (1, 0), (2, 0), (4, 0), (5, 0), (0, 3), (1, 1), (4, 1)] {
        let u: Vec<_> = (0..width).map(|c| LEVELS[(first + c * stride) % LEVELS.len()]).collect();
        let u = Matrix::new(&u, width, Layout::RowMajor).unwrap();
        output(width, is_value(model), |out| model.transform(u, out));
        output(1, |p| (0.0..=1.0).contains(&p), |out| model.cdf(u, out));
        // A density may be zero, or exceed a double.
        output(1, |density| density >= 0.0, |out| model.pdf(u, out));
        output(1, |log| !log.is_nan(), |out| model.log_pdf(u, out));
    }
}

pub fn stream(mut stream: Stream) {
    let model = stream.model().clone();
    let (dim, window) = (model.dim(), model.window());
    let mut resumed = Stream::from_bytes(&model, &stream.to_bytes().unwrap()).unwrap();
    let by_column =
        output(ROWS * dim, is_value(&model), |out| stream.sample(ROWS, Layout::ColMajor, out));
    let by_step = (0..ROWS).map(|_| output(dim, is_value(&model), |out| resumed.step(out)));
    let by_step = by_step.collect::<Option<Vec<_>>>();
    let transposed = by_step.as_ref().map(|rows| {
        (0..dim).flat_map(|column| rows.iter().map(move |row| row[column])).collect::<Vec<_>>()
    });
    assert!(by_column == transposed, "steps from a checkpoint differ from the sample");

    assert!(by_column.is_none() || accepted(stream.time()) == accepted(resumed.time()));

    let usual = by_step.map_or(0.5, |rows| rows[0][0]);
    for (value, column) in [(usual, 0), (0.0, dim - 1), (-f64::MAX, 0)] {
        let mut given = vec![f64::NAN; dim];
        given[column] = value;
        output(2 * dim, is_value(&model), |out| {
            stream.sample_given(&given, 2, Layout::RowMajor, out)
        });
        let open = vec![f64::NAN; 2 * dim];
        let bounds = [&given[..], &open[..dim]].concat();
        for (lower, upper) in [(&given[..], &open[..dim]), (&open, &bounds)] {
            output(2 * dim, is_value(&model), |out| {
                stream.sample_between(lower, upper, 2, Layout::RowMajor, out)
            });
        }
        let history = vec![value; dim * window];
        accepted(stream.reset(Some(Matrix::new(&history, dim, Layout::RowMajor).unwrap())));
    }
    draw(&mut stream, 1);
    accepted(stream.reset(None));
    draw(&mut stream, 1);
}
