//! The relation graph: every entailed edge between named classes.

use std::borrow::Cow;
use std::io::Write;

use eland_owl::error::{Error, Result};
use eland_owl::model::{Name, Term, View, lazily};

use super::entity::Entity;
use super::reasoner::Reasoner;
use crate::classification::Tolerant;
use crate::listings::{EdgeFormat, Table};
use crate::query::edges::{Existentials, Row, all_properties};
use crate::taxonomy::{Node, Taxonomy};
use crate::verdict::Verdict;

/// The predicates that follow the properties.
const OWN_WORDS: [&str; 3] = [
    "http://www.w3.org/2000/01/rdf-schema#subClassOf",
    "http://www.w3.org/2002/07/owl#equivalentClass",
    "http://www.w3.org/1999/02/22-rdf-syntax-ns#type",
];

/// The options of [`Reasoner::edges`]. Names and defaults are relation-graph's.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct EdgeOptions {
    /// The object properties, as IRIs, prefixed names, short names or labels. None means all.
    pub properties: Vec<String>,
    /// Add the edges by `rdfs:subClassOf`, and of individuals those by `rdf:type`.
    pub output_subclasses: bool,
    /// With those, relate each class to itself.
    pub reflexive_subclasses: bool,
    /// With those, relate equivalent classes by `rdfs:subClassOf` rather than `owl:equivalentClass`.
    pub equivalence_as_subclass: bool,
    /// Give the edges of classes.
    pub output_classes: bool,
    /// Give the edges of individuals, which also end in classes.
    pub output_individuals: bool,
    /// Give an unsatisfiable class the edges that follow without a contradiction, rather than none.
    pub disable_owl_nothing: bool,
}

impl Default for EdgeOptions {
    fn default() -> Self {
        EdgeOptions {
            properties: Vec::new(),
            output_subclasses: false,
            reflexive_subclasses: true,
            equivalence_as_subclass: true,
            output_classes: true,
            output_individuals: false,
            disable_owl_nothing: false,
        }
    }
}

/// `subject SubClassOf property some object`, or a link of the hierarchy.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Edge<'r> {
    /// A class or an individual.
    pub subject: Entity<'r>,
    /// The IRI of an object property, or of `rdfs:subClassOf`, `owl:equivalentClass` or `rdf:type`.
    pub property: &'r str,
    /// A class.
    pub object: Entity<'r>,
}

/// The edges of an ontology. They are worked out as they are asked for, and are not stored.
///
/// ```
/// use eland::{EdgeOptions, Reasoner};
///
/// let text = "[Term]\nid: X:1\nrelationship: part_of X:2\n[Term]\nid: X:2\nis_a: X:3\n";
/// let reasoner = Reasoner::builder().bytes("x.obo", text).build()?;
/// let edges = reasoner.edges(&EdgeOptions::default())?;
/// let wholes: Vec<String> = edges.of("X:1")?.iter().map(|edge| edge.object.to_string()).collect();
/// assert_eq!(wholes, ["X_2", "X_3"]);
/// assert_eq!(edges.iter().count(), 2);
/// # Ok::<(), eland::Error>(())
/// ```
pub struct Edges<'r> {
    reasoner: &'r Reasoner,
    options: EdgeOptions,
    subjects: Vec<Term>,
    predicates: Vec<&'r str>,
    /// That of the classification, and then that which is blind to contradictions.
    sources: Vec<Existentials<'r>>,
    verdict: Cow<'r, Verdict>,
    warnings: Vec<String>,
}

impl std::fmt::Debug for Edges<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Edges").field("options", &self.options).finish_non_exhaustive()
    }
}

