//! Trees against the mixture, on the rows that the mixture's folds hold out.

use crate::interface::Schema;
use crate::kinds::mixture::{Held, Search};
use crate::kinds::trees::Trees;
use crate::marginal::Fitting;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::matrix::{Layout, Matrix};
use crate::support::memory;

/// Trees are scored by a fit to at most this many rows.
const MOST_ROWS: usize = 1 << 14;
/// The standard errors that trees are charged, since the mixture is the smoother and the quicker.
const DOUBT: f64 = 2.0;

/// By how much a model's log density exceeds the mixture's, for each held-out row.
#[derive(Default)]
pub struct Leads(pub Vec<f64>);

impl Leads {
    /// A lead is clear at this many standard errors, on at least this many rows.
    const CLEAR: f64 = 3.0;
    const FEWEST: usize = 30;

    pub fn mean(&self) -> f64 {
        self.0.iter().sum::<f64>() / self.0.len() as f64
    }

    fn error(&self) -> f64 {
        let (mean, rows) = (self.mean(), self.0.len() as f64);
        ((dot(&self.0, &self.0) / rows - mean * mean).max(0.0) / rows).sqrt()
    }

    pub fn is_clear(&self) -> bool {
        self.0.len() >= Self::FEWEST && self.mean().abs() > Self::CLEAR * self.error()
    }
}

pub struct Race<'a> {
    search: &'a Search,
    data: Matrix<'a>,
    /// Of the columns that vary.
    schema: Schema,
    fitting: Fitting,
    pub leads: Leads,
}

impl<'a> Race<'a> {
    pub fn new(
        search: &'a Search,
        data: Matrix<'a>,
        schema: &Schema,
        fitting: Fitting,
    ) -> Result<Self> {
        let columns = search.varying().iter();
        let schema = Schema {
            categories: memory::collect(columns.clone().map(|&column| schema.is_category(column)))?,
            blanks: memory::collect(columns.map(|&column| schema.has_blanks(column)))?,
        };
        Ok(Self { search, data, schema, fitting, leads: Leads::default() })
    }

    /// Scores a fold's complete rows, unless the race is decided.
    pub fn run(&mut self, fold: usize, held: &Held) -> Result<()> {
        if self.leads.is_clear() {
            return Ok(());
        }
        let (search, dim) = (self.search, self.search.varying().len());
        let rows =
            [search.kept(self.data, Some(fold), MOST_ROWS)?, search.held_rows(self.data, fold)?];
        let kept = Matrix::new(&rows[0], dim, Layout::RowMajor)?;
        if (0..dim).any(|column| kept.column(column).all(f64::is_nan)) {
            return Ok(());
        }
        let others = Matrix::new(&rows[1], dim, Layout::RowMajor)?;
        let scores = Trees::held_out_scores(kept, others, self.schema.clone(), self.fitting)?;
        let leads = scores.into_iter().zip(held.scores()).map(|(own, its)| own - its);
        leads
            .filter(|lead| !lead.is_nan())
            .try_for_each(|lead| memory::push(&mut self.leads.0, lead))
    }

    /// The trees' lead, less what they are charged; NaN if no held-out row was complete.
    pub fn lead(&self) -> f64 {
        self.leads.mean() - DOUBT * self.leads.error()
    }
}
