//! Assumptions, given as class expressions, on top of the saturation.

use eland_owl::model::{Name, Term, View, deeper, uninverted};

use super::model::{Concepts, Model};
use crate::classification::Knowledge;
use crate::el::{Origin, Scenario};
use crate::gap::Gap;
use crate::limits::MAX_ASSUMED_CASES;
use crate::program::{Concept, Flags, Meaning, Polarity, Property, Rule, Shape, loop_gap};

#[derive(Clone)]
pub struct Trial<'a> {
    pub knowledge: &'a Knowledge,
    pub scenario: Scenario<'a>,
    concepts: Concepts,
    /// Each assumed complement, and the expression that it denies.
    pub denials: Vec<(Concept, Term)>,
    /// What the question holds that the rules do not fully cover.
    pub gaps: Vec<Gap>,
}

impl<'a> Trial<'a> {
    pub fn new(knowledge: &'a Knowledge, scenario: Scenario<'a>) -> Self {
        Trial {
            knowledge,
            scenario,
            concepts: Concepts::default(),
            denials: Vec::new(),
            gaps: Vec::new(),
        }
    }

    pub fn model(&self) -> Model<'_> {
        self.model_of(&self.scenario)
    }

    /// For a scenario that extends this trial's.
    pub fn model_of<'m>(&'m self, scenario: &'m Scenario<'m>) -> Model<'m> {
        Model::new(scenario, &self.concepts, &self.knowledge.cases)
    }

    /// A new individual. Keys apply to it if it is `named`.
    pub fn fresh(&mut self, named: bool) -> Concept {
        self.scenario.define(
            Flags::NOMINAL | Flags::ROOT | if named { Flags::NAMED } else { Flags::empty() },
            Vec::new(),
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

    fn assume_rule(&mut self, individual: Concept, rule: Rule) {
        let concept = self.scenario.define(Flags::empty(), vec![rule]);
        self.scenario.tell(individual, concept, Origin::Told);
    }

    pub fn relate(&mut self, from: Concept, role: Term, to: Concept) {
        let (role, from, to) = self.directed(from, role, to);
        self.assume_rule(from, self.link(role, to));
        for range in self.knowledge.program.roles.ranges(role).iter() {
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

    fn link(&self, role: Property, target: Concept) -> Rule {
        if role == Property::BOTTOM {
            Rule::Told(Concept::NOTHING)
        } else {
            Rule::Link(role, target)
        }
    }

    /// The positive concept of an expression.
    pub fn concept(&mut self, term: Term) -> Concept {
        let program = &self.knowledge.program;
        let in_ontology = program.concept(term);
        if let Some(known) = self
            .concepts
            .get(&term)
            .copied()
            .or(in_ontology.filter(|concept| program.is(*concept, Flags::CLASS | Flags::NOMINAL)))
        {
            return known;
        }
        let meaning = Meaning::of(&program.terms, term);
        self.gaps.extend(meaning.gap(&program.terms, Polarity::Positive));
        let ranges =
            |role: Property| program.roles.ranges(role).iter().map(|range| Rule::Told(*range));
        let mut rules: Vec<Rule> = in_ontology.map(Rule::Told).into_iter().collect();
        match meaning.shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Or(_) | Shape::Opaque => {}
            Shape::Not(denied) => self.note_gaps(denied),
            Shape::And(parts) => {
                rules.extend(parts.iter().map(|part| Rule::Told(deeper(|| self.concept(*part)))))
            }
            Shape::Some { role, filler, .. } => {
                let (role, filler) =
                    (program.roles.property(role), deeper(|| self.concept(filler)));
                let root = self
                    .scenario
                    .define(Flags::ROOT, ranges(role).chain([Rule::Told(filler)]).collect());
                rules.push(self.link(role, root));
            }
            Shape::Loop(Term::BOTTOM_OBJECT) => rules.push(Rule::Told(Concept::NOTHING)),
            Shape::Loop(role) => {
                let role = program.roles.property(role);
                rules.extend(ranges(role).chain([Rule::Loop(role)]));
            }
            Shape::Data(restriction) => {
                program.data.ranges.checked(restriction.range, &mut self.gaps);
                rules.push(Rule::Restricts(term));
            }
        }
        let concept = match meaning.shape {
            Shape::Nominal => self.fresh(program.terms.name(term) == Some(Name::NamedIndividual)),
            _ => self.scenario.define(Flags::empty(), rules),
        };
        if let Shape::Not(denied) = meaning.shape {
            self.denials.push((concept, denied));
        }
        self.concepts.insert(term, concept);
        concept
    }

    /// Notes why the expression might hold although the model does not show it.
    pub fn note_gaps(&mut self, term: Term) {
        let program = &self.knowledge.program;
        let meaning = Meaning::of(&program.terms, term);
        self.gaps.extend(meaning.gap(&program.terms, Polarity::Negative));
        match meaning.shape {
            Shape::Class | Shape::Nominal | Shape::Everything | Shape::Not(_) | Shape::Opaque => {}
            Shape::And(parts) | Shape::Or(parts) => {
                parts.iter().for_each(|part| deeper(|| self.note_gaps(*part)))
            }
            Shape::Some { filler, .. } => deeper(|| self.note_gaps(filler)),
            Shape::Loop(role) => self.gaps.extend(loop_gap(&program.roles, role)),
            Shape::Data(restriction) => {
                drop(program.data.ranges.checked(restriction.range, &mut self.gaps))
            }
        }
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
        self.denials.iter().any(|(denial, denied)| {
            scenario.changed().any(|root| scenario.has(root, *denial) && model.holds(root, *denied))
        })
    }
}
