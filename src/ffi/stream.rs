//! Streams and generating.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use libc::c_char;

use super::guard::{guard, guard_lean, guard_value};
use super::lock::Lock;
use super::model::copula_model;
use super::pointers as c;
use super::spelling::spelled;
use super::status::{COPULA_OK, copula_layout, copula_status};
use crate::{Matrix, Stream};

/// Random state and series position. It keeps its model alive. Threads may share one, and then
/// take turns; for repeatable results give each thread its own. With the option lock=off, no two
/// threads may use it at once.
pub struct copula_stream(pub(super) Lock<Stream>);

impl copula_stream {
    pub(super) fn new(stream: Stream) -> Self {
        // The option is the caller's promise of one owner.
        Self(if stream.options().lock {
            Lock::new(stream)
        } else {
            unsafe { Lock::waived(stream) }
        })
    }
}

/// Starts a stream. Different ids give independent streams from one seed. The caller owns
/// `*out` and frees it with copula_stream_free, before or after the model.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_stream_new(
    model: *const copula_model,
    seed: u64,
    stream_id: u64,
    options: *const c_char,
    out: *mut *mut copula_stream,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            let model = &c::handle(model, "model")?.0;
            let stream = Stream::new(model, seed, stream_id, &c::options(options)?)?;
            Ok(copula_stream::new(stream))
        })
    })
}

/// Frees a stream that no thread is using. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_stream_free(stream: *mut copula_stream) {
    guard_lean(|| unsafe { c::free(stream) });
}

/// The number of values in a row of this stream; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_stream_dim(stream: *const copula_stream) -> usize {
    guard_value(0, || unsafe {
        Ok(c::handle(stream, "stream")?.0.with(|stream| stream.model().dim()))
    })
}

/// For a model with a period, gives the time of the next row. Time 0 is in phase with the data's
/// first row, and after a history the time is its length.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_stream_time(
    stream: *const copula_stream,
    out: *mut u64,
) -> copula_status {
    guard_lean(|| unsafe {
        let (stream, out) = (c::handle(stream, "stream")?, c::output(out, 1)?);
        stream.0.with(|stream| stream.time()).map(|time| out[0] = time)
    })
}

/// Writes the next `rows` rows to `out`: independent vectors, or consecutive steps of a series.
/// The same as `rows` calls of copula_ts_step. `out_len` is at least rows * dim.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_sample(
    stream: *mut copula_stream,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    guard_lean(|| unsafe {
        let (stream, layout) = (c::handle(stream, "stream")?, c::layout(layout)?);
        stream.0.with(|stream| stream.sample(rows, layout, c::output(out, out_len)?))
    })
}

/// Writes the next row to `out`, whose `out_len` is at least dim. Allocates nothing.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_ts_step(
    stream: *mut copula_stream,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    #[cold]
    #[inline(never)]
    unsafe extern "C" fn guarded(
        stream: *mut copula_stream,
        out: *mut f64,
        out_len: usize,
    ) -> copula_status {
        guard_lean(|| unsafe {
            c::handle(stream, "stream")?.0.with(|stream| stream.step(c::output(out, out_len)?))
        })
    }
    // Most steps only copy a waiting row. That cannot panic, so it spares the guard's cost.
    if let Some((stream, out)) = unsafe { c::step_arguments(stream, out, out_len) }
        && stream.0.try_with(|stream| stream.step_from_buffer(out)) == Some(true)
    {
        return COPULA_OK;
    }
    unsafe { guarded(stream, out, out_len) }
}

/// Starts a series anew after `history`: `rows` rows of dim values, oldest first, and at least
/// window - 1. With a period it starts where the data did, so pass it whole. With NULL it starts
/// afresh. The random numbers go on, so each restart gives another path. Vectors have nothing to
/// restart.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_ts_reset(
    stream: *mut copula_stream,
    history: *const f64,
    rows: usize,
    layout: copula_layout,
) -> copula_status {
    guard(|| unsafe {
        let (stream, layout) = (c::handle(stream, "stream")?, c::layout(layout)?);
        stream.0.with(|stream| {
            let dim = stream.model().dim();
            let read = || Matrix::new(c::values(history, rows, dim, "history")?, dim, layout);
            stream.reset((!history.is_null()).then(read).transpose()?)
        })
    })
}

/// Writes `rows` rows in which each column whose entry in `given` is not NaN has that value,
/// and the others follow their distribution given those. `given_len` is dim. In a series the
/// rows are the next steps. See copula_stream_warning afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_sample_given(
    stream: *mut copula_stream,
    given: *const f64,
    given_len: usize,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    guard(|| unsafe {
        let (stream, layout) = (c::handle(stream, "stream")?, c::layout(layout)?);
        stream.0.with(|stream| {
            stream.check_given_len(given_len)?;
            let given = c::apart_from(c::input(given, given_len, "given")?, out, out_len)?;
            stream.sample_given(&given, rows, layout, c::output(out, out_len)?)
        })
    })
}

/// Writes `rows` rows from the model's distribution given that each value lies between `lower`
/// and `upper`, both included. Equal bounds fix a value, and NaN leaves a side open. The bounds
/// have the layout of `out` and `bound_rows` rows of dim values: 1 for all, or one for each row.
/// In a series the rows are the next steps. `out` may be the bounds themselves, which fills in a
/// table's NaNs. See copula_stream_warning afterwards.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_sample_between(
    stream: *mut copula_stream,
    lower: *const f64,
    upper: *const f64,
    bound_rows: usize,
    rows: usize,
    layout: copula_layout,
    out: *mut f64,
    out_len: usize,
) -> copula_status {
    guard(|| unsafe {
        let (stream, layout) = (c::handle(stream, "stream")?, c::layout(layout)?);
        stream.0.with(|stream| {
            stream.check_bound_rows(bound_rows, rows)?;
            let dim = stream.model().dim();
            let read = |bounds, name| {
                c::apart_from(c::values(bounds, bound_rows, dim, name)?, out, out_len)
            };
            let (lower, upper) = (read(lower, "lower")?, read(upper, "upper")?);
            stream.sample_between(&lower, &upper, rows, layout, c::output(out, out_len)?)
        })
    })
}

/// Copies what a user should know before trusting the stream's last call that drew rows or reset
/// it, such as a given value beyond the observed range, or "". `out` and `needed` work as in
/// copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_stream_warning(
    stream: *const copula_stream,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        c::handle(stream, "stream")?.0.with(|stream| {
            let warning = stream.last_warning().map(|(message, _)| spelled(message));
            c::answer_text(&warning.unwrap_or_default(), out, out_len, needed)
        })
    })
}
