//! The header of an OBO file.

use super::clause::Clause;
use super::stanzas::Plan;
use super::translation::{Part, Translation};
use crate::model::vocabulary::OBO;
use crate::model::{AxiomKind, ClassOp, Header, Name, Op, Statement, Term, View};
use crate::syntax::manuscript::Losses;
use crate::syntax::obo::ids::{ontology_iri, version_iri};
use crate::syntax::obo::tags::{self, VIEW_RELATION};

/// The values of `ontology:` and `data-version:`.
pub fn names(header: &Header, losses: &mut Losses) -> (Option<String>, Option<String>) {
    let Some(iri) = &header.iri else { return (None, None) };
    let short = iri.strip_prefix(OBO).map(|rest| rest.strip_suffix(".owl").unwrap_or(rest));
    let name = short.filter(|text| !text.is_empty()).unwrap_or(iri);
    if ontology_iri(name) != *iri {
        losses.add("the IRI of the ontology will be read as another", format!("<{iri}>"));
    }
    let version = header.version.as_ref().map(|iri| {
        let version = iri.replace(OBO, "").replacen(&format!("{name}/"), "", 1);
        let version =
            version.replace(&format!("/{name}.owl"), "").replace("%20", " ").trim().to_owned();
        if version_iri(name, &version) != *iri {
            losses.add(
                "the version IRI is written as data-version, and will be read as another",
                format!("<{iri}>"),
            );
        }
        version
    });
    (Some(name.to_owned()), version.filter(|text| !text.is_empty()))
}

/// The annotation that names a view relation, if a reader may wrap every definition in that.
pub fn view(plan: &Plan<'_>) -> Option<Term> {
    let (manuscript, terms) = (plan.manuscript, plan.manuscript.terms);
    let annotation = manuscript
        .annotations()
        .into_iter()
        .find(|annotation| plan.tag(terms.args(*annotation)[0]) == Some(VIEW_RELATION))?;
    let id = terms.text(terms.args(annotation)[1]);
    let relation = plan.ids.iri(plan.ids.relation(id).target(id));
    let is_wrapped = |class: &Term| match terms.get(*class) {
        View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), &[role, filler]) => {
            terms.text(role) == relation && terms.name(filler).is_none()
        }
        other => matches!(other, View::Name(..)),
    };
    let fits = |statement: &Statement| {
        !tags::is_definition(terms, statement.axiom()) || statement.args.iter().all(is_wrapped)
    };
    (!id.contains(char::is_whitespace) && manuscript.contents.statements.iter().all(fits))
        .then_some(annotation)
}

impl<'a> Translation<'a> {
    /// The clause for an annotation of the ontology.
    pub fn ontology_annotation(&mut self, annotation: Term) -> Option<Clause<'a>> {
        let args = self.plan.manuscript.terms.args(annotation);
        let clause = match self.plan.tag(args[0]) {
            Some("format-version") => return None,
            Some(VIEW_RELATION) if self.view != Some(annotation) => None,
            _ => self.annotation(Part::Header, args[0], args[1], &args[2..]),
        };
        if clause.is_none() {
            self.note("an annotation of the ontology is left out");
        }
        clause
    }

    /// `subsetdef` or `synonymtypedef`, for a sub-property of their marks.
    pub fn declaration(
        &mut self,
        statement: &Statement,
        frame: &'a [&'a Statement],
    ) -> Option<Clause<'a>> {
        let (plan, terms) = (self.plan, self.plan.manuscript.terms);
        let (tag, described_by) = match plan.tag(statement.args[1]) {
            _ if statement.kind != AxiomKind::SubAnnotationPropertyOf => return None,
            Some("subsetdef") => ("subsetdef", "comment"),
            Some("synonymtypedef") => ("synonymtypedef", "name"),
            _ => return None,
        };
        let description = plan.values(frame, described_by).find(|term| terms.name(*term).is_none());
        let id = self.name(statement.args[0])?;
        let mut clause = Clause::new(
            tag,
            &[id, description.and_then(|term| self.text(term)).unwrap_or_default()],
        );
        let scope = |value: Term| {
            Some((value, tags::tag_of(terms.text(value)).filter(|text| tags::is_scope(text))?))
        };
        let scope = plan
            .values(frame, "scope")
            .filter(|term| terms.name(*term) == Some(Name::Iri))
            .find_map(scope);
        let scope = scope.filter(|_| tag == "synonymtypedef");
        clause.values.extend(scope.map(|(_, word)| word));
        self.said.extend(
            description
                .map(|term| (described_by, term))
                .into_iter()
                .chain(scope.map(|(term, _)| ("scope", term))),
        );
        self.qualify(&mut clause, &statement.annotations);
        Some(clause)
    }
}
