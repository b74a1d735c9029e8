//! One column's cells: intervals of ranks.

use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::memory;
use crate::support::message::opt;

/// The cells of a column, and the 32-bit *code* that stands for each.
///
/// Where both fit, a code is the cell's first rank above its width, and sampling needs no
/// look-up. Otherwise it is the cell's number. Either way codes sort as their cells do.
pub struct Grid {
    /// Strictly ascending from 0 to n; cell j holds the ranks from `edges[j]` up to the next.
    edges: Vec<u32>,
    /// The bits of a code that hold the width, or 0 where codes are cell numbers.
    width_bits: u32,
    /// K, as asked for but at most n.
    nominal: usize,
    /// For `k=edges(…)`: each edge in data units, and how many values lie at or below it.
    thresholds: Vec<(f64, u32)>,
    /// Whether `k=auto` chose K. Given values then need not keep to their cells.
    is_auto: bool,
}

impl Grid {
    fn new(edges: Vec<u32>, nominal: usize, thresholds: Vec<(f64, u32)>) -> Self {
        let spare = edges[edges.len() - 1].leading_zeros();
        let fits = edges.windows(2).all(|pair| (pair[1] - pair[0]) >> spare == 0);
        Self {
            edges,
            width_bits: if fits { spare } else { 0 },
            nominal,
            thresholds,
            is_auto: false,
        }
    }

    /// The same cells, as the choice of `k=auto`.
    pub fn automatic(self) -> Self {
        Self { is_auto: true, ..self }
    }

    pub fn is_auto(&self) -> bool {
        self.is_auto
    }

    /// Cells with nominal edges ⌊j·n/K⌋. An edge inside a run of ties gives way to both ends of
    /// the run, so tied values share a cell.
    pub fn by_count(sorted: &[f64], count: usize) -> Result<Self> {
        ensure!(count > 0, Option, "k is 0; a column needs at least 1 cell");
        let (n, count) = (sorted.len(), count.min(sorted.len()));
        let mut edges = memory::reserve(count + 1)?;
        edges.push(0);
        let mut last = 0;
        for nominal in (1..=count as u64).map(|j| (j * n as u64 / count as u64) as usize) {
            if nominal <= last {
                continue;
            }
            let equal = |other: &&f64| **other == sorted[nominal - 1];
            let end = nominal + sorted[nominal..].iter().take_while(equal).count();
            if end > nominal {
                let start = nominal - sorted[last..nominal].iter().rev().take_while(equal).count();
                if start > last {
                    memory::push(&mut edges, start as u32)?;
                }
            }
            memory::push(&mut edges, end as u32)?;
            last = end;
        }
        Ok(Self::new(edges, count, Vec::new()))
    }

    /// Cells between edges in data units. A class without values gets no cell.
    pub fn by_thresholds(sorted: &[f64], thresholds: &[f64]) -> Result<Self> {
        ensure!(
            thresholds.iter().all(|edge| edge.is_finite()) && thresholds.is_sorted_by(|a, b| a < b),
            Option,
            "the edges in {} must be finite and strictly ascending",
            opt!("k=edges(...)")
        );
        let counted = |&edge: &f64| (edge, sorted.partition_point(|&value| value <= edge) as u32);
        let thresholds = memory::collect(thresholds.iter().map(counted))?;
        let mut edges = memory::reserve(thresholds.len() + 2)?;
        edges.push(0);
        edges.extend(thresholds.iter().map(|&(_, below)| below));
        edges.push(sorted.len() as u32);
        edges.dedup();
        Ok(Self::new(edges, thresholds.len() + 1, thresholds))
    }

    /// `count` cells of equal width, whatever the ties; `count` divides `rows`.
    pub fn even(rows: usize, count: usize) -> Result<Self> {
        let edges = memory::collect((0..count + 1).map(|cell| (cell * (rows / count)) as u32))?;
        Ok(Self::new(edges, count, Vec::new()))
    }

