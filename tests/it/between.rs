//! Draws between bounds, and given values on real-sized samples.
