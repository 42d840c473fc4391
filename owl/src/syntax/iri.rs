//! Relative IRIs.

use std::borrow::Cow;

use oxiri::IriRef;

pub fn is_absolute(iri: &str) -> bool {
    let scheme = iri
        .bytes()
        .take_while(|byte| byte.is_ascii_alphanumeric() || b"+-.".contains(byte))
        .count();
    scheme > 0 && iri.as_bytes().get(scheme) == Some(&b':')
}

/// Resolves a reference without checking it: an odd character in an IRI changes no logic.
#[inline]
pub fn resolve<'r>(base: &str, reference: &'r str) -> Cow<'r, str> {
    if is_absolute(reference) || base.is_empty() {
        return Cow::Borrowed(reference);
    }
    Cow::Owned(match reference.starts_with('#') {
        true => [base.split('#').next().unwrap_or(base), reference].concat(),
        false => IriRef::parse_unchecked(base).resolve_unchecked(reference).into_inner(),
    })
}
