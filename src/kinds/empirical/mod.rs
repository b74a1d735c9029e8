//! The empirical copula of Strelen and Nassaj (2007), generalised to any n, K and ties.
//!
//! Each column's ranks are cut into cells. The copula is an equal mixture of one box of cells
//! for each window of the sample; docs/empirical.md has the method.

mod categories;
mod chain;
mod compat;
mod condition;
mod evaluate;
mod fit;
mod gaps;
mod given;
mod grid;
mod index;
mod kernel;
mod lehmer;
mod nearest;
mod options;
mod replay;
mod sampler;
mod store;
mod transitions;
mod tree;

use std::sync::Arc;

use chain::Chain;
pub(crate) use compat::EvenView;
use condition::Axis;
use grid::Grid;
pub use options::{Cells, Compat, EmpiricalOptions, Within};

use crate::interface::{Engine, Finding, Fit, Fitted, Kind, Sampler, Setup, Stored};
use crate::marginal::{Fitting, Marginal, MarginalSpec};
use crate::numeric::open_unit;
use crate::series::gaps::Sequences;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;
use crate::support::message::opt;
use crate::support::syntax::Pairs;

/// Above this `replay_share`, a series is said to replay its sample.
const REPLAY_LIMIT: f64 = 0.1;

pub(crate) struct Empirical {
    /// The number of rows, and without gaps of windows.
    rows: usize,
    window: usize,
    grids: Vec<Grid>,
    marginals: Vec<Marginal>,
    /// Each value's cell, as its grid's code; row-major. A series is in time order. Vectors are
    /// sorted by their cells, so the order of the sample leaves no trace.
    codes: Vec<u32>,
    /// For `within=observed`, twice each value's mid-rank position; laid out as `codes`.
    observed: Option<Vec<u32>>,
    /// For a series, its windows sorted by their cells.
    chain: Option<Chain>,
    /// For a series with gaps, the stretches between them.
    sequences: Sequences,
}

impl Empirical {
    fn dim(&self) -> usize {
        self.grids.len()
    }

    /// The number of slots.
    fn windows(&self) -> usize {
        self.chain.as_ref().map_or(self.rows, |chain| chain.last_rows.len())
    }

    /// The axis of a window's coordinate; the oldest row comes first.
    fn axis(&self, coordinate: usize) -> Axis {
        let (row, column) = (coordinate / self.dim(), coordinate % self.dim());
        Axis { lag: self.window - 1 - row, column, by_rank: false }
    }

    /// Refuses what rests on every row being the first of a window.
    fn check_circular(&self) -> Result<()> {
        ensure!(
            !self.sequences.has_gaps(),
            Unsupported,
            "the windows of a series with gaps have no uniform margins, so they are no copula"
        );
        Ok(())
    }

    /// The last row of the window in `slot`. Slots number the windows in sorted order.
    #[inline]
    fn last_row(&self, slot: usize) -> usize {
        self.chain.as_ref().map_or(slot, |chain| chain.last_rows[slot] as usize)
    }

    /// The row `lag` rows before `row`, wrapping round; `lag` is below the window.
    #[inline]
    fn row_before(&self, row: usize, lag: usize) -> usize {
        if row >= lag { row - lag } else { row + self.rows - lag }
    }

    /// The first rank and the width of a value's cell.
    #[inline]
    fn span(&self, row: usize, column: usize) -> (u32, u32) {
        self.grids[column].span(self.codes[row * self.dim() + column])
    }

    /// The value `fraction` of the way through the cell of a sample value.
    fn value_in_cell(&self, row: usize, column: usize, fraction: f64) -> f64 {
        if let Some(observed) = &self.observed {
            return self.observed_value(observed[row * self.dim() + column], column);
        }
        let (start, width) = self.span(row, column);
        let start = f64::from(start);
        // A cell does not own its lower end, even where rounding lands there.
        let position = (start + fraction * f64::from(width)).max(start.next_up());
        match &self.marginals[column] {
            Marginal::Observed(observed) => observed.at_position(position),
            other => other.quantile(open_unit(position / self.rows as f64)),
        }
    }

    /// The value that `within=observed` emits for an entry of `self.observed`.
    #[inline]
    fn observed_value(&self, twice_position: u32, column: usize) -> f64 {
        match &self.marginals[column] {
            Marginal::Observed(observed) => observed.sorted()[twice_position as usize / 2],
            other => other.quantile(f64::from(twice_position) / (2 * self.rows) as f64),
        }
    }

    fn replay_share(&self) -> f64 {
        self.chain.as_ref().map_or(0.0, |chain| chain.replay_share)
    }

