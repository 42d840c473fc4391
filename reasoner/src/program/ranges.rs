//! From terms to data ranges. What has no known meaning becomes opaque, and leaves a gap.

use std::sync::Arc;

use dashmap::DashMap;
use eland_datatype_index::{self as datatypes, DataRange, Datatype, Facet, Literal};
use eland_owl::error::{Result, malformed};
use eland_owl::model::{AxiomId, Name, Ontology, Op, RangeOp, Term, Terms, View, deeper};
use indexmap::IndexSet;
use rustc_hash::{FxBuildHasher, FxHashMap};

use crate::gap::{Gap, Obstacle};

pub struct Ranges {
    terms: Arc<Terms>,
    /// The first definition of each defined datatype, by text.
    definitions: FxHashMap<Term, Term>,
    /// The built-in datatypes that the ontology uses.
    built_in: FxHashMap<Term, Datatype>,
    /// Literals are not kept: there are many, and they are quick to read.
    known: DashMap<Term, (DataRange, Vec<Gap>), FxBuildHasher>,
}

impl Ranges {
    /// Fails if a datatype is defined through itself.
    pub fn new(ontology: &Ontology, definitions: &[AxiomId]) -> Result<Ranges> {
        let terms = &ontology.terms;
        let mut sorted: Vec<(AxiomId, &[Term])> =
            definitions.iter().map(|id| (*id, ontology.axiom(*id).args)).collect();
        sorted.retain(|(_, args)| Datatype::from_iri(terms.text(args[0])).is_none());
        sorted.sort_by_cached_key(|(_, args)| (terms.text(args[0]), terms.functional(args[1])));
        let mut uses: FxHashMap<Term, Vec<Term>> = FxHashMap::default();
        for (_, args) in &sorted {
            terms.walk(args[1], &mut |term, _| uses.entry(args[0]).or_default().push(term));
        }
        let mut finished = FxHashMap::default();
        for (id, args) in &sorted {
            if let Some(cycle) = find_cycle(args[0], &uses, &mut Vec::new(), &mut finished) {
                let names: Vec<String> =
                    cycle.iter().map(|datatype| terms.functional(*datatype)).collect();
                let message =
                    format!("a datatype is defined through itself: {}", names.join(" → "));
                return Err(malformed(ontology.location(*id), message));
            }
        }
        let definitions = sorted.iter().rev().map(|(_, args)| (args[0], args[1])).collect();
        let used = |datatype: &Datatype| {
            Some((terms.find(View::Name(Name::Datatype, datatype.iri()))?, *datatype))
        };
        Ok(Ranges {
            built_in: Datatype::ALL.iter().filter_map(used).collect(),
            terms: Arc::clone(terms),
            definitions,
            known: DashMap::with_hasher_and_shard_amount(FxBuildHasher, 16),
        })
    }

    /// The values of a data range, or the one value of a literal.
    pub fn get(&self, term: Term) -> DataRange {
        self.checked(term, &mut Vec::new())
    }

    pub fn checked(&self, term: Term, gaps: &mut Vec<Gap>) -> DataRange {
        let view = self.terms.get(term);
        if let View::Literal(text, datatype) = view {
            return self.literal(term, text, datatype, gaps);
        }
        let known = self.known.get(&term).map(|known| known.clone());
        let (range, noted) = known.unwrap_or_else(|| {
            let mut gaps = Vec::new();
            let range = deeper(|| self.compile(term, view, &mut gaps));
            // A part that comes many times would otherwise be reported as often.
            let distinct: IndexSet<Obstacle> = gaps.into_iter().map(|gap| gap.obstacle).collect();
            let gaps = distinct.into_iter().map(Gap::from).collect();
            self.known.entry(term).or_insert((range, gaps)).clone()
        });
        gaps.extend(noted);
        range
    }

    fn compile(&self, term: Term, view: View<'_>, gaps: &mut Vec<Gap>) -> DataRange {
        let View::Apply(Op::Range(op), args) = view else {
            return match (Datatype::from_iri(self.terms.text(term)), self.definitions.get(&term)) {
                (Some(datatype), _) => datatype.into(),
                (None, Some(definition)) => self.checked(*definition, gaps),
                (None, None) => self.unknown(term, gaps),
            };
        };
        let before = gaps.len();
        let range = match op {
            RangeOp::DataIntersectionOf => {
                DataRange::intersection(args.iter().map(|arg| self.checked(*arg, gaps)))
            }
            RangeOp::DataUnionOf | RangeOp::DataOneOf => {
                DataRange::union(args.iter().map(|arg| self.checked(*arg, gaps)))
            }
            RangeOp::DataComplementOf => self.checked(args[0], gaps).complement(),
            RangeOp::DatatypeRestriction => self.restriction(args[0], &args[1..], gaps),
        };
        if !range.is_exact() && gaps.len() == before {
            gaps.push(Obstacle::LargeRange(term).into());
        }
        range
    }

