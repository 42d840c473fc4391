//! The hierarchy and the edges as text. Output depends on IRIs alone, never on ids or on the order of axioms.

mod dot;
mod edges;
mod html;
mod json;
mod listing;
mod text;

use std::io::{self, Write};

use rayon::prelude::*;

pub use edges::{EdgeFormat, Table};
pub use listing::Listing;

/// A format for the hierarchy.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Format {
    /// An ontology in functional syntax.
    #[default]
    Ofn,
    /// Sorted lines of subject, relation and target.
    Tsv,
    /// One object with a list for each kind of entity.
    Json,
    /// A self-contained page with a searchable tree. If all annotations were kept, it folds
    /// deprecated classes away.
    Html,
    /// A Graphviz graph.
    Dot,
    /// An indented tree with labels, in which inferred links are marked.
    Text,
}

pub fn hierarchy(listing: &Listing<'_>, format: Format, out: &mut dyn Write) -> io::Result<()> {
    match format {
        Format::Ofn => listing.write_ofn(out),
        Format::Tsv => listing.write_tsv(out),
        Format::Json => json::write(listing, out),
        Format::Html => html::write(listing, out),
        Format::Text => text::write(listing, out),
        Format::Dot => dot::write(listing, out),
    }
}

/// Formats chunks of items in parallel, a bounded amount at a time, while it writes the ones before.
fn write_each<T: Sync>(
    items: &[T],
    out: &mut dyn Write,
    format: impl Fn(&[T], &mut String) + Sync,
) -> io::Result<()> {
    const CHUNK: usize = 256;
    let [mut buffers, mut ready] = [(); 2].map(|()| vec![String::new(); 16]);
    for window in items.chunks(CHUNK * buffers.len()).chain([&items[..0]]) {
        buffers.iter_mut().for_each(String::clear);
        let fill = |(chunk, buffer): (&[T], &mut String)| format(chunk, buffer);
        rayon::in_place_scope(|scope| {
            scope.spawn(|_| window.par_chunks(CHUNK).zip(&mut buffers).for_each(fill));
            ready.iter().try_for_each(|buffer| out.write_all(buffer.as_bytes()))
        })?;
        std::mem::swap(&mut buffers, &mut ready);
    }
    Ok(())
}
