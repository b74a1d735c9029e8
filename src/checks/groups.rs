//! The rows of both sides, grouped by a column's codes or by its blanks.

use hashbrown::HashMap;

use super::moments::{BATCHES, error, variance};
use super::sample::scattered;
use super::statistic::{Group, Measure, Statistic};
use crate::numeric::random::mix;
use crate::numeric::statistics::centred;
use crate::series::sums;
use crate::support::error::Result;
use crate::support::memory;

/// The place of a row whose value is missing, and is not a blank.
pub const GAP: u32 = u32::MAX;

/// What sets a column's groups apart.
#[derive(Clone, Copy)]
pub struct Grouping {
    pub by_code: bool,
    pub by_blank: bool,
}

impl Grouping {
    fn group(self, value: f64) -> Option<Group> {
        match value.is_nan() {
            true => self.by_blank.then_some(Group::Blank),
            false => Some(if self.by_code { Group::Code(value + 0.0) } else { Group::Filled }),
        }
    }
}

pub struct Groups {
    /// In the order in which they first occur, so that nothing depends on the order of the codes.
    pub all: Vec<Group>,
    /// For each side, each row's place in `all`, or [`GAP`].
    pub places: [Vec<u32>; 2],
    /// How many rows count as one, at most, on either side.
    pub inflation: f64,
    is_series: bool,
}

impl Groups {
    pub fn new(sides: [&[f64]; 2], grouping: Grouping, is_series: bool) -> Result<Self> {
        let (mut all, mut known) = (Vec::new(), HashMap::new());
        let mut places = [memory::reserve(sides[0].len())?, memory::reserve(sides[1].len())?];
        for (values, places) in sides.into_iter().zip(&mut places) {
            for &value in values {
                let Some(group) = grouping.group(value) else {
                    places.push(GAP);
                    continue;
                };
                let key = match group {
                    Group::Code(code) => code.to_bits(),
                    _ => u64::MAX - u64::from(group == Group::Blank),
                };
                known.try_reserve(1).map_err(|_| memory::refused::<(u64, u32)>(all.len()))?;
                let place = *known.entry(key).or_insert(all.len() as u32);
                if place as usize == all.len() {
                    memory::push(&mut all, group)?;
                }
                places.push(place);
            }
        }
        let mut inflation = 1f64;
        for places in places.iter().filter(|_| is_series) {
            // A random score for each group has the mean memory of all groups.
            let score =
                |&place: &u32| if place == GAP { f64::NAN } else { mix(place.into()) as f64 };
            let scores = centred(places.iter().map(score))?;
            inflation = inflation.max(inflation_of(&sums::by_scale(scores, places.len())?));
        }
        Ok(Self { all, places, inflation, is_series })
    }

    /// Each group's share of the rows; nothing if a side has only gaps.
    pub fn shares(&self, column: usize) -> Result<Vec<Statistic>> {
        let [data, model] = [self.shares_in(0)?, self.shares_in(1)?];
        let (rows, groups) = ([data.0, model.0], self.all.iter().zip(data.1).zip(model.1));
        let groups = groups.take(if rows.contains(&0) { 0 } else { usize::MAX });
        memory::collect(groups.map(|((&group, data), model)| {
            let (measure, error) =
                (Measure::Level { group, level: data.0 }, error([data.1, model.1], rows));
            Statistic::new(measure, column, [data.0, model.0], model.0 - data.0, error)
        }))
    }

    /// A side's rows, and each group's share of them with its variance times the rows.
    fn shares_in(&self, side: usize) -> Result<(usize, Vec<(f64, f64)>)> {
        let places = self.places[side].iter().filter(|&&place| place != GAP);
        let rows = places.clone().count();
        let length = (rows / BATCHES).max(1);
        // The last entry takes the rows that fill no batch.
        let mut counts = memory::filled(self.all.len(), [0u32; BATCHES + 1])?;
        for (row, &place) in places.enumerate() {
            counts[place as usize][(row / length).min(BATCHES)] += 1;
        }
        let shares = counts.iter().map(|counts| {
            let share = f64::from(counts.iter().sum::<u32>()) / rows as f64;
            let excess = |&count: &u32| (f64::from(count) - share * length as f64).powi(2);
            let by_batches = match self.is_series && rows >= 2 * BATCHES {
                true => counts[..BATCHES].iter().map(excess).sum::<f64>() / (rows - length) as f64,
                false => 0.0,
            };
            (share, by_batches.max(self.inflation * share * (1.0 - share)))
        });
        Ok((rows, memory::collect(shares)?))
    }
}

/// The greatest variance ratio of some sums, and at least 1.
pub fn inflation_of(sums: &[sums::Sums]) -> f64 {
    sums.iter().fold(1.0, |most, sums| sums.ratio.max(most))
}

/// How often a series stays in its group, over at most `most` steps of each side. Each side comes with
/// the length of its runs.
pub fn stays(
    column: usize,
    sides: [(&[f64], usize); 2],
    grouping: Grouping,
    most: usize,
) -> Result<Statistic> {
    let [data, model] = sides.map(|(values, length)| -> Result<_> {
        let firsts = scattered(values.len() - 1, most).filter(|row| (row + 1) % length != 0);
        let stay = |row: usize| {
            Some(f64::from(grouping.group(values[row])? == grouping.group(values[row + 1])?))
        };
        let terms = memory::try_collect(firsts.filter_map(stay).map(Ok))?;
        Ok((terms.iter().sum::<f64>() / terms.len() as f64, variance(&terms, true), terms.len()))
    });
    let (data, model) = (data?, model?);
    let measure = Measure::Stays { by_code: grouping.by_code, level: data.0 };
    let error = error([data.1, model.1], [data.2, model.2]);
    Ok(Statistic::new(measure, column, [data.0, model.0], model.0 - data.0, error))
}
