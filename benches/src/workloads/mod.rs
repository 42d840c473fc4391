//! What the generators share.

mod catalog;
mod clinical;
mod grid;

use std::fmt::{Display, Write};

use fastrand::Rng;

/// A family of ontologies, one for each scale and seed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, clap::ValueEnum)]
pub enum Workload {
    /// A terminology shaped like SNOMED CT: 370,000 classes, role groups, chains, strengths
    Clinical,
    /// Pospishnyi's full grid: 1,087,124 axioms, 131,637 individuals, three query classes
    Grid,
    /// Pospishnyi's truncated grid: 230,670 axioms, 36,191 individuals
    GridSmall,
    /// 200,000 products against 26,000 intervals and patterns
    Catalog,
}

impl Workload {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Workload::Clinical => "clinical",
            Workload::Grid => "grid",
            Workload::GridSmall => "grid-small",
            Workload::Catalog => "catalog",
        }
    }

    /// Whether the task is to find the types of individuals too.
    pub fn has_individuals(self) -> bool {
        self != Workload::Clinical
    }

    /// The ontology in functional syntax, one axiom a line.
    pub fn generate(self, scale: f64, seed: u64) -> String {
        let text = format!(
            "Prefix(:=<http://example.org/{0}#>)\n\
             Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)\n\
             Ontology(<http://example.org/{0}>\n",
            self.name()
        );
        let mut draft = Draft { text, axioms: 0, scale, rng: Rng::with_seed(seed) };
        match self {
            Workload::Clinical => clinical::write(&mut draft),
            Workload::Grid => grid::write(&mut draft, 1_087_124, 131_637),
            Workload::GridSmall => grid::write(&mut draft, 230_670, 36_191),
            Workload::Catalog => catalog::write(&mut draft),
        }
        draft.text + ")\n"
    }
}

/// An ontology as it is being written.
struct Draft {
    text: String,
    axioms: usize,
    scale: f64,
    rng: Rng,
}

impl Draft {
    fn add(&mut self, axiom: impl Display) {
        writeln!(self.text, "{axiom}").expect("a string takes any text");
        self.axioms += 1;
    }

    fn declare(&mut self, kind: &str, name: impl Display) {
        self.add(format_args!("Declaration({kind}(:{name}))"));
    }

    fn scaled(&self, count: usize) -> usize {
        ((count as f64 * self.scale).round() as usize).max(2)
    }

    fn chance(&mut self, probability: f64) -> bool {
        self.rng.f64() < probability
    }

    fn pick<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }
}

fn literal(text: impl Display, datatype: &str) -> String {
    format!("\"{text}\"^^xsd:{datatype}")
}

fn some(property: &str, filler: &str) -> String {
    format!("ObjectSomeValuesFrom(:{property} {filler})")
}

fn and(parts: &[String]) -> String {
    match parts {
        [only] => only.clone(),
        _ => format!("ObjectIntersectionOf({})", parts.join(" ")),
    }
}

/// `property some datatype[facets]`.
fn some_value(property: &str, datatype: &str, facets: &[(&str, &str)]) -> String {
    let facets: Vec<String> = facets
        .iter()
        .map(|(facet, text)| format!("xsd:{facet} {}", literal(text, datatype)))
        .collect();
    format!(
        "DataSomeValuesFrom(:{property} DatatypeRestriction(xsd:{datatype} {}))",
        facets.join(" ")
    )
}
