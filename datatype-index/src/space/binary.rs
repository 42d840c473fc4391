//! xsd:hexBinary and xsd:base64Binary (XML Schema 1.1 Part 2, 3.3.15 and 3.3.16).
//!
//! Octets are kept as words over 256 letters, so lengths and counting are those of strings.

use std::sync::{Arc, LazyLock};

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::text::Dfa;

const FIRST_LETTER: u32 = 0x100;

pub static OCTETS: LazyLock<Arc<Dfa>> = LazyLock::new(|| Dfa::builtin("[\u{100}-\u{1ff}]*"));

fn letter(octet: u8) -> Option<char> {
    char::from_u32(FIRST_LETTER + u32::from(octet))
}

fn octets(word: &str) -> impl Iterator<Item = u8> {
    word.chars().map(|letter| (u32::from(letter) - FIRST_LETTER) as u8)
}

pub fn parse_hex(text: &str) -> Option<String> {
    let digit = |byte: Option<&u8>| char::from(*byte?).to_digit(16);
    text.as_bytes()
        .chunks(2)
        .map(|pair| letter((digit(pair.first())? * 16 + digit(pair.get(1))?) as u8))
        .collect()
}

pub fn parse_base64(text: &str) -> Option<String> {
    let packed: String = text.split_ascii_whitespace().collect();
    STANDARD.decode(packed).ok()?.into_iter().map(letter).collect()
}

pub fn to_hex(word: &str) -> String {
    octets(word).map(|octet| format!("{octet:02X}")).collect()
}

pub fn to_base64(word: &str) -> String {
    STANDARD.encode(octets(word).collect::<Vec<u8>>())
}
