//! The EL rules on the one set of subsumers that a worker has in hand.

use crate::dl::theory::Theory;
use crate::el::{Closure, Contexts, Dependency, Heard, Listener, Origin, calculus};
use crate::program::{Concept, Flags, Property, Rulebook};

pub struct Deriver<'a> {
    theory: Theory<'a>,
    pub closure: Closure,
    buffer: Vec<Concept>,
}

/// Lets the EL rules inherit from an individual. Links are followed by the Horn rules instead.
struct Inheritance<'a>(Theory<'a>);

impl Contexts for Inheritance<'_> {
    fn listen(&mut self, book: Rulebook<'_>, _: Concept, on: Dependency, heard: &mut Heard) {
        if on.via == Listener::INHERITS {
            heard.add(book, on.via, self.0.base(on.target));
        }
    }
}

impl<'a> Deriver<'a> {
    pub fn new(theory: Theory<'a>) -> Self {
        Deriver { theory, closure: Closure::default(), buffer: Vec::new() }
    }

    /// Returns whether the subsumers are still satisfiable.
    pub fn saturate(&mut self, root: Concept) -> bool {
        self.closure.saturate(self.theory.book, root, &mut Inheritance(self.theory));
        !self.closure.has(Concept::NOTHING)
    }

    /// Adds a concept of a core.
    pub fn take(&mut self, concept: Concept) {
        let (book, base) = (self.theory.book, self.theory.base(concept));
        if !base.is_empty() && !self.closure.has(concept) {
            self.closure.receive(book, base, Origin::Inherited);
        }
        let origin = if is_told(self.theory, concept) { Origin::Told } else { Origin::Composed };
        self.closure.receive(book, &[concept], origin);
    }

    /// Adds what a successor with these subsumers sends back.
    pub fn hear(&mut self, role: Property, subsumers: &[Concept]) {
        if subsumers.is_empty() {
            return;
        }
        self.buffer.clear();
        calculus::propagate(self.theory.book, role, subsumers, |concept| self.buffer.push(concept));
        self.closure.receive(self.theory.book, &self.buffer, Origin::Composed);
    }

    pub fn refute(&mut self) {
        self.closure.receive(self.theory.book, &[Concept::NOTHING], Origin::Composed);
    }
}

/// Whether a concept of a core is a filler or a range. A message only reports on the predecessor.
pub fn is_told(theory: Theory<'_>, concept: Concept) -> bool {
    theory.book.is(concept, Flags::ROOT)
}
