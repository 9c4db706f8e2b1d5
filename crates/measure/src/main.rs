//! Checks prstv on public definitions, and takes the figures that its docs give. The Makefile has a
//! target for each command.

mod ari;
mod bench;
mod maude;
mod mutation;
mod process;
mod rec;
mod scaling;
mod steps;

use clap::Parser;
use prstv_driver::{Disk, Project, open_definitions};
use prstv_syntax::{Diagnostic, Diagnostics, Sources};
use std::path::{Path, PathBuf};

type Checked<T = ()> = Result<T, Box<dyn std::error::Error + Send + Sync>>;

#[derive(Parser)]
enum Command {
    /// Check the recorded REC results, and verify every accepted ARI function
    Corpus {
        corpus: PathBuf,
        /// Include the problems that take more than a few seconds
        #[arg(long)]
        slow: bool,
    },
    /// Time prstv and Maude on the same equations
    Bench {
        corpus: PathBuf,
        #[arg(long, default_value_t = 3)]
        rounds: usize,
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
        Command::Bench { corpus, rounds } => bench::compare(&corpus, rounds),
        Command::Scaling { corpus } => scaling::measure(&corpus),
        Command::Steps { corpus } => steps::measure(&corpus),
        Command::Mutation { survivors } => mutation::measure(survivors),
    })
    .map_err(message)?
}

fn load(path: &Path, query: Option<&str>) -> Checked<Project> {
    let (mut sources, mut diagnostics) = (Sources::default(), Diagnostics::default());
    let file = open_definitions(path).map_err(message)?;
    let project = Project::load(file, query, &Disk, &mut sources, &mut diagnostics);
    if diagnostics.has_errors() {
        Err(diagnostics.render(&sources, false).into())
    } else {
        Ok(project)
    }
}

fn message(diagnostic: Diagnostic) -> String {
    diagnostic.message
}

/// The rows of a file of tab-separated values, without its heading.
fn read_table(path: &Path) -> Checked<Vec<Vec<String>>> {
    let text =
        std::fs::read_to_string(path).map_err(|error| format!("{}: {error}", path.display()))?;
    Ok(text.lines().skip(1).map(|line| line.split('\t').map(str::to_owned).collect()).collect())
}

/// Fails, after listing them, if there are `faults`.
fn conclude(faults: &[String]) -> Checked {
    faults.iter().for_each(|fault| println!("FAILED {fault}"));
    if faults.is_empty() { Ok(()) } else { Err(format!("{} failed", faults.len()).into()) }
}
