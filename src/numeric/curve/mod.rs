//! Monotone functions as tables of polynomials, which need neither a search nor a logarithm.
//!
//! An argument's sign, exponent and first mantissa bits choose its cell, so cells narrow toward
//! 0, where quantiles are steep. Its other bits are the position in the cell.

#[cfg(target_arch = "x86_64")]
mod avx2;
mod build;
mod lazy;

pub use lazy::LazyQuantile;

use super::level::Level;
use super::simd::Simd;
use super::{BLOCK, Column};
use crate::support::error::Result;

/// The coefficients of a polynomial on [0, 1), lowest first. If the first is NaN there is none:
/// the second is then the index of the first of [`PARTS`] narrower cells, or 0 if there are none.
#[derive(Clone, Copy)]
#[repr(align(64))]
struct Cell([f64; 8]);

const PARTS: usize = 16;

/// 2^`bits` cells in each of `octaves` from the magnitude `least` on, for either sign.
#[derive(Clone, Copy)]
struct Mesh {
    least: f64,
    octaves: u64,
    bits: u32,
    /// The error allowed, as a share of a cell's rise.
    tolerance: f64,
    /// Whether a cell that misses it is cut into [`PARTS`].
    refines: bool,
}

const QUANTILE: Mesh =
    Mesh { least: LEAST_TAIL, octaves: 19, bits: 4, tolerance: 2e-10, refines: true };

impl Cell {
    const EMPTY: Self = Self([f64::NAN, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 0.0]);

    /// The rise over the cell's first value. Positions are 16 or more rounding errors apart,
    /// so it is monotone to the last bit.
    #[inline(always)]
    fn rise(&self, t: f64) -> f64 {
        let (c, square) = (&self.0, t * t);
        let low = (c[1] + c[2] * t) + square * (c[3] + c[4] * t);
        t * (low + (square * square) * ((c[5] + c[6] * t) + square * c[7]))
    }
}

struct Curve {
    /// For each slot the positive side's cell, then the negative side's. An empty slot follows
    /// for arguments out of range, and after it come the narrower cells.
    cells: Vec<Cell>,
    slots: u64,
    /// The bits of the least magnitude covered, and how many bits are position.
    first: u64,
    shift: u32,
}

impl Curve {
    /// An argument's cell, which exists, and its position there.
    #[inline(always)]
    fn locate(&self, argument: f64) -> (u64, f64) {
        let offset = argument.abs().to_bits().wrapping_sub(self.first);
        let slot = ((offset >> self.shift) as i64).min(self.slots as i64) as u64;
        let position = f64::from_bits(1f64.to_bits() | offset << (64 - self.shift) >> 12) - 1.0;
        (2 * slot + (argument.to_bits() >> 63), position)
    }

    /// The value, unless the table has none there.
    #[inline]
    fn at(&self, argument: f64) -> Option<f64> {
        let (index, mut position) = self.locate(argument);
        let mut cell = &self.cells[index as usize];
        while cell.0[0].is_nan() {
            let parts = Some(cell.0[1] as usize).filter(|&parts| parts > 0)?;
            position *= PARTS as f64;
            let part = position as usize;
            (cell, position) = (&self.cells[parts + part], position - part as f64);
        }
        Some(cell.0[0] + cell.rise(position))
    }

    /// Replaces each value by the curve's at `argument(value)`, or by `exact(value)`.
    #[inline(always)]
    #[cfg_attr(not(target_arch = "x86_64"), allow(unused_variables))]
    fn apply<const N: usize>(
        &self,
        simd: Simd<N>,
        values: &mut Column<N>,
        argument: impl Fn(f64) -> f64,
        exact: &dyn Fn(f64) -> f64,
    ) {
        let one = |value: f64| self.at(argument(value)).unwrap_or_else(|| exact(value));
        #[cfg(target_arch = "x86_64")]
        if simd.avx2()
            && let Ok(values) = values.as_mut_slice().try_into()
        {
            // SAFETY: the CPU has AVX2.
            return unsafe { avx2::apply(self, values, &argument, &one) };
        }
        values.iter_mut().for_each(|value| *value = one(*value));
    }
}

/// Bounds on a quantile, where they are known.
pub type Bracket = Option<(f64, f64)>;
type Quantile = dyn Fn(Level, Bracket) -> f64 + Send + Sync;

pub const LEAST_TAIL: f64 = 1.0 / (1 << 20) as f64;

