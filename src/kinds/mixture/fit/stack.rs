//! Stacking, after Smyth and Wolpert (1999): mixtures of several sizes are pooled with the weights that
//! give held-out rows their greatest likelihood.

use super::em::Plan;
use super::sample::FOLDS;
use crate::kinds::mixture::{Component, MOST_COMPONENTS};
use crate::numeric::logs::log_add;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// A member with less weight is left out.
pub const LEAST_WEIGHT: f64 = 0.02;
/// Each member is credited with this many rows, which steadies the weights of a small sample.
const PRIOR_ROWS: f64 = 0.4;
const MANY_ROWS: usize = 1000;
/// The most components in a pool, and the most numbers in their covariances, unless it takes more
/// to have each member once.
pub const POOL: usize = 160;
const MOST_ENTRIES: usize = 1 << 20;

/// The fits of one plan: for each start, one for each fold.
pub struct Member {
    pub plan: Plan,
    pub fits: Vec<Vec<Component>>,
    /// For each held-out row, the logarithm of its densities summed over the starts.
    logs: Vec<f64>,
    pub weight: f64,
}

impl Member {
    pub fn new(plan: Plan) -> Self {
        Self { plan, fits: Vec::new(), logs: Vec::new(), weight: 0.0 }
    }

    pub fn starts(&self) -> usize {
        self.fits.len() / FOLDS
    }

    /// Adds a start: each fold's fit, with the log densities of the rows that it holds out.
    pub fn add(&mut self, folds: Vec<(Vec<Component>, Vec<f64>)>) -> Result<()> {
        let logs = folds.iter().flat_map(|fold| &fold.1);
        if self.fits.is_empty() {
            self.logs = memory::try_collect(logs.copied().map(Ok))?;
        } else {
            self.logs.iter_mut().zip(logs).for_each(|(sum, &log)| *sum = log_add(*sum, log));
        }
        folds.into_iter().try_for_each(|fold| memory::push(&mut self.fits, fold.0))
    }

    /// The mean log density of the held-out rows.
    pub fn score(&self) -> f64 {
        self.logs.iter().sum::<f64>() / self.logs.len() as f64 - libm::log(self.starts() as f64)
    }
}

/// Sets the weights, by the EM algorithm. The first member is the single normal law.
pub fn weigh(members: &mut [Member]) -> Result<()> {
    let (rows, count) = (members[0].logs.len(), members.len());
    let most = |row: usize| members.iter().fold(f64::MIN, |most, one| one.logs[row].max(most));
    let most = memory::collect((0..rows).map(most))?;
    let densities = memory::try_collect(members.iter().map(|member| {
        let density = |(log, most)| (libm::exp(log - most) + 1e-30) / member.starts() as f64;
        memory::collect(member.logs.iter().copied().zip(most.iter().copied()).map(density))
    }))?;
    members.iter_mut().for_each(|member| member.weight = 1.0 / count as f64);
    let mut sums = most;
    for _ in 0..40 {
        sums.fill(0.0);
        for (member, densities) in members.iter().zip(&densities) {
            sums.iter_mut().zip(densities).for_each(|(sum, own)| *sum += member.weight * own);
        }
        sums.iter_mut().for_each(|sum| *sum = 1.0 / *sum);
        for (member, densities) in members.iter_mut().zip(&densities) {
            let own = member.weight * dot(densities, &sums);
            member.weight = (own + PRIOR_ROWS) / (rows as f64 + PRIOR_ROWS * count as f64);
        }
    }
    // Where many rows show no gain over the single law, the others only blur it.
    let loss: f64 = densities[0].iter().zip(&sums).map(|(own, sum)| -libm::log(own * sum)).sum();
    if rows >= MANY_ROWS && loss < 0.5 * count as f64 {
        members[1..].iter_mut().for_each(|member| member.weight = 0.0);
    }
    // It always has some weight, so that no row is all but impossible.
    members[0].weight = members[0].weight.max((3.0 / rows as f64).clamp(0.002, LEAST_WEIGHT));
    Ok(())
}

/// Pools the fits of one fold, or of all with `whole` as the single normal law. Each member has as
/// many of its fits as its weight earns. `sources` is as in [`Component::spread`].
pub fn pool(
    members: &[Member],
    fold: Option<usize>,
    whole: &Component,
    sources: &[Option<usize>],
) -> Result<Vec<Component>> {
    let available = |index: usize| match (index, fold) {
        (0, _) => 1,
        (_, Some(_)) => members[index].starts(),
        (_, None) => members[index].fits.len(),
    };
    let wanted = (MOST_ENTRIES / sources.len().pow(2)).min(POOL);
    let (mut taken, mut size) = (memory::filled(members.len(), 0)?, 1);
    taken[0] = 1;
    loop {
        // Another fit lessens the noise in a mean of m by 1/m − 1/(m + 1).
        let gain = |&index: &usize| match (&members[index], taken[index]) {
            (member, 0) => 1.0 + member.weight,
            (member, m) => member.weight / (member.plan.size * m * (m + 1)) as f64,
        };
        let fits_in = |&index: &usize| {
            let (member, room) =
                (&members[index], if taken[index] == 0 { MOST_COMPONENTS } else { wanted });
            member.weight >= LEAST_WEIGHT
                && taken[index] < available(index)
                && size + member.plan.size <= room
        };
        let next = (0..members.len()).filter(fits_in).max_by(|a, b| gain(a).total_cmp(&gain(b)));
        let Some(next) = next else { break };
        (taken[next], size) = (taken[next] + 1, size + members[next].plan.size);
    }
    let mut parts = memory::reserve(size)?;
    for (index, (member, &count)) in members.iter().zip(&taken).enumerate() {
        for number in 0..count {
            let fit = match fold {
                Some(fold) => &member.fits[number * FOLDS + fold][..],
                None if index == 0 => std::slice::from_ref(whole),
                // Members that have few fits then draw on different folds.
                None => &member.fits[(number + index) % member.fits.len()],
            };
            parts.extend(fit.iter().map(|one| (one.weight * member.weight / count as f64, one)));
        }
    }
    let total: f64 = parts.iter().map(|part| part.0).sum();
    memory::try_collect(parts.iter().map(|(weight, one)| one.spread(weight / total, sources)))
}
