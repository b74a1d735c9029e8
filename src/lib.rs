//! Learns the dependence in measured data, and generates random vectors and time series like it.
//!
//! ```
//! use copula::{Layout, Matrix, Model, Stream, StreamOptions};
//!
//! let values = [3.6, 79.0, 1.8, 54.0, 3.3, 74.0, 2.3, 62.0, 4.5, 85.0, 2.9, 55.0];
//! let data = Matrix::new(&values, 2, Layout::RowMajor)?;
//! let model = Model::fit(data, &"k=3".parse()?)?;
//!
//! let mut stream = Stream::new(&model, 42, 0, &StreamOptions::default())?;
//! let mut out = vec![0.0; 1000 * model.dim()];
//! stream.sample(1000, Layout::RowMajor, &mut out)?;
//! assert!(out.chunks(2).all(|row| (1.8..=4.5).contains(&row[0])));
//! # Ok::<(), copula::Error>(())
//! ```

// Not `check`: `R CMD build` drops folders of that name.
mod checks;
pub mod ffi;
mod files;
mod interface;
mod kinds;
mod marginal;
mod model;
mod numeric;
mod options;
mod report;
mod rules;
mod series;
mod stream;
mod support;

pub use files::table::{Column, DateOrder, Decimal, Format, ReadOptions, Table, WriteOptions};
pub use interface::{Draws, Engine, Fault};
pub use kinds::*;
pub use marginal::{Distribution, Estimate, MarginalSpec};
pub use model::Model;
pub use options::{FitOptions, ImportOptions, Missing, Rules, StreamOptions};
pub use report::{CompareOptions, Report};
pub use stream::{ModelCompareOptions, Stream};
pub use support::axis::Axis;
pub use support::error::{Error, ErrorKind, Result};
pub use support::matrix::{Layout, Matrix};
pub use support::types::ColumnType;
pub use support::watch::watched;
