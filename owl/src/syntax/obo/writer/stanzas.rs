//! Which names get a stanza, and the identifier of each name. An identifier is used only if the
//! reader takes it for the same IRI.

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::alphabetical;
use crate::model::vocabulary::{OBO, OBO_IN_OWL, standard_namespace};
use crate::model::{AxiomKind, ClassOp, Name, Op, Order, Statement, Term, View};
use crate::syntax::manuscript::{Losses, Manuscript};
use crate::syntax::obo::ids::{Ids, Relation};
use crate::syntax::obo::tags::{self, OBSOLESCENCE_REASON, TERMS_MERGED};
use crate::syntax::spelling::declarable;

/// The statements about one IRI.
pub struct Frame<'a> {
    pub subject: Term,
    pub statements: &'a [&'a Statement],
    /// The kind of the stanza that takes the annotations.
    pub kind: Option<Name>,
    pub label: Option<&'a str>,
    /// Whether it is there only as the `alt_id` of others.
    pub is_merged: bool,
    /// The merged names that it has to list.
    pub alternatives: Vec<Term>,
    /// Whether its `RO:` cross-references have to be held back, as they would rename it.
    pub hides_xrefs: bool,
}

pub struct Plan<'a> {
    pub manuscript: &'a Manuscript<'a>,
    pub frames: Vec<Frame<'a>>,
    pub ids: Ids,
    /// By rank.
    places: Vec<u32>,
    spelled: Vec<Option<Box<str>>>,
    imported_labels: FxHashMap<&'a str, &'a str>,
    /// The identifiers of the relations that have a stanza, by rank.
    relations: FxHashMap<u32, String>,
    tags: FxHashMap<Term, &'a str>,
}

/// A class under a condition, as `gci_relation` and `gci_filler` state it.
pub fn conditional(manuscript: &Manuscript<'_>, class: Term) -> Option<[Term; 3]> {
    let terms = manuscript.terms;
    let View::Apply(Op::Class(ClassOp::ObjectIntersectionOf), both @ [_, _]) = terms.get(class)
    else {
        return None;
    };
    let both = manuscript.order.sorted(both, 0);
    match terms.get(both[1]) {
        View::Apply(Op::Class(ClassOp::ObjectSomeValuesFrom), &[role, filler]) => {
            Some([both[0], role, filler])
        }
        _ => None,
    }
}

pub fn subject(manuscript: &Manuscript<'_>, statement: &Statement) -> Term {
    let subject = manuscript.subject(statement);
    match statement.kind {
        AxiomKind::SubClassOf => {
            conditional(manuscript, subject).map_or(subject, |[class, ..]| class)
        }
        _ => subject,
    }
}

fn is_identifier(id: &str) -> bool {
    !id.is_empty()
        && !id.ends_with(':')
        && !id.starts_with(['[', '"'])
        && !id.contains(|c: char| c.is_whitespace() || c.is_control())
}

