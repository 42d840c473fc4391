//! Saturates all contexts on work-stealing workers.
//!
//! A worker goes depth first, so that a context usually finds its parents and successors finished
//! and simply reads them. Only around cycles do conclusions arrive late, through an inbox.

use std::sync::atomic::{AtomicBool, AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, MutexGuard, OnceLock, PoisonError, RwLock};

use crossbeam_deque::{Stealer, Worker as Deque};
use eland_owl::error::Result;
use eland_owl::monitor::{Monitor, Stage};
use rayon::prelude::*;

use super::Roots;
use super::closure::{Closure, Contexts};
use super::context::{Context, Listener, relay};
use super::counters::Counters;
use super::origin::Origin;
use crate::limits::{max_conclusions, too_many_conclusions};
use crate::program::{Concept, Flags, Program, Rule, Rulebook};

/// How many roots a worker takes at a time, and how long its queue gets before it calls for help.
const BATCH: usize = 256;
/// How many nested expressions are looked into for what a context will need.
const LOOKAHEAD: usize = 64;

/// Most contexts depend only on finished ones, and go straight to `settled`, which is read without a
/// lock and needs no listeners.
#[derive(Default)]
struct Cell {
    settled: OnceLock<Box<[Concept]>>,
    open: Mutex<Option<Box<Open>>>,
}

impl Cell {
    fn lock(&self) -> MutexGuard<'_, Option<Box<Open>>> {
        self.open.lock().unwrap_or_else(PoisonError::into_inner)
    }

    fn into_context(self) -> Context {
        match (
            self.settled.into_inner(),
            self.open.into_inner().unwrap_or_else(PoisonError::into_inner),
        ) {
            (Some(all), _) => Context { subsumers: all.into_vec(), listeners: Vec::new() },
            (None, open) => open.map(|open| open.context).unwrap_or_default(),
        }
    }
}

#[derive(Default)]
struct Open {
    context: Context,
    inbox: Vec<(Concept, Origin)>,
    /// Saturated, and in no queue. Whoever clears this owns the context until setting it again.
    idle: bool,
}

struct Engine<'a> {
    program: &'a Program,
    roots: &'a Roots,
    monitor: &'a Monitor,
    cells: Vec<Cell>,
    /// Whether the global rules can reach only individuals and what depends on them.
    can_settle: bool,
    started: Vec<AtomicBool>,
    next_root: AtomicUsize,
    /// How many more subsumers the contexts may get.
    room: AtomicIsize,
    /// A worker that finds nothing to do ends rather than spins, and is replaced when work piles up.
    vacancies: AtomicUsize,
    stealers: RwLock<Vec<Stealer<Concept>>>,
    counters: Mutex<Counters>,
}

pub fn saturate(
    program: &Program,
    roots: &Roots,
    monitor: &Monitor,
) -> Result<(Vec<Context>, Counters)> {
    let count = roots.concepts.len();
    let workers = rayon::current_num_threads();
    let first = workers.min(count.div_ceil(8));
    let engine = Engine {
        program,
        roots,
        monitor,
        cells: (0..count).into_par_iter().with_min_len(BATCH).map(|_| Cell::default()).collect(),
        can_settle: !program.layer.has_universal && !program.roles.has_composed_chains,
        started: (0..count).map(|_| AtomicBool::new(false)).collect(),
        next_root: AtomicUsize::new(0),
        room: AtomicIsize::new(max_conclusions(count) as isize),
        vacancies: AtomicUsize::new(workers - first),
        stealers: RwLock::default(),
        counters: Mutex::default(),
    };
    rayon::scope(|scope| (0..first).for_each(|_| scope.spawn(|scope| engine.work(scope))));
    monitor.check()?;
    if engine.is_full() {
        return Err(too_many_conclusions());
    }
    Ok((
        engine.cells.into_par_iter().with_min_len(BATCH).map(Cell::into_context).collect(),
        engine.counters.into_inner().unwrap_or_else(PoisonError::into_inner),
    ))
}

enum Step {
    /// Start the context, after those that it needs.
    Enter(Concept),
    Start(Concept),
}

/// What one worker has yet to do.
struct Agenda<'e> {
    engine: &'e Engine<'e>,
    stack: Vec<Step>,
    /// Contexts with late news. First in, first out, so that news gathers before it is read.
    queue: Deque<Concept>,
    /// Whether the context in hand has become a listener.
    listens: bool,
}

impl<'e> Engine<'e> {
    fn cell(&self, root: Concept) -> &Cell {
        &self.cells[self.roots.slot(root)]
    }

    fn is_full(&self) -> bool {
        self.room.load(Relaxed) < 0
    }

    /// Small contexts are not counted, so that workers do not fight over the counter.
    fn note_growth(&self, closure: &Closure) {
        if closure.subsumers().len() > 1000 {
            self.room.fetch_sub(closure.news().len() as isize, Relaxed);
        }
    }

