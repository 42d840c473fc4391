//! What holds between elements beyond EL: read off one model, with a further search for each edge or
//! value that only this model may have.

use eland_owl::model::{AxiomKind, ClassOp, Name, Part, Statement, Term};
use eland_owl::monitor::Cancellation;
use rustc_hash::FxHashSet;

use super::counterexample::{Maker, value_outside};
use super::trial::Trial;
use crate::classification::Knowledge;
use crate::dl::{Asker, Edges, Possible};
use crate::el::{Values, literal_of};
use crate::gap::Gap;
use crate::program::{Concept, Flags, Program, Property, Rulebook};

/// For each property, those above it, or `None` if it is empty.
pub type Supers = Vec<Option<Vec<Term>>>;

/// Keeps each candidate that is sure, or whose counterexample is impossible.
fn confirmed<T>(asker: &mut Asker<'_>, candidates: Vec<(T, Option<Concept>)>) -> Vec<T> {
    let mut answers =
        asker.are_satisfiable(candidates.iter().filter_map(|entry| entry.1)).into_iter();
    let holds = |(_, counterexample): &(T, Option<Concept>)| {
        counterexample.is_none() || answers.next() == Some(Possible::No)
    };
    candidates.into_iter().filter(holds).map(|(candidate, _)| candidate).collect()
}

fn gather(is_possible: impl Iterator<Item = bool>, found: Vec<(usize, Term)>) -> Supers {
    let mut supers: Supers = is_possible.map(|flag| flag.then(Vec::new)).collect();
    for (at, sup) in found {
        supers[at].iter_mut().for_each(|terms| terms.push(sup));
    }
    supers
}

pub fn object_supers(asker: &mut Asker<'_>, program: &Program, roles: &[Term]) -> Supers {
    let (models, mut maker) =
        (models_of_pairs(asker, program, roles), Maker(program.terms.interner()));
    let mut candidates = Vec::new();
    for (at, model) in models.iter().enumerate() {
        for &(_, sup, _, is_sure) in
            model.iter().flat_map(|edges| &edges.edges).filter(|entry| (entry.0, entry.2) == (0, 1))
        {
            let sup = program.roles.hierarchy.term(sup);
            let counterexample =
                (!is_sure).then(|| asker.concept(maker.path_without(&[roles[at]], sup)));
            candidates.push(((at, sup), counterexample));
        }
    }
    gather(models.iter().map(Option::is_some), confirmed(asker, candidates))
}

/// The pairs of which the second property may be above the inverse of the first.
pub fn possible_inverses(
    asker: &mut Asker<'_>,
    program: &Program,
    roles: &[Term],
) -> Vec<[Term; 2]> {
    let mut pairs = Vec::new();
    for (role, model) in roles.iter().zip(models_of_pairs(asker, program, roles)) {
        let back = model
            .iter()
            .flat_map(|edges| &edges.edges)
            .filter(|entry| (entry.0, entry.2) == (1, 0));
        pairs.extend(back.map(|entry| [*role, program.roles.hierarchy.term(entry.1)]));
    }
    pairs
}

/// For each property, a model of two elements that it relates.
fn models_of_pairs(asker: &mut Asker<'_>, program: &Program, roles: &[Term]) -> Vec<Option<Edges>> {
    let mut maker = Maker(program.terms.interner());
    let end = maker.fresh(Name::AnonymousIndividual, 0);
    let pair = |role: &Term| [maker.some(*role, end), end].map(|term| asker.concept(term)).to_vec();
    let tasks: Vec<Vec<Concept>> = roles.iter().map(pair).collect();
    asker.edges(&tasks)
}

/// The classes of whatever a property leads from, or to, and why they may not be all.
pub fn classes_of_end(
    knowledge: &Knowledge,
    role: Term,
    is_range: bool,
    stop: &Cancellation,
) -> (Vec<Concept>, Vec<Gap>) {
    let (program, mut trial) = (&knowledge.program, Trial::new(knowledge, knowledge.scenario()));
    let ends = [trial.fresh(false), trial.fresh(false)];
    trial.relate(ends[0], role, ends[1]);
    let Some((mut classes, gaps)) = trial.classes(ends[usize::from(is_range)]) else {
        return (Vec::new(), Vec::new());
    };
    let asker = knowledge.asker_for(&gaps, stop);
    let Some(mut asker) = asker else { return (classes, gaps) };
    let mut maker = Maker(program.terms.interner());
    let role = if is_range { maker.0.apply(Part::ObjectInverseOf, &[role]) } else { role };
    classes.extend(asker.superclasses(maker.some(role, Term::THING)).unwrap_or_default());
    (classes, asker.into_gaps())
}

