//! Growing and pruning a tree, as in Breiman, Friedman, Olshen and Stone (1984), "Classification and
//! regression trees". Gains and costs are log-likelihoods, in nats.

use std::ops::Range;

use super::tree::{Test, Tree};
use crate::numeric::random::mix;
use crate::support::error::Result;
use crate::support::{memory, watch};

/// The fewest rows in a leaf of classes, and of values.
const FEWEST_CLASSES: usize = 3;
const FEWEST_VALUES: usize = 5;
/// What a split costs. Pruning, not a leaf's size, is what stops copying. On ten real tables, 8 nats made
/// generated rows easier to tell from held-out ones (AUC 0.636 against 0.617 for 5), and under 4 gained
/// nothing but rows nearer to the fitted ones.
const SPLIT_COST: f64 = 4.0;
/// The cost of each further class, which is what chance gains from it.
const CLASS_COST: f64 = 0.5;
/// That of each level of a category that the split assigns, for classes and for values. It is about
/// ln 2, the length of saying which side the level is on. At 0.2 a table of 117 rows was copied.
const LEVEL_COSTS: (f64, f64) = (0.6, 0.8);
/// A split that earns this share of its cost is tried, in case the next one pays for both.
const PROMISING: f64 = 0.4;
const MOST_DEPTH: usize = 48;
/// A side's variance counts this many rows of its node's, so that a few close values prove little.
const PRIOR_ROWS: f64 = 4.0;
/// A split of values is tried at this many places, since each takes two logarithms.
const PLACES: usize = 48;
/// The rounds of reciprocal averaging that put a category's levels in order for many classes.
const ROUNDS: usize = 3;

/// An earlier column, or the body's prediction.
pub struct Feature<'a> {
    /// Its place in the order of drawing.
    pub place: usize,
    /// For all rows.
    pub keys: &'a [f32],
    /// 0 for a number.
    pub levels: usize,
    /// The rows to grow on, by ascending key.
    pub rows: Vec<u32>,
}

/// For all rows.
#[derive(Clone, Copy)]
pub enum Target<'a> {
    Classes(&'a [u32], usize),
    Values(&'a [f64]),
}

#[derive(Clone, Copy, Default)]
struct Split {
    gain: f64,
    cost: f64,
    /// How many of the ordered rows go left.
    left: usize,
}

pub struct Grower<'a> {
    features: Vec<Feature<'a>>,
    target: Target<'a>,
    tree: Tree,
    /// n·ln n for each count.
    entropies: Vec<f64>,
    /// By class: the node's counts, those on the left, and a score.
    totals: Vec<u32>,
    lefts: Vec<u32>,
    scores: Vec<f64>,
    /// The node's classes; or the mean of its values, and their squared deviations from it.
    present: Vec<u32>,
    moments: (f64, f64),
    /// A node's rows in the order that is being tried, its levels' runs, and each row's side.
    ordered: Vec<u32>,
    runs: Vec<(f64, Range<usize>)>,
    is_left: Vec<bool>,
}

impl<'a> Grower<'a> {
    pub fn new(features: Vec<Feature<'a>>, target: Target<'a>) -> Result<Self> {
        let count = features.first().map_or(0, |feature| feature.rows.len());
        let (rows, classes, counts) = match target {
            Target::Classes(of, classes) => (of.len(), classes, count + 1),
            Target::Values(values) => (values.len(), 0, 0),
        };
        Ok(Self {
            features,
            target,
            tree: Tree::default(),
            entropies: memory::collect((0..counts).map(|n| n as f64 * libm::log(n.max(1) as f64)))?,
            totals: memory::filled(classes, 0)?,
            lefts: memory::filled(classes, 0)?,
            scores: memory::filled(classes, 0.0)?,
            present: memory::reserve(classes)?,
            moments: (0.0, 0.0),
            ordered: memory::reserve(count)?,
            runs: Vec::new(),
            is_left: memory::filled(rows, false)?,
        })
    }

    fn all(&self) -> Range<usize> {
        0..self.features.first().map_or(0, |feature| feature.rows.len())
    }

    pub fn grow(mut self) -> Result<Tree> {
        self.node(self.all(), 0, true).map(|_| self.tree)
    }

    /// What each feature's best first split earns, less its cost.
    pub fn first_gains(mut self) -> Result<Vec<f64>> {
        let is_open = self.enter(self.all());
        memory::try_collect((0..self.features.len()).map(|feature| {
            let split =
                if is_open { self.best_split(feature, self.all())? } else { Split::default() };
            Ok(split.gain - split.cost)
        }))
    }

