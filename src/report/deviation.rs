//! pwlCopula's maximum deviations, with its thresholds exactly as they are.

use super::dataset::{Dataset, Moments};
use crate::support::error::Result;
use crate::support::memory;

const SMALL: f64 = 1e-5;
const MOST_LAGS: usize = 200;

/// Takes the columns of the sample and of one replication, and the shorter length.
pub type Deviation = fn(&[Moments], &[Moments], usize) -> f64;

pub fn by_replication(
    sample: &Dataset,
    generated: &Dataset,
    deviation: Deviation,
) -> Result<Vec<f64>> {
    let (columns, shorter) =
        (sample.replication(0, sample.dim())?, sample.length().min(generated.length()));
    let one =
        |index| Ok(deviation(&columns, &generated.replication(index, sample.dim())?, shorter));
    memory::try_collect((0..generated.replications()).map(one))
}

pub fn of_moments(sample: &[Moments], generated: &[Moments], _: usize) -> f64 {
    let mut greatest = 0f64;
    for (index, (s, g)) in sample.iter().zip(generated).enumerate() {
        let means = (g.mean - s.mean) / if s.mean < SMALL { 1.0 } else { s.mean };
        let spreads = match s.mean > SMALL && g.mean > SMALL {
            true => g.sd / g.mean - s.sd / s.mean,
            false => g.sd - s.sd,
        };
        let pairs = sample.iter().zip(generated).take(index).map(|(s_other, g_other)| {
            let (s_pair, g_pair) = (s.correlation(s_other, 0), g.correlation(g_other, 0));
            match [s, g, s_other, g_other].iter().all(|column| column.sd > SMALL) {
                true => g_pair - s_pair,
                false => g_pair * g.sd * g_other.sd - s_pair * s.sd * s_other.sd,
            }
        });
        greatest = pairs.chain([means, spreads]).fold(greatest, |most, gap| most.max(gap.abs()));
    }
    greatest
}

pub fn of_autocorrelations(sample: &[Moments], generated: &[Moments], shorter: usize) -> f64 {
    let lags = || (1..=MOST_LAGS).take_while(|lag| 2 * lag < shorter);
    let columns = sample.iter().zip(generated);
    let gaps =
        columns.flat_map(|(s, g)| lags().map(|lag| g.correlation(g, lag) - s.correlation(s, lag)));
    gaps.fold(0.0, |most, gap| most.max(gap.abs()))
}
