//! Nodes as entities and expressions (OWL 2 Mapping to RDF Graphs, 3.2.4). `None` means that the
//! node is not well formed.

use std::sync::atomic::Ordering;

use super::graph::{Form, Node};
use super::kinds::Traits;
use super::mapper::Mapper;
use super::vocabulary::Word;
use crate::limits::{MAX_EXPRESSION_SIZE, MAX_NESTING};
use crate::model::{ClassOp, Name, Op, Part, RangeOp, Term, deeper};

type Read<M> = fn(&mut M, Node) -> Option<Term>;

impl Mapper<'_> {
    /// The one object of a subject and predicate. Its triples are taken for the axiom in hand.
    #[inline]
    pub fn take(&mut self, subject: Node, word: Word) -> Option<Node> {
        let (graph, mut found) = (self.graph, None);
        for (at, triple) in
            graph.about(subject).filter(|(_, triple)| triple.predicate == word.node())
        {
            if found.replace(triple.object).is_some_and(|other| !graph.same(other, triple.object)) {
                return None;
            }
            self.taken.push(at);
        }
        found
    }

    /// The members of a list.
    pub fn cells(&mut self, head: Node) -> Option<Vec<Node>> {
        let (mut members, mut rest) = (Vec::new(), head);
        // Every cycle comes back to one of the cells remembered at doubling distances.
        let mut remembered = head;
        while rest != Word::Nil.node() {
            members.push(self.take(rest, Word::First)?);
            rest = self.take(rest, Word::Rest).filter(|next| *next != remembered)?;
            if members.len().is_power_of_two() {
                remembered = rest;
            }
        }
        Some(members)
    }

    pub fn list(&mut self, head: Node, read: Read<Self>) -> Option<Vec<Term>> {
        self.cells(head)?.into_iter().map(|member| read(self, member)).collect()
    }

    #[inline]
    pub fn entity(&mut self, node: Node, kind: Name) -> Option<Term> {
        let place = [Name::Class, Name::Iri].iter().position(|other| *other == kind);
        let Some(place) = place.filter(|_| node.form() == Form::Iri) else {
            return Some(self.sink.interner.name(kind, self.graph.iri(node)?));
        };
        let made = &self.shared.made[node.number()][place];
        if let Some(id) = made.load(Ordering::Acquire).checked_sub(1) {
            return Some(Term(id));
        }
        let term = self.sink.interner.name(kind, self.graph.iri(node)?);
        made.store(term.0 + 1, Ordering::Release);
        Some(term)
    }

    pub fn literal(&mut self, node: Node) -> Option<Term> {
        let (text, mut datatype) = self.graph.literal(node)?;
        if datatype != Term::STRING {
            datatype = self.sink.interner.copy(&self.graph.names, datatype);
        }
        Some(self.sink.interner.literal(text, datatype))
    }

    pub fn individual(&mut self, node: Node) -> Option<Term> {
        if node.is_blank() {
            Some(self.node(node))
        } else {
            self.entity(node, Name::NamedIndividual)
        }
    }

    /// Any node as it stands in an annotation.
    pub fn node(&mut self, node: Node) -> Term {
        let ground = self.entity(node, Name::Iri).or_else(|| self.literal(node));
        ground.unwrap_or_else(|| self.sink.anonymous(&self.graph.label(node)))
    }

    pub fn role(&mut self, node: Node) -> Option<Term> {
        if !node.is_blank() {
            return self.entity(node, Name::ObjectProperty);
        }
        let named = self.take(node, Word::InverseOf)?;
        let named = self.entity(named, Name::ObjectProperty)?;
        Some(self.sink.interner.apply(Part::ObjectInverseOf, &[named]))
    }

    pub fn data_property(&mut self, node: Node) -> Option<Term> {
        self.entity(node, Name::DataProperty)
    }

    pub fn class(&mut self, node: Node) -> Option<Term> {
        match node.word() {
            Some(Word::Resource) => Some(Term::THING),
            _ if node.is_blank() => self.nested(node, true, Self::class_constructor),
            _ => self.entity(node, Name::Class),
        }
    }

    pub fn data_range(&mut self, node: Node) -> Option<Term> {
        if node.is_blank() {
            self.nested(node, false, Self::range_constructor)
        } else {
            self.entity(node, Name::Datatype)
        }
    }

    /// Reads a blank node, and keeps its depth and size within the limits.
    fn nested(&mut self, node: Node, is_class: bool, read: Read<Self>) -> Option<Term> {
        // Only a node with a label can be shared, or contain itself.
        let key = (node.form() == Form::Labelled).then_some((node, is_class));
        let (term, (depth, size)) = match key.and_then(|key| self.expressions.get(&key)) {
            Some(known) => *known,
            None if self.depth > MAX_NESTING => (None, (self.depth, 0)),
            None => {
                self.expressions.extend(key.map(|key| (key, (None, (0, 0)))));
                let outer = std::mem::take(&mut self.extent);
                self.depth += 1;
                let term = deeper(|| read(self, node));
                self.depth -= 1;
                let (depth, size) = std::mem::replace(&mut self.extent, outer);
                let read = (term, (depth + 1, size + 1));
                self.expressions.extend(key.map(|key| (key, read)));
                self.recent.extend(key.filter(|_| term.is_some()));
                read
            }
        };
        self.extent = (self.extent.0.max(depth), self.extent.1.saturating_add(size));
        self.too_large |= depth > MAX_NESTING || size > MAX_EXPRESSION_SIZE;
        term.filter(|_| !self.too_large)
    }

    /// Applies a constructor to a list. OWL 1 allowed empty ones.
    fn of_list(
        &mut self,
        node: Node,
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
        node: Node,
        word: Word,
        op: impl Into<Op>,
        read: Read<Self>,
    ) -> Option<Term> {
        let operand = self.take(node, word)?;
        let operand = read(self, operand)?;
        Some(self.sink.interner.apply(op, &[operand]))
    }

    pub fn class_constructor(&mut self, node: Node) -> Option<Term> {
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

    pub fn class_by(&mut self, node: Node, word: Word) -> Option<Term> {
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

    fn restriction(&mut self, node: Node) -> Option<Term> {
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
            // A predicate that is not understood may be what qualifies the count.
            None if counts && self.has_unknown_predicate(node) => return None,
            None => Some(value).filter(|_| !counts && word != Word::HasSelf),
        };
        let is_data = word != Word::HasSelf && self.is_data_use(property, filler)?;
        let mut args =
            vec![if is_data { self.data_property(property)? } else { self.role(property)? }];
        let text = self.graph.literal(value).map_or("", |(text, _)| text.trim_ascii());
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

    fn has_unknown_predicate(&self, node: Node) -> bool {
        let known = Traits::ANNOTATION | Traits::DESCRIPTIVE;
        let mut predicates = self.graph.about(node).map(|(_, triple)| triple.predicate);
        predicates.any(|predicate| {
            predicate.word().is_none() && !self.kinds.traits(predicate).intersects(known)
        })
    }

    /// Whether a node is a data range, and not declared as a class as well.
    pub fn is_only_data_range(&self, node: Node) -> bool {
        self.kinds.is_data_range(node) && (node.is_blank() || !self.graph.is_a(node, Word::Class))
    }

    /// Whether the property is used as a data property with this filler. `None` if they do not fit.
    pub fn is_data_use(&self, property: Node, filler: Option<Node>) -> Option<bool> {
        let (data, object) = (
            self.kinds.is(property, Name::DataProperty),
            self.kinds.is(property, Name::ObjectProperty),
        );
        match filler {
            Some(filler) if self.kinds.is_data_range(filler) => match data || !object {
                true => Some(true),
                false => (!self.is_only_data_range(filler)).then_some(false),
            },
            // An undeclared filler of a data property is a datatype, unless it is plainly a class.
            Some(filler) if data && !object => {
                (!self.graph.is_a(filler, Word::Class) && filler.word().is_none()).then_some(true)
            }
            _ => Some(data && !object),
        }
    }

    pub fn range_constructor(&mut self, node: Node) -> Option<Term> {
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
                for holder in self.cells(head)? {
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
    fn facets(&mut self, holder: Node) -> Option<Vec<Term>> {
        let (graph, mut facets) = (self.graph, Vec::new());
        let is_facet = |predicate: Node| {
            predicate != Word::Type.node() && !self.kinds.is(predicate, Name::AnnotationProperty)
        };
        for (at, triple) in
            graph.about(holder).filter(|(_, triple)| is_facet(triple.predicate)).collect::<Vec<_>>()
        {
            let pair = [self.entity(triple.predicate, Name::Iri)?, self.literal(triple.object)?];
            facets.push(self.sink.interner.apply(Part::FacetRestriction, &pair));
            self.taken.push(at);
        }
        Some(facets).filter(|facets| !facets.is_empty())
    }
}
