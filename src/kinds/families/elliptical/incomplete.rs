//! The Gaussian copula of vectors whose values are missing at random, by the stochastic EM
//! algorithm.
//!
//! A sweep draws the scores of missing and of tied values given the rest of their row, ranks each
//! completed column anew, and takes the correlations of its normal scores. So a column that is
//! missing where its neighbour is high gets its observed values' ranks among all rows.

use super::Scores;
use super::likelihood::{rebuilt, scorer};
use super::pairwise::{correlation, normal_scores, repaired};
use crate::kinds::families::intervals::Classes;
use crate::kinds::families::{Frame, Ranks};
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::random::{Key, Purpose, Rng, uniform};
use crate::numeric::ranks::{MISSING, pseudo_obs};
use crate::numeric::sort::{lexicographic, rank};
use crate::numeric::square::{Factor, Square};
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::{limits, memory, parallel};

const NO_CLASS: u32 = u32::MAX;
/// Keeps the matrix invertible when a column repeats another.
const RIDGE: f64 = 1e-7;

pub struct Completion {
    pub matrix: Square,
    pub log_likelihood: f64,
    /// The number of correlations that were estimated.
    pub count: usize,
    /// For each column, the ranks from 0 that its sorted values have among all rows; empty if it is
    /// constant or lacks none.
    pub positions: Vec<Vec<f64>>,
    /// Each column's normal scores under those ranks, with 0 for a missing value.
    pub scores: Vec<Vec<f64>>,
}

/// One column that varies.
struct Latent {
    classes: Classes,
    /// Each row's class, and its present score.
    class: Vec<u32>,
    scores: Vec<f64>,
    /// The scores that part the classes, from −∞ to ∞.
    bounds: Vec<f64>,
    /// The ranks of the sorted values in this sweep, and their sums over those that count.
    ranks: Vec<u32>,
    sums: Vec<f64>,
}

impl Latent {
    fn is_tied(&self, class: usize) -> bool {
        self.classes.ends[class] - self.classes.start(class) > 1
    }

    /// Replaces the scores by those of their ranks.
    fn rank_anew(&mut self, normal_scores: &[f64]) -> Result<()> {
        let ranks = rank(self.scores.iter().copied())?.ranks;
        let mut observed = memory::filled(ranks.len(), false)?;
        for ((score, &rank), &class) in self.scores.iter_mut().zip(&ranks).zip(&self.class) {
            (*score, observed[rank as usize]) = (normal_scores[rank as usize], class != NO_CLASS);
        }
        self.ranks.clear();
        self.ranks.extend((0..ranks.len() as u32).filter(|&rank| observed[rank as usize]));
        for class in 1..self.classes.ends.len() {
            let first = self.classes.start(class) as usize;
            let [below, above] = [first - 1, first].map(|i| normal_scores[self.ranks[i] as usize]);
            self.bounds[class] = below.midpoint(above);
        }
        Ok(())
    }
}

/// The law of a row's missing scores given the others, for the inverse P of the correlations.
struct Gaps {
    places: Vec<usize>,
    /// Cholesky's factor L of their block of P.
    factor: Factor,
    /// −L⁻¹·P·z, with 0 for the missing scores in z.
    white: Vec<f64>,
}

impl Gaps {
    fn new(size: usize) -> Result<Self> {
        let (places, white) = (memory::reserve(size)?, memory::reserve(size)?);
        Ok(Self { places, factor: Factor::with_room(size)?, white })
    }

    /// Sets the missing scores in `z` to 0.
    fn condition(&mut self, columns: &[Latent], row: usize, inverse: &Square, z: &mut [f64]) {
        self.places.clear();
        self.places.extend((0..z.len()).filter(|&index| columns[index].class[row] == NO_CLASS));
        self.places.iter().for_each(|&index| z[index] = 0.0);
        let Self { places, factor, white } = self;
        factor.factorise(places.len(), |i, j| inverse[places[i]][places[j]]);
        white.clear();
        white.extend(places.iter().map(|&index| -dot(&inverse[index], z)));
        factor.whiten(white);
    }

    fn draw(&mut self, z: &mut [f64], mut noise: impl FnMut() -> f64) {
        self.white.iter_mut().for_each(|white| *white += noise());
        self.factor.substitute_back(&mut self.white);
        self.places.iter().zip(&self.white).for_each(|(&index, &score)| z[index] = score);
    }
}

