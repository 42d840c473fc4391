//! The index and the EL saturation, as this stage reads them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use crate::index::{Concept, Flags, Index, Propagation, Property, Rule, Table};
use crate::ontology::mix;
use crate::saturation::{Rulebook, Saturation};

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
    }
}

/// A propagation seen from the other end: what an element tells the successors that it reaches by
/// the inverse of `role`.
#[derive(Clone, Copy, Debug)]
pub struct Message {
    pub role: Property,
    pub concept: Concept,
    /// All that the message says. A successor that has this has no use for it.
    pub gist: Concept,
    /// Whether some link of the ontology can carry it.
    pub travels: bool,
}

/// What this stage adds to the index.
pub struct Tables {
    traits: Vec<Traits>,
    messages: Table<Message>,
    /// The properties that relate some successor to its predecessor.
    backwards: FxHashSet<Property>,
    /// Zero until it is asked for.
    ranks: Vec<AtomicU64>,
}

impl Tables {
    /// `suspects` are the concepts whose data may lack a witness.
    pub fn new(index: &Index, suspects: &FixedBitSet) -> Tables {
        let concepts = || (0..index.len() as u32).into_par_iter().with_min_len(4096).map(Concept);
        let backwards = backward_roles(index);
        let messages: Vec<Vec<(Concept, Message)>> = concepts()
            .filter(|concept| index.is(*concept, Flags::PROPAGATES))
            .fold(Vec::new, |mut all, concept| {
                let own = index.propagations.get(concept).iter();
                let messages = own.filter_map(|own| message(index, concept, *own, &backwards));
                all.extend(messages.map(|message| (concept, message)));
                all
            })
            .collect();
        let messages = Table::new(index.len(), &messages);
        let traits_of = |concept: Concept| {
            let mut traits = own_traits(Rulebook::new(index), concept);
            traits.set(Traits::SENDS, messages.get(concept).iter().any(|own| own.travels));
            if suspects.contains(concept.index()) {
                traits |= Traits::VALUES;
            }
            traits
        };
        let mut traits: Vec<Traits> = concepts().map(traits_of).collect();
        for concept in index.with_flag(Flags::BEYOND) {
            for rule in index.rules.get(concept) {
                if let Rule::AtMost(_, filler) = rule {
                    traits[filler.index()] |= Traits::COUNTED;
                }
            }
        }
        Tables {
            traits,
            messages,
            backwards,
            ranks: concepts().map(|_| AtomicU64::new(0)).collect(),
        }
    }
}

fn backward_roles(index: &Index) -> FxHashSet<Property> {
    let linked = index.rules.items().par_iter().filter_map(|rule| match rule {
        Rule::Link(role, _) => Some(*role),
        _ => None,
    });
    let mut linked: FxHashSet<Property> = linked
        .fold(FxHashSet::default, |mut own, role| {
            own.insert(role);
            own
        })
        .flatten_iter()
        .collect();
    // Merging a successor into a predecessor turns its link round.
    if index.rules.items().par_iter().any(|rule| matches!(rule, Rule::AtMost(..))) {
        linked = linked.into_iter().flat_map(|role| [role, role.inverse()]).collect();
    }
    linked.into_iter().flat_map(|role| index.roles.hierarchy.supers(role.inverse())).collect()
}

/// `None` for a range, which the root of each successor has already.
fn message(
    index: &Index,
    sender: Concept,
    Propagation { role, result }: Propagation,
    backwards: &FxHashSet<Property>,
) -> Option<Message> {
    let is_read = index.is(result, Flags::PROPAGATES | Flags::JOINS | Flags::PARTNER);
    let gist = match index.rules.get(result) {
        &[Rule::Told(sup)] if index.is_helper(result) && !is_read => sup,
        _ => result,
    };
    let is_range = sender == Concept::THING && index.roles.ranges(role.inverse()).contains(&gist);
    let concept = if index.is(gist, Flags::CLASS) { gist } else { result };
    (!is_range).then(|| Message { role, concept, gist, travels: backwards.contains(&role) })
}

