//! What is known of one root concept, and how news of it reaches other contexts.

use super::calculus;
use super::origin::Origin;
use crate::program::{Concept, Flags, Property, Rulebook, sift};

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

#[derive(Clone, Debug, Default)]
pub struct Context {
    /// Only ever grows. Once it has owl:Nothing, the rest may be incomplete.
    pub subsumers: Vec<Concept>,
    pub listeners: Vec<Listener>,
}

/// Scratch space for `heard`.
#[derive(Default)]
pub struct Hearing {
    fillers: Vec<Concept>,
    conclusions: Vec<Concept>,
}

/// What listeners by `via` conclude from these subsumers.
pub fn heard<'a>(
    book: Rulebook<'_>,
    via: Property,
    subsumers: &'a [Concept],
    Hearing { fillers, conclusions }: &'a mut Hearing,
) -> (&'a [Concept], Origin) {
    if via == Listener::INHERITS {
        return (subsumers, Origin::Inherited);
    }
    fillers.clear();
    conclusions.clear();
    sift(subsumers, fillers, |concept| {
        book.is(concept, Flags::PROPAGATES) | (concept == Concept::NOTHING)
    });
    calculus::propagate(book, via, fillers, |result| conclusions.push(result));
    (conclusions, Origin::Composed)
}

/// Tells each listener what it concludes from a context's new subsumers.
pub fn relay(
    book: Rulebook<'_>,
    listeners: &mut [Listener],
    news: &[Concept],
    mut send: impl FnMut(Concept, &[Concept], Origin),
) {
    let mut buffer = Hearing::default();
    listeners.sort_unstable_by_key(|listener| listener.via);
    for alike in listeners.chunk_by(|a, b| a.via == b.via) {
        let (conclusions, origin) = heard(book, alike[0].via, news, &mut buffer);
        if !conclusions.is_empty() {
            alike.iter().for_each(|listener| send(listener.source, conclusions, origin));
        }
    }
}
