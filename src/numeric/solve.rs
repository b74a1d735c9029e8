//! Roots, minima and integrals of functions of one variable. Each ends in a bounded time.

use std::f64::consts::FRAC_PI_2;

use super::level::Level;
use super::sort::{from_ordered_bits, ordered_bits};

/// The least double in [low, high] for which `reached` holds, or `high`. The same points are
/// tried whatever is sought, so a higher goal never gives a lower result, even through noise.
pub fn bisect(low: f64, high: f64, reached: impl Fn(f64) -> bool) -> f64 {
    let (mut low, mut high) = (ordered_bits(low), ordered_bits(high));
    while low < high {
        let middle = low.midpoint(high);
        if reached(from_ordered_bits(middle)) { high = middle } else { low = middle + 1 }
    }
    from_ordered_bits(high) + 0.0
}

/// What [`bisect`] finds if `reached` never turns false again, by an exponential search from `guess`.
pub fn bisect_near(guess: f64, low: f64, high: f64, reached: impl Fn(f64) -> bool) -> f64 {
    let mut probe = ordered_bits(guess);
    let (mut low, mut high, mut stride) = (ordered_bits(low), ordered_bits(high), 1u64);
    probe = probe.clamp(low, high);
    while (low..=high).contains(&probe) && low < high {
        if probe == high || reached(from_ordered_bits(probe)) {
            (high, probe) = (probe, probe.saturating_sub(stride));
        } else {
            (low, probe) = (probe + 1, probe.saturating_add(stride));
        }
        stride = stride.saturating_mul(2);
    }
    bisect(from_ordered_bits(low), from_ordered_bits(high), reached)
}

/// A root between `a` and `b`, to the last digits or to `tolerance`, by Chandrupatla's method (1997).
/// Without a change of sign it is the end at which `f` is nearer to 0.
pub fn root(mut a: f64, mut b: f64, tolerance: f64, mut f: impl FnMut(f64) -> f64) -> f64 {
    let (mut fa, mut fb) = (f(a), f(b));
    let nearer = |a, fa: f64, b, fb: f64| if fa.abs() < fb.abs() { a } else { b };
    let mut t = 0.5;
    for _ in 0..200 {
        let least = (2.0 * f64::EPSILON * nearer(a, fa, b, fb).abs() + tolerance) / (b - a).abs();
        if fa == 0.0 || fb == 0.0 || (fa < 0.0) == (fb < 0.0) || least > 0.5 {
            break;
        }
        let x = a + f64::min(f64::max(t, least), 1.0 - least) * (b - a);
        let fx = f(x);
        let (c, fc) = if (fx < 0.0) == (fa < 0.0) { (a, fa) } else { (b, fb) };
        if (fx < 0.0) != (fa < 0.0) {
            (b, fb) = (a, fa);
        }
        (a, fa) = (x, fx);
        let (xi, phi) = ((a - b) / (c - b), (fa - fb) / (fc - fb));
        t = match phi * phi < xi && (1.0 - phi) * (1.0 - phi) < 1.0 - xi {
            true => {
                fa / (fb - fa) * (fc / (fb - fc))
                    + (c - a) / (b - a) * (fa / (fc - fa)) * (fb / (fc - fb))
            }
            false => 0.5,
        };
    }
    nearer(a, fa, b, fb)
}

/// Where `f` is least in [low, high], ends included: the best of `steps` even steps, refined
/// between its neighbours by Brent's method (1973), of parabolas and golden sections. NaN counts as
/// infinite.
pub fn minimum(
    bounds: (f64, f64),
    steps: usize,
    tolerance: f64,
    mut f: impl FnMut(f64) -> f64,
) -> f64 {
    guided_minimum(bounds, steps, tolerance, None, &mut f)
}

