//! Manchester syntax: whole documents, and the expressions and axioms of questions.

mod expressions;
mod frames;
pub(crate) mod limits;
mod question;
mod text;
pub(crate) mod writer;

pub(crate) use expressions::Parser;
pub(crate) use question::is_sentence;
pub use text::{FACET_SIGNS, Manchester};

use super::fault::{Fault, Lines, Parsed};
use super::names::{Declarations, Names};
use super::scanner::{Delimiters, Scanner};
use super::sink::{Content, Sink, Target};
use crate::model::vocabulary::{OWL, XSD};
use crate::model::{Header, Name, Prefixes};

const DELIMITERS: Delimiters = Delimiters::new(b"()[]{},<>=\"");

const SWRL_BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";

const FRAMES: [&str; 16] = [
    "Prefix",
    "Ontology",
    "Import",
    "Class",
    "ObjectProperty",
    "DataProperty",
    "AnnotationProperty",
    "Individual",
    "Datatype",
    "EquivalentClasses",
    "DisjointClasses",
    "EquivalentProperties",
    "DisjointProperties",
    "SameIndividual",
    "DifferentIndividuals",
    "Rule",
];
const SECTIONS: [&str; 19] = [
    "Annotations",
    "SubClassOf",
    "SuperClassOf",
    "EquivalentTo",
    "DisjointWith",
    "DisjointUnionOf",
    "HasKey",
    "Individuals",
    "Domain",
    "Range",
    "Characteristics",
    "SubPropertyOf",
    "SuperPropertyOf",
    "InverseOf",
    "SubPropertyChain",
    "Types",
    "Facts",
    "SameAs",
    "DifferentFrom",
];

pub fn starts_frame(keyword: &str) -> bool {
    FRAMES.contains(&keyword)
}

/// The section that a keyword of a question stands for.
fn section(keyword: &str) -> Option<&'static str> {
    let keyword = keyword.strip_suffix(':').unwrap_or(keyword);
    SECTIONS.into_iter().find(|section| {
        section.eq_ignore_ascii_case(keyword) || *section == "Types" && keyword == "Type"
    })
}

/// In a document a keyword ends in a colon. In a question it may not, unless it is also a name.
fn is_keyword(word: &str, names: &dyn Names) -> bool {
    match word.strip_suffix(':') {
        Some(keyword) => starts_frame(keyword) || SECTIONS.contains(&keyword),
        None => {
            names.is_question()
                && section(word).is_some()
                && !Name::ENTITIES.iter().any(|(kind, _)| names.is(word, *kind))
        }
    }
}

struct DocumentNames<'a> {
    prefixes: &'a Prefixes,
    declarations: &'a Declarations,
    base: String,
}

impl<'a> DocumentNames<'a> {
    fn new(header: &'a Header, declarations: &'a Declarations, base: &str) -> Self {
        DocumentNames {
            prefixes: &header.prefixes,
            declarations,
            base: format!("{}#", header.iri.as_deref().unwrap_or(base)),
        }
    }
}

impl Names for DocumentNames<'_> {
    fn resolve(&self, spelling: &str, kind: Name, offset: usize) -> Parsed<String> {
        if let Some(iri) = spelling.strip_prefix('<') {
            return Ok(iri.trim_end_matches('>').to_owned());
        }
        let spelling = spelling.trim_matches('\'');
        let local = || [self.prefixes.get("").unwrap_or(&self.base), spelling].concat();
        match (spelling.split_once(':'), kind, spelling) {
            (Some((prefix, _)), ..) => {
                self.prefixes.expand(spelling).ok_or_else(|| Fault::undeclared(prefix, offset))
            }
            (_, Name::Datatype, _)
                if !self.declarations.is(&local(), kind)
                    && eland_datatype_index::Datatype::from_iri(&[XSD, spelling].concat())
                        .is_some() =>
            {
                Ok([XSD, spelling].concat())
            }
            (_, Name::Class, "Thing" | "Nothing") if self.prefixes.get("").is_none() => {
                Ok([OWL, spelling].concat())
            }
            _ => Ok(local()),
        }
    }

    fn is(&self, spelling: &str, kind: Name) -> bool {
        self.resolve(spelling, kind, 0).is_ok_and(|iri| self.declarations.is(&iri, kind))
    }
}

