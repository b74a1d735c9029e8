//! The chi-square test of whether residuals are independent of each other.

use crate::numeric::sort::ascending;
use crate::numeric::special::gamma_tails;
use crate::support::error::Result;
use crate::support::memory;

const MOST_CLASSES: usize = 12;
/// The classes' edges are quantiles of about this many evenly spaced residuals.
const SURVEYED: usize = 1024;

/// Tables of pairs, each tested for independence.
#[derive(Clone, Copy, Default)]
pub struct Test {
    pub tables: f64,
    pub statistic: f64,
    pub degrees: f64,
}

impl Test {
    pub fn mean(&self) -> f64 {
        self.statistic / self.tables.max(1.0)
    }

    pub fn p_value(&self) -> f64 {
        if self.degrees >= 1.0 {
            gamma_tails(0.5 * self.degrees.min(1e15), 0.5 * self.statistic).1
        } else {
            1.0
        }
    }

    /// Adds the table of two columns of classes, as far as the shorter goes.
    fn add(mut self, a: &[u8], b: &[u8]) -> Self {
        let mut counts = [[0u32; 16]; 16];
        a.iter().zip(b).for_each(|(&a, &b)| counts[usize::from(a % 16)][usize::from(b % 16)] += 1);
        let rows = counts.map(|row| f64::from(row.iter().sum::<u32>()));
        let columns: [f64; 16] =
            std::array::from_fn(|column| counts.iter().map(|row| f64::from(row[column])).sum());
        let cells = (0..256).map(|cell| {
            (f64::from(counts[cell / 16][cell % 16]), rows[cell / 16] * columns[cell % 16])
        });
        let sum: f64 =
            cells.filter(|cell| cell.0 > 0.0).map(|(count, margins)| count * count / margins).sum();
        let degrees = |margin: [f64; 16]| {
            margin.iter().filter(|&&count| count > 0.0).count().saturating_sub(1) as f64
        };
        self.statistic += (rows.iter().sum::<f64>() * (sum - 1.0)).max(0.0);
        self.degrees += degrees(rows) * degrees(columns);
        self.tables += 1.0;
        self
    }
}

/// Each residual's class, by column. Classes are about equally full, with 10 or more to a pair of them.
pub struct Classes(Vec<Vec<u8>>);

impl Classes {
    pub fn new(residuals: &[Vec<f64>]) -> Result<Self> {
        let classes = residuals.iter().map(|values| {
            let count = (values.len() / 10).isqrt().clamp(2, MOST_CLASSES);
            let mut survey =
                memory::collect(values.iter().copied().step_by(values.len().div_ceil(SURVEYED)))?;
            ascending(&mut survey);
            let edges: [f64; MOST_CLASSES - 1] = std::array::from_fn(|edge| {
                survey.get((edge + 1) * survey.len() / count).copied().unwrap_or(f64::INFINITY)
            });
            memory::collect(
                values.iter().map(|value| {
                    edges.iter().map(|edge| u64::from(value >= edge)).sum::<u64>() as u8
                }),
            )
        });
        memory::try_collect(classes).map(Self)
    }

    /// Every column against every column 1 to `lags` rows earlier.
    pub fn across_rows(&self, lags: usize) -> Test {
        let pairs = self.0.iter().flat_map(|late| self.0.iter().map(move |early| (late, early)));
        pairs.fold(Test::default(), |test, (late, early)| {
            (1..=lags.min(late.len())).fold(test, |test, lag| test.add(&late[lag..], early))
        })
    }

    /// Every column against the others in the same row.
    pub fn within_rows(&self) -> Test {
        let pairs = self
            .0
            .iter()
            .enumerate()
            .flat_map(|(index, a)| self.0[..index].iter().map(move |b| (a, b)));
        pairs.fold(Test::default(), |test, (a, b)| test.add(a, b))
    }
}
