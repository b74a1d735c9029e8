//! An empirical copula to and from plain numbers. Reading trusts nothing: the kernels rely on
//! every code being a cell of its grid, and on marginals having a value for each row.

use super::{Empirical, Grid};
use crate::marginal::Marginal;
use crate::series::gaps::Sequences;
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::message::Col;
use crate::support::{limits, memory};

impl Empirical {
    /// A model from the first rank of each value's cell, row-major and in time order. Its grids
    /// have the nominal K of their cell counts.
    pub fn from_starts(starts: Vec<u32>, marginals: Vec<Marginal>, window: usize) -> Result<Self> {
        Self::unsorted(starts, marginals, window)?.arranged()
    }

    fn unsorted(mut starts: Vec<u32>, marginals: Vec<Marginal>, window: usize) -> Result<Self> {
        let (dim, rows) = (marginals.len(), starts.len() / marginals.len());
        limits::check_shape(dim, window).and(limits::check_rows(rows))?;
        ensure!(rows * dim == starts.len() && window <= rows, Format, "its sizes do not agree");
        let grids = memory::try_collect(marginals.iter().enumerate().map(|(column, marginal)| {
            let complete = !matches!(marginal, Marginal::Observed(values) if values.len() != rows);
            ensure!(complete, Format, "column {} does not have {rows} values", Col(column));
            let grid = Grid::from_starts(starts[column..].iter().copied().step_by(dim));
            let grid = grid.map_err(|e| e.in_column(column))?;
            let codes = grid.codes_by_rank()?;
            starts[column..]
                .iter_mut()
                .step_by(dim)
                .for_each(|start| *start = codes[*start as usize]);
            Ok(grid)
        }))?;
        Ok(Self {
            rows,
            window,
            grids,
            marginals,
            codes: starts,
            observed: None,
            chain: None,
            sequences: Sequences::default(),
        })
    }

    pub(super) fn write_body(&self, out: &mut Writer) -> Result<()> {
        let dim = self.dim();
        out.count(self.window)?;
        Marginal::write_all(&self.marginals, out)?;
        out.u32s((0..self.codes.len()).map(|index| self.span(index / dim, index % dim).0))?;
        out.u32s(self.observed.as_deref().unwrap_or_default().iter().copied())?;
        self.grids.iter().try_for_each(|grid| grid.write_origin(out))?;
        out.u32s(self.sequences.starts.iter().copied())
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (window, marginals) = (input.count()?, Marginal::read_all(input)?);
        let (starts, observed) = (input.u32s()?, input.u32s()?);
        let mut model = Self::unsorted(starts, marginals, window)?;
        model.grids.iter_mut().try_for_each(|grid| grid.read_origin(input))?;
        let starts = input.u32s()?;
        let spans = starts.first() == Some(&0) && starts.last() == Some(&(model.rows as u32));
        let valid = starts.is_empty() || window > 1 && spans && starts.is_sorted_by(|a, b| a < b);
        ensure!(valid, Format, "its sequences do not match its rows");
        model.sequences = Sequences { starts };
        // Vectors are saved sorted, and sorting keeps equal rows in order, so `observed` still fits.
        let mut model = model.arranged()?;
        if !observed.is_empty() {
            let is_position = |&twice: &u32| (1..2 * model.rows).contains(&(twice as usize));
            let valid = observed.len() == model.codes.len() && observed.iter().all(is_position);
            ensure!(valid, Format, "an observed value has no rank");
            model.observed = Some(observed);
        }
        Ok(model)
    }
}
