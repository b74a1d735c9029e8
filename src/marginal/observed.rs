//! Marginals made of a sample's own values: `step`, `linear` and `pwl`.
//!
//! They are functions of the *position* u·n in [0, n]. The value of rank r (from 0) owns the
//! positions in (r, r + 1].

use std::fmt;

use crate::numeric::solve::bisect_near;
use crate::numeric::{Column, lanes};
use crate::support::error::{Result, ensure};
use crate::support::memory;

/// How positions between and beyond the observed values are filled.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rule {
    Step,
    Linear(Option<(f64, f64)>),
    Pwl(Option<f64>),
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Step => write!(f, "step"),
            Self::Linear(None) => write!(f, "linear"),
            Self::Linear(Some((low, high))) => write!(f, "linear({low:?},{high:?})"),
            Self::Pwl(None) => write!(f, "pwl"),
            Self::Pwl(Some(low)) => write!(f, "pwl({low:?})"),
        }
    }
}

pub struct Observed {
    /// The sorted values with one more knot at each end, so that kernels need no special case.
    knots: Vec<f64>,
    rule: Rule,
    /// The values at positions 0 and n.
    bounds: (f64, f64),
    tame: bool,
}

impl Observed {
    /// `sorted` is not empty, finite and ascending.
    pub fn new(sorted: &[f64], rule: Rule) -> Result<Self> {
        let (least, greatest) = (sorted[0], sorted[sorted.len() - 1]);
        let (low, high) = match rule {
            Rule::Linear(Some(bounds)) => bounds,
            Rule::Pwl(Some(low)) => (low, greatest),
            _ => (least, greatest),
        };
        ensure!(
            low.is_finite() && high.is_finite() && low <= least && greatest <= high,
            Option,
            "the bounds of {rule} must enclose the data, which runs from {least:?} to {greatest:?}"
        );
        // `linear` reaches its bounds after half a step, so its outer knots lie twice as far.
        let (first, last) = match rule {
            Rule::Linear(_) => (low - (least - low), high + (high - greatest)),
            _ => (low, high),
        };
        let mut knots = memory::reserve(sorted.len() + 2)?;
        knots.push(first);
        knots.extend_from_slice(sorted);
        knots.push(last);
        let half = if matches!(rule, Rule::Linear(_)) { 0.5 } else { 0.0 };
        let tame = (last - first).is_finite()
            && first + half * (least - first) >= low
            && greatest + half * (last - greatest) <= high;
        Ok(Self { knots, rule, bounds: (low, high), tame })
    }

    /// The number of values.
    pub fn len(&self) -> usize {
        self.knots.len() - 2
    }

    pub fn rule(&self) -> Rule {
        self.rule
    }

    pub fn sorted(&self) -> &[f64] {
        &self.knots[1..=self.len()]
    }

    /// n + 2 knots. Knot i stands at position i − ½ under `linear`, and at i under `pwl`.
    pub fn knots(&self) -> &[f64] {
        &self.knots
    }

    /// Whether a + f·(b − a) between neighbouring knots can neither overflow nor be rounded
    /// past a bound. Otherwise only [`Self::at_position`] may interpolate.
    pub fn is_tame(&self) -> bool {
        self.tame
    }

    /// The value at a position in [0, n].
    pub fn at_position(&self, position: f64) -> f64 {
        let n = self.len();
        let x = match self.rule {
            Rule::Step => return self.knots[(position.ceil() as usize).clamp(1, n)],
            Rule::Linear(_) => position + 0.5,
            Rule::Pwl(_) => position,
        };
        let index = (x as usize).min(n);
        let (fraction, linear) = (x - index as f64, matches!(self.rule, Rule::Linear(_)));
        match index {
            0 if linear => between(self.bounds.0, self.knots[1], 2.0 * position),
            _ if linear && index == n => between(self.knots[n], self.bounds.1, 2.0 * fraction),
            _ => between(self.knots[index], self.knots[index + 1], fraction),
        }
    }

    /// Replaces each probability in (0, 1) by its value.
    #[inline(always)]
    pub fn apply<const N: usize>(&self, values: &mut Column<N>) {
        let n = self.len() as f64;
        let offset = match self.rule {
            Rule::Step => {
                // A position's upper end belongs to it; the conversion rounds down.
                let rank = |u: f64| self.len() - ((1.0 - u) * n) as u32 as usize;
                return lanes::map(values, |u| self.knots[rank(u).max(1)]);
            }
            _ if !self.tame => return lanes::map(values, |u| self.at_position(u * n)),
            Rule::Linear(_) => 0.5,
            Rule::Pwl(_) => 0.0,
        };
        lanes::map(values, |u| {
            let (position, index) = (u * n + offset, (u * n + offset) as u32);
            let pair = &self.knots[index as usize..][..2];
            lanes::min(pair[0] + (position - f64::from(index)) * (pair[1] - pair[0]), pair[1])
        });
    }

