//! The standard errors of the Gaussian and t copulas' correlations, and of ν.

use libm::{atanh, tanh};

use super::Scores;
use super::likelihood::{maximise, scores};
use super::pairwise::{Law, STRONGEST, Tied, is_tied, likeliest, normal_scores, spans};
use crate::kinds::families::errors::{Influence, Trial, accumulate, batch};
use crate::kinds::families::intervals::Table;
use crate::kinds::families::ranks::panel;
use crate::kinds::families::{Correlation, Method, Ranks, Request};
use crate::numeric::ranks::MISSING;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::{memory, parallel};

/// Those of the correlations at the frame's pairs. `completed` has the normal scores of vectors with
/// missing values.
pub fn of_correlations(
    ranks: &Ranks,
    (rho, nu): (&Square, Option<f64>),
    completed: Option<&[Vec<f64>]>,
    threads: usize,
) -> Result<Vec<f64>> {
    let (frame, pairs) = (ranks.frame, memory::try_collect(ranks.frame.pairs().map(Ok))?);
    let by_table = ranks.is_coarse() || nu.is_some() && frame.size() == 2;
    let tied = by_table.then(|| Tied::new(ranks)).transpose()?;
    let levels = tied.as_ref().map(|tied| -> Result<_> {
        Ok([spans(&tied.classes, nu, false)?, spans(&tied.classes, nu, true)?])
    });
    let (levels, series) =
        (levels.transpose()?, (frame.window > 1).then(|| normal_scores(ranks)).transpose()?);
    // Under t, a pair of many columns has the error of an M-estimate of scatter (Tyler, 1983).
    let size = if ranks.is_coarse() { 2.0 } else { frame.size() as f64 };
    let inflation = nu.map_or(1.0, |nu| 1.0 + 2.0 / (nu + size));
    parallel::map(threads, pairs.len(), |index| {
        let pair = pairs[index];
        let rho = rho[pair.0][pair.1];
        let rest = (1.0 - rho) * (1.0 + rho);
        Ok(match (tied.as_ref().zip(levels.as_ref()), &series, completed) {
            _ if rest == 0.0 => 0.0,
            (Some((tied, [plain, nudged])), ..) if is_tied(ranks, pair) || frame.size() == 2 => {
                let x = atanh(rho).clamp(-STRONGEST, STRONGEST);
                let laws = [-0.01, 0.01].map(|step| Law::new(tanh(x + step), nu));
                let (spans, nudged) = (tied.sides(plain, pair), tied.sides(nudged, pair));
                let trials = laws.each_ref().map(|law| Trial { law, spans, nudged });
                let mut influence = Influence::new(ranks.len())?;
                influence.add_pair(
                    ranks,
                    (pair, &Table::new(ranks, &tied.classes, pair)?),
                    trials,
                    0.02,
                )?;
                rest * influence.standard_error(ranks)
            }
            (_, Some(scores), _) => in_series(ranks, scores, pair, rho),
            (_, _, Some(scores)) => with_gaps(ranks, scores, pair, rho)?,
            // The bound of Klaassen and Wellner (1997), which normal scores attain.
            _ => rest * (inflation / ranks.rows() as f64).sqrt(),
        })
    })
}

/// From the batch sums of a correlation's influence, xy − ρ(x² + y²)/2.
fn in_series(ranks: &Ranks, scores: &[Vec<f64>], (early, late): (usize, usize), rho: f64) -> f64 {
    let (lag, length) = (late / ranks.frame.dim, batch(ranks));
    let (x, y) = (&scores[early][..ranks.len() - lag], &scores[late % ranks.frame.dim][lag..]);
    let (mut rows, mut squares, mut total) = (ranks.pair_rows(early, late).peekable(), 0.0, 0.0);
    for (number, (xs, ys)) in x.chunks(length).zip(y.chunks(length)).enumerate() {
        let (mut product, mut square) = (0.0, 0.0);
        if ranks.has_gaps() {
            while let Some((row, _)) = rows.next_if(|rows| rows.0 < (number + 1) * length) {
                product += x[row] * y[row];
                square += 0.5 * (x[row] * x[row] + y[row] * y[row]);
            }
        } else {
            (product, square) = (dot(xs, ys), 0.5 * (dot(xs, xs) + dot(ys, ys)));
        }
        squares += (product - rho * square) * (product - rho * square);
        total += square;
    }
    squares.sqrt() / total
}

