//! Runs a loop with the widest vector instructions that the processor has.
//!
//! The hot loops are plain Rust over small arrays. Each is compiled once for
//! every [`Simd`] level, so all levels share one source and one result. Only the
//! simulator's JIT and the reference's vector coders are written for a level.

use std::fmt;

/// An instruction set that this processor is known to have.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Simd(Level);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Level {
    Portable,
    #[cfg(target_arch = "x86_64")]
    Avx2,
    #[cfg(target_arch = "x86_64")]
    Avx512,
}

impl Simd {
    /// Every level that runs here, the portable one first.
    pub fn available() -> Vec<Self> {
        #[allow(unused_mut, reason = "only x86-64 has further levels")]
        let mut levels = vec![Self(Level::Portable)];
        #[cfg(target_arch = "x86_64")]
        if is_x86_feature_detected!("avx2") && is_x86_feature_detected!("bmi2") {
            levels.push(Self(Level::Avx2));
            if is_x86_feature_detected!("avx512f")
                && is_x86_feature_detected!("avx512bw")
                && is_x86_feature_detected!("avx512vl")
            {
                levels.push(Self(Level::Avx512));
            }
        }
        levels
    }

    pub fn widest() -> Self {
        Self::available().pop().unwrap_or(Self(Level::Portable))
    }

    pub fn has_avx2(self) -> bool {
        self.0 != Level::Portable
    }

    pub fn has_avx512(self) -> bool {
        match self.0 {
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => true,
            _ => false,
        }
    }

    /// Whether the instructions for bit matrices and byte permutations go with this level.
    #[cfg(target_arch = "x86_64")]
    pub fn has_gfni(self) -> bool {
        self.has_avx512()
            && is_x86_feature_detected!("gfni")
            && is_x86_feature_detected!("avx512vbmi")
            && is_x86_feature_detected!("bmi1")
            && is_x86_feature_detected!("popcnt")
    }

    /// Calls `kernel`, compiled for this level. Mark the closure, and what it
    /// calls, `#[inline(always)]`: only inlined code gets the wider instructions.
    #[inline]
    #[allow(unsafe_code, reason = "calls code that needs detected processor features")]
    pub fn run<R>(self, kernel: impl FnOnce() -> R) -> R {
        match self.0 {
            Level::Portable => kernel(),
            // SAFETY: only `available` makes these levels, after it detects their features.
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => unsafe { with_avx2(kernel) },
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => unsafe { with_avx512(kernel) },
        }
    }
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx2,bmi2")]
pub(crate) fn with_avx2<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

#[cfg(target_arch = "x86_64")]
#[target_feature(enable = "avx512f,avx512bw,avx512vl,bmi2")]
fn with_avx512<R>(kernel: impl FnOnce() -> R) -> R {
    kernel()
}

impl fmt::Display for Simd {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self.0 {
            Level::Portable => "portable",
            #[cfg(target_arch = "x86_64")]
            Level::Avx2 => "avx2",
            #[cfg(target_arch = "x86_64")]
            Level::Avx512 => "avx512",
        })
    }
}

/// Asks for a cache line that will soon be needed.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe, reason = "calls an SSE instruction")]
pub(crate) fn prefetch<T>(_item: &T) {
    // SAFETY: every x86-64 has SSE, and a prefetch changes nothing.
    #[cfg(target_arch = "x86_64")]
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T1, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T1>(std::ptr::from_ref(_item).cast());
    }
}

/// Appends `f` of each item. Unlike `extend`, its loop is sure to be compiled at the caller's level.
#[inline(always)]
pub(crate) fn append_mapped<T: Copy, U: Copy + Default>(
    out: &mut Vec<U>,
    items: &[T],
    f: impl Fn(T) -> U,
) {
    let start = out.len();
    out.resize(start + items.len(), U::default());
    for (place, &item) in out[start..].iter_mut().zip(items) {
        *place = f(item);
    }
}

/// The places of a word's set bits, ascending.
#[inline(always)]
pub(crate) fn ones(word: u64) -> impl Iterator<Item = usize> + Clone {
    std::iter::successors(Some(word), |rest| Some(rest & rest.wrapping_sub(1)))
        .take_while(|&rest| rest != 0)
        .map(|rest| rest.trailing_zeros() as usize)
}
