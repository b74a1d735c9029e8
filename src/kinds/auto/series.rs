//! The choice among series, by trial runs.

use super::AutoOptions;
use crate::checks::Judge;
use crate::interface::Fitted;
use crate::kinds::periodic::Adjusted;
use crate::kinds::{FitKind, Transform};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::correlation::autocorrelation;
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::series::classes::Classes;
use crate::series::clock::Periods;
use crate::support::error::{ErrorKind, Result};
use crate::support::matrix::{Layout, Matrix};
use crate::support::ranking::Ranking;
use crate::support::syntax::Pairs;
use crate::support::{limits, memory, parallel, watch};

/// All candidates are tried on about this many values, and the best of them on the whole.
const SCREENED: usize = 1 << 16;
/// Above this many rows, the empirical copula has all that a family of pairs could offer.
const MOST_FOR_FAMILIES: usize = 4000;
/// The most earlier values that a Gaussian series may weigh, beyond one row's.
const MOST_CONTEXT: usize = 36;

#[derive(Clone)]
struct Candidate {
    /// Its options, without the period.
    options: String,
    has_period: bool,
    /// Added to its misfit, so that of equally good models the plainer and quicker one wins.
    handicap: f64,
}

impl Candidate {
    fn kind(&self) -> Result<FitKind> {
        let (word, rest) = self.options.split_once(' ').unwrap_or((&self.options, ""));
        FitKind::parse(word, &mut Pairs::parse(rest)?)
    }
}

/// The data, or its start, as the candidates are fitted to it and judged by it.
struct Round<'a> {
    data: Matrix<'a>,
    periods: Periods,
    adjusted: Option<Adjusted>,
}

impl<'a> Round<'a> {
    fn new(data: Matrix<'a>, periods: Periods, threads: usize) -> Result<Self> {
        let adjusted =
            (!periods.lengths().is_empty()).then(|| Adjusted::new(data, periods, threads));
        Ok(Self { data, periods, adjusted: adjusted.transpose()? })
    }

    fn fit(
        &self,
        candidate: &Candidate,
        marginals: &[MarginalSpec],
        fitting: Fitting,
    ) -> Result<Fitted> {
        let mut kind = candidate.kind()?;
        if let Some(own) = kind.marginals() {
            *own = memory::copy(marginals)?;
        }
        match self.adjusted.as_ref().filter(|_| candidate.has_period) {
            Some(adjusted) => adjusted.fit(&kind, fitting),
            None => kind.fit(self.data, fitting),
        }
    }

    fn choose(
        &self,
        judge: &Judge,
        candidates: &[Candidate],
        fitting: Fitting,
    ) -> Result<((Candidate, Fitted), Ranking)> {
        let tried = parallel::map(fitting.threads, candidates.len(), |index| {
            let candidate = &candidates[index];
            watch::stage(format_args!(
                "trying {}, {} of {}",
                candidate.options,
                index + 1,
                candidates.len()
            ))?;
            Ok(self.fit(candidate, &[], Fitting { threads: 1, ..fitting }).and_then(|fitted| {
                let misfit = judge.misfit(&fitted.kind)? + candidate.handicap;
                Ok(((candidate.clone(), fitted), (1e3 * misfit).round() / 1e3))
            }))
        })?;
        let names = candidates.iter().map(|candidate| match candidate.has_period {
            true => format!("{} {}", candidate.options, self.periods),
            false => candidate.options.clone(),
        });
        let names: Vec<_> = names.collect();
        Ranking::choose("misfit", names.iter().map(String::as_str).zip(tried).collect())
    }
}

/// `periods` are those that the user gave; without any, they are sought in the data.
pub fn fit(
    data: Matrix,
    options: &AutoOptions,
    periods: Periods,
    fitting: Fitting,
) -> Result<Fitted> {
    let (dim, is_given) = (data.dim(), !periods.lengths().is_empty());
    limits::check_shape(dim, 2)?;
    let judge = Judge::new(data)?;
    let whole = match is_given {
        true => Round::new(data, periods, fitting.threads)?,
        false => {
            Round::new(data, judge.reference.periods()?, fitting.threads).or_else(|error| {
                match error.kind() {
                    ErrorKind::Data => Round::new(data, Periods::default(), 1),
                    _ => Err(error),
                }
            })?
        }
    };
    let longest = whole.periods.lengths().last().map_or(0, |&period| period as usize);
    let screened = (SCREENED / dim.min(4)).max(4 * longest);
    let mut start = Vec::new();
    if data.rows() > 2 * screened {
        start = memory::reserve(screened * dim)?;
        start.extend((0..screened).flat_map(|row| data.row(row)));
    }
    let start = Some(Matrix::new(&start, dim, Layout::RowMajor)?)
        .filter(|start| (0..dim).all(|column| start.column(column).any(|x| !x.is_nan())))
        .and_then(|start| Round::new(start, whole.periods, fitting.threads).ok());
    let first = start.as_ref().unwrap_or(&whole);
    // A line that holds half the variance has kept its phase throughout the data.
    let is_locked = judge.reference.lines.iter().any(|found| found.1.share > 0.5);
    let mut candidates = candidates(first, options, is_given || is_locked, fitting)?;
    let mut screening = Ranking::default();
    if let Some(start) = &start {
        // The start cannot show a memory longer than itself, so multiscale is in the final too.
        let ((best, _), ranking) = start.choose(&Judge::new(start.data)?, &candidates, fitting)?;
        candidates.retain(|other| {
            other.options == "multiscale"
                || (&other.options, other.has_period) == (&best.options, best.has_period)
        });
        screening = ranking;
    }
    let ((winner, mut fitted), mut ranking) = whole.choose(&judge, &candidates, fitting)?;
    if !options.marginals.is_empty() {
        fitted = whole.fit(&winner, &options.marginals, fitting)?;
    }
    screening.places.retain(|place| ranking.places.iter().all(|other| other.0 != place.0));
    ranking.places.extend(
        screening
            .places
            .into_iter()
            .map(|(name, score)| (format!("{name} (first {screened} rows)"), score)),
    );
    fitted.notes.ranking = ranking;
    Ok(fitted)
}

