//! From data to a mixture: fits of growing size on each fold, stacked.

mod em;
mod gaps;
mod held;
mod moments;
mod sample;
mod scores;
mod shrinkage;
mod stack;
mod valley;

use em::{Plan, Prior};
pub(crate) use held::Held;
pub(crate) use sample::FOLDS;
use sample::Sample;
use scores::Scores;
use stack::Member;

use super::conditional::Conditional;
use super::precision::Precisions;
use super::truncated::FREE;
use super::{Component, Mixture, check_columns};
use crate::interface::{Fitted, Notes};
use crate::marginal::{Fitting, MarginalSpec};
use crate::numeric::random::{Key, Purpose, Rng};
use crate::numeric::simd::Simd;
use crate::numeric::square::Square;
use crate::support::error::Result;
use crate::support::matrix::Matrix;
use crate::support::{memory, parallel};

/// A component has this many rows or more, on average.
const ROWS_PER_COMPONENT: usize = 6;
/// The gain in mean log density that is worth a doubling.
const LEAST_GAIN: f64 = 0.002;
/// The rows of a fold that its fits are scored on.
const MOST_HELD: usize = 4096;

/// What the generators of a fit are for.
#[derive(Clone, Copy)]
enum Job {
    Whole,
    Fit,
    HeldTies,
    HeldDraws,
    Gaps,
}

/// The fits that cross-validation has made, before they are pooled.
pub(crate) struct Search {
    sample: Sample,
    fitting: Fitting,
    /// The single normal law of all rows.
    whole: Component,
    members: Vec<Member>,
}

fn standard(dim: usize) -> Result<Component> {
    Component::new(1.0, memory::filled(dim, 0.0)?, Square::identity(dim)?)
}

impl Search {
    pub fn new(data: Matrix, fitting: Fitting) -> Result<Self> {
        check_columns(data.dim())?;
        let sample = Sample::new(data, fitting.seed, fitting.threads)?;
        let (dim, rows) = (sample.dim(), sample.len());
        let mut search = Self { sample, fitting, whole: standard(dim)?, members: Vec::new() };
        if dim >= 2 && rows >= FOLDS {
            search.run()?;
            search.try_valleys()?;
        }
        Ok(search)
    }

    fn run(&mut self) -> Result<()> {
        let plan = self.fit_whole()?;
        self.climb(plan)
    }

    /// Where a column has a valley, searches again in scores that keep it, and takes the better.
    fn try_valleys(&mut self) -> Result<()> {
        let stretches = self.sample.valleys()?;
        if stretches.is_empty() {
            return Ok(());
        }
        let score = |search: &Self| {
            (0..FOLDS).map(|fold| Ok(search.held(fold)?.scores().sum::<f64>())).sum::<Result<f64>>()
        };
        let (plain, start) = (score(self)?, standard(self.sample.dim())?);
        let before = (std::mem::replace(&mut self.whole, start), std::mem::take(&mut self.members));
        self.sample.stretches = stretches;
        self.run()?;
        if score(self)? <= plain {
            ((self.whole, self.members), self.sample.stretches) = (before, Vec::new());
        }
        Ok(())
    }

    fn rng(&self, job: Job, counter: usize) -> Rng {
        Key { seed: self.fitting.seed, id: job as u64 }.rng(Purpose::Search, counter as u64)
    }

    fn whole_precisions(&self) -> Result<Precisions> {
        Precisions::new(std::slice::from_ref(&self.whole))
    }

    /// Gaps that are filled independently call for too much shrinkage, so with gaps it is chosen
    /// again from better fillings.
    fn fit_whole(&mut self) -> Result<Plan> {
        let mut plan = Plan { size: 1, prior: Prior::Free, shrinkage: 0.0 };
        let mut rng = self.rng(Job::Whole, 0);
        for _ in 0..if self.sample.has_gaps { 3 } else { 1 } {
            let (sample, start) = (&self.sample, self.whole_precisions()?);
            plan.shrinkage = shrinkage::choose(sample, &start, &mut rng)?;
            let mut scores = Scores::new(sample, 0..sample.len(), &start, &mut rng)?;
            self.whole = em::fit(&mut scores, plan, &mut rng)?.swap_remove(0);
        }
        Ok(plan)
    }

