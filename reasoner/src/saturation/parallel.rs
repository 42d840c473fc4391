//! Saturates all contexts on work-stealing workers.
//!
//! A worker goes depth first, so that a context usually finds its parents and successors finished
//! and simply reads them. Only around cycles do conclusions arrive late, through an inbox.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, PoisonError, RwLock};

use crossbeam_deque::{Stealer, Worker as Deque};
use rayon::prelude::*;

use super::Roots;
use super::calculus::{Closure, Contexts};
use super::context::{Context, Listener, Origin, relay};
use super::counters::Counters;
use super::rulebook::Rulebook;
use crate::error::Result;
use crate::index::{Concept, Flags, Index, Rule};
use crate::monitor::{Monitor, Stage};

/// How many roots a worker takes at a time, and how long its queue gets before it calls for help.
const BATCH: usize = 256;
/// How many nested expressions are looked into for what a context will need.
const LOOKAHEAD: usize = 64;

#[derive(Default)]
struct Cell {
    context: Context,
    inbox: Vec<(Concept, Origin)>,
    /// Saturated, and in no queue. Whoever clears this owns the context until setting it again.
    idle: bool,
}

struct Engine<'a> {
    index: &'a Index,
    roots: &'a Roots,
    monitor: &'a Monitor,
    cells: Vec<Mutex<Cell>>,
    started: Vec<AtomicBool>,
    next_root: AtomicUsize,
    /// A worker that finds nothing to do ends rather than spins, and is replaced when work piles up.
    vacancies: AtomicUsize,
    stealers: RwLock<Vec<Stealer<Concept>>>,
    counters: Mutex<Counters>,
}

pub fn saturate(
    index: &Index,
    roots: &Roots,
    monitor: &Monitor,
) -> Result<(Vec<Context>, Counters)> {
    let count = roots.concepts.len();
    let workers = rayon::current_num_threads();
    let first = workers.min(count.div_ceil(8));
    let engine = Engine {
        index,
        roots,
        monitor,
        cells: (0..count).into_par_iter().with_min_len(BATCH).map(|_| Mutex::default()).collect(),
        started: (0..count).map(|_| AtomicBool::new(false)).collect(),
        next_root: AtomicUsize::new(0),
        vacancies: AtomicUsize::new(workers - first),
        stealers: RwLock::default(),
        counters: Mutex::default(),
    };
    rayon::scope(|scope| (0..first).for_each(|_| scope.spawn(|scope| engine.work(scope))));
    monitor.check()?;
    let contexts = engine
        .cells
        .into_iter()
        .map(|cell| cell.into_inner().unwrap_or_else(PoisonError::into_inner).context);
    Ok((contexts.collect(), engine.counters.into_inner().unwrap_or_else(PoisonError::into_inner)))
}

enum Step {
    /// Start the context, after those that it needs.
    Enter(Concept),
    Run(Concept),
}

/// What one worker has yet to do.
struct Agenda<'e> {
    engine: &'e Engine<'e>,
    stack: Vec<Step>,
    /// Contexts with late news. First in, first out, so that news gathers before it is read.
    queue: Deque<Concept>,
}

impl<'e> Engine<'e> {
    fn lock(&self, root: Concept) -> MutexGuard<'_, Cell> {
        self.cells[self.roots.slot(root)].lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn work(&'e self, scope: &rayon::Scope<'e>) {
        let mut agenda = Agenda { engine: self, stack: Vec::new(), queue: Deque::new_fifo() };
        self.stealers.write().unwrap_or_else(PoisonError::into_inner).push(agenda.queue.stealer());
        let mut closure = Closure::default();
        let mut fresh: &[Concept] = &[];
        while !self.monitor.cancellation.is_cancelled() {
            if let Some(step) = agenda.stack.pop() {
                match step {
                    Step::Enter(root) => agenda.enter(root),
                    Step::Run(root) => agenda.run(root, &mut closure),
                }
            } else if let Some(root) = agenda.queue.pop() {
                if agenda.queue.len() > BATCH
                    && self
                        .vacancies
                        .fetch_update(Relaxed, Relaxed, |left| left.checked_sub(1))
                        .is_ok()
                {
                    scope.spawn(|scope| self.work(scope));
                }
                agenda.run(root, &mut closure);
            } else if let Some(root) = fresh.split_off_first() {
                agenda.enter(*root);
            } else if let Some(batch) = self.take_roots() {
                fresh = batch;
            } else if !self.steal(&agenda.queue) {
                break;
            }
        }
        self.counters.lock().unwrap_or_else(PoisonError::into_inner).add(&closure.counters);
        self.vacancies.fetch_add(1, Relaxed);
    }

