//! One try at a model: a scenario in which open slots are fixed one by one, each time closed under the
//! EL rules.
//!
//! Its *elements* are the contexts whose values it chooses. An individual is one element. A class or a
//! filler is never told anything, since others share its context: where its values matter, a link
//! leads to a copy. A *stand-in* is a copy that serves all such links at once, which is enough for a
//! model, but not for a proof by cases.

use std::cell::RefCell;

use eland_datatype_index::{DataRange, End};
use rustc_hash::{FxHashMap, FxHashSet};

use super::cells::{Asked, Case, Choices, Fit};
use super::keys::{has_open_key, shortages};
use super::outcomes::{Cases, Noise, Stop};
use super::suspects::is_known_of;
use crate::el::{Origin, Saturation, Scenario, Subsumers};
use crate::limits::MAX_LAPS;
use crate::program::{Concept, Fact, Flags, Program, Property, Quantity, Rule};

/// What closing a scenario, or looking at an element's values, costs beside the concepts that it reads.
const OVERHEAD: u64 = 40;

/// All that probes share, and only read.
#[derive(Clone, Copy)]
pub struct Ground<'a> {
    pub program: &'a Program,
    pub saturation: &'a Saturation,
    pub cases: &'a Cases,
}

impl Ground<'_> {
    /// Whether a link leads to values that have to be chosen along with those of its source.
    fn is_noisy(self, role: Property, target: Concept) -> bool {
        match self.cases.noise(target) {
            // There the Horn rules follow the links.
            _ if self.program.is_beyond => false,
            Noise::Silent => false,
            Noise::Heard => self.program.is_heard(role),
            Noise::Always => true,
        }
    }

    /// Whether a context is a model as it stands.
    pub fn is_fixed(self, scenario: &Scenario<'_>, root: Concept) -> bool {
        let subsumers = scenario.subsumers(root);
        let is_suspect = |concept: &Concept| {
            concept.index() >= self.program.len()
                || self.cases.is_suspect(*concept) && !is_known_of(self.program, *concept, root)
        };
        let is_free = || {
            with_choices(scenario, root, &[], |choices| matches!(choices.fit(End::Low), Fit::Free))
        };
        let is_noisy = |link: &Existential| self.is_noisy(link.role, link.target);
        subsumers.contains(&Concept::NOTHING)
            || (!subsumers.iter().any(is_suspect) || is_free())
                && (self.cases.is_empty() || essential_links(scenario, root, is_noisy).0.is_empty())
    }
}

