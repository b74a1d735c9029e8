//! Tables in text files.

#![allow(clippy::undocumented_unsafe_blocks, reason = "each block passes its caller's promise on")]

use std::ptr::null;

use libc::c_char;

use super::guard::{guard, guard_lean, guard_value};
use super::pointers as c;
use super::status::{copula_layout, copula_status};
use super::watch::watched;
use crate::support::error::error;
use crate::support::{memory, names, types};
use crate::{Matrix, Table};

/// Numbers read from a file. It never changes, so any number of threads may share it.
pub struct copula_table {
    table: Table,
    /// Each ends in NUL.
    names: Vec<Vec<u8>>,
}

/// Reads CSV, TSV, white-space columns or a pwlCopula sample. A missing value becomes NaN. The
/// caller owns `*out` and frees it with copula_table_free.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_read(
    path: *const c_char,
    options: *const c_char,
    out: *mut *mut copula_table,
) -> copula_status {
    guard(|| unsafe {
        c::give(out, || {
            let table = watched(|| Table::read(c::path(path, "path")?, &c::options(options)?))?;
            let names = memory::try_collect(table.names().iter().map(|name| c::with_nul(name)))?;
            Ok(copula_table { names, table })
        })
    })
}

/// Frees a table. NULL is fine.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_free(table: *mut copula_table) {
    guard_lean(|| unsafe { c::free(table) });
}

/// The number of rows; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_rows(table: *const copula_table) -> usize {
    guard_value(0, || unsafe { Ok(c::handle(table, "table")?.table.matrix().rows()) })
}

/// The number of columns; 0 for NULL.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_dim(table: *const copula_table) -> usize {
    guard_value(0, || unsafe { Ok(c::handle(table, "table")?.names.len()) })
}

/// The numbers, row-major; NULL for NULL. The table owns them.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_data(table: *const copula_table) -> *const f64 {
    guard_value(null(), || unsafe { Ok(c::handle(table, "table")?.table.values().as_ptr()) })
}

/// The name of a column, counted from 0: "" if it has none, NULL if there is no such column.
/// The table owns it.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_name(
    table: *const copula_table,
    column: usize,
) -> *const c_char {
    guard_value(null(), || unsafe {
        let name = c::handle(table, "table")?.names.get(column);
        Ok(name
            .ok_or_else(|| error!(Argument, "the table has no column at index {column}"))?
            .as_ptr()
            .cast())
    })
}

/// Copies the option that passes the columns' names on to copula_fit or copula_compare, such as
/// names="gap","size"; "" if they have none. Within defaults(...) at the start of an option string, it
/// yields to any `names` that follows. `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_names(
    table: *const copula_table,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let mut option = names::as_option(c::handle(table, "table")?.table.names())?;
        memory::push(&mut option, 0)?;
        c::answer(&option, out.cast(), out_len, needed)
    })
}

/// Copies the option that passes the columns' types on to copula_fit, copula_compare or
/// copula_table_write, such as types=time,category("a","b"),number; "" unless the table was read with
/// text=convert. It has an entry for each column, and every label is in quotes. All else is as for
/// copula_table_names.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_types(
    table: *const copula_table,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let mut option = types::as_option(c::handle(table, "table")?.table.types())?;
        memory::push(&mut option, 0)?;
        c::answer(&option, out.cast(), out_len, needed)
    })
}

/// Copies which columns were left out, and which were read as labels though they hold numbers, or "".
/// `out` and `needed` work as in copula_model_quantities.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_warning(
    table: *const copula_table,
    out: *mut c_char,
    out_len: usize,
    needed: *mut usize,
) -> copula_status {
    guard(|| unsafe {
        let warning = c::handle(table, "table")?.table.warning();
        c::answer_text(warning.unwrap_or_default(), out, out_len, needed)
    })
}

/// Writes a table so that every double is read back exactly. `names` is NULL or has `dim`
/// entries. With the option `types` it writes labels and dates, and NaN as a blank. A failure leaves
/// any old file whole.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn copula_table_write(
    path: *const c_char,
    data: *const f64,
    rows: usize,
    dim: usize,
    layout: copula_layout,
    names: *const *const c_char,
    options: *const c_char,
) -> copula_status {
    guard(|| unsafe {
        let data = Matrix::new(c::values(data, rows, dim, "data")?, dim, c::layout(layout)?)?;
        let names = c::input(names, if names.is_null() { 0 } else { dim }, "names")?;
        let names = memory::try_collect(names.iter().map(|&name| c::text(name, "a name")))?;
        Table::write(c::path(path, "path")?, data, &names, &c::options(options)?)
    })
}