/// The inverse of a correlation matrix, and the logarithm of its determinant.
fn inverted(matrix: &Square) -> Result<(Square, f64)> {
    let ridged = |i: usize, j: usize| if i == j { 1.0 } else { matrix[i][j] * (1.0 - RIDGE) };
    let factor = Square::new(matrix.size(), ridged)?.cholesky()?;
    let columns = factor.inverse()?.transposed()?;
    Ok((columns.times_transposed(&columns)?, factor.log_determinant()))
}

/// Draws every row's missing scores at once, and its tied ones in turn.
fn draw(
    columns: &mut [Latent],
    matrix: &Square,
    rng: &mut Rng,
    quantile: &dyn Fn(Level) -> f64,
) -> Result<()> {
    let (inverse, mut gaps) = (inverted(matrix)?.0, Gaps::new(columns.len())?);
    let mut z = memory::filled(columns.len(), 0.0)?;
    for row in 0..columns[0].scores.len() {
        z.iter_mut().zip(&*columns).for_each(|(z, column)| *z = column.scores[row]);
        gaps.condition(columns, row, &inverse, &mut z);
        gaps.draw(&mut z, || quantile(Level::new(uniform(rng))));
        for (index, column) in columns.iter_mut().enumerate() {
            let class = column.class[row] as usize;
            if column.class[row] != NO_CLASS && column.is_tied(class) {
                let variance = 1.0 / inverse[index][index];
                let (mean, sd) = (z[index] - variance * dot(&inverse[index], &z), variance.sqrt());
                let (low, high) = (column.bounds[class], column.bounds[class + 1]);
                let [from, to] = [low, high].map(|bound| normal::level((bound - mean) / sd));
                let score = mean + sd * quantile(from.toward(to, uniform(rng)));
                z[index] = score.max(low + 1e-12).min(high - 1e-12);
            }
            column.scores[row] = z[index];
        }
    }
    Ok(())
}

/// The scores' correlations. With few rows for so many columns, they are shrunk toward their mean.
fn correlations(columns: &[Latent]) -> Result<Square> {
    let (frame, first) = (Frame { dim: columns.len(), window: 1 }, &columns[0].scores);
    let square = dot(first, first);
    let matrix = frame.matrix(|i, j| Ok(dot(&columns[i].scores, &columns[j].scores) / square))?;
    if first.len() >= 3 * frame.dim {
        return Ok(matrix);
    }
    let mean = frame.pairs().map(|(i, j)| matrix[i][j]).sum::<f64>() / frame.pair_count() as f64;
    let weight = frame.dim as f64 / (frame.dim + first.len()) as f64;
    frame.matrix(|i, j| Ok(matrix[i][j] + weight * (mean - matrix[i][j])))
}

/// That of the observed scores, each row under its own part of the matrix.
fn log_likelihood(columns: &[Latent], matrix: &Square) -> Result<f64> {
    let ((inverse, log_determinant), mut gaps) = (inverted(matrix)?, Gaps::new(columns.len())?);
    let (mut z, mut sum) = (memory::filled(columns.len(), 0.0)?, 0.0);
    for row in 0..columns[0].scores.len() {
        z.iter_mut().zip(columns).for_each(|(z, column)| *z = column.scores[row]);
        gaps.condition(columns, row, &inverse, &mut z);
        let whole: f64 = (0..z.len()).map(|index| z[index] * dot(&inverse[index], &z)).sum();
        let square = whole - dot(&gaps.white, &gaps.white);
        sum += 0.5 * (dot(&z, &z) - square - log_determinant - gaps.factor.log_determinant());
    }
    Ok(sum)
}