pub fn with_choices<T>(
    scenario: &Scenario<'_>,
    root: Concept,
    asked: &[Asked],
    work: impl FnOnce(&Choices<'_>) -> T,
) -> T {
    thread_local!(static MARKS: RefCell<Subsumers> = RefCell::default());
    let (book, subsumers, mut marks) = (scenario.book(), scenario.subsumers(root), MARKS.take());
    marks.reset(book.len(), subsumers);
    let result =
        work(&Choices::new(book, subsumers, &|concept| marks.has(concept), []).with_asked(asked));
    MARKS.set(marks);
    result
}

#[derive(Clone, Copy)]
struct Existential {
    /// The concept that has it, and that concept's place among the subsumers.
    source: Concept,
    place: usize,
    role: Property,
    target: Concept,
}

/// The links of a context that pass the test, but for those that a narrower link serves. They come in
/// the same order in every run, and with the number of links that were looked at.
fn essential_links(
    scenario: &Scenario<'_>,
    root: Concept,
    test: impl Fn(&Existential) -> bool,
) -> (Vec<Existential>, usize) {
    let (book, hierarchy) = (scenario.book(), &scenario.program.roles.hierarchy);
    let sources = scenario
        .subsumers(root)
        .iter()
        .enumerate()
        .filter(|(_, source)| book.is(**source, Flags::LINKS));
    let links = sources.flat_map(|(place, &source)| {
        book.rules(source).iter().filter_map(move |rule| match *rule {
            Rule::Link(role, target) => Some(Existential { source, place, role, target }),
            _ => None,
        })
    });
    let (mut wanted, mut others): (Vec<Existential>, Vec<Existential>) = links.partition(test);
    if wanted.len() > 1 {
        let role_rank = |role: Property| scenario.program.terms.fingerprint(hierarchy.term(role));
        wanted.sort_by_cached_key(|link| {
            (book.rank(link.source), book.rank(link.target), role_rank(link.role))
        });
    }
    let (mut looks, first) = (wanted.len() + others.len(), others.len());
    while let Some(link) = wanted.pop() {
        let filler = book.filler(link.target);
        let serves = |other: &Existential| {
            hierarchy.is_sub(other.role, link.role) && scenario.has(other.target, filler)
        };
        // An individual may have any number of assertions, so those are not compared.
        let is_asserted = book.is(link.source, Flags::NOMINAL);
        looks += if is_asserted { 0 } else { others.len() + wanted.len() };
        if is_asserted || !others.iter().chain(&wanted).any(serves) {
            others.push(link);
        }
    }
    (others.split_off(first), looks)
}

/// A supposition that an element has a value in `case.values()`.
#[derive(Clone)]
pub struct Decision {
    pub element: Concept,
    pub property: Property,
    /// The slot before the probe narrowed it, and the live range.
    pub slot: DataRange,
    pub range: DataRange,
}

/// What has to be settled first, given that the last step of a probe reached the goal.
pub enum Blame {
    /// Nothing was chosen.
    Nothing,
    /// The flag is set if it was the only decision.
    Decision(Decision, bool),
    /// A link whose stand-in was given a value: its source, its property and its target.
    Link(Concept, Property, Concept),
    /// The same, but the link is on a cycle, which could be unfolded without end.
    Cycle,
    Vagueness,
}

/// The first link to a stand-in.
#[derive(Clone, Copy)]
struct Way {
    source: Concept,
    role: Property,
    /// How many decisions had been made before it came.
    decisions: usize,
}

#[derive(Clone, Copy)]
struct Element {
    context: Concept,
    /// The individual, or the root that it is a copy of.
    original: Concept,
    /// Its gains start here among its subsumers, and those before `seen` have been looked at.
    start: usize,
    seen: usize,
    way: Option<Way>,
    /// The element that it was unfolded for.
    predecessor: Option<Concept>,
}

#[derive(Clone)]
pub struct Probe<'a> {
    ground: Ground<'a>,
    pub scenario: Scenario<'a>,
    /// The first is the one that is asked about.
    elements: Vec<Element>,
    places: FxHashMap<Concept, usize>,
    stand_ins: FxHashMap<Concept, Concept>,
    /// The elements whose links, and whose values, have yet to be looked at as they are now.
    unlinked: Vec<usize>,
    undecided: Vec<usize>,
    /// `None` stands for the results of ranges that are not exact.
    decisions: Vec<Option<Decision>>,
    /// The roots whose values a goal looks at.
    watched: FxHashSet<Concept>,
    /// The classes and fillers that have heard of a changed individual.
    pub bystanders: Vec<Concept>,
    pub tethers: Vec<Concept>,
    /// The flags of what the first element has gained, and of what any has.
    pub first_gains: Flags,
    pub gains: Flags,
    /// Whether it has effects that probes do not follow, so that it may be no model.
    pub is_far: bool,
    /// Whether the model has to fit beside those of other individuals, which choose values unseen.
    pub is_lasting: bool,
    has_open_key: bool,
    pub steps: u64,
}

