//! The unsatisfiable classes and properties, each with why it is.

use eland::{Entity, Explanation, Reasoner};
use serde_json::{Value, json};

use super::proofs::{as_json, as_ontology, as_text, shared_axioms};
use crate::arguments::{Format, Selection};
use crate::limits::SHOWN_CLASSES;
use crate::text::{counted, markdown, plain};

struct Case<'r> {
    entity: Entity<'r>,
    /// For a root cause, the classes that it takes down.
    dependents: Option<Vec<Entity<'r>>>,
    explanations: Vec<Explanation>,
}

pub struct Cases<'r> {
    count: usize,
    are_roots: bool,
    classes: Vec<Case<'r>>,
    properties: Vec<Case<'r>>,
    verbose: bool,
}

impl<'r> Cases<'r> {
    pub fn new(
        reasoner: &'r Reasoner,
        selection: Selection,
        max: usize,
        verbose: bool,
    ) -> eland::Result<Self> {
        let case = |entity: Entity<'r>| {
            let explanations = entity.emptiness().explanations(max)?;
            Ok(Case { entity, dependents: None, explanations })
        };
        let (mut classes, mut room) = (Vec::new(), usize::MAX);
        if let Selection::First(count) = selection {
            classes = reasoner
                .unsatisfiable_classes()
                .take(count)
                .map(case)
                .collect::<eland::Result<_>>()?;
            room = count - classes.len();
        } else {
            for root in reasoner.explain_unsatisfiable()? {
                let explanations =
                    if max == 1 { vec![root.explanation] } else { case(root.class)?.explanations };
                classes.push(Case {
                    entity: root.class,
                    dependents: Some(root.dependents),
                    explanations,
                });
            }
        }
        let properties = reasoner.unsatisfiable_properties()?.entities.into_iter().take(room);
        Ok(Cases {
            count: reasoner.unsatisfiable_classes().count(),
            are_roots: selection == Selection::Roots,
            classes,
            properties: properties.map(case).collect::<eland::Result<_>>()?,
            verbose,
        })
    }

    pub fn explanations(&self) -> impl Iterator<Item = &Explanation> {
        self.classes.iter().chain(&self.properties).flat_map(|case| &case.explanations)
    }

    pub fn show(&self, format: Format) -> String {
        match format {
            Format::Json => format!("{:#}\n", self.json()),
            Format::Ofn => as_ontology(self.explanations()),
            _ => self.text(format),
        }
    }

    fn json(&self) -> Value {
        let entry = |case: &Case<'_>, kind: &str| {
            let mut entry = json!({kind: case.entity.iri()});
            if let Some(dependents) = &case.dependents {
                entry["takes_down"] = dependents.len().into();
                entry["dependents"] = dependents.iter().map(Entity::iri).collect();
            }
            entry["explanation"] = as_json(&case.explanations);
            entry
        };
        let mut all = json!({"unsatisfiable": self.count});
        all[if self.are_roots { "roots" } else { "classes" }] =
            self.classes.iter().map(|case| entry(case, "class")).collect();
        if !self.properties.is_empty() {
            all["properties"] =
                self.properties.iter().map(|case| entry(case, "property")).collect();
        }
        all
    }

    fn text(&self, format: Format) -> String {
        let mut counts = vec![counted(self.count, "unsatisfiable class")];
        counts.extend(self.are_roots.then(|| counted(self.classes.len(), "root cause")));
        if !self.properties.is_empty() {
            counts.push(counted(self.properties.len(), "unsatisfiable property"));
        }
        let cases = || self.classes.iter().chain(&self.properties);
        let firsts: Vec<&Explanation> =
            cases().filter_map(|case| case.explanations.first()).collect();
        let sections: String = cases().map(|case| self.section(case, format)).collect();
        format!("{}\n{}{sections}", counts.join(", "), shared_axioms(&firsts, format))
    }

    fn section(
        &self,
        Case { entity, dependents, explanations }: &Case<'_>,
        format: Format,
    ) -> String {
        let heading = match dependents {
            Some(all) => {
                let others = counted(all.len(), "other class");
                format!("Root cause: {entity} <{}> takes down {others}", entity.iri())
            }
            None => format!("Unsatisfiable: {entity} <{}>", entity.iri()),
        };
        let (all, shown) = (
            dependents.as_deref().unwrap_or_default(),
            if self.verbose { usize::MAX } else { SHOWN_CLASSES },
        );
        let names = all.iter().take(shown).map(Entity::to_string);
        let names = Vec::from_iter(names.chain((all.len() > shown).then(|| "…".into()))).join(", ");
        let (heading, names) = match format {
            Format::Markdown => (format!("## {}\n", markdown(&heading)), markdown(&names)),
            _ => (plain(&heading), plain(&names)),
        };
        let gap = if names.is_empty() { "" } else { "\n" };
        format!("\n{heading}\n{names}{gap}\n{}", as_text(explanations, format))
    }
}
