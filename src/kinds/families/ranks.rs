//! The sample as a family's fit sees it.

use super::{Copula, Frame};
use crate::numeric::level::Level;
use crate::numeric::random::{Key, Purpose, mix, pick};
use crate::numeric::sort::Ranked;
use crate::numeric::statistics::{kendall, twice_positions, twice_ranks};
use crate::support::error::Result;
use crate::support::{memory, parallel};

/// A run of equal values with this share of the rows is too long to stand at its mid-rank: a
/// likelihood takes such heaps for strong dependence.
const HEAP: f64 = 0.1;

/// The pseudo-observations: each value's mid-rank over n + 1. A series has one for each window.
pub struct Ranks {
    pub frame: Frame,
    /// For each column, twice the mid-ranks.
    twice: Vec<Vec<u32>>,
}

/// Which distinct coordinate another repeats, and with what sign; none if it is constant.
type Source = Option<(usize, f64)>;

impl Ranks {
    /// The rows of a heap take its ranks in random order, the same in columns that are alike. Also
    /// returns the first column with a heap.
    pub fn new(frame: Frame, columns: Vec<Ranked>, seed: u64) -> Result<(Self, Option<usize>)> {
        let (mut twice, mut heaped) = (memory::reserve(frame.dim)?, None);
        for (column, Ranked { sorted, mut ranks }) in columns.into_iter().enumerate() {
            let (mut positions, rows) = (twice_positions(&sorted)?, sorted.len());
            let id =
                ranks.iter().fold(0, |hash, &rank| mix(hash ^ u64::from(positions[rank as usize])));
            let (mut rng, mut start) = (Key { seed, id }.rng(Purpose::Search, 0), 0);
            for len in sorted.chunk_by(|a, b| a == b).map(<[f64]>::len) {
                if (3..rows).contains(&len) && len as f64 >= HEAP * rows as f64 {
                    heaped = heaped.or(Some(column));
                    for index in start..start + len {
                        positions[index] = 2 * index as u32 + 1;
                        positions.swap(
                            index,
                            start + pick(&mut rng, (index - start + 1) as u32).0 as usize,
                        );
                    }
                }
                start += len;
            }
            ranks.iter_mut().for_each(|rank| *rank = positions[*rank as usize] + 1);
            twice.push(ranks);
        }
        Ok((Self { frame, twice }, heaped))
    }

    /// The mean of Kendall's tau over the first few pairs of coordinates that vary.
    pub fn tau(&self) -> Result<f64> {
        let own = |&index: &usize| {
            twice_ranks(self.coordinate(index).iter().map(|&twice| f64::from(twice)))
        };
        let columns = memory::try_collect(self.varying()?.iter().take(5).map(own))?;
        let pairs = (0..columns.len()).flat_map(|late| (0..late).map(move |early| (early, late)));
        let all = memory::try_collect(
            pairs.map(|(early, late)| kendall(&columns[early], &columns[late])),
        )?;
        Ok(all.iter().sum::<f64>() / all.len().max(1) as f64)
    }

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
