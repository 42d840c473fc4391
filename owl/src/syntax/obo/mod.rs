//! OBO 1.2 and 1.4, translated to OWL as the OWL API does it, in parallel pieces of whole stanzas.

mod annotations;
mod clause;
mod ids;
mod logic;
pub mod writer;

use rayon::prelude::*;
use rustc_hash::{FxHashMap, FxHashSet};

pub use annotations::{is_scope, tag_of};
pub use ids::Ids;
pub use logic::{CHARACTERISTICS, is_logical};

use super::fault::{Fault, Lines, Parsed};
use super::functional;
use super::sink::{Content, Sink, Target};
use super::xml::is_absolute;
use crate::model::vocabulary::OBO;
use crate::model::{AxiomKind, Block, ClassOp, Name, Position, Term};
use crate::monitor::Monitor;
use clause::{Clause, Value, clauses, unescape};

const PIECE: usize = 512 << 10;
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
    definitions: Vec<Definition>,
    properties: FxHashMap<String, Term>,
    buffer: String,
}

pub fn read(text: &str, target: Target<'_>) -> Parsed<Content> {
    let header: Vec<Clause<'_>> =
        clauses(text, 0..text.len()).take_while(|clause| !clause.starts_stanza()).collect();
    let ids = Ids::new(text, &header);
    let default_namespace = header
        .iter()
        .find(|clause| clause.tag == "default-namespace")
        .and_then(|clause| Value(clause.value).word());
    let reader = || Reader {
        sink: Sink::new(target),
        ids: &ids,
        default_namespace: default_namespace.as_deref(),
        definitions: Vec::new(),
        properties: FxHashMap::default(),
        buffer: String::new(),
    };
    let mut whole = reader();
    header.iter().try_for_each(|clause| whole.header_clause(clause))?;
    whole.name_ontology(&header);

    let next_stanza =
        |from: usize| Some(from + memchr::memmem::find(&text.as_bytes()[from..], b"\n[Term]")? + 1);
    let mut starts: Vec<usize> =
        std::iter::successors(Some(0), |start| next_stanza((start + PIECE).min(text.len())))
            .collect();
    starts.push(text.len());
    let parse = |bounds: &[usize]| {
        let mut reader = reader();
        let all: Vec<Clause<'_>> = clauses(text, bounds[0]..bounds[1])
            .skip_while(|clause| !clause.starts_stanza())
            .collect();
        all.chunk_by(|_, next| !next.starts_stanza())
            .try_for_each(|stanza| reader.stanza(stanza))?;
        Ok((
            reader.sink.content,
            reader.definitions,
            Lines::from(text, bounds[0]).position(bounds[1]),
        ))
    };
    let (mut content, mut origin) = (Content::default(), Position::START);
    for piece in starts.par_windows(2).with_max_len(1).map(parse).collect::<Vec<Parsed<_>>>() {
        let (piece, definitions, extent) = piece?;
        content.append(piece, origin);
        whole.definitions.extend(
            definitions
                .into_iter()
                .map(|own| Definition { position: own.position.within(origin), ..own }),
        );
        origin = extent.within(origin);
    }
    whole.define_classes();
    whole.sink.content.append(content, Position::START);
    check_ending(text, target, &whole.sink.content).map(|()| whole.sink.content)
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
    fn iri(&mut self, id: &str) -> &str {
        self.ids.expand(id, &mut self.buffer);
        &self.buffer
    }

    fn entity(&mut self, kind: Name, id: &str) -> Term {
        self.ids.expand(id, &mut self.buffer);
        self.sink.interner.name(kind, &self.buffer)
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

    fn name_ontology(&mut self, header: &[Clause<'_>]) {
        let value = |tag: &str| {
            header.iter().find(|clause| clause.tag == tag).map(|clause| Value(clause.value).text())
        };
        let own = &mut self.sink.content.header;
        own.prefixes = self.ids.spaces.clone();
        own.prefixes.insert("obo", OBO);
        if let Some(name) = value("ontology") {
            own.iri = Some(if is_absolute(&name) {
                name.to_string()
            } else {
                format!("{OBO}{name}.owl")
            });
            own.version = value("data-version")
                .map(|version| format!("{OBO}{name}/{}/{name}.owl", version.replace(' ', "%20")));
        }
    }

    fn header_clause(&mut self, clause: &Clause<'_>) -> Parsed<()> {
        match clause.tag {
            "ontology" | "data-version" | "idspace" => {}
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
                    &Monitor::default(),
                );
                let embedded = embedded.map_err(|fault| {
                    Fault::at(clause.offset, format!("in `owl-axioms:`, {}", fault.message))
                })?;
                embedded
                    .blocks
                    .iter()
                    .flat_map(Block::iter)
                    .for_each(|axiom| self.sink.push(axiom, clause.position));
            }
            "subsetdef" | "synonymtypedef"
                if self.sink.keeps_all() && self.definition(clause).is_some() => {}
            tag if logic::is_logical(tag) => {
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
                self.sink.content.unread.push((
                    opening.position,
                    format!("{} {}", opening.tag, id.unwrap_or_default()),
                ));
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
            let shorthand = self.ids.relation(&id).expansion.as_ref().map(|_| &*id);
            for (tag, text) in
                [("id", Some(&*id)), ("namespace", namespace), ("shorthand", shorthand)]
            {
                text.into_iter()
                    .for_each(|text| self.assert_text(subject, tag, text, opening.position));
            }
        }
        clauses.iter().try_for_each(|clause| match clause.tag {
            "id" => Ok(()),
            tag if logic::is_logical(tag) => self.logical(subject, clause),
            _ => self.other(Some(subject), clause),
        })
    }

    /// A clause without logic, or a line that is no clause.
    fn other(&mut self, subject: Option<Subject>, clause: &Clause<'_>) -> Parsed<()> {
        match clause.value.split_ascii_whitespace().next() {
            _ if !clause.tag.is_empty() => return self.annotation(subject, clause),
            Some(tag) if tag.contains('_') && logic::is_logical(tag) || tag == "relationship" => {
                return Err(Fault::at(clause.offset, format!("expected `:` after `{tag}`")));
            }
            _ => self.sink.content.unkept.push((clause.position, clause.value.to_owned())),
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
            let args = [group[0].class, self.sink.interner.apply(group[0].op, &operands)];
            self.sink.axiom(AxiomKind::EquivalentClasses, &args, &annotations, group[0].position);
        }
    }
}
