//! Assumptions, given as class expressions, on top of the saturation.

use eland_owl::model::{Name, Term, View, deeper, uninverted};

use super::model::Model;
use crate::classification::Knowledge;
use crate::el::{Origin, Scenario};
use crate::limits::MAX_ASSUMED_CASES;
use crate::program::{Concept, Flags, Logic, Meaning, Polarity, Property, Question, Shape};

#[derive(Clone)]
pub struct Trial<'a> {
    pub knowledge: &'a Knowledge,
    pub scenario: Scenario<'a>,
    pub question: Question,
}

impl<'a> Trial<'a> {
    pub fn new(knowledge: &'a Knowledge, scenario: Scenario<'a>) -> Self {
        Trial { knowledge, scenario, question: Question::new(Logic::El) }
    }

    pub fn model(&self) -> Model<'_> {
        self.model_of(&self.scenario)
    }

    /// For a scenario that extends this trial's.
    pub fn model_of<'m>(&'m self, scenario: &'m Scenario<'m>) -> Model<'m> {
        Model::new(scenario, &self.knowledge.cases)
    }

    /// A new individual. Keys apply to it if it is `named`.
    pub fn fresh(&mut self, named: bool) -> Concept {
        self.scenario.define(
            Flags::NOMINAL | Flags::ROOT | if named { Flags::NAMED } else { Flags::empty() },
            &[],
        )
    }

    /// Gives a context to each individual in the term that the ontology does not have.
    pub fn introduce(&mut self, term: Term) {
        self.knowledge.program.terms.walk(term, &mut |term, view| {
            if matches!(view, View::Name(Name::NamedIndividual, _)) {
                self.concept(term);
            }
        });
    }

    pub fn assume(&mut self, individual: Concept, class: Term) {
        let concept = self.concept(class);
        self.scenario.tell(individual, concept, Origin::Told);
    }

    pub fn relate(&mut self, from: Concept, role: Term, to: Concept) {
        let (role, from, to) = self.directed(from, role, to);
        match role {
            Property::BOTTOM => self.scenario.tell(from, Concept::NOTHING, Origin::Told),
            _ => self.scenario.link(from, role, to),
        }
        for range in self.knowledge.program.ranges(role) {
            self.scenario.tell(to, *range, Origin::Told);
        }
    }

    /// The named property, with the ends swapped if it was inverted.
    pub fn directed(&self, from: Concept, role: Term, to: Concept) -> (Property, Concept, Concept) {
        let program = &self.knowledge.program;
        let (role, inverted) = uninverted(&program.terms, role);
        let role = program.roles.property(role);
        if inverted { (role, to, from) } else { (role, from, to) }
    }

    fn compile(&mut self, term: Term, polarity: Polarity) -> Concept {
        self.scenario.extend(|program, layer| self.question.compile(program, layer, term, polarity))
    }

    /// The positive concept of an expression.
    pub fn concept(&mut self, term: Term) -> Concept {
        self.compile(term, Polarity::Positive)
    }

    /// Notes why the expression might hold although the model does not show it.
    pub fn note_gaps(&mut self, term: Term) {
        self.compile(term, Polarity::Negative);
    }

    /// One trial for each way in which the individual can be in the class.
    pub fn cases(&self, individual: Concept, class: Term) -> Vec<Trial<'a>> {
        let assume = |parts: Vec<Term>| {
            let mut trial = self.clone();
            parts.into_iter().for_each(|part| trial.assume(individual, part));
            // An expression that has been split may still be known to the ontology as a whole.
            if let Some(whole) = self.knowledge.program.concept(class) {
                trial.scenario.tell(individual, whole, Origin::Told);
            }
            trial
        };
        self.alternatives(class).into_iter().map(assume).collect()
    }

    fn alternatives(&self, class: Term) -> Vec<Vec<Term>> {
        let of = |part: &Term| deeper(|| self.alternatives(*part));
        let cases: Vec<Vec<Term>> = match Meaning::of(&self.knowledge.program.terms, class).shape {
            Shape::Or(parts) => parts.iter().flat_map(of).collect(),
            Shape::And(parts) => {
                parts.iter().map(of).fold(vec![Vec::new()], |cases: Vec<Vec<Term>>, options| {
                    cases
                        .iter()
                        .flat_map(|case| {
                            options.iter().map(move |option| [&case[..], option].concat())
                        })
                        .take(MAX_ASSUMED_CASES + 1)
                        .collect()
                })
            }
            _ => Vec::new(),
        };
        if (2..=MAX_ASSUMED_CASES).contains(&cases.len()) { cases } else { vec![vec![class]] }
    }

    /// Draws all conclusions, and says whether the assumptions can hold.
    pub fn is_consistent(&mut self) -> bool {
        self.scenario.close();
        self.scenario.consistent = self.scenario.consistent && !self.is_violated(&mut self.model());
        self.scenario.consistent
    }

    /// Whether some element is in a class whose complement it is assumed to be in.
    pub fn is_violated(&self, model: &mut Model<'_>) -> bool {
        let scenario = model.scenario;
        self.question.denials.iter().any(|(denial, denied)| {
            scenario.changed().any(|root| scenario.has(root, *denial) && model.holds(root, *denied))
        })
    }
}
