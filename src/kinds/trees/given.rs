//! Rows within bounds, and the probabilities of boxes.
//!
//! Candidate rows are drawn in the model's order, each bounded column within its bounds, and weighed
//! by how probable that was. A candidate is accepted with its weight as the probability, which is
//! exact. Where weights are too small for that, as under a given measurement, one candidate is chosen
//! by weight among many: Rubin's (1987) sampling and importance resampling.

use super::Trees;
use super::coding::Coding;
use super::step::{Context, Step};
use super::tree::Keys;
use crate::marginal::Marginal;
use crate::numeric::level::Level;
use crate::numeric::random::{Key, Purpose, Rng, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BLOCK, Column, normal};
use crate::support::error::Result;
use crate::support::memory;

/// Resampling needs this effective number of candidates. Its bias is about one over that.
const ENOUGH: f64 = 32.0;
/// No more candidates than this are drawn for a row, and fewer effective ones earn a warning.
const MOST_CANDIDATES: usize = 16 * BLOCK;
const TOO_FEW: f64 = 2.0;
/// The candidates that a distribution function is the mean of.
pub const CDF_CANDIDATES: usize = 64 * BLOCK;
/// The candidates of a row's first round; each further round has twice as many, up to a block.
const FIRST_ROUND: usize = 8;
/// The share of a column's own margin in every leaf, so that no given value is impossible.
const SMOOTHING: f64 = 1e-6;
/// The same in a density, which a new row with a class that its leaf lacks would else ruin.
const DENSITY_SMOOTHING: f64 = 0.003;

/// Leaves fit their own rows better than new ones, and that adds up over many given values. From so many
/// on, weights are tempered (Grünwald 2012): those of a tree with this many rows to a leaf count by their
/// square root, and those of greater leaves more nearly in full.
const MANY_VALUES: usize = 3;
const HALVING_ROWS: f64 = 25.0;

/// What is asked of a column: probabilities of its marginal.
#[derive(Clone, Copy)]
pub struct Span {
    pub low: Level,
    pub high: Level,
    /// Whether it lies within one distinct value, so that the key is known.
    is_single: bool,
}

impl Span {
    pub fn new(step: &Step, low: Level, high: Level) -> Self {
        let (start, end) = step.coding.tie_at(low.probability().midpoint(high.probability()));
        let slack = 1e-3 * (end - start);
        match start - slack <= low.probability() && high.probability() <= end + slack {
            true => Self { low: Level::new(start), high: Level::new(end), is_single: true },
            false => Self::range(low, high),
        }
    }

    fn range(low: Level, high: Level) -> Self {
        Self { low, high, is_single: false }
    }

    pub fn width(self) -> f64 {
        self.low.gap_to(self.high)
    }
}

/// What a step has to do for the candidates.
#[derive(Clone, Copy, PartialEq)]
enum Role {
    /// Nothing: no weight depends on it, so it is drawn for the chosen candidate alone.
    Later,
    /// To be drawn, within any bounds.
    Drawn,
    /// To weigh them too.
    Weighed,
}

/// Why a row may be off.
#[derive(Clone, Copy)]
pub enum Doubt {
    Impossible,
    Rare,
}

pub struct Given<'a> {
    model: &'a Trees,
    simd: Simd,
    smoothing: f64,
    is_tempered: bool,
    /// These all go by place.
    spans: Vec<Option<Span>>,
    roles: Vec<Role>,
    keys: Vec<Keys>,
    levels: Vec<Column>,
    /// The keys and levels of the chosen rows, one row after another.
    chosen: Vec<(f32, f64)>,
    /// The candidates' log weights, and whether the model has no such row.
    weights: Column,
    is_foreign: [bool; BLOCK],
    /// The atoms that a span meets: each one's class and its share within the span.
    met: Vec<(usize, f64)>,
}

