//! Comparing two samples.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use libc::c_char;

use super::guard::{guard, guard_lean};
use super::model::copula_model;
use super::pending::Pending;
use super::pointers as c;
use super::spelling::answer_spelled;
use super::status::{copula_layout, copula_status};
use super::watch::watched;
use crate::support::limits;
use crate::support::message::Message;
use crate::{Matrix, Report, Result};

/// A comparison of two samples. Any number of threads may share it.
pub struct copula_report {
    pub(super) report: Report,
    text: Pending<u8>,
    pending: Pending<f64>,
}

impl copula_report {
    fn new(report: Report) -> Self {
        Self { report, text: Pending::default(), pending: Pending::default() }
    }
}

/// Compares a sample with a generated one. Both are copied, and a statistic is computed when it
/// is asked for. The caller owns `*out` and frees it with copula_report_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_compare(
    sample: *const f64,
    sample_rows: usize,
    generated: *const f64,
    generated_rows: usize,
    dim: usize,
    layout: copula_layout,
    options: *const c_char,
    out: *mut *mut copula_report,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            let read = |values, rows, name| {
                limits::check_shape(dim, 1).and(limits::check_rows(rows))?;
                Matrix::new(c::values(values, rows, dim, name)?, dim, c::layout(layout)?)
            };
            let (sample, generated) = (
                read(sample, sample_rows, "sample")?,
                read(generated, generated_rows, "generated")?,
            );
            Report::new(sample, generated, &c::options(options)?).map(copula_report::new)
        })
    })
}

/// Compares `rows` rows of data with the first rows of the model's stream that has this seed and id.
/// The model fills in any NaN, or else the complete rows are compared; the summary says which.
/// `options` takes those of a stream, `rows` and `lags`. The caller owns `*out`.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_model_compare(
    model: *const copula_model,
    data: *const f64,
    rows: usize,
    layout: copula_layout,
    seed: u64,
    stream_id: u64,
    options: *const c_char,
    out: *mut *mut copula_report,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            let model = &c::handle(model, "model")?.0;
            limits::check_rows(rows)?;
            let dim = model.dim();
            let data = Matrix::new(c::values(data, rows, dim, "data")?, dim, c::layout(layout)?)?;
            watched(|| model.compare_with(data, seed, stream_id, &c::options(options)?))
                .map(copula_report::new)
        })
    })
}

/// Frees a report. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_free(report: *mut copula_report) {
    guard_lean(|| unsafe { c::free(report) });
}

/// Copies a statistic by name, such as "max_deviation" or "kendall_sample". `out` and `needed`
/// work as in copula_model_get.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_get(
    report: *const copula_report,
    name: *const c_char,
    out: *mut f64,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let (handle, name) = (c::handle(report, "report")?, c::text(name, "name")?);
        handle.pending.answer(name, || watched(|| handle.report.get(name)), (out, out_len, needed))
    })
}

/// Copies the names that copula_report_get answers, as copula_model_quantities does.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_quantities(
    report: *const copula_report,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        c::answer_text(
            &c::handle(report, "report")?.report.quantities().join(" "),
            out,
            out_len,
            needed,
        )
    })
}

unsafe fn answer_with(
    report: *const copula_report,
    (name, write): (&str, fn(&Report) -> Result<Message>),
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let copula_report { report, text, .. } = c::handle(report, "report")?;
        answer_spelled(text, name, || watched(|| write(report)), (out, out_len, needed))
    })
}

/// Copies the report as a table to read. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_describe(
    report: *const copula_report,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    unsafe {
        answer_with(
            report,
            ("table", |report| report.describe().map(Message::from)),
            out,
            out_len,
            needed,
        )
    }
}

/// Copies a verdict and the few largest differences. `out` and `needed` work as in
/// copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_report_summary(
    report: *const copula_report,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    unsafe { answer_with(report, ("summary", Report::summary_message), out, out_len, needed) }
}
