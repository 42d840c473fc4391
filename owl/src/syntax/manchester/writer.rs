//! An ontology in Manchester syntax. The OWL API knows a name only if it has a frame, so all get one.

use rayon::prelude::*;

use super::Manchester;
use crate::error::Result;
use crate::model::vocabulary::{FACETS, local_name};
use crate::model::{AxiomKind, Name, Op, Order, Part, Statement, Term, View, deeper};
use crate::syntax::manuscript::{Losses, Manuscript, stream};
use crate::syntax::names::is_built_in;
use crate::syntax::spelling::{Spelling, declarable};
use crate::workers::Emit;

/// Where an axiom is written.
enum Place {
    /// In the frame of this kind, under a section.
    Entry(Name, &'static str, String),
    Alone(&'static str, String),
}

/// The names with one text, and the statements about them. An expression has no names.
type Group<'a> = (&'a [Term], &'a [&'a Statement]);

struct Writer<'a> {
    manuscript: &'a Manuscript<'a>,
    show: Manchester<'a>,
}

pub fn write(manuscript: &Manuscript<'_>, emit: Emit<'_>, losses: &mut Losses) -> Result<()> {
    let (header, order) = (manuscript.header(), &manuscript.order);
    let mut prefixes = declarable(&header.prefixes);
    // Such a prefix would be read as the keyword.
    prefixes.retain(|(name, _)| !super::FRAMES.contains(name) && !super::SECTIONS.contains(name));
    let spelling = Spelling::new(manuscript, &prefixes);
    let spell = |name: Term| Some(spelling.name(name));
    let writer = Writer { manuscript, show: Manchester::verbatim(manuscript.terms, &spell) };

    let mut head: String = prefixes
        .iter()
        .map(|(name, namespace)| format!("Prefix: {name}: <{namespace}>\n"))
        .collect();
    head += "\nOntology:";
    head.extend(header.iri.iter().chain(&header.version).map(|iri| format!(" <{iri}>")));
    head.extend(header.imports.iter().map(|iri| format!("\nImport: <{iri}>")));
    head.extend(
        manuscript
            .annotations()
            .iter()
            .map(|annotation| format!("\n{}", writer.annotations(&[*annotation]).trim_end())),
    );
    emit(head + "\n")?;

    let subject = |statement: &Statement| writer.subject(statement);
    let statements = manuscript.by_subject(subject);
    let mut frames = manuscript.frames(&statements, subject).into_iter().peekable();
    let mut groups: Vec<Group<'_>> = Vec::new();
    for names in order.names.chunk_by(|one, other| order.rank(*one) == order.rank(*other)) {
        let statements =
            frames.next_if(|frame| order.rank(subject(frame[0])) == order.rank(names[0]));
        groups.push((names, statements.unwrap_or_default()));
    }
    groups.extend(frames.map(|frame| (&[][..], frame)));
    writer.note_limits(&groups, losses);
    stream(emit, &groups, |group| 1 + group.1.len(), |_, group, out| writer.group(*group, out))
}

