//! The triples about one subject, with the blank nodes that nest in them.

use crate::model::Term;
use crate::syntax::rdf::vocabulary::Word;

#[derive(Clone, PartialEq, Eq)]
pub enum Node<'a> {
    /// An IRI or an anonymous individual of the manuscript.
    Name(Term),
    Word(Word),
    /// An IRI of the header.
    Iri(&'a str),
    /// A blank node that is mentioned more than once.
    Labelled(String),
    Literal(Term),
    /// A lexical form, and the local name of its datatype in XML Schema.
    Typed(&'a str, &'static str),
    /// A blank node that is described where it stands.
    Nested(Properties<'a>),
    List(Vec<Node<'a>>),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Predicate {
    Name(Term),
    Word(Word),
}

pub type Properties<'a> = Vec<(Predicate, Node<'a>)>;
/// The subject is an IRI, a label, or for a blank node that nothing mentions, `None`.
pub type Description<'a> = (Option<Node<'a>>, Properties<'a>);
