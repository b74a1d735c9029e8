//! Standard errors that allow for the use of ranks, after Genest, Ghoudi and Rivest (1995).
//!
//! A row moves an estimate by its own score, which is the slope of its log-likelihood, and by what
//! it does to the ranks of the other rows. The sum of both is its *influence*.

use super::intervals::{Classes, Corners, PairLaw, Span, Table, log_ratio, nudge};
use super::{Copula, Ranks, Rotation};
use crate::numeric::level::Level;
use crate::support::error::Result;
use crate::support::memory;

/// A row whose mean level is this far from ½ is in a corner.
const CORNER: f64 = 0.42;

/// The influences on one parameter.
pub struct Influence {
    pub rows: Vec<f64>,
    /// The sum of the squares of the scores.
    pub information: f64,
}

/// A pair's law on one side of the estimate, with its levels as they are and nudged upward.
pub struct Trial<'a> {
    pub law: &'a dyn PairLaw,
    pub spans: [&'a [Span]; 2],
    pub nudged: [&'a [Span]; 2],
}

/// Turns the slopes of the scores by each rank into the effect of a value at each rank: it raises
/// the level of all from there up by 1/n.
pub fn accumulate(slopes: &mut [f64], rows: f64) {
    let mut sum = 0.0;
    for slope in slopes.iter_mut().rev() {
        sum += *slope / rows;
        *slope = sum;
    }
}

/// The length of the batches whose sums count as independent: √n in a series.
pub fn batch(ranks: &Ranks) -> usize {
    if ranks.frame.window == 1 { 1 } else { ranks.len().isqrt() }
}

impl Influence {
    pub fn new(rows: usize) -> Result<Self> {
        Ok(Self { rows: memory::filled(rows, 0.0)?, information: 0.0 })
    }

    /// NaN where the data has no information.
    pub fn standard_error(&self, ranks: &Ranks) -> f64 {
        let mean = self.rows.iter().sum::<f64>() / self.rows.len() as f64;
        let sums = self.rows.chunks(batch(ranks)).map(|rows| rows.iter().map(|x| x - mean).sum());
        let count = sums.len() as f64;
        (sums.map(|sum: f64| sum * sum).sum::<f64>() * count / (count - 1.0)).sqrt()
            / self.information
    }

    /// Under the full likelihood of coordinates that may change places, once the rotation is
    /// undone. The copulas are unrotated, and their parameters `distance` apart.
    pub fn exchangeable(
        ranks: &Ranks,
        (columns, rotation): (&[usize], Rotation),
        [low, high]: [&dyn Copula; 2],
        distance: f64,
    ) -> Result<Self> {
        low.prepare().and_then(|()| high.prepare())?;
        let (size, rows, count) = (columns.len(), ranks.rows(), ranks.columns[0].count);
        let (mut influence, mut slopes) = (Self::new(rows)?, memory::filled(count + 2, 0.0)?);
        let (mut point, mut memory) = (memory::reserve(size)?, memory::filled(size, 0.0)?);
        let unrotated = |row: usize, point: &mut Vec<Level>| {
            ranks.point(row, columns, point);
            point.iter_mut().enumerate().for_each(|(i, level)| *level = rotation.apply(i, *level));
        };
        let rank = |level: Level| (level.probability() * (count + 1) as f64 + 0.25) as usize;
        let mut score = |point: &[Level]| -> Result<f64> {
            Ok((high.log_pdf(point, &mut memory)? - low.log_pdf(point, &mut memory)?) / distance)
        };
        for row in 0..rows {
            unrotated(row, &mut point);
            let own = score(&point)?;
            influence.rows[row] = own;
            influence.information += own * own;
            // All coordinates have the same slopes, so one of each row will do. In a corner the
            // slopes are large and cancel, and it takes more.
            let mean = point.iter().map(|level| level.probability()).sum::<f64>() / size as f64;
            let taken = if (mean - 0.5).abs() > CORNER { size.min(16) } else { 1 };
            for index in (row..row + taken).map(|index| index % size) {
                let (level, step) = (point[index], 1e-4 * point[index].tail());
                point[index] = Level::from_tails((level.below() + step, level.above() - step));
                slopes[rank(level)] += (score(&point)? - own) / (step * taken as f64);
                point[index] = level;
            }
        }
        accumulate(&mut slopes, rows as f64);
        for (row, total) in influence.rows.iter_mut().enumerate() {
            unrotated(row, &mut point);
            *total += point.iter().map(|&level| slopes[rank(level)]).sum::<f64>();
        }
        Ok(influence)
    }

    /// Adds a pair's likelihood of intervals to an influence with an entry for each of the data's rows.
    pub fn add_pair(
        &mut self,
        ranks: &Ranks,
        (pair, table): ((usize, usize), &Table),
        trials: [Trial; 2],
        distance: f64,
    ) -> Result<()> {
        let empty = |side: &Classes| memory::filled(side.ends.len(), 0.0);
        let (mut slopes, mut rows) = ([empty(table.sides[0])?, empty(table.sides[1])?], 0.0);
        // For each trial: the plain corners, and those that are nudged on either side.
        let mut corners = memory::try_collect((0..6).map(|_| Corners::new(table)))?;
        let scores = memory::collect(table.cells.iter().map(|&(cell, count)| {
            let cell = cell.map(|class| class as usize);
            // The score with one level of one side nudged: an end, or else the middle.
            let mut score = |moved: Option<(usize, Option<usize>)>| {
                let [low, high] = [0, 1].map(|number| {
                    let trial = &trials[number];
                    let mut spans = [0, 1].map(|side| trial.spans[side][cell[side]]);
                    if let Some((side, end)) = moved {
                        let nudged = trial.nudged[side][cell[side]];
                        match (&mut spans[side].ends, nudged.ends, end) {
                            (Some(ends), Some(nudged), Some(end)) => ends[end] = nudged[end],
                            _ => spans[side] = nudged,
                        }
                    }
                    log_ratio(trial.law, &spans[0], &spans[1], |i, j, compute| {
                        let nudged = moved.filter(|&(side, end)| end == Some([i, j][side]));
                        corners[3 * number + nudged.map_or(0, |(side, _)| 1 + side)].get(
                            cell,
                            [i, j],
                            compute,
                        )
                    })
                });
                (high - low) / distance
            };
            let own = score(None);
            for (side, (classes, class)) in table.sides.into_iter().zip(cell).enumerate() {
                let [start, end] = [classes.start(class), classes.ends[class]].map(f64::from);
                let total = f64::from(classes.ends[classes.ends.len() - 1]);
                let mut add = |class: usize, end: Option<usize>, step: f64| {
                    if step > 0.0 {
                        slopes[side][class] += count * (score(Some((side, end))) - own) / step;
                    }
                };
                if trials[0].spans[side][class].ends.is_some() {
                    add(class.saturating_sub(1), Some(0), nudge(start, total) / total);
                    add(class, Some(1), nudge(end, total) / total);
                } else {
                    add(class, None, nudge(0.5 * (start + end + 1.0), total + 1.0) / (total + 1.0));
                }
            }
            rows += count;
            self.information += count * own * own;
            own
        }))?;
        slopes.iter_mut().for_each(|slopes| accumulate(slopes, rows));
        let total = |place: usize| {
            let [a, b] = table.cells[place].0;
            scores[place] + slopes[0][a as usize] + slopes[1][b as usize]
        };
        let mean =
            (0..scores.len()).map(|place| table.cells[place].1 * total(place)).sum::<f64>() / rows;
        for rows in ranks.pair_rows(pair.0, pair.1) {
            let cell = table.cell(rows);
            self.rows[rows.1] += total(table.cells.partition_point(|other| other.0 < cell)) - mean;
        }
        Ok(())
    }
}
