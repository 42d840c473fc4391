//! The axioms of all documents, over one store of terms. Nothing here knows what an axiom means.

mod axioms;
mod bits;
mod changes;
mod defect;
mod fingerprint;
mod grammar;
mod ids;
mod labels;
mod order;
mod overlay;
mod pages;
mod prefetch;
mod term;
mod terms;
pub mod vocabulary;

use std::sync::{Arc, OnceLock};

use rayon::prelude::*;

pub use axioms::{Axiom, AxiomId, Block, Operands, Position, Statement};
pub use bits::Bits;
pub use changes::Fate;
pub use defect::{Cause, Defect, ReasonKind};
pub use fingerprint::mix;
pub use grammar::{AxiomKind, ClassOp, Name, Op, Part, RangeOp, Slot, Sort};
pub use labels::{Labels, label};
pub use order::Order;
pub use overlay::{Additions, Overlay};
pub use term::{Term, View};
pub use terms::{Interner, Terms};
pub use vocabulary::Prefixes;

use crate::error::Location;

/// Runs one level of a recursion over nested terms, on more stack if little is left.
pub fn deeper<T>(level: impl FnOnce() -> T) -> T {
    stacker::maybe_grow(128 << 10, 2 << 20, level)
}

/// `OnceLock::get_or_init` for parallel work. A thread that waits inside rayon runs other tasks, and
/// would deadlock if one of them asked for the cell that it holds.
pub fn lazily<T>(cell: &OnceLock<T>, build: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let built = build();
        cell.get_or_init(|| built)
    })
}

/// The named property in a property expression, and whether it is inverted.
#[inline]
pub fn uninverted(terms: &Terms, role: Term) -> (Term, bool) {
    match terms.get(role) {
        View::Apply(Op::Part(Part::ObjectInverseOf), &[named]) => (named, true),
        _ => (role, false),
    }
}

/// A number that sorts as the first eight bytes do.
#[inline]
pub fn leading_bytes(bytes: &[u8]) -> u64 {
    u64::from_be_bytes(std::array::from_fn(|at| bytes.get(at).copied().unwrap_or(0)))
}

/// What a document says of itself.
#[derive(Clone, Debug, Default)]
pub struct Header {
    pub iri: Option<String>,
    pub version: Option<String>,
    pub imports: Vec<String>,
    pub prefixes: Prefixes,
    pub annotations: Vec<Term>,
}

/// What a document says that became no axiom and no annotation.
#[derive(Clone, Debug, Default)]
pub struct Residue {
    /// The RDF triples that RDF output has to repeat.
    pub triples: Vec<[Term; 3]>,
    /// What is not OWL 2, as text. In an RDF document it is among the triples.
    pub foreign: Vec<(Position, String)>,
    /// Logic that was not read, and that no output could hold.
    pub lost: Vec<(Position, String)>,
}

#[derive(Clone, Debug)]
pub struct Document {
    pub name: Arc<str>,
    pub header: Header,
    /// Whether it is here only because another document imports it.
    pub imported: bool,
    pub residue: Residue,
}

impl Document {
    /// A document for axioms that no text holds.
    pub fn empty() -> Document {
        let (header, residue) = Default::default();
        Document { name: "axioms".into(), header, imported: false, residue }
    }

    pub fn locate(&self, Position { line, column }: Position) -> Location {
        Location { document: Arc::clone(&self.name), line, column }
    }
}

#[derive(Clone)]
pub struct Ontology {
    pub terms: Arc<Terms>,
    pub documents: Vec<Document>,
    pub blocks: Vec<Arc<Block>>,
    /// What the readers could not turn into axioms.
    pub defects: Vec<Defect>,
    pub warnings: Vec<String>,
    /// The IRIs of the imports that were left out.
    pub missing_imports: Vec<String>,
    /// Whether a reader has met anything that could be a label, kept or not.
    pub may_have_labels: bool,
    /// How many texts edits have added.
    pub edits: usize,
}

impl Ontology {
    pub fn new(terms: Arc<Terms>) -> Ontology {
        Ontology {
            terms,
            documents: Vec::new(),
            blocks: Vec::new(),
            defects: Vec::new(),
            warnings: Vec::new(),
            missing_imports: Vec::new(),
            may_have_labels: false,
            edits: 0,
        }
    }

    /// An ontology of these axioms alone. Each has the id of its place in the sequence.
    pub fn of<'a>(terms: Arc<Terms>, axioms: impl IntoIterator<Item = Axiom<'a>>) -> Ontology {
        let mut block = Block::new(0);
        axioms.into_iter().for_each(|axiom| block.push(axiom, Position::default()));
        let (documents, blocks) = (vec![Document::empty()], vec![Arc::new(block)]);
        Ontology { documents, blocks, ..Ontology::new(terms) }
    }

    #[inline]
    pub fn axiom(&self, id: AxiomId) -> Axiom<'_> {
        self.blocks[id.block as usize].get(id.row as usize)
    }

    pub fn document_of(&self, id: AxiomId) -> &Document {
        &self.documents[self.blocks[id.block as usize].document]
    }

    pub fn location(&self, id: AxiomId) -> Location {
        self.document_of(id).locate(self.blocks[id.block as usize].position(id.row as usize))
    }

    pub fn block(&self, block: usize) -> impl Iterator<Item = (AxiomId, Axiom<'_>)> {
        self.blocks[block]
            .iter()
            .zip(0..)
            .map(move |(axiom, row)| (AxiomId { block: block as u32, row }, axiom))
    }

    pub fn axioms(&self) -> impl Iterator<Item = (AxiomId, Axiom<'_>)> {
        (0..self.blocks.len()).flat_map(|block| self.block(block))
    }

    /// The axioms from one place on. That may be the end of a block.
    pub fn axioms_from(&self, first: AxiomId) -> impl Iterator<Item = (AxiomId, Axiom<'_>)> {
        let ids = (first.block..self.blocks.len() as u32).flat_map(move |block| {
            let start = if block == first.block { first.row } else { 0 };
            (start..self.blocks[block as usize].len() as u32).map(move |row| AxiomId { block, row })
        });
        ids.map(|id| (id, self.axiom(id)))
    }

    /// The axioms of some kinds, in order.
    pub fn select(&self, wanted: impl Fn(AxiomKind) -> bool + Sync) -> Vec<(AxiomId, Axiom<'_>)> {
        let ids = |number: usize| {
            let block = &self.blocks[number];
            (0..block.len())
                .filter(|row| wanted(block.kind(*row)))
                .map(|row| AxiomId { block: number as u32, row: row as u32 })
                .collect::<Vec<AxiomId>>()
        };
        (0..self.blocks.len())
            .into_par_iter()
            .flat_map_iter(ids)
            .map(|id| (id, self.axiom(id)))
            .collect()
    }

    /// The prefixes of all documents. The first to declare a name decides its meaning.
    pub fn prefixes(&self) -> Prefixes {
        let mut prefixes = Prefixes::default();
        for (name, namespace) in
            self.documents.iter().rev().flat_map(|document| document.header.prefixes.iter())
        {
            prefixes.insert(name, namespace);
        }
        prefixes
    }
}