impl<'a> Given<'a> {
    pub fn new(model: &'a Trees, simd: Simd) -> Result<Self> {
        let dim = model.steps.len();
        let most = model.steps.iter().map(|step| step.coding.atoms.len()).max().unwrap_or(0);
        Ok(Self {
            model,
            simd,
            smoothing: SMOOTHING,
            is_tempered: false,
            spans: memory::filled(dim, None)?,
            roles: memory::filled(dim, Role::Later)?,
            keys: memory::filled(dim, [0.0; BLOCK])?,
            levels: memory::filled(dim, [0.5; BLOCK])?,
            chosen: Vec::new(),
            weights: [0.0; BLOCK],
            is_foreign: [false; BLOCK],
            met: memory::reserve(most)?,
        })
    }

    /// `span` gives a step's. With `weighs_all`, weights are whole probabilities; else they lack the
    /// factors that all candidates share.
    pub fn set(&mut self, span: impl Fn(&Step) -> Option<Span>, weighs_all: bool) {
        let (steps, parents) = (&self.model.steps, &self.model.parents);
        self.spans.iter_mut().zip(steps).for_each(|(own, step)| *own = span(step));
        self.roles.fill(Role::Later);
        for place in (0..steps.len()).rev() {
            let varies =
                |&parent: &u32| self.spans[parent as usize].is_none_or(|span| !span.is_single);
            if self.spans[place].is_some() && (weighs_all || parents[place].iter().any(varies)) {
                self.roles[place] = Role::Weighed;
            }
            let is_known = self.spans[place].is_some_and(|span| span.is_single);
            if self.roles[place] == Role::Weighed || self.roles[place] == Role::Drawn && !is_known {
                for &parent in &parents[place] {
                    if self.roles[parent as usize] == Role::Later {
                        self.roles[parent as usize] = Role::Drawn;
                    }
                }
            }
        }
        let values = self.roles.iter().zip(&self.spans).filter(|(role, span)| {
            **role == Role::Weighed && span.is_some_and(|span| span.is_single)
        });
        self.is_tempered = !weighs_all && values.count() >= MANY_VALUES;
    }

    /// Makes `count` candidates, and returns their log weights.
    fn candidates(&mut self, count: usize, rng: &mut Rng) -> &[f64] {
        self.weights.fill(0.0);
        self.is_foreign.fill(false);
        for place in 0..self.roles.len() {
            if self.roles[place] != Role::Later {
                self.step(place, count, self.roles[place] == Role::Weighed, rng);
            }
        }
        &self.weights[..count]
    }

    /// The mean weight of candidates below a point.
    pub fn cdf(&mut self, u: &[f64]) -> f64 {
        if u.contains(&0.0) {
            return 0.0;
        }
        let below = |u: f64| (u < 1.0).then(|| Span::range(Level::new(0.0), Level::new(u)));
        self.set(|step| below(u[step.column]), true);
        let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
        let block =
            |_| self.candidates(BLOCK, &mut rng).iter().map(|&log| libm::exp(log)).sum::<f64>();
        (0..CDF_CANDIDATES / BLOCK).map(block).sum::<f64>() / CDF_CANDIDATES as f64
    }

    /// The probability of the distinct values at a point, over what it would be under independence.
    pub fn log_density(&mut self, u: &[f64]) -> f64 {
        let span =
            |step: &Step| Span::new(step, Level::new(u[step.column]), Level::new(u[step.column]));
        let volume: f64 = self.model.steps.iter().map(|step| libm::log(span(step).width())).sum();
        self.set(|step| Some(span(step)), true);
        self.smoothing = DENSITY_SMOOTHING;
        let log = self.candidates(1, &mut Key { seed: 0, id: 0 }.rng(Purpose::Search, 0))[0];
        self.smoothing = SMOOTHING;
        log - volume
    }