    /// The cells that hold a column, from the first rank of each value's cell.
    pub fn from_starts(starts: impl ExactSizeIterator<Item = u32>) -> Result<Self> {
        let rows = starts.len();
        let mut widths = memory::filled(rows + 1, 0)?;
        starts.for_each(|start| widths[rows.min(start as usize)] += 1);
        let (mut edges, mut edge) = (vec![0], 0);
        while edge < rows {
            ensure!(
                widths[edge] > 0,
                Format,
                "its cells are not as wide as their shares of the rows"
            );
            edge += widths[edge] as usize;
            memory::push(&mut edges, edge as u32)?;
        }
        let count = edges.len() - 1;
        Ok(Self::new(edges, count, Vec::new()))
    }

    /// Writes what the cells do not tell: how they were asked for.
    pub fn write_origin(&self, out: &mut Writer) -> Result<()> {
        out.remark(|out| out.count(self.nominal))?;
        out.f64s(&memory::collect(self.thresholds.iter().map(|&(edge, _)| edge))?)?;
        out.u32s(self.thresholds.iter().map(|&(_, below)| below))?;
        out.u64(self.is_auto.into())
    }

    pub fn read_origin(&mut self, input: &mut Reader) -> Result<()> {
        let (nominal, edges, counts) = (input.count()?, input.f64s()?, input.u32s()?);
        let valid = edges.len() == counts.len()
            && edges.is_sorted_by(|a, b| a < b)
            && counts.is_sorted()
            && counts.iter().all(|count| self.edges.binary_search(count).is_ok());
        ensure!(valid, Format, "the edges of a column do not match its cells");
        (self.nominal, self.thresholds) =
            (nominal, memory::collect(edges.into_iter().zip(counts))?);
        self.is_auto = input.u64()? != 0;
        Ok(())
    }

    pub fn nominal(&self) -> usize {
        self.nominal
    }

    pub fn cells(&self) -> usize {
        self.edges.len() - 1
    }

    /// The bits of a code that hold the width, if codes hold their cells' spans.
    pub fn width_bits(&self) -> Option<u32> {
        (self.width_bits > 0).then_some(self.width_bits)
    }

    pub fn code(&self, cell: usize) -> u32 {
        let (start, end) = (self.edges[cell], self.edges[cell + 1]);
        self.width_bits().map_or(cell as u32, |bits| (start << bits) | (end - start))
    }

    /// The first rank and the width of a code's cell.
    #[inline(always)]
    pub fn span(&self, code: u32) -> (u32, u32) {
        match self.width_bits() {
            Some(bits) => (code >> bits, code & ((1 << bits) - 1)),
            None => {
                let start = self.edges[code as usize];
                (start, self.edges[code as usize + 1] - start)
            }
        }
    }

    /// The number of the cell that holds `rank`.
    pub fn cell_of(&self, rank: u32) -> usize {
        self.edges.partition_point(|&edge| edge <= rank) - 1
    }

    /// The number of cells; for `k=edges(…)`, of the classes asked for, empty ones too.
    pub fn classes(&self) -> usize {
        if self.thresholds.is_empty() { self.cells() } else { self.thresholds.len() + 1 }
    }

    /// The number of the one that holds `rank`.
    pub fn class_at(&self, rank: u32) -> usize {
        if self.thresholds.is_empty() {
            self.cell_of(rank)
        } else {
            self.thresholds.partition_point(|&(_, below)| below <= rank)
        }
    }

    /// The code of every rank.
    pub fn codes_by_rank(&self) -> Result<Vec<u32>> {
        let mut codes = memory::reserve(self.edges[self.cells()] as usize)?;
        for cell in 0..self.cells() {
            codes.resize(self.edges[cell + 1] as usize, self.code(cell));
        }
        Ok(codes)
    }

    /// The ranks of the class that `k=edges(…)` puts `x` in, if that class has any.
    pub fn class_of(&self, x: f64) -> Option<(u32, u32)> {
        let class = self.thresholds.partition_point(|&(edge, _)| edge < x);
        let start = class.checked_sub(1).map_or(0, |below| self.thresholds[below].1);
        let end = self.thresholds.get(class).map_or(self.edges[self.cells()], |&(_, end)| end);
        (start < end && !self.thresholds.is_empty()).then_some((start, end))
    }

    pub fn bytes(&self) -> usize {
        size_of::<u32>() * self.edges.capacity() + size_of_val(self.thresholds.as_slice())
    }
}
