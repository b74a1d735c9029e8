//! One column is never below some others.

use super::formula::each_of;
use super::regression::NEARLY;
use super::sample::{GAP, Variable, ascending, spread};
use super::{Form, Formula, Rule, Sample, TELLING, forgiven};
use crate::numeric::level::Level;
use crate::numeric::normal;
use crate::numeric::statistics::{Standardised, spaced};
use crate::support::codec::{Reader, Writer};
use crate::support::error::{Result, ensure};
use crate::support::matrix::Matrix;
use crate::support::memory;
use crate::support::message::{Col, Message, message};

/// The values that may be read for each row of the sample. Near columns come first.
const BUDGET: usize = 4096;
/// A column with up to this many values holds codes. So does one of whole numbers with up to so many, if
/// those have this many rows each on average.
const FEW: usize = 12;
const MOST_CODES: usize = 64;
const ROWS_EACH: usize = 8;
/// A difference is modelled in place of the higher column if it has at most this share of its spread.
const TIGHT: f64 = 0.5;
/// No kind of model keeps the sign of a difference that is usually below this share of that spread.
const FINE: f64 = 0.02;
/// The rows on which breaches are foretold.
const FORETOLD_ROWS: usize = 512;
/// An order is clear if the rows that break it are at most one in so many of those foretold.
const FORETOLD_PER_DIRTY: f64 = 10.0;
/// Mending this share of the rows moves a margin by half as much at most.
const MILD: f64 = 0.03;
/// Of a longer column, this many values are kept.
const MOST_VALUES: usize = 1 << 12;

pub struct Order {
    pub high: usize,
    pub lows: Vec<usize>,
    /// Whether the columns' margins and their correlation do not explain it.
    pub is_clear: bool,
    /// Whether so few rows would break it that it is enough to mend those.
    pub is_mild: bool,
    /// Whether the higher column has no values but those observed, and those in ascending order.
    is_discrete: bool,
    values: Vec<f64>,
}

pub fn search(sample: &Sample, found: &mut Vec<Rule>) -> Result<()> {
    let (numbers, mut budget) = (&sample.numbers, (BUDGET * sample.rows) as isize);
    let pairs = (1..numbers.len()).flat_map(|gap| (gap..numbers.len()).map(move |b| (b - gap, b)));
    let mut orders = Vec::new();
    for (a, b) in pairs.map(|(a, b)| (numbers[a], numbers[b])) {
        let (x, y) = (&sample.columns[a], &sample.columns[b]);
        let width = NEARLY * x.range().min(y.range());
        let mut gaps =
            x.values.iter().zip(&y.values).map(|(x, y)| y - x).filter(|gap| !gap.is_nan());
        let first = gaps.next().unwrap_or(0.0);
        let is_narrow = gaps
            .clone()
            .filter(|gap| (gap - first).abs() > width)
            .nth(forgiven(sample.rows))
            .is_none();
        for (low, high) in [(a, b), (b, a)] {
            let (x, y) = (&sample.columns[low], &sample.columns[high]);
            let below = x.values.iter().zip(&y.values).enumerate().filter(|(_, (x, y))| y < x);
            // Columns that lie apart need no rule, and a code lies above a measurement by accident.
            let overlap = y.sorted[0] < x.sorted[x.sorted.len() - 1];
            let stop =
                if overlap { below.map(|own| own.0).nth(forgiven(sample.rows)) } else { Some(0) };
            budget -= stop.unwrap_or(16 * sample.rows) as isize + 8;
            let is_ordered = stop.is_none() && !holds_codes(x, y) && !holds_codes(y, x);
            if y.is_free
                && (is_ordered || is_narrow && (high == b) == (gaps.clone().sum::<f64>() >= 0.0))
            {
                examine(sample, high, low, is_ordered, &mut orders)?;
            }
        }
        if budget < 0 {
            break;
        }
    }
    // The tightest first, so that a chain of orders is kept link by link.
    orders.sort_unstable_by(|a, b| {
        a.0.total_cmp(&b.0).then_with(|| a.1.columns().cmp(b.1.columns()))
    });
    orders.into_iter().try_for_each(|order| memory::push(found, order.1))
}

/// Whether a column holds codes, and the other one measurements.
fn holds_codes(column: &Variable, other: &Variable) -> bool {
    let (most, distinct) = ((column.sorted.len() / ROWS_EACH).min(MOST_CODES), column.counts.len());
    (distinct <= FEW || distinct <= most && column.step() >= 1.0)
        && other.counts.len() > FEW.max(3 * distinct)
}

