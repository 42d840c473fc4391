//! The saturation under further assumptions, kept as changes laid over it.
//!
//! "Suppose this class has a member" is a scenario, and so is each question and each edit. The base is only
//! read, so any number of scenarios can run at once.

use std::borrow::Cow;
use std::cell::Cell;
use std::collections::VecDeque;

use eland_owl::model::Term;
use rustc_hash::FxHashMap;

use super::closure::{Closure, Contexts};
use super::context::{Context, Dependency, Heard, Listener, relay};
use super::counters::Counters;
use super::globals::Globals;
use super::origin::Origin;
use super::saturation::Saturation;
use crate::program::{Concept, Fact, Flags, Layer, Program, Property, Rule, Rulebook};

#[derive(Clone)]
pub struct Scenario<'a> {
    pub program: &'a Program,
    pub layer: Cow<'a, Layer>,
    pub(super) changes: Changes<'a>,
    pub(super) globals: Globals,
    /// Inhabited contexts that the global rules have not seen as they are now.
    pub(super) pending: Vec<Concept>,
    /// The contexts that have grown since `take_grown`, some perhaps twice.
    grown: Vec<Concept>,
    pub consistent: bool,
    pub(super) counters: Counters,
}

/// Which of the base's contexts hear a scenario's news.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Audience {
    All,
    /// Those that have a member. One that gets a member listens anew.
    Inhabited,
    /// Only those that listen anew.
    New,
}

#[derive(Clone)]
pub(super) struct Changes<'a> {
    program: &'a Program,
    pub base: &'a Saturation,
    /// All subsumers of a context that has changed, but only its new listeners.
    pub contexts: FxHashMap<Concept, Context>,
    pub audience: Audience,
    inboxes: FxHashMap<Concept, Vec<(Concept, Origin)>>,
    queue: VecDeque<Concept>,
}

impl Changes<'_> {
    fn subsumers(&self, root: Concept) -> &[Concept] {
        let changed = self.contexts.get(&root).filter(|context| !context.subsumers.is_empty());
        changed.map_or_else(|| self.base.unconditional(root), |context| &context.subsumers)
    }

    pub fn listeners(&self, root: Concept) -> impl Iterator<Item = Listener> {
        let added = self
            .contexts
            .get(&root)
            .into_iter()
            .flat_map(|context| context.listeners.iter().copied());
        let old = match self.audience {
            Audience::All => self.base.listeners(self.program, root),
            Audience::Inhabited => self.base.awake.get(&root).cloned().unwrap_or_default(),
            Audience::New => Vec::new(),
        };
        old.into_iter().chain(added)
    }

    pub fn is_quiet(&self) -> bool {
        self.queue.is_empty()
    }

    fn subscribe(&mut self, target: Concept, listener: Listener) {
        self.contexts.entry(target).or_default().listeners.push(listener);
    }

    fn send(&mut self, root: Concept, conclusions: &[Concept], origin: Origin) {
        let inbox = self.inboxes.entry(root).or_insert_with(|| {
            self.queue.push_back(root);
            Vec::new()
        });
        inbox.extend(conclusions.iter().map(|conclusion| (*conclusion, origin)));
    }
}

impl Contexts for Changes<'_> {
    fn listen(&mut self, book: Rulebook<'_>, source: Concept, on: Dependency, heard: &mut Heard) {
        self.subscribe(on.target, Listener { via: on.via, source });
        heard.add(book, on.via, self.subsumers(on.target));
    }
}

impl<'a> Scenario<'a> {
    pub fn new(program: &'a Program, base: &'a Saturation) -> Self {
        Scenario {
            program,
            layer: Cow::Borrowed(&program.layer),
            changes: Changes {
                program,
                base,
                contexts: FxHashMap::default(),
                audience: Audience::All,
                inboxes: FxHashMap::default(),
                queue: VecDeque::new(),
            },
            globals: Globals::default(),
            pending: Vec::new(),
            grown: Vec::new(),
            consistent: base.consistent,
            counters: Counters::default(),
        }
    }

