//! The order in which the rules of `calculus` run on one context. Any order gives the same
//! subsumers; this one does the least work.

use std::mem::{replace, take};

use super::calculus::{self, Conclusion};
use super::context::{Dependency, Heard, Listener};
use super::counters::Counters;
use super::origin::Origin;
use super::sieve::Sieve;
use super::slots::Values;
use super::subsumers::Subsumers;
use crate::program::{Concept, Flags, Join, Property, Rulebook};

/// How many other contexts are read at a time.
const OVERLAP: usize = 16;

/// The other contexts, as one of them sees them.
pub trait Contexts {
    /// Adds what `source` concludes from another context as it is now, and has it told of later news.
    fn listen(&mut self, book: Rulebook<'_>, source: Concept, on: Dependency, heard: &mut Heard);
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
    links: Vec<Dependency>,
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
    waiting: Sieve<Join>,
    /// Those that have their first partner, and not yet their result.
    ready: Sieve<Join>,
    results: Sieve<Concept>,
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
    buffer: Sieve<Concept>,
    heard: Heard,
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
        match origin {
            Origin::Told if self.has(concept) => {}
            Origin::Told if is_existential() => self.agenda.postponed.push(concept),
            Origin::Reopened => {
                self.agenda.recent |= book.flags(concept) & Flags::DATA;
                self.agenda.unfolding.push((concept, Origin::Told));
            }
            _ => self.add(book, concept, origin),
        }
    }

    /// Takes in what another context has sent.
    pub fn receive(&mut self, book: Rulebook<'_>, conclusions: &[Concept], origin: Origin) {
        self.counters.note_received(conclusions.len(), origin);
        self.add_all(book, conclusions, origin);
    }

    fn add_all(&mut self, book: Rulebook<'_>, conclusions: &[Concept], origin: Origin) {
        let (news, fires, stirs) =
            (self.subsumers.extend(conclusions), origin.fires(), origin.stirs());
        self.buffer.clear();
        let mut all_flags = Flags::empty();
        self.buffer.sift(news, |concept| {
            let flags = book.flags(concept);
            all_flags |= flags;
            flags.intersects(fires)
        });
        self.agenda.recent |= all_flags & stirs;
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
                    self.depend(Listener::INHERITS, Concept::THING, None);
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
        debug_assert!(self.has(root) && (self.has(Concept::THING) || self.has(Concept::NOTHING)));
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
                self.depend(Listener::INHERITS, concept, None);
            } else {
                calculus::unfold(book, concept, origin, |conclusion| {
                    self.conclude(book, root, concept, conclusion)
                });
            }
        }
        self.agenda.spare = round;
    }

    #[inline]
    fn conclude(
        &mut self,
        book: Rulebook<'_>,
        root: Concept,
        premise: Concept,
        conclusion: Conclusion,
    ) {
        self.counters.told += 1;
        match conclusion {
            Conclusion::Subsumer(concept, origin) => self.derive(book, concept, origin),
            Conclusion::Link(role, target) => self.depend(
                role,
                target,
                Some(premise).filter(|premise| !book.is(*premise, Flags::NOMINAL)),
            ),
            Conclusion::Loop(role) => {
                self.depend(role, root, None);
                calculus::compose_loop(book, role, |concept| {
                    self.add(book, concept, Origin::Composed)
                });
            }
        }
    }

    #[inline]
    fn depend(&mut self, via: Property, target: Concept, existential: Option<Concept>) {
        self.agenda.links.push(Dependency { via, target, existential });
    }

    /// Several are read before any is acted on, so that their cache misses overlap.
    fn follow_links(&mut self, book: Rulebook<'_>, root: Concept, contexts: &mut impl Contexts) {
        let mut heard = take(&mut self.heard);
        let mut links = take(&mut self.agenda.links);
        for some in links.chunks(OVERLAP) {
            heard.clear();
            some.iter().for_each(|link| contexts.listen(book, root, *link, &mut heard));
            heard.parts().for_each(|(conclusions, origin)| self.receive(book, conclusions, origin));
        }
        self.counters.links += links.len() as u64;
        links.clear();
        (self.heard, self.agenda.links) = (heard, links);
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
        ready.clear();
        ready.sift(&self.joins.waiting[first..], |join| has(join.partners[0]) & !has(join.result));
        let mut results = take(&mut self.joins.results);
        results.clear();
        results
            .sift_map(&ready, |join| (join.result, calculus::conjoin(book, join, has).is_some()));
        self.add_all(book, &results, Origin::Composed);
        self.joins.results = results;
        self.joins.ready = ready;
    }

    fn fetch_joins(&mut self, book: Rulebook<'_>, of_loaded: bool) {
        let all = self.subsumers.as_slice();
        let loaded = if of_loaded { take(&mut self.joins.unfetched) } else { 0 };
        self.buffer.clear();
        for untried in [&all[..loaded], &all[self.joins.tried..]] {
            self.buffer.sift(untried, |concept| book.is(concept, Flags::JOINS));
        }
        for concept in self.buffer.iter() {
            let (joins, count) = book.layer.joins_and_more(*concept);
            self.joins.waiting.append(joins, count);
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
            results.iter().for_each(|result| self.add(book, *result, Origin::Composed));
            results.clear();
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