    /// Doubles the size under each prior while that pays, then gives the members that have earned
    /// a weight more starts.
    fn climb(&mut self, single: Plan) -> Result<()> {
        let (rows, dim, start) = (self.sample.len(), self.sample.dim(), self.whole_precisions()?);
        self.add_member(single, &start)?;
        // In few columns, a pattern may show only once there are enough components.
        let free = if dim <= 20 { 8 } else { 4 }..=64;
        for (prior, sizes) in [(Prior::Proportional, 2..=16), (Prior::Free, free)] {
            let (mut plan, mut best) = (Plan { size: 2, prior, ..single }, self.members[0].score());
            while plan.size <= *sizes.end().min(&(rows / ROWS_PER_COMPONENT)) {
                let score = self.add_member(plan, &start)?;
                if score < best + LEAST_GAIN && plan.size >= *sizes.start() {
                    break;
                }
                (best, plan.size) = (best.max(score), 2 * plan.size);
            }
        }
        stack::weigh(&mut self.members)?;
        // Starts differ more, the more columns there are and the fewer rows.
        for starts in 2..=if rows <= 5000 { (dim - 1).min(3) } else { 1 } {
            for index in 1..self.members.len() {
                let Member { plan, weight, .. } = self.members[index];
                if weight >= stack::LEAST_WEIGHT && plan.size * FOLDS * starts <= stack::POOL {
                    self.add_start(index, &start)?;
                }
            }
            stack::weigh(&mut self.members)?;
        }
        Ok(())
    }

    /// Returns its score.
    fn add_member(&mut self, plan: Plan, start: &Precisions) -> Result<f64> {
        let index = self.members.len();
        memory::push(&mut self.members, Member::new(plan))?;
        self.add_start(index, start).map(|()| self.members[index].score())
    }

    fn add_start(&mut self, index: usize, start: &Precisions) -> Result<()> {
        let (sample, member) = (&self.sample, &self.members[index]);
        let folds = parallel::map(self.fitting.threads, FOLDS, |fold| {
            let mut rng = self.rng(Job::Fit, (index << 16) + member.fits.len() + fold);
            let mut scores = Scores::new(sample, sample.kept(fold), start, &mut rng)?;
            let components = em::fit(&mut scores, member.plan, &mut rng)?;
            let logs = self.held_out_logs(&components, fold)?;
            Ok((components, logs))
        })?;
        self.members[index].add(folds)
    }

    /// The log likelihood of the scores of each row that a fold holds out.
    fn held_out_logs(&self, components: &[Component], fold: usize) -> Result<Vec<f64>> {
        let (sample, precisions) = (&self.sample, Precisions::new(components)?);
        let mut law = Conditional::new(&precisions, &sample.tables, Simd::detect(true))?;
        let mut ranges = memory::filled(sample.dim(), FREE)?;
        let mut rng = self.rng(Job::HeldTies, fold);
        memory::try_collect(sample.held(fold).take(MOST_HELD).map(|row| {
            for (column, range) in ranges.iter_mut().enumerate() {
                *range = sample.range(row, column, &mut rng);
            }
            law.set(&ranges)
        }))
    }

    /// The pooled mixture of all the data's columns. Constant ones are independent.
    pub fn model(&self, specs: &[MarginalSpec]) -> Result<Fitted> {
        let (sample, dim) = (&self.sample, self.sample.sorted.len());
        let sources = memory::collect((0..dim).map(|c| sample.varying.binary_search(&c).ok()))?;
        let components = match self.members.is_empty() {
            true => memory::try_collect([self.whole.spread(1.0, &sources)].into_iter())?,
            false => stack::pool(&self.members, None, &self.whole, &sources)?,
        };
        let mut notes = Notes::default();
        let completed = self.completed(&mut notes.findings)?;
        let marginals = MarginalSpec::fit_all("marginals", specs, dim, self.fitting, |column| {
            let completed = sources[column].and_then(|at| completed.get(at)?.as_deref());
            completed.unwrap_or(&sample.sorted[column])
        })?;
        Ok(Fitted { notes, ..Fitted::new(Mixture::new(marginals, components)?) })
    }

    /// The pool in the sample's own columns.
    fn pool(&self, fold: Option<usize>) -> Result<Vec<Component>> {
        let sources = memory::collect((0..self.sample.dim()).map(Some))?;
        stack::pool(&self.members, fold, &self.whole, &sources)
    }
}
