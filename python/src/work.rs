//! Runs the library on other threads, while the caller waits without the GIL and listens for Ctrl-C.

use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::mpsc::{RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Duration;

use eland::Cancellation;
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::errors::exception;

const PATIENCE: Duration = Duration::from_millis(20);

/// Each pool, with its process and the size that was asked for. A forked child inherits the parent's
/// without their threads, and so makes its own.
static POOLS: Mutex<Vec<(u32, Workers, Arc<ThreadPool>)>> = Mutex::new(Vec::new());

/// A number of threads, or `None` for all cores.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Workers(pub Option<usize>);

impl Workers {
    /// With the GIL held, no fork can come while the lock is.
    fn pool(self, _: Python<'_>) -> PyResult<Arc<ThreadPool>> {
        let (mut pools, process) =
            (POOLS.lock().unwrap_or_else(PoisonError::into_inner), std::process::id());
        if let Some((.., pool)) = pools.iter().find(|entry| (entry.0, entry.1) == (process, self)) {
            return Ok(Arc::clone(pool));
        }
        let pool = ThreadPoolBuilder::new().num_threads(self.0.unwrap_or(0)).build();
        let pool = Arc::new(pool.map_err(|error| PyRuntimeError::new_err(error.to_string()))?);
        pools.push((process, self, Arc::clone(&pool)));
        Ok(pool)
    }

    /// An interrupted call returns at once, and leaves its work to notice the cancellation.
    pub fn run<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(Cancellation) -> eland::Result<T> + Send + 'static,
    ) -> PyResult<T> {
        self.run_with(py, work, || Ok(()))
    }

    /// `meanwhile` is called now and then, with the GIL, and once more at the end.
    pub fn run_with<T: Send + 'static>(
        self,
        py: Python<'_>,
        work: impl FnOnce(Cancellation) -> eland::Result<T> + Send + 'static,
        mut meanwhile: impl FnMut() -> PyResult<()>,
    ) -> PyResult<T> {
        let (stop, (sender, mut receiver)) = (Cancellation::default(), channel());
        let token = stop.clone();
        self.pool(py)?
            .spawn(move || _ = sender.send(catch_unwind(AssertUnwindSafe(|| work(token)))));
        loop {
            let waiting = &mut receiver;
            let outcome = py.detach(move || waiting.recv_timeout(PATIENCE));
            py.check_signals().and_then(|()| meanwhile()).inspect_err(|_| stop.cancel())?;
            match outcome {
                Ok(Ok(result)) => return result.map_err(|error| exception(py, error)),
                Ok(Err(panic)) => resume_unwind(panic),
                Err(RecvTimeoutError::Timeout) => {}
                Err(lost) => return Err(PyRuntimeError::new_err(lost.to_string())),
            }
        }
    }
}
