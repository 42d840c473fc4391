//! The size of the allocator's pages.
//!
//! mimalloc asks for huge pages, which make a large run about a fifth faster. But each thread then
//! clears megabytes that it never uses. That doubles the memory of a small run, and costs more than
//! it gains once threads have to share a core.

use std::path::PathBuf;

pub fn choose_page_size<'a>(
    inputs: impl Iterator<Item = &'a PathBuf>,
    workers: usize,
    cores: usize,
) {
    let megabytes =
        inputs.map(|path| path.metadata().map_or(0, |file| file.len())).sum::<u64>() >> 20;
    use_huge_pages(megabytes >= 24 + workers as u64 / 2 && workers <= 2 * cores);
}

#[cfg(target_os = "linux")]
pub fn use_huge_pages(is_wanted: bool) {
    use rustix::thread::{disable_transparent_huge_pages, transparent_huge_pages_are_disabled};
    // Whoever started the process may have turned them off, and that stands.
    static WERE_OFF: std::sync::OnceLock<bool> = std::sync::OnceLock::new();
    if !WERE_OFF.get_or_init(|| transparent_huge_pages_are_disabled().unwrap_or(true)) {
        // If this fails, the run only takes more memory or more time.
        disable_transparent_huge_pages(!is_wanted).ok();
    }
}

#[cfg(not(target_os = "linux"))]
pub fn use_huge_pages(_: bool) {}
