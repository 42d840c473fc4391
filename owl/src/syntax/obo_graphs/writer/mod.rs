//! An ontology as one graph, with a line for each node and each edge. What a graph has no place for
//! goes into one annotation, as in OBO.

mod meta;

use rayon::prelude::*;
use serde::Serialize;

use super::schema::{
    self, Chain, Definition, DomainRange, Edge, EquivalentNodes, LISTS, List, Meta, Node,
    Restriction, Text, Value,
};
use super::{OWL_AXIOMS, expand};
use crate::error::Result;
use crate::model::{AxiomKind, ClassOp, Name, Op, Order, Statement, Term, View};
use crate::syntax::functional::writer::embedded;
use crate::syntax::manuscript::{Losses, Manuscript, stream};
use crate::syntax::notes::Notes;
use crate::syntax::obo::ids::Ids;
use crate::workers::Emit;

pub use crate::syntax::functional::writer::LIMITS;

const EMBEDDED: &str = "what a graph has no place for is put in an owl-axioms annotation, which other tools do not read";

/// A member of one of the lists.
#[derive(Serialize)]
#[serde(untagged)]
enum Member<'a> {
    Node(Node<'a>),
    Edge(Edge<'a>),
    Equivalence(EquivalentNodes<'a>),
    Definition(Definition<'a>),
    DomainRange(DomainRange<'a>),
    Chain(Chain<'a>),
}

/// What one frame becomes.
struct Translation<'a> {
    manuscript: &'a Manuscript<'a>,
    ids: &'a Ids,
    members: Vec<(List, Member<'a>)>,
    limits: DomainRange<'a>,
    embedded: Vec<&'a Statement>,
    /// What is lost, each with the place of its statement in the frame.
    notes: Vec<(&'static str, usize)>,
    at: usize,
}

fn json(value: &impl Serialize) -> String {
    serde_json::to_string(value).unwrap_or_default()
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let (header, ids) = (manuscript.header(), Ids::of_ontology(None));
    let subject = |statement: &Statement| manuscript.subject(statement);
    let statements = manuscript.by_subject(subject);
    let frames = manuscript.frames(&statements, subject);
    let survey = |frame: &&[&Statement]| {
        let translation = Translation::new(manuscript, &ids).frame(frame, None);
        let lists =
            translation.members.iter().fold(0u8, |lists, (list, _)| lists | 1 << *list as u8);
        (
            lists,
            translation.embedded.into_iter().cloned().collect::<Vec<Statement>>(),
            translation.notes,
        )
    };
    let (mut lists, mut leftovers, mut notes) = (Vec::new(), Vec::new(), Notes::default());
    for (frame, (byte, embedded, noted)) in
        frames.par_iter().map(survey).collect::<Vec<_>>().into_iter().enumerate()
    {
        lists.push(byte);
        leftovers.extend(embedded);
        noted.into_iter().for_each(|(message, at)| notes.add(message, (frame, at)));
    }
    losses.merge(notes, |(frame, at): (usize, usize)| manuscript.show(frames[frame][at]));

    let (annotations, mut translation) =
        (manuscript.annotations(), Translation::new(manuscript, &ids));
    let mut meta =
        Meta { version: header.version.as_deref().unwrap_or_default().into(), ..Meta::default() };
    for annotation in &annotations {
        translation.annotate(&mut meta, std::slice::from_ref(annotation), 0);
        for (message, _) in translation.notes.drain(..) {
            losses.add(message, manuscript.terms.functional(*annotation));
        }
    }
    for iri in header.imports.iter() {
        losses.add(EMBEDDED, format!("Import(<{iri}>)"));
    }
    if !leftovers.is_empty() || !header.imports.is_empty() {
        let val = Some(embedded(manuscript, &header.imports, &leftovers).into());
        meta.basic_property_values.push(Value { pred: OWL_AXIOMS.into(), val, ..Value::default() });
    }
    let id = json(&header.iri.as_deref().unwrap_or_default());
    emit(format!("{{\"graphs\": [{{\n\"id\": {id},\n\"meta\": {}", json(&meta)))?;
    for (list, name) in LISTS {
        let statements: Vec<&[&Statement]> = frames
            .iter()
            .zip(&lists)
            .filter(|(_, byte)| *byte >> list as u8 & 1 == 1)
            .map(|entry| *entry.0)
            .collect();
        emit(format!(",\n\"{name}\": ["))?;
        stream(
            emit,
            &statements,
            |frame| frame.len(),
            |at, frame, out| {
                let members = Translation::new(manuscript, &ids).frame(frame, Some(list)).members;
                for (nth, (_, member)) in members.iter().filter(|entry| entry.0 == list).enumerate()
                {
                    out.extend([if at + nth == 0 { "\n" } else { ",\n" }, &json(member)]);
                }
            },
        )?;
        emit("\n]".to_owned())?;
    }
    Ok(emit("\n}]}\n".to_owned())?)
}

impl<'a> Translation<'a> {
    fn new(manuscript: &'a Manuscript<'a>, ids: &'a Ids) -> Self {
        let (members, limits, embedded, notes) = Default::default();
        Translation { manuscript, ids, members, limits, embedded, notes, at: 0 }
    }

    /// Translates what is needed for one list, or for all.
    fn frame(mut self, statements: &[&'a Statement], list: Option<List>) -> Self {
        let subject = self.manuscript.subject(statements[0]);
        let mut node = self.id(subject).map(|id| Node { id, ..Node::default() });
        let is_wanted = |statement: &Statement| {
            list.is_none_or(|list| (list == List::Nodes) != statement.kind.is_logical())
        };
        for (at, statement) in
            statements.iter().enumerate().filter(|(_, statement)| is_wanted(statement))
        {
            let mark = self.notes.len();
            self.at = at;
            let placed = match (statement.kind, &mut node) {
                (_, None) => None,
                (AxiomKind::Declaration, _) => self.declare(statement),
                (AxiomKind::AnnotationAssertion, Some(node)) => self.describe(node, statement),
                _ => self.axiom(statement),
            };
            if placed.is_none() {
                self.notes.truncate(mark);
                self.notes.push((EMBEDDED, at));
                self.embedded.push(statement);
            }
        }
        if let Some(mut node) = node {
            (node.r#type, node.property_type) = match self.kind(subject) {
                Some(Name::Class) => ("CLASS".into(), "".into()),
                Some(Name::NamedIndividual) => ("INDIVIDUAL".into(), "".into()),
                Some(Name::ObjectProperty) => ("PROPERTY".into(), "OBJECT".into()),
                Some(Name::DataProperty) => ("PROPERTY".into(), "DATA".into()),
                Some(Name::AnnotationProperty) => ("PROPERTY".into(), "ANNOTATION".into()),
                _ => Default::default(),
            };
            if self.limits != DomainRange::default() {
                let limits = DomainRange {
                    predicate_id: node.id.clone(),
                    ..std::mem::take(&mut self.limits)
                };
                self.members.push((List::DomainsAndRanges, Member::DomainRange(limits)));
            }
            self.members.push((List::Nodes, Member::Node(node)));
        }
        self
    }

    /// The id of a name, if it is read back as the same IRI.
    fn id(&self, name: Term) -> Option<Text<'a>> {
        let iri = (self.manuscript.order.rank(name) != Order::LAST)
            .then(|| self.manuscript.terms.text(name))?;
        (expand(self.ids, iri) == iri).then(|| iri.into())
    }

    /// The one kind that the node of a name has.
    fn kind(&self, name: Term) -> Option<Name> {
        let Manuscript { terms, order, .. } = self.manuscript;
        order
            .namesakes(name)
            .filter_map(|namesake| terms.name(namesake))
            .find(|kind| kind.keyword().is_some() && *kind != Name::Datatype)
    }

    /// The id of an entity whose node has its kind.
    fn entity(&self, name: Term) -> Option<Text<'a>> {
        self.id(name).filter(|_| self.kind(name) == self.manuscript.terms.name(name))
    }

    fn declare(&self, statement: &Statement) -> Option<()> {
        self.entity(statement.args[0]).filter(|_| statement.annotations.is_empty()).map(drop)
    }

    fn axiom(&mut self, statement: &Statement) -> Option<()> {
        use AxiomKind::*;
        let (terms, args) = (self.manuscript.terms, self.manuscript.order.arguments(statement));
        let meta = self.meta(&statement.annotations);
        let all = |names: &[Term]| {
            names.iter().map(|name| self.entity(*name)).collect::<Option<Vec<Text<'a>>>>()
        };
        let edge = |sub: Term, pred: Text<'a>, obj: Term, meta: Meta<'a>| {
            Some(Edge { sub: self.entity(sub)?, pred, obj: self.entity(obj)?, meta })
        };
        let as_edge = |edge: Option<Edge<'a>>| Some((List::Edges, Member::Edge(edge?)));
        let member = match (statement.kind, &args[..], terms.get(args[args.len() - 1])) {
            (SubClassOf, &[sub, sup], View::Name(..)) => {
                as_edge(edge(sub, schema::IS_A.into(), sup, meta))?
            }
            (
                SubClassOf,
                &[sub, _],
                View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), &[role, filler]),
            ) => as_edge(edge(sub, self.entity(role)?, filler, meta))?,
            (
                SubClassOf,
                &[sub, _],
                View::Apply(Op::Class(ClassOp::ObjectAllValuesFrom), &[role, filler]),
            ) => {
                let (predicate_id, edges) =
                    (self.entity(role)?, vec![edge(sub, self.entity(role)?, filler, meta)?]);
                (
                    List::DomainsAndRanges,
                    Member::DomainRange(DomainRange {
                        predicate_id,
                        all_values_from_edges: edges,
                        ..DomainRange::default()
                    }),
                )
            }
            (EquivalentClasses, _, View::Name(..)) => (
                List::Equivalences,
                Member::Equivalence(EquivalentNodes { node_ids: all(&args)?, meta }),
            ),
            (
                EquivalentClasses,
                &[class, _],
                View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), parts),
            ) => (
                List::Definitions,
                Member::Definition(Definition { meta, ..self.definition(class, parts)? }),
            ),
            (SubObjectPropertyOf, &[chain, head], _) if terms.args(chain).len() > 1 => {
                let (predicate_id, chain_predicate_ids) =
                    (self.entity(head)?, all(terms.args(chain))?);
                (List::Chains, Member::Chain(Chain { predicate_id, chain_predicate_ids, meta }))
            }
            (SubObjectPropertyOf, &[sub, sup], _) => {
                as_edge(edge(sub, schema::SUB_PROPERTY_OF.into(), sup, meta))?
            }
            (InverseObjectProperties, &[one, other], _) => {
                as_edge(edge(one, schema::INVERSE_OF.into(), other, meta))?
            }
            (ClassAssertion, &[class, individual], _) => {
                as_edge(edge(individual, schema::TYPE.into(), class, meta))?
            }
            (ObjectPropertyAssertion, &[role, from, to], _) => {
                as_edge(edge(from, self.entity(role)?, to, meta))?
            }
            (ObjectPropertyDomain | ObjectPropertyRange, &[role, class], _)
                if statement.annotations.is_empty() =>
            {
                let class = self.entity(role).and(self.entity(class))?;
                let limits = &mut self.limits;
                let list = if statement.kind == ObjectPropertyDomain {
                    &mut limits.domain_class_ids
                } else {
                    &mut limits.range_class_ids
                };
                list.push(class);
                return Some(());
            }
            _ => return None,
        };
        self.members.push(member);
        Some(())
    }

    fn definition(&self, class: Term, parts: &[Term]) -> Option<Definition<'a>> {
        let mut definition =
            Definition { defined_class_id: self.entity(class)?, ..Definition::default() };
        for part in self.manuscript.order.sorted(parts, 0) {
            match self.manuscript.terms.get(part) {
                View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), &[role, filler]) => {
                    definition.restrictions.push(Restriction {
                        property_id: self.entity(role)?,
                        filler_id: self.entity(filler)?,
                    })
                }
                _ => definition.genus_ids.push(self.entity(part)?),
            }
        }
        Some(definition)
    }
}
