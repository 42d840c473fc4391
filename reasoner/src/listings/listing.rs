//! The result as rows of subject, relation and target, and the two formats that list them.

use std::borrow::Cow;
use std::io::{self, Write};

use eland_owl::model::vocabulary::local_name;
use eland_owl::model::{AxiomKind, Labels, Name, Ontology, Term, Terms};
use percent_encoding::percent_encode_byte;
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::write_each;
use crate::program::{Meaning, Shape};
use crate::query::Properties;
use crate::taxonomy::{Hierarchy, Node, Taxonomy};
use crate::verdict::Verdict;

/// What is to be written.
pub struct Listing<'a> {
    pub ontology: &'a Ontology,
    pub taxonomy: &'a Taxonomy,
    pub labels: &'a Labels,
    pub verdict: &'a Verdict,
    /// The classes and individuals that may lack a class, or `None` if any may.
    pub uncertain: Option<&'a [Term]>,
    pub individuals: bool,
    pub properties: Option<&'a Properties>,
    /// A picture shows only this class and those under it.
    pub root: Node,
}

/// The entities of one kind, in order.
pub(super) struct Section<'a> {
    pub kind: Name,
    pub entities: &'a [Term],
    /// `None` for individuals.
    pub hierarchy: Option<&'a Hierarchy>,
}

/// The number of a section, and a place in it.
type Place = (u32, u32);

/// In the order of their names in TSV.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Relation {
    EquivalentClass,
    EquivalentProperty,
    SubClassOf,
    SubPropertyOf,
    Type,
}

/// An IRI that was read leniently may hold a character that would end a field.
pub(super) fn escaped(iri: &str) -> Cow<'_, str> {
    let is_unsafe = |byte: u8| byte < b' ' || byte == b'<' || byte == b'>';
    if !iri.bytes().fold(false, |found, byte| found | is_unsafe(byte)) {
        return Cow::Borrowed(iri);
    }
    iri.chars()
        .map(|c| {
            if c.is_ascii() && is_unsafe(c as u8) {
                percent_encode_byte(c as u8).to_owned()
            } else {
                c.to_string()
            }
        })
        .collect()
}

