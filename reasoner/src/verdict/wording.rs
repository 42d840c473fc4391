//! Each obstacle in the modeller's terms.

use eland_owl::model::vocabulary::local_name;
use eland_owl::model::{ClassOp, Term, Terms, View};
use eland_owl::syntax::manchester::Manchester;

use crate::gap::{Need, Obstacle, OpenSlot, SimpleUse, Work};
use crate::limits::{NAMED_RANGES, SHOWN_CHARACTERS};

pub fn message(terms: &Terms, obstacle: &Obstacle) -> String {
    use Obstacle::*;
    let show = |term: &Term| Manchester::unlabelled(terms).term(*term);
    let brief = |term: &Term| shortened(show(term));
    let partial = |op: &ClassOp, side: &str| {
        format!("{} on the {side} side is outside OWL 2 EL, and counts only in part", op.keyword())
    };
    match obstacle {
        Input(_, message) => message.clone(),

        IgnoredAxiom(kind) => format!("{} is outside OWL 2 EL: it is ignored", kind.keyword()),
        IgnoredUnion => "DisjointUnion is outside OWL 2 EL: the parts are disjoint subclasses, \
                         but are not known to cover the class"
            .into(),
        IgnoredSwrl => "SWRL rules are skipped".into(),
        IgnoredInverse => {
            "ObjectInverseOf is outside OWL 2 EL, and counts as an unrelated property".into()
        }
        PartialSubclass(op) => partial(op, "subclass"),
        PartialSuperclass(op) => partial(op, "superclass"),
        NoRuleDenies(class) => format!("no rule covers ({})", show(class)),
        ViolatedSwrl => {
            "SWRL rules are not applied, and these may add to what is known of individuals".into()
        }
        TopDataProperty(kind) => format!(
            "OWL 2 does not allow owl:topDataProperty in {}: it counts as an ordinary property",
            kind.keyword()
        ),

        RedefinedDatatype => "a datatype that is built in or already defined cannot be given \
                              another definition: it is ignored"
            .into(),
        UnknownDatatype(datatype) => format!(
            "nothing is known of the datatype {} (<{}>); define it, or use an OWL 2 datatype",
            local_name(terms.text(*datatype)),
            terms.text(*datatype)
        ),
        BadLiteral(literal, error) => format!("{}: {error}", brief(literal)),
        BadFacet { datatype, facet, error } => {
            format!("{}[{}]: {error}", brief(datatype), brief(facet))
        }
        LargeRange(range) => format!("{} needs an automaton beyond the state budget", brief(range)),

        NonSimple(role, usage) => non_simple(&show(role), *usage),
        RangeOverChain { head, last } => format!(
            "{} has a range that {1}, the last link of a chain that implies it, lacks; \
             give {1} that range",
            show(head),
            show(last)
        ),
        IrregularChain { head, link } => format!(
            "the chains are not regular: {} depends on {}, which depends on it",
            show(head),
            show(link)
        ),
        ComposedChains => {
            "these chains depend on each other by way of inverses, or need too large an automaton"
                .into()
        }
        ComposedChainInQuestion => "a question beyond EL needs an automaton for every chain".into(),

        OpenSlot(slot) => open_slot(terms, slot),
        OpenValues => "the answer hangs on values that are not known, and takes cases".into(),
        ForcedSubproperty { sub, sup } => format!(
            "{} has so few values that each may have to be a value of {} too",
            show(sub),
            show(sup)
        ),
        UnchosenValues => "no values were found that meet all of these restrictions at once".into(),
        UnchosenKeyValues => "the values of a key could not be told apart".into(),
        KeyOverChain => "a chain may give individuals the same value for their key".into(),
        UnprovedCharacteristic(kind) => format!("some {} axioms may hold unproved", kind.keyword()),
        Unfinished(work) => unfinished(*work),
        FailedModel => "a model that Eland has built fails its own check; \
                        this is a bug, so please report it with the input"
            .into(),
    }
}

fn shortened(text: String) -> String {
    match text.char_indices().nth(SHOWN_CHARACTERS) {
        Some((cut, _)) => format!("{}…", &text[..cut]),
        None => text,
    }
}

fn non_simple(name: &str, usage: SimpleUse) -> String {
    let usage = match usage {
        SimpleUse::Loop => {
            return format!(
                "{name} is transitive or implied by a chain, so OWL 2 allows neither Self nor \
                 irreflexivity on it"
            );
        }
        SimpleUse::Counting => "a maximum cardinality, nor functionality,",
        SimpleUse::Disjointness => "disjointness, nor asymmetry,",
    };
    format!(
        "{name} is transitive, implied by a chain or the top property, so OWL 2 does not allow \
         {usage} on it"
    )
}

fn unfinished(work: Work) -> String {
    let (budget, rest) = match work {
        Work::Values => ("data values", "before the cases of some ranges were settled"),
        Work::Horn => ("the Horn rules", "before all that these axioms give was found"),
        Work::Cores => ("cores", "before all that these axioms give in combination was found"),
        Work::Classes => ("searches", "before a model was found in which these axioms hold"),
        Work::Individuals => ("searches", "before the individuals were settled under these axioms"),
        Work::Question => ("a question's searches", "before it was settled"),
        Work::Edges => ("edges", "before those that rest on cases were settled"),
    };
    format!("the budget for {budget} ended {rest}; --effort raises it")
}

fn open_slot(terms: &Terms, slot: &OpenSlot) -> String {
    let show = Manchester::unlabelled(terms);
    let sorted = |mut texts: Vec<String>| {
        texts.sort_unstable();
        texts.dedup();
        texts
    };
    let source = |source: &Term| match terms.get(*source) {
        View::Literal(..) => format!("(not the value {})", show.term(*source)),
        _ => format!("({})", show.term(*source)),
    };
    let ranges = slot.ranges.iter().map(|range| format!("the range {}", show.term(*range)));
    let subject = sorted(slot.sources.iter().map(source).chain(ranges).collect()).join(" with ");
    let needs =
        |need: &str| format!("needs {need}, but too few of its values are free of consequences");
    let fault = match &slot.need {
        Need::Cases(cases) => {
            let mut names = sorted(cases.iter().map(source).collect());
            if names.len() > NAMED_RANGES {
                let others = names.split_off(NAMED_RANGES).len();
                names.push(format!("{others} more"));
            }
            format!("is covered by {} together, and by none alone", names.join(" and "))
        }
        Need::DistinctValues(count) => needs(&format!("{count} distinct values")),
        Need::UnsharedValue => needs("a value that no disjoint property has"),
        Need::UniqueValue => needs("a value that no other individual has for its key"),
    };
    let more =
        |property: Term| format!("; the same goes for other ranges of {}", show.term(property));
    format!("{subject} {fault}{}", slot.more_of.map(more).unwrap_or_default())
}
