//! From OBO Graphs to OWL. All graphs of a document are merged, and the first names it.

mod meta;

use rayon::prelude::*;
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::value::RawValue;

use super::schema::{
    self, Chain, Definition, Document, DomainRange, Edge, EquivalentNodes, LISTS, List, Meta, Node,
};
use super::{OWL_AXIOMS, expand};
use crate::model::vocabulary::OBO;
use crate::model::{AxiomKind, Block, ClassOp, Name, Part, Position, Term};
use crate::monitor::Monitor;
use crate::syntax::fault::{Fault, Lines, Parsed};
use crate::syntax::functional;
use crate::syntax::obo::ids::Ids;
use crate::syntax::pieces::Cutter;
use crate::syntax::sink::{Content, Sink, Target};

use AxiomKind::*;

/// The members of a list that one task reads.
const CHUNK: usize = 1024;

/// Parses a part of the text.
fn parse<'a, T: Deserialize<'a>>(text: &str, part: &'a str) -> Parsed<T> {
    serde_json::from_str(part).map_err(|error| {
        let line: usize =
            part.split_inclusive('\n').take(error.line().saturating_sub(1)).map(str::len).sum();
        let message = error.to_string();
        let cause = message.rsplit_once(" at line ").map_or(&*message, |(cause, _)| cause);
        Fault::at(
            offset(text, part) + line + error.column().saturating_sub(1),
            format!("malformed OBO Graphs: {cause}"),
        )
    })
}

fn offset(text: &str, part: &str) -> usize {
    part.as_ptr().addr() - text.as_ptr().addr()
}

/// The kind of each node that says it.
type Kinds = FxHashMap<String, Name>;

struct Reader<'a> {
    text: &'a str,
    sink: Sink<'a>,
    ids: &'a Ids,
    kinds: &'a Kinds,
    /// Where the member in hand stands.
    offset: usize,
    position: Position,
    declared: Vec<(String, Name)>,
}

