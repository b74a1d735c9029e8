//! pwlCopula's `.cop` and `.emp` files; docs/files.md has the format.

mod circuit;
mod export;
mod import;
mod numbers;

pub use export::export;
pub use import::import;
