//! Propagations seen from the other end: what an element tells its successors.

use std::sync::OnceLock;

use eland_owl::model::deeper;
use fixedbitset::FixedBitSet;
use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};
use smallvec::SmallVec;

use crate::el::Saturation;
use crate::program::{Concept, Flags, Program, Propagation, Property, Rule};

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Message {
    pub concept: Concept,
    /// All that the message says. A successor that has this has no use for it.
    pub gist: Concept,
}

/// The messages over one property, by their sender.
pub type Outbox = FxHashMap<Concept, SmallVec<[Message; 2]>>;

/// Only those that can have an effect.
pub struct Messages {
    /// By the property of their propagation, each with its sender.
    all: FxHashMap<Property, Vec<(Concept, Message)>>,
    /// For each property that can carry any, made on first use.
    outboxes: FxHashMap<Property, OnceLock<Outbox>>,
    /// The properties that relate some successor to its predecessor.
    pub backwards: FxHashSet<Property>,
}

impl Messages {
    pub fn new(program: &Program, saturation: &Saturation) -> Messages {
        let hierarchy = &program.roles.hierarchy;
        let known = hierarchy
            .listed()
            .map(|role| (role, given_by_domains(program, saturation, role)))
            .collect();
        let mut relevance =
            Relevance { program, known, travelling: FixedBitSet::with_capacity(program.len()) };
        let senders: Vec<Concept> = program.with_flag(Flags::PROPAGATES).collect();
        relevance.find_travelling(senders.clone());
        let mut all: FxHashMap<Property, Vec<(Concept, Message)>> = FxHashMap::default();
        for sender in senders {
            for propagation in program
                .layer
                .propagations(sender)
                .0
                .iter()
                .filter(|propagation| relevance.is_useful(**propagation))
            {
                all.entry(propagation.role)
                    .or_default()
                    .push((sender, Message::of(program, propagation.result)));
            }
        }
        let roles = hierarchy.listed().chain(all.keys().map(|label| label.inverse()));
        let outboxes = roles.map(|role| (role, OnceLock::new())).collect();
        let backwards = linked_roles(program)
            .into_iter()
            .flat_map(|role| hierarchy.supers(role.inverse()))
            .collect();
        Messages { all, outboxes, backwards }
    }

    /// The concepts with a message that a link of the ontology can carry.
    pub fn senders(&self) -> impl Iterator<Item = Concept> {
        self.backwards.iter().filter_map(|label| self.all.get(label)).flatten().map(|entry| entry.0)
    }

    /// What elements tell the successors that they have by this property.
    pub fn over(&self, program: &Program, role: Property) -> Option<&Outbox> {
        let outbox = self.outboxes.get(&role)?.get_or_init(|| {
            let labels = program.roles.hierarchy.supers(role.inverse());
            let mut outbox = Outbox::default();
            for (sender, message) in labels.filter_map(|label| self.all.get(&label)).flatten() {
                outbox.entry(*sender).or_default().push(*message);
            }
            for messages in outbox.values_mut() {
                messages.sort_unstable();
                messages.dedup();
            }
            outbox
        });
        Some(outbox).filter(|outbox| !outbox.is_empty())
    }
}

impl Message {
    pub fn of(program: &Program, result: Concept) -> Message {
        let is_read =
            program.is(result, Flags::PROPAGATES | Flags::JOINS | Flags::PARTNER | Flags::GUARD);
        let gist = match program.rules(result) {
            &[Rule::Told(sup)] if program.is_helper(result) && !is_read => sup,
            _ => result,
        };
        Message { concept: if program.is(gist, Flags::CLASS) { gist } else { result }, gist }
    }
}

/// The properties that a link of the Horn graph can have.
fn linked_roles(program: &Program) -> FxHashSet<Property> {
    let note = |mut roles: FxHashSet<Property>, rule: &Rule| {
        if let Rule::Link(role, _) = rule {
            roles.insert(*role);
        }
        roles
    };
    let rules = || program.layer.all_rules();
    let mut linked: FxHashSet<Property> =
        rules().fold(FxHashSet::default, note).flatten_iter().collect();
    // A link that is merged with the one from the predecessor is turned round.
    let counted = program.with_flag(Flags::BEYOND).flat_map(|concept| program.rules(concept));
    let counted: FxHashSet<Property> = counted
        .filter_map(|rule| if let Rule::AtMost(role, _) = rule { Some(*role) } else { None })
        .collect();
    let is_counted =
        |role: &Property| program.roles.hierarchy.supers(*role).any(|sup| counted.contains(&sup));
    loop {
        let turned = linked.iter().filter(|role| is_counted(role)).map(|role| role.inverse());
        let turned: Vec<Property> = turned.filter(|role| !linked.contains(role)).collect();
        if turned.is_empty() {
            return linked;
        }
        linked.extend(turned);
    }
}

/// What every element with an edge of this property has by the property's domains.
fn given_by_domains(
    program: &Program,
    saturation: &Saturation,
    role: Property,
) -> FxHashSet<Concept> {
    let domains = program.ranges(role.inverse()).iter();
    let given = domains.map(|domain| saturation.unconditional(*domain));
    given.filter(|concepts| !concepts.contains(&Concept::NOTHING)).flatten().copied().collect()
}

/// Finds the propagations that can lead to anything but more states of automata. Most of those that
/// carry a domain over a chain cannot, since the first link has a domain that implies it.
struct Relevance<'a> {
    program: &'a Program,
    /// For each listed property, what its domains give.
    known: FxHashMap<Property, FxHashSet<Concept>>,
    /// The concepts that have a useful propagation.
    travelling: FixedBitSet,
}

impl Relevance<'_> {
    fn find_travelling(&mut self, mut open: Vec<Concept>) {
        let program = self.program;
        loop {
            let travels = |concept: &Concept| {
                program
                    .layer
                    .propagations(*concept)
                    .0
                    .iter()
                    .any(|propagation| self.is_useful(*propagation))
            };
            let (found, rest): (Vec<Concept>, Vec<Concept>) =
                open.par_iter().with_min_len(1024).partition(|concept| travels(concept));
            if found.is_empty() {
                return;
            }
            self.travelling.extend(found.into_iter().map(Concept::index));
            open = rest;
        }
    }

    fn is_useful(&self, Propagation { role, result }: Propagation) -> bool {
        self.known.get(&role).is_none_or(|known| self.adds_to(result, known))
    }

    fn adds_to(&self, concept: Concept, known: &FxHashSet<Concept>) -> bool {
        let program = self.program;
        if known.contains(&concept) && !program.is_helper(concept) {
            return false;
        }
        let has_effect = |rule: &Rule| match *rule {
            Rule::Told(sup) | Rule::Implies(sup) => deeper(|| self.adds_to(sup, known)),
            _ => true,
        };
        !program.is_helper(concept)
            || program.is(concept, Flags::JOINS | Flags::PARTNER | Flags::GUARD)
            || self.travelling.contains(concept.index())
            || program.rules(concept).iter().any(has_effect)
    }
}
