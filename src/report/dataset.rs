//! One of the two samples of a report, and the statistics that it has by itself.

use crate::numeric::correlation;
use crate::numeric::ranks::{kendall, twice_ranks};
use crate::numeric::sort::ascending;
use crate::numeric::statistics::Standardised;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Matrix, element_count};
use crate::support::message::{Col, Value, opt};
use crate::support::{limits, memory};

/// The mean and the spread of the values that a column has.
pub struct Moments {
    pub mean: f64,
    pub sd: f64,
    known: Standardised,
    /// If it has blanks, its scores with NaN for those.
    with_blanks: Option<Vec<f64>>,
}

impl Moments {
    pub fn new(values: &[f64]) -> Result<Self> {
        let known = Standardised::new(&without_blanks(values)?)?;
        let mut scores = known.scores().iter().copied();
        let has_blanks = scores.len() < values.len();
        let score = |&x: &f64| if x.is_nan() { x } else { scores.next().unwrap_or(x) };
        let with_blanks =
            has_blanks.then(|| memory::collect(values.iter().map(score))).transpose()?;
        Ok(Self { mean: known.mean, sd: known.sd, known, with_blanks })
    }

    /// Their squares sum to 1.
    pub fn scores(&self) -> &[f64] {
        self.with_blanks.as_deref().unwrap_or(self.known.scores())
    }

    /// As [`Standardised::correlation`]. With blanks it is that of the complete pairs, or NaN.
    pub fn correlation(&self, other: &Self, lag: usize) -> f64 {
        if self.with_blanks.is_none() && other.with_blanks.is_none() {
            return self.known.correlation(&other.known, lag);
        }
        let pairs = self.scores()[lag..].iter().copied().zip(other.scores().iter().copied());
        correlation::correlation(pairs).clamp(-1.0, 1.0)
    }
}

fn without_blanks(values: &[f64]) -> Result<Vec<f64>> {
    let mut values = memory::copy(values)?;
    values.retain(|value| !value.is_nan());
    Ok(values)
}

/// NaN is a blank.
pub struct Dataset {
    columns: Vec<Vec<f64>>,
    replications: usize,
}

impl Dataset {
    pub fn new(data: Matrix, replications: usize, takes_blanks: bool) -> Result<Self> {
        limits::check_rows(data.rows())?;
        ensure!(data.rows() / replications >= 2, Data, "statistics need at least 2 rows");
        let is_refused = |value: f64| value.is_infinite() || value.is_nan() && !takes_blanks;
        if let Some((row, column, value)) = data.find(is_refused) {
            let hint = match value.is_nan() {
                true => format!(", or {} to compare blanks too", opt!("missing=imitate")),
                false => String::new(),
            };
            let (row, column, value) = (row + 1, Col(column), Value(value));
            return Err(error!(
                Data,
                "row {row}, column {column} is {value}; a comparison needs finite values{hint}"
            ));
        }
        let columns =
            memory::try_collect((0..data.dim()).map(|c| memory::collect(data.column(c))))?;
        Ok(Self { columns, replications })
    }

    pub fn dim(&self) -> usize {
        self.columns.len()
    }

    pub fn replications(&self) -> usize {
        self.replications
    }

    /// The rows of one replication.
    pub fn length(&self) -> usize {
        self.columns[0].len() / self.replications
    }

    pub fn column(&self, column: usize) -> &[f64] {
        &self.columns[column]
    }

    pub fn has_blanks(&self, column: usize) -> bool {
        self.columns[column].iter().any(|value| value.is_nan())
    }

    /// Without the blanks.
    pub fn sorted(&self, column: usize) -> Result<Vec<f64>> {
        let mut values = without_blanks(&self.columns[column])?;
        ascending(&mut values);
        Ok(values)
    }

    /// The first `dim` columns of one replication.
    pub fn replication(&self, index: usize, dim: usize) -> Result<Vec<Moments>> {
        let part =
            |column: &Vec<f64>| Moments::new(&column[index * self.length()..][..self.length()]);
        memory::try_collect(self.columns[..dim].iter().map(part))
    }