impl Writer<'_> {
    fn subject(&self, statement: &Statement) -> Term {
        match (statement.kind, &statement.args[..]) {
            (AxiomKind::SubObjectPropertyOf, &[sub, sup])
                if self.show.terms.name(sub).is_none() =>
            {
                sup
            }
            _ => self.manuscript.subject(statement),
        }
    }

    /// The kinds of frame that these names have.
    fn kinds(&self, names: &[Term]) -> Vec<(Name, Term)> {
        let framed = |name: &Term| match self.show.terms.name(*name)? {
            Name::AnonymousIndividual => Some((Name::NamedIndividual, *name)),
            kind => kind.keyword().map(|_| (kind, *name)),
        };
        names.iter().filter_map(framed).collect()
    }

    /// The subject of a frame. The OWL API takes the first token for a class if the second is a
    /// bracket or most keywords, so an expression may have to be padded, which is the `Err`.
    fn heading(&self, subject: Term) -> Result<String, String> {
        let is_name = |text: &str| {
            !["(", "{", "not ", "inverse "].iter().any(|other| text.starts_with(other))
        };
        let bare = self.show.term(subject);
        if is_name(&bare) {
            Ok(self.show.operand(subject))
        } else if bare.starts_with(['(', '{']) && is_name(&bare[1..]) {
            Ok(bare)
        } else {
            Err(format!("owl:Thing and {}", self.show.operand(subject)))
        }
    }

    fn note_limits(&self, groups: &[Group<'_>], losses: &mut Losses) {
        let Manuscript { terms, used, .. } = self.manuscript;
        self.manuscript.note_punning(losses);
        for (_, statements) in groups.iter().filter(|(names, statements)| {
            !names.is_empty() && !statements.is_empty() && self.kinds(names).is_empty()
        }) {
            let message =
                "an annotated IRI needs a frame, and is declared as an annotation property";
            losses.add(message, self.manuscript.show(statements[0]));
        }
        let general = groups
            .iter()
            .filter(|(names, _)| names.is_empty())
            .map(|(_, statements)| statements[0]);
        for statement in general
            .filter(|statement| matches!(statement.kind, AxiomKind::SubClassOf | AxiomKind::HasKey))
        {
            if self.heading(statement.args[0]).is_err() {
                losses.add(
                    "a general axiom is written as an equivalent one",
                    self.manuscript.show(statement),
                );
            }
        }
        let is_unknown = |term: &&Term| match terms.get(**term) {
            View::Apply(Op::Part(Part::Body | Part::Head), atoms) => atoms.is_empty(),
            View::Apply(Op::Part(Part::FacetRestriction), args) => !FACETS
                .iter()
                .chain(&["langRange"])
                .any(|text| *text == local_name(terms.text(args[0]))),
            _ => false,
        };
        for term in used.par_iter().filter(is_unknown).collect::<Vec<&Term>>() {
            losses
                .add("the OWL API cannot read this in Manchester syntax", terms.functional(*term));
        }
    }

    fn group(&self, (names, statements): Group<'_>, out: &mut String) {
        let terms = self.show.terms;
        let mut kinds = self.kinds(names);
        match statements.first() {
            Some(first) if names.is_empty() => kinds.push((Name::Class, self.subject(first))),
            Some(_) if kinds.is_empty() => kinds.push((Name::AnnotationProperty, names[0])),
            _ => {}
        }
        let (mut alone, mut entries) = (String::new(), Vec::new());
        for statement in statements {
            let notes = self.annotations(&statement.annotations);
            match self.place(statement, kinds[0].0) {
                Place::Entry(kind, section, text) => entries.push((kind, section, notes, text)),
                Place::Alone(keyword, text) => alone += &format!("\n{keyword}: {notes}{text}\n"),
            }
        }
        // The OWL API takes these sections only at the start of a frame.
        entries.sort_by_key(|(_, section, ..)| {
            ["", "Annotations", "DisjointUnionOf"]
                .iter()
                .position(|text| text == section)
                .unwrap_or(3)
        });
        for (kind, subject) in kinds {
            let mut of_kind = entries.iter().filter(|entry| entry.0 == kind).peekable();
            let needs_no_frame = terms.name(subject).is_none()
                || subject == Term::STRING
                || matches!(kind, Name::Class | Name::AnnotationProperty)
                    && is_built_in(terms.text(subject), kind);
            if needs_no_frame && of_kind.peek().is_none() {
                continue;
            }
            let keyword =
                kind.keyword().filter(|_| kind != Name::NamedIndividual).unwrap_or("Individual");
            let subject = self.heading(subject).unwrap_or_else(|padded| padded);
            out.extend(["\n", keyword, ": ", &subject]);
            // It may miss a name behind the annotations of its declaration, so the bare one leads.
            while let Some((_, _, notes, _)) = of_kind.next_if(|entry| entry.1.is_empty()) {
                if !notes.is_empty() {
                    out.extend(["\n\n", keyword, ": ", notes, &subject]);
                }
            }
            for (_, section, notes, text) in of_kind {
                out.extend(["\n    ", section, ": ", notes, text]);
            }
            out.push('\n');
        }
        *out += &alone;
    }

    fn annotations(&self, annotations: &[Term]) -> String {
        let one = |annotation: &Term| {
            let args = self.show.terms.args(*annotation);
            let nested = deeper(|| self.annotations(&args[2..]));
            format!("{nested}{} {}", self.show.term(args[0]), self.show.term(args[1]))
        };
        let texts: Vec<String> =
            self.manuscript.order.sorted(annotations, 0).iter().map(one).collect();
        if texts.is_empty() { String::new() } else { format!("Annotations: {} ", texts.join(", ")) }
    }

    /// An annotation goes into the frame of kind `first`.
    fn place(&self, statement: &Statement, first: Name) -> Place {
        use AxiomKind::*;
        use Name::{AnnotationProperty, Class, DataProperty, NamedIndividual, ObjectProperty};
        let Manuscript { terms, order, .. } = self.manuscript;
        let (kind, args) = (statement.kind, order.arguments(statement));
        let all = |parts: &[Term], separator: &str| self.show.sequence(parts, separator);
        let plain = |frame: Name, section: &'static str| {
            Place::Entry(frame, section, all(&args[1..], ", "))
        };
        let symmetric = |frame: Name, section: &'static str, keyword: &'static str| match args[..] {
            [first, _] if order.rank(first) != Order::LAST => plain(frame, section),
            _ => Place::Alone(keyword, all(&args, ", ")),
        };
        let fact = |sign: &str| {
            Place::Entry(
                NamedIndividual,
                "Facts",
                format!("{sign}{}", all(&[args[0], args[2]], " ")),
            )
        };
        let characteristic = |frame: Name| {
            Place::Entry(
                frame,
                "Characteristics",
                kind.keyword().replace(frame.keyword().unwrap_or_default(), ""),
            )
        };
        match kind {
            Declaration => plain(terms.name(args[0]).unwrap_or(Class), ""),
            SubClassOf => plain(Class, "SubClassOf"),
            EquivalentClasses => symmetric(Class, "EquivalentTo", "EquivalentClasses"),
            DisjointClasses => symmetric(Class, "DisjointWith", "DisjointClasses"),
            DisjointUnion => plain(Class, "DisjointUnionOf"),
            HasKey => {
                let keys = [args[1], args[2]].map(|keys| order.sorted(terms.args(keys), 0));
                Place::Entry(Class, "HasKey", all(&keys.concat(), ", "))
            }
            SubObjectPropertyOf => match terms.args(args[0]) {
                [] => plain(ObjectProperty, "SubPropertyOf"),
                [_] => Place::Entry(ObjectProperty, "SuperPropertyOf", all(&args[..1], "")),
                _ => Place::Entry(ObjectProperty, "SubPropertyChain", all(&args[..1], "")),
            },
            EquivalentObjectProperties => {
                symmetric(ObjectProperty, "EquivalentTo", "EquivalentProperties")
            }
            DisjointObjectProperties => {
                symmetric(ObjectProperty, "DisjointWith", "DisjointProperties")
            }
            InverseObjectProperties => plain(ObjectProperty, "InverseOf"),
            ObjectPropertyDomain => plain(ObjectProperty, "Domain"),
            ObjectPropertyRange => plain(ObjectProperty, "Range"),
            FunctionalObjectProperty
            | InverseFunctionalObjectProperty
            | ReflexiveObjectProperty
            | IrreflexiveObjectProperty
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | TransitiveObjectProperty => characteristic(ObjectProperty),
            FunctionalDataProperty => characteristic(DataProperty),
            SubDataPropertyOf => plain(DataProperty, "SubPropertyOf"),
            EquivalentDataProperties => {
                symmetric(DataProperty, "EquivalentTo", "EquivalentProperties")
            }
            DisjointDataProperties => symmetric(DataProperty, "DisjointWith", "DisjointProperties"),
            DataPropertyDomain => plain(DataProperty, "Domain"),
            DataPropertyRange => plain(DataProperty, "Range"),
            DatatypeDefinition => plain(Name::Datatype, "EquivalentTo"),
            SameIndividual => symmetric(NamedIndividual, "SameAs", "SameIndividual"),
            DifferentIndividuals => {
                symmetric(NamedIndividual, "DifferentFrom", "DifferentIndividuals")
            }
            ClassAssertion => Place::Entry(NamedIndividual, "Types", all(&args[..1], "")),
            ObjectPropertyAssertion | DataPropertyAssertion => fact(""),
            NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => fact("not "),
            SubAnnotationPropertyOf => plain(AnnotationProperty, "SubPropertyOf"),
            AnnotationPropertyDomain => plain(AnnotationProperty, "Domain"),
            AnnotationPropertyRange => plain(AnnotationProperty, "Range"),
            AnnotationAssertion => {
                Place::Entry(first, "Annotations", all(&[args[0], args[2]], " "))
            }
            DLSafeRule => Place::Alone("Rule", all(&args, " -> ")),
        }
    }
}
