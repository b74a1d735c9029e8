//! Correlations estimated a pair at a time: for ties, and for series with gaps.

use libm::{atanh, log, tanh};

use super::likelihood::{NU, rebuilt, scorer};
use super::{FAR, Scores};
use crate::kinds::families::intervals::{Classes, Edge, PairLaw, Span, Table, classes};
use crate::kinds::families::ranks::panel;
use crate::kinds::families::{Frame, Ranks, Request};
use crate::numeric::bivariate::Moderate;
use crate::numeric::correlation::Products;
use crate::numeric::level::Level;
use crate::numeric::peak::climb;
use crate::numeric::ranks::MISSING;
use crate::numeric::square::Square;
use crate::numeric::{bivariate, eigen};
use crate::support::error::Result;
use crate::support::{memory, parallel};

/// The bound on atanh ρ, which a table with an empty corner reaches.
pub const STRONGEST: f64 = 6.0;

/// A Gaussian or t pair.
pub struct Law {
    rho: f64,
    /// The laws of a score, and of a second one given the first.
    scores: [Scores; 2],
    /// The logarithm of the density where both scores are 0.
    peak: f64,
    moderate: Option<Moderate>,
}

impl Law {
    pub fn new(rho: f64, nu: Option<f64>) -> Self {
        let scores = [nu, nu.map(|nu| nu + 1.0)].map(Scores::new);
        let peak = -log(std::f64::consts::TAU) - 0.5 * log((1.0 - rho) * (1.0 + rho));
        Self { rho, scores, peak, moderate: Moderate::new(rho).filter(|_| nu.is_none()) }
    }
}

impl PairLaw for Law {
    fn cdf(&self, a: Edge, b: Edge) -> f64 {
        if let Some(moderate) = &self.moderate {
            return a.level.probability() * b.level.probability()
                + moderate.excess(a.score, b.score);
        }
        bivariate::cdf(self.rho, self.scores[0].nu(), (a.level, a.score), (b.level, b.score))
    }

    fn hfunc(&self, given: Edge, at: Edge) -> Level {
        let x = given.score;
        let spread = self.scores[0].nu().map_or(1.0, |nu| (nu + x * x) / (nu + 1.0));
        self.scores[1]
            .level((at.score - self.rho * x) / (spread * (1.0 - self.rho * self.rho)).sqrt())
    }

    fn log_pdf(&self, a: Edge, b: Edge) -> f64 {
        let (x, rest, law) = (a.score, b.score - self.rho * a.score, self.scores[0]);
        let square = x * x + rest * rest / (1.0 - self.rho * self.rho);
        let fall = law.nu().map_or(square, |nu| (nu + 2.0) * libm::log1p(square / nu));
        self.peak - 0.5 * fall - law.log_pdf(a.score) - law.log_pdf(b.score)
    }
}

/// Every column's levels with their scores.
pub fn spans(classes: &[Classes], nu: Option<f64>, nudged: bool) -> Result<Vec<Vec<Span>>> {
    let score = scorer(Scores::new(nu), classes.iter().map(|column| column.ends.len()).sum())?;
    let bounded = |level| score(level).clamp(-FAR, FAR);
    memory::try_collect(classes.iter().map(|column| column.spans((false, nudged), &bounded)))
}

/// Each column's normal scores, with 0 for a missing value.
pub fn normal_scores(ranks: &Ranks) -> Result<Vec<Vec<f64>>> {
    let score = scorer(Scores::Normal, ranks.len() * ranks.frame.dim)?;
    memory::try_collect(ranks.columns.iter().map(|column| {
        let own = |&twice: &u32| if twice == MISSING { 0.0 } else { score(column.level(twice)) };
        memory::collect(column.twice.iter().map(own))
    }))
}

/// The correlation of a pair's scores, over the rows that have both.
pub fn correlation(ranks: &Ranks, scores: &[Vec<f64>], (early, late): (usize, usize)) -> f64 {
    let (x, y) = (&scores[early], &scores[late % ranks.frame.dim]);
    Products::of(ranks.pair_rows(early, late).map(|(a, b)| (x[a], y[b]))).about_zero()
}

