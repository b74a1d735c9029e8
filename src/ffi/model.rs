//! Fitting a model, and asking it things.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use libc::c_char;

use super::guard::{guard, guard_lean, guard_value};
use super::pending::Pending;
use super::pointers as c;
use super::spelling::{answer_spelled, spelled};
use super::status::{copula_layout, copula_status};
use super::watch::watched;
use crate::support::error::ensure;
use crate::support::matrix::MatrixMut;
use crate::support::{limits, memory, types};
use crate::{Matrix, Model, Result};

/// A model. It never changes, so any number of threads may share it.
pub struct copula_model(pub(super) Model, Pending<f64>, pub(super) Pending<u8>);

impl copula_model {
    pub(super) fn new(model: Model) -> Self {
        Self(model, Pending::default(), Pending::default())
    }
}

/// Learns a model from `rows` observations of `dim` values. The caller owns `*out` and frees it
/// with copula_model_free. The data is not needed afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_fit(
    data: *const f64,
    rows: usize,
    dim: usize,
    layout: copula_layout,
    options: *const c_char,
    out: *mut *mut copula_model,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            limits::check_shape(dim, 1).and(limits::check_rows(rows))?;
            let data = Matrix::new(c::values(data, rows, dim, "data")?, dim, c::layout(layout)?)?;
            watched(|| Model::fit(data, &c::options(options)?)).map(copula_model::new)
        })
    })
}

/// Makes a model of `dim` columns from parameters, without data. `options` names the model and
/// its scalar parameters. `values` holds what it needs beyond them, such as a correlation matrix,
/// row-major; it may be NULL if `values_len` is 0. The caller owns `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_create(
    dim: usize,
    options: *const c_char,
    values: *const f64,
    values_len: usize,
    out: *mut *mut copula_model,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            let values = c::values(values, values_len, 1, "values")?;
            watched(|| Model::create_named(dim, c::optional_text(options)?, values))
                .map(copula_model::new)
        })
    })
}

/// Frees a model. NULL is fine. Its streams go on working.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_free(model: *mut copula_model) {
    guard_lean(|| unsafe { c::free(model) });
}

/// The number of values in a generated row; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_dim(model: *const copula_model) -> usize {
    guard_value(0, || unsafe { Ok(c::handle(model, "model")?.0.dim()) })
}

/// 1 for vectors; m for a series that remembers m - 1 rows; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_window(model: *const copula_model) -> usize {
    guard_value(0, || unsafe { Ok(c::handle(model, "model")?.0.window()) })
}

/// Copies the word of the option `model` for this kind of model; after auto or best, for the one chosen.
/// `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_kind(
    model: *const copula_model,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe { c::answer_text(c::handle(model, "model")?.0.kind(), out, out_len, needed) })
}

/// Copies the name of a column, counted from 0, that the option `names` gave; "" if it has none.
/// `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_name(
    model: *const copula_model,
    column: usize,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let model = &c::handle(model, "model")?.0;
        ensure!(column < model.dim(), Argument, "the model has no column at index {column}");
        c::answer_text(model.names().get(column).map_or("", String::as_str), out, out_len, needed)
    })
}

/// Copies the option `types` that the model was given, in the form of copula_table_types; "" if it has
/// none. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_types(
    model: *const copula_model,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let mut option = types::as_option(c::handle(model, "model")?.0.types())?;
        memory::push(&mut option, 0)?;
        c::answer(&option, out.cast(), out_len, needed)
    })
}

/// Copies numbers about the model by name, such as "k" or "replay_share"; matrices come
/// row-major. `*needed`, unless NULL, gets their count, also when `out` is too short. Pass
/// out = NULL and out_len = 0 to ask for the count alone.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_get(
    model: *const copula_model,
    name: *const c_char,
    out: *mut f64,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let (model, name) = (c::handle(model, "model")?, c::text(name, "name")?);
        model.1.answer(name, || model.0.get(name), (out, out_len, needed))
    })
}

/// Copies the names that copula_model_get answers, with a space between them. `out` and
/// `needed` work as there; the count includes the closing NUL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_quantities(
    model: *const copula_model,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        c::answer_text(&c::handle(model, "model")?.0.quantities().join(" "), out, out_len, needed)
    })
}

/// Copies a description of a few lines. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_describe(
    model: *const copula_model,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let model = c::handle(model, "model")?;
        answer_spelled(
            &model.2,
            "description",
            || Ok(model.0.description()),
            (out, out_len, needed),
        )
    })
}

/// Copies what a user should know before trusting the output, such as a series that replays its
/// sample, or "". `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_warning(
    model: *const copula_model,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let warning = c::handle(model, "model")?.0.warning_message().unwrap_or_default();
        c::answer_text(&spelled(&warning), out, out_len, needed)
    })
}

/// What `at_points` computes.
enum Function {
    Transform,
    Scalar(fn(&Model, Matrix, &mut [f64]) -> Result<()>),
}

unsafe fn at_points(
    function: Function,
    model: *const copula_model,
    u: *const f64,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    guard(|| unsafe {
        let (model, layout) = (&c::handle(model, "model")?.0, c::layout(layout)?);
        let width = model.coordinates();
        let (compute, results): (fn(&Model, Matrix, &mut [f64]) -> _, _) = match function {
            Function::Transform => (Model::transform, width),
            Function::Scalar(compute) => (compute, 1),
        };
        // `u` has no length of its own, so a wrong `rows` must be caught before it is read.
        MatrixMut::new(c::output(out, out_len)?, rows, results, layout)?;
        let u = c::apart_from(c::values(u, rows, width, "u")?, out, out_len)?;
        compute(model, Matrix::new(&u, width, layout)?, c::output(out, out_len)?)
    })
}

/// Turns rows of independent uniforms in [0, 1] into vectors in data units, by inversion. Rows
/// of `u` and `out` hold dim * window values: for a series, a whole window, oldest row first.
/// `out` may be `u`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_transform(
    model: *const copula_model,
    u: *const f64,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    unsafe { at_points(Function::Transform, model, u, rows, layout, out, out_len) }
}

/// The copula's distribution function at `rows` points of dim * window values in [0, 1]. `out`
/// gets one value for each.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_cdf(
    model: *const copula_model,
    u: *const f64,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    unsafe { at_points(Function::Scalar(Model::cdf), model, u, rows, layout, out, out_len) }
}

/// The copula's density, at points as for copula_cdf. It is infinite where it exceeds a double.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_pdf(
    model: *const copula_model,
    u: *const f64,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    unsafe { at_points(Function::Scalar(Model::pdf), model, u, rows, layout, out, out_len) }
}

/// The logarithm of copula_pdf, which does not overflow in high dimensions.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_log_pdf(
    model: *const copula_model,
    u: *const f64,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    unsafe { at_points(Function::Scalar(Model::log_pdf), model, u, rows, layout, out, out_len) }
}
