//! The shape of the told hierarchy: its cycles, its depth, how much lies under each class, and where
//! each comes in a walk that goes depth first.
//!
//! All workers peel the classes off from the bottom, a level at a time. What stays is the cycles and
//! the few classes above them.

use std::sync::atomic::{AtomicU32, Ordering::Relaxed};

use eland_owl::error::Result;
use rayon::prelude::*;

use super::cycles::components;
use crate::limits::{MANY_EQUAL, MAX_DEPTH, too_deep};
use crate::program::rules::Concept;
use crate::program::table::Table;

/// How many classes one task takes.
const CHUNK: usize = 2048;

/// A subclass and its superclass.
pub type Inclusion = (Concept, Concept);

#[derive(Default)]
pub struct Class {
    /// The children that have not been peeled off. Once it has its place, one more than its depth.
    level: AtomicU32,
    /// The number of paths that lead up to it.
    paths: AtomicU32,
    /// How many classes have it above them by first parents alone.
    size: AtomicU32,
    /// Its place in the walk. At first this counts from that of its first parent.
    place: AtomicU32,
}

#[derive(Default)]
pub struct Told {
    /// The large cycles.
    pub equivalences: Vec<Vec<Concept>>,
    /// A bound on the places, which start at one.
    pub places: usize,
    parents: Table<Concept>,
    classes: Vec<Class>,
}

impl Told {
    /// `synonyms` are expressions, each with a class that is equivalent to it.
    pub fn new(
        mut inclusions: Vec<Vec<Inclusion>>,
        mut synonyms: Vec<(Concept, Concept)>,
    ) -> Result<Told> {
        synonyms.par_sort_unstable();
        let pairs = synonyms.windows(2).filter(|pair| pair[0].0 == pair[1].0);
        inclusions.push(
            pairs.flat_map(|pair| [(pair[0].1, pair[1].1), (pair[1].1, pair[0].1)]).collect(),
        );
        let ends = inclusions.par_iter().flatten_iter().map(|(sub, sup)| sub.max(sup).index() + 1);
        let bound = ends.max().unwrap_or(0);
        let classes = (0..bound).into_par_iter().with_min_len(CHUNK).map(|_| Class::default());
        let mut told = Told { classes: classes.collect(), ..Told::default() };
        inclusions.par_iter().for_each(|inclusions| told.count_children(inclusions));
        told.parents = Table::new(bound, inclusions);

        let mut levels =
            vec![told.select(|class, waiting| waiting == 0 && !told.parents.get(class).is_empty())];
        while let Some(level) = levels.last().filter(|level| !level.is_empty()) {
            levels.push(level.par_chunks(CHUNK).flat_map_iter(|chunk| told.peel(chunk)).collect());
        }
        let cycles = components(&told.parents, &told.select(|_, waiting| waiting > 0), bound);
        cycles.iter().rev().flatten().for_each(|class| told.add_paths(*class));

        let next_place = AtomicU32::new(1);
        cycles.iter().flatten().for_each(|class| told[*class].level.store(0, Relaxed));
        cycles.iter().try_for_each(|members| told.place(members, None, &next_place))?;
        for level in levels.iter().rev() {
            level.par_iter().with_min_len(CHUNK).try_for_each(|class| {
                told.place(&[*class], told.parents.get(*class).first(), &next_place)
            })?;
        }
        told.places = next_place.into_inner() as usize;
        told.equivalences = cycles.into_iter().filter(|cycle| cycle.len() >= MANY_EQUAL).collect();
        Ok(told)
    }

    /// How many classes are under one at most, and its place in the walk. `None` if it is in no
    /// inclusion.
    #[inline]
    pub fn breadth_and_place(&self, class: Concept) -> Option<(u32, u32)> {
        let class =
            self.classes.get(class.index()).filter(|class| class.level.load(Relaxed) > 0)?;
        Some((class.paths.load(Relaxed), class.place.load(Relaxed)))
    }

    pub fn first_parent(&self, class: Concept) -> Option<Concept> {
        self.parents.get(class).first().copied()
    }

    /// The classes that pass a test, which is shown how many of their children are left.
    fn select(&self, test: impl Fn(Concept, u32) -> bool + Sync) -> Vec<Concept> {
        let all = (0..self.classes.len() as u32).into_par_iter().with_min_len(CHUNK).map(Concept);
        all.filter(|class| test(*class, self[*class].level.load(Relaxed))).collect()
    }

    /// Here and in `peel`, a parent is written to once for many children, since workers would fight
    /// over one that has thousands.
    fn count_children(&self, inclusions: &[Inclusion]) {
        let mut parents: Vec<Concept> = inclusions.iter().map(|(_, sup)| *sup).collect();
        parents.sort_unstable();
        for alike in parents.chunk_by(Concept::eq) {
            self[alike[0]].level.fetch_add(alike.len() as u32, Relaxed);
        }
    }

