//! `reason`: asserts what the classification has found.

use eland_owl::error::Result;
use eland_owl::model::vocabulary::OBO_IN_OWL;
use eland_owl::model::{Axiom, AxiomKind, Name, Ontology, Part, Statement, Term, Terms};
use rayon::prelude::*;
use rustc_hash::FxHashSet;

use super::coherence::Equivalences;
use super::inferences::{Generated, Generator, Inferences};
use super::stated::{Links, Signature, Stated};
use crate::gap::Gap;

/// The options of [`Reasoner::reason`](crate::Reasoner::reason). Names and defaults are ROBOT's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct ReasonOptions {
    /// Any other equivalence is an error.
    pub equivalent_classes_allowed: Equivalences,
    /// The kinds of axiom to add.
    pub axiom_generators: Vec<Generator>,
    /// Drop an unannotated `SubClassOf` between named classes if the output has a longer way round.
    pub remove_redundant_subclass_axioms: bool,
    /// Mark each axiom that was not asserted with `oboInOwl:is_inferred "true"`.
    pub annotate_inferred_axioms: bool,
    /// Leave the input's axioms out.
    pub create_new_ontology: bool,
    /// Leave them out, but for the annotation assertions.
    pub create_new_ontology_with_annotations: bool,
    /// Add indirect superclasses, types and super-properties too.
    pub include_indirect: bool,
    /// Add no axiom that mentions owl:Thing.
    pub exclude_owl_thing: bool,
    /// Add no axiom that the input or an import asserts.
    pub exclude_duplicate_axioms: bool,
    /// Add no axiom whose entities all belong to imports. A class does if only an import declares it.
    pub exclude_external_entities: bool,
    /// Add no axiom that holds by its form, such as `A SubClassOf owl:Thing`.
    pub exclude_tautologies: bool,
}

impl Default for ReasonOptions {
    fn default() -> Self {
        ReasonOptions {
            equivalent_classes_allowed: Equivalences::All,
            axiom_generators: vec![Generator::SubClass],
            remove_redundant_subclass_axioms: true,
            annotate_inferred_axioms: false,
            create_new_ontology: false,
            create_new_ontology_with_annotations: false,
            include_indirect: false,
            exclude_owl_thing: false,
            exclude_duplicate_axioms: false,
            exclude_external_entities: false,
            exclude_tautologies: false,
        }
    }
}

/// Returns why some of the axioms that were asked for may be missing, beyond the verdict.
pub fn reason(
    ontology: &mut Ontology,
    inferences: &Inferences<'_>,
    options: &ReasonOptions,
) -> Result<Vec<Gap>> {
    let mut all = Generated::default();
    for generator in &options.axiom_generators {
        let Generated { mut statements, mut gaps } = inferences.generate(*generator)?;
        all.statements.append(&mut statements);
        all.gaps.append(&mut gaps);
    }
    let clearance = match options {
        ReasonOptions { create_new_ontology_with_annotations: true, .. } => Some(Clearance::Logic),
        _ => options.create_new_ontology.then_some(Clearance::Everything),
    };
    let added = additions(ontology, all.statements, options, clearance.is_none());
    clearance.into_iter().for_each(|clearance| clear_inputs(ontology, clearance));
    ontology.add(0, &added);
    if options.remove_redundant_subclass_axioms && clearance.is_none() {
        remove_redundant(ontology, inferences);
    }
    Ok(all.gaps)
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Clearance {
    Everything,
    /// All but the annotation assertions.
    Logic,
}

pub fn clear_inputs(ontology: &mut Ontology, clearance: Clearance) {
    ontology.retain(|document, axiom| {
        document.imported
            || clearance == Clearance::Logic && axiom.kind == AxiomKind::AnnotationAssertion
    });
    ontology.inputs_mut().for_each(|document| document.residue = Default::default());
}

pub fn mark_inferred(terms: &Terms, all: &mut [Statement], is_new: impl Fn(&Statement) -> bool) {
    let mut interner = terms.interner();
    let pair = [
        interner.name(Name::AnnotationProperty, &[OBO_IN_OWL, "is_inferred"].concat()),
        interner.literal("true", Term::STRING),
    ];
    let mark = interner.apply(Part::Annotation, &pair);
    all.iter_mut()
        .filter(|statement| is_new(statement))
        .for_each(|statement| statement.annotations.push(mark));
}

fn additions(
    ontology: &Ontology,
    inferred: Vec<Statement>,
    options: &ReasonOptions,
    keeps_input: bool,
) -> Vec<Statement> {
    let terms = &*ontology.terms;
    let kinds: FxHashSet<AxiomKind> = inferred.iter().map(|statement| statement.kind).collect();
    let could_be_inferred = |axiom: &Axiom<'_>| {
        kinds.contains(&axiom.kind) && axiom.args.iter().all(|arg| terms.args(*arg).is_empty())
    };
    let in_input = Stated::new(ontology.own_axioms().filter(could_be_inferred));
    let in_imports = Stated::new(ontology.imported_axioms().filter(could_be_inferred));
    let is_asserted = |statement: &Statement| in_input.has(statement) || in_imports.has(statement);
    let is_local = options.exclude_external_entities.then(|| locality(ontology));
    let is_excluded = |statement: &Statement| {
        let mentions_thing = statement.args.contains(&Term::THING);
        let is_tautology = mentions_thing && statement.kind != AxiomKind::EquivalentClasses;
        keeps_input && in_input.has(statement)
            || options.exclude_duplicate_axioms && is_asserted(statement)
            || options.exclude_owl_thing && mentions_thing
            || options.exclude_tautologies && is_tautology
            || is_local
                .as_ref()
                .is_some_and(|is_local| !statement.args.iter().any(|arg| is_local(*arg)))
    };
    let mut added: Vec<Statement> =
        inferred.into_par_iter().filter(|statement| !is_excluded(statement)).collect();
    if options.annotate_inferred_axioms {
        mark_inferred(terms, &mut added, |statement| !is_asserted(statement));
    }
    added
}

