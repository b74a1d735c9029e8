//! Takes the cycles out of a series, and puts them round a model of what is left.

use std::sync::Arc;

use super::{Clock, Periodic, Phases};
use crate::interface::Fitted;
use crate::kinds::FitKind;
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::correlation::autocorrelation;
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::random::mix;
use crate::numeric::ranks::twice_positions;
use crate::numeric::sort::{lexicographic, rank};
use crate::series::cells;
use crate::series::clock::Periods;
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Layout, Matrix};
use crate::support::message::opt;
use crate::support::{memory, parallel};

/// The weight of the newest rank in the running mean that breaks ties.
const RECENCY: f64 = 0.25;

/// A seasonally adjusted series.
pub(crate) struct Adjusted {
    clock: Clock,
    phases: Arc<Vec<Phases>>,
    /// Each column's observed values, ascending.
    sorted: Vec<Vec<f64>>,
    /// Column-major: each value's rank within its phase, in copula scale and without ties.
    levels: Vec<f64>,
}

impl Adjusted {
    /// The data may have gaps.
    pub fn new(data: Matrix, periods: Periods, threads: usize) -> Result<Self> {
        let (clock, dim) = (Clock::new(data, periods)?, data.dim());
        let (mut phases, mut sorted) = (memory::reserve(dim)?, memory::reserve(dim)?);
        let mut levels = memory::reserve(dim * data.rows())?;
        for column in parallel::map(threads, dim, |column| adjust(data, column, clock))? {
            phases.push(column.0);
            sorted.push(column.1);
            levels.extend(column.2);
        }
        Ok(Self { clock, phases: Arc::new(phases), sorted, levels })
    }

    pub fn levels(&self) -> Result<Matrix<'_>> {
        Matrix::new(&self.levels, self.sorted.len(), Layout::ColMajor)
    }

    /// Fits a kind to the levels, or to their normal scores if it has no marginals.
    pub fn fit(&self, kind: &FitKind, fitting: Fitting) -> Result<Fitted> {
        let (mut kind, dim) = (kind.clone(), self.sorted.len());
        kind.suit_to_ranks(&self.clock.periods())?;
        let specs =
            kind.marginals().map(|specs| std::mem::replace(specs, vec![MarginalSpec::None]));
        let has_gaps = self.levels.iter().any(|level| level.is_nan());
        ensure!(
            !has_gaps || kind.keeps_missing(),
            Option,
            "period is for a series; add {}",
            opt!("window=2")
        );
        let score = |&u: &f64| if u.is_nan() { u } else { normal::quantile(Level::new(u)) };
        let scores =
            specs.is_none().then(|| memory::collect(self.levels.iter().map(score))).transpose()?;
        let data = Matrix::new(scores.as_ref().unwrap_or(&self.levels), dim, Layout::ColMajor)?;
        let Fitted { kind: inner, notes } = kind.fit(data, fitting)?;
        ensure!(inner.window() > 1, Option, "period is for a series; add {}", opt!("window=2"));
        let specs = specs.as_deref().unwrap_or_default();
        let marginals =
            MarginalSpec::fit_all("marginals", specs, dim, fitting, |c| &self.sorted[c])?;
        let (clock, phases, in_scores) = (self.clock, self.phases.clone(), scores.is_some());
        let persistence =
            memory::collect(self.levels.chunks(self.levels.len() / dim).map(persistence))?;
        Ok(Fitted {
            kind: Arc::new(Periodic { clock, phases, marginals, inner, in_scores, persistence }),
            notes,
        })
    }
}

/// The levels' autocorrelation at lag 1, held to [0, 1).
fn persistence(levels: &[f64]) -> f64 {
    let found = autocorrelation(levels, 1);
    if found > 0.0 { found.min(0.9999) } else { 0.0 }
}

/// A column's phases, its sorted values, and its levels.
fn adjust(data: Matrix, column: usize, clock: Clock) -> Result<(Phases, Vec<f64>, Vec<f64>)> {
    let mut rows = memory::collect(0..data.rows() as u32)?;
    rows.retain(|&row| !data.get(row as usize, column).is_nan());
    // From here on, a value goes by its place among the observed ones.
    let (count, ranked) =
        (rows.len(), rank(rows.iter().map(|&row| data.get(row as usize, column)))?);
    let phase = memory::collect(rows.iter().map(|&row| clock.phase(row.into())))?;
    let twice = twice_positions(&ranked.sorted)?;
    let value = |index: u32| twice[ranked.ranks[index as usize] as usize];
    let mut order = lexicographic(count, 2, |index, key| [phase[index], value(index as u32)][key])?;
    let same_phase = |a: &u32, b: &u32| phase[*a as usize] == phase[*b as usize];

    let (mut middles, mut starts) =
        (memory::filled(count, 0.0)?, memory::reserve(clock.phases() + 1)?);
    starts.push(0);
    for members in order.chunk_by(same_phase) {
        starts.push(starts[starts.len() - 1] + members.len() as u32);
        let mut below = 0;
        for ties in members.chunk_by(|&a, &b| value(a) == value(b)) {
            let middle = (below as f64 + 0.5 * ties.len() as f64) / members.len() as f64;
            ties.iter().for_each(|&index| middles[index as usize] = middle);
            below += ties.len();
        }
    }
    let by_value = cells::of(&ranked)?;
    let phases =
        Phases::new(memory::collect(order.iter().map(|&index| by_value[index as usize]))?, starts);

    // Ties stand in the order of the ranks before them, which so carries the series' memory
    // through a dry spell or a night. A hash decides where those are equal too.
    let mut running = 0.5;
    let recent = memory::collect(middles.iter().enumerate().map(|(index, middle)| {
        let before = running
            + 1e-9 * (mix((column as u64) << 32 | index as u64) >> 11) as f64 / (1u64 << 53) as f64;
        running += RECENCY * (middle - running);
        before
    }))?;
    for members in order.chunk_by_mut(same_phase) {
        for ties in members.chunk_by_mut(|&a, &b| value(a) == value(b)) {
            ties.sort_unstable_by_key(|&index| (recent[index as usize].to_bits(), index));
        }
        for (below, &index) in members.iter().enumerate() {
            // Values of one rank in different phases are put in order likewise.
            middles[index as usize] =
                (below as f64 + 0.5) / members.len() as f64 + 1e-6 * recent[index as usize];
        }
    }
    let mut levels = memory::filled(data.rows(), f64::NAN)?;
    for (&row, rank) in rows.iter().zip(rank(middles.into_iter())?.ranks) {
        levels[row as usize] = (f64::from(rank) + 0.5) / count as f64;
    }
    Ok((phases, ranked.sorted, levels))
}