    /// Returns the parents that have no child left.
    fn peel(&self, classes: &[Concept]) -> Vec<Concept> {
        let mut links: Vec<(Concept, Concept, bool)> = Vec::new();
        for class in classes {
            let parents = self.parents.get(*class).iter().enumerate();
            links.extend(parents.map(|(at, parent)| (*parent, *class, at == 0)));
        }
        links.sort_unstable_by_key(|(parent, ..)| *parent);
        let mut freed = Vec::new();
        for alike in links.chunk_by(|one, other| one.0 == other.0) {
            let (parent, count) = (&self[alike[0].0], alike.len() as u32);
            let children = alike.iter().map(|(_, child, _)| &self[*child]);
            parent.add_paths(
                children.fold(0, |sum, child| child.paths_through().saturating_add(sum)),
            );
            let firsts = || alike.iter().filter(|link| link.2).map(|(_, child, _)| &self[*child]);
            let mut place = parent.size.fetch_add(firsts().map(Class::span).sum(), Relaxed) + 1;
            for child in firsts() {
                child.place.store(place, Relaxed);
                place += child.span();
            }
            freed.extend((parent.level.fetch_sub(count, Relaxed) == count).then_some(alike[0].0));
        }
        freed
    }

    fn add_paths(&self, class: Concept) {
        let paths = self[class].paths_through();
        self.parents.get(class).iter().for_each(|parent| self[*parent].add_paths(paths));
    }

    /// Gives a class or a cycle its depth and its place, when all above it have theirs.
    fn place(&self, members: &[Concept], first: Option<&Concept>, next: &AtomicU32) -> Result<()> {
        let parents = members.iter().flat_map(|member| self.parents.get(*member));
        let depth = parents.map(|parent| self[*parent].level.load(Relaxed)).max().unwrap_or(0);
        for class in members.iter().map(|member| &self[*member]) {
            let place = match first {
                Some(parent) => self[*parent].place.load(Relaxed) + class.place.load(Relaxed),
                None => next.fetch_add(class.span(), Relaxed),
            };
            class.place.store(place, Relaxed);
            class.level.store(depth + 1, Relaxed);
        }
        if depth > MAX_DEPTH { Err(too_deep()) } else { Ok(()) }
    }
}

impl std::ops::Index<Concept> for Told {
    type Output = Class;

    fn index(&self, class: Concept) -> &Class {
        &self.classes[class.index()]
    }
}

impl Class {
    /// The places that it takes with those under it.
    fn span(&self) -> u32 {
        self.size.load(Relaxed) + 1
    }

    fn paths_through(&self) -> u32 {
        self.paths.load(Relaxed).saturating_add(1)
    }

    fn add_paths(&self, paths: u32) {
        _ = self.paths.fetch_update(Relaxed, Relaxed, |old| Some(old.saturating_add(paths)));
    }
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    fn inclusions(rng: &mut fastrand::Rng, classes: usize, count: usize) -> Vec<Inclusion> {
        let mut class = || Concept(rng.u32(..classes as u32));
        (0..count).map(|_| (class(), class())).collect()
    }

    #[test]
    fn equivalences_agree_with_the_transitive_closure() {
        let mut found = 0;
        for seed in 0..100 {
            let (mut rng, count) = (fastrand::Rng::with_seed(seed), 30);
            let mut reaches = vec![vec![false; count]; count];
            let links = inclusions(&mut rng, count, 55);
            links.iter().for_each(|(sub, sup)| reaches[sub.index()][sup.index()] = true);
            for (via, from, to) in
                (0..count.pow(3)).map(|at| (at / count / count, at / count % count, at % count))
            {
                reaches[from][to] |= reaches[from][via] && reaches[via][to];
            }
            let cycle = |at: usize| {
                (0..count).filter(|other| reaches[at][*other] && reaches[*other][at]).collect()
            };
            let expected: BTreeSet<BTreeSet<usize>> = (0..count)
                .map(cycle)
                .filter(|members: &BTreeSet<usize>| members.len() >= MANY_EQUAL)
                .collect();
            let equivalences = Told::new(vec![links], Vec::new()).unwrap().equivalences;
            let members = |all: &Vec<Concept>| all.iter().map(|member| member.index()).collect();
            assert_eq!(expected, equivalences.iter().map(members).collect(), "seed {seed}");
            found += equivalences.len();
        }
        assert!(found > 20);
    }

    #[test]
    fn a_class_is_followed_by_those_under_it_and_counts_their_paths() {
        for seed in 0..100 {
            let mut links = inclusions(&mut fastrand::Rng::with_seed(seed), 30, 40);
            links.retain(|(sub, sup)| sub > sup);
            let told = Told::new(vec![links.clone()], Vec::new()).unwrap();
            let first_parent =
                |class: &Concept| links.iter().find(|link| link.0 == *class).map(|link| link.1);
            let classes: BTreeSet<Concept> =
                links.iter().flat_map(|(sub, sup)| [*sub, *sup]).collect();
            let place = |class: &Concept| told.breadth_and_place(*class).unwrap().1;
            for class in &classes {
                let is_under = |other: &&Concept| {
                    std::iter::successors(Some(**other), first_parent).any(|above| above == *class)
                };
                let mut places: Vec<u32> = classes.iter().filter(is_under).map(place).collect();
                places.sort_unstable();
                assert!((place(class)..).take(places.len()).eq(places), "seed {seed}");
                let children = links.iter().filter(|link| link.1 == *class);
                let paths = children.map(|link| told.breadth_and_place(link.0).unwrap().0 + 1);
                assert_eq!(told.breadth_and_place(*class).unwrap().0, paths.sum::<u32>());
            }
        }
    }
}