/// A quantile function. The table covers tails from [`LEAST_TAIL`] on, to about 1e-11 of the tail's
/// probability; rarer levels go to the function itself.
pub struct QuantileCurve {
    curve: Curve,
    exact: Box<Quantile>,
}

impl QuantileCurve {
    pub fn new(exact: impl Fn(Level, Bracket) -> f64 + Send + Sync + 'static) -> Result<Self> {
        Self::with(QUANTILE, exact)
    }

    fn with(
        mesh: Mesh,
        exact: impl Fn(Level, Bracket) -> f64 + Send + Sync + 'static,
    ) -> Result<Self> {
        // Both sides must meet in one median. It is past the last cell, and blocks are filled up with it.
        let median = exact(Level::HALF, None);
        let exact = move |level: Level, bracket| {
            if level.tail() == 0.5 { median } else { exact(level, bracket) }
        };
        let curve = Curve::new(mesh, &|level, bracket| exact(Level(level), bracket))?;
        Ok(Self { curve, exact: Box::new(exact) })
    }

    #[inline]
    pub fn at(&self, level: Level) -> f64 {
        self.curve.at(level.0).unwrap_or_else(|| (self.exact)(level, None))
    }

    /// Replaces each probability by its quantile.
    pub fn apply<const N: usize>(&self, simd: Simd<N>, values: &mut Column<N>) {
        let level = |u: f64| if u <= 0.5 { u } else { u - 1.0 };
        self.curve.apply(simd, values, level, &|u| (self.exact)(Level::new(u), None));
    }

    /// Replaces each [`Level`] by its quantile.
    pub fn apply_to_levels<const N: usize>(&self, simd: Simd<N>, values: &mut Column<N>) {
        self.curve.apply(simd, values, |level| level, &|level| (self.exact)(Level(level), None));
    }

    pub fn bytes(&self) -> usize {
        size_of::<Cell>() * self.curve.cells.capacity()
    }
}

/// The distribution function of a law that is symmetric about 0.
pub struct CdfCurve {
    curve: Curve,
    /// Added to a value's magnitude, so that the cells near 0 are of even width.
    offset: f64,
    exact: Box<dyn Fn(f64) -> Level + Send + Sync>,
}

impl CdfCurve {
    /// Has 2^`bits` cells in each of `octaves` from `offset` on, which is a power of two.
    pub fn new(
        offset: f64,
        octaves: u64,
        bits: u32,
        exact: impl Fn(f64) -> Level + Send + Sync + 'static,
    ) -> Result<Self> {
        let signed_tail = |x: f64, _| exact(x.abs() - offset).tail().copysign(-x);
        let curve = Curve::new(Mesh { least: offset, octaves, bits, ..QUANTILE }, &signed_tail)?;
        Ok(Self { curve, offset, exact: Box::new(exact) })
    }

    #[inline]
    pub fn at(&self, x: f64) -> Level {
        self.curve.at(x + self.offset.copysign(x)).map_or_else(|| (self.exact)(x), Level)
    }

    /// Replaces each value by its [`Level`].
    pub fn apply<const N: usize>(&self, simd: Simd<N>, values: &mut Column<N>) {
        let offset = self.offset;
        self.curve.apply(simd, values, move |x| x + offset.copysign(x), &|x| (self.exact)(x).0);
    }
}

/// A function of a positive number that rises or falls about as a power does, to about 1e-13.
pub struct PositiveCurve(Curve);

impl PositiveCurve {
    /// Covers at least the arguments from `low` to `high`.
    pub fn new((low, high): (f64, f64), exact: build::Exact) -> Result<Self> {
        let [first, last] = [low, high].map(|x| x.to_bits() >> 52);
        let one_side = |x: f64, bracket| if x > 0.0 { exact(x, bracket) } else { 0.0 };
        let (least, octaves) = (f64::from_bits(first << 52), last - first + 1);
        Curve::new(Mesh { least, octaves, tolerance: 4e-12, ..QUANTILE }, &one_side).map(Self)
    }

    /// The value, unless the table has none there.
    #[inline(always)]
    pub fn at(&self, x: f64) -> Option<f64> {
        let Curve { cells, slots, first, .. } = &self.0;
        let offset = x.to_bits().wrapping_sub(*first);
        if offset >> 48 >= *slots {
            return None;
        }
        let cell = &cells[2 * (offset >> 48) as usize];
        if cell.0[0].is_nan() {
            return self.0.at(x);
        }
        Some(cell.0[0] + cell.rise(f64::from_bits(1f64.to_bits() | offset << 16 >> 12) - 1.0))
    }
}

const _: () = assert!(BLOCK.is_multiple_of(4));
