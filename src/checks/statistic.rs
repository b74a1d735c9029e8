//! A statistic of the data beside a model's, and how much of a difference counts.

use crate::support::message::Cell;

/// Some of the rows, by their value in one column.
#[derive(Clone, Copy, PartialEq)]
pub enum Group {
    Code(f64),
    Blank,
    /// Of a column without codes, all that is not blank.
    Filled,
}

impl Group {
    /// The words after "column … is".
    pub fn called(self, column: usize) -> String {
        match self {
            Self::Code(code) => Cell(column, code).to_string(),
            Self::Blank => "blank".into(),
            Self::Filled => "not blank".into(),
        }
    }
}

/// What is summed over time.
#[derive(Clone, Copy, PartialEq)]
pub enum Feature {
    Ranks,
    /// Their squared distance from the median, whose memory is that of the volatility.
    SquaredRanks,
    Values,
}

/// What is measured of a column.
#[derive(Clone, Copy, PartialEq)]
pub enum Measure {
    Mean,
    Sd,
    /// The share of the values up to `bound`, which is the data's quantile at `level`.
    Share {
        bound: f64,
        level: f64,
    },
    /// With an earlier column.
    Pearson(usize),
    Spearman(usize),
    /// The share of the rows in a group. The gap that is allowed is that of a share of about `level`.
    Level {
        group: Group,
        level: f64,
    },
    /// The mean rank in the rows of another column's group.
    Category {
        of: usize,
        group: Group,
    },
    /// The share of its ranks' variance that another column's groups explain.
    Explained {
        of: usize,
        by_code: bool,
    },
    /// The share of its `own` group among those rows.
    Cell {
        of: usize,
        group: Group,
        own: Group,
    },
    /// The share of a series' steps that stay in their group, which is `level` in the data.
    Stays {
        by_code: bool,
        level: f64,
    },
    /// Of all columns: the AUC of a classifier of rows.
    Classifier,
    /// At a lag.
    Autocorrelation(usize),
    /// The variance of sums over this many rows, over that of independent values.
    Sums(Feature, usize),
    /// The root mean square of the steps of rank.
    Steps,
    /// The share of the ranks' variance in a wave of this period.
    Cycle(f64),
}

/// A miss that a simulation would notice: of a variance's logarithm, a correlation, and a share of
/// the rows or of the variance.
pub const VARIANCE_UNIT: f64 = 0.1;
pub const CORRELATION_UNIT: f64 = 0.02;
pub const SHARE_UNIT: f64 = 0.02;

/// The gaps that a verdict allows even beyond chance: in standard deviations, of a correlation and
/// of a mean rank; and as a factor of the variance of sums, of the steps, and of a cycle's share.
const SPREAD_ALLOWED: f64 = 0.1;
const CORRELATION_ALLOWED: f64 = 0.05;
const RANK_ALLOWED: f64 = 0.06;
const SUMS_FACTOR: f64 = 1.5;
const STEP_FACTOR: f64 = 2.0;
const CYCLE_FACTOR: f64 = 10.0;
/// A classifier's AUC may be 0.6, about what sequential CART reaches on real tables.
const AUC_ALLOWED: f64 = 0.1;
/// A rarer share is allowed as much as this one.
const RARE: f64 = 0.01;

impl Measure {
    /// Whether its gap is the logarithm of a ratio.
    fn factor(self) -> Option<f64> {
        match self {
            Self::Sums(..) => Some(SUMS_FACTOR),
            Self::Steps => Some(STEP_FACTOR),
            Self::Cycle(_) => Some(CYCLE_FACTOR),
            _ => None,
        }
    }

    /// The gap up to which a verdict is still "close".
    pub fn allowed(self) -> f64 {
        self.factor().map(libm::log).unwrap_or(match self {
            Self::Mean | Self::Sd => SPREAD_ALLOWED,
            Self::Share { level, .. } | Self::Level { level, .. } | Self::Stays { level, .. } => {
                let level = level.clamp(RARE, 1.0 - RARE);
                SPREAD_ALLOWED * (level * (1.0 - level)).sqrt()
            }
            Self::Category { .. } => RANK_ALLOWED,
            // Of two groups, the mean rank moves half as far as the share.
            Self::Cell { .. } => 2.0 * RANK_ALLOWED,
            Self::Classifier => AUC_ALLOWED,
            _ => CORRELATION_ALLOWED,
        })
    }

    /// The gap up to which a fit stays silent. Nobody asked for a warning, so it takes twice the
    /// verdict's gap, but for the factors, which are wide already.
    pub fn tolerated(self) -> f64 {
        self.allowed() * if self.factor().is_some() { 1.0 } else { 2.0 }
    }

    /// The gap that a simulation would notice, by which misses of all sorts are weighed.
    pub fn unit(self) -> f64 {
        match self.factor() {
            Some(_) => VARIANCE_UNIT,
            None => self.allowed() * CORRELATION_UNIT / CORRELATION_ALLOWED,
        }
    }
}

#[derive(Clone, Copy)]
pub struct Statistic {
    pub measure: Measure,
    pub column: usize,
    /// The data's and the model's.
    pub values: [f64; 2],
    /// How far those are apart, on the scale of [`Measure::allowed`].
    pub gap: f64,
    /// The standard error of the gap, and how many of them the gap is worth on a scale where chance
    /// is nearly normal.
    pub error: f64,
    pub z: f64,
}

impl Statistic {
    /// With a normal error. An error of 0 leaves no gap to chance.
    pub fn new(measure: Measure, column: usize, values: [f64; 2], gap: f64, error: f64) -> Self {
        let gap = if gap.is_nan() { 0.0 } else { gap.abs() };
        let z = if gap > 0.0 && error >= 0.0 { gap / error } else { 0.0 };
        Self { measure, column, values, gap, error, z }
    }

    /// Above 1 if the gap exceeds both `allowed` and `critical` standard errors.
    pub fn excess(&self, allowed: f64, critical: f64) -> f64 {
        f64::min(self.gap / allowed, self.z / critical)
    }

    pub fn size(&self) -> f64 {
        match self.measure {
            Measure::Cycle(_) => (self.values[0] - self.values[1]).abs() / SHARE_UNIT,
            measure => self.gap / measure.unit(),
        }
    }
}

/// The standard errors that the greatest of so many statistics exceeds less than once in `odds`.
pub fn critical(tests: usize, odds: f64) -> f64 {
    (2.0 * libm::log(odds * tests.max(1) as f64)).sqrt()
}
