//! Gradient-boosted shallow trees on binned columns, for two classes (Friedman 2001, with Newton steps).

use crate::support::error::Result;
use crate::support::{heapsort, memory, watch};

/// A split is a bit for each bin.
pub const BINS: usize = u64::BITS as usize;
/// So few keep a verdict quick, and four levels see how up to four columns go together.
const ROUNDS: usize = 30;
const DEPTH: usize = 4;
const RATE: f64 = 0.3;
/// The least curvature of a leaf, which is that of 20 undecided rows. Smaller leaves learn single rows.
const LEAST_CURVATURE: f64 = 5.0;
/// Added to a bin's curvature when bins are sorted, so that a rare code comes in the middle.
const SMOOTHING: f64 = 2.5;

/// The rows that are learnt from come first.
pub struct Feature {
    pub bins: Vec<u8>,
    pub is_ordered: bool,
}

/// The sums of the log likelihood's slope and curvature over some rows.
type Sums = [f64; 2];

#[derive(Clone, Copy, Default)]
struct Split {
    gain: f64,
    feature: usize,
    /// The bins that go to the second child.
    second: u64,
}

/// The gain and the bins of a feature's best split.
fn best_split(bins: &[Sums; BINS], is_ordered: bool) -> (f64, u64) {
    let (mut order, mut count, mut total) = ([(0.0, 0); BINS], 0, [0.0; 2]);
    for (bin, &[slope, curvature]) in bins.iter().enumerate().filter(|bin| bin.1[1] > 0.0) {
        order[count] = (if is_ordered { 0.0 } else { slope / (curvature + SMOOTHING) }, bin);
        (count, total) = (count + 1, [total[0] + slope, total[1] + curvature]);
    }
    if !is_ordered {
        heapsort::sort_by(&mut order[..count], |a, b| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1)));
    }
    let score = |[slope, curvature]: Sums| slope * slope / curvature;
    let (mut best, mut first, mut second) = ((0.0, 0), [0.0; 2], u64::MAX);
    for &(_, bin) in &order[..count] {
        first = [first[0] + bins[bin][0], first[1] + bins[bin][1]];
        second &= if is_ordered { u64::MAX << bin << 1 } else { !(1 << bin) };
        let rest = [total[0] - first[0], total[1] - first[1]];
        if first[1].min(rest[1]) >= LEAST_CURVATURE {
            let gain = score(first) + score(rest) - score(total);
            best = if gain > best.0 { (gain, second) } else { best };
        }
    }
    best
}

/// Learns the classes of the first rows, and gives the log odds of `true` for the others.
pub fn log_odds(features: &[Feature], classes: &[bool]) -> Result<Vec<f64>> {
    let rows = features[0].bins.len();
    let (mut odds, mut nodes) = (memory::filled(rows, 0.0)?, memory::filled(rows, 0u8)?);
    let mut steps = memory::filled(classes.len(), [0.0; 2])?;
    let mut histograms = memory::filled(1 << (DEPTH - 1), [[0.0; 2]; BINS])?;
    for _ in 0..ROUNDS {
        watch::poll()?;
        for ((step, &odds), &class) in steps.iter_mut().zip(&odds).zip(classes) {
            let p = 1.0 / (1.0 + libm::exp(-odds));
            *step = [f64::from(class) - p, p * (1.0 - p)];
        }
        nodes.fill(0);
        for depth in 0..DEPTH {
            let mut splits = [Split::default(); 1 << (DEPTH - 1)];
            for (feature, own) in features.iter().enumerate() {
                histograms[..1 << depth].fill([[0.0; 2]; BINS]);
                for ((step, &bin), &node) in steps.iter().zip(&own.bins).zip(&nodes) {
                    let sums = &mut histograms[usize::from(node)][usize::from(bin)];
                    *sums = [sums[0] + step[0], sums[1] + step[1]];
                }
                for (split, bins) in splits.iter_mut().zip(&histograms[..1 << depth]) {
                    let (gain, second) = best_split(bins, own.is_ordered);
                    *split =
                        if gain > split.gain { Split { gain, feature, second } } else { *split };
                }
            }
            for (row, node) in nodes.iter_mut().enumerate() {
                let Split { feature, second, .. } = splits[usize::from(*node)];
                *node = 2 * *node + (second >> features[feature].bins[row] & 1) as u8;
            }
        }
        let mut leaves = [[0.0; 2]; 1 << DEPTH];
        for (step, &node) in steps.iter().zip(&nodes) {
            let sums = &mut leaves[usize::from(node)];
            *sums = [sums[0] + step[0], sums[1] + step[1]];
        }
        let leaves = leaves.map(|[slope, curvature]| RATE * slope / curvature.max(LEAST_CURVATURE));
        odds.iter_mut().zip(&nodes).for_each(|(odds, &node)| *odds += leaves[usize::from(node)]);
    }
    odds.drain(..classes.len());
    Ok(odds)
}
