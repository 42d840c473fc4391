//! Whether the SWRL rules hold of the named individuals in a model. They are never applied.
//!
//! An atom that cannot be judged counts as true in a body and as false in a head, so a rule that
//! passes does hold.

use eland_datatype_index::{DataRange, Datatype, Facet, Literal, Value};
use eland_owl::model::{Name, Op, Part, Term, View, deeper};

use super::entry::Element;
use super::paths::Paths;
use super::{Search, Stop};
use crate::el::Slot;
use crate::gap::{Cause, Obstacle};
use crate::program::Swrl;

const BUILT_INS: &str = "http://www.w3.org/2003/11/swrlb#";

#[derive(Clone, Debug, PartialEq)]
enum Bound {
    Element(Element),
    Value(Value),
    /// Some data value.
    Unknown,
}

type Bindings = Vec<(Term, Bound)>;

impl Search<'_> {
    pub(super) fn check_swrl(&mut self) -> Result<(), Stop> {
        let program = self.theory.program();
        if program.swrl.is_empty() || !self.may_choose || !self.model.has_individuals() {
            return Ok(());
        }
        let named: Vec<Element> =
            self.model.live().filter(|element| self.named(*element).is_some()).collect();
        let mut rules: Vec<&Swrl> = program.swrl.iter().collect();
        rules.sort_by_cached_key(|rule| {
            [rule.body, rule.head].map(|term| program.terms.fingerprint(term))
        });
        let mut failed = Vec::new();
        for rule in rules {
            let mut body = program.terms.args(rule.body).to_vec();
            body.sort_by_cached_key(|atom| program.terms.fingerprint(*atom));
            if self.can_fail(rule, &body, &named, &mut Vec::new())? {
                failed.push(Cause::Axiom(rule.axiom));
            }
        }
        if !failed.is_empty() {
            self.gap = Some(Obstacle::ViolatedSwrl.caused_by(failed));
        }
        Ok(())
    }

    fn is_in(&self, element: Element, class: Term) -> bool {
        self.theory.program().concept(class).is_some_and(|class| self.model[element].has(class))
    }

    fn atom(&self, atom: Term) -> (Option<Part>, &[Term]) {
        match self.theory.program().terms.get(atom) {
            View::Apply(Op::Part(part), args) => (Some(part), args),
            _ => (None, &[]),
        }
    }

    /// What an argument stands for, unless it is a variable that is still free.
    fn bound(&self, arg: Term, bindings: &Bindings) -> Option<Bound> {
        let program = self.theory.program();
        match program.terms.get(arg) {
            View::Name(Name::Variable, _) => {
                bindings.iter().find(|(term, _)| *term == arg).map(|(_, bound)| bound.clone())
            }
            View::Literal(..) => Some(
                program.data.ranges.get(arg).single_value().map_or(Bound::Unknown, Bound::Value),
            ),
            _ => Some(
                program
                    .concept(arg)
                    .and_then(|individual| self.model.individual(individual))
                    .map_or(Bound::Unknown, |element| {
                        Bound::Element(self.model.representative(element))
                    }),
            ),
        }
    }

    /// Whether the bindings can be extended so that the atoms may hold, and the head may not.
    fn can_fail(
        &mut self,
        rule: &Swrl,
        atoms: &[Term],
        named: &[Element],
        bindings: &mut Bindings,
    ) -> Result<bool, Stop> {
        self.spend(1)?;
        let Some(next) = (0..atoms.len()).min_by_key(|at| self.cost(atoms[*at], bindings)) else {
            let head = self.theory.program().terms.args(rule.head);
            let failing = head.iter().filter(|atom| !self.holds(**atom, bindings)).count();
            return Ok(head.is_empty() || failing > 0);
        };
        let rest = [&atoms[..next], &atoms[next + 1..]].concat();
        for more in self.matches(atoms[next], named, bindings) {
            let known = bindings.len();
            bindings.extend(more);
            let fails = deeper(|| self.can_fail(rule, &rest, named, bindings))?;
            bindings.truncate(known);
            if fails {
                return Ok(true);
            }
        }
        Ok(false)
    }

    /// Tests of values wait for their variables, and atoms with a bound argument go first.
    fn cost(&self, atom: Term, bindings: &Bindings) -> (bool, bool, usize) {
        let (part, args) = self.atom(atom);
        let terms = &self.theory.program().terms;
        let variables = args.iter().filter(|arg| terms.name(**arg) == Some(Name::Variable));
        let (bound, free): (Vec<&Term>, Vec<&Term>) =
            variables.partition(|arg| self.bound(**arg, bindings).is_some());
        let is_test = matches!(part, Some(Part::BuiltInAtom | Part::DataRangeAtom));
        (is_test && !free.is_empty(), bound.is_empty() && !free.is_empty(), free.len())
    }

    /// The further bindings under which an atom of a body may hold.
    fn matches(&mut self, atom: Term, named: &[Element], bindings: &Bindings) -> Vec<Bindings> {
        let (program, (part, args)) = (self.theory.program(), self.atom(atom));
        let args = args.to_vec();
        let rows: Vec<Vec<Bound>> = match (part, &args[..]) {
            (Some(Part::ClassAtom), &[class, x]) => {
                let members = self.elements(x, named, bindings).into_iter();
                let is_member = |element: &Element| self.is_in(*element, class);
                members.filter(is_member).map(|member| vec![Bound::Element(member)]).collect()
            }
            (Some(Part::ObjectPropertyAtom), &[role, x, y]) => {
                let role = program.roles.property(role);
                let is_backward =
                    self.bound(x, bindings).is_none() && self.bound(y, bindings).is_some();
                let (start, role) = if is_backward { (y, role.inverse()) } else { (x, role) };
                let mut rows = Vec::new();
                for from in self.elements(start, named, bindings) {
                    for to in self.reach(from, role, Paths::Possible) {
                        let pair = if is_backward { [to, from] } else { [from, to] };
                        rows.push(pair.map(Bound::Element).to_vec());
                    }
                }
                rows
            }
            (Some(Part::DataPropertyAtom), &[property, x, _]) => {
                let mut rows = Vec::new();
                for owner in self.elements(x, named, bindings) {
                    let values = self.values(owner, property).into_iter();
                    rows.extend(values.map(|value| vec![Bound::Element(owner), value]));
                }
                rows
            }
            (Some(part @ (Part::SameIndividualAtom | Part::DifferentIndividualsAtom)), &[x, y]) => {
                let [ours, theirs] = [x, y].map(|arg| self.elements(arg, named, bindings));
                let pairs = ours.iter().flat_map(|a| theirs.iter().map(move |b| [*a, *b]));
                let pairs = pairs.filter(|[a, b]| (a == b) == (part == Part::SameIndividualAtom));
                pairs.map(|pair| pair.map(Bound::Element).to_vec()).collect()
            }
            _ => {
                return if self.test(atom, bindings) == Some(false) {
                    vec![]
                } else {
                    vec![vec![]]
                };
            }
        };
        self.budget = self.budget.saturating_sub(rows.len() as u64);
        let unify =
            |row: Vec<Bound>| self.unify(&args[args.len() - row.len()..], row, named, bindings);
        rows.into_iter().filter_map(unify).collect()
    }

    fn unify(
        &self,
        args: &[Term],
        row: Vec<Bound>,
        named: &[Element],
        known: &Bindings,
    ) -> Option<Bindings> {
        let mut more = Bindings::new();
        for (arg, found) in args.iter().zip(row) {
            match (self.bound(*arg, known).or_else(|| self.bound(*arg, &more)), found) {
                (None, Bound::Element(element)) if named.binary_search(&element).is_err() => {
                    return None;
                }
                (None, found) => more.push((*arg, found)),
                (Some(Bound::Unknown), _) | (_, Bound::Unknown) => {}
                (Some(bound), found) if bound == found => {}
                _ => return None,
            }
        }
        Some(more)
    }

    fn elements(&self, arg: Term, named: &[Element], bindings: &Bindings) -> Vec<Element> {
        match self.bound(arg, bindings) {
            Some(Bound::Element(element)) => vec![element],
            _ => named.to_vec(),
        }
    }

    fn values(&mut self, owner: Element, property: Term) -> Vec<Bound> {
        let data = &self.theory.program().data;
        if property == Term::TOP_DATA {
            return vec![Bound::Unknown];
        }
        let property = data.hierarchy.property(property);
        let bound =
            |slot: &Slot<'_>| slot.range.single_value().map_or(Bound::Unknown, Bound::Value);
        let (values, _) = self.with_choices(owner, |choices| {
            choices
                .values
                .slots
                .iter()
                .filter(|slot| slot.is_under(data, property))
                .map(bound)
                .collect()
        });
        values
    }

    /// The truth of a data range atom or of a comparison of numbers, if it is known.
    fn test(&self, atom: Term, bindings: &Bindings) -> Option<bool> {
        let (program, (part, args)) = (self.theory.program(), self.atom(atom));
        let value = |arg: Term| match self.bound(arg, bindings)? {
            Bound::Value(value) => Some(value),
            _ => None,
        };
        match (part?, args) {
            (Part::DataRangeAtom, &[range, x]) => {
                program.data.ranges.get(range).contains(&value(x)?)
            }
            (Part::BuiltInAtom, &[name, x, y]) => {
                compare(program.terms.text(name).strip_prefix(BUILT_INS)?, &value(x)?, &value(y)?)
            }
            _ => None,
        }
    }

    /// Whether an atom of a head certainly holds.
    fn holds(&mut self, atom: Term, bindings: &Bindings) -> bool {
        let (program, (part, args)) = (self.theory.program(), self.atom(atom));
        let (first, skipped) = match part {
            Some(Part::SameIndividualAtom | Part::DifferentIndividualsAtom) => (Term::THING, 0),
            _ => (args.first().copied().unwrap_or(Term::THING), 1),
        };
        let bound: Option<Vec<Bound>> =
            args.iter().skip(skipped).map(|arg| self.bound(*arg, bindings)).collect();
        match (part, bound.as_deref()) {
            (Some(Part::ClassAtom), Some([Bound::Element(x)])) => {
                program.terms.name(first).is_some() && self.is_in(*x, first)
            }
            (Some(Part::ObjectPropertyAtom), Some([Bound::Element(x), Bound::Element(y)])) => {
                self.reach(*x, program.roles.property(first), Paths::Actual).contains(y)
            }
            (Some(Part::DataPropertyAtom), Some([Bound::Element(x), value @ Bound::Value(_)])) => {
                self.values(*x, first).contains(value)
            }
            (Some(Part::SameIndividualAtom), Some([Bound::Element(x), Bound::Element(y)])) => {
                x == y
            }
            (
                Some(Part::DifferentIndividualsAtom),
                Some([Bound::Element(x), Bound::Element(y)]),
            ) => x != y,
            _ => self.test(atom, bindings) == Some(true),
        }
    }
}

fn compare(name: &str, left: &Value, right: &Value) -> Option<bool> {
    let reals = DataRange::from(Datatype::Real);
    if !(reals.contains(left)? && reals.contains(right)?) {
        return None;
    }
    let facet = match name {
        "equal" => return Some(left == right),
        "notEqual" => return Some(left != right),
        "lessThan" => Facet::MaxExclusive,
        "lessThanOrEqual" => Facet::MaxInclusive,
        "greaterThan" => Facet::MinExclusive,
        "greaterThanOrEqual" => Facet::MinInclusive,
        _ => return None,
    };
    reals.restrict(facet, Literal::typed(&right.to_string(), right.datatype())).ok()?.contains(left)
}
