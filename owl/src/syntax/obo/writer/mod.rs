//! An ontology as ROBOT writes it in OBO. Logic that no tag can say goes into `owl-axioms:`, which
//! stands in the header, so each frame is translated twice: once to find that, and once to write it.

mod annotations;
mod clause;
mod header;
mod logic;
mod rules;
mod stanzas;
mod translation;

use rayon::prelude::*;

pub use rules::clean;

use super::tags;
use crate::error::{Error, Result};
use crate::model::vocabulary::is_reserved;
use crate::model::{AxiomKind, Bits, Name, Statement, Term, View};
use crate::syntax::functional::writer::embedded;
use crate::syntax::limits::{Fit, Limits};
use crate::syntax::manuscript::{Losses, Manuscript, stream};
use crate::syntax::notes::Notes;
use crate::workers::Emit;
use clause::{Clause, write_all};
use stanzas::{Frame, Plan};
use translation::{Part, Translation};

pub const LIMITS: Limits = Limits {
    is_outside_iri: |c, _| c < ' ' || c == '<' || c == '>',
    is_outside_text: |c| c == '\r',
    resolves_iris: false,
    takes_any_language: false,
    is_annotation_property: |_| true,
    statement: |_, _| Fit::AsItIs,
};

/// The frames that one task translates.
const CHUNK: usize = 256;

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let (name, version) = header::names(manuscript.header(), losses);
    let statements = manuscript.by_subject(|statement| stanzas::subject(manuscript, statement));
    let plan = Plan::new(manuscript, &statements, name.as_deref(), losses);
    let view = header::view(&plan);
    // Declared first, since the header's clauses borrow it.
    let mut axioms = None;
    let Survey { mut stanzas, mut header, leftovers } = Survey::new(&plan, view, losses);
    let rules = manuscript.contents.obo;
    if rules.drop_untranslatable_axioms {
        for dropped in leftovers.iter().filter(|leftover| leftover.kind != AxiomKind::Declaration) {
            losses
                .add("an axiom that no tag can say is dropped, as asked", manuscript.show(dropped));
        }
    } else if !leftovers.is_empty() {
        axioms = Some(embedded(manuscript, &[], &leftovers));
    }

    for annotation in manuscript.annotations() {
        let mut translation = Translation::new(&plan, view, Part::Header);
        header.extend(translation.ontology_annotation(annotation));
        for (message, _) in translation.notes {
            losses.add(message, manuscript.terms.functional(annotation));
        }
    }
    let imports = manuscript.header().imports.iter().map(|iri| ("import", Some(iri.as_str())));
    let entries = [
        ("format-version", Some("1.2")),
        ("data-version", version.as_deref()),
        ("ontology", name.as_deref()),
        ("owl-axioms", axioms.as_deref()),
    ];
    header.extend(
        entries
            .into_iter()
            .chain(imports)
            .filter_map(|(tag, value)| Some(Clause::new(tag, &[value?]))),
    );
    header.extend(
        plan.ids
            .spaces
            .iter()
            .map(|(prefix, namespace)| Clause::new("idspace", &[prefix, namespace])),
    );
    if rules.check {
        check(&header, &stanzas)?;
    }
    let default_namespace = header
        .iter()
        .find(|clause| clause.tag == "default-namespace")
        .map(|clause| clause.values[0]);
    let mut head = String::new();
    write_all(header, tags::HEADER, &mut head);
    emit(head)?;

    stanzas.par_sort_unstable_by_key(|stanza| (stanza.is_typedef, stanza.id));
    stream(
        emit,
        &stanzas,
        |stanza| stanza.frame.statements.len(),
        |_, stanza, out| {
            let translation = Translation::of(&plan, view, stanza.frame);
            let (title, mut clauses, order) = match stanza.is_typedef {
                true => ("[Typedef]\n", translation.typedef, tags::TYPEDEF),
                false => ("[Term]\n", translation.term, tags::TERM),
            };
            // A reader gives the default namespace to a stanza that has none.
            let namespaces = clauses.iter().filter(|clause| clause.tag == "namespace").count();
            clauses.retain(|clause| {
                namespaces > 1
                    || default_namespace
                        .is_none_or(|name| *clause != Clause::new("namespace", &[name]))
            });
            let label = plan
                .label(stanza.frame.subject)
                .filter(|_| clauses.iter().all(|clause| clause.tag != "name"));
            clauses.push(Clause {
                comment: label.into_iter().collect(),
                ..Clause::new("id", &[stanza.id])
            });
            out.push_str(title);
            write_all(clauses, order, out);
        },
    )
}

fn check(header: &[Clause<'_>], stanzas: &[Stanza<'_>]) -> Result<()> {
    let in_header = rules::repeated_tag(header).map(|tag| ("the header", tag));
    let in_stanzas = stanzas.iter().filter_map(|stanza| Some((stanza.id, stanza.repeated_tag?)));
    match in_header.or(in_stanzas.min()) {
        Some((place, tag)) => Err(Error::Unwritable(format!(
            "{place} has more than one `{tag}`, which OBO forbids; --check false writes it anyway"
        ))),
        None => Ok(()),
    }
}

