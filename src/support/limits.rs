//! The stated limits; docs/c-api.md lists them.

use super::error::{Result, ensure};

/// Most rows in a sample: twice a rank must fit 32 bits.
pub const MAX_ROWS: usize = 2_000_000_000;
/// Greatest dim × window.
pub const MAX_COORDINATES: usize = 100_000;
/// Greatest dim × window of a model with a matrix, and of an Archimedean density.
pub const MAX_MATRIX_SIZE: usize = 10_000;
/// Most values that a distribution of counts may spread over.
pub const MAX_COUNT_VALUES: usize = 1 << 23;
/// Longest option string, in bytes.
pub const MAX_OPTION_BYTES: usize = 1 << 24;
/// Largest table file, in bytes.
pub const MAX_TABLE_BYTES: u64 = 1 << 35;
/// Most threads in one call.
pub const MAX_THREADS: usize = 1024;

/// Refuses a model without columns, or with too many coordinates.
pub fn check_shape(dim: usize, window: usize) -> Result<()> {
    ensure!(dim > 0, Argument, "dim is 0; a model needs a column");
    ensure!(window > 0, Option, "window is 0; use 1 for vectors, 2 or more for a series");
    ensure!(
        dim.saturating_mul(window) <= MAX_COORDINATES,
        Limit,
        "dim {dim} times window {window} is above the limit of {MAX_COORDINATES}"
    );
    Ok(())
}

/// Refuses a sample without rows, or with too many.
pub fn check_rows(rows: usize) -> Result<()> {
    ensure!(rows > 0, Data, "the data has no rows");
    ensure!(rows <= MAX_ROWS, Limit, "{rows} rows are above the limit of {MAX_ROWS}");
    Ok(())
}

/// Refuses work that needs a matrix with `size` rows and columns, if that is too many.
pub fn check_matrix(size: usize) -> Result<()> {
    ensure!(
        size <= MAX_MATRIX_SIZE,
        Limit,
        "this needs a matrix of {size} rows and columns, above the limit of {MAX_MATRIX_SIZE}"
    );
    Ok(())
}
