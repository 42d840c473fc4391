//! The concepts of a question. They are only ever positive, since a negative one would touch every
//! context, so complements are pushed in to the names.

use eland_owl::model::{ClassOp, Name, Op, Term, View, deeper};
use rustc_hash::FxHashMap;

use crate::gap::{Gap, Obstacle, SimpleUse};
use crate::program::{
    Cardinality, Concept, Construct, Demand, Extension, Flags, Meaning, Program, Propagation,
    Property, Rule, Shape, complement,
};

pub struct Compiler<'a> {
    program: &'a Program,
    pub extension: Extension,
    /// By term, and by whether it is to hold.
    concepts: FxHashMap<(Term, bool), Concept>,
    /// Why a model of these concepts may be none of the question.
    pub gaps: Vec<Gap>,
}

impl<'a> Compiler<'a> {
    pub fn new(program: &'a Program) -> Self {
        let (extension, concepts, gaps) = Default::default();
        Compiler { program, extension, concepts, gaps }
    }

    pub fn define(&mut self, rules: Vec<Rule>) -> Concept {
        self.extension.define(self.program, Flags::empty(), rules)
    }

    /// Makes the value that a concept demands no value of the data property.
    pub fn keep_outside(&mut self, concept: Concept, property: Term) {
        self.extension.outsiders.push((concept, self.program.data.hierarchy.property(property)));
    }

    /// The concept of a class expression if it `holds`, and otherwise that of its complement. An
    /// individual stands for its nominal.
    pub fn concept(&mut self, term: Term, holds: bool) -> Concept {
        if let Some(known) = self.concepts.get(&(term, holds)) {
            return *known;
        }
        let concept = deeper(|| match self.program.terms.name(term) {
            Some(name) if holds => self.name(term, name),
            Some(_) => {
                let denied = self.concept(term, true);
                self.define(vec![Rule::Denies(denied)])
            }
            None => {
                let mut rules = self.rules(term, holds);
                // An expression that the ontology has may well be derived, and then clashes at once.
                rules.extend(self.program.concept(term).filter(|_| !holds).map(Rule::Denies));
                self.define(rules)
            }
        });
        self.concepts.insert((term, holds), concept);
        concept
    }

    fn name(&mut self, term: Term, name: Name) -> Concept {
        let flags = match name {
            Name::NamedIndividual => Flags::NOMINAL | Flags::NAMED,
            Name::AnonymousIndividual => Flags::NOMINAL,
            _ => Flags::empty(),
        };
        let known =
            self.program.concept(term).filter(|concept| self.program.is(*concept, Flags::ROOT));
        known.unwrap_or_else(|| self.extension.define(self.program, flags, Vec::new()))
    }

    fn rules(&mut self, term: Term, holds: bool) -> Vec<Rule> {
        let terms = &*self.program.terms;
        let (meaning, construct) = (Meaning::of(terms, term), Construct::of(terms, term));
        if let Some(simpler) =
            construct.and_then(|construct| construct.rewritten(&mut terms.interner()))
        {
            return vec![Rule::Part(self.concept(simpler, holds))];
        }
        if let Some(opposite) = construct
            .filter(|_| !holds)
            .and_then(|construct| construct.opposite(&mut terms.interner()))
        {
            return vec![Rule::Part(self.concept(opposite, true))];
        }
        match (construct, meaning.shape, holds) {
            (Some(Construct::All { role, filler }), ..) => self.universal(role, filler, true),
            (Some(Construct::AtMost(cardinality)), ..) if cardinality.count > 0 => {
                self.at_most(term, cardinality)
            }
            (_, Shape::And(parts), true) | (_, Shape::Or(parts), false) => {
                self.each(parts, holds).into_iter().map(Rule::Part).collect()
            }
            (_, Shape::Or(parts), true) | (_, Shape::And(parts), false) => {
                self.each(parts, holds).into_iter().map(Rule::Case).collect()
            }
            (_, Shape::Not(inner), _) => vec![Rule::Part(self.concept(inner, !holds))],
            (_, Shape::Everything, true) => Vec::new(),
            (_, Shape::Everything, false) => vec![Rule::Told(Concept::NOTHING)],
            (_, Shape::Some { role, filler, count: 1 }, false) if !meaning.partial => {
                self.universal(role, filler, false)
            }
            (_, Shape::Some { role, filler, count }, true) if construct.is_some() || count == 1 => {
                self.at_least(role, filler, count as u32)
            }
            (_, Shape::Loop(role), _) => self.own_successor(role, holds),
            (_, Shape::Data(restriction), _)
                if restriction.property != Term::TOP_DATA && !meaning.partial =>
            {
                self.program.data.ranges.checked(restriction.range, &mut self.gaps);
                match (restriction.demand, holds) {
                    (_, true) => vec![Rule::Restricts(term)],
                    (Demand::AtLeast(1), false) => {
                        self.no_value(restriction.property, restriction.range)
                    }
                    _ => self.unsupported(term),
                }
            }
            _ => self.unsupported(term),
        }
    }

