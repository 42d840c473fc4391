//! The choices that a fact rests on, so that a clash goes straight back to the last one that mattered.

use std::cmp::Ordering;

/// A set of choices, by their depth. That of the base model is 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct DependencySet {
    start: u32,
    len: u32,
}

impl DependencySet {
    /// That of a fact which holds whatever is chosen.
    pub const SURE: DependencySet = DependencySet { start: 0, len: 0 };

    /// That of a fact which the base model has by any of its choices.
    pub const BASE: DependencySet = DependencySet { start: 0, len: 1 };

    pub fn is_sure(self) -> bool {
        self.len == 0
    }

    /// The steps that a fact with this dependency set counts as.
    pub fn cost(self) -> u64 {
        1 + u64::from(self.len) / 8
    }
}

/// All sets one after another, each sorted.
pub struct DependencySets(Vec<u32>);

impl Default for DependencySets {
    fn default() -> Self {
        DependencySets(vec![0])
    }
}

impl DependencySets {
    pub fn choices(&self, dependencies: DependencySet) -> &[u32] {
        &self.0[dependencies.start as usize..][..dependencies.len as usize]
    }

    /// The choices must be sorted.
    pub fn of(&mut self, choices: &[u32]) -> DependencySet {
        debug_assert!(choices.is_sorted_by(|one, next| one < next));
        let start = self.0.len() as u32;
        self.0.extend_from_slice(choices);
        DependencySet { start, len: choices.len() as u32 }
    }

    #[inline]
    pub fn union(&mut self, a: DependencySet, b: DependencySet) -> DependencySet {
        match () {
            () if b.is_sure() || a == b => a,
            () if a.is_sure() => b,
            () => self.merge(a, b),
        }
    }

    pub fn union_of(&mut self, all: impl IntoIterator<Item = DependencySet>) -> DependencySet {
        all.into_iter().fold(DependencySet::SURE, |so_far, next| self.union(so_far, next))
    }

    fn merge(&mut self, a: DependencySet, b: DependencySet) -> DependencySet {
        let start = self.0.len();
        let [mut left, mut right] = [a, b].map(|dependencies| {
            dependencies.start as usize..(dependencies.start + dependencies.len) as usize
        });
        while !left.is_empty() && !right.is_empty() {
            let (ours, theirs) = (self.0[left.start], self.0[right.start]);
            self.0.push(ours.min(theirs));
            left.start += usize::from(ours <= theirs);
            right.start += usize::from(theirs <= ours);
        }
        self.0.extend_from_within(left);
        self.0.extend_from_within(right);
        let union = DependencySet { start: start as u32, len: (self.0.len() - start) as u32 };
        let same = [a, b].into_iter().find(|dependencies| dependencies.len == union.len);
        same.inspect(|_| self.0.truncate(start)).unwrap_or(union)
    }

    /// The set whose last choice is earlier comes first. Of several ways to a fact, the first counts.
    pub fn compare(&self, a: DependencySet, b: DependencySet) -> Ordering {
        if a == b {
            Ordering::Equal
        } else {
            self.choices(a).iter().rev().cmp(self.choices(b).iter().rev())
        }
    }

    pub fn least(&self, all: impl IntoIterator<Item = DependencySet>) -> Option<DependencySet> {
        all.into_iter().min_by(|a, b| self.compare(*a, *b))
    }

    pub fn mark(&self) -> usize {
        self.0.len()
    }

    /// Forgets the sets made since the mark.
    pub fn undo(&mut self, mark: usize) {
        self.0.truncate(mark);
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn unions_and_order_agree_with_plain_sets() {
        let (mut rng, mut dependency_sets) =
            (fastrand::Rng::with_seed(1), DependencySets::default());
        let mut all = vec![(DependencySet::SURE, BTreeSet::new())];
        all.extend((0..12).map(|choice| (dependency_sets.of(&[choice]), BTreeSet::from([choice]))));
        for _ in 0..2000 {
            let [(a, left), (b, right)] =
                [(); 2].map(|()| all[rng.usize(..all.len().min(200))].clone());
            assert_eq!(dependency_sets.compare(a, b), left.iter().rev().cmp(right.iter().rev()));
            let (union, expected) = (dependency_sets.union(a, b), &left | &right);
            assert!(dependency_sets.choices(union).iter().eq(&expected));
            all.push((union, expected));
        }
    }
}