    fn take_roots(&self) -> Option<&[Concept]> {
        let all = &self.roots.concepts;
        let size = all.len().div_ceil(16).min(BATCH);
        let start = self.next_root.fetch_add(size, Relaxed);
        let batch = all.get(start..)?.chunks(size).next()?;
        self.monitor.report(Stage::Saturate, start, all.len()).ok().map(|()| batch)
    }

    fn steal(&self, into: &Deque<Concept>) -> bool {
        let stealers = self.stealers.read().unwrap_or_else(PoisonError::into_inner);
        stealers.iter().any(|stealer| !stealer.steal_batch(into).is_empty())
    }
}

impl Agenda<'_> {
    fn want(&mut self, root: Concept) {
        if !self.engine.started[self.engine.roots.slot(root)].load(Relaxed) {
            self.stack.push(Step::Enter(root));
        }
    }

    fn enter(&mut self, root: Concept) {
        let started = &self.engine.started[self.engine.roots.slot(root)];
        if !started.load(Relaxed) && !started.swap(true, Relaxed) {
            self.stack.push(Step::Run(root));
            self.look_ahead(root, &mut { LOOKAHEAD });
        }
    }

    fn look_ahead(&mut self, concept: Concept, budget: &mut usize) {
        let index = self.engine.index;
        for rule in index.rules.get(concept) {
            match *rule {
                Rule::Link(role, target) if index.is_observed(role) => self.want(target),
                Rule::Told(parent) if index.is(parent, Flags::CLASS | Flags::NOMINAL) => {
                    self.want(parent)
                }
                Rule::Told(part) if *budget > 0 => {
                    *budget -= 1;
                    self.look_ahead(part, budget);
                }
                _ => {}
            }
        }
    }

    fn run(&mut self, root: Concept, closure: &mut Closure) {
        let engine = self.engine;
        let book = Rulebook::new(engine.index);
        let mut cell = engine.lock(root);
        closure.load(book, &cell.context.subsumers);
        let inbox = std::mem::take(&mut cell.inbox);
        drop(cell);

        inbox.into_iter().for_each(|(concept, origin)| closure.receive(book, &[concept], origin));
        closure.saturate(book, root, self);

        let news = closure.news();
        let mut cell = engine.lock(root);
        cell.context.subsumers.reserve_exact(news.len());
        cell.context.subsumers.extend_from_slice(news);
        let mut listeners =
            if news.is_empty() { Vec::new() } else { cell.context.listeners.clone() };
        cell.idle = cell.inbox.is_empty();
        if !cell.idle {
            self.queue.push(root);
        }
        drop(cell);

        relay(engine.index, &mut listeners, news, |source, conclusions, origin| {
            let mut cell = engine.lock(source);
            cell.inbox.extend(conclusions.iter().map(|conclusion| (*conclusion, origin)));
            if std::mem::take(&mut cell.idle) {
                self.queue.push(source);
            }
        });
    }
}

impl Contexts for Agenda<'_> {
    fn listen(&mut self, target: Concept, listener: Listener, read: impl FnOnce(&[Concept])) {
        if listener.via != Listener::INHERITS && !self.engine.index.is_observed(listener.via) {
            return;
        }
        let mut cell = self.engine.lock(target);
        cell.context.listeners.push(listener);
        if cell.context.subsumers.is_empty() {
            self.stack.push(Step::Enter(target));
        }
        read(&cell.context.subsumers);
    }
}