/// The same. Where a cheap `guide` to `f` has a single valley on the even steps, and `f` has its own
/// at the same step, `f` is not tried at the steps further off.
pub fn guided_minimum(
    (low, high): (f64, f64),
    steps: usize,
    tolerance: f64,
    guide: Option<&dyn Fn(f64) -> f64>,
    f: &mut dyn FnMut(f64) -> f64,
) -> f64 {
    let mut point = |x: f64| (x, f(x).min(f64::INFINITY));
    let at = |step: usize| low + (high - low) * (step as f64 / steps as f64);
    let least = |grid: &[(f64, f64)]| {
        (0..=steps).min_by(|&a, &b| grid[a].1.total_cmp(&grid[b].1)).unwrap_or(0)
    };
    let mut grid: Vec<_> = (0..=steps).map(|step| (at(step).min(high), f64::INFINITY)).collect();
    let valley = guide.and_then(|guide| {
        let rough: Vec<_> = grid.iter().map(|&(x, _)| (x, guide(x).min(f64::INFINITY))).collect();
        let best = least(&rough);
        let falls = rough[..=best].is_sorted_by(|a, b| a.1 >= b.1);
        (falls && rough[best..].is_sorted_by(|a, b| a.1 <= b.1)).then_some(best)
    });
    let is_near = |step: &usize| valley.is_some_and(|valley| step.abs_diff(valley) <= 1);
    (0..=steps).filter(is_near).for_each(|step| grid[step] = point(grid[step].0));
    if valley.is_none_or(|valley| valley != least(&grid) || !grid[valley].1.is_finite()) {
        (0..=steps).filter(|step| !is_near(step)).for_each(|step| grid[step] = point(grid[step].0));
    }
    let best = least(&grid);
    let (mut left, mut right) = (grid[best.saturating_sub(1)].0, grid[steps.min(best + 1)].0);
    // The three best points so far, best first.
    let mut known = [best, best.saturating_sub(1), steps.min(best + 1)].map(|index| grid[index]);
    let mut moves = [right - left; 2];
    for _ in 0..200 {
        let [(x, fx), (w, fw), (v, fv)] = known;
        let room = if x - left > right - x { left - x } else { right - x };
        if room.abs() <= 2.0 * tolerance {
            break;
        }
        let (r, q) = ((x - w) * (fx - fv), (x - v) * (fx - fw));
        let vertex = ((x - w) * r - (x - v) * q) / (2.0 * (q - r));
        let trusted = vertex.abs() < 0.5 * moves[0] && left < x + vertex && x + vertex < right;
        let mut step = if trusted { vertex } else { 0.381_966 * room };
        moves = [moves[1], if trusted { vertex.abs() } else { room.abs() }];
        if step.abs() < tolerance {
            step = tolerance.copysign(room);
        }
        let new = point(x + step);
        let bound = if (new.1 < fx) == (step > 0.0) { &mut left } else { &mut right };
        *bound = if new.1 < fx { x } else { new.0 };
        if new.1 < fx {
            known = [new, known[0], known[1]];
        } else if new.1 < fw || w == x {
            known = [known[0], new, known[1]];
        } else if new.1 < fv || v == x {
            known[2] = new;
        }
    }
    known[0].0
}

/// The points and weights of the tanh-sinh rule on (0, 1) (Takahasi and Mori, 1974), which copes with
/// singular ends. It has about 6.5 × `density` points.
pub fn nodes(density: i32) -> impl Iterator<Item = (Level, f64)> + Clone {
    let last = 13 * density / 4;
    (-last..=last).map(move |index| {
        let t = f64::from(index) / f64::from(density);
        let tail = 1.0 / (1.0 + libm::exp(2.0 * FRAC_PI_2 * libm::sinh(t.abs())));
        let weight = 2.0 * FRAC_PI_2 * libm::cosh(t) * tail * (1.0 - tail) / f64::from(density);
        (Level(if index > 0 { -tail } else { tail }), weight)
    })
}

/// The integral of a bounded `f` from 0 to `end`, to about 13 digits.
pub fn integral(end: f64, f: impl Fn(f64) -> f64) -> f64 {
    let term = |(level, weight): (Level, f64)| weight * f(end * level.below());
    let mut sum: f64 = nodes(8).map(term).sum();
    for doubling in 4..12 {
        let finer = 0.5 * sum + nodes(1 << doubling).skip(1).step_by(2).map(term).sum::<f64>();
        let settled = (finer - sum).abs() <= 1e-13 * finer.abs();
        sum = finer;
        if settled {
            break;
        }
    }
    end * sum
}
