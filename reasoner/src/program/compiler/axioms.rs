//! The rules of each kind of axiom, or the gap that it leaves.
//!
//! The match over `AxiomKind` has no default, so a new kind does not compile until it is classed here.

use eland_owl::model::{Axiom, AxiomId, AxiomKind, ClassOp, Op, Part, Term, View, uninverted};

use super::Compiler;
use crate::gap::{Cause, Obstacle, SimpleUse};
use crate::program::construct::implicit;
use crate::program::hierarchy::Property;
use crate::program::rules::{Concept, Flags, Key, Rule, Swrl, Visits};
use crate::program::schema::inclusion;
use crate::program::shape::Polarity::Positive;

/// Up to this many disjoint classes are paired off.
const FEW: usize = 4;

impl<'a> Compiler<'_, 'a> {
    pub fn axiom(&mut self, id: AxiomId, axiom: Axiom<'_>) {
        let gaps = self.batch.gaps.len();
        self.batch.logical_axioms += usize::from(axiom.kind.is_logical());
        self.translate(id, axiom);
        for gap in self.batch.gaps[gaps..].iter_mut() {
            gap.causes.push(Cause::Axiom(id));
        }
    }

    fn translate(&mut self, id: AxiomId, axiom @ Axiom { kind, args, .. }: Axiom<'_>) {
        use AxiomKind::*;
        let terms = self.terms;
        match kind {
            AnnotationAssertion
            | SubAnnotationPropertyOf
            | AnnotationPropertyDomain
            | AnnotationPropertyRange => {}
            Declaration => self.mention(args[0]),

            SubClassOf => self.subclass(args[0], args[1]),
            ClassAssertion => self.subclass(args[1], args[0]),
            EquivalentClasses | SameIndividual => self.equivalent(args),
            DisjointClasses | DifferentIndividuals => self.disjoint(args),
            DisjointUnion => {
                args[1..].iter().for_each(|part| self.subclass(*part, args[0]));
                self.disjoint(&args[1..]);
                match implicit(axiom, terms) {
                    Some(union) if self.is_full() || args.len() == 2 => {
                        self.subclass(args[0], union)
                    }
                    _ => self.note(Obstacle::IgnoredUnion),
                }
            }

            // The schema pass has taken these in.
            SubObjectPropertyOf | TransitiveObjectProperty => {
                let (links, head) = inclusion(terms, args);
                self.named_roles(&[&links[..], &[head]].concat());
            }
            EquivalentObjectProperties => self.named_roles(args),
            SubDataPropertyOf => {
                self.mention(args[1]);
                self.ordinary_data_properties(kind, &args[..1]);
            }
            EquivalentDataProperties | DisjointDataProperties | FunctionalDataProperty => {
                self.ordinary_data_properties(kind, args)
            }
            DataPropertyRange => {
                self.ordinary_data_properties(kind, &args[..1]);
                self.data.ranges.checked(args[1], &mut self.batch.gaps);
            }
            DatatypeDefinition => self.definition(args[0], args[1]),

            ObjectPropertyDomain | ObjectPropertyRange => {
                self.domain_or_range(args[0], args[1], kind == ObjectPropertyRange)
            }
            DataPropertyDomain => {
                self.visit(args[1], Positive);
                let (property, domain) = (self.data_property(args[0]), self.leading_to(args[1]));
                match args[0] {
                    Term::TOP_DATA => self.rule(Concept::THING, Rule::Told(domain)),
                    _ => self.batch.domains.push((property, domain)),
                }
            }
            ReflexiveObjectProperty => {
                let (looped, role) = (self.helper(), self.role(uninverted(terms, args[0]).0));
                self.rule(Concept::THING, Rule::Told(looped));
                self.add_loop(looped, role);
            }
            IrreflexiveObjectProperty => {
                let name = uninverted(terms, args[0]).0;
                let role = self.role(name);
                self.batch.loops.push((role, Concept::NOTHING));
                self.note_loop(name);
            }
            HasKey => self.key(id, args),

            ObjectPropertyAssertion | NegativeObjectPropertyAssertion => {
                self.relation(args, kind == ObjectPropertyAssertion)
            }
            DataPropertyAssertion | NegativeDataPropertyAssertion => {
                let (individual, property) = (self.named(args[1]), self.data_property(args[0]));
                match (kind, args[0]) {
                    (DataPropertyAssertion, _) => {
                        self.rule(individual, Rule::Value(property, args[2]))
                    }
                    (_, Term::TOP_DATA) => self.told(individual, Term::NOTHING),
                    _ => {
                        self.rule(individual, Rule::NoValue(property, args[2]));
                        self.batch.restricted.push(property);
                    }
                }
            }

            DisjointObjectProperties
            | InverseObjectProperties
            | FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty => self.characteristic(axiom),
            DLSafeRule => self.swrl(Swrl { axiom: id, body: args[0], head: args[1] }),
        }
    }

    /// The schema pass has taken in all but functionality, which is a domain of `max 1`.
    fn characteristic(&mut self, axiom @ Axiom { kind, args, .. }: Axiom<'_>) {
        args.iter().for_each(|arg| self.mention(*arg));
        if !self.is_full() {
            return self.note(Obstacle::IgnoredAxiom(kind));
        }
        self.batch.is_beyond = true;
        if let Some(bound) = implicit(axiom, self.terms) {
            self.domain_or_range(
                args[0],
                bound,
                kind == AxiomKind::InverseFunctionalObjectProperty,
            );
        } else if let AxiomKind::DisjointObjectProperties | AxiomKind::AsymmetricObjectProperty =
            kind
        {
            for role in args.iter() {
                self.must_be_simple(*role, SimpleUse::Disjointness);
            }
        }
    }

    /// A rule is never applied. The stage beyond EL checks that it would add nothing.
    fn swrl(&mut self, rule: Swrl) {
        let terms = self.terms;
        self.mention(rule.body);
        self.mention(rule.head);
        if !self.is_full() {
            return self.note(Obstacle::IgnoredSwrl);
        }
        for atom in terms.args(rule.body) {
            if let View::Apply(Op::Part(Part::ClassAtom), &[class, _]) = terms.get(*atom) {
                self.require(class);
            }
        }
        for atom in [rule.body, rule.head].into_iter().flat_map(|atoms| terms.args(atoms)) {
            if let View::Apply(Op::Part(Part::DataPropertyAtom), &[property, ..]) = terms.get(*atom)
            {
                let property = self.data_property(property);
                self.batch.restricted.push(property);
            }
        }
        self.batch.is_beyond = true;
        self.batch.swrl.push(rule);
    }

    fn subclass(&mut self, sub: Term, sup: Term) {
        let concept = self.require(sub);
        // A conjunction on the right needs no concept of its own.
        for part in self.conjuncts(sup).unwrap_or(&[sup]) {
            self.visit(*part, Positive);
            self.told(concept, *part);
            self.note_inclusion(sub, *part);
        }
    }

    fn equivalent(&mut self, members: &[Term]) {
        self.mention_if_alone(members);
        for member in &members[1..] {
            for (sub, sup) in [(members[0], *member), (*member, members[0])] {
                let concept = self.require(sub);
                self.visit(sup, Positive);
                self.told(concept, sup);
                self.note_inclusion(sub, sup);
                self.note_definition(sub, sup, members.len() == 2);
            }
        }
    }

    /// Whether the term has been mentioned as a class or as an individual.
    fn kind(&self, term: Term) -> Flags {
        self.flags(term) & (Flags::CLASS | Flags::NOMINAL)
    }

    fn note_inclusion(&mut self, sub: Term, sup: Term) {
        if !self.kind(sub).is_empty()
            && self.kind(sub) == self.kind(sup)
            && sub.min(sup) >= Term::FIRST
        {
            let inclusion = (self.concept(sub), self.concept(sup));
            self.batch.inclusions.push(inclusion);
        }
    }

    fn note_definition(&mut self, class: Term, expression: Term, is_pair: bool) {
        if class < Term::FIRST
            || self.kind(class) != Flags::CLASS
            || !self.kind(expression).is_empty()
        {
            return;
        }
        let sides = [expression, class].map(|side| self.concept(side));
        self.batch.definitions.push(sides.into());
        let conjuncts = self.conjuncts(expression);
        conjuncts.into_iter().flatten().for_each(|part| self.note_inclusion(class, *part));
        for side in sides {
            let is_again = self.symbols.visit(side, Visits::DEFINED).contains(Visits::DEFINED);
            if is_again || !is_pair || conjuncts.is_none() {
                self.symbols.visit(side, Visits::APART);
            }
        }
    }

    fn conjuncts(&self, class: Term) -> Option<&'a [Term]> {
        match self.kind(class).is_empty().then(|| self.terms.get(class)) {
            Some(View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts)) => Some(parts),
            _ => None,
        }
    }

    fn mention_if_alone(&mut self, members: &[Term]) {
        if let [only] = members {
            self.mention(*only);
        }
    }

    /// Many members are each told the bits of their place in the list, and the two values of each
    /// bit clash. That takes n log n rules where pairs would take n².
    fn disjoint(&mut self, members: &[Term]) {
        let members: Vec<Concept> = members.iter().map(|member| self.require(*member)).collect();
        if members.len() <= FEW {
            for (place, member) in members.iter().enumerate() {
                for earlier in members[..place].iter() {
                    self.clash(*earlier, *member);
                }
            }
            return;
        }
        for bit in 0..=(members.len() - 1).ilog2() {
            let values = [self.helper(), self.helper()];
            self.clash(values[0], values[1]);
            for (place, member) in members.iter().enumerate() {
                self.rule(*member, Rule::Told(values[place >> bit & 1]));
            }
        }
    }

    fn named_roles(&mut self, roles: &[Term]) {
        roles.iter().for_each(|role| self.mention(*role));
        match roles.iter().any(|role| uninverted(self.terms, *role).1) {
            true if self.is_full() => self.batch.is_beyond = true,
            true => self.note(Obstacle::IgnoredInverse),
            false => {}
        }
    }

    fn ordinary_data_properties(&mut self, kind: AxiomKind, properties: &[Term]) {
        properties.iter().for_each(|property| self.mention(*property));
        if properties.contains(&Term::TOP_DATA) {
            self.note(Obstacle::TopDataProperty(kind));
        }
    }

    fn definition(&mut self, datatype: Term, range: Term) {
        let [defined, given] = [datatype, range].map(|term| self.data.ranges.get(term));
        let same = defined == given
            || defined.is_subset(&given) == Some(true) && given.is_subset(&defined) == Some(true);
        if !same {
            self.note(Obstacle::RedefinedDatatype);
        }
        self.data.ranges.checked(range, &mut self.batch.gaps);
    }

    fn domain_or_range(&mut self, role: Term, class: Term, is_range: bool) {
        self.visit(class, Positive);
        let (role, inverted) = uninverted(self.terms, role);
        let role = self.role(role);
        if self.roles.is_universal(role) {
            self.told(Concept::THING, class);
        } else if self.is_full() {
            self.domain(if is_range == inverted { role } else { role.inverse() }, class);
        } else if is_range == inverted {
            let domain = self.leading_to(class);
            self.existential(role, Concept::THING, domain);
        }
    }

    fn key(&mut self, axiom: AxiomId, args: &[Term]) {
        let [objects, values] = [args[1], args[2]].map(|list| self.terms.args(list));
        let class = self.require(args[0]);
        self.named_roles(objects);
        self.ordinary_data_properties(AxiomKind::HasKey, values);
        let objects = objects.iter().map(|role| self.role(*role)).collect();
        let values: Vec<Property> =
            values.iter().map(|property| self.data_property(*property)).collect();
        self.batch.restricted.extend(&values);
        self.batch.keys.push(Key { axiom, class, objects, values });
    }

    fn relation(&mut self, args: &[Term], holds: bool) {
        let (role, inverted) = uninverted(self.terms, args[0]);
        let (role, [from, to]) =
            (self.role(role), if inverted { [args[2], args[1]] } else { [args[1], args[2]] });
        let (subject, object) = (self.named(from), self.named(to));
        if holds {
            self.visit(to, Positive);
            self.rule(subject, Rule::Link(role, object));
            self.give_ranges(object, role);
        } else {
            let related = self.helper();
            self.existential(role, object, related);
            self.clash(subject, related);
        }
    }
}
