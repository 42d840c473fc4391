//! The lines of an OBO file, and the parts of a value.

use std::borrow::Cow;

use super::tags::modern;
use crate::model::Position;

/// `tag: value`, or a stanza's first line with an empty value.
#[derive(Clone, Copy, Debug)]
pub struct Clause<'a> {
    pub tag: &'a str,
    pub value: &'a str,
    pub offset: usize,
    /// Counted from the start of the piece.
    pub position: Position,
}

impl Clause<'_> {
    pub fn starts_stanza(&self) -> bool {
        self.tag.starts_with('[') && self.tag.ends_with(']')
    }
}

/// The clauses in a range of the text. A line without a tag has an empty one.
pub fn clauses(text: &str, range: std::ops::Range<usize>) -> impl Iterator<Item = Clause<'_>> {
    let (start, piece) = (range.start, &text[range]);
    let mut from = 0;
    memchr::memchr_iter(b'\n', piece.as_bytes()).chain([piece.len()]).zip(1..).filter_map(
        move |(end, line)| {
            let (offset, whole) = (start + from, piece[from..end].trim_ascii());
            from = end + 1;
            let length = whole
                .bytes()
                .position(|byte| matches!(byte, b':' | b' ' | b'\t' | b'!'))
                .unwrap_or(whole.len());
            let (tag, value) = match whole[length..].trim_ascii_start().strip_prefix(':') {
                _ if whole.is_empty() || whole.starts_with(['!', '#']) => return None,
                Some(value) => (&whole[..length], value.trim_ascii_start()),
                None if whole.starts_with('[') && whole[..length].ends_with(']') => {
                    (&whole[..length], "")
                }
                None => ("", whole),
            };
            Some(Clause { tag: modern(tag), value, offset, position: Position { line, column: 1 } })
        },
    )
}

/// The place of the first of `marks` that is neither escaped nor, if `quotes` count, in quotes.
fn find(text: &str, marks: &[u8], quotes: bool) -> Option<usize> {
    let (mut escaped, mut quoted) = (false, false);
    text.bytes().position(|byte| {
        let plain = !std::mem::replace(&mut escaped, false);
        escaped = plain && byte == b'\\';
        quoted ^= plain && quotes && byte == b'"';
        plain && !quoted && marks.contains(&byte)
    })
}

pub fn unescape(text: &str) -> Cow<'_, str> {
    if !text.contains('\\') {
        return Cow::Borrowed(text);
    }
    let mut chars = text.chars();
    let next = || match chars.next()? {
        '\\' => chars.next().map(|escaped| match escaped {
            'n' => '\n',
            't' => '\t',
            'W' => ' ',
            other => other,
        }),
        plain => Some(plain),
    };
    std::iter::from_fn(next).collect()
}

pub type Qualifiers<'a> = Vec<(&'a str, Cow<'a, str>)>;

/// What is left of a value.
#[derive(Clone, Copy)]
pub struct Value<'a>(pub &'a str);

impl<'a> Value<'a> {
    fn take(&mut self, length: usize) -> &'a str {
        let (taken, rest) = self.0.split_at(length);
        self.0 = rest.trim_ascii_start();
        taken
    }

    fn until(&mut self, marks: &[u8]) -> &'a str {
        self.take(find(self.0, marks, false).unwrap_or(self.0.len())).trim_ascii_end()
    }

    /// An identifier or another word.
    pub fn word(&mut self) -> Option<Cow<'a, str>> {
        (!self.0.is_empty() && !self.0.starts_with(['{', '!', '[', '"']))
            .then(|| unescape(self.until(b" \t{!")))
    }

    pub fn quoted(&mut self) -> Option<Cow<'a, str>> {
        let end = find(self.0.strip_prefix('"')?, b"\"", false)?;
        Some(unescape(&self.take(end + 2)[1..=end]))
    }

    /// All up to the qualifiers or the comment. A brace that opens no qualifiers is text.
    pub fn text(&mut self) -> Cow<'a, str> {
        let mut end = 0;
        while let Some(found) = find(&self.0[end..], b"{!", false) {
            end += found;
            if Value(&self.0[end..]).qualifiers().is_some() {
                return unescape(self.take(end).trim_ascii_end());
            }
            end += 1;
        }
        unescape(self.take(self.0.len()))
    }

    /// One cross-reference, with its description. `marks` end its identifier.
    pub fn xref(&mut self, marks: &[u8]) -> (Cow<'a, str>, Option<Cow<'a, str>>) {
        (unescape(self.until(marks)), self.quoted())
    }

    /// `[xref, xref "description" {name="value"}]`. The qualifiers are added to the clause's.
    pub fn xrefs(
        &mut self,
        qualifiers: &mut Qualifiers<'a>,
    ) -> Vec<(Cow<'a, str>, Option<Cow<'a, str>>)> {
        let mut xrefs = Vec::new();
        let mut separator = '[';
        while self.0.starts_with(separator) {
            self.take(1);
            // Only a comma before a space ends an identifier.
            let mut end = 0;
            while let Some(found) = find(&self.0[end..], b",]\"{", false) {
                end += found;
                if !self.0[end..].starts_with(',') || self.0[end + 1..].starts_with(' ') {
                    break;
                }
                end += 1;
            }
            let id = unescape(self.take(end).trim_ascii_end());
            xrefs.extend(Some((id, self.quoted())).filter(|(id, _)| !id.is_empty()));
            let mut ahead = *self;
            qualifiers.extend(ahead.block().inspect(|_| *self = ahead).unwrap_or_default());
            self.take(find(self.0, b",]", true).unwrap_or(0));
            separator = ',';
        }
        self.take(usize::from(self.0.starts_with(']')));
        xrefs
    }

    /// The `{name="value", …}` that end the value. `None` if anything else is left but a comment.
    pub fn qualifiers(mut self) -> Option<Qualifiers<'a>> {
        self.block().filter(|_| self.0.is_empty() || self.0.starts_with('!'))
    }

    fn block(&mut self) -> Option<Qualifiers<'a>> {
        let mut qualifiers = Vec::new();
        if self.0.starts_with('{') {
            self.take(1);
            while !self.0.starts_with('}') {
                let name = self.until(b"=,}{!");
                self.take(self.0.starts_with('=').then_some(1)?);
                qualifiers
                    .push((name, self.quoted().unwrap_or_else(|| unescape(self.until(b", }")))));
                self.take(usize::from(self.0.starts_with(',')));
            }
            self.take(1);
        }
        Some(qualifiers)
    }
}
