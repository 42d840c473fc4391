//! Progress reports and cancellation.

use std::fmt;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use crate::error::{Error, Result};

/// A stage of classification.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stage {
    /// Parsing the inputs and their imports.
    Read,
    /// Turning axioms into rules.
    Index,
    /// Applying the EL rules.
    Saturate,
    /// Finding direct parents and types.
    Taxonomy,
    /// Applying the rules beyond EL, between the last two. An EL ontology has no such stage.
    Beyond,
}

impl Stage {
    /// The stage's name in the report.
    pub fn name(self) -> &'static str {
        match self {
            Stage::Read => "read",
            Stage::Index => "index",
            Stage::Saturate => "saturate",
            Stage::Beyond => "beyond",
            Stage::Taxonomy => "taxonomy",
        }
    }
}

/// How far a stage has come.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Progress {
    /// The running stage.
    pub stage: Stage,
    /// The units of work begun.
    pub done: usize,
    /// The units of work in the stage, or zero if that is not known.
    pub total: usize,
}

/// Stops a run from another thread. Clones share one flag.
#[derive(Clone, Debug, Default)]
pub struct Cancellation(Arc<AtomicBool>);

impl Cancellation {
    /// Makes the run return [`Error::Cancelled`] soon.
    pub fn cancel(&self) {
        self.0.store(true, Ordering::Relaxed);
    }

    /// Whether [`cancel`](Self::cancel) was called.
    pub fn is_cancelled(&self) -> bool {
        self.0.load(Ordering::Relaxed)
    }
}

#[derive(Clone, Default)]
pub struct Monitor {
    pub callback: Option<Arc<dyn Fn(Progress) + Send + Sync>>,
    pub cancellation: Cancellation,
}

impl Monitor {
    pub fn report(&self, stage: Stage, done: usize, total: usize) -> Result<()> {
        if let Some(callback) = &self.callback {
            callback(Progress { stage, done, total });
        }
        self.check()
    }

    pub fn check(&self) -> Result<()> {
        if self.cancellation.is_cancelled() { Err(Error::Cancelled) } else { Ok(()) }
    }
}

impl fmt::Debug for Monitor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Monitor").field("cancellation", &self.cancellation).finish_non_exhaustive()
    }
}
