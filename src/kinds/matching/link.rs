//! The Pearson correlation of two columns as a function of their scores' correlation ρ.
//!
//! By Mehler's formula it is Σ aₖbₖρᵏ over both Hermite expansions, and it rises with ρ.
//! Spearman's correlation is Pearson's of the grades.

use std::f64::consts::PI;

use super::staircase::Staircase;
use crate::marginal::Marginal;
use crate::numeric::solve::root;
use crate::numeric::special::polynomial;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// A target this far past the end of its range counts as at the end.
const SLACK: f64 = 5e-7;
/// The terms are doubled until those left out are this small, or until one of the limits is met.
const NEGLIGIBLE: f64 = 1e-10;
const MOST_TERMS: usize = 1 << 20;
const MOST_TERMS_TIMES_STEPS: usize = 1 << 28;

pub struct Links {
    stairs: Vec<Staircase>,
    /// Each column's staircase; equal marginals share one.
    by_column: Vec<usize>,
}

/// The first terms of one pair's series.
struct Series {
    terms: Vec<f64>,
    /// A bound on the sum of the sizes of the others.
    rest: f64,
    /// Their sum at one end, where that has been computed.
    tail: f64,
}

impl Series {
    fn at(&self, rho: f64) -> f64 {
        // Steps that coincide make the terms fall as k^(−3/2), whose tail has this shape.
        let y = -(self.terms.len() as f64) * libm::log(rho.abs().max(1e-9));
        let shape = libm::exp(-y) - (PI * y).sqrt() * libm::erfc(y.sqrt());
        rho * polynomial(&self.terms, rho) + self.tail * shape
    }

    fn is_settled(&self, rho: f64) -> bool {
        self.rest * libm::pow(rho.abs(), self.terms.len() as f64) <= NEGLIGIBLE
    }
}

impl Links {
    /// Links the columns' values, or their grades if `ranked`.
    pub fn new(marginals: &[Marginal], ranked: bool) -> Result<Self> {
        let (mut stairs, mut by_column) = (Vec::new(), memory::reserve(marginals.len())?);
        for (column, marginal) in marginals.iter().enumerate() {
            let uniform = |marginal: &Marginal| ranked && marginal.is_continuous();
            let alike =
                |other: &Marginal| other.is_same(marginal) || uniform(other) && uniform(marginal);
            match marginals[..column].iter().position(alike) {
                Some(same) => by_column.push(by_column[same]),
                None => {
                    by_column.push(stairs.len());
                    memory::push(
                        &mut stairs,
                        Staircase::new(marginal, ranked).map_err(|e| e.in_column(column))?,
                    )?;
                }
            }
        }
        Ok(Self { stairs, by_column })
    }

    fn of(&self, coordinate: usize) -> usize {
        self.by_column[coordinate % self.by_column.len()]
    }

    /// The least (`sign` −1) or greatest (1) correlation that two coordinates can have.
    pub fn extreme(&self, (i, j): (usize, usize), sign: f64) -> f64 {
        self.stairs[self.of(i)].extreme(&self.stairs[self.of(j)], sign).clamp(-1.0, 1.0)
    }

    /// The pair's series, long enough at the ρ that `point` picks from it, and that ρ. It lies on
    /// the side `sign`.
    fn settle(
        &mut self,
        pair: (usize, usize),
        sign: f64,
        point: impl Fn(&Series) -> f64,
    ) -> Result<(Series, f64)> {
        let (a, b, mut count, mut end) = (self.of(pair.0), self.of(pair.1), 64, None);
        let steps = self.stairs[a].len().max(self.stairs[b].len());
        loop {
            self.stairs[a].expand(count)?;
            self.stairs[b].expand(count)?;
            let [first, second] = [a, b].map(|index| &self.stairs[index].coefficients()[..count]);
            let rest = ((1.0 - dot(first, first)) * (1.0 - dot(second, second))).abs().sqrt();
            let mut series = Series {
                terms: memory::collect(first.iter().zip(second).map(|(a, b)| a * b))?,
                rest,
                tail: 0.0,
            };
            let mut rho = point(&series);
            if series.is_settled(rho) {
                return Ok((series, rho));
            }
            series.tail = *end.get_or_insert_with(|| self.extreme(pair, sign)) - series.at(sign);
            rho = point(&series);
            // A small remainder is the discretisation error of a continuous marginal's steps.
            let done = rho == sign || rest <= SLACK || series.is_settled(rho);
            if done || count >= MOST_TERMS || count * steps >= MOST_TERMS_TIMES_STEPS {
                return Ok((series, rho));
            }
            count *= 2;
        }
    }

    /// The correlation of two coordinates whose scores have the correlation `rho`.
    pub fn attained(&mut self, pair: (usize, usize), rho: f64) -> Result<f64> {
        Ok(self.settle(pair, rho.signum(), |_| rho)?.0.at(rho).clamp(-1.0, 1.0))
    }

    /// The scores' correlation that comes nearest to `target`, and whether it reaches it.
    pub fn latent(&mut self, pair: (usize, usize), target: f64) -> Result<(f64, bool)> {
        let sign = target.signum();
        let (series, rho) =
            self.settle(pair, sign, |series| match sign * (target - series.at(sign)) {
                _ if target == 0.0 => 0.0,
                excess if excess >= 0.0 || target == sign => sign,
                _ => root(0.0, sign, 1e-14, |rho| series.at(rho) - target),
            })?;
        Ok((rho, (series.at(rho) - target).abs() <= SLACK))
    }
}