/// The likeliest atanh ρ of one table, and its log-likelihood.
pub fn likeliest(
    table: &Table,
    spans: [&[Span]; 2],
    nu: Option<f64>,
    start: f64,
) -> Result<(f64, f64)> {
    let likelihood = |x: f64| table.log_likelihood(&Law::new(tanh(x), nu), spans);
    climb(start, (-STRONGEST, STRONGEST), (0.05, 1e-5), likelihood)
}

/// The search's start: the correlation of the table's mid-rank scores, as atanh.
fn guess(table: &Table, [first, second]: [&[Span]; 2]) -> f64 {
    let [xy, xx, yy] = table.cells.iter().fold([0.0; 3], |[xy, xx, yy], &([a, b], count)| {
        let (x, y) = (first[a as usize].middle.score, second[b as usize].middle.score);
        [xy + count * x * y, xx + count * x * x, yy + count * y * y]
    });
    if xx * yy > 0.0 { atanh((xy / (xx * yy).sqrt()).clamp(-0.9999, 0.9999)) } else { 0.0 }
}

/// Tied data, prepared for the Gaussian fit of any pair.
pub struct Tied<'a> {
    ranks: &'a Ranks,
    pub classes: Vec<Classes>,
    normal: Vec<Vec<Span>>,
}

impl<'a> Tied<'a> {
    pub fn new(ranks: &'a Ranks) -> Result<Self> {
        let classes = classes(ranks)?;
        Ok(Self { ranks, normal: spans(&classes, None, false)?, classes })
    }

    pub fn sides<'s>(&self, spans: &'s [Vec<Span>], (a, b): (usize, usize)) -> [&'s [Span]; 2] {
        [a, b].map(|index| &spans[index % self.ranks.frame.dim][..])
    }

    /// A pair's table, its polychoric correlation as atanh, and the log-likelihood of that.
    pub fn gaussian(&self, pair: (usize, usize)) -> Result<(Table<'_>, f64, f64)> {
        let (table, spans) =
            (Table::new(self.ranks, &self.classes, pair)?, self.sides(&self.normal, pair));
        let (x, likelihood) = likeliest(&table, spans, None, guess(&table, spans))?;
        Ok((table, x, likelihood))
    }

    /// ν and the log-likelihood of a panel of pairs, each at its own likeliest correlation.
    fn profile(
        &self,
        pairs: &[(usize, usize)],
        has_nu: bool,
        request: Request,
    ) -> Result<(Option<f64>, f64)> {
        let mut fits = parallel::map(request.threads, pairs.len(), |i| self.gaussian(pairs[i]))?;
        if !has_nu {
            return Ok((None, fits.iter().map(|fit| fit.2).sum()));
        }
        let mut likelihood = |nu: f64| -> Result<f64> {
            let spans = spans(&self.classes, Some(nu), false)?;
            let found = parallel::map(request.threads, pairs.len(), |i| {
                likeliest(&fits[i].0, self.sides(&spans, pairs[i]), Some(nu), fits[i].1)
            })?;
            fits.iter_mut().zip(&found).for_each(|(fit, found)| fit.1 = found.0);
            Ok(found.iter().map(|found| found.1).sum())
        };
        if let Some(nu) = request.nu {
            return Ok((Some(nu), likelihood(nu)?));
        }
        // A table of two by two fits every ν alike. The slight tilt then decides for the greatest.
        const TILT: f64 = 0.1;
        let tilted = |x: f64| Ok(likelihood(1.0 / x)? - TILT * x);
        let (x, height) = climb(0.1, (1.0 / NU.1, 1.0 / NU.0), (0.1, 1e-3), tilted)?;
        Ok((Some(1.0 / x), height + TILT * x))
    }
}

