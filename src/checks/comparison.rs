//! The data beside generated rows. A fit's warnings, the score of `model=auto` and a report's verdict
//! all take their statistics from here.

use std::sync::OnceLock;

use super::groups::{self, Grouping, inflation_of};
use super::moments::{self, Pair};
use super::sample::{Sample, Scores, thinned};
use super::statistic::{Feature, Measure, Statistic};
use crate::interface::Schema;
use crate::numeric::statistics::{centred, spaced};
use crate::series::cycles::{self, Line};
use crate::series::sums::{self, Sums, spread};
use crate::support::error::Result;
use crate::support::memory;

/// Steps are averaged over this many rows, and need this many moves in the data.
const MOST_STEPS: usize = 20_000;
const FEWEST_MOVES: f64 = 30.0;
/// A cycle's share is averaged over this many runs.
const MOST_RUNS: usize = 16;

/// The data, and what is worked out for it once however many models it meets.
pub struct Data {
    pub sample: Sample,
    /// The table's column that each of the sample's is.
    pub columns: Vec<usize>,
    pub is_series: bool,
    /// Of the whole table.
    pub table_rows: usize,
    schema: Schema,
    /// By column and feature.
    sums: Vec<[OnceLock<Vec<Sums>>; 3]>,
}

impl Data {
    pub fn new(
        sample: Sample,
        columns: Vec<usize>,
        (table_rows, schema): (usize, &Schema),
        is_series: bool,
    ) -> Result<Self> {
        let sums = memory::collect(columns.iter().map(|_| Default::default()))?;
        let schema = Schema {
            categories: memory::collect(columns.iter().map(|&column| schema.is_category(column)))?,
            blanks: memory::collect(columns.iter().map(|&column| schema.has_blanks(column)))?,
        };
        Ok(Self { sample, columns, is_series, table_rows, schema, sums })
    }

    /// Its values and ranks then mean nothing.
    pub fn is_category(&self, index: usize) -> bool {
        self.schema.is_category(index)
    }

    pub fn is_plain(&self) -> bool {
        self.schema.is_plain()
    }

    pub fn has_blanks(&self, index: usize) -> bool {
        self.schema.has_blanks(index)
    }

    /// A feature of a column of either side, centred, in the rows of one run.
    fn feature(&self, side: &Sample, index: usize, feature: Feature) -> Result<Vec<f64>> {
        let levels = side.levels[index].iter().copied();
        match feature {
            Feature::Ranks => memory::collect(levels),
            Feature::SquaredRanks => memory::collect(levels.map(spread)),
            Feature::Values => {
                // In these units no square overflows.
                let data = self.sample.values[index].iter();
                let size = data.fold(f64::MIN_POSITIVE, |most, x| x.abs().max(most));
                memory::collect(side.values[index].iter().map(|x| x / size))
            }
        }
    }

    fn sums(&self, index: usize, feature: Feature) -> Result<&[Sums]> {
        let known = &self.sums[index][feature as usize];
        if known.get().is_none() {
            let values = centred(self.feature(&self.sample, index, feature)?.into_iter())?;
            _ = known.set(sums::by_scale(values, self.sample.rows())?);
        }
        Ok(known.get().map_or(&[], Vec::as_slice))
    }

    /// How many rows count as one, at most: the greatest variance ratio of the sums of ranks.
    pub fn inflation(&self, index: usize) -> Result<f64> {
        let has_sums = self.is_series && !self.is_category(index);
        Ok(inflation_of(if has_sums { self.sums(index, Feature::Ranks)? } else { &[] }))
    }

    /// The pairs of places in `columns` that hold numbers, the earlier first.
    pub fn pairs(&self) -> impl Iterator<Item = (usize, usize)> {
        let all =
            (0..self.columns.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
        all.filter(|&(early, late)| !self.is_category(early) && !self.is_category(late))
    }
}

/// Columns go by their places in [`Data::columns`], and statistics name the table's own.
#[derive(Clone, Copy)]
pub struct Comparison<'a> {
    pub data: &'a Data,
    pub model: &'a Sample,
    /// The gap up to which a correlation's error is not worked out.
    pub ignored: f64,
}

