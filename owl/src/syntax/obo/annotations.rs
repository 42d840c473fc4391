//! The clauses that are annotations (OBO 1.4, sections 5.6 to 5.8). A slip in one is read as text.

use super::clause::{Clause, Qualifiers, Value};
use super::logic::LOGICAL_QUALIFIERS;
use super::{Reader, Subject};
use crate::model::vocabulary::{OBO, OBO_IN_OWL, OWL, RDFS, XSD};
use crate::model::{AxiomKind, Name, Part, Position, Term};
use crate::syntax::fault::{Parsed, check_literal};

use AxiomKind::{AnnotationAssertion, Declaration, SubAnnotationPropertyOf};

/// The tags whose property is not named after them, and the label that each property is given.
const PROPERTIES: [(&str, &str, &str, &str); 20] = [
    ("name", RDFS, "label", ""),
    ("comment", RDFS, "comment", ""),
    ("remark", RDFS, "comment", ""),
    ("is_obsolete", OWL, "deprecated", ""),
    ("def", OBO, "IAO_0000115", "definition"),
    ("replaced_by", OBO, "IAO_0100001", "term replaced by"),
    ("expand_expression_to", OBO, "IAO_0000424", "expand expression to"),
    ("expand_assertion_to", OBO, "IAO_0000425", "expand assertion to"),
    ("is_anti_symmetric", OBO, "IAO_0000427", "antisymmetric property"),
    ("format-version", OBO_IN_OWL, "hasOBOFormatVersion", "has_obo_format_version"),
    ("namespace", OBO_IN_OWL, "hasOBONamespace", "has_obo_namespace"),
    ("alt_id", OBO_IN_OWL, "hasAlternativeId", "has_alternative_id"),
    ("xref", OBO_IN_OWL, "hasDbXref", "database_cross_reference"),
    ("subset", OBO_IN_OWL, "inSubset", "in_subset"),
    ("scope", OBO_IN_OWL, "hasScope", "has_scope"),
    ("has_synonym_type", OBO_IN_OWL, "hasSynonymType", "has_synonym_type"),
    ("EXACT", OBO_IN_OWL, "hasExactSynonym", "has_exact_synonym"),
    ("NARROW", OBO_IN_OWL, "hasNarrowSynonym", "has_narrow_synonym"),
    ("BROAD", OBO_IN_OWL, "hasBroadSynonym", "has_broad_synonym"),
    ("RELATED", OBO_IN_OWL, "hasRelatedSynonym", "has_related_synonym"),
];

fn property_iri(tag: &str) -> String {
    let known = PROPERTIES.iter().find(|(own, ..)| *own == tag);
    known.map_or_else(
        || [OBO_IN_OWL, tag].concat(),
        |(_, namespace, local, _)| [*namespace, local].concat(),
    )
}

/// The tag of an annotation property, unless it has none or the tag means something else.
pub fn tag_of(iri: &str) -> Option<&str> {
    let known = PROPERTIES
        .iter()
        .find(|(_, namespace, local, _)| iri.strip_prefix(namespace) == Some(local));
    let reserved = ["import", "ontology", "idspace", "owl-axioms", "property_value"];
    let own = iri.strip_prefix(OBO_IN_OWL).filter(|tag| {
        property_iri(tag) == iri && !reserved.contains(tag) && !LOGICAL_QUALIFIERS.contains(tag)
    });
    known.map(|(tag, ..)| *tag).or(own)
}

pub fn is_scope(word: &str) -> bool {
    matches!(word, "EXACT" | "NARROW" | "BROAD" | "RELATED")
}

