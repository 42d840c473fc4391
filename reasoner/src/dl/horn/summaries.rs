//! The Horn rules where the graph has outgrown its budget.
//!
//! Each set of messages is a core of its own, and Uberon has over 370,000 nodes. A *summary* is what a
//! root gains by one message alone, as in interprocedural data-flow analysis, so there are at most as
//! many as roots times messages. They miss what two messages give only together, and are no model.

use eland_owl::error::Result;
use eland_owl::monitor::Monitor;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::deriver::Deriver;
use super::rounds::BATCH;
use super::{Graph, Marks, Node};
use crate::dl::cores::Mail;
use crate::dl::duties::Duties;
use crate::dl::pool::Pool;
use crate::dl::theory::{Theory, Traits};
use crate::el::{Origin, Subsumers, calculus, contains};
use crate::program::{Concept, Flags, Property};

/// That of a root without any message is the root's slot.
type Id = u32;

#[derive(Default)]
struct Summary {
    root: Id,
    message: Option<Concept>,
    /// The subsumers beyond those of the EL context, and those of the root's own summary.
    gained: Vec<Concept>,
    /// Likewise the links, each to the summary of a root.
    links: Vec<(Property, Id)>,
    /// How many gains and links the root's own summary had when this one was last extended.
    seen: Option<(usize, usize)>,
    /// What has come back from successors since.
    inbox: Vec<Concept>,
    readers: Vec<(Id, Property)>,
    /// For a root's own, the others.
    by_message: FxHashMap<Concept, Id>,
}

/// What one round adds to a summary.
#[derive(Default)]
struct Extension {
    gained: Vec<Concept>,
    links: Vec<(Property, Id)>,
    /// The summaries that it has read, by root and message.
    read: Vec<(Property, Id, Option<Concept>)>,
    seen: (usize, usize),
    steps: u64,
}

struct Summaries<'a> {
    theory: Theory<'a>,
    all: Vec<Summary>,
}

impl Graph {
    /// Gives the classes and the individuals what their summaries gain. Returns whether those were
    /// finished within the budget.
    pub(super) fn summarize(
        &mut self,
        theory: Theory<'_>,
        budget: u64,
        monitor: &Monitor,
    ) -> Result<bool> {
        let _span = tracing::debug_span!("summaries").entered();
        let of_root =
            |root: Id| Summary { root, gained: self.gained(Node(root)).to_vec(), ..<_>::default() };
        let mut summaries = Summaries { theory, all: (0..self.roots as Id).map(of_root).collect() };
        let is_named =
            |root: &Id| theory.book.is(self.firsts[*root as usize], Flags::CLASS | Flags::NOMINAL);
        let mut woken: Vec<Id> = (0..self.roots as Id).filter(is_named).collect();
        let (pool, mut steps) = (Pool::default(), 0);
        while !woken.is_empty() && steps < budget {
            monitor.check()?;
            let fresh = || (Deriver::new(theory), Subsumers::default());
            let extensions = pool.map((&woken, BATCH), fresh, |(deriver, scratch), id| {
                summaries.extend(deriver, scratch, *id)
            });
            steps += extensions.iter().map(|extension| extension.steps).sum::<u64>();
            woken = summaries.end_round(&woken, extensions);
        }
        self.steps += steps;
        for (slot, summary) in summaries.all.into_iter().take(self.roots).enumerate() {
            if summary.gained != self.states[slot].gained {
                self.marks[slot] = Marks::WANTED;
                self.marks[slot].set(Marks::UNSATISFIABLE, summary.gained == [Concept::NOTHING]);
                self.states[slot].gained = summary.gained;
            }
        }
        Ok(woken.is_empty())
    }
}

impl<'a> Summaries<'a> {
    fn root(&self, id: Id) -> Concept {
        self.theory.saturation.roots()[self.all[id as usize].root as usize]
    }

    /// All subsumers, in three parts.
    fn subsumers(&self, id: Id) -> [&[Concept]; 3] {
        let summary = &self.all[id as usize];
        let of_root =
            if summary.root == id { &[][..] } else { &self.all[summary.root as usize].gained };
        [self.theory.base(self.root(id)), of_root, &summary.gained]
    }

    fn has(&self, id: Id, concept: Concept) -> bool {
        self.subsumers(id).iter().any(|part| contains(part, concept))
    }

