//! An oracle for ontologies whose data ranges are sets of a few cells. It tries every cell for every
//! value that has to exist, and so finds all least models. It shares no code with the reasoner.

use std::collections::BTreeSet;

pub const CELLS: usize = 5;
/// The first data property may be under the second.
pub const PROPERTIES: usize = 3;

#[derive(Clone, Debug, PartialEq)]
pub enum Class {
    Named(usize),
    Nothing,
    /// A data property, and its cells as bits.
    Range(usize, u8),
    Some(usize, Box<Class>),
    Individual(usize),
    And(Vec<Class>),
    Or(Vec<Class>),
}

#[derive(Clone, Debug, Default)]
pub struct Ontology {
    pub inclusions: Vec<(Class, Class)>,
    pub functional: [bool; PROPERTIES],
    pub has_subproperty: bool,
    pub individuals: usize,
}

#[derive(Clone, Default)]
struct Element {
    classes: BTreeSet<usize>,
    values: [u8; PROPERTIES],
    edges: Vec<(usize, usize)>,
}

/// The individuals come first.
#[derive(Clone)]
pub struct Model(Vec<Element>);

impl Model {
    pub fn holds(&self, at: usize, class: &Class) -> bool {
        match class {
            Class::Named(name) => self.0[at].classes.contains(name),
            Class::Nothing => false,
            Class::Range(property, cells) => self.0[at].values[*property] & cells != 0,
            Class::Some(role, filler) => {
                self.0[at].edges.iter().any(|(label, to)| label == role && self.holds(*to, filler))
            }
            Class::Individual(individual) => at == *individual,
            Class::And(parts) => parts.iter().all(|part| self.holds(at, part)),
            Class::Or(parts) => parts.iter().any(|part| self.holds(at, part)),
        }
    }
}

impl Ontology {
    /// With a member of `class` after the individuals. `None` if they are too many or too large.
    pub fn models(&self, class: &Class) -> Option<Vec<Model>> {
        let start = Model(vec![Element::default(); self.individuals + 1]);
        let (mut todo, mut models) = (vec![(start, vec![(self.individuals, class)])], Vec::new());
        for _ in 0..40_000 {
            let Some((mut model, mut due)) = todo.pop() else { return Some(models) };
            if model.0.len() > 12 {
                break;
            }
            let Some((at, class)) = due.pop().or_else(|| self.violation(&model)) else {
                models.push(model);
                continue;
            };
            match class {
                _ if model.holds(at, class) => {}
                Class::Named(name) => _ = model.0[at].classes.insert(*name),
                Class::And(parts) => due.extend(parts.iter().map(|part| (at, part))),
                Class::Some(role, filler) => {
                    let to = if let Class::Individual(to) = **filler { to } else { model.0.len() };
                    model.0.resize_with(model.0.len().max(to + 1), Element::default);
                    model.0[at].edges.push((*role, to));
                    due.push((to, filler));
                }
                Class::Range(property, cells) => {
                    let cells = (0..CELLS).map(|cell| 1 << cell).filter(|cell| cells & cell != 0);
                    let cases =
                        cells.filter_map(|cell| self.with_value(&model, at, *property, cell));
                    todo.extend(cases.map(|model| (model, due.clone())));
                    continue;
                }
                Class::Nothing => continue,
                Class::Individual(_) | Class::Or(_) => unreachable!("{class:?} is only asked for"),
            }
            todo.push((model, due));
        }
        None
    }

    fn violation(&self, model: &Model) -> Option<(usize, &Class)> {
        let pairs = (0..model.0.len())
            .flat_map(|at| self.inclusions.iter().map(move |inclusion| (at, inclusion)));
        let mut violated =
            pairs.filter(|(at, (sub, sup))| model.holds(*at, sub) && !model.holds(*at, sup));
        violated.next().map(|(at, (_, sup))| (at, sup))
    }

    fn with_value(&self, model: &Model, at: usize, property: usize, cell: u8) -> Option<Model> {
        let mut model = model.clone();
        let values = &mut model.0[at].values;
        values[property] |= cell;
        if self.has_subproperty {
            values[1] |= values[0];
        }
        (0..PROPERTIES)
            .all(|at| !self.functional[at] || values[at].count_ones() < 2)
            .then_some(model)
    }
}
