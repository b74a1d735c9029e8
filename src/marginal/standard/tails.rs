//! `tails`: the observed body with generalised Pareto ends, fitted to the peaks over a threshold.

use libm::{exp, log, log1p};

use crate::marginal::laws::GeneralisedPareto;
use crate::marginal::{Observed, Rule};
use crate::numeric::level::Level;
use crate::numeric::logs::log_sum;
use crate::numeric::{Column, lanes};
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::{Result, ensure};
use crate::support::message::{Message, message};
use crate::support::{limits, memory};

const FEWEST_VALUES: usize = 50;
/// An end with fewer distinct values beyond its threshold stays as observed.
const FEWEST_PEAKS: usize = 4;
/// A continuous tail seldom has ties at its very end. This many, if they are also one in
/// `PEAKS_PER_TIE` of the peaks, show a cap on the values.
const FEWEST_TIES_OF_A_CAP: usize = 5;
const PEAKS_PER_TIE: usize = 10;

pub struct Tails {
    /// `step` for whole numbers, whose ends are whole too; else `linear`.
    body: Observed,
    /// The lower and the upper one.
    ends: [End; 2],
}

struct End {
    /// −1 for the lower end, 1 for the upper.
    side: f64,
    /// The number of values beyond the threshold, and the probability there. 0 if it is not fitted.
    peaks: usize,
    share: f64,
    threshold: f64,
    /// The law of the excess over the threshold.
    excess: GeneralisedPareto,
    /// Data of one sign keeps it: the law is cut off at this excess, and loses this probability.
    room: f64,
    cut: f64,
}

/// The value with `rank` others beyond it on one side.
fn outer(sorted: &[f64], side: f64, rank: usize) -> f64 {
    sorted[if side < 0.0 { rank } else { sorted.len() - 1 - rank }]
}

impl End {
    fn new(body: &Observed, side: f64, peaks: usize, scale: f64, shape: f64) -> Self {
        let (sorted, excess) = (body.sorted(), GeneralisedPareto::new(0.0, scale, shape));
        let threshold = outer(sorted, side, peaks);
        let half = if peaks > 0 && body.rule() != Rule::Step { 0.5 } else { 0.0 };
        let signed = side * outer(sorted, side, 0) <= 0.0;
        let room = if signed { threshold.abs() } else { f64::INFINITY };
        let cut = if signed { exp(-excess.hazard(room)) } else { 0.0 };
        let share = (peaks as f64 + half) / sorted.len() as f64;
        Self { side, peaks, share, threshold, excess, room, cut }
    }

    /// Fits the outer min(n/5, 3√n) values, less those tied with the threshold.
    fn fit(body: &Observed, side: f64) -> Result<Self> {
        let (sorted, n) = (body.sorted(), body.len());
        let most = (n / 5).min((9 * n).isqrt());
        let (threshold, extreme) = (outer(sorted, side, most), outer(sorted, side, 0));
        // A whole excess stands for those up to 1 below it.
        let half = if body.rule() == Rule::Step { 0.5 } else { 0.0 };
        let mut excesses = memory::collect(
            (0..most).rev().map(|rank| side * (outer(sorted, side, rank) - threshold) - half),
        )?;
        excesses.retain(|&excess| excess > 0.0);
        let (distinct, ties) = excesses
            .chunk_by(|a, b| a == b)
            .fold((0, 0), |(distinct, _), run| (distinct + 1, run.len()));
        let is_bound = extreme == 0.0 || ties >= (most / PEAKS_PER_TIE).max(FEWEST_TIES_OF_A_CAP);
        let open = distinct >= FEWEST_PEAKS && !is_bound;
        let fitted = if open { zhang_stephens(&excesses)? } else { (0.0, 0.0) };
        Ok(match fitted {
            (scale, shape) if scale > 0.0 && (scale + shape).is_finite() => {
                Self::new(body, side, excesses.len(), scale, shape)
            }
            _ => Self::new(body, side, 0, 1.0, 0.0),
        })
    }

    /// The value with the probability `tail` beyond it, which is below the end's share.
    fn at(&self, tail: f64, whole: bool) -> f64 {
        let beyond = self.cut + (1.0 - self.cut) * (tail / self.share);
        let excess = self.excess.at_hazard(-log(beyond));
        let excess = if whole { excess.ceil().max(1.0) } else { excess };
        let excess = lanes::min(lanes::max(excess, 0.0), self.room);
        (self.threshold + self.side * excess).clamp(f64::MIN, f64::MAX)
    }

    /// The probability beyond an excess.
    fn beyond(&self, excess: f64) -> f64 {
        self.share * ((exp(-self.excess.hazard(excess)) - self.cut) / (1.0 - self.cut)).max(0.0)
    }
}

/// The scale and shape for ascending, positive excesses, by the empirical Bayes estimate of Zhang
/// and Stephens (2009). Unlike the likelihood's maximum it always exists, and reaches past the
/// data.
fn zhang_stephens(excesses: &[f64]) -> Result<(f64, f64)> {
    let (n, greatest) = (excesses.len(), excesses[excesses.len() - 1]);
    let (points, quartile) = (20 + n.isqrt(), excesses[(n + 2) / 4 - 1] / greatest);
    // Given θ = shape/scale, the likelihood's best shape is the mean of log(1 + θ·excess).
    let fit = |theta: f64| {
        let theta = if theta == 0.0 { 1e-17 } else { theta };
        let shape = excesses.iter().map(|x| log1p(theta * (x / greatest))).sum::<f64>() / n as f64;
        (shape / theta, shape)
    };
    let grid = memory::collect((0..points).map(|index| {
        let theta = ((points as f64 / (index as f64 + 0.5)).sqrt() - 1.0) / (3.0 * quartile) - 1.0;
        let (scale, shape) = fit(theta);
        (theta, -(n as f64) * (log(scale) + shape))
    }))?;
    let total = log_sum(grid.iter().map(|point| point.1));
    let (scale, shape) = fit(grid.iter().map(|(theta, log)| theta * exp(log - total)).sum());
    Ok((scale * greatest, shape))
}