    fn each(&mut self, parts: &[Term], holds: bool) -> Vec<Concept> {
        let mut parts = parts.to_vec();
        parts.sort_by_cached_key(|part| self.program.terms.fingerprint(*part));
        parts.into_iter().map(|part| self.concept(part, holds)).collect()
    }

    fn at_least(&mut self, role: Term, filler: Term, count: u32) -> Vec<Rule> {
        match self.program.roles.property(role) {
            Property::BOTTOM => vec![Rule::Told(Concept::NOTHING)],
            role if count == 1 => vec![Rule::Link(role, self.concept(filler, true))],
            role => vec![Rule::Link(role, self.concept(filler, true)), Rule::Count(count)],
        }
    }

    /// `∀role.filler` if the filler `holds`, and otherwise `∀role.¬filler`.
    fn universal(&mut self, role: Term, filler: Term, holds: bool) -> Vec<Rule> {
        let filler = self.concept(filler, holds);
        vec![Rule::Told(self.sender(self.program.roles.property(role), filler))]
    }

    /// A concept that sends `filler` to all successors. It has a concept for each state of the automaton.
    fn sender(&mut self, role: Property, filler: Concept) -> Concept {
        let roles = &self.program.roles;
        let automaton = roles.automaton(role.inverse());
        let state = |(state, accepts): (usize, &bool)| {
            let is_sending = automaton.edges.iter().any(|edge| edge.0 == state);
            let flags = if is_sending { Flags::PROPAGATES } else { Flags::empty() };
            self.extension.define(
                self.program,
                flags,
                accepts.then_some(Rule::Told(filler)).into_iter().collect(),
            )
        };
        let states: Vec<Concept> = automaton.accepting.iter().enumerate().map(state).collect();
        for &(from, role, to) in &automaton.edges {
            self.extension.has_universal |= roles.is_universal(role);
            let list = self.extension.propagations.entry(states[from]).or_default();
            list.push(Propagation { role, result: states[to] });
            list.sort_unstable();
        }
        states[0]
    }

    /// Each neighbour is made to have the filler or its complement, so that the count is right.
    fn at_most(&mut self, term: Term, cardinality: Cardinality) -> Vec<Rule> {
        if cardinality.is_data {
            self.program.data.ranges.checked(cardinality.filler, &mut self.gaps);
            return vec![Rule::Limits(term)];
        }
        let (terms, role) =
            (&self.program.terms, self.simple(cardinality.property, SimpleUse::Counting));
        let mut rules = vec![
            Rule::AtMost(role, self.concept(cardinality.filler, true)),
            Rule::Count(cardinality.count),
        ];
        if terms.name(cardinality.filler).is_none() {
            let outside = complement(cardinality.filler, &mut terms.interner());
            let either =
                terms.interner().apply(ClassOp::ObjectUnionOf, &[cardinality.filler, outside]);
            rules.extend(self.universal(cardinality.property, either, true));
        }
        rules
    }

    fn own_successor(&mut self, role: Term, holds: bool) -> Vec<Rule> {
        if holds {
            return vec![Rule::Loop(self.program.roles.property(role))];
        }
        let role = self.simple(role, SimpleUse::Loop);
        vec![Rule::Told(self.define(vec![Rule::NoLoop(role)]))]
    }

    fn no_value(&mut self, property: Term, range: Term) -> Vec<Rule> {
        let none = Cardinality { count: 0, property, filler: range, is_data: true };
        vec![Rule::Restricts(none.at_most(0, &mut self.program.terms.interner()))]
    }

    fn simple(&mut self, role: Term, usage: SimpleUse) -> Property {
        let (roles, property) = (&self.program.roles, self.program.roles.property(role));
        if !roles.is_simple(property) || roles.is_universal(property) {
            self.gaps.push(Obstacle::NonSimple(role, usage).into());
        }
        property
    }

    fn unsupported(&mut self, term: Term) -> Vec<Rule> {
        if let View::Apply(Op::Class(op), _) = self.program.terms.get(term) {
            self.gaps.push(Obstacle::PartialSuperclass(op).into());
        }
        Vec::new()
    }
}
