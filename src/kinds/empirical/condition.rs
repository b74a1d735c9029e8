//! What a given value, a range or a context asks of a window, and how far a window is from that.

use super::Empirical;
use crate::marginal::Marginal;
use crate::numeric::lanes;
use crate::support::error::Result;

/// Windows are measured this many at a time.
pub const BATCH: usize = 32;

/// One value of each window.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Axis {
    /// Rows before the window's last.
    pub lag: usize,
    pub column: usize,
    /// Whether the value's own rank counts instead of its cell, as under `within=observed`.
    pub by_rank: bool,
}

/// An interval of positions, which run from 0 to the number of rows.
pub type Span = (f64, f64);

impl Axis {
    /// A number that sorts as the spans of the windows do.
    #[inline]
    pub fn key(self, model: &Empirical, slot: usize) -> u32 {
        let table = model.observed.as_ref().filter(|_| self.by_rank).unwrap_or(&model.codes);
        table[model.row_before(model.last_row(slot), self.lag) * model.dim() + self.column]
    }

    #[inline]
    pub fn span(self, model: &Empirical, key: u32) -> Span {
        if self.by_rank {
            let position = 0.5 * f64::from(key);
            return (position - 1e-4, position + 1e-4);
        }
        let (start, width) = model.grids[self.column].span(key);
        (start.into(), (start + width).into())
    }
}

/// How a condition counts toward a window's [`Distance`].
#[derive(Clone, Copy, PartialEq)]
pub enum Role {
    /// It is met wherever the sample allows.
    Given,
    /// It is met wherever the sample and the `Given` ones allow.
    Context,
    /// Near rows serve too. The number weighs its squared distance.
    Near(f64),
}

/// The sums of the distances in ranks for `Given` and for `Context`, and of their squares for
/// `Near`. An earlier sum outranks the later ones.
pub type Distance = [f64; 3];

/// The positions that one value of a window should cover.
#[derive(Clone, Copy, PartialEq)]
pub struct Condition {
    pub axis: Axis,
    pub span: Span,
    pub role: Role,
    pub is_range: bool,
}

impl Condition {
    #[inline]
    pub fn overlap(&self, (start, end): Span) -> f64 {
        lanes::min(self.span.1, end) - lanes::max(self.span.0, start)
    }

    /// Adds its distance from a span. That never grows as the span widens.
    #[inline]
    pub fn measure(&self, span: Span, distance: &mut Distance) {
        match self.role {
            Role::Given => distance[0] += self.gap(span),
            Role::Context => distance[1] += self.gap(span),
            Role::Near(weight) => distance[2] += self.square(weight, span),
        }
    }

    /// [`Self::measure`] for a batch of keys, in loops that vectorise.
    #[inline]
    pub fn measure_all(
        &self,
        model: &Empirical,
        keys: &[u32; BATCH],
        sums: &mut [[f64; BATCH]; 3],
    ) {
        let (mut starts, mut ends) = ([0.0; BATCH], [0.0; BATCH]);
        match model.grids[self.axis.column].width_bits().filter(|_| !self.axis.by_rank) {
            Some(bits) => (0..BATCH).for_each(|i| {
                let (start, width) =
                    ((keys[i] >> bits) as i32, (keys[i] & ((1 << bits) - 1)) as i32);
                (starts[i], ends[i]) = (start.into(), f64::from(start) + f64::from(width));
            }),
            None => (0..BATCH).for_each(|i| (starts[i], ends[i]) = self.axis.span(model, keys[i])),
        }
        match self.role {
            Role::Near(weight) => {
                (0..BATCH).for_each(|i| sums[2][i] += self.square(weight, (starts[i], ends[i])))
            }
            role => {
                let sums = &mut sums[usize::from(role == Role::Context)];
                (0..BATCH).for_each(|i| sums[i] += self.gap((starts[i], ends[i])));
            }
        }
    }

    #[inline(always)]
    fn gap(&self, span: Span) -> f64 {
        let overlap = self.overlap(span);
        if overlap > 0.0 { 0.0 } else { 1.0 - overlap }
    }

    /// From the middle, so that a value that many rows share is far from its neighbours.
    #[inline(always)]
    fn square(&self, weight: f64, (start, end): Span) -> f64 {
        let middle = 0.5 * (self.span.0 + self.span.1);
        let gap = lanes::max(start - middle, middle - end);
        let square = weight * gap * gap;
        if self.overlap((start, end)) > 0.0 { 0.0 } else { square }
    }

    /// Whether it is a range that the window must meet.
    pub fn is_strict_range(&self) -> bool {
        self.is_range && self.role == Role::Given
    }
}

impl Empirical {
    /// A non-empty span that stands for `value`.
    pub(super) fn span_of(&self, value: f64, column: usize) -> Result<Span> {
        let n = self.rows as f64;
        match &self.marginals[column] {
            Marginal::Observed(observed) => Ok(match self.grids[column].class_of(value) {
                Some((start, end)) => (start.into(), end.into()),
                None => observed.positions_of(value),
            }),
            other => {
                let (low, high) = other.locate(value)?;
                Ok(or_rank((low.below() * n, high.below() * n)))
            }
        }
    }
}

/// The span, or if it is empty that of the rank that owns its place.
pub fn or_rank((low, high): Span) -> Span {
    let end = high.ceil().max(1.0);
    if low < high { (low, high) } else { (end - 1.0, end) }
}
