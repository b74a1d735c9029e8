//! The correlations of a series with missing values. A *gap* is a row without any value.

use super::nearest::nearest;
use crate::interface::{Fault, Finding, Remedy};
use crate::kinds::families::{Correlation, Frame};
use crate::numeric::correlation::Products;
use crate::numeric::square::Square;
use crate::numeric::statistics::Standardised;
use crate::support::error::{ErrorKind, Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::message;
use crate::support::text::to_digits;

/// A correlation from fewer pairs is refused, or comes with a warning.
const FEWEST_PAIRS: usize = 3;
const FEW_PAIRS: usize = 30;
/// So does a matrix that has to move this far.
const FAR: f64 = 0.02;

/// A column less its mean, scaled; NaN stays.
fn standardised(values: impl ExactSizeIterator<Item = f64>) -> Result<Vec<f64>> {
    let mut values = memory::collect(values)?;
    let mut seen = memory::copy(&values)?;
    seen.retain(|value| !value.is_nan());
    let standardised = Standardised::new(&seen)?;
    let places = values.iter_mut().filter(|value| !value.is_nan());
    places.zip(standardised.scores()).for_each(|(value, score)| *value = *score);
    Ok(values)
}

/// Each correlation from the pairs that were observed with no gap between them, and any findings.
pub fn correlations(frame: Frame, data: Matrix) -> Result<(Square, Vec<Finding>)> {
    let columns =
        memory::try_collect((0..frame.dim).map(|column| standardised(data.column(column))))?;
    // For each row, the length of the stretch without a gap that ends there.
    let mut length = 0;
    let stretches = memory::collect((0..data.rows()).map(|row| {
        length = if data.row(row).all(f64::is_nan) { 0 } else { length + 1 };
        length
    }))?;
    let mut scarcest = (usize::MAX, 0, 0);
    let matrix = frame.matrix(|early, late| {
        let lag = late / frame.dim;
        let later = columns[late % frame.dim].iter().zip(&stretches).skip(lag);
        let pairs = columns[early].iter().zip(later).filter(|(_, (_, stretch))| **stretch > lag);
        let products = Products::of(pairs.map(|(&x, (&y, _))| (x, y)));
        let count = products.count;
        ensure!(
            count >= FEWEST_PAIRS,
            Data,
            "{}: only {count} pairs were observed with no gap between them{}",
            frame.name(early, late),
            if lag > 1 { "; use a smaller window" } else { "" }
        );
        scarcest = scarcest.min((count, early, late));
        // The pairs' own squares, and not the columns', so that their sampling error cancels.
        Ok(products.about_zero())
    })?;
    let (count, early, late) = scarcest;
    let mut findings = Vec::from_iter((count < FEW_PAIRS).then(|| {
        let pair = frame.name(early, late);
        Finding::new(Fault::Gaps, message!("the correlation of {pair} rests on only {count} pairs"))
    }));
    // Correlations from different pairs need not be those of any series.
    match Correlation::new(matrix.copy()?) {
        Err(error) if error.kind() == ErrorKind::Infeasible => {
            let mended = nearest(frame, &matrix)?;
            let moved = mended.distance(&matrix);
            findings.extend((moved > FAR).then(|| {
                let text = message!(
                    "the correlations of the observed pairs contradict each other, and were moved by up to {}",
                    to_digits(moved, 2)
                );
                Finding::new(Fault::Gaps, text).mended_by(&[Remedy::Tuning("a smaller window")])
            }));
            Ok((mended, findings))
        }
        other => other.map(|_| (matrix, findings)),
    }
}
