//! Sets of language-tagged strings.

use super::words::Words;
use crate::error::Budgeted;
use crate::intervals::Op;

/// A union of products of tags and texts. No tag is in two of them.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub(crate) struct Tagged(pub Vec<(Words, Words)>);

impl Tagged {
    pub fn product(tags: Words, texts: Words) -> Tagged {
        Tagged(vec![(tags, texts)])
    }

    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    pub fn contains(&self, tag: &str, text: &str) -> bool {
        self.0.iter().any(|(tags, texts)| tags.contains(tag) && texts.contains(text))
    }

    pub fn combine(&self, op: Op, other: &Tagged) -> Budgeted<Tagged> {
        let mut products = Vec::new();
        for (tags, texts) in &self.0 {
            for (other_tags, other_texts) in &other.0 {
                if let Some(shared) = tags.combine(Op::And, other_tags)? {
                    products.extend(texts.combine(op, other_texts)?.map(|texts| (shared, texts)));
                }
            }
        }
        if op.apply(true, false) {
            products.extend(self.without_tags_of(other)?);
        }
        if op.apply(false, true) {
            products.extend(other.without_tags_of(self)?);
        }
        Ok(Tagged(products))
    }

    fn without_tags_of(&self, other: &Tagged) -> Budgeted<Vec<(Words, Words)>> {
        let mut products = self.0.clone();
        for (removed, _) in &other.0 {
            for (tags, texts) in std::mem::take(&mut products) {
                products.extend(tags.combine(Op::Minus, removed)?.map(|tags| (tags, texts)));
            }
        }
        Ok(products)
    }
}
