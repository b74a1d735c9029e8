//! What ties a checkpoint to its model: all that decides the model's values, and nothing else.
//!
//! A kind's `write` gives it. Remarks are left out, and all other fields but the estimates go into
//! an exact hash. A refit may move an estimate's last digits, and a hash of rounded numbers would
//! change at a rounding's edge. So the estimates go into a few random projections, whose
//! differences tell how far apart two models are (Johnson and Lindenstrauss 1984).

use std::array;

use crate::interface::Kind;
use crate::numeric::random::mix;
use crate::support::codec::{Reader, Scale, Writer};
use crate::support::error::Result;

/// How far a measure of dependence may move: ten times the 1e-6 at which the search for θ ends.
const COARSE: f64 = 1e-5;
/// How far a number in the data's units may move. A marginal's search ends at 1e-8, and one value
/// of 200,000 that moves by a standard deviation moves their mean by 5e-6.
const FINE: f64 = 1e-6;
/// A unit is at least this share of the number, so that the last three of its digits may move.
const LEAST_UNIT: f64 = 1e-7;

/// With four, models a hundred tolerances apart pass as one at odds of about 1e-8.
const PROJECTIONS: usize = 4;
/// Sums are whole numbers, which wrap and lose no digits. This many steps make a tolerance.
const STEPS: f64 = 65536.0;
/// A weight has either sign, and a size from a half to one and a half times this.
const WEIGHT: i64 = 1 << 15;

pub(crate) struct Identity {
    hash: u64,
    sums: [i64; PROJECTIONS],
}

/// A hash that any change of one 8-byte word changes.
pub(super) fn hash(bytes: &[u8]) -> u64 {
    let ((words, rest), mut last) = (bytes.as_chunks(), [0; 8]);
    last[..rest.len()].copy_from_slice(rest);
    let words = words.iter().chain((!rest.is_empty()).then_some(&last));
    words.fold(0, |hash, &word| mix(hash ^ u64::from_le_bytes(word)))
}

impl Identity {
    pub fn of(kind: &dyn Kind) -> Result<Self> {
        let mut out = Writer::for_identity();
        kind.write(&mut out)?;
        let mut identity = Self { hash: hash(&out.bytes), sums: [0; PROJECTIONS] };
        for (index, &(value, scale)) in out.estimates().iter().enumerate() {
            identity.add(mix(index as u64), value, scale);
        }
        Ok(identity)
    }

    /// Adds coordinates that are continuous in an estimate, and move by about 1 over its tolerance.
    fn add(&mut self, key: u64, value: f64, scale: Scale) {
        match scale {
            Scale::Exact => unreachable!("the hash has such numbers"),
            Scale::Plain => self.project(key, libm::asinh(value) / COARSE),
            Scale::Degrees => self.add(key, (1.0 / value).min(f64::MAX), Scale::Plain),
            Scale::Correlation => self.project(key, libm::asin(value.clamp(-1.0, 1.0)) / COARSE),
            Scale::Relative if value == 0.0 => {}
            Scale::Relative => {
                let above_least = libm::log(value.abs()) - libm::log(f64::from_bits(1));
                self.project(key, value.signum() * above_least / FINE);
            }
            // The unit may be an estimate too, so value/unit would not do: far from 0, it magnifies
            // the unit's last digits. The value is an angle on two dials instead, whose radians are
            // the powers of 2 next to the unit. Each fades out as the unit moves away.
            Scale::Absolute(unit) => {
                let unit = unit.max(LEAST_UNIT * value.abs()).clamp(f64::from_bits(1), f64::MAX);
                let power = libm::log2(unit);
                for dial in [power.floor(), power.floor() + 1.0] {
                    let (sine, cosine) = libm::sincos(libm::scalbn(value, -dial as i32));
                    let radius = (1.0 - (power - dial).abs()) / FINE;
                    let key = key.wrapping_add_signed(2 * dial as i64);
                    self.project(key, radius * sine);
                    self.project(key.wrapping_add(1), radius * cosine);
                }
            }
        }
    }

    fn project(&mut self, key: u64, coordinate: f64) {
        let (steps, random) = ((coordinate * STEPS) as i64, mix(key));
        for (index, sum) in self.sums.iter_mut().enumerate() {
            let bits = i64::from((random >> (16 * index)) as i16);
            let weight = bits + if bits < 0 { -WEIGHT / 2 } else { WEIGHT / 2 };
            *sum = sum.wrapping_add(weight.wrapping_mul(steps));
        }
    }

    /// Whether the hashes are equal, and the estimates' moves, each as a share of its tolerance,
    /// have a sum of squares below about 1.
    pub fn matches(&self, other: &Self) -> bool {
        let moves: [f64; PROJECTIONS] = array::from_fn(|index| {
            self.sums[index].wrapping_sub(other.sums[index]) as f64 / (STEPS * WEIGHT as f64)
        });
        self.hash == other.hash && moves.iter().map(|x| x * x).sum::<f64>() <= PROJECTIONS as f64
    }

    pub fn write(&self, out: &mut Writer) -> Result<()> {
        out.u64(self.hash)?;
        self.sums.iter().try_for_each(|&sum| out.u64(sum as u64))
    }

    pub fn read(input: &mut Reader) -> Result<Self> {
        let (hash, mut sums) = (input.u64()?, [0; PROJECTIONS]);
        for sum in &mut sums {
            *sum = input.u64()? as i64;
        }
        Ok(Self { hash, sums })
    }
}
