//! Warnings that many places can cause, each given once with a count.

use std::collections::BTreeMap;

/// For each message, the least of its examples and how many there were.
#[derive(Clone, Debug)]
pub struct Notes<Example>(BTreeMap<&'static str, (Example, usize)>);

impl<Example> Default for Notes<Example> {
    fn default() -> Self {
        Notes(BTreeMap::new())
    }
}

impl<Example: Ord> Notes<Example> {
    #[cold]
    pub fn add(&mut self, message: &'static str, example: Example) {
        self.add_many(message, example, 1);
    }

    pub fn add_many(&mut self, message: &'static str, example: Example, count: usize) {
        let merged = match self.0.remove(message) {
            Some((earlier, before)) => (earlier.min(example), before + count),
            None => (example, count),
        };
        self.0.insert(message, merged);
    }

    /// Adds the notes of another piece of work, whose examples `convert` puts in our terms.
    pub fn merge<Other>(&mut self, other: Notes<Other>, convert: impl Fn(Other) -> Example) {
        for (message, (example, count)) in other.0 {
            self.add_many(message, convert(example), count);
        }
    }

    /// Each message, with its count if that is above one, and its example.
    pub fn into_lines(self) -> impl Iterator<Item = (String, Example)> {
        self.0.into_iter().map(|(message, (example, count))| match count {
            1 => (message.to_owned(), example),
            _ => (format!("{message} ({count} times)"), example),
        })
    }
}
