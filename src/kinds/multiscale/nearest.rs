//! The data's rows that may follow a history, or that meet bounds.

use super::Multiscale;
use crate::interface::Interval;
use crate::numeric::random::{Rng, pick, uniform};
use crate::series::cells::Cell;
use crate::support::error::Result;
use crate::support::memory;

/// The longest running mean by which pasts are compared.
pub const LONGEST_MEAN: usize = 1 << 14;
/// The fewest rows to draw from, where the data has them.
const LEAST_NEIGHBOURS: usize = 16;
/// The most rows that one draw looks at.
const MOST_CANDIDATES: usize = 1024;

pub struct Index {
    /// For each column, the rows in the order of their cells: those of a cell are at its ranks.
    by_rank: Vec<Vec<u32>>,
    /// For each column, the sums of the cells' middles before each row.
    sums: Vec<Vec<f64>>,
    /// For each column and scale, the weight of a running mean: its squared correlation with the
    /// next mean, over its variance.
    weights: Vec<Vec<f64>>,
}

/// The positions among a column's ranks that a value must have.
#[derive(Clone, Copy)]
pub struct Wanted {
    pub column: usize,
    pub low: f64,
    pub high: f64,
    /// Whether only a cell that reaches into them will do: for a range, or a value with a mass.
    pub is_strict: bool,
}

impl Wanted {
    pub fn new(column: usize, interval: Interval, rows: usize) -> Self {
        let [low, high] =
            [interval.low, interval.high].map(|level| level.probability() * rows as f64);
        Self { column, low, high, is_strict: !interval.is_fixed() || high - low > 1.5 }
    }

    /// The share of a cell that lies inside. Rounding does not count as reaching in.
    pub fn share_of(self, cell: Cell) -> f64 {
        let overlap = self.high.min(cell.high()) - self.low.max(cell.low());
        if overlap > 1e-6 * (self.high - self.low).min(1.0) {
            overlap / f64::from(cell.width)
        } else {
            0.0
        }
    }

    /// In ranks.
    fn distance(self, cell: Cell) -> f64 {
        (self.low - cell.middle()).max(cell.middle() - self.high).max(0.0)
    }
}

/// What a next row follows.
pub struct Past {
    /// The next row's, which counts with a period.
    pub time: f64,
    /// The running means of the ranks, by scale and then column.
    pub means: Vec<f64>,
}

/// Rows, each with its squared distance from what is asked.
pub type Candidates = Vec<(f64, u32)>;

/// Keeps the `count` nearest. Equally near rows are in random order.
fn keep_nearest(candidates: &mut Candidates, count: usize, rng: &mut Rng) {
    let salt = pick(rng, u32::MAX).1;
    let key = |&(distance, row): &(f64, u32)| {
        (distance.to_bits(), (row ^ salt).wrapping_mul(0x9e37_79b1))
    };
    if count < candidates.len() {
        candidates.select_nth_unstable_by_key(count, key);
        candidates.truncate(count);
    }
    candidates.sort_unstable_by_key(key);
}

impl Index {
    pub fn new(model: &Multiscale) -> Result<Self> {
        let (rows, columns) = (model.rows(), || model.cells.iter());
        let by_rank = memory::try_collect(columns().map(|cells| {
            let (mut by_rank, mut used) = (memory::filled(rows, 0)?, memory::filled(rows, 0u32)?);
            for (row, cell) in cells.iter().enumerate() {
                let used = &mut used[cell.start as usize];
                by_rank[(cell.start + *used) as usize] = row as u32;
                *used += 1;
            }
            Ok(by_rank)
        }))?;
        let sums: Vec<Vec<f64>> = memory::try_collect(columns().map(|cells| {
            let mut sums = memory::filled(rows + 1, 0.0)?;
            (0..rows).for_each(|row| sums[row + 1] = sums[row] + cells[row].middle());
            Ok(sums)
        }))?;
        let weights = memory::try_collect(sums.iter().map(|sums| {
            memory::collect(model.cascade.scales().map(|scale| {
                let mean = |block: usize| {
                    (sums[(block + 1) * scale] - sums[block * scale]) / scale as f64
                        - 0.5 * rows as f64
                };
                let blocks = rows / scale;
                let squares: f64 = (0..blocks).map(|block| mean(block) * mean(block)).sum();
                let next =
                    (1..blocks).map(|block| mean(block) * mean(block - 1)).sum::<f64>() / squares;
                if squares > 1e-9 { next * next * blocks as f64 / squares } else { 0.0 }
            }))
        }))?;
        Ok(Self { by_rank, sums, weights })
    }

