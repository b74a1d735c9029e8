//! The inverse of Rosenblatt's transform. Given the columns before it, a column's score has a
//! mixture of normal laws, whose quantile is found by Halley's method.

use super::Mixture;
use super::chances::{exp, relative_weights};
use crate::numeric::BLOCK;
use crate::numeric::level::Level;
use crate::numeric::normal::{self, Tables};
use crate::numeric::simd::Simd;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::matrix::{Matrix, MatrixMut};
use crate::support::memory;

/// A column's law in one component.
#[derive(Clone, Copy)]
struct Term {
    weight: f64,
    mean: f64,
    inverse_sd: f64,
}

pub fn transform(model: &Mixture, u: Matrix, out: &mut MatrixMut) -> Result<()> {
    let (prepared, components, dim) = (model.prepared()?, &model.components, u.dim());
    let (count, simd) = (components.len(), Simd::detect(true));
    let log_pivots = memory::collect((0..dim * count).map(|index| {
        let column = index / count;
        libm::log(components[index % count].factor.lower[column][column])
    }))?;
    let log_weights = memory::collect(components.iter().map(|one| libm::log(one.weight)))?;
    let (mut white, mut terms) = (memory::filled(count * dim, 0.0)?, memory::reserve(count)?);
    let (mut logs, mut means, mut weights) = ([0.0; BLOCK], [0.0; BLOCK], [0.0; BLOCK]);
    for row in 0..u.rows() {
        logs[..count].copy_from_slice(&log_weights);
        for (column, margin) in prepared.margins.iter().enumerate() {
            for (index, one) in components.iter().enumerate() {
                let before = &white[index * dim..][..column];
                means[index] = one.mean[column] + dot(&one.factor.lower[column], before);
            }
            let share = Level::new(u.get(row, column));
            let (score, level) = if column == 0 {
                (margin.score(share).0, share)
            } else {
                relative_weights(simd, &logs[..count], &mut weights);
                let negligible = 1e-13 * share.tail();
                terms.clear();
                terms.extend((0..count).filter(|&index| weights[index] > negligible).map(
                    |index| {
                        let inverse_sd = 1.0 / components[index].factor.lower[column][column];
                        Term { weight: weights[index], mean: means[index], inverse_sd }
                    },
                ));
                let score = quantile(&prepared.normal, simd, &mut terms, share);
                (score, margin.level(score))
            };
            out.set(row, column, model.marginals[column].at(level));
            for (index, one) in components.iter().enumerate() {
                let z = (score - means[index]) / one.factor.lower[column][column];
                white[index * dim + column] = z;
                logs[index] -= 0.5 * z * z + log_pivots[column * count + index];
            }
        }
    }
    Ok(())
}

/// Seeks the score at which Φ⁻¹(F), which is nearly linear, meets that of `share`.
fn quantile(tables: &Tables, simd: Simd, terms: &mut [Term], share: Level) -> f64 {
    let (goal, total) = (tables.quantile.at(share), terms.iter().map(|t| t.weight).sum::<f64>());
    let (mut low, mut high, mut z) = (f64::MAX, f64::MIN, 0.0);
    for term in terms.iter_mut() {
        term.weight /= total;
        let own = term.mean + goal / term.inverse_sd;
        (low, high, z) = (low.min(own), high.max(own), z + term.weight * own);
    }
    let mut heights = [0.0; BLOCK];
    for _ in 0..200 {
        if high - low <= 1e-13 * (1.0 + z.abs()) {
            break;
        }
        for (height, term) in heights.iter_mut().zip(&*terms) {
            *height = normal::log_pdf((z - term.mean) * term.inverse_sd);
        }
        exp(simd, &mut heights, terms.len());
        let (mut tails, mut slope, mut bend) = ((0.0, 0.0), 0.0, 0.0);
        for (term, height) in terms.iter().zip(&heights) {
            let t = (z - term.mean) * term.inverse_sd;
            let tail = if *height > 1e-17 * share.tail() { tables.cdf.at(t).tail() } else { 0.0 };
            let (below, above) = if t < 0.0 { (tail, 1.0 - tail) } else { (1.0 - tail, tail) };
            tails = (tails.0 + term.weight * below, tails.1 + term.weight * above);
            let density = term.weight * height * term.inverse_sd;
            (slope, bend) = (slope + density, bend - density * t * term.inverse_sd);
        }
        let found = tables.quantile.at(Level::from_tails(tails));
        *(if found < goal { &mut low } else { &mut high }) = z;
        let rate = slope / libm::exp(normal::log_pdf(found));
        let newton = (found - goal) / rate;
        let bent = 0.5 * newton * (bend / slope + found * rate);
        let next = z - newton / (1.0 - bent.clamp(-0.5, 0.5));
        if (found - goal).abs() < 1e-5 && bent.abs() < 1e-4 {
            return next;
        }
        z = if low < next && next < high && bent.abs() < 2.0 { next } else { 0.5 * (low + high) };
    }
    z
}