/// From the information in a normal pair whose means and scales are unknown too, as margins are.
fn with_gaps(ranks: &Ranks, scores: &[Vec<f64>], (i, j): (usize, usize), rho: f64) -> Result<f64> {
    let (mut information, scale) = ([[0.0; 5]; 5], 1.0 / (1.0 - rho * rho));
    for (row, (&x, &y)) in scores[i].iter().zip(&scores[j]).enumerate() {
        let (a, b) = (scale * (x - rho * y), scale * (y - rho * x));
        let slopes = match [i, j].map(|column| ranks.columns[column].twice[row] != MISSING) {
            [true, true] => [a, b, a * x - 1.0, b * y - 1.0, a * b + rho * scale],
            [true, false] => [x, 0.0, x * x - 1.0, 0.0, 0.0],
            [false, true] => [0.0, y, 0.0, y * y - 1.0, 0.0],
            [false, false] => continue,
        };
        for (sums, first) in information.iter_mut().zip(slopes) {
            sums.iter_mut().zip(slopes).for_each(|(sum, second)| *sum += first * second);
        }
    }
    Ok(1.0 / Square::new(5, |i, j| information[i][j])?.cholesky()?.lower[4][4])
}

/// From the profile likelihood of 1/ν, which is regular up to the Gaussian copula.
pub fn of_nu(ranks: &Ranks, rho: &Correlation, nu: f64, request: Request) -> Result<f64> {
    let (step, columns) = (0.004 + 0.02 / nu, ranks.distinct()?.0);
    let least = (1.0 / nu - step).max(1e-3);
    let sides = [1.0 / least, 1.0 / (least + 2.0 * step)];
    if columns.len() < 2 {
        return Ok(f64::NAN);
    }
    let influence = match ranks.is_coarse() {
        true => on_nu_with_ties(ranks, &columns, &rho.matrix, sides)?,
        false => on_nu(ranks, &columns, rho.select(&columns)?.matrix, sides, request.method)?,
    };
    Ok(nu * nu * influence.standard_error(ranks))
}

fn on_nu(
    ranks: &Ranks,
    columns: &[usize],
    mut matrix: Square,
    sides: [f64; 2],
    method: Method,
) -> Result<Influence> {
    let (size, rows, distance) = (columns.len(), ranks.rows(), 1.0 / sides[1] - 1.0 / sides[0]);
    let (mut influence, mut z) = (Influence::new(rows)?, memory::filled(size, 0.0)?);
    let empty = |&index: &usize| memory::filled(ranks.column(index).count + 1, 0.0);
    let mut slopes = memory::try_collect(columns.iter().map(empty))?;
    let rank = |index: usize, row: usize| ranks.twice(index, row) as usize / 2;
    for (nu, weight) in sides.into_iter().zip([-1.0 / distance, 1.0 / distance]) {
        let law = Scores::new(Some(nu));
        let scores = scores(ranks, columns, law)?;
        if method != Method::Shrinkage {
            maximise(&scores, law, &mut matrix, 1e-6)?;
        }
        let factor = matrix.cholesky()?;
        let (joint, log_root) = (law.log_density(size), 0.5 * factor.log_determinant());
        for row in 0..rows {
            z.iter_mut().zip(&scores).for_each(|(z, column)| *z = column[row]);
            factor.whiten(&mut z);
            let square = dot(&z, &z);
            factor.substitute_back(&mut z);
            influence.rows[row] += weight * (joint(square.sqrt()) - log_root);
            for (place, &index) in columns.iter().enumerate() {
                let (x, pull) = (scores[place][row], z[place] * (nu + size as f64) / (nu + square));
                let margin = law.log_pdf(x);
                influence.rows[row] -= weight * margin;
                slopes[place][rank(index, row)] +=
                    weight * ((nu + 1.0) * x / (nu + x * x) - pull) * libm::exp(-margin);
            }
        }
    }
    influence.information = dot(&influence.rows, &influence.rows);
    for (slopes, &index) in slopes.iter_mut().zip(columns) {
        accumulate(slopes, rows as f64);
        influence
            .rows
            .iter_mut()
            .enumerate()
            .for_each(|(row, sum)| *sum += slopes[rank(index, row)]);
    }
    Ok(influence)
}

fn on_nu_with_ties(
    ranks: &Ranks,
    columns: &[usize],
    rho: &Square,
    sides: [f64; 2],
) -> Result<Influence> {
    let (tied, mut influence) = (Tied::new(ranks)?, Influence::new(ranks.len())?);
    let both = |nu: f64| -> Result<_> {
        Ok([spans(&tied.classes, Some(nu), false)?, spans(&tied.classes, Some(nu), true)?])
    };
    let levels = [both(sides[0])?, both(sides[1])?];
    for pair in panel(columns) {
        let table = Table::new(ranks, &tied.classes, pair)?;
        let law = |side: usize| -> Result<Law> {
            let (nu, start) = (Some(sides[side]), atanh(rho[pair.0][pair.1]));
            Ok(Law::new(
                tanh(likeliest(&table, tied.sides(&levels[side][0], pair), nu, start)?.0),
                nu,
            ))
        };
        let laws = [law(0)?, law(1)?];
        let trials = [0, 1].map(|side| {
            let [spans, nudged] = levels[side].each_ref().map(|levels| tied.sides(levels, pair));
            Trial { law: &laws[side], spans, nudged }
        });
        influence.add_pair(ranks, (pair, &table), trials, 1.0 / sides[1] - 1.0 / sides[0])?;
    }
    Ok(influence)
}
