//! The inverse h-functions of Gumbel's, Frank's and Joe's copulas for a whole column, by Halley's
//! variant of Newton's method.
//!
//! The derivative of order k of each generator is a simple factor times a polynomial Q in some x:
//! (Σt)^(1/θ) for Gumbel's, and z/(1 − z) for the others, where z = p·e^−Σt, with p = 1 − e^−θ for
//! Frank's and 1 for Joe's. Inverting is finding how far log x moves, d, to y = x·e^d, from
//! −log u = a·(y − x) + b·d + c·log((1 + y)/(1 + x)) − log(Q(y)/Q(x)).

use crate::numeric::lanes::{self, map, map_with};
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::solve::root;
use crate::numeric::{BLOCK, Column};
use crate::support::error::Result;
use crate::support::memory;

/// Beyond this many columns, or this logarithm, Q might overflow.
const WIDEST: usize = 40;
const STRONGEST: f64 = 500.0;
/// Nearer than this to independence, θ leaves the equation too few digits.
const WEAKEST: f64 = 1e-4;
/// The rows whose steps are taken together. Each stops for itself, after a step below this share of
/// its d: what is then left is of the order of the cube.
const GROUP: usize = 32;
const SETTLED: f64 = 3e-4;
const MOST_STEPS: usize = 6;

#[derive(Clone, Copy, PartialEq)]
pub enum Member {
    Gumbel,
    Frank,
    Joe,
}

pub struct Newton {
    member: Member,
    theta: f64,
    /// The coefficients of Q for each order from 1 on, lowest first.
    polynomials: Vec<Vec<f64>>,
}

impl Newton {
    /// None where the equation is too flat or might overflow.
    pub fn new(member: Member, theta: f64, dim: usize) -> Result<Option<Self>> {
        let suits = match member {
            Member::Gumbel | Member::Joe => theta > 1.0 + WEAKEST,
            Member::Frank => theta > WEAKEST && theta * (dim as f64) < STRONGEST,
        };
        if dim > WIDEST || !suits {
            return Ok(None);
        }
        let mut polynomials = vec![vec![1.0]];
        for order in 1..dim - 1 {
            let entry = |place: usize| polynomials[order - 1].get(place).copied().unwrap_or(0.0);
            let next = memory::collect((0..order + 1).map(|place| {
                let (earlier, same, power) =
                    (entry(place.wrapping_sub(1)), entry(place), place as f64);
                match member {
                    Member::Gumbel => {
                        (earlier + (order as f64 * theta - power - 1.0) * same) / theta
                    }
                    Member::Frank => power * earlier + (power + 1.0) * same,
                    Member::Joe => (power - 1.0 / theta) * earlier + (power + 1.0) * same,
                }
            }))?;
            polynomials.push(next);
        }
        Ok(Some(Self { member, theta, polynomials }))
    }

    /// The bound on the size of log Σt.
    pub fn far(&self) -> f64 {
        let order = self.polynomials.len() as f64;
        if self.member == Member::Joe { STRONGEST / (order + 1.0) } else { f64::INFINITY }
    }

    /// Turns log Σt into x.
    pub fn start<const N: usize>(&self, simd: Simd<N>, log_sum: &Column<N>) -> Column<N> {
        let (p, least) = match self.member {
            Member::Gumbel => return simd.exp(|i| log_sum[i] / self.theta),
            Member::Frank => (-libm::expm1(-self.theta), libm::exp(-self.theta)),
            Member::Joe => (1.0, 0.0),
        };
        let sum = simd.exp(|i| log_sum[i]);
        let rise = simd.exp_m1(|i| lanes::min(sum[i], 690.0));
        simd.column(|i| p / (rise[i] + least))
    }

