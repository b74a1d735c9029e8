//! The warning for a mean that `missing=drop` has moved.

use crate::checks::Measure;
use crate::interface::{Fault, Finding, Remedy};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, message, opt};
use crate::support::text::to_digits;

/// The least shift worth a warning, in the column's standard deviations.
const LEAST_SHIFT: f64 = 0.05;

/// The count, the mean and the sum of squared deviations, by Welford's method.
#[derive(Clone, Copy, Default)]
struct Moments {
    count: f64,
    mean: f64,
    squares: f64,
}

impl Moments {
    fn add(&mut self, value: f64) {
        let step = value - self.mean;
        self.count += 1.0;
        self.mean += step / self.count;
        self.squares += step * (value - self.mean);
    }
}

/// Compares each column's values in the complete rows with those in the others, by a z test that
/// errs less than once in 10,000 fits. Names the column whose mean moves the most.
pub fn finding(data: Matrix) -> Result<Option<Finding>> {
    let mut columns = memory::filled(data.dim(), [Moments::default(); 2])?;
    // In these units no square overflows.
    let size = |column| data.column(column).fold(f64::MIN_POSITIVE, |most, x| most.max(x.abs()));
    let units = memory::collect((0..data.dim()).map(size))?;
    for row in (0..data.rows()).map(|row| data.row(row)) {
        let is_dropped = usize::from(row.clone().any(f64::is_nan));
        for ((value, unit), moments) in row.zip(&units).zip(&mut columns) {
            if !value.is_nan() {
                moments[is_dropped].add(value / unit);
            }
        }
    }
    let critical = (2.0 * libm::log(1e4 * data.dim() as f64)).sqrt();
    let shifts = columns.iter().enumerate().filter_map(|(column, &[kept, dropped])| {
        let (count, gap) = (kept.count + dropped.count, dropped.mean - kept.mean);
        let shift = gap * dropped.count / count;
        let variance = (kept.squares + dropped.squares + gap * shift * kept.count) / count;
        // The greater of the pooled and Welch's error, so that one outlier proves nothing.
        let own = |part: Moments| part.squares / (part.count * part.count);
        let pooled = variance * (1.0 / kept.count + 1.0 / dropped.count);
        let error = pooled.max(own(kept) + own(dropped)).sqrt();
        let size = shift.abs() / variance.sqrt();
        (gap.abs() > critical * error && size >= LEAST_SHIFT)
            .then_some((size, column, kept.mean, shift))
    });
    Ok(shifts.max_by(|a, b| a.0.total_cmp(&b.0)).map(|(size, column, mean, shift)| {
        let [from, to] = [mean + shift, mean].map(|mean| to_digits(mean * units[column], 4));
        let text = message!(
            "{} moved the mean of column {} from {from} to {to}, by {} standard deviations, so the rows with gaps are unlike the others",
            opt!("missing=drop"),
            Col(column),
            to_digits(size, 2)
        );
        Finding::new(Fault::Gaps, text).sized(size / Measure::Mean.unit()).mended_by(&[Remedy::KeepGaps])
    }))
}
