//! The triples of one document, found by subject. Its nodes live in a store of their own, which goes
//! when the axioms have been made. Literals stay in the document's text until an axiom needs them.

use super::vocabulary::{Word, declared_kind};
use crate::model::{Header, Name, Position, Prefixes, Term, Terms, View};
use crate::syntax::names::Declarations;
use crate::syntax::notes::Notes;

/// A form in the top two bits, and a number.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Node(u32);

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Form {
    /// These two are numbered by the store of names.
    Iri,
    Labelled,
    /// A blank node without a label.
    Fresh,
    Literal,
}

impl Node {
    /// A bound on the numbers.
    pub const LIMIT: usize = 1 << 30;

    pub const fn new(form: Form, number: usize) -> Node {
        Node((form as u32) << 30 | number as u32)
    }

    #[inline]
    pub fn form(self) -> Form {
        [Form::Iri, Form::Labelled, Form::Fresh, Form::Literal][self.0 as usize >> 30]
    }

    #[inline]
    pub fn number(self) -> usize {
        self.0 as usize % Node::LIMIT
    }

    #[inline]
    pub fn is_blank(self) -> bool {
        matches!(self.form(), Form::Labelled | Form::Fresh)
    }

    #[inline]
    pub fn is_literal(self) -> bool {
        self.form() == Form::Literal
    }

    /// The word of the mapping that this is. A graph interns those first.
    #[inline]
    pub fn word(self) -> Option<Word> {
        Word::numbered(self.0.wrapping_sub(Term::FIRST.0) as usize)
    }
}

impl Word {
    pub const fn node(self) -> Node {
        Node::new(Form::Iri, Term::FIRST.0 as usize + self as usize)
    }
}

#[derive(Clone, Copy, Debug)]
pub struct Triple {
    pub subject: Node,
    pub predicate: Node,
    pub object: Node,
    pub position: Position,
}

/// Where a lexical form is: in the document's text or, past its end, in the decoded text.
#[derive(Clone, Copy)]
pub struct Literal {
    pub start: usize,
    pub length: u32,
    /// A datatype or a language, in the store of names.
    pub datatype: Term,
}

const NONE: u32 = u32::MAX;

/// What parsing gives.
#[derive(Default)]
pub struct Triples {
    pub names: Terms,
    pub list: Vec<Triple>,
    pub literals: Vec<Literal>,
    pub decoded: String,
    pub fresh: usize,
    pub prefixes: Prefixes,
    pub repairs: Notes<Position>,
}

pub struct Graph {
    pub names: Terms,
    pub triples: Vec<Triple>,
    pub repairs: Notes<Position>,
    literals: Vec<Literal>,
    text: String,
    decoded: String,
    prefixes: Prefixes,
    /// A bound on the numbers of names.
    pub named: usize,
    /// The first triple of each name and then of each fresh node, and the next of each triple.
    first: Vec<u32>,
    next: Vec<u32>,
    /// The places of the triples that declare something, or name or import an ontology.
    declaring: Vec<u32>,
}

impl Graph {
    pub fn new(parsed: Triples, text: String) -> Graph {
        let Triples { names, list: triples, literals, decoded, fresh, prefixes, repairs } = parsed;
        let named = names.seal();
        let (first, next) = (vec![NONE; named + fresh], vec![NONE; triples.len()]);
        let mut graph = Graph {
            names,
            triples,
            repairs,
            literals,
            text,
            decoded,
            prefixes,
            named,
            first,
            next,
            declaring: Vec::new(),
        };
        for (at, triple) in graph.triples.iter().enumerate().rev() {
            let slot = graph.slot(triple.subject);
            graph.next[at] = std::mem::replace(&mut graph.first[slot], at as u32);
            if is_declaring(triple) {
                graph.declaring.push(at as u32);
            }
        }
        graph.declaring.reverse();
        graph
    }

    #[inline]
    fn slot(&self, node: Node) -> usize {
        match node.form() {
            Form::Iri | Form::Labelled => node.number(),
            Form::Fresh => self.named + node.number(),
            Form::Literal => usize::MAX,
        }
    }

    /// The triples with this subject, and their places.
    #[inline]
    pub fn about(&self, subject: Node) -> impl Iterator<Item = (usize, &Triple)> {
        let valid = |at: &u32| (*at != NONE).then_some(*at as usize);
        let first = self.first.get(self.slot(subject)).and_then(valid);
        std::iter::successors(first, move |at| valid(&self.next[*at]))
            .map(|at| (at, &self.triples[at]))
    }

    #[inline]
    pub fn objects(&self, subject: Node, word: Word) -> impl Iterator<Item = Node> {
        self.about(subject)
            .filter(move |(_, triple)| triple.predicate == word.node())
            .map(|(_, triple)| triple.object)
    }

