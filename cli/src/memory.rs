//! The size of the allocator's pages.

use std::path::PathBuf;

/// mimalloc asks for huge pages, which make a large run about a fifth faster. But each thread then
/// clears megabytes that it never uses. That doubles the memory of a small run, and costs more than
/// it gains once threads have to share a core.
#[cfg(target_os = "linux")]
pub fn choose_page_size<'a>(
    inputs: impl Iterator<Item = &'a PathBuf>,
    workers: usize,
    cores: usize,
) {
    let megabytes =
        inputs.map(|path| path.metadata().map_or(0, |file| file.len())).sum::<u64>() >> 20;
    if megabytes < 24 + workers as u64 / 2 || workers > 2 * cores {
        // If this fails, the run only takes more memory.
        rustix::thread::disable_transparent_huge_pages(true).ok();
    }
}

#[cfg(not(target_os = "linux"))]
pub fn choose_page_size<'a>(_: impl Iterator<Item = &'a PathBuf>, _: usize, _: usize) {}
