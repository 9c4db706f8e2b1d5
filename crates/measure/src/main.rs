//! Checks prstv on public definitions, and takes the figures that its docs give. The Makefile has a
//! target for each command.

mod ari;
mod bench;
mod derived;
mod maude;
mod mutation;
mod ocaml;
mod process;
mod rec;
mod scaling;
mod steps;
mod support;

use clap::Parser;
use std::path::PathBuf;
use support::Checked;

#[derive(Parser)]
enum Command {
    /// Check the recorded REC results, and verify every accepted ARI function
    Corpus {
        corpus: PathBuf,
        /// Include the problems that take more than a few seconds
        #[arg(long)]
        slow: bool,
    },
    /// Derive the strict form of every accepted function of the library and of ARI, and test it
    Derived { corpus: PathBuf },
    /// Time prstv, Maude and OCaml on the same equations
    Bench {
        corpus: PathBuf,
        #[arg(long, default_value_t = 3)]
        rounds: usize,
        /// Time the other problems on which Maude takes over a second, in place of the usual seven
        #[arg(long)]
        others: bool,
    },
    /// Time and memory at one size and at ten times that size
    Scaling { corpus: PathBuf },
    /// STV steps for each equation that direct evaluation applies
    Steps { corpus: PathBuf },
    /// How many seeded faults the verifier catches
    Mutation {
        /// List the mutants that it lets pass
        #[arg(long)]
        survivors: bool,
    },
}

fn main() -> Checked {
    let command = Command::parse();
    prstv_verify::on_all_cores(|| match command {
        Command::Corpus { corpus, slow } => rec::check(&corpus, slow).and(ari::check(&corpus)),
        Command::Bench { corpus, rounds, others } => {
            bench::compare(&corpus, if others { &bench::OTHERS } else { &bench::USUAL }, rounds)
        }
        Command::Derived { corpus } => derived::check(&corpus),
        Command::Scaling { corpus } => scaling::measure(&corpus),
        Command::Steps { corpus } => steps::measure(&corpus),
        Command::Mutation { survivors } => mutation::measure(survivors),
    })
    .map_err(support::message)?
}
