//! Four of Blackman and Vigna's xoshiro256++ side by side, which one vector register holds.

use rand::Rng as _;

use super::random::Rng;
use super::simd::Simd;

const LANES: usize = 4;

/// Each word of the state, for all lanes.
#[derive(Clone)]
pub struct Xoshiro([[u64; LANES]; 4]);

impl Xoshiro {
    /// Seeded from another generator, as its authors advise. A lane is all zeros once in 2²⁵⁶.
    pub fn new(mut seeder: Rng) -> Self {
        Self(std::array::from_fn(|_| std::array::from_fn(|_| seeder.next_u64())))
    }

    #[inline(always)]
    fn next(&mut self) -> [u64; LANES] {
        let each = |a: [u64; LANES], b: [u64; LANES], f: fn(u64, u64) -> u64| {
            [f(a[0], b[0]), f(a[1], b[1]), f(a[2], b[2]), f(a[3], b[3])]
        };
        let xor = |a, b| each(a, b, |a, b| a ^ b);
        let [a, b, c, d] = self.0;
        let (c, rotated) = (xor(c, a), xor(d, b));
        self.0 = [
            xor(a, rotated),
            xor(b, c),
            each(c, b, |c, b| c ^ b << 17),
            rotated.map(|d| d.rotate_left(45)),
        ];
        each(a, d, |a, d| a.wrapping_add(d).rotate_left(23).wrapping_add(a))
    }

    /// Fills `bits` with the halves of each draw, the lower first. Its length is a multiple of 8.
    #[inline(always)]
    pub fn fill_bits(&mut self, simd: Simd, bits: &mut [u32]) {
        #[cfg(target_arch = "x86_64")]
        if simd.avx2() {
            // SAFETY: the CPU has AVX2.
            return unsafe { self.fill_avx2(bits) };
        }
        let _ = simd;
        for bits in bits.as_chunks_mut::<{ 2 * LANES }>().0 {
            bits.copy_from_slice(
                self.next().map(|draw| [draw as u32, (draw >> 32) as u32]).as_flattened(),
            );
        }
    }

    #[cfg(target_arch = "x86_64")]
    #[target_feature(enable = "avx2")]
    fn fill_avx2(&mut self, bits: &mut [u32]) {
        use std::arch::x86_64::*;
        use std::mem::transmute;
        // SAFETY: both types are 128 bytes, of which any pattern is valid.
        let [mut a, mut b, mut c, mut d] =
            unsafe { transmute::<[[u64; LANES]; 4], [__m256i; 4]>(self.0) };
        for draws in bits.as_chunks_mut::<{ 2 * LANES }>().0 {
            let sum = _mm256_add_epi64(a, d);
            let rotated =
                _mm256_or_si256(_mm256_slli_epi64::<23>(sum), _mm256_srli_epi64::<41>(sum));
            // SAFETY: the chunk holds four draws.
            unsafe { _mm256_storeu_si256(draws.as_mut_ptr().cast(), _mm256_add_epi64(rotated, a)) };
            let shifted = _mm256_slli_epi64::<17>(b);
            (c, d) = (_mm256_xor_si256(c, a), _mm256_xor_si256(d, b));
            (a, b, c) =
                (_mm256_xor_si256(a, d), _mm256_xor_si256(b, c), _mm256_xor_si256(c, shifted));
            d = _mm256_or_si256(_mm256_slli_epi64::<45>(d), _mm256_srli_epi64::<19>(d));
        }
        // SAFETY: as above.
        self.0 = unsafe { transmute::<[__m256i; 4], [[u64; LANES]; 4]>([a, b, c, d]) };
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The reference implementation's first outputs from the state 1, 2, 3, 4.
    #[test]
    fn every_lane_is_xoshiro256_plus_plus() {
        for wanted in [false, true] {
            let (mut lanes, mut draws) =
                (Xoshiro([1, 2, 3, 4].map(|word| [word; LANES])), [0; 8 * LANES]);
            lanes.fill_bits(Simd::detect(wanted), &mut draws);
            let expected = [41943041u64, 58720359, 3588806011781223, 3591011842654386];
            assert_eq!(
                draws,
                expected
                    .map(|draw| [[draw as u32, (draw >> 32) as u32]; LANES])
                    .as_flattened()
                    .as_flattened()
            );
        }
    }
}
