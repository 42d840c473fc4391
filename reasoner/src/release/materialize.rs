//! `materialize`: asserts each class's direct superclasses among the named classes and the
//! existentials `p some D`. Only the existentials that some class is under get a probe.

use eland_owl::error::{Error, Result};
use eland_owl::model::{Axiom, AxiomKind, ClassOp, Document, Ontology, Statement, Term};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::limit::within_limit;
use super::probes::Laboratory;
use super::reason::{Clearance, clear_inputs, mark_inferred};
use super::stated::{Signature, Stated};
use crate::query::edges::{Existentials, Row};
use crate::query::members_of;
use crate::verdict::Verdict;

/// The options of [`Ontology::materialize`](crate::Ontology::materialize). Names and defaults are
/// ROBOT's.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct MaterializeOptions {
    /// The object properties, as IRIs, prefixed names, short names or labels. None means all that the
    /// inputs mention.
    pub terms: Vec<String>,
    /// Leave the input's axioms out.
    pub create_new_ontology: bool,
    /// In a new ontology, mark each axiom with `oboInOwl:is_inferred "true"`.
    pub annotate_inferred_axioms: bool,
}

struct Materializer<'a> {
    existentials: &'a Existentials<'a>,
    properties: &'a [Term],
    takes_all_properties: bool,
    lab: Laboratory<'a>,
}

/// `existentials` are those of the ontology, for `properties`.
pub fn materialize(
    ontology: &mut Ontology,
    existentials: &Existentials<'_>,
    properties: &[Term],
    options: &MaterializeOptions,
    lab: Laboratory<'_>,
) -> Result<Verdict> {
    let takes_all_properties = options.terms.is_empty();
    let materializer = Materializer { existentials, properties, takes_all_properties, lab };
    // What follows from the imports alone belongs to them, and is not repeated in the inputs.
    if let Some(import) = ontology.documents.iter().position(|document| document.imported) {
        let mut imports = ontology.clone();
        imports.retain(|document, _| document.imported);
        let (links, _) = materializer.links(&imports, |document| document.imported)?;
        ontology.add(import, &links);
    }
    let (mut links, verdict) = materializer.links(ontology, |document| !document.imported)?;
    if options.create_new_ontology {
        clear_inputs(ontology, Clearance::Everything);
        if options.annotate_inferred_axioms {
            mark_inferred(&ontology.terms, &mut links, |_| true);
        }
    }
    ontology.add(0, &links);
    Ok(verdict)
}

impl Materializer<'_> {
    /// The new axioms for the classes that some documents describe, in the names that they use.
    fn links(
        &self,
        ontology: &Ontology,
        is_own: fn(&Document) -> bool,
    ) -> Result<(Vec<Statement>, Verdict)> {
        let terms = &*ontology.terms;
        let described = Signature::new(terms, ontology.axioms_in(is_own).flat_map_iter(subjects));
        let all = self.existentials.taxonomy.classes.terms();
        let classes: Vec<Term> = all
            .iter()
            .copied()
            .filter(|term| *term != Term::NOTHING && described.has(*term))
            .collect();
        let existentials =
            self.above(&classes, &Signature::mentioned(terms, ontology.axioms_in(is_own)));
        let Some(probed) = self.lab.probe(ontology.clone(), existentials)? else {
            return Err(Error::Inconsistent);
        };

        let (hierarchy, expressions) = (&probed.taxonomy.classes, probed.expressions());
        let stated = Stated::plain_links(ontology.axioms_in(|_| true));
        let of_class = |class: Term| {
            let parents = probed.node(class).map_or(&[][..], |node| hierarchy.parents(node));
            let parents = members_of(hierarchy, parents.iter().copied()).into_iter();
            let says_nothing = move |sup: &Term| {
                let filler = terms.args(*sup).last().unwrap_or(sup);
                [class, Term::THING].contains(filler)
            };
            parents
                .map(|parent| expressions.get(&parent).copied().unwrap_or(parent))
                .filter(move |sup| !says_nothing(sup))
                .map(move |sup| Statement::new(AxiomKind::SubClassOf, &[class, sup]))
        };
        let links = classes
            .into_par_iter()
            .flat_map_iter(of_class)
            .filter(|statement| !stated.has(statement));
        Ok((within_limit(links)?, probed.verdict(ontology)))
    }

    /// The existentials over the signature that one of the classes is under.
    fn above(&self, classes: &[Term], signature: &Signature) -> Vec<Term> {
        let gather = |(mut all, mut entries): (FxHashSet<Row>, Vec<Row>), class: &Term| {
            self.existentials.of(*class, &mut entries);
            all.extend(entries.drain(..));
            (all, entries)
        };
        let parts = classes.par_iter().with_min_len(1024).fold(<_>::default, gather);
        let rows: FxHashSet<Row> = parts.flat_map_iter(|(rows, _)| rows).collect();
        let hierarchy = &self.existentials.taxonomy.classes;
        let mut interner = self.existentials.terms().interner();
        let pairs = rows
            .into_iter()
            .map(|(at, filler)| [self.properties[at as usize], hierarchy.term(filler)]);
        pairs
            .filter(|[property, _]| !self.takes_all_properties || signature.has(*property))
            .filter(|[_, filler]| signature.has(*filler))
            .map(|pair| interner.apply(ClassOp::ObjectSomeValuesFrom, &pair))
            .collect()
    }
}

/// The classes that an axiom is about.
fn subjects(axiom: Axiom<'_>) -> impl Iterator<Item = Term> {
    let subjects = match axiom.kind {
        AxiomKind::SubClassOf | AxiomKind::DisjointUnion => &axiom.args[..1],
        AxiomKind::EquivalentClasses | AxiomKind::DisjointClasses => axiom.args,
        _ => &[],
    };
    subjects.iter().copied()
}
