//! The autocorrelations of a TES process, as Fourier series (Jagerman and Melamed, 1992).
//!
//! Let a·cos + b·sin be the harmonics of the value as a function of the point on the circle, and φ
//! the innovation's characteristic function at each. The covariance at lag τ is Σ (a² + b²)·Re φ^τ/2.
//! TES⁻ has a² − b² at odd lags, as a mean over odd and even rows.

use std::f64::consts::{PI, TAU};

use super::Sign;
use super::innovation::Innovation;
use crate::marginal::Marginal;
use crate::numeric::fourier::periodogram;
use crate::numeric::level::Level;
use crate::numeric::simd::Simd;
use crate::numeric::solve::nodes;
use crate::numeric::statistics::dot;
use crate::support::error::Result;
use crate::support::memory;

/// The circle and the probabilities are cut into this many cells.
const CELLS: usize = 8192;

/// The integral of a marginal's standardised quantile function, up to the start of each cell.
pub struct Quantiles(Vec<f64>);

impl Quantiles {
    /// None if the marginal is constant, or its tails are too heavy for a variance.
    pub fn new(marginal: &Marginal) -> Result<Option<Self>> {
        const POINTS: usize = 8;
        let [low, middle, high] = [1e-12, 0.5, 1.0 - 1e-12].map(|u| 0.5 * marginal.quantile(u));
        let value = |level: Level| (0.5 * marginal.at(level) - middle) / (high - low);
        let (mut sums, mut square, mut outermost) = (memory::filled(CELLS + 1, 0.0)?, 0.0, 0.0);
        let mut add = |cell: usize, level: Level, weight: f64| {
            let (x, weight) = (value(level), weight / CELLS as f64);
            sums[cell + 1] += weight * x;
            square += weight * x * x;
            outermost += if level.tail() < 1e-15 { weight * x * x } else { 0.0 };
        };
        for point in POINTS..(CELLS - 1) * POINTS {
            let level = Level::new((point as f64 + 0.5) / (CELLS * POINTS) as f64);
            add(point / POINTS, level, 1.0 / POINTS as f64);
        }
        for (node, weight) in nodes(64) {
            let level = Level(node.below() / CELLS as f64);
            add(0, level, weight);
            add(CELLS - 1, level.flipped(), weight);
        }
        (0..CELLS).for_each(|cell| sums[cell + 1] += sums[cell]);
        let (mean, variance) = (sums[CELLS], square - sums[CELLS] * sums[CELLS]);
        for (cell, sum) in sums.iter_mut().enumerate() {
            *sum = (*sum - mean * cell as f64 / CELLS as f64) / variance.sqrt();
        }
        Ok((variance > 0.0 && outermost < 1e-3 * variance).then_some(Self(sums)))
    }

    fn up_to(&self, u: f64) -> f64 {
        let cell = ((u * CELLS as f64) as usize).min(CELLS - 1);
        self.0[cell] + (u * CELLS as f64 - cell as f64) * (self.0[cell + 1] - self.0[cell])
    }
}

/// Each harmonic's share of the variance.
pub struct Spectrum {
    /// a² + b², and a² − b².
    shares: [Vec<f64>; 2],
}

impl Spectrum {
    /// The first `count` harmonics, or as many as the cells resolve.
    pub fn new(quantiles: &Quantiles, stitching: f64, count: usize) -> Result<Self> {
        let integral = |cell: usize| match cell as f64 / CELLS as f64 {
            u if u < stitching => stitching * quantiles.up_to(u / stitching),
            u if u < 1.0 => (stitching - 1.0) * quantiles.up_to((1.0 - u) / (1.0 - stitching)),
            _ => 0.0,
        };
        let own = |cell: usize| integral(cell + 1) - integral(cell);
        let part = |sign: f64| {
            let values = (0..CELLS).map(|cell| 0.5 * (own(cell) + sign * own(CELLS - 1 - cell)));
            periodogram(&memory::collect(values)?, CELLS)
        };
        let (even, odd) = (part(1.0)?, part(-1.0)?);
        let shares = |sign: f64| {
            memory::collect(
                (1..(count + 1).min(CELLS / 2)).map(|k| 2.0 * (even[k] + sign * odd[k])),
            )
        };
        Ok(Self { shares: [shares(1.0)?, shares(-1.0)?] })
    }