    /// Applies the rules to what is new to a summary, against the others as they are.
    fn extend(&self, deriver: &mut Deriver<'a>, scratch: &mut Subsumers, id: Id) -> Extension {
        let (theory, root, summary) = (self.theory, self.root(id), &self.all[id as usize]);
        let (own, [base, of_root, gained]) = (&self.all[summary.root as usize], self.subsumers(id));
        if self.has(id, Concept::NOTHING) {
            return Extension::default();
        }
        let links_of_root = if summary.root == id { &[][..] } else { &own.links };
        let mut extension =
            Extension { seen: (of_root.len(), links_of_root.len()), ..<_>::default() };
        deriver.closure.load(theory.book, base);
        deriver.closure.restore(of_root);
        let inherited = deriver.closure.subsumers().len();
        match summary.seen {
            Some((seen, _)) if seen < of_root.len() => {
                deriver.closure.receive(theory.book, gained, Origin::Inherited)
            }
            _ => deriver.closure.restore(gained),
        }
        let known = deriver.closure.subsumers().len();
        deriver.closure.receive(theory.book, &summary.inbox, Origin::Composed);
        summary.message.into_iter().for_each(|message| deriver.take(message));
        let unseen = &links_of_root[summary.seen.map_or(0, |(_, links)| links)..];
        self.send(deriver, inherited..known, unseen, &mut extension);

        let mut start = if summary.seen.is_none() && summary.root == id { 0 } else { known };
        while deriver.saturate(root) && start < deriver.closure.subsumers().len() {
            let news = start..deriver.closure.subsumers().len();
            let links = [links_of_root, &summary.links, &extension.links].concat();
            let mut added = self.demanded(deriver, scratch, root, start);
            added.retain(|link| !links.contains(link));
            for &(role, target) in &added {
                self.subsumers(target).iter().for_each(|part| deriver.hear(role, part));
                extension.read.push((role, target, None));
            }
            self.send(deriver, news.clone(), &links, &mut extension);
            self.send(deriver, 0..news.end, &added, &mut extension);
            extension.links.extend(added);
            start = news.end;
        }
        if deriver.closure.has(Concept::NOTHING) {
            return Extension { gained: vec![Concept::NOTHING], steps: 1, ..<_>::default() };
        }
        extension.gained = deriver.closure.subsumers()[known..].to_vec();
        extension.steps += deriver.closure.subsumers().len() as u64 / 4;
        extension
    }

    /// The links that the subsumers from `start` on demand.
    fn demanded(
        &self,
        deriver: &Deriver<'a>,
        scratch: &mut Subsumers,
        root: Concept,
        start: usize,
    ) -> Vec<(Property, Id)> {
        let (theory, closure, mut duties) = (self.theory, &deriver.closure, Duties::default());
        let news = closure.subsumers()[start..].iter().copied();
        news.clone().for_each(|concept| duties.note(theory, concept));
        if start == 0 {
            duties.demand(theory, root);
        }
        duties.finish(theory, news, |concept| closure.has(concept), scratch);
        duties
            .demands
            .iter()
            .map(|demand| (demand.role, theory.saturation.slot(demand.root) as Id))
            .collect()
    }

    /// Sends the messages of these subsumers over the links, and hears what their summaries send back.
    fn send(
        &self,
        deriver: &mut Deriver<'a>,
        places: std::ops::Range<usize>,
        links: &[(Property, Id)],
        extension: &mut Extension,
    ) {
        let theory = self.theory;
        let is_sender = |concept: &Concept| theory.traits(*concept).contains(Traits::SENDS);
        let subsumers = deriver.closure.subsumers()[places].iter().copied();
        let duties = Duties::of_senders(subsumers.filter(is_sender).collect());
        let (mut mail, mut core) = (Mail::default(), Vec::new());
        for &(role, target) in links.iter().filter(|_| !duties.senders.is_empty()) {
            mail.core(theory, &duties, &[role], &[self.root(target)], &mut core);
            let own = &self.all[target as usize];
            extension.steps += core.len() as u64;
            for message in core[1..].iter().filter(|message| !contains(&own.gained, **message)) {
                if let Some(known) = own.by_message.get(message) {
                    deriver.hear(role, &self.all[*known as usize].gained);
                }
                extension.read.push((role, target, Some(*message)));
            }
        }
    }

    /// Stores the extensions, and returns the summaries that have something new.
    fn end_round(&mut self, extended: &[Id], mut extensions: Vec<Extension>) -> Vec<Id> {
        let mut woken = Vec::new();
        for (id, extension) in extended.iter().zip(&mut extensions) {
            let summary = &mut self.all[*id as usize];
            if extension.gained == [Concept::NOTHING] {
                summary.gained.clear();
            }
            summary.gained.extend(&extension.gained);
            summary.links.extend(&extension.links);
            (summary.seen, summary.inbox) = (Some(extension.seen), Vec::new());
            let may_join =
                |gain: &Concept| self.theory.book.is(*gain, Flags::JOINS | Flags::PARTNER);
            if !extension.links.is_empty() || extension.gained.iter().any(may_join) {
                woken.extend(summary.by_message.values());
            }
        }
        for (reader, extension) in extended.iter().zip(&mut extensions) {
            for (role, root, message) in std::mem::take(&mut extension.read) {
                let id = message.map_or(root, |message| self.intern(root, message));
                let summary = &mut self.all[id as usize];
                woken.extend((summary.seen.is_none() && summary.readers.is_empty()).then_some(id));
                summary.readers.push((*reader, role));
            }
        }
        let echoes = |(id, extension): (&Id, &Extension)| {
            let mut echoes: Vec<(Id, Concept)> = Vec::new();
            for &(reader, role) in
                self.all[*id as usize].readers.iter().filter(|_| !extension.gained.is_empty())
            {
                calculus::propagate(self.theory.book, role, &extension.gained, |echo| {
                    echoes.extend((!self.has(reader, echo)).then_some((reader, echo)))
                });
            }
            echoes
        };
        let echoes: Vec<_> = extended.par_iter().zip(&extensions).flat_map_iter(echoes).collect();
        for (reader, echo) in echoes {
            self.all[reader as usize].inbox.push(echo);
            woken.push(reader);
        }
        woken.par_sort_unstable();
        woken.dedup();
        woken
    }

    fn intern(&mut self, root: Id, message: Concept) -> Id {
        let next = self.all.len() as Id;
        let id = *self.all[root as usize].by_message.entry(message).or_insert(next);
        if id == next {
            self.all.push(Summary { root, message: Some(message), ..Summary::default() });
        }
        id
    }
}
