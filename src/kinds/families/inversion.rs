//! θ from Kendall's tau, for Clayton's copula under strong negative dependence.
//!
//! Its mass then crowds against a curve below which there is none. The errors of the ranks put some
//! points below that curve, so the pseudo-likelihood allows only a θ that is too weak.

use super::errors::Influence;
use super::{Copula, Ranks};
use crate::numeric::level::Level;
use crate::support::error::Result;
use crate::support::memory;

/// From this tau down, which is θ = −0.4, that bias exceeds the standard error.
pub const STRONG: f64 = -0.25;

/// The half-widths of boxes round a point, in standard errors of its ranks.
const BOXES: [f64; 4] = [0.1, 0.4, 1.5, 5.0];

/// A point's likelihood is the mean density of boxes round it. So it is 0 only for data that
/// reaches further below the curve than the errors of its ranks explain.
pub fn log_likelihood(copula: &dyn Copula, ranks: &Ranks) -> Result<f64> {
    let (rows, mut log_likelihood) = (ranks.rows() as f64, 0.0);
    for (u, v) in ranks.levels(0).zip(ranks.levels(1)) {
        let mut density = 0.0;
        for reach in BOXES {
            let [(a, b), (c, d)] = [u, v].map(|level| {
                let half = reach * (level.below() * level.above() / rows).sqrt();
                ((level.below() - half).max(0.0), (level.below() + half).min(1.0))
            });
            let cdf = |u: f64, v: f64| copula.cdf(&[u, v].map(Level::new));
            let mass = cdf(b, d)? - cdf(a, d)? - cdf(b, c)? + cdf(a, c)?;
            density += mass.max(0.0) / ((b - a) * (d - c) * BOXES.len() as f64);
        }
        log_likelihood += libm::log(density);
        if density == 0.0 {
            break;
        }
    }
    Ok(log_likelihood)
}

/// From the influence of a point on Kendall's tau, 4(2C(u, v) − u − v). `slope` is that of
/// tau against θ.
pub fn standard_error(copula: &dyn Copula, ranks: &Ranks, slope: f64) -> Result<f64> {
    let own =
        |(u, v): (Level, Level)| Ok(4.0 * (2.0 * copula.cdf(&[u, v])? - u.below() - v.below()));
    let rows = memory::try_collect(ranks.levels(0).zip(ranks.levels(1)).map(own))?;
    Ok(Influence { information: slope * rows.len() as f64, rows }.standard_error(ranks))
}
