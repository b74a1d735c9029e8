//! The choice among models of vectors: the mixture, a family or trees, by cross-validation.

use super::race::{Leads, Race};
use super::{AutoOptions, labels};
use crate::interface::{Fitted, Stored};
use crate::kinds::mixture::{FOLDS, Held, Search};
use crate::kinds::trees::Trees;
use crate::kinds::{Family, FamilyFitOptions, FitKind, TreesOptions};
use crate::marginal::{Fitting, MarginalSpec};
use crate::support::error::Result;
use crate::support::matrix::{Layout, Matrix};
use crate::support::ranking::Ranking;
use crate::support::{memory, watch};

/// The rows that `best` names a family from.
const SCREENED: usize = 2000;
/// With this many rows for each correlation, a family is fitted once and charged for its
/// parameters. By Stone's theorem, that amounts to leaving out one row at a time.
const ROWS_PER_PARAMETER: usize = 8;
/// No further fold is scored after this many rows, or once the mixture clearly leads each family.
const ENOUGH_ROWS: usize = 8000;

enum Choice {
    Mixture,
    Family(Box<Rival>),
    Trees,
}

pub fn fit(data: Matrix, options: &AutoOptions, fitting: Fitting) -> Result<Fitted> {
    let (marginals, schema) = (&options.marginals[..], &options.schema);
    let grow = || {
        FitKind::Trees(TreesOptions { marginals: marginals.into(), schema: schema.clone() })
            .fit(data, fitting)
    };
    watch::stage(format_args!("trying mixtures"))?;
    if !schema.is_plain() {
        let ranking = labels::ranking(data, schema, fitting)?;
        if ranking.places.first().is_none_or(|best| best.0 == Trees::TAG) {
            let mut fitted = grow()?;
            fitted.notes.ranking = ranking;
            return Ok(fitted);
        }
    }
    let search = Search::new(data, fitting)?;
    if !search.has_folds() {
        return search.model(marginals);
    }
    let contest = Contest { search: &search, data, marginals, fitting };
    watch::stage(format_args!("trying the families"))?;
    let mut rivals = contest.rivals()?;
    let mut trees = Race::new(&search, data, schema, fitting)?;
    let mixture = contest.cross_validate(&mut rivals, &mut trees)?;
    let entry = |rival: Rival| {
        let loss = -mixture - rival.leads.mean();
        (rival.fitted.kind.name(), Ok((Choice::Family(Box::new(rival)), loss)))
    };
    let entries =
        rivals.into_iter().map(entry).chain([("mixture", Ok((Choice::Mixture, -mixture)))]);
    let entries = entries.chain([("trees", Ok((Choice::Trees, -mixture - trees.lead())))]);
    let (winner, ranking) = Ranking::choose("held-out log loss", entries.collect())?;
    watch::stage(format_args!("fitting the best"))?;
    let mut fitted = match winner {
        Choice::Mixture => search.model(marginals)?,
        Choice::Family(rival) if contest.is_whole(rival.rows) => rival.fitted,
        Choice::Family(rival) => {
            drop(search);
            with_marginals(&rival.options, marginals).fit(data, fitting)?
        }
        Choice::Trees => grow()?,
    };
    fitted.notes.ranking = ranking;
    Ok(fitted)
}

fn named(name: &str) -> Result<FamilyFitOptions> {
    Ok(FamilyFitOptions { family: Some(Family::named(name)?), ..Default::default() })
}

fn with_marginals(options: &FamilyFitOptions, marginals: &[MarginalSpec]) -> FitKind {
    FitKind::Family(FamilyFitOptions { marginals: marginals.into(), ..options.clone() })
}

/// `None` where a candidate does not suit the data.
fn suited<T>(result: Result<T>) -> Result<Option<T>> {
    match result {
        Err(error) if error.is_fatal() => Err(error),
        other => Ok(other.ok()),
    }
}

/// A family's fit to some rows, and how it has fared so far.
struct Rival {
    options: FamilyFitOptions,
    fitted: Fitted,
    rows: usize,
    leads: Leads,
}

impl Rival {
    /// The options that name its family and rotation.
    fn member(&self) -> Result<FamilyFitOptions> {
        let kind = &self.fitted.kind;
        let rotated = kind.quantities().contains(&"rotate");
        let rotate = if rotated { kind.quantity("rotate")?[0] as usize } else { 0 };
        Ok(FamilyFitOptions { rotate, ..named(kind.name())? })
    }

