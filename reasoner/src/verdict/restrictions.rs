//! The global restrictions on property chains (OWL 2 Structural Specification, 11.2; Profiles, 2.2.6).

use eland_owl::model::ReasonKind;

use crate::gap::{Cause, Gap, Obstacle};
use crate::program::{Chain, Program, Property, reachable};

/// The stage beyond EL needs an automaton for every chain, and nothing else of them.
pub fn unfolded_chains(program: &Program) -> Vec<Gap> {
    let composed = program.roles.chains.iter().filter(|chain| chain.composed);
    let causes: Vec<Cause> = composed.map(|chain| Cause::Axiom(chain.axiom)).collect();
    if causes.is_empty() {
        return Vec::new();
    }
    let mut gaps = broken(program);
    gaps.retain(|gap| gap.kind() == ReasonKind::IrregularChain);
    if gaps.is_empty() {
        gaps.push(Obstacle::ComposedChains.caused_by(causes));
    }
    gaps
}

pub fn broken(program: &Program) -> Vec<Gap> {
    let roles = &program.roles;
    let name = |role: Property| roles.hierarchy.term(role);
    let mut later: Vec<Vec<Property>> = vec![Vec::new(); roles.hierarchy.len()];
    let chains = || roles.chains.iter().filter(|chain| !chain.is_mirror);
    for chain in chains() {
        must_precede(chain).iter().for_each(|link| later[link.index()].push(chain.head));
    }
    let mut gaps = Vec::new();
    for chain in chains() {
        let (head, cause) = (name(chain.head), [Cause::Axiom(chain.axiom)]);
        if let (Some(_), Some(last)) = (roles.missing_range(chain), chain.links.last()) {
            gaps.push(
                Obstacle::RangeOverChain { head, last: name(*last) }.caused_by(cause.clone()),
            );
        }
        // The order must be strict, and must never put a property before one of its sub-properties.
        let after = reachable(chain.head, &later);
        let is_under =
            |link: &Property| after.iter().any(|role| roles.hierarchy.is_sub(*role, *link));
        if let Some(link) = must_precede(chain).iter().find(|link| is_under(link)) {
            gaps.push(Obstacle::IrregularChain { head, link: name(*link) }.caused_by(cause));
        }
    }
    gaps
}

/// The links that a regular order has to put before the head.
fn must_precede(chain: &Chain) -> &[Property] {
    match chain.links.as_slice() {
        [first, last] if *first == chain.head && *last == chain.head => &[],
        [first, rest @ ..] if *first == chain.head => rest,
        [rest @ .., last] if *last == chain.head => rest,
        links => links,
    }
}
