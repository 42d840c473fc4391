//! An ontology as RDF: the statements about each subject become descriptions, which each syntax writes
//! in its own way.

mod description;
mod limits;
mod mapping;
pub mod turtle;
pub mod xml;

use std::fmt::Arguments;

use crate::error::Result;
use crate::model::{Name, Term};
use crate::syntax::manuscript::{Losses, Manuscript, stream};
use crate::workers::Emit;
use description::Description;
use mapping::Mapping;

/// Streams the header, the frames and the triples that are not OWL. `render` is also given a label
/// that no blank node starts with.
fn write(
    manuscript: &Manuscript<'_>,
    emit: Emit<'_>,
    losses: &mut Losses,
    render: impl Fn(&Description<'_>, Arguments<'_>, &mut String) + Sync,
) -> Result<()> {
    manuscript.note_punning(losses);
    let stem = free_stem(manuscript);
    let describe = |number: usize, fill: &dyn Fn(&mut Mapping<'_>), out: &mut String| {
        let mut mapping = Mapping::new(manuscript, &stem, number);
        fill(&mut mapping);
        for (nth, description) in mapping.finish().enumerate() {
            render(&description, format_args!("{stem}{number}d{nth}"), out);
        }
    };
    let mut head = String::new();
    describe(0, &|mapping| mapping.header(), &mut head);
    emit(head)?;

    let subject = |statement: &_| manuscript.subject(statement);
    let statements = manuscript.by_subject(subject);
    let frames = manuscript.frames(&statements, subject);
    stream(
        emit,
        &frames,
        |frame| frame.len(),
        |at, frame, out| describe(at + 1, &|mapping| mapping.frame(frame), out),
    )?;

    let mut triples = manuscript.contents.triples.clone();
    triples.sort_unstable_by(|one, other| manuscript.order.compare_all(one, other));
    triples.dedup();
    let groups: Vec<&[[Term; 3]]> = triples.chunk_by(|one, other| one[0] == other[0]).collect();
    stream(
        emit,
        &groups,
        |group| group.len(),
        |at, group, out| describe(frames.len() + at + 1, &|mapping| mapping.triples(group), out),
    )
}

/// Letters that the label of no anonymous individual starts with.
fn free_stem(manuscript: &Manuscript<'_>) -> String {
    let terms = manuscript.terms;
    let anonymous = manuscript.order.names.iter().rev();
    let anonymous =
        anonymous.take_while(|name| terms.name(**name) == Some(Name::AnonymousIndividual));
    let leading = |name: &Term| terms.text(*name).bytes().take_while(|byte| *byte == b'n').count();
    "n".repeat(anonymous.map(leading).max().unwrap_or(0) + 1)
}