impl<'a> Plan<'a> {
    pub fn new(
        manuscript: &'a Manuscript<'a>,
        statements: &'a [&'a Statement],
        name: Option<&str>,
        losses: &mut Losses,
    ) -> Plan<'a> {
        let Manuscript { terms, order, contents, .. } = manuscript;
        let properties =
            order.names.iter().filter(|name| terms.name(**name) == Some(Name::AnnotationProperty));
        let mut labels: Vec<(&str, &str)> = contents
            .imported_labels
            .iter()
            .map(|[iri, label]| (terms.text(*iri), terms.text(*label)))
            .collect();
        labels.sort_unstable_by(|one, other| other.cmp(one));
        let mut plan = Plan {
            manuscript,
            frames: Vec::new(),
            ids: Ids::of_ontology(name),
            places: vec![u32::MAX; order.names.len()],
            spelled: Vec::new(),
            imported_labels: labels.into_iter().collect(),
            relations: FxHashMap::default(),
            tags: properties
                .filter_map(|property| Some((*property, tags::tag_of(terms.text(*property))?)))
                .collect(),
        };
        let groups = manuscript.frames(statements, |statement| subject(manuscript, statement));
        plan.frames = groups.into_par_iter().map(|group| plan.frame(group)).collect();
        for (at, frame) in plan
            .frames
            .iter()
            .enumerate()
            .filter(|(_, frame)| order.rank(frame.subject) != Order::LAST)
        {
            plan.places[order.rank(frame.subject) as usize] = at as u32;
        }
        for (prefix, namespace) in declarable(&contents.header.prefixes) {
            let is_scheme = ["", "http", "https", "ftp", "urn"].contains(&prefix);
            if !is_scheme && standard_namespace(prefix).is_none() && !OBO.starts_with(namespace) {
                plan.ids.spaces.insert(prefix, namespace);
            }
        }
        plan.drop_needless_spaces();
        plan.name_relations(losses);
        plan.name_others();
        plan.merge();
        plan
    }

    pub fn tag(&self, property: Term) -> Option<&'a str> {
        self.tags.get(&property).copied()
    }

    /// The values of the annotations with a tag.
    pub fn values(
        &self,
        statements: &'a [&'a Statement],
        tag: &'a str,
    ) -> impl Iterator<Item = Term> {
        let has_tag = move |statement: &&&Statement| {
            statement.kind == AxiomKind::AnnotationAssertion
                && self.tag(statement.args[0]) == Some(tag)
        };
        statements.iter().filter(has_tag).map(|statement| statement.args[2])
    }

    pub fn is_true(&self, statements: &'a [&'a Statement], tag: &'a str) -> bool {
        let terms = self.manuscript.terms;
        self.values(statements, tag)
            .any(|term| terms.name(term).is_none() && terms.text(term) == "true")
    }

    fn frame(&self, statements: &'a [&'a Statement]) -> Frame<'a> {
        let Manuscript { terms, order, .. } = self.manuscript;
        let subject = subject(self.manuscript, statements[0]);
        let is = |kind: &Name| {
            order
                .namesakes(subject)
                .any(|namesake| namesake >= Term::FIRST && terms.name(namesake) == Some(*kind))
        };
        let is_metadata =
            is(&Name::AnnotationProperty) && self.is_true(statements, "is_metadata_tag");
        let kind =
            is_metadata
                .then_some(Name::AnnotationProperty)
                .or([Name::ObjectProperty, Name::Class].into_iter().find(is));
        let label = self
            .values(statements, "name")
            .filter(|term| terms.name(*term).is_none())
            .last()
            .map(|term| terms.text(term));
        let says_merged = |statement: &&Statement| {
            statement.kind == AxiomKind::AnnotationAssertion
                && self.tag(statement.args[0]).is_none()
                && [0, 2].map(|at| terms.text(statement.args[at]))
                    == [OBSOLESCENCE_REASON, TERMS_MERGED]
        };
        let is_merged = !is_metadata
            && statements.iter().any(says_merged)
            && self.is_true(statements, "is_obsolete");
        Frame {
            subject,
            statements,
            kind,
            label,
            is_merged,
            alternatives: Vec::new(),
            hides_xrefs: false,
        }
    }

    pub fn frame_of(&self, name: Term) -> Option<&Frame<'a>> {
        self.frames.get(*self.places.get(self.manuscript.order.rank(name) as usize)? as usize)
    }

    /// A name counts as merged only if each that replaces it has a stanza to say so.
    fn merge(&mut self) {
        let mut merges = Vec::new();
        for (at, frame) in self.frames.iter().enumerate().filter(|(_, frame)| frame.is_merged) {
            let can_list = |target: &Term| {
                let other = self.frame_of(*target).filter(|_| self.id(*target).is_some());
                other.is_some_and(|other| other.kind == frame.kind && !other.is_merged)
            };
            let targets: Vec<Term> = self.values(frame.statements, "replaced_by").collect();
            let is_listed = frame.kind.is_some()
                && self.id(frame.subject).is_some()
                && targets.iter().all(can_list);
            merges.push((at, if is_listed { targets } else { Vec::new() }));
        }
        for (at, targets) in merges {
            let subject = self.frames[at].subject;
            self.frames[at].is_merged = !targets.is_empty();
            for target in targets {
                let place = self.places[self.manuscript.order.rank(target) as usize];
                self.frames[place as usize].alternatives.push(subject);
            }
        }
    }

    /// An OBO namespace needs no `idspace`, unless it gives some class or relation its only short id.
    fn drop_needless_spaces(&mut self) {
        let Manuscript { terms, order, .. } = self.manuscript;
        let (all, plain) = (std::mem::take(&mut self.ids.spaces), &self.ids);
        let needs = |namespace: &str| {
            let under = order.names.iter().filter(|name| terms.text(**name).starts_with(namespace));
            let mut classes = under
                .filter(|term| terms.name(**term) == Some(Name::Class))
                .map(|term| terms.text(*term));
            classes.any(|iri| {
                plain.candidates(iri).find(|id| plain.iri(id) == iri).is_none_or(|id| id == iri)
            })
        };
        let kept: Vec<(&str, &str)> =
            all.iter().filter(|(_, text)| !text.starts_with(OBO) || needs(text)).collect();
        for (prefix, namespace) in kept {
            self.ids.spaces.insert(prefix, namespace);
        }
    }

    fn name_relations(&mut self, losses: &mut Losses) {
        let Manuscript { terms, order, .. } = self.manuscript;
        let mut relations: FxHashMap<String, Relation> = FxHashMap::default();
        for at in 0..self.frames.len() {
            let frame = &self.frames[at];
            if frame.kind.is_none_or(|kind| kind == Name::Class) {
                continue;
            }
            let texts = |tag: &'a str| {
                self.values(frame.statements, tag).map(|term| terms.text(term).trim())
            };
            let mut xrefs: Vec<&str> = texts("xref").collect();
            xrefs.sort_by(|one, other| alphabetical(one, other));
            let relation = |id: &str, hides_xrefs: bool| {
                let mut relation = Relation::default();
                let shown = xrefs.iter().filter(|xref| !(hides_xrefs && xref.starts_with("RO:")));
                shown.for_each(|xref| relation.add_xref(id, xref));
                relation.is_metadata = frame.kind == Some(Name::AnnotationProperty);
                relation.is_class_level = self.is_true(frame.statements, "is_class_level");
                relation
            };
            let iri = terms.text(frame.subject);
            // An id that the ontology's name no longer expands rightly is kept all the same.
            let known = short_form(iri).filter(|id| texts("id").any(|text| text == *id));
            let is_renamed =
                |id: &str, relation: &Relation| Some(id) == known && relation.target(id) == id;
            let candidates = |hides: bool| {
                let ids =
                    texts("shorthand").chain(known).map(Into::into).chain(self.ids.candidates(iri));
                ids.map(move |id| (relation(&id, hides), id.into_owned(), hides))
            };
            let fits = |(relation, id, _): &(Relation, String, bool)| {
                is_identifier(id)
                    && !relations.contains_key(id)
                    && (self.ids.iri(relation.target(id)) == iri
                        || is_renamed(id, relation) && self.is_free(id, iri))
            };
            let (found, rank) =
                (candidates(false).chain(candidates(true)).find(fits), order.rank(frame.subject));
            if let Some((relation, id, hides_xrefs)) = found {
                if self.ids.iri(relation.target(&id)) != iri {
                    losses.add(RENAMED, format!("<{iri}>"));
                }
                self.relations.insert(rank, id.clone());
                self.frames[at].hides_xrefs = hides_xrefs;
                relations.insert(id, relation);
            }
        }
        self.ids.set_relations(relations);
    }

    /// Whether no name but this one has the IRI that an id is read as.
    fn is_free(&self, id: &str, text: &str) -> bool {
        let (iri, Manuscript { terms, order, .. }) = (self.ids.iri(id), self.manuscript);
        let at = order.names.partition_point(|name| {
            terms.name(*name) != Some(Name::AnonymousIndividual) && terms.text(*name) < &*iri
        });
        iri == text || order.names.get(at).is_none_or(|name| terms.text(*name) != iri)
    }

    fn name_others(&mut self) {
        let Manuscript { terms, order, .. } = self.manuscript;
        let spell = |(at, name): (usize, &Term)| {
            let is_iri = !matches!(
                terms.name(*name),
                Some(Name::AnonymousIndividual | Name::Count | Name::Language)
            );
            let iri = (is_iri && order.rank(*name) as usize == at).then(|| terms.text(*name))?;
            let fits = |id: &str| {
                is_identifier(id)
                    && [id, self.ids.relation(id).target(id)]
                        .iter()
                        .all(|text| self.ids.iri(text) == iri)
            };
            self.ids.candidates(iri).find(|id| fits(id)).map(Box::from)
        };
        let mut spelled: Vec<Option<Box<str>>> =
            order.names.par_iter().enumerate().map(spell).collect();
        // As in ROBOT, a subset or another name without logic keeps its short id in any ontology.
        let mut taken: FxHashSet<&str> = self.relations.values().map(String::as_str).collect();
        for (name, id) in order
            .names
            .iter()
            .zip(&mut spelled)
            .filter(|(name, id)| id.as_deref() == Some(terms.text(**name)))
        {
            let (iri, has_logic) = (terms.text(*name), |term: Term| {
                !matches!(terms.name(term), Some(Name::AnnotationProperty | Name::Iri))
            });
            if let Some(short) = short_form(iri).filter(|text| is_identifier(text))
                && !order.namesakes(*name).any(has_logic)
                && self.is_free(short, iri)
                && taken.insert(short)
            {
                *id = Some(short.into());
            }
        }
        self.spelled = spelled;
    }

    /// The identifier of a name. A property may have a shorthand.
    #[inline]
    pub fn id(&self, name: Term) -> Option<&str> {
        let plain = self.class_id(name);
        match self.manuscript.terms.name(name) {
            Some(Name::ObjectProperty | Name::AnnotationProperty) => {
                self.relation_id(name).or(plain)
            }
            _ => plain,
        }
    }

    /// The identifier of the `[Term]` of a name.
    pub fn class_id(&self, name: Term) -> Option<&str> {
        self.spelled.get(self.manuscript.order.rank(name) as usize)?.as_deref()
    }

    /// The identifier of the `[Typedef]` of a name.
    pub fn relation_id(&self, name: Term) -> Option<&str> {
        self.relations.get(&self.manuscript.order.rank(name)).map(String::as_str)
    }

    /// Whether the identifier of a name without logic will be read as another IRI.
    pub fn is_renamed(&self, name: Term, id: &str) -> bool {
        !id.contains(':')
            && self.relation_id(name).is_none()
            && !self.manuscript.terms.text(name).starts_with(&self.ids.unprefixed)
    }

    pub fn label(&self, name: Term) -> Option<&'a str> {
        let imported = || self.imported_labels.get(self.manuscript.terms.text(name)).copied();
        self.frame_of(name)
            .filter(|frame| !frame.is_merged)
            .and_then(|frame| frame.label)
            .or_else(imported)
    }
}

pub const RENAMED: &str =
    "an id without a prefix is kept, and will be read as an IRI of this ontology";

/// The id that an IRI had in the OBO file that it came from.
fn short_form(iri: &str) -> Option<&str> {
    let (_, local) =
        iri.split_once('#').filter(|_| iri.starts_with(OBO) || iri.starts_with(OBO_IN_OWL))?;
    Some(local).filter(|text| {
        text.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"_-.".contains(&byte))
    })
}
