//! Builds a model around one member of a class, by applying every axiom everywhere until nothing changes.

use std::collections::BTreeSet;

use super::{ALL, Axiom, Class, INDIVIDUALS, TOP, Values};

/// The first elements are the individuals, and the next is the member.
pub const MEMBER: usize = INDIVIDUALS;

#[derive(Clone, Default, PartialEq)]
pub struct Model {
    labels: Vec<BTreeSet<Class>>,
    /// The existential that each later element is the successor for.
    origins: Vec<Class>,
    /// From, property, to, and whether it is known to end where it starts.
    edges: BTreeSet<(usize, usize, usize, bool)>,
    /// The values of each element: their properties, and what they can be.
    values: Vec<Vec<(BTreeSet<usize>, Values)>>,
}

impl Model {
    /// `None` if the class can have no member.
    pub fn around(axioms: &[Axiom], class: &Class) -> Option<Model> {
        let labels = (0..INDIVIDUALS)
            .map(Class::Nominal)
            .chain([class.clone()])
            .map(|label| BTreeSet::from([label]))
            .collect();
        let mut model = Model { labels, ..Model::default() };
        loop {
            let before = model.clone();
            model.values = (0..model.labels.len()).map(|x| model.values_of(axioms, x)).collect();
            for x in 0..before.labels.len() {
                axioms.iter().for_each(|axiom| model.apply(axiom, x));
            }
            (0..before.labels.len()).for_each(|x| model.expand(x));
            if model.labels.iter().any(|labels| labels.contains(&Class::Nothing))
                || model.values.iter().flatten().any(|value| value.1 == 0)
            {
                return None;
            }
            if model == before {
                return Some(model);
            }
        }
    }

    pub fn holds(&self, x: usize, class: &Class) -> bool {
        match class {
            Class::Thing => true,
            Class::And(left, right) => self.holds(x, left) && self.holds(x, right),
            Class::Some(TOP, filler) => (0..self.values.len()).any(|y| self.holds(y, filler)),
            Class::Some(role, filler) => self.successors(x, *role).any(|y| self.holds(y, filler)),
            Class::Loop(role) => {
                self.edges.contains(&(x, *role, x, true))
                    || self.successors(x, *role).any(|y| self.are_one(x, y))
            }
            Class::Data(property, range) => self.values[x]
                .iter()
                .any(|(properties, values)| properties.contains(property) && values & !range == 0),
            _ => self.labels[x].contains(class),
        }
    }

    fn successors(&self, x: usize, role: usize) -> impl Iterator<Item = usize> {
        self.edges.range((x, role, 0, false)..(x, role + 1, 0, false)).map(|edge| edge.2)
    }

    fn are_one(&self, x: usize, y: usize) -> bool {
        (0..INDIVIDUALS).any(|at| {
            [x, y].iter().all(|number| self.labels[*number].contains(&Class::Nominal(at)))
        })
    }

    fn add_if(&mut self, condition: bool, x: usize, class: &Class) {
        self.labels[x].extend(condition.then(|| class.clone()));
    }

    fn apply(&mut self, axiom: &Axiom, x: usize) {
        match axiom {
            Axiom::Sub(sub, sup) => self.add_if(self.holds(x, sub), x, sup),
            Axiom::Equivalent(one, other) => {
                self.add_if(self.holds(x, one), x, other);
                self.add_if(self.holds(x, other), x, one);
            }
            Axiom::Disjoint(classes) => self.add_if(
                classes.iter().filter(|class| self.holds(x, class)).count() > 1,
                x,
                &Class::Nothing,
            ),
            Axiom::Chain(links, head) => {
                let ends = links.iter().fold(BTreeSet::from([x]), |ends, link| {
                    ends.iter().flat_map(|y| self.successors(*y, *link)).collect()
                });
                let loops = links.iter().all(|link| self.edges.contains(&(x, *link, x, true)));
                self.edges.extend(
                    ends.into_iter()
                        .map(|y| (x, *head, y, false))
                        .chain(loops.then_some((x, *head, x, true))),
                );
            }
            Axiom::Domain(role, class) => {
                let has_successor = self.successors(x, *role).next().is_some();
                self.add_if(has_successor, x, class);
            }
            Axiom::Range(role, class) => self
                .successors(x, *role)
                .collect::<Vec<_>>()
                .into_iter()
                .for_each(|y| self.add_if(true, y, class)),
            Axiom::Reflexive(role) => self.add_if(true, x, &Class::Loop(*role)),
            Axiom::Type(individual, class) => self.add_if(true, *individual, class),
            Axiom::Related(role, from, to, holds) => {
                let related = Class::Some(*role, Box::new(Class::Nominal(*to)));
                self.add_if(*holds, *from, &related);
                self.add_if(!holds && self.holds(*from, &related), x, &Class::Nothing);
            }
            Axiom::Value(property, of, bit, true) => {
                self.add_if(true, *of, &Class::Data(*property, 1 << bit))
            }
            Axiom::Value(property, of, bit, false) => {
                self.add_if(true, *of, &Class::Only(*property, ALL ^ 1 << bit))
            }
            Axiom::Same(a, b, true) => self.add_if(true, *a, &Class::Nominal(*b)),
            Axiom::Same(a, b, false) => self.add_if(self.are_one(*a, *b), x, &Class::Nothing),
            Axiom::Key(class, roles, properties) => {
                for y in (0..INDIVIDUALS).filter(|_| x < INDIVIDUALS) {
                    let both = |class: Class| self.holds(x, &class) && self.holds(y, &class);
                    let same = both(class.clone())
                        && roles.iter().all(|role| {
                            (0..INDIVIDUALS)
                                .any(|to| both(Class::Some(*role, Box::new(Class::Nominal(to)))))
                        })
                        && properties.iter().all(|property| {
                            (0..3).any(|bit| both(Class::Data(*property, 1 << bit)))
                        });
                    self.add_if(same, x, &Class::Nominal(y));
                }
            }
            Axiom::SubData(..) | Axiom::DataRange(..) | Axiom::Functional(_) => {}
        }
    }

