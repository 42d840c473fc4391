//! Names the axioms that leave some class or individual open.

use eland_owl::model::{Axiom, AxiomKind, Ontology, Part, Term, View, uninverted};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::Beyond;
use super::horn::{Flaw, Node};
use super::theory::Theory;
use crate::gap::{Cause, Gap, Obstacle, Work};
use crate::program::{Concept, Construct, Flags, Property, implicit, stand_ins};

/// The gaps for the roots that are not certain.
pub fn of(beyond: &Beyond, theory: Theory<'_>, ontology: &Ontology, open: &[Concept]) -> Vec<Gap> {
    let mut gaps = beyond.gaps.clone();
    let unfinished: Vec<Concept> = open
        .iter()
        .copied()
        .filter(|root| {
            beyond
                .found
                .get(root)
                .map_or_else(|| !beyond.is_modelled(theory, *root), |found| !found.is_finished)
        })
        .collect();
    let (individuals, classes): (Vec<Concept>, Vec<Concept>) =
        unfinished.iter().partition(|root| theory.book.is(**root, Flags::NOMINAL));
    for (work, roots) in [(Work::Individuals, individuals), (Work::Classes, classes)] {
        if !roots.is_empty() {
            let culprits = Culprits::of(beyond, theory, &roots);
            gaps.push(Obstacle::Unfinished(work).caused_by(culprits.axioms(theory, ontology)));
        }
    }
    if let Some(work) = beyond.graph.shortfall.filter(|_| !unfinished.is_empty()) {
        let roles =
            Culprits { roles: beyond.graph.unfinished_roles(theory), ..Culprits::default() };
        gaps.push(Obstacle::Unfinished(work).caused_by(roles.axioms(theory, ontology)));
    }
    gaps
}

/// What fails in the part of the Horn graph that some roots lead to.
#[derive(Default)]
struct Culprits {
    classes: FxHashSet<Concept>,
    roles: FxHashSet<Term>,
    individuals: FxHashSet<Concept>,
}

impl Culprits {
    fn of(beyond: &Beyond, theory: Theory<'_>, roots: &[Concept]) -> Culprits {
        let (graph, hierarchy) = (&beyond.graph, &theory.program().roles.hierarchy);
        let mut todo: Vec<Node> =
            roots.iter().filter_map(|root| graph.node(theory, *root)).collect();
        let (mut seen, mut nodes) = (vec![false; graph.len()], Vec::new());
        while let Some(node) = todo.pop() {
            if graph.is_flawed(node) && !std::mem::replace(&mut seen[node.index()], true) {
                nodes.push(node);
                todo.extend(graph.links(node).iter().map(|link| link.target));
            }
        }
        let flaws: FxHashSet<Flaw> = (nodes.par_iter().with_min_len(256))
            .fold(FxHashSet::default, |mut flaws, node| {
                flaws.extend(graph.flaws(theory, *node));
                flaws
            })
            .flatten_iter()
            .collect();
        let mut culprits = Culprits::default();
        for flaw in flaws {
            match flaw {
                Flaw::Concept(concept) => _ = culprits.classes.insert(concept),
                Flaw::Individual(nominal) => _ = culprits.individuals.insert(nominal),
                Flaw::Role(role) => {
                    culprits.roles.extend(hierarchy.supers(role).map(|sup| hierarchy.term(sup)))
                }
            }
        }
        if theory.has_universal() {
            let universal = hierarchy.supers(Property::TOP);
            culprits.roles.extend(universal.map(|role| hierarchy.term(role)));
        }
        culprits
    }

    fn axioms(&self, theory: Theory<'_>, ontology: &Ontology) -> Vec<Cause> {
        let of_block = |block: usize| {
            let blamed = ontology.block(block).filter(|(_, axiom)| self.blames(theory, *axiom));
            blamed.map(|(id, _)| Cause::Axiom(id)).collect::<Vec<Cause>>()
        };
        (0..ontology.blocks.len()).into_par_iter().flat_map_iter(of_block).collect()
    }

    fn blames(&self, theory: Theory<'_>, axiom: Axiom<'_>) -> bool {
        use AxiomKind::*;
        let terms = &*theory.program().terms;
        let is_role = |role: &Term| self.roles.contains(&uninverted(terms, *role).0);
        match axiom.kind {
            HasKey | DLSafeRule if !self.individuals.is_empty() => return true,
            InverseObjectProperties
            | SymmetricObjectProperty
            | AsymmetricObjectProperty
            | DisjointObjectProperties
            | IrreflexiveObjectProperty
            | FunctionalObjectProperty
            | InverseFunctionalObjectProperty
                if axiom.args.iter().any(is_role) =>
            {
                return true;
            }
            kind if !kind.is_logical() => return false,
            _ => {}
        }
        let is_among = |term: &Term, culprits: &FxHashSet<Concept>| {
            theory.program().concept(*term).is_some_and(|concept| culprits.contains(&concept))
        };
        let mut is_blamed = false;
        for arg in axiom.args.iter().copied().chain(implicit(axiom, terms)) {
            terms.walk(arg, &mut |term, view| {
                let View::Apply(op, args) = view else { return };
                is_blamed |= is_among(&term, &self.classes)
                    || args.iter().any(|arg| is_among(arg, &self.individuals));
                if view.is_uncommon() && Construct::of(terms, term).is_some() {
                    let mut found = FxHashSet::default();
                    stand_ins(term, &mut terms.interner(), &mut found);
                    is_blamed |= args.iter().any(is_role)
                        || found.iter().any(|term| is_among(term, &self.classes));
                }
                is_blamed |= op == Part::ObjectInverseOf.into() && is_role(&term);
            });
        }
        is_blamed
    }
}
