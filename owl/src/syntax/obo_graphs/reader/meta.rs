//! The `meta` of a graph, a node or an edge, as annotations.

use super::Reader;
use crate::model::vocabulary::{OBO_IN_OWL, XSD};
use crate::model::{Name, Part, Term};
use crate::syntax::fault::{Parsed, check_literal};
use crate::syntax::obo::tags::property_of;
use crate::syntax::obo_graphs::schema::{Meta, Value};
use crate::syntax::obo_graphs::{expand, is_iri};

impl Reader<'_> {
    fn annotation(&mut self, property: &str, value: Term, nested: &[Term]) -> Term {
        let pair = [self.sink.interner.name(Name::AnnotationProperty, property), value];
        self.sink.interner.apply(Part::Annotation, &[&pair, nested].concat())
    }

    fn literal(&mut self, text: &str) -> Parsed<Term> {
        check_literal(text.len(), self.offset)
            .map(|()| self.sink.interner.literal(text, Term::STRING))
    }

    pub fn text_annotation(&mut self, tag: &str, text: &str, nested: &[Term]) -> Parsed<Term> {
        self.literal(text).map(|value| self.annotation(&property_of(tag), value, nested))
    }

    pub fn annotations(&mut self, meta: &Meta<'_>) -> Parsed<Vec<Term>> {
        let mut all = Vec::new();
        if !self.sink.keeps_all() {
            return Ok(all);
        }
        let definitions = meta.definition.iter().map(|value| (property_of("def"), &**value));
        let synonyms = meta.synonyms.iter().map(|synonym| match &*synonym.pred {
            "" => (property_of("RELATED"), synonym),
            pred => (
                if pred.contains(':') { pred.to_owned() } else { [OBO_IN_OWL, pred].concat() },
                synonym,
            ),
        });
        for (property, value) in definitions
            .chain(synonyms)
            .chain(meta.xrefs.iter().map(|xref| (property_of("xref"), xref)))
        {
            let (text, nested) =
                (self.literal(value.val.as_deref().unwrap_or_default())?, self.nested(value)?);
            all.push(self.annotation(&property, text, &nested));
        }
        for value in meta.basic_property_values.iter().filter(|value| !value.pred.is_empty()) {
            let text = value.val.as_deref().unwrap_or_default();
            let content =
                if is_iri(text) { self.name(Name::Iri, text)? } else { self.literal(text)? };
            let nested = self.nested(value)?;
            all.push(self.annotation(&expand(self.ids, &value.pred), content, &nested));
        }
        for comment in &meta.comments {
            all.push(self.text_annotation("comment", comment, &[])?);
        }
        for subset in self.names(Name::Iri, &meta.subsets)? {
            all.push(self.annotation(&property_of("subset"), subset, &[]));
        }
        if meta.deprecated {
            let boolean = self.sink.interner.name(Name::Datatype, &[XSD, "boolean"].concat());
            let truth = self.sink.interner.literal("true", boolean);
            all.push(self.annotation(&property_of("is_obsolete"), truth, &[]));
        }
        Ok(all)
    }

    /// The annotations of a value.
    fn nested(&mut self, value: &Value<'_>) -> Parsed<Vec<Term>> {
        let mut nested = self.annotations(&value.meta)?;
        for xref in &value.xrefs {
            nested.push(self.text_annotation("xref", xref, &[])?);
        }
        if !value.synonym_type.is_empty() {
            let kind = self.name(Name::Iri, &value.synonym_type)?;
            nested.push(self.annotation(&property_of("has_synonym_type"), kind, &[]));
        }
        Ok(nested)
    }
}