impl<'a> Listing<'a> {
    pub(super) fn terms(&self) -> &'a Terms {
        &self.ontology.terms
    }

    /// The classes come first.
    pub(super) fn sections(&self) -> Vec<Section<'a>> {
        let of = |kind: Name, hierarchy: &'a Hierarchy| Section {
            kind,
            entities: hierarchy.terms(),
            hierarchy: Some(hierarchy),
        };
        let mut sections = vec![of(Name::Class, &self.taxonomy.classes)];
        sections.extend(self.properties.iter().flat_map(|property| {
            [of(Name::ObjectProperty, &property.objects), of(Name::DataProperty, &property.data)]
        }));
        sections.extend(self.individuals.then(|| Section {
            kind: Name::NamedIndividual,
            entities: self.taxonomy.individuals(),
            hierarchy: None,
        }));
        sections
    }

    pub(super) fn iri(&self, entity: Term) -> Cow<'a, str> {
        escaped(self.terms().text(entity))
    }

    /// The rows of one subject.
    fn rows(
        &self,
        sections: &[Section<'a>],
        (section, place): Place,
        mut visit: impl FnMut(Relation, Term),
    ) {
        let (section, place) = (section as usize, place as usize);
        let other = &sections[section];
        let Some(hierarchy) = other.hierarchy else {
            for class in self.taxonomy.types(place) {
                visit(Relation::Type, sections[0].entities[class.index()]);
            }
            return;
        };
        let (node, is_class) = (Node(place as u32), other.kind == Name::Class);
        if hierarchy.representative(node) != node {
            visit(
                if is_class { Relation::EquivalentClass } else { Relation::EquivalentProperty },
                other.entities[hierarchy.representative(node).index()],
            );
        }
        for parent in hierarchy.parents(node) {
            visit(
                if is_class { Relation::SubClassOf } else { Relation::SubPropertyOf },
                other.entities[parent.index()],
            );
        }
    }

    pub fn write_tsv(&self, out: &mut dyn Write) -> io::Result<()> {
        let sections = self.sections();
        let entity =
            |(section, place): &Place| sections[*section as usize].entities[*place as usize];
        let iri = |place: &Place| self.iri(entity(place));
        let mut subjects = places(&sections);
        let mut punned = false;
        if sections.len() > 1 {
            // A stable sort merges the sorted sections.
            subjects.par_sort_by(|a, b| iri(a).cmp(&iri(b)));
            punned = subjects
                .par_windows(2)
                .any(|pair| pair[0].0 != pair[1].0 && iri(&pair[0]) == iri(&pair[1]));
        }
        let line = |subject: &str, relation: Relation, target: &str, text: &mut String| {
            let relation = [
                "\tequivalentClass\t",
                "\tequivalentProperty\t",
                "\tsubClassOf\t",
                "\tsubPropertyOf\t",
                "\ttype\t",
            ][relation as usize];
            text.extend([subject, relation, target, "\n"]);
        };
        if !punned {
            return write_each(&subjects, out, |places, text| {
                // The names lie in another order, so all are fetched before any is read.
                let mut rows: Vec<(Term, Relation, Term)> = Vec::with_capacity(2 * places.len());
                for place in places {
                    self.terms().prefetch(entity(place));
                    self.rows(&sections, *place, |relation, target| {
                        self.terms().prefetch(target);
                        rows.push((entity(place), relation, target));
                    });
                }
                for alike in rows.chunk_by(|one, other| one.0 == other.0) {
                    let subject = self.iri(alike[0].0);
                    alike.iter().for_each(|(_, relation, target)| {
                        line(&subject, *relation, &self.iri(*target), text)
                    });
                }
            });
        }
        let mut rows: Vec<(Cow<'_, str>, Relation, Cow<'_, str>)> = Vec::new();
        for place in &subjects {
            self.rows(&sections, *place, |relation, target| {
                rows.push((iri(place), relation, self.iri(target)))
            });
        }
        rows.sort();
        write_each(&rows, out, |rows, text| {
            rows.iter()
                .for_each(|(subject, relation, target)| line(subject, *relation, target, text))
        })
    }

    pub fn write_ofn(&self, out: &mut dyn Write) -> io::Result<()> {
        let sections = self.sections();
        out.write_all(b"Ontology(\n")?;
        let axioms = |place: Place, text: &mut String| {
            let Section { kind, entities, .. } = &sections[place.0 as usize];
            let subject = &*self.iri(entities[place.1 as usize]);
            if entities[place.1 as usize] >= Term::FIRST {
                text.extend([
                    "Declaration(",
                    kind.keyword().unwrap_or_default(),
                    "(<",
                    subject,
                    ">))\n",
                ]);
            }
            self.rows(&sections, place, |relation, target| {
                let target = &*self.iri(target);
                let (axiom, first, second) = match (relation, kind) {
                    (Relation::Type, _) => (AxiomKind::ClassAssertion, target, subject),
                    (Relation::SubClassOf, _) => (AxiomKind::SubClassOf, subject, target),
                    (Relation::EquivalentClass, _) => {
                        (AxiomKind::EquivalentClasses, subject, target)
                    }
                    (Relation::SubPropertyOf, Name::ObjectProperty) => {
                        (AxiomKind::SubObjectPropertyOf, subject, target)
                    }
                    (Relation::SubPropertyOf, _) => (AxiomKind::SubDataPropertyOf, subject, target),
                    (Relation::EquivalentProperty, Name::ObjectProperty) => {
                        (AxiomKind::EquivalentObjectProperties, subject, target)
                    }
                    (Relation::EquivalentProperty, _) => {
                        (AxiomKind::EquivalentDataProperties, subject, target)
                    }
                };
                text.extend([axiom.keyword(), "(<", first, "> <", second, ">)\n"]);
            });
        };
        write_each(&places(&sections), out, |places, text| {
            places.iter().for_each(|place| axioms(*place, text))
        })?;
        out.write_all(b")\n")
    }

    /// The name of an entity for people.
    pub(super) fn title(&self, entity: Term) -> &'a str {
        self.labels
            .of(self.terms(), entity)
            .next()
            .unwrap_or_else(|| local_name(self.terms().text(entity)))
    }

    /// A test for whether a link between representatives is stated, perhaps as a conjunct. A link to
    /// owl:Thing goes without saying.
    pub(super) fn is_asserted(&self) -> impl Fn(Node, Node) -> bool {
        let (classes, mut links) = (&self.taxonomy.classes, FxHashSet::default());
        let node =
            |class: &Term| self.taxonomy.node(*class).map(|node| classes.representative(node));
        for (_, axiom) in self.ontology.axioms() {
            let (subs, sups) = match axiom.kind {
                AxiomKind::SubClassOf => axiom.args.split_at(1),
                AxiomKind::EquivalentClasses => (axiom.args, axiom.args),
                _ => continue,
            };
            let conjuncts = |sup: &'a Term| {
                if let Shape::And(parts) = Meaning::of(self.terms(), *sup).shape {
                    parts
                } else {
                    std::slice::from_ref(sup)
                }
            };
            let subs: FxHashSet<Node> = subs.iter().filter_map(node).collect();
            links.extend(
                sups.iter()
                    .flat_map(conjuncts)
                    .filter_map(node)
                    .flat_map(|sup| subs.iter().map(move |sub| (*sub, sup))),
            );
        }
        move |sub, sup| sup == classes.top || links.contains(&(sub, sup))
    }
}

fn places(sections: &[Section<'_>]) -> Vec<Place> {
    let mut places =
        Vec::with_capacity(sections.iter().map(|section| section.entities.len()).sum());
    for (section, number) in sections.iter().zip(0..) {
        places.extend((0..section.entities.len() as u32).map(|place| (number, place)));
    }
    places
}