    fn bytes(&self) -> usize {
        size_of_val(self.codes.as_slice())
            + self.observed.as_deref().map_or(0, size_of_val)
            + self.chain.as_ref().map_or(0, Chain::bytes)
            + self.grids.iter().map(Grid::bytes).sum::<usize>()
            + self.marginals.iter().map(Marginal::bytes).sum::<usize>()
    }
}

impl Stored for Empirical {
    const TAG: &str = "empirical";

    fn load(input: &mut Reader) -> Result<Arc<dyn Kind>> {
        Ok(Arc::new(Self::read(input)?))
    }
}

impl Fit<EmpiricalOptions> for Empirical {
    fn parse(_: &str, pairs: &mut Pairs) -> Result<EmpiricalOptions> {
        EmpiricalOptions::parse(pairs)
    }

    fn marginals_option(options: &mut EmpiricalOptions) -> Option<&mut Vec<MarginalSpec>> {
        Some(&mut options.marginals)
    }

    fn keeps_missing(options: &EmpiricalOptions) -> bool {
        options.window > 1
    }

    fn suit_to_ranks(options: &mut EmpiricalOptions, _: &[f64]) -> Result<()> {
        let has_edges = options.k.iter().any(|cells| matches!(cells, Cells::Edges(_)));
        ensure!(
            !has_edges && options.within == Within::Uniform && options.compat == Compat::None,
            Option,
            "with a period the cells hold ranks within a phase, which {}, {} and compat do not suit",
            opt!("k=edges"),
            opt!("within=observed")
        );
        Ok(())
    }

    fn fit(data: Matrix, options: &EmpiricalOptions, fitting: Fitting) -> Result<Fitted> {
        let model = fit::fit(data, options, fitting)?;
        let trap = model.trap()?;
        let mut fitted = Fitted::new(model);
        fitted.notes.findings.extend(trap);
        Ok(fitted)
    }
}

impl Kind for Empirical {
    fn name(&self) -> &'static str {
        "empirical"
    }

    fn marginals(&self) -> &[Marginal] {
        &self.marginals
    }

    fn window(&self) -> usize {
        self.window
    }

    fn sampler(self: Arc<Self>, setup: Setup) -> Result<Box<dyn Sampler>> {
        Ok(match setup.engine {
            Engine::Pcg => Box::new(sampler::EmpiricalSampler::new(self, setup)?),
            Engine::PwlCopula => {
                self.check_circular().map_err(|e| e.at(opt!("engine=pwlcopula")))?;
                Box::new(lehmer::PwlCopulaSampler::new(self, setup)?)
            }
        })
    }

    fn transform(&self, u: Matrix, out: &mut MatrixMut) -> Result<()> {
        self.check_circular()?;
        evaluate::transform(self, u, out)
    }

    fn cdf(&self, u: &[f64]) -> Result<f64> {
        self.check_circular()?;
        Ok(evaluate::cdf(self, u))
    }

    fn log_pdf(&self, u: &[f64]) -> Result<f64> {
        self.check_circular()?;
        Ok(evaluate::density_factors(self, u).map(libm::log).sum())
    }

    fn pdf(&self, u: &[f64]) -> Result<f64> {
        self.check_circular()?;
        Ok(evaluate::density_factors(self, u).product())
    }

    fn quantities(&self) -> Vec<&'static str> {
        ["rows", "k", "cells", "replay_share", "bytes"]
            .into_iter()
            .chain(self.states().map(|_| "transitions"))
            .collect()
    }

    fn quantity(&self, name: &str) -> Result<Vec<f64>> {
        let grids = self.grids.iter();
        match name {
            "rows" => Ok(vec![self.rows as f64]),
            "k" => memory::collect(grids.map(|grid| grid.nominal() as f64)),
            "cells" => memory::collect(grids.map(|grid| grid.cells() as f64)),
            "transitions" => {
                self.states().map_or(Ok(Vec::new()), |states| self.transitions(states))
            }
            "replay_share" => Ok(vec![self.replay_share()]),
            _ => Ok(vec![self.bytes() as f64]),
        }
    }

    fn describe(&self) -> Vec<String> {
        use crate::support::text::listed;
        let mut lines = vec![
            format!("rows: {}", self.rows),
            format!("k: {}", listed(self.grids.iter().map(Grid::nominal))),
            format!("cells after ties: {}", listed(self.grids.iter().map(Grid::cells))),
            format!("within: {}", if self.observed.is_some() { "observed" } else { "uniform" }),
        ];
        if self.chain.is_some() {
            lines.push(format!("replay_share: {:.3}", self.replay_share()));
        }
        lines
    }

    fn write(&self, out: &mut Writer) -> Result<()> {
        out.word(Self::TAG).and_then(|()| self.write_body(out))
    }

    fn relates(&self, column: usize) -> bool {
        self.grids[column].cells() > 1
    }

    fn finding(&self) -> Option<Finding> {
        self.replay()
    }
}
