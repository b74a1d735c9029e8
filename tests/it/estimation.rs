//! Fits of families to tied, rotated and incomplete data, and their errors.