    /// The cell that holds a position among a column's ranks.
    pub fn cell_at(&self, model: &Multiscale, column: usize, position: f64) -> Cell {
        model.cells[column]
            [self.by_rank[column][(position as usize).min(model.rows() - 1)] as usize]
    }

    /// The mean rank of the `scale` rows before `row`, or of as many as there are.
    fn mean_before(&self, column: usize, row: usize, scale: usize) -> f64 {
        let (sums, end) = (&self.sums[column], row.max(1));
        let start = end.saturating_sub(scale);
        (sums[end] - sums[start]) / (end - start) as f64
    }

    /// The mean ranks before a row of the data, by scale and then column.
    pub fn past_of(&self, model: &Multiscale, row: usize, past: &mut Vec<f64>) {
        past.clear();
        for scale in model.cascade.scales().take_while(|&scale| scale <= LONGEST_MEAN) {
            past.extend((0..self.sums.len()).map(|column| self.mean_before(column, row, scale)));
        }
    }

    /// The weighted squared distance of the past of `row` from `past`, at some levels of scale.
    fn distance(&self, row: u32, past: &[f64], levels: std::ops::Range<usize>) -> f64 {
        let by_level =
            past.chunks_exact(self.sums.len()).enumerate().take(levels.end).skip(levels.start);
        let terms = by_level.flat_map(|(level, means)| {
            means.iter().enumerate().map(move |(column, mean)| {
                let gap = self.mean_before(column, row as usize, 1 << (2 * level)) - mean;
                self.weights[column][level] * gap * gap
            })
        });
        terms.fold(0.0, |sum, term| sum + term)
    }

    /// One of the candidates whose past is like `past`: of those nearest in phase, those nearest in
    /// the last row, and of those the nearest in the running means. These two keep one in `shares`.
    fn choose(
        &self,
        model: &Multiscale,
        candidates: &mut Candidates,
        past: &Past,
        shares: [usize; 2],
        rng: &mut Rng,
    ) -> usize {
        if let Some(seasons) = &model.seasons {
            candidates
                .iter_mut()
                .for_each(|entry| entry.0 = seasons.distance(entry.1.into(), past.time));
            keep_nearest(candidates, (candidates.len() / 3).max(LEAST_NEIGHBOURS), rng);
        }
        for (levels, share) in [0..1, 1..usize::MAX].into_iter().zip(shares) {
            candidates
                .iter_mut()
                .for_each(|entry| entry.0 = self.distance(entry.1, &past.means, levels.clone()));
            let equal = candidates.iter().filter(|entry| entry.0 == 0.0).count();
            let count = if equal >= LEAST_NEIGHBOURS { equal } else { candidates.len() / share };
            keep_nearest(candidates, count.max(LEAST_NEIGHBOURS), rng);
        }
        candidates[pick(rng, candidates.len() as u32).0 as usize].1 as usize
    }