/// A property can be above another only if an element with a value of that one has a value of it too.
pub fn data_supers(asker: &mut Asker<'_>, program: &Program, properties: &[Term]) -> Supers {
    let (terms, data) = (&*program.terms, &program.data);
    let owner = |property: &Term| {
        let class =
            terms.interner().apply(ClassOp::DataSomeValuesFrom, &[*property, Term::LITERAL]);
        vec![if *property == Term::TOP_DATA { Concept::THING } else { asker.concept(class) }]
    };
    let tasks: Vec<Vec<Concept>> = properties.iter().map(owner).collect();
    let models = asker.edges(&tasks);
    let mut candidates = Vec::new();
    for (at, model) in
        models.iter().enumerate().filter(|entry| properties[entry.0] != Term::TOP_DATA)
    {
        let book = Rulebook::through(program, &asker.layer);
        let concepts: Vec<Concept> =
            model.iter().flat_map(|edges| &edges.data).flatten().map(|entry| entry.0).collect();
        let valued = book.facts(&concepts, |_| true).filter(|(_, fact)| fact.count().is_some());
        let valued: FxHashSet<Property> =
            valued.flat_map(|entry| data.hierarchy.supers(entry.1.property)).collect();
        let mut valued: Vec<Term> =
            valued.into_iter().map(|property| data.hierarchy.term(property)).collect();
        valued.sort_by_key(|term| terms.text(*term));
        for sup in valued {
            let is_told = data
                .hierarchy
                .is_sub(data.hierarchy.property(properties[at]), data.hierarchy.property(sup));
            candidates.push((
                (at, sup),
                (!is_told).then(|| value_outside(asker, terms, properties[at], sup)),
            ));
        }
    }
    gather(models.iter().map(Option::is_some), confirmed(asker, candidates))
}

/// The property assertions between named individuals, and of the values that a model fixes.
pub fn assertions(asker: &mut Asker<'_>, program: &Program) -> Vec<Statement> {
    let named = |group: &[Concept]| {
        group.iter().copied().filter(|concept| program.is(*concept, Flags::NAMED)).collect()
    };
    let tasks: Vec<Vec<Concept>> = asker.groups().map(named).collect();
    let (mut maker, mut candidates) = (Maker(program.terms.interner()), Vec::new());
    for (group, model) in tasks.iter().zip(asker.edges(&tasks)) {
        let Some(model) = model else { continue };
        let names: Vec<Term> = group.iter().filter_map(|member| program.term(*member)).collect();
        let mut found: Vec<(AxiomKind, [Term; 3], bool)> = Vec::new();
        for (from, role, to, is_sure) in model.edges {
            let args = [program.roles.hierarchy.term(role), names[from], names[to]];
            found.push((AxiomKind::ObjectPropertyAssertion, args, is_sure));
        }
        for (individual, concepts) in names.iter().zip(model.data) {
            let sure: Vec<Concept> =
                concepts.iter().filter(|entry| entry.1).map(|entry| entry.0).collect();
            let sure = literals(program, &sure);
            for (property, literal) in
                literals(program, &concepts.iter().map(|entry| entry.0).collect::<Vec<Concept>>())
            {
                let args = [property, *individual, literal];
                found.push((
                    AxiomKind::DataPropertyAssertion,
                    args,
                    sure.contains(&(property, literal)),
                ));
            }
        }
        for (kind, [property, subject, object], is_sure) in found {
            let counterexample = (!is_sure).then(|| {
                let is_data = kind == AxiomKind::DataPropertyAssertion;
                let op =
                    if is_data { ClassOp::DataHasValue } else { ClassOp::ObjectSomeValuesFrom };
                let related = maker.0.apply(op, &[property, object]);
                asker.concept(maker.but_not(subject, related))
            });
            candidates.push((Statement::new(kind, &[property, subject, object]), counterexample));
        }
    }
    confirmed(asker, candidates)
}

/// Each data property with each literal that these concepts give it, sorted by text.
pub fn literals(program: &Program, concepts: &[Concept]) -> Vec<(Term, Term)> {
    let (terms, data) = (&program.terms, &program.data);
    let mut pairs = Vec::new();
    for slot in Values::all(Rulebook::new(program), concepts).slots {
        let sources = slot.sources.iter().map(|(_, source)| *source);
        let mut literals: Vec<Term> =
            sources.filter_map(|source| literal_of(terms, source)).collect();
        if let Some(value) = slot.range.single_value().filter(|_| literals.is_empty()) {
            let mut interner = terms.interner();
            let datatype = interner.name(Name::Datatype, value.datatype().iri());
            literals.push(interner.literal(&value.to_string(), datatype));
        }
        for property in slot.supers(data).map(|sup| data.hierarchy.term(sup)) {
            pairs.extend(literals.iter().map(|literal| (property, *literal)));
        }
    }
    pairs.sort_by_key(|(property, literal)| (terms.text(*property), terms.text(*literal)));
    pairs.dedup();
    pairs
}
