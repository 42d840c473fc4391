//! The order in which the rules of `calculus` run on one context. Any order gives the same
//! subsumers; this one does the least work.

use std::mem::{replace, take};

use super::calculus::{self, Conclusion};
use super::context::{Hearing, Listener, heard};
use super::counters::Counters;
use super::origin::Origin;
use super::slots::Values;
use super::subsumers::Subsumers;
use crate::program::{Concept, Flags, Join, Property, Rulebook, sift};

/// The other contexts, as one of them sees them.
pub trait Contexts {
    /// Shows `read` the subsumers that `target` has now, and has the listener told of later ones.
    fn listen(&mut self, target: Concept, listener: Listener, read: impl FnOnce(&[Concept]));
}

/// The kinds of work, the most urgent first.
enum Task {
    Unfold,
    FollowLinks,
    InheritThing,
    AddPostponed,
    Conjoin,
    AnswerRanges,
}

#[derive(Default)]
struct Agenda {
    /// Subsumers whose rules have yet to fire.
    unfolding: Vec<(Concept, Origin)>,
    /// The last round's list, kept for its memory.
    spare: Vec<(Concept, Origin)>,
    /// Told existentials. One that is inherited or composed in the meantime needs no link.
    postponed: Vec<Concept>,
    links: Vec<(Property, Concept)>,
    /// The flags of the subsumers that came since the rule in question last ran.
    recent: Flags,
}

#[derive(Default)]
struct Joins {
    /// The subsumers before this one have had their joins tried.
    tried: usize,
    /// The subsumers before this one were loaded. Their joins are fetched only if a partner comes.
    unfetched: usize,
    /// The joins of the subsumers so far.
    waiting: Vec<Join>,
    /// Those that have their partner, and not yet their result.
    ready: Vec<Join>,
}

/// A worker's copy of the context that it is saturating.
#[derive(Default)]
pub struct Closure {
    subsumers: Subsumers,
    /// How many subsumers the context had when it was loaded.
    loaded: usize,
    agenda: Agenda,
    joins: Joins,
    /// The subsumers before this one have had their shelves looked at, with the values as they are.
    guards_tried: usize,
    buffer: Vec<Concept>,
    hearing: Hearing,
    pub counters: Counters,
}

impl Closure {
    pub fn load(&mut self, book: Rulebook<'_>, subsumers: &[Concept]) {
        self.subsumers.reset(book.len(), subsumers);
        self.loaded = subsumers.len();
        self.agenda.unfolding.clear();
        self.agenda.postponed.clear();
        self.agenda.links.clear();
        self.agenda.recent = Flags::empty();
        self.joins.tried = self.loaded;
        self.joins.unfetched = self.loaded;
        self.joins.waiting.clear();
        self.guards_tried = self.loaded;
        self.counters.activations += 1;
    }

    /// Loads more subsumers, which together with the others have had all of their rules.
    pub fn restore(&mut self, subsumers: &[Concept]) {
        self.subsumers.extend(subsumers);
        self.loaded = self.subsumers().len();
        self.joins.tried = self.loaded;
        self.joins.unfetched = self.loaded;
    }

    #[inline]
    pub fn subsumers(&self) -> &[Concept] {
        self.subsumers.as_slice()
    }

    /// The subsumers found since `load`.
    pub fn news(&self) -> &[Concept] {
        &self.subsumers()[self.loaded..]
    }

    #[inline]
    pub fn has(&self, concept: Concept) -> bool {
        self.subsumers.has(concept)
    }

    #[inline]
    pub fn derive(&mut self, book: Rulebook<'_>, concept: Concept, origin: Origin) {
        let is_existential =
            || book.flags(concept) & (Flags::LINKS | Flags::NOMINAL) == Flags::LINKS;
        if origin == Origin::Told && !self.has(concept) && is_existential() {
            self.agenda.postponed.push(concept);
        } else {
            self.add(book, concept, origin);
        }
    }