    fn expand(&mut self, x: usize) {
        for label in self.labels[x].clone() {
            match &label {
                Class::And(left, right) => {
                    self.labels[x].extend([(**left).clone(), (**right).clone()])
                }
                Class::Loop(role) => _ = self.edges.insert((x, *role, x, true)),
                Class::Nominal(individual) => {
                    let all = &self.labels[x] | &self.labels[*individual];
                    (self.labels[x], self.labels[*individual]) = (all.clone(), all);
                }
                Class::Some(role, filler) => {
                    match self.origins.iter().position(|origin| *origin == label) {
                        Some(at) => _ = self.edges.insert((x, *role, MEMBER + 1 + at, false)),
                        None => {
                            self.origins.push(label.clone());
                            self.labels.push(BTreeSet::from([(**filler).clone()]));
                        }
                    }
                }
                _ => {}
            }
        }
    }

    fn values_of(&self, axioms: &[Axiom], x: usize) -> Vec<(BTreeSet<usize>, Values)> {
        let demanded = self.labels[x].iter().filter_map(|label| {
            if let Class::Data(number, range) = label {
                Some((BTreeSet::from([*number]), *range))
            } else {
                None
            }
        });
        let mut values: Vec<_> = demanded.collect();
        loop {
            let before = values.clone();
            for (properties, range) in &mut values {
                for axiom in axioms {
                    match axiom {
                        Axiom::SubData(sub, sup) if properties.contains(sub) => {
                            _ = properties.insert(*sup)
                        }
                        Axiom::DataRange(number, allowed) if properties.contains(number) => {
                            *range &= allowed
                        }
                        Axiom::Functional(number) if properties.contains(number) => {
                            for (others, allowed) in
                                before.iter().filter(|(others, _)| others.contains(number))
                            {
                                properties.extend(others);
                                *range &= allowed;
                            }
                        }
                        _ => {}
                    }
                }
                for label in &self.labels[x] {
                    *range &= if let Class::Only(number, allowed) = label
                        && properties.contains(number)
                    {
                        *allowed
                    } else {
                        ALL
                    };
                }
            }
            if values == before {
                return values;
            }
        }
    }
}

/// The `realize` TSV, from the definitions of its rows.
pub fn tsv(axioms: &[Axiom]) -> String {
    let Some(base) = Model::around(axioms, &Class::Thing) else { return "inconsistent\n".into() };
    let classes: Vec<Class> = [Class::Nothing, Class::Thing]
        .into_iter()
        .chain((0..super::CLASSES).map(Class::Named))
        .collect();
    let models: Vec<Option<Model>> =
        classes.iter().map(|class| Model::around(axioms, class)).collect();
    let under = |sub: usize, sup: usize| {
        models[sub].as_ref().is_none_or(|model| model.holds(MEMBER, &classes[sup]))
    };
    let representative =
        |at: usize| (0..=at).find(|other| under(at, *other) && under(*other, at)).unwrap();
    let iri = |at: usize| {
        classes[at]
            .to_string()
            .replace("owl:", "http://www.w3.org/2002/07/owl#")
            .replace(":C", "http://example.org/C")
    };
    let least = |test: &dyn Fn(usize) -> bool| {
        let all: Vec<usize> =
            (0..classes.len()).filter(|at| representative(*at) == *at && test(*at)).collect();
        all.iter()
            .copied()
            .filter(|at| !all.iter().any(|other| other != at && under(*other, *at)))
            .collect::<Vec<_>>()
    };
    let mut rows = BTreeSet::new();
    for at in 2..classes.len() {
        if representative(at) == at {
            rows.extend(
                least(&|sup| sup != at && under(at, sup))
                    .into_iter()
                    .map(|sup| format!("{}\tsubClassOf\t{}\n", iri(at), iri(sup))),
            );
        } else {
            rows.insert(format!("{}\tequivalentClass\t{}\n", iri(at), iri(representative(at))));
        }
    }
    for x in 0..INDIVIDUALS {
        rows.extend(
            least(&|at| base.holds(x, &classes[at]))
                .into_iter()
                .map(|at| format!("http://example.org/i{x}\ttype\t{}\n", iri(at))),
        );
    }
    rows.into_iter().collect()
}