    /// Chooses so many rows, as far as weights decide them. Several share their candidates.
    pub fn choose(&mut self, rows: usize, rng: &mut Rng) -> Result<Option<Doubt>> {
        self.chosen.clear();
        if !self.roles.contains(&Role::Weighed) {
            return Ok(None);
        }
        let dim = self.roles.len();
        memory::grow(&mut self.chosen, rows * dim)?;
        self.chosen.resize(rows * dim, (0.0, 0.5));
        // The weights so far and their squares, over the greatest, whose logarithm is `top`.
        let (mut top, mut sum, mut squares) = (f64::NEG_INFINITY, 0.0, 0.0);
        let (mut count, mut drawn, mut is_foreign) = (FIRST_ROUND.max(rows).min(BLOCK), 0, false);
        while drawn < MOST_CANDIDATES && sum * sum <= ENOUGH.max(rows as f64) * squares {
            self.candidates(count, rng);
            for row in 0..if rows == 1 { count } else { 0 } {
                let probability = libm::exp(self.weights[row]);
                if uniform(rng) < probability {
                    self.keep(row, 0);
                    return Ok(self.is_foreign[row].then_some(Doubt::Impossible));
                }
                // Those that were not accepted lack the probable ones by this factor.
                self.weights[row] -= libm::log1p(-probability);
            }
            let greatest = self.weights[..count].iter().copied().fold(top, f64::max);
            let (shrink, mut added) = (libm::exp(top - greatest), 0.0);
            (top, sum, squares) = (greatest, sum * shrink, squares * shrink * shrink);
            for own in &mut self.weights[..count] {
                let weight = libm::exp(*own - top);
                (added, squares) = (added + weight, squares + weight * weight);
                *own = added;
            }
            sum += added;
            // Each choice passes to this round by its share of all the weight.
            for slot in 0..rows {
                let place = uniform(rng) * sum;
                let row = self.weights[..count].partition_point(|&below| below <= place);
                if row < count {
                    self.keep(row, slot);
                    is_foreign = if slot == 0 { self.is_foreign[row] } else { is_foreign };
                }
            }
            (drawn, count) = (drawn + count, BLOCK.min(2 * count));
        }
        Ok(match is_foreign {
            true => Some(Doubt::Impossible),
            false => (sum * sum < TOO_FEW * squares).then_some(Doubt::Rare),
        })
    }

    fn keep(&mut self, row: usize, slot: usize) {
        let chosen = self.chosen.iter_mut().skip(slot * self.roles.len());
        let all = self.keys.iter().zip(&self.levels).zip(chosen);
        all.for_each(|((keys, levels), own)| *own = (keys[row], levels[row]));
    }

    /// Draws the rest of a chosen row, whose levels [`Self::level`] then gives.
    pub fn complete(&mut self, slot: usize, rng: &mut Rng) {
        let dim = self.roles.len();
        for (place, &(key, level)) in self.chosen.iter().skip(slot * dim).take(dim).enumerate() {
            (self.keys[place][0], self.levels[place][0]) = (key, level);
        }
        for place in 0..dim {
            if self.roles[place] == Role::Later {
                self.step(place, 1, false, rng);
            }
        }
    }

    /// The drawn row's level, unless its bounds lie within one distinct value, of which the model
    /// prefers no part.
    pub fn level(&self, place: usize) -> Option<Level> {
        self.spans[place].is_none_or(|span| !span.is_single).then(|| Level(self.levels[place][0]))
    }

