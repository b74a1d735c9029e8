//! A fitted series beside its data: a trial run, and the statistics that compare the two.

use std::sync::Arc;

use super::classes::Classes;
use super::cycles::{self, Line};
use super::gaps;
use super::sums::{self, Contrast, Sums};
use crate::interface::{History, Kind, Nested, Setup};
use crate::marginal::Marginal;
use crate::numeric::BLOCK;
use crate::numeric::correlation::correlation;
use crate::numeric::random::Purpose;
use crate::numeric::statistics::{centred, spaced};
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::memory;

/// Wider data is judged by this many evenly spaced columns, and fewer are searched for cycles.
const MOST_COLUMNS: usize = 32;
const CYCLE_COLUMNS: usize = 8;
/// A correlation between columns looks at about this many rows.
const MOST_PAIRED: usize = 20_000;

/// The distance of a level from the median, squared: its memory is that of the volatility.
pub fn spread(level: f64) -> f64 {
    (level - 0.5) * (level - 0.5)
}

/// Some columns of a series, and the mid-ranks that their values have in the data.
pub struct Path {
    pub values: Vec<Vec<f64>>,
    pub levels: Vec<Vec<f64>>,
}

impl Path {
    fn new(values: Vec<Vec<f64>>, classes: &[Classes]) -> Result<Self> {
        let levels = values.iter().zip(classes).map(|(values, classes)| classes.levels(values));
        Ok(Self { levels: memory::try_collect(levels)?, values })
    }

    pub fn rows(&self) -> usize {
        self.values[0].len()
    }
}

/// The correlation of two columns within a row, over evenly spaced rows.
pub fn paired(a: &[f64], b: &[f64], most: usize) -> f64 {
    // An odd stride that 3, 5 and 7 do not divide visits every phase of the usual cycles.
    let coprime = |stride: &usize| [2, 3, 5, 7].iter().all(|&p| !stride.is_multiple_of(p));
    let stride = (a.len().div_ceil(most).max(1)..).find(coprime).unwrap_or(1);
    correlation(a.iter().copied().zip(b.iter().copied()).step_by(stride))
}

/// The data that a series was fitted to.
pub struct Reference<'a> {
    data: Matrix<'a>,
    /// The columns that are looked at.
    pub columns: Vec<usize>,
    classes: Vec<Classes>,
    pub path: Path,
    pub has_gaps: bool,
    /// Whether its gaps part separate sequences.
    pub is_panel: bool,
    /// Each with its place in `columns`.
    pub lines: Vec<(usize, Line)>,
}

impl<'a> Reference<'a> {
    pub fn new(data: Matrix<'a>) -> Result<Self> {
        let columns = memory::collect(spaced(data.dim(), MOST_COLUMNS))?;
        let values = memory::try_collect(columns.iter().map(|&c| memory::collect(data.column(c))))?;
        let classes = memory::try_collect(values.iter().map(|values| Classes::new(values)))?;
        let path = Path::new(values, &classes)?;
        let has_gaps = data.find(f64::is_nan).is_some();
        let is_panel = has_gaps && gaps::separation(&path.levels).is_some();
        let searched: Vec<_> = spaced(columns.len(), CYCLE_COLUMNS).collect();
        let series = searched.iter().map(|&index| centred(path.levels[index].iter().copied()));
        let mut lines = cycles::lines_of(series)?;
        lines.iter_mut().for_each(|(index, _)| *index = searched[*index]);
        Ok(Self { data, columns, classes, path, has_gaps, is_panel, lines })
    }

    pub fn rows(&self) -> usize {
        self.data.rows()
    }