    pub fn has(&self, subject: Node, word: Word) -> bool {
        self.objects(subject, word).next().is_some()
    }

    pub fn is_a(&self, subject: Node, class: Word) -> bool {
        self.objects(subject, Word::Type).any(|object| object == class.node())
    }

    /// The members of a list. A cyclic one is cut off after more cells than the graph has triples.
    pub fn members(&self, head: Node) -> impl Iterator<Item = Node> {
        let cells =
            std::iter::successors(Some(head), |cell| self.objects(*cell, Word::Rest).next());
        let cells = cells.take_while(|cell| *cell != Word::Nil.node()).take(self.triples.len());
        cells.flat_map(|cell| self.objects(cell, Word::First))
    }

    #[inline]
    pub fn iri(&self, node: Node) -> Option<&str> {
        (node.form() == Form::Iri).then(|| self.names.text(Term(node.number() as u32)))
    }

    /// The lexical form of a literal, and its datatype or language in the store of names.
    #[inline]
    pub fn literal(&self, node: Node) -> Option<(&str, Term)> {
        let Literal { start, length, datatype } =
            *node.is_literal().then(|| &self.literals[node.number()])?;
        let (text, start) = match start.checked_sub(self.text.len()) {
            Some(start) => (&self.decoded, start),
            None => (&self.text, start),
        };
        Some((&text[start..start + length as usize], datatype))
    }

    /// Whether two nodes are one. Equal literals have different numbers.
    pub fn same(&self, one: Node, other: Node) -> bool {
        one == other || one.is_literal() && self.literal(one) == self.literal(other)
    }

    /// A label for a blank node that no other has, and that depends only on the document.
    pub fn label(&self, node: Node) -> String {
        if node.form() == Form::Labelled {
            return self.names.text(Term(node.number() as u32)).to_owned();
        }
        let mut label = format!("b{}", node.number());
        while self.names.find(View::Name(Name::AnonymousIndividual, &label)).is_some() {
            label.push('b');
        }
        label
    }

    fn declaring(&self, predicate: Word) -> impl Iterator<Item = &Triple> {
        let triples = self.declaring.iter().map(|at| &self.triples[*at as usize]);
        triples.filter(move |triple| triple.predicate == predicate.node())
    }

    /// Of several ontologies in a graph, the one that no other mentions.
    pub fn ontology(&self) -> Option<Node> {
        let typed =
            self.declaring(Word::Type).filter(|triple| triple.object == Word::Ontology.node());
        let all: Vec<Node> = typed.map(|triple| triple.subject).take(64).collect();
        let is_mentioned = |node: &Node| {
            let mut others = all.iter().filter(|other| *other != node);
            others.any(|other| self.about(*other).any(|(_, triple)| triple.object == *node))
        };
        all.iter().find(|node| !is_mentioned(node)).or(all.first()).copied()
    }

    pub fn header(&self) -> Header {
        let (ontology, iri) = (self.ontology(), |node: Node| self.iri(node).map(str::to_owned));
        let text = |node: Node| iri(node).or_else(|| Some(self.literal(node)?.0.to_owned()));
        Header {
            iri: ontology.and_then(iri),
            version: ontology.and_then(|node| self.objects(node, Word::VersionIri).find_map(iri)),
            imports: self
                .declaring(Word::Imports)
                .filter_map(|triple| text(triple.object))
                .collect(),
            prefixes: self.prefixes.clone(),
            annotations: Vec::new(),
        }
    }

    /// The properties and the datatypes that the graph declares.
    pub fn declared(&self) -> impl Iterator<Item = (Node, Name)> {
        self.declaring(Word::Type)
            .filter_map(|triple| Some((triple.subject, declared_kind(triple.object.word()?)?)))
    }

    pub fn declare(&self, declarations: &mut Declarations) {
        for (node, kind) in self.declared() {
            declarations.insert(self.iri(node).unwrap_or_default(), kind);
        }
    }

    /// A triple as in N-Triples, with blank nodes unnamed.
    pub fn show(&self, triple: &Triple) -> String {
        let node = |node: Node| match (self.iri(node), self.literal(node)) {
            (Some(iri), _) => format!("<{iri}>"),
            (_, Some((text, datatype))) => self.names.functional_literal(text, datatype),
            _ => "[]".to_owned(),
        };
        format!("{} {} {} .", node(triple.subject), node(triple.predicate), node(triple.object))
    }
}

fn is_declaring(triple: &Triple) -> bool {
    match (triple.predicate.word(), triple.object.word()) {
        (Some(Word::Imports), _) | (Some(Word::Type), Some(Word::Ontology)) => true,
        (Some(Word::Type), Some(class)) if !triple.subject.is_blank() => {
            !matches!(declared_kind(class), None | Some(Name::Class | Name::NamedIndividual))
        }
        _ => false,
    }
}
