//! How often each rule was tried, to show where inferences are redundant.

use super::origin::Origin;

#[derive(Clone, Copy, Debug, Default)]
pub struct Counters {
    pub activations: u64,
    pub told: u64,
    pub links: u64,
    pub inherited: u64,
    pub propagated: u64,
    pub joins: u64,
    pub values: u64,
}

impl Counters {
    pub fn note_received(&mut self, count: usize, origin: Origin) {
        match origin {
            Origin::Inherited => self.inherited += count as u64,
            _ => self.propagated += count as u64,
        }
    }

    pub fn add(&mut self, other: &Counters) {
        self.activations += other.activations;
        self.told += other.told;
        self.links += other.links;
        self.inherited += other.inherited;
        self.propagated += other.propagated;
        self.joins += other.joins;
        self.values += other.values;
    }

    pub fn named(&self) -> [(&'static str, u64); 7] {
        [
            ("activations", self.activations),
            ("told", self.told),
            ("links", self.links),
            ("inherited", self.inherited),
            ("propagated", self.propagated),
            ("joins", self.joins),
            ("values", self.values),
        ]
    }
}
