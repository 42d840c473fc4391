//! `relax`: the simple `SubClassOf` axioms that a definition implies by its form.

use eland_owl::model::{
    Axiom, AxiomKind, ClassOp, Ontology, Op, Statement, Term, Terms, View, deeper,
};
use rayon::prelude::*;

use super::stated::Stated;

/// The options of [`Ontology::relax`](crate::Ontology::relax). Names and defaults are ROBOT's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct RelaxOptions {
    /// Add an existential only if its property and its filler are named.
    pub enforce_obo_format: bool,
    /// Leave equivalences between named classes alone.
    pub exclude_named_classes: bool,
    /// Take the superclasses of `SubClassOf` axioms apart too.
    pub include_subclass_of: bool,
}

impl Default for RelaxOptions {
    fn default() -> Self {
        RelaxOptions {
            enforce_obo_format: false,
            exclude_named_classes: true,
            include_subclass_of: false,
        }
    }
}

pub fn relax(ontology: &mut Ontology, options: &RelaxOptions) {
    let (terms, stated) = (&*ontology.terms, Stated::plain_links(ontology.own_axioms()));
    let relaxed = |axiom: Axiom<'_>| {
        let mut links = Vec::new();
        for (class, above) in inclusions(terms, axiom, options) {
            parts(terms, above, options, &mut |part| {
                links.push(Statement::new(AxiomKind::SubClassOf, &[class, part]))
            });
        }
        links
    };
    let is_wanted = |axiom: &Axiom<'_>| match axiom.kind {
        AxiomKind::SubClassOf => options.include_subclass_of,
        kind => kind == AxiomKind::EquivalentClasses,
    };
    let axioms = ontology.own_axioms().filter(is_wanted);
    let mut links: Vec<Statement> =
        axioms.flat_map_iter(relaxed).filter(|statement| !stated.has(statement)).collect();
    links.par_sort_unstable();
    links.dedup();
    ontology.add(0, &links);
}

/// Each named class of the axiom, with each expression that it is said to be under.
fn inclusions(terms: &Terms, axiom: Axiom<'_>, options: &RelaxOptions) -> Vec<(Term, Term)> {
    let is_named = |class: &&Term| terms.name(**class).is_some();
    let (subs, sups, takes_named) = match axiom.kind {
        AxiomKind::SubClassOf => (&axiom.args[..1], &axiom.args[1..], false),
        _ => (axiom.args, axiom.args, !options.exclude_named_classes),
    };
    let sups = sups.iter().filter(|sup| takes_named || !is_named(sup));
    let pairs = sups.flat_map(|sup| subs.iter().filter(is_named).map(|sub| (*sub, *sup)));
    pairs.filter(|(sub, sup)| sub != sup).collect()
}

/// Visits the named classes and the existentials that a class is plainly under.
fn parts(terms: &Terms, class: Term, options: &RelaxOptions, visit: &mut impl FnMut(Term)) {
    use ClassOp::*;
    let View::Apply(Op::Class(op), args) = terms.get(class) else { return visit(class) };
    let fits = |args: &[Term]| {
        !options.enforce_obo_format || args.iter().all(|arg| terms.name(*arg).is_some())
    };
    let is_zero = |count: Term| terms.text(count).bytes().all(|digit| digit == b'0');
    match op {
        ObjectIntersectionOf => {
            deeper(|| args.iter().for_each(|part| parts(terms, *part, options, visit)))
        }
        ObjectSomeValuesFrom if fits(args) => visit(class),
        ObjectMinCardinality | ObjectExactCardinality if !is_zero(args[0]) && fits(&args[1..]) => {
            visit(terms.interner().apply(ObjectSomeValuesFrom, &args[1..]))
        }
        _ => {}
    }
}