    /// Fills `out` from lag 1 on. `powers` is scratch space of the size of `phi`.
    pub fn autocorrelations(
        &self,
        sign: Sign,
        phi: &Harmonics,
        powers: &mut Harmonics,
        out: &mut [f64],
    ) {
        let mut count = phi.real.len();
        powers.real.copy_from_slice(&phi.real);
        powers.imaginary.copy_from_slice(&phi.imaginary);
        Simd::detect(true).run(
            #[inline(always)]
            || {
                for (lag, out) in (1usize..).zip(out) {
                    let (real, imaginary) =
                        (&mut powers.real[..count], &mut powers.imaginary[..count]);
                    *out = dot(real, &self.shares[usize::from(sign == Sign::Minus) & lag]);
                    let factors = phi.real.iter().zip(&phi.imaginary);
                    for ((x, y), (a, b)) in real.iter_mut().zip(imaginary.iter_mut()).zip(factors) {
                        let next = (*x * a - *y * b, *x * b + *y * a);
                        // Subnormal numbers are slow.
                        (*x, *y) =
                            if next.0.abs() + next.1.abs() < 1e-9 { (0.0, 0.0) } else { next };
                    }
                    while count > 0 && real[count - 1] == 0.0 && imaginary[count - 1] == 0.0 {
                        count -= 1;
                    }
                }
            },
        );
    }

    /// Those of a model, to about four decimals.
    pub fn of(
        quantiles: &Quantiles,
        stitching: f64,
        sign: Sign,
        innovation: &Innovation,
        lags: usize,
    ) -> Result<Vec<f64>> {
        let spectrum = Self::new(quantiles, stitching, CELLS)?;
        let count = spectrum.shares[0].len();
        let (mut phi, mut out) = (Harmonics::new(count)?, memory::filled(lags, 0.0)?);
        // Neighbouring steps of one height make one box.
        let (width, mut start) = (1.0 / innovation.heights.len() as f64, 0);
        let masses = memory::collect(innovation.masses())?;
        for run in innovation.heights.chunk_by(|a, b| a == b) {
            let (steps, first) = (run.len() as f64, start);
            start += run.len();
            if run[0] > 0.0 {
                let centre = (first as f64 + 0.5 * steps) * width - 0.5;
                phi.add_box(Part { mass: masses[first] * steps, centre, width: steps * width });
            }
        }
        spectrum.autocorrelations(sign, &phi, &mut Harmonics::new(count)?, &mut out);
        Ok(out)
    }
}

/// A uniform part of an innovation. It may wrap round the circle.
#[derive(Clone, Copy)]
pub struct Part {
    pub mass: f64,
    pub centre: f64,
    pub width: f64,
}

/// A complex number for each harmonic from 1.
pub struct Harmonics {
    real: Vec<f64>,
    imaginary: Vec<f64>,
}

impl Harmonics {
    pub fn new(count: usize) -> Result<Self> {
        Ok(Self { real: memory::filled(count, 0.0)?, imaginary: memory::filled(count, 0.0)? })
    }

    pub fn clear(&mut self) {
        self.real.fill(0.0);
        self.imaginary.fill(0.0);
    }

    /// Adds mass · e^(2πik·centre) · sin(πk·width)/(πk·width).
    pub fn add_box(&mut self, Part { mass, centre, width }: Part) {
        let turn = |a: (f64, f64), b: (f64, f64)| (a.0 * b.1 + a.1 * b.0, a.1 * b.1 - a.0 * b.0);
        let (shift, spread) = (libm::sincos(TAU * centre), libm::sincos(PI * width));
        let (mut phase, mut wave, factor) = (shift, spread, mass / (PI * width));
        for (k, (real, imaginary)) in (1..).zip(self.real.iter_mut().zip(&mut self.imaginary)) {
            let size = factor * wave.0 / f64::from(k);
            *real += size * phase.1;
            *imaginary += size * phase.0;
            (phase, wave) = (turn(phase, shift), turn(wave, spread));
        }
    }
}
