//! The likelihood of a pair with ties. A tied value stands for the interval of its ranks.

use libm::log;

use super::Copula;
use super::ranks::{RankedColumn, Ranks};
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::ranks::{MISSING, pseudo_obs};
use crate::support::error::Result;
use crate::support::memory;

/// An interval narrower than this, in normal scores, counts as its midpoint.
const NARROW: f64 = 0.05;
/// Points that are this close share one evaluation when they are paired with an interval.
const CLOSE: f64 = 0.004;
/// A smaller difference of probabilities has too few digits.
const TINY: f64 = 1e-12;

/// A level, and what a [`PairLaw`] would compute from it each time.
#[derive(Clone, Copy)]
pub struct Edge {
    pub level: Level,
    pub score: f64,
}

/// A copula of two coordinates that may change places.
pub trait PairLaw: Sync {
    fn cdf(&self, a: Edge, b: Edge) -> f64;

    fn hfunc(&self, given: Edge, at: Edge) -> Level;

    fn log_pdf(&self, a: Edge, b: Edge) -> f64;
}

/// For a prepared copula. It needs no scores.
impl PairLaw for Box<dyn Copula> {
    fn cdf(&self, a: Edge, b: Edge) -> f64 {
        Copula::cdf(&**self, &[a.level, b.level]).unwrap_or(f64::NAN)
    }

    fn hfunc(&self, given: Edge, at: Edge) -> Level {
        let mut memory = [0.0; 2];
        self.condition(&mut memory, 0, given.level);
        Copula::hfunc(&**self, &memory, 1, at.level)
    }

    fn log_pdf(&self, a: Edge, b: Edge) -> f64 {
        Copula::log_pdf(&**self, &[a.level, b.level], &mut [0.0; 2]).unwrap_or(f64::NEG_INFINITY)
    }
}

/// The levels of one distinct value.
#[derive(Clone, Copy)]
pub struct Span {
    pub middle: Edge,
    /// Unless it counts as a point.
    pub ends: Option<[Edge; 2]>,
}

/// A column's distinct values, in ascending order.
pub struct Classes {
    /// Each row's; meaningless where it has no value.
    pub of_row: Vec<u32>,
    /// The number of values up to each one's last.
    pub ends: Vec<u32>,
    /// For an interval the number of its lower edge among the column's edges; its upper is the next.
    edge: Vec<Option<u32>>,
    edges: usize,
    /// The point that stands for each beside an interval.
    proxy: Vec<u32>,
}

impl Classes {
    pub fn new(column: &RankedColumn) -> Result<Self> {
        let mut numbers = memory::filled(column.count + 1, 0u32)?;
        let observed = column.twice.iter().filter(|&&twice| twice != MISSING);
        observed.for_each(|&twice| numbers[twice as usize / 2] += 1);
        let (mut ends, mut end) = (Vec::new(), 0);
        for number in numbers.iter_mut().filter(|count| **count > 0) {
            (end, *number) = (end + *number, ends.len() as u32);
            memory::push(&mut ends, end)?;
        }
        let of_row =
            memory::collect(column.twice.iter().map(|&twice| numbers[twice as usize / 2]))?;
        let score = |rank: f64| normal::quantile(pseudo_obs(rank, column.count));
        let (mut edge, mut proxy) = (memory::reserve(ends.len())?, memory::reserve(ends.len())?);
        let (mut edges, mut start) = (0, 0);
        for (class, &end) in ends.iter().enumerate() {
            let wide = column.coarse
                && end - start > 1
                && score(f64::from(end) + 0.5) - score(f64::from(start) + 0.5) > NARROW;
            edges += u32::from(wide && matches!(edge.last(), None | Some(None)));
            edge.push(wide.then(|| edges - 1));
            edges += u32::from(wide);
            proxy.push(class as u32);
            start = end;
        }
        let mut first = 0;
        while first < ends.len() {
            let reach = normal::cdf(score(f64::from(ends[first])) + CLOSE) * column.count as f64;
            let near = |&class: &usize| edge[class].is_none() && f64::from(ends[class]) <= reach;
            let count = (first..ends.len()).take_while(near).count().max(1);
            // An odd number has a middle one.
            let count = count - (1 - count % 2);
            proxy[first..first + count].fill((first + count / 2) as u32);
            first += count;
        }
        Ok(Self { of_row, ends, edge, edges: edges as usize, proxy })
    }

    pub fn start(&self, class: usize) -> u32 {
        class.checked_sub(1).map_or(0, |before| self.ends[before])
    }

    /// Each value's levels; those of 1 − u if `flipped`, and after a [`nudge`] if `nudged`.
    pub fn spans(
        &self,
        (flipped, nudged): (bool, bool),
        score: &dyn Fn(Level) -> f64,
    ) -> Result<Vec<Span>> {
        let count = f64::from(self.ends[self.ends.len() - 1]);
        let edge = |below: f64, total: f64| {
            let below = if nudged { below + nudge(below, total) } else { below };
            let level = Level::from_tails((below / total, (total - below) / total));
            let level = if flipped { level.flipped() } else { level };
            Edge { level, score: score(level) }
        };
        memory::collect((0..self.ends.len()).map(|class| {
            let (start, end) = (f64::from(self.start(class)), f64::from(self.ends[class]));
            Span {
                middle: edge(0.5 * (start + end + 1.0), count + 1.0),
                ends: self.edge[class].map(|_| [edge(start, count), edge(end, count)]),
            }
        }))
    }
}

