//! The ontology with its inferences asserted, as `robot reason` makes it.

mod inferences;

use std::sync::Arc;

use eland_owl::documents::{Export, Extent, export};
use eland_owl::error::{Error, Result};
use eland_owl::model::vocabulary::OBO_IN_OWL;
use eland_owl::model::{Axiom, AxiomKind, Header, Name, Ontology, Part, Statement, Term, Terms};
use eland_owl::syntax::manchester::Manchester;
use eland_owl::workers::Workers;
use rustc_hash::{FxHashMap, FxHashSet};

pub use inferences::{Generator, Inferences};

use inferences::equivalences;

/// How many faults an error names.
const EXAMPLES: usize = 10;

/// Which equivalences between named classes are allowed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Equivalences {
    /// Any.
    #[default]
    All,
    /// None.
    None,
    /// Those that `EquivalentClasses` axioms state.
    AssertedOnly,
}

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
    /// Add indirect superclasses, types and super-properties too.
    pub include_indirect: bool,
    /// Add no axiom that mentions owl:Thing.
    pub exclude_owl_thing: bool,
    /// Add no axiom that the input or an import asserts.
    pub exclude_duplicate_axioms: bool,
    /// Add no axiom whose entities occur only in imports.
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
            include_indirect: false,
            exclude_owl_thing: false,
            exclude_duplicate_axioms: false,
            exclude_external_entities: false,
            exclude_tautologies: false,
        }
    }
}

pub fn release(
    ontology: &Ontology,
    inferences: &Inferences<'_>,
    show: &Manchester<'_>,
    options: &ReasonOptions,
    workers: &Arc<Workers>,
) -> Result<Export> {
    check_coherence(ontology, inferences, show, options.equivalent_classes_allowed)?;
    let of = |imported: bool| {
        ontology
            .axioms()
            .filter(move |(id, _)| ontology.document_of(*id).imported == imported)
            .map(|(_, axiom)| axiom)
    };
    let mut statements: Vec<Statement> =
        of(false).filter(|_| !options.create_new_ontology).map(Statement::from).collect();
    let added = additions(
        &ontology.terms,
        inferences,
        options,
        &of(false).collect::<Vec<Axiom<'_>>>(),
        of(true),
    );
    statements.extend(added);
    if options.remove_redundant_subclass_axioms && !options.create_new_ontology {
        remove_redundant(inferences, &mut statements, of(true));
    }
    let extent = if options.create_new_ontology { Extent::Part } else { Extent::Whole };
    export(ontology, header(ontology), statements, extent, workers)
}

fn check_coherence(
    ontology: &Ontology,
    inferences: &Inferences<'_>,
    show: &Manchester<'_>,
    allowed: Equivalences,
) -> Result<()> {
    let fail_if_any = |what: &str, mut faults: Vec<String>| {
        let count = faults.len();
        faults.truncate(EXAMPLES);
        faults.extend((count > EXAMPLES).then(|| "…".to_owned()));
        if count == 0 {
            Ok(())
        } else {
            Err(Error::Incoherent(format!("{what} ({count}): {}", faults.join(", "))))
        }
    };
    let classes = &inferences.taxonomy.classes;
    for (what, hierarchy) in [
        ("classes", classes),
        ("object properties", &inferences.properties.objects),
        ("data properties", &inferences.properties.data),
    ] {
        fail_if_any(
            &format!("unsatisfiable {what}"),
            hierarchy.unsatisfiable().map(|node| show.term(hierarchy.term(node))).collect(),
        )?;
    }
    let mut stated = Links::default();
    if allowed == Equivalences::AssertedOnly {
        ontology
            .axioms()
            .filter(|(_, axiom)| axiom.kind == AxiomKind::EquivalentClasses)
            .for_each(|(_, axiom)| stated.add(&ontology.terms, axiom));
    }
    let is_stated =
        |set: &Statement| set.args[1..].iter().all(|member| stated.leads(*member, set.args[0]));
    let sets = equivalences(classes, AxiomKind::EquivalentClasses)
        .into_iter()
        .filter(|set| allowed != Equivalences::All && !is_stated(set));
    fail_if_any("forbidden equivalences", sets.map(|set| show.axiom(set.axiom())).collect())
}

