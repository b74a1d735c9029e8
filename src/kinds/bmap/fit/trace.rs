//! The data of a fit, in units of its means.

use crate::kinds::bmap::algebra::{greatest, scale, sum};
use crate::numeric::sort::ascending;
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::message::{Col, opt};

pub struct Trace {
    /// The mean time, in the data's unit.
    pub unit: f64,
    /// NaN where missing.
    pub times: Vec<f64>,
    /// Those that are not missing, ascending.
    pub sorted: Vec<f64>,
    /// Shorter times, such as 0, count as this in the likelihood.
    pub shortest: f64,
    /// Each row's class; 0 where it is missing.
    pub classes: Vec<u8>,
    /// Each class's mean size less that of all, over the mean magnitude.
    pub sizes: Vec<f64>,
    /// Sums of more rows would span separate sequences.
    pub longest_sum: usize,
}

impl Trace {
    /// `means` are the sizes of the classes.
    pub fn new(
        mut times: Vec<f64>,
        classes: Vec<u8>,
        means: &[f64],
        longest_sum: usize,
    ) -> Result<Self> {
        for (row, time) in times.iter().enumerate() {
            ensure!(
                *time >= 0.0 || time.is_nan(),
                Data,
                "row {}, column {} is {time:?}; for {} it is the time since the last arrival",
                row + 1,
                Col(0),
                opt!("model=bmap")
            );
        }
        let mut sorted = memory::copy(&times)?;
        sorted.retain(|time| !time.is_nan());
        ascending(&mut sorted);
        let unit = sum(&sorted) / sorted.len() as f64;
        ensure!(
            (1e-80..=1e80).contains(&unit),
            Data,
            "column {}: the mean time is {unit:?}; {} needs one from 1e-80 to 1e80",
            Col(0),
            opt!("model=bmap")
        );
        scale(&mut times, 1.0 / unit);
        scale(&mut sorted, 1.0 / unit);
        let positive = sorted[sorted.partition_point(|&time| time <= 0.0)];
        let shortest = (positive * if sorted[0] > 0.0 { 1.0 } else { 0.25 }).max(1e-10);

        let mut sizes = memory::copy(means)?;
        let largest = greatest(&sizes).max(-sizes[0]).max(f64::MIN_POSITIVE);
        scale(&mut sizes, 1.0 / largest);
        let known = classes.iter().filter(|&&class| class > 0);
        let [count, total, magnitude] =
            known.fold([0.0; 3], |[count, total, magnitude], &class| {
                let size = sizes[usize::from(class) - 1];
                [count + 1.0, total + size, magnitude + size.abs()]
            });
        let magnitude = magnitude.max(f64::MIN_POSITIVE);
        sizes.iter_mut().for_each(|size| *size = (*size * count - total) / magnitude);
        Ok(Self { unit, times, sorted, shortest, classes, sizes, longest_sum })
    }

    /// The mean of one of `count` equal parts of the sorted times. That of the last is long enough
    /// to explain the longest time.
    pub fn mean_of_part(&self, part: usize, count: usize) -> f64 {
        let (rows, longest) = (self.sorted.len(), self.sorted[self.sorted.len() - 1]);
        let times = &self.sorted[part * rows / count..((part + 1) * rows).div_ceil(count)];
        let least = if part + 1 == count { longest / 100.0 } else { 0.0 };
        (sum(times) / times.len() as f64).max(least).max(self.shortest)
    }
}
