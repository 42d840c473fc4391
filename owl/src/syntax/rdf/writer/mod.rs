//! An ontology as RDF: axioms become descriptions, which each syntax writes in its own way.

mod mapping;
mod turtle;
mod xml;

use std::collections::BTreeMap;

use rayon::prelude::*;

use crate::error::Result;
use crate::model::{Header, Statement, Term, Terms};
use crate::syntax::Syntax;
use mapping::Mapping;

#[derive(Clone, PartialEq, Eq, PartialOrd, Ord)]
enum Node<'a> {
    Iri(&'a str),
    /// A blank node that is mentioned more than once.
    Labelled(String),
    Literal(Term),
    /// A blank node that is described where it stands.
    Nested(Properties<'a>),
    List(Vec<Node<'a>>),
}

type Properties<'a> = Vec<(&'a str, Node<'a>)>;
/// The subject is an IRI, a label, or for a blank node that nothing mentions, `None`.
type Description<'a> = (Option<Node<'a>>, Properties<'a>);

pub fn serialize(
    terms: &Terms,
    header: &Header,
    statements: &[Statement],
    syntax: Syntax,
) -> Result<String> {
    let describe = |(number, statement): (usize, &Statement)| {
        Mapping::new(terms, number + 1).axiom(statement.axiom())
    };
    let mut named: BTreeMap<&str, Properties<'_>> = BTreeMap::new();
    let mut others: Vec<Description<'_>> = Vec::new();
    for description in
        statements.par_iter().enumerate().flat_map_iter(describe).collect::<Vec<Description<'_>>>()
    {
        match description {
            (Some(Node::Iri(iri)), properties) => named.entry(iri).or_default().extend(properties),
            other => others.push(other),
        }
    }
    let named = named.into_iter().map(|(iri, properties)| (Some(Node::Iri(iri)), properties));
    let all: Vec<Description<'_>> =
        Mapping::new(terms, 0).header(header).into_iter().chain(named).chain(others).collect();
    match syntax {
        Syntax::RdfXml => xml::serialize(terms, &header.prefixes, &all),
        Syntax::Turtle => Ok(turtle::serialize(terms, &header.prefixes, &all)),
        _ => Ok(turtle::serialize_flat(terms, &all)),
    }
}
