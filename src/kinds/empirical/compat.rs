//! What pwlCopula's models have of their own: whole cells of n/K ranks, whatever the ties.

use super::{Cells, Empirical, EmpiricalOptions};
use crate::marginal::{Marginal, Rule};
use crate::support::error::{Result, ensure, error};
use crate::support::message::{Col, opt};

/// The K and the number of rows that pwlCopula would use of a sample.
pub fn truncation(options: &EmpiricalOptions, rows: usize) -> Result<(usize, usize)> {
    let k = match options.k.as_slice() {
        [first @ Cells::Count(k @ 1..), others @ ..]
            if others.iter().all(|other| other == first) =>
        {
            *k
        }
        _ => {
            return Err(error!(
                Option,
                "{} needs one count for all columns, as in {}",
                opt!("compat=pwlcopula"),
                opt!("k=100")
            ));
        }
    };
    ensure!(options.n_by_k != Some(0), Option, "n_by_k is 0; a cell needs at least 1 row");
    let k = k.min(rows);
    Ok((k, k * (rows / k).min(options.n_by_k.unwrap_or(rows))))
}

/// A model as pwlCopula's files hold it.
pub struct EvenView<'a> {
    model: &'a Empirical,
    pub k: usize,
    pub rows: usize,
    pub coordinates: usize,
    /// Each column's values in ascending order.
    pub columns: Vec<&'a [f64]>,
}

impl EvenView<'_> {
    /// A cell's number, from 1, in the windows sorted by their cells.
    pub fn cell(&self, window: usize, coordinate: usize) -> u32 {
        let grid = &self.model.grids[coordinate % self.model.dim()];
        let (start, width) = grid.span(self.model.code_at(window, coordinate));
        start / width + 1
    }
}

impl Empirical {
    /// The model in pwlCopula's terms, or the reason why it has none.
    pub fn even_view(&self) -> Result<EvenView<'_>> {
        ensure!(
            self.observed.is_none(),
            Unsupported,
            "they have no place for {}",
            opt!("within=observed")
        );
        self.check_circular()?;
        let (rows, k) = (self.rows, self.grids[0].cells());
        let columns = self.grids.iter().zip(&self.marginals).enumerate().map(|(index, (grid, marginal))| {
            let column = Col(index);
            ensure!(grid.cells() == k && (0..k).all(|cell| grid.span(grid.code(cell)).1 as usize * k == rows), Unsupported, "they need one K for all columns and n/K rows in every cell, which column {column} \
                 does not have (ties, edges, or a k that does not divide {rows}); fit with {}", opt!("compat=pwlcopula"));
            match marginal {
                Marginal::Observed(values) if matches!(values.rule(), Rule::Step | Rule::Linear(None) | Rule::Pwl(None)) => {
                    Ok(values.sorted())
                }
                _ => Err(error!(Unsupported, "they hold only a column's values, and column {column} has {}", opt!("marginals={marginal}"))),
            }
        });
        let columns = crate::support::memory::try_collect(columns)?;
        Ok(EvenView { model: self, k, rows, coordinates: self.dim() * self.window, columns })
    }
}