/// The correlations, ν, the log-likelihood of the [`panel`], and its number of pairs.
pub fn fit(
    ranks: &Ranks,
    has_nu: bool,
    request: Request,
) -> Result<(Square, Option<f64>, f64, usize)> {
    let (tied, (columns, sources)) = (Tied::new(ranks)?, ranks.distinct()?);
    let pairs = panel(&columns);
    let (nu, likelihood) = tied.profile(&pairs, has_nu, request)?;
    if request.score_only {
        return Ok((Square::identity(ranks.frame.size())?, nu, likelihood, pairs.len()));
    }
    let (own, scores) = (spans(&tied.classes, nu, false)?, normal_scores(ranks)?);
    let frame = Frame { dim: columns.len(), window: 1 };
    let matrix = each_pair(frame, request.threads, |(a, b)| {
        let pair = (columns[a], columns[b]);
        if nu.is_none() && !is_tied(ranks, pair) {
            return Ok(correlation(ranks, &scores, pair));
        }
        let (table, x, _) = tied.gaussian(pair)?;
        Ok(tanh(if has_nu { likeliest(&table, tied.sides(&own, pair), nu, x)?.0 } else { x }))
    })?;
    Ok((rebuilt(&repaired(frame, matrix)?, &sources)?, nu, likelihood, pairs.len()))
}

pub fn is_tied(ranks: &Ranks, (a, b): (usize, usize)) -> bool {
    ranks.column(a).coarse || ranks.column(b).coarse
}

/// The matrix of a Gaussian series with ties or gaps.
pub fn lagged(ranks: &Ranks, threads: usize) -> Result<Square> {
    let (tied, scores) =
        (ranks.is_coarse().then(|| Tied::new(ranks)).transpose()?, normal_scores(ranks)?);
    let varies = |index: usize| scores[index % ranks.frame.dim].iter().any(|&score| score != 0.0);
    let matrix = each_pair(ranks.frame, threads, |pair| match &tied {
        Some(tied) if is_tied(ranks, pair) && varies(pair.0) && varies(pair.1) => {
            Ok(tanh(tied.gaussian(pair)?.1))
        }
        _ => Ok(correlation(ranks, &scores, pair)),
    })?;
    repaired(ranks.frame, matrix)
}

/// The matrix with this entry at each of the frame's pairs.
fn each_pair(
    frame: Frame,
    threads: usize,
    entry: impl Fn((usize, usize)) -> Result<f64> + Sync,
) -> Result<Square> {
    let pairs = memory::try_collect(frame.pairs().map(Ok))?;
    let mut entries = parallel::map(threads, pairs.len(), |index| entry(pairs[index]))?.into_iter();
    frame.matrix(|_, _| Ok(entries.next().unwrap_or_default()))
}

/// Estimates of single pairs need not form a correlation matrix. A negative eigenvalue then shows
/// the size of their noise, and the least eigenvalues are raised toward that.
pub fn repaired(frame: Frame, mut matrix: Square) -> Result<Square> {
    let size = frame.size();
    if matrix.cholesky()?.log_determinant().is_finite() {
        return Ok(matrix);
    }
    let floor = (-eigen::least(&matrix)?).clamp(1e-6, 0.05);
    // For a series, each round of clipping is followed by the mean over the pairs that are alike.
    for _ in 0..if frame.window == 1 { 1 } else { 5 } {
        let (values, vectors) = eigen::decompose(&matrix)?;
        let root = Square::new(size, |i, k| vectors[k][i] * values[k].max(floor).sqrt())?;
        let raised = root.times_transposed(&root)?;
        matrix = frame.matrix(|early, late| {
            let alike =
                (0..size - late).step_by(frame.dim).map(|shift| (early + shift, late + shift));
            let count = alike.len() as f64;
            Ok(alike.map(|(i, j)| raised[i][j] / (raised[i][i] * raised[j][j]).sqrt()).sum::<f64>()
                / count)
        })?;
    }
    let lift = (0.1 * floor - eigen::least(&matrix)?).max(0.0);
    frame.matrix(|early, late| Ok(matrix[early][late] / (1.0 + lift)))
}
