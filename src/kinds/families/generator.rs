//! What an Archimedean family states: its generator, and its frailty.

use super::inverse::Law;
use super::{Block, BulkSampler, Rotation};
use crate::interface::Sink;
use crate::numeric::level::Level;
use crate::numeric::logs::{log_add, log_sum};
use crate::numeric::random::{Rng, fill_uniform};
use crate::numeric::simd::Simd;
use crate::numeric::{BELOW_ONE, BLOCK, Column, lanes};
use crate::support::error::{Result, error};
use crate::support::memory;

/// The error allowed in [`Generator::frailty_mean`], a hundredth of what a cdf from it claims.
pub const FRAILTY_TOLERANCE: f64 = 1e-7;

/// The Archimedean generator ψ.
pub trait Generator: Copy + Send + Sync + 'static {
    fn at(&self, log_t: f64) -> Level;

    fn log_inverse(&self, level: Level) -> f64;

    /// The logarithms of the constants in a derivative, from those of the order below. Order 0
    /// has the one constant 1.
    fn coefficients(&self, order: usize, previous: &[f64]) -> Result<Vec<f64>>;

    /// log |ψ⁽ᵒʳᵈᵉʳ⁾(t)|.
    fn log_derivative(&self, order: usize, coefficients: &[f64], log_t: f64) -> f64;

    /// The log t that solves ψ⁽ᵒʳᵈᵉʳ⁾(sum + t) / ψ⁽ᵒʳᵈᵉʳ⁾(sum) = `share`, which inverts the
    /// h-function; none where that needs a root search.
    fn log_step(&self, order: usize, log_sum: f64, share: Level) -> Option<f64>;

    /// [`Self::at`] for a block. This and the next methods work on t itself, and give NaN wherever a
    /// number leaves the range of doubles.
    fn levels<const N: usize>(&self, simd: Simd<N>, t: &Column<N>) -> Column<N>;

    /// The t of each u, or of 1 − u.
    fn inverses<const N: usize>(&self, simd: Simd<N>, u: &Column<N>, is_flipped: bool)
    -> Column<N>;

    fn log_derivatives<const N: usize>(
        &self,
        simd: Simd<N>,
        order: usize,
        coefficients: &[f64],
        t: &Column<N>,
    ) -> Column<N>;

    /// Whether [`Self::steps`] has a closed form.
    fn has_steps(&self, _flips: bool) -> bool {
        false
    }

    /// The chain from `t` on, which `flips` from u to 1 − u before each step.
    fn steps(&self, _: Simd, _t: f64, _shares: &Column, _flips: bool) -> Column {
        [f64::NAN; BLOCK]
    }

    /// The mean of a rising function of log V with values in [0, 1], for the [`Frailty`] V. Only a
    /// family that rotates needs it.
    fn frailty_mean(&self, _function: &dyn Fn(f64) -> f64) -> Result<f64> {
        Err(error!(Internal, "this family has no rotations"))
    }

    /// The inverse h-functions of `size` coordinates for whole columns, if it has them.
    fn inverse(&self, _size: usize) -> Result<Option<Law>> {
        Ok(None)
    }

    fn bulk_sampler(&self, rotation: Rotation) -> Result<Option<Box<dyn BulkSampler>>>;
}

/// A row of a triangle like Pascal's, in logarithms. `weights` gives, for a place in the row,
/// those of the previous row's entries one place earlier and in the same place.
pub fn next_row(
    previous: &[f64],
    len: usize,
    weights: impl Fn(f64) -> (f64, f64),
) -> Result<Vec<f64>> {
    let term = |place: usize, weight: f64| {
        previous.get(place).map_or(f64::NEG_INFINITY, |entry| entry + libm::log(weight))
    };
    memory::collect((0..len).map(|place| {
        let (earlier, same) = weights(place as f64);
        log_add(term(place.wrapping_sub(1), earlier), term(place, same))
    }))
}

/// A polynomial with positive coefficients, all in logarithms.
pub fn log_polynomial(coefficients: &[f64], log_x: f64) -> f64 {
    match coefficients {
        [only] => *only,
        _ => log_sum(coefficients.iter().enumerate().map(|(power, c)| c + power as f64 * log_x)),
    }
}

/// x·Q(x) for a block, from the logarithms of Q's coefficients.
pub fn times_polynomial<const N: usize>(
    simd: Simd<N>,
    coefficients: &[f64],
    x: &Column<N>,
) -> Column<N> {
    let sums = simd.polynomial(coefficients.iter().map(|&log| libm::exp(log)), x);
    simd.column(|i| x[i] * sums[i])
}

/// A random V whose Laplace transform is ψ. Given it, the columns are independent: ψ(E/V), with E
/// exponential (Marshall and Olkin, 1988).
pub trait Frailty: Send + Sync {
    /// Draws V for each row, in whatever two numbers `apply` works best from.
    fn draw(&self, simd: Simd, rng: &mut Rng, frailty: &mut [Column; 2]);

    /// Turns independent uniforms into a column of the copula.
    fn apply(&self, simd: Simd, frailty: &[Column; 2], values: &mut Column);
}

pub struct MarshallOlkin<F>(pub F, pub Rotation);

impl<F: Frailty> BulkSampler for MarshallOlkin<F> {
    fn scratch(&self) -> usize {
        2
    }

    fn fill(&self, Block { mut rng, simd, marginals, scratch, .. }: Block, sink: &mut Sink) {
        let frailty = scratch.first_chunk_mut().expect("there is scratch space");
        simd.run(
            #[inline(always)]
            || self.0.draw(simd, &mut rng, frailty),
        );
        for (column, marginal) in marginals.iter().enumerate() {
            sink.put(column, |out| {
                simd.run(
                    #[inline(always)]
                    || {
                        fill_uniform(&mut rng, out);
                        self.0.apply(simd, frailty, out);
                        if self.1.flips(column) {
                            lanes::map(out, |u| 1.0 - u);
                        }
                        // Rounding may reach an end; it then counts as the last step before it.
                        lanes::map(out, |u| lanes::min(lanes::max(u, 1.0 - BELOW_ONE), BELOW_ONE));
                    },
                );
                marginal.apply(simd, out);
            });
        }
    }
}