    fn work(&'e self, scope: &rayon::Scope<'e>) {
        // Nearly every context inherits from owl:Thing, so it comes first.
        let mut agenda = Agenda {
            engine: self,
            stack: vec![Step::Enter(Concept::THING)],
            queue: Deque::new_fifo(),
            listens: false,
        };
        self.stealers.write().unwrap_or_else(PoisonError::into_inner).push(agenda.queue.stealer());
        let mut closure = Closure::default();
        let mut fresh: &[Concept] = &[];
        while !self.monitor.cancellation.is_cancelled() && !self.is_full() {
            if let Some(step) = agenda.stack.pop() {
                match step {
                    Step::Enter(root) => agenda.enter(root),
                    Step::Start(root) => agenda.start(root, &mut closure),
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
                agenda.resume(root, &mut closure);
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
            self.stack.push(Step::Start(root));
            self.look_ahead(root, &mut { LOOKAHEAD });
        }
    }

    fn look_ahead(&mut self, concept: Concept, budget: &mut usize) {
        let program = self.engine.program;
        for rule in program.rules(concept) {
            match *rule {
                Rule::Link(role, target) if program.is_observed(role) => self.want(target),
                Rule::Told(parent) | Rule::Part(parent)
                    if program.is(parent, Flags::CLASS | Flags::NOMINAL) =>
                {
                    self.want(parent)
                }
                Rule::Told(part) | Rule::Part(part) if *budget > 0 => {
                    *budget -= 1;
                    self.look_ahead(part, budget);
                }
                _ => {}
            }
        }
    }

    fn start(&mut self, root: Concept, closure: &mut Closure) {
        let book = Rulebook::new(self.engine.program);
        self.listens = false;
        closure.load(book, &[]);
        closure.saturate(book, root, self);
        self.engine.note_growth(closure);
        // An individual can still learn from the global rules or a question, so it keeps its listeners.
        let needs_listeners = book.is(root, Flags::NOMINAL) && book.program.leads_to(root);
        if self.listens || needs_listeners || !self.engine.can_settle {
            return self.publish(root, closure.news());
        }
        let cell = self.engine.cell(root);
        cell.settled.get_or_init(|| closure.news().into());
        // Whoever listens after this lock sees `settled` instead.
        let early = cell.lock().take();
        if let Some(open) = early {
            self.deliver(open.context.listeners, closure.news());
        }
    }

    fn resume(&mut self, root: Concept, closure: &mut Closure) {
        let book = Rulebook::new(self.engine.program);
        let mut guard = self.engine.cell(root).lock();
        let open = guard.get_or_insert_default();
        closure.load(book, &open.context.subsumers);
        let inbox = std::mem::take(&mut open.inbox);
        drop(guard);
        for (concept, origin) in inbox {
            closure.receive(book, &[concept], origin);
        }
        closure.saturate(book, root, self);
        self.engine.note_growth(closure);
        self.publish(root, closure.news());
    }

    fn publish(&mut self, root: Concept, news: &[Concept]) {
        let mut guard = self.engine.cell(root).lock();
        let open = guard.get_or_insert_default();
        open.context.subsumers.reserve_exact(news.len());
        open.context.subsumers.extend_from_slice(news);
        let listeners = if news.is_empty() { Vec::new() } else { open.context.listeners.clone() };
        open.idle = open.inbox.is_empty();
        if !open.idle {
            self.queue.push(root);
        }
        drop(guard);
        self.deliver(listeners, news);
    }

    fn deliver(&mut self, mut listeners: Vec<Listener>, news: &[Concept]) {
        relay(
            Rulebook::new(self.engine.program),
            &mut listeners,
            news,
            |source, conclusions, origin| {
                let mut guard = self.engine.cell(source).lock();
                let open = guard.get_or_insert_default();
                open.inbox.extend(conclusions.iter().map(|conclusion| (*conclusion, origin)));
                if std::mem::take(&mut open.idle) {
                    self.queue.push(source);
                }
            },
        );
    }
}

impl Contexts for Agenda<'_> {
    fn listen(&mut self, target: Concept, listener: Listener, read: impl FnOnce(&[Concept])) {
        if listener.via != Listener::INHERITS && !self.engine.program.is_observed(listener.via) {
            return;
        }
        let cell = self.engine.cell(target);
        if let Some(subsumers) = cell.settled.get() {
            return read(subsumers);
        }
        let mut guard = cell.lock();
        if let Some(subsumers) = cell.settled.get() {
            return read(subsumers);
        }
        let context = &mut guard.get_or_insert_default().context;
        context.listeners.push(listener);
        self.listens = true;
        if context.subsumers.is_empty() {
            self.stack.push(Step::Enter(target));
        }
        read(&context.subsumers);
    }
}
