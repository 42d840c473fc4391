//! An ontology on its way out: what every writer is given, and how its text is streamed.

use rayon::prelude::*;

use super::names::is_built_in;
use super::notes::Notes;
use crate::error::Result;
use crate::model::vocabulary::is_reserved;
use crate::model::{
    AxiomKind, Bits, Header, Name, Op, Order, Part, Statement, Term, Terms, View, deeper,
};
use crate::workers::Emit;

/// The statements that one task renders, and the tasks that each thread gets at a time.
const CHUNK: usize = 1024;
const BATCH: usize = 8;

/// What is to be written, in no particular order.
#[derive(Clone, Default)]
pub struct Contents {
    pub header: Header,
    pub statements: Vec<Statement>,
    /// Triples that are not OWL, for the RDF syntaxes.
    pub triples: Vec<[Term; 3]>,
    /// The IRIs that imports give a label, with that label.
    pub imported_labels: Vec<[Term; 2]>,
    pub obo: OboRules,
}

impl Contents {
    /// Every term that is used, and every term inside one.
    pub fn used(&self, terms: &Terms) -> Vec<Term> {
        fn mark(terms: &Terms, seen: &Bits, term: Term) {
            match seen.insert(term.index()).then(|| terms.get(term)) {
                Some(View::Literal(_, datatype)) => drop(seen.insert(datatype.index())),
                Some(View::Apply(_, args)) => {
                    deeper(|| args.iter().for_each(|arg| mark(terms, seen, *arg)))
                }
                Some(View::Name(..)) | None => {}
            }
        }
        let bound = terms.bound();
        let seen = Bits::new(bound);
        let mark = |term: &Term| mark(terms, &seen, *term);
        self.statements.par_iter().for_each(|statement| {
            statement.args.iter().chain(&statement.annotations).for_each(mark)
        });
        self.triples.iter().flatten().chain(&self.header.annotations).for_each(mark);
        (0..bound)
            .into_par_iter()
            .filter(|id| seen.contains(*id))
            .map(|id| Term(id as u32))
            .collect()
    }
}

/// What a writer could not hold, with the statement that shows it.
pub type Losses = Notes<String>;

pub struct Manuscript<'a> {
    pub terms: &'a Terms,
    pub contents: &'a Contents,
    pub used: &'a [Term],
    pub order: Order<'a>,
}

impl<'a> Manuscript<'a> {
    pub fn new(terms: &'a Terms, contents: &'a Contents, used: &'a [Term]) -> Self {
        let names = used.par_iter().copied().filter(|term| terms.name(*term).is_some());
        Manuscript { terms, contents, used, order: Order::new(terms, names) }
    }

