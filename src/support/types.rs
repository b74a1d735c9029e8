//! What a column's numbers stand for.

use super::error::Result;
use super::memory;
use super::syntax::Term;

/// An entry of the option `types`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum ColumnType {
    /// A measurement or a count.
    #[default]
    Number,
    /// Codes without an order, and any labels of the codes 1, 2, and so on.
    Category(Vec<String>),
    /// Seconds since 1970, read as the clock on the wall.
    Time,
}

impl ColumnType {
    pub(crate) fn parse(term: &Term) -> Result<Self> {
        if term.is("category") {
            return memory::try_collect(term.args.iter().map(Term::name)).map(Self::Category);
        }
        let is_time = term.choice(&[("number", false), ("category", false), ("time", true)])?;
        Ok(if is_time { Self::Time } else { Self::Number })
    }

    pub(crate) fn is_category(&self) -> bool {
        matches!(self, Self::Category(_))
    }
}
