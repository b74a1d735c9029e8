//! What a fit knows of the columns beside their numbers.

/// Each list has an entry for each column, or none if it holds for no column.
#[derive(Clone, Debug, Default, PartialEq)]
pub(crate) struct Schema {
    /// Whether its values are codes without an order.
    pub categories: Vec<bool>,
    /// Whether it has blanks that are imitated. A kind sees those as the column's least value.
    pub blanks: Vec<bool>,
}

impl Schema {
    pub fn is_category(&self, column: usize) -> bool {
        self.categories.get(column) == Some(&true)
    }

    pub fn has_blanks(&self, column: usize) -> bool {
        self.blanks.get(column) == Some(&true)
    }

    /// Whether every column holds numbers alone.
    pub fn is_plain(&self) -> bool {
        !self.categories.contains(&true) && !self.blanks.contains(&true)
    }
}