fn body(sorted: &[f64]) -> Result<Observed> {
    let whole = sorted.iter().all(|value| value.fract() == 0.0);
    Observed::new(sorted, if whole { Rule::Step } else { Rule::Linear(None) })
}

impl Tails {
    pub fn fit(sorted: &[f64]) -> Result<Self> {
        let n = sorted.len();
        ensure!(n >= FEWEST_VALUES, Data, "tails needs at least {FEWEST_VALUES} values, not {n}");
        let body = body(sorted)?;
        Ok(Self { ends: [End::fit(&body, -1.0)?, End::fit(&body, 1.0)?], body })
    }

    /// That it cannot pass the data where a user would expect it to, or has no mean.
    pub fn warning(&self) -> Option<Message> {
        let name = |end: &End| if end.side < 0.0 { "lower" } else { "upper" };
        let [lower, upper] = &self.ends;
        // An end that stops at 0 is seldom the one at risk.
        let mut at_risk = [upper, lower].into_iter().filter(|end| end.room.is_infinite());
        if lower.peaks + upper.peaks == 0 {
            return Some("both ends have too many ties for a tail, and stay as observed".into());
        }
        at_risk.find_map(|end| match end.excess.shape {
            _ if end.peaks == 0 => Some(message!(
                "the {} end has too many ties for a tail, and stays as observed",
                name(end)
            )),
            shape if shape >= 1.0 => {
                Some(message!("the {} tail has the shape {shape:.2}, and so no mean", name(end)))
            }
            _ => None,
        })
    }

    fn is_whole(&self) -> bool {
        self.body.rule() == Rule::Step
    }

    pub fn at(&self, level: Level) -> f64 {
        let ([lower, upper], end) = (&self.ends, &self.ends[usize::from(level.is_upper())]);
        if level.tail() < end.share {
            return end.at(level.tail(), self.is_whole());
        }
        let value = self.body.at_position(level.below() * self.body.len() as f64);
        lanes::min(lanes::max(value, lower.threshold), upper.threshold)
    }

    /// Replaces each [`Level`] by its value.
    #[inline(always)]
    pub fn apply_to_levels<const N: usize>(&self, values: &mut Column<N>) {
        let ([lower, upper], levels) = (&self.ends, *values);
        lanes::map(values, |level| Level(level).below());
        self.body.apply(values);
        lanes::map(values, |x| lanes::min(lanes::max(x, lower.threshold), upper.threshold));
        for (value, level) in values.iter_mut().zip(levels) {
            if (-upper.share < level) & (level < lower.share) {
                *value = self.at(Level(level));
            }
        }
    }

    /// The least and greatest level whose value is `x`, unless it is past a fitted end.
    pub fn locate(&self, x: f64) -> Option<(Level, Level)> {
        let x = if self.is_whole() { x.round() } else { x };
        let holds = |end: &&End| end.peaks > 0 && end.side * (x - end.threshold) > 0.0;
        let Some(end) = self.ends.iter().find(holds) else {
            let ((low, high), n) = (self.body.preimage(x), self.body.len() as f64);
            return Some((Level::new(low / n), Level::new(high / n)));
        };
        let excess = end.side * (x - end.threshold);
        let (far, near) = (end.beyond(excess), end.beyond(excess - f64::from(self.is_whole())));
        let [far_level, near_level] =
            [far, near].map(|tail| Level(-end.side * tail.max(f64::MIN_POSITIVE)));
        (near > 0.0 || excess == end.room).then_some(if end.side < 0.0 {
            (far_level, near_level)
        } else {
            (near_level, far_level)
        })
    }

    /// For each end its threshold, the probability beyond that, its scale and its shape.
    pub fn numbers(&self) -> impl Iterator<Item = f64> {
        self.ends.iter().flat_map(|end| {
            let scale = if end.peaks > 0 { end.excess.scale } else { 0.0 };
            [end.threshold, end.share, scale, end.excess.shape]
        })
    }

    pub fn bytes(&self) -> usize {
        size_of_val(self.body.knots())
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.f64s(self.body.sorted())?;
        self.ends.iter().try_for_each(|end| {
            out.count(end.peaks).and_then(|()| out.count(2))?;
            out.estimated(Scale::Relative, |out| out.f64(end.excess.scale))?;
            out.estimated(Scale::Absolute(1.0), |out| out.f64(end.excess.shape))
        })
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let sorted = input.f64s()?;
        limits::check_rows(sorted.len())?;
        ensure!(sorted.is_sorted(), Format, "its values are not in ascending order");
        let body = body(&sorted)?;
        let mut end = |side: f64| {
            let (peaks, law) = (input.count()?, input.f64s()?);
            let valid = peaks <= sorted.len() / 5 && law.len() == 2 && law[0] > 0.0;
            ensure!(valid, Format, "an end of tails has no valid parameters");
            Ok(End::new(&body, side, peaks, law[0], law[1]))
        };
        Ok(Self { ends: [end(-1.0)?, end(1.0)?], body })
    }
}
