//! Axioms to add to an ontology or to remove from it, and the ontology that results.

use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::legality::{illegal_names, may_be_illegal};
use super::loader::{Input, Loader, Options, adopt};
use super::question::keyword;
use crate::error::{Location, Result, malformed};
use crate::model::vocabulary::OBO;
use crate::model::{
    Axiom, AxiomId, AxiomKind, Block, Document, Name, Ontology, Prefixes, ReasonKind, Statement,
};
use crate::monitor::Monitor;
use crate::syntax::detect::{Syntax, detect};
use crate::syntax::fault::{Lines, Parsed};
use crate::syntax::names::{Declarations, Names};
use crate::syntax::scanner::Scanner;
use crate::syntax::sink::{Content, Sink, Target};
use crate::syntax::{functional, manchester};

/// The one document that holds what all edits have added.
const DOCUMENT: &str = "edit";

/// A block below this size is copied and extended, so that a long chain of edits leaves few.
const SMALL: usize = 256;

/// What it takes to read a text in the light of an ontology.
pub struct Reader<'a> {
    pub base: &'a Ontology,
    pub target: Target<'a>,
    /// Resolves what is neither a full IRI nor has a declared prefix.
    pub names: &'a dyn Names,
    pub declarations: &'a dyn Fn() -> Declarations,
    pub monitor: &'a Monitor,
}

/// Unlike a question, an edit may bring new names.
struct NewNames<'a> {
    prefixes: &'a Prefixes,
    known: &'a dyn Names,
}

impl NewNames<'_> {
    fn expand(&self, spelling: &str) -> Option<String> {
        let full = spelling.strip_prefix('<').and_then(|rest| rest.strip_suffix('>'));
        full.map(str::to_owned).or_else(|| self.prefixes.expand(&spelling.replace('\\', "")))
    }
}

impl Names for NewNames<'_> {
    fn resolve(&self, spelling: &str, kind: Name, offset: usize) -> Parsed<String> {
        let is_id = |(space, number): &(&str, &str)| {
            space.starts_with(char::is_uppercase) && number.parse::<u128>().is_ok()
        };
        match (self.expand(spelling), spelling.split_once(':').filter(is_id)) {
            (Some(iri), _) => Ok(iri),
            (_, Some((space, number))) => Ok(format!("{OBO}{space}_{number}")),
            _ => self.known.resolve(spelling, kind, offset),
        }
    }

    fn is(&self, spelling: &str, kind: Name) -> bool {
        match self.expand(spelling) {
            Some(iri) => self.known.is(&format!("<{iri}>"), kind),
            None => self.known.is(spelling, kind),
        }
    }

    fn is_question(&self) -> bool {
        true
    }
}

impl Reader<'_> {
    /// Reads axioms in functional syntax, lines such as `A SubClassOf B`, or a whole document.
    pub fn text(&self, name: &str, bytes: Vec<u8>) -> Result<Ontology> {
        let text = std::str::from_utf8(&bytes).ok().map(|text| text.trim_start_matches('\u{feff}'));
        let loose = text.map(|text| self.loose(text).map_err(|fault| fault.into_error(name, text)));
        match loose.transpose()?.flatten() {
            Some(content) => Ok(self.content(name, content)),
            None => self.document(name, bytes),
        }
    }

    /// Takes axioms that have been read.
    pub fn content(&self, name: &str, content: Content) -> Ontology {
        let mut ontology = Ontology::new(Arc::clone(&self.base.terms));
        adopt(&mut ontology, name.into(), false, content);
        ontology
    }

    /// `None` if the text is a document.
    fn loose(&self, text: &str) -> Parsed<Option<Content>> {
        let (mut scanner, mut prefixes) = (Scanner { text, at: 0 }, self.base.prefixes());
        while scanner.peek().is_some() && keyword(&text[scanner.at..]) == "Prefix" {
            functional::prefix(&mut scanner, &mut prefixes)?;
        }
        let rest = &text[scanner.at..];
        let (mut sink, mut lines) = (Sink::new(self.target), Lines::new(text));
        let names = &NewNames { prefixes: &prefixes, known: self.names };
        if rest.is_empty() || AxiomKind::from_keyword(keyword(rest)).is_some() {
            let mut parser = functional::Parser::new(scanner, &prefixes, &mut sink);
            parser.names = Some(names);
            while parser.scanner.peek().is_some() {
                parser.item(lines.position(parser.scanner.at))?;
            }
        } else if are_sentences(rest) {
            while scanner.peek().is_some() {
                let (position, line) = (lines.position(scanner.at), line_at(scanner));
                let mut parser =
                    manchester::Parser { scanner: line, sink: &mut sink, names, depth: 0 };
                let statement = parser.question()?;
                if parser.scanner.peek().is_some() {
                    return Err(parser.scanner.expected("the end of the line"));
                }
                sink.push(statement.axiom(), position);
                scanner.at = line.text.len();
            }
        } else {
            return Ok(None);
        }
        sink.content.header.prefixes = prefixes;
        Ok(Some(sink.content))
    }

    fn document(&self, name: &str, bytes: Vec<u8>) -> Result<Ontology> {
        let options = Options { keep: self.target.keep, ..Options::default() };
        let mut loader = Loader::new(Arc::clone(&self.base.terms), &options, self.monitor);
        loader.start_at(self.target.document, (self.declarations)());
        loader.add(Input::Bytes(name.into(), bytes))?;
        loader.finish()
    }
}