/// A test for the entities that belong to the inputs.
fn locality(ontology: &Ontology) -> impl Fn(Term) -> bool {
    let terms = &*ontology.terms;
    let mentioned = Signature::mentioned(terms, ontology.own_axioms());
    let declared = Signature::declared(terms, ontology.own_axioms());
    let elsewhere = Signature::declared(terms, ontology.imported_axioms());
    move |entity| {
        let is_borrowed = terms.name(entity) == Some(Name::Class) && elsewhere.has(entity);
        entity >= Term::FIRST && (declared.has(entity) || mentioned.has(entity) && !is_borrowed)
    }
}

/// A link goes only if the links that stay lead the same way, so the output still entails it. The
/// links of a cycle join equivalent classes, are never indirect, and so always stay.
fn remove_redundant(ontology: &mut Ontology, inferences: &Inferences<'_>) {
    // Indirect links that were asked for are not redundant.
    if inferences.indirect {
        return;
    }
    let (taxonomy, classes) = (inferences.taxonomy, &inferences.taxonomy.classes);
    let is_indirect = |axiom: &Axiom<'_>| {
        let node = |at: usize| Some(classes.representative(taxonomy.node(axiom.args[at])?));
        let is_plain_link = axiom.kind == AxiomKind::SubClassOf && axiom.annotations.is_empty();
        let nodes = is_plain_link.then(|| node(0).zip(node(1))).flatten();
        nodes.is_some_and(|(sub, sup)| sub != sup && !classes.parents(sub).contains(&sup))
    };
    if !ontology.own_axioms().any(|axiom| is_indirect(&axiom)) {
        return;
    }
    let mut links = Links::default();
    for (id, axiom) in ontology.select(|kind| kind.is_logical()) {
        if ontology.document_of(id).imported || !is_indirect(&axiom) {
            links.add(&ontology.terms, axiom);
        }
    }
    let is_redundant = |axiom: &Axiom<'_>| {
        is_indirect(axiom)
            && (axiom.args[1] == Term::THING || links.leads(axiom.args[0], axiom.args[1]))
    };
    let redundant: FxHashSet<[Term; 2]> = ontology
        .own_axioms()
        .filter(is_redundant)
        .map(|axiom| [axiom.args[0], axiom.args[1]])
        .collect();
    ontology.retain(|document, axiom| {
        document.imported || !is_indirect(&axiom) || !redundant.contains(axiom.args)
    });
}