impl Reasoner {
    /// Every `C p D` with `C SubClassOf p some D`, over sub-properties, chains and transitivity.
    /// owl:Thing is at neither end.
    ///
    /// # Errors
    /// The ontology is inconsistent, unless `disable_owl_nothing` is set, or a name has no meaning.
    pub fn edges(&self, options: &EdgeOptions) -> Result<Edges<'_>> {
        let (properties, mut warnings) = match &options.properties[..] {
            [] => (all_properties(&self.classification.knowledge), Vec::new()),
            names => self.object_properties(names)?,
        };
        let entry =
            self.flat_taxonomy().ok().map(|taxonomy| (&self.classification.knowledge, taxonomy));
        let unsatisfiable = self.unsatisfiable_classes().count();
        let mut grounds = Vec::from_iter(entry);
        if options.disable_owl_nothing && (entry.is_none() || unsatisfiable > 0) {
            let Tolerant { knowledge, taxonomy } = self.tolerant()?;
            grounds.push((knowledge, taxonomy));
        } else if unsatisfiable > 0 && options.output_classes {
            warnings.push(format!(
                "the unsatisfiable classes ({unsatisfiable}) have every edge, and are left out"
            ));
        }
        let (_, taxonomy) = grounds.last().ok_or(Error::Inconsistent)?;
        let subjects = self.workers.run(|| subjects(taxonomy, options, self));
        let mut sources = Vec::new();
        for (knowledge, taxonomy) in grounds {
            let mut terms = subjects.clone();
            terms.retain(|subject| is_satisfiable(taxonomy, *subject));
            sources.push(self.workers.run(|| {
                Existentials::new(
                    knowledge,
                    taxonomy,
                    &properties,
                    &terms,
                    &self.monitor.cancellation,
                )
            }));
        }
        self.monitor.check()?;
        let iris = properties.iter().map(|property| self.terms().text(*property));
        Ok(Edges {
            reasoner: self,
            options: options.clone(),
            subjects,
            predicates: iris.chain(OWN_WORDS).collect(),
            verdict: self.answer(Vec::new(), sources[0].gaps()).verdict,
            sources,
            warnings,
        })
    }

    fn tolerant(&self) -> Result<&Tolerant> {
        if let Some(known) = self.caches.tolerant.get() {
            return Ok(known);
        }
        let ontology = &self.classification.ontology;
        let tolerant = self.workers.run(|| Tolerant::new(ontology, &self.monitor))?;
        Ok(lazily(&self.caches.tolerant, || tolerant))
    }
}

fn is_satisfiable(taxonomy: &Taxonomy, subject: Term) -> bool {
    let classes = &taxonomy.classes;
    taxonomy.node(subject).is_none_or(|node| classes.representative(node) != classes.bottom)
}

/// Sorted by IRI.
fn subjects(taxonomy: &Taxonomy, options: &EdgeOptions, reasoner: &Reasoner) -> Vec<Term> {
    let classes = taxonomy.classes.terms().iter().filter(|_| options.output_classes);
    let individuals = taxonomy.individuals().iter().filter(|_| options.output_individuals);
    let mut all: Vec<Term> = classes.chain(individuals).copied().collect();
    all.retain(|subject| *subject >= Term::FIRST);
    if options.output_classes && options.output_individuals {
        all.sort_by_key(|subject| reasoner.terms().text(*subject));
    }
    all
}

impl<'r> Edges<'r> {
    /// Whether no edge is missing. Beyond EL this can fail although the hierarchy is complete.
    pub fn verdict(&self) -> &Verdict {
        &self.verdict
    }