    /// About `rows` rows of a model, with the data's gaps; none if the series ends before.
    /// Separate sequences each start as the data's do, as far as that is quick.
    pub fn trial(&self, kind: &Arc<dyn Kind>, mut rows: usize) -> Result<Option<Path>> {
        let (setup, n, dim) = (Setup::for_trials(), self.rows(), self.data.dim());
        let (mut nested, mut rng) =
            (Nested::new(kind.clone(), setup)?, setup.key.rng(Purpose::Search, 0));
        let mut state = nested.sampler.start(None, &[], &mut rng)?;
        let mut values = memory::try_collect(self.columns.iter().map(|_| memory::reserve(rows)))?;
        let is_gap = |row: usize| self.data.row(row % n).all(f64::is_nan);
        let (context, mut starts) = (kind.window() - 1, (20_000_000 / (n * dim)).clamp(100, 2000));
        let (mut done, mut number) = (0, 0);
        while done < rows {
            let mut count = BLOCK.min(rows - done);
            if self.is_panel {
                let first = done % n;
                if is_gap(first) {
                    values.iter_mut().for_each(|values| values.push(f64::NAN));
                    done += 1;
                    continue;
                }
                if (first == 0 || is_gap(first - 1))
                    && first + context <= n
                    && done + context <= rows
                {
                    let mut recent = memory::reserve(context * dim)?;
                    recent.extend((first..first + context).flat_map(|row| self.data.row(row)));
                    let history = History { recent: &recent, rows: first + context };
                    if recent.iter().all(|value| value.is_finite())
                        && let Ok(next) = nested.sampler.start(Some(history), &state, &mut rng)
                    {
                        for (values, &column) in values.iter_mut().zip(&self.columns) {
                            values.extend(recent[column..].iter().step_by(dim));
                        }
                        (state, done, starts) = (next, done + context, starts - 1);
                        rows = if starts == 0 { done } else { rows };
                    }
                }
                let ends = |row: usize| is_gap(row) || row > done && row.is_multiple_of(n);
                count = (done..rows).take(BLOCK).take_while(|&row| !ends(row)).count();
            }
            if count > 0 && nested.block(number, &mut state, count) < count {
                return Ok(None);
            }
            for (values, &column) in values.iter_mut().zip(&self.columns) {
                values.extend_from_slice(&nested.columns[column][..count]);
            }
            (done, number) = (done + count, number + 1);
        }
        if self.has_gaps {
            for (values, data) in values.iter_mut().zip(&self.path.values) {
                let gaps = values.iter_mut().zip(data.iter().cycle()).filter(|(_, x)| x.is_nan());
                gaps.for_each(|(value, _)| *value = f64::NAN);
            }
        }
        // Marginals that the user chose need not be the data's, and their ranks are their own.
        let is_chosen = |marginal: &Marginal| !matches!(marginal, Marginal::Observed(_));
        if kind.marginals_key() == "marginals" && kind.marginals().iter().any(is_chosen) {
            let classes = memory::try_collect(values.iter().map(|values| Classes::new(values)))?;
            return Path::new(values, &classes).map(Some);
        }
        Path::new(values, &self.classes).map(Some)
    }

    /// The sums of a feature of one of the data's columns.
    pub fn sums(&self, column: &[f64], feature: impl Fn(f64) -> f64) -> Result<Vec<Sums>> {
        sums::by_scale(centred(column.iter().map(|&x| feature(x)))?, self.rows())
    }

    /// Those beside a trial's. The trial is cut into runs as long as the data, since a run's own
    /// mean hides some of its memory.
    pub fn contrasts(
        &self,
        data: &[Sums],
        trial: &[f64],
        feature: impl Fn(f64) -> f64,
    ) -> Result<Vec<Contrast>> {
        let runs = trial.chunks_exact(self.rows().min(trial.len()));
        sums::contrasts(data, self.rows(), runs.map(|run| centred(run.iter().map(|&x| feature(x)))))
    }

    /// The share of the variance that a line has in a trial.
    pub fn share_in(&self, trial: &Path, (index, line): (usize, Line)) -> Result<f64> {
        let runs = trial.levels[index].chunks_exact(line.rows.min(trial.rows())).take(16);
        let count = runs.len() as f64;
        runs.map(|run| Ok(cycles::share(&centred(run.iter().copied())?, line.period) / count)).sum()
    }

    /// The root mean square of a column's steps of rank in a trial, over the data's; NaN if the data
    /// has too few to tell.
    pub fn step_ratio(&self, trial: &Path, index: usize) -> f64 {
        let [data, trial] = [&self.path, trial].map(|path| {
            let levels = &path.levels[index];
            let firsts = spaced(levels.len().saturating_sub(1), MOST_PAIRED);
            let steps =
                firsts.map(|row| levels[row + 1] - levels[row]).filter(|step| !step.is_nan());
            steps.fold([0.0; 3], |[squares, count, moves], step| {
                [squares + step * step, count + 1.0, moves + f64::from(step != 0.0)]
            })
        });
        if data[2] < 30.0 { f64::NAN } else { (trial[0] / trial[1] / (data[0] / data[1])).sqrt() }
    }

    /// The pairs of places in `columns`, and the rows to look at for each.
    pub fn pairs(&self) -> (impl Iterator<Item = (usize, usize)>, usize) {
        let count = self.columns.len();
        let rows = (2 * self.rows() / count).clamp(2000, MOST_PAIRED);
        ((0..count).flat_map(|late| (0..late).map(move |early| (early, late))), rows)
    }
}
