//! Marginals with heavy tails, and those beyond the observed range.
