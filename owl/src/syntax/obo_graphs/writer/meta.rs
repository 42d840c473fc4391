//! Annotations as the `meta` of a graph, a node or an edge.

use super::Translation;
use crate::limits::MAX_META_DEPTH;
use crate::model::vocabulary::{OBO_IN_OWL, XSD};
use crate::model::{Name, Statement, Term, View};
use crate::syntax::obo::tags::{is_scope, tag_of};
use crate::syntax::obo_graphs::schema::{Meta, Node, Text, Value};
use crate::syntax::obo_graphs::{OWL_AXIOMS, is_iri};

const UNTYPED: &str = "the language or the type of an annotation's value is left out";
const UNNESTED: &str = "an annotation of an axiom or of an annotation is left out";

impl<'a> Translation<'a> {
    pub fn describe(&mut self, node: &mut Node<'a>, statement: &Statement) -> Option<()> {
        let (terms, property, value) =
            (self.manuscript.terms, statement.args[0], statement.args[2]);
        let (tag, text) = (tag_of(terms.text(property)), terms.text(value));
        match tag {
            _ if terms.name(value) == Some(Name::AnonymousIndividual)
                || self.id(property).is_none() =>
            {
                return None;
            }
            // The id of a node says it.
            Some("id")
                if statement.annotations.is_empty()
                    && text.contains(':')
                    && self.ids.iri(text) == node.id => {}
            Some("name")
                if node.lbl.is_empty() && statement.annotations.is_empty() && !text.is_empty() =>
            {
                node.lbl = self.text(value)
            }
            _ => self.add(&mut node.meta, property, value, &statement.annotations, 0),
        }
        Some(())
    }

    fn text(&mut self, value: Term) -> Text<'a> {
        if !matches!(self.manuscript.terms.get(value), View::Literal(_, Term::STRING)) {
            self.notes.push((UNTYPED, self.at));
        }
        self.manuscript.terms.text(value).into()
    }

    pub fn annotate(&mut self, meta: &mut Meta<'a>, annotations: &[Term], depth: usize) {
        // Readers of JSON limit its depth.
        for annotation in self.manuscript.order.sorted(annotations, 0) {
            let args = self.manuscript.terms.args(annotation);
            match self.id(args[0]).filter(|id| depth < MAX_META_DEPTH && *id != OWL_AXIOMS) {
                Some(_) => self.add(meta, args[0], args[1], &args[2..], depth + 1),
                None => self.notes.push((UNNESTED, self.at)),
            }
        }
    }

    pub fn meta(&mut self, annotations: &[Term]) -> Meta<'a> {
        let mut meta = Meta::default();
        self.annotate(&mut meta, annotations, 0);
        meta
    }

    fn add(
        &mut self,
        meta: &mut Meta<'a>,
        property: Term,
        value: Term,
        annotations: &[Term],
        depth: usize,
    ) {
        let terms = self.manuscript.terms;
        let (iri, text, is_bare) =
            (terms.text(property), terms.text(value), annotations.is_empty());
        let is_true = matches!(terms.get(value), View::Literal("true", term) if terms.text(term).strip_prefix(XSD) == Some("boolean"));
        let mut other = Value::default();
        self.annotate(&mut other.meta, annotations, depth);
        match (tag_of(iri), terms.name(value).is_none()) {
            (Some("is_obsolete"), _) if is_true && is_bare => meta.deprecated = true,
            (Some("comment"), true) if is_bare => meta.comments.push(self.text(value)),
            (Some("subset"), false) if is_bare && self.id(value).is_some() => {
                meta.subsets.push(text.into())
            }
            (Some("xref"), true) => meta.xrefs.push(Value { val: Some(self.text(value)), ..other }),
            (Some("def"), true) if meta.definition.is_none() => {
                meta.definition = Some(Box::new(self.sourced(other, value)))
            }
            (Some(scope), true) if is_scope(scope) => {
                let is_type = |value: &Value<'_>| {
                    tag_of(&value.pred) == Some("has_synonym_type")
                        && value.meta == Meta::default()
                        && value.val.as_deref().is_some_and(is_iri)
                };
                let kind = other.meta.basic_property_values.iter().position(is_type);
                other.synonym_type = kind
                    .and_then(|at| other.meta.basic_property_values.remove(at).val)
                    .unwrap_or_default();
                meta.synonyms.push(Value {
                    pred: iri[OBO_IN_OWL.len()..].into(),
                    ..self.sourced(other, value)
                });
            }
            (_, is_literal) => {
                let is_kept = if is_literal {
                    terms.get(value) == View::Literal(text, Term::STRING) && !is_iri(text)
                } else {
                    is_iri(text)
                };
                self.notes.extend((!is_kept).then_some((UNTYPED, self.at)));
                meta.basic_property_values.push(Value {
                    pred: iri.into(),
                    val: Some(text.into()),
                    ..other
                });
            }
        }
    }

    /// A definition or a synonym, whose plain cross-references are a list of their own.
    fn sourced(&mut self, mut other: Value<'a>, value: Term) -> Value<'a> {
        let plain = other.meta.xrefs.extract_if(.., |xref| xref.meta == Meta::default());
        other.xrefs = plain.filter_map(|xref| xref.val).collect();
        Value { val: Some(self.text(value)), ..other }
    }
}
