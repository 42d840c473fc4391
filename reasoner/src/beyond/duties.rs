//! What the concepts of an element ask of its neighbours, and what they leave open.

use std::cmp::Reverse;

use super::theory::{Message, Theory, Traits};
use crate::index::{Concept, Flags, Property, Rule};
use crate::ontology::deeper;
use crate::saturation::Subsumers;

/// `count` successors by `role`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Demand {
    /// The existential, or the individual that asserts the link.
    pub source: Concept,
    pub role: Property,
    /// The filler with the ranges of the property.
    pub root: Concept,
    pub count: u32,
}

/// At most `count` neighbours by `role` are in `filler`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Bound {
    pub source: Concept,
    pub role: Property,
    pub filler: Concept,
    pub count: u32,
}

#[derive(Clone, Debug, Default)]
pub struct Duties {
    /// The existentials that some axiom concludes. One that was only put together has its successor.
    pub demands: Vec<Demand>,
    /// How many demands were left when they were last pruned.
    pruned: usize,
    /// Each with the concept that sends it.
    pub messages: Vec<(Concept, Message)>,
    pub bounds: Vec<Bound>,
    pub unions: Vec<Concept>,
    pub loops: Vec<(Concept, Property)>,
    pub nominals: Vec<Concept>,
    /// Whether the element's data may need more than the EL rules.
    pub has_values: bool,
}

pub fn cases(theory: Theory<'_>, union: Concept) -> impl Iterator<Item = Concept> {
    theory.book.rules(union).iter().filter_map(|rule| match rule {
        Rule::Case(case) => Some(*case),
        _ => None,
    })
}

fn count(theory: Theory<'_>, concept: Concept) -> u32 {
    let rules =
        if theory.book.is(concept, Flags::BEYOND) { theory.book.rules(concept) } else { &[] };
    rules
        .iter()
        .find_map(|rule| if let Rule::Count(count) = rule { Some(*count) } else { None })
        .unwrap_or(1)
}

impl Duties {
    /// Takes in one concept of the element.
    #[inline]
    pub fn note(&mut self, theory: Theory<'_>, concept: Concept) {
        let traits = theory.traits(concept);
        if traits.contains(Traits::SENDS) || theory.is_extended() {
            self.messages.extend(theory.messages(concept).map(|message| (concept, message)));
        }
        if traits.contains(Traits::DEMANDS) {
            for rule in theory.book.rules(concept) {
                if let Rule::Told(sup) = rule {
                    self.demand(theory, *sup);
                }
            }
        }
        if traits.contains(Traits::SPECIAL) {
            self.note_special(theory, concept);
        }
        self.has_values |= traits.contains(Traits::VALUES);
    }

    fn note_special(&mut self, theory: Theory<'_>, source: Concept) {
        if theory.book.is(source, Flags::NOMINAL) {
            self.nominals.push(source);
        }
        let count = count(theory, source);
        for rule in theory.book.rules(source) {
            match *rule {
                Rule::Link(role, root) => self.demands.push(Demand { source, role, root, count }),
                Rule::Loop(role) => self.loops.push((source, role)),
                Rule::AtMost(role, filler) => {
                    self.bounds.push(Bound { source, role, filler, count })
                }
                Rule::Case(_) if self.unions.last() != Some(&source) => self.unions.push(source),
                _ => {}
            }
        }
    }

    /// Takes in that a concept has to be made true, and not only to be derived.
    pub fn demand(&mut self, theory: Theory<'_>, source: Concept) {
        if !theory.traits(source).contains(Traits::EXISTENTIAL) {
            return;
        }
        for rule in theory.book.rules(source) {
            match *rule {
                Rule::Link(role, root) => {
                    self.demands.push(Demand { source, role, root, count: count(theory, source) })
                }
                Rule::Part(part) => deeper(|| self.demand(theory, part)),
                _ => {}
            }
        }
    }

