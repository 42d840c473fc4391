//! From OBO to OWL, in parallel pieces of whole stanzas.

mod annotations;
mod logic;

use rustc_hash::{FxHashMap, FxHashSet};

use super::clause::{Clause, Value, clauses, unescape};
use super::ids::{Ids, Relation, ontology_iri, version_iri};
use super::tags::{self, VIEW_RELATION};
use crate::model::vocabulary::OBO;
use crate::model::{Axiom, AxiomKind, Block, ClassOp, Name, Position, Term};
use crate::monitor::Monitor;
use crate::syntax::fault::{Fault, Lines, Parsed};
use crate::syntax::functional;
use crate::syntax::pieces::{Cutter, Items, Piece};
use crate::syntax::sink::{Content, Sink, Target};

/// Files larger than this are written by tools, which end the last line.
const HANDWRITTEN: usize = 64 << 10;

/// What a stanza describes.
#[derive(Clone, Copy)]
struct Subject {
    kind: Name,
    entity: Term,
    /// The same IRI, as annotations refer to it.
    iri: Term,
}

/// One `intersection_of` or `union_of`. Those of a class form one axiom, even across stanzas.
struct Definition {
    class: Term,
    op: ClassOp,
    operand: Term,
    annotations: Vec<Term>,
    position: Position,
}

struct Reader<'a> {
    sink: Sink<'a>,
    ids: &'a Ids,
    default_namespace: Option<&'a str>,
    /// The relation that each definition is wrapped in.
    view: Option<&'a str>,
    definitions: Vec<Definition>,
    properties: FxHashMap<String, Term>,
    buffer: String,
}

/// What the header sets for all stanzas.
struct Stanzas<'a> {
    text: &'a str,
    target: Target<'a>,
    ids: Ids,
    default_namespace: Option<String>,
    view: Option<String>,
}

impl Stanzas<'_> {
    fn reader(&self) -> Reader<'_> {
        Reader {
            sink: Sink::new(self.target),
            ids: &self.ids,
            default_namespace: self.default_namespace.as_deref(),
            view: self.view.as_deref(),
            definitions: Vec::new(),
            properties: FxHashMap::default(),
            buffer: String::new(),
        }
    }
}

impl Items for Stanzas<'_> {
    type State = ();
    type Output = (Content, Vec<Definition>);

    /// Nothing spans lines, so this is never wrong.
    fn guess(&self, from: usize, to: usize) -> Option<usize> {
        Some(from + memchr::memmem::find(&self.text.as_bytes()[from..to], b"\n[Term]\n")? + 1)
    }

    fn parse(&self, _: &(), from: usize, to: usize, _: &mut Lines<'_>) -> Parsed<Piece<Self>> {
        let (mut reader, all) = (self.reader(), Vec::from_iter(clauses(self.text, from..to)));
        all.chunk_by(|_, next| !next.starts_stanza())
            .try_for_each(|stanza| reader.stanza(stanza))?;
        Ok(Piece { output: (reader.sink.content, reader.definitions), end: to, state: None })
    }
}

pub fn read(text: &str, target: Target<'_>, cutter: Cutter<'_>) -> Parsed<Content> {
    let header: Vec<Clause<'_>> =
        clauses(text, 0..text.len()).take_while(|clause| !clause.starts_stanza()).collect();
    let start =
        clauses(text, 0..text.len()).nth(header.len()).map_or(text.len(), |first| first.offset);
    let value = |tag: &str| {
        header
            .iter()
            .find(|clause| clause.tag == tag)
            .map(|clause| Value(clause.value).text().into_owned())
    };
    let name = value("ontology").filter(|name| !name.is_empty());
    let ids = survey(text, name.as_deref(), &header);
    let stanzas = Stanzas {
        text,
        target,
        ids,
        default_namespace: value("default-namespace"),
        view: value(VIEW_RELATION),
    };

    let mut whole = stanzas.reader();
    let other = &mut whole.sink.content.header;
    other.prefixes.insert("obo", OBO);
    for (prefix, namespace) in stanzas.ids.spaces.iter() {
        other.prefixes.insert(prefix, namespace);
    }
    other.version =
        name.as_ref().zip(value("data-version")).map(|(name, version)| version_iri(name, &version));
    other.iri = name.as_deref().map(ontology_iri);
    header.iter().try_for_each(|clause| whole.header_clause(clause))?;

    let mut content = Content::default();
    for ((piece, definitions), origin) in cutter.parse(&stanzas, text, start, ())?.pieces {
        content.append(piece, origin);
        let placed = |definition: Definition| Definition {
            position: definition.position.within(origin),
            ..definition
        };
        whole.definitions.extend(definitions.into_iter().map(placed));
    }
    whole.define_classes();
    whole.sink.content.append(content, Position::START);
    check_ending(text, target, &whole.sink.content).map(|()| whole.sink.content)
}

