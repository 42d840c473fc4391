//! Assertions about anonymous individuals as one class expression, where they form trees.

use eland_owl::model::{Axiom, AxiomKind, ClassOp, Name, Term, deeper};

use super::counterexample::Maker;
use crate::program::inverse;

impl Maker<'_> {
    /// A class that has a member exactly if the assertions hold of some individuals. `None` if their
    /// anonymous individuals form a cycle, or are not all connected.
    pub fn rolled_up(&mut self, axioms: &[Axiom<'_>]) -> Option<Term> {
        let terms = self.0.terms;
        let is_variable = |term: &&Term| terms.name(**term) == Some(Name::AnonymousIndividual);
        let first = *axioms.first()?.args.iter().find(is_variable)?;
        let mut rest = axioms.to_vec();
        let class = self.roll(first, &mut rest, &mut vec![first])?;
        rest.is_empty().then_some(class)
    }

    /// All that the axioms say of one variable, and of those that it leads to. It uses them up.
    fn roll(
        &mut self,
        variable: Term,
        axioms: &mut Vec<Axiom<'_>>,
        seen: &mut Vec<Term>,
    ) -> Option<Term> {
        let terms = self.0.terms;
        let assertions: Vec<Axiom<'_>> =
            axioms.extract_if(.., |axiom| axiom.args.contains(&variable)).collect();
        let mut parts = vec![Term::THING];
        for Axiom { kind, args, .. } in assertions {
            parts.push(match (kind, args) {
                (AxiomKind::ClassAssertion, &[class, _]) => {
                    let inner = Axiom { kind, args: &[class], annotations: &[] };
                    super::anonymous::variables(terms, inner).is_empty().then_some(class)?
                }
                (AxiomKind::DataPropertyAssertion, &[property, _, value]) => {
                    self.0.apply(ClassOp::DataHasValue, &[property, value])
                }
                (AxiomKind::ObjectPropertyAssertion, &[role, from, to]) => {
                    let (role, other) = if from == variable {
                        (role, to)
                    } else {
                        (inverse(role, &mut self.0), from)
                    };
                    let filler = match terms.name(other) {
                        Some(Name::AnonymousIndividual) if seen.contains(&other) => return None,
                        Some(Name::AnonymousIndividual) => {
                            seen.push(other);
                            deeper(|| self.roll(other, axioms, seen))?
                        }
                        _ => other,
                    };
                    self.some(role, filler)
                }
                _ => return None,
            });
        }
        Some(self.and(&parts))
    }
}