    /// Adds the demands that depend on all of the element's concepts, and drops those that others meet.
    pub fn finish(
        &mut self,
        theory: Theory<'_>,
        concepts: impl Iterator<Item = Concept>,
        has: impl Fn(Concept) -> bool,
        scratch: &mut Subsumers,
    ) {
        for at in 0..self.unions.len() {
            let chosen = cases(theory, self.unions[at]).filter(|case| has(*case));
            chosen.for_each(|case| self.demand(theory, case));
        }
        // An individual may have been told an existential as the filler of some other element.
        if !self.nominals.is_empty() {
            let existentials = concepts.filter(|own| theory.book.is(*own, Flags::LINKS));
            existentials.for_each(|existential| self.demand(theory, existential));
        }
        if self.demands.len() > self.pruned.max(1) {
            self.prune(theory, scratch);
        }
    }

    /// Drops each demand that a sibling dominates, by a narrower property and a narrower filler.
    fn prune(&mut self, theory: Theory<'_>, scratch: &mut Subsumers) {
        let hierarchy = &theory.index().roles.hierarchy;
        let mut rest = std::mem::take(&mut self.demands);
        rest.sort_unstable();
        rest.dedup();
        // The widest come first, and are the last to be taken.
        rest.sort_by_cached_key(|own| {
            let depth =
                (theory.base(own.root).len(), hierarchy.supers(own.role).count(), own.count);
            let filler = theory.rank(theory.filler(own.root));
            (depth, Reverse((filler, theory.role_rank(own.role), theory.rank(own.source))))
        });
        // Assertions are all kept, since an individual may have any number of them.
        let is_asserted = |own: &mut Demand| theory.book.is(own.source, Flags::NOMINAL);
        let mut asserted: Vec<Demand> = rest.extract_if(.., is_asserted).collect();
        while let Some(kept) = asserted.pop().or_else(|| rest.pop()) {
            self.demands.push(kept);
            let is_super = hierarchy.is_super_of(kept.role);
            if rest.iter().any(|other| is_super(other.role)) {
                scratch.reset(theory.book.len(), theory.base(kept.root));
                rest.retain(|other| {
                    other.count > 1
                        || !is_super(other.role)
                        || !scratch.has(theory.filler(other.root))
                });
            }
        }
        self.pruned = self.demands.len();
    }

    /// The messages to a successor by this property, each with its sender.
    pub fn messages_over(
        &self,
        theory: Theory<'_>,
        role: Property,
    ) -> impl Iterator<Item = &(Concept, Message)> {
        let is_super = theory.index().roles.hierarchy.is_super_of(role.inverse());
        self.messages.iter().filter(move |(_, message)| is_super(message.role))
    }

    /// What a successor by all of `roles` starts with: the first of `roots`, and then in the order
    /// of ids, whatever that lacks of the other roots, the ranges and the messages.
    pub fn seed(
        &self,
        theory: Theory<'_>,
        roles: &[Property],
        roots: &[Concept],
        seed: &mut Vec<Concept>,
    ) {
        let base = theory.base(roots[0]);
        let lacks = |concept: Concept| !contains(base, concept);
        seed.clear();
        seed.push(roots[0]);
        seed.extend(roots[1..].iter().filter(|root| lacks(**root)));
        for role in roles {
            seed.extend(theory.index().roles.ranges(*role).iter().filter(|range| lacks(**range)));
            let messages = self.messages_over(theory, *role).map(|(_, message)| message);
            seed.extend(messages.filter(|own| lacks(own.gist)).map(|own| own.concept));
        }
        seed[1..].sort_unstable();
        seed.dedup();
    }
}

/// `slice::contains`, in a form that the compiler turns into vector instructions.
pub fn contains(concepts: &[Concept], wanted: Concept) -> bool {
    let (chunks, rest) = concepts.as_chunks::<16>();
    chunks.iter().any(|chunk| chunk.iter().fold(false, |found, own| found | (*own == wanted)))
        || rest.contains(&wanted)
}
