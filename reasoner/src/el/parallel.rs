//! Saturates all contexts on work-stealing workers.
//!
//! A worker goes depth first, so that a context usually finds its parents and successors settled and
//! simply reads them. Only around cycles do conclusions arrive late, through an inbox.

use std::ops::Range;
use std::sync::atomic::{AtomicIsize, AtomicUsize, Ordering::Relaxed};
use std::sync::{Mutex, PoisonError, RwLock};

use crossbeam_deque::{Stealer, Worker as Deque};
use eland_owl::error::Result;
use eland_owl::monitor::{Monitor, Stage};
use fixedbitset::FixedBitSet;

use super::arena::{Pages, Span, Writer};
use super::cells::{Cell, Cells, Finished};
use super::closure::{Closure, Contexts};
use super::context::{Dependency, Heard, Listener, relay};
use super::counters::Counters;
use crate::limits::{max_conclusions, too_many_conclusions};
use crate::program::{Concept, Flags, Rule, Rulebook};

/// How many concepts a worker takes at a time, and how long its queue gets before it calls for help.
const BATCH: usize = 256;
/// How many nested expressions are looked into for what a context will need.
const LOOKAHEAD: usize = 64;
/// Smaller contexts do not count towards the limit, so that workers do not fight over the counter.
const LARGE: usize = 1000;

struct Engine<'a> {
    book: Rulebook<'a>,
    monitor: &'a Monitor,
    cells: Cells,
    /// What each existential gives, once its successor is settled. They follow the individuals.
    gifts: Vec<Cell>,
    gift_pages: Pages,
    /// Whether the global rules can reach only individuals and what depends on them.
    can_settle: bool,
    next_turn: AtomicUsize,
    /// How many more subsumers the contexts may get.
    room: AtomicIsize,
    /// A worker that finds nothing to do ends rather than spins, and is replaced when work piles up.
    vacancies: AtomicUsize,
    stealers: RwLock<Vec<Stealer<Concept>>>,
    counters: Mutex<Counters>,
}

pub fn saturate(book: Rulebook<'_>, monitor: &Monitor) -> Result<(Finished, Counters)> {
    let _span = tracing::debug_span!("contexts").entered();
    let (program, numbering) = (book.program, book.program.numbering());
    let workers = rayon::current_num_threads();
    let first = workers.min(numbering.roots.div_ceil(8));
    let engine = Engine {
        book,
        monitor,
        cells: Cells::new(numbering.roots),
        gifts: Cell::many(book.len() - numbering.named),
        gift_pages: Pages::default(),
        can_settle: !book.layer.has_universal && !program.roles.has_composed_chains,
        next_turn: AtomicUsize::new(0),
        room: AtomicIsize::new(max_conclusions(numbering.roots) as isize),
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
        engine.cells.finish(),
        engine.counters.into_inner().unwrap_or_else(PoisonError::into_inner),
    ))
}

enum Step {
    /// Start the context, after those that it needs.
    Enter(Concept),
    Start(Concept),
}

struct Worker<'e> {
    engine: &'e Engine<'e>,
    stack: Vec<Step>,
    /// The roots that it has entered. Another may enter them too, so that none waits for a long path.
    entered: FixedBitSet,
    /// Contexts with late news. First in, first out, so that news gathers before it is read.
    queue: Deque<Concept>,
    contexts: Writer<'e>,
    gifts: Writer<'e>,
    buffer: Vec<Concept>,
    heard: Heard,
    /// Whether the context in hand has become a listener.
    listens: bool,
}

impl<'e> Engine<'e> {
    fn is_full(&self) -> bool {
        self.room.load(Relaxed) < 0
    }

    fn note_growth(&self, closure: &Closure) {
        if closure.subsumers().len() > LARGE {
            self.room.fetch_sub(closure.news().len() as isize, Relaxed);
        }
    }

    #[inline]
    fn gift(&self, existential: Concept) -> Option<&Cell> {
        self.gifts.get(existential.index().wrapping_sub(self.book.len() - self.gifts.len()))
    }

