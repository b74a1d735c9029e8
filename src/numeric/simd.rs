//! The choice of vector instructions, made at run time.
//!
//! Every vector kernel does the same IEEE operations as its plain twin, in the same order and
//! without fused multiply-add, so results never depend on the CPU. Every 64-bit ARM has NEON, so
//! there the compiler vectorises the plain code, and nothing is left to choose.

use super::BLOCK;

/// Which instructions may be used on columns of `N` rows. Only [`Simd::detect`] can turn any on.
#[derive(Clone, Copy, Debug)]
pub struct Simd<const N: usize = BLOCK> {
    #[cfg_attr(not(target_arch = "x86_64"), allow(dead_code))]
    avx2: bool,
}

impl Simd {
    pub const PLAIN: Self = Self { avx2: false };

    /// The best that this CPU has, or plain code if not `wanted`.
    pub fn detect(wanted: bool) -> Self {
        #[cfg(target_arch = "x86_64")]
        let avx2 = is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2");
        #[cfg(not(target_arch = "x86_64"))]
        let avx2 = false;
        Self { avx2: wanted && avx2 }
    }
}

impl<const N: usize> Simd<N> {
    /// The same for columns of another length. A row has the same bits in any.
    pub fn with_rows<const M: usize>(self) -> Simd<M> {
        Simd { avx2: self.avx2 }
    }

    /// Whether the CPU has AVX2 and BMI2, and they are wanted.
    #[cfg(target_arch = "x86_64")]
    pub fn avx2(self) -> bool {
        self.avx2
    }

    /// Runs `work`, compiled for the chosen instructions as far as it is inlined.
    #[inline(always)]
    pub fn run<T>(self, work: impl FnOnce() -> T) -> T {
        #[cfg(target_arch = "x86_64")]
        if self.avx2() {
            #[target_feature(enable = "avx2,bmi2")]
            fn with_avx2<T>(work: impl FnOnce() -> T) -> T {
                work()
            }
            // SAFETY: `detect` found both features.
            return unsafe { with_avx2(work) };
        }
        work()
    }
}

/// Asks for the cache line at `address`, which need not be valid.
#[inline(always)]
pub fn prefetch<T>(address: *const T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: a prefetch never faults, and SSE is part of x86-64.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(address.cast());
    }
    #[cfg(target_arch = "aarch64")]
    // SAFETY: a prefetch never faults, and changes no register.
    unsafe {
        std::arch::asm!("prfm pldl2keep, [{}]", in(reg) address, options(nostack, readonly, preserves_flags));
    }
    #[cfg(not(any(target_arch = "x86_64", target_arch = "aarch64")))]
    let _ = address;
}
