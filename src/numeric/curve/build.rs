//! Fitting a curve's polynomials, and checking each against the function.

use std::f64::consts::PI;

use super::{Bracket, Cell, Curve, Mesh, PARTS};
use crate::numeric::special::polynomial;
use crate::support::error::Result;
use crate::support::memory;

/// What is not met within this many cells, or in cells this narrow, is left to the function.
const MOST_CELLS: usize = 6000;
const NARROWEST: f64 = 1e-8;

pub type Exact<'a> = &'a dyn Fn(f64, Bracket) -> f64;

/// The ends of a cell, each an argument and its value.
type Span = [(f64, f64); 2];

impl Curve {
    /// One that can locate an argument, but has no cells yet.
    fn empty(Mesh { least, octaves, bits, .. }: Mesh) -> Self {
        Self { cells: Vec::new(), slots: octaves << bits, first: least.to_bits(), shift: 52 - bits }
    }

    fn edge(&self, slot: u64) -> f64 {
        f64::from_bits(self.first + (slot << self.shift))
    }

    /// What [`Self::at`] would give if the mesh does not refine, from the argument's cell alone.
    pub(super) fn alone(mesh: Mesh, exact: Exact, argument: f64) -> Option<f64> {
        let curve = Self::empty(mesh);
        let (index, position) = curve.locate(argument);
        let slot = Some(index / 2).filter(|&slot| slot < curve.slots)?;
        let edges = [slot, slot + 1].map(|slot| curve.edge(slot).copysign(argument));
        let cell = fit(edges.map(|edge| (edge, exact(edge, None))), mesh.tolerance, exact)?;
        Some(cell.0[0] + cell.rise(position))
    }

    pub(super) fn new(mesh: Mesh, exact: Exact) -> Result<Self> {
        let curve = Self::empty(mesh);
        let (slots, edge) = (curve.slots, |slot: usize| curve.edge(slot as u64));
        let point = |argument: f64| (argument, exact(argument, None));
        let edges = (0..slots as usize + 1).map(|slot| [point(edge(slot)), point(-edge(slot))]);
        let edges = memory::collect(edges)?;
        let span = |index: usize| [edges[index / 2][index % 2], edges[index / 2 + 1][index % 2]];
        let mut waiting = memory::collect((0..2 * slots as usize).map(|i| (i, span(i))))?;
        let mut cells = memory::filled(waiting.len() + 2, Cell::EMPTY)?;
        let mut next = 0;
        while let Some(&(index, [start, end])) = waiting.get(next) {
            next += 1;
            let width = (end.0 - start.0) / PARTS as f64;
            if let Some(cell) = fit([start, end], mesh.tolerance, exact) {
                cells[index] = cell;
            } else if mesh.refines && cells.len() < MOST_CELLS && width / start.0 > NARROWEST {
                cells[index].0[1] = cells.len() as f64;
                let mut left = start;
                for part in 1..=PARTS {
                    let right = point(start.0 + part as f64 * width);
                    memory::push(&mut waiting, (cells.len(), [left, right]))?;
                    memory::push(&mut cells, Cell::EMPTY)?;
                    left = right;
                }
            }
        }
        Ok(Self { cells, ..curve })
    }
}

/// A line, or else the polynomial through the Chebyshev-Lobatto points, if it is monotone and
/// meets the function between them.
fn fit([(start, first), (end, last)]: Span, tolerance: f64, exact: Exact) -> Option<Cell> {
    let rise = last - first;
    let bracket = Some((first.min(last), first.max(last)));
    // A position as the argument rounds it, and the rise up to there.
    let point = |node: f64| {
        let argument = start + (end - start) * 0.5 * (1.0 - libm::cos(node * PI / 7.0));
        ((argument - start) / (end - start), exact(argument, bracket) - first)
    };
    let rounding = 8.0 * f64::EPSILON * first.abs().max(last.abs()) + f64::MIN_POSITIVE;
    let checks = [0.5, 3.5, 5.5].map(point);
    let meets = |cell: &Cell, tolerance: f64| {
        rise.is_finite() && checks.iter().all(|&(t, y)| (cell.rise(t) - y).abs() <= tolerance)
    };
    let line = Cell([first, rise, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);
    if meets(&line, rounding) {
        return Some(line);
    }
    let mut cell = Cell(interpolate(std::array::from_fn(|node| match node {
        0 => (0.0, 0.0),
        7 => (1.0, rise),
        _ => point(node as f64),
    })));
    cell.0[0] = first;
    cell.0[1] += rise - cell.rise(1.0);
    let slope: [f64; 7] = std::array::from_fn(|k| (k + 1) as f64 * cell.0[k + 1] / rise);
    let monotone = (0..=16).all(|step| polynomial(&slope, f64::from(step) / 16.0) > 0.3);
    (monotone && meets(&cell, tolerance * rise.abs() + rounding)).then_some(cell)
}

/// The coefficients of the polynomial through the points, by Newton's divided differences.
fn interpolate(points: [(f64, f64); 8]) -> [f64; 8] {
    let (t, mut c) = (points.map(|point| point.0), points.map(|point| point.1));
    for order in 1..8 {
        for k in (order..8).rev() {
            c[k] = (c[k] - c[k - 1]) / (t[k] - t[k - order]);
        }
    }
    for node in (0..7).rev() {
        for k in node..7 {
            c[k] -= t[node] * c[k + 1];
        }
    }
    c
}
