//! The program and the EL saturation, as this stage reads them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use eland_owl::model::{Term, deeper, mix};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::messages::{Message, Messages};
use crate::data::Cases;
use crate::el::{Saturation, contains};
use crate::program::{Concept, Flags, Program, Property, Rule, Rulebook};

bitflags::bitflags! {
    /// What a concept asks of this stage, so that most concepts cost one look-up.
    #[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
    pub struct Traits: u8 {
        /// Is an existential, or has one among its parts.
        const EXISTENTIAL = 1;
        /// Is told to be under such a concept.
        const DEMANDS = 1 << 1;
        /// Has a message that some link of the ontology can carry.
        const SENDS = 1 << 2;
        /// Is a nominal, a loop, a disjunction or a cardinality.
        const SPECIAL = 1 << 3;
        /// Is the filler of a maximum cardinality.
        const COUNTED = 1 << 4;
        /// Says something of data that may need more than the EL rules.
        const VALUES = 1 << 5;
        /// Is a root that the EL rules found unsatisfiable.
        const EMPTY = 1 << 6;
    }
}

/// What this stage adds to the program.
pub struct Tables {
    pub cases: Cases,
    /// Whether there is nothing beyond EL but values, and probes have found a model of the individuals.
    pub trusts_probes: bool,
    traits: Vec<Traits>,
    messages: Messages,
    /// The properties of maximum cardinalities, and those under them.
    counted: FxHashSet<Property>,
    /// Zero until it is asked for.
    ranks: Vec<AtomicU64>,
}

impl Tables {
    pub fn new(program: &Program, saturation: &Saturation, cases: &Cases) -> Tables {
        let concepts = || (0..program.len() as u32).into_par_iter().with_min_len(4096).map(Concept);
        let messages = Messages::new(program, saturation);
        let traits_of = |concept: Concept| {
            let mut traits = traits_by_rules(Rulebook::new(program), concept);
            traits
                .set(Traits::EMPTY, contains(saturation.unconditional(concept), Concept::NOTHING));
            if cases.is_suspect(concept) {
                traits |= Traits::VALUES;
            }
            traits
        };
        let mut traits: Vec<Traits> = concepts().map(traits_of).collect();
        messages.senders().for_each(|sender| traits[sender.index()] |= Traits::SENDS);
        let mut counted = FxHashSet::default();
        for concept in program.with_flag(Flags::BEYOND) {
            for rule in program.rules(concept) {
                if let Rule::AtMost(role, filler) = rule {
                    counted.insert(*role);
                    traits[filler.index()] |= Traits::COUNTED;
                }
            }
        }
        let hierarchy = &program.roles.hierarchy;
        let is_under = |role: &Property| hierarchy.supers(*role).any(|sup| counted.contains(&sup));
        counted.extend(Vec::from_iter(hierarchy.listed().filter(is_under)));
        let is_el = !program.is_beyond && !program.roles.has_range_over_chain();
        Tables {
            cases: cases.clone(),
            trusts_probes: is_el && cases.is_conclusive(program),
            traits,
            messages,
            counted,
            ranks: concepts().map(|_| AtomicU64::new(0)).collect(),
        }
    }
}

fn traits_by_rules(book: Rulebook<'_>, concept: Concept) -> Traits {
    let mut traits = Traits::empty();
    traits.set(Traits::SPECIAL, book.is(concept, Flags::NOMINAL | Flags::LOOPS | Flags::BEYOND));
    traits.set(Traits::EXISTENTIAL, is_existential(book, concept));
    for rule in book.rules(concept) {
        match *rule {
            _ if told_sup(book, concept, *rule).is_some_and(|sup| is_existential(book, sup)) => {
                traits |= Traits::DEMANDS
            }
            Rule::Limits(_) => traits |= Traits::VALUES,
            _ => {}
        }
    }
    traits
}

/// What a rule tells a concept to be under. The parts of a class are those of its definition.
pub fn told_sup(book: Rulebook<'_>, concept: Concept, rule: Rule) -> Option<Concept> {
    match rule {
        Rule::Told(sup) => Some(sup),
        Rule::Part(part) if book.is(concept, Flags::CLASS) => Some(part),
        _ => None,
    }
}

fn is_existential(book: Rulebook<'_>, concept: Concept) -> bool {
    let is_part =
        |rule: &Rule| matches!(rule, Rule::Part(part) if deeper(|| is_existential(book, *part)));
    !book.is(concept, Flags::CLASS | Flags::NOMINAL)
        && (book.is(concept, Flags::LINKS) || book.rules(concept).iter().any(is_part))
}

#[derive(Clone, Copy)]
pub struct Theory<'a> {
    pub book: Rulebook<'a>,
    pub saturation: &'a Saturation,
    pub tables: &'a Tables,
}

impl<'a> Theory<'a> {
    pub fn new(program: &'a Program, saturation: &'a Saturation, tables: &'a Tables) -> Self {
        Theory { book: Rulebook::new(program), saturation, tables }
    }

