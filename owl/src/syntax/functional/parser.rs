//! Axioms and expressions in functional syntax, by recursive descent over the grammar table.

use std::hash::BuildHasher;

use rustc_hash::FxBuildHasher;

use super::drafts::{Draft, Drafts};
use crate::model::{AxiomKind, Name, Op, Part, Position, Prefixes, Slot, Sort, Term, deeper};
use crate::syntax::fault::{Fault, Parsed, check_nesting};
use crate::syntax::names::Names;
use crate::syntax::scanner::{Delimiters, Scanner};
use crate::syntax::sink::{Sink, default_filler};

pub const DELIMITERS: Delimiters = Delimiters::new(b"()<>\"");
/// Stands in for a term inside an annotation that is not kept.
const SKIPPED: Draft = Draft::known(Term::THING);

const SPELLINGS: usize = 1024;
/// How many terms may wait after an axiom.
const MAX_DRAFTS: usize = 1000;

/// An axiom whose terms wait on the stack.
struct Queued {
    kind: AxiomKind,
    position: Position,
    /// Where its annotations start, where its arguments do, and where those end.
    bounds: [usize; 3],
}

pub struct Parser<'a, 's> {
    pub scanner: Scanner<'a>,
    pub sink: &'a mut Sink<'s>,
    prefixes: &'a Prefixes,
    /// For questions, which may use labels and short names.
    pub names: Option<&'a dyn Names>,
    /// The last two prefixes used, which in most files are nearly all.
    recent: [(&'a str, &'a str); 2],
    /// Prefixed names met lately, by a hash of their spelling. Properties, datatypes and the subject
    /// of the last axiom are found here without being expanded.
    spelled: Vec<(&'a str, Name, Draft)>,
    /// The places in `spelled` of the names that wait.
    fresh: Vec<usize>,
    drafts: Drafts,
    queue: Vec<Queued>,
    /// The arguments of the queued axioms, and of all open constructors.
    stack: Vec<Draft>,
    depth: usize,
    skipping: bool,
}

impl<'a, 's> Parser<'a, 's> {
    pub fn new(scanner: Scanner<'a>, prefixes: &'a Prefixes, sink: &'a mut Sink<'s>) -> Self {
        let recent = [(" ", ""); 2];
        Parser {
            scanner,
            sink,
            prefixes,
            names: None,
            spelled: vec![("", Name::Iri, SKIPPED); SPELLINGS],
            recent,
            stack: Vec::new(),
            depth: 0,
            skipping: false,
            fresh: Vec::new(),
            drafts: Drafts::default(),
            queue: Vec::new(),
        }
    }

    /// Reads an axiom, an import or an annotation of the ontology.
    pub fn item(&mut self, position: Position) -> Parsed<()> {
        self.queue_item(position).map(|()| self.flush())
    }

    /// The same, but an axiom may not reach the sink before `flush`.
    pub fn queue_item(&mut self, position: Position) -> Parsed<()> {
        self.scanner.peek();
        let start = self.scanner;
        let keyword = self.word();
        match (AxiomKind::from_keyword(keyword), keyword) {
            (Some(kind), _) => self.axiom(kind, position)?,
            (_, "Import") => {
                self.scanner.expect("(")?;
                let iri = self.iri()?;
                self.sink.content.header.imports.push(iri);
                self.scanner.expect(")")?;
            }
            (_, "Annotation") => {
                self.scanner = start;
                let first = self.stack.len();
                self.annotations()?;
                let annotations = self.stack.split_off(first);
                self.flush();
                let terms = annotations.iter().map(|annotation| self.drafts.term(*annotation));
                self.sink.content.header.annotations.extend(terms);
            }
            _ => return Err(start.expected("an axiom")),
        }
        if self.drafts.len() > MAX_DRAFTS {
            self.flush();
        }
        Ok(())
    }

    /// Interns the terms that wait, and passes the queued axioms on.
    pub fn flush(&mut self) {
        self.drafts.intern(&mut self.sink.interner);
        for slot in self.fresh.drain(..) {
            self.spelled[slot].2 = Draft::known(self.drafts.term(self.spelled[slot].2));
        }
        let terms: Vec<Term> = self.stack.drain(..).map(|draft| self.drafts.term(draft)).collect();
        for Queued { kind, position, bounds: [start, middle, end] } in self.queue.drain(..) {
            self.sink.axiom(kind, &terms[middle..end], &terms[start..middle], position);
        }
    }

    fn axiom(&mut self, kind: AxiomKind, position: Position) -> Parsed<()> {
        self.scanner.expect("(")?;
        let start = self.stack.len();
        self.annotations()?;
        let (middle, mut signature) = (self.stack.len(), kind.signature());
        if kind.is_annotation() && !self.sink.keeps_all() {
            self.skipping = true;
            if kind == AxiomKind::AnnotationAssertion && self.sink.keeps_labels() {
                self.skipping = false;
                let property = self.name_now(Name::AnnotationProperty)?;
                self.stack.push(Draft::known(property));
                (self.skipping, signature) = (property != Term::LABEL, &signature[1..]);
            }
        }
        self.arguments(signature)?;
        if std::mem::take(&mut self.skipping) {
            self.stack.truncate(start);
        } else {
            self.queue.push(Queued { kind, position, bounds: [start, middle, self.stack.len()] });
        }
        Ok(())
    }

