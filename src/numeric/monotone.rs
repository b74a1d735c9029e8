//! The integral of a monotone function that may be nearly a step.

/// The integral over [0, 1] of a monotone `f` with values in [0, 1], to about `tolerance`, by the
/// adaptive form of Simpson's rule. Since it visits both ends, no step can hide from it.
pub fn integral(tolerance: f64, f: &dyn Fn(f64) -> f64) -> f64 {
    refined(f, (0.0, 1.0), [f(0.0), f(0.5), f(1.0)], tolerance)
}

fn refined(
    f: &dyn Fn(f64) -> f64,
    (start, width): (f64, f64),
    [a, c, e]: [f64; 3],
    tolerance: f64,
) -> f64 {
    let [b, d] = [0.25, 0.75].map(|part| f(start + part * width));
    let (rough, fine) =
        (width * (a + 4.0 * c + e) / 6.0, width * (a + 4.0 * (b + d) + 2.0 * c + e) / 12.0);
    if width < 0.1 && (fine - rough).abs() <= 0.1 * tolerance || width < 0.01 * tolerance {
        return fine + (fine - rough) / 15.0;
    }
    let half = 0.5 * width;
    refined(f, (start, half), [a, b, c], tolerance)
        + refined(f, (start + half, half), [c, d, e], tolerance)
}
