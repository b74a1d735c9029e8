//! The C ABI. `include/copula.h` is generated from this module.
//!
//! # Safety
//! For every function, a pointer that is not null must be valid for what the header says of it.

#![allow(non_camel_case_types, clippy::missing_safety_doc)]

mod files;
mod guard;
mod lock;
mod model;
mod pending;
mod pointers;
mod report;
mod shape;
mod spelling;
mod status;
mod stream;
mod table;
mod watch;

pub use files::*;
pub use model::*;
pub use report::*;
pub use shape::*;
pub use spelling::*;
pub use status::*;
pub use stream::*;
pub use table::*;
pub use watch::*;
