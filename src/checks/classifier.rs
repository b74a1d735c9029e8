//! Whether a small classifier can tell generated rows from the data's: a classifier two-sample test
//! (Friedman 2003). It learns from about half of each side, and is scored on the rest.
//!
//! Generated rows that lie near the data's own only lower the AUC, since a held-out row then has a twin
//! of the other class among those learnt from. So only an AUC above 0.5 counts.

use super::boosting::{self, BINS, Feature};
use super::comparison::Comparison;
use super::groups::{Grouping, Groups};
use super::sample::scattered;
use super::statistic::{Measure, Statistic};
use crate::numeric::random::mix;
use crate::numeric::ranks::{to_pseudo_obs, twice_ranks};
use crate::numeric::sort::lexicographic;
use crate::support::error::Result;
use crate::support::memory;

/// The rows taken from each side. With fewer, the trees could not split; the most bound the time.
pub const FEWEST_CLASSIFIED: usize = 64;
const MOST_ROWS: usize = 4000;
/// Equal rows stay together, unless they are this share of all: they are then a usual outcome of a few
/// discrete columns, which the classifier must both learn and be asked about.
const USUAL: f64 = 0.02;

/// A column of both sides, whose rows alternate.
struct Column {
    /// Equal for equal values.
    keys: Vec<u32>,
    feature: Feature,
}

impl Column {
    /// Blanks have the first bin, and the others have about equal shares.
    fn of_numbers(values: &[f64]) -> Result<Self> {
        let bin = |u: f64| if u.is_nan() { 0 } else { 1 + (u * (BINS - 1) as f64) as u8 };
        let bins = memory::collect(to_pseudo_obs(values)?.into_iter().map(bin))?;
        let keys = twice_ranks(values.iter().copied())?;
        Ok(Self { keys, feature: Feature { bins, is_ordered: true } })
    }

    /// The commonest codes have a bin each, and the others share the last.
    fn of_codes(values: &[f64]) -> Result<Self> {
        let groups = Groups::new([values, &[]], Grouping { by_code: true, by_blank: true }, false)?;
        let [keys, _] = groups.places;
        let mut lacking = memory::filled(groups.all.len(), values.len() as u32)?;
        keys.iter().for_each(|&key| lacking[key as usize] -= 1);
        let mut bins = memory::filled(lacking.len(), (BINS - 1) as u8)?;
        let commonest = lexicographic(lacking.len(), 1, |key, _| lacking[key])?;
        commonest.iter().zip(0..BINS as u8).for_each(|(&key, bin)| bins[key as usize] = bin);
        let bins = memory::collect(keys.iter().map(|&key| bins[key as usize]))?;
        Ok(Self { keys, feature: Feature { bins, is_ordered: false } })
    }
}

/// Which rows are held out, and how many of those count as one for being equal. A series is cut in the
/// middle, so that a held-out row has no neighbour among those learnt from.
fn held_out(columns: &[Column], is_series: bool) -> Result<(Vec<bool>, f64)> {
    let rows = columns[0].keys.len();
    let is_drawn = |row: u32| match is_series {
        true => row as usize >= rows / 2,
        false => mix(u64::from(row / 2)) & 1 == 1,
    };
    let order = lexicographic(rows, columns.len(), |row, column| columns[column].keys[row])?;
    let are_equal =
        |&a: &u32, &b: &u32| columns.iter().all(|c| c.keys[a as usize] == c.keys[b as usize]);
    let (mut is_held, mut squares, mut count) = (memory::filled(rows, false)?, 0, 0);
    for equal in order.chunk_by(are_equal) {
        let is_usual =
            equal.len() as f64 >= (USUAL * rows as f64).max(FEWEST_CLASSIFIED as f64 / 2.0);
        let mut held = [0, 0];
        for &row in equal.iter().filter(|&&row| is_drawn(if is_usual { row } else { equal[0] })) {
            is_held[row as usize] = true;
            held[row as usize % 2] += 1;
        }
        count += held[0] + held[1];
        squares += if is_usual { held[0] + held[1] } else { held[0] * held[0] + held[1] * held[1] };
    }
    Ok((is_held, f64::from(squares) / f64::from(count)))
}

impl Comparison<'_> {
    /// The area under the ROC curve, beside 0.5; none for too few rows. `groups` are the columns'.
    pub fn classifier(&self, groups: &[Option<Groups>]) -> Result<Option<Statistic>> {
        let (data, sides) = (self.data, self.sides());
        let each = sides[0].rows().min(sides[1].rows()).min(MOST_ROWS);
        if each < FEWEST_CLASSIFIED {
            return Ok(None);
        }
        // The same stretch of both sides of a series, so that rows are as far apart in each.
        let stretch = sides[0].rows().min(sides[1].rows());
        let [early, late] = sides.map(|side| {
            memory::collect(scattered(if data.is_series { stretch } else { side.rows() }, each))
        });
        let (rows, mut columns, mut inflation) = ([early?, late?], Vec::new(), 1f64);
        for (index, groups) in groups.iter().enumerate() {
            let value = |row: usize| sides[row % 2].values[index][rows[row % 2][row / 2]];
            let values = memory::collect((0..2 * each).map(value))?;
            let binned =
                if data.is_category(index) { Column::of_codes } else { Column::of_numbers };
            columns.push(binned(&values)?);
            let own = groups.as_ref().map_or(1.0, |groups| groups.inflation);
            inflation = inflation.max(own).max(data.inflation(index)?);
        }
        let (is_held, copies) = held_out(&columns, data.is_series)?;
        let order = lexicographic(2 * each, 1, |row, _| is_held[row].into())?;
        let is_generated = memory::collect(order.iter().map(|row| row % 2 == 1))?;
        let features = memory::try_collect(columns.iter().map(|Column { feature, .. }| {
            let bins = memory::collect(order.iter().map(|&row| feature.bins[row as usize]))?;
            Ok(Feature { bins, ..*feature })
        }))?;
        let (learnt, held) = is_generated.split_at(is_held.iter().filter(|&&held| !held).count());
        let ranks = twice_ranks(boosting::log_odds(&features, learnt)?.into_iter())?;

        // Mann and Whitney's statistic, and its variance if the sides are alike.
        let generated = ranks.iter().zip(held).filter(|row| *row.1).map(|row| f64::from(*row.0));
        let (m, sum) = (generated.clone().count() as f64, 0.5 * generated.sum::<f64>());
        let n = held.len() as f64 - m;
        let auc = (sum - 0.5 * m * (m + 1.0)) / (n * m);
        let as_one = copies.max(inflation * each as f64 / stretch as f64);
        let error = (as_one * (1.0 / n + 1.0 / m) / 12.0).sqrt();
        let gap = (auc - 0.5).max(0.0);
        Ok(auc.is_finite().then(|| Statistic::new(Measure::Classifier, 0, [0.5, auc], gap, error)))
    }
}
