//! Reparametrisation: a distribution's open parameters as unconstrained variables for a search.

use libm::{exp, log};

use super::formula::Distribution;
use crate::marginal::laws::Role;
use crate::marginal::sample::Sample;
use crate::support::error::Result;

/// The open parameters of a distribution as unbounded variables that are 0 at a guess.
pub struct Space<'a> {
    open: &'a Distribution,
    pub guess: Distribution,
    /// For each part, the step of a location.
    units: Vec<f64>,
    pub variables: usize,
}

impl<'a> Space<'a> {
    /// The parts take the samples in turn.
    pub fn new(open: &'a Distribution, samples: &[Sample]) -> Result<Self> {
        let (mut guess, mut units) = (open.clone(), Vec::new());
        for (part, sample) in guess.parts.iter_mut().zip(samples.iter().cycle()) {
            let estimates = (part.law().estimate)(sample, &part.parameters)?;
            part.parameters
                .iter_mut()
                .zip(estimates)
                .for_each(|(p, guess)| _ = p.get_or_insert(guess));
            part.weight.get_or_insert(sample.size());
            units.push(sample.half_width().unwrap_or(1.0));
        }
        Ok(Self { open, guess, units, variables: open.open() })
    }

    pub fn at(&self, point: &[f64]) -> Distribution {
        let (mut result, mut point) = (self.guess.clone(), point.iter().copied());
        for ((part, open), unit) in result.parts.iter_mut().zip(&self.open.parts).zip(&self.units) {
            let roles = part.law().parameters.iter().map(|&(_, role)| role);
            let values = part.parameters.iter_mut().flatten().zip(roles).zip(&open.parameters);
            for (((value, role), _), x) in values.filter(|(_, open)| open.is_none()).zip(&mut point)
            {
                *value = match role {
                    _ if x == 0.0 => *value,
                    Role::Location => *value + unit * x,
                    Role::Real => *value + x,
                    Role::Positive | Role::Shape => *value * exp(x),
                    Role::Share => 1.0 / (1.0 + exp(log(1.0 / *value - 1.0) - x)),
                    Role::Whole => *value,
                };
            }
        }
        if self.open.parts[0].weight.is_none() {
            let odds: Vec<_> = point
                .chain([0.0])
                .zip(&self.guess.parts)
                .map(|(x, part)| part.weight.unwrap_or(1.0) * exp(x.clamp(-30.0, 30.0)))
                .collect();
            let sum: f64 = odds.iter().sum();
            result
                .parts
                .iter_mut()
                .zip(odds)
                .for_each(|(part, odds)| part.weight = Some(odds / sum));
        }
        result
    }
}