    pub fn header(&self) -> &'a Header {
        &self.contents.header
    }

    /// The annotations of the ontology, in order.
    pub fn annotations(&self) -> Vec<Term> {
        let mut annotations = self.order.sorted(&self.header().annotations, 0).into_vec();
        annotations.dedup();
        annotations
    }

    /// What a statement is about: the name in whose frame it stands, or else an expression.
    #[inline]
    pub fn subject(&self, statement: &Statement) -> Term {
        use AxiomKind::*;
        let args = &statement.args;
        match statement.kind {
            ClassAssertion
            | ObjectPropertyAssertion
            | NegativeObjectPropertyAssertion
            | DataPropertyAssertion
            | NegativeDataPropertyAssertion
            | AnnotationAssertion => args[1],
            SubObjectPropertyOf
                if matches!(
                    self.terms.get(args[0]),
                    View::Apply(Op::Part(Part::ObjectPropertyChain), _)
                ) =>
            {
                args[1]
            }
            kind if kind.placed_arguments() == 0 => self.order.arguments(statement)[0],
            _ => args[0],
        }
    }

    /// The statements in order and without repeats, first by a key of the writer's.
    pub fn arranged(
        &self,
        statements: impl ParallelIterator<Item = &'a Statement>,
        key: impl Fn(&Statement) -> [u32; 2] + Sync + Send,
    ) -> Vec<&'a Statement> {
        let keyed = |statement: &'a Statement| {
            // Ranks settle most comparisons without a look at the terms.
            let args = self.order.arguments(statement);
            let ranks = [0, 1].map(|at| args.get(at).map_or(0, |arg| self.order.rank(*arg)));
            ([key(statement), ranks], statement)
        };
        let mut keyed: Vec<([[u32; 2]; 2], &Statement)> = statements.map(keyed).collect();
        keyed.par_sort_unstable_by(|one, other| {
            one.0.cmp(&other.0).then_with(|| self.order.compare_statements(one.1, other.1))
        });
        keyed.dedup_by(|one, other| one == other);
        keyed.into_iter().map(|(_, statement)| statement).collect()
    }

    /// A key that puts statements by their kind, declarations by that of their entity, and then by
    /// their subject.
    pub fn by_kind(&self, statement: &Statement) -> [u32; 2] {
        let declared =
            self.terms.name(statement.args[0]).filter(|_| statement.kind == AxiomKind::Declaration);
        let kind = (statement.kind as u32) << 8 | declared.map_or(0, |kind| kind as u32);
        [kind, self.order.rank(self.subject(statement))]
    }

    /// The statements in the order of their subjects.
    pub fn by_subject(
        &self,
        subject: impl Fn(&Statement) -> Term + Sync + Send,
    ) -> Vec<&'a Statement> {
        let key =
            |statement: &Statement| [self.order.rank(subject(statement)), statement.kind as u32];
        self.arranged(self.contents.statements.par_iter(), key)
    }

    /// Splits `by_subject` into the statements about each name. Any other stands alone.
    pub fn frames<'s>(
        &self,
        statements: &'s [&'a Statement],
        subject: impl Fn(&Statement) -> Term + Sync + Send,
    ) -> Vec<&'s [&'a Statement]> {
        let rank = |statement: &Statement| self.order.rank(subject(statement));
        statements
            .par_chunk_by(|one, other| rank(one) != Order::LAST && rank(one) == rank(other))
            .collect()
    }

    /// For a syntax that knows the kind of a name only by its declaration.
    pub fn note_punning(&self, losses: &mut Losses) {
        let Manuscript { terms, order, .. } = self;
        for names in order.names.chunk_by(|one, other| order.rank(*one) == order.rank(*other)) {
            let iri = terms.text(names[0]);
            if names.len() == 1 && !is_reserved(iri) {
                continue;
            }
            let is = |kind: &Name| {
                is_built_in(iri, *kind) || names.iter().any(|name| terms.name(*name) == Some(*kind))
            };
            if Name::PROPERTIES.iter().filter(|kind| is(kind)).count() > 1
                || is(&Name::Class) && is(&Name::Datatype)
            {
                let message = "a name of two kinds is not OWL 2 DL, and tools may differ on how to read its axioms";
                losses.add(message, format!("<{iri}>"));
            }
        }
    }

    pub fn show(&self, statement: &Statement) -> String {
        self.terms.functional_axiom(statement.axiom())
    }
}

/// Renders the items in parallel, a batch at a time, and emits them in order. `render` is given the
/// place of each, and `size` says how many statements it is.
pub fn stream<T: Sync>(
    emit: Emit<'_>,
    items: &[T],
    size: impl Fn(&T) -> usize,
    render: impl Fn(usize, &T, &mut String) + Sync,
) -> Result<()> {
    let (mut chunks, mut start, mut filled) = (Vec::new(), 0, 0);
    for (at, item) in items.iter().enumerate() {
        filled += size(item);
        if filled >= CHUNK || at + 1 == items.len() {
            chunks.push(std::mem::replace(&mut start, at + 1)..at + 1);
            filled = 0;
        }
    }
    for batch in chunks.chunks(BATCH * rayon::current_num_threads()) {
        let text = |chunk: &std::ops::Range<usize>| {
            let mut text = String::with_capacity(256 * CHUNK);
            chunk.clone().for_each(|at| render(at, &items[at], &mut text));
            text
        };
        let texts: Vec<String> = batch.par_iter().with_max_len(1).map(text).collect();
        texts.into_iter().try_for_each(&mut *emit)?;
    }
    Ok(())
}

/// Appends text in which each of some ASCII bytes is replaced.
#[inline]
pub fn push_escaped(out: &mut String, text: &str, escape: impl Fn(u8) -> Option<&'static str>) {
    // No early exit, so that it compiles to vector instructions.
    if !text.bytes().fold(false, |found, byte| found | escape(byte).is_some()) {
        return out.push_str(text);
    }
    let mut from = 0;
    for (at, byte) in text.bytes().enumerate() {
        if let Some(escaped) = escape(byte) {
            out.extend([&text[from..at], escaped]);
            from = at + 1;
        }
    }
    out.push_str(&text[from..]);
}

/// How strict OBO output is. The names are those of ROBOT's `--check` and `--clean-obo`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct OboRules {
    /// Refuse a stanza that has two of a tag which it may have once, such as `name`.
    pub check: bool,
    /// Keep one label of each entity.
    pub drop_extra_labels: bool,
    /// Keep one definition of each entity.
    pub drop_extra_definitions: bool,
    /// Keep one comment of each entity.
    pub drop_extra_comments: bool,
    /// Join the comments of each entity instead.
    pub merge_comments: bool,
    /// Leave out the axioms that only `owl-axioms:` could hold.
    pub drop_untranslatable_axioms: bool,
    /// Leave out the class axioms that are about no named class.
    pub drop_gci_axioms: bool,
}