    /// Pushes the annotations that come next, if they are kept.
    fn annotations(&mut self) -> Parsed<()> {
        while self.scanner.peek() == Some(b'A') {
            let mut ahead = self.scanner;
            if ahead.word(&DELIMITERS) != "Annotation" {
                break;
            }
            self.scanner = ahead;
            let was_skipping = std::mem::replace(&mut self.skipping, !self.sink.keeps_all());
            let annotation = self.application(Part::Annotation.into())?;
            self.stack.extend((!self.skipping).then_some(annotation));
            self.skipping = was_skipping;
        }
        Ok(())
    }

    /// Pushes the arguments, and reads the closing parenthesis.
    fn arguments(&mut self, signature: &[Slot]) -> Parsed<()> {
        for (at, slot) in signature.iter().enumerate() {
            let (sort, repeats) = match *slot {
                Slot::One(sort) => (sort, false),
                Slot::Several(sort) => (sort, true),
                Slot::Any(sort) if self.scanner.peek() != Some(b')') => (sort, true),
                Slot::Any(_) => continue,
                Slot::Optional(sort) if self.scanner.peek() != Some(b')') => (sort, false),
                Slot::Optional(sort) => {
                    self.stack.push(Draft::known(default_filler(sort)));
                    continue;
                }
            };
            loop {
                let term = self.draft(sort)?;
                self.stack.push(term);
                if !repeats
                    || self.scanner.peek() == Some(b')')
                    || at + 1 < signature.len() && self.at_last_argument()
                {
                    break;
                }
            }
        }
        self.scanner.expect(")")
    }

    /// Tells the data range of a restriction from one more data property.
    fn at_last_argument(&self) -> bool {
        let mut ahead = self.scanner;
        ahead.spelling(&DELIMITERS).is_err() || matches!(ahead.peek(), Some(b'(' | b')') | None)
    }

    fn application(&mut self, op: Op) -> Parsed<Draft> {
        self.depth += 1;
        check_nesting(self.depth, self.scanner.at)?;
        let base = self.stack.len();
        let mut arguments = || {
            self.scanner.expect("(")?;
            if op == Op::Part(Part::Annotation) {
                self.annotations()?;
                self.arguments(op.signature())?;
                self.stack[base..].rotate_right(2);
                return Ok(());
            }
            self.arguments(op.signature())
        };
        deeper(&mut arguments)?;
        let term = if self.skipping { SKIPPED } else { self.drafts.apply(op, &self.stack[base..]) };
        self.stack.truncate(base);
        self.depth -= 1;
        Ok(term)
    }

    pub fn term(&mut self, sort: Sort) -> Parsed<Term> {
        let draft = self.draft(sort)?;
        self.flush();
        Ok(self.drafts.term(draft))
    }

    /// Reads a name, and leaves the other terms waiting.
    fn name_now(&mut self, kind: Name) -> Parsed<Term> {
        let draft = self.draft(Sort::Named(kind))?;
        Ok(self.drafts.name_now(draft, &mut self.sink.interner))
    }

    fn draft(&mut self, sort: Sort) -> Parsed<Draft> {
        match (self.scanner.peek(), sort) {
            (_, Sort::Only(Part::FacetRestriction)) => {
                let facet = self
                    .draft(Sort::Named(Name::Iri))
                    .map_err(|_| self.scanner.expected("a facet"))?;
                let value = self.draft(Sort::Literal)?;
                Ok(self.drafts.apply(Part::FacetRestriction.into(), &[facet, value]))
            }
            (Some(b'('), Sort::Only(list @ (Part::ObjectKeys | Part::DataKeys))) => {
                self.application(list.into())
            }
            (Some(b'"'), _) if sort.admits_literal() => self.literal(),
            (Some(b'<'), _) if self.names.is_none() => {
                let kind = sort.bare().ok_or_else(|| self.scanner.expected(sort.describe()))?;
                let iri = self.scanner.full_iri()?;
                Ok(if self.skipping { SKIPPED } else { self.drafts.name(kind, [iri]) })
            }
            _ => self.worded(sort),
        }
    }

    /// `Scanner::word`, which first passes eight bytes at a time that surely are no delimiters.
    #[inline]
    fn word(&mut self) -> &'a str {
        let Scanner { text, at: start } = self.scanner;
        while let Some(bytes) = text.as_bytes()[self.scanner.at..].first_chunk::<8>() {
            let plain = plain_bytes(u64::from_le_bytes(*bytes));
            self.scanner.at += plain;
            if plain < 8 {
                break;
            }
        }
        self.scanner.pass(&DELIMITERS);
        &text[start..self.scanner.at]
    }

