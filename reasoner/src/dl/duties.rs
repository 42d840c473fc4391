//! What the concepts of an element ask of its neighbours, and what they leave open.

use eland_owl::model::deeper;

use super::theory::{Theory, Traits, told_sup};
use crate::el::{Subsumers, contains};
use crate::program::{Concept, Flags, Property, Rule};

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
    /// The concepts that have messages for successors.
    pub senders: Vec<Concept>,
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

pub fn count(theory: Theory<'_>, concept: Concept) -> u32 {
    let rules =
        if theory.book.is(concept, Flags::BEYOND) { theory.book.rules(concept) } else { &[] };
    rules
        .iter()
        .find_map(|rule| if let Rule::Count(count) = rule { Some(*count) } else { None })
        .unwrap_or(1)
}

impl Duties {
    pub fn of_senders(senders: Vec<Concept>) -> Duties {
        Duties { senders, ..Duties::default() }
    }

    /// Takes in one concept of the element.
    #[inline]
    pub fn note(&mut self, theory: Theory<'_>, concept: Concept) {
        let traits = theory.traits(concept);
        let may_send = || theory.is_extended() && theory.book.is(concept, Flags::PROPAGATES);
        if traits.contains(Traits::SENDS) || may_send() {
            self.senders.push(concept);
        }
        if traits.contains(Traits::DEMANDS) {
            for rule in theory.book.rules(concept) {
                if let Some(sup) = told_sup(theory.book, concept, *rule) {
                    self.demand(theory, sup);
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
            let existentials = concepts.filter(|concept| theory.book.is(*concept, Flags::LINKS));
            existentials.for_each(|existential| self.demand(theory, existential));
        }
        if self.demands.len() > self.pruned.max(1) {
            self.prune(theory, scratch);
        }
    }

    pub fn forget_individuals(&mut self, theory: Theory<'_>) {
        self.demands.retain(|demand| !is_to_individual(theory, demand));
        self.demands.shrink_to_fit();
        self.pruned = self.demands.len();
    }

    /// Drops each demand that a sibling dominates, by a narrower property and a narrower filler.
    fn prune(&mut self, theory: Theory<'_>, scratch: &mut Subsumers) {
        let hierarchy = &theory.program().roles.hierarchy;
        let mut rest = in_order(theory, &mut self.demands);
        // Assertions are all kept, since an individual may have any number of them.
        let is_asserted =
            |candidate: &mut Candidate<'_>| theory.book.is(candidate.demand.source, Flags::NOMINAL);
        let mut asserted: Vec<Candidate<'_>> = rest.extract_if(.., is_asserted).collect();
        while let Some(kept) = asserted.pop().or_else(|| rest.pop()) {
            self.demands.push(kept.demand);
            let is_super = hierarchy.is_super_of(kept.demand.role);
            let is_rival =
                |other: &Candidate<'_>| other.demand.count == 1 && is_super(other.demand.role);
            if rest.iter().filter(|other| is_rival(other)).nth(FEW).is_some() {
                scratch.reset(theory.book.len(), kept.base);
                rest.retain(|other| !is_rival(other) || !scratch.has(other.filler));
            } else {
                rest.retain(|other| !is_rival(other) || !contains(kept.base, other.filler));
            }
        }
        self.pruned = self.demands.len();
    }
}

/// Up to this many fillers are looked for in a list of subsumers. More are worth a bit set.
const FEW: usize = 6;

struct Candidate<'a> {
    demand: Demand,
    filler: Concept,
    base: &'a [Concept],
    depth: (usize, usize, u32),
}

/// Takes the demands out, the widest first, in an order that is the same in every run.
fn in_order<'a>(theory: Theory<'a>, demands: &mut Vec<Demand>) -> Vec<Candidate<'a>> {
    demands.sort_unstable_by_key(|demand| (demand.source, demand.root, demand.role));
    demands.dedup();
    let candidate = |demand: Demand| {
        let (base, supers) =
            (theory.base(demand.root), theory.program().roles.hierarchy.depth(demand.role));
        Candidate {
            demand,
            filler: theory.filler(demand.root),
            base,
            depth: (base.len(), supers, demand.count),
        }
    };
    let rank = |candidate: &Candidate<'_>| {
        (theory.rank(candidate.demand.source), theory.rank(candidate.filler))
    };
    let mut all: Vec<Candidate<'a>> = demands.drain(..).map(candidate).collect();
    all.sort_unstable_by(|a, b| {
        let by_role = || theory.role_rank(a.demand.role).cmp(&theory.role_rank(b.demand.role));
        a.depth.cmp(&b.depth).then_with(|| rank(a).cmp(&rank(b))).then_with(by_role)
    });
    all
}

pub fn is_to_individual(theory: Theory<'_>, demand: &Demand) -> bool {
    demand.count == 1 && theory.book.is(theory.filler(demand.root), Flags::NOMINAL)
}
