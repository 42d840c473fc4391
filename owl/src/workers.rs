//! Where parallel work runs.

use std::io::{self, Write};
use std::sync::mpsc::sync_channel;

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::Result;

/// Takes the pieces of a text, in order.
pub type Emit<'a> = &'a mut dyn FnMut(String) -> io::Result<()>;

/// The pieces that may wait to be written.
const BACKLOG: usize = 32;

/// A pool of our own, or else the caller's.
#[derive(Default)]
pub struct Workers(Option<ThreadPool>);

impl Workers {
    pub fn new(count: usize) -> Result<Workers> {
        let pool = (count > 0).then(|| {
            ThreadPoolBuilder::new()
                .num_threads(count)
                .thread_name(|nth| format!("eland-{nth}"))
                .build()
        });
        Ok(Workers(pool.transpose().map_err(io::Error::other)?))
    }

    pub fn run<T: Send>(&self, work: impl FnOnce() -> T + Send) -> T {
        match &self.0 {
            Some(pool) => pool.install(work),
            None => work(),
        }
    }

    /// Lets the workers compose a text while this thread, to which `out` is bound, writes it.
    pub fn stream<T: Send>(
        &self,
        mut out: impl Write,
        compose: impl FnOnce(Emit<'_>) -> Result<T> + Send,
    ) -> Result<T> {
        // A worker that only waited could be the one that has to compose.
        if rayon::current_thread_index().is_some() {
            return compose(&mut |piece| out.write_all(piece.as_bytes()));
        }
        let (sender, receiver) = sync_channel::<String>(BACKLOG);
        std::thread::scope(|scope| {
            let composer = std::thread::Builder::new().spawn_scoped(scope, move || {
                self.run(move || compose(&mut |piece| sender.send(piece).map_err(io::Error::other)))
            })?;
            let written =
                receiver.into_iter().try_for_each(|piece| out.write_all(piece.as_bytes()));
            let composed = composer.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic));
            written?;
            composed
        })
    }
}
