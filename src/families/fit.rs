//! From a sample to a member of a family, by the likelihood of its ranks.

use super::model::{Origin, check_frame};
use super::{Copula, Family, FamilyFitOptions, Frame, Parametric};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::level::Level;
use crate::numeric::sort::rank;
use crate::numeric::statistics::twice_positions;
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::ranking::Ranking;
use crate::support::{memory, parallel};

/// A column is coarse if two of its rows are tied at least this often.
const COARSE: f64 = 0.1;

/// Fits finite data with at least one row.
pub fn fit(data: Matrix, options: &FamilyFitOptions, fitting: Fitting) -> Result<Parametric> {
    let (frame, rows) = (Frame::new(data.dim(), options.window)?, data.rows());
    options.family.map_or(Ok(()), |family| check_frame(family, frame))?;
    ensure!(
        frame.window < rows,
        Data,
        "window={} needs more than the data's {rows} rows",
        frame.window
    );
    let mut columns =
        parallel::map(fitting.threads, frame.dim, |column| rank(data.column(column)))?;
    let marginals =
        MarginalSpec::fit_all("marginals", &options.marginals, frame.dim, fitting, |c| {
            &columns[c].sorted
        })?;
    let ties = memory::collect(columns.iter().map(|column| {
        let runs = column.sorted.chunk_by(|a, b| a == b).map(|run| run.len() as f64);
        runs.map(|len| len * (len - 1.0)).sum::<f64>() / (rows as f64 * (rows - 1) as f64)
    }))?;
    let twice = memory::try_collect(columns.drain(..).map(|mut column| {
        let positions = twice_positions(&column.sorted)?;
        column.ranks.iter_mut().for_each(|rank| *rank = positions[*rank as usize] + 1);
        Ok(column.ranks)
    }))?;
    let ranks = Ranks { frame, twice, ties };

    // Only a matrix can hold that some columns repeat others, and no likelihood can tell so.
    let repeats = options.family.is_none() && ranks.distinct()?.0.len() < ranks.varying()?.len();
    let takes_part = |family: &&Family| match options.family {
        Some(wanted) => **family == wanted,
        None => family.form.keys().contains(&if repeats { "rho" } else { "tau" }),
    };
    let fits = Family::all().iter().filter(takes_part).map(|&family| {
        let fitted =
            check_frame(family, frame).and_then(|()| family.form.fit(&ranks, fitting.threads));
        let fitted = fitted.map_err(|e| e.at(format_args!("model={family:?}")));
        (family.name(), fitted.map(|(parameters, aic)| ((family, parameters), aic)))
    });
    let ((family, parameters), ranking) = Ranking::choose("AIC", fits.collect())?;
    let coarse = (0..frame.dim).find(|&column| ranks.is_coarse(column) && frame.size() > 1);
    let coarse = coarse.filter(|_| !family.form.keys().is_empty());
    Parametric::new(family, frame.window, marginals, parameters, Origin { ranking, coarse })
}

/// The pseudo-observations: each value's mid-rank over n + 1. A series has one for each window.
pub struct Ranks {
    pub frame: Frame,
    /// For each column, twice the mid-ranks.
    twice: Vec<Vec<u32>>,
    /// For each column, the share of its pairs of rows that are tied.
    ties: Vec<f64>,
}

/// Which distinct coordinate another repeats, and with what sign; none if it is constant.
type Source = Option<(usize, f64)>;

impl Ranks {
    pub fn rows(&self) -> usize {
        self.twice[0].len() + 1 - self.frame.window
    }

    fn total(&self) -> u64 {
        2 * (self.twice[0].len() as u64 + 1)
    }

    fn level(&self, twice: u32) -> Level {
        let total = self.total() as f64;
        Level::from_tails((f64::from(twice) / total, (total - f64::from(twice)) / total))
    }

    fn coordinate(&self, index: usize) -> &[u32] {
        &self.twice[index % self.frame.dim][index / self.frame.dim..][..self.rows()]
    }

    pub fn levels(&self, index: usize) -> impl ExactSizeIterator<Item = Level> {
        self.coordinate(index).iter().map(|&twice| self.level(twice))
    }

    /// The levels of a whole column.
    pub fn series(&self, column: usize) -> impl ExactSizeIterator<Item = Level> {
        self.twice[column].iter().map(|&twice| self.level(twice))
    }

    pub fn is_coarse(&self, index: usize) -> bool {
        (COARSE..1.0).contains(&self.ties[index % self.frame.dim])
    }

    /// The coordinates that are not constant.
    pub fn varying(&self) -> Result<Vec<usize>> {
        let varies =
            |&index: &usize| self.coordinate(index).windows(2).any(|pair| pair[0] != pair[1]);
        memory::try_collect((0..self.frame.size()).filter(varies).map(Ok))
    }

    /// Those of them that repeat no earlier one, in the same or the opposite order, and the
    /// source of every coordinate among these.
    pub fn distinct(&self) -> Result<(Vec<usize>, Vec<Source>)> {
        let (mut distinct, mut sources) = (Vec::new(), memory::filled(self.frame.size(), None)?);
        for index in self.varying()? {
            let sign = |&other: &usize| {
                let pairs = || self.coordinate(index).iter().zip(self.coordinate(other));
                let opposite =
                    || pairs().all(|(&a, &b)| u64::from(a) + u64::from(b) == self.total());
                pairs().all(|(a, b)| a == b).then_some(1.0).or_else(|| opposite().then_some(-1.0))
            };
            let found =
                distinct.iter().enumerate().find_map(|(place, other)| Some((place, sign(other)?)));
            sources[index] = found.or(Some((distinct.len(), 1.0)));
            if found.is_none() {
                memory::push(&mut distinct, index)?;
            }
        }
        Ok((distinct, sources))
    }

    /// Under a copula of these coordinates.
    pub(super) fn log_likelihood(
        &self,
        copula: &dyn Copula,
        columns: &[usize],
        threads: usize,
    ) -> Result<f64> {
        const SHARE: usize = 4096;
        copula.prepare()?;
        let sums = parallel::map(threads, self.rows().div_ceil(SHARE), |share| {
            let (mut point, mut memory) =
                (memory::reserve(columns.len())?, memory::filled(columns.len(), 0.0)?);
            let rows = (share * SHARE..self.rows().min((share + 1) * SHARE)).map(|row| {
                point.clear();
                point.extend(columns.iter().map(|&index| self.level(self.coordinate(index)[row])));
                copula.log_pdf(&point, &mut memory)
            });
            rows.sum::<Result<f64>>()
        })?;
        Ok(sums.iter().sum())
    }
}
