//! The Direct Semantics as a propositional formula over a domain of a given size. It shares no idea
//! with the reasoner.

use batsat::{BasicSolver, Lit, SolverInterface, lbool};

use super::syntax::{Axiom, Bound, CLASSES, Class, DATA, INDIVIDUALS, ROLES, Range, Role, VALUES};

/// The values that no range names stand for infinitely many, so there are more than anything counts.
const ALL_VALUES: usize = VALUES + 12;

pub struct Models {
    solver: BasicSolver,
    size: usize,
    truth: Lit,
    classes: Vec<Vec<Lit>>,
    individuals: Vec<Vec<Lit>>,
    /// By property, and then by subject and object.
    roles: Vec<Vec<Vec<Lit>>>,
    values: Vec<Vec<Vec<Lit>>>,
}

impl Models {
    pub fn new(axioms: &[Axiom], size: usize) -> Models {
        let mut solver = BasicSolver::default();
        let truth = Lit::new(solver.new_var_default(), true);
        let mut table = |rows: usize, columns: usize| -> Vec<Vec<Lit>> {
            (0..rows)
                .map(|_| (0..columns).map(|_| Lit::new(solver.new_var_default(), true)).collect())
                .collect()
        };
        let (classes, individuals) = (table(CLASSES, size), table(INDIVIDUALS, size));
        let roles = (0..ROLES).map(|_| table(size, size)).collect();
        let values = (0..DATA).map(|_| table(size, ALL_VALUES)).collect();
        let mut models = Models { solver, size, truth, classes, individuals, roles, values };
        let mut facts = vec![truth];
        for places in models.individuals.clone() {
            facts.push(models.count(Bound::Exact, 1, &places));
        }
        facts.extend(axioms.iter().map(|axiom| models.axiom(axiom)).collect::<Vec<Lit>>());
        facts.into_iter().for_each(|fact| _ = models.solver.add_clause_reuse(&mut vec![fact]));
        models
    }

    /// Whether one of the models breaks the axiom.
    pub fn refute(&mut self, axiom: &Axiom) -> bool {
        let holds = self.axiom(axiom);
        self.solver.solve_limited(&[!holds]) == lbool::TRUE
    }

    fn and(&mut self, parts: &[Lit]) -> Lit {
        let whole = Lit::new(self.solver.new_var_default(), true);
        parts.iter().for_each(|part| _ = self.solver.add_clause_reuse(&mut vec![!whole, *part]));
        self.solver.add_clause_reuse(&mut parts.iter().map(|part| !*part).chain([whole]).collect());
        whole
    }

    fn or(&mut self, parts: &[Lit]) -> Lit {
        !self.and(&parts.iter().map(|part| !*part).collect::<Vec<Lit>>())
    }

    fn every(&mut self, count: usize, mut test: impl FnMut(&mut Models, usize) -> Lit) -> Lit {
        let parts: Vec<Lit> = (0..count).map(|number| test(self, number)).collect();
        self.and(&parts)
    }

    fn everywhere(&mut self, test: impl FnMut(&mut Models, usize) -> Lit) -> Lit {
        self.every(self.size, test)
    }

    /// That no two elements have all that `pattern` gives for them.
    fn never(&mut self, pattern: impl Fn(&mut Models, usize, usize) -> Vec<Lit>) -> Lit {
        self.everywhere(|models, x| {
            models.everywhere(|models, y| {
                let parts = pattern(models, x, y);
                !models.and(&parts)
            })
        })
    }

    fn count(&mut self, bound: Bound, count: usize, parts: &[Lit]) -> Lit {
        let mut at_least = [vec![self.truth], vec![!self.truth; count + 1]].concat();
        for part in parts {
            for reached in (1..=count + 1).rev() {
                let one_more = self.and(&[at_least[reached - 1], *part]);
                at_least[reached] = self.or(&[at_least[reached], one_more]);
            }
        }
        match bound {
            Bound::Min => at_least[count],
            Bound::Max => !at_least[count + 1],
            Bound::Exact => self.and(&[at_least[count], !at_least[count + 1]]),
        }
    }

    fn edge(&self, Role(role, is_inverse): Role, x: usize, y: usize) -> Lit {
        if is_inverse { self.roles[role][y][x] } else { self.roles[role][x][y] }
    }

    fn extent(&mut self, class: &Class) -> Vec<Lit> {
        let parts: Vec<Vec<Lit>> = match class {
            Class::And(parts) | Class::Or(parts) => {
                parts.iter().map(|part| self.extent(part)).collect()
            }
            Class::Not(inner)
            | Class::All(_, inner)
            | Class::Some(_, inner)
            | Class::Anywhere(inner)
            | Class::Count(.., inner) => vec![self.extent(inner)],
            _ => Vec::new(),
        };
        (0..self.size).map(|x| self.holds(class, &parts, x)).collect()
    }