pub fn read(text: &str, target: Target<'_>) -> Parsed<Content> {
    let (document, ids, none) =
        (parse::<Document<'_>>(text, text)?, Ids::of_ontology(None), Kinds::default());
    let mut whole = Reader::new(text, target, &ids, &none);
    whole.sink.content.header.prefixes.insert("obo", OBO);
    let mut members: Vec<(List, &RawValue, Position)> = Vec::new();
    let mut fields: Vec<(usize, &String, &RawValue)> = (document.graphs.iter().enumerate())
        .flat_map(|(nth, graph)| graph.iter().map(move |(key, value)| (nth, key, *value)))
        .collect();
    fields.sort_by_key(|(.., value)| offset(text, value.get()));
    let mut lines = Lines::new(text);
    for (nth, key, value) in
        fields.into_iter().filter(|(.., value)| !["null", "[]"].contains(&value.get()))
    {
        (whole.offset, whole.position) =
            (offset(text, value.get()), lines.position(offset(text, value.get())));
        match (LISTS.iter().find(|(_, name)| name == key), key.as_str()) {
            (Some((list, _)), _) => {
                let all: Vec<&RawValue> = parse(text, value.get())?;
                members.extend(
                    all.into_iter()
                        .map(|json| (*list, json, lines.position(offset(text, json.get())))),
                );
            }
            (_, "id") if nth == 0 => {
                whole.sink.content.header.iri =
                    Some(parse::<String>(text, value.get())?).filter(|iri| !iri.is_empty())
            }
            (_, "meta") => whole.header(parse(text, value.get())?, nth == 0)?,
            (_, "id" | "lbl") => {}
            (_, other) => whole.sink.content.lose(whole.position, format!("\"{other}\"")),
        }
    }
    let (mut content, mut kinds) = (whole.sink.content, Kinds::default());
    content.header.version.take_if(|_| content.header.iri.is_none());
    // What an edge means depends on the kinds of its nodes.
    let (nodes, others): (Vec<_>, Vec<_>) =
        members.into_iter().partition(|(list, ..)| *list == List::Nodes);
    for members in [nodes, others] {
        let read = |chunk: &[(List, &RawValue, Position)]| {
            let mut reader = Reader::new(text, target, &ids, &kinds);
            for (list, value, position) in chunk {
                (reader.offset, reader.position) = (offset(text, value.get()), *position);
                reader.member(*list, value.get())?;
            }
            Ok((reader.sink.content, reader.declared))
        };
        for piece in members.par_chunks(CHUNK).map(read).collect::<Vec<Parsed<_>>>() {
            let (piece, declared) = piece?;
            content.append(piece, Position::START);
            kinds.extend(declared);
        }
    }
    Ok(content)
}

impl<'a> Reader<'a> {
    fn new(text: &'a str, target: Target<'a>, ids: &'a Ids, kinds: &'a Kinds) -> Self {
        Reader {
            text,
            sink: Sink::new(target),
            ids,
            kinds,
            offset: 0,
            position: Position::START,
            declared: Vec::new(),
        }
    }

    fn name(&mut self, kind: Name, id: &str) -> Parsed<Term> {
        if id.is_empty() {
            return Err(Fault::at(self.offset, "expected an id that this object lacks"));
        }
        Ok(match id.starts_with("_:") && matches!(kind, Name::NamedIndividual | Name::Iri) {
            true => self.sink.anonymous(id),
            false => self.sink.interner.name(kind, &expand(self.ids, id)),
        })
    }

    fn names(&mut self, kind: Name, ids: &[schema::Text<'_>]) -> Parsed<Vec<Term>> {
        ids.iter().map(|id| self.name(kind, id)).collect()
    }

    fn kind(&self, id: &str) -> Option<Name> {
        self.kinds.get(&*expand(self.ids, id)).copied()
    }

    fn axiom(&mut self, kind: AxiomKind, args: &[Term], meta: &Meta<'_>) -> Parsed<()> {
        let annotations = self.annotations(meta)?;
        self.sink.axiom(kind, args, &annotations, self.position);
        Ok(())
    }

    fn header(&mut self, mut meta: Meta<'_>, is_first: bool) -> Parsed<()> {
        for value in meta.basic_property_values.extract_if(.., |value| value.pred == OWL_AXIOMS) {
            let embedded = functional::read(
                &value.val.unwrap_or_default(),
                self.sink.target,
                Cutter::new(&Monitor::default()),
            );
            let embedded = embedded.map_err(|fault| {
                Fault::at(self.offset, format!("in `owl-axioms`, {}", fault.message))
            })?;
            for axiom in embedded.blocks.iter().flat_map(Block::iter) {
                self.sink.push(axiom, self.position);
            }
            self.sink.content.header.imports.extend(embedded.header.imports);
        }
        if is_first {
            self.sink.content.header.annotations = self.annotations(&meta)?;
            self.sink.content.header.version =
                Some(meta.version.into_owned()).filter(|text| !text.is_empty());
        }
        Ok(())
    }

    fn member(&mut self, list: List, text: &str) -> Parsed<()> {
        use Name::{Class, ObjectProperty};
        match list {
            List::Nodes => self.node(parse(self.text, text)?),
            List::Edges => self.edge(&parse(self.text, text)?, text),
            List::Equivalences => {
                let EquivalentNodes { node_ids, meta } = parse(self.text, text)?;
                let (axiom, kind) = match node_ids.iter().find_map(|id| self.kind(id)) {
                    _ if node_ids.is_empty() => return Ok(()),
                    Some(ObjectProperty) => (EquivalentObjectProperties, ObjectProperty),
                    _ => (EquivalentClasses, Class),
                };
                self.names(kind, &node_ids).and_then(|members| self.axiom(axiom, &members, &meta))
            }
            List::Definitions => {
                let Definition { defined_class_id, genus_ids, restrictions, meta } =
                    parse(self.text, text)?;
                let mut parts = self.names(Class, &genus_ids)?;
                for restriction in restrictions {
                    parts.push(self.restriction(
                        ClassOp::ObjectSomeValuesFrom,
                        &restriction.property_id,
                        &restriction.filler_id,
                    )?);
                }
                // Such a definition has lost what the graph could not hold.
                if parts.len() < 2 {
                    return self.unread(text);
                }
                let args = [
                    self.name(Class, &defined_class_id)?,
                    self.sink.interner.apply(ClassOp::ObjectIntersectionOf, &parts),
                ];
                self.axiom(EquivalentClasses, &args, &meta)
            }
            List::DomainsAndRanges => self.domain_and_range(parse(self.text, text)?),
            List::Chains => {
                let Chain { predicate_id, chain_predicate_ids, meta } = parse(self.text, text)?;
                if chain_predicate_ids.is_empty() {
                    return Err(Fault::at(self.offset, "expected chainPredicateIds in a chain"));
                }
                let links = self.names(ObjectProperty, &chain_predicate_ids)?;
                let args = [
                    self.sink.interner.apply(Part::ObjectPropertyChain, &links),
                    self.name(ObjectProperty, &predicate_id)?,
                ];
                self.axiom(SubObjectPropertyOf, &args, &meta)
            }
        }
    }

    fn restriction(&mut self, op: ClassOp, property: &str, filler: &str) -> Parsed<Term> {
        let args = [self.name(Name::ObjectProperty, property)?, self.name(Name::Class, filler)?];
        Ok(self.sink.interner.apply(op, &args))
    }

    fn domain_and_range(&mut self, domain_range: DomainRange<'_>) -> Parsed<()> {
        let (axioms, property, filler) = match self.kind(&domain_range.predicate_id) {
            Some(Name::AnnotationProperty) => (
                [AnnotationPropertyDomain, AnnotationPropertyRange],
                Name::AnnotationProperty,
                [Name::Iri; 2],
            ),
            Some(Name::DataProperty) => (
                [DataPropertyDomain, DataPropertyRange],
                Name::DataProperty,
                [Name::Class, Name::Datatype],
            ),
            _ => (
                [ObjectPropertyDomain, ObjectPropertyRange],
                Name::ObjectProperty,
                [Name::Class; 2],
            ),
        };
        let property = self.name(property, &domain_range.predicate_id)?;
        for (at, ids) in
            [&domain_range.domain_class_ids, &domain_range.range_class_ids].into_iter().enumerate()
        {
            for class in self.names(filler[at], ids)? {
                self.axiom(axioms[at], &[property, class], &Meta::default())?;
            }
        }
        for edge in &domain_range.all_values_from_edges {
            let args = [
                self.name(Name::Class, &edge.sub)?,
                self.restriction(ClassOp::ObjectAllValuesFrom, &edge.pred, &edge.obj)?,
            ];
            self.axiom(SubClassOf, &args, &edge.meta)?;
        }
        Ok(())
    }

    fn node(&mut self, node: Node<'_>) -> Parsed<()> {
        let kind = match (&*node.r#type, &*node.property_type) {
            _ if node.id.starts_with("_:") => None,
            ("CLASS", _) => Some(Name::Class),
            ("INDIVIDUAL", _) => Some(Name::NamedIndividual),
            ("PROPERTY", "OBJECT") => Some(Name::ObjectProperty),
            ("PROPERTY", "DATA") => Some(Name::DataProperty),
            ("PROPERTY", "ANNOTATION") => Some(Name::AnnotationProperty),
            _ => None,
        };
        if let Some(kind) = kind {
            let entity = self.name(kind, &node.id)?;
            self.sink.axiom(Declaration, &[entity], &[], self.position);
            self.declared.push((self.sink.target.terms.text(entity).to_owned(), kind));
        }
        if self.sink.keeps_labels() {
            let (subject, mut annotations) =
                (self.name(Name::Iri, &node.id)?, self.annotations(&node.meta)?);
            if !node.lbl.is_empty() {
                annotations.push(self.text_annotation("name", &node.lbl, &[])?);
            }
            for args in
                annotations.into_iter().map(|annotation| self.sink.target.terms.args(annotation))
            {
                self.sink.axiom(
                    AnnotationAssertion,
                    &[args[0], subject, args[1]],
                    &args[2..],
                    self.position,
                );
            }
        }
        Ok(())
    }

    fn edge(&mut self, edge: &Edge<'_>, text: &str) -> Parsed<()> {
        use Name::{AnnotationProperty, Class, DataProperty, NamedIndividual, ObjectProperty};
        let [sub, pred, obj] = [&edge.sub, &edge.pred, &edge.obj].map(|id| self.kind(id));
        let (axiom, kinds) = match (&*edge.pred, sub.or(obj)) {
            (schema::IS_A | schema::SUB_PROPERTY_OF, Some(AnnotationProperty)) => {
                (SubAnnotationPropertyOf, [AnnotationProperty; 2])
            }
            (schema::IS_A | schema::SUB_PROPERTY_OF, Some(DataProperty)) => {
                (SubDataPropertyOf, [DataProperty; 2])
            }
            (schema::IS_A, Some(ObjectProperty)) | (schema::SUB_PROPERTY_OF, _) => {
                (SubObjectPropertyOf, [ObjectProperty; 2])
            }
            (schema::IS_A, _) => (SubClassOf, [Class; 2]),
            (schema::INVERSE_OF, _) => (InverseObjectProperties, [ObjectProperty; 2]),
            (schema::TYPE, _) => {
                let args = [self.name(Class, &edge.obj)?, self.name(NamedIndividual, &edge.sub)?];
                return self.axiom(ClassAssertion, &args, &edge.meta);
            }
            (_, kind) => {
                let is_anonymous = edge.sub.starts_with("_:") || edge.obj.starts_with("_:");
                let (axiom, property, ends) = match (pred, kind) {
                    (Some(AnnotationProperty), _) => {
                        (AnnotationAssertion, AnnotationProperty, Name::Iri)
                    }
                    (None | Some(ObjectProperty), _)
                        if kind == Some(NamedIndividual) || is_anonymous =>
                    {
                        (ObjectPropertyAssertion, ObjectProperty, NamedIndividual)
                    }
                    (None | Some(ObjectProperty), None | Some(Class))
                        if matches!(obj, None | Some(Class)) =>
                    {
                        let args = [
                            self.name(Class, &edge.sub)?,
                            self.restriction(ClassOp::ObjectSomeValuesFrom, &edge.pred, &edge.obj)?,
                        ];
                        return self.axiom(SubClassOf, &args, &edge.meta);
                    }
                    // It could be about classes or about individuals.
                    _ => return self.unread(text),
                };
                let args = [
                    self.name(property, &edge.pred)?,
                    self.name(ends, &edge.sub)?,
                    self.name(ends, &edge.obj)?,
                ];
                return self.axiom(axiom, &args, &edge.meta);
            }
        };
        let args = [self.name(kinds[0], &edge.sub)?, self.name(kinds[1], &edge.obj)?];
        self.axiom(axiom, &args, &edge.meta)
    }

    /// Notes an object whose meaning is in doubt.
    fn unread(&mut self, text: &str) -> Parsed<()> {
        let words: Vec<&str> = text.split_whitespace().collect();
        self.sink.content.lose(self.position, words.join(" "));
        Ok(())
    }
}
