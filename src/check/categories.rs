//! Whether the rows of each category are like the data's: an analysis of variance of the other
//! columns' ranks, against the model's means.

use super::comparison::Comparison;
use super::statistic::{Measure, Statistic};
use crate::support::error::Result;
use crate::support::memory;

/// A column with up to this many values holds categories.
pub const FEW: usize = 12;
/// A mean of fewer ranks is too far from normal.
const FEWEST_ROWS: f64 = 5.0;
/// The least variance of ranks within a category, so that one without any proves no more than this.
const LEAST_VARIANCE: f64 = 0.01;

/// A column's distinct values, if it has at most `most`.
pub fn codes(values: impl Iterator<Item = f64>, most: usize) -> Option<Vec<f64>> {
    let mut codes = Vec::new();
    for value in values.filter(|value| !value.is_nan()) {
        if !codes.contains(&value) {
            (codes.len() < most).then(|| codes.push(value))?;
        }
    }
    Some(codes)
}

impl Comparison<'_> {
    /// For each other column, the category in which its mean rank is furthest off. Nothing unless the
    /// column at `index` holds categories.
    pub fn categories(&self, index: usize) -> Result<Vec<Statistic>> {
        let (sides, columns) = (self.sides(), &self.data.columns);
        let Some(codes) = codes(sides[0].thinned(&sides[0].values[index]), FEW) else {
            return Ok(Vec::new());
        };
        let place = |value| codes.iter().position(|&code| code == value).unwrap_or(FEW) as u8;
        let [data, model] =
            sides.map(|side| memory::collect(side.thinned(&side.values[index]).map(place)));
        let (places, mut all) = ([data?, model?], Vec::new());
        for other in (0..columns.len()).filter(|&other| other != index && codes.len() > 1) {
            // By category: the count, the sum of the ranks, and that of their squares.
            let [data, model] = [0, 1].map(|side| {
                let mut sums = [[0.0; 3]; FEW + 1];
                for (u, &place) in
                    sides[side].thinned(&sides[side].levels[other]).zip(&places[side])
                {
                    let own = &mut sums[usize::from(if u.is_nan() { FEW as u8 } else { place })];
                    *own = [own[0] + 1.0, own[1] + u, own[2] + u * u];
                }
                sums
            });
            let (mut within, mut free) = (0.0, 0.0);
            let (mut squares, mut compared, mut worst) = (0.0, 0.0, None::<(f64, f64, [f64; 2])>);
            for ((&code, own), made) in codes.iter().zip(data).zip(model).filter(|x| x.0.1[0] > 0.0)
            {
                (within, free) = (within + own[2] - own[1] * own[1] / own[0], free + own[0] - 1.0);
                if own[0].min(made[0]) >= FEWEST_ROWS {
                    let values = [own[1] / own[0], made[1] / made[0]];
                    let gap = (values[1] - values[0]).abs();
                    let square = gap * gap / (1.0 / own[0] + 1.0 / made[0]);
                    (squares, compared) = (squares + square, compared + 1.0);
                    if worst.is_none_or(|worst| square > worst.0) {
                        worst = Some((square, code, values));
                    }
                }
            }
            let Some((_, code, values)) = worst else { continue };
            let inflation = self.data.inflation(index)?.min(self.data.inflation(other)?);
            let variance = inflation * f64::max(within / free, LEAST_VARIANCE);
            // Wilson and Hilferty's approximation of the chi-square distribution.
            let spread = f64::sqrt(2.0 / (9.0 * compared));
            let z = (libm::cbrt(squares / variance / compared) - 1.0 + spread * spread) / spread;
            let (measure, gap) =
                (Measure::Category { of: columns[index], code }, (values[1] - values[0]).abs());
            let error = if z > 0.0 { gap / z } else { f64::INFINITY };
            all.push(Statistic::new(measure, columns[other], values, gap, error));
        }
        Ok(all)
    }
}