    /// The least and greatest position whose value is `x`, or else is nearest to it.
    pub fn preimage(&self, x: f64) -> (f64, f64) {
        if self.rule == Rule::Step {
            return self.positions_of(x);
        }
        let (x, n) = (x.clamp(self.bounds.0, self.bounds.1), self.len() as f64);
        let low = self.first_position(x);
        // Anything narrower than a flat stretch is a point, widened by rounding.
        if self.at_position((low + 0.125).min(n)) > x {
            return (low, low);
        }
        let high = self.first_position(x.next_up());
        (low, if high - low > 0.25 { high } else { low })
    }

    /// The least position whose interpolated value is at least `x`, or n.
    fn first_position(&self, x: f64) -> f64 {
        let (n, index) = (self.len(), self.sorted().partition_point(|&value| value < x));
        let (below, above) = (self.knots[index], self.knots[index + 1]);
        // Sums from half a unit in the last place below `x` on are rounded to it.
        let fraction = ((x - below) - 0.5 * (x - x.next_down())) / (above - below);
        let offset = if matches!(self.rule, Rule::Linear(_)) { 0.5 } else { 0.0 };
        let guess = index as f64 + lanes::min(lanes::max(fraction, 0.0), 1.0) - offset;
        bisect_near(guess, 0.0, n as f64, |position| self.at_position(position) >= x)
    }

    /// The positions owned by the observed values equal to `x`. For any other `x`, those of the
    /// observed value whose positions produce it, which under `step` is the nearest.
    pub fn positions_of(&self, x: f64) -> (f64, f64) {
        let sorted = self.sorted();
        let above = sorted.partition_point(|&value| value < x).min(sorted.len() - 1);
        let (lower, upper) = (sorted[above.saturating_sub(1)], sorted[above]);
        let nearer_lower = x < upper && x - lower <= upper - x;
        let owner = if nearer_lower && !matches!(self.rule, Rule::Pwl(_)) { lower } else { upper };
        let at = if owner == upper { above } else { above - 1 };
        if (at == 0 || sorted[at - 1] < owner) && sorted.get(at + 1) != Some(&owner) {
            return (at as f64, (at + 1) as f64);
        }
        let start = sorted[..at].partition_point(|&value| value < owner);
        (start as f64, (at + sorted[at..].partition_point(|&value| value <= owner)) as f64)
    }
}

/// The point `fraction` of the way from `a` up to `b`, for any finite a ≤ b.
fn between(a: f64, b: f64, fraction: f64) -> f64 {
    let value = match b - a {
        gap if gap.is_finite() => a + fraction * gap,
        _ => (1.0 - fraction) * a + fraction * b,
    };
    value.min(b)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::numeric::solve::bisect;

    #[test]
    fn preimages_are_those_of_plain_bisection() {
        let wavy =
            |shift: f64, scale: f64| (0..300).map(move |i| shift + scale * f64::from(i).sin());
        let columns: [Vec<f64>; 7] = [
            wavy(0.0, 1.0).collect(),
            wavy(1e15, 30.0).collect(),
            wavy(0.0, 9.0).map(|x| x.round().max(0.0)).collect(),
            wavy(0.0, 1e-321).collect(),
            vec![-1.7e308, -1e308, 1.5e308],
            vec![1.0, 1f64.next_up(), 1f64.next_up(), 2.0],
            vec![3.0],
        ];
        for mut sorted in columns {
            sorted.sort_unstable_by(f64::total_cmp);
            let (least, greatest) = (sorted[0] - 2.0, sorted[sorted.len() - 1] + 2.0);
            let bounded = [Rule::Linear(Some((least, greatest))), Rule::Pwl(Some(least))];
            for rule in [[Rule::Linear(None), Rule::Pwl(None)], bounded].concat() {
                let observed = Observed::new(&sorted, rule).unwrap();
                let n = sorted.len() as f64;
                let inner = (0..=999).map(|i| observed.at_position(f64::from(i) / 999.0 * n));
                let values = inner.chain(sorted.clone()).chain([f64::MIN, 0.0, f64::MAX]);
                for x in values.flat_map(|x| [x.next_down(), x, x.next_up()]) {
                    let inside = x.clamp(observed.bounds.0, observed.bounds.1);
                    let low = bisect(0.0, n, |position| observed.at_position(position) >= inside);
                    let high = bisect(low, n, |position| observed.at_position(position) > inside);
                    let expected = (low, if high - low > 0.25 { high } else { low });
                    assert_eq!(observed.preimage(x), expected, "{rule} at {x:e}");
                }
            }
        }
    }
}
