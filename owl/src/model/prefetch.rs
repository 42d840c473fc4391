//! The only unsafe code in the workspace.
//!
//! A load that misses the cache soon stalls the processor, and a prefetch does not. Interning by
//! prefetches rather than by early loads takes a tenth off the reading of a large file.

/// Starts to bring a value into the cache. Elsewhere than on x86-64 it does nothing.
#[inline(always)]
#[allow(unsafe_code, unused_unsafe, unused_variables, reason = "by target and by compiler")]
pub fn prefetch<T>(value: &T) {
    #[cfg(target_arch = "x86_64")]
    // SAFETY: every x86-64 has SSE, and a prefetch neither reads nor writes anything for the program.
    unsafe {
        use std::arch::x86_64::{_MM_HINT_T0, _mm_prefetch};
        _mm_prefetch::<_MM_HINT_T0>(std::ptr::from_ref(value).cast());
    }
}