    /// The levels of coordinate `order` at its uniforms. Moves `x` past it.
    pub fn invert<const N: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        x: &mut Column<N>,
        shares: &Column<N>,
    ) -> Column<N> {
        let (theta, power, before) = (self.theta, 1.0 / self.theta, *x);
        let logs = simd.ln_share(shares, false);
        let moved = simd.run(
            #[inline(always)]
            || {
                if const { N < GROUP } {
                    self.solve::<N, 1>(simd, order, x, &logs)
                } else {
                    self.solve::<N, GROUP>(simd, order, x, &logs)
                }
            },
        );
        if self.member == Member::Gumbel {
            // The level is exp(−y·(1 − e^−θd)^(1/θ)).
            map_with(x, &simd.exp(|i| moved[i]), |x, factor| x * factor);
            let falls = simd.exp_m1(|i| -theta * moved[i]);
            let logs = simd.ln(|i| lanes::max(-falls[i], 1e-300));
            let shares = simd.exp(|i| power * logs[i]);
            return simd.levels_from_logs(
                &simd.column(|i| -lanes::min(lanes::max(shares[i] * x[i], 1e-300), 690.0)),
            );
        }
        let mut r = simd.exp_m1(|i| -moved[i]);
        map_with(x, &r, |x, rise| x / (1.0 + rise));
        // This is e^t − 1.
        map_with(&mut r, &before, |rise, x| lanes::max(rise / (1.0 + x), 1e-300));
        if self.member == Member::Joe {
            let falls = simd.ln_1p(|i| 1.0 / r[i]);
            let mut levels = simd.levels_from_logs(&simd.column(|i| -power * falls[i]));
            map(&mut levels, |level| Level(level).flipped().0);
            return levels;
        }
        // The tails are log(1 + p/(r + e^−θ))/θ and log(1 + (e^θ − 1)·r/(1 + r))/θ.
        let (p, least, most) = (-libm::expm1(-theta), libm::exp(-theta), libm::expm1(theta));
        let below = simd.ln_1p(|i| p / (r[i] + least));
        let above = simd.ln_1p(|i| most * r[i] / (1.0 + r[i]));
        simd.column(|i| Level::from_tails((power * below[i], power * above[i])).0)
    }

    /// The d for each x and each log u, in groups of `G` rows.
    #[inline(always)]
    fn solve<const N: usize, const G: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        x: &Column<N>,
        logs: &Column<N>,
    ) -> Column<N> {
        let (polynomial, k) = (&self.polynomials[order - 1][..], order as f64);
        let (a, b, c) = match self.member {
            Member::Gumbel => (1.0, k * self.theta - 1.0, 0.0),
            Member::Frank => (0.0, -1.0, 0.0),
            Member::Joe => (0.0, -1.0, 1.0 / self.theta),
        };
        let equation = Equation { polynomial, a, b, c };
        // The root lies between 0 and this.
        let scale = if a > 0.0 { -1.0 / (k * (self.theta - 1.0)) } else { 1.0 / (1.0 - c) };
        let mut far = simd.column(|i| scale * logs[i]);
        if self.member != Member::Frank {
            let rise = simd.ln_1p(|i| if a > 0.0 { -logs[i] / x[i] } else { x[i] });
            far = simd.column(|i| {
                if a > 0.0 {
                    lanes::min(far[i], rise[i])
                } else {
                    lanes::max(far[i], logs[i] - c * rise[i])
                }
            });
        }
        let (mut moved, mut first) = ([0.0; N], [0.0; N]);
        for (part, x) in x.as_chunks::<G>().0.iter().enumerate() {
            let q = equation.polynomial(x);
            for (i, row) in (G * part..G * (part + 1)).enumerate().take(G) {
                let step = equation.step(x[i], [q[0][i], q[1][i], q[2][i]], logs[row]);
                (moved[row], first[row]) = (inside(-step, far[row]), q[0][i]);
            }
        }
        let (mut open, mut count): ([u8; N], _) = (std::array::from_fn(|row| row as u8), N);
        for _ in 0..MOST_STEPS {
            let mut left = 0;
            for start in (0..count).step_by(G) {
                let rows = open.as_chunks::<G>().0[start / G];
                let pick = |values: &Column<N>| -> Column<G> {
                    match count == N {
                        true => values.as_chunks().0[start / G],
                        false => std::array::from_fn(|i| values[usize::from(rows[i])]),
                    }
                };
                let d = pick(&moved);
                let steps = equation.steps(&pick(x), &d, &pick(&first), &pick(logs));
                for (i, &row) in rows.iter().enumerate().take(count - start) {
                    let row = usize::from(row);
                    moved[row] = inside(d[i] - steps[i], far[row]);
                    open[left % N] = row as u8;
                    let is_settled =
                        steps[i].abs() <= SETTLED * lanes::min(d[i].abs(), 0.5) + 1e-15;
                    left += usize::from(!is_settled);
                }
            }
            count = left;
        }
        for row in open[..count].iter().map(|&row| usize::from(row)) {
            moved[row] = equation.root(x[row], logs[row], far[row]);
        }
        moved
    }
}

