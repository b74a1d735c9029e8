//! The distribution function of the Gaussian and t copulas.

use std::f64::consts::TAU;

use super::{Elliptical, Scores};
use crate::kinds::families::Correlation;
use crate::marginal::Marginal;
use crate::numeric::lanes::{map, map_with, min};
use crate::numeric::level::Level;
use crate::numeric::random::{Key, Purpose, uniform};
use crate::numeric::simd::Simd;
use crate::numeric::solve::integral;
use crate::numeric::square::Square;
use crate::numeric::statistics::dot;
use crate::numeric::{BLOCK, Column, bivariate, normal, open_unit};
use crate::support::error::{Result, ensure};
use crate::support::heapsort;
use crate::support::memory;

/// Beyond two dimensions, a result is refused unless four of its standard errors are below this.
pub const ERROR: f64 = 1e-4;
/// The work goes on until they meet both aims, or until this many coordinates were visited: a
/// tenth of that once they are below [`ERROR`].
const AIM: f64 = 2e-5;
const RELATIVE_AIM: f64 = 0.002;
const MOST_VISITS: usize = 30_000_000;
const SHIFTS: usize = 12;

/// A point counts as in the upper corner if all its tails are below this, and are not too many.
const CORNER: f64 = 0.01;
const MOST_IN_CORNER: usize = 100;

/// What the integral beyond two dimensions needs. A copula builds it for its first such point.
pub struct Tables {
    normal: normal::Tables,
    /// A t vector is a normal one over the root of a gamma value, here drawn given the first score.
    /// These are ν, the law of that score, and the chi-square law with ν + 1 degrees of freedom.
    /// Without the box, the compiler reads them early where there are none, which valgrind reports.
    mixing: Option<Box<(f64, Marginal, Marginal)>>,
}

impl Elliptical {
    fn tables(&self) -> Result<&Tables> {
        if let Some(tables) = self.cdf_tables.get() {
            return Ok(tables);
        }
        let mixing = self.scores.nu().map(|nu| -> Result<_> {
            Ok(Box::new((nu, Marginal::law("t", &[nu])?, Marginal::law("chisq", &[nu + 1.0])?)))
        });
        let tables = Tables { normal: normal::Tables::new()?, mixing: mixing.transpose()? };
        Ok(self.cdf_tables.get_or_init(|| tables))
    }
}

pub(super) fn cdf(copula: &Elliptical, u: &[Level]) -> Result<f64> {
    let Elliptical { rho, scores, .. } = copula;
    if let (Some(moderate), &[u, v]) = (&copula.moderate, u) {
        let value = u.probability() * v.probability()
            + moderate.excess(scores.quickly(u), scores.quickly(v));
        if value > 1e-5 {
            return Ok(value);
        }
    }
    let mut bounded = (0..u.len()).filter(|&index| !u[index].is_one());
    if let [Some(a), Some(b), None] = [(); 3].map(|()| bounded.next()) {
        return Ok(pair(rho.matrix[a][b], *scores, u[a], u[b]));
    }
    let mut order = memory::collect(0..u.len())?;
    order.retain(|&index| !u[index].is_one());
    // Genz's variable ordering: the least bounds first, which reduces the integrand's variance.
    heapsort::sort_by(&mut order, |&a, &b| u[a].below().total_cmp(&u[b].below()).then(a.cmp(&b)));
    let (bounds, first) =
        (memory::collect(order.iter().map(|&index| scores.of(u[index])))?, u[order[0]]);
    if first.above() >= CORNER || order.len() > MOST_IN_CORNER {
        return many(copula.tables()?, &rho.select(&order)?, (first.below(), &bounds), 1.0, 0.0);
    }
    // In the upper corner the digits of 1 − C count. It is the sum, over the coordinates, of the
    // probability of being the first above its bound: a lower tail, once that one is negated.
    let second = u[order[1]].flipped();
    let mut beyond = first.above() + pair(-rho.matrix[order[0]][order[1]], *scores, first, second);
    let share = 1.0 / (order.len() as f64).sqrt();
    for last in 2..order.len() {
        let place = |i: usize| if i == 0 { (last, -1.0) } else { (i - 1, 1.0) };
        let matrix = Square::new(last + 1, |i, j| {
            let [(i, a), (j, b)] = [i, j].map(place);
            a * b * rho.matrix[order[i]][order[j]]
        })?;
        let turned = Correlation { factor: matrix.cholesky()?, matrix };
        let bounds = memory::collect((0..last + 1).map(place).map(|(i, sign)| sign * bounds[i]))?;
        beyond +=
            many(copula.tables()?, &turned, (u[order[last]].above(), &bounds), share, beyond)?;
    }
    Ok(1.0 - beyond)
}

