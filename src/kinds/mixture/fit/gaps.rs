//! The marginals of columns with gaps, and the findings that gaps call for.

use super::{Job, Search};
use crate::interface::{FEWEST_TOGETHER, Finding};
use crate::kinds::mixture::conditional::Conditional;
use crate::kinds::mixture::precision::Precisions;
use crate::kinds::mixture::truncated::FREE;
use crate::numeric::normal;
use crate::numeric::simd::Simd;
use crate::numeric::sort::ascending;
use crate::support::error::Result;
use crate::support::memory;
use crate::support::message::{Col, message};

impl Search {
    /// For each of the sample's columns, draws of the scores in its gaps, in ascending order.
    fn gap_scores(&self) -> Result<Vec<Vec<f64>>> {
        let (sample, precisions) = (&self.sample, Precisions::new(&self.pool(None)?)?);
        let mut law = Conditional::new(&precisions, &sample.tables, Simd::detect(true))?;
        let (dim, mut rng) = (sample.dim(), self.rng(Job::Gaps, 0));
        let (mut ranges, mut point) = (memory::filled(dim, FREE)?, memory::filled(dim, 0.0)?);
        let mut draws = memory::filled(dim, Vec::new())?;
        for row in (0..sample.len()).filter(|&row| (0..dim).any(|c| sample.is_gap(row, c))) {
            for (column, range) in ranges.iter_mut().enumerate() {
                *range = sample.range(row, column, &mut rng);
            }
            law.set(&ranges)?;
            for _ in 0..(20_000 / sample.len()).clamp(1, 16) {
                law.draw(&mut rng, &mut point);
                for column in (0..dim).filter(|&column| sample.is_gap(row, column)) {
                    memory::push(&mut draws[column], point[column])?;
                }
            }
        }
        draws.iter_mut().for_each(|draws| ascending(draws));
        Ok(draws)
    }

    /// Each column with gaps, in ascending order, with values added for those. The observed ones
    /// alone would be biased wherever the other columns tell which are missing. The added ones are
    /// observed values, at even quantiles of the draws.
    pub(super) fn completed(&self, findings: &mut Vec<Finding>) -> Result<Vec<Option<Vec<f64>>>> {
        let sample = &self.sample;
        if !sample.has_gaps || !self.has_folds() {
            return Ok(Vec::new());
        }
        let draws = self.gap_scores()?;
        findings
            .extend((0..draws.len()).find_map(|column| self.unseen_end(column, &draws[column])));
        findings.extend(self.unpaired());
        memory::try_collect(draws.iter().enumerate().map(|(column, draws)| {
            if draws.is_empty() {
                return Ok(None);
            }
            let observed = sample.observed(column);
            let gaps = sample.all_rows - observed.len();
            let mut values = memory::reserve(sample.all_rows)?;
            values.extend(observed);
            values.extend((0..gaps).map(|gap| {
                let score = draws[((gap as f64 + 0.5) / gaps as f64 * draws.len() as f64) as usize];
                let rank = (normal::cdf(score) * observed.len() as f64) as usize;
                observed[rank.min(observed.len() - 1)]
            }));
            ascending(&mut values);
            Ok(Some(values))
        }))
    }

    /// That many of a column's gaps seem to lie beyond all its observed values.
    fn unseen_end(&self, column: usize, draws: &[f64]) -> Option<Finding> {
        let observed = self.sample.observed(column).len() as f64;
        let beyond =
            |sign: f64| draws.iter().filter(|&z| normal::cdf(-sign * z) * observed < 1.0).count();
        let (count, side) = (beyond(-1.0), "below").max((beyond(1.0), "above"));
        let missing = 1.0 - observed / self.sample.all_rows as f64;
        let share = missing * count as f64 / draws.len().max(1) as f64;
        Finding::unseen_end(self.sample.varying[column], share, side, observed as usize)
    }

    /// That two columns are hardly ever observed together.
    fn unpaired(&self) -> Option<Finding> {
        let sample = &self.sample;
        let is_rare = |&(a, b): &(usize, usize)| {
            let both = |&row: &usize| !sample.is_gap(row, a) && !sample.is_gap(row, b);
            (0..sample.len()).filter(both).nth(FEWEST_TOGETHER - 1).is_none()
        };
        let (a, b) = (0..sample.dim()).flat_map(|b| (0..b).map(move |a| (a, b))).find(is_rare)?;
        let [a, b] = [a, b].map(|index| Col(sample.varying[index]));
        Some(Finding::unpaired(message!("columns {a} and {b}")))
    }
}
