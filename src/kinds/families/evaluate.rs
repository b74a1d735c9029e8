//! A family at many points.

use super::conditional::Tables;
use super::{Parametric, Points};
use crate::interface::{Function, gather, pays_for_blocks};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

/// This many points pay for tables of quantiles.
const MANY: usize = 1000;
/// A row with a share nearer than this to 0 or 1 is transformed by itself, to keep its digits.
const RARE: f64 = 1e-5;

pub fn evaluate(model: &Parametric, function: Function, u: Matrix) -> Result<Vec<f64>> {
    function.by_blocks(model, u, &|simd, columns: &mut [Column]| {
        let points = Points { simd, columns, are_many: u.rows() >= MANY };
        match function {
            Function::Cdf => model.copula.cdfs(points),
            _ => model.copula.prepare().and_then(|()| model.copula.log_pdfs(points)),
        }
    })
}

pub fn transform(model: &Parametric, u: Matrix, out: &mut MatrixMut) -> Result<()> {
    model.copula.prepare()?;
    let (mut memory, mut point) =
        (memory::filled(u.dim(), 0.0)?, memory::filled(u.dim(), Level::HALF)?);
    let mut one = |row: usize, out: &mut MatrixMut| {
        point.iter_mut().zip(u.row(row)).for_each(|(level, u)| *level = Level::new(u));
        model.copula.transform(&mut memory, &mut point);
        let pairs = point.iter().zip(model.marginals.iter().cycle());
        for (index, (&level, marginal)) in pairs.enumerate() {
            out.set(row, index, marginal.at(level));
        }
    };
    let pays = pays_for_blocks(u) && (u.rows() >= MANY || !model.is_elliptical());
    let tables = if pays { Tables::for_shares(model, Simd::detect(true))? } else { None };
    let Some(mut tables) = tables else {
        (0..u.rows()).for_each(|row| one(row, out));
        return Ok(());
    };
    for first in (0..u.rows()).step_by(BLOCK) {
        let mut marks = gather(u, first, (RARE, 1.0 - RARE), tables.shares());
        let rows = first..u.rows().min(first + BLOCK);
        tables.transform(model, rows.clone(), &mut marks, out);
        rows.zip(&marks).filter(|(_, mark)| mark.is_nan()).for_each(|(row, _)| one(row, out));
    }
    Ok(())
}