impl<'a> Probe<'a> {
    /// Starts on the assumptions of a scenario, with a member of `root` as the first element.
    pub fn new(ground: Ground<'a>, mut scenario: Scenario<'a>, root: Concept) -> Probe<'a> {
        let is_individual = scenario.book().is(root, Flags::NOMINAL);
        let context = if is_individual { root } else { scenario.copy(root) };
        // Beyond EL, it is for the tableau to find what a member teaches.
        if !ground.program.is_beyond {
            scenario.inhabit(context);
        }
        scenario.close();
        let mut probe = Probe {
            ground,
            scenario,
            elements: Vec::new(),
            places: FxHashMap::default(),
            stand_ins: FxHashMap::default(),
            unlinked: Vec::new(),
            undecided: Vec::new(),
            decisions: Vec::new(),
            watched: FxHashSet::default(),
            bystanders: Vec::new(),
            tethers: Vec::new(),
            first_gains: Flags::empty(),
            gains: Flags::empty(),
            is_far: false,
            is_lasting: false,
            has_open_key: false,
            steps: 0,
        };
        probe.include(context, root, None, probe.scenario.subsumers(context).len());
        probe.absorb(|scenario, individual| scenario.subsumers(individual).len());
        probe
    }

    /// The context of the first element.
    pub fn first(&self) -> Concept {
        self.elements[0].context
    }

    pub fn has_clash(&self) -> bool {
        !self.scenario.consistent || self.scenario.has(self.first(), Concept::NOTHING)
    }

    pub fn is_alone(&self) -> bool {
        self.elements.len() == 1 && self.bystanders.is_empty()
    }

    /// Whether a predecessor of the first element could take this model without a look at it.
    pub fn is_silent(&self) -> bool {
        let is_individual =
            |element: &Element| self.scenario.book().is(element.context, Flags::NOMINAL);
        !self.first_gains.contains(Flags::PROPAGATES)
            && !self.elements[1..].iter().any(is_individual)
    }

    /// What the elements have gained, and what they are copies of.
    pub fn footprint(&self) -> impl Iterator<Item = Concept> {
        let of = |element: &Element| &self.scenario.subsumers(element.context)[element.start..];
        let gains = self.elements.iter().flat_map(of).copied();
        let originals = self.elements[1..].iter().map(|element| element.original);
        gains.chain(originals).filter(|concept| concept.index() < self.ground.program.len())
    }

    /// Has the values of these roots chosen too, wherever a link leads to them.
    pub fn watch(&mut self, roots: Vec<Concept>) {
        let known = self.watched.len();
        self.steps += roots.len() as u64;
        self.watched.extend(roots.into_iter().filter(|root| !self.places.contains_key(root)));
        if self.watched.len() > known {
            let book = self.scenario.book();
            let mut individuals: Vec<Concept> = self
                .watched
                .iter()
                .copied()
                .filter(|root| book.is(*root, Flags::NOMINAL))
                .collect();
            individuals.sort_by_cached_key(|individual| book.rank(*individual));
            individuals.into_iter().for_each(|individual| self.include_individual(individual));
            self.unlinked = (0..self.elements.len()).collect();
        }
    }

    /// Gives a link of an element a successor of its own. The copies of one probe and of another that
    /// has made the same ones have the same contexts.
    pub fn unfold(&mut self, links: &[(Concept, Property, Concept)]) {
        let copies: Vec<Concept> =
            links.iter().map(|(.., target)| self.copy(*target, None)).collect();
        for (&(source, role, _), copy) in links.iter().zip(copies) {
            self.include_individual(source);
            self.elements[self.places[&copy]].predecessor = Some(source);
            self.scenario.link(source, role, copy);
        }
    }

    pub fn suppose(&mut self, element: Concept, fact: Fact<'static>) {
        self.steps += fact.range.size() as u64;
        self.include_individual(element);
        self.scenario.suppose(element, fact);
    }

    /// Applies the EL rules.
    pub fn close(&mut self) {
        self.scenario.close();
        self.absorb(|scenario, individual| scenario.base().unconditional(individual).len());
    }

    /// Follows some links or chooses one value, at this end of its slot. With `is_careful` it supposes
    /// only that the value is in one live range. Returns whether there was anything left to do.
    pub fn advance(&mut self, asked: &[Asked], end: End, is_careful: bool) -> Result<bool, Stop> {
        while let Some(at) = self.unlinked.pop() {
            if self.follow_links(at) {
                return Ok(true);
            }
        }
        while let Some(&at) = self.undecided.last() {
            let element = self.elements[at].context;
            let (book, subsumers) = (self.scenario.book(), self.scenario.subsumers(element));
            let (fit, steps, has_open_key) =
                with_choices(&self.scenario, element, asked, |choices| {
                    (
                        choices.fit(end),
                        choices.steps(),
                        has_open_key(book, subsumers, || &choices.values),
                    )
                });
            self.steps += OVERHEAD + steps;
            self.has_open_key |= has_open_key;
            match fit {
                Fit::Free => {
                    self.undecided.pop();
                    continue;
                }
                Fit::Unknown => return Err(Stop::Unknown),
                // The links that such chains give are composed anew for all contexts at each step.
                _ if self.ground.program.roles.has_composed_chains => return Err(Stop::Far),
                Fit::Impossible => self.scenario.tell(element, Concept::NOTHING, Origin::Composed),
                Fit::Open(case) => self.decide(element, case, is_careful),
                Fit::Vague(results) => {
                    self.decisions.push(None);
                    results
                        .into_iter()
                        .for_each(|result| self.scenario.tell(element, result, Origin::Composed));
                }
            }
            return Ok(true);
        }
        self.check_surroundings(asked);
        Ok(false)
    }

    fn decide(&mut self, element: Concept, case: Case, is_careful: bool) {
        let values = case.sample.clone().filter(|_| !is_careful).unwrap_or_else(|| case.values());
        let Case { property, mut slot, range, .. } = case;
        if let Some(Some(last)) = self.decisions.last()
            && (last.element, last.property) == (element, property)
            && slot.is_subset(&last.slot) == Some(true)
        {
            slot = last.slot.clone();
        }
        // One unknown value that several elements share cannot be chosen for each alone.
        let holders = |value: &Concept| {
            self.elements
                .iter()
                .filter(|element| self.scenario.has(element.context, *value))
                .count()
        };
        self.is_far |=
            self.scenario.layer.supposed.shared_values.iter().any(|value| holders(value) > 1);
        self.steps += (slot.size() + range.size()) as u64;
        self.decisions.push(Some(Decision { element, property, slot, range }));
        self.suppose(element, Fact::supposed(property, values, Quantity::AtLeast(1)));
    }

    pub fn blame(&self) -> Blame {
        let mut count = self.decisions.len();
        'decisions: loop {
            let Some(last) = count.checked_sub(1) else { return Blame::Nothing };
            let Some(decision) = &self.decisions[last] else { return Blame::Vagueness };
            let mut element = &self.elements[self.places[&decision.element]];
            while let Some(Way { source, role, decisions }) = element.way {
                if decisions > 0 {
                    count = decisions;
                    continue 'decisions;
                }
                let predecessor = &self.elements[self.places[&source]];
                if predecessor.way.is_none() {
                    let path = std::iter::successors(Some(predecessor), |below| {
                        Some(&self.elements[self.places[&below.predecessor?]])
                    });
                    return match path.filter(|above| above.original == element.original).count() {
                        0..MAX_LAPS => Blame::Link(source, role, element.original),
                        _ => Blame::Cycle,
                    };
                }
                element = predecessor;
            }
            return Blame::Decision(decision.clone(), self.decisions.len() == 1);
        }
    }

    fn include(&mut self, context: Concept, original: Concept, way: Option<Way>, start: usize) {
        let at = self.elements.len();
        self.places.insert(context, at);
        self.elements.push(Element {
            context,
            original,
            start,
            seen: start,
            way,
            predecessor: None,
        });
        self.unlinked.push(at);
        self.undecided.push(at);
    }

    fn include_individual(&mut self, individual: Concept) {
        if !self.places.contains_key(&individual) {
            self.include(individual, individual, None, self.scenario.subsumers(individual).len());
        }
    }

    fn copy(&mut self, original: Concept, way: Option<Way>) -> Concept {
        let copy = self.scenario.copy(original);
        self.scenario.inhabit(copy);
        let size = self.scenario.subsumers(copy).len();
        self.steps += OVERHEAD + size as u64;
        self.include(copy, original, way, size);
        copy
    }

    /// Takes in the contexts that have grown. The gains of a new element start at `start`.
    fn absorb(&mut self, start: impl Fn(&Scenario<'_>, Concept) -> usize) {
        let mut grown = self.scenario.take_grown();
        self.steps += OVERHEAD;
        if self.has_clash() {
            return;
        }
        let book = self.scenario.book();
        // Copies count by their number, which is the order of their making.
        if grown.len() > 1 {
            grown.sort_by_cached_key(|root| book.rank(*root));
        }
        for root in grown {
            self.is_far |= self.ground.cases.tethered.contains(&root);
            if !self.places.contains_key(&root) && self.scenario.book().is(root, Flags::NOMINAL) {
                self.include(root, root, None, start(&self.scenario, root));
            }
            match self.places.get(&root) {
                Some(at) => self.note_gains(*at),
                None if root.index() < self.ground.program.len() => self.bystanders.push(root),
                None => {}
            }
        }
    }

    fn note_gains(&mut self, at: usize) {
        let (book, cases, element) =
            (self.scenario.book(), self.ground.cases, &mut self.elements[at]);
        let subsumers = self.scenario.subsumers(element.context);
        let news =
            subsumers[element.seen..].iter().filter(|concept| concept.index() < book.program.len());
        let flags =
            news.clone().fold(Flags::empty(), |flags, concept| flags | book.flags(*concept));
        self.is_far |= flags.intersects(cases.far_flags)
            || news.clone().any(|concept| cases.far.contains(concept));
        self.gains |= flags;
        if at == 0 {
            self.first_gains |= flags;
        }
        element.seen = subsumers.len();
        // Closing it has looked its values up under each guard.
        let guards = subsumers.iter().filter(|concept| book.is(**concept, Flags::GUARD));
        self.steps += subsumers.len() as u64 + OVERHEAD / 2 * guards.count() as u64;
        if flags.contains(Flags::LINKS) {
            self.unlinked.push(at);
        }
        if self.undecided.last() != Some(&at) {
            self.undecided.push(at);
        }
    }

    /// Returns whether it has added a link.
    fn follow_links(&mut self, at: usize) -> bool {
        let (Element { context: source, start, .. }, size) =
            (self.elements[at], self.ground.program.len());
        let is_wanted = |link: &Existential| {
            !self.places.contains_key(&link.target)
                && (link.target.index() >= size
                    || self.watched.contains(&link.target)
                    || self.ground.is_noisy(link.role, link.target))
        };
        let is_gained = |link: &Existential| link.place >= start && link.source.index() < size;
        let (mut links, looks) =
            essential_links(&self.scenario, source, |link| is_wanted(link) || is_gained(link));
        self.steps += looks as u64;
        self.tethers.extend(links.iter().filter(|link| is_gained(link)).map(|link| link.target));
        links.retain(is_wanted);
        let mut has_linked = false;
        for Existential { role, target, .. } in links {
            if self.scenario.book().is(target, Flags::NOMINAL) {
                self.include_individual(target);
                continue;
            }
            let way = Way { source, role, decisions: self.decisions.len() };
            let stand_in = self
                .stand_ins
                .get(&target)
                .copied()
                .unwrap_or_else(|| self.copy(target, Some(way)));
            self.stand_ins.insert(target, stand_in);
            self.scenario.link(source, role, stand_in);
            has_linked = true;
        }
        has_linked
    }

    /// Checks what lies outside the elements, once all of their values are chosen.
    fn check_surroundings(&mut self, asked: &[Asked]) {
        let (ground, scenario) = (self.ground, &self.scenario);
        self.bystanders.sort_unstable();
        self.bystanders.dedup();
        self.steps += OVERHEAD * self.bystanders.len() as u64;
        self.is_far |= !self.bystanders.iter().all(|root| ground.is_fixed(scenario, *root));
        let is_named = |element: &Element| scenario.book().is(element.context, Flags::NAMED);
        if self.has_open_key && self.is_lasting {
            self.is_far = true;
        } else if self.has_open_key
            || !self.is_lasting && ground.cases.has_open_keys && self.elements.iter().any(is_named)
        {
            self.steps += OVERHEAD * scenario.individuals().count() as u64;
            self.is_far |= !shortages(scenario, asked).is_empty();
        }
    }
}