/// A small step up from a rank, for a finite difference.
pub fn nudge(rank: f64, total: f64) -> f64 {
    1e-4 * rank.min(total - rank)
}

/// The classes of every column.
pub fn classes(ranks: &Ranks) -> Result<Vec<Classes>> {
    memory::try_collect(ranks.columns.iter().map(Classes::new))
}

/// A pair's contingency table. It does not depend on the order of the rows.
pub struct Table<'a> {
    pub sides: [&'a Classes; 2],
    /// The cells that are not empty, in ascending order, with their counts.
    pub cells: Vec<([u32; 2], f64)>,
}

impl<'a> Table<'a> {
    pub fn new(ranks: &Ranks, classes: &'a [Classes], (a, b): (usize, usize)) -> Result<Self> {
        let sides = [a, b].map(|index| &classes[index % ranks.frame.dim]);
        let (mut table, mut keys) =
            (Self { sides, cells: Vec::new() }, memory::reserve(ranks.len())?);
        let cells = ranks.pair_rows(a, b).map(|rows| table.cell(rows));
        keys.extend(cells.map(|[a, b]| u64::from(a) << 32 | u64::from(b)));
        keys.sort_unstable();
        let runs = keys.chunk_by(|a, b| a == b);
        table.cells = memory::try_collect(
            runs.map(|run| Ok(([(run[0] >> 32) as u32, run[0] as u32], run.len() as f64))),
        )?;
        Ok(table)
    }

    /// The cell of one of [`Ranks::pair_rows`].
    pub fn cell(&self, (early, late): (usize, usize)) -> [u32; 2] {
        let ([first, second], rows) = (self.sides, [early, late]);
        let [a, b] = [0, 1].map(|side| self.sides[side].of_row[rows[side]] as usize);
        match first.edge[a].or(second.edge[b]) {
            Some(_) => [first.proxy[a], second.proxy[b]],
            None => [a as u32, b as u32],
        }
    }

    /// The log-likelihood, which is 0 under independence.
    pub fn log_likelihood(&self, law: &dyn PairLaw, spans: [&[Span]; 2]) -> Result<f64> {
        let mut corners = Corners::new(self)?;
        let terms = self.cells.iter().map(|&(cell, count)| {
            let [a, b] = cell.map(|class| class as usize);
            let corner = |i, j, compute: &dyn Fn() -> f64| corners.get([a, b], [i, j], compute);
            count * log_ratio(law, &spans[0][a], &spans[1][b], corner)
        });
        Ok(terms.sum())
    }
}

/// One law's cdf at the corners of a table's rectangles, which neighbours share.
pub struct Corners<'a> {
    sides: [&'a Classes; 2],
    known: Vec<f64>,
}

impl<'a> Corners<'a> {
    pub fn new(&Table { sides, .. }: &Table<'a>) -> Result<Self> {
        Ok(Self { sides, known: memory::filled(sides[0].edges * sides[1].edges, f64::NAN)? })
    }

    /// The value at a cell's lower (0) or upper (1) `ends`.
    pub fn get(&mut self, cell: [usize; 2], ends: [usize; 2], compute: &dyn Fn() -> f64) -> f64 {
        let edge =
            |side: usize| self.sides[side].edge[cell[side]].unwrap_or(0) as usize + ends[side];
        let corner = &mut self.known[edge(0) * self.sides[1].edges + edge(1)];
        if corner.is_nan() {
            *corner = compute();
        }
        *corner
    }
}

fn is_zero(edge: Edge) -> bool {
    edge.level.flipped().is_one()
}

/// The probability between two levels in either order.
fn between(a: Level, b: Level) -> f64 {
    a.gap_to(b) + b.gap_to(a)
}

/// The logarithm of the mean density over a cell. `corner` may remember the cdf at the corners.
pub fn log_ratio(
    law: &dyn PairLaw,
    a: &Span,
    b: &Span,
    mut corner: impl FnMut(usize, usize, &dyn Fn() -> f64) -> f64,
) -> f64 {
    let width = |[low, high]: [Edge; 2]| between(low.level, high.level);
    let (mass, area) = match (a.ends, b.ends) {
        (None, None) => return law.log_pdf(a.middle, b.middle).max(log(f64::MIN_POSITIVE)),
        (Some(ends), None) | (None, Some(ends)) => {
            let given = if a.ends.is_some() { b.middle } else { a.middle };
            let [low, high] = ends.map(|end| match end.level.is_one() || is_zero(end) {
                true => end.level,
                false => law.hfunc(given, end),
            });
            (between(low, high), width(ends))
        }
        (Some(first), Some(second)) => {
            let mut at = |i: usize, j: usize| match (first[i], second[j]) {
                (u, v) if is_zero(u) || is_zero(v) => 0.0,
                (u, v) if u.level.is_one() || v.level.is_one() => {
                    u.level.probability() * v.level.probability()
                }
                (u, v) => corner(i, j, &|| law.cdf(u, v)),
            };
            ((at(1, 1) - at(0, 1) - at(1, 0) + at(0, 0)).abs(), width(first) * width(second))
        }
    };
    match mass > TINY {
        true => log(mass / area),
        false => law.log_pdf(a.middle, b.middle).max(log(f64::MIN_POSITIVE)).min(log(TINY / area)),
    }
}
