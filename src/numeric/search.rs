//! Minimising functions of several variables without derivatives. Callers scale the variables
//! so that 0 is their best guess. NaN counts as infinite.

use super::random::{Key, Purpose, pick, uniform};
use crate::support::error::Result;
use crate::support::{memory, watch};

/// A point and the objective there.
pub type Trial = (Vec<f64>, f64);

fn trial(point: Vec<f64>, objective: &mut impl FnMut(&[f64]) -> f64) -> Trial {
    let value = objective(&point).min(f64::INFINITY);
    (point, value)
}

fn rank(trials: &mut [Trial]) {
    trials.sort_unstable_by(|a, b| a.1.total_cmp(&b.1));
}

/// Nelder and Mead's simplex search (1965) in a few variables, restarted while that helps.
pub fn simplex(start: Vec<f64>, mut objective: impl FnMut(&[f64]) -> f64) -> Trial {
    let (n, mut best) = (start.len(), trial(start, &mut objective));
    for size in [0.1, 0.003, 0.03, 0.003] {
        let mut corners = vec![best.clone()];
        for axis in 0..n {
            let mut point = best.0.clone();
            point[axis] += size;
            corners.push(trial(point, &mut objective));
        }
        for _ in 0..400 * n {
            rank(&mut corners);
            let near =
                |corner: &Trial| (0..n).all(|i| (corner.0[i] - corners[0].0[i]).abs() < 1e-8);
            if corners.iter().all(near) || watch::poll().is_err() {
                break;
            }
            let centre = |i: usize| corners[..n].iter().map(|c| c.0[i]).sum::<f64>() / n as f64;
            let mut along = |t: f64| {
                let point = (0..n).map(|i| centre(i) + t * (centre(i) - corners[n].0[i]));
                trial(point.collect(), &mut objective)
            };
            let mirrored = along(1.0);
            let next = if mirrored.1 < corners[0].1 {
                Some(along(2.0)).filter(|far| far.1 < mirrored.1).or(Some(mirrored))
            } else if mirrored.1 < corners[n - 1].1 {
                Some(mirrored)
            } else {
                let pulled = along(if mirrored.1 < corners[n].1 { 0.5 } else { -0.5 });
                Some(pulled).filter(|pulled| pulled.1 < mirrored.1.min(corners[n].1))
            };
            match next {
                Some(next) => corners[n] = next,
                None => (1..=n).for_each(|corner| {
                    let point = (0..n).map(|i| corners[0].0[i].midpoint(corners[corner].0[i]));
                    corners[corner] = trial(point.collect(), &mut objective);
                }),
            }
        }
        rank(&mut corners);
        let gain = best.1 - corners[0].1;
        if gain > 0.0 {
            best = corners.swap_remove(0);
        }
        if size < 0.01 && gain <= 1e-10 * best.1.abs() {
            break;
        }
    }
    best
}

/// A seeded genetic search from a population in the box ±`reach`, which it may leave. It is
/// differential evolution (Storn and Price, 1997): a child crosses its parent with a point moved toward one of the
/// fittest and by the difference of two others, and takes the parent's place if it is fitter.
pub fn genetic(
    variables: usize,
    reach: f64,
    generations: usize,
    seed: u64,
    mut objective: impl FnMut(&[f64]) -> f64,
) -> Result<Trial> {
    let mut rng = Key { seed, id: 0 }.rng(Purpose::Search, 0);
    let size = (12 + 6 * variables).min(60);
    let mut population = memory::try_collect((0..size).map(|member| {
        // The guess itself takes part, and others lie at every distance from it.
        let reach = reach * libm::sqrt(member as f64 / size as f64);
        let point = (0..variables).map(|_| reach * (2.0 * uniform(&mut rng) - 1.0));
        Ok(trial(memory::collect(point)?, &mut objective))
    }))?;
    for _ in 0..generations {
        rank(&mut population);
        for parent in 0..size {
            let [fit, a, b] = [size / 4, size, size].map(|n| pick(&mut rng, n as u32).0 as usize);
            let pace = 0.4 + 0.5 * uniform(&mut rng);
            let child = memory::collect((0..variables).map(|i| {
                let [own, fit, a, b] = [parent, fit, a, b].map(|member| population[member].0[i]);
                if uniform(&mut rng) < 0.9 { own + pace * (fit - own + a - b) } else { own }
            }))?;
            let child = trial(child, &mut objective);
            if child.1 < population[parent].1 {
                population[parent] = child;
            }
        }
    }
    rank(&mut population);
    Ok(population.swap_remove(0))
}