    fn parameters(&self) -> usize {
        let (names, dim) = (self.fitted.kind.quantities(), self.fitted.kind.marginals().len());
        let counts = [("theta", 1), ("nu", 1), ("rho", dim * (dim - 1) / 2)];
        counts.iter().filter(|(name, _)| names.contains(name)).map(|(_, count)| count).sum()
    }
}

struct Contest<'a> {
    search: &'a Search,
    data: Matrix<'a>,
    marginals: &'a [MarginalSpec],
    fitting: Fitting,
}

impl Contest<'_> {
    fn dim(&self) -> usize {
        self.search.varying().len()
    }

    fn has_rows_to_spare(&self) -> bool {
        self.search.rows() >= ROWS_PER_PARAMETER * (self.dim() * (self.dim() - 1) / 2 + 1)
    }

    /// Whether a fit to this many rows is one of the whole table.
    fn is_whole(&self, rows: usize) -> bool {
        rows == self.data.rows() && self.dim() == self.data.dim()
    }

    /// Fits a family to at most `most` of the rows that a fold keeps, or of all.
    fn fit(&self, options: &FamilyFitOptions, fold: Option<usize>, most: usize) -> Result<Rival> {
        let values = self.search.kept(self.data, fold, most)?;
        let rows = Matrix::new(&values, self.dim(), Layout::RowMajor)?;
        let marginals =
            if self.is_whole(rows.rows()) { self.marginals } else { &[MarginalSpec::None] };
        let fitted = with_marginals(options, marginals).fit(rows, self.fitting)?;
        Ok(Rival { options: options.clone(), fitted, rows: rows.rows(), leads: Leads::default() })
    }

    /// The best family and the Gaussian one, as far as they take the data's gaps.
    fn rivals(&self) -> Result<Vec<Rival>> {
        let entered = |options: &FamilyFitOptions, most: usize| {
            let refuses = self.search.has_gaps() && !with_marginals(options, &[]).keeps_missing();
            if refuses { Ok(None) } else { suited(self.fit(options, None, most)) }
        };
        // More rows would raise a family's score by less than 0.001.
        let plenty = SCREENED + 250 * self.dim().pow(2);
        let mut best = entered(&FamilyFitOptions::default(), SCREENED)?;
        if let Some(rival) = &mut best {
            rival.options = rival.member()?;
            if self.search.rows() > SCREENED && self.has_rows_to_spare() {
                best = entered(&rival.options, plenty)?;
            }
        }
        let mut rivals = Vec::from_iter(best);
        if rivals.iter().all(|rival| rival.fitted.kind.name() != "gaussian") {
            rivals.extend(entered(&named("gaussian")?, plenty)?);
        }
        Ok(rivals)
    }

    /// A family's scores on the rows that a fold holds out.
    fn scores(&self, rival: &Rival, fold: usize, held: &Held) -> Result<Vec<f64>> {
        if !self.has_rows_to_spare() {
            return held.scores_of(&*self.fit(&rival.options, Some(fold), usize::MAX)?.fitted.kind);
        }
        let mut scores = held.scores_of(&*rival.fitted.kind)?;
        let charge = rival.parameters() as f64 / rival.rows as f64;
        scores.iter_mut().take(rival.rows.saturating_sub(held.first)).for_each(|x| *x -= charge);
        Ok(scores)
    }

    /// Scores the rivals, and drops those that fail. Returns the mixture's mean score.
    fn cross_validate(&self, rivals: &mut Vec<Rival>, trees: &mut Race) -> Result<f64> {
        let (mut sum, mut count) = (0.0, 0);
        for fold in 0..FOLDS {
            let held = self.search.held(fold)?;
            (sum, count) = (sum + held.scores().sum::<f64>(), count + held.scores().len());
            for mut rival in std::mem::take(rivals) {
                let Some(scores) = suited(self.scores(&rival, fold, &held))? else { continue };
                memory::grow(&mut rival.leads.0, scores.len())?;
                rival.leads.0.extend(scores.iter().zip(held.scores()).map(|(own, its)| own - its));
                rivals.push(rival);
            }
            trees.run(fold, &held)?;
            let is_beaten = |rival: &Rival| rival.leads.is_clear() && rival.leads.mean() < 0.0;
            if count >= ENOUGH_ROWS || trees.leads.is_clear() && rivals.iter().all(is_beaten) {
                break;
            }
        }
        Ok(sum / count as f64)
    }
}