    pub fn program(self) -> &'a Program {
        self.book.program
    }

    /// The subsumers that the EL rules gave a root, and none for any other concept. An unsatisfiable
    /// root has just owl:Nothing, since what else it came to have depends on the order of the rules.
    pub fn base(self, root: Concept) -> &'a [Concept] {
        match self.tables.traits.get(root.index()) {
            Some(traits) if traits.contains(Traits::EMPTY) => &[Concept::NOTHING],
            _ => self.saturation.unconditional(root),
        }
    }

    #[inline]
    pub fn traits(self, concept: Concept) -> Traits {
        self.tables.traits.get(concept.index()).copied().unwrap_or_else(|| {
            let mut traits = traits_by_rules(self.book, concept) | Traits::SENDS;
            if self.book.is(concept, Flags::DATA) {
                traits |= Traits::VALUES;
            }
            traits
        })
    }

    /// Whether a question has added concepts.
    pub fn is_extended(self) -> bool {
        self.book.len() > self.program().len()
    }

    pub fn has_added_bounds(self) -> bool {
        let added = (self.program().len()..self.book.len()).map(|number| Concept(number as u32));
        added
            .flat_map(|concept| self.book.rules(concept))
            .any(|rule| matches!(rule, Rule::AtMost(..)))
    }

    /// Whether an element can affect others that it has no path to.
    pub fn has_universal(self) -> bool {
        self.book.layer.has_universal
    }

    /// Visits each message that the senders have for a successor by this property, with its sender.
    #[inline]
    pub fn messages(
        self,
        senders: &[Concept],
        role: Property,
        mut visit: impl FnMut(Concept, Message),
    ) {
        if let Some(outbox) = self.tables.messages.over(self.program(), role) {
            for sender in senders {
                for message in outbox.get(sender).into_iter().flatten() {
                    visit(*sender, *message);
                }
            }
        }
        let is_added = |sender: &&Concept| sender.index() >= self.program().len();
        for &sender in senders.iter().take_while(|_| self.is_extended()).filter(is_added) {
            let added = self.book.propagations(sender).0.iter();
            for other in added.filter(|propagation| self.is_sub(role.inverse(), propagation.role)) {
                visit(sender, Message::of(self.program(), other.result));
            }
        }
    }

    pub fn filler(self, root: Concept) -> Concept {
        self.book.filler(root)
    }

    /// Whether the property relates the target of some link of the ontology to its source.
    pub fn can_lead_back(self, role: Property) -> bool {
        self.tables.messages.backwards.contains(&role)
    }

    /// Whether the model of the EL saturation plainly satisfies all other axioms too, since no
    /// context has anything that they speak of.
    pub fn is_idle(self) -> bool {
        let (program, saturation) = (self.program(), self.saturation);
        let is_active = |concept: &Concept| {
            self.traits(*concept).contains(Traits::SENDS) || program.is(*concept, Flags::BEYOND)
        };
        let mut linked = self.tables.messages.backwards.iter();
        let obstacles = [
            program.layer.has_universal
                || !program.keys.is_empty()
                || saturation.refined().next().is_some(),
            self.tables.cases.outcomes().any(|(_, outcome)| !outcome.stands_alone()),
            !program.swrl.is_empty() && program.any_has(Flags::NOMINAL),
            !program.loops.is_empty() || program.any_has(Flags::LOOPS),
            linked.any(|role| !program.roles.disjointness(*role).is_empty()),
        ];
        let roots = saturation.roots().par_iter().with_min_len(256);
        !obstacles.contains(&true) && roots.all(|root| !self.base(*root).iter().any(is_active))
    }

    /// Whether some maximum cardinality may count the edges of this property.
    pub fn may_count(self, role: Property) -> bool {
        self.is_extended() || self.tables.counted.contains(&role)
    }

    pub fn is_sub(self, sub: Property, sup: Property) -> bool {
        self.program().roles.hierarchy.is_sub(sub, sup)
    }

    /// An order of concepts that is the same in every run. Ids depend on timing and on the order of
    /// the axioms, so no choice may follow them. Helpers, which are never chosen, all rank alike.
    pub fn rank(self, concept: Concept) -> u64 {
        let program = self.program();
        let rank = |term: Term| program.terms.fingerprint(term);
        let Some(cell) = self.tables.ranks.get(concept.index()) else {
            return self.book.layer.term(concept).map_or_else(|| mix(self.book.age(concept)), rank);
        };
        if cell.load(Relaxed) == 0 {
            cell.store(program.term(concept).map_or(0, rank), Relaxed);
        }
        cell.load(Relaxed)
    }

    pub fn role_rank(self, role: Property) -> (u64, bool) {
        let (program, hierarchy) = (self.program(), &self.program().roles.hierarchy);
        let name = hierarchy.term(role);
        let rank = program
            .concept(name)
            .map_or_else(|| program.terms.fingerprint(name), |concept| self.rank(concept));
        (rank, hierarchy.is_inverse(role))
    }
}
