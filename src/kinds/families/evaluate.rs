//! A family at many points.

use super::inverse::{Law, Step};
use super::{Copula, Formulas, Parametric, Points};
use crate::interface::{Function, gather, pays_for_blocks};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::support::error::Result;
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

/// A row with a share nearer than this to 0 or 1 is transformed by itself, to keep its digits.
const RARE: f64 = 1e-5;

pub fn evaluate(model: &Parametric, function: Function, u: Matrix) -> Result<Vec<f64>> {
    let simd = Simd::detect(true);
    match pays_for_blocks(u) {
        true => evaluate_by(simd, model, function, u),
        false => evaluate_by(simd.with_rows::<1>(), model, function, u),
    }
}

fn evaluate_by<const N: usize>(
    simd: Simd<N>,
    model: &Parametric,
    function: Function,
    u: Matrix,
) -> Result<Vec<f64>>
where
    dyn Copula: Formulas<N>,
{
    function.by_columns(simd, model, u, |columns| {
        let (copula, points) = (&*model.copula, Points { simd, columns });
        match function {
            Function::Cdf => Formulas::<N>::cdfs(copula, points),
            _ => copula.prepare().and_then(|()| Formulas::<N>::log_pdfs(copula, points)),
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
    // Under t, tails can be too steep for tables, and a coordinate that the earlier ones determine
    // must not add to their spread.
    let is_singular = || {
        let is_determined = |index| model.lower().is_some_and(|lower| lower[index][index] == 0.0);
        (0..u.dim()).any(is_determined)
    };
    let suits = !model.parameters.nu.is_some_and(|nu| nu < 1.0 || is_singular());
    let Some(law) = (if suits { model.law()? } else { None }) else {
        (0..u.rows()).for_each(|row| one(row, out));
        return Ok(());
    };
    law.expect(u.rows())?;
    let simd = Simd::detect(true);
    match pays_for_blocks(u) {
        true => transform_by(simd, (model, law), u, out, &mut one),
        false => transform_by(simd.with_rows::<1>(), (model, law), u, out, &mut one),
    }
}

/// Leaves the rows that are too far out to `one`.
fn transform_by<const N: usize>(
    simd: Simd<N>,
    (model, law): (&Parametric, &Law),
    u: Matrix,
    out: &mut MatrixMut,
    one: &mut dyn FnMut(usize, &mut MatrixMut),
) -> Result<()>
where
    dyn Copula: Formulas<N>,
{
    // An Archimedean copula starts from the t of its first coordinate.
    let known = usize::from(matches!(law, Law::Clayton(_) | Law::Newton(_)));
    let (mut columns, far) = (memory::filled(u.dim(), [0.5; N])?, law.far());
    for start in (0..u.rows()).step_by(N) {
        let mut marks = gather(u, start, (RARE, 1.0 - RARE), &mut columns);
        let (used, mut first, mut values) = (N.min(u.rows() - start), columns[0], [0.0; N]);
        if known == 1 {
            columns[0] = Formulas::<N>::first_log_ts(&*model.copula, simd, &first);
            for (log_t, mark) in columns[0].iter_mut().zip(&mut marks) {
                (*log_t, *mark) = if log_t.abs() < far { (*log_t, *mark) } else { (0.0, f64::NAN) };
            }
        }
        let mut sum = law.start(simd, &columns[..known]);
        for (index, marginal) in model.marginals.iter().cycle().enumerate().take(u.dim()) {
            if index >= known {
                let is_flipped = model.parameters.rotation.flips(index);
                let step = Step { marginal, is_flipped, lower: model.lower(), used };
                law.next(simd, step, &mut columns[..=index], &mut sum, &mut values);
            }
            // The first share is its own level, to the last digit.
            if index == 0 {
                marginal.apply(simd, &mut first);
            }
            out.set_column(start, index, &(if index == 0 { &first } else { &values })[..used]);
        }
        let left = (start..).zip(&marks[..used]).filter(|(_, mark)| mark.is_nan());
        left.for_each(|(row, _)| one(row, out));
    }
    Ok(())
}