    /// A term that starts with a keyword, a prefixed name or a number.
    fn worded(&mut self, sort: Sort) -> Parsed<Draft> {
        let start = self.scanner;
        let word =
            if self.names.is_some() { self.scanner.spelling(&DELIMITERS)? } else { self.word() };
        if self.scanner.text.as_bytes().get(self.scanner.at) == Some(&b'(')
            && let Some(op) = sort.op(word)
        {
            return self.application(op);
        }
        let slot = FxBuildHasher.hash_one(word.as_bytes()) as usize % SPELLINGS;
        let (known, kind, term) = self.spelled[slot];
        if known == word && sort.bare() == Some(kind) && !word.is_empty() {
            return Ok(term);
        }
        let colon = word.bytes().position(|byte| byte == b':');
        if colon.is_none() && self.scanner.peek() == Some(b'(') {
            if let Some(op) = sort.op(word) {
                return self.application(op);
            }
            let wrapped = if word == "Variable" {
                Some(Name::Variable)
            } else {
                Name::from_keyword(word).filter(|_| sort == Sort::Entity)
            };
            if let Some(kind) = wrapped.filter(|kind| sort.admits_name(*kind)) {
                self.scanner.expect("(")?;
                let name = self.draft(Sort::Named(kind))?;
                return self.scanner.expect(")").map(|()| name);
            }
        }
        match (sort.bare(), colon, self.names) {
            (_, Some(1), _)
                if word.starts_with('_') && sort.admits_name(Name::AnonymousIndividual) =>
            {
                Ok(if self.skipping { SKIPPED } else { Draft::known(self.sink.anonymous(word)) })
            }
            (Some(kind), _, Some(names)) if !word.is_empty() => {
                Ok(self.drafts.name(kind, [&*names.resolve(word, kind, start.at)?]))
            }
            (Some(kind), Some(colon), _) => {
                let (namespace, local) =
                    (self.namespace(&word[..colon], start.at)?, &word[colon + 1..]);
                let name = match local.bytes().any(|byte| byte == b'\\') {
                    _ if self.skipping => return Ok(SKIPPED),
                    true => {
                        self.drafts.name(kind, [namespace].into_iter().chain(local.split('\\')))
                    }
                    false => self.drafts.name(kind, [namespace, local]),
                };
                self.spelled[slot] = (word, kind, name);
                self.fresh.push(slot);
                Ok(name)
            }
            _ if sort == Sort::Named(Name::Count) && is_number(word) => {
                let digits = word.trim_start_matches('0');
                Ok(self.drafts.name(Name::Count, [if digits.is_empty() { "0" } else { digits }]))
            }
            _ => Err(start.expected(sort.describe())),
        }
    }

    fn namespace(&mut self, prefix: &'a str, offset: usize) -> Parsed<&'a str> {
        let is = |known: &str| known.len() == prefix.len() && known.bytes().eq(prefix.bytes());
        if !is(self.recent[0].0) {
            if !is(self.recent[1].0) {
                let undeclared = || Fault::undeclared(prefix, offset);
                self.recent[1] = (prefix, self.prefixes.get(prefix).ok_or_else(undeclared)?);
            }
            self.recent.swap(0, 1);
        }
        Ok(self.recent[0].1)
    }

    pub fn iri(&mut self) -> Parsed<String> {
        let iri = self.name_now(Name::Iri)?;
        Ok(self.sink.target.terms.text(iri).to_owned())
    }

    fn literal(&mut self) -> Parsed<Draft> {
        let text = self.scanner.quoted()?;
        let datatype = if self.scanner.eat("^^") {
            self.draft(Sort::Named(Name::Datatype))?
        } else {
            match self.scanner.language().filter(|tag| !tag.is_empty() && !self.skipping) {
                Some(tag) => self.drafts.name(Name::Language, [tag]),
                None => Draft::known(Term::STRING),
            }
        };
        Ok(if self.skipping { SKIPPED } else { self.drafts.literal(&text, datatype) })
    }
}

/// How many bytes come before the first that is at most `)`, or is an angle bracket.
#[inline]
fn plain_bytes(bytes: u64) -> usize {
    const EACH: u64 = u64::MAX / 255;
    let below = |bytes: u64, limit: u8| bytes.wrapping_sub(EACH * u64::from(limit)) & !bytes;
    let brackets = below((bytes | (EACH * 2)) ^ (EACH * u64::from(b'>')), 1);
    ((below(bytes, b')' + 1) | brackets) & (EACH << 7)).trailing_zeros() as usize / 8
}

fn is_number(word: &str) -> bool {
    !word.is_empty() && word.bytes().all(|byte| byte.is_ascii_digit())
}

#[test]
fn plain_bytes_agree_with_a_scan() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..10_000 {
        let bytes: [u8; 8] = std::array::from_fn(|_| rng.u8(..));
        let plain = bytes.iter().take_while(|byte| **byte > b')' && !b"<>".contains(byte)).count();
        assert_eq!(plain_bytes(u64::from_le_bytes(bytes)), plain, "{bytes:?}");
    }
}