    /// Builds the subtree of these places in the features' rows, and returns its net gain.
    fn node(&mut self, span: Range<usize>, depth: usize, may_lose: bool) -> Result<f64> {
        watch::poll()?;
        let (mark, mut best) = (self.tree.mark(), None::<(usize, Split)>);
        if depth < MOST_DEPTH && self.enter(span.clone()) {
            for feature in 0..self.features.len() {
                let split = self.best_split(feature, span.clone())?;
                let least = if may_lose { PROMISING } else { 1.0 } * split.cost;
                let net = |split: Split| split.gain - split.cost;
                if split.gain > least && best.is_none_or(|best| net(split) > net(best.1)) {
                    best = Some((feature, split));
                }
            }
        }
        if let Some((feature, split)) = best {
            self.part(feature, span.clone(), split.left)?;
            let (middle, own) = (span.start + split.left, split.gain - split.cost);
            let left = self.node(span.start..middle, depth + 1, own > 0.0)?;
            self.tree.turn_right(mark);
            let net = own + left + self.node(middle..span.end, depth + 1, own > 0.0)?;
            if net > 0.0 {
                return Ok(net);
            }
        }
        self.tree.leaf(mark).map(|()| 0.0)
    }

    /// Takes a node's totals, and tells whether it could be split.
    fn enter(&mut self, span: Range<usize>) -> bool {
        let Some(first) = self.features.first() else { return false };
        let rows = first.rows[span].iter().map(|&row| row as usize);
        match self.target {
            Target::Classes(of, _) => {
                self.present.drain(..).for_each(|class| self.totals[class as usize] = 0);
                for class in rows.clone().map(|row| of[row]) {
                    self.present.extend((self.totals[class as usize] == 0).then_some(class));
                    self.totals[class as usize] += 1;
                }
                self.present.len() > 1 && rows.len() >= 2 * FEWEST_CLASSES
            }
            Target::Values(values) => {
                let mean = rows.clone().map(|row| values[row]).sum::<f64>() / rows.len() as f64;
                self.moments = (mean, rows.clone().map(|row| (values[row] - mean).powi(2)).sum());
                rows.len() >= 2 * FEWEST_VALUES && self.moments.1 > 1e-12 * rows.len() as f64
            }
        }
    }

    fn best_split(&mut self, feature: usize, span: Range<usize>) -> Result<Split> {
        let Feature { keys, levels, .. } = self.features[feature];
        let own = &self.features[feature].rows[span.clone()];
        if keys[own[0] as usize] == keys[own[own.len() - 1] as usize] {
            return Ok(Split::default());
        }
        let choices = if levels > 0 { self.order_levels(feature, span.clone())? - 2 } else { 0 };
        let rows = if levels > 0 { &self.ordered } else { &self.features[feature].rows[span] };
        let parts = |left: usize| keys[rows[left - 1] as usize] != keys[rows[left] as usize];
        let (count, mut best) = (rows.len(), Split::default());
        let cost = match self.target {
            Target::Classes(of, _) => {
                let (table, totals) = (&self.entropies, &self.totals);
                self.present.iter().for_each(|&class| self.lefts[class as usize] = 0);
                let mut moved = table[count];
                for left in 1..=count - FEWEST_CLASSES {
                    let class = of[rows[left - 1] as usize] as usize;
                    let (here, there) =
                        (self.lefts[class] as usize, (totals[class] - self.lefts[class]) as usize);
                    moved += (table[here + 1] - table[here]) - (table[there] - table[there - 1]);
                    self.lefts[class] += 1;
                    let gain = moved - table[left] - table[count - left];
                    if gain > best.gain && left >= FEWEST_CLASSES && parts(left) {
                        best = Split { gain, left, cost: 0.0 };
                    }
                }
                SPLIT_COST
                    + CLASS_COST * (self.present.len() - 1) as f64
                    + LEVEL_COSTS.0 * choices as f64
            }
            Target::Values(values) => {
                let (mean, all) = self.moments;
                let loss = |rows: usize, sum: f64, squares: f64| {
                    let rows = rows as f64;
                    let within = (squares - sum * sum / rows).max(0.0) * count as f64 / all;
                    0.5 * rows * libm::log((within + PRIOR_ROWS) / (rows + PRIOR_ROWS))
                };
                let (mut sum, mut squares, mut next) = (0.0, 0.0, FEWEST_VALUES);
                for left in 1..=count - FEWEST_VALUES {
                    let value = values[rows[left - 1] as usize] - mean;
                    (sum, squares) = (sum + value, squares + value * value);
                    if left >= next && parts(left) {
                        let gain =
                            -loss(left, sum, squares) - loss(count - left, -sum, all - squares);
                        best =
                            if gain > best.gain { Split { gain, left, cost: 0.0 } } else { best };
                        // Both ends are tried more finely, where a small group may stand apart.
                        let stride = (count / PLACES).min(left.min(count - left) / 4);
                        next = left + if levels > 0 { 1 } else { stride.max(1) };
                    }
                }
                SPLIT_COST + LEVEL_COSTS.1 * choices as f64
            }
        };
        Ok(Split { cost, ..best })
    }

