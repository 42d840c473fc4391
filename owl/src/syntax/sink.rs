//! Where a reader puts what it finds.

use super::notes::Notes;
use crate::model::{
    Axiom, AxiomKind, Block, Header, Interner, Name, Position, Residue, Slot, Sort, Term, Terms,
    View,
};

/// Axioms are indexed a block at a time, so a long document needs many.
const BLOCK: usize = 4096;

/// Which annotations to keep. They mean nothing to reasoning, and are most of a typical file.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Annotations {
    /// None, which is the fastest.
    None,
    /// `rdfs:label`, for names in questions and explanations.
    #[default]
    Labels,
    /// All, so that the ontology can be written back.
    All,
    /// `rdfs:label`, but read from the files a second time when one is first needed. If an input is
    /// no file, this is [`Labels`](Self::Labels).
    LabelsOnDemand,
}

/// The content of one document, or of a piece of it.
#[derive(Default)]
pub struct Content {
    pub header: Header,
    pub blocks: Vec<Block>,
    /// Input that could carry logic and was not understood.
    pub unread: Vec<(Position, String)>,
    pub residue: Residue,
    /// What the reader had to mend or to guess.
    pub repairs: Notes<Position>,
    pub may_have_labels: bool,
}

impl Content {
    /// Notes logic that is not read.
    pub fn lose(&mut self, position: Position, text: String) {
        self.residue.lost.push((position, text.clone()));
        self.unread.push((position, text));
    }

    /// Adds a later piece of the document, whose text starts at `origin`.
    pub fn append(&mut self, mut piece: Content, origin: Position) {
        for block in piece.blocks.iter_mut() {
            block.origin = block.origin.within(origin);
        }
        let placed = |(position, text): (Position, String)| (position.within(origin), text);
        self.unread.extend(piece.unread.into_iter().map(placed));
        self.residue.triples.append(&mut piece.residue.triples);
        self.residue.foreign.extend(piece.residue.foreign.into_iter().map(placed));
        self.residue.lost.extend(piece.residue.lost.into_iter().map(placed));
        self.repairs.merge(piece.repairs, |position| position.within(origin));
        self.may_have_labels |= piece.may_have_labels;
        self.blocks.append(&mut piece.blocks);
        self.header.imports.append(&mut piece.header.imports);
        self.header.annotations.append(&mut piece.header.annotations);
    }
}

/// What every reader of one document needs to know.
#[derive(Clone, Copy)]
pub struct Target<'a> {
    pub terms: &'a Terms,
    pub document: usize,
    pub keep: Annotations,
}

pub struct Sink<'a> {
    pub target: Target<'a>,
    pub interner: Interner<'a>,
    pub content: Content,
}

impl<'a> Sink<'a> {
    pub fn new(target: Target<'a>) -> Self {
        Sink { target, interner: target.terms.interner(), content: Content::default() }
    }

    pub fn keeps_all(&self) -> bool {
        self.target.keep == Annotations::All
    }

    /// Readers ask this wherever a label may stand, which is noted.
    pub fn keeps_labels(&mut self) -> bool {
        self.content.may_have_labels = true;
        matches!(self.target.keep, Annotations::Labels | Annotations::All)
    }

    /// Adds an axiom, less the annotations that are not kept.
    pub fn push(&mut self, mut axiom: Axiom<'_>, position: Position) {
        if !self.keeps_all() {
            let is_label =
                axiom.kind == AxiomKind::AnnotationAssertion && axiom.args[0] == Term::LABEL;
            if axiom.kind.is_annotation() && !(is_label && self.keeps_labels()) {
                return;
            }
            axiom.annotations = &[];
        }
        let blocks = &mut self.content.blocks;
        if blocks.last().is_none_or(|block| block.len() == BLOCK) {
            blocks.push(Block::new(self.target.document));
        }
        blocks.last_mut().into_iter().for_each(|block| block.push(axiom, position));
    }

    pub fn axiom(
        &mut self,
        kind: AxiomKind,
        args: &[Term],
        annotations: &[Term],
        position: Position,
    ) {
        self.push(Axiom { kind, args, annotations }, position);
    }

    /// One label in two documents is two individuals.
    pub fn anonymous(&mut self, label: &str) -> Term {
        let label = label.strip_prefix("_:").unwrap_or(label);
        match self.target.document {
            0 => self.interner.name(Name::AnonymousIndividual, label),
            document => {
                self.interner.name(Name::AnonymousIndividual, &format!("{label}-in-{document}"))
            }
        }
    }

    /// Checks arguments against a signature, and fills in an optional one. On a mismatch, says what
    /// was expected.
    pub fn conform(&self, signature: &[Slot], args: &mut Vec<Term>) -> Result<(), &'static str> {
        let admits = |sort: Sort, term: &Term| match self.target.terms.get(*term) {
            View::Name(name, _) => sort.admits_name(name),
            View::Literal(..) => sort.admits_literal(),
            View::Apply(op, _) => sort.admits(op),
        };
        let mut at = 0;
        for slot in signature {
            let (sort, least, most) = match *slot {
                Slot::One(sort) => (sort, 1, 1),
                Slot::Several(sort) => (sort, 1, usize::MAX),
                Slot::Any(sort) => (sort, 0, usize::MAX),
                Slot::Optional(sort) => {
                    args.extend((at == args.len()).then_some(default_filler(sort)));
                    (sort, 1, 1)
                }
            };
            let matched =
                args[at..].iter().take(most).take_while(|term| admits(sort, term)).count();
            if matched < least {
                return Err(sort.describe());
            }
            at += matched;
        }
        if at == args.len() { Ok(()) } else { Err("no further argument") }
    }
}

pub fn default_filler(sort: Sort) -> Term {
    if sort == Sort::DataRange { Term::LITERAL } else { Term::THING }
}
