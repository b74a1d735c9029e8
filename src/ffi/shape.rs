//! The shapes of a model's and a report's quantities.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use libc::c_char;

use super::guard::guard;
use super::model::copula_model;
use super::pointers as c;
use super::report::copula_report;
use super::status::copula_status;
use super::watch::watched;
use crate::Axis;

/// An axis over lags, components, states or the like.
pub const COPULA_AXIS_OTHER: usize = 0;
/// An axis over the columns.
pub const COPULA_AXIS_COLUMNS: usize = 1;
/// An axis over the columns of a whole window, oldest row first.
pub const COPULA_AXIS_COORDINATES: usize = 2;

fn as_numbers(axes: Vec<Axis>) -> Vec<usize> {
    let pair = |axis| match axis {
        Axis::Other(length) => [length, COPULA_AXIS_OTHER],
        Axis::Columns(length) => [length, COPULA_AXIS_COLUMNS],
        Axis::Coordinates(length) => [length, COPULA_AXIS_COORDINATES],
    };
    axes.into_iter().flat_map(pair).collect()
}

/// Copies the shape of what copula_model_get gives for `name`, as two numbers for each axis: its
/// length, and a COPULA_AXIS_ constant. The last axis runs fastest. One number has no axis, and nothing
/// has more than three. `out` and `needed` work as in copula_model_get.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_shape(
    model: *const copula_model,
    name: *const c_char,
    out: *mut usize,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let axes = c::handle(model, "model")?.0.shape(c::text(name, "name")?)?;
        c::answer(&as_numbers(axes), out, out_len, needed)
    })
}

/// As copula_model_shape, for copula_report_get.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_shape(
    report: *const copula_report,
    name: *const c_char,
    out: *mut usize,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let (handle, name) = (c::handle(report, "report")?, c::text(name, "name")?);
        c::answer(&as_numbers(watched(|| handle.report.shape(name))?), out, out_len, needed)
    })
}