/// Finds what the identifiers depend on: the `idspace` clauses, and the `[Typedef]` stanzas.
fn survey(text: &str, name: Option<&str>, header: &[Clause<'_>]) -> Ids {
    let (mut ids, mut relations) =
        (Ids::of_ontology(name), FxHashMap::<String, Relation>::default());
    for mut value in
        header.iter().filter(|clause| clause.tag == "idspace").map(|clause| Value(clause.value))
    {
        if let (Some(prefix), Some(namespace)) = (value.word(), value.word()) {
            ids.spaces.insert(&prefix, &namespace);
        }
    }
    let starts_line = |start: &usize| {
        text[..*start]
            .trim_end_matches([' ', '\t'])
            .chars()
            .next_back()
            .is_none_or(|before| before == '\n')
    };
    for start in memchr::memmem::find_iter(text.as_bytes(), "[Typedef]").filter(starts_line) {
        let stanza =
            clauses(text, start..text.len()).skip(1).take_while(|clause| !clause.starts_stanza());
        let stanza: Vec<Clause<'_>> = stanza.collect();
        let values = |tag: &'static str| {
            stanza.iter().filter(move |clause| clause.tag == tag).map(|clause| Value(clause.value))
        };
        let is_true = |tag: &'static str| {
            values(tag).any(|mut value| value.word().is_some_and(|word| word == "true"))
        };
        let Some(id) = values("id").find_map(|mut value| value.word()) else { continue };
        let relation = relations.entry(id.to_string()).or_default();
        relation.is_metadata |= is_true("is_metadata_tag");
        relation.is_class_level |= is_true("is_class_level");
        values("xref").for_each(|mut value| relation.add_xref(&id, &value.xref(b"\"{!").0));
    }
    ids.set_relations(relations);
    ids
}

/// OBO has no closing mark, so a cut shows only as an unfinished last line, or in a large file as
/// an unended one while some parent has no stanza.
fn check_ending(text: &str, target: Target<'_>, content: &Content) -> Parsed<()> {
    let start = text.rfind('\n').map_or(0, |end| end + 1);
    let Some(last) = clauses(text, start..text.len()).next() else { return Ok(()) };
    let unfinished = last.tag.is_empty()
        || last.value.is_empty()
        || last.value.starts_with('"') && Value(last.value).quoted().is_none();
    let has_orphans = || {
        let of_kind = |kind: AxiomKind| {
            content.blocks.iter().flat_map(Block::iter).filter(move |axiom| axiom.kind == kind)
        };
        let described: FxHashSet<Term> =
            of_kind(AxiomKind::Declaration).map(|axiom| axiom.args[0]).collect();
        of_kind(AxiomKind::SubClassOf).any(|axiom| {
            target.terms.name(axiom.args[1]).is_some() && !described.contains(&axiom.args[1])
        })
    };
    if unfinished || text.len() > HANDWRITTEN && has_orphans() {
        return Err(Fault::at(
            text.len(),
            "the input ends in the middle of a line; is it cut short? If not, end the line",
        ));
    }
    Ok(())
}

