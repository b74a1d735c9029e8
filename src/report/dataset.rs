//! One of the two samples of a report, and the statistics that it has by itself.

use crate::numeric::ranks::{kendall, twice_ranks};
use crate::numeric::statistics::Standardised;
use crate::support::error::{Result, ensure, error};
use crate::support::matrix::{Matrix, element_count};
use crate::support::message::{Col, Value};
use crate::support::{limits, memory};

pub struct Dataset {
    columns: Vec<Vec<f64>>,
    replications: usize,
}

impl Dataset {
    pub fn new(data: Matrix, replications: usize) -> Result<Self> {
        limits::check_rows(data.rows())?;
        ensure!(data.rows() / replications >= 2, Data, "statistics need at least 2 rows");
        if let Some((row, column, value)) = data.find(|value| !value.is_finite()) {
            let (row, column, value) = (row + 1, Col(column), Value(value));
            return Err(error!(
                Data,
                "row {row}, column {column} is {value}; a comparison needs finite values"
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

    pub fn sorted(&self, column: usize) -> Result<Vec<f64>> {
        let mut values = memory::copy(&self.columns[column])?;
        values.sort_unstable_by(f64::total_cmp);
        Ok(values)
    }

    /// The first `dim` columns of one replication.
    pub fn replication(&self, index: usize, dim: usize) -> Result<Vec<Standardised>> {
        let part = |column: &Vec<f64>| {
            Standardised::new(&column[index * self.length()..][..self.length()])
        };
        memory::try_collect(self.columns[..dim].iter().map(part))
    }

    /// A statistic of the first `dim` columns.
    pub fn get(&self, statistic: &str, dim: usize, lags: usize) -> Result<Vec<f64>> {
        let columns = || self.columns[..dim].iter();
        let pooled = || memory::try_collect(columns().map(|column| Standardised::new(column)));
        let ranks =
            || memory::try_collect(columns().map(|column| twice_ranks(column.iter().copied())));
        let each = |read: fn(&Standardised) -> f64| memory::collect(pooled()?.iter().map(read));
        let pearson =
            |columns: &[Standardised]| symmetric(columns, |a, b| Ok(correlation(a, b, 0)));
        match statistic {
            "mean" => each(|column| column.mean),
            "sd" => each(|column| column.sd),
            "cv" => each(|column| column.sd / column.mean),
            "pearson" => pearson(&pooled()?),
            "spearman" => {
                let scores = |ranks: &Vec<u32>| {
                    Standardised::new(&memory::collect(ranks.iter().map(|&r| r.into()))?)
                };
                pearson(&memory::try_collect(ranks()?.iter().map(scores))?)
            }
            "kendall" => symmetric(&ranks()?, |x, y| kendall(x, y)),
            "autocorrelation" => self.lagged(dim, lags, dim, |index| (index, index)),
            _ => self.lagged(dim, lags, dim * dim, |index| (index / dim, index % dim)),
        }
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
fn correlation(a: &Standardised, b: &Standardised, lag: usize) -> f64 {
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
