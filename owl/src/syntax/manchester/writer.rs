//! An ontology in Manchester syntax, with full IRIs.

use std::collections::BTreeMap;

use super::Manchester;
use crate::model::uninverted;
use crate::model::{AxiomKind, Header, Name, Statement, Term, Terms, deeper};

/// Where an axiom is written: as an entry of a section in the frame of a subject, or on its own.
enum Place {
    Entry { frame: Name, subject: Term, section: &'static str, text: String },
    Alone(&'static str, String),
}

pub fn serialize(terms: &Terms, header: &Header, statements: &[Statement]) -> String {
    let show = Manchester::verbatim(terms);
    let mut text: String = header
        .prefixes
        .iter()
        .map(|(name, namespace)| format!("Prefix: {name}: <{namespace}>\n"))
        .collect();
    text += "\nOntology:";
    text.extend(header.iri.iter().chain(&header.version).map(|iri| format!(" <{iri}>")));
    text.extend(header.imports.iter().map(|iri| format!("\nImport: <{iri}>")));
    text.extend(
        header
            .annotations
            .iter()
            .map(|annotation| format!("\n{}", annotations(&show, &[*annotation]))),
    );
    let declared =
        statements.iter().filter(|own| own.kind == AxiomKind::Declaration).map(|own| own.args[0]);
    let entities: BTreeMap<&str, Term> =
        declared.map(|entity| (terms.text(entity), entity)).collect();
    // The annotations of each frame's declaration, and its sections.
    let mut frames: BTreeMap<(Name, String), (String, String)> = BTreeMap::new();
    let mut alone = String::new();
    for statement in statements {
        let notes = annotations(&show, &statement.annotations);
        match place(&show, statement, &entities) {
            Place::Entry { frame, subject, section, text } => {
                let (declaration, sections) =
                    frames.entry((frame, show.term(subject))).or_default();
                if section.is_empty() {
                    *declaration = notes
                } else {
                    *sections += &format!("\n    {section}: {notes}{text}")
                }
            }
            Place::Alone(keyword, text) => alone += &format!("\n\n{keyword}: {notes}{text}"),
        }
    }
    for ((frame, subject), (declaration, sections)) in frames {
        let keyword =
            frame.keyword().filter(|_| frame != Name::NamedIndividual).unwrap_or("Individual");
        text += &format!("\n\n{keyword}: {declaration}{subject}{sections}");
    }
    text + &alone + "\n"
}

fn annotations(show: &Manchester<'_>, annotations: &[Term]) -> String {
    let one = |annotation: &Term| {
        let args = show.terms.args(*annotation);
        format!(
            "{}{} {}",
            deeper(|| self::annotations(show, &args[2..])),
            show.term(args[0]),
            show.term(args[1])
        )
    };
    let mut texts: Vec<String> = annotations.iter().map(one).collect();
    texts.sort_unstable();
    if texts.is_empty() { String::new() } else { format!("Annotations: {} ", texts.join(", ")) }
}

fn place(
    show: &Manchester<'_>,
    Statement { kind, args, .. }: &Statement,
    entities: &BTreeMap<&str, Term>,
) -> Place {
    use AxiomKind::*;
    use Name::{AnnotationProperty, Class, DataProperty, NamedIndividual, ObjectProperty};
    let terms = show.terms;
    let mut args = args.clone();
    args[kind.ordered_arguments()..]
        .sort_by_cached_key(|arg| (terms.name(*arg).is_none(), show.term(*arg)));
    let all = |parts: &[Term], separator: &str| {
        parts.iter().map(|part| show.term(*part)).collect::<Vec<String>>().join(separator)
    };
    let entry = |frame: Name, subject: usize, section: &'static str, text: String| Place::Entry {
        frame,
        subject: args[subject],
        section,
        text,
    };
    let plain =
        |frame: Name, section: &'static str| entry(frame, 0, section, all(&args[1..], ", "));
    let symmetric = |frame: Name, section: &'static str, keyword: &'static str| match args[..] {
        [first, _] if terms.name(first).is_some() => plain(frame, section),
        _ => Place::Alone(keyword, all(&args, ", ")),
    };
    let fact = |sign: &str| {
        entry(NamedIndividual, 1, "Facts", format!("{sign}{}", all(&[args[0], args[2]], " ")))
    };
    let characteristic = |frame: Name| {
        entry(
            frame,
            0,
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
        HasKey => entry(Class, 0, "HasKey", all(&args[1..], " ").replace(',', "")),
        SubObjectPropertyOf if terms.name(uninverted(terms, args[0]).0).is_none() => {
            entry(ObjectProperty, 1, "SubPropertyChain", show.term(args[0]))
        }
        SubObjectPropertyOf => plain(ObjectProperty, "SubPropertyOf"),
        EquivalentObjectProperties => {
            symmetric(ObjectProperty, "EquivalentTo", "EquivalentProperties")
        }
        DisjointObjectProperties => symmetric(ObjectProperty, "DisjointWith", "DisjointProperties"),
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
        EquivalentDataProperties => symmetric(DataProperty, "EquivalentTo", "EquivalentProperties"),
        DisjointDataProperties => symmetric(DataProperty, "DisjointWith", "DisjointProperties"),
        DataPropertyDomain => plain(DataProperty, "Domain"),
        DataPropertyRange => plain(DataProperty, "Range"),
        DatatypeDefinition => plain(Name::Datatype, "EquivalentTo"),
        SameIndividual => symmetric(NamedIndividual, "SameAs", "SameIndividual"),
        DifferentIndividuals => symmetric(NamedIndividual, "DifferentFrom", "DifferentIndividuals"),
        ClassAssertion => entry(NamedIndividual, 1, "Types", show.term(args[0])),
        ObjectPropertyAssertion | DataPropertyAssertion => fact(""),
        NegativeObjectPropertyAssertion | NegativeDataPropertyAssertion => fact("not "),
        SubAnnotationPropertyOf => plain(AnnotationProperty, "SubPropertyOf"),
        AnnotationPropertyDomain => plain(AnnotationProperty, "Domain"),
        AnnotationPropertyRange => plain(AnnotationProperty, "Range"),
        // An annotation needs a frame, so an IRI that is no entity is given one that has no logic.
        AnnotationAssertion => {
            let frame = entities
                .get(terms.text(args[1]))
                .or(Some(&args[1]))
                .and_then(|subject| terms.name(*subject))
                .filter(|kind| *kind != Name::Iri);
            let frame = frame.map_or(AnnotationProperty, |kind| {
                if kind == Name::AnonymousIndividual { NamedIndividual } else { kind }
            });
            entry(frame, 1, "Annotations", all(&[args[0], args[2]], " "))
        }
        DLSafeRule => Place::Alone("Rule", all(&args, " -> ")),
    }
}