    /// Draws one column for the first `count` rows.
    fn step(&mut self, place: usize, count: usize, weighs: bool, rng: &mut Rng) {
        let (step, levels) = (&self.model.steps[place], &mut self.levels[place]);
        let (coding, marginal) = (&step.coding, &self.model.marginals[step.column]);
        levels[..count].iter_mut().for_each(|u| *u = uniform(rng));
        let Some(span) = self.spans[place] else {
            let context = Context { normal: &self.model.normal, simd: self.simd, marginal };
            return step.draw(context, &mut self.keys, place, count, levels);
        };
        let (low, high) = (span.low.probability(), span.high.probability());
        self.met.clear();
        for (class, atom) in coding.atoms.iter().enumerate() {
            let share = (high.min(atom.high) - low.max(atom.low)) / (atom.high - atom.low);
            self.met.extend((share > 1e-9).then_some((class, share)));
        }
        // The body's share of the span, as the sums that fall within it.
        let ends = [span.low, span.high].map(|level| coding.body_level(level));
        let has_body = ends[0].gap_to(ends[1]) > 0.0 && (self.met.is_empty() || !span.is_single);
        let body = step.body.as_ref().filter(|_| has_body);
        let is_drawn = !span.is_single;
        let mut leaves = [0; BLOCK];
        if weighs || is_drawn {
            step.classes.tree.route(&self.keys, count, &mut leaves);
        }
        let located = body.filter(|_| weighs || is_drawn).map(|body| {
            let sums = ends.map(|level| body.calibration.curve.at(normal::quick_quantile(level)));
            let (predictions, mut leaves) =
                (body.predict(&mut self.keys, place, count), [0; BLOCK]);
            body.tree.route(&self.keys, count, &mut leaves);
            (body, sums, (predictions, leaves))
        });
        let floor = self.smoothing * span.width().max(f64::MIN_POSITIVE);
        let all_leaves = step.classes.tree.leaves + body.map_or(0, |body| body.tree.leaves);
        let lack = HALVING_ROWS * all_leaves as f64 / coding.count() as f64;
        let power = if self.is_tempered && !is_drawn { 1.0 / (1.0 + lack) } else { 1.0 };
        for row in 0..count {
            let (leaf, u) = (leaves[row], levels[row]);
            let of_atom =
                |&(class, share): &(usize, f64)| share * step.classes.probability(leaf, class);
            let in_atoms: f64 = self.met.iter().map(of_atom).sum();
            let in_body = located.as_ref().map(|(body, sums, (predictions, leaves))| {
                let (curve, prediction) = (&body.residuals[leaves[row] as usize], predictions[row]);
                let [low, high] = sums.map(|sum| normal::level(curve.score_of(sum - prediction)));
                (
                    low.gap_to(high) * step.classes.probability(leaf, coding.body_class()),
                    low,
                    high,
                    curve,
                    prediction,
                )
            });
            let total = in_atoms + in_body.map_or(0.0, |own| own.0);
            if weighs {
                self.weights[row] +=
                    power * libm::log(((1.0 - self.smoothing) * total + floor).min(1.0));
                self.is_foreign[row] |= total == 0.0;
            }
            // By the margin alone, where the value is known or the leaf has nothing in the span.
            let mut level = span.low.toward(span.high, u);
            let mut class = None;
            if is_drawn && total > floor {
                let mut rest = u * total;
                if let (Some((_, low, high, curve, prediction)), Some(body)) =
                    (in_body.filter(|_| rest >= in_atoms), body)
                {
                    let score = normal::quick_quantile(
                        low.toward(high, ((rest - in_atoms) / (total - in_atoms)).min(1.0)),
                    );
                    level = coding.level_of_body(normal::level(
                        body.calibration.curve.score_of(prediction + curve.at(score)),
                    ));
                } else if let Some(&(own, _)) = self.met.iter().find(|met| {
                    rest -= of_atom(met);
                    rest < 0.0
                }) {
                    class = Some(own);
                }
            }
            let holds = |met: &&(usize, f64)| {
                (coding.atoms[met.0].low..=coding.atoms[met.0].high).contains(&level.probability())
            };
            let fallback = || {
                self.met
                    .iter()
                    .find(holds)
                    .or(self.met.first().filter(|_| body.is_none()))
                    .map(|met| met.0)
            };
            (levels[row], self.keys[place][row]) = match class.or_else(fallback) {
                Some(class) => (
                    atom_level(step, class, span, uniform(rng), marginal).0,
                    coding.atoms[class].key,
                ),
                None if coding.has_body() => (level.0, coding.key_at(level)),
                None => (level.0, coding.atoms[0].key),
            };
        }
    }
}

/// The level of an atom, within a span that may hold only a part of it.
fn atom_level(step: &Step, class: usize, span: Span, u: f64, marginal: &Marginal) -> Level {
    let atom = step.coding.atoms[class];
    let (start, spread) = Coding::within_atom(marginal);
    let (low, high) = match spread > 0.0 {
        true => (span.low.probability().max(atom.low), span.high.probability().min(atom.high)),
        false => (atom.low, atom.high),
    };
    Level::new(low + (start + spread * u) * (high - low))
}