impl Comparison<'_> {
    pub fn sides(&self) -> [&Sample; 2] {
        [&self.data.sample, self.model]
    }

    /// As [`moments::margin`].
    pub fn margin(&self, index: usize) -> Result<Vec<Statistic>> {
        let [data, model] = self.sides().map(|side| thinned(&side.values[index], side.most));
        moments::margin(self.data.columns[index], [&data?, &model?], self.data.is_series)
    }

    /// How often a series keeps its code, or stays blank or filled; nothing for a column of numbers alone.
    pub fn stays(&self, index: usize) -> Result<Vec<Statistic>> {
        let (by_code, by_blank) = (self.data.is_category(index), self.data.has_blanks(index));
        if !by_code && !by_blank {
            return Ok(Vec::new());
        }
        let sides = self.sides().map(|side| (&side.values[index][..], side.length));
        let (column, grouping) = (self.data.columns[index], Grouping { by_code, by_blank });
        Ok(vec![groups::stays(column, sides, grouping, MOST_STEPS)?])
    }

    pub fn pearson(&self, (early, late): (usize, usize)) -> Result<Statistic> {
        let measure = Measure::Pearson(self.data.columns[early]);
        self.within_rows(measure, (early, late), |side| &side.value_scores)
    }

    pub fn spearman(&self, (early, late): (usize, usize)) -> Result<Statistic> {
        let measure = Measure::Spearman(self.data.columns[early]);
        self.within_rows(measure, (early, late), |side| &side.level_scores)
    }

    fn within_rows(
        &self,
        measure: Measure,
        (early, late): (usize, usize),
        scores: fn(&Sample) -> &Vec<Scores>,
    ) -> Result<Statistic> {
        let sides = self.sides().map(scores).map(|scores| {
            let (late, early) = (&scores[late], &scores[early]);
            Pair { late, early, lag: 0, length: late.scores.len() }
        });
        let (column, is_series) = (self.data.columns[late], self.data.is_series);
        moments::correlation((measure, column), sides, is_series, self.ignored)
    }

    /// Of a column's values.
    pub fn autocorrelations(
        &self,
        index: usize,
        lags: impl Iterator<Item = usize>,
    ) -> Result<Vec<Statistic>> {
        let [data, model] = self.sides().map(|side| Scores::new(&side.values[index]));
        let (scores, column) = ([data?, model?], self.data.columns[index]);
        memory::try_collect(lags.map(|lag| {
            let sides = [0, 1].map(|side| {
                let own = &scores[side];
                Pair { late: own, early: own, lag, length: self.sides()[side].length }
            });
            moments::correlation((Measure::Autocorrelation(lag), column), sides, true, self.ignored)
        }))
    }

    /// At each scale. The model's runs are cut as long as the data, since a run's own mean hides
    /// some of its memory.
    pub fn sums(&self, index: usize, feature: Feature) -> Result<Vec<Statistic>> {
        let (own, rows) = (self.data.sums(index, feature)?, self.data.sample.rows());
        let values = self.data.feature(self.model, index, feature)?;
        let runs = values.chunks(self.model.length);
        let runs = runs.flat_map(|run| run.chunks_exact(rows.min(self.model.length)));
        let contrasts = sums::contrasts(own, rows, runs.map(|run| centred(run.iter().copied())))?;
        memory::collect(contrasts.into_iter().map(|contrast| {
            let ratio = own[contrast.scale.ilog2() as usize - 1].ratio;
            Statistic {
                measure: Measure::Sums(feature, contrast.scale),
                column: self.data.columns[index],
                values: [ratio, ratio * contrast.kept],
                gap: libm::log(contrast.kept).abs(),
                error: contrast.error,
                z: contrast.shortfall().abs(),
            }
        }))
    }

    /// Only steps that are too large make a gap. The allowance is far beyond chance.
    pub fn steps(&self, index: usize) -> Statistic {
        let [data, model] = self.sides().map(|side| {
            let levels = &side.levels[index];
            let firsts = spaced(levels.len().saturating_sub(1), MOST_STEPS);
            let steps =
                firsts.map(|row| levels[row + 1] - levels[row]).filter(|step| !step.is_nan());
            steps.fold([0.0; 3], |[squares, count, moves], step| {
                [squares + step * step, count + 1.0, moves + f64::from(step != 0.0)]
            })
        });
        let values = [data, model].map(|[squares, count, _]| (squares / count).sqrt());
        let gap = if data[2] < FEWEST_MOVES { 0.0 } else { libm::log(values[1] / values[0]) };
        Statistic::new(Measure::Steps, self.data.columns[index], values, gap.max(0.0), 0.0)
    }

    /// Only a cycle that is too weak makes a gap. The data's line is beyond chance already.
    pub fn cycle(&self, (index, line): (usize, Line)) -> Result<Statistic> {
        let runs = self.model.levels[index].chunks_exact(line.rows.min(self.model.rows()));
        let (count, mut share) = (runs.len().min(MOST_RUNS), 0.0);
        for run in runs.take(count) {
            share += cycles::share(&centred(run.iter().copied())?, line.period) / count as f64;
        }
        let (measure, gap) = (Measure::Cycle(line.period), libm::log(line.share / share).max(0.0));
        Ok(Statistic::new(measure, self.data.columns[index], [line.share, share], gap, 0.0))
    }
}
