//! Keyed random generators.
//!
//! A stream never carries a generator along. Each piece of work makes its own from the seed,
//! the stream id and a counter, so its values do not depend on who computes it, or when.

use rand::Rng as _;

/// O'Neill's PCG64 DXSM.
pub type Rng = rand_pcg::Pcg64Dxsm;

/// What a generator is for. Each purpose has a counter of its own.
#[derive(Clone, Copy)]
pub enum Purpose {
    /// A block of output.
    Block = 1,
    /// The order of one pass of balanced draws.
    Shuffle = 2,
    /// A row with given values, or the start of a series.
    Substream = 3,
    /// A search for parameters, or a numerical integral.
    Search = 4,
}

/// A stream's seed and id.
#[derive(Clone, Copy, Debug)]
pub struct Key {
    pub seed: u64,
    pub id: u64,
}

impl Key {
    /// The generator for piece number `counter`.
    pub fn rng(self, purpose: Purpose, counter: u64) -> Rng {
        // Two rounds of a Feistel network: a bijection on 256 bits in which every output bit
        // depends on every input bit, so near keys give unrelated states and increments.
        let mut words = [self.seed, self.id, counter, purpose as u64];
        for step in 0..8 {
            words[(step + 1) % 4] ^= mix(words[step % 4]);
        }
        let [a, b, c, d] = words.map(u128::from);
        Rng::new(a << 64 | b, c << 64 | d)
    }
}

/// The output function of Steele, Lea and Flood's SplitMix64.
#[inline]
pub fn mix(x: u64) -> u64 {
    let x = x.wrapping_add(0x9e37_79b9_7f4a_7c15);
    let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    x ^ x >> 31
}

/// An index below `count`, and 32 more random bits, from one draw. No index is favoured by
/// more than `count` / 2^64.
#[inline(always)]
pub fn pick(rng: &mut Rng, count: u32) -> (u32, u32) {
    let product = u128::from(rng.next_u64()) * u128::from(count);
    ((product >> 64) as u32, (product >> 32) as u32)
}

/// Fills `bits`, two words from each draw.
#[inline(always)]
pub fn fill_bits(rng: &mut Rng, bits: &mut [u32]) {
    for pair in bits.as_chunks_mut::<2>().0 {
        let draw = rng.next_u64();
        *pair = [draw as u32, (draw >> 32) as u32];
    }
}

/// A uniform value strictly inside (0, 1): the middle of one of 2^52 equal intervals.
#[inline(always)]
pub fn uniform(rng: &mut Rng) -> f64 {
    from_draw(rng.next_u64())
}

#[inline(always)]
fn from_draw(bits: u64) -> f64 {
    f64::from_bits(1f64.to_bits() | bits >> 12) - super::BELOW_ONE
}

/// Fills a column with [`uniform`] values.
#[inline(always)]
pub fn fill_uniform(rng: &mut Rng, out: &mut super::Column) {
    let mut in_registers = rng.clone();
    // Converting in a loop of its own leaves the multiplier nothing to wait for.
    out.iter_mut().for_each(|bits| *bits = f64::from_bits(in_registers.next_u64()));
    super::lanes::map(out, |bits| from_draw(bits.to_bits()));
    *rng = in_registers;
}
