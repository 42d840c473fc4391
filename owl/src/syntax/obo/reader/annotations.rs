//! The clauses that are annotations (OBO 1.4, sections 5.6 to 5.8). A slip in one is read as text.

use super::{Reader, Subject};
use crate::model::vocabulary::{OBO_IN_OWL, XSD};
use crate::model::{AxiomKind, Name, Part, Position, Term};
use crate::syntax::fault::{Parsed, check_literal};
use crate::syntax::obo::clause::{Clause, Qualifiers, Value};
use crate::syntax::obo::tags::{
    self, LOGICAL_QUALIFIERS, OBSOLESCENCE_REASON, Shape, TERMS_MERGED,
};

use AxiomKind::{AnnotationAssertion, Declaration, SubAnnotationPropertyOf};

impl Reader<'_> {
    /// The annotation property of a tag, which is declared and labelled where it is first used.
    fn property(&mut self, tag: &str) -> Term {
        if let Some(known) = self.properties.get(tag) {
            return *known;
        }
        let is_id = tag.contains(':') || self.ids.relation(tag).expansion.is_some();
        let iri = tags::special_property(tag)
            .unwrap_or_else(|| if is_id { self.ids.iri(tag) } else { [OBO_IN_OWL, tag].concat() });
        let [property, subject] =
            [Name::AnnotationProperty, Name::Iri].map(|kind| self.sink.interner.name(kind, &iri));
        self.properties.insert(tag.to_owned(), property);
        if self.sink.keeps_all() && tag != "remark" {
            self.sink.axiom(Declaration, &[property], &[], Position::default());
        }
        if let Some(label) = tags::label_of(tag) {
            let args = [Term::LABEL, subject, self.literal(label, None)];
            self.sink.axiom(AnnotationAssertion, &args, &[], Position::default());
        }
        property
    }

    pub fn literal(&mut self, text: &str, datatype: Option<&str>) -> Term {
        let datatype = datatype.map_or(Term::STRING, |id| self.entity(Name::Datatype, id));
        self.sink.interner.literal(text, datatype)
    }

    fn note(&mut self, tag: &str, value: Term) -> Term {
        let args = [self.property(tag), value];
        self.sink.interner.apply(Part::Annotation, &args)
    }

    fn text_note(&mut self, tag: &str, text: &str) -> Term {
        let value = self.literal(text, None);
        self.note(tag, value)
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
        let understood = self.structured(clause, &mut value, &mut notes).zip(value.qualifiers());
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
        clause: &Clause<'_>,
        value: &mut Value<'_>,
        notes: &mut Vec<Term>,
    ) -> Option<(Term, Term)> {
        let scope = clause
            .tag
            .strip_suffix("_synonym")
            .map(str::to_uppercase)
            .filter(|text| tags::is_scope(text));
        let tag = scope.as_deref().unwrap_or(clause.tag);
        let content = match tags::shape(tag) {
            Shape::Quoted => return self.quoted(tag, clause.position, value, notes),
            Shape::Xref => {
                let (id, description) = value.xref(b"\"{!");
                notes.extend(description.map(|text| self.text_note("name", &text)));
                self.literal(&id, None)
            }
            Shape::Id => self.entity(Name::Iri, &value.word()?),
            Shape::Truth => {
                let truth = value.word().filter(|word| word == "true" || word == "false")?;
                self.literal(&truth, Some("xsd:boolean"))
            }
            Shape::Text if tag == "property_value" => return self.property_value(value),
            Shape::Text | Shape::Word => return None,
        };
        Some((self.property(tag), content))
    }

    /// A definition or a synonym, with its scope, its type and its cross-references.
    fn quoted(
        &mut self,
        tag: &str,
        position: Position,
        value: &mut Value<'_>,
        notes: &mut Vec<Term>,
    ) -> Option<(Term, Term)> {
        let (text, mut scope, mut qualifiers) = (value.quoted()?, None, Qualifiers::new());
        while let Some(word) = value.word() {
            if tags::is_scope(&word) {
                scope = Some(word);
            } else {
                let kind = self.entity(Name::Iri, &word);
                notes.push(self.note("has_synonym_type", kind));
            }
        }
        for (id, description) in value.xrefs(&mut qualifiers) {
            notes.push(self.text_note("xref", &id));
            if description.is_some() {
                let message =
                    "the description of a cross-reference in a list is left out, as in the OWL API";
                self.sink.content.repairs.add(message, position);
            }
        }
        notes.extend(self.qualifier_annotations(&qualifiers));
        let tag = scope.as_deref().unwrap_or(if tag == "synonym" { "RELATED" } else { tag });
        Some((self.property(tag), self.literal(&text, None)))
    }

    fn property_value(&mut self, value: &mut Value<'_>) -> Option<(Term, Term)> {
        let property =
            self.entity(Name::AnnotationProperty, &value.word().or_else(|| value.quoted())?);
        let (is_quoted, text) =
            (value.0.starts_with('"'), value.quoted().or_else(|| value.word())?);
        let content = match value.word() {
            None if !is_quoted => self.entity(Name::Iri, &text),
            datatype => self.literal(&text, datatype.as_deref()),
        };
        Some((property, content))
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
                (OBSOLESCENCE_REASON, self.sink.interner.name(Name::Iri, TERMS_MERGED)),
            ];
            for (tag, value) in values {
                let iri = tags::special_property(tag).unwrap_or_else(|| tag.to_owned());
                let args = [self.sink.interner.name(Name::AnnotationProperty, &iri), old, value];
                self.sink.axiom(AnnotationAssertion, &args, &[], clause.position);
            }
        }
    }

    /// `subsetdef` and `synonymtypedef`, which declare annotation properties.
    pub fn definition(&mut self, clause: &Clause<'_>) -> Option<()> {
        let mut value = Value(clause.value);
        let (id, text) = (value.word()?, value.quoted()?);
        let scope = value.word().filter(|word| tags::is_scope(word));
        let notes = self.qualifier_annotations(&value.qualifiers().unwrap_or_default());
        let [entity, iri] =
            [Name::AnnotationProperty, Name::Iri].map(|kind| self.entity(kind, &id));
        let (subject, parent) =
            (Subject { kind: Name::AnnotationProperty, entity, iri }, self.property(clause.tag));
        self.sink.axiom(SubAnnotationPropertyOf, &[entity, parent], &notes, clause.position);
        self.assert_text(
            subject,
            if clause.tag == "subsetdef" { "comment" } else { "name" },
            &text,
            clause.position,
        );
        if let Some(scope) = scope {
            self.property(&scope);
            let args = [
                self.property("scope"),
                iri,
                self.sink.interner.name(Name::Iri, &tags::property_of(&scope)),
            ];
            self.sink.axiom(AnnotationAssertion, &args, &[], clause.position);
        }
        Some(())
    }
}
