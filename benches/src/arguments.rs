//! The command line.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use clap::{Parser, ValueEnum};
use eland_bench::Workload;

/// Compares Eland with other reasoners, from file to written result.
#[derive(Parser)]
pub struct Arguments {
    /// Your own ontologies to classify; only functional syntax is read by every peer
    pub ontologies: Vec<PathBuf>,
    /// One of your own ontologies to realize
    #[arg(long, value_name = "FILE")]
    pub realize: Vec<PathBuf>,
    /// One of your own ontologies for `reason` and for a release chain, against ROBOT; the result has its syntax
    #[arg(long, value_name = "FILE")]
    pub release: Vec<PathBuf>,
    /// One of your own ontologies for `edges`, against relation-graph
    #[arg(long, value_name = "FILE")]
    pub edges: Vec<PathBuf>,
    /// The workloads to generate [default: all, unless ontologies are given]
    #[arg(long, value_delimiter = ',')]
    pub workloads: Vec<Workload>,
    /// Instead of a race, run Eland on these shapes at two sizes [default: all]
    #[arg(long, value_name = "SHAPES", value_delimiter = ',', num_args = 0..=1)]
    pub scaling: Option<Vec<String>>,
    /// Multiplies the size of the generated workloads and shapes
    #[arg(long, default_value_t = 1.0)]
    pub scale: f64,
    /// The seed of the generators
    #[arg(long, default_value_t = 1)]
    pub seed: u64,
    /// Write the workloads, and run nothing
    #[arg(long)]
    pub generate_only: bool,
    /// The peers to run [default: all that are found]
    #[arg(long, value_delimiter = ',', num_args = 0..=1)]
    pub peers: Option<Vec<Peer>>,
    /// The jar of ELK's command line [default: elk-standalone*.jar in benches/peers]
    #[arg(long, value_name = "JAR")]
    pub elk_cli: Option<PathBuf>,
    /// A folder with the jars of the OWL API and of ELK, HermiT or Openllet [default: benches/peers/owlapi]
    #[arg(long, value_name = "DIR")]
    pub owlapi: Option<PathBuf>,
    /// ROBOT's jar, which also has relation-graph [default: robot*.jar in benches/peers]
    #[arg(long, value_name = "JAR")]
    pub robot: Option<PathBuf>,
    /// Konclude's program [default: Konclude on the PATH]
    #[arg(long, value_name = "FILE")]
    pub konclude: Option<PathBuf>,
    /// Eland's program [default: a release build of this checkout]
    #[arg(long, value_name = "FILE")]
    pub eland: Option<PathBuf>,
    /// Have Eland apply the EL rules alone, as ELK does
    #[arg(long)]
    pub el_only: bool,
    /// The runs of each reasoner on each ontology
    #[arg(long, default_value = "3")]
    pub runs: NonZeroUsize,
    /// The time limit of a run; a reasoner that passes it is not run again on that ontology
    #[arg(long, value_name = "SECONDS", default_value_t = 300)]
    pub limit: u64,
    /// The threads of each reasoner that has them
    #[arg(short, long, default_value_t = std::thread::available_parallelism().unwrap_or(NonZeroUsize::MIN))]
    pub workers: NonZeroUsize,
    /// The most heap that Java may take, as for -Xmx
    #[arg(long, value_name = "SIZE", default_value = "16g")]
    pub heap: String,
    /// The folder for workloads, answers, logs and results
    #[arg(long, value_name = "DIR", default_value = "target/comparison")]
    pub out: PathBuf,
}

impl Arguments {
    pub fn workloads(&self) -> &[Workload] {
        let paths = [&self.ontologies, &self.realize, &self.release, &self.edges];
        if self.workloads.is_empty() && paths.iter().all(|files| files.is_empty()) {
            Workload::value_variants()
        } else {
            &self.workloads
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Peer {
    ElkCli,
    Konclude,
    Elk,
    Hermit,
    Openllet,
    Robot,
    RelationGraph,
}

impl Peer {
    pub fn name(self) -> &'static str {
        match self {
            Peer::ElkCli => "elk-cli",
            Peer::Konclude => "konclude",
            Peer::Elk => "elk",
            Peer::Hermit => "hermit",
            Peer::Openllet => "openllet",
            Peer::Robot => "robot",
            Peer::RelationGraph => "relation-graph",
        }
    }
}
