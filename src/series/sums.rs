//! The variance of sums by time scale, which is the memory that a queue or a store feels.

use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The longest sums are this share of a series.
const LEAST_SUMS: usize = 16;

/// The sums over m rows that start every m/2 rows.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    /// Their variance over m times a value's: 1 for independent values, and NaN for a constant.
    pub ratio: f64,
    /// The squared relative error of that variance, times the number of sums that do not overlap.
    noise: f64,
}

/// The distance of a level from the median, squared: its memory is that of the volatility.
pub fn spread(level: f64) -> f64 {
    (level - 0.5) * (level - 0.5)
}

/// The m of each entry that [`by_scale`] gives for so many rows: 2, 4, 8, …
pub fn scales(rows: usize) -> impl ExactSizeIterator<Item = usize> {
    (1..(rows / LEAST_SUMS).max(1).ilog2() + 1).map(|power| 1 << power)
}

/// The sums of centred values, at the [`scales`] of `rows` or fewer rows.
pub fn by_scale(mut halves: Vec<f64>, rows: usize) -> Result<Vec<Sums>> {
    const PART: usize = 256;
    let variance = dot(&halves, &halves) / halves.len() as f64;
    memory::collect(scales(rows.min(halves.len())).map(|scale| {
        let (mut squares, mut fourths, mut products) = (0.0, 0.0, 0.0);
        // A part's sums, after the last two of the part before, and their squares.
        let (mut sums, mut squared) = ([0.0; PART + 2], [0.0; PART]);
        for (early, late) in halves.chunks(PART).zip(halves[1..].chunks(PART)) {
            sums.copy_within(PART.., 0);
            for (((sum, square), early), late) in
                sums[2..].iter_mut().zip(&mut squared).zip(early).zip(late)
            {
                *sum = early + late;
                *square = *sum * *sum;
            }
            let own = &sums[2..][..late.len()];
            squares += dot(own, own);
            fourths += dot(&squared[..late.len()], &squared);
            products += dot(own, &sums);
        }
        let count = (halves.len() - 1) as f64;
        (0..halves.len() / 2)
            .for_each(|index| halves[index] = halves[2 * index] + halves[2 * index + 1]);
        halves.truncate(halves.len() / 2);
        // Bartlett's formula, with the sums taken for an autoregression. Overlapping saves a quarter.
        let (kurtosis, next) = (fourths * count / (squares * squares), products / squares);
        let dependence = (1.0 + next * next) / (1.0 - next * next).max(0.05);
        Sums {
            ratio: squares / count / (scale as f64 * variance),
            noise: 0.75 * (kurtosis - 1.0).max(2.0) * dependence,
        }
    }))
}

/// The data's sums beside a model's, at one scale.
#[derive(Clone, Copy)]
pub struct Contrast {
    pub scale: usize,
    /// The model's variance ratio over the data's.
    pub kept: f64,
    /// The standard error of its logarithm, if the model is right.
    pub error: f64,
}

impl Contrast {
    /// How many standard errors the data's variance is above the model's, by Wilson and Hilferty's
    /// approximation of the chi-square distribution.
    pub fn shortfall(self) -> f64 {
        let spread = self.error / 3.0;
        (libm::cbrt(1.0 / self.kept) - 1.0 + spread * spread) / spread
    }
}

/// Compares the data's sums, of `rows` rows, with those of a model's centred runs.
pub fn contrasts(
    data: &[Sums],
    rows: usize,
    runs: impl Iterator<Item = Result<Vec<f64>>>,
) -> Result<Vec<Contrast>> {
    // For each scale, the sums of both fields over the runs that vary, weighted by their rows.
    let mut totals = memory::filled(data.len(), (Sums::default(), 0.0))?;
    for run in runs {
        let run = run?;
        let length = run.len() as f64;
        for ((total, weight), sums) in totals.iter_mut().zip(by_scale(run, rows)?) {
            if sums.ratio.is_finite() && sums.noise.is_finite() {
                total.ratio += length * sums.ratio;
                total.noise += length * sums.noise;
                *weight += length;
            }
        }
    }
    let all = scales(rows).zip(data).zip(totals).map(|((scale, data), (total, weight))| Contrast {
        scale,
        kept: total.ratio / weight / data.ratio,
        error: (total.noise / weight * scale as f64 * (1.0 / rows as f64 + 1.0 / weight)).sqrt(),
    });
    let mut all = memory::collect(all)?;
    all.retain(|contrast| contrast.kept > 0.0 && contrast.kept.is_finite());
    Ok(all)
}
