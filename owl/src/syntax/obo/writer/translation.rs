//! The statements about one IRI, as the clauses of its stanzas.

use super::clause::Clause;
use super::stanzas::{self, Frame, Plan};
use crate::model::{AxiomKind, Name, Statement, Term};
use crate::syntax::obo::tags::{self, OBSOLESCENCE_REASON};

const FRAMELESS: &str = "an annotation of something that has no stanza is left out";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Part {
    Header,
    Term,
    Relation,
    /// A `[Typedef]` that is an annotation property.
    Metadata,
}

impl Part {
    pub fn tags(self) -> &'static [&'static str] {
        match self {
            Part::Header => tags::HEADER,
            Part::Term => tags::TERM,
            Part::Relation | Part::Metadata => tags::TYPEDEF,
        }
    }
}

/// What one frame becomes.
pub struct Translation<'a> {
    pub plan: &'a Plan<'a>,
    pub view: Option<Term>,
    /// The stanza that takes the annotations.
    pub part: Part,
    pub term: Vec<Clause<'a>>,
    pub typedef: Vec<Clause<'a>>,
    pub header: Vec<Clause<'a>>,
    /// Whether an annotation is said by the stanza's id alone.
    pub is_identified: bool,
    /// The tags and the values of the annotations that a header clause says.
    pub said: Vec<(&'a str, Term)>,
    pub embedded: Vec<&'a Statement>,
    /// What is lost, each with the place of its statement in the frame.
    pub notes: Vec<(&'static str, usize)>,
    at: usize,
}

impl<'a> Translation<'a> {
    pub fn new(plan: &'a Plan<'a>, view: Option<Term>, part: Part) -> Self {
        let (term, typedef, header, said, embedded, notes) = Default::default();
        Translation {
            plan,
            view,
            part,
            term,
            typedef,
            header,
            is_identified: false,
            said,
            embedded,
            notes,
            at: 0,
        }
    }

    pub fn of(plan: &'a Plan<'a>, view: Option<Term>, frame: &'a Frame<'a>) -> Self {
        let (part, id) = match frame.kind {
            Some(Name::Class) => (Part::Term, plan.class_id(frame.subject)),
            Some(Name::AnnotationProperty) => (Part::Metadata, plan.relation_id(frame.subject)),
            _ => (Part::Relation, plan.relation_id(frame.subject)),
        };
        let mut translation = Translation::new(plan, view, part);
        for (at, statement) in frame
            .statements
            .iter()
            .enumerate()
            .filter(|(_, statement)| statement.kind != AxiomKind::AnnotationAssertion)
        {
            let mark = translation.notes.len();
            translation.at = at;
            if translation.axiom(frame, statement).is_none() {
                translation.notes.truncate(mark);
                translation.embedded.push(statement);
            }
        }
        for (at, statement) in frame
            .statements
            .iter()
            .enumerate()
            .filter(|(_, statement)| statement.kind == AxiomKind::AnnotationAssertion)
        {
            let mark = translation.notes.len();
            translation.at = at;
            if translation.assertion(frame, id, statement).is_none() {
                translation.notes.truncate(mark);
                translation.embedded.push(statement);
            }
        }
        for id in frame.alternatives.iter().filter_map(|name| plan.id(*name)) {
            let clauses = translation.main();
            if !clauses.iter().any(|clause| clause.tag == "alt_id" && clause.values[0] == id) {
                clauses.push(Clause::new("alt_id", &[id]));
            }
        }
        translation
    }

    fn main(&mut self) -> &mut Vec<Clause<'a>> {
        if self.part == Part::Term { &mut self.term } else { &mut self.typedef }
    }

    pub fn note(&mut self, message: &'static str) {
        self.notes.push((message, self.at));
    }

    /// `None` if the statement has to be embedded.
    fn axiom(&mut self, frame: &Frame<'a>, statement: &Statement) -> Option<()> {
        use AxiomKind::*;
        let subject = stanzas::subject(self.plan.manuscript, statement);
        let kind = self.plan.manuscript.terms.name(subject).filter(|_| subject >= Term::FIRST);
        match (statement.kind, kind) {
            (Declaration, _) if !statement.annotations.is_empty() => return None,
            (Declaration, _) => {}
            (SubClassOf | EquivalentClasses | DisjointClasses, Some(Name::Class)) => {
                self.plan.class_id(subject)?;
                let clauses = self.of_term(statement)?;
                self.term.extend(clauses);
            }
            (_, Some(Name::ObjectProperty)) if self.part == Part::Relation => {
                self.plan.relation_id(subject)?;
                let clause = self.of_relation(statement)?;
                self.typedef.push(clause);
            }
            (SubAnnotationPropertyOf, _) => {
                let clause = self.declaration(statement, frame.statements)?;
                self.header.push(clause);
            }
            _ => return None,
        }
        Some(())
    }

    /// `None` if the annotation has to be embedded. `id` is that of the stanza, if there is one.
    fn assertion(
        &mut self,
        frame: &Frame<'a>,
        id: Option<&'a str>,
        statement: &Statement,
    ) -> Option<()> {
        let terms = self.plan.manuscript.terms;
        let (property, value) = (statement.args[0], statement.args[2]);
        let (tag, text, is_bare) =
            (self.plan.tag(property), terms.text(value), statement.annotations.is_empty());
        let Some(id) = id.filter(|_| frame.kind.is_some()) else {
            // A reader labels the properties of tags.
            let is_given = tag == Some("name")
                && tags::tag_of(terms.text(frame.subject)).and_then(tags::label_of) == Some(text);
            if !is_bare
                || !is_given
                    && !self.said.iter().any(|entry| (Some(entry.0), entry.1) == (tag, value))
            {
                self.note(FRAMELESS);
            }
            return Some(());
        };
        if frame.is_merged {
            let is_implied = matches!(tag, Some("is_obsolete" | "replaced_by"))
                || terms.text(property) == OBSOLESCENCE_REASON;
            return (is_implied && is_bare).then_some(());
        }
        self.is_identified = true;
        match tag {
            Some("id" | "shorthand") if text == id && is_bare => {}
            Some("id" | "shorthand") => {
                self.note("an annotation gives an id other than the stanza's, and is left out")
            }
            Some("is_obsolete") if text == "false" && is_bare => {
                self.note("`is_obsolete: false` is left out")
            }
            // ROBOT keeps the tag of the header out of stanzas in this way.
            Some("date") => return None,
            Some("xref") if frame.hides_xrefs && text.trim().starts_with("RO:") => return None,
            _ => {
                let clause = self.annotation(self.part, property, value, &statement.annotations)?;
                self.main().push(clause);
            }
        }
        Some(())
    }
}