fn own_traits(book: Rulebook<'_>, concept: Concept) -> Traits {
    let mut traits = Traits::empty();
    traits.set(Traits::SPECIAL, book.is(concept, Flags::NOMINAL | Flags::LOOPS | Flags::BEYOND));
    traits.set(Traits::EXISTENTIAL, is_existential(book, concept));
    for rule in book.rules(concept) {
        match *rule {
            Rule::Told(sup) if is_existential(book, sup) => traits |= Traits::DEMANDS,
            Rule::Limits(_) => traits |= Traits::VALUES,
            _ => {}
        }
    }
    traits
}

fn is_existential(book: Rulebook<'_>, concept: Concept) -> bool {
    let is_part = |rule: &Rule| matches!(rule, Rule::Part(part) if crate::ontology::deeper(|| is_existential(book, *part)));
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
    pub fn index(self) -> &'a Index {
        self.book.index
    }

    /// The subsumers that the EL rules gave a root, and none for any other concept.
    pub fn base(self, root: Concept) -> &'a [Concept] {
        self.saturation.unconditional(root)
    }

    #[inline]
    pub fn traits(self, concept: Concept) -> Traits {
        self.tables.traits.get(concept.index()).copied().unwrap_or_else(|| {
            let mut traits = own_traits(self.book, concept) | Traits::SENDS;
            if self.book.is(concept, Flags::DATA) {
                traits |= Traits::VALUES;
            }
            traits
        })
    }

    /// Whether a question has added concepts, and so perhaps links that the ontology has not.
    pub fn is_extended(self) -> bool {
        !self.book.extension.concepts.is_empty()
    }

    /// Whether an element can affect others that it has no path to.
    pub fn has_universal(self) -> bool {
        self.index().has_universal || self.book.extension.has_universal
    }

    pub fn messages(self, concept: Concept) -> impl Iterator<Item = Message> {
        let added = self.book.extension.propagations(concept).iter().map(|own| Message {
            role: own.role,
            concept: own.result,
            gist: own.result,
            travels: true,
        });
        let indexed = self.tables.messages.get(concept).iter().copied();
        indexed.filter(move |own| own.travels || self.is_extended()).chain(added)
    }

    /// The filler that a link's root stands for, without the ranges of its property.
    pub fn filler(self, root: Concept) -> Concept {
        match self.book.rules(root) {
            [Rule::Told(filler), ..] if self.index().is_helper(root) => *filler,
            _ => root,
        }
    }

    /// Whether the property relates the target of some link of the ontology to its source.
    pub fn can_lead_back(self, role: Property) -> bool {
        self.tables.backwards.contains(&role)
    }

    pub fn is_sub(self, sub: Property, sup: Property) -> bool {
        self.index().roles.hierarchy.is_sub(sub, sup)
    }

    /// An order of concepts that is the same in every run. Ids depend on timing and on the order of
    /// the axioms, so no choice may follow them. Helpers, which are never chosen, all rank alike.
    pub fn rank(self, concept: Concept) -> u64 {
        let index = self.index();
        let Some(cell) = self.tables.ranks.get(concept.index()) else {
            return mix(concept.index() - index.len());
        };
        if cell.load(Relaxed) == 0 && !index.is_helper(concept) {
            cell.store(index.terms.fingerprint(concept.term()), Relaxed);
        }
        cell.load(Relaxed)
    }

    pub fn role_rank(self, role: Property) -> (u64, bool) {
        let (index, hierarchy) = (self.index(), &self.index().roles.hierarchy);
        let name = hierarchy.term(role);
        let rank =
            index.concept(name).map_or_else(|| index.terms.fingerprint(name), |own| self.rank(own));
        (rank, hierarchy.is_inverse(role))
    }
}
