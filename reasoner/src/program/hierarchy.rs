//! The told hierarchy of object properties, or of data properties.

use std::sync::OnceLock;

use eland_owl::model::Term;
use fixedbitset::FixedBitSet;
use rustc_hash::{FxHashMap, FxHashSet};

/// Properties that occur in property axioms are numbered from 0. Any other has nothing above or
/// below it, and takes its number from its term, so a question can bring in new ones. Where there are
/// inverses, each differs from its property in the last bit.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Property(pub u32);

const UNLISTED: u32 = 1 << 31;

impl Property {
    /// The top property of either hierarchy.
    pub const TOP: Property = Property(0);
    pub const BOTTOM: Property = Property(1);

    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The top and the bottom are their own inverses.
    pub fn inverse(self) -> Property {
        if self <= Property::BOTTOM { self } else { Property(self.0 ^ 1) }
    }
}

pub struct Hierarchy {
    /// Whether each property has an inverse, which mirrors its inclusions.
    pub is_mirrored: bool,
    ids: FxHashMap<Term, Property>,
    terms: Vec<Term>,
    parents: Vec<Vec<Property>>,
    /// Found on first use, after the last `include`.
    above: Vec<OnceLock<Above>>,
}

/// With more properties than this, a bit for each pair would take too much memory.
const DENSE: usize = 2048;

struct Above {
    /// The property itself comes first. Where there is no set, the others are sorted.
    list: Vec<Property>,
    set: Option<FixedBitSet>,
}

impl Above {
    #[inline]
    fn has(&self, other: Property) -> bool {
        match &self.set {
            Some(set) => set.contains(other.index()),
            None => self.list[0] == other || self.list[1..].binary_search(&other).is_ok(),
        }
    }
}

impl Hierarchy {
    pub fn new(top: Term, bottom: Term, is_mirrored: bool) -> Hierarchy {
        let mut hierarchy = Hierarchy {
            is_mirrored: false,
            ids: FxHashMap::default(),
            terms: Vec::new(),
            parents: Vec::new(),
            above: Vec::new(),
        };
        hierarchy.list(top);
        hierarchy.list(bottom);
        Hierarchy { is_mirrored, ..hierarchy }
    }

    pub fn list(&mut self, term: Term) -> Property {
        *self.ids.entry(term).or_insert_with(|| {
            let property = Property(self.terms.len() as u32);
            for _ in 0..=u8::from(self.is_mirrored) {
                self.terms.push(term);
                self.parents.push(Vec::new());
                self.above.push(OnceLock::new());
            }
            property
        })
    }

    pub fn include(&mut self, sub: Property, sup: Property) {
        // Every property is under the top one, so saying so adds nothing.
        if sup != Property::TOP {
            self.parents[sub.index()].push(sup);
            if self.is_mirrored {
                self.parents[sub.inverse().index()].push(sup.inverse());
            }
        }
    }

    /// Makes the properties equivalent, by a cycle of inclusions.
    pub fn equate(&mut self, properties: &[Property]) {
        for (sub, sup) in properties.iter().zip(properties.iter().cycle().skip(1)) {
            self.include(*sub, *sup);
            self.include(*sup, *sub);
        }
    }

    pub fn property(&self, term: Term) -> Property {
        self.ids.get(&term).copied().unwrap_or(Property(UNLISTED | term.0 << 1))
    }

    pub fn is_inverse(&self, property: Property) -> bool {
        self.is_mirrored && property.inverse() < property
    }

    /// The name of a property, or of that which it is the inverse of.
    pub fn term(&self, property: Property) -> Term {
        self.terms.get(property.index()).copied().unwrap_or(Term((property.0 & !UNLISTED) >> 1))
    }

    pub fn len(&self) -> usize {
        self.terms.len()
    }

    pub fn listed(&self) -> impl Iterator<Item = Property> + use<> {
        (0..self.len() as u32).map(Property)
    }

    pub fn parents(&self, property: Property) -> &[Property] {
        &self.parents[property.index()]
    }

    #[inline]
    fn closure(&self, property: Property) -> Option<&Above> {
        Some(self.above.get(property.index())?.get_or_init(|| self.find_above(property)))
    }

    fn find_above(&self, property: Property) -> Above {
        let (mut list, mut seen) = (vec![property], FxHashSet::from_iter([property]));
        let mut next = 0;
        while let Some(&reached) = list.get(next) {
            list.extend(self.parents(reached).iter().filter(|parent| seen.insert(**parent)));
            next += 1;
        }
        let set =
            (self.len() <= DENSE).then(|| list.iter().map(|property| property.index()).collect());
        if set.is_none() {
            list[1..].sort_unstable();
        }
        Above { list, set }
    }

    /// The property and all that it is told to be under.
    pub fn supers(&self, property: Property) -> impl Iterator<Item = Property> {
        let strict = self.closure(property).map_or(&[][..], |above| &above.list[1..]);
        std::iter::once(property).chain(strict.iter().copied())
    }

    /// How many `supers` it has.
    pub fn depth(&self, property: Property) -> usize {
        self.closure(property).map_or(1, |above| above.list.len())
    }

    /// A quick test for being among the `supers`.
    #[inline]
    pub fn is_super_of(&self, property: Property) -> impl Fn(Property) -> bool {
        let above = self.closure(property);
        move |other| above.map_or(other == property, |above| above.has(other))
    }

    pub fn is_sub(&self, sub: Property, sup: Property) -> bool {
        self.is_super_of(sub)(sup)
    }
}