/// Adds the rules that two columns suggest, each with their mean difference.
fn examine(
    sample: &Sample,
    high: usize,
    low: usize,
    is_ordered: bool,
    found: &mut Vec<(f64, Rule)>,
) -> Result<()> {
    let mut formula = Formula::new(sample, high, &[(low, 1.0)], false)?;
    let (rests, column) = (formula.sorted_rests(sample)?, &sample.columns[high]);
    let dirty = rests.partition_point(|&rest| rest < 0.0);
    if (rests.len() as f64) < TELLING || rests[0] == rests[rests.len() - 1] {
        return Ok(());
    }
    let (own, whole) = (Standardised::new(&rests)?, spread(&column.sorted));
    let is_ordered = is_ordered && dirty <= forgiven(rests.len());
    formula.loosen(&rests);
    let is_narrow = formula.rests[1] - formula.rests[0] <= NEARLY * column.range()
        && spread(&rests) <= FINE * whole;
    if is_narrow && column.counts.len() > FEW {
        return memory::push(found, (own.mean.abs(), Rule::Formula(formula)));
    } else if !is_ordered {
        return Ok(());
    }
    let (rows, needed) =
        (independent_rows(sample, high, low)?, TELLING + FORETOLD_PER_DIRTY * dirty as f64);
    let is_tight = spread(&rests) <= TIGHT * whole;
    let share = foretold(sample, high, low)?;
    let is_clear = rows * share >= needed
        || is_tight && rows * foretold_by_gaps(sample, high, low)? >= needed
        || rows >= 2.0 * needed && own.mean <= FINE * whole && rests[rests.len() / 2] > 0.0;
    if is_tight && is_clear {
        let formula = Formula { form: Form::Rest, rests: [0.0, f64::MAX], ..formula };
        memory::push(found, (own.mean.next_down(), Rule::Formula(formula)))?;
    }
    let order = Order {
        high,
        lows: vec![low],
        is_clear,
        is_mild: share <= MILD && !is_tight,
        is_discrete: false,
        values: Vec::new(),
    };
    memory::push(found, (own.mean, Rule::Order(order)))
}

/// The rows that have both columns. A series has fewer, by the autocorrelation of their difference.
fn independent_rows(sample: &Sample, high: usize, low: usize) -> Result<f64> {
    let mut gaps =
        memory::collect((0..sample.rows).map(|row| sample.get(row, high) - sample.get(row, low)))?;
    gaps.retain(|gap| gap.is_finite());
    let own = Standardised::new(&gaps)?;
    let rho = if sample.is_series { own.correlation(&own, 1).max(0.0) } else { 0.0 };
    Ok(gaps.len() as f64 * (1.0 - rho) / (1.0 + rho))
}

/// The share of rows that would break the order, were the columns' difference normal, or the logarithm of
/// their ratio: the less of both. Two measurements with an error in proportion have a skewed difference.
fn foretold_by_gaps(sample: &Sample, high: usize, low: usize) -> Result<f64> {
    let (x, y) = (&sample.columns[low], &sample.columns[high]);
    // A value is rounded to below another only from half a step under it.
    let (half, mut least) = (0.5 * x.step().min(y.step()), 1f64);
    for is_ratio in [false, true].into_iter().take(if x.sorted[0] > 0.0 { 2 } else { 1 }) {
        let gap =
            |(x, y): (&f64, &f64)| if is_ratio { libm::log((y + half) / x) } else { y + half - x };
        let gaps = ascending(x.values.iter().zip(&y.values).map(gap))?;
        if gaps.len() > 1 {
            let own = Standardised::new(&gaps)?;
            least = least.min(normal::cdf(-own.mean / own.sd));
        }
    }
    Ok(least)
}

/// The share of rows that would break the order, were the columns joined by a Gaussian copula.
fn foretold(sample: &Sample, high: usize, low: usize) -> Result<f64> {
    let (x, y) = (&sample.columns[low], &sample.columns[high]);
    let score = |column: &Variable, below: f64| {
        normal::quick_quantile(Level::new(below / column.sorted.len() as f64))
    };
    let below =
        |column: &Variable, value: f64| column.sorted.partition_point(|&own| own < value) as f64;
    let mut rows = memory::collect(0..sample.rows)?;
    rows.retain(|&row| !x.values[row].is_nan() && !y.values[row].is_nan());
    let rows = memory::collect(spaced(rows.len(), FORETOLD_ROWS).map(|place| rows[place]))?;
    let scores = |column: &Variable| {
        let tied = |row: usize| {
            if column.ties[row] == GAP { 1 } else { column.counts[column.ties[row] as usize] }
        };
        let middle = |row: usize| below(column, column.values[row]) + 0.5 * f64::from(tied(row));
        memory::collect(rows.iter().map(|&row| score(column, middle(row))))
    };
    let (lows, highs) = (scores(x)?, scores(y)?);
    let rho = Standardised::new(&lows)?.correlation(&Standardised::new(&highs)?, 0);
    // Ties among a few codes hide some of the correlation, as they do of the scores' spread.
    let spreads = Standardised::new(&lows)?.sd * Standardised::new(&highs)?.sd;
    let are_few = x.counts.len().max(y.counts.len()) <= FEW;
    let rho =
        if are_few && spreads > 0.0 { (rho / spreads.min(1.0)).clamp(-0.99, 0.99) } else { rho };
    let sd = (1.0 - rho * rho).sqrt().max(f64::EPSILON);
    let chances = rows.iter().zip(lows).map(|(&row, own)| match below(y, x.values[row]) {
        0.0 => 0.0,
        count => normal::cdf((score(y, count - 0.5) - rho * own) / sd),
    });
    Ok(chances.sum::<f64>() / rows.len() as f64)
}

