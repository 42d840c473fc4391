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

/// The entities of one kind, with their IRIs.
pub(super) struct Section<'a> {
    pub kind: Name,
    pub iris: Vec<Cow<'a, str>>,
    /// `None` for individuals.
    pub hierarchy: Option<&'a Hierarchy>,
}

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
        let terms = self.terms();
        let iris = |entities: &[Term]| {
            entities
                .par_iter()
                .with_min_len(1024)
                .map(|entity| escaped(terms.text(*entity)))
                .collect()
        };
        let of = |kind: Name, hierarchy: &'a Hierarchy| Section {
            kind,
            iris: iris(hierarchy.terms()),
            hierarchy: Some(hierarchy),
        };
        let mut sections = vec![of(Name::Class, &self.taxonomy.classes)];
        sections.extend(self.properties.iter().flat_map(|property| {
            [of(Name::ObjectProperty, &property.objects), of(Name::DataProperty, &property.data)]
        }));
        sections.extend(self.individuals.then(|| Section {
            kind: Name::NamedIndividual,
            iris: iris(self.taxonomy.individuals()),
            hierarchy: None,
        }));
        sections
    }

    /// The rows of one subject.
    fn rows<'s>(
        &'s self,
        sections: &'s [Section<'a>],
        section: usize,
        place: usize,
        mut visit: impl FnMut(Relation, &'s str),
    ) {
        let other = &sections[section];
        let Some(hierarchy) = other.hierarchy else {
            for class in self.taxonomy.types(place) {
                visit(Relation::Type, &sections[0].iris[class.index()]);
            }
            return;
        };
        let (node, is_class) = (Node(place as u32), other.kind == Name::Class);
        if hierarchy.representative(node) != node {
            visit(
                if is_class { Relation::EquivalentClass } else { Relation::EquivalentProperty },
                &other.iris[hierarchy.representative(node).index()],
            );
        }
        for parent in hierarchy.parents(node) {
            visit(
                if is_class { Relation::SubClassOf } else { Relation::SubPropertyOf },
                &other.iris[parent.index()],
            );
        }
    }

    pub fn write_tsv(&self, out: &mut dyn Write) -> io::Result<()> {
        let sections = self.sections();
        let iri = |(section, place): &(usize, usize)| &*sections[*section].iris[*place];
        let mut subjects: Vec<(usize, usize)> = places(&sections);
        let mut punned = false;
        if sections.len() > 1 {
            // A stable sort merges the sorted sections.
            subjects.par_sort_by(|a, b| iri(a).cmp(iri(b)));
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
            return write_each(&subjects, out, |entry, text| {
                self.rows(&sections, entry.0, entry.1, |relation, target| {
                    line(iri(entry), relation, target, text)
                })
            });
        }
        let mut rows: Vec<(&str, Relation, &str)> = Vec::new();
        for entry in subjects.iter() {
            self.rows(&sections, entry.0, entry.1, |relation, target| {
                rows.push((iri(entry), relation, target))
            });
        }
        rows.sort();
        write_each(&rows, out, |(subject, relation, target), text| {
            line(subject, *relation, target, text)
        })
    }

    pub fn write_ofn(&self, out: &mut dyn Write) -> io::Result<()> {
        let sections = self.sections();
        out.write_all(b"Ontology(\n")?;
        write_each(&places(&sections), out, |&(section, place), text| {
            let Section { kind, iris, hierarchy } = &sections[section];
            let subject = &*iris[place];
            if hierarchy.is_none_or(|hierarchy| hierarchy.terms()[place] >= Term::FIRST) {
                text.extend([
                    "Declaration(",
                    kind.keyword().unwrap_or_default(),
                    "(<",
                    subject,
                    ">))\n",
                ]);
            }
            self.rows(&sections, section, place, |relation, target| {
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

fn places(sections: &[Section<'_>]) -> Vec<(usize, usize)> {
    sections
        .iter()
        .enumerate()
        .flat_map(|(section, other)| (0..other.iris.len()).map(move |place| (section, place)))
        .collect()
}
