//! What the contestants are asked to do with an ontology.

use std::path::PathBuf;

use eland_bench::Workload;

use crate::arguments::Peer;

/// The steps after `merge` in a release of the Ontology Development Kit.
const CHAIN: &str = "\
    reason --reasoner ELK --equivalent-classes-allowed asserted-only --exclude-tautologies structural \
    materialize --term BFO:0000050 \
    relax --include-subclass-of true \
    reduce -r ELK --include-subproperties true \
    annotate --ontology-iri http://example.org/x.owl --version-iri http://example.org/1/x.owl \
    convert --check false";

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Job {
    Classify,
    Realize,
    Reason,
    Chain,
    Edges,
}

pub struct Task {
    pub name: String,
    pub input: PathBuf,
    pub job: Job,
    pub workload: Option<Workload>,
}

impl Job {
    pub fn name(self) -> &'static str {
        match self {
            Job::Classify => "classify",
            Job::Realize => "realize",
            Job::Reason => "reason",
            Job::Chain => "chain",
            Job::Edges => "edges",
        }
    }

    /// The words before the input and after it, which are the same for Eland and for ROBOT.
    pub fn words(self) -> (&'static str, &'static str) {
        match self {
            Job::Classify | Job::Realize => (self.name(), ""),
            Job::Reason => ("reason", "--reasoner ELK"),
            Job::Chain => ("merge", CHAIN),
            Job::Edges => ("edges", "--output-subclasses true --disable-owl-nothing true"),
        }
    }

    pub fn is_for(self, peer: Peer) -> bool {
        match peer {
            Peer::Robot => matches!(self, Job::Reason | Job::Chain),
            Peer::RelationGraph => self == Job::Edges,
            _ => matches!(self, Job::Classify | Job::Realize),
        }
    }
}