    /// Has the rules of a loaded subsumer fire again.
    pub fn reopen(&mut self, book: Rulebook<'_>, concept: Concept) {
        self.agenda.recent |= book.flags(concept) & Flags::DATA;
        self.agenda.unfolding.push((concept, Origin::Told));
    }

    /// Takes in what another context has sent.
    pub fn receive(&mut self, book: Rulebook<'_>, conclusions: &[Concept], origin: Origin) {
        self.counters.note_received(conclusions.len(), origin);
        let (news, fires, stirs) =
            (self.subsumers.extend(conclusions), origin.fires(), origin.stirs());
        self.buffer.clear();
        sift(news, &mut self.buffer, |concept| {
            let flags = book.flags(concept);
            self.agenda.recent |= flags & stirs;
            flags.intersects(fires)
        });
        self.agenda.unfolding.extend(self.buffer.iter().map(|concept| (*concept, origin)));
    }

    #[inline]
    fn add(&mut self, book: Rulebook<'_>, concept: Concept, origin: Origin) {
        if !self.subsumers.insert(concept) {
            return;
        }
        let flags = book.flags(concept);
        self.agenda.recent |= flags & origin.stirs();
        if flags.intersects(origin.fires()) {
            self.agenda.unfolding.push((concept, origin));
        }
    }

    /// Applies the rules until none gives anything new, or the root is unsatisfiable.
    pub fn saturate(&mut self, book: Rulebook<'_>, root: Concept, contexts: &mut impl Contexts) {
        let mut starting = self.loaded == 0;
        let had_values = self.agenda.recent & Flags::DATA;
        self.add(book, root, Origin::Told);
        if book.is(root, Flags::NAMED) && book.program.data.is_answered(root) {
            self.agenda.recent = (self.agenda.recent - Flags::DATA) | had_values;
        }
        while let Some(task) = self.next_task() {
            match task {
                Task::Unfold => self.unfold(book, root, starting),
                Task::FollowLinks => {
                    starting = false;
                    self.follow_links(book, root, contexts);
                }
                Task::InheritThing => {
                    self.add(book, Concept::THING, Origin::Inherited);
                    self.agenda.links.push((Listener::INHERITS, Concept::THING));
                }
                Task::AddPostponed => {
                    while let Some(existential) = self.agenda.postponed.pop() {
                        self.add(book, existential, Origin::Told);
                    }
                }
                Task::Conjoin => self.conjoin(book),
                Task::AnswerRanges => self.answer_ranges(book),
            }
        }
    }

    #[inline]
    fn next_task(&self) -> Option<Task> {
        Some(match () {
            () if self.has(Concept::NOTHING) => return None,
            () if !self.agenda.unfolding.is_empty() => Task::Unfold,
            () if !self.agenda.links.is_empty() => Task::FollowLinks,
            () if !self.has(Concept::THING) => Task::InheritThing,
            () if !self.agenda.postponed.is_empty() => Task::AddPostponed,
            () if self.joins.tried < self.subsumers().len() => Task::Conjoin,
            () if self.agenda.recent.intersects(Flags::DATA | Flags::GUARD) => Task::AnswerRanges,
            () => return None,
        })
    }

    /// An individual, or a class that the root is told to be under, is inherited: its own context
    /// does the work once for all of its children. Classes that come later, by their definitions,
    /// mostly bring nothing new, and so are unfolded in place.
    fn unfold(&mut self, book: Rulebook<'_>, root: Concept, starting: bool) {
        let mut round = replace(&mut self.agenda.unfolding, take(&mut self.agenda.spare));
        for (concept, origin) in round.drain(..) {
            let inherits_classes = starting || concept == Concept::THING;
            let inherited =
                if inherits_classes { Flags::NOMINAL | Flags::CLASS } else { Flags::NOMINAL };
            if concept != root && origin == Origin::Told && book.is(concept, inherited) {
                self.agenda.links.push((Listener::INHERITS, concept));
            } else {
                calculus::unfold(book, concept, origin, |conclusion| {
                    self.conclude(book, root, conclusion)
                });
            }
        }
        self.agenda.spare = round;
    }

