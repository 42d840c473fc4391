//! The terminals of Turtle (RDF 1.1 Turtle, section 6.5), borrowed from the text where they have no
//! escapes.

use std::borrow::Cow;

use crate::syntax::fault::{Fault, Parsed, check_literal};
use crate::syntax::scanner::{Delimiters, Scanner};

const NAME_END: Delimiters = Delimiters::new(b"<>()[]{}\"',;#^@\\");

fn rest<'a>(scanner: &Scanner<'a>) -> &'a [u8] {
    &scanner.text.as_bytes()[scanner.at..]
}

/// A prefixed name, a label or a keyword, with its backslashes. Empty if none is next.
#[inline]
pub fn name<'a>(scanner: &mut Scanner<'a>) -> &'a str {
    let start = scanner.at;
    scanner.word(&NAME_END);
    while let [b'\\', escaped, ..] = rest(scanner)
        && escaped.is_ascii_punctuation()
    {
        scanner.at += 2;
        scanner.word(&NAME_END);
    }
    // A last dot ends the statement.
    while scanner.text[start..scanner.at]
        .strip_suffix('.')
        .is_some_and(|text| !text.ends_with('\\'))
    {
        scanner.at -= 1;
    }
    &scanner.text[start..scanner.at]
}

/// At `<`, reads the IRI between the brackets.
#[inline]
pub fn iri<'a>(scanner: &mut Scanner<'a>) -> Parsed<Cow<'a, str>> {
    let start = scanner.at;
    let iri = scanner.full_iri()?;
    if memchr::memchr(b'\\', iri.as_bytes()).is_some() {
        unescape(iri, start)
    } else {
        Ok(iri.into())
    }
}

/// At a quote, reads a string in any of the four forms.
#[inline]
pub fn string<'a>(scanner: &mut Scanner<'a>) -> Parsed<Cow<'a, str>> {
    let (opening, quote) = (scanner.at, rest(scanner)[0]);
    let marks = if rest(scanner).starts_with(&[quote; 3]) { &[quote; 3][..] } else { &[quote] };
    scanner.at += marks.len();
    let (start, mut has_escapes) = (scanner.at, false);
    let line_end = if marks.len() == 1 { b'\n' } else { quote };
    loop {
        let found = scanner.text.as_bytes().get(scanner.at..).and_then(|rest| {
            memchr::memchr3(quote, b'\\', line_end, rest).filter(|at| rest[*at] != b'\n')
        });
        scanner.at += found.ok_or_else(|| {
            Fault::at(opening, "expected a closing quote on this line; is the input cut short?")
        })?;
        if rest(scanner).starts_with(marks) {
            break;
        }
        let is_escape = rest(scanner)[0] == b'\\';
        has_escapes |= is_escape;
        scanner.at += 1 + usize::from(is_escape);
    }
    let text = &scanner.text[start..scanner.at];
    scanner.at += marks.len();
    check_literal(text.len(), opening)?;
    if has_escapes { unescape(text, opening) } else { Ok(text.into()) }
}

fn unescape(mut text: &str, offset: usize) -> Parsed<Cow<'static, str>> {
    let mut out = String::with_capacity(text.len());
    while let Some((before, after)) = text.split_once('\\') {
        let (character, length) = escape(after).ok_or_else(|| {
            let written: String = after.chars().take(1).collect();
            Fault::at(offset, format!("`\\{written}` starts no escape that Turtle has"))
        })?;
        out += before;
        out.push(character);
        text = &after[length..];
    }
    Ok(Cow::Owned(out + text))
}

/// What the text after a backslash stands for, and how much of it does.
fn escape(text: &str) -> Option<(char, usize)> {
    let code = |from: usize, to: usize| {
        let digits = text.get(from..to).filter(|digits| !digits.starts_with('+'))?;
        u32::from_str_radix(digits, 16).ok()
    };
    let character = match text.bytes().next()? {
        b'U' => return Some((char::from_u32(code(1, 9)?)?, 9)),
        b'u' if text.get(5..7) == Some("\\u") && (0xd800..0xdc00).contains(&code(1, 5)?) => {
            // Java programs write a character beyond 16 bits as two.
            let pair = [code(1, 5)? as u16, code(7, 11)? as u16];
            return Some((char::decode_utf16(pair).next()?.ok()?, 11));
        }
        b'u' => return Some((char::from_u32(code(1, 5)?)?, 5)),
        b't' => '\t',
        b'b' => '\u{8}',
        b'n' => '\n',
        b'r' => '\r',
        b'f' => '\u{c}',
        itself @ (b'"' | b'\'' | b'\\') => char::from(itself),
        _ => return None,
    };
    Some((character, 1))
}

/// The text and the datatype of a number, if one is next.
pub fn number<'a>(scanner: &mut Scanner<'a>) -> Option<(&'a str, &'static str)> {
    let bytes = rest(scanner);
    let digits =
        |from: usize| bytes.iter().skip(from).take_while(|byte| byte.is_ascii_digit()).count();
    let sign = |at: usize| usize::from(matches!(bytes.get(at), Some(b'+' | b'-')));
    let exponent = |at: usize| {
        let count = digits(at + 1 + sign(at + 1));
        (matches!(bytes.get(at), Some(b'e' | b'E')) && count > 0).then(|| 1 + sign(at + 1) + count)
    };
    let (mut end, mut datatype, mut count) = (sign(0), "integer", digits(sign(0)));
    end += count;
    if bytes.get(end) == Some(&b'.') && (digits(end + 1) > 0 || exponent(end + 1).is_some()) {
        count += digits(end + 1);
        (end, datatype) = (end + 1 + digits(end + 1), "decimal");
    }
    if let Some(length) = exponent(end) {
        (end, datatype) = (end + length, "double");
    }
    (count > 0).then(|| {
        scanner.at += end;
        (&scanner.text[scanner.at - end..scanner.at], datatype)
    })
}
