//! What the generators share.

mod catalog;
mod clinical;
mod grid;
mod lab;
pub mod ranges;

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
    /// Laboratory reference ranges: 3,127 classes whose ranges cover each other
    Lab,
    /// The same with 100,000 results, some of which lack a value
    LabResults,
}

impl Workload {
    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Workload::Clinical => "clinical",
            Workload::Grid => "grid",
            Workload::GridSmall => "grid-small",
            Workload::Catalog => "catalog",
            Workload::Lab => "lab",
            Workload::LabResults => "lab-results",
        }
    }

    /// Whether the task is to find the types of individuals too.
    pub fn has_individuals(self) -> bool {
        !matches!(self, Workload::Clinical | Workload::Lab)
    }

    /// The ontology in functional syntax, one axiom a line.
    pub fn generate(self, scale: f64, seed: u64) -> String {
        Draft::write(self.name(), scale, seed, |draft| match self {
            Workload::Clinical => clinical::write(draft),
            Workload::Grid => grid::write(draft, 1_087_124, 131_637),
            Workload::GridSmall => grid::write(draft, 230_670, 36_191),
            Workload::Catalog => catalog::write(draft),
            Workload::Lab => lab::write(draft, 0),
            Workload::LabResults => lab::write(draft, 100_000),
        })
    }
}

/// An ontology as it is being written.
#[derive(Debug)]
pub struct Draft {
    text: String,
    axioms: usize,
    scale: f64,
    rng: Rng,
}

impl Draft {
    pub fn write(name: &str, scale: f64, seed: u64, fill: impl FnOnce(&mut Draft)) -> String {
        let text = format!(
            "Prefix(:=<http://example.org/{name}#>)\n\
             Prefix(xsd:=<http://www.w3.org/2001/XMLSchema#>)\n\
             Ontology(<http://example.org/{name}>\n"
        );
        let mut draft = Draft { text, axioms: 0, scale, rng: Rng::with_seed(seed) };
        fill(&mut draft);
        draft.text + ")\n"
    }

    fn add(&mut self, axiom: impl Display) {
        writeln!(self.text, "{axiom}").expect("a string takes any text");
        self.axioms += 1;
    }

    fn declare(&mut self, kind: &str, name: impl Display) {
        self.add(format_args!("Declaration({kind}(:{name}))"));
    }

    fn define(&mut self, class: &str, expression: &str) {
        self.declare("Class", class);
        self.add(format_args!("EquivalentClasses(:{class} {expression})"));
    }

    fn include(&mut self, class: &str, expression: &str) {
        self.add(format_args!("SubClassOf(:{class} {expression})"));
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

fn has_value(property: &str, text: impl Display, datatype: &str) -> String {
    format!("DataHasValue(:{property} {})", literal(text, datatype))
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

/// Counts hours, in months of 28 days.
fn instant(hours: usize) -> String {
    let (days, months) = (hours / 24, hours / (24 * 28));
    format!(
        "{}-{:02}-{:02}T{:02}:00:00Z",
        2000 + months / 12,
        months % 12 + 1,
        days % 28 + 1,
        hours % 24
    )
}
