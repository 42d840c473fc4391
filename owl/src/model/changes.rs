//! Changes to an ontology. A copy shares its blocks, and a change replaces only those it touches.

use std::sync::Arc;

use rayon::prelude::*;

use super::{Axiom, Block, Document, Header, Ontology, Position, Statement};

/// New axioms come in blocks of this many, since later stages work a block at a time.
const BLOCK: usize = 8192;

/// What becomes of an axiom.
pub enum Fate {
    Stays,
    Goes,
    Becomes(Statement),
}

impl Ontology {
    /// The axioms of the documents that pass the test.
    pub fn axioms_in(
        &self,
        test: impl Fn(&Document) -> bool + Send + Sync,
    ) -> impl ParallelIterator<Item = Axiom<'_>> {
        let blocks = self.blocks.par_iter();
        blocks
            .filter(move |block| test(&self.documents[block.document]))
            .flat_map_iter(|block| block.iter())
    }

    /// The axioms of the inputs, without those of their imports.
    pub fn own_axioms(&self) -> impl ParallelIterator<Item = Axiom<'_>> {
        self.axioms_in(|document| !document.imported)
    }

    pub fn imported_axioms(&self) -> impl ParallelIterator<Item = Axiom<'_>> {
        self.axioms_in(|document| document.imported)
    }

    /// Adds axioms to a document. They have no position in it.
    pub fn add(&mut self, document: usize, statements: &[Statement]) {
        let block = |statements: &[Statement]| {
            let mut block = Block::new(document);
            for statement in statements.iter() {
                block.push(statement.axiom(), Position::default());
            }
            Arc::new(block)
        };
        self.blocks.par_extend(statements.par_chunks(BLOCK).map(block));
    }

    /// Decides on each axiom, given the number of its document. Blocks keep their numbers, and axioms
    /// their positions.
    pub fn revise(&mut self, fate: impl Fn(usize, Axiom<'_>) -> Fate + Sync) {
        self.blocks.par_iter_mut().for_each(|block| {
            let fate = |axiom: Axiom<'_>| fate(block.document, axiom);
            if block.iter().all(|axiom| matches!(fate(axiom), Fate::Stays)) {
                return;
            }
            let mut revised = Block::new(block.document);
            for (row, axiom) in block.iter().enumerate() {
                match fate(axiom) {
                    Fate::Stays => revised.push(axiom, block.position(row)),
                    Fate::Becomes(other) => revised.push(other.axiom(), block.position(row)),
                    Fate::Goes => {}
                }
            }
            *block = Arc::new(revised);
        });
    }

    pub fn retain(&mut self, keep: impl Fn(&Document, Axiom<'_>) -> bool + Sync) {
        let documents = std::mem::take(&mut self.documents);
        self.revise(|at, axiom| if keep(&documents[at], axiom) { Fate::Stays } else { Fate::Goes });
        self.documents = documents;
    }

    /// Adds the documents of an ontology over the same terms.
    pub fn append(&mut self, other: Ontology) {
        let first = self.documents.len();
        self.blocks.extend(other.blocks.into_iter().map(|mut block| {
            Arc::make_mut(&mut block).document += first;
            block
        }));
        self.documents.extend(other.documents);
        self.defects.extend(other.defects);
        self.warnings.extend(other.warnings);
        self.missing_imports.extend(other.missing_imports);
        self.may_have_labels |= other.may_have_labels;
    }

    /// The documents that are not just imported.
    pub fn inputs(&self) -> impl DoubleEndedIterator<Item = &Document> {
        self.documents.iter().filter(|document| !document.imported)
    }

    pub fn inputs_mut(&mut self) -> impl Iterator<Item = &mut Document> {
        self.documents.iter_mut().filter(|document| !document.imported)
    }

    /// The first input's name, with the annotations and the outside imports of all inputs.
    pub fn header(&self) -> Header {
        let headers = || self.inputs().map(|document| &document.header);
        let mut header = headers().next().cloned().unwrap_or_default();
        for (name, namespace) in headers().rev().flat_map(|header| header.prefixes.iter()) {
            header.prefixes.insert(name, namespace);
        }
        let is_merged = |iri: &String| {
            let mut others =
                headers().skip(1).flat_map(|header| header.iri.iter().chain(&header.version));
            others.any(|name| name == iri) || header.iri.as_ref() == Some(iri)
        };
        let imports = headers().flat_map(|header| &header.imports);
        header.imports = imports.filter(|iri| !is_merged(iri)).cloned().collect();
        header.annotations = headers().flat_map(|header| &header.annotations).copied().collect();
        header
    }
}
