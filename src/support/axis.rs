//! The shape of a model's or a report's quantity.

/// One index of a quantity, with its length. The last runs fastest, and one number has none.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Axis {
    /// Over the columns.
    Columns(usize),
    /// Over the columns of a whole window, oldest row first.
    Coordinates(usize),
    /// Over anything else, such as lags or components.
    Other(usize),
}

impl Axis {
    /// The number of values that the index takes.
    pub fn length(self) -> usize {
        let (Self::Columns(length) | Self::Coordinates(length) | Self::Other(length)) = self;
        length
    }
}