impl Order {
    pub(super) fn complete(&mut self, data: Matrix) -> Result<()> {
        let sorted = ascending(data.column(self.high))?;
        let last = sorted.len() - 1;
        let count = sorted.len().min(MOST_VALUES);
        let place = |index: usize| (index as u64 * last as u64 / (count as u64 - 1)) as usize;
        self.is_discrete = 2 * sorted.chunk_by(|a, b| a == b).count() <= count;
        self.values = memory::collect((0..count).map(|index| sorted[place(index)]))?;
        Ok(())
    }

    /// The greatest of the lower columns; NaN if all are.
    #[inline]
    pub fn low(&self, row: impl Fn(usize) -> f64) -> f64 {
        self.lows.iter().fold(f64::NAN, |all, &column| all.max(row(column)))
    }

    /// How many of the higher column's values are at most `low`; none are for a blank.
    #[inline]
    fn floor(&self, low: f64) -> usize {
        self.values.partition_point(|&value| value <= low)
    }

    /// The value before the one at `place`, or `low` if that is greater.
    #[inline]
    fn before(&self, place: usize, low: f64) -> f64 {
        self.values[place.saturating_sub(1)].max(low).min(self.values[place])
    }

    /// Where `high` lies among its column's values above `low`: from 0 if they are equal, to 1.
    pub fn height(&self, high: f64, low: f64) -> f64 {
        let (floor, count) = (self.floor(low), self.values.len());
        let (start, end) = (self.values.partition_point(|&value| value < high), self.floor(high));
        let position = match start {
            _ if high.is_nan() => return high,
            _ if high <= low => return 0.0,
            _ if start == count => return 1.0,
            _ if self.is_discrete || end - start > 1 => 0.5 * (start + end.max(start + 1)) as f64,
            _ if start == end || start > 0 => {
                let before = self.before(start, low);
                start as f64 + ((high - before) / (self.values[start] - before)).clamp(0.0, 1.0)
            }
            _ => 0.5,
        };
        (position - floor as f64) / (count - floor) as f64
    }

    /// The inverse of [`Self::height`].
    #[inline]
    pub fn value(&self, height: f64, low: f64) -> f64 {
        let (floor, count) = (self.floor(low), self.values.len());
        if height.is_nan() {
            return height;
        } else if height <= 0.0 || floor == count {
            return if low.is_nan() { self.values[0] } else { low };
        }
        let position = floor as f64 + height.min(1.0) * (count - floor) as f64;
        let place = (position as usize).min(count - 1);
        let (before, share) = (self.before(place, low), position - place as f64);
        if self.is_discrete {
            self.values[place]
        } else {
            ((1.0 - share) * before + share * self.values[place]).max(before)
        }
    }

    /// For a value below `low`, the one that is as many ranks above it.
    pub fn mirrored(&self, value: f64, low: f64) -> f64 {
        let (floor, count) = (self.floor(low), self.values.len());
        let ranks = (floor - self.floor(value).min(floor)) as f64 + 0.5;
        self.value(ranks / (count - floor).max(1) as f64, low)
    }

    pub(super) fn worded(&self) -> Message {
        message!("column {} is at least {}", Col(self.high), each_of(&self.lows))
    }

    pub(super) fn write(&self, out: &mut Writer) -> Result<()> {
        out.u64(self.is_mild.into())?;
        out.u64(self.is_discrete.into())?;
        out.f64s(&self.values)
    }

    pub(super) fn read(input: &mut Reader, high: usize, lows: Vec<usize>) -> Result<Self> {
        let (is_mild, is_discrete, values) = (input.u64()? != 0, input.u64()? != 0, input.f64s()?);
        ensure!(
            !values.is_empty() && values.is_sorted(),
            Format,
            "an order's values are not valid"
        );
        Ok(Self { high, lows, is_clear: true, is_mild, is_discrete, values })
    }
}
