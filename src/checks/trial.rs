//! A run of a finished model, made to be compared with its data.

use std::sync::Arc;

use super::comparison::Comparison;
use super::reference::Reference;
use super::sample::Sample;
use crate::interface::{History, Kind, Nested, Setup};
use crate::marginal::Marginal;
use crate::numeric::BLOCK;
use crate::numeric::random::Purpose;
use crate::series::classes::Classes;
use crate::support::error::Result;
use crate::support::memory;

/// The first rows are kept in every column, up to this many rows and about this many values.
const HEAD_ROWS: usize = 2048;
const HEAD_VALUES: usize = 1 << 20;
/// A start from a history may read the whole sample. All of them read about this many values.
const START_WORK: usize = 20_000_000;
const FEWEST_STARTS: usize = 100;
const MOST_STARTS: usize = 2000;

pub struct Trial {
    /// The columns that the reference looks at.
    pub sample: Sample,
    /// By place among those, whether the user chose its marginal. Only its ranks are then compared.
    pub is_chosen: Vec<bool>,
    /// The first rows of every column.
    pub head: Vec<Vec<f64>>,
}

impl Reference<'_> {
    /// About `rows` rows of a model; none if the series ends before. A series gets the data's gaps, and
    /// separate sequences each start as the data's do, as far as that is quick.
    pub fn trial(&self, kind: &Arc<dyn Kind>, mut rows: usize) -> Result<Option<Trial>> {
        let (setup, n, dim) = (Setup::for_trials(), self.rows(), self.table.dim());
        let columns = &self.data.columns;
        let head_rows = (HEAD_VALUES / dim).clamp(BLOCK, HEAD_ROWS).min(rows);
        let mut head = memory::try_collect((0..dim).map(|_| memory::reserve(head_rows)))?;
        let (mut nested, mut rng) =
            (Nested::new(kind.clone(), setup)?, setup.key.rng(Purpose::Search, 0));
        let mut state = nested.sampler.start(None, &[], &mut rng)?;
        let mut values = memory::try_collect(columns.iter().map(|_| memory::reserve(rows)))?;
        let is_gap = |row: usize| self.table.row(row % n).all(f64::is_nan);
        let (context, mut starts) =
            (kind.window() - 1, (START_WORK / (n * dim)).clamp(FEWEST_STARTS, MOST_STARTS));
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
                    recent.extend((first..first + context).flat_map(|row| self.table.row(row)));
                    let history = History { recent: &recent, rows: first + context };
                    if recent.iter().all(|value| value.is_finite())
                        && let Ok(next) = nested.sampler.start(Some(history), &state, &mut rng)
                    {
                        for (values, &column) in values.iter_mut().zip(columns) {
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
            for (values, &column) in values.iter_mut().zip(columns) {
                values.extend_from_slice(&nested.columns[column][..count]);
            }
            for (head, block) in head.iter_mut().zip(&nested.columns) {
                head.extend(block[..count].iter().take(head_rows - head.len()));
            }
            (done, number) = (done + count, number + 1);
        }
        if self.has_gaps {
            for (values, data) in values.iter_mut().zip(&self.data.sample.values) {
                let gaps = values.iter_mut().zip(data.iter().cycle()).filter(|(_, x)| x.is_nan());
                gaps.for_each(|(value, _)| *value = f64::NAN);
            }
        }
        let is_chosen = memory::collect(columns.iter().map(|&column| {
            kind.has_marginals() && !matches!(kind.marginals()[column], Marginal::Observed(_))
        }))?;
        let levels =
            values.iter().zip(&self.classes).zip(&is_chosen).map(|((values, data), &is_chosen)| {
                if !is_chosen {
                    return data.levels(values);
                }
                // Its own ranks, tied as the data's are.
                let own = Classes::new(values)?;
                memory::collect(values.iter().map(|&value| data.coarsened(own.level(value))))
            });
        let levels = memory::try_collect(levels)?;
        Ok(Some(Trial { sample: Sample::new(values, levels, self.paired)?, is_chosen, head }))
    }

    /// Up to the gap `ignored`, a correlation's error is not worked out.
    pub fn beside<'a>(&'a self, trial: &'a Trial, ignored: f64) -> Comparison<'a> {
        Comparison { data: &self.data, model: &trial.sample, ignored }
    }
}