impl Reader<'_> {
    fn entity(&mut self, kind: Name, id: &str) -> Term {
        let is_property = matches!(kind, Name::ObjectProperty | Name::AnnotationProperty);
        let id = if is_property { self.ids.relation(id).target(id) } else { id };
        self.ids.expand(id, &mut self.buffer);
        self.sink.interner.name(kind, &self.buffer)
    }

    /// Adds an axiom of `owl-axioms:`. If it is a definition, it is wrapped in the view relation.
    fn embedded(&mut self, axiom: Axiom<'_>, position: Position) {
        let terms = self.sink.target.terms;
        let Some(view) = self.view.filter(|_| tags::is_definition(terms, axiom)) else {
            return self.sink.push(axiom, position);
        };
        let view = self.entity(Name::ObjectProperty, view);
        let wrapped = |class: &Term| match terms.name(*class) {
            Some(_) => *class,
            None => self.sink.interner.apply(ClassOp::ObjectSomeValuesFrom, &[view, *class]),
        };
        let args: Vec<Term> = axiom.args.iter().map(wrapped).collect();
        self.sink.push(Axiom { args: &args, ..axiom }, position);
    }

    fn declare(&mut self, kind: Name, id: &str, position: Position) -> Subject {
        let entity = self.entity(kind, id);
        self.sink.axiom(AxiomKind::Declaration, &[entity], &[], position);
        Subject {
            kind,
            entity,
            iri: if self.sink.keeps_labels() {
                self.sink.interner.name(Name::Iri, &self.buffer)
            } else {
                entity
            },
        }
    }

    fn header_clause(&mut self, clause: &Clause<'_>) -> Parsed<()> {
        match clause.tag {
            "ontology" | "idspace" => {}
            "data-version" if self.sink.content.header.iri.is_some() => {}
            "import" => {
                let name = Value(clause.value).text();
                let is_short = !name.contains([':', '.']);
                self.sink.content.header.imports.push(if is_short {
                    format!("{OBO}{name}.owl")
                } else {
                    name.into_owned()
                });
            }
            "owl-axioms" => {
                let embedded = functional::read(
                    &unescape(clause.value),
                    self.sink.target,
                    Cutter::new(&Monitor::default()),
                );
                let embedded = embedded.map_err(|fault| {
                    Fault::at(clause.offset, format!("in `owl-axioms:`, {}", fault.message))
                })?;
                for axiom in embedded.blocks.iter().flat_map(Block::iter) {
                    self.embedded(axiom, clause.position);
                }
            }
            "subsetdef" | "synonymtypedef"
                if self.sink.keeps_all() && self.definition(clause).is_some() => {}
            tag if tags::is_logical(tag) => {
                return Err(Fault::at(
                    clause.offset,
                    format!("expected a [Term] line before `{tag}:`"),
                ));
            }
            _ => self.other(None, clause)?,
        }
        Ok(())
    }

    fn stanza(&mut self, stanza: &[Clause<'_>]) -> Parsed<()> {
        let (opening, clauses) = (&stanza[0], &stanza[1..]);
        let mut ids = clauses.iter().filter(|clause| clause.tag == "id");
        let id = ids.next().and_then(|clause| Value(clause.value).word());
        let kind = match (opening.tag, &id) {
            ("[Term]", _) => Name::Class,
            ("[Typedef]", Some(id)) if self.ids.relation(id).is_metadata => {
                Name::AnnotationProperty
            }
            ("[Typedef]", _) => Name::ObjectProperty,
            ("[Instance]", _) => Name::NamedIndividual,
            _ => {
                self.sink
                    .content
                    .lose(opening.position, format!("{} {}", opening.tag, id.unwrap_or_default()));
                return Ok(());
            }
        };
        let id = id.ok_or_else(|| {
            Fault::at(opening.offset, format!("expected an `id:` in the {} stanza", opening.tag))
        })?;
        if let Some(second) = ids.find(|clause| Value(clause.value).word().as_ref() != Some(&id)) {
            return Err(Fault::at(
                second.offset,
                "expected one `id:` in a stanza; is a [Term] line missing?",
            ));
        }
        let subject = self.declare(kind, &id, opening.position);
        if self.sink.keeps_all() {
            let namespace = self
                .default_namespace
                .filter(|_| !clauses.iter().any(|clause| clause.tag == "namespace"));
            let shorthand = self
                .ids
                .relation(&id)
                .expansion
                .as_ref()
                .filter(|_| kind != Name::Class)
                .map(|_| &*id);
            for (tag, text) in
                [("id", Some(&*id)), ("namespace", namespace), ("shorthand", shorthand)]
            {
                if let Some(text) = text {
                    self.assert_text(subject, tag, text, opening.position);
                }
            }
        }
        clauses.iter().try_for_each(|clause| match clause.tag {
            "id" => Ok(()),
            tag if tags::is_logical(tag) => self.logical(subject, clause),
            _ => self.other(Some(subject), clause),
        })
    }

    /// A clause without logic, or a line that is no clause.
    fn other(&mut self, subject: Option<Subject>, clause: &Clause<'_>) -> Parsed<()> {
        match clause.value.split_ascii_whitespace().next() {
            _ if !clause.tag.is_empty() => return self.annotation(subject, clause),
            Some(tag) if tag.contains('_') && tags::is_logical(tag) || tag == "relationship" => {
                return Err(Fault::at(clause.offset, format!("expected `:` after `{tag}`")));
            }
            _ => self.sink.content.repairs.add("a line without a tag is left out", clause.position),
        }
        Ok(())
    }

    fn define_classes(&mut self) {
        let mut places: FxHashMap<(Term, ClassOp), usize> = FxHashMap::default();
        let mut groups: Vec<Vec<Definition>> = Vec::new();
        for definition in std::mem::take(&mut self.definitions) {
            let place = *places.entry((definition.class, definition.op)).or_insert(groups.len());
            groups.resize_with(groups.len().max(place + 1), Vec::new);
            groups[place].push(definition);
        }
        for group in groups {
            let operands: Vec<Term> = group.iter().map(|definition| definition.operand).collect();
            let annotations: Vec<Term> = group
                .iter()
                .flat_map(|definition| definition.annotations.iter().copied())
                .collect();
            let mut defining = self.sink.interner.apply(group[0].op, &operands);
            if let Some(view) = self.view {
                let args = [self.entity(Name::ObjectProperty, view), defining];
                defining = self.sink.interner.apply(ClassOp::ObjectSomeValuesFrom, &args);
            }
            let args = [group[0].class, defining];
            self.sink.axiom(AxiomKind::EquivalentClasses, &args, &annotations, group[0].position);
        }
    }
}