pub fn fit(ranks: &Ranks, seed: u64, threads: usize) -> Result<Completion> {
    let (dim, rows, varying) = (ranks.frame.dim, ranks.rows(), ranks.varying()?);
    limits::check_matrix(dim)?;
    let (mut scores, mut positions) = (normal_scores(ranks)?, memory::filled(dim, Vec::new())?);
    if varying.len() < 2 {
        let matrix = Square::identity(dim)?;
        return Ok(Completion { matrix, log_likelihood: 0.0, count: 0, positions, scores });
    }
    // Sorted rows make the result independent of the data's order.
    let mut order =
        lexicographic(rows, dim, |row, column| ranks.columns[column].twice[ranks.start(row)])?;
    order.iter_mut().for_each(|row| *row = ranks.start(*row as usize) as u32);
    let mut columns = parallel::map(threads, varying.len(), |place| {
        let (column, scores) = (&ranks.columns[varying[place]], &scores[varying[place]]);
        let classes = Classes::new(column)?;
        let class = |&row: &u32| match column.twice[row as usize] {
            MISSING => NO_CLASS,
            _ => classes.of_row[row as usize],
        };
        let bound = |class: usize| match class {
            0 => f64::NEG_INFINITY,
            _ if class == classes.ends.len() => f64::INFINITY,
            _ => normal::quantile(column.level(2 * classes.start(class) + 1)),
        };
        Ok(Latent {
            class: memory::collect(order.iter().map(class))?,
            scores: memory::collect(order.iter().map(|&row| scores[row as usize]))?,
            bounds: memory::collect((0..classes.ends.len() + 1).map(bound))?,
            ranks: memory::reserve(column.count)?,
            sums: memory::filled(column.count, 0.0)?,
            classes,
        })
    })?;

    // The chain forgets its start at about the cube of the observed share, and slower with ties.
    let least = columns.iter().map(|column| column.sums.len()).min().unwrap_or(rows);
    let share = least as f64 / rows as f64;
    let warming =
        (8.0 / (share * share * share)).min(400.0) as usize + 30 * usize::from(ranks.is_coarse());
    let counted = warming.max(20);

    let frame = Frame { dim: varying.len(), window: 1 };
    // Rounding takes out what the order of the rows did to the sums.
    let rough = |i: usize, j: usize| correlation(ranks, &scores, (varying[i], varying[j]));
    let mut matrix =
        repaired(frame, frame.matrix(|i, j| Ok((rough(i, j) * 1e3).round() * 0.999e-3))?)?;
    let mut mean = Square::identity(frame.dim)?;
    let quantile = scorer(Scores::Normal, rows * (warming + counted))?;
    let of_rank = |rank: f64| quantile(pseudo_obs(rank + 1.0, rows));
    let table = memory::collect((0..rows).map(|rank| of_rank(rank as f64)))?;
    for sweep in 0..warming + counted {
        let mut rng = Key { seed, id: 0 }.rng(Purpose::Search, sweep as u64);
        draw(&mut columns, &matrix, &mut rng, &quantile)?;
        for column in &mut columns {
            if sweep == 0 || column.classes.ends.len() < rows {
                column.rank_anew(&table)?;
            }
        }
        matrix = correlations(&columns)?;
        if sweep >= warming {
            frame.pairs().for_each(|(i, j)| mean[i][j] += matrix[i][j]);
            for Latent { sums, ranks, .. } in &mut columns {
                sums.iter_mut().zip(ranks).for_each(|(sum, rank)| *sum += f64::from(*rank));
            }
        }
    }
    let mean = frame.matrix(|i, j| Ok(mean[i][j] / counted as f64))?;

    let mut places = memory::filled(dim, None)?;
    for (place, (column, &index)) in columns.iter_mut().zip(&varying).enumerate() {
        column.sums.iter_mut().for_each(|sum| *sum /= counted as f64);
        for ((score, &class), &row) in column.scores.iter_mut().zip(&column.class).zip(&order) {
            if let Some(&end) = column.classes.ends.get(class as usize) {
                let first = column.sums[column.classes.start(class as usize) as usize];
                *score = of_rank(first.midpoint(column.sums[end as usize - 1]));
                scores[index][row as usize] = *score;
            }
        }
        if column.sums.len() < rows {
            positions[index] = std::mem::take(&mut column.sums);
        }
        places[index] = Some((place, 1.0));
    }
    Ok(Completion {
        matrix: rebuilt(&mean, &places)?,
        log_likelihood: log_likelihood(&columns, &mean)?,
        count: frame.pair_count(),
        positions,
        scores,
    })
}

/// A sorted column as it would be with all its `rows`, from the `positions` of its observed values.
/// New values lie between untied neighbours if `interpolate`, and else repeat the nearer.
pub fn completed(
    sorted: &[f64],
    positions: &[f64],
    rows: usize,
    interpolate: bool,
) -> Result<Vec<f64>> {
    let is_tied = |index: usize| {
        sorted.get(index.wrapping_sub(1)) == Some(&sorted[index])
            || sorted.get(index + 1) == Some(&sorted[index])
    };
    let mut next = 0;
    memory::collect((0..rows).map(|rank| {
        next += positions[next..].iter().take_while(|&&position| position < rank as f64).count();
        if next == 0 || next == sorted.len() {
            return sorted[next.saturating_sub(1)];
        }
        let (low, high) = (sorted[next - 1], sorted[next]);
        match (rank as f64 - positions[next - 1]) / (positions[next] - positions[next - 1]) {
            part if interpolate
                && !is_tied(next - 1)
                && !is_tied(next)
                && (high - low).is_finite() =>
            {
                (low + part * (high - low)).min(high)
            }
            part => {
                if part < 0.5 {
                    low
                } else {
                    high
                }
            }
        }
    }))
}
