//! What each successor of an element starts with.

use std::ops::Range;

use super::duties::Duties;
use super::messages::Message;
use super::theory::Theory;
use crate::el::contains;
use crate::program::{Concept, Flags, Property};

/// The messages of one element, gathered once for each property.
#[derive(Default)]
pub struct Mail {
    roles: Vec<(Property, Range<usize>)>,
    messages: Vec<Message>,
}

impl Mail {
    /// Starts on another element.
    pub fn clear(&mut self) {
        self.roles.clear();
        self.messages.clear();
    }

    fn over(&mut self, theory: Theory<'_>, duties: &Duties, role: Property) -> &[Message] {
        let known = self.roles.iter().find(|entry| entry.0 == role).map(|entry| entry.1.clone());
        let range = known.unwrap_or_else(|| {
            let start = self.messages.len();
            theory.messages(&duties.senders, role, |_, message| self.messages.push(message));
            self.messages[start..].sort_unstable_by_key(|message| message.concept);
            let mut end = start;
            for at in start..self.messages.len() {
                if end == start || self.messages[end - 1] != self.messages[at] {
                    self.messages.swap(end, at);
                    end += 1;
                }
            }
            self.messages.truncate(end);
            self.roles.push((role, start..end));
            start..end
        });
        &self.messages[range]
    }

    /// The core of a successor by all of `roles`: the first of `roots`, and then in the order of
    /// ids, whatever that lacks of the other roots, the ranges and the messages.
    pub fn core(
        &mut self,
        theory: Theory<'_>,
        duties: &Duties,
        roles: &[Property],
        roots: &[Concept],
        core: &mut Vec<Concept>,
    ) {
        let lacks = |concept: Concept| !contains(theory.base(roots[0]), concept);
        core.clear();
        core.push(roots[0]);
        core.extend(roots[1..].iter().filter(|root| lacks(**root)));
        // The root of an existential of the ontology has the ranges of its property.
        if roles.len() > 1 || theory.is_extended() || theory.book.is(roots[0], Flags::NOMINAL) {
            let ranges = roles.iter().flat_map(|role| theory.program().ranges(*role));
            core.extend(ranges.filter(|range| lacks(**range)));
        }
        for role in roles.iter().filter(|_| !duties.senders.is_empty()) {
            let (messages, base) = (self.over(theory, duties, *role), theory.base(roots[0]));
            core.extend(
                messages
                    .iter()
                    .filter(|message| !contains(base, message.gist))
                    .map(|message| message.concept),
            );
        }
        // An unsatisfiable root lacks everything, and needs nothing.
        if theory.base(roots[0]) == [Concept::NOTHING] {
            core.truncate(1);
        }
        core[1..].sort_unstable();
        core.dedup();
    }
}
