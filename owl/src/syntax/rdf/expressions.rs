//! Nodes as entities and expressions (OWL 2 Mapping to RDF Graphs, 3.2.4). `None` means that the
//! node is not well formed.

use super::mapper::Mapper;
use super::vocabulary::Word;
use crate::model::{ClassOp, Name, Op, Part, RangeOp, Term, View, deeper};
use crate::syntax::fault::MAX_NESTING;

/// The most constructors that one expression may have when its shared nodes are written out.
const MAX_SIZE: usize = 1 << 24;

type Read<M> = fn(&mut M, Term) -> Option<Term>;

impl Mapper<'_> {
    /// The one object of a subject and predicate. Its triples count as read.
    pub fn take(&mut self, subject: Term, word: Word) -> Option<Term> {
        let mut found = None;
        for (at, triple) in
            self.graph.about(subject).filter(|(_, triple)| triple.predicate == word.node())
        {
            if found.replace(triple.object).is_some_and(|earlier| earlier != triple.object) {
                return None;
            }
            self.used.insert(at);
        }
        found
    }

    pub fn list(&mut self, head: Term, read: Read<Self>) -> Option<Vec<Term>> {
        let (mut members, mut rest) = (Vec::new(), head);
        // Every cycle comes back to one of the cells remembered at doubling distances.
        let mut remembered = head;
        while rest != Word::Nil.node() {
            let first = self.take(rest, Word::First)?;
            members.push(read(self, first)?);
            rest = self.take(rest, Word::Rest).filter(|next| *next != remembered)?;
            if members.len().is_power_of_two() {
                remembered = rest;
            }
        }
        Some(members)
    }

    pub fn entity(&mut self, node: Term, kind: Name) -> Option<Term> {
        Some(self.sink.interner.name(kind, self.graph.iri(node)?))
    }

    pub fn literal(&mut self, node: Term) -> Option<Term> {
        self.graph.is_literal(node).then(|| self.sink.interner.copy(&self.graph.nodes, node))
    }

    pub fn individual(&mut self, node: Term) -> Option<Term> {
        if self.graph.is_blank(node) {
            Some(self.sink.anonymous(&format!("b{}", node.0)))
        } else {
            self.entity(node, Name::NamedIndividual)
        }
    }

    pub fn role(&mut self, node: Term) -> Option<Term> {
        if !self.graph.is_blank(node) {
            return self.entity(node, Name::ObjectProperty);
        }
        let named = self.take(node, Word::InverseOf)?;
        let named = self.entity(named, Name::ObjectProperty)?;
        Some(self.sink.interner.apply(Part::ObjectInverseOf, &[named]))
    }

    pub fn data_property(&mut self, node: Term) -> Option<Term> {
        self.entity(node, Name::DataProperty)
    }

    pub fn class(&mut self, node: Term) -> Option<Term> {
        match Word::of(node) {
            Some(Word::Resource) => Some(Term::THING),
            _ if self.graph.is_blank(node) => self.nested(node, true, Self::class_constructor),
            _ => self.entity(node, Name::Class),
        }
    }

    pub fn data_range(&mut self, node: Term) -> Option<Term> {
        if self.graph.is_blank(node) {
            self.nested(node, false, Self::range_constructor)
        } else {
            self.entity(node, Name::Datatype)
        }
    }

    /// Reads a blank node once, and keeps its depth and size within the limits.
    fn nested(&mut self, node: Term, is_class: bool, read: Read<Self>) -> Option<Term> {
        let (term, (depth, size)) = match self.expressions.get(&(node, is_class)) {
            Some(known) => *known,
            None if self.depth > MAX_NESTING => (None, (self.depth, 0)),
            None => {
                // A node that contains itself finds this entry.
                self.expressions.insert((node, is_class), (None, (0, 0)));
                let outer = std::mem::take(&mut self.extent);
                self.depth += 1;
                let term = deeper(|| read(self, node));
                self.depth -= 1;
                let (depth, size) = std::mem::replace(&mut self.extent, outer);
                self.expressions.insert((node, is_class), (term, (depth + 1, size + 1)));
                (term, (depth + 1, size + 1))
            }
        };
        self.extent = (self.extent.0.max(depth), self.extent.1.saturating_add(size));
        self.too_large |= depth > MAX_NESTING || size > MAX_SIZE;
        term.filter(|_| !self.too_large)
    }

    /// Applies a constructor to a list. OWL 1 allowed empty ones.
    fn of_list(
        &mut self,
        node: Term,
        word: Word,
        op: impl Into<Op>,
        read: Read<Self>,
        empty: Option<Term>,
    ) -> Option<Term> {
        let head = self.take(node, word)?;
        let members = self.list(head, read)?;
        if members.is_empty() { empty } else { Some(self.sink.interner.apply(op, &members)) }
    }

    fn of_one(
        &mut self,
        node: Term,
        word: Word,
        op: impl Into<Op>,
        read: Read<Self>,
    ) -> Option<Term> {
        let operand = self.take(node, word)?;
        let operand = read(self, operand)?;
        Some(self.sink.interner.apply(op, &[operand]))
    }

    pub fn class_constructor(&mut self, node: Term) -> Option<Term> {
        let words = [
            Word::OnProperty,
            Word::OnProperties,
            Word::IntersectionOf,
            Word::UnionOf,
            Word::ComplementOf,
            Word::OneOf,
        ];
        let word = words.into_iter().find(|word| self.graph.has(node, *word))?;
        self.class_by(node, word)
    }

    pub fn class_by(&mut self, node: Term, word: Word) -> Option<Term> {
        match word {
            Word::IntersectionOf => self.of_list(
                node,
                word,
                ClassOp::ObjectIntersectionOf,
                Self::class,
                Some(Term::THING),
            ),
            Word::UnionOf => {
                self.of_list(node, word, ClassOp::ObjectUnionOf, Self::class, Some(Term::NOTHING))
            }
            Word::OneOf => self.of_list(
                node,
                word,
                ClassOp::ObjectOneOf,
                Self::individual,
                Some(Term::NOTHING),
            ),
            Word::ComplementOf => self.of_one(node, word, ClassOp::ObjectComplementOf, Self::class),
            _ => self.restriction(node),
        }
    }

    fn restriction(&mut self, node: Term) -> Option<Term> {
        use ClassOp::*;
        const FORMS: [(Word, ClassOp, ClassOp); 10] = [
            (Word::SomeValuesFrom, ObjectSomeValuesFrom, DataSomeValuesFrom),
            (Word::AllValuesFrom, ObjectAllValuesFrom, DataAllValuesFrom),
            (Word::HasValue, ObjectHasValue, DataHasValue),
            (Word::HasSelf, ObjectHasSelf, ObjectHasSelf),
            (Word::MinQualifiedCardinality, ObjectMinCardinality, DataMinCardinality),
            (Word::MaxQualifiedCardinality, ObjectMaxCardinality, DataMaxCardinality),
            (Word::QualifiedCardinality, ObjectExactCardinality, DataExactCardinality),
            (Word::MinCardinality, ObjectMinCardinality, DataMinCardinality),
            (Word::MaxCardinality, ObjectMaxCardinality, DataMaxCardinality),
            (Word::Cardinality, ObjectExactCardinality, DataExactCardinality),
        ];
        let (word, object_op, data_op) =
            FORMS.into_iter().find(|(word, ..)| self.graph.has(node, *word))?;
        let value = self.take(node, word)?;
        let counts = !matches!(
            word,
            Word::SomeValuesFrom | Word::AllValuesFrom | Word::HasValue | Word::HasSelf
        );
        if let Some(head) = self
            .take(node, Word::OnProperties)
            .filter(|_| matches!(word, Word::SomeValuesFrom | Word::AllValuesFrom))
        {
            let mut args =
                self.list(head, Self::data_property).filter(|properties| !properties.is_empty())?;
            args.push(self.data_range(value)?);
            return Some(self.sink.interner.apply(data_op, &args));
        }
        let property = self.take(node, Word::OnProperty)?;
        let filler = match [Word::OnClass, Word::OnDataRange]
            .into_iter()
            .find(|word| counts && self.graph.has(node, *word))
        {
            Some(word) => Some(self.take(node, word)?),
            None if matches!(
                word,
                Word::MinQualifiedCardinality
                    | Word::MaxQualifiedCardinality
                    | Word::QualifiedCardinality
            ) =>
            {
                return None;
            }
            None => Some(value).filter(|_| !counts && word != Word::HasSelf),
        };
        let is_data = word != Word::HasSelf && self.is_data_use(property, filler)?;
        let mut args =
            vec![if is_data { self.data_property(property)? } else { self.role(property)? }];
        let text = self.graph.nodes.text(value).trim_ascii();
        match (word, filler, is_data) {
            (Word::HasSelf, ..) => ["true", "1"].contains(&text).then_some(())?,
            (Word::HasValue, _, true) => args.push(self.literal(value)?),
            (Word::HasValue, _, false) => args.push(self.individual(value)?),
            (_, Some(range), true) => args.push(self.data_range(range)?),
            (_, Some(class), false) => args.push(self.class(class)?),
            (_, None, _) => args.push(if is_data { Term::LITERAL } else { Term::THING }),
        }
        if counts {
            args.insert(0, self.sink.interner.count(text.parse().ok()?));
        }
        Some(self.sink.interner.apply(if is_data { data_op } else { object_op }, &args))
    }

    /// Whether the property is used as a data property with this filler. `None` if they do not fit.
    pub fn is_data_use(&self, property: Term, filler: Option<Term>) -> Option<bool> {
        let (data, object) = (
            self.kinds.is(property, Name::DataProperty),
            self.kinds.is(property, Name::ObjectProperty),
        );
        match filler {
            Some(filler) if self.kinds.is_data_range(filler) => (data || !object).then_some(true),
            // An undeclared filler of a data property is a datatype, unless it is plainly a class.
            Some(filler) if data && !object => (!self.graph.is_a(filler, Word::Class)
                && Word::of(filler).is_none())
            .then_some(true),
            _ => Some(data && !object),
        }
    }

    pub fn range_constructor(&mut self, node: Term) -> Option<Term> {
        let words = [
            Word::OnDatatype,
            Word::IntersectionOf,
            Word::UnionOf,
            Word::DatatypeComplementOf,
            Word::ComplementOf,
            Word::OneOf,
        ];
        match words.into_iter().find(|word| self.graph.has(node, *word))? {
            word @ Word::IntersectionOf => self.of_list(
                node,
                word,
                RangeOp::DataIntersectionOf,
                Self::data_range,
                Some(Term::LITERAL),
            ),
            word @ (Word::UnionOf | Word::OneOf) => {
                let empty =
                    Some(self.sink.interner.apply(RangeOp::DataComplementOf, &[Term::LITERAL]));
                let (op, read): (RangeOp, Read<Self>) = if word == Word::OneOf {
                    (RangeOp::DataOneOf, Self::literal)
                } else {
                    (RangeOp::DataUnionOf, Self::data_range)
                };
                self.of_list(node, word, op, read, empty)
            }
            Word::OnDatatype => {
                let (base, head) =
                    (self.take(node, Word::OnDatatype)?, self.take(node, Word::WithRestrictions)?);
                let mut args = vec![self.entity(base, Name::Datatype)?];
                for holder in self.list(head, |_, holder| Some(holder))? {
                    args.extend(self.facets(holder)?);
                }
                Some(if args.len() == 1 {
                    args[0]
                } else {
                    self.sink.interner.apply(RangeOp::DatatypeRestriction, &args)
                })
            }
            word => self.of_one(node, word, RangeOp::DataComplementOf, Self::data_range),
        }
    }

    /// The facets on one member of `owl:withRestrictions`. Some files put two on one.
    fn facets(&mut self, holder: Term) -> Option<Vec<Term>> {
        let (graph, mut facets) = (self.graph, Vec::new());
        let is_facet = |predicate: Term| {
            predicate != Word::Type.node() && !self.kinds.is(predicate, Name::AnnotationProperty)
        };
        for (at, triple) in
            graph.about(holder).filter(|(_, triple)| is_facet(triple.predicate)).collect::<Vec<_>>()
        {
            let pair = [self.entity(triple.predicate, Name::Iri)?, self.literal(triple.object)?];
            facets.push(self.sink.interner.apply(Part::FacetRestriction, &pair));
            self.used.insert(at);
        }
        Some(facets).filter(|facets| !facets.is_empty())
    }

    /// The subject or the value of an annotation.
    pub fn annotation_term(&mut self, node: Term) -> Option<Term> {
        match self.graph.nodes.get(node) {
            View::Name(Name::Iri, _) => self.entity(node, Name::Iri),
            View::Name(..) => self.individual(node),
            _ => self.literal(node),
        }
    }
}