/// Reads the prefixes, the name and the imports, and notes which entities have frames.
pub fn survey(text: &str, base: &str, declarations: &mut Declarations) -> Parsed<Header> {
    let (mut scanner, mut header) = (Scanner { text, at: 0 }, Header::default());
    let mut framed: Vec<(Name, &str)> = Vec::new();
    while let Some(next) = scanner.peek() {
        let is_iri = next == b'<'
            && !text[scanner.at + 1..].starts_with(|c: char| {
                c.is_whitespace() || c.is_ascii_digit() || "=\"+-.".contains(c)
            });
        match next {
            b'"' => drop(scanner.quoted()?),
            _ if is_iri => drop(scanner.full_iri()?),
            _ => match scanner.word(&DELIMITERS) {
                "" => scanner.at += 1,
                word @ ("Prefix:" | "Ontology:" | "Import:") => {
                    header_line(word.trim_end_matches(':'), &mut scanner, &mut header)?
                }
                word => {
                    if let Some(kind) = word.strip_suffix(':').and_then(Name::from_keyword) {
                        framed.push((kind, { scanner }.spelling(&DELIMITERS)?));
                    }
                }
            },
        }
    }
    let none = Declarations::default();
    let names = DocumentNames::new(&header, &none, base);
    for (kind, spelling) in framed.iter() {
        if let Ok(iri) = names.resolve(spelling, Name::Iri, 0) {
            declarations.insert(&iri, *kind);
        }
    }
    Ok(header)
}

fn header_line(keyword: &str, scanner: &mut Scanner<'_>, header: &mut Header) -> Parsed<()> {
    let name =
        if keyword == "Prefix" { scanner.spelling(&DELIMITERS)?.trim_end_matches(':') } else { "" };
    let prefixes = &header.prefixes;
    let mut iri = || match scanner.peek() {
        Some(b'<') => scanner.full_iri().map(|iri| Some(iri.to_owned())),
        _ => Ok(prefixes
            .expand({ *scanner }.word(&DELIMITERS))
            .inspect(|_| _ = scanner.word(&DELIMITERS))),
    };
    match (keyword, iri()?) {
        ("Ontology", first) => (header.iri, header.version) = (first, iri()?),
        ("Prefix", Some(namespace)) => header.prefixes.insert(name, &namespace),
        (_, Some(import)) => header.imports.push(import),
        (_, None) => return Err(scanner.expected("an IRI in angle brackets")),
    }
    Ok(())
}

pub fn read(
    text: &str,
    base: &str,
    header: &Header,
    declarations: &Declarations,
    target: Target<'_>,
) -> Parsed<Content> {
    let (mut sink, mut lines) = (Sink::new(target), Lines::new(text));
    sink.content.header = header.clone();
    let (names, mut reread) = (DocumentNames::new(header, declarations, base), Header::default());
    let mut parser =
        Parser { scanner: Scanner { text, at: 0 }, sink: &mut sink, names: &names, depth: 0 };
    while parser.scanner.peek().is_some() {
        let (word, after) = parser.ahead();
        match word.strip_suffix(':') {
            Some("Annotations") => {
                let annotations = parser.annotations()?;
                parser.sink.content.header.annotations.extend(annotations);
            }
            Some(keyword @ ("Prefix" | "Ontology" | "Import")) => {
                parser.scanner = after;
                header_line(keyword, &mut parser.scanner, &mut reread)?;
            }
            Some(keyword) if starts_frame(keyword) => {
                let position = lines.position(std::mem::replace(&mut parser.scanner, after).at);
                parser.frame(keyword, &mut lines, position)?;
            }
            _ => {
                return Err(parser
                    .scanner
                    .expected("a frame such as `Class:`, or a section of the frame before"));
            }
        }
    }
    Ok(sink.content)
}