    #[inline]
    fn conclude(&mut self, book: Rulebook<'_>, root: Concept, conclusion: Conclusion) {
        self.counters.told += 1;
        match conclusion {
            Conclusion::Subsumer(concept, origin) => self.derive(book, concept, origin),
            Conclusion::Link(role, target) => self.agenda.links.push((role, target)),
            Conclusion::Loop(role) => {
                self.agenda.links.push((role, root));
                calculus::compose_loop(book, role, |concept| {
                    self.add(book, concept, Origin::Composed)
                });
            }
        }
    }

    fn follow_links(&mut self, book: Rulebook<'_>, root: Concept, contexts: &mut impl Contexts) {
        let mut hearing = take(&mut self.hearing);
        while let Some((via, target)) = self.agenda.links.pop() {
            contexts.listen(target, Listener { via, source: root }, |subsumers| {
                let (conclusions, origin) = heard(book, via, subsumers, &mut hearing);
                self.receive(book, conclusions, origin);
            });
            self.counters.links += 1;
        }
        self.hearing = hearing;
    }

    /// Tries the joins of the new subsumers, and if a partner has come, those that wait.
    fn conjoin(&mut self, book: Rulebook<'_>) {
        let retry = self.agenda.recent.contains(Flags::PARTNER);
        self.agenda.recent.remove(Flags::PARTNER);
        let first = if retry { 0 } else { self.joins.waiting.len() };
        self.fetch_joins(book, retry);
        let mut ready = take(&mut self.joins.ready);
        self.counters.joins += (self.joins.waiting.len() - first) as u64;
        // Those that succeed stay in the list, which is cheaper than taking them out.
        let has = |concept: Concept| self.subsumers.has(concept);
        sift(&self.joins.waiting[first..], &mut ready, |join| {
            has(join.partner) & !has(join.result)
        });
        for join in ready.drain(..) {
            if let Some(conjunction) = calculus::conjoin(book, join, |concept| self.has(concept)) {
                self.add(book, conjunction, Origin::Composed);
            }
        }
        self.joins.ready = ready;
    }

    fn fetch_joins(&mut self, book: Rulebook<'_>, of_loaded: bool) {
        let all = self.subsumers.as_slice();
        let loaded = if of_loaded { take(&mut self.joins.unfetched) } else { 0 };
        self.buffer.clear();
        for untried in [&all[..loaded], &all[self.joins.tried..]] {
            sift(untried, &mut self.buffer, |concept| book.is(concept, Flags::JOINS));
        }
        for concept in &self.buffer {
            match book.joins(*concept) {
                [only] => self.joins.waiting.push(*only),
                several => self.joins.waiting.extend_from_slice(several),
            }
        }
        self.joins.tried = all.len();
    }

    /// New values are looked up under all guards, and old ones under the new guards.
    fn answer_ranges(&mut self, book: Rulebook<'_>) {
        let values = Values::of(book, self.subsumers());
        let mut results = take(&mut self.buffer);
        results.clear();
        if self.agenda.recent.contains(Flags::DATA) {
            self.guards_tried = 0;
            calculus::answer_ranges(book, &values, Concept::THING, |result| results.push(result));
        }
        // A result may be a guard itself, and is met further down the list.
        loop {
            self.counters.values += results.len() as u64;
            results.drain(..).for_each(|result| self.add(book, result, Origin::Composed));
            let untried = &self.subsumers()[self.guards_tried..];
            let Some(at) = untried.iter().position(|concept| book.is(*concept, Flags::GUARD))
            else {
                break;
            };
            calculus::answer_ranges(book, &values, untried[at], |result| results.push(result));
            self.guards_tried += at + 1;
        }
        self.guards_tried = self.subsumers().len();
        self.agenda.recent.remove(Flags::DATA | Flags::GUARD);
        self.buffer = results;
    }
}
