//! What the inclusions and chains make of a model's edges. A property holds wherever a path spells
//! a word that they derive from it.

use std::collections::BTreeSet;

use eland_owl::model::{AxiomKind, Ontology, Op, Part, Term, View};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap, FxHashSet};

use super::structure::Role;

/// The inclusions of object and data properties, which must be regular.
#[derive(Default)]
pub struct Grammar {
    /// The properties strictly or not above each that is under any.
    supers: FxHashMap<Role, FxHashSet<Role>>,
    chains: Vec<(Vec<Role>, Role)>,
}

impl Grammar {
    pub fn new(ontology: &Ontology) -> Grammar {
        use AxiomKind::*;
        let (terms, mut inclusions) = (&*ontology.terms, Vec::new());
        let role = |term: &Term| Role::of(terms, *term);
        for (_, axiom) in ontology.axioms() {
            let roles = || axiom.args.iter().map(role);
            let first = || role(&axiom.args[0]);
            match axiom.kind {
                SubObjectPropertyOf | SubDataPropertyOf => {
                    let links = match terms.get(axiom.args[0]) {
                        View::Apply(Op::Part(Part::ObjectPropertyChain), links) => links,
                        _ => &axiom.args[..1],
                    };
                    inclusions.push((links.iter().map(role).collect(), role(&axiom.args[1])));
                }
                EquivalentObjectProperties | EquivalentDataProperties => {
                    let next = roles().cycle().skip(1);
                    inclusions.extend(roles().zip(next).map(|(sub, sup)| (vec![sub], sup)));
                }
                InverseObjectProperties => {
                    let other = role(&axiom.args[1]).inverse();
                    inclusions.extend([(vec![first()], other), (vec![other], first())]);
                }
                SymmetricObjectProperty => inclusions.push((vec![first()], first().inverse())),
                TransitiveObjectProperty => inclusions.push((vec![first(); 2], first())),
                _ => {}
            }
        }
        Grammar::of(inclusions)
    }

    fn of(inclusions: Vec<(Vec<Role>, Role)>) -> Grammar {
        let mirror = |(links, head): &(Vec<Role>, Role)| {
            (links.iter().rev().map(|link| link.inverse()).collect(), head.inverse())
        };
        let mirrors: Vec<(Vec<Role>, Role)> = inclusions.iter().map(mirror).collect();
        let (mut grammar, mut told) = (Grammar::default(), FxHashMap::<Role, Vec<Role>>::default());
        for (links, head) in inclusions.into_iter().chain(mirrors) {
            match links[..] {
                [sub] => told.entry(sub).or_default().push(head),
                _ if head == Role::TOP => {}
                _ => grammar.chains.push((links, head)),
            }
        }
        for sub in told.keys() {
            let (supers, mut todo) = (grammar.supers.entry(*sub).or_default(), vec![*sub]);
            while let Some(role) = todo.pop() {
                todo.extend(
                    told.get(&role).into_iter().flatten().filter(|sup| supers.insert(**sup)),
                );
            }
        }
        grammar
    }

    pub fn is_sub(&self, sub: Role, sup: Role) -> bool {
        sub == sup || self.supers.get(&sub).is_some_and(|supers| supers.contains(&sup))
    }

    /// Whether one of the properties of an edge implies `role`.
    pub fn implies(&self, roles: &[Role], role: Role) -> bool {
        roles.iter().any(|sub| self.is_sub(*sub, role)) || self.is_universal(role)
    }

    pub fn is_universal(&self, role: Role) -> bool {
        self.is_sub(Role::TOP, role)
    }

    /// Whether only single edges imply it.
    pub fn is_simple(&self, role: Role) -> bool {
        !self.is_universal(role) && !self.chains.iter().any(|(_, head)| self.is_sub(*head, role))
    }

    /// Replaces the next symbol of each stack in all ways, until it is an edge.
    fn expand(&self, mut todo: Vec<Stack>) -> BTreeSet<Stack> {
        let (mut expanded, mut seen) = (BTreeSet::new(), FxHashSet::default());
        while let Some(stack) = todo.pop() {
            let Some((next @ (Symbol::Path(_) | Symbol::Extension(_)), rest)) = stack.split_last()
            else {
                expanded.insert(stack);
                continue;
            };
            for word in self.expansions(*next) {
                let longer: Stack = rest.iter().chain(word.iter().rev()).copied().collect();
                todo.extend(seen.insert(longer.clone()).then_some(longer));
            }
        }
        expanded
    }

    /// The words that may replace a symbol. Recursion stays at their ends, so a stack stays short.
    fn expansions(&self, symbol: Symbol) -> Vec<Vec<Symbol>> {
        let (Symbol::Edge(role) | Symbol::Path(role) | Symbol::Extension(role)) = symbol;
        let is_same = |other: &Role| self.is_sub(*other, role) && self.is_sub(role, *other);
        let word = |links: &[Role], last: Symbol| {
            links.iter().map(|link| Symbol::Path(*link)).chain([last]).collect()
        };
        let (again, extension) = (Symbol::Path(role), Symbol::Extension(role));
        let is_path = symbol == again;
        let mut words = vec![if is_path { vec![Symbol::Edge(role), extension] } else { vec![] }];
        for (links, head) in self.chains.iter().filter(|(_, head)| self.is_sub(*head, role)) {
            words.extend(match &links[..] {
                _ if !is_same(head) => is_path.then(|| word(&[*head], extension)),
                [first, last] if is_same(first) && is_same(last) => (!is_path).then(|| vec![again]),
                [first, rest @ ..] if is_same(first) => (!is_path).then(|| word(rest, extension)),
                [rest @ .., last] if is_same(last) => is_path.then(|| word(rest, again)),
                links => is_path.then(|| word(links, extension)),
            });
        }
        words
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
enum Symbol {
    /// One edge by the property, or by one under it.
    Edge(Role),
    /// Any path that implies it.
    Path(Role),
    /// Any path, perhaps empty, that leaves such a path one when it is appended.
    Extension(Role),
}

/// The symbols that are still to come, the next one last. That is an edge, unless there is none.
type Stack = Vec<Symbol>;

/// Reads paths edge by edge. A state is the set of all that may still come.
#[derive(Default)]
pub struct Reader {
    states: IndexSet<BTreeSet<Stack>, FxBuildHasher>,
    starts: FxHashMap<Role, usize>,
    steps: FxHashMap<(usize, Role), Option<usize>>,
}

impl Reader {
    pub fn start(&mut self, grammar: &Grammar, role: Role) -> usize {
        let start = || self.states.insert_full(grammar.expand(vec![vec![Symbol::Path(role)]])).0;
        *self.starts.entry(role).or_insert_with(start)
    }

    pub fn may_end(&self, state: usize) -> bool {
        self.states[state].first().is_some_and(Vec::is_empty)
    }

    /// The state after one more edge, unless no word goes on so.
    pub fn step(&mut self, grammar: &Grammar, state: usize, edge: Role) -> Option<usize> {
        let rest = |stack: &Stack| match stack.split_last()? {
            (Symbol::Edge(role), rest) if grammar.is_sub(edge, *role) => Some(rest.to_vec()),
            _ => None,
        };
        *self.steps.entry((state, edge)).or_insert_with(|| {
            let stacks = grammar.expand(self.states[state].iter().filter_map(rest).collect());
            (!stacks.is_empty()).then(|| self.states.insert_full(stacks).0)
        })
    }
}