struct Stanza<'a> {
    is_typedef: bool,
    id: &'a str,
    frame: &'a Frame<'a>,
    /// Looked for only if the rules are to be checked.
    repeated_tag: Option<&'static str>,
}

/// What the first translation finds.
struct Survey<'a> {
    stanzas: Vec<Stanza<'a>>,
    header: Vec<Clause<'a>>,
    /// The statements for `owl-axioms:`.
    leftovers: Vec<Statement>,
}

impl<'a> Survey<'a> {
    fn new(plan: &'a Plan<'a>, view: Option<Term>, losses: &mut Losses) -> Survey<'a> {
        let manuscript = plan.manuscript;
        let survey = |(number, frames): (usize, &'a [Frame<'a>])| {
            let (mut stanzas, mut header, mut embedded, mut notes) =
                (Vec::new(), Vec::new(), Vec::new(), Notes::default());
            for (at, frame) in frames.iter().enumerate() {
                let mut translation = Translation::of(plan, view, frame);
                let is_there = |clauses: &[Clause<'_>], is_main: bool| {
                    !clauses.is_empty() || is_main && translation.is_identified
                };
                let class = plan
                    .class_id(frame.subject)
                    .filter(|_| is_there(&translation.term, translation.part == Part::Term));
                let relation = plan
                    .relation_id(frame.subject)
                    .filter(|_| is_there(&translation.typedef, translation.part != Part::Term));
                for (is_typedef, id, clauses) in
                    [(false, class, &translation.term), (true, relation, &translation.typedef)]
                {
                    let is_checked = manuscript.contents.obo.check;
                    let repeated_tag = is_checked.then(|| rules::repeated_tag(clauses)).flatten();
                    stanzas.extend(id.map(|id| Stanza { is_typedef, id, frame, repeated_tag }));
                }
                header.append(&mut translation.header);
                embedded.append(&mut translation.embedded);
                for (message, place) in translation.notes {
                    notes.add(message, (number * CHUNK + at, place));
                }
            }
            (stanzas, header, embedded, notes)
        };
        let (mut all, mut notes) = (
            Survey { stanzas: Vec::new(), header: Vec::new(), leftovers: Vec::new() },
            Notes::default(),
        );
        for (stanzas, header, embedded, part_notes) in
            plan.frames.par_chunks(CHUNK).enumerate().map(survey).collect::<Vec<_>>()
        {
            all.stanzas.extend(stanzas);
            all.header.extend(header);
            all.leftovers.extend(
                embedded.into_iter().map(|statement| unwrapped(manuscript, view, statement)),
            );
            notes.merge(part_notes, |place: (usize, usize)| place);
        }
        losses.merge(notes, |(frame, at)| manuscript.show(plan.frames[frame].statements[at]));
        all.keep_classes(plan);
        all.declare_leftovers(manuscript);
        all
    }

    /// `owl-axioms:` is an ontology of its own.
    fn declare_leftovers(&mut self, manuscript: &Manuscript<'_>) {
        let mut declarations = Vec::new();
        for term in self
            .leftovers
            .iter()
            .flat_map(|leftover| leftover.args.iter().chain(&leftover.annotations))
        {
            manuscript.terms.walk(*term, &mut |term, view| {
                if matches!(view, View::Name(kind, iri) if kind.keyword().is_some() && !is_reserved(iri)) {
                    declarations.push(Statement::new(AxiomKind::Declaration, &[term]));
                }
            });
        }
        self.leftovers.append(&mut declarations);
    }

    /// A class that has no stanza and is in no axiom still has its place in the hierarchy.
    fn keep_classes(&mut self, plan: &Plan<'_>) {
        let Manuscript { terms, order, contents, .. } = plan.manuscript;
        let known = Bits::new(order.names.len());
        let mark = |term: Term| {
            terms.name(term) == Some(Name::Class) && known.insert(order.rank(term) as usize)
        };
        contents.statements.par_iter().filter(|statement| statement.kind.is_logical()).for_each(
            |statement| {
                for arg in statement.args.iter() {
                    terms.walk(*arg, &mut |term, _| _ = mark(term));
                }
            },
        );
        for stanza in self.stanzas.iter().filter(|stanza| !stanza.is_typedef) {
            known.insert(order.rank(stanza.frame.subject) as usize);
        }
        let declarations =
            plan.frames.iter().filter(|frame| !frame.is_merged).flat_map(|frame| frame.statements);
        let lonely = declarations.filter(|declaration| {
            declaration.kind == AxiomKind::Declaration
                && declaration.args[0] >= Term::FIRST
                && mark(declaration.args[0])
        });
        self.leftovers.extend(lonely.map(|statement| (*statement).clone()));
    }
}

/// A statement as it has to be written if a reader wraps definitions in the view relation.
fn unwrapped(manuscript: &Manuscript<'_>, view: Option<Term>, statement: &Statement) -> Statement {
    let (terms, mut statement) = (manuscript.terms, statement.clone());
    if view.is_some() && tags::is_definition(terms, statement.axiom()) {
        for class in &mut statement.args {
            *class = terms.args(*class).get(1).copied().unwrap_or(*class);
        }
    }
    statement
}
