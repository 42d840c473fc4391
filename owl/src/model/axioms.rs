//! Axioms, in flat blocks that readers fill in parallel.

use smallvec::SmallVec;

use super::grammar::AxiomKind;
use super::term::Term;

/// A line and a column, both from 1, or both 0 where there is no text.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    pub line: u32,
    pub column: u32,
}

impl Position {
    pub const START: Position = Position { line: 1, column: 1 };

    /// Places this position, counted from the start of a piece of text, in the whole text.
    pub fn within(self, piece: Position) -> Position {
        match self.line {
            0 => self,
            1 => {
                Position { line: piece.line, column: piece.column.saturating_add(self.column - 1) }
            }
            line => Position { line: piece.line.saturating_add(line - 1), column: self.column },
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct AxiomId {
    pub block: u32,
    pub row: u32,
}

/// An axiom. Its arguments follow the signature of its kind.
#[derive(Clone, Copy, Debug)]
pub struct Axiom<'a> {
    pub kind: AxiomKind,
    pub args: &'a [Term],
    pub annotations: &'a [Term],
}

pub type Operands = SmallVec<[Term; 4]>;

/// An axiom outside any ontology, with unordered arguments in one order. Two inverse properties keep
/// theirs, since it says in whose frame the axiom stands.
#[derive(Clone, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Statement {
    pub kind: AxiomKind,
    pub args: Operands,
    pub annotations: Operands,
}

impl Statement {
    pub fn new(kind: AxiomKind, args: &[Term]) -> Statement {
        Statement::from(Axiom { kind, args, annotations: &[] })
    }

    pub fn axiom(&self) -> Axiom<'_> {
        Axiom { kind: self.kind, args: &self.args, annotations: &self.annotations }
    }
}

impl From<Axiom<'_>> for Statement {
    fn from(axiom: Axiom<'_>) -> Statement {
        let [mut args, mut annotations] = [axiom.args, axiom.annotations].map(Operands::from_slice);
        args[axiom.kind.placed_arguments()..].sort_unstable();
        annotations.sort_unstable();
        annotations.dedup();
        Statement { kind: axiom.kind, args, annotations }
    }
}

#[derive(Clone, Copy, Debug)]
struct Row {
    /// Where the arguments end in `Block::terms`, and then the annotations.
    ends: [u32; 2],
    position: Position,
}

/// Consecutive axioms of one document.
#[derive(Clone, Debug)]
pub struct Block {
    pub document: usize,
    /// Where the block's text starts. Its rows count their positions from there.
    pub origin: Position,
    kinds: Vec<AxiomKind>,
    rows: Vec<Row>,
    terms: Vec<Term>,
}

impl Block {
    pub fn new(document: usize) -> Block {
        Block {
            document,
            origin: Position::START,
            kinds: Vec::new(),
            rows: Vec::new(),
            terms: Vec::new(),
        }
    }

    pub fn push(&mut self, axiom: Axiom<'_>, position: Position) {
        let ends = [axiom.args, axiom.annotations].map(|terms| {
            self.terms.extend_from_slice(terms);
            self.terms.len() as u32
        });
        self.kinds.push(axiom.kind);
        self.rows.push(Row { ends, position });
    }

    pub fn len(&self) -> usize {
        self.rows.len()
    }

    pub fn is_empty(&self) -> bool {
        self.rows.is_empty()
    }

    #[inline]
    pub fn get(&self, row: usize) -> Axiom<'_> {
        let start = row.checked_sub(1).map_or(0, |before| self.rows[before].ends[1] as usize);
        let [middle, end] = self.rows[row].ends.map(|end| end as usize);
        Axiom {
            kind: self.kinds[row],
            args: &self.terms[start..middle],
            annotations: &self.terms[middle..end],
        }
    }

    #[inline]
    pub fn kind(&self, row: usize) -> AxiomKind {
        self.kinds[row]
    }

    pub fn position(&self, row: usize) -> Position {
        self.rows[row].position.within(self.origin)
    }

    pub fn iter(&self) -> impl Iterator<Item = Axiom<'_>> {
        (0..self.len()).map(|row| self.get(row))
    }
}