    fn work(&'e self, scope: &rayon::Scope<'e>) {
        let mut worker = Worker {
            engine: self,
            // Nearly every context inherits from owl:Thing, so it comes first.
            stack: vec![Step::Enter(Concept::THING)],
            entered: FixedBitSet::with_capacity(self.book.program.numbering().roots),
            queue: Deque::new_fifo(),
            contexts: self.cells.pages.writer(),
            gifts: self.gift_pages.writer(),
            buffer: Vec::new(),
            heard: Heard::default(),
            listens: false,
        };
        self.stealers.write().unwrap_or_else(PoisonError::into_inner).push(worker.queue.stealer());
        let (mut closure, mut fresh) = (Closure::default(), 0..0);
        while !self.monitor.cancellation.is_cancelled() && !self.is_full() {
            if let Some(step) = worker.stack.pop() {
                match step {
                    Step::Enter(root) => worker.enter(root),
                    Step::Start(root) => worker.start(root, &mut closure),
                }
            } else if let Some(root) = worker.queue.pop() {
                let hire = |left: usize| left.checked_sub(1);
                if worker.queue.len() > BATCH
                    && self.vacancies.fetch_update(Relaxed, Relaxed, hire).is_ok()
                {
                    scope.spawn(|scope| self.work(scope));
                }
                worker.resume(root, &mut closure);
            } else if let Some(turn) = fresh.next() {
                worker.take_on(self.in_turn(turn));
            } else if let Some(batch) = self.take_turns() {
                fresh = batch;
            } else if !self.steal(&worker.queue) {
                break;
            }
        }
        self.counters.lock().unwrap_or_else(PoisonError::into_inner).add(&closure.counters);
        self.vacancies.fetch_add(1, Relaxed);
    }

    /// Fillers come first, then the existentials that lead to them, and then classes and individuals.
    /// Each kind thus reads the one before it in the order in which that was written.
    #[inline]
    fn in_turn(&self, turn: usize) -> Concept {
        let named = self.book.len() - self.gifts.len();
        Concept(turn.checked_sub(self.gifts.len()).unwrap_or(named + turn) as u32)
    }

    fn take_turns(&self) -> Option<Range<usize>> {
        let count = self.book.len();
        let size = count.div_ceil(16).min(BATCH);
        let done = self.next_turn.fetch_add(size, Relaxed);
        let is_due = done < count && self.monitor.report(Stage::Saturate, done, count).is_ok();
        is_due.then(|| done..count.min(done + size))
    }

    fn steal(&self, into: &Deque<Concept>) -> bool {
        let stealers = self.stealers.read().unwrap_or_else(PoisonError::into_inner);
        stealers.iter().any(|stealer| !stealer.steal_batch(into).is_empty())
    }
}