fn candidates(
    round: &Round,
    options: &AutoOptions,
    needs_period: bool,
    fitting: Fitting,
) -> Result<Vec<Candidate>> {
    let (data, has_period) = (round.data, round.adjusted.is_some());
    let (dim, rows) = (data.dim(), data.rows());
    let rest = round.adjusted.as_ref().map_or(Ok(data), Adjusted::levels)?;
    let window = linear_window(rest, fitting)?;
    // As many cells as leave each context about the square root of the rows.
    let cells =
        |context: usize| (libm::pow(rows as f64, 0.5 / context as f64) as usize).clamp(2, 256);
    let mut all = vec![
        (format!("gaussian window={window}"), 0.1),
        (format!("norta window={window} repair=nearest"), 0.2),
        (format!("empirical window=2 k={}", cells(dim)), 0.3),
        ("empirical window=2".into(), 0.4),
        ("empirical window=3".into(), 0.5),
        ("multiscale".into(), 0.5),
    ];
    if dim == 1 {
        // Beside a strong cycle, the scores of a short series would forgive the loss of all memory.
        let values = memory::collect(rest.column(0))?;
        let levels = Classes::new(&values)?.levels(&values)?;
        let next = autocorrelation(&levels, 1);
        let has_memory = next.abs() * (rows as f64).sqrt() > 2.5;
        all.extend((!has_memory).then(|| ("independent window=2".into(), 0.0)));
        all.extend((rows <= MOST_FOR_FAMILIES).then(|| ("best window=2".into(), 0.3)));
    }
    // Only an autoregression leaves the data's values, so it needs data that any number suits.
    let is_real = |column: usize| data.column(column).any(|x| x.fract().abs() > 0.0);
    let has_both_signs =
        |column: usize| [-1.0, 1.0].iter().all(|sign| data.column(column).any(|x| sign * x > 0.0));
    if options.marginals.is_empty() && !has_period && (0..dim).all(is_real) {
        let transform = match data.find(|x| x <= 0.0) {
            None => Some(Transform::Log),
            Some(_) => (0..dim).all(has_both_signs).then_some(Transform::None),
        };
        let word = |transform| if transform == Transform::Log { " transform=log" } else { "" };
        all.extend(
            transform.map(|transform| (format!("ngar window={window}{}", word(transform)), 1.0)),
        );
    }
    let mut all: Vec<_> = all
        .into_iter()
        .map(|(options, handicap)| Candidate { options, has_period, handicap })
        .collect();
    if has_period && !needs_period {
        // What looks like a cycle may be a wave that drifts, which a series keeps by itself.
        all.push(Candidate { options: "multiscale".into(), has_period: false, handicap: 1.5 });
    }
    Ok(all)
}

/// The window of the autoregression that BIC chooses for the normal scores.
fn linear_window(data: Matrix, fitting: Fitting) -> Result<usize> {
    let longest = 1 + MOST_CONTEXT / data.dim();
    if longest <= 2 {
        return Ok(2);
    }
    let (rows, mut scores) = (data.rows().min(20_000), Vec::new());
    for column in 0..data.dim() {
        let values = memory::collect(data.column(column).take(rows))?;
        let score = |u: f64| if u.is_nan() { u } else { normal::quantile(Level::new(u)) };
        memory::grow(&mut scores, rows)?;
        scores.extend(Classes::new(&values)?.levels(&values)?.into_iter().map(score));
    }
    let scores = Matrix::new(&scores, data.dim(), Layout::ColMajor)?;
    if (0..data.dim()).any(|column| scores.column(column).all(f64::is_nan)) {
        return Ok(2);
    }
    match FitKind::Ngar(Default::default()).fit(scores, fitting) {
        Err(error) if error.is_fatal() => Err(error),
        fitted => Ok(fitted.map_or(2, |fitted| fitted.kind.window().clamp(2, longest))),
    }
}