    pub fn base(&self) -> &'a Saturation {
        self.changes.base
    }

    pub fn book(&self) -> Rulebook<'_> {
        Rulebook::through(self.program, &self.layer)
    }

    pub fn subsumers(&self, root: Concept) -> &[Concept] {
        self.changes.subsumers(root)
    }

    pub fn has(&self, root: Concept, subsumer: Concept) -> bool {
        self.subsumers(root).contains(&subsumer)
    }

    /// The inhabited contexts that differ from the base.
    pub fn changed(&self) -> impl Iterator<Item = Concept> {
        let changed =
            self.changes.contexts.iter().filter(|(_, context)| !context.subsumers.is_empty());
        changed.map(|(root, _)| *root).filter(|root| self.is_inhabited(*root))
    }

    /// The contexts that have grown since the last call, in no particular order.
    pub fn take_grown(&mut self) -> Vec<Concept> {
        let mut grown = std::mem::take(&mut self.grown);
        grown.sort_unstable();
        grown.dedup();
        grown
    }

    /// A new element that has all subsumers of a context, now and later, and may get others alone.
    pub fn copy(&mut self, original: Concept) -> Concept {
        let source = self.layer.to_mut().define(self.program, Flags::ROOT, &[]);
        let subsumers = [self.subsumers(original), &[source]].concat();
        let loops = self.book().loops(&subsumers).map(|via| Listener { via, source }).collect();
        self.changes.contexts.insert(source, Context { subsumers, listeners: loops });
        self.changes.subscribe(original, Listener { via: Listener::INHERITS, source });
        source
    }

    /// Gives a context one more link.
    pub fn link(&mut self, source: Concept, role: Property, target: Concept) {
        let link = self.define(Flags::empty(), &[Rule::Link(role, target)]);
        self.tell(source, link, Origin::Told);
    }

    /// Gives a context one more fact about its data.
    pub fn suppose(&mut self, root: Concept, fact: Fact<'static>) {
        let concept = self.layer.to_mut().suppose(fact);
        self.tell(root, concept, Origin::Told);
    }

    /// Adds concepts. Each new root gets a context.
    pub fn extend<T>(&mut self, add: impl FnOnce(&Program, &mut Layer) -> T) -> T {
        let (first, added) = (self.layer.len(), add(self.program, self.layer.to_mut()));
        for concept in (first as u32..self.layer.len() as u32).map(Concept) {
            if self.book().is(concept, Flags::ROOT) {
                self.start(concept);
            }
        }
        added
    }

    pub fn define(&mut self, flags: Flags, rules: &[Rule]) -> Concept {
        self.extend(|program, layer| layer.define(program, flags, rules))
    }

    /// A concept for having one unknown value that meets all of these data existentials. It is the
    /// same value wherever the concept holds.
    pub fn define_value(&mut self, existentials: &[Term]) -> Concept {
        let rules: Vec<Rule> = existentials.iter().map(|term| Rule::Restricts(*term)).collect();
        let concept = self.define(Flags::empty(), &rules);
        self.layer.to_mut().supposed.shared_values.push(concept);
        concept
    }

    /// Gives a new root its context.
    pub(super) fn start(&mut self, root: Concept) {
        self.changes.send(root, &[], Origin::Told);
    }

    /// `root ⊑ concept`
    pub fn tell(&mut self, root: Concept, concept: Concept, origin: Origin) {
        self.changes.send(root, &[concept], origin);
    }

    /// Makes `source` depend on `target` from outside its own rules.
    pub(super) fn connect(&mut self, source: Concept, via: Property, target: Concept) {
        let book = Rulebook::through(self.program, &self.layer);
        let mut heard = Heard::default();
        self.changes.listen(
            book,
            source,
            Dependency { via, target, existential: None },
            &mut heard,
        );
        heard
            .parts()
            .for_each(|(conclusions, origin)| self.changes.send(source, conclusions, origin));
    }

    /// Applies all rules until none gives anything new, or the assumptions are contradictory.
    pub fn close(&mut self) {
        self.close_while(|_| true);
    }

    /// Returns whether it has gone on to the end.
    pub(super) fn close_while(&mut self, goes_on: impl Fn(&Self) -> bool) -> bool {
        while self.consistent {
            let start = self.grown.len();
            self.apply_local_rules(|| true);
            let mut changed = self.grown[start..].to_vec();
            changed.sort_unstable();
            changed.dedup();
            changed.retain(|root| self.is_inhabited(*root));
            self.pending.extend(changed);
            self.apply_global_rules();
            if self.changes.is_quiet() {
                break;
            } else if self.consistent && !goes_on(self) {
                return false;
            }
        }
        true
    }

    /// Saturates one context after another, for as long as any has news.
    pub(super) fn apply_local_rules(&mut self, goes_on: impl Fn() -> bool) {
        // A new one costs a bit for each concept, which is more than most scenarios do.
        thread_local!(static SPARE: Cell<Option<Box<Closure>>> = const { Cell::new(None) });
        let mut closure = SPARE.take().unwrap_or_default();
        let (book, changes) = (Rulebook::through(self.program, &self.layer), &mut self.changes);
        while let Some(root) = changes.queue.pop_front().filter(|_| goes_on()) {
            closure.load(book, changes.subsumers(root));
            for (concept, origin) in changes.inboxes.remove(&root).unwrap_or_default() {
                closure.derive(book, concept, origin);
            }
            closure.saturate(book, root, changes);
            let news = closure.news();
            if !news.is_empty() {
                debug_assert!(closure.subsumers().starts_with(changes.subsumers(root)));
                self.grown.push(root);
                changes.contexts.entry(root).or_default().subsumers = closure.subsumers().to_vec();
                let mut listeners: Vec<Listener> = changes.listeners(root).collect();
                relay(book, &mut listeners, news, |source, conclusions, origin| {
                    changes.send(source, conclusions, origin)
                });
            }
        }
        self.counters.add(&std::mem::take(&mut closure.counters));
        SPARE.set(Some(closure));
    }
}
