//! SWRL rules.

use super::graph::Node;
use super::mapper::Mapper;
use super::vocabulary::Word;
use crate::model::{Name, Part, Term};

impl Mapper<'_> {
    pub fn atoms(&mut self, rule: Node, word: Word, part: Part) -> Option<Term> {
        let head = self.take(rule, word)?;
        let atoms = self.list(head, Self::atom)?;
        Some(self.sink.interner.apply(part, &atoms))
    }

    fn atom(&mut self, node: Node) -> Option<Term> {
        let class = self.graph.objects(node, Word::Type).find_map(Node::word)?;
        let mut predicate = |word: Word, read: fn(&mut Self, Node) -> Option<Term>| {
            self.take(node, word).and_then(|node| read(self, node))
        };
        let (part, mut args) = match class {
            Word::ClassAtom => {
                (Part::ClassAtom, vec![predicate(Word::ClassPredicate, Self::class)?])
            }
            Word::DataRangeAtom => {
                (Part::DataRangeAtom, vec![predicate(Word::AtomDataRange, Self::data_range)?])
            }
            Word::IndividualPropertyAtom => {
                (Part::ObjectPropertyAtom, vec![predicate(Word::PropertyPredicate, Self::role)?])
            }
            Word::DatavaluedPropertyAtom => (
                Part::DataPropertyAtom,
                vec![predicate(Word::PropertyPredicate, Self::data_property)?],
            ),
            Word::BuiltinAtom => (
                Part::BuiltInAtom,
                vec![predicate(Word::AtomBuiltin, |mapper, iri| mapper.entity(iri, Name::Iri))?],
            ),
            Word::SameIndividualAtom => (Part::SameIndividualAtom, Vec::new()),
            Word::DifferentIndividualsAtom => (Part::DifferentIndividualsAtom, Vec::new()),
            _ => return None,
        };
        for word in [Word::Argument1, Word::Argument2] {
            if let Some(argument) = self.take(node, word) {
                args.push(self.argument(argument)?);
            }
        }
        if let Some(head) = self.take(node, Word::Arguments) {
            args.extend(self.list(head, Self::argument)?);
        }
        self.sink.conform(part.signature(), &mut args).ok()?;
        Some(self.sink.interner.apply(part, &args))
    }

    fn argument(&mut self, node: Node) -> Option<Term> {
        if self.graph.is_a(node, Word::Variable) {
            self.entity(node, Name::Variable)
        } else {
            self.literal(node).or_else(|| self.individual(node))
        }
    }
}
