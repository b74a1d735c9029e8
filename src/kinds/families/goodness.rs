//! A test of fit: the Cramér-von Mises distance of the empirical copula from the fitted one, against
//! its parametric bootstrap (Genest, Rémillard and Beaudoin, 2009).

use std::sync::Arc;

use super::choice::Choice;
use super::intervals::{Table, classes};
use super::ranks::{RankedColumn, panel};
use super::{Copula, Family, Method, Parameters, Ranks, Request};
use crate::numeric::level::Level;
use crate::numeric::random::{Key, Purpose, Rng, uniform};
use crate::numeric::ranks::MISSING;
use crate::numeric::sort::rank;
use crate::support::error::Result;
use crate::support::{memory, parallel, watch};

/// Above this Kendall's tau, θ is clear of its range's end, and a search from near it is enough.
const CLEAR_TAU: f64 = 0.1;
/// The distance is taken at about this many points of a pair at most.
const MOST_POINTS: usize = 2000;

/// The share of `replications` samples from the fitted copula that are at least as far from their
/// own fit as the data is, which counts as one more.
pub fn p_value(ranks: &Ranks, choice: &Choice, replications: usize, seed: u64) -> Result<f64> {
    let Choice { family, request, estimate } = choice;
    let pairs = panel(&ranks.varying()?);
    let observed = distance(ranks, &pairs, *family, &estimate.parameters)?;
    let copula = family.parametrisation.copula(ranks.frame.size(), &estimate.parameters)?;
    copula.prepare()?;
    let is_regular =
        request.method == Method::Likelihood && family.has("theta") && ranks.tau()? > CLEAR_TAU;
    let method = if is_regular { Method::Nearby } else { request.method };
    let exceeds = parallel::map(request.threads, replications, |number| {
        watch::stage(format_args!("bootstrap {} of {replications}", number + 1))?;
        let rng = Key { seed, id: 1 }.rng(Purpose::Search, number as u64);
        let sample = replicate(ranks, &*copula, rng)?;
        let refit =
            family.parametrisation.fit(&sample, Request { threads: 1, method, ..*request })?;
        Ok(distance(&sample, &pairs, *family, &refit.parameters)? >= observed * (1.0 - 1e-9))
    })?;
    Ok((1 + exceeds.into_iter().filter(|&exceeds| exceeds).count()) as f64
        / (1 + replications) as f64)
}

/// A sample from the copula with the data's gaps and, rank for rank, its ties (Kojadinovic, 2017).
fn replicate(ranks: &Ranks, copula: &dyn Copula, mut rng: Rng) -> Result<Ranks> {
    let (frame, dim) = (ranks.frame, ranks.frame.dim);
    let (mut path, mut memory) =
        (memory::reserve(ranks.len() * dim)?, memory::filled(frame.size(), 0.0)?);
    for row in 0..ranks.len() {
        let context = frame.context().min(row * dim);
        let first = row * dim - context;
        for index in 0..context + dim {
            if index >= context {
                let share = Level::new(uniform(&mut rng));
                path.push(if index == 0 { share } else { copula.hinv(&memory, index, share) });
            }
            copula.condition(&mut memory, index, path[first + index]);
        }
    }
    let columns = ranks.columns.iter().enumerate().map(|(index, column)| {
        let mut sorted = memory::copy(&column.twice)?;
        sorted.sort_unstable();
        // Missing values sort first in both.
        let values = column.twice.iter().zip(path[index..].iter().step_by(dim));
        let mut twice = rank(
            values.map(|(&twice, level)| if twice == MISSING { -1.0 } else { level.below() }),
        )?
        .ranks;
        twice.iter_mut().for_each(|rank| *rank = sorted[*rank as usize]);
        Ok(RankedColumn { twice, ..*column })
    });
    Ranks::new(frame, memory::try_collect(columns)?)
}

/// The sum over the pairs and their rows of the squared difference of the two distribution functions.
fn distance(
    ranks: &Ranks,
    pairs: &[(usize, usize)],
    family: Family,
    parameters: &Parameters,
) -> Result<f64> {
    let (classes, mut sum) = (classes(ranks)?, 0.0);
    for &(a, b) in pairs {
        let rho =
            parameters.rho.as_ref().map(|rho| rho.select(&[a, b]).map(Arc::new)).transpose()?;
        let copula = family.parametrisation.copula(2, &Parameters { rho, ..*parameters })?;
        let table = Table::new(ranks, &classes, ranks.frame.first_alike(a, b))?;
        let rows: f64 = table.cells.iter().map(|cell| cell.1).sum();
        // A Fenwick tree counts the rows so far by their second value.
        let mut tree = memory::filled(table.sides[1].ends.len() + 1, 0.0)?;
        let (step, mut number) = (table.cells.len().div_ceil(MOST_POINTS), 0);
        for run in table.cells.chunk_by(|a, b| a.0[0] == b.0[0]) {
            for &([_, class], count) in run {
                let mut place = class as usize + 1;
                while place < tree.len() {
                    tree[place] += count;
                    place += place & place.wrapping_neg();
                }
            }
            for &(cell, count) in run {
                // Of the cells with one row, each `step`-th stands for the others.
                number += usize::from(count == 1.0);
                if count == 1.0 && number % step != 0 {
                    continue;
                }
                let (mut place, mut below) = (cell[1] as usize + 1, 0.0);
                while place > 0 {
                    below += tree[place];
                    place &= place - 1;
                }
                let point = [0, 1].map(|side| {
                    let ends = &table.sides[side].ends;
                    Level::new(
                        f64::from(ends[cell[side] as usize]) / f64::from(ends[ends.len() - 1] + 1),
                    )
                });
                let difference = below / rows - copula.cdf(&point)?;
                sum += if count == 1.0 { step as f64 } else { count } * difference * difference;
            }
        }
    }
    Ok(sum)
}
