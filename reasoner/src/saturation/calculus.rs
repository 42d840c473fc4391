//! The rules that act on one context. `C` is its root, and `C ⊑ D` a subsumer.

use fixedbitset::FixedBitSet;

use super::context::{Listener, Origin, heard};
use super::counters::Counters;
use super::rulebook::Rulebook;
use super::values::Values;
use crate::index::{Concept, Flags, Join, Property, Rule};

/// The other contexts, as the rules see them.
pub trait Contexts {
    /// Shows `read` the subsumers that `target` has now, and has the listener told of later ones.
    fn listen(&mut self, target: Concept, listener: Listener, read: impl FnOnce(&[Concept]));

    /// A hint that these are about to be read.
    fn warm(&self, _targets: impl Iterator<Item = Concept>) {}
}

/// A worker's copy of the context that it is saturating.
///
/// A context stores its subsumers as a plain list. Only the one in hand needs membership tests, and
/// gets them from a bit for each concept.
#[derive(Default)]
pub struct Closure {
    marks: FixedBitSet,
    subsumers: Vec<Concept>,
    /// How many subsumers the context had when it was loaded.
    loaded: usize,
    /// Subsumers whose rules have yet to fire.
    todo: Vec<(Concept, Origin)>,
    spare: Vec<(Concept, Origin)>,
    /// Told existentials. One that is inherited or composed in the meantime needs no link.
    postponed: Vec<Concept>,
    links: Vec<(Property, Concept)>,
    /// The subsumers before this one have had their joins tried.
    joined: usize,
    /// Joins that lack their partner. Those of loaded subsumers are fetched only if a partner comes.
    waiting: Vec<Join>,
    fetched: bool,
    /// The flags of the subsumers that came since the rule in question last ran.
    recent: Flags,
    buffer: Vec<Concept>,
    pub counters: Counters,
}

impl Closure {
    pub fn load(&mut self, book: Rulebook<'_>, subsumers: &[Concept]) {
        self.subsumers.drain(..).for_each(|old| self.marks.remove(old.index()));
        self.marks.grow(book.len());
        subsumers.iter().for_each(|subsumer| self.marks.insert(subsumer.index()));
        self.subsumers.extend_from_slice(subsumers);
        (self.loaded, self.joined) = (subsumers.len(), subsumers.len());
        (self.fetched, self.recent) = (false, Flags::empty());
        self.todo.clear();
        self.postponed.clear();
        self.links.clear();
        self.waiting.clear();
        self.counters.activations += 1;
    }

    /// The subsumers found since `load`.
    pub fn news(&self) -> &[Concept] {
        &self.subsumers[self.loaded..]
    }

    fn has(&self, concept: Concept) -> bool {
        self.marks.contains(concept.index())
    }

    #[inline]
    pub fn derive(&mut self, book: Rulebook<'_>, concept: Concept, origin: Origin) {
        if origin == Origin::Told
            && !self.has(concept)
            && book.flags(concept) & (Flags::LINKS | Flags::NOMINAL) == Flags::LINKS
        {
            self.postponed.push(concept);
        } else {
            self.add(book, concept, origin);
        }
    }

    #[inline]
    fn add(&mut self, book: Rulebook<'_>, concept: Concept, origin: Origin) {
        if self.marks.put(concept.index()) {
            return;
        }
        let flags = book.flags(concept);
        self.subsumers.push(concept);
        self.recent |= flags;
        let fires = match origin {
            Origin::Told => Flags::RULES | Flags::NOMINAL,
            Origin::Composed => Flags::CONSEQUENCES,
            Origin::Inherited => Flags::LOOPS,
        };
        if flags.intersects(fires) {
            self.todo.push((concept, origin));
        }
    }