fn pair(rho: f64, scores: Scores, u: Level, v: Level) -> f64 {
    let (x, y) = (scores.quickly(u), scores.quickly(v));
    let quick = bivariate::cdf(rho, scores.nu(), (u, x), (v, y));
    // On either side of the median it is a difference, which may have lost its digits.
    let lower_tail = if u.is_upper() == v.is_upper() { 0.0 } else { u.below().min(v.below()) };
    if quick >= 1e-3 * lower_tail && x.abs().max(y.abs()) < 1e100 {
        return quick;
    }
    v.flipped().gap_to(u) + plackett(rho, scores, x, y)
}

/// C(u, v; ρ) − C(u, v; −1): the integral of Plackett's formula for ∂C/∂ρ, with ρ = −cos(angle).
fn plackett(rho: f64, scores: Scores, x: f64, y: f64) -> f64 {
    let slope = |angle: f64| {
        let (sin, cos) = libm::sincos(0.5 * angle);
        let (sum, difference) = ((0.5 * x + 0.5 * y) / sin, (0.5 * x - 0.5 * y) / cos);
        let square = sum * sum + difference * difference;
        libm::exp(match scores {
            Scores::Normal => -0.5 * square,
            Scores::Student(t) => -0.5 * t.nu * libm::log1p(square / t.nu),
        })
    };
    if rho > -1.0 { integral(libm::acos(-rho), slope) / TAU } else { 0.0 }
}

/// Genz's separation of variables (1992), which econometrics knows as the GHK simulator, for a block
/// of points: the probabilities of the bounds after the first, whose own is `least`. The points'
/// columns become those of the whitened scores.
#[inline(always)]
fn integrand(
    (simd, tables): (Simd, &Tables),
    lower: &Square,
    (least, bounds): (f64, &[f64]),
    points: &mut [Column],
) -> Column {
    let (mut scale, mut product) = ([1.0; BLOCK], [least; BLOCK]);
    map(&mut points[0], |share| open_unit(least * share));
    match tables.mixing.as_deref() {
        None => tables.normal.quantile.apply(simd, &mut points[0]),
        Some((nu, student, chi_square)) => {
            scale = points[bounds.len() - 1];
            map(&mut scale, open_unit);
            chi_square.apply(simd, &mut scale);
            student.apply(simd, &mut points[0]);
            // The root of ν + x², which must not overflow.
            let length = |x: f64| if x.abs() < 1e100 { (nu + x * x).sqrt() } else { x.abs() };
            map_with(&mut scale, &points[0], |square, x| square.sqrt() / length(x));
            map_with(&mut points[0], &scale, |x, scale| x * scale);
        }
    }
    for (index, bound) in bounds.iter().enumerate().skip(1) {
        let (row, mut mass) = (&lower[index], [0.0; BLOCK]);
        simd.mix(&row[..index], points, BLOCK, &mut mass);
        let inverse = 1.0 / row[index].max(f64::MIN_POSITIVE);
        map_with(&mut mass, &scale, |mean, scale| min((scale * bound - mean) * inverse, 7.9));
        tables.normal.cdf.apply(simd, &mut mass);
        map(&mut mass, |level| Level(level).probability());
        map_with(&mut product, &mass, |product, mass| product * mass);
        if index + 1 < bounds.len() {
            map_with(&mut points[index], &mass, |share, mass| open_unit(share * mass));
            tables.normal.quantile.apply(simd, &mut points[index]);
        }
    }
    product
}