    /// A row to go on with, after a history.
    pub fn after(&self, model: &Multiscale, past: &Past, rng: &mut Rng) -> Result<usize> {
        let rows = model.rows();
        // The column that tells most narrows the search, so that it stays quick on long data.
        let weight = |&column: &usize| self.weights[column][0].to_bits();
        let column = (0..self.sums.len()).max_by_key(weight).unwrap_or(0);
        let width = if self.sums.len() == 1 { 4 * rows.isqrt() } else { rows / 4 };
        let position = past.means[column];
        let wanted = Wanted { column, low: position, high: position, is_strict: false };
        let mut candidates = memory::reserve(4 * MOST_CANDIDATES)?;
        self.gather(model, wanted, width, 4 * MOST_CANDIDATES, &mut candidates, rng);
        candidates.iter_mut().for_each(|entry| entry.1 = (entry.1 + 1) % rows as u32);
        let first = if self.sums.len() == 1 { 1 } else { 8 };
        Ok(self.choose(model, &mut candidates, past, [first, 4], rng))
    }

    /// Up to `most` random rows whose cells reach into `wanted`, widened to `width` ranks.
    fn gather(
        &self,
        model: &Multiscale,
        wanted: Wanted,
        width: usize,
        most: usize,
        out: &mut Candidates,
        rng: &mut Rng,
    ) {
        let (by_rank, rows) = (&self.by_rank[wanted.column], model.rows());
        let cell = |rank: f64| self.cell_at(model, wanted.column, rank);
        let slack = 1e-6 * (wanted.high - wanted.low).min(1.0);
        let (first, last) = (cell(wanted.low + slack), cell(wanted.high - slack));
        let (mut start, mut end) = (first.low() as usize, last.high() as usize);
        if !wanted.is_strict && end - start < width {
            // As far to each side, so that near an end the neighbours do not all lie on one.
            let reach = (width - (end - start))
                .div_ceil(2)
                .min(start.min(rows - end).max(LEAST_NEIGHBOURS));
            (start, end) = (start.saturating_sub(reach), rows.min(end + reach));
        }
        out.clear();
        let (count, offset) = ((end - start).min(most), uniform(rng));
        let rank = |index: usize| {
            start + ((index as f64 + offset) * (end - start) as f64 / count as f64) as usize
        };
        out.extend((0..count).map(|index| (0.0, by_rank[rank(index).min(end - 1)])));
    }

    /// Room for the candidates of [`Self::within`].
    pub fn candidates() -> Result<Candidates> {
        memory::reserve(MOST_CANDIDATES)
    }

    /// A row that comes near to all that is `wanted`, and whose past is like `past`. Also returns
    /// whether it meets every strict condition.
    pub fn within(
        &self,
        model: &Multiscale,
        wanted: &[Wanted],
        past: &Past,
        candidates: &mut Candidates,
        rng: &mut Rng,
    ) -> (usize, bool) {
        let rows = model.rows();
        let width =
            (if wanted.len() == 1 { 6 * rows.isqrt() } else { 16 * rows.isqrt() }).min(rows / 4);
        let extent =
            |w: &&Wanted| (if w.is_strict { w.high - w.low } else { width as f64 }).to_bits();
        let narrowest = *wanted.iter().min_by_key(extent).expect("something is wanted");
        self.gather(model, narrowest, width, MOST_CANDIDATES, candidates, rng);
        // Failing a strict condition costs more than any distance.
        let failure = (rows * wanted.len()) as f64 * rows as f64;
        for (cost, row) in candidates.iter_mut() {
            for wanted in wanted {
                let cell = model.cells[wanted.column][*row as usize];
                let distance = wanted.distance(cell);
                *cost += match wanted.is_strict {
                    true if wanted.share_of(cell) > 0.0 => 0.0,
                    true => failure + distance * distance,
                    false => distance * distance,
                };
            }
        }
        let meeting = candidates.iter().filter(|entry| entry.0 < failure).count();
        let loose = wanted.iter().filter(|w| !w.is_strict && w.column != narrowest.column).count();
        let count =
            if loose == 0 { meeting } else { (meeting / 4).max(meeting.min(LEAST_NEIGHBOURS)) };
        keep_nearest(candidates, if meeting == 0 { LEAST_NEIGHBOURS } else { count }, rng);
        (self.choose(model, candidates, past, [40, 2], rng), meeting > 0)
    }
}
