//! Files: our own container, pwlCopula's pair, and users' tables.

pub mod container;
pub mod disk;
pub mod pwl;
pub mod table;
