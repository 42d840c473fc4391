//! Where parallel work runs.

use eland_owl::error::Result;
use rayon::{ThreadPool, ThreadPoolBuilder};

/// A pool of our own, or else the caller's.
pub struct Workers(Option<ThreadPool>);

impl Workers {
    pub fn new(count: usize) -> Result<Workers> {
        let pool = (count > 0).then(|| {
            ThreadPoolBuilder::new()
                .num_threads(count)
                .thread_name(|nth| format!("eland-{nth}"))
                .build()
        });
        Ok(Workers(pool.transpose().map_err(std::io::Error::other)?))
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }
}