/// Moves `point` along Richtmyer's sequence, and folds the places that it passes into `rows` rows.
fn advance(point: &mut [f64], steps: &[f64], rows: usize, block: &mut [Column]) {
    // Each coordinate's sums wait for one another, so four coordinates take turns.
    for ((point, steps), columns) in
        point.chunks_mut(4).zip(steps.chunks(4)).zip(block.chunks_mut(4))
    {
        let four =
            |values: &[f64]| -> [f64; 4] { std::array::from_fn(|k| values[k % values.len()]) };
        let (mut x, steps, mut places) = (four(point), four(steps), [[0.25; 4]; BLOCK]);
        for place in &mut places[..rows] {
            map_with(&mut x, &steps, |x, step| {
                (x + step) - if x + step >= 1.0 { 1.0 } else { 0.0 }
            });
            *place = x;
        }
        for (k, (column, end)) in columns.iter_mut().zip(point).enumerate().take(4) {
            column.iter_mut().zip(&places).for_each(|(u, place)| *u = (2.0 * place[k] - 1.0).abs());
            *end = x[k];
        }
    }
}

/// The mean of the [`integrand`] on randomly shifted copies of Richtmyer's sequence. It is a term of
/// a sum that has reached `so_far`, and has this `share` of the allowed error.
fn many(
    tables: &Tables,
    rho: &Correlation,
    region: (f64, &[f64]),
    share: f64,
    so_far: f64,
) -> Result<f64> {
    let (size, simd) = (region.1.len(), Simd::detect(true));
    let is_prime = |n: &usize| (2..=n.isqrt()).all(|divisor| !n.is_multiple_of(divisor));
    let steps = memory::try_collect(
        (2..).filter(is_prime).take(size).map(|prime| Ok((prime as f64).sqrt().fract())),
    )?;
    let mut rng = Key { seed: 0, id: 0 }.rng(Purpose::Search, 0);
    let mut points = memory::collect((0..SHIFTS * size).map(|_| uniform(&mut rng)))?;
    let mut block = memory::filled(size, [0.5; BLOCK])?;
    let (mut sums, mut count) = ([0.0; SHIFTS], 0);
    loop {
        let more = (count / 2).max(BLOCK);
        for (sum, point) in sums.iter_mut().zip(points.chunks_mut(size)) {
            for rows in (0..more).step_by(BLOCK).map(|done| BLOCK.min(more - done)) {
                advance(point, &steps, rows, &mut block);
                let values = simd.run(
                    #[inline(always)]
                    || integrand((simd, tables), &rho.factor.lower, region, &mut block),
                );
                *sum += values[..rows].iter().sum::<f64>();
            }
        }
        count += more;
        let estimates = sums.map(|sum| sum / count as f64);
        let mean = estimates.iter().sum::<f64>() / SHIFTS as f64;
        let deviations = estimates.map(|estimate| estimate - mean);
        let error =
            4.0 / share * (dot(&deviations, &deviations) / (SHIFTS * (SHIFTS - 1)) as f64).sqrt();
        let patience = if error <= ERROR { MOST_VISITS / 10 } else { MOST_VISITS };
        if error <= AIM.min(RELATIVE_AIM * (so_far + mean)) || count * SHIFTS * size >= patience {
            ensure!(
                error <= ERROR,
                Limit,
                "the cdf is about {mean:.5}, but its error of {error:.1e} stays above the limit of {ERROR:e}"
            );
            return Ok(mean);
        }
    }
}
