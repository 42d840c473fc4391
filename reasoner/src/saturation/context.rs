//! What is known of one root concept, and how news of it reaches other contexts.

use crate::index::{Concept, Index, Property};

/// How a subsumer came about, which decides the rules that it still has to fire.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Origin {
    Told,
    /// Put together from what is already there, so there is no need to take it apart.
    Composed,
    /// Copied from a context that fires its rules and passes on what they give.
    Inherited,
}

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

/// What listeners by `via` conclude from these subsumers.
pub fn heard<'a>(
    index: &Index,
    via: Property,
    subsumers: &'a [Concept],
    buffer: &'a mut Vec<Concept>,
) -> (&'a [Concept], Origin) {
    if via == Listener::INHERITS {
        return (subsumers, Origin::Inherited);
    }
    buffer.clear();
    index.propagate(via, subsumers, |result| buffer.push(result));
    (buffer, Origin::Composed)
}

/// Tells each listener what it concludes from a context's new subsumers.
pub fn relay(
    index: &Index,
    listeners: &mut [Listener],
    news: &[Concept],
    mut send: impl FnMut(Concept, &[Concept], Origin),
) {
    let mut buffer = Vec::new();
    listeners.sort_unstable_by_key(|listener| listener.via);
    for alike in listeners.chunk_by(|a, b| a.via == b.via) {
        let (conclusions, origin) = heard(index, alike[0].via, news, &mut buffer);
        if !conclusions.is_empty() {
            alike.iter().for_each(|listener| send(listener.source, conclusions, origin));
        }
    }
}
