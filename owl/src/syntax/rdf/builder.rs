//! The triples of one piece of a document, and how the pieces are joined.

use std::hash::BuildHasher;

use rayon::prelude::*;
use rustc_hash::FxBuildHasher;

use super::graph::{Form, Literal, Node, Triple, Triples};
use super::vocabulary::{Word, modernized};
use crate::model::vocabulary::RDF;
use crate::model::{Interner, Name, Position, Prefixes, Term, Terms};
use crate::syntax::fault::{Fault, Parsed};
use crate::syntax::notes::Notes;

/// Literals and fresh nodes are numbered from the start of the piece.
#[derive(Default)]
pub struct Fragment {
    triples: Vec<Triple>,
    literals: Vec<Literal>,
    decoded: String,
    fresh: usize,
    repairs: Notes<Position>,
}

pub struct Builder<'a> {
    text: &'a str,
    names: Interner<'a>,
    fragment: Fragment,
    /// Where the triples that are added stand.
    pub position: Position,
}

/// A store of names in which each word of the mapping has its number.
pub fn store() -> Terms {
    let names = Terms::new();
    let mut interner = names.interner();
    for word in Word::all() {
        let name = interner.name(Name::Iri, word.iri());
        debug_assert_eq!(name.index(), word.node().number());
    }
    drop(interner);
    names
}

impl<'a> Builder<'a> {
    pub fn new(text: &'a str, names: &'a Terms) -> Self {
        let (names, fragment) = (names.interner(), Fragment::default());
        Builder { text, names, fragment, position: Position::START }
    }

    pub fn finish(self) -> Fragment {
        self.fragment
    }

    pub fn repair(&mut self, message: &'static str) {
        self.fragment.repairs.add(message, self.position);
    }

    #[inline]
    pub fn iri(&mut self, iri: &str) -> Node {
        let name = match modernized(iri) {
            Some(modern) => {
                self.repair("a word from a draft of OWL 2 was read as the standard one");
                self.names.name(Name::Iri, &modern)
            }
            None => self.names.name(Name::Iri, iri),
        };
        Node::new(Form::Iri, name.index())
    }

    pub fn labelled(&mut self, label: &str) -> Node {
        Node::new(Form::Labelled, self.names.name(Name::AnonymousIndividual, label).index())
    }

    pub fn fresh(&mut self) -> Node {
        self.fragment.fresh += 1;
        Node::new(Form::Fresh, self.fragment.fresh - 1)
    }

    /// What a literal with this datatype, language or both is tagged with.
    pub fn datatype(&mut self, iri: Option<&str>, language: &str) -> Term {
        let is_plain =
            |iri: &str| matches!(iri.strip_prefix(RDF), Some("PlainLiteral" | "langString"));
        match iri {
            Some("http://www.w3.org/2001/XMLSchema#string") => Term::STRING,
            Some(iri) if language.is_empty() || !is_plain(iri) => {
                self.names.name(Name::Datatype, iri)
            }
            _ if language.is_empty() => Term::STRING,
            _ => self.names.name(Name::Language, language),
        }
    }

    /// Text that is a part of the document is not copied.
    #[inline]
    pub fn literal(&mut self, text: &str, datatype: Term) -> Node {
        let Fragment { literals, decoded, .. } = &mut self.fragment;
        let mut start = text.as_ptr().addr().wrapping_sub(self.text.as_ptr().addr());
        if start >= self.text.len() {
            start = self.text.len() + decoded.len();
            decoded.push_str(text);
        }
        literals.push(Literal { start, length: text.len() as u32, datatype });
        Node::new(Form::Literal, literals.len() - 1)
    }

    #[inline]
    pub fn add(&mut self, subject: Node, predicate: Node, object: Node) {
        self.fragment.triples.push(Triple { subject, predicate, object, position: self.position });
    }
}

/// Joins the fragments of a text, each with the position of its piece.
pub fn join(
    text: &str,
    names: Terms,
    prefixes: Prefixes,
    mut pieces: Vec<(Fragment, Position)>,
) -> Parsed<Triples> {
    let mut whole = Triples { names, prefixes, ..Triples::default() };
    let (mut offsets, mut literals) = (Vec::new(), 0);
    for (fragment, origin) in &mut pieces {
        offsets.push((whole.fresh, literals, whole.decoded.len()));
        whole.fresh += fragment.fresh;
        literals += fragment.literals.len();
        whole.decoded += &fragment.decoded;
        whole
            .repairs
            .merge(std::mem::take(&mut fragment.repairs), |position| position.within(*origin));
    }
    let count = pieces.iter().map(|(fragment, _)| fragment.triples.len()).sum();
    if [count, whole.fresh, literals, whole.names.bound()]
        .iter()
        .any(|number| *number >= Node::LIMIT)
    {
        return Err(Fault::at(0, "the graph passes the limit of a billion triples or nodes"));
    }
    let renumber =
        |((fragment, origin), (fresh, literals, decoded)): (&mut (Fragment, Position), _)| {
            let renumbered = |node: Node| match node.form() {
                Form::Fresh => Node::new(Form::Fresh, node.number() + fresh),
                Form::Literal => Node::new(Form::Literal, node.number() + literals),
                Form::Iri | Form::Labelled => node,
            };
            for triple in &mut fragment.triples {
                triple.subject = renumbered(triple.subject);
                triple.object = renumbered(triple.object);
                triple.position = triple.position.within(*origin);
            }
            for literal in
                fragment.literals.iter_mut().filter(|literal| literal.start >= text.len())
            {
                literal.start += decoded;
            }
        };
    pieces.par_iter_mut().zip::<Vec<(usize, usize, usize)>>(offsets).for_each(renumber);
    whole.list.reserve_exact(count);
    whole.literals.reserve_exact(literals);
    for (fragment, _) in pieces {
        whole.list.extend(fragment.triples);
        whole.literals.extend(fragment.literals);
    }
    Ok(whole)
}

/// What the names that were met lately stand for, by their spelling. This saves expanding them.
pub struct Spellings<'a, T>(Vec<Option<(&'a str, usize, T)>>);

impl<'a, T: Copy> Spellings<'a, T> {
    const SLOTS: usize = 512;

    pub fn new() -> Self {
        Spellings(vec![None; Self::SLOTS])
    }

    /// `epoch` changes whenever the meaning of a spelling may have.
    #[inline]
    pub fn get(
        &mut self,
        spelling: &'a str,
        epoch: usize,
        find: impl FnOnce() -> Parsed<T>,
    ) -> Parsed<T> {
        let slot = &mut self.0[FxBuildHasher.hash_one(spelling.as_bytes()) as usize % Self::SLOTS];
        match *slot {
            Some((known, since, meaning)) if since == epoch && known == spelling => Ok(meaning),
            _ => Ok(slot.insert((spelling, epoch, find()?)).2),
        }
    }
}
