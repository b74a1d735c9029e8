//! `model=mixture`, and `model=auto` for vectors.
