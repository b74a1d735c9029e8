//! Intervals of ranks within which an observed value is drawn anew.

use crate::numeric::sort::Ranked;
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// The ranks `start..start + width`. As many values have a cell as it is wide, so a uniform
/// position in the cell of a random value is uniform over all ranks.
#[derive(Clone, Copy, PartialEq)]
pub struct Cell {
    pub start: u32,
    pub width: u32,
}

impl Cell {
    pub fn low(self) -> f64 {
        self.start.into()
    }

    pub fn high(self) -> f64 {
        (self.start + self.width).into()
    }

    pub fn middle(self) -> f64 {
        self.low() + 0.5 * f64::from(self.width)
    }
}

/// Each value's cell. Near rank r of n a cell is √(r(n − r)/n) wide, the standard error of that
/// rank, so the tails keep their detail. Ties share a cell.
pub fn of(column: &Ranked) -> Result<Vec<Cell>> {
    let n = column.sorted.len();
    let mut by_rank = memory::reserve(n)?;
    let close = |by_rank: &mut Vec<Cell>, end: usize| {
        let cell = Cell { start: by_rank.len() as u32, width: (end - by_rank.len()) as u32 };
        by_rank.resize(end, cell);
    };
    let mut end = 0;
    for run in column.sorted.chunk_by(|a, b| a == b) {
        let (width, rank) = ((end + run.len() - by_rank.len()) as f64, end as f64);
        if width * width * n as f64 > rank * (n as f64 - rank) {
            close(&mut by_rank, end);
        }
        end += run.len();
    }
    close(&mut by_rank, n);
    memory::collect(column.ranks.iter().map(|&rank| by_rank[rank as usize]))
}

/// The cells that a file gives by their first ranks.
pub fn from_starts(starts: &[u32]) -> Result<Vec<Cell>> {
    let mut widths = memory::filled(starts.len() + 1, 0u32)?;
    starts.iter().for_each(|&start| widths[starts.len().min(start as usize)] += 1);
    let mut edge = 0;
    while edge < starts.len() {
        ensure!(widths[edge] > 0, Format, "its cells are not as wide as their shares of the rows");
        edge += widths[edge] as usize;
    }
    memory::collect(starts.iter().map(|&start| Cell { start, width: widths[start as usize] }))
}
