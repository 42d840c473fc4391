//! What is known of one root concept, and how news of it reaches other contexts.

use super::calculus;
use super::origin::Origin;
use super::sieve::Sieve;
use crate::program::{Concept, Flags, Property, Rulebook};

/// A context that depends on another.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Listener {
    /// The property of the link, or `Listener::INHERITS`.
    pub via: Property,
    pub source: Concept,
}

impl Listener {
    /// The source is a subclass, and takes every subsumer.
    pub const INHERITS: Property = Property(u32::MAX);
}

/// The same from the other end.
#[derive(Clone, Copy, Debug)]
pub struct Dependency {
    pub via: Property,
    pub target: Concept,
    /// The existential whose link it is. That gives the same in every context.
    pub existential: Option<Concept>,
}

#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Only ever grows. Once it has owl:Nothing, the rest may be incomplete.
    pub subsumers: Vec<Concept>,
    pub listeners: Vec<Listener>,
}

/// What a context concludes from others.
#[derive(Default)]
pub struct Heard {
    pub inherited: Vec<Concept>,
    pub composed: Vec<Concept>,
    fillers: Sieve<Concept>,
}

impl Heard {
    /// Adds what a listener by `via` concludes from these subsumers.
    pub fn add(&mut self, book: Rulebook<'_>, via: Property, subsumers: &[Concept]) {
        if via == Listener::INHERITS {
            return self.inherited.extend_from_slice(subsumers);
        }
        self.fillers.clear();
        self.fillers.sift(subsumers, |concept| {
            book.is(concept, Flags::PROPAGATES) | (concept == Concept::NOTHING)
        });
        calculus::propagate(book, via, &self.fillers, |result| self.composed.push(result));
    }

    pub fn parts(&self) -> impl Iterator<Item = (&[Concept], Origin)> {
        let parts =
            [(&self.inherited[..], Origin::Inherited), (&self.composed[..], Origin::Composed)];
        parts.into_iter().filter(|(conclusions, _)| !conclusions.is_empty())
    }

    pub fn clear(&mut self) {
        self.inherited.clear();
        self.composed.clear();
    }
}

/// Tells each listener what it concludes from a context's new subsumers.
pub fn relay(
    book: Rulebook<'_>,
    listeners: &mut [Listener],
    news: &[Concept],
    mut send: impl FnMut(Concept, &[Concept], Origin),
) {
    let mut heard = Heard::default();
    listeners.sort_unstable_by_key(|listener| listener.via);
    for alike in listeners.chunk_by(|a, b| a.via == b.via) {
        heard.clear();
        heard.add(book, alike[0].via, news);
        for (conclusions, origin) in heard.parts() {
            alike.iter().for_each(|listener| send(listener.source, conclusions, origin));
        }
    }
}
