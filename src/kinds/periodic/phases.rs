//! A column's distribution in each phase: the cells of the values that were observed in it.
//!
//! A *level* of a phase of m values chooses the cell of the ⌈level·m⌉-th least. Over the cycle all
//! values are chosen equally often, so the column's margin stays exact.

use crate::series::cells::{self, Cell};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::limits;

pub struct Phases {
    /// By phase, and in each ascending.
    cells: Vec<Cell>,
    /// Where each phase starts there, and then the end. They strictly ascend.
    starts: Vec<u32>,
}

impl Phases {
    pub fn new(cells: Vec<Cell>, starts: Vec<u32>) -> Self {
        Self { cells, starts }
    }

    /// The number of values, and so of ranks.
    pub fn len(&self) -> f64 {
        self.cells.len() as f64
    }

    #[inline(always)]
    pub fn of(&self, phase: u32) -> &[Cell] {
        &self.cells[self.starts[phase as usize] as usize..self.starts[phase as usize + 1] as usize]
    }

    /// The cell that a level chooses, and how far through its share of the phase the level is.
    #[inline(always)]
    pub fn cell(&self, phase: u32, level: f64) -> (Cell, f64) {
        let cells = self.of(phase);
        let place = level * cells.len() as f64;
        let index = (place as u32).min(cells.len() as u32 - 1);
        (cells[index as usize], place - f64::from(index))
    }

    /// The levels whose cells reach into the positions from `low` to `high`; equal if there are none.
    pub fn levels(&self, phase: u32, low: f64, high: f64) -> (f64, f64) {
        let (cells, slack) = (self.of(phase), 1e-6 * (high - low).min(1.0));
        let start = cells.partition_point(|cell| cell.high() <= low + slack);
        let end = cells.partition_point(|cell| cell.low() < high - slack).max(start);
        (start as f64 / cells.len() as f64, end as f64 / cells.len() as f64)
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u32s(self.cells.iter().map(|cell| cell.start))?;
        out.u32s(self.starts.iter().copied())
    }

    pub fn read(input: &mut Reader, phases: usize) -> Result<Self> {
        let (cells, starts) = (cells::from_starts(&input.u32s()?)?, input.u32s()?);
        limits::check_rows(cells.len())?;
        let valid = starts.len() == phases + 1
            && (starts[0], starts[phases] as usize) == (0, cells.len())
            && starts.is_sorted_by(|a, b| a < b);
        let all = Self { cells, starts };
        let ascends = |phase: usize| all.of(phase as u32).is_sorted_by_key(|cell| cell.start);
        ensure!(valid && (0..phases).all(ascends), Format, "its phases are not valid");
        Ok(all)
    }
}