    fn holds(&mut self, class: &Class, parts: &[Vec<Lit>], x: usize) -> Lit {
        let mut successors = |bound: Bound, count: usize, role: Role, wanted: bool| {
            let member = |y: usize| {
                self.and(&[self.edge(role, x, y), if wanted { parts[0][y] } else { !parts[0][y] }])
            };
            let members: Vec<Lit> = (0..parts[0].len()).map(member).collect();
            self.count(bound, count, &members)
        };
        match *class {
            Class::All(role, _) => successors(Bound::Max, 0, role, false),
            Class::Some(role, _) => successors(Bound::Min, 1, role, true),
            Class::Count(bound, count, role, _) => successors(bound, count, role, true),
            Class::Thing => self.truth,
            Class::Named(number) => self.classes[number][x],
            Class::OneOf(ref all) => self
                .or(&all.iter().map(|number| self.individuals[*number][x]).collect::<Vec<Lit>>()),
            Class::Not(_) => !parts[0][x],
            Class::And(_) => self.and(&[parts[0][x], parts[1][x]]),
            Class::Or(_) => self.or(&[parts[0][x], parts[1][x]]),
            Class::Anywhere(_) => self.or(&parts[0]),
            Class::Loop(role) => self.edge(role, x, x),
            Class::AllValues(property, Range(low, high, other)) => self.holds(
                &Class::CountValues(Bound::Max, 0, property, Range(low, high, !other)),
                &[],
                x,
            ),
            Class::CountValues(bound, count, property, Range(low, high, other)) => {
                let within = (0..ALL_VALUES).filter(|value| (low..=high).contains(value) != other);
                self.count(
                    bound,
                    count,
                    &within.map(|value| self.values[property][x][value]).collect::<Vec<Lit>>(),
                )
            }
        }
    }

    fn axiom(&mut self, axiom: &Axiom) -> Lit {
        let sub = |sub: &Class, sup: &Class| Axiom::Sub(sub.clone(), sup.clone());
        let mut both = |a: Axiom, b: Axiom| {
            let halves = [self.axiom(&a), self.axiom(&b)];
            self.and(&halves)
        };
        let named = |individual: usize| Class::OneOf(vec![individual]);
        match *axiom {
            Axiom::Equivalent(ref a, ref b) => both(sub(a, b), sub(b, a)),
            Axiom::Inverse(a, b) => {
                both(Axiom::Chain(vec![a], Role(b.0, !b.1)), Axiom::Chain(vec![b], Role(a.0, !a.1)))
            }
            Axiom::Sub(ref sub, ref sup) => {
                let (sub, sup) = (self.extent(sub), self.extent(sup));
                self.everywhere(|models, x| models.or(&[!sub[x], sup[x]]))
            }
            Axiom::Chain(ref links, head) if links.len() == 1 => self
                .never(|models, x, y| vec![models.edge(links[0], x, y), !models.edge(head, x, y)]),
            Axiom::Chain(ref links, head) => self.everywhere(|models, via| {
                models.never(|models, x, y| {
                    vec![
                        models.edge(links[0], x, via),
                        models.edge(links[1], via, y),
                        !models.edge(head, x, y),
                    ]
                })
            }),
            Axiom::Disjoint(a, b) => {
                self.never(|models, x, y| vec![models.edge(a, x, y), models.edge(b, x, y)])
            }
            Axiom::Asymmetric(role) => {
                self.never(|models, x, y| vec![models.edge(role, x, y), models.edge(role, y, x)])
            }
            Axiom::Reflexive(role) => self.everywhere(|models, x| models.edge(role, x, x)),
            Axiom::Irreflexive(role) => self.everywhere(|models, x| !models.edge(role, x, x)),
            Axiom::Functional(role) => self.axiom(&sub(
                &Class::Thing,
                &Class::Count(Bound::Max, 1, role, Class::Thing.into()),
            )),
            Axiom::Range(role, ref class) => {
                self.axiom(&sub(&Class::Thing, &Class::All(role, class.clone().into())))
            }
            Axiom::Type(ref class, individual) => self.axiom(&sub(&named(individual), class)),
            Axiom::Related(role, from, to) => {
                self.axiom(&sub(&named(from), &Class::Some(role, named(to).into())))
            }
            Axiom::SubData(sub, sup) => self.everywhere(|models, x| {
                models.every(ALL_VALUES, |models, value| {
                    models.or(&[!models.values[sub][x][value], models.values[sup][x][value]])
                })
            }),
            Axiom::DisjointData => self.everywhere(|models, x| {
                models.every(ALL_VALUES, |models, value| {
                    !models.and(&[models.values[0][x][value], models.values[1][x][value]])
                })
            }),
            Axiom::FunctionalData(property) => self.everywhere(|models, x| {
                models.count(Bound::Max, 1, &models.values[property][x].clone())
            }),
            Axiom::Key(ref class, role) => self.key(class, role),
        }
    }

    fn key(&mut self, class: &Class, role: Option<Role>) -> Lit {
        let (members, named) =
            (self.extent(class), self.extent(&Class::OneOf((0..INDIVIDUALS).collect())));
        self.never(|models, x, y| {
            let share_nothing = match role {
                Some(role) => models.everywhere(|models, z| {
                    !models.and(&[named[z], models.edge(role, x, z), models.edge(role, y, z)])
                }),
                None => models.every(ALL_VALUES, |models, value| {
                    !models.and(&[models.values[0][x][value], models.values[0][y][value]])
                }),
            };
            let differ = if x == y { !models.truth } else { models.truth };
            vec![differ, members[x], members[y], named[x], named[y], !share_nothing]
        })
    }
}