    /// The subjects that may lack an edge, sorted by IRI, or `None` if any may.
    pub fn uncertain(&self) -> Option<Vec<Entity<'r>>> {
        // A value of an unknown datatype may give an edge where it gives no class.
        let is_understood = self.reasoner.classification.is_understood;
        let mut all = self.reasoner.uncertain().filter(|_| is_understood)?;
        all.extend(self.sources[0].uncertain.iter().map(|term| self.reasoner.entity(*term)));
        all.sort_by_key(|entity| (entity.iri(), entity.is_individual()));
        all.dedup_by_key(|entity| entity.term);
        Some(all)
    }

    /// What was left out: unsatisfiable classes, and properties that the ontology does not have.
    pub fn warnings(&self) -> &[String] {
        &self.warnings
    }

    /// All edges, sorted by the IRIs of subject, property and object.
    pub fn iter(&self) -> impl Iterator<Item = Edge<'r>> {
        self.subjects.iter().flat_map(|subject| self.sorted(*subject))
    }

    /// The edges of one class or individual, which is named as in [`Reasoner::class`].
    ///
    /// # Errors
    /// The name is unknown or ambiguous.
    pub fn of(&self, subject: &str) -> Result<Vec<Edge<'r>>> {
        let (reasoner, options) = (self.reasoner, &self.options);
        let named = |kind: Name| -> Result<Option<Term>> {
            let iri = reasoner.with_names(|names| names.resolve(subject, kind, 0));
            let iri = iri.map_err(|fault| fault.into_error("name", subject))?;
            Ok(reasoner.terms().find(View::Name(kind, &iri)))
        };
        let subject = match named(Name::Class) {
            Err(error) if options.output_individuals => named(Name::NamedIndividual).or(Err(error)),
            class => class
                .map(|other| other.filter(|term| options.output_classes && *term >= Term::FIRST)),
        };
        Ok(subject?.map(|term| self.sorted(term)).unwrap_or_default())
    }

    /// Writes all edges. The bytes depend on neither the workers nor the order of axioms.
    ///
    /// # Errors
    /// The write failed, or was cancelled.
    pub fn write(&self, format: &EdgeFormat, out: impl Write) -> Result<()> {
        let table = Table {
            terms: self.reasoner.terms(),
            subjects: &self.subjects,
            predicates: &self.predicates,
            properties: self.predicates.len() - OWN_WORDS.len(),
            objects: self.sources[0].taxonomy.classes.terms(),
            rows: |subject: Term, rows: &mut Vec<Row>| self.rows(subject, rows),
        };
        self.reasoner.workers.stream(out, |emit| table.write(format, &self.reasoner.monitor, emit))
    }

    fn sorted(&self, subject: Term) -> Vec<Edge<'r>> {
        let (classes, mut rows) = (&self.sources[0].taxonomy.classes, Vec::new());
        self.rows(subject, &mut rows);
        rows.sort_unstable_by_key(|(number, object)| (self.predicates[*number as usize], *object));
        let edge = |(predicate, object): Row| Edge {
            subject: self.reasoner.entity(subject),
            property: self.predicates[predicate as usize],
            object: self.reasoner.entity(classes.term(object)),
        };
        rows.into_iter().map(edge).collect()
    }

    fn rows(&self, subject: Term, rows: &mut Vec<Row>) {
        let mut sources = self.sources.iter();
        let Some(source) = sources.find(|source| is_satisfiable(source.taxonomy, subject)) else {
            return;
        };
        let first = rows.len();
        source.of(subject, rows);
        if self.options.output_subclasses {
            self.links(source.taxonomy, subject, rows);
        }
        let top = source.taxonomy.classes.top;
        rows.extract_if(first.., |(_, object)| *object == top).for_each(drop);
    }

    fn links(&self, taxonomy: &Taxonomy, subject: Term, rows: &mut Vec<Row>) {
        let (classes, options) = (&taxonomy.classes, &self.options);
        let first = (self.predicates.len() - OWN_WORDS.len()) as u32;
        let [sub_class_of, equivalent_class, has_type] = [first, first + 1, first + 2];
        let Some(node) = taxonomy.node(subject) else {
            let direct = taxonomy.types_of(subject).unwrap_or_default();
            let mut all: Vec<Node> =
                direct.iter().flat_map(|node| classes.all_supers(*node)).collect();
            all.sort_unstable();
            all.dedup();
            return rows.extend(all.into_iter().map(|class| (has_type, class)));
        };
        for sup in
            classes.all_supers(node).filter(|sup| *sup != node || options.reflexive_subclasses)
        {
            let is_equivalent = classes.representative(sup) == classes.representative(node);
            let is_subclass = options.equivalence_as_subclass || !is_equivalent;
            rows.push((if is_subclass { sub_class_of } else { equivalent_class }, sup));
        }
    }
}