    /// Applies the rules until none gives anything new, or the root is unsatisfiable. They go in
    /// rounds, so that the cache misses of a round overlap.
    pub fn saturate(&mut self, book: Rulebook<'_>, root: Concept, contexts: &mut impl Contexts) {
        let mut starting = self.loaded == 0;
        self.add(book, root, Origin::Told);
        while !self.has(Concept::NOTHING) {
            if !self.todo.is_empty() {
                let mut round = std::mem::replace(&mut self.todo, std::mem::take(&mut self.spare));
                book.index.rules.warm(round.iter().map(|(concept, _)| *concept));
                round
                    .drain(..)
                    .for_each(|(concept, origin)| self.fire(book, root, concept, origin, starting));
                self.spare = round;
            } else if !self.links.is_empty() {
                starting = false;
                contexts.warm(self.links.iter().map(|(_, target)| *target));
                while let Some((via, target)) = self.links.pop() {
                    self.link(book, root, via, target, contexts);
                }
            } else if !self.has(Concept::THING) {
                self.derive(book, Concept::THING, Origin::Inherited);
                self.links.push((Listener::INHERITS, Concept::THING));
            } else if !self.postponed.is_empty() {
                while let Some(existential) = self.postponed.pop() {
                    self.add(book, existential, Origin::Told);
                }
            } else if self.joined < self.subsumers.len() {
                self.conjoin(book);
            } else if self.recent.contains(Flags::DATA) {
                self.combine_values(book);
            } else {
                break;
            }
        }
    }

    /// C ⊑ A, A ⊑ D ⟹ C ⊑ D, where A is an individual, or a class that C is told to be under
    ///
    /// A's context does that work once for all of its children. Classes that come later, by their
    /// definitions, mostly bring nothing new, and so are unfolded in place.
    fn fire(
        &mut self,
        book: Rulebook<'_>,
        root: Concept,
        concept: Concept,
        origin: Origin,
        starting: bool,
    ) {
        let inherited = if starting || concept == Concept::THING {
            Flags::NOMINAL | Flags::CLASS
        } else {
            Flags::NOMINAL
        };
        if concept != root && origin == Origin::Told && book.is(concept, inherited) {
            self.links.push((Listener::INHERITS, concept));
        } else {
            self.unfold(book, root, concept, origin);
        }
    }

    /// C ⊑ D, D ⊑ E told ⟹ C ⊑ E
    /// C ⊑ ∃r.D ⟹ C →r D
    fn unfold(&mut self, book: Rulebook<'_>, root: Concept, concept: Concept, origin: Origin) {
        let rules = book.rules(concept);
        self.counters.told += rules.len() as u64;
        for rule in rules {
            match (*rule, origin) {
                (Rule::Loop(role), _) => self.close_loop(book, root, role),
                (_, Origin::Inherited) => {}
                (Rule::Part(_), Origin::Composed) => {}
                (Rule::Told(sup) | Rule::Part(sup), _) => self.derive(book, sup, Origin::Told),
                // The narrower value that composed this restriction has implied all that it would.
                (Rule::Implies(_), Origin::Composed) if book.is(concept, Flags::DATA) => {}
                (Rule::Implies(sup), _) => self.derive(book, sup, Origin::Composed),
                (Rule::Link(role, _), Origin::Composed) if !book.index.roles.is_loose(role) => {}
                (Rule::Link(role, target), _) => self.links.push((role, target)),
                (Rule::Restricts(_) | Rule::Value(..) | Rule::NoValue(..), _) => {}
            }
        }
    }

    /// C ⊑ ∃r.Self ⟹ C →r C
    /// C ⊑ ∃r.Self, r ⊑ s, ∃s.Self negative ⟹ C ⊑ ∃s.Self
    fn close_loop(&mut self, book: Rulebook<'_>, root: Concept, role: Property) {
        self.links.push((role, root));
        let is_super = book.index.roles.hierarchy.is_super_of(role);
        for (_, looped) in book.index.loops.iter().filter(|(sup, _)| is_super(*sup)) {
            self.derive(book, *looped, Origin::Composed);
        }
    }