    fn restriction(&self, datatype: Term, facets: &[Term], gaps: &mut Vec<Gap>) -> DataRange {
        let base = self.checked(datatype, gaps);
        let mut facets = facets.to_vec();
        facets.sort_by_key(|facet| {
            self.terms.args(*facet).iter().map(|arg| self.terms.text(*arg)).collect::<Vec<&str>>()
        });
        // Each facet restricts the base alone, so that none hides a fault in another.
        DataRange::intersection(facets.into_iter().map(|facet| {
            let [name, value] = [0, 1].map(|at| self.terms.args(facet)[at]);
            let restricted = match (Facet::from_iri(self.terms.text(name)), self.terms.get(value)) {
                (Some(facet), View::Literal(text, datatype)) => base.restrict(
                    facet,
                    self.lexical(text, datatype).unwrap_or(Literal::typed(text, Datatype::String)),
                ),
                _ => Err(datatypes::Error::Facet("OWL 2 has no such facet")),
            };
            restricted.unwrap_or_else(|error| {
                if base.is_exact() {
                    gaps.push(Obstacle::BadFacet { datatype, facet, error }.into());
                }
                DataRange::intersection([
                    base.clone(),
                    DataRange::opaque(&format!("{} {}", datatype.0, facet.0)),
                ])
            })
        }))
    }

    fn lexical<'a>(&'a self, text: &'a str, datatype: Term) -> Option<Literal<'a>> {
        if let Some(known) = self.built_in.get(&datatype) {
            return Some(Literal::typed(text, *known));
        }
        match self.terms.get(datatype) {
            View::Name(Name::Language, tag) => Some(Literal::tagged(text, tag)),
            _ => Some(Literal::typed(text, Datatype::from_iri(self.terms.text(datatype))?)),
        }
    }

    fn literal(&self, term: Term, text: &str, datatype: Term, gaps: &mut Vec<Gap>) -> DataRange {
        let opaque = || DataRange::opaque(&term.0.to_string());
        let value = match self.lexical(text, datatype) {
            Some(literal) => literal.value(),
            None if self.definitions.contains_key(&datatype) => self.defined_value(text, datatype),
            None => return DataRange::intersection([opaque(), self.unknown(datatype, gaps)]),
        };
        value.map(DataRange::from).unwrap_or_else(|error| {
            gaps.push(Obstacle::BadLiteral(term, error).into());
            opaque()
        })
    }

    /// A defined datatype has no literals in OWL 2, but one whose text can be read in only one way
    /// has a plain meaning.
    fn defined_value(
        &self,
        text: &str,
        datatype: Term,
    ) -> Result<datatypes::Value, datatypes::Error> {
        let range = self.get(datatype);
        let readings = Datatype::ALL.iter().filter(|datatype| **datatype != Datatype::PlainLiteral);
        let mut values = readings
            .filter_map(|reading| Literal::typed(text, *reading).value().ok())
            .filter(|value| range.contains(value) == Some(true));
        let first = values.next().filter(|first| values.all(|other| other == *first));
        first.ok_or(datatypes::Error::Lexical("literal of the defined datatype"))
    }

    fn unknown(&self, datatype: Term, gaps: &mut Vec<Gap>) -> DataRange {
        gaps.push(Obstacle::UnknownDatatype(datatype).into());
        DataRange::opaque(self.terms.text(datatype))
    }
}

/// `finished` has the datatypes visited so far, and whether each has been left again.
fn find_cycle(
    datatype: Term,
    uses: &FxHashMap<Term, Vec<Term>>,
    path: &mut Vec<Term>,
    finished: &mut FxHashMap<Term, bool>,
) -> Option<Vec<Term>> {
    let used = uses.get(&datatype)?;
    match finished.get(&datatype) {
        Some(true) => return None,
        Some(false) => {
            return Some(
                path.iter()
                    .copied()
                    .skip_while(|term| *term != datatype)
                    .chain([datatype])
                    .collect(),
            );
        }
        None => finished.insert(datatype, false),
    };
    path.push(datatype);
    let cycle = deeper(|| used.iter().find_map(|next| find_cycle(*next, uses, path, finished)));
    path.pop();
    finished.insert(datatype, true);
    cycle
}