const _: () = assert!(BLOCK == 1 << u8::BITS);

#[inline(always)]
fn inside(d: f64, far: f64) -> f64 {
    lanes::min(lanes::max(d, lanes::min(far, 0.0)), lanes::max(far, 0.0))
}

#[derive(Clone, Copy)]
struct Equation<'a> {
    polynomial: &'a [f64],
    a: f64,
    b: f64,
    c: f64,
}

impl Equation<'_> {
    /// Q, Q′ and Q″/2, by Horner's rule.
    #[inline(always)]
    fn polynomial<const G: usize>(self, y: &Column<G>) -> [Column<G>; 3] {
        // So many rows' sums fit in registers.
        const PART: usize = 16;
        let (mut sums, width) = ([[0.0; G]; 3], G.min(PART));
        for (part, y) in y.chunks_exact(width).enumerate() {
            let [mut value, mut slope, mut bend] = [[0.0; PART]; 3];
            for coefficient in self.polynomial.iter().rev() {
                for i in 0..width {
                    bend[i] = bend[i] * y[i] + slope[i];
                    slope[i] = slope[i] * y[i] + value[i];
                    value[i] = value[i] * y[i] + coefficient;
                }
            }
            for (sums, part_sums) in sums.iter_mut().zip([value, slope, bend]) {
                sums[part * width..][..width].copy_from_slice(&part_sums[..width]);
            }
        }
        sums
    }

    /// Halley's step at y, where the right side is too great by `excess`.
    #[inline(always)]
    fn step(self, y: f64, [value, slope, bend]: [f64; 3], excess: f64) -> f64 {
        let scale = y / value;
        let (mean, share) = (scale * slope, if self.c > 0.0 { y / (1.0 + y) } else { 0.0 });
        let first = self.a * y + self.b + self.c * share - mean;
        let second = self.a * y + self.c * share * (1.0 - share)
            - (mean - mean * mean + 2.0 * scale * y * bend);
        let square = first * first;
        excess * first / lanes::max(square - 0.5 * excess * second, 0.3 * square)
    }

    #[inline(always)]
    fn steps<const G: usize>(
        self,
        x: &Column<G>,
        d: &Column<G>,
        first: &Column<G>,
        logs: &Column<G>,
    ) -> Column<G> {
        // e^d − 1 has the digits of a small d, and e^d those of a large negative one.
        let (mut rise, mut y, mut excess) = (*d, *x, *logs);
        if self.a > 0.0 {
            lanes::exp_m1(&mut rise)
        } else {
            lanes::exp(&mut rise)
        }
        for i in 0..G {
            y[i] *= self.a + rise[i];
            excess[i] += self.a * x[i] * rise[i] + self.b * d[i];
        }
        let q = self.polynomial(&y);
        let mut ratios = [0.0; G];
        if self.polynomial.len() > 1 {
            (0..G).for_each(|i| ratios[i] = q[0][i] / first[i]);
            lanes::ln(&mut ratios);
            (0..G).for_each(|i| excess[i] -= ratios[i]);
        }
        if self.c > 0.0 {
            (0..G).for_each(|i| ratios[i] = (1.0 + y[i]) / (1.0 + x[i]));
            lanes::ln(&mut ratios);
            (0..G).for_each(|i| excess[i] += self.c * ratios[i]);
        }
        for i in 0..G {
            excess[i] = self.step(y[i], [q[0][i], q[1][i], q[2][i]], excess[i]);
        }
        excess
    }

    #[cold]
    fn root(self, x: f64, log: f64, far: f64) -> f64 {
        let q = |x: f64| self.polynomial.iter().rfold(0.0, |sum, c| sum * x + c);
        root(0.0, far * (1.0 + 1e-9), 1e-16, |d| {
            let y = x * libm::exp(d);
            let logs = self.c * libm::log((1.0 + y) / (1.0 + x)) - libm::log(q(y) / q(x));
            self.a * x * libm::expm1(d) + self.b * d + logs + log
        })
    }
}