fn additions<'a>(
    terms: &Terms,
    inferences: &Inferences<'_>,
    options: &ReasonOptions,
    own: &[Axiom<'a>],
    imported: impl Iterator<Item = Axiom<'a>>,
) -> Vec<Statement> {
    let plain =
        |axiom: Axiom<'_>| axiom.kind.is_logical().then(|| Statement::new(axiom.kind, axiom.args));
    let (in_input, in_imports): (FxHashSet<Statement>, FxHashSet<Statement>) =
        (own.iter().copied().filter_map(plain).collect(), imported.filter_map(plain).collect());
    let mut signature: FxHashSet<Term> = FxHashSet::default();
    if options.exclude_external_entities {
        own.iter().flat_map(|axiom| axiom.args).for_each(|arg| {
            terms.walk(*arg, &mut |term, _| signature.extend((term >= Term::FIRST).then_some(term)))
        });
    }
    let is_asserted =
        |statement: &Statement| in_input.contains(statement) || in_imports.contains(statement);
    let is_excluded = |statement: &Statement| {
        let mentions_thing = statement.args.contains(&Term::THING);
        in_input.contains(statement) && !options.create_new_ontology
            || options.exclude_duplicate_axioms && is_asserted(statement)
            || options.exclude_owl_thing && mentions_thing
            || options.exclude_tautologies
                && mentions_thing
                && statement.kind != AxiomKind::EquivalentClasses
            || options.exclude_external_entities
                && !statement.args.iter().any(|arg| signature.contains(arg))
    };
    let mut added: Vec<Statement> = options
        .axiom_generators
        .iter()
        .flat_map(|generator| inferences.generate(*generator))
        .filter(|own| !is_excluded(own))
        .collect();
    if options.annotate_inferred_axioms && !added.iter().all(is_asserted) {
        let mut interner = terms.interner();
        let pair = [
            interner.name(Name::AnnotationProperty, &[OBO_IN_OWL, "is_inferred"].concat()),
            interner.literal("true", Term::STRING),
        ];
        let mark = interner.apply(Part::Annotation, &pair);
        added
            .iter_mut()
            .filter(|statement| !is_asserted(statement))
            .for_each(|statement| statement.annotations.push(mark));
        added.push(Statement::new(AxiomKind::Declaration, &pair[..1]));
    }
    added
}

/// Stated links between named classes.
#[derive(Default)]
struct Links(FxHashMap<Term, Vec<Term>>);

impl Links {
    fn add(&mut self, terms: &Terms, axiom: Axiom<'_>) {
        let named: Vec<Term> = axiom
            .args
            .iter()
            .copied()
            .filter(|arg| terms.name(*arg) == Some(Name::Class))
            .collect();
        let count = match axiom.kind {
            AxiomKind::SubClassOf => named.len().saturating_sub(1),
            AxiomKind::EquivalentClasses => named.len(),
            _ => 0,
        };
        named
            .iter()
            .zip(named.iter().cycle().skip(1))
            .take(count)
            .for_each(|(sub, sup)| self.0.entry(*sub).or_default().push(*sup));
    }

    fn leads(&self, from: Term, to: Term) -> bool {
        let (mut todo, mut seen) = (vec![from], FxHashSet::default());
        while let Some(class) = todo.pop().filter(|_| !seen.contains(&to)) {
            if seen.insert(class) {
                todo.extend(self.0.get(&class).into_iter().flatten());
            }
        }
        seen.contains(&to)
    }
}

/// A link goes only if the links that stay lead the same way, so the output still entails it. The
/// links of a cycle join equivalent classes, are never indirect, and so always stay.
fn remove_redundant<'a>(
    inferences: &Inferences<'_>,
    statements: &mut Vec<Statement>,
    imported: impl Iterator<Item = Axiom<'a>>,
) {
    let (terms, taxonomy, classes) =
        (&inferences.knowledge.index.terms, inferences.taxonomy, &inferences.taxonomy.classes);
    let is_indirect = |statement: &Statement| {
        let node =
            |at: usize| taxonomy.node(statement.args[at]).map(|node| classes.representative(node));
        statement.kind == AxiomKind::SubClassOf
            && statement.annotations.is_empty()
            && node(0)
                .zip(node(1))
                .is_some_and(|(sub, sup)| sub != sup && !classes.parents(sub).contains(&sup))
    };
    // Indirect links that were asked for are not redundant.
    let asked: FxHashSet<Statement> = if inferences.indirect {
        inferences.generate(Generator::SubClass).into_iter().collect()
    } else {
        FxHashSet::default()
    };
    let mut links = Links::default();
    imported.for_each(|axiom| links.add(terms, axiom));
    statements
        .iter()
        .filter(|statement| !is_indirect(statement))
        .for_each(|statement| links.add(terms, statement.axiom()));
    statements.retain(|own| {
        !is_indirect(own)
            || asked.contains(own)
            || own.args[1] != Term::THING && !links.leads(own.args[0], own.args[1])
    });
}

/// The first input's name, with the annotations and the outside imports of all inputs.
fn header(ontology: &Ontology) -> Header {
    let inputs = || {
        ontology
            .documents
            .iter()
            .filter(|document| !document.imported)
            .map(|document| &document.header)
    };
    let mut header = inputs().next().cloned().unwrap_or_default();
    for (name, namespace) in inputs().rev().flat_map(|own| own.prefixes.iter()) {
        header.prefixes.insert(name, namespace);
    }
    let is_merged = |iri: &String| {
        inputs().skip(1).any(|own| own.iri.iter().chain(&own.version).any(|name| name == iri))
            || header.iri.as_ref() == Some(iri)
    };
    header.imports =
        inputs().flat_map(|own| &own.imports).filter(|iri| !is_merged(iri)).cloned().collect();
    header.annotations = inputs().flat_map(|own| &own.annotations).copied().collect();
    header
}
