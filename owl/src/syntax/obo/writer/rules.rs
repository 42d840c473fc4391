//! The rules that OBO 1.4 has beyond its grammar, and ROBOT's ways of meeting them.

use rustc_hash::FxHashMap;

use super::clause::Clause;
use crate::model::vocabulary::{OBO, RDFS};
use crate::model::{AxiomKind, Name, Statement, Term, Terms, View};
use crate::syntax::manuscript::{Losses, OboRules};

const ONCE: [&str; 24] = [
    "ontology",
    "format-version",
    "date",
    "default-namespace",
    "saved-by",
    "auto-generated-by",
    "domain",
    "range",
    "is_metadata_tag",
    "is_class_level",
    "is_anonymous",
    "name",
    "def",
    "comment",
    "is_anti_symmetric",
    "is_cyclic",
    "is_reflexive",
    "is_symmetric",
    "is_transitive",
    "is_functional",
    "is_inverse_functional",
    "is_obsolete",
    "created_by",
    "creation_date",
];

/// A tag that may occur once, and has two different clauses.
pub fn repeated_tag(clauses: &[Clause<'_>]) -> Option<&'static str> {
    ONCE.into_iter().find(|tag| {
        let mut tagged = clauses.iter().filter(|clause| clause.tag == *tag);
        tagged.next().is_some_and(|first| tagged.any(|other| other != first))
    })
}

impl OboRules {
    /// Whether [`clean`] has anything to do.
    pub(crate) fn cleans(self) -> bool {
        self != OboRules { check: self.check, ..OboRules::default() }
    }
}

/// Drops or joins what the rules say.
pub fn clean(terms: &Terms, rules: OboRules, statements: &mut Vec<Statement>, losses: &mut Losses) {
    let property = |namespace: &str, local: &str| {
        terms.find(View::Name(Name::AnnotationProperty, &[namespace, local].concat()))
    };
    let comment = property(RDFS, "comment");
    let single = [
        Some(Term::LABEL).filter(|_| rules.drop_extra_labels),
        property(OBO, "IAO_0000115").filter(|_| rules.drop_extra_definitions),
        comment.filter(|_| rules.drop_extra_comments || rules.merge_comments),
    ];
    let is_single = |statement: &mut Statement| {
        statement.kind == AxiomKind::AnnotationAssertion
            && single.contains(&Some(statement.args[0]))
    };
    let mut rivals: FxHashMap<[Term; 2], Vec<Statement>> = FxHashMap::default();
    for statement in statements.extract_if(.., is_single) {
        rivals.entry([statement.args[0], statement.args[1]]).or_default().push(statement);
    }
    for ([property, _], mut rivals) in rivals {
        rivals.sort_by_cached_key(|rival| {
            (terms.text(rival.args[2]), terms.functional_axiom(rival.axiom()))
        });
        rivals.dedup();
        let are_literals = rivals.iter().all(|rival| terms.name(rival.args[2]).is_none());
        if rivals.len() == 1 {
            statements.append(&mut rivals);
        } else if rules.merge_comments && Some(property) == comment && are_literals {
            statements.push(joined(terms, &rivals));
        } else {
            statements.push(rivals.swap_remove(preferred(terms, &rivals)));
            for extra in rivals {
                let message = "a second label, definition or comment is dropped, as asked";
                losses.add(message, terms.functional_axiom(extra.axiom()));
            }
        }
    }
    let is_dropped =
        |statement: &mut Statement| rules.drop_gci_axioms && is_general(terms, statement);
    for dropped in statements.extract_if(.., is_dropped) {
        let message = "a general class axiom is dropped, as asked";
        losses.add(message, terms.functional_axiom(dropped.axiom()));
    }
}

/// The only value without a language, or else the first.
fn preferred(terms: &Terms, rivals: &[Statement]) -> usize {
    let is_untagged = |at: &usize| match terms.get(rivals[*at].args[2]) {
        View::Literal(_, tag) => terms.name(tag) != Some(Name::Language),
        _ => true,
    };
    match (0..rivals.len()).filter(is_untagged).collect::<Vec<usize>>()[..] {
        [only] => only,
        _ => 0,
    }
}

fn joined(terms: &Terms, comments: &[Statement]) -> Statement {
    let texts: Vec<&str> = comments.iter().map(|comment| terms.text(comment.args[2])).collect();
    let mut whole = comments[0].clone();
    whole.args[2] = terms.interner().literal(&texts.join(" "), Term::STRING);
    whole.annotations = comments.iter().flat_map(|comment| &comment.annotations).copied().collect();
    Statement::from(whole.axiom())
}

fn is_general(terms: &Terms, statement: &Statement) -> bool {
    let subjects = match statement.kind {
        AxiomKind::SubClassOf => &statement.args[..1],
        AxiomKind::EquivalentClasses | AxiomKind::DisjointClasses => &statement.args[..],
        _ => return false,
    };
    subjects.iter().all(|class| terms.name(*class).is_none())
}