    /// A statistic of the first `dim` columns.
    pub fn get(&self, statistic: &str, dim: usize, lags: usize) -> Result<Vec<f64>> {
        let columns = || self.columns[..dim].iter();
        let pooled = || memory::try_collect(columns().map(|column| Moments::new(column)));
        let each = |read: fn(&Moments) -> f64| memory::collect(pooled()?.iter().map(read));
        let scores =
            |ranks: Vec<u32>| Moments::new(&memory::collect(ranks.into_iter().map(f64::from))?);
        match statistic {
            "mean" => each(|column| column.mean),
            "sd" => each(|column| column.sd),
            "cv" => each(|column| column.sd / column.mean),
            "pearson" => symmetric(&pooled()?, |a, b| Ok(correlation(a, b, 0))),
            "spearman" => self.of_ranks(dim, scores, |a, b| Ok(correlation(a, b, 0))),
            "kendall" => self.of_ranks(dim, Ok, |x, y| kendall(x, y)),
            "autocorrelation" => self.lagged(dim, lags, dim, |index| (index, index)),
            _ => self.lagged(dim, lags, dim * dim, |index| (index / dim, index % dim)),
        }
    }

    /// The matrix of a measure of two columns' prepared ranks. A pair with blanks is ranked anew in its
    /// complete rows, as in R.
    fn of_ranks<T>(
        &self,
        dim: usize,
        prepare: impl Fn(Vec<u32>) -> Result<T>,
        measure: impl Fn(&T, &T) -> Result<f64>,
    ) -> Result<Vec<f64>> {
        let prepared = |values: &[f64]| prepare(twice_ranks(values.iter().copied())?);
        let columns = memory::try_collect((0..dim).map(|c| {
            let values = self.column(c);
            Ok((values, (!self.has_blanks(c)).then(|| prepared(values)).transpose()?))
        }))?;
        symmetric(&columns, |a, b| {
            if let (Some(a), Some(b)) = (&a.1, &b.1) {
                return measure(a, b);
            }
            let beside = |own: &[f64], other: &[f64]| {
                let pairs = own.iter().zip(other).filter(|(x, y)| !x.is_nan() && !y.is_nan());
                prepared(&memory::try_collect(pairs.map(|pair| Ok(*pair.0)))?)
            };
            measure(&beside(a.0, b.0)?, &beside(b.0, a.0)?)
        })
    }

    /// For each lag from 1, the correlations of `count` pairs of columns, as the mean over the
    /// replications: a lag must not reach from one into the next.
    fn lagged(
        &self,
        dim: usize,
        lags: usize,
        count: usize,
        pair: impl Fn(usize) -> (usize, usize),
    ) -> Result<Vec<f64>> {
        let mut means = memory::filled(element_count(lags, count)?, 0.0)?;
        for replication in 0..self.replications {
            let columns = self.replication(replication, dim)?;
            for (index, mean) in means.iter_mut().enumerate() {
                let (later, earlier) = pair(index % count);
                *mean += correlation(&columns[later], &columns[earlier], index / count + 1)
                    / self.replications as f64;
            }
        }
        Ok(means)
    }
}

/// NaN where a column is constant, as in R.
fn correlation(a: &Moments, b: &Moments, lag: usize) -> f64 {
    if a.sd > 0.0 && b.sd > 0.0 { a.correlation(b, lag) } else { f64::NAN }
}

/// The matrix of `measure` over all pairs, with ones on its diagonal.
fn symmetric<T>(columns: &[T], measure: impl Fn(&T, &T) -> Result<f64>) -> Result<Vec<f64>> {
    let dim = columns.len();
    let mut matrix = memory::filled(dim * dim, 1.0)?;
    for (i, j) in (0..dim).flat_map(|i| (0..i).map(move |j| (i, j))) {
        matrix[i * dim + j] = measure(&columns[i], &columns[j])?;
        matrix[j * dim + i] = matrix[i * dim + j];
    }
    Ok(matrix)
}