/// A scanner that ends where the line does.
fn line_at(Scanner { text, at }: Scanner<'_>) -> Scanner<'_> {
    Scanner { text: &text[..text[at..].find('\n').map_or(text.len(), |end| at + end)], at }
}

fn are_sentences(text: &str) -> bool {
    matches!(detect(text, None), Ok(Syntax::Turtle) | Err(_))
        && manchester::is_sentence(line_at(Scanner { text, at: 0 }))
}

/// Annotations make no difference to an edit.
fn bare(axiom: Axiom<'_>) -> Statement {
    let mut statement = Statement::from(Axiom { annotations: &[], ..axiom });
    if axiom.kind == AxiomKind::InverseObjectProperties {
        statement.args.sort_unstable();
    }
    statement
}

/// An ontology after an edit.
pub struct Edited {
    pub ontology: Ontology,
    /// The axioms from this one on are new. `None` if any has gone.
    pub first_new: Option<AxiomId>,
}

impl Edited {
    /// Removes, and then adds.
    pub fn new(base: &Ontology, removed: &[Ontology], added: &[Ontology]) -> Result<Edited> {
        let parts = || removed.iter().chain(added);
        let mut documents = parts().flat_map(|part| &part.documents);
        if let Some(other) = documents.find(|document| !document.header.imports.is_empty()) {
            let message = "an edit cannot have imports; give their axioms instead";
            return Err(malformed(Location::whole(&other.name), message.into()));
        }
        let mut ontology = base.clone();
        ontology.edits += added.len();
        ontology.warnings.extend(parts().flat_map(|part| &part.warnings).cloned());
        let has_shrunk = remove(&mut ontology, removed);
        let first_new = match ontology.blocks.last() {
            Some(last) => {
                AxiomId { block: ontology.blocks.len() as u32 - 1, row: last.len() as u32 }
            }
            None => AxiomId { block: 0, row: 0 },
        };
        added.iter().for_each(|part| add(&mut ontology, part));
        if has_shrunk || added.iter().any(may_be_illegal) {
            ontology.defects.retain(|defect| defect.kind != ReasonKind::IllegalName);
            ontology.defects.extend(illegal_names(&ontology));
        }
        Ok(Edited { ontology, first_new: (!has_shrunk).then_some(first_new) })
    }
}

/// Returns whether any axiom has gone.
fn remove(ontology: &mut Ontology, parts: &[Ontology]) -> bool {
    let mut unwanted: FxHashMap<Statement, Location> = FxHashMap::default();
    for part in parts {
        unwanted.extend(part.axioms().map(|(id, axiom)| (bare(axiom), part.location(id))));
        let unread = part.defects.iter().filter(|defect| defect.kind == ReasonKind::UnreadTriple);
        ontology.warnings.extend(unread.map(|defect| format!("in a removal, {}", defect.message)));
    }
    if unwanted.is_empty() {
        return false;
    }
    let all = ontology.axioms_in(|_| true).map(bare);
    let found: FxHashSet<Statement> =
        all.filter(|statement| unwanted.contains_key(statement)).collect();
    unwanted.retain(|statement, _| statement.kind.is_logical() && !found.contains(statement));
    let mut absent: Vec<(Location, String)> = (unwanted.into_iter())
        .map(|(statement, location)| (location, ontology.terms.functional_axiom(statement.axiom())))
        .collect();
    absent.sort_unstable();
    for (location, axiom) in absent {
        ontology.warnings.push(format!("{location}: there is no such axiom to remove: {axiom}"));
    }
    ontology.retain(|_, axiom| !found.contains(&bare(axiom)));
    !found.is_empty()
}

fn add(ontology: &mut Ontology, part: &Ontology) {
    let known = ontology.documents.iter().rposition(|document| &*document.name == DOCUMENT);
    let number = known.unwrap_or_else(|| {
        ontology.documents.push(Document { name: DOCUMENT.into(), ..Document::empty() });
        ontology.documents.len() - 1
    });
    let Document { header, residue, .. } = &mut ontology.documents[number];
    for document in &part.documents {
        for (name, namespace) in document.header.prefixes.iter() {
            if header.prefixes.get(name).is_none() {
                header.prefixes.insert(name, namespace);
            }
        }
        residue.triples.extend_from_slice(&document.residue.triples);
        residue.foreign.extend_from_slice(&document.residue.foreign);
        residue.lost.extend_from_slice(&document.residue.lost);
    }
    for block in &part.blocks {
        let is_open = |last: &Arc<Block>| last.document == number && last.len() < SMALL;
        if !ontology.blocks.last().is_some_and(is_open) {
            ontology.blocks.push(Arc::new(Block::new(number)));
        }
        if let Some(last) = ontology.blocks.last_mut().map(Arc::make_mut) {
            for row in 0..block.len() {
                last.push(block.get(row), block.position(row));
            }
        }
    }
    ontology.defects.extend(
        part.defects.iter().filter(|defect| defect.kind != ReasonKind::IllegalName).cloned(),
    );
}