impl Worker<'_> {
    fn take_on(&mut self, concept: Concept) {
        let (book, cells) = (self.engine.book, &self.engine.cells);
        if book.is(concept, Flags::ROOT) {
            return self.enter(concept);
        }
        let is_due = book.is(concept, Flags::LINKS)
            && self.engine.gift(concept).is_some_and(|gift| gift.settled().is_none());
        for rule in if is_due { book.rules(concept) } else { &[] } {
            if let Rule::Link(via, target) = *rule
                && cells.of(target).settled().is_some()
            {
                let mut heard = std::mem::take(&mut self.heard);
                heard.clear();
                self.listen(
                    book,
                    concept,
                    Dependency { via, target, existential: Some(concept) },
                    &mut heard,
                );
                self.heard = heard;
            }
        }
    }

    #[inline]
    fn want(&mut self, root: Concept) {
        let cell = self.engine.cells.of(root);
        if !cell.is_claimed() {
            self.stack.push(Step::Enter(root));
        } else if cell.is_running() {
            self.stack.push(Step::Start(root));
        }
    }

    fn enter(&mut self, root: Concept) {
        let cell = self.engine.cells.of(root);
        if cell.is_running() {
            self.stack.push(Step::Start(root));
        } else if !cell.is_claimed() && !self.entered.put(root.index()) {
            self.stack.push(Step::Start(root));
            self.look_ahead(root, &mut { LOOKAHEAD });
        }
    }

    fn look_ahead(&mut self, concept: Concept, budget: &mut usize) {
        let (book, named) = (self.engine.book, self.engine.book.program.numbering().named);
        for rule in book.rules(concept) {
            match *rule {
                Rule::Link(role, target) if book.program.is_observed(role) => self.want(target),
                Rule::Told(parent) | Rule::Part(parent) if parent.index() < named => {
                    self.want(parent)
                }
                Rule::Told(part) | Rule::Part(part)
                    if *budget > 0
                        && self.engine.gift(part).is_none_or(|gift| gift.settled().is_none()) =>
                {
                    *budget -= 1;
                    self.look_ahead(part, budget);
                }
                _ => {}
            }
        }
    }

    fn start(&mut self, root: Concept, closure: &mut Closure) {
        let (book, cell) = (self.engine.book, self.engine.cells.of(root));
        if !cell.claim() {
            // A run waits for nothing, and is soon over. Listening to it would leave all below it open.
            while cell.is_running() {
                std::thread::yield_now();
            }
            return;
        }
        // Not even a panic may leave the others waiting.
        let _run = Run(cell);
        self.listens = false;
        closure.load(book, &[]);
        closure.saturate(book, root, self);
        self.engine.note_growth(closure);
        // An individual can still learn from the global rules or a question, so it keeps its listeners.
        let needs_listeners = book.is(root, Flags::NOMINAL) && book.program.leads_to(root);
        if self.listens || needs_listeners || !self.engine.can_settle {
            return self.publish(root, closure.news());
        }
        let is_watched = cell.settle(self.contexts.write(closure.news()));
        let early = is_watched.then(|| self.engine.cells.lock(root).take()).flatten();
        if let Some(open) = early {
            self.deliver(open.context.listeners, closure.news());
        }
    }

    fn resume(&mut self, root: Concept, closure: &mut Closure) {
        let book = self.engine.book;
        let mut guard = self.engine.cells.lock(root);
        let open = guard.get_or_insert_default();
        closure.load(book, &open.context.subsumers);
        let inbox = std::mem::take(&mut open.inbox);
        drop(guard);
        for (concept, origin) in inbox {
            closure.derive(book, concept, origin);
        }
        closure.saturate(book, root, self);
        self.engine.note_growth(closure);
        self.publish(root, closure.news());
    }

    fn publish(&mut self, root: Concept, news: &[Concept]) {
        let mut guard = self.engine.cells.lock(root);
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
        relay(self.engine.book, &mut listeners, news, |source, conclusions, origin| {
            let mut guard = self.engine.cells.lock(source);
            let open = guard.get_or_insert_default();
            open.inbox.extend(conclusions.iter().map(|conclusion| (*conclusion, origin)));
            if std::mem::take(&mut open.idle) {
                self.queue.push(source);
            }
        });
    }

    /// Listens to a context that seems to be open. Returns its span if it is settled after all.
    fn listen_to_open(
        &mut self,
        target: Concept,
        listener: Listener,
        heard: &mut Heard,
    ) -> Option<Span> {
        let (mut guard, cell) = (self.engine.cells.lock(target), self.engine.cells.of(target));
        if let Some(span) = cell.watch() {
            return Some(span);
        }
        let context = &mut guard.get_or_insert_default().context;
        context.listeners.push(listener);
        heard.add(self.engine.book, listener.via, &context.subsumers);
        self.listens = true;
        self.stack.extend((!cell.is_claimed()).then_some(Step::Enter(target)));
        None
    }
}

/// The first run of a context, which ends when this is dropped.
struct Run<'e>(&'e Cell);

impl Drop for Run<'_> {
    fn drop(&mut self) {
        self.0.end_run();
    }
}

impl Contexts for Worker<'_> {
    #[inline]
    fn listen(&mut self, book: Rulebook<'_>, source: Concept, on: Dependency, heard: &mut Heard) {
        let Engine { cells, gift_pages, .. } = self.engine;
        let gift = on.existential.and_then(|existential| self.engine.gift(existential));
        if let Some(span) = gift.and_then(Cell::settled) {
            return gift_pages.read(span, &mut heard.composed);
        }
        let start = heard.composed.len();
        if on.via == Listener::INHERITS || book.program.is_observed(on.via) {
            let listener = Listener { via: on.via, source };
            let settled = cells.of(on.target).settled();
            let Some(span) = settled.or_else(|| self.listen_to_open(on.target, listener, heard))
            else {
                return;
            };
            if on.via == Listener::INHERITS {
                return cells.pages.read(span, &mut heard.inherited);
            }
            self.buffer.clear();
            cells.pages.read(span, &mut self.buffer);
            heard.add(book, on.via, &self.buffer);
        }
        if let Some(gift) = gift {
            gift.keep(self.gifts.write(&heard.composed[start..]));
        }
    }
}