    /// C →r D, D ⊑ E, r ⊑ s, ∃s.E negative ⟹ C ⊑ ∃s.E
    /// C →r D, D ⊑ ⊥ ⟹ C ⊑ ⊥
    fn link(
        &mut self,
        book: Rulebook<'_>,
        root: Concept,
        via: Property,
        target: Concept,
        contexts: &mut impl Contexts,
    ) {
        let mut buffer = std::mem::take(&mut self.buffer);
        contexts.listen(target, Listener { via, source: root }, |subsumers| {
            let (conclusions, origin) = heard(book.index, via, subsumers, &mut buffer);
            self.receive(book, conclusions, origin);
        });
        self.counters.links += 1;
        self.buffer = buffer;
    }

    pub fn receive(&mut self, book: Rulebook<'_>, conclusions: &[Concept], origin: Origin) {
        let counter = if origin == Origin::Inherited {
            &mut self.counters.inherited
        } else {
            &mut self.counters.propagated
        };
        *counter += conclusions.len() as u64;
        // As in `Table::warm`.
        if book.index.rules.is_large() {
            std::hint::black_box(
                conclusions
                    .iter()
                    .fold(Flags::empty(), |all, conclusion| all | book.flags(*conclusion)),
            );
        }
        conclusions.iter().for_each(|conclusion| self.add(book, *conclusion, origin));
    }

    /// C ⊑ D₁, …, C ⊑ Dₙ, D₁ ⊓ … ⊓ Dₙ negative ⟹ C ⊑ D₁ ⊓ … ⊓ Dₙ
    fn conjoin(&mut self, book: Rulebook<'_>) {
        let mut waiting = std::mem::take(&mut self.waiting);
        let retry = self.recent.contains(Flags::PARTNER);
        self.recent.remove(Flags::PARTNER);
        let mut next = if retry { 0 } else { waiting.len() };
        let old =
            if retry && !std::mem::replace(&mut self.fetched, true) { self.loaded } else { 0 };
        let fetched = self.subsumers[..old].iter().chain(&self.subsumers[self.joined..]).copied();
        self.buffer.clear();
        self.buffer.extend(fetched.filter(|concept| book.is(*concept, Flags::JOINS)));
        book.index.joins.warm(self.buffer.iter().copied());
        self.buffer
            .iter()
            .for_each(|concept| waiting.extend_from_slice(book.index.joins.get(*concept)));
        self.joined = self.subsumers.len();
        self.counters.joins += (waiting.len() - next) as u64;
        while let Some(found) = waiting[next..].iter().position(|join| self.has(join.partner)) {
            next += found;
            let result = waiting[next].result;
            let unsure = !self.has(result) && book.is(result, Flags::MANY);
            let conjuncts = if unsure { book.index.terms.args(result.term()) } else { &[] };
            match conjuncts
                .iter()
                .map(|conjunct| Concept::from(*conjunct))
                .find(|conjunct| !self.has(*conjunct))
            {
                Some(missing) => waiting[next].partner = missing,
                None => self.derive(book, waiting.swap_remove(next).result, Origin::Composed),
            }
        }
        self.waiting = waiting;
    }

    /// C ⊑ ∃p.r₊, r₊ ⊆ r₋, ∃p.r₋ negative ⟹ C ⊑ ∃p.r₋
    /// C ⊑ ∃p.r₊, r₊ = ∅ ⟹ C ⊑ ⊥
    ///
    /// Here r₊ is narrowed by the rest of the context. Where nothing can narrow it, the index has
    /// already turned both rules into `Rule::Implies`.
    fn combine_values(&mut self, book: Rulebook<'_>) {
        self.recent.remove(Flags::DATA);
        if self.subsumers.iter().any(|concept| book.is(*concept, Flags::ENTANGLED)) {
            self.counters.values += 1;
            Values::of(book, &self.subsumers)
                .conclude(&book.index.data, |concept| self.derive(book, concept, Origin::Composed));
        }
    }
}
