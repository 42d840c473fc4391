//! The contexts while workers saturate them.
//!
//! Most depend only on finished ones, and are *settled* at once: written to the arena, and read from
//! there without a lock. One that has to wait for news stays *open*, with a lock and an inbox.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError};

use rayon::prelude::*;

use super::arena::{Arena, Pages, Span};
use super::context::{Context, Listener};
use super::origin::Origin;
use crate::program::{Concept, Table};

/// A worker has claimed it, and has ended its first run.
const CLAIMED: u64 = 1;
const RUN: u64 = 1 << 1;
/// Something has listened to it before it was settled.
const WATCHED: u64 = 1 << 2;
/// The other bits are then its span.
const SETTLED: u64 = 1 << 63;

/// The one word of a context, or of what an existential gives.
#[derive(Default)]
pub struct Cell(AtomicU64);

impl Cell {
    pub fn many(count: usize) -> Vec<Cell> {
        vec![0; count].into_iter().map(|zero| Cell(AtomicU64::new(zero))).collect()
    }

    #[inline]
    pub fn settled(&self) -> Option<Span> {
        span(self.0.load(Ordering::Acquire))
    }

    #[inline]
    pub fn is_claimed(&self) -> bool {
        self.0.load(Ordering::Relaxed) & (CLAIMED | SETTLED) != 0
    }

    /// Whether a worker has it in hand for the first time.
    #[inline]
    pub fn is_running(&self) -> bool {
        self.0.load(Ordering::Relaxed) & (CLAIMED | RUN | SETTLED) == CLAIMED
    }

    /// Returns whether this worker is the first.
    #[inline]
    pub fn claim(&self) -> bool {
        let claimed = |word: u64| (word & (CLAIMED | SETTLED) == 0).then_some(word | CLAIMED);
        self.0.fetch_update(Ordering::Relaxed, Ordering::Relaxed, claimed).is_ok()
    }

    /// Returns whether it has listeners.
    #[inline]
    pub fn settle(&self, span: Span) -> bool {
        debug_assert!(self.is_running(), "only its first run settles a context");
        self.0.swap(SETTLED | span.0, Ordering::AcqRel) & (WATCHED | SETTLED) == WATCHED
    }

    /// For a cell that has no listeners.
    #[inline]
    pub fn keep(&self, span: Span) {
        self.0.store(SETTLED | span.0, Ordering::Release);
    }

    /// Leaves it open, unless it has been settled.
    #[inline]
    pub fn end_run(&self) {
        if self.is_running() {
            self.0.fetch_or(RUN, Ordering::Relaxed);
        }
    }

    /// Has `settle` look for listeners, unless it is too late for that.
    pub fn watch(&self) -> Option<Span> {
        let watched = |word: u64| (word & (WATCHED | SETTLED) == 0).then_some(word | WATCHED);
        self.0.fetch_update(Ordering::AcqRel, Ordering::Acquire, watched).err().and_then(span)
    }
}

#[inline]
fn span(word: u64) -> Option<Span> {
    (word & SETTLED != 0).then_some(Span(word & !SETTLED))
}

#[derive(Default)]
pub struct Open {
    pub context: Context,
    pub inbox: Vec<(Concept, Origin)>,
    /// Saturated, and in no queue. Whoever clears this owns the context until setting it again.
    pub idle: bool,
}

type Lock = Mutex<Option<Box<Open>>>;
const STRETCH: usize = 32;

/// By root.
pub struct Cells {
    words: Vec<Cell>,
    pub pages: Pages,
    /// Each stretch is made when one of its roots is first locked.
    open: Vec<OnceLock<Box<[Lock; STRETCH]>>>,
}

/// The contexts of a finished run, by root.
#[derive(Clone)]
pub struct Finished {
    pub arena: Arena,
    pub spans: Vec<Span>,
    pub listeners: Table<Listener>,
}

impl Cells {
    pub fn new(roots: usize) -> Cells {
        let open = (0..roots.div_ceil(STRETCH)).map(|_| OnceLock::new()).collect();
        Cells { words: Cell::many(roots), pages: Pages::default(), open }
    }

    #[inline]
    pub fn of(&self, root: Concept) -> &Cell {
        &self.words[root.index()]
    }

    pub fn lock(&self, root: Concept) -> MutexGuard<'_, Option<Box<Open>>> {
        let stretch = self.open[root.index() / STRETCH].get_or_init(Box::default);
        stretch[root.index() % STRETCH].lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// Moves the open contexts to the arena too.
    pub fn finish(self) -> Finished {
        let Cells { words, pages, open } = self;
        let stretches = open.into_par_iter().with_min_len(64).enumerate();
        let listeners = stretches.fold(
            || (pages.writer(), Vec::new()),
            |(mut writer, mut listeners), (stretch, locks)| {
                let locks = locks.into_inner().into_iter().flat_map(|locks| *locks);
                for (lock, root) in locks.zip(stretch * STRETCH..) {
                    let Some(open) = lock.into_inner().unwrap_or_else(PoisonError::into_inner)
                    else {
                        continue;
                    };
                    words[root].keep(writer.write(&open.context.subsumers));
                    listeners.extend(
                        open.context.listeners.iter().map(|one| (Concept(root as u32), *one)),
                    );
                }
                (writer, listeners)
            },
        );
        let listeners =
            Table::new(words.len(), listeners.map(|(_, listeners)| listeners).collect());
        debug_assert!(words.iter().all(|cell| cell.settled().is_some()));
        let spans = words.into_iter().map(|cell| Span(cell.0.into_inner() & !SETTLED)).collect();
        Finished { arena: pages.finish(), spans, listeners }
    }
}