    /// Puts a node's rows into `ordered`, level by level, so that levels with like targets are
    /// neighbours. Returns the number of levels.
    fn order_levels(&mut self, feature: usize, span: Range<usize>) -> Result<usize> {
        let (keys, rows) = (self.features[feature].keys, &self.features[feature].rows[span]);
        self.runs.clear();
        for run in rows.chunk_by(|&a, &b| keys[a as usize] == keys[b as usize]) {
            let start = self.runs.last().map_or(0, |last| last.1.end);
            memory::push(&mut self.runs, (0.0, start..start + run.len()))?;
        }
        let average = |runs: &mut [(f64, Range<usize>)], of: &dyn Fn(usize) -> f64| {
            for (mean, run) in runs {
                *mean = rows[run.clone()].iter().map(|&row| of(row as usize)).sum::<f64>()
                    / run.len() as f64;
            }
        };
        match self.target {
            _ if self.runs.len() == 2 => {}
            Target::Values(values) => average(&mut self.runs, &|row| values[row]),
            Target::Classes(of, _) => {
                // Hill (1973), "Reciprocal averaging": the first axis of a correspondence analysis.
                let (present, scores) = (&self.present, &mut self.scores);
                present.iter().for_each(|&c| scores[c as usize] = (mix(c.into()) >> 40) as f64);
                for _ in 0..if present.len() > 2 { ROUNDS } else { 0 } {
                    average(&mut self.runs, &|row| scores[of[row] as usize]);
                    present.iter().for_each(|&class| scores[class as usize] = 0.0);
                    for (mean, run) in &self.runs {
                        rows[run.clone()]
                            .iter()
                            .for_each(|&row| scores[of[row as usize] as usize] += mean);
                    }
                    present
                        .iter()
                        .for_each(|&c| scores[c as usize] /= f64::from(self.totals[c as usize]));
                }
                average(&mut self.runs, &|row| scores[of[row] as usize]);
            }
        }
        self.runs.sort_unstable_by(|a, b| a.0.total_cmp(&b.0).then(a.1.start.cmp(&b.1.start)));
        self.ordered.clear();
        self.runs.iter().for_each(|(_, run)| self.ordered.extend(&rows[run.clone()]));
        Ok(self.runs.len())
    }

    /// Adds a split to the tree, and parts every feature's rows by it.
    fn part(&mut self, feature: usize, span: Range<usize>, left: usize) -> Result<()> {
        let Feature { place, keys, levels, .. } = self.features[feature];
        if levels > 0 {
            self.order_levels(feature, span.clone())?;
        }
        let rows =
            if levels > 0 { &self.ordered } else { &self.features[feature].rows[span.clone()] };
        let key = |row: &u32| keys[*row as usize];
        if levels > 0 {
            // A level that the node lacks goes with the most rows.
            let mut flags = memory::filled(levels, 2 * left > rows.len())?;
            rows.iter()
                .enumerate()
                .for_each(|(index, row)| flags[key(row) as usize] = index < left);
            self.tree.split(place, Test::Among(&flags))?;
        } else {
            let (low, high) = (key(&rows[left - 1]), key(&rows[left]));
            self.tree.split(place, Test::UpTo(low.midpoint(high).min(high.next_down())))?;
        }
        rows.iter().enumerate().for_each(|(index, &row)| self.is_left[row as usize] = index < left);
        self.ordered.resize(span.len(), 0);
        for feature in &mut self.features {
            let (rows, mut kept) = (&mut feature.rows[span.clone()], 0);
            for index in 0..rows.len() {
                let row = rows[index];
                (rows[kept], self.ordered[index - kept]) = (row, row);
                kept += usize::from(self.is_left[row as usize]);
            }
            rows[left..].copy_from_slice(&self.ordered[..span.len() - left]);
        }
        Ok(())
    }
}
