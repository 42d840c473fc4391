//! The classes of one element. A class that some model lacks is refuted, so the possible subsumers are
//! those that the lowest and the highest probe both give. Each of those is then tried by cases.

use eland_datatype_index::End;

use super::outcomes::{Noise, Outcome, Status, Stop};
use super::probe::Probe;
use super::prober::Prober;
use crate::program::Rulebook;
use crate::program::{Concept, Flags};

/// The flags of a concept by which an element can affect another, beyond EL too.
pub const OUTREACH: Flags = Flags::PROPAGATES
    .union(Flags::LINKS)
    .union(Flags::LOOPS)
    .union(Flags::BEYOND)
    .union(Flags::NOMINAL);

/// How much is to be found out about an element.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Aim {
    /// Whether it has a model, which is all that questions need.
    Model,
    Classes,
}

struct Inquiry {
    outcome: Outcome,
    /// The classes that all models so far have gained. `None` before the first.
    possible: Option<Vec<Concept>>,
    /// How many subsumers the element has without any choice.
    given: usize,
}

impl Prober<'_, '_> {
    /// `is_target` says whether some link may lead to the element.
    pub fn inquire(&mut self, aim: Aim, is_target: bool) -> Outcome {
        let outcome = Outcome {
            status: Status::Certain,
            noise: Noise::Always,
            is_local: true,
            has_bystanders: false,
            gained: Vec::new(),
            footprint: Vec::new(),
            tethers: Vec::new(),
        };
        let given = self.start.scenario.subsumers(self.start.first()).len();
        let mut inquiry = Inquiry { outcome, possible: None, given };
        if let Err(stop) = inquiry.run(self, aim, is_target) {
            inquiry.outcome.status = Status::Unsettled(stop);
        }
        let Outcome { footprint, tethers, gained, .. } = &mut inquiry.outcome;
        footprint.extend(tethers.iter());
        for concepts in [footprint, tethers, gained] {
            concepts.sort_unstable();
            concepts.dedup();
            concepts.shrink_to_fit();
        }
        inquiry.outcome
    }
}

impl Inquiry {
    fn run(&mut self, prober: &mut Prober<'_, '_>, aim: Aim, is_target: bool) -> Result<(), Stop> {
        for end in [End::Low, End::High] {
            let is_answered = self
                .possible
                .as_ref()
                .is_some_and(|classes| aim == Aim::Model || classes.is_empty());
            if !is_answered || is_target && self.outcome.noise != Noise::Silent {
                prober.extreme(end)?.inspect(|model| self.note(model));
            }
        }
        if self.possible.is_none()
            && prober.countermodel(&|_| false)?.inspect(|model| self.note(model)).is_none()
        {
            self.outcome.gained = vec![Concept::NOTHING];
            self.outcome.is_local = false;
            return Ok(());
        }
        if is_target && self.outcome.noise != Noise::Silent {
            // Without such a model its predecessors only have more to do, so this may fail.
            let reserve = *prober.steps / 2;
            *prober.steps -= reserve;
            if let Ok(Some(model)) = prober.model_without(&|probe| !probe.is_silent()) {
                self.note(&model);
            }
            *prober.steps += reserve;
        }
        if aim == Aim::Classes { self.try_cases(prober) } else { Ok(()) }
    }

    fn try_cases(&mut self, prober: &mut Prober<'_, '_>) -> Result<(), Stop> {
        let (program, saturation) = (prober.start.scenario.program, prober.start.scenario.base());
        let mut classes = self.possible.clone().unwrap_or_default();
        // The narrowest first, since all that is above it then follows.
        classes.sort_by_cached_key(|class| {
            std::cmp::Reverse((
                saturation.subsumers(*class).len(),
                Rulebook::new(program).rank(*class),
            ))
        });
        for class in classes {
            if !self.possible.as_ref().is_some_and(|possible| possible.contains(&class)) {
                continue;
            }
            match prober.countermodel(&|probe| probe.scenario.has(probe.first(), class)) {
                Ok(Some(model)) => self.note(&model),
                Ok(None) => {
                    let above = saturation.subsumers(class);
                    let possible = self.possible.get_or_insert_default();
                    self.outcome
                        .gained
                        .extend(possible.extract_if(.., |other| above.contains(other)));
                }
                Err(Stop::Vague) => self.outcome.status = Status::Vague,
                Err(stop) => return Err(stop),
            }
        }
        Ok(())
    }

    fn note(&mut self, model: &Probe<'_>) {
        let (book, outcome) = (model.scenario.book(), &mut self.outcome);
        let gains = model.scenario.subsumers(model.first())[self.given..].iter();
        let mut classes: Vec<Concept> =
            gains.copied().filter(|gain| book.is(*gain, Flags::CLASS)).collect();
        classes.sort_unstable();
        match &mut self.possible {
            Some(possible) => possible.retain(|class| classes.binary_search(class).is_ok()),
            None => self.possible = Some(classes),
        }
        outcome.noise =
            outcome.noise.min(if model.is_silent() { Noise::Silent } else { Noise::Heard });
        outcome.is_local &= model.is_alone() && !model.gains.intersects(OUTREACH);
        outcome.has_bystanders |= !model.bystanders.is_empty();
        outcome.footprint.extend(model.footprint());
        outcome.tethers.extend(&model.tethers);
    }
}