impl Reader<'_> {
    /// The annotation property of a tag, which is declared and labelled where it is first used.
    fn property(&mut self, tag: &str) -> Term {
        if let Some(known) = self.properties.get(tag) {
            return *known;
        }
        let iri = if tag.contains(':') { self.iri(tag).to_owned() } else { property_iri(tag) };
        let property = self.sink.interner.name(Name::AnnotationProperty, &iri);
        self.properties.insert(tag.to_owned(), property);
        let label = PROPERTIES.iter().find(|(own, ..)| *own == tag).map(|(.., label)| *label);
        if label != Some("") {
            self.declare_property(
                &iri,
                label.or(Some(tag).filter(|tag| matches!(*tag, "consider" | "shorthand" | "id"))),
            );
        }
        property
    }

    fn declare_property(&mut self, iri: &str, label: Option<&str>) -> Term {
        let [property, subject] =
            [Name::AnnotationProperty, Name::Iri].map(|kind| self.sink.interner.name(kind, iri));
        self.sink.axiom(Declaration, &[property], &[], Position::default());
        if let Some(label) = label {
            let label = self.literal(label, None);
            self.sink.axiom(
                AnnotationAssertion,
                &[Term::LABEL, subject, label],
                &[],
                Position::default(),
            );
        }
        property
    }

    pub fn literal(&mut self, text: &str, datatype: Option<&str>) -> Term {
        let datatype = datatype.map_or(Term::STRING, |id| self.entity(Name::Datatype, id));
        self.sink.interner.literal(text, datatype)
    }

    fn note(&mut self, tag: &str, value: Term, nested: &[Term]) -> Term {
        let args = [&[self.property(tag), value], nested].concat();
        self.sink.interner.apply(Part::Annotation, &args)
    }

    fn text_note(&mut self, tag: &str, text: &str) -> Term {
        let value = self.literal(text, None);
        self.note(tag, value, &[])
    }

    pub fn qualifier_annotations(&mut self, qualifiers: &Qualifiers<'_>) -> Vec<Term> {
        let kept = qualifiers.iter().filter(|(name, _)| !LOGICAL_QUALIFIERS.contains(name));
        if self.sink.keeps_all() {
            kept.map(|(name, value)| self.text_note(name, value)).collect()
        } else {
            Vec::new()
        }
    }

    pub fn assert_text(&mut self, subject: Subject, tag: &str, text: &str, position: Position) {
        let args = [self.property(tag), subject.iri, self.literal(text, None)];
        self.sink.axiom(AnnotationAssertion, &args, &[], position);
    }

    /// An annotation of a stanza's subject, or without one, of the ontology.
    pub fn annotation(&mut self, subject: Option<Subject>, clause: &Clause<'_>) -> Parsed<()> {
        check_literal(clause.value.len(), clause.offset)?;
        if let (Some(subject), "alt_id") = (subject, clause.tag) {
            self.alternative(subject, clause);
        }
        if !self.sink.keeps_all() && (clause.tag != "name" || !self.sink.keeps_labels()) {
            return Ok(());
        }
        let (mut value, mut notes) = (Value(clause.value), Vec::new());
        let understood =
            self.structured(clause.tag, &mut value, &mut notes).zip(value.qualifiers());
        let ((property, content), qualifiers) = understood.unwrap_or_else(|| {
            (value, notes) = (Value(clause.value), Vec::new());
            let text = value.text();
            (
                (self.property(clause.tag), self.literal(&text, None)),
                value.qualifiers().unwrap_or_default(),
            )
        });
        notes.extend(self.qualifier_annotations(&qualifiers));
        match subject {
            Some(subject) => self.sink.axiom(
                AnnotationAssertion,
                &[property, subject.iri, content],
                &notes,
                clause.position,
            ),
            None => self.sink.content.header.annotations.push(
                self.sink
                    .interner
                    .apply(Part::Annotation, &[&[property, content], &notes[..]].concat()),
            ),
        }
        Ok(())
    }

    /// The property and the value of a tag whose value is more than text.
    fn structured(
        &mut self,
        tag: &str,
        value: &mut Value<'_>,
        notes: &mut Vec<Term>,
    ) -> Option<(Term, Term)> {
        match tag {
            "def"
            | "synonym"
            | "exact_synonym"
            | "narrow_synonym"
            | "broad_synonym"
            | "related_synonym"
            | "expand_expression_to"
            | "expand_assertion_to" => {
                let text = value.quoted()?;
                let mut tag = tag
                    .strip_suffix("_synonym")
                    .map_or(tag.replace("synonym", "RELATED"), str::to_uppercase);
                while let Some(word) = value.word() {
                    if is_scope(&word) {
                        tag = word.into_owned();
                    } else {
                        let kind = self.entity(Name::Iri, &word);
                        notes.push(self.note("has_synonym_type", kind, &[]));
                    }
                }
                for (id, description) in value.xrefs() {
                    let (id, label) = (
                        self.literal(&id, None),
                        description.map(|text| self.text_note("name", &text)),
                    );
                    notes.push(self.note("xref", id, label.as_slice()));
                }
                Some((self.property(&tag), self.literal(&text, None)))
            }
            "xref" | "xref_analog" => {
                let (id, description) = value.xref(b"\"{!");
                notes.extend(description.map(|text| self.text_note("name", &text)));
                Some((self.property("xref"), self.literal(&id, None)))
            }
            "subset" => Some((self.property(tag), self.entity(Name::Iri, &value.word()?))),
            "property_value" => {
                let property = self.entity(Name::AnnotationProperty, &value.word()?);
                let (is_quoted, text) =
                    (value.0.starts_with('"'), value.quoted().or_else(|| value.word())?);
                let datatype = value.word();
                Some((
                    property,
                    if is_quoted || datatype.is_some() {
                        self.literal(&text, datatype.as_deref())
                    } else {
                        self.entity(Name::Iri, &text)
                    },
                ))
            }
            _ if tag.starts_with("is_") || tag == "builtin" => {
                let truth = value.word().filter(|word| word == "true" || word == "false")?;
                Some((self.property(tag), self.literal(&truth, Some("xsd:boolean"))))
            }
            _ => None,
        }
    }

    /// An alternative identifier is an entity of its own, marked as merged into the subject.
    fn alternative(&mut self, subject: Subject, clause: &Clause<'_>) {
        let Some(id) = Value(clause.value).word() else { return };
        let entity = self.entity(subject.kind, &id);
        self.sink.axiom(Declaration, &[entity], &[], clause.position);
        if self.sink.keeps_all() {
            let (old, boolean) = (
                self.entity(Name::Iri, &id),
                self.sink.interner.name(Name::Datatype, &[XSD, "boolean"].concat()),
            );
            let values = [
                ("is_obsolete", self.sink.interner.literal("true", boolean)),
                ("replaced_by", subject.iri),
                ("IAO:0000231", self.entity(Name::Iri, "IAO:0000227")),
            ];
            for (tag, value) in values {
                let args = [self.property(tag), old, value];
                self.sink.axiom(AnnotationAssertion, &args, &[], clause.position);
            }
        }
    }

    /// `subsetdef` and `synonymtypedef`, which declare annotation properties.
    pub fn definition(&mut self, clause: &Clause<'_>) -> Option<()> {
        let mut value = Value(clause.value);
        let (id, text) = (value.word()?, value.quoted()?);
        let (parent, label, tag) = match clause.tag {
            "subsetdef" => ("SubsetProperty", "subset_property", "comment"),
            _ => ("SynonymTypeProperty", "synonym_type_property", "name"),
        };
        let (subject, parent) = (
            self.declare(Name::AnnotationProperty, &id, clause.position),
            self.declare_property(&[OBO_IN_OWL, parent].concat(), Some(label)),
        );
        self.sink.axiom(SubAnnotationPropertyOf, &[subject.entity, parent], &[], clause.position);
        self.assert_text(subject, tag, &text, clause.position);
        if let Some(scope) = value.word().filter(|word| is_scope(word)) {
            let args = [
                self.property("scope"),
                subject.iri,
                self.sink.interner.name(Name::Iri, &property_iri(&scope)),
            ];
            self.sink.axiom(AnnotationAssertion, &args, &[], clause.position);
        }
        Some(())
    }
}
